"""Numbers in reading order, or those that an earlier revision gave."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import count
from statistics import median

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.drawing import Marking

_ROW = 3  # text heights: texts whose levels differ by less are read from left to right
_MOST_ALIKE = 200  # among more, the nearest is not looked for


def in_reading_order(markings: Sequence[Marking]) -> list[Marking]:
    """Sheet by sheet, in rows from the top. What has no place on a sheet follows, as in its file."""
    sheets = defaultdict[str, list[tuple[complex, float, Marking]]](list)
    for own in markings:
        if own.spot:
            sheets[own.spot.layout].append((own.spot.centre, own.spot.text_height, own))
    ordered: list[Marking] = []
    for _, placed in sorted(sheets.items(), key=lambda pair: pair[0] != "Model"):
        reach, rows = _ROW * median(height for _, height, _ in placed), list[list[tuple[complex, Marking]]]()
        for centre, _, own in sorted(placed, key=lambda entry: -entry[0].imag):
            if not rows or rows[-1][0][0].imag - centre.imag > reach:
                rows.append([])
            rows[-1].append((centre, own))
        ordered += (own for row in rows for _, own in sorted(row, key=lambda entry: entry[0].real))
    return ordered + sorted((own for own in markings if not own.spot), key=lambda own: own.place.line or 0)


def demand(row: Characteristic) -> Hashable:
    """What it asks of a part, however that is spelt."""
    what = (row.minimum, row.maximum) if row.upper is not None else row.size or row.text
    return row.kind, row.count, row.unit, what, row.envelope, row.role


def _point(row: Characteristic) -> complex:
    return complex(*row.position) if row.position else 0j


def _place(row: Characteristic) -> Hashable:
    return (row.layout, round(row.position[0], 1), round(row.position[1], 1)) if row.position else row.id


# From the surest likeness to the least sure. An export may give a handle to another entity.
_LIKENESSES: tuple[Callable[[Characteristic], Hashable], ...] = (
    lambda row: (_place(row), demand(row)),
    lambda row: (row.id, _place(row)),
    lambda row: (row.id, demand(row)),
    lambda row: (_place(row), row.kind),
    demand,
    lambda row: (row.kind, row.size or row.text),
    lambda row: (row.id, row.kind),
)


def numbered(
    rows: Sequence[Characteristic],
    earlier: Sequence[Characteristic] | None = None,
    retired: Sequence[Characteristic] = (),
) -> tuple[list[Characteristic], list[Characteristic]]:
    """The rows in their order, and the earlier ones that are gone. No number is given out twice."""
    left, twins = {own.number: own for own in earlier or ()}, dict[int, Characteristic]()
    fresh = count(max((own.number for own in (*left.values(), *retired)), default=0) + 1)
    for likeness in _LIKENESSES if left else ():
        alike = defaultdict(list)
        for own in left.values():
            alike[likeness(own)].append(own)
        for at, row in enumerate(rows):
            if at not in twins and (found := alike.get(likeness(row))):
                twins[at] = min(found[:_MOST_ALIKE], key=lambda own, row=row: abs(_point(own) - _point(row)))  # type: ignore[misc]
                found.remove(left.pop(twins[at].number))
    done = []
    for at, row in enumerate(rows):
        if twin := twins.get(at):
            done.append(
                replace(row, number=twin.number, change=None if demand(twin) == demand(row) else "changed")
            )
        else:
            done.append(replace(row, number=next(fresh), change=None if earlier is None else "new"))
    return done, list(left.values())
