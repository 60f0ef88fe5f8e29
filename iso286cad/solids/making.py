"""The calls that `cq_iso286` adds to `Workplane`."""

from typing import TypeVar

import cadquery as cq

from iso286cad.errors import DesignationError, UsageError
from iso286cad.notation import designation
from iso286cad.solids import features, marks
from iso286cad.solids.condition import limit_in_force, value_of
from iso286cad.solids.features import Feature
from iso286cad.solids.marks import Mark
from iso286cad.solids.surfaces import EXACT, faces_of
from iso286cad.standard.values import Limits

_W = TypeVar("_W", bound=cq.Workplane)


def _cylinder(limits: Limits, start: float, end: float, place: cq.Location) -> cq.Shape:
    """Along the local z axis, and new, so that it can be marked."""
    size = float(value_of(limits))
    solid = cq.Solid.makeCylinder(
        size / 2, abs(end - start), cq.Vector(0, 0, start), cq.Vector(0, 0, end - start)
    )
    marks.put(next(faces_of(solid.wrapped)), Mark(limits, size))
    return solid.moved(place)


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
    return self.cutEach(lambda place: _cylinder(limits, 0, end, place), True, clean)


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
    made = self.eachpoint(
        lambda place: _cylinder(limits, -length * both, length, place), True, bool(combine), clean
    )
    shapes = [value for value in made.vals() if isinstance(value, cq.Shape)]
    return made if len(shapes) == 1 else self.newObject([cq.Compound.makeCompound(shapes)])


def tolerance(self: _W, tolerance: str, *, standard: str | None = None) -> _W:
    """Tolerance the selected cylinders, or pairs of parallel faces. The solid is left on the stack.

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
    candidates = [*(features.diameter(patch, None) for patch in cylinders), *pairs]
    # Among several planes, those that are the size apart belong together.
    for feature in sorted(candidates, key=lambda found: _misfit(found, given)):
        if not any(face in new for face in feature.faces):
            new |= dict.fromkeys(feature.faces, _mark(feature, given, call))
    solid = features.shape_of(self)
    if len(new) < len(set(faces)):
        raise UsageError(
            f"{call}: a selected plane has no opposite one; select the two sides of the key or slot"
        )
    if not set(new) <= set(solid.Faces()):
        raise UsageError(f"{call}: the selected faces are not on the workplane's solid; select them from it")
    return self.newObject([marks.with_marks(solid, new)])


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
    if abs(feature.size - size) > EXACT:
        role = "" if given.tolerance_class else f", is_hole={feature.is_hole}"
        raise UsageError(
            f"{call}: the faces measure {feature.size:.9g}, but the size at {limit_in_force()} is "
            f"{size:.9g}; build them with cq_iso286.size({str(given)!r}{role})"
        )
    return Mark(limits, size)
