"""Moving faces, with volumes from formulas."""

from math import pi, sqrt
from pathlib import Path

import cadquery as cq
import pytest

from iso286cad.solids.moving import Stuck, moved
from iso286cad.solids.surfaces import Cylinder, surface_of

BLOCK = 40 * 30 * 10


def block():
    return cq.Workplane().box(40, 30, 10)


def top():
    return block().faces(">Z").workplane()


def round_faces(solid, diameter, by):
    surfaces = [surface_of(face.wrapped) for face in solid.Faces()]
    return {
        at: by
        for at, surface in enumerate(surfaces)
        if isinstance(surface, Cylinder) and abs(surface.diameter - diameter) < 1e-3
    }


def selected(solid, selector, by):
    return {solid.Faces().index(face): by for face in solid.faces(selector).Faces()}


@pytest.fixture
def check(tmp_path: Path):
    def check(solid, offsets, volume, within=1e-5):
        before = solid.Volume(), [vertex.toTuple() for vertex in solid.Vertices()]
        result = moved(solid, offsets)
        assert (solid.Volume(), [vertex.toTuple() for vertex in solid.Vertices()]) == before
        result.exportStep(str(tmp_path / "part.step"), write_pcurves=False)
        for shape in (result, cq.importers.importStep(str(tmp_path / "part.step")).val()):
            assert shape.isValid()
            assert shape.Volume(1e-9) == pytest.approx(volume, abs=within)
            assert [face.geomType() for face in shape.Faces()] == [face.geomType() for face in solid.Faces()]
        return result

    return check


@pytest.mark.parametrize("by", [0.004, -0.004, 0.25, -0.25])
def test_a_pattern_of_holes(check, by):
    solid = top().rarray(10, 10, 3, 2).hole(6).val()
    result = check(solid, round_faces(solid, 6, by), BLOCK - 6 * pi * (3 - by) ** 2 * 10)
    assert {edge.geomType() for edge in result.Edges()} == {"LINE", "CIRCLE"}


def test_a_placed_solid(check):
    solid = top().hole(6).val().moved(cq.Location((5, 60, 7), (1, 2, 3), 40))
    result = check(solid, round_faces(solid, 6, -0.1), BLOCK - pi * 3.1**2 * 10)
    assert result.Center().toTuple() == pytest.approx((5, 60, 7))


def test_the_ends_of_an_extrusion_move_apart(check):
    solid = cq.Workplane().circle(5).extrude(10).val()
    check(solid, selected(solid, ">Z", 0.1) | selected(solid, "<Z", 0.2), pi * 25 * 10.3)


@pytest.mark.parametrize("by", [0.1, -0.1])
def test_a_countersink_and_a_drill_point_stay(check, by):
    outline = [(0, 5), (4, 5), (3, 4), (3, 0), (0, -3)]
    solid = block().cut(cq.Workplane("XZ").polyline(outline).close().revolve()).val()
    r = 3 - by
    hole = pi * (4**3 - r**3) / 3 + pi * r**2 * 4 + pi * r**3 / 3
    check(solid, round_faces(solid, 6, by), BLOCK - hole)


@pytest.mark.parametrize("by", [0.1, -0.1])
def test_a_cross_hole(check, by):
    def drilled(diameter):
        return top().hole(diameter).cut(cq.Workplane("XZ").circle(2).extrude(20, both=True)).val()

    solid = drilled(12)
    check(solid, round_faces(solid, 12, by), drilled(12 - 2 * by).Volume(1e-9), 0.02)


def test_a_cylinder_written_as_a_spline(check):
    solid = block().cut(cq.Solid.makeCylinder(3, 20, (0, 0, -10)).toNURBS()).val()
    check(solid, round_faces(solid, 6, -0.1), BLOCK - pi * 3.1**2 * 10, 0.02)


@pytest.mark.parametrize("by", [0.1, -0.1])
def test_a_floor_fillet_follows(check, by):
    solid = block().cut(cq.Workplane().circle(6).extrude(5).faces("<Z").fillet(1)).val()
    r, corner = 6 - by, 1 - pi / 4
    ring = 2 * pi * (r - (10 - 3 * pi) / (12 - 3 * pi)) * corner  # Pappus
    check(solid, round_faces(solid, 12, by), BLOCK - pi * r**2 * 5 + ring)


def test_fillets_keep_their_radius(check):
    solid = block().edges().fillet(2).val()
    a, b, c = 36.2, 26, 6
    volume = a * b * c + 4 * (a * b + b * c + a * c) + 4 * pi * (a + b + c) + 32 / 3 * pi
    check(solid, selected(solid, ">X or <X", 0.1), volume)


@pytest.mark.parametrize("by", [0.1, -0.1])
def test_the_round_ends_of_a_slot_follow(check, by):
    solid = top().slot2D(20, 6).cutThruAll().val()
    r = 3 - by
    check(solid, selected(solid, "|Y exc (>Y or <Y)", by), BLOCK - (14 * 2 * r + pi * r**2) * 10)


def test_a_tangent_plane_does_not_follow():
    solid = top().slot2D(20, 6).cutThruAll().val()
    with pytest.raises(Stuck, match="tangent"):
        moved(solid, round_faces(solid, 6, 0.1))


@pytest.mark.parametrize("y", [11.9, 11.9 / sqrt(2)])
def test_a_hole_does_not_break_out(y):
    solid = top().center(0, y).hole(2 * (14.9 - y)).val()
    with pytest.raises(Stuck):
        moved(solid, round_faces(solid, 2 * (14.9 - y), -0.2))


def test_a_floor_does_not_pass_through_the_bottom():
    solid = top().hole(6, 9.9).val()
    with pytest.raises(Stuck, match="wall"):
        moved(solid, selected(solid, "+Z exc >Z", -0.2))


def test_a_hole_does_not_break_into_a_hole_that_passes_by():
    solid = top().hole(6).cut(cq.Workplane("XZ").center(5.1, 0).circle(2).extrude(20, both=True)).val()
    with pytest.raises(Stuck, match="wall"):
        moved(solid, round_faces(solid, 6, -0.2))


def test_a_chamfer_is_not_used_up():
    solid = top().cskHole(6, 6.2, 90).val()
    with pytest.raises(Stuck, match="vanish"):
        moved(solid, round_faces(solid, 6, -0.2))


def test_what_cannot_be_moved_is_named():
    with pytest.raises(Stuck, match="neither"):
        moved(cq.Solid.makeSphere(5), {0: 0.1})
    with pytest.raises(Stuck, match="no such face"):
        moved(block().val(), {6: 0.1})
