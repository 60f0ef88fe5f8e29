"""Longer text is tightened or moved, or is reported. Ink is measured with ezdxf."""

import subprocess
import sys
from functools import partial
from itertools import combinations, pairwise

import pytest
from dxf.bench import STYLES, annotate, block_text, linear, listed, put, shows, tags, to_bytes, with_records
from ezdxf import bbox, path
from ezdxf.addons.drawing import Frontend, RenderContext
from ezdxf.addons.drawing.recorder import Recorder
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import BoundingBox2d, Matrix44, Vec2
from ezdxf.render.mleader import ConnectionSide
from ezdxf.tools.text_size import text_size

import iso286cad

FIT_43 = iso286cad.limits("43 H7"), iso286cad.limits("43 n6")
LONG = {"style": "class-deviations"}


def ink(entity, turn=0):
    """The box around what ezdxf draws, in axes turned by so many radians."""
    recorder = Recorder()
    Frontend(RenderContext(entity.doc), recorder).draw_entities([entity])
    player = recorder.player()
    player.transform(Matrix44.z_rotate(-turn))
    return player.bbox()


def crowding(result):
    return " ".join(finding.message for finding in result.report.findings if finding.rule == "crowded")


def add_callout(layout, kind):
    """Each starts at the origin and runs along x, about 2.5 high."""
    if kind == "TEXT":
        return put(layout, "%%c32 H7", 0, 0)
    if kind == "MTEXT":
        return layout.add_mtext("%%c32 H7", {"insert": (0, 0), "char_height": 2.5, "attachment_point": 7})
    if kind == "ATTRIB":
        layout.doc.blocks.new("TAG").add_attdef("FIT", (0, 0), height=2.5)
        return layout.add_blockref("TAG", (0, 0)).add_attrib("FIT", "%%c32 H7", (0, 0), {"height": 2.5})
    builder = layout.add_multileader_mtext("Standard")
    builder.set_content("%%c32 H7", char_height=2.5)
    builder.add_leader_line(ConnectionSide.left, [Vec2(-30, -20)])
    builder.build(Vec2(0, 2.5))
    return builder.multileader


@pytest.mark.parametrize("kind", ["TEXT", "MTEXT", "ATTRIB", "MULTILEADER"])
@pytest.mark.parametrize(
    ("x", "y", "crowded"), [(15.5, 0, True), (70, 0, False), (15.5, 9, False), (3, 0, False)]
)
def test_only_a_new_overlap_is_reported(doc, model, kind, x, y, crowded):
    add_callout(model, kind)
    note = put(model, "NOTE", x, y + 0.3, 2)
    result = annotate(doc, **LONG)
    assert ("overlaps 'NOTE'" in crowding(result)) == crowded
    assert result[note].dxfattribs() == note.dxfattribs()


@pytest.mark.parametrize("kind", ["TEXT", "MTEXT"])
def test_text_is_tightened_to_clear_its_neighbour(doc, model, kind):
    callout, note = add_callout(model, kind), put(model, "NOTE", 24, 0)
    result = annotate(doc, **LONG)
    assert not crowding(result) and ink(result[callout]).extmax.x < ink(note).extmin.x


@pytest.mark.parametrize(
    "insert",
    [
        {},
        {"rotation": 37},
        {"xscale": -1},
        {"xscale": 3, "yscale": 3},
        {"extrusion": (0, 0, -1), "rotation": 90},
    ],
)
@pytest.mark.parametrize(("x", "crowded"), [(15.5, True), (-12, False), (70, False)])
@pytest.mark.parametrize("space", ["Model", "Layout1"])
def test_a_block_is_measured_where_it_stands(doc, insert, x, crowded, space):
    put(doc.blocks.new("PART"), "%%c32 H7", 0, 0)
    layout = doc.layouts.get(space)
    reference = layout.add_blockref("PART", (100, 50), insert)
    put(layout, "NOTE", x, 0).transform(reference.matrix44())
    assert bool(crowding(annotate(doc, **LONG))) == crowded


@pytest.mark.parametrize(("flag", "x", "crowded"), [(2, -24.5, True), (2, 15.5, False), (0, -24.5, False)])
def test_backward_text_grows_backward(doc, model, flag, x, crowded):
    put(model, "%%c32 H7", 0, 0).dxf.text_generation_flag = flag
    put(model, "NOTE", x, 0)
    assert bool(crowding(annotate(doc, **LONG))) == crowded


def test_text_that_is_not_seen_with_it_does_not_crowd(doc, model):
    put(model, "%%c32 H7", 0, 0)
    put(doc.layouts.get("Layout1"), "PAPER", 15.5, 0)
    put(doc.blocks.new("UNUSED"), "BLOCK", 15.5, 0)
    doc.layers.add("OFF").off()
    put(model, "HIDDEN", 15.5, 0).dxf.layer = "OFF"
    assert not crowding(annotate(doc, **LONG))


