"""Keep a tolerance on its faces through later operations.

A mark hangs on a face's surface object. Open CASCADE hands that object on when it trims, splits or
places a face, so most operations need nothing from us. Three kinds do, and are wrapped: a copy makes
new surfaces; a Boolean keeps one of two coincident surfaces; and `clean` merges neighbouring faces.
A surface that other shapes may share is never marked: the shape is copied first.
"""

import functools
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import cadquery as cq
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedDataMapOfShapeListOfShape

from iso286cad.solids.surfaces import Topology, are_one_surface, faces_of
from iso286cad.standard.values import Limits


@dataclass(frozen=True, slots=True, eq=False)
class Mark:
    """The faces of one feature share a mark."""

    limits: Limits
    size: float | None  # as built; None in a file that was read


class _Registry:
    """It holds the surfaces, so that their identities last, and lets go of those that only it holds."""

    def __init__(self) -> None:
        self.entries: dict[int, tuple[Any, Mark]] = {}
        self._lock, self._sweep_at = threading.Lock(), 256

    def put(self, surface: Any, mark: Mark) -> None:
        with self._lock:
            self.entries[id(surface)] = (surface, mark)
            if len(self.entries) > self._sweep_at:
                self.entries = {
                    key: entry for key, entry in self.entries.items() if entry[0].GetRefCount() > 1
                }
                self._sweep_at = 2 * len(self.entries) + 256


_registry = _Registry()


def _surface(face: Topology) -> Any:
    return BRep_Tool.Surface_s(face, TopLoc_Location())


def mark_of(face: Topology) -> Mark | None:
    entry = _registry.entries.get(id(_surface(face)))
    return entry[1] if entry else None


def put(face: Topology, mark: Mark) -> None:
    """Mark a face whose surface is new."""
    _registry.put(_surface(face), mark)


def marked_faces(shape: Topology) -> Iterator[tuple[Topology, Mark]]:
    for face in faces_of(shape) if _registry.entries else ():
        if mark := mark_of(face):
            yield face, mark


def with_marks(shape: cq.Shape, new: dict[cq.Shape, Mark]) -> cq.Shape:
    """A copy of a shape with its marks, and with new ones on some of its faces."""
    copy = BRepBuilderAPI_Copy(shape.wrapped, True, False).Shape()
    _carry(shape.wrapped, copy, new)
    return cq.Shape.cast(copy)


def _carry(original: Topology, copy: Topology, new: dict[cq.Shape, Mark]) -> None:
    """A copy has its faces in the same order. Its marks are new: a mirror image is a second feature."""
    renewed: dict[Mark, Mark] = {}
    for old, face in zip(faces_of(original), faces_of(copy), strict=False):
        mark = (new.get(cq.Face(old)) if new else None) or mark_of(old)
        if mark and mark_of(face) is None:
            put(face, renewed.setdefault(mark, replace(mark)))


def _restored(result: cq.Shape, marked: Iterable[tuple[Topology, Mark]], history: Any) -> cq.Shape:
    """Mark what became of marked faces, where an operation gave that another surface."""
    lost: dict[cq.Shape, Mark] = {
        cq.Face(face): mark
        for old, mark in marked
        for face in map(TopoDS.Face, history.Modified(old))
        if getattr(mark_of(face), "limits", None) != mark.limits
    }
    return with_marks(result, lost) if lost else result


def _copying(original: Callable[..., cq.Shape]) -> Callable[..., cq.Shape]:
    @functools.wraps(original)
    def copy(self: cq.Shape, *arguments: Any, **options: Any) -> cq.Shape:
        result = original(self, *arguments, **options)
        if any(marked_faces(self.wrapped)):
            _carry(self.wrapped, result.wrapped, {})
        return result

    return copy


def _boolean(original: Callable[..., cq.Shape]) -> Callable[..., cq.Shape]:
    @functools.wraps(original)
    def operate(
        self: cq.Shape,
        args: Iterable[cq.Shape],
        tools: Iterable[cq.Shape],
        op: Any,
        *more: Any,
        **options: Any,
    ) -> cq.Shape:
        args, tools = list(args), list(tools)
        marked = [pair for shape in (*args, *tools) for pair in marked_faces(shape.wrapped)]
        result = original(self, args, tools, op, *more, **options)
        return _restored(result, marked, op) if marked else result

    return operate


def _cleaning(original: Callable[..., cq.Shape]) -> Callable[..., cq.Shape]:
    @functools.wraps(original)
    def clean(self: cq.Shape) -> cq.Shape:
        marked = list(marked_faces(self.wrapped))
        if not marked:
            return original(self)
        unifier = ShapeUpgrade_UnifySameDomain(self.wrapped, True, True, True)
        unifier.AllowInternalEdges(False)
        for edge in _borders(self.wrapped):
            unifier.KeepShape(edge)
        unifier.Build()
        return self.__class__(_restored(cq.Shape.cast(unifier.Shape()), marked, unifier.History()).wrapped)

    return clean


def _borders(shape: Topology) -> Iterator[Topology]:
    """The edges where a toleranced face runs on into a plain one, or one with other limits."""
    neighbours = TopTools_IndexedDataMapOfShapeListOfShape()
    TopExp.MapShapesAndAncestors_s(
        shape, TopAbs_ShapeEnum.TopAbs_EDGE, TopAbs_ShapeEnum.TopAbs_FACE, neighbours
    )
    for at in range(1, neighbours.Extent() + 1):
        faces = neighbours.FindFromIndex(at)
        if faces.Size() == 2:
            pair = TopoDS.Face(faces.First()), TopoDS.Face(faces.Last())
            one, other = (getattr(mark_of(face), "limits", None) for face in pair)
            if one != other and are_one_surface(*pair):
                yield neighbours.FindKey(at)


@functools.cache
def follow_operations() -> None:
    """Wrap CadQuery's primitives, once. Shapes with no marks come out as they did before."""
    wrappers = dict.fromkeys(("copy", "_apply_transform", "transformShape", "transformGeometry"), _copying)
    for name, wrap in (wrappers | {"_bool_op": _boolean, "clean": _cleaning}).items():
        setattr(cq.Shape, name, wrap(getattr(cq.Shape, name)))
