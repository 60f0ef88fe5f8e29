"""Balloons, read back and drawn by ezdxf."""

import io
from itertools import combinations

import ezdxf
import pytest
import shapely
from ezdxf import bbox
from support import add_dimension, new_document

from iso286cad.drawing import Spot
from iso286cad.dxf.additions.balloons import with_balloons
from iso286cad.dxf.pictures.rendering import draw, read
from iso286cad.dxf.pictures.svg import sheets
from iso286cad.dxf.placing.ink import spots
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.storage.index import Index
from iso286cad.dxf.text.reader import Reader

LAYER = "ISO286_BALLOONS"
SPOT = Spot("Model", 0j, 1, 10, 2.5, 2.5)


def saved(document, form="asc"):
    stream = io.BytesIO() if form == "bin" else io.StringIO()
    document.write(stream, form)
    return stream.getvalue() if form == "bin" else document.encode(stream.getvalue())


def numbered(data):
    scene = Scene(Reader(Index(data), "classes"))
    found = spots(scene, [[label.key] for label in scene.labels()], {})
    return [(str(at + 1), spot) for at, spot in enumerate(found)]


def ours(space, kind):
    return list(space.query(f'{kind}[layer=="{LAYER}"]'))


def stack(version="R2013"):
    document = new_document(version)
    for level in range(4):
        add_dimension(document.modelspace(), "<> H7", 30 + 5 * level, 8 * level)
    return document


def disc(spot):
    return shapely.Point(spot.centre.real, spot.centre.imag).buffer(spot.width / 2)


def ink(data):
    lines = []
    for mark in draw(data, ["Model"])["Model"].marks:
        points = [(point.real, point.imag) for point in mark.points.tolist()]
        is_pairs = mark.commands == "ML" * (len(points) // 2)
        lines += [points[at : at + 2] for at in range(0, len(points), 2)] if is_pairs else [points]
    return shapely.MultiLineString(lines)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2007", "R2018"])
def test_each_label_stands_in_its_circle(version, form):
    data = saved(stack(version), form)
    result, balloons, touching = with_balloons(data, numbered(data))
    document = read(result)
    circles, texts = (ours(document.modelspace(), kind) for kind in ("CIRCLE", "TEXT"))
    assert [text.dxf.text for text in texts] == ["1", "2", "3", "4"]
    for circle, text, spot in zip(circles, texts, balloons, strict=True):
        assert text.get_placement()[:2] == (ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER, circle.dxf.center)
        assert circle.dxf.center.isclose((spot.centre.real, spot.centre.imag), abs_tol=1e-6)
    assert len({circle.dxf.radius for circle in circles}) == 1
    assert document.layers.get(LAYER).color == 1
    auditor = document.audit()
    assert not (auditor.errors or auditor.fixes or touching)
    assert not shapely.union_all(list(map(disc, balloons))).intersects(ink(data))


def test_nothing_else_changes():
    data = saved(stack())
    result = with_balloons(data, numbered(data))[0]
    before, after = (own.split(b"\n  0\n") for own in (data, result))
    kept = [record for record in after if LAYER.encode() not in record]
    changed = [old for old, new in zip(before, kept, strict=True) if old != new]
    assert all(b"$HANDSEED" in old or old.startswith(b"TABLE\n  2\nLAYER") for old in changed)


def test_earlier_balloons_are_replaced():
    data = saved(stack())
    wanted = numbered(data)
    once = with_balloons(data, wanted)
    assert with_balloons(data, wanted) == with_balloons(once[0], wanted) == once
    fewer = read(with_balloons(once[0], [("7,8", wanted[0][1])])[0]).modelspace()
    assert [text.dxf.text for text in ours(fewer, "TEXT")] == ["7,8"]
    assert not ours(read(with_balloons(once[0], [])[0]).modelspace(), "*")
    assert with_balloons(data, []) == (data, [], [])


def test_each_goes_on_the_layout_of_its_text():
    document = new_document()
    document.layouts.new("Second")
    for name in document.layout_names():
        document.layout(name).add_text(name, height=2.5)
    data = saved(document)
    result = read(with_balloons(data, [(spot.layout, spot) for _, spot in numbered(data)])[0])
    for name in ("Model", "Layout1", "Second"):
        assert [text.dxf.text for text in ours(result.layout(name), "TEXT")] == [name]
    assert not result.audit().has_fixes


@pytest.mark.parametrize("label", ["1", "88", "888", "17,18"])
def test_a_label_fits_its_circle(label):
    result, (spot,), _ = with_balloons(saved(new_document()), [(label, SPOT)])
    box = bbox.extents(ours(read(result).modelspace(), "TEXT"))
    assert all(abs(complex(*corner) - spot.centre) < spot.width / 2 for corner in box.rect_vertices())


def test_among_close_texts_each_is_nearest_to_its_own_or_has_a_leader():
    wanted = [(str(at), SPOT._replace(centre=4j * at)) for at in range(8)]
    result, balloons, touching = with_balloons(saved(new_document()), wanted)
    boxes = [shapely.box(-5, 4 * at - 1.25, 5, 4 * at + 1.25) for at in range(8)]
    tips = [shapely.Point(line.dxf.end.vec2) for line in ours(read(result).modelspace(), "LINE")]
    for box, spot in zip(boxes, balloons, strict=True):
        assert min(boxes, key=disc(spot).distance) is box or any(box.distance(tip) < 1e-6 for tip in tips)
    assert not touching
    assert not any(disc(a).intersects(disc(b)) for a, b in combinations(balloons, 2))


@pytest.mark.parametrize(("reach", "touching"), [(8, []), (100, [0])])
def test_it_leaves_hatching_by_a_leader_or_says_that_it_touches(reach, touching):
    document = new_document()
    hatch = document.modelspace().add_hatch()
    hatch.set_pattern_fill("ANSI31")
    hatch.paths.add_polyline_path([(-reach, -reach), (reach, -reach), (reach, reach), (-reach, reach)])
    result, _, found = with_balloons(saved(document), [("1", SPOT)])
    assert found == touching
    assert len(ours(read(result).modelspace(), "LINE")) == (not touching)


def test_it_avoids_the_lines_of_a_dimension_with_no_block():
    document = new_document()
    style = {"dimtxt": 2.5, "dimlfac": 1}
    made = document.modelspace().add_linear_dim((0, 10), (0, 0), (30, 0), override=style)
    made.commit()
    made.dimension.dxf.text_midpoint = (15, 12)
    data = saved(document)
    _, (spot,), _ = with_balloons(data, numbered(data))
    assert not disc(spot).intersects(shapely.LineString([(0, 0), (0, 10), (30, 10), (30, 0)]))


def test_it_avoids_a_geometric_tolerance():
    document = new_document()
    document.dimstyles.new("OWN", dxfattribs={"dimtxt": 2.5, "dimscale": 1})
    attributes = {"insert": (6, 0), "content": r"{\Fgdt;j}%%v0.05%%vA", "dimstyle": "OWN"}
    document.modelspace().new_entity("TOLERANCE", attributes)
    _, (spot,), _ = with_balloons(saved(document), [("1", SPOT)])
    assert not disc(spot).intersects(shapely.box(6, -2.5, 25, 2.5))


def test_sheets_have_places_and_no_close_ups():
    result, balloons, _ = with_balloons(saved(stack()), [("1", SPOT)])
    pictures = sheets(result, [None, *balloons])
    assert [(sheet.layout, list(sheet.places)) for sheet in pictures.sheets] == [("Model", [1])]
    assert not (pictures.close_ups or pictures.problem or sheets(result, [None]).sheets)
