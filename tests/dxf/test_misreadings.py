"""Drawings that invite a wrong tolerance."""

import pytest
from dxf.bench import STYLES, annotate, block_text, linear, listed, new, put, shows


def outcome(doc, **options):
    return [callout.new_text or callout.status for callout in annotate(doc, **options).callouts]


@pytest.mark.parametrize(
    ("notes", "header", "expected"),
    [
        (["UNLESS OTHERWISE SPECIFIED DIMENSIONS ARE IN INCHES"], 0, "in"),
        (["Размеры в дюймах"], 0, "in"),
        (["单位：英寸"], 0, "in"),
        (["DIMS IN INS"], 0, "in"),
        (["ALL DIMENSIONS IN MM (THOSE IN BRACKETS ARE FOR REFERENCE)"], 1, "mm"),
        (["DIMENSIONS IN MM", "PIPE THREAD SIZES IN INCHES"], 1, "mm"),
        (["INCH", "MM"], 4, "mm"),
        (["PIPE THREAD SIZES IN INCHES"], 4, None),
        (["DIMENSIONS IN MM ARE FOR REFERENCE"], 1, None),
        (["DIMENSIONS ARE IN", "INCHES"], 0, None),
        (["Maße in cm"], 4, None),
    ],
)
def test_only_a_note_on_all_sizes_settles_the_unit(doc, model, notes, header, expected):
    doc.units = header
    for row, text in enumerate(["%%c2 H7", *notes]):
        put(model, text, 0, 50 * row)
    (callout,) = listed(doc)
    assert (callout.unit, callout.status) == (expected, "valid" if expected else "doubtful")


def test_a_fraction_is_no_size_in_millimetres(doc, model):
    put(model, "%%c1 3/8 H7", 0, 0), put(model, "Dimensions in mm", 0, 50)
    assert outcome(doc) == ["doubtful"]


@pytest.mark.parametrize(
    ("header", "length", "scale", "note", "expected"),
    [
        (4, 19.05, 1 / 25.4, "", "0.750 +0.0008/0"),
        (1, 12.5 / 25.4, 25.4, "", "12.500 +0.018/0"),
        (1, 12.5 / 25.4, 25.4, "DIMENSIONS IN INCHES", "doubtful"),
    ],
)
def test_a_scale_of_25_4_converts_the_unit(doc, model, header, length, scale, note, expected):
    doc.units = header
    linear(model, length, "<> H7", dimlfac=scale, dimdec=3, dimzin=0)
    put(model, note, 0, 50)
    assert outcome(doc) == [expected]


def test_half_of_an_exploded_fraction_is_no_size(doc, model):
    (
        put(model, "%%c1", 0, 0),
        put(model, "3", 4.6, 1.6, 1.5),
        put(model, "8", 4.6, -0.6, 1.5),
        put(model, "H7", 6.5, 0),
    )
    assert outcome(doc, unit="in") == ["doubtful"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"{\K%%c30 H7\k} %%c32 H7", r"{\K%%c30 H7\k} %%c32 {\H0.7x;\S+0.025^  0;}"),
        (r"%%c{\K30}32 H7", r"%%c{\K30}32 H7"),
        (r"{\fSymbol;f}30H7", r"{\fSymbol;f}30 {\H0.7x;\S+0.021^  0;}"),
    ],
)
def test_text_counts_as_it_is_seen(doc, model, text, expected):
    note = model.add_mtext(text)
    assert annotate(doc)[note].text == expected


def test_a_hidden_text_lends_no_size_to_a_visible_class(doc, model):
    doc.layers.add("OLD").freeze()
    put(model, "%%c40", 0, 0)
    put(model, "%%c30", 0.2, 0).dxf.layer = "OLD"
    tolerance = put(model, "H7", 7.5, 0)
    assert shows(annotate(doc)[tolerance]) == "+0.025/0"


@pytest.mark.parametrize(("tag", "expected"), [("DWG_NO", "doubtful"), ("BORE", "120 +0.035/0")])
def test_an_attributes_tag_is_evidence(doc, model, tag, expected):
    doc.blocks.new("TITLE")
    model.add_blockref("TITLE", (0, 0)).add_attrib(tag, "120 H7")
    assert outcome(doc) == [expected]


def test_a_block_with_the_class_in_another_place_is_doubtful(doc, model):
    block_text(linear(model, 3, "<> H7")).text = "3 cm H7"
    assert outcome(doc) == ["doubtful"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"%%c30 h6\P+0.3 grinding allowance", "doubtful"),
        ("%%c30 h6 +0,3 Aufmaß", "doubtful"),
        ("%%c30 H7 +0.033 THRU", "Ø30 +0.021/0 THRU"),
    ],
)
def test_refresh_leaves_a_value_that_belongs_to_a_note(doc, model, text, expected):
    model.add_mtext(text)
    assert outcome(doc, refresh=True) == [expected]


@pytest.mark.parametrize("style", STYLES[:4])
@pytest.mark.parametrize("version", ["R12", "R2018"])
@pytest.mark.parametrize("text", ["4-8H7", "2-10 js6", "30 DIA H7", "4x 8 h6"])
def test_a_size_beside_a_count_or_before_its_sign_reads_back(text, version, style):
    doc = new(version)
    put(doc.modelspace(), text, 0, 0) if version == "R12" else doc.modelspace().add_mtext(text)
    (callout,) = annotate(doc, style=style).callouts
    assert callout.new_text
