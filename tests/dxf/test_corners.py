"""Forms that few programs write, and callouts that have company."""

import pytest
from dxf.bench import (
    STYLES,
    annotate,
    block_text,
    inline,
    linear,
    listed,
    new,
    put,
    redrawn,
    shows,
    tags,
    to_bytes,
    with_records,
)
from support import raw_texts


@pytest.mark.parametrize("style", STYLES[1:])
@pytest.mark.parametrize("text", ["%%c<> H7", "%%c<> H7/g6"])
def test_r12_is_written_inline_in_every_style(doc, style, text):
    doc = new("R12")
    bore = linear(doc.modelspace(), 52, text)
    result = annotate(doc, style=style, envelope=True)
    assert b"\\S" not in result.after
    assert shows(result[bore]).endswith(" (E)")
    assert shows(result[bore]) == redrawn(result[bore])


@pytest.mark.parametrize("style", STYLES[:4])
@pytest.mark.parametrize("text", ["(<> H7)", "2x <> H7 (E)", r"<> H7\Xreamed", "<> H7 (GG)", "<>H7 DEEP 10"])
def test_the_block_and_the_override_stay_in_step(doc, model, style, text):
    bore = linear(model, 32, "%%c" + text if text[0] == "<" else text)
    result = annotate(doc, style=style)
    assert result.statuses == ["valid"] and not result.is_untouched
    assert shows(result[bore]) == redrawn(result[bore])


def test_a_measurement_may_be_used_twice(doc, model):
    seat = linear(model, 52, r"%%c<> H7\P%%c<> g6")
    block_text(seat).text = r"%%c52 H7\P%%c52 g6"
    now = annotate(doc)[seat]
    assert inline(shows(now)) == "Ø52 +0.03/0\nØ52 -0.010/-0.029"
    assert now.dxf.text.count("<>") == 2


def test_a_stack_in_the_block_alone_is_replaced(doc, model):
    seat = linear(model, 52, "%%c<> H7/g6")
    block_text(seat).text = r"\A1;%%c52{\H0.7x;\SH7/g6;}"
    assert shows(annotate(doc)[seat]) == "Ø52[H7|g6][(+0.03  0)|(-0.010 -0.029)]"


def test_a_negative_scale_counts_in_paper_space_only(doc, model):
    for layout in (model, doc.paperspace()):
        linear(layout, 16, "<> H7", dimlfac=-2).dxf.discard("geometry")
    assert {callout.layout: callout.size for callout in listed(doc)} == {"Model": 16, "Layout1": 32}


def test_a_class_on_an_angle_is_never_rewritten(doc, model):
    model.add_angular_dim_cra((0, 0), 20, 0, 32, 5, text="<> H7", dimstyle="ISO").render()
    assert annotate(doc).is_untouched


def test_a_dimension_with_its_text_suppressed_shows_no_callout(doc, model):
    linear(model, 32, " ", dimpost="<> H7")
    assert not listed(doc)


def test_a_tolerance_frame_is_reported_and_left(doc, model):
    model.new_entity("TOLERANCE", {"content": "%%c32 H7"})
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and result.is_untouched


def test_mtext_stored_out_of_order_is_reported_and_left(doc):
    text = tags((0, "MTEXT"), (5, "F00"), (40, 2.5), (1, " H7"), (3, "%%c32"))
    result = annotate(with_records(to_bytes(doc), text))
    assert result.statuses == ["doubtful"] and result.is_untouched


def test_an_invalid_callout_does_not_hold_up_its_neighbour(doc, model):
    text = model.add_mtext(r"%%c52 g6/H7\P%%c32 H7")
    result = annotate(doc)
    assert result.statuses == ["invalid", "valid"]
    assert shows(result[text]) == "Ø52 g6/H7\nØ32 [+0.025|0]"


def test_rows_of_callouts_close_together_stay_apart(doc, model):
    texts = [
        put(model, text, 0, -3.5 * row) for row, text in enumerate(["%%c32 H7", "%%c100 g6", "%%c20 H7"])
    ]
    result = annotate(doc)
    assert [shows(result[text]) for text in texts] == ["Ø32 +0.025/0", "Ø100 -0.012/-0.034", "Ø20 +0.021/0"]


@pytest.mark.parametrize(
    ("left", "right", "x", "status"),
    [
        ("%%c1", "30 H7", 4.2, "doubtful"),
        ("%%c12", ".5 H7", 6.3, "doubtful"),
        ("%%c12,", "5 H7", 7.5, "doubtful"),
        ("%%c32 H1", "1", 12.5, "doubtful"),
        ("1", "30 H7", 8, "valid"),
    ],
)
def test_a_number_cut_in_two_is_never_taken_by_its_half(doc, model, left, right, x, status):
    put(model, left, 0, 0)
    put(model, right, x, 0)
    assert [callout.status for callout in listed(doc)] == [status]


def test_a_size_without_its_leading_zero_is_read(doc, model):
    shaft = linear(model, 0.5, "<> h6", dimzin=12)
    assert inline(shows(annotate(doc)[shaft])) == ".5 0/-0.006"


def test_a_dimension_whose_block_shows_no_text_is_rewritten_and_pictured(doc, model, run):
    bore = linear(model, 32, "%%c<> H7")
    block = doc.blocks[bore.dxf.geometry]
    for text in block.query("MTEXT"):
        block.delete_entity(text)
    doc.saveas("bore.dxf")
    assert run("annotate", "bore.dxf", "--html", "review.html").code == 0
    assert "+0.025" in raw_texts("annotated/bore.dxf")[0]
