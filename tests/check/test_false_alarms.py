"""What `check` has to pass, beside the like fault that it has to find."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import add_dimension, drawing, new_document

import iso286cad
from iso286cad.checks.slips import likely_slip
from iso286cad.standard.values import Limits


def views(*groups, **overrides):
    """Each group of (text, length) is one view, far from the others."""
    document = new_document()
    for view, group in enumerate(groups):
        for row, (text, length) in enumerate(group):
            add_dimension(document.modelspace(), text, length, y=1000 * view + 10 * row, **overrides)
    document.saveas("part.dxf")


HALF_SIZE = [("Ø30 H7", 15), ("Ø25 g6", 12.5), ("80", 40)]


@pytest.mark.parametrize(
    ("groups", "count"),
    [
        ([HALF_SIZE], 0),
        ([HALF_SIZE, [("Ø10 H7", 50)], [("<>", 20), ("Ø12 H7", 12)]], 0),
        ([[("Ø30 H7", 20), ("Ø45 g6", 30)]], 0),
        ([[*HALF_SIZE, ("Ø32 H7", 15)]], 1),
        ([[*HALF_SIZE, ("Ø40 H7", 10)]], 1),
        ([[("<>", 20), ("<>", 50), ("Ø60 H7", 30)]], 1),
        ([[("<>", 20), ("<>", 50), ("100 h7", 10), ("55 h7", 22), ("15 h7", 30)]], 3),
        ([[("Ø32 H7", 30)]], 1),
        ([[("Ø32 H7", 1e-9)]], 0),
    ],
)
def test_a_typed_size_is_held_against_the_scale_of_its_view(rules, groups, count):
    views(*groups)
    assert rules() == ["size-mismatch"] * count


@pytest.mark.parametrize("half", [{"dimsd1": 1, "dimse1": 1}, {"dimse2": 1}])
@pytest.mark.parametrize(("length", "count"), [(43, 0), (70, 1)])
def test_a_half_dimension_shows_more_than_it_measures(rules, half, length, count):
    views([("Ø65 H7", length)], **half)
    assert rules() == ["size-mismatch"] * count


@pytest.mark.parametrize(("text", "shown"), [("<> H7", "32.50 H7"), ("32.5 ±0.1", "32.50 ±0.100")])
def test_trailing_zeros_are_not_stale(rules, text, shown):
    document = new_document()
    dimension = add_dimension(document.modelspace(), text, 32.52, dimdec=1)
    dimension.get_geometry_block().query("MTEXT")[0].text = shown
    document.saveas("part.dxf")
    assert rules() == []


@pytest.mark.parametrize(
    ("marks", "count"), [(("+0", "+5"), 0), (("+0.000", "+3.500"), 0), (("-0.1", "+0.1"), 1)]
)
def test_level_marks_beside_a_size_are_no_tolerance(rules, marks, count):
    document = new_document()
    for text, at in zip(("25", *marks), ((0, 0), (5, 1.5), (5, -1)), strict=True):
        document.modelspace().add_text(text, height=2.5 if text == "25" else 1.8, dxfattribs={"insert": at})
    document.saveas("part.dxf")
    assert rules() == ["bad-deviations"] * count


@pytest.mark.parametrize(
    ("text", "limits"), [('2.50±0.00/0.005"', "2.5 0/-0.005"), ("20±0.1/100", "20 +0.1/-0.1")]
)
def test_two_values_after_plus_minus_are_the_plus_and_the_minus(text, limits):
    (file,) = iso286cad.list_callouts(drawing("part.dxf", text), all=True).files
    assert [str(callout.deviations).replace(" in", "") for callout in file.callouts] == [limits]


@pytest.mark.parametrize(
    ("text", "found"), [(r"Ø1.375\S-0.002^ +0.001;", ["bad-deviations"]), ("Ø1.375 H7", ["doubtful-callout"])]
)
def test_an_error_that_holds_in_either_unit_is_reported(rules, text, found):
    assert rules(drawing("part.dxf", text, units=0)) == found


GEARBOX = ["Ø45 H7/k6", "Ø53 H7/n6", "Ø41 f9", "Ø38 m6", "Ø35 H7/k6", "Ø85 H7"]
SHAFT = ["Ø45 +0.018/+0.002", "Ø53 +0.039/+0.020", "Ø41 -0.025/-0.087", "Ø38 +0.025/+0.009"]


@pytest.mark.parametrize(
    ("others", "found"),
    [
        ({"shaft": SHAFT}, []),
        ({"shaft": [*SHAFT[:3], "Ø38 +0.024/+0.008"]}, ["assembly-mismatch"]),
        ({"shaft": [*SHAFT[:2], "Ø41 -0.25/-0.87"]}, ["assembly-mismatch", "likely-slip"]),
        ({"shaft": SHAFT, "draft": ["Ø45 H7/k6", "Ø53 H7/n6", "Ø38 f9", "Ø35 k5"]}, []),
        ({"other_gear": ["Ø35 H6", "Ø97 h11"], "other_shaft": ["Ø45 r6", "Ø55 k6"]}, []),
        ({"coupling": ["Ø38 +0.025/0"]}, []),
    ],
)
def test_an_assembly_is_held_against_its_own_parts_alone(rules, others, found):
    for name, texts in {"gearbox": GEARBOX, **others}.items():
        drawing(f"{name}.dxf", *texts)
    assert rules() == found


@pytest.mark.parametrize(
    ("text", "slip"),
    [
        ("Ø41 -0.250/-0.870", "ten times the value of 41 f9"),
        ("Ø45 +0.018/-0.002", "a sign away from 45 k6"),
        ("Ø45 +0.016/+0.002", "one digit away from 45 k6"),
        ("Ø30 +0.025/0", "the next size step's row of 30 H7"),
        *(
            (text, "")
            for text in (
                "Ø30 +0.02/0",
                "Ø50 +0.03/0",
                "Ø25 +0.025/0",
                "Ø50 +0.013/0",
                "47 0/-0.2",
                "Ø20 ±0.011",
            )
        ),
    ],
)
def test_a_slip_is_named_with_the_class_that_was_meant(text, slip):
    found = [f.message for f in iso286cad.check(drawing("a.dxf", text)).all_findings if f.severity != "note"]
    assert len(found) == bool(slip) and slip in "".join(found)


@given(
    st.integers(25, 500),
    st.sampled_from(["H", "G", "K", "N", "P", "T", "ZA", "f", "g", "k", "m", "r", "u", "x", "zc"]),
    st.integers(5, 11),
)
def test_no_class_is_a_slip(size, letter, grade):
    try:
        own = iso286cad.limits(f"{size} {letter}{grade}")
    except iso286cad.DesignationError:
        return
    assert likely_slip(Limits(own.nominal, own.upper, own.lower, "mm"), True) is None
