"""Keep a tolerance on its faces through later operations.

A mark hangs on a face's surface object. Open CASCADE hands that object on when it trims, splits or
places a face, so most operations need nothing from us. Three kinds do, and are wrapped: a copy or a
pickle makes new surfaces; a Boolean keeps one of two coincident surfaces; and `clean` merges
neighbouring faces. A surface that other shapes may share is never marked: the shape is copied first.
"""

import functools
import inspect
import math
import pickle
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import cadquery as cq
from cadquery.occ_impl import importers, shapes
from cadquery.occ_impl.importers import assembly as assembly_importers
from OCP.BOPAlgo import BOPAlgo_BOP, BOPAlgo_Operation
from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from iso286cad.notation import designation
from iso286cad.solids import CadQueryMissing, alerts
from iso286cad.solids.kernel import ShapeMap
from iso286cad.solids.surfaces import EXACT, Cylinder, Topology, are_one_surface, faces_of, surface_of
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


def geometry_of(face: Topology) -> Any:
    return BRep_Tool.Surface_s(face, TopLoc_Location())


def mark_of(face: Topology) -> Mark | None:
    entry = _registry.entries.get(id(geometry_of(face)))
    return entry[1] if entry else None


def put(face: Topology, mark: Mark) -> None:
    """Mark a face whose surface is new."""
    _registry.put(geometry_of(face), mark)


def marked_faces(shape: Topology) -> Iterator[tuple[Topology, Mark]]:
    for face in faces_of(shape) if _registry.entries else ():
        if mark := mark_of(face):
            yield face, mark


def with_marks(shape: cq.Shape, new: Mapping[cq.Shape, Mark | None]) -> cq.Shape:
    """A copy of a shape with its marks, and with new ones on some of its faces."""
    copy = BRepBuilderAPI_Copy(shape.wrapped, True, False).Shape()
    _carry(shape.wrapped, copy, new)
    return cq.Shape.cast(copy)


def _carry(original: Topology, copy: Topology, new: Mapping[cq.Shape, Mark | None]) -> None:
    """A copy has its faces in the same order. Its marks are new: a mirror image is a second feature."""
    renewed: dict[Mark, Mark] = {}
    for old, face in zip(faces_of(original), faces_of(copy), strict=False):
        mark = new.get(cq.Face(old), mark_of(old)) if new else mark_of(old)
        if mark and mark_of(face) is None:
            put(face, renewed.setdefault(mark, replace(mark)))


def _restored(result: Topology, sources: Sequence[tuple[Topology, Mark | None]], history: Any) -> Topology:
    """Give each face the mark of the face that it came from. Where several coincide, the last one counts."""
    wanted: dict[cq.Shape, Mark | None] = {}
    merged: dict[Mark | None, Mark] = {}

    def final(mark: Mark | None) -> Mark | None:
        while mark in merged:
            mark = merged[mark]
        return mark

    faces: dict[cq.Shape, Mark | None] = {cq.Face(face): mark_of(face) for face in faces_of(result)}
    for old, mark in sources:
        for face in filter(faces.__contains__, map(cq.Face, (old, *history.Modified(old)))):
            earlier, later = final(wanted.get(face)), final(mark)
            # Equal features that run together become one, or a key's walls could end up with a mark each.
            if earlier and later and earlier is not later and earlier.limits == later.limits:
                merged[earlier] = later
            wanted[face] = later or earlier
    new = {face: final(wanted.get(face, mark)) for face, mark in faces.items()}
    kept = set(new.values())
    _warn_of_hidden([(old, mark) for old, mark in sources if mark and final(mark) not in kept], new)
    return result if new == faces else with_marks(cq.Shape.cast(result), new).wrapped


def _warn_of_hidden(lost: Iterable[tuple[Topology, Mark]], faces: Mapping[cq.Shape, Mark | None]) -> None:
    """At a limit, plain geometry of the nominal size can take the place of a feature that nominal keeps."""
    plain, messages = None, []
    for old, mark in lost:
        shift = abs(mark.size - alerts.nominal_mm(mark.limits)) if mark.size else 0
        if shift > EXACT:
            plain = plain or [surface_of(face.wrapped) for face, own in faces.items() if not own]
            surface = surface_of(old)
            if any(alerts.hides(other, surface, shift) for other in plain):
                messages.append(
                    f"{mark.limits} is lost: it measures {mark.size:.9g}, and plain geometry of the nominal "
                    "size takes its place; leave stock there, or build that with cq_iso286.size() too"
                )
    for message in dict.fromkeys(messages):
        alerts.warn(message)


def _sources(
    arguments: Iterable[Topology], tools: Iterable[Topology], is_cut: bool
) -> Sequence[tuple[Topology, Mark | None]]:
    """A cutter hands on no tolerance of its own, only that of the hole which it was made to drill."""

    def drills(face: Topology, mark: Mark) -> bool:
        surface = surface_of(face)
        return bool(mark.limits.is_hole) and isinstance(surface, Cylinder) and not surface.is_hole

    kept = [pair for shape in arguments for pair in marked_faces(shape)]
    brought = (pair for shape in tools for pair in marked_faces(shape))
    return kept + [(face, mark if not is_cut or drills(face, mark) else None) for face, mark in brought]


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
        is_cut = isinstance(op, BRepAlgoAPI_Cut)
        sources = _sources((shape.wrapped for shape in args), (shape.wrapped for shape in tools), is_cut)
        result = original(self, args, tools, op, *more, **options)
        return cq.Shape.cast(_restored(result.wrapped, sources, op)) if sources else result

    return operate


