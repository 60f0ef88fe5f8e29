"""Callouts as the sides of mates."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from iso286cad.jobs.results import Callout, FileReport, MateSide
from iso286cad.jobs.settings.mates import InDrawing
from iso286cad.jobs.settings.selectors import same_id
from iso286cad.standard.numbers import ZERO, Unit, in_mm, spell
from iso286cad.standard.values import Limits

_MOST_LISTED = 8


class Found(NamedTuple):
    """A hole or a shaft. A designation has no file and no callout."""

    limits: Limits
    path: Path | None = None
    callout: Callout | None = None

    @property
    def size(self) -> Decimal:
        return in_mm(self.limits.nominal, self.limits.unit)

    @property
    def zone(self) -> tuple[Decimal, Decimal]:
        return zone(self.limits)

    @property
    def is_diameter(self) -> bool:
        return self.callout is not None and self.callout._form.sign == "Ø"

    @property
    def has_nominal(self) -> bool:
        return self.callout is None or self.callout._form.has_nominal

    def has_size(self, size: Decimal) -> bool:
        """Limits of size state no nominal size, so any that a class could lie so near will do."""
        least, greatest = self.zone
        reach = 0 if self.has_nominal else min(4 * (greatest - least) + size / 500, size / 8)
        return self.size == size or (not self.has_nominal and least - reach <= size <= greatest + reach)

    def side(self) -> MateSide:
        return MateSide(self.limits, self.path, self.callout.id if self.callout else None)

    def __str__(self) -> str:
        return f"{self.callout.text} ({self.path} {self.callout.id})" if self.callout else str(self.limits)


class Missing(Exception):
    """Why a declared side cannot be found, with the candidates."""


def zone(limits: Limits) -> tuple[Decimal, Decimal]:
    return in_mm(limits.minimum, limits.unit), in_mm(limits.maximum, limits.unit)


def same_zone(one: Limits, other: Limits) -> bool:
    """Limits in two units can agree only as far as a ten-thousandth of an inch is rounded."""
    slack = 0 if one.unit == other.unit else Decimal("0.00127")
    return all(abs(a - b) <= slack for a, b in zip(zone(one), zone(other), strict=True))


def in_role(file: FileReport, is_hole: bool) -> Iterator[Found]:
    """The callouts that can be a hole, or a shaft. Plain deviations can be either."""
    for callout in file.callouts:
        limits = (callout.hole if is_hole else callout.shaft) or callout.deviations
        if limits and callout._form.sign != "R":
            yield Found(replace(limits, is_hole=is_hole), file.path, callout)


def without_lengths(found: Sequence[Found]) -> list[Found]:
    """Beside a diameter, a plain toleranced size of the same value is a length."""
    has_diameter = any(side.is_diameter for side in found)
    return [side for side in found if side.is_diameter or side.limits.tolerance_class or not has_diameter]


def distinct(found: Iterable[Found]) -> list[Found]:
    """One for each pair of limits: a feature is often dimensioned in two views."""
    first: dict[tuple[Decimal, Decimal], Found] = {}
    for side in found:
        if side.zone not in first or (side.limits.envelope and not first[side.zone].limits.envelope):
            first[side.zone] = side
    return list(first.values())


def find(wanted: InDrawing, file: FileReport, is_hole: bool) -> Found:
    role = "hole" if is_hole else "shaft"
    found = [
        side
        for side in in_role(file, is_hole)
        if side.callout and same_id(wanted.id or side.callout.id, side.callout.id)
    ]
    if (size := wanted.size) is not None:
        exact = [side for side in found if side.size == _in_mm(size, wanted.unit, side)]
        found = exact or [side for side in found if side.has_size(_in_mm(size, wanted.unit, side))]
    found = distinct(without_lengths(found))
    what = " ".join(
        [
            role,
            *([f"of size {spell(wanted.size)}"] if wanted.size else []),
            *([f"with id {wanted.id}"] if wanted.id else []),
        ]
    )
    if not found:
        nearest = sorted(
            file.callouts, key=lambda callout: abs((callout.size or ZERO) - (wanted.size or ZERO))
        )
        raise Missing(f"{file.path} has no {what}; its callouts are: {_listed(nearest) or 'none'}")
    if len(found) > 1:
        callouts = [side.callout for side in found if side.callout]
        raise Missing(f"{file.path} has more than one {what}; choose by id: {_listed(callouts)}")
    return (
        found[0] if found[0].has_nominal or not wanted.size else at_size(found[0], wanted.size, wanted.unit)
    )


def at_size(side: Found, size: Decimal, unit: Unit | None) -> Found:
    """The same limits of size, as deviations from a nominal size."""
    limits = side.limits
    if unit not in (None, limits.unit):
        return side
    return side._replace(
        limits=replace(limits, nominal=size, upper=limits.maximum - size, lower=limits.minimum - size)
    )


def _in_mm(size: Decimal, unit: Unit | None, side: Found) -> Decimal:
    return in_mm(size, unit or side.limits.unit)


def _listed(callouts: Sequence[Callout]) -> str:
    words = [
        f"{c.text} (id {c.id}{'' if c.status == 'valid' else f', {c.status}'})"
        for c in callouts[:_MOST_LISTED]
    ]
    return ", ".join(words) + (
        f" and {len(callouts) - len(words)} more" if len(callouts) > len(words) else ""
    )
