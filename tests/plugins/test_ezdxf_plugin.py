"""The plugin for documents in memory, held against the path through files."""

import ezdxf
import pytest
from dxf.bench import STYLES, inline, linear, new, put, shows
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide
from ezdxf_iso286 import annotate, tolerance

import iso286cad
from iso286cad.dxf.storage.index import FIT_TABLE_LAYER


def every_kind(version="R2018"):
    doc = new(version)
    model = doc.modelspace()
    put(model, "%%c32 H7", 0, 100)
    put(doc.layouts.get("Layout1"), "%%c20 g6", 0, 0)
    linear(model, 100, "<> js6", dimtad=0)
    linear(model, 40, "<> H7", y=300, dimtol=1, dimtp=0.025, dimtm=0, dimtdec=3)
    block = doc.blocks.new("PART")
    put(block, "%%c8 H7/g6", 0, 0)
    block.add_attdef("FIT", (0, 20), "%%c10 h6")
    model.add_blockref("PART", (0, 150)).add_attrib("FIT", "%%c12 h6", (0, 170))
    if version != "R12":
        linear(model, 50, "<> f7", y=400, dimpost="Ø<>")
        model.add_mtext("Größe " * 50 + r"\PØ50 H8", {"insert": (200, 0), "width": 20})
        leader = model.add_multileader_mtext("Standard")
        leader.set_content("Ø16 k6")
        leader.add_leader_line(ConnectionSide.left, [Vec2(-20, 230)])
        leader.build(Vec2(0, 250))
    return doc


def contents(doc):
    doc.saveas("contents.dxf")
    found = {}
    for handle, entity in ezdxf.readfile("contents.dxf").entitydb.items():
        kind = entity.dxftype()
        if kind in ("TEXT", "ATTRIB", "ATTDEF", "MTEXT", "DIMENSION", "LINE"):
            overrides = entity.override().dimstyle_attribs if kind == "DIMENSION" else None
            found[handle] = (entity.dxfattribs(drop={"owner"}), getattr(entity, "text", None), overrides)
        elif kind == "MULTILEADER":
            text = entity.context.mtext
            found[handle] = (text.default_content, text.insert, text.width)
    return found


def assert_sound(doc):
    doc.saveas("sound.dxf")
    for auditor in (doc.audit(), ezdxf.readfile("sound.dxf").audit()):
        assert not auditor.errors and not auditor.fixes


@pytest.mark.parametrize(
    ("version", "style"), [*(("R2018", s) for s in STYLES), ("R12", "deviations"), ("R2000", "deviations")]
)
def test_memory_and_file_give_the_same_drawing(version, style):
    doc = every_kind(version)
    doc.saveas("a.dxf")
    objects = dict(doc.entitydb.items())
    by_file = iso286cad.annotate("a.dxf", "b.dxf", style=style, envelope=True).files[0]
    in_memory = annotate(doc, style=style, envelope=True).files[0]
    assert in_memory.callouts == by_file.callouts and len(by_file.callouts) >= 6
    assert contents(doc) == contents(ezdxf.readfile("b.dxf")) != contents(ezdxf.readfile("a.dxf"))
    assert all(doc.entitydb[handle] is entity for handle, entity in objects.items())
    assert_sound(doc)


