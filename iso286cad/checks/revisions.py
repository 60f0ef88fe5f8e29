"""Which callout of a revision is which of the next, and what has changed."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Literal

from iso286cad.callouts.results import Callout, FileReport
from iso286cad.checks.tolerances import Effect, Tolerance, effect, may_be_one_size

_NEAR = 0.02  # of the span of a sheet's callouts; a text's point moves a little when it is retyped
_NEIGHBOURS, _ROUNDS, _SHIFTS = 8, 4, 4  # how many are tried, which keeps the time near linear


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """One tolerance that differs. A path is None where that revision lacks the whole file."""

    kind: Literal["added", "removed", "changed"]
    effect: Effect | None = None
    old: Callout | None = None
    new: Callout | None = None
    old_path: Path | None = None
    new_path: Path | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    """Two revisions: what changed, and each file as it was read."""

    changes: tuple[Change, ...]
    old: tuple[FileReport, ...]
    new: tuple[FileReport, ...]
    unchanged: int = 0
    not_read: tuple[Path, ...] = ()  # DWG files for which the DXF beside them was read

    @property
    def errors(self) -> list[str]:
        return list(dict.fromkeys(file.error for file in (*self.old, *self.new) if file.error))

    @property
    def exit_code(self) -> int:
        """0: no change. 1: a tolerance changed. 2: a file could not be read."""
        return 2 if self.errors else int(bool(self.changes))


@dataclass(slots=True, eq=False)
class _Item:
    tolerance: Tolerance
    point: complex | None
    size: Decimal | None = None  # as one of the sizes that the two revisions share
    partner: "_Item | None" = None

    @property
    def sheet(self) -> str | None:
        return self.tolerance.callout.layout

    @property
    def handle(self) -> Hashable:
        return self.tolerance.callout.entity, self.tolerance.callout.id

    @property
    def place(self) -> Hashable:
        return None if self.point is None else (self.sheet, _rounded(self.point))

    @property
    def grade(self) -> Hashable:
        """What a callout keeps when only its size is edited."""
        callout = self.tolerance.callout
        sides = filter(None, (callout.hole, callout.shaft, callout.deviations))
        return tuple(side.tolerance_class or side.tolerance for side in sides)


_Key = Callable[[_Item], tuple[Hashable, ...]]
_Test = Callable[[_Item, _Item], bool]


def changes(
    old: Sequence[Tolerance], new: Sequence[Tolerance], old_path: Path | None, new_path: Path | None
) -> list[Change]:
    """In the order of the new revision, and then what was removed."""
    before, after = ([_Item(own, _point(own.callout)) for own in side] for side in (old, new))
    if before and after:
        _match(before, after)
    found = []
    for was, now in [*((own.partner, own) for own in after), *((own, None) for own in _free(before))]:
        if not (was and now and was.tolerance.demand == now.tolerance.demand):
            change = Change(
                kind="changed" if was and now else "removed" if was else "added",
                effect=effect(was.tolerance, now.tolerance) if was and now else None,
                old=was.tolerance.callout if was else None,
                new=now.tolerance.callout if now else None,
                old_path=old_path,
                new_path=new_path,
            )
            found.append(change)
    return found


def _match(old: list[_Item], new: list[_Item]) -> None:
    """From the surest sign to the weakest."""
    _name_sizes([*old, *new])
    reach = _align(old, new)

    def pair(key: _Key, test: _Test | None = None) -> None:
        theirs = _grouped(_free(new), key)
        for name, ours in _grouped(_free(old), key).items():
            _pair_nearest(ours, theirs.get(name, []), test)

    def is_near(one: _Item, other: _Item) -> bool:
        return _distance(one, other) <= reach.get(one.sheet, 0)

    def is_stretched(one: _Item, other: _Item) -> bool:
        """A dimension's text goes along with the edge that was moved."""
        growth = abs(one.size - other.size) if one.size and other.size else 0
        return _distance(one, other) <= reach.get(one.sheet, 0) + float(growth)

    # A size comes before an identical tolerance elsewhere, or a swap would pass for two moves.
    pair(lambda own: (own.place, own.tolerance.demand))
    pair(lambda own: (own.place, own.size))
    has_handles = _keeps_handles(old, new)
    pair(lambda own: (own.sheet, own.tolerance.demand), is_near)
    if has_handles:
        pair(lambda own: (own.handle, own.tolerance.demand))
        pair(lambda own: (own.handle, own.size))
    pair(lambda own: (own.sheet, own.size), is_near)
    pair(lambda own: (own.tolerance.demand,))
    pair(lambda own: (own.place,))
    if has_handles:
        pair(lambda own: (own.handle, own.grade if own.place else ()))
    pair(lambda own: (own.sheet, own.tolerance.callout.entity, own.grade), is_stretched)
    pair(lambda own: (own.size, own.tolerance.demand.is_radius))
    pair(lambda own: (own.sheet, own.tolerance.callout.entity), is_stretched)


def _point(callout: Callout) -> complex | None:
    point = complex(*callout.position) if callout.position else None
    return point if point is not None and abs(point.real) < 1e100 and abs(point.imag) < 1e100 else None


def _rounded(point: complex) -> complex:
    return complex(round(point.real, 3), round(point.imag, 3))


