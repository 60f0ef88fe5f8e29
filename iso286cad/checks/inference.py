"""Mates that nobody declared, by equal size between two drawings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product

from iso286cad.callouts.results import Examined
from iso286cad.checks.sides import (
    Found,
    at_size,
    distinct,
    in_role,
    likely_sizes,
    without_lengths,
)


def by_size(holes: Examined, shafts: Examined) -> Iterator[tuple[Found, Found]]:
    """The first file's holes with the second's shafts of equal size."""
    inner, outer = BySize(list(in_role(holes, True))), BySize(list(in_role(shafts, False)))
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


class BySize:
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
