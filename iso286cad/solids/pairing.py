"""Which shafts really sit in which holes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import cadquery as cq
import numpy as np

from iso286cad.errors import UsageError
from iso286cad.solids import features
from iso286cad.solids.features import Feature, Patch
from iso286cad.solids.surfaces import Cylinder, Flat, Vector, faces_of, is_parallel, length, surface_of
from iso286cad.standard.values import Fit, fit_range

_OFF_CENTRE = 0.02  # mm by which two axes may miss, beyond the play between the parts
_OVERLAP = 1e-3  # mm: parts that only abut do not overlap
_TOLERANCED, _PLAIN = 0.1, 0.02  # by what share of the size two partners may differ


@dataclass(frozen=True, slots=True)
class Mate:
    """A hole and the shaft in it, each with its part's path in the assembly."""

    hole_part: str
    hole: Feature
    shaft_part: str
    shaft: Feature

    @property
    def fit(self) -> Fit | None:
        """None if one side has no tolerance."""
        return Fit(self.hole.limits, self.shaft.limits) if self.hole.limits and self.shaft.limits else None

    def __str__(self) -> str:
        sides = f"{self.shaft_part} ({self.shaft}) in {self.hole_part} ({self.hole})"
        return f"{sides}: {self.fit.kind} fit, {fit_range(self.fit)}" if self.fit else sides


class Instance(NamedTuple):
    name: str
    shape: cq.Shape  # the same object for each instance of a part
    place: cq.Location


class _Placed(NamedTuple):
    """A feature in the assembly's coordinates. `regions` are a cylinder's spans, or a width's faces."""

    owner: int
    feature: Feature
    direction: Vector  # of the axis, or across the width
    centre: Vector  # on the axis, or on the middle plane
    regions: list[Vector]


def instances(assembly: cq.Assembly) -> list[Instance]:
    if not isinstance(assembly, cq.Assembly):
        raise UsageError(f"expected a cq.Assembly, not {type(assembly).__name__}")
    shapes: dict[int, cq.Shape] = {}
    found, waiting = [], [(assembly, "", cq.Location())]
    while waiting:
        node, path, outer = waiting.pop()
        place = outer * node.loc
        if node.obj is not None:
            if id(node.obj) not in shapes:
                shapes[id(node.obj)] = cq.Compound.makeCompound(node.shapes)
            found.append(Instance(path or node.name, shapes[id(node.obj)], place))
        waiting += ((child, f"{path}/{child.name}".lstrip("/"), place) for child in reversed(node.children))
    return found


class _Part:
    """What a part offers as a partner, worked out once however often it is placed."""

    def __init__(self, shape: cq.Shape) -> None:
        self.features = features.features(shape)
        self.flats: list[Patch[Flat]] = []
        taken = {face for feature in self.features for face in feature.faces}
        for face in faces_of(shape.wrapped):
            surface = None if cq.Face(face) in taken else surface_of(face)
            if isinstance(surface, Cylinder):
                self.features.append(features.diameter(Patch([face], [surface]), None))
            elif isinstance(surface, Flat):
                self.flats.append(Patch([face], [surface]))


def pair(parts: Sequence[Instance]) -> list[Mate]:
    """Every pair with a tolerance on at least one side."""
    known: dict[int, _Part] = {}
    placed: list[_Placed] = []
    for owner, instance in enumerate(parts):
        if id(instance.shape) not in known:
            known[id(instance.shape)] = _Part(instance.shape)
        matrix = _matrix(instance.place)
        placed += (_place(owner, feature, matrix) for feature in known[id(instance.shape)].features)
    pairs = _closest(placed, [(h, s) for h, s in _neighbours(placed) if _sits_in(placed[s], placed[h])])
    found = [(placed[hole], placed[shaft]) for hole, shaft in pairs]
    found += _plain_walls([side for side in placed if side.feature.kind == "width"], parts, known)
    unique = {(h.owner, _key(h), s.owner, _key(s)): (h, s) for h, s in found}.values()
    return [
        Mate(parts[hole.owner].name, hole.feature, parts[shaft.owner].name, shaft.feature)
        for hole, shaft in unique
    ]


def _key(side: _Placed) -> object:
    """The halves of a plain cylinder are one partner."""
    return side.feature if side.feature.limits else None


