"""Mates that nobody declared: by equal size between two drawings, and from an assembly's fits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from iso286cad.callouts.results import Callout, Examined
from iso286cad.checks.sides import (
    Found,
    at_size,
    distinct,
    in_role,
    likely_sizes,
    same_zone,
    without_lengths,
    zone,
)
from iso286cad.standard.numbers import ZERO, in_mm
from iso286cad.standard.values import Fit, Limits


def by_size(holes: Examined, shafts: Examined) -> Iterator[tuple[Found, Found]]:
    """The first file's holes with the second's shafts of equal size."""
    inner, outer = _BySize(list(in_role(holes, True))), _BySize(list(in_role(shafts, False)))
    seen = set()
    for size in sorted(inner.sizes() | outer.sizes()):
        for hole, shaft in product(inner.at(size), outer.at(size)):
            # A width has no sign, like any length; so a plain size without one pairs only with its like.
            is_alike = hole.is_diameter == shaft.is_diameter
            is_feature = all(
                side.limits.tolerance_class or side.is_diameter or (is_alike and not side.may_be_length)
                for side in (hole, shaft)
            )
            if is_feature and hole.callout is not shaft.callout and (hole.zone, shaft.zone) not in seen:
                seen.add((hole.zone, shaft.zone))
                yield hole, shaft


class _BySize:
    def __init__(self, found: Sequence[Found]) -> None:
        self._exact: dict[Decimal, list[Found]] = defaultdict(list)
        self._near: dict[int, list[Found]] = defaultdict(list)  # limits of size, by the millimetre
        for side in found:
            if side.has_nominal:
                self._exact[side.size].append(side)
            else:
                self._near[int(side.zone[0])].append(side)

    def sizes(self) -> set[Decimal]:
        return set(self._exact).union(*(likely_sizes(side) for near in self._near.values() for side in near))

    def all_at(self, size: Decimal) -> list[Found]:
        reach = 2 + int(size / 100) if self._near and size < 10_000 else 0
        near = [side for step in range(-reach, reach + 1) for side in self._near.get(int(size) + step, ())]
        found = [*self._exact.get(size, ()), *(side for side in near if side.has_size(size))]
        return [at_size(side, size, "mm") for side in found or [side for side in near if side.is_near(size)]]

    def at(self, size: Decimal) -> list[Found]:
        return distinct(without_lengths(self.all_at(size)))


class Joint(NamedTuple):
    """A fit on an assembly drawing, with what the part drawings say of each side, if anything."""

    file: Examined
    callout: Callout
    hole: Found | None
    shaft: Found | None


def joints(files: Sequence[Examined]) -> Iterator[Joint]:
    fits = [(file, callout, callout.fit) for file in files for callout in file.report.callouts if callout.fit]
    if not fits:
        return
    parts = [
        _BySize(
            [
                side
                for file in files
                for side in in_role(file, is_hole)
                if side.callout and not side.callout.fit
            ]
        )
        for is_hole in (True, False)
    ]
    stated = {zone(side) for _, _, fit in fits for side in (fit.hole, fit.shaft)}
    known: dict[tuple[int, Fit], tuple[Found | None, Found | None]] = {}
    for file, callout, fit in fits:
        if (id(file), fit) not in known:
            size = in_mm(fit.hole.nominal, fit.unit)
            holes, shafts = (
                [side for side in by_role.all_at(size) if side.path != file.report.path] for by_role in parts
            )
            known[id(file), fit] = (
                _part(fit.hole, fit.shaft, holes, stated),
                _part(fit.shaft, fit.hole, shafts, stated),
            )
        yield Joint(file, callout, *known[id(file), fit])


def _part(
    wanted: Limits, partner: Limits, found: Sequence[Found], stated: set[tuple[Decimal, Decimal]]
) -> Found | None:
    """The part that agrees; or else one that stands in its place and that no fit accounts for."""

    def distance(side: Found, limits: Limits) -> Decimal:
        return abs(sum(side.zone, ZERO) - sum(zone(limits), ZERO))

    def may_be_it(side: Found) -> bool:
        if side.limits.tolerance_class:
            return True
        # Plain deviations say neither hole nor shaft, nor even that they are part of a fit.
        is_fine = side.zone[1] - side.zone[0] <= 4 * in_mm(wanted.tolerance, wanted.unit)
        return (
            side.is_diameter
            and is_fine
            and (has_partner or distance(side, wanted) <= distance(side, partner))
        )

    has_partner = any(same_zone(side.limits, partner) for side in found)
    agreeing = distinct(side for side in found if same_zone(side.limits, wanted))
    others = [side for side in found if side.zone not in stated and may_be_it(side)]
    return agreeing[0] if agreeing else min(others, key=lambda side: distance(side, wanted), default=None)
