"""Tables, and texts side by side: a neighbour is a size or a value only if nothing else could be."""

from itertools import permutations

import pytest
from dxf.bench import STYLES, annotate, linear, listed, new, put, table, to_bytes
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec2

from iso286cad.dxf.document import DxfDrawing


def loose(rows, spare=2, angle=0, align="LEFT", is_mtext=False):
    """Each column is as wide as its longest text, and `spare` more."""
    doc, x = new(), 0
    for column in zip(*rows, strict=True):
        width = 2.2 * max(map(len, column)) + spare
        for row, text in enumerate(column):
            at = Vec2(x + (width / 2 if align == "CENTER" else 0), -7 * row).rotate_deg(angle)
            if is_mtext:
                doc.modelspace().add_mtext(text, {"insert": at, "char_height": 2.5, "attachment_point": 4})
            elif text:
                cell = doc.modelspace().add_text(text, height=2.5, rotation=angle)
                cell.set_placement(at, align=TextEntityAlignment[align])
        x += width
    return doc


FORMS = {
    "tight": loose,
    "wide": lambda rows: loose(rows, spare=18),
    "turned": lambda rows: loose(rows, angle=90),
    "centred": lambda rows: loose(rows, spare=5, align="CENTER"),
    "mtext": lambda rows: loose(rows, is_mtext=True),
    "entity": lambda rows: table(new(), rows),
}


@pytest.fixture(params=FORMS)
def draw(request):
    return lambda *lines: FORMS[request.param]([line.split("|") for line in lines])


def side_by_side(*texts):
    return loose([texts], spare=1)


@pytest.mark.parametrize(
    "lines",
    [
        ("HOLE|X|Y|DIA|DEPTH|FIT", "A1|20|15|Ø8|20|H7", "A2|60|15|Ø10|35|K7"),
        ("DIA|DEPTH|FIT|UPPER|LOWER", "8|20|H7|+0.015|0", "10|35|H7|+0.015|0"),
        ("Ø8|20|H7", "Ø10|35|F8", "DIA|DEPTH|FIT"),
        ("KOKO|SYVYYS|SOVITE", "8|20|H7", "10|35|H7"),
        ("8|20|H7", "10|35|H7"),
        ("Ø8|Ø14|H7", "Ø10|Ø18|H7"),
        ("QTY|FIT|DIA", "4|H7|8", "12|H7|10"),
        ("ITEM|FIT", "11|H7/g6", "12|H7/g6"),
        ("LENGTH|FIT", "40|h6", "50|h6"),
        ("DIA|X|FIT", "Ø60|20|M6", "Ø70|30|N7"),
    ],
)
def test_a_number_that_may_be_something_else_is_not_the_size(draw, lines):
    result = annotate(draw(*lines))
    assert result.statuses == ["doubtful"] * 2 and result.is_untouched


@pytest.mark.parametrize("order", list(permutations(range(4))))
def test_no_order_of_columns_gives_a_wrong_value(order):
    rows = [("QTY", "DIA", "DEPTH", "FIT"), ("4", "8", "20", "H7"), ("2", "12", "35", "H7")]
    found = listed(loose([[row[at] for at in order] for row in rows]))
    follows_size = order.index(3) == order.index(1) + 1
    sizes = [callout.size if callout.status == "valid" else callout.status for callout in found]
    assert sizes == ([8, 12] if follows_size else ["doubtful"] * 2)


@pytest.mark.parametrize(
    "lines",
    [
        ("DEVIATIONS|FIT SIZE", "+0.021/0|Ø30 H7", "+0.039/0|Ø40 H7"),
        ("UPPER|LOWER|FIT SIZE", "+0.021|0|Ø30 H7", "+0.039|0|Ø40 H7"),
        ("LOWER|UPPER|DIA|FIT", "0|+0.021|Ø30 H7|", "0|+0.039|Ø40 H7|"),
        ("UPPER|LOWER|SIZE", "+21|0|Ø30 H7", "+39|0|Ø40 H7"),
        ("MAX|MIN|SIZE", "30.021|30.000|Ø30 H7", "40.039|40.000|Ø40 H7"),
        ("+0.021|0|Ø30 H7", "+0.039|0|Ø40 H7"),
        ("+21/0|Ø30 H7", "+39/0|Ø40 H7", "µm|SIZE"),
        ("UPPER|SIZE|LOWER", "+0.021|Ø30 H7|0", "+0.039|Ø40 H7|0"),
        ("SIZE|QTY|UPPER|LOWER", "Ø30 H7|4|+0.021|0", "Ø40 H7|2|+0.039|0"),
        ("ITEM|DIA|FIT|UPPER|LOWER", "1|30|H7|+0.021|0", "2|40|H7|+0.039|0"),
        ("DEVIATIONS|SIZE|DEVIATIONS|SIZE", "+0.021/0|Ø30 H7|+0.039/0|Ø40 H7"),
    ],
)
def test_values_anywhere_in_the_row_are_checked_and_the_class_stays(draw, lines):
    result = annotate(draw(*lines), refresh=True)
    assert result.statuses == ["valid", "invalid"] and result.is_untouched