@pytest.mark.parametrize("when_crowded", ["warn", "table"])
def test_memory_and_file_place_crowded_text_alike(when_crowded):
    doc = new()
    model = doc.modelspace()
    short = linear(model, 60, "<> H7/g6")
    put(model, "WWW", 38, 11)
    note = put(model, "%%c32 H7", 0, 100)
    for x, y in ((14, 100), (-8, 100), (0, 103), (0, 97), (14, 103), (14, 97)):
        put(model, "WWW", x, y)
    was = short.dxf.text_midpoint
    doc.saveas("a.dxf")
    by_file = iso286cad.annotate("a.dxf", "b.dxf", when_crowded=when_crowded).files[0]
    assert annotate(doc, when_crowded=when_crowded).files[0].callouts == by_file.callouts
    assert short.dxf.text_midpoint != was and short.dxf.dimtype & 128
    assert (note.dxf.text == "%%c32 H7") == (when_crowded == "table")
    ours, theirs = (
        {handle: own for handle, own in contents(one).items() if own[0].get("layer") != FIT_TABLE_LAYER}
        for one in (doc, ezdxf.readfile("b.dxf"))
    )
    assert ours == theirs
    assert bool(model.query(f"*[layer=='{FIT_TABLE_LAYER}']")) == (when_crowded == "table")
    assert_sound(doc)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_text_outside_the_code_page_stays_as_it_was_typed(version):
    doc = new(version)
    note = put(doc.modelspace(), "孔 ⌀32 H7", 0, 0)
    annotate(doc)
    assert note.dxf.text == "孔 ⌀32 +0.025/0"


def test_an_r12_document_without_handles_is_annotated():
    doc = new("R12")
    doc.header["$HANDLING"] = 0
    note = put(doc.modelspace(), "%%c32 H7", 0, 0)
    annotate(doc)
    assert note.dxf.text == "%%c32 +0.025/0" and doc.header["$HANDLING"] == 0


@pytest.mark.parametrize(
    ("version", "space"), [("R12", "Model"), ("R12", "Layout1"), ("R2018", "Model"), ("R2018", "Layout1")]
)
def test_a_fit_table_is_added_kept_updated_and_removed(version, space):
    doc = new(version)
    layout = doc.layouts.get(space)
    note = put(layout, "%%c32 H7", 0, 0)

    def cells():
        annotate(doc, fit_table=True)
        assert_sound(doc)
        return list(layout.query(f"TEXT[layer=='{FIT_TABLE_LAYER}']"))[6:]

    first = cells()
    assert [cell.dxf.text for cell in first] == ["32", "H7", "+0.025", "0", "32.025", "32.000"]
    assert cells() == first
    note.dxf.text = "%%c32 g6"
    assert [cell.dxf.text for cell in cells()] == ["32", "g6", "-0.009", "-0.025", "31.991", "31.975"]
    note.dxf.text = "%%c32"
    assert not cells() and list(layout) == [note]


def test_a_dimension_has_to_be_rendered_since_its_builder_holds_its_scale():
    builder = build("linear", 16, "<> H7", dimlfac=2)
    note = put(builder.doc.modelspace(), "%%c8 H7", 0, 90)
    with pytest.raises(iso286cad.UsageError, match=r"call render\(\) first"):
        annotate(builder.doc)
    assert (builder.dimension.dxf.text, note.dxf.text) == ("<> H7", "%%c8 H7")
    builder.render()
    annotate(builder.doc)
    assert inline(shows(builder.dimension)).replace(" ", "") == "32+0.025/0"


def test_a_committed_dimension_needs_no_block():
    builder = build("linear", 16, "<> H7", dimlfac=2)
    builder.commit()
    annotate(builder.doc)
    builder.render()
    assert inline(shows(builder.dimension)) == "32 +0.025/0"


@pytest.mark.parametrize("given", [{"text": '<>"'}, {"dimpost": '<>"'}])
def test_a_unit_stays_with_its_size(given):
    builder = tolerance(build("linear", 1.25, **given), "H7")
    builder.render()
    assert inline(shows(builder.dimension)).startswith('1.25" H7 (+0.001')


def build(kind, length=32, text="<>", version="R2018", **override):
    model = new(version).modelspace()
    common = {"text": text, "dimstyle": "ISO", "override": override}
    if kind == "linear":
        return model.add_linear_dim((0, 9), (0, 0), (length, 5), **common)
    if kind == "aligned":
        return model.add_aligned_dim((0, 0), (0.6 * length, 0.8 * length), 9, **common)
    if kind == "radius":
        return model.add_radius_dim((0, 0), radius=length, angle=30, **common)
    if kind == "angle":
        return model.add_angular_dim_cra((0, 0), 20, 0, length, 5, **common)
    return model.add_diameter_dim((0, 0), radius=length / 2, angle=30, **common)


