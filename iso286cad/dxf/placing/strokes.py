"""The strokes of a drawing, where its layouts show them. There are very many, so they go in arrays."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.curves import CURVES, Points, outlines
from iso286cad.dxf.placing.scene import Scene, Visit
from iso286cad.dxf.storage.index import Record
from iso286cad.errors import Unreadable

NO_DIMENSION = -1
_BATCH, _STRETCH = 20_000, 2_000_000  # segments, and bytes, that are in memory together
_MOST_REPEATED = 2_000_000  # segments, in blocks that stand in several places
Segments = NDArray[np.complex128]  # two ends in each row
_Run = NDArray[np.float64]  # segments in their block's coordinates: a paper-space flag, then both ends


class Strokes(NamedTuple):
    ends: Segments
    owners: NDArray[np.int64]  # the offset of the dimension that draws each
    hatches: list[list[Points]]  # the boundaries of each
    sides: Segments  # long level or upright strokes anywhere on the layout, as of a frame


def as_lines(ends: Segments) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(np.stack((ends.real, ends.imag), axis=-1)))


def strokes(scene: Scene, near: Sequence[Box], shortest_side: float = np.inf) -> dict[str, Strokes]:
    """By layout: those that may meet one of some boxes."""
    boxes = near if len(near) <= 64 else [Box.enclosing(near)]
    reader, parts = _Reader(scene), defaultdict[str, list[Strokes]](list)
    for batch in reader.batches():
        for layout, part in _sift(scene, batch, boxes, shortest_side):
            parts[layout].append(part)
    none = np.empty((0, 2), complex)
    found = defaultdict[str, Strokes](lambda: Strokes(none, np.empty(0, np.int64), [], none))
    for layout, own in parts.items():
        ends, owners, _, sides = zip(*own, strict=True)
        found[layout] = Strokes(np.concatenate(ends), np.concatenate(owners), [], np.concatenate(sides))
    for layout, hatches in reader.hatches.items():
        found[layout].hatches.extend(hatches)
    return found


def _sift(
    scene: Scene, batch: Sequence[tuple[_Run, Visit]], near: Sequence[Box], shortest_side: float
) -> Iterator[tuple[str, Strokes]]:
    values = np.concatenate([run for run, _ in batch])
    visits = [visit for _, visit in batch]
    rank = np.repeat(np.arange(len(batch)), [len(run) for run, _ in batch])
    x, y, origin = np.array([at.transform for _, at, _ in visits], complex)[rank].T[:, :, None]
    left, bottom, right, top = np.array(near).reshape(-1, 4).T
    with np.errstate(all="ignore"):
        ends = values[:, 1::2] * x + values[:, 2::2] * y + origin
        xs, ys = np.sort(ends.real), np.sort(ends.imag)
        width, height = xs[:, 1] - xs[:, 0], ys[:, 1] - ys[:, 0]
        is_side = (width + height >= shortest_side) & (np.minimum(width, height) < (width + height) / 50)
        meets = (xs[:, :1] <= right) & (xs[:, 1:] >= left) & (ys[:, :1] <= top) & (ys[:, 1:] >= bottom)
        is_near, is_sound = meets.any(axis=1), (abs(ends) < 1e15).all(axis=1) & (width + height > 0)
    owners = np.array([dimension.start if dimension else NO_DIMENSION for _, _, dimension in visits])[rank]
    is_on_paper = (values[:, 0] > 0) & np.array([not at.depth for _, at, _ in visits])[rank]
    names, layouts = np.unique(
        [*(at.layout for _, at, _ in visits), scene.reader.structure.paper.layout], return_inverse=True
    )
    layouts = np.where(is_on_paper, layouts[-1], layouts[rank])
    for number, name in enumerate(names.tolist()):
        own = is_sound & (layouts == number)
        yield name, Strokes(ends[own & is_near], owners[own & is_near], [], ends[own & is_side])


class _Reader:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._index = scene, scene.reader.index
        self._curves = self._index.by_container(*CURVES, "MULTILEADER", "MLEADER")
        self._patterns: dict[str, list[tuple[Record, list[Points]]]] = defaultdict(list)
        self.hatches: dict[str, list[list[Points]]] = defaultdict(list)

    def batches(self) -> Iterator[list[tuple[_Run, Visit]]]:
        visits, budget = Counter(container for container, _, _ in self._scene.visits), _MOST_REPEATED
        repeated: dict[str, list[_Run]] = {}
        batch, count = list[tuple[_Run, Visit]](), 0
        for visit in self._scene.visits:
            container, placement, _ = visit
            runs = repeated[container] if container in repeated else self._runs(container)
            if visits[container] > 1:
                repeated[container] = runs
                if (budget := budget - sum(map(len, runs))) < 0:
                    continue
            for record, rings in self._patterns.get(container, ()):
                layout = self._scene.reader.structure.placement_within(record, placement).layout
                self.hatches[layout].append([[placement.transform(at) for at in ring] for ring in rings])
            for run in filter(len, runs):
                batch.append((run, visit))
                if (count := count + len(run)) > _BATCH:
                    yield batch
                    batch, count = [], 0
        yield from [batch] if batch else []

    def _runs(self, container: str) -> list[_Run]:
        runs = self._quickly(container)
        if runs is None:
            lines = self._index.more("LINE", within=container)
            runs = [np.array([record.reals(67, 10, 20, 11, 21) for record in lines])]
        return [*runs, np.fromiter(self._curved(container), float).reshape(-1, 5)]

    def _curved(self, container: str) -> Iterator[float]:
        """A filled hatch, such as a leader's dot, is a stroke. A pattern is an area."""
        records = self._curves.get(container, ())
        for at, record in enumerate(records):
            with suppress(Unreadable, OverflowError):  # a damaged curve is no reason to refuse the drawing
                rows = [] if self._scene.reader.is_hidden(record) else outlines(records, at)
                if record.name == "HATCH" and not record.integer(70):
                    self._patterns[container].append((record, rows))
                    continue
                space = record.integer(67)
                for start, end in chain.from_iterable(map(pairwise, rows)):
                    yield from (space, start.real, start.imag, end.real, end.imag)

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
                found.append(np.fromiter(map(float, values), float, len(values)).reshape(-1, 5))
            except ValueError:
                return None
        return found
