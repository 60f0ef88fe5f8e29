"""The calls that `cq_iso286` adds to `Workplane`."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import TypeVar

import cadquery as cq

from iso286cad.errors import DesignationError, UsageError
from iso286cad.notation import designation
from iso286cad.solids import alerts, features, losses, marks, moving
from iso286cad.solids.condition import limit_in_force, settle, value_of
from iso286cad.solids.features import Feature
from iso286cad.solids.marks import Mark
from iso286cad.solids.surfaces import EXACT, Cylinder, faces_of, surface_of
from iso286cad.standard.values import Limits

_W = TypeVar("_W", bound=cq.Workplane)


def _cylinder(limits: Limits, start: float, end: float, place: cq.Location, made: list[cq.Shape]) -> cq.Shape:
    """Along the local z axis, and new, so that it can be marked. CadQuery then moves it in place."""
    size = float(value_of(limits))
    solid = cq.Solid.makeCylinder(
        size / 2, abs(end - start), cq.Vector(0, 0, start), cq.Vector(0, 0, end - start)
    )
    marks.put(next(faces_of(solid.wrapped)), Mark(limits, size))
    made.append(solid.moved(place))
    return made[-1]


def _require(result: cq.Workplane, tools: Sequence[cq.Shape], limits: Limits, call: str) -> None:
    """Each tool must have left a face. Only some points of a pattern may miss, as with `hole()`."""
    settle(limits)
    shape = features.shape_of(result).wrapped
    own = [surface_of(face) for face, mark in marks.marked_faces(shape) if mark.limits == limits]
    wanted = [surface_of(next(faces_of(tool.wrapped))) for tool in tools]
    missing = [tool for tool in wanted if isinstance(tool, Cylinder) and not _along(tool, own)]
    others = [surface_of(face) for face in faces_of(shape)] if missing else []
    for tool in missing:
        for other in _along(tool, others):
            if other.is_hole == limits.is_hole and abs(other.diameter - tool.diameter) < tool.diameter / 10:
                raise UsageError(
                    f"{call}: at {limit_in_force()} it is {tool.diameter:.9g}, but the solid measures "
                    f"{other.diameter:.9g} there; leave stock for it, or leave that step out"
                )
    cause = "cuts nothing" if limits.is_hole else "lies wholly inside the solid"
    if missing and len(missing) == len(tools):
        raise UsageError(f"{call} {cause}; check the workplane's place and direction")
    if missing:
        alerts.warn(f"{call} {cause} at {len(missing)} of its {len(tools)} points")


def _along(tool: Cylinder, surfaces: Sequence[object]) -> list[Cylinder]:
    return [each for each in surfaces if isinstance(each, Cylinder) and alerts.runs_along(tool, each)]


def fit_hole(
    self: _W, tolerance: str, depth: float | None = None, clean: bool = True, *, standard: str | None = None
) -> _W:
    """Like `hole()`: a toleranced hole at each point on the stack, through all if there is no depth.

    >>> import cq_iso286
    >>> plate = cq.Workplane().box(80, 40, 10).faces(">Z").workplane().rarray(50, 1, 2, 1).fitHole("8 H7")
    """
    limits = designation.as_side(designation.limits(tolerance, standard=standard), is_hole=True)
    if depth is not None and not depth > 0:
        raise UsageError(
            f"fitHole({tolerance!r}): the depth must be above zero, or None for a hole through all"
        )
    end = -(depth or self.largestDimension())
    tools: list[cq.Shape] = []
    made = self.cutEach(lambda place: _cylinder(limits, 0, end, place, tools), True, clean)
    _require(made, tools, limits, f"fitHole({tolerance!r})")
    return made


def fit_shaft(
    self: _W,
    tolerance: str,
    length: float,
    combine: bool | str = True,
    clean: bool = True,
    both: bool = False,
    *,
    standard: str | None = None,
) -> _W:
    """Like `circle().extrude()`: a toleranced shaft at each point on the stack.

    >>> import cq_iso286
    >>> shaft = cq.Workplane().fitShaft("32 g6", 60).faces(">Z").workplane().fitShaft("25 k6 (E)", 40)
    """
    limits = designation.as_side(designation.limits(tolerance, standard=standard), is_hole=False)
    if combine not in (True, False, "a"):
        raise DesignationError(
            f"fitShaft({tolerance!r}): combine={combine!r} would not make a shaft; use fitHole to cut"
        )
    if not abs(length) > 0:
        raise UsageError(f"fitShaft({tolerance!r}): the length must not be zero")
    tools: list[cq.Shape] = []
    made = self.eachpoint(
        lambda place: _cylinder(limits, -length * both, length, place, tools), True, bool(combine), clean
    )
    _require(made, tools, limits, f"fitShaft({tolerance!r})")
    shapes = [value for value in made.vals() if isinstance(value, cq.Shape)]
    return made if len(shapes) == 1 else self.newObject([cq.Compound.makeCompound(shapes)])


def tolerance(self: _W, tolerance: str, *, standard: str | None = None) -> _W:
    """Tolerance the selected cylinders, or pairs of parallel faces. The solid is left on the stack.

    At a limit, faces of the nominal size are moved to it.

    >>> import cq_iso286
    >>> key = cq.Workplane().box(14, 50, 9).faces("|X").tolerance("14 h9")
    """
    given, call = designation.limits(tolerance, standard=standard), f"tolerance({tolerance!r})"
    faces = [value for value in self.vals() if isinstance(value, cq.Face)]
    cylinders, flats, others = features.patches(face.wrapped for face in faces)
    pairs = list(features.widths(flats, None))
    if others or not faces or len(faces) < self.size() or (flats and not pairs):
        raise UsageError(
            f'{call}: select cylinders or two opposite planes, as with faces("%CYLINDER") or faces("|X")'
        )
    new: dict[cq.Shape, Mark] = {}
    offsets: dict[cq.Shape, float] = {}
    candidates = [*(features.diameter(patch, None) for patch in cylinders), *pairs]
    # Among several planes, those that are the size apart belong together.
    for feature in sorted(candidates, key=lambda found: _misfit(found, given)):
        if not any(face in new for face in feature.faces):
            mark = _mark(feature, given, call)
            new |= dict.fromkeys(feature.faces, mark)
            if abs(growth := (mark.size or 0) - feature.size) > EXACT:
                offsets |= dict.fromkeys(feature.faces, -growth / 2 if feature.is_hole else growth / 2)
    solid = features.shape_of(self)
    if len(new) < len(set(faces)):
        raise UsageError(
            f"{call}: a selected plane has no opposite one; select the two sides of the key or slot"
        )
    if not set(new) <= set(solid.Faces()):
        raise UsageError(f"{call}: the selected faces are not on the workplane's solid; select them from it")
    marked = _moved(solid, offsets, new, call) if offsets else marks.with_marks(solid, new)
    settle(given)
    losses.note_call(next(iter(new.values())).limits, self, new, marked)
    return _with_tags(self.newObject([marked]), solid, marked)


def _moved(
    shape: cq.Shape, offsets: Mapping[cq.Shape, float], new: Mapping[cq.Shape, Mark], call: str
) -> cq.Shape:
    """Faces at the nominal size go to the limit in force, both sides of a width alike."""
    solids = []
    for solid in shape.Solids():
        own = {at: offsets[face] for at, face in enumerate(solid.Faces()) if face in offsets}
        try:
            solids.append(moving.moved(solid, own) if own else solid)
        except moving.Stuck as cause:
            raise UsageError(
                f"{call}: the faces cannot be moved to {limit_in_force()}, since {cause}; "
                "build them with cq_iso286.size()"
            ) from None
    result = solids[0] if isinstance(shape, cq.Solid) else cq.Compound.makeCompound(solids)
    twins = zip((face for solid in shape.Solids() for face in solid.Faces()), result.Faces(), strict=True)
    return marks.with_marks(result, {face: new.get(old) or marks.mark_of(old.wrapped) for old, face in twins})


def _with_tags(result: _W, old: cq.Shape, new: cq.Shape) -> _W:
    """Move the tags to a solid's copy, in a context of its own, since other chains still use the old one."""
    if not result.ctx.tags:
        return result
    twins: dict[cq.Shape, cq.Shape] = {}
    for kind in ("Solids", "Shells", "Faces", "Wires", "Edges", "Vertices"):
        twins.update(zip(getattr(old, kind)(), getattr(new, kind)(), strict=False))

    def twin(shape: cq.Shape) -> cq.Shape:
        if isinstance(shape, cq.Compound):
            return cq.Compound.makeCompound(map(twin, shape))
        return twins.get(shape, shape)

    context = result.ctx = copy(result.ctx)
    context.pendingWires, context.pendingEdges = list(context.pendingWires), list(context.pendingEdges)
    context.tags = {name: copy(tagged) for name, tagged in context.tags.items()}
    for tagged in context.tags.values():
        tagged.objects = [twin(each) if isinstance(each, cq.Shape) else each for each in tagged.objects]
    return result


def _misfit(feature: Feature, given: Limits) -> tuple[bool, float]:
    return given.is_hole not in (None, feature.is_hole), abs(
        feature.size - float(given.nominal) * (25.4 if given.unit == "in" else 1)
    )


def _mark(feature: Feature, given: Limits, call: str) -> Mark:
    try:
        limits = designation.as_side(given, feature.is_hole)
    except DesignationError as error:
        raise DesignationError(
            f"{call}: the faces make a {'hole' if feature.is_hole else 'shaft'}, but {error}"
        ) from None
    size = float(value_of(limits))
    if min(abs(feature.size - own) for own in (size, alerts.nominal_mm(limits))) > EXACT:
        role = "" if given.tolerance_class else f", is_hole={feature.is_hole}"
        raise UsageError(
            f"{call}: the faces measure {feature.size:.9g}, but the size at {limit_in_force()} is "
            f"{size:.9g}; build them with cq_iso286.size({str(given)!r}{role})"
        )
    return Mark(limits, size)