@pytest.mark.parametrize("style", STYLES[:4])
def test_a_class_takes_the_size_that_is_headed_as_one(draw, style):
    result = annotate(draw("ITEM|DEPTH|DIA|FIT", "1|20|Ø8|H7", "2|35|12|g6"), style=style)
    assert [callout.size for callout in result.callouts] == [8, 12]
    assert all(callout.new_text for callout in result.callouts)


@pytest.mark.parametrize(("values", "status"), [(("", ""), "doubtful"), (("+0.015", "0"), "valid")])
def test_columns_very_far_apart_are_checked_but_not_rewritten(values, status):
    result = annotate(loose([("DIA", "FIT", "UPPER", "LOWER"), ("Ø8", "H7", *values)], spare=50))
    assert result.statuses == [status] and result.is_untouched


def test_an_unreadable_value_beside_a_dimension_is_not_left_beside_new_ones(doc, model):
    x, y, _ = linear(model, 30, "Ø<> H7").dxf.text_midpoint
    put(model, "(+0.021", x + 8, y - 1)
    result = annotate(doc)
    assert result.statuses == ["doubtful"] and result.is_untouched


def test_values_stacked_to_the_left_are_checked(doc, model):
    put(model, "DEVIATIONS", 0, 9), put(model, "SIZE", 30, 9)
    put(model, "+0.021", 0, 1.6, 1.75), put(model, "0", 1, -0.8, 1.75), put(model, "Ø30 H7", 30, 0)
    model.add_mtext(r"+0.039\P0", {"insert": (0, -8), "char_height": 2, "attachment_point": 4})
    put(model, "Ø40 H7", 30, -9)
    result = annotate(doc)
    assert result.statuses == ["valid", "invalid"] and result.is_untouched


@pytest.mark.parametrize(
    "lines",
    [
        ("X|Y|SIZE", "-20|0|Ø8 H7"),
        ("SIZE|X|Y", "Ø8 H7|0|-20"),
        ("ITEM|SIZE|DEPTH|DEPTH TOL", "1|Ø8 H7|20|+0.2/0"),
    ],
)
def test_numbers_under_other_headings_are_not_its_values(draw, lines):
    (callout,) = annotate(draw(*lines)).callouts
    assert callout.new_text == "Ø8 +0.015/0"


def test_values_after_another_number_may_be_that_numbers(draw):
    result = annotate(draw("Ø8 H7|THRU|20|+0.2/0", "Ø10 H7|THRU|30|+0.2/0"))
    assert result.statuses == ["doubtful"] * 2 and result.is_untouched


def test_values_under_their_callouts_keep_the_classes(draw):
    result = annotate(draw("SIZE|Ø30 H7|Ø25 g6", "UPPER|+0.021|-0.007", "LOWER|0|-0.020"))
    assert result.statuses == ["doubtful"] * 2 and result.is_untouched


def test_what_a_size_was_is_not_rewritten(draw):
    result = annotate(draw("ZONE|WAS|IS", "B2|Ø30 H8|Ø30 H7", "C4|Ø20 f7|Ø20 g6"))
    found = {callout.text: callout.status for callout in result.callouts}
    assert found == {"Ø30 H8": "doubtful", "Ø30 H7": "valid", "Ø20 f7": "doubtful", "Ø20 g6": "valid"}


@pytest.mark.parametrize(
    "texts",
    [
        ("ITEM", "12", "H7/g6"),
        ("Ø8", "DEPTH", "20", "H7"),
        ("Ø8", "x", "20", "H7"),
        ("WAS", "Ø30 H7"),
        ("Ø30 H7 +21/0", "µm"),
        ("Ø1.375 H7", '"'),
        ("Ø30 H7", "0.021"),
        ("Ø30 H7 THRU", "+0.021/0"),
        ("Ø30", "H7", "H8"),
        ("+0.021/0", "Ø30 H7"),
    ],
)
def test_a_text_of_its_own_counts_as_part_of_the_line(texts):
    result = annotate(side_by_side(*texts))
    assert set(result.statuses) == {"doubtful"} and result.is_untouched


@pytest.mark.parametrize(
    "texts",
    [("REAM", "30", "H7"), ("4", "Ø30", "H7", "THRU"), ("20", "±0.1", "Ø30 H7"), ("Ø", "30", "H7", "Ra 1.6")],
)
def test_harmless_neighbours_leave_a_callout_certain(texts):
    assert [(callout.size, callout.status) for callout in annotate(side_by_side(*texts)).callouts] == [
        (30, "valid")
    ]


def test_the_evidence_names_the_headings():
    doc = loose([("DIA", "FIT", "UPPER", "LOWER"), ("30", "H7", "+0.021", "0")])
    (site,) = DxfDrawing(to_bytes(doc)).sites
    assert site.facts.evidence == (
        "the size is in a text of its own",
        "the size's column is headed DIA",
        "its column is headed FIT",
        "its values are under UPPER and LOWER",
    )


def test_the_headings_reach_the_end_of_a_long_table():
    rows = [("DEPTH", "FIT"), *[("20", "H7")] * 1100]
    assert {callout.status for callout in listed(loose(rows))} == {"doubtful"}