def test_each_copy_of_a_block_array_is_a_neighbour(doc, model):
    put(model, "%%c32 H7", 0, 0)
    put(doc.blocks.new("MARK"), "NOTE", 0, 0)
    model.add_blockref("MARK", (15.5, -40)).grid((3, 1), (20, 0))
    assert "NOTE" in crowding(annotate(doc, **LONG))


def test_two_callouts_that_grow_into_each_other_are_reported(doc, model):
    put(model, "%%c32 H7", 0, 0)
    put(model, "%%c20 g6", 0, 0).set_placement((34, 0), align=TextEntityAlignment.RIGHT)
    assert annotate(doc, **LONG).rules[:1] == ["crowded"]


@pytest.mark.parametrize("polyline", [True, False])
@pytest.mark.parametrize(("x", "crowded"), [(100, False), (281, True), (290, False), (320, False)])
def test_newly_leaving_the_frame_is_reported(doc, model, polyline, x, crowded):
    frame = model.add_lwpolyline([(0, 0), (297, 0), (297, 210), (0, 210)], close=True)
    polyline or frame.explode()
    put(model, "TITLE", 200, 10)
    put(model, "%%c32 H7", x, 100)
    assert ("leaves the frame" in crowding(annotate(doc, **LONG))) == crowded


@pytest.mark.parametrize("kind", ["line", "arc", "spline", "leader"])
@pytest.mark.parametrize(("x", "crowded"), [(15.5, True), (3, False), (60, False)])
def test_any_stroke_that_newly_runs_through_text_is_reported(doc, model, kind, x, crowded):
    put(model, "%%c32 H7", 0, 0)
    for at in (x, x + 1.5):
        points = [(at, -20), (at, 0), (at, 20)]
        {
            "line": partial(model.add_line, points[0], points[2]),
            "arc": partial(model.add_arc, (at - 100, 1), 100, -20, 20),
            "spline": partial(model.add_open_spline, points, 2),
            "leader": partial(model.add_leader, points),
        }[kind]()
    assert ("runs over lines" in crowding(annotate(doc, **LONG))) == crowded


@pytest.mark.parametrize("style", STYLES[:4])
def test_a_stacked_fit_stays_stacked_and_reads_back_as_one_fit(doc, model, style):
    fit = model.add_mtext(r"%%c43{\H0.7x;\SH7^ n6;}", {"char_height": 2.5})
    result = annotate(doc, style=style)
    (callout,) = listed(result.after)
    assert (callout.status, str(callout.hole), str(callout.shaft)) == ("valid", *map(str, FIT_43))
    assert "[H7|n6]" in shows(result[fit]) and "\n" not in result.callouts[0].new_text
    assert ink(result[fit]).size.y < 1.3 * ink(fit).size.y


def test_values_that_find_no_room_go_to_the_fit_table(doc, model):
    crowded, free = put(model, "%%c32 H7", 0, 0), put(model, "%%c20 g6", 0, 50)
    put(model, "NOTE", 15, 0, 4), put(model, "NOTE", -10, 0)
    assert "--when-crowded table" in crowding(annotate(doc))
    result = annotate(doc, when_crowded="table")
    assert [shows(result[crowded]), shows(result[free])] == ["Ø32 H7", "Ø20 -0.007/-0.020"]
    cells = " ".join(map(shows, result.doc.query("TEXT MTEXT").query('*[layer!="0"]')))
    assert "+0.025" in cells and "-0.007" not in cells
    assert not crowding(result) and not iso286cad.check("out.dxf").findings


def test_a_sheet_gets_one_decimal_separator(doc, model):
    texts = put(model, "%%c32,5 H7", 0, 0), put(model, "%%c20 g6", 0, 50)
    result = annotate(doc)
    assert [shows(result[text]) for text in texts] == ["Ø32,5 +0,025/0", "Ø20 -0,007/-0,020"]


def build(model, kind, **override):
    common = {"text": "<> H7", "dimstyle": "ISO", "override": {"dimgap": 0.6, "dimasz": 2.5, **override}}
    builder = {
        "linear": lambda: model.add_linear_dim((0, 20), (0, 0), (100, 0), **common),
        "vertical": lambda: model.add_linear_dim((20, 0), (0, 0), (0, 100), angle=90, **common),
        "aligned": lambda: model.add_aligned_dim((0, 0), (80, 60), 20, **common),
        "diameter": lambda: model.add_diameter_dim((0, 0), radius=50, angle=30, **common),
        "inside": lambda: model.add_diameter_dim((0, 0), radius=50, location=(8, 6), **common),
    }[kind]()
    return builder.render().dimension


