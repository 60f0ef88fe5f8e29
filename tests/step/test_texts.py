import pytest
from hypothesis import given
from hypothesis import strategies as st
from step.parts import STYLES, Part, annotated, bounds, listed, literals, rules

from iso286cad.notation.writing import Splice
from iso286cad.step import strings

SPELLINGS = {
    "a": "a",
    "32 ": "32 ",
    "''": "'",
    "\\\\": "\\",
    r"\X\D8": "Ø",
    r"\X\0A": "\n",
    "\\X2\\230000B1\\X0\\": "⌀±",
    "\\X4\\0001F600\\X0\\": "😀",
    r"\S\X": "Ø",
    r"\S\''": "§",
    "é⌀": "é⌀",
    "\r\n": "",
    r"\w": r"\w",
}


@given(st.lists(st.sampled_from(list(SPELLINGS))), st.data())
def test_editing_a_string_edits_its_text(units, data):
    raw, text = "".join(units).encode(), "".join(map(SPELLINGS.get, units))
    assert strings.decode(raw) == text
    cuts = sorted(data.draw(st.sets(st.integers(0, len(text)), max_size=5)))
    new = st.text("a'\\±😀 ", max_size=3)
    splices = [
        Splice(a, data.draw(st.integers(a, b)), data.draw(new))
        for a, b in zip(cuts, [*cuts[1:], len(text)], strict=False)
    ]
    for start, end, put in reversed(splices):
        text = text[:start] + put + text[end:]
    assert strings.decode(strings.edit(raw, splices)) == text


@pytest.mark.parametrize("kind", [Part.literal, Part.note])
@pytest.mark.parametrize(
    "before",
    [
        "\\X2\\2300\\X0\\",
        "\\X4\\00002300\\X0\\",
        r"\X\D8",
        r"\S\X",
        r"\PA\\S\X",
        "Ø",
        "it''s; #1 /* Ø",
        r"a\\b Ø",
        r"a\b Ø",
        r"BORE\X\0AØ",
    ],
)
def test_a_callout_is_rewritten_and_escapes_keep_their_spelling(kind, before):
    part = Part()
    kind(part, before + "32 H7 THRU")
    assert annotated(part)[0] == part.text().replace("H7", "+0.025/0")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ø32 \\X2\\00480037\\X0\\", "Ø32 +0.025/0"),
        ("Ø3\n2 H\n7", "Ø32 +0.025/0"),
        ("Ø32 js6", "Ø32 \\X2\\00B1\\X0\\0.008"),
        ("Ø32 H7, Ø8 h6", "Ø32 +0.025/0, Ø8 0/-0.009"),
        ("Ø52 H7/g6", "Ø52 H7 (+0.03/0) / g6 (-0.010/-0.029)"),
    ],
)
def test_texts(text, expected):
    part = Part()
    part.literal(text)
    assert literals(annotated(part)[0]) == [expected]


@pytest.mark.parametrize(
    "record",
    [
        "TEXT_LITERAL_WITH_EXTENT('','Ø32 H7',$,'',.RIGHT.,$,$)",
        "(GEOMETRIC_REPRESENTATION_ITEM() REPRESENTATION_ITEM('') "
        "TEXT_LITERAL('Ø32 H7',$,'',.RIGHT.,$) TEXT_LITERAL_WITH_EXTENT($))",
    ],
)
def test_subtypes_of_literals(record):
    part = Part()
    part.add(record)
    assert annotated(part)[0] == part.text().replace("H7", "+0.025/0")


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "pieces", [("Ø32", "H7"), ("Ø", "32", "H7"), ("Ø32 H7", "THRU"), ("Ø32", "H7", "+0.025", "0")]
)
@pytest.mark.parametrize("is_semantic", [False, True])
def test_composite_text_is_one_callout(pieces, style, is_semantic):
    part = Part()
    text = part.composite(*pieces)
    if is_semantic:
        part.show(part.dimension(part.fits()), text)
    out, report = annotated(part, style=style, envelope=True)
    assert [c.status for c in report.callouts] == ["valid"]
    shown = "".join(literals(out))
    assert ("H7" in shown, "025" in shown, shown.count("(E)")) == ("class" in style, style != "class", 1)
    assert annotated(out, style=style, envelope=True)[0] == out


@pytest.mark.parametrize(
    ("text", "style", "expected"),
    [
        ("Ø32 H7", "deviations", "Ø32 +0.025/0"),
        ("H7", "deviations", "+0.025/0"),
        ("Ø32,0 H7", "deviations", "Ø32,0 +0,025/0"),
        ("3X Ø32 H7", "limits", "3X Ø32.025/32.000"),
        ("H7", "limits", "32.025/32.000"),
    ],
)
def test_text_changes_with_its_dimension_and_counts_once(text, style, expected):
    part = Part()
    part.show(part.dimension(part.fits()), part.literal(text))
    out, report = annotated(part, style=style)
    assert (literals(out), len(report.callouts)) == ([expected], 1)
    assert "strokes-unchanged" not in rules(report)


