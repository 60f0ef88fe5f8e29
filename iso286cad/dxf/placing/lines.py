"""The straight lines of a drawing, where its layouts show them. There are very many, so they go in arrays."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from iso286cad.dxf.placing.boxes import Box, Segment
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.storage.index import Index, Record
from iso286cad.dxf.structure import Placement, object_frame

_BATCH, _STRETCH = 4000, 2_000_000  # segments, and bytes, that are in memory together
_MOST_REPEATED = 2_000_000  # segments, in blocks that stand in several places


class Line(NamedTuple):
    segment: Segment
    record: Record | None  # only a dimension's lines are sure to have theirs
    placement: Placement
    dimension: Record | None


class _Run(NamedTuple):
    """Segments in their block's coordinates: a paper-space flag, then x and y of both ends."""

    values: NDArray[np.float64]
    records: Sequence[Record] | None


def lines(scene: Scene, near: Sequence[Box], longer_than: float) -> Iterator[Line]:
    """Those that may meet one of some boxes, and the long level or upright ones, as of a frame."""
    boxes = near if len(near) <= 64 else [Box.enclosing(near)]
    batch: list[tuple[_Run, Placement, Record | None]] = []
    count = 0
    for item in _runs(scene):
        batch.append(item)
        count += len(item[0].values)
        if count > _BATCH:
            yield from _sift(scene, batch, boxes, longer_than)
            batch, count = [], 0
    yield from _sift(scene, batch, boxes, longer_than) if count else ()


def _sift(
    scene: Scene,
    batch: Sequence[tuple[_Run, Placement, Record | None]],
    near: Sequence[Box],
    longer_than: float,
) -> Iterator[Line]:
    values = np.concatenate([run.values for run, _, _ in batch])
    counts = [len(run.values) for run, _, _ in batch]
    owners, firsts = np.repeat(np.arange(len(batch)), counts), np.cumsum([0, *counts]).tolist()
    x, y, origin = np.array([at.transform for _, at, _ in batch], complex)[owners].T[:, :, None]
    left, bottom, right, top = np.array(near).reshape(-1, 4).T
    with np.errstate(all="ignore"):
        ends = values[:, 1::2] * x + values[:, 2::2] * y + origin
        xs, ys = np.sort(ends.real), np.sort(ends.imag)
        width, height = xs[:, 1] - xs[:, 0], ys[:, 1] - ys[:, 0]
        is_side = (width + height >= longer_than) & (np.minimum(width, height) < longer_than / 50)
        meets = (xs[:, :1] <= right) & (xs[:, 1:] >= left) & (ys[:, :1] <= top) & (ys[:, 1:] >= bottom)
        wanted = np.flatnonzero((is_side | meets.any(axis=1)) & (abs(ends) < 1e15).all(axis=1))
    columns = (wanted, owners[wanted], values[wanted, 0], ends[wanted])
    for at, owner, is_on_paper, (start, end) in zip(*(column.tolist() for column in columns), strict=True):
        run, placement, dimension = batch[owner]
        record = run.records[at - firsts[owner]] if run.records else None
        is_moved = is_on_paper and not placement.depth
        yield Line((start, end), record, scene.reader.structure.paper if is_moved else placement, dimension)


def _runs(scene: Scene) -> Iterator[tuple[_Run, Placement, Record | None]]:
    reader, budget = _Reader(scene.reader.index), _MOST_REPEATED
    visits = Counter(container for container, _, _ in scene.visits)
    repeated: dict[str, list[_Run]] = {}
    for container, placement, dimension in scene.visits:
        runs = repeated.get(container) or reader.runs(container, needs_records=dimension is not None)
        if visits[container] > 1:
            runs = repeated[container] = list(runs)
            if (budget := budget - sum(len(run.values) for run in runs)) < 0:
                continue
        yield from ((run, placement, dimension) for run in runs if len(run.values))


class _Reader:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._polylines = index.by_container("LWPOLYLINE", "LEADER", "POLYLINE", "VERTEX")

    def runs(self, container: str, needs_records: bool) -> Iterator[_Run]:
        quick = None if needs_records else self._quickly(container)
        yield from quick or ()
        records = self._index.more("LINE", within=container) if quick is None else []
        for start in range(0, len(records), _BATCH):
            own = records[start : start + _BATCH]
            yield _Run(np.array([record.reals(67, 10, 20, 11, 21) for record in own]), own)
        if polylines := self._polylines.get(container):
            yield _Run(np.fromiter(_polyline_values(polylines), float).reshape(-1, 5), None)

    def _quickly(self, container: str) -> list[_Run] | None:
        """None where a line is laid out in an unusual way."""
        start, end = self._index.span(container)
        found = []
        while start < end:
            stop = self._index.data.find(b"\nLINE", start + _STRETCH, end)
            rows = self._index.form.line_ends(start, start := end if stop < 0 else stop)
            if rows is None:
                return None
            values = list(chain.from_iterable(rows))
            values[::5] = [b"1" if flag else b"0" for flag in values[::5]]
            try:
                found.append(_Run(np.fromiter(map(float, values), float, len(values)).reshape(-1, 5), None))
            except ValueError:
                return None
        return found


def _polyline_values(records: Sequence[Record]) -> Iterator[float]:
    """A bulge is taken for straight."""
    for at, record in enumerate(records):
        if record.name != "VERTEX":
            frame, space = object_frame(record), record.integer(67)
            points = [frame(point) for point in _vertices(records, at)]
            for start, end in pairwise(points + points[: record.integer(70) & 1]):
                yield from (space, start.real, start.imag, end.real, end.imag)


def _vertices(records: Sequence[Record], at: int) -> list[complex]:
    record, points = records[at], []
    if record.name != "POLYLINE":
        starts = (position for position, pair in enumerate(pairwise(record.codes)) if pair == (10, 20))
        return [complex(record.number_at(position), record.number_at(position + 1)) for position in starts]
    while (at := at + 1) < len(records) and records[at].name == "VERTEX":
        points.append(complex(*records[at].reals(10, 20)))
    return points
