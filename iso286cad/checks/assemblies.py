"""Which part drawings belong to an assembly drawing, and what they say of its callouts.

Nothing in a file says so. Unrelated products share a size now and then, but rarely most of their sizes.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from iso286cad.callouts.results import Callout, Examined
from iso286cad.checks.inference import BySize
from iso286cad.checks.sides import Found, distinct, in_role, same_zone, zone
from iso286cad.checks.slips import classes_with, slip_from
from iso286cad.standard.numbers import ZERO, in_mm
from iso286cad.standard.values import Limits

_NAMED_SO = re.compile(
    r"(?i)(?<![a-z])(?:assembly|assy|asm|zusammenbau|baugruppe|ensemble)(?![a-z])|сборо?[кч]|装配"
)
_MOST = 0.75  # of the sizes of the drawing that has fewer


class Joint(NamedTuple):
    """A class or fit on an assembly drawing, with what the part drawings say of each side, if anything."""

    file: Examined
    callout: Callout
    hole: Found | None
    shaft: Found | None


class _Assembly:
    def __init__(self, file: Examined) -> None:
        self.file, self.stated = file, defaultdict[Decimal, list[Limits]](list)
        is_part = _is_part(file)
        self.callouts = [callout for callout in file.report.callouts if callout.fit or not is_part]
        for callout in self.callouts:
            for side in filter(None, (callout.hole, callout.shaft)):
                own = self.stated[in_mm(side.nominal, side.unit)]
                own += [] if side in own else [side]

    def kinship(self, features: int, shared: dict[Decimal, list[Found]]) -> int:
        """How strongly a part belongs to it, by the part's sides at its sizes. Zero if it need not."""
        agreeing = sum(
            any(same_zone(side.limits, stated) for side in sides for stated in self.stated[size])
            for size, sides in shared.items()
        )
        shares_most = len(shared) >= _MOST * min(features, len(self.stated))
        return len(shared) + agreeing if shares_most or 2 * agreeing >= len(shared) else 0


def _is_part(file: Examined) -> bool:
    """A part may have a fit or two, as for a bush. The solids of a STEP assembly are parts."""
    is_named = _NAMED_SO.search(file.report.path.stem) and not any(own.faces for own in file.traits)
    fits = sum(bool(callout.fit) for callout in file.report.callouts)
    return not is_named and 4 * fits <= len(file.report.callouts)


def _is_feature(side: Found) -> bool:
    return side.is_diameter or bool(side.limits.tolerance_class)


def joints(files: Sequence[Examined]) -> Iterator[Joint]:
    assemblies = [assembly for assembly in map(_Assembly, files) if assembly.stated]
    parts = [file for file in files if _is_part(file)] if assemblies else []
    sides = {
        role: [
            side for file in parts for side in in_role(file, role) if side.callout and not side.callout.fit
        ]
        for role in (True, False)
    }
    by_role = {role: BySize(own) for role, own in sides.items()}
    features = defaultdict[object, set[Decimal]](set)
    for side in filter(_is_feature, (*sides[True], *sides[False])):
        features[side.path].add(side.size)
    found = {
        (size, role): by_role[role].all_at(size)
        for size in {size for assembly in assemblies for size in assembly.stated}
        for role in (True, False)
    }
    kinships, closest = [], defaultdict[object, int](int)  # the latter by part and size
    for assembly in assemblies:
        shared = defaultdict[object, dict[Decimal, list[Found]]](dict)
        for size in assembly.stated:
            for side in (*found[size, True], *found[size, False]):
                if _is_feature(side) or any(same_zone(side.limits, own) for own in assembly.stated[size]):
                    shared[side.path].setdefault(size, []).append(side)
        shared.pop(assembly.file.report.path, None)
        kinships.append({path: assembly.kinship(len(features[path]), own) for path, own in shared.items()})
        for path, own in shared.items():
            for key in (path, *((path, size) for size in own)):
                closest[key] = max(closest[key], kinships[-1][path])
    for assembly, kinship in zip(assemblies, kinships, strict=True):
        known: dict[tuple[Limits | None, Limits | None], list[Found | None]] = {}
        for callout in assembly.callouts:
            pair = callout.hole, callout.shaft
            if (first := callout.hole or callout.shaft) and pair not in known:
                size = in_mm(first.nominal, first.unit)
                path = assembly.file.report.path
                there = [[side for side in found[size, role] if side.path != path] for role in (True, False)]
                ours = [
                    [s for s in own if kinship.get(s.path, 0) == closest[s.path, size] > 0] for own in there
                ]
                strays = [[side for side in own if not closest[side.path]] for own in there]
                known[pair] = _parts(pair, ours, strays, assembly.stated[size])
            if first:
                yield Joint(assembly.file, callout, *known[pair])


def _parts(
    pair: tuple[Limits | None, Limits | None],
    ours: Sequence[list[Found]],
    strays: Sequence[list[Found]],
    stated: Sequence[Limits],
) -> list[Found | None]:
    """A part that belongs to no assembly counts where it alone can complete a fit."""
    roles = list(enumerate((pair, pair[::-1])))
    chosen = [_part(wanted, partner, ours[at], stated) if wanted else None for at, (wanted, partner) in roles]
    for at, (wanted, partner) in roles:
        other = chosen[1 - at]
        if wanted and partner and not chosen[at] and other and same_zone(other.limits, partner):
            plain = [] if other.limits.tolerance_class else [other]
            chosen[at] = _part(wanted, partner, [*plain, *strays[at]], stated)
    return chosen


def _part(
    wanted: Limits, partner: Limits | None, found: Sequence[Found], stated: Sequence[Limits]
) -> Found | None:
    """The part that agrees; or else one that stands in its place and that no other callout accounts for."""

    def distance(side: Found, limits: Limits) -> Decimal:
        return abs(sum(side.zone, ZERO) - sum(zone(limits), ZERO)) / 2

    def may_be_it(side: Found) -> bool:
        if side.limits.tolerance_class or slip_from(wanted, side.limits):
            return True
        # Plain deviations say neither hole nor shaft, nor even that they are part of a fit.
        width = in_mm(wanted.tolerance, wanted.unit)
        if not side.is_diameter or side.zone[1] - side.zone[0] > 4 * width:
            return False
        if partner:
            return has_partner or distance(side, wanted) <= distance(side, partner)
        is_its_mate = any(
            name.is_hole != wanted.is_hole and name.letter in "Hh" for name in classes_with(side.limits)
        )
        return distance(side, wanted) <= 2 * width and not is_its_mate

    has_partner = partner is not None and any(same_zone(side.limits, partner) for side in found)
    agreeing = distinct(side for side in found if same_zone(side.limits, wanted))
    others = [s for s in found if not any(same_zone(s.limits, own) for own in stated) and may_be_it(s)]
    return agreeing[0] if agreeing else min(others, key=lambda side: distance(side, wanted), default=None)