@pytest.mark.parametrize("on_presentation", [False, True])
def test_an_equivalent_string_follows_and_strokes_get_a_note(on_presentation):
    part = Part()
    subject = part.dimension(part.fits())
    shown = part.show(subject)
    if on_presentation:
        subject = part.add(f"CHARACTERIZED_ITEM_WITHIN_REPRESENTATION('','',{shown},$)")
    part.equivalent(subject, r"DIM\\w3X Ø32 H7\\wA")
    out, report = annotated(part)
    assert (literals(out), len(report.callouts)) == ([r"DIM\\w3X Ø32 +0.025/0\\wA"], 1)
    assert "strokes-unchanged" in rules(report)


def test_one_text_for_two_dimensions_is_rewritten_once():
    part = Part()
    text = part.literal("2X Ø32 H7")
    for _ in range(2):
        part.show(part.dimension(part.fits()), text)
    out, report = annotated(part)
    assert (literals(out), len(report.callouts)) == (["2X Ø32 +0.025/0"], 2)


@pytest.mark.parametrize("text", ["Ø32 H8", "Ø40 H7", "Ø32 H7 (+0.021/0)", "Ø32 +0.1/0"])
def test_a_text_that_contradicts_its_dimension_stops_both(text):
    part = Part()
    part.show(part.dimension(part.fits()), part.literal(text))
    out, report = annotated(part)
    assert out == part.text()
    assert "stale-text" in rules(report)


def test_a_second_callout_in_the_text_of_a_dimension_is_its_own():
    part = Part()
    part.show(part.dimension(part.fits()), part.literal("Ø32 H7 CBORE Ø40 H8"))
    assert literals(annotated(part)[0]) == ["Ø32 +0.025/0 CBORE Ø40 +0.039/0"]


def test_a_class_that_only_the_text_has_is_rewritten_there():
    part = Part()
    part.show(part.dimension(), part.literal("Ø32 H7"))
    out, _ = annotated(part)
    assert (literals(out), bounds(out)) == (["Ø32 +0.025/0"], [])


def test_a_class_in_the_text_does_not_overrule_other_semantic_values():
    part = Part()
    part.show(part.dimension(part.bounds("-0.1", "0.1")), part.literal("Ø32 H7"))
    out, report = annotated(part)
    assert out == part.text()
    assert "stale-text" in rules(report)


@pytest.mark.parametrize("style", STYLES)
def test_a_class_in_the_text_is_rewritten_where_the_semantic_values_agree(style):
    part = Part()
    part.show(part.dimension(part.bounds("0.", "0.025")), part.literal("Ø32 H7"))
    out, report = annotated(part, style=style, envelope=True)
    assert [c.status for c in report.callouts] == ["valid"]
    assert ("025" in literals(out)[0], bounds(out)) == (style != "class", [(0, 0.025)])


@pytest.mark.parametrize("text", ["Ø32 +0.025/0", "Ø32.025/32.000"])
@pytest.mark.parametrize(
    ("style", "expected"), [("deviations", "Ø32 +0.025/0 (E)"), ("limits", "Ø32.025/32.000 (E)")]
)
def test_a_text_with_only_the_values_follows_its_dimension(text, style, expected):
    part = Part()
    part.show(part.dimension(part.fits()), part.literal(text))
    assert literals(annotated(part, style=style, envelope=True)[0]) == [expected]


def test_two_dimensions_in_one_text_are_two_callouts():
    part = Part()
    text = part.literal("Ø32 H7 CBORE Ø40 H8")
    part.show(part.dimension(part.fits()), text)
    part.show(part.dimension(part.fits("'H8','',''"), size="40."), text)
    out, report = annotated(part)
    assert (literals(out), len(report.callouts)) == (["Ø32 +0.025/0 CBORE Ø40 +0.039/0"], 2)


def test_labels_stay():
    part = Part()
    for record in (
        "PRODUCT('{0}','{0}','{0}',())",
        "ADVANCED_FACE('{0}',(),$,.T.)",
        "AXIS2_PLACEMENT_3D('{0}',$,$,$)",
        "DRAUGHTING_CALLOUT('{0}',())",
        "TEXT_LITERAL('{0}','A',$,'',.RIGHT.,$)",
    ):
        part.add(record.format("Ø32 H7"))
    assert listed(part) == ()
    assert annotated(part)[0] == part.text()
