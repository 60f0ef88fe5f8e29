"""Free text: alone, in pieces, in blocks and in paper space."""

import pytest
from dxf.bench import STYLES, annotate, linear, listed, put, records, shows
from ezdxf.math import Vec2

INLINE = {
    "deviations": "Ø32 +0.025/0",
    "class-deviations": "Ø32 H7 (+0.025/0)",
    "deviations-class": "Ø32 +0.025/0 (H7)",
    "limits": "Ø32.025/32.000",
    "class": "Ø32 H7",
}
SEAT = "Ø52 H7 ([+0.03|0]) / g6 ([-0.010|-0.029])"
STACKED_SEAT = "Ø52[H7|g6][(+0.03  0)|(-0.010 -0.029)]"


@pytest.mark.parametrize("style", STYLES)
def test_text_cannot_stack_so_it_is_written_inline(doc, model, style):
    text = put(model, "2x %%c32 H7 THRU", 0, 0)
    assert shows(annotate(doc, style=style)[text]) == f"2x {INLINE[style]} THRU"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (r"ø35\~H6", "ø35 [+0.016|0]"),
        (r"\U+00f835\~H6", "ø35 [+0.016|0]"),
        ("{%%C}110H7", "Ø110 [+0.035|0]"),
        (r"\fFangSong_GB2312;φ50r6", "φ50 [+0.050|+0.034]"),
        ("⌀80 js15", "⌀80 ±0.6"),
        ("%%c80 Js7", "Ø80 ±0.015"),
        (r"%%c52\SH7/g6;", STACKED_SEAT),
        (r"%%c52{\H0.7x;\SH7#g6;}", STACKED_SEAT),
        (r"%%c52 \SH7^ g6;", STACKED_SEAT),
        ("%%c52 H7–g6", SEAT),
        ("%%c52%&H7%/g6", STACKED_SEAT),
        (r"{\fAIGDT;n}32 H7", "n32 [+0.025|0]"),
        (r"%%c32 H7{\Fgdt;x}10", "Ø32 [+0.025|0]x10"),
        (r"{\C1;%%c3}2 {\LH}7", "Ø32 [+0.025|0]"),
        (r"\A1;%%c32 H7 (E)\PM8\P%%c100 g6", "Ø32 [+0.025|0] (E)\nM8\nØ100 [-0.012|-0.034]"),
        (r"%%c32 H7{\H0.5x;\S+0.025^ 0;}", "Ø32 [+0.025|0]"),
        (r"\{a\} %%c32 H7 c:\\d", r"{a} Ø32 [+0.025|0] c:\d"),
    ],
)
def test_mtext_is_stacked_whatever_its_markup(doc, model, before, after):
    text = model.add_mtext(before)
    assert shows(annotate(doc)[text]) == after


def test_circularity_in_a_symbol_font_is_not_the_envelope(doc, model):
    model.add_mtext(r"%%c32 H7 {\fAIGDT;e}")
    assert [callout.envelope for callout in listed(doc)] == [False]


def test_an_envelope_mark_is_not_written_in_a_symbol_font(doc, model):
    text = model.add_mtext(r"{\fAIGDT;n}32 H7{\fAIGDT;x}10")
    assert annotate(doc, style="class", envelope=True)[text].text == r"{\fAIGDT;n}32 H7 (E){\fAIGDT;x}10"


@pytest.mark.parametrize("letter", ["a", "ü"])
@pytest.mark.parametrize("length", [*range(216, 252, 3), 700])
def test_long_mtext_is_split_into_parts_that_fit(doc, model, letter, length):
    words = letter * length
    text = model.add_mtext(rf"{words}\P%%c32 H7\Pend")
    result = annotate(doc)
    assert shows(result[text]) == f"{words}\nØ32 [+0.025|0]\nend"
    (record,) = (record for record in records(result.after) if record[0][1] == b"MTEXT\n")
    parts = [(int(code), value.decode()[:-1]) for code, value in record if int(code) in (1, 3)]
    assert [code for code, _ in parts] == [3] * (len(parts) - 1) + [1]
    assert max(len(part) for _, part in parts) <= 250


def test_what_is_no_callout_is_left_alone(doc, model):
    lines = ["M8", "4x M6", "M4x0.7 - 6H", "M10-5g6g", "2x6", "N6", "R5", "6204 C3", "H14, h14, ±IT14/2"]
    for row, line in enumerate(lines):
        put(model, line, 0, 10 * row)
    result = annotate(doc)
    assert not result.callouts and result.is_untouched


