"""Features of size: a cylinder, or two parallel faces."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Generic, Literal, TypeVar

import cadquery as cq

from iso286cad.errors import UsageError
from iso286cad.solids.marks import Mark, marked_faces
from iso286cad.solids.surfaces import EXACT, Cylinder, Flat, Topology, surface_of
from iso286cad.standard.values import Limits

Part = cq.Workplane | cq.Shape
_S = TypeVar("_S", Cylinder, Flat)


@dataclass(slots=True)
class Patch(Generic[_S]):
    """The faces that lie on one surface."""

    faces: list[Topology] = field(default_factory=list)
    pieces: list[_S] = field(default_factory=list)


@dataclass(frozen=True, slots=True, eq=False)
class Feature:
    """A hole or a shaft. A slot is a hole and a key is a shaft. `size` is as modelled, in millimetres."""

    limits: Limits | None
    kind: Literal["diameter", "width"]
    is_hole: bool
    size: float
    faces: tuple[cq.Face, ...] = field(repr=False)
    _cylinders: Sequence[Cylinder] = field(default=(), repr=False)
    _walls: Sequence[Sequence[Flat]] = field(default=(), repr=False)

    @property
    def _first_side(self) -> int:
        """How many of its faces make a width's first side."""
        return len(self._walls[0]) if self._walls else len(self.faces)

    def __str__(self) -> str:
        sign = "Ø" if self.kind == "diameter" else ""
        return f"{sign}{self.limits}" if self.limits else f"{sign}{self.size:.6g}, no tolerance"


def patches(faces: Iterable[Topology]) -> tuple[list[Patch[Cylinder]], list[Patch[Flat]], int]:
    """Faces by their cylinders and planes, and how many are neither."""
    cylinders: list[Patch[Cylinder]] = []
    flats: list[Patch[Flat]] = []
    others = 0
    for face in faces:
        surface = surface_of(face)
        if isinstance(surface, Cylinder):
            _add(cylinders, face, surface)
        elif isinstance(surface, Flat):
            _add(flats, face, surface)
        else:
            others += 1
    return cylinders, flats, others


def _add(found: list[Patch[_S]], face: Topology, surface: _S) -> None:
    for patch in reversed(found):
        if patch.pieces[0].continues(surface):
            patch.faces.append(face)
            patch.pieces.append(surface)
            return
    found.append(Patch([face], [surface]))


def diameter(patch: Patch[Cylinder], limits: Limits | None) -> Feature:
    first = patch.pieces[0]
    return Feature(
        limits, "diameter", first.is_hole, first.diameter, tuple(map(cq.Face, patch.faces)), patch.pieces
    )


def widths(flats: Sequence[Patch[Flat]], limits: Limits | None) -> Iterator[Feature]:
    """Each pair of planes that face towards or away from each other."""
    for one, other in combinations(flats, 2):
        if one.pieces[0].faces_against(other.pieces[0]):
            gap = one.pieces[0].distance_to(other.pieces[0])
            faces = tuple(map(cq.Face, (*one.faces, *other.faces)))
            yield Feature(limits, "width", gap > 0, abs(gap), faces, _walls=(one.pieces, other.pieces))


def shape_of(part: Part) -> cq.Shape:
    """The solids on a workplane's stack; or, if it has selected faces or points, the solid behind them."""
    if isinstance(part, cq.Shape):
        return part
    if not isinstance(part, cq.Workplane):
        raise UsageError(f"expected a Workplane or a Shape, not {type(part).__name__}")
    try:
        return part.findSolid()
    except ValueError:
        return cq.Compound.makeCompound(value for value in part.vals() if isinstance(value, cq.Shape))


def features(part: Part) -> list[Feature]:
    """The toleranced features that a part has now.

    >>> import cq_iso286
    >>> plate = cq.Workplane().box(40, 40, 5).faces(">Z").workplane().fitHole("12 H7")
    >>> [str(feature) for feature in features(plate)]
    ['Ø12 H7']
    """
    by_mark = faces_by_mark(shape_of(part))
    return _joined(feature for mark, faces in by_mark.items() for feature in of_mark(mark, faces))


def faces_by_mark(shape: cq.Shape) -> dict[Mark, list[Topology]]:
    by_mark: dict[Mark, list[Topology]] = defaultdict(list)
    seen: set[cq.Face] = set()
    for face, mark in marked_faces(shape.wrapped):
        if (wrapped := cq.Face(face)) not in seen:
            seen.add(wrapped)
            by_mark[mark].append(face)
    return by_mark


def candidates(faces: Sequence[Topology], limits: Limits | None) -> Iterator[Feature]:
    cylinders, flats, _ = patches(faces)
    yield from (diameter(patch, limits) for patch in cylinders)
    yield from widths(flats, limits)


def of_mark(mark: Mark, faces: Sequence[Topology]) -> Iterator[Feature]:
    """A shaft that was used to cut, or a feature that was scaled, is no longer what was toleranced."""
    for found in candidates(faces, mark.limits):
        slack = EXACT if found.kind == "width" else 1e-3
        if mark.size is None or (
            found.is_hole == mark.limits.is_hole and abs(found.size - mark.size) < slack
        ):
            yield found


def _joined(found: Iterable[Feature]) -> list[Feature]:
    """Equal tolerances on touching faces of one cylinder, as on a half and its mirror image, are one."""
    kept: dict[Feature, list[cq.Edge]] = {}
    owners: dict[tuple[cq.Edge, Limits | None], Feature] = {}
    for feature in found:
        edges = [edge for face in feature.faces for edge in face.Edges()] if feature._cylinders else []
        for other in dict.fromkeys(owners.get((edge, feature.limits)) for edge in edges):
            if other and other._cylinders[0].continues(feature._cylinders[0]):
                edges = edges + kept.pop(other)
                pieces = [*other._cylinders, *feature._cylinders]
                feature = replace(other, faces=other.faces + feature.faces, _cylinders=pieces)
        kept[feature] = edges
        owners |= {(edge, feature.limits): feature for edge in edges}
    return list(kept)