@pytest.mark.parametrize("kind", ["linear", "vertical", "aligned", "diameter", "inside"])
@pytest.mark.parametrize("above", [0, 1])
@pytest.mark.parametrize("style", ["deviations", "class-deviations", "limits"])
def test_text_is_clear_of_its_own_line_or_reported(doc, model, kind, above, style):
    dimension = build(model, kind, dimtad=above)
    result = annotate(doc, style=style)
    old, new = block_text(dimension), block_text(result[dimension])
    turn = Vec2(old.get_text_direction()).angle

    def crossings(text, owner):
        box = ink(text, turn)
        lines = owner.get_geometry_block().query("LINE LWPOLYLINE ARC")
        corners = [list(path.make_path(line).flattening(0.1)) for line in lines]
        steps = (pair for points in corners for pair in pairwise(points))
        return sum(box.inside(Vec2(a.lerp(b, n / 200)).rotate(-turn)) for a, b in steps for n in range(201))

    if crowding(result):
        assert kind in ("diameter", "inside") and not above
    else:
        assert crossings(new, result[dimension]) <= crossings(old, dimension)
    assert new.text != old.text
    assert new.dxf.insert.distance(old.dxf.insert) <= 4 * old.dxf.char_height
    for point in ("defpoint", "defpoint2", "defpoint3", "defpoint4"):
        assert result[dimension].dxf.get(point, (0, 0, 0)) == dimension.dxf.get(point, (0, 0, 0))
    assert not result.doc.audit().has_errors


def test_a_gap_that_cannot_be_widened_is_not_left_in_silence(doc, model):
    dimension = linear(model, 24, "<> H7", dimtad=0, dimgap=0.6)
    result = annotate(doc, **LONG)
    line_y, box = 10, ink(block_text(result[dimension]))
    assert crowding(result) or not box.extmin.y < line_y < box.extmax.y


@pytest.mark.parametrize("attachment", [1, 2, 3])
def test_a_box_that_would_wrap_is_widened(doc, model, attachment):
    attributes = {"char_height": 2.5, "width": 30, "attachment_point": attachment}
    note = model.add_mtext("BORE %%c32 H7", attributes)
    new = annotate(doc, **LONG)[note]
    height = ink(new).size.y
    assert new.dxf.width > 30
    new.dxf.width = 500
    assert height == pytest.approx(ink(new).size.y)


@pytest.mark.parametrize("width", [0, 200])
def test_a_box_with_room_keeps_its_width(doc, model, width):
    note = model.add_mtext("BORE %%c32 H7", {"char_height": 2.5, "width": width})
    assert annotate(doc, **LONG)[note].dxf.width == width


@pytest.mark.parametrize("style", ["deviations", "class-deviations", "deviations-class", "limits"])
@pytest.mark.parametrize("angle", [0, 90, 200])
@pytest.mark.parametrize("words", [("%%c32", "H7"), ("%%c", "32", "H7", "/g6"), ("%%c32", "H7", "THRU")])
def test_exploded_pieces_do_not_print_over_each_other(doc, model, style, angle, words):
    x, turn = 0, Vec2.from_deg_angle(angle).angle
    for word in words:
        piece = put(model, word, x, 0)
        x += text_size(piece).width + 0.8
        piece.transform(Matrix44.z_rotate(turn))
    result = annotate(doc, style=style)
    assert result.statuses == ["valid"]
    pieces = [text.copy().transform(Matrix44.z_rotate(-turn)) for text in result.doc.modelspace()]
    boxes = [bbox.extents([piece]) for piece in pieces if piece.dxf.text.strip()]
    boxes = [BoundingBox2d([box.extmin, box.extmax]) for box in boxes]
    overlaps = any(one.has_intersection(other) for one, other in combinations(boxes, 2))
    assert overlaps == bool(crowding(result))
    assert "THRU" in words or not overlaps


def test_a_file_with_no_callout_does_not_import_ezdxf(doc, model, tmp_path):
    linear(model, 32)
    (tmp_path / "plain.dxf").write_bytes(to_bytes(doc))
    code = "import sys, iso286cad; iso286cad.annotate('plain.dxf', fit_table=True); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    assert "iso286cad.dxf.document" in modules.split()
    assert not {"ezdxf", "numpy"} & set(modules.split())


@pytest.mark.parametrize(("x", "crowded"), [(15.5, True), (60, False)])
def test_a_cell_of_a_table_is_measured_where_the_table_stands(doc, model, x, crowded):
    cells = doc.blocks.new_anonymous_block("T")
    add_callout(cells, "MTEXT")
    put(model, "NOTE", 100 + x, 50)
    head = [(0, "ACAD_TABLE"), (5, "FFF0"), (100, "AcDbEntity"), (8, "0"), (100, "AcDbBlockReference")]
    place = [(2, cells.name), (10, 100), (20, 50), (100, "AcDbTable"), (11, 1), (21, 0), (91, 1), (92, 1)]
    table = tags(*head, *place, (171, 1), (1, "%%c32 H7"))
    result = annotate(with_records(to_bytes(doc), table), **LONG)
    assert not result.is_untouched and bool(crowding(result)) == crowded


def test_pieces_on_a_line_rise_together(doc, model):
    size = put(model, "%%c32", 0, 0.1)
    tail = model.add_mtext("H7", {"insert": (7.5, 1.35), "char_height": 2.5, "attachment_point": 4})
    model.add_line((-5, 0), (60, 0))
    result = annotate(doc, **LONG)
    rises = [result[piece].dxf.insert.y - piece.dxf.insert.y for piece in (size, tail)]
    assert 0 < rises[0] == pytest.approx(rises[1])
