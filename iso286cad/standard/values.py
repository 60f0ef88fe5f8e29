"""Limits of one size, and the fit between two."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from iso286cad.errors import DesignationError
from iso286cad.standard.classes import fit_symbol
from iso286cad.standard.numbers import Unit, in_mm, signed, small, spell, tidy
from iso286cad.standard.systems import ANSI, ISO_492

FitKind = Literal["clearance", "transition", "interference"]
FIT_KINDS: tuple[FitKind, ...] = ("clearance", "transition", "interference")


@dataclass(frozen=True, slots=True)
class Limits:
    """A nominal size and its limit deviations, all in `unit`.

    Plain deviations have no `tolerance_class` and no `standard`, and `is_hole` may be unknown.
    """

    nominal: Decimal
    upper: Decimal
    lower: Decimal
    unit: Unit = "mm"
    is_hole: bool | None = None
    tolerance_class: str | None = None
    standard: str | None = None
    envelope: bool = False

    @property
    def maximum(self) -> Decimal:
        """The upper limit of size."""
        return tidy(self.nominal + self.upper)

    @property
    def minimum(self) -> Decimal:
        """The lower limit of size."""
        return tidy(self.nominal + self.lower)

    @property
    def middle(self) -> Decimal:
        return tidy(self.nominal + (self.upper + self.lower) / 2)

    @property
    def tolerance(self) -> Decimal:
        return tidy(self.upper - self.lower)

    @property
    def mml(self) -> Decimal:
        """The maximum material limit: the smallest hole, the largest shaft."""
        return self.minimum if self._hole() else self.maximum

    @property
    def lml(self) -> Decimal:
        """The least material limit: the largest hole, the smallest shaft."""
        return self.maximum if self._hole() else self.minimum

    @property
    def has_own_table(self) -> bool:
        """Whether it is a bearing's ring or a side of a fit of ANSI B4.1, and so has no letter and grade."""
        return self.standard in (ISO_492, ANSI.standard)

    def _hole(self) -> bool:
        if self.is_hole is None:
            raise DesignationError(f"{self}: plain deviations do not say hole or shaft; give a class")
        return self.is_hole

    def __str__(self) -> str:
        tolerance = self.tolerance_class or f"{signed(self.upper)}/{signed(self.lower)}"
        if self.standard == ANSI.standard:
            tolerance += " hole" if self.is_hole else " shaft"
        return f"{_size(self)} {tolerance}" + (" (E)" if self.envelope else "")


@dataclass(frozen=True, slots=True)
class Fit:
    """A hole and a shaft. Interference is negative clearance (ISO 286-1:2010, B.2)."""

    hole: Limits
    shaft: Limits

    @property
    def unit(self) -> Unit:
        """The unit of the clearances: millimetres unless both sides are in inches."""
        return self.hole.unit if self.hole.unit == self.shaft.unit else "mm"

    @property
    def min_clearance(self) -> Decimal:
        return self._gap(self.hole.minimum, self.shaft.maximum)

    @property
    def max_clearance(self) -> Decimal:
        return self._gap(self.hole.maximum, self.shaft.minimum)

    @property
    def span(self) -> Decimal:
        return tidy(self.max_clearance - self.min_clearance)

    @property
    def probable(self) -> tuple[Decimal, Decimal]:
        """The least and the greatest clearance to expect, if sizes scatter normally about their middles."""
        widths = (
            own.tolerance if own.unit == self.unit else in_mm(own.tolerance, own.unit)
            for own in (self.hole, self.shaft)
        )
        mean, half = (
            (self.min_clearance + self.max_clearance) / 2,
            Decimal(sum(own**2 for own in widths)).sqrt() / 2,
        )
        return tidy(round(mean - half, 7)), tidy(round(mean + half, 7))

    @property
    def kind(self) -> FitKind:
        """Limits that just touch still make a clearance or an interference fit (3.3.3)."""
        if self.min_clearance >= 0:
            return "clearance"
        return "interference" if self.max_clearance <= 0 else "transition"

    def _gap(self, hole: Decimal, shaft: Decimal) -> Decimal:
        if self.hole.unit != self.shaft.unit:
            hole, shaft = in_mm(hole, self.hole.unit), in_mm(shaft, self.shaft.unit)
        return tidy(hole - shaft)

    def __str__(self) -> str:
        hole, shaft = self.hole, self.shaft
        if hole.tolerance_class and shaft.tolerance_class and _size(hole) == _size(shaft):
            return f"{_size(hole)} {fit_symbol(hole.tolerance_class, shaft.tolerance_class)}"
        return f"{hole} with {shaft}"


def _size(limits: Limits) -> str:
    return spell(limits.nominal) + (" in" if limits.unit == "in" else "")


def fit_range(fit: Fit) -> str:
    """Such as `10 to 59 µm clearance`."""
    return clearances(fit.min_clearance, fit.max_clearance, fit.unit)


def clearances(least: Decimal, greatest: Decimal, unit: Unit) -> str:
    if least < 0 < greatest:
        return f"{small(-least, unit)} interference to {small(greatest, unit)} clearance"
    low, high = sorted((abs(least), abs(greatest)))
    kind = "clearance" if least >= 0 else "interference"
    return f"{spell(round(low * 1000, 4))} to {small(high, unit)} {kind}"