def _matrix(place: cq.Location) -> Vector:
    transform = place.wrapped.Transformation()
    return np.array([[transform.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])


def _place(owner: int, feature: Feature, matrix: Vector) -> _Placed:
    turn, shift = matrix[:, :3], matrix[:, 3]
    if feature.kind == "diameter":
        regions = [np.array([piece.start, piece.end]) for piece in feature._cylinders]
        direction, centre = feature._cylinders[0].direction, feature._cylinders[0].start
    else:
        regions = [piece.corners for wall in feature._walls for piece in wall]
        direction, centre = feature._walls[0][0].normal, (regions[0][0] + regions[-1][0]) / 2
    moved = [points @ turn.T + shift for points in regions]
    return _Placed(owner, feature, turn @ direction, turn @ centre + shift, moved)


def _neighbours(placed: Sequence[_Placed]) -> list[tuple[int, int]]:
    """Holes and shafts of about one size that share a cell of space, so that time grows with their number."""
    cells: dict[tuple[object, ...], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for at, side in enumerate(placed):
        size = max(side.feature.size, 0.01)
        for scale in {math.ceil(math.log2(size * factor)) for factor in (1 - _TOLERANCED, 1 + _TOLERANCED)}:
            for cell in _cells(side, 2.0 ** (scale + 1)):
                cells[side.feature.kind, scale, cell][not side.feature.is_hole].append(at)
    return sorted({both for holes, shafts in cells.values() for both in product(holes, shafts)})


def _cells(side: _Placed, edge: float) -> set[tuple[int, ...]]:
    margin = _OFF_CENTRE + _TOLERANCED * side.feature.size
    found: set[tuple[int, ...]] = set()
    for points in side.regions:
        boxes: Iterable[Vector] = [points]
        if side.feature.kind == "diameter":
            steps = np.linspace(
                points[0], points[1], min(int(length(points[1] - points[0]) / edge) + 2, 10_000)
            )
            boxes = (steps[at : at + 2] for at in range(len(steps) - 1))
        for box in boxes:
            low, high = (box.min(axis=0) - margin) // edge, (box.max(axis=0) + margin) // edge
            found.update(product(*(range(int(a), int(b) + 1) for a, b in zip(low, high, strict=True))))
    return found


def _sits_in(shaft: _Placed, hole: _Placed) -> bool:
    gap, both = abs(hole.feature.size - shaft.feature.size), (hole.feature.limits, shaft.feature.limits)
    if hole.owner == shaft.owner or not any(both) or not is_parallel(hole.direction, shaft.direction):
        return False
    if gap > (_TOLERANCED if all(both) else _PLAIN) * hole.feature.size:
        return False
    offset = shaft.centre - hole.centre
    across = float(offset @ hole.direction)
    if hole.feature.kind == "diameter":
        miss, axes = length(offset - across * hole.direction), [hole.direction]
    else:
        corners = shaft.regions[0]
        miss, axes = (
            abs(across),
            [edge / (length(edge) or 1) for edge in (corners[1] - corners[0], corners[3] - corners[0])],
        )
    return miss <= _OFF_CENTRE + gap / 2 and any(
        _overlap(a, b, axes) for a, b in product(hole.regions, shaft.regions)
    )


def _overlap(one: Vector, other: Vector, axes: Sequence[Vector]) -> bool:
    spans = ((one @ axis, other @ axis) for axis in axes)
    return all(min(a.max(), b.max()) - max(a.min(), b.min()) > _OVERLAP for a, b in spans)


def _closest(placed: Sequence[_Placed], pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """A shaft in a thin bush is not also in the housing, where each has a closer partner."""
    gaps = {both: abs(placed[both[0]].feature.size - placed[both[1]].feature.size) for both in pairs}
    best: dict[int, float] = {}
    by_part: dict[int, dict[int, float]] = defaultdict(dict)
    for both, gap in gaps.items():
        best |= {at: min(best.get(at, gap), gap) for at in both}
        for at, other in (both, both[::-1]):
            by_part[at][placed[other].owner] = min(by_part[at].get(placed[other].owner, gap), gap)
    kept = []
    for both, gap in gaps.items():
        outside, inside = (by_part[at] for at in both)
        if any(outside[bush] + inside[bush] < gap - _OFF_CENTRE for bush in outside.keys() & inside.keys()):
            continue
        is_best = [gap <= best[at] + placed[at].feature.size / 100 for at in both]
        if all(is_best) or (any(is_best) and all(placed[at].feature.limits for at in both)):
            kept.append(both)
    return kept


def _plain_walls(
    widths: Sequence[_Placed], parts: Sequence[Instance], known: dict[int, _Part]
) -> Iterator[tuple[_Placed, _Placed]]:
    """The plain key in a toleranced slot, or the reverse: two planes of another part against its walls."""
    if not widths:
        return
    matrices = [_matrix(instance.place) for instance in parts]
    flats = [
        (owner, flat) for owner, instance in enumerate(parts) for flat in known[id(instance.shape)].flats
    ]
    corners = np.array(
        [flat.pieces[0].corners @ matrices[owner][:, :3].T + matrices[owner][:, 3] for owner, flat in flats]
    ).reshape(-1, 4, 3)
    low, high = corners.min(axis=1), corners.max(axis=1)
    for side in widths:
        points, margin = np.concatenate(side.regions), _OFF_CENTRE + _PLAIN * side.feature.size
        is_near = ((low <= points.max(axis=0) + margin) & (high >= points.min(axis=0) - margin)).all(axis=1)
        near = defaultdict(list)
        for at in np.flatnonzero(is_near):
            near[flats[at][0]].append(flats[at][1])
        for owner, own in near.items():
            for width in features.widths(own, None):
                other = _place(owner, width, matrices[owner])
                hole, shaft = (side, other) if side.feature.is_hole else (other, side)
                if width.is_hole != side.feature.is_hole and _sits_in(shaft, hole):
                    yield hole, shaft
