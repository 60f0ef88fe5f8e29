"""Callouts as the sides of mates."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from iso286cad.callouts.results import Callout, Examined, MateSide, Traits
from iso286cad.checks.nominal import nominals, roundest
from iso286cad.settings.mates import InDrawing
from iso286cad.settings.selectors import same_id
from iso286cad.standard.numbers import ZERO, Unit, in_mm, spell, tidy
from iso286cad.standard.values import Limits

_MOST_LISTED = 8


class Found(NamedTuple):
    """A hole or a shaft. A designation has no file and no callout."""

    limits: Limits
    path: Path | None = None
    callout: Callout | None = None
    traits: Traits = Traits()

    @property
    def size(self) -> Decimal:
        return in_mm(self.limits.nominal, self.limits.unit)

    @property
    def zone(self) -> tuple[Decimal, Decimal]:
        return zone(self.limits)

    @property
    def is_diameter(self) -> bool:
        return self.traits.sign == "Ø"

    @property
    def may_be_length(self) -> bool:
        limits = self.limits
        return not (self.is_diameter or limits.tolerance_class) and limits.upper == -limits.lower

    @property
    def has_nominal(self) -> bool:
        return self.traits.has_nominal

    @property
    def nominals(self) -> frozenset[Decimal]:
        """In millimetres: the stated size, or each at which a class has these limits of size."""
        limits = self.limits
        if self.has_nominal:
            return frozenset([self.size])
        found = nominals(limits.minimum, limits.maximum, limits.unit, bool(limits.is_hole))
        return frozenset(in_mm(size, limits.unit) for size in found)

    @property
    def basic_limit(self) -> Decimal:
        """The limit that is the nominal size under H or h, in millimetres."""
        return self.zone[0 if self.limits.is_hole else 1]

    def has_size(self, size: Decimal) -> bool:
        if self.has_nominal:
            return self.size == size
        least, greatest = self.zone
        if abs(size - least) > greatest - least + size / 50 + 1:
            return False
        return size in self.nominals or (least <= size <= greatest and not self._is_round_class())

    def is_near(self, size: Decimal) -> bool:
        """Limits of size that follow no class may stand for any size that they lie close to."""
        if self.has_nominal:
            return False
        least, greatest = self.zone
        reach = min(4 * (greatest - least) + size / 500, size / 8)
        if least <= size <= greatest:
            return True
        return least - reach <= size <= greatest + reach and not self._is_round_class()

    def _is_round_class(self) -> bool:
        one = in_mm(Decimal(1), self.limits.unit)
        return any((size * 10 if size == self.basic_limit else size) % one == 0 for size in self.nominals)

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


def in_role(file: Examined, is_hole: bool) -> Iterator[Found]:
    """The callouts that can be a hole, or a shaft. Plain deviations can be either."""
    for callout, traits in file.callouts():
        limits = (callout.hole if is_hole else callout.shaft) or callout.deviations
        if limits and traits.sign != "R":
            yield Found(replace(limits, is_hole=is_hole), file.report.path, callout, traits)


def without_lengths(found: Sequence[Found]) -> list[Found]:
    """Beside a diameter, a size of the same value with a ± tolerance and no sign is a length."""
    has_diameter = any(side.is_diameter for side in found)
    return [side for side in found if not (has_diameter and side.may_be_length)]


def distinct(found: Iterable[Found]) -> list[Found]:
    """One for each pair of limits: a feature is often dimensioned in two views."""
    first: dict[tuple[Decimal, Decimal], Found] = {}
    for side in found:
        if side.zone not in first or (side.limits.envelope and not first[side.zone].limits.envelope):
            first[side.zone] = side
    return list(first.values())


def find(wanted: InDrawing, file: Examined, is_hole: bool) -> Found:
    role = "hole" if is_hole else "shaft"
    found = [
        side
        for side in in_role(file, is_hole)
        if side.callout and same_id(wanted.id or side.callout.id, side.callout.id)
    ]
    if (size := wanted.size) is not None:
        exact = [side for side in found if side.has_size(_in_mm(size, wanted.unit, side))]
        found = exact or [side for side in found if side.is_near(_in_mm(size, wanted.unit, side))]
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
            file.report.callouts, key=lambda callout: abs((callout.size or ZERO) - (wanted.size or ZERO))
        )
        raise Missing(f"{file.report.path} has no {what}; its callouts are: {_listed(nearest) or 'none'}")
    if len(found) > 1:
        callouts = [side.callout for side in found if side.callout]
        raise Missing(f"{file.report.path} has more than one {what}; choose by id: {_listed(callouts)}")
    return (
        found[0] if found[0].has_nominal or not wanted.size else at_size(found[0], wanted.size, wanted.unit)
    )


def common_sizes(hole: Found, shaft: Found) -> list[Decimal]:
    """The likeliest nominal sizes of a pair, in millimetres, where a side does not state its own."""
    one = in_mm(Decimal(1), hole.limits.unit)
    shared = {tidy(size / one): size for size in hole.nominals & shaft.nominals}
    basic = (hole.basic_limit, shaft.basic_limit)
    return sorted((shared[size] for size in roundest(shared)), key=lambda size: size not in basic)


def likely_sizes(side: Found) -> set[Decimal]:
    """In millimetres."""
    return {*common_sizes(side, side), *(side.nominals & {side.basic_limit})} or {side.size}


def at_size(side: Found, size: Decimal, unit: Unit | None) -> Found:
    """The same limits of size, as deviations from a nominal size."""
    limits = side.limits
    if side.has_nominal:
        return side
    if unit not in (None, limits.unit):
        size = tidy(round(in_mm(size, unit or "mm") / in_mm(Decimal(1), limits.unit), 6))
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
