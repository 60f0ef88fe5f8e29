"""Move faces of a solid as a direct modeller does, and check the result."""

from collections.abc import Iterable, Mapping

import cadquery as cq
import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp, BRepGProp_Domain, BRepGProp_Face, BRepGProp_Vinert
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps

from iso286cad.solids.blends import following
from iso286cad.solids.retrimming import retrim
from iso286cad.solids.sheets import Move, Stuck, unit, xyz
from iso286cad.solids.surfaces import Cylinder, Flat, Topology, Vector, length, surface_of
from iso286cad.solids.topology import Body

__all__ = ["Stuck", "moved"]
_PRECISION = 1e-5  # mm


def moved(solid: cq.Shape, offsets: Mapping[int, float]) -> cq.Shape:
    """A copy with the same faces in the same order, of which some have moved.

    `offsets` maps a position in `solid.Faces()` to a distance along the outward normal: above zero adds
    material. Tangent fillets and the round ends of slots follow. Raises `Stuck` if any check fails.
    """
    try:
        return _moved(solid, {face: float(by) for face, by in offsets.items() if by})
    except Stuck:
        raise
    except Exception as error:  # OCP's exceptions have no common base of their own
        raise Stuck("the geometry kernel failed") from error


def _moved(solid: cq.Shape, offsets: Mapping[int, float]) -> cq.Shape:
    if len(solids := solid.Solids()) != 1:
        raise Stuck("it is not one solid")
    # The copy shares curves and surfaces, which are replaced but never changed.
    old, new = Body(solids[0].wrapped), Body(BRepBuilderAPI_Copy(solids[0].wrapped, False).Shape())
    if any(not 0 <= face < old.face_count for face in offsets):
        raise Stuck("the solid has no such face")
    if offsets:
        moves = {face: _move(old, face, by) for face, by in offsets.items()}
        moves |= following(old, moves)
        touched = retrim(old, new, moves)
        _check_valid(old, new, touched)
        for face, by in offsets.items():
            _check_place(old.face(face), new.face(face), by)
        _check_walls(new, moves)
        _check_volume(old, new, touched, moves, offsets)
    return cq.Shape.cast(new.solid)


def _move(body: Body, face: int, by: float) -> Move:
    surface, sheet = surface_of(body.face(face)), body.sheet(face)
    if isinstance(surface, Flat):
        return sheet.changed(surface.normal * by)
    if surface is None:
        raise Stuck("a face is neither a cylinder nor a plane")
    growth = -by if surface.is_hole else by
    return sheet.changed(np.zeros(3), growth) if sheet.exact else sheet.swollen(surface, growth)


def _check_valid(old: Body, new: Body, touched: Iterable[int]) -> None:
    """The other faces and the topology are as they were."""
    for face in touched:
        if not BRepCheck_Analyzer(new.face(face)).IsValid():
            if not BRepCheck_Analyzer(old.face(face)).IsValid():
                raise Stuck("a face next to it is invalid to begin with")
            raise Stuck("the outline of a face would cross itself or another")


def _check_place(old: Topology, new: Topology, by: float) -> None:
    before, after, miss = surface_of(old), surface_of(new), np.inf
    if isinstance(before, Flat) and isinstance(after, Flat):
        miss = before.distance_to(after) - by
    elif isinstance(before, Cylinder) and isinstance(after, Cylinder) and before.is_hole == after.is_hole:
        miss = after.diameter - before.diameter - 2 * (-by if before.is_hole else by)
    if not abs(miss) < _PRECISION:
        raise Stuck("the face does not measure right at its new place")


def _check_walls(body: Body, moves: Mapping[int, Move]) -> None:
    """No face may lie in the space that a moved face has passed through."""
    boxes = np.array([_box(body.face(face)) for face in range(body.face_count)])
    for face, move in moves.items():
        low, high = boxes[face, :3] - move.reach, boxes[face, 3:] + move.reach
        near = np.flatnonzero((boxes[:, :3] <= high).all(axis=1) & (boxes[:, 3:] >= low).all(axis=1))
        for other in set(near.tolist()) - body.around(face):
            if _has_passed(body.face(face), move, body.face(other)):
                raise Stuck("it would break through a wall")


def _box(face: Topology) -> Vector:
    box = Bnd_Box()
    BRepBndLib.Add_s(face, box, False)
    return np.array((*box.CornerMin().Coord(), *box.CornerMax().Coord()))


def _has_passed(face: Topology, move: Move, other: Topology) -> bool:
    nearest = BRepExtrema_DistShapeShape(face, other)
    if nearest.Value() < _PRECISION:
        return True
    for index in range(1, nearest.NbSolution() + 1):
        here, there = xyz(nearest.PointOnShape1(index)), xyz(nearest.PointOnShape2(index))
        normal = move.sheet.foot(here)[1]
        step = normal * (move.displacement(here) @ normal)
        if nearest.Value() <= length(step) + _PRECISION and unit(here - there) @ unit(step) > 0.999:
            return True
    return False


def _check_volume(
    old: Body, new: Body, touched: set[int], moves: Mapping[int, Move], offsets: Mapping[int, float]
) -> None:
    origin = old.point(old.ends(old.edges_of(min(offsets))[0])[0])
    change = sum(_cone(new.face(face), origin) - _cone(old.face(face), origin) for face in touched)
    expected = slack = 0.0
    for face, move in moves.items():
        before, after = _area(old.face(face)), _area(new.face(face))
        if min(before, after) <= 0:
            raise Stuck("a face would vanish")
        expected += (before + after) / 2 * offsets.get(face, 0)
        slack += max(before, after) * move.reach * (0.1 if face in offsets else 1)
        slack += sum(_leak(old, edge, origin) + _leak(new, edge, origin) for edge in old.edges_of(face))
    if not abs(change - expected) <= slack:
        raise Stuck("the volume would not change as it should")


def _cone(face: Topology, apex: Vector) -> float:
    """The face's share of the volume."""
    surface = BRepGProp_Face(face)
    return float(BRepGProp_Vinert(surface, BRepGProp_Domain(face), gp_Pnt(*apex), 1e-7).Mass())


def _leak(body: Body, edge: int, apex: Vector) -> float:
    """How much of the volume can hide in the gap that an edge's tolerance allows."""
    if body.is_point(edge):
        return 0
    shape = body.edge(edge)
    reach = max(length(point - apex) for point in body.samples(edge, 3))
    return float(BRep_Tool.Tolerance_s(shape) * cq.Edge(shape).Length() * reach / 3)


def _area(face: Topology) -> float:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties)
    return float(properties.Mass())
