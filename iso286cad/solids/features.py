"""Features of size: a cylinder, or two parallel faces."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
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
    by_mark: dict[Mark, list[Topology]] = defaultdict(list)
    seen: set[cq.Face] = set()
    for face, mark in marked_faces(shape_of(part).wrapped):
        if (wrapped := cq.Face(face)) not in seen:
            seen.add(wrapped)
            by_mark[mark].append(face)
    return [feature for mark, faces in by_mark.items() for feature in _of_mark(mark, faces)]


def _of_mark(mark: Mark, faces: Sequence[Topology]) -> Iterator[Feature]:
    """A shaft that was used to cut, or a feature that was scaled, is no longer what was toleranced."""
    cylinders, flats, _ = patches(faces)
    for found in (*(diameter(patch, mark.limits) for patch in cylinders), *widths(flats, mark.limits)):
        slack = EXACT if found.kind == "width" else 1e-3
        if mark.size is None or (
            found.is_hole == mark.limits.is_hole and abs(found.size - mark.size) < slack
        ):
            yield found