def _pickling(original: Callable[..., tuple[Any, ...]]) -> Callable[..., tuple[Any, ...]]:
    @functools.wraps(original)
    def get_state(self: cq.Shape) -> tuple[Any, ...]:
        if not any(marked_faces(self.wrapped)):
            return original(self)
        return (*original(self), {"iso286cad": [mark_of(face) for face in faces_of(self.wrapped)]})

    return get_state


def _unpickling(original: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(original)
    def set_state(self: cq.Shape, state: tuple[Any, ...]) -> None:
        is_marked = isinstance(state[-1], dict) and "iso286cad" in state[-1]
        original(self, state[:-1] if is_marked else state)
        if is_marked:
            for face, mark in zip(faces_of(self.wrapped), state[-1]["iso286cad"], strict=True):
                if mark:
                    put(face, mark)

    return set_state


def _saving(original: Callable[..., bool]) -> Callable[..., bool]:
    @functools.wraps(original)
    def save(self: cq.Shape, *arguments: Any, **options: Any) -> bool:
        if names := dict.fromkeys(str(mark.limits) for _, mark in marked_faces(self.wrapped)):
            alerts.warn(f"a BREP file does not keep {', '.join(names)}; use pickle, or cq_iso286.export_step")
        return original(self, *arguments, **options)

    return save


class _Boolean(BOPAlgo_BOP):  # type: ignore[misc]
    """Behind the operators on shapes, and the free functions."""

    def Shape(self) -> Topology:
        is_cut = self.Operation() == BOPAlgo_Operation.BOPAlgo_CUT
        sources = _sources(self.Arguments(), self.Tools(), is_cut) if _registry.entries else ()
        return _restored(super().Shape(), sources, self) if sources else super().Shape()


class _Unifier(ShapeUpgrade_UnifySameDomain):  # type: ignore[misc]
    """Behind `clean`, the method and the free function."""

    def __init__(self, shape: Topology, *options: bool) -> None:
        super().__init__(shape, *options)
        self._sources = list(marked_faces(shape))
        for edge in _borders(shape) if self._sources else ():
            self.KeepShape(edge)

    def Shape(self) -> Topology:
        result = super().Shape()
        return _restored(result, self._sources, self.History()) if self._sources else result


def _borders(shape: Topology) -> Iterator[Topology]:
    """The edges where a toleranced face runs on into a plain one, or one with other limits."""
    neighbours = ShapeMap()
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


_WRAPPERS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("copy", "_apply_transform", "transformShape", "transformGeometry", "toNURBS"), _copying),
    **dict.fromkeys(("exportBrep", "exportBin"), _saving),
    "_bool_op": _boolean,
    "__getstate__": _pickling,
    "__setstate__": _unpickling,
}
_BUILDERS = {"BOPAlgo_BOP": _Boolean, "ShapeUpgrade_UnifySameDomain": _Unifier}
_READERS = {"STEPControl_Reader": importers, "STEPCAFControl_Reader": assembly_importers}


@functools.cache
def follow_operations() -> None:
    """Wrap CadQuery's primitives, once. Shapes with no marks come out as they did before."""
    _refuse(list(_missing_internals()))
    for name, wrap in _WRAPPERS.items():
        setattr(cq.Shape, name, wrap(getattr(cq.Shape, name)))
    # A script may have imported the free functions already, so it is their builders that are replaced.
    vars(shapes).update(_BUILDERS)
    for name, module in _READERS.items():
        setattr(module, name, alerts.warning_reader(getattr(module, name)))
    _refuse(list(_operations_not_followed()))


def _refuse(changed: Sequence[str]) -> None:
    if changed:
        raise CadQueryMissing(
            f"CadQuery {cq.__version__} has changed {', '.join(changed)}, so tolerances would be lost; "
            'update iso286cad, or go back with: pip install "cadquery==2.8.*"'
        )


def _missing_internals() -> Iterator[str]:
    yield from (f"Shape.{name}" for name in _WRAPPERS if name not in vars(cq.Shape))
    yield from (name for name in _BUILDERS if not hasattr(shapes, name))
    yield from (name for name, module in _READERS.items() if not hasattr(module, name))
    operate = vars(cq.Shape).get("_bool_op")
    if operate and list(inspect.signature(operate).parameters)[1:4] != ["args", "tools", "op"]:
        yield "the arguments of Shape._bool_op"


def _operations_not_followed() -> Iterator[str]:
    """A name can stay and no longer be used, so each kind of operation is tried on a marked half of a rod."""
    pin, rod = cq.Solid.makeCylinder(1, 1), cq.Solid.makeCylinder(1, 2)
    put(next(faces_of(pin.wrapped)), Mark(designation.limits("2 h6"), 2))
    trials: dict[str, Callable[[], cq.Shape]] = {
        "Shape.copy": pin.copy,
        "Shape.translate": lambda: pin.translate(cq.Vector(1, 0, 0)),
        "pickling": lambda: pickle.loads(pickle.dumps(pin)),
        "Shape.fuse or Shape.clean": lambda: rod.fuse(pin).clean(),
        "func.fuse or func.clean": lambda: shapes.clean(shapes.fuse(rod, pin)),
    }
    for name, trial in trials.items():
        try:
            area = sum(cq.Face(face).Area() for face, _ in marked_faces(trial().wrapped))
        except (AttributeError, TypeError, ValueError):
            area = 0
        if abs(area - math.tau) > 1e-3:
            yield name