def _distance(one: _Item, other: _Item) -> float:
    if one.point is None or other.point is None or one.sheet != other.sheet:
        return float("inf")
    return abs(one.point - other.point)


def _free(items: Iterable[_Item]) -> list[_Item]:
    return [item for item in items if item.partner is None]


def _grouped(items: Iterable[_Item], key: _Key) -> dict[Hashable, list[_Item]]:
    """Without those that lack a part of the key."""
    groups = defaultdict[Hashable, list[_Item]](list)
    for item in items:
        name = key(item)
        if all(part is not None for part in name):
            groups[name].append(item)
    return groups


def _name_sizes(items: Sequence[_Item]) -> None:
    """Limits of size take the nearest nominal size that they may belong to, or one that they share."""
    stated = sorted({item.tolerance.nominal for item in items if item.tolerance.nominal is not None})
    names, last = {size: size for size in stated}, None
    for size in sorted({own for item in items if (own := item.tolerance.size) is not None} - set(stated)):
        at = bisect_left(stated, size)
        around = [(abs(own - size), own) for own in stated[max(at - 1, 0) : at + 1]]
        if around and may_be_one_size(nearest := min(around)[1], size):
            names[size] = nearest
        else:
            last = names[size] = last if last is not None and may_be_one_size(last, size) else size
    for item in items:
        item.size = None if item.tolerance.size is None else names[item.tolerance.size]


def _align(old: Sequence[_Item], new: Sequence[_Item]) -> dict[str | None, float]:
    """Move each old sheet onto the new one. Returns how far is still near on it."""
    sheets = [_grouped((own for own in side if own.place), lambda own: (own.sheet,)) for side in (old, new)]
    reach = {}
    for name, ours in sheets[0].items():
        shift = _shift(ours, sheets[1][name]) if name in sheets[1] else 0
        for item in ours:
            item.point = (item.point or 0) + shift
        low, high = _corners(ours)
        reach[ours[0].sheet] = _NEAR * abs(high - low)
    return reach


def _corners(items: Sequence[_Item]) -> tuple[complex, complex]:
    points = [item.point or 0j for item in items]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def _shift(old: Sequence[_Item], new: Sequence[_Item]) -> complex:
    """The move of the whole sheet that puts most sizes on their like. One callout alone shows none."""
    keys: list[_Key] = [
        lambda own: (own.size,),
        lambda own: (own.tolerance.demand,),
        lambda own: (own.handle,),
    ]
    votes, exact = Counter[complex](), dict[complex, complex]()
    for key in keys:
        theirs = _grouped(new, key)
        for name, ours in _grouped(old, key).items():
            if len(ours) == len(theirs.get(name, ())):
                move = _corners(theirs[name])[0] - _corners(ours)[0]
                votes[_rounded(move)] += len(ours)
                exact[_rounded(move)] = move
    taken = {(_rounded(item.point or 0), item.size) for item in new}

    def hits(move: complex) -> int:
        return max(1, sum((_rounded((item.point or 0) + move), item.size) in taken for item in old))

    return max([0j, *(exact[move] for move, _ in votes.most_common(_SHIFTS) if move)], key=hits)


def _keeps_handles(old: Sequence[_Item], new: Sequence[_Item]) -> bool:
    """An export may give an old handle to another entity, so handles count only if most bear that out."""
    placed = [item.handle == item.partner.handle for item in old if item.partner]
    if placed:
        return 2 * sum(placed) > len(placed)
    theirs = _grouped(new, lambda own: (own.handle,))
    kept = sum(
        any(other.size == item.size for other in theirs.get((item.handle,), ())[:_NEIGHBOURS]) for item in old
    )
    has_same_handles = {(item.handle,) for item in old} == set(theirs)
    return 2 * kept > min(len(old), len(new)) or (has_same_handles and len(old) - kept <= 1)


def _pair_nearest(old: list[_Item], new: list[_Item], test: _Test | None) -> None:
    """The closest first. Without a test, the rest are paired in their order."""
    for _ in range(_ROUNDS):
        ranked = sorted((_distance(old[i], new[j]), abs(i - j), i, j) for i, j in _candidates(old, new))
        for *_, i, j in ranked:
            if old[i].partner is None and new[j].partner is None and (not test or test(old[i], new[j])):
                old[i].partner, new[j].partner = new[j], old[i]
        count, old, new = len(old), _free(old), _free(new)
        if not (old and new) or count == len(old):
            break
    for one, other in zip(old, [] if test else new, strict=False):
        one.partner, other.partner = other, one


def _candidates(old: Sequence[_Item], new: Sequence[_Item]) -> Iterator[tuple[int, int]]:
    """All pairs of a few; of many, the neighbours along each axis."""
    if min(len(old), len(new)) <= 4 * _NEIGHBOURS:
        yield from product(range(len(old)), range(len(new)))
        return
    for turn in (1, 1j):
        ours, theirs = ([(own.point or 0j) * turn for own in side] for side in (old, new))
        line = sorted((point.real, point.imag, j) for j, point in enumerate(theirs))
        for i, point in enumerate(ours):
            at = bisect_left(line, (point.real, point.imag, i))
            yield from ((i, j) for *_, j in line[max(at - _NEIGHBOURS // 2, 0) : at + _NEIGHBOURS // 2])