@pytest.mark.parametrize("kind", ["linear", "aligned", "diameter"])
@pytest.mark.parametrize(
    ("length", "override", "shown"),
    [
        (32, {}, "32 H7 (+0.025/0)"),
        (16, {"dimlfac": 2}, "32 H7 (+0.025/0)"),
        (30.004, {}, "30 H7 (+0.021/0)"),
        (32, {"dimpost": "<> THRU"}, "32 H7 (+0.025/0) THRU"),
        (32, {"dimtol": 1, "dimtp": 0.025, "dimtm": 0, "dimtdec": 3}, "32 H7 (+0.025/0)"),
    ],
)
def test_a_class_is_put_on_the_size_that_is_displayed(kind, length, override, shown):
    builder = build(kind, length, **override)
    assert tolerance(builder, "H7") is builder
    builder.render()
    assert inline(shows(builder.dimension)) == "Ø" * (kind == "diameter") + shown
    assert_sound(builder.doc)
    assert [callout.status for callout in annotate(builder.doc).files[0].callouts] == ["valid"]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("version", ["R12", "R2018"])
def test_one_call_gives_the_text_of_a_whole_run(style, version):
    whole = build("linear", text="%%c<> H7/g6", version=version)
    whole.render()
    annotate(whole.doc, style=style)
    one = tolerance(build("linear", text="%%c<>", version=version), "H7/g6", style=style)
    assert one.dimension.dxf.text == whole.dimension.dxf.text


@pytest.mark.parametrize(
    ("classes", "given"),
    [
        *(
            (classes, {"kind": "linear", "length": 20})
            for classes in ("t6", "", "Q7", "H77", "H7 20 g6", "5 H7")
        ),
        ("H7", {"kind": "linear", "length": 4000}),
        ("H7", {"kind": "linear", "text": "<> g6"}),
        ("H7", {"kind": "linear", "text": " "}),
        ("H7", {"kind": "linear", "dimalt": 1}),
        ("H7", {"kind": "linear", "dimtol": 1, "dimtp": 0.1, "dimtm": 0.1}),
        ("H7", {"kind": "angle"}),
        ("H7", {"kind": "radius"}),
    ],
)
def test_what_cannot_be_toleranced_raises_and_changes_nothing(classes, given):
    builder = build(**given)
    before = builder.dimension.dxf.text, dict(builder.dimstyle_attribs)
    with pytest.raises(iso286cad.DesignationError) as error:
        tolerance(builder, classes)
    assert "toml" not in str(error.value)
    assert (builder.dimension.dxf.text, builder.dimstyle_attribs) == before


def test_misuse_is_refused():
    rendered = build("linear")
    rendered.render()
    for wrong in (rendered, build("linear").dimension):
        with pytest.raises(iso286cad.UsageError, match="before render"):
            tolerance(wrong, "H7")
    for options in ({"style": "nice"}, {"style": "limits", "fit_table": True}):
        with pytest.raises(iso286cad.UsageError):
            annotate(new(), **options)


def test_what_is_no_document_is_answered_with_what_to_give():
    for given, advice in (("a.dxf", "iso286cad.annotate"), (ezdxf.new().modelspace(), r"its \.doc")):
        with pytest.raises(iso286cad.UsageError, match=advice):
            annotate(given)


@pytest.mark.parametrize("classes", ["32 H7", "Ø32 H7", "%%c<> H7", 32])
def test_a_tolerance_takes_the_class_alone(classes):
    bore = ezdxf.new().modelspace().add_linear_dim((0, 9), (0, 0), (32, 0))
    with pytest.raises(iso286cad.DesignationError, match="the class alone"):
        tolerance(bore, classes)