def test_each_layout_is_read_and_named(doc, model):
    texts = [put(layout, "%%c32 H7", 5, 7) for layout in (model, doc.paperspace(), doc.layouts.new("Detail"))]
    result = annotate(doc)
    places = {callout.id: (callout.layout, callout.position) for callout in result.callouts}
    assert [places[text.dxf.handle] for text in texts] == [
        (name, (5, 7)) for name in ("Model", "Layout1", "Detail")
    ]
    assert {shows(result[text]) for text in texts} == {INLINE["deviations"]}


def test_pieces_in_different_layouts_are_not_joined(doc, model):
    put(model, "%%c32", 0, 0)
    put(doc.paperspace(), "H7", 8, 0)
    assert annotate(doc).is_untouched


def test_nested_blocks_are_read_once_and_unused_blocks_not_at_all(doc, model):
    inner, outer, unused, orphan = (doc.blocks.new(name) for name in ("Inner", "Outer", "Unused", "Orphan"))
    text, bore = put(inner, "%%c32 H7", 1, 0), linear(inner, 32, "<> H7", y=40)
    stale = [put(unused, "%%c32 H7", 0, 0), put(orphan, "%%c32 H7", 0, 0), linear(unused, 32, "%%c<> H7")]
    unused.add_blockref("Orphan", (0, 0))
    outer.add_blockref("INNER", (10, 0))
    inner.add_blockref("Outer", (0, 0))  # a cycle
    model.add_blockref("Outer", (100, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    model.add_blockref("Outer", (300, 0))
    result = annotate(doc)
    assert [callout.id for callout in result.callouts] == [text.dxf.handle, bore.dxf.handle]
    assert result.callouts[0].position == (100, 22)
    assert shows(result[text]) == INLINE["deviations"]
    assert {shows(result[entity]) for entity in stale} == {"Ø32 H7"}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("angle", [0, 90, 37])
def test_exploded_pieces_are_one_callout(doc, model, angle, style):
    pieces = [put(model, text, *Vec2(x, 0).rotate_deg(angle)) for text, x in (("H7", 8), ("%%c32", 0))]
    for piece in pieces:
        piece.dxf.rotation = angle
    result = annotate(doc, style=style)
    assert result.statuses == ["valid"]
    assert " ".join(shows(result[piece]) for piece in reversed(pieces)).strip() == INLINE[style]


@pytest.mark.parametrize("style", ["deviations", "limits"])
def test_stacked_classes_each_get_their_own_brackets(doc, model, style):
    pieces = [
        model.add_mtext(text, {"insert": at, "char_height": 2.5, "attachment_point": 4})
        for text, at in (("{%%C}130", (0, 0)), ("H7", (9, 1.7)), ("h6", (9, -1.7)))
    ]
    result = annotate(doc, style=style)
    assert result.callouts[0].fit.kind == "clearance"
    assert [shows(result[piece]) for piece in pieces] == {
        "deviations": ["Ø130", "H7 (+0.04/0)", "h6 (0/-0.025)"],
        "limits": ["Ø130", "H7 (130.04/130.00)", "h6 (130.000/129.975)"],
    }[style]


@pytest.mark.parametrize("at", [(60, 0), (8, 6), (-12, 0)])
def test_a_class_that_does_not_read_on_from_the_size_is_not_joined(doc, model, at):
    put(model, "%%c32", 0, 0)
    put(model, "H7", *at)
    assert annotate(doc).is_untouched


@pytest.mark.parametrize("options", [{}, {"refresh": True}, {"style": "class", "envelope": True}])
@pytest.mark.parametrize("columns", [(0, 12, 30, 50), (0, 20, 40, 60)])
def test_an_offices_fit_table_is_checked_and_never_rewritten(doc, model, options, columns):
    rows = [("%%c32", "H7", "+0.025", "0"), ("100", "g6", "-0.012", "-0.034"), ("%%c20", "H7", "+0.025", "0")]
    for row, cells in enumerate(rows):
        for x, cell in zip(columns, cells, strict=True):
            put(model, cell, x, -6 * row)
    result = annotate(doc, **options)
    assert result.statuses == ["valid", "valid", "invalid"]
    assert result.is_untouched


@pytest.mark.parametrize(("upper", "status"), [("+0.025", "valid"), ("+0.021", "invalid")])
def test_deviations_stacked_beside_a_callout_are_its_own(doc, model, upper, status):
    put(model, "%%c32 H7", 0, 0)
    put(model, upper, 14, 1.6, 1.75)
    put(model, "0", 15, -0.8, 1.75)
    result = annotate(doc)
    assert result.statuses == [status] and result.is_untouched
