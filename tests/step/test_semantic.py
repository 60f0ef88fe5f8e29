from decimal import Decimal

import pytest
from step.parts import (
    CONVERTED_MM,
    INCH,
    METRE,
    STYLES,
    Part,
    annotated,
    bore,
    bounds,
    listed,
    literals,
    meaning,
    records,
    rules,
)

H7, G6, ENVELOPE = (0, 0.025), (-0.025, -0.009), "SHAPE_DIMENSION_REPRESENTATION('envelope requirement'"


@pytest.mark.parametrize(
    ("spelt", "expected"),
    [
        ("'G6','hole',''", (0.009, 0.025)),
        ("'G','','6'", (0.009, 0.025)),
        ("'g','shaft','6'", G6),
        ("'G','shaft','6'", G6),
        ("'g','','6'", G6),
        ("'H','hole','IT7'", H7),
        ("'H7','HOLE','7'", H7),
        ("'H7','',''", H7),
        ("'H7',$,$", H7),
        ("'JS','shaft','6'", (-0.008, 0.008)),
    ],
)
def test_a_class_is_read_however_it_is_filled_in(spelt, expected):
    part = Part()
    part.dimension(part.fits(spelt))
    out, report = annotated(part)
    assert bounds(out) == [expected]
    assert "LIMITS_AND_FITS" not in out
    assert [(c.id, c.size, c.unit) for c in report.callouts] == [(f"#{part.number}", 32, "mm")]


@pytest.mark.parametrize(
    "spelt",
    ["'H7','hole','8'", "'','',''", "'Q','hole','7'", "'H','hole',''", "'H7/g6','',''", "'h','hole','7'"],
)
def test_an_unsound_class_is_reported_and_stays(spelt):
    part = Part()
    part.dimension(part.fits(spelt))
    out, report = annotated(part)
    assert out == part.text()
    assert len(report.callouts) == 1
    assert report.findings


@pytest.mark.parametrize(
    ("size", "unit", "upper"),
    [("3.2E-02", METRE, "0.000025"), ("32.", CONVERTED_MM, "0.025"), ("1.25", INCH, "0.001")],
)
def test_bounds_are_in_the_unit_of_the_dimension(size, unit, upper):
    out, _ = annotated(bore(size=size, unit=unit))
    assert f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({upper}),{unit})" in out


def test_the_noise_of_a_double_does_not_cross_a_size_step():
    assert bounds(annotated(bore(size="30.000000000000004"))[0]) == [(0, 0.021)]


@pytest.mark.parametrize("style", STYLES[:4])
def test_a_shared_class_goes_by_each_size(style):
    shared, apart = Part(), Part()
    fits = shared.fits()
    for size in ("32.", "8."):
        shared.dimension(fits, size=size)
        apart.dimension(apart.fits(), size=size)
    out, _ = annotated(shared, style=style)
    assert meaning(out) == meaning(annotated(apart, style=style)[0])
    assert bounds(out) == ([] if style == "limits" else [H7, (0, 0.015)])


def test_a_shared_class_stays_for_the_dimension_that_is_not_rewritten():
    part = Part()
    fits = part.fits()
    part.dimension(fits)
    part.dimension(fits, size="5000.")
    out, _ = annotated(part)
    assert bounds(out) == [H7]
    assert f"PLUS_MINUS_TOLERANCE({fits}," in out
    assert fits in records(out)


@pytest.mark.parametrize("style", STYLES)
def test_a_shared_representation_changes_only_for_the_class(style):
    part = Part()
    shared = part.representation()
    part.dimension(part.fits(), shared=shared)
    part.dimension(part.bounds("-0.1", "0.1"), shared=shared)
    out, _ = annotated(part, style=style, envelope=True)
    assert records(out)[shared] == records(part.text())[shared]
    assert [c.envelope for c in listed(out, all=True)] == [True, False]


@pytest.mark.parametrize("first", ["limits", "class-deviations"])
def test_a_representation_that_all_its_users_leave_is_removed(first):
    shared, apart = Part(), Part()
    shown = shared.representation()
    for spelt in ("'H','hole','7'", "'g','shaft','6'"):
        shared.dimension(shared.fits(spelt), shared=shown)
        apart.dimension(apart.fits(spelt))
    assert meaning(annotated(shared, style=first)[0]) == meaning(annotated(apart, style=first)[0])


def test_a_shared_class_item_is_removed_with_its_representation():
    part = Part()
    shown = part.representation(items=[part.note("H7", "tolerance class")])
    for _ in range(2):
        part.dimension(part.bounds("0.", "0.025"), shared=shown)
    out, _ = annotated(part)
    assert "H7" not in out
    assert bounds(out) == [H7, H7]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("style", STYLES)
def test_two_tolerances_become_one(style, order):
    part = Part()
    part.dimension(*[part.fits(), part.bounds("0.", "0.025")][::order])
    out, report = annotated(part, style=style)
    assert len(report.callouts) == 1
    assert meaning(out) == meaning(annotated(bore(), style=style)[0])


def test_values_that_contradict_the_class_stay_until_refreshed():
    part = Part()
    part.dimension(part.fits(), part.bounds("0.", "0.021"))
    out, report = annotated(part)
    assert (out, report.callouts[0].status) == (part.text(), "invalid")
    assert bounds(annotated(part, refresh=True)[0]) == [H7]


def test_refresh_follows_a_change_of_size():
    kept, _ = annotated(bore(), style="class-deviations")
    out, _ = annotated(kept.replace("(32.)", "(8.)"), style="class-deviations", refresh=True)
    assert (bounds(out), literals(out)) == ([(0, 0.015)], ["H7"])


@pytest.mark.parametrize("envelope", [False, True])
@pytest.mark.parametrize(
    ("style", "text"),
    list(
        zip(
            STYLES,
            ["Ø32 +0.025/0", "Ø32 H7 (+0.025/0)", "Ø32 +0.025/0 (H7)", "Ø32.025/32.000", "Ø32 H7"],
            strict=True,
        )
    ),
)
def test_each_style_reads_back_and_a_second_run_changes_nothing(style, text, envelope):
    out, _ = annotated(bore(), style=style, envelope=envelope)
    assert [c.text for c in listed(out, all=True)] == [text + " (E)" * envelope]
    assert out.count("PLUS_MINUS_TOLERANCE") == (style != "limits")
    assert out.count(ENVELOPE) == envelope
    assert annotated(out, style=style, envelope=envelope)[0] == out


@pytest.mark.parametrize("second", STYLES)
@pytest.mark.parametrize("first", ["class-deviations", "deviations-class", "class"])
def test_styles_convert_into_one_another_and_leave_nothing_behind(first, second):
    part = Part()
    dimension = part.dimension(part.fits())
    part.show(dimension, part.literal("32 H7"))
    between, _ = annotated(part, style=first)
    assert meaning(annotated(between, style=second)[0]) == meaning(annotated(part, style=second)[0])


def test_outside_ap242_the_class_stays_and_a_note_says_so():
    part = bore()
    part.schema = "AUTOMOTIVE_DESIGN"
    out, report = annotated(part, style="class-deviations")
    assert out == part.text()
    assert report.findings
    assert bounds(annotated(part)[0]) == [H7]


@pytest.mark.parametrize("style", STYLES)
def test_an_envelope_requirement_is_read_and_kept(style):
    out, report = annotated(bore(name="envelope requirement"), style=style)
    assert report.callouts[0].envelope
    assert out.count(ENVELOPE) == 1


@pytest.mark.parametrize(
    ("how", "why"),
    [
        ({"entity": "DIMENSIONAL_LOCATION('linear distance',$,{0},{0})"}, "location"),
        ({"entity": "DIRECTED_DIMENSIONAL_LOCATION('linear distance',$,{0},{0})"}, "location"),
        ({"name": "independency"}, "independency"),
        ({"modifier": "least squares association criteria"}, "least squares"),
        ({"note": "auxiliary"}, "reference"),
        ({"note": "theoretical"}, "basic"),
    ],
)
def test_no_envelope_is_added_where_it_does_not_belong(how, why):
    part, how = Part(), dict(how)
    if "modifier" in how:
        inner = part.note(how.pop("modifier"), "")
        how["items"] = [part.add(f"COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM(({inner})))")]
    if "note" in how:
        how["items"] = [part.note(how.pop("note"), "dimensional note")]
    part.dimension(part.fits(), **how)
    out, report = annotated(part, envelope=True)
    assert bounds(out) == [H7]
    assert ENVELOPE not in out
    assert any(why in finding.message for finding in report.findings)


@pytest.mark.parametrize(
    ("entity", "status"),
    [
        ("DIMENSIONAL_SIZE_WITH_DATUM_FEATURE('','',$,.T.,{0},'diameter')", "valid"),
        ("(DIMENSIONAL_SIZE({0},'diameter') DIMENSIONAL_SIZE_WITH_PATH({0}))", "valid"),
        ("DIMENSIONAL_SIZE({0},'radius')", "doubtful"),
    ],
)
def test_kinds_of_size(entity, status):
    out, report = annotated(bore(entity=entity), envelope=True)
    assert report.callouts[0].status == status
    assert (bounds(out), ENVELOPE in out) == (([H7], True) if status == "valid" else ([], False))


@pytest.mark.parametrize("style", ["deviations", "limits"])
def test_a_hole_feature_has_its_classes_rewritten(style):
    part = Part()
    depth, size = (
        part.add(f"POSITIVE_LENGTH_MEASURE_WITH_UNIT(POSITIVE_LENGTH_MEASURE({v}),#9001)")
        for v in ("60.", "32.")
    )
    part.add(f"BASIC_ROUND_HOLE('','',$,{depth},{part.bounds('-0.1', '0.1')},{size},{part.fits()},.F.)")
    out, _ = annotated(part, style=style, envelope=True)
    assert bounds(out) == [(-0.1, 0.1), H7]
    assert "LIMITS_AND_FITS" not in out


def test_a_class_without_a_size_is_reported():
    part = Part()
    size = part.add("DIMENSIONAL_SIZE($,'diameter')")
    part.add(f"PLUS_MINUS_TOLERANCE({part.fits()},{size})")
    part.add(f"UNHEARD_OF({part.fits()})")
    out, report = annotated(part)
    assert out == part.text()
    assert len(report.callouts) == len(report.findings) == 2


def test_list_all_shows_deviations_and_limits():
    part = Part()
    part.dimension(part.bounds("-0.002", "0.005", INCH), size="1.5", unit=INCH)
    part.dimension(items=[part.length("31.9", "lower limit"), part.length("32.2", "upper limit")])
    part.dimension()
    assert listed(part) == ()
    found = [(c.unit, c.deviations.minimum, c.deviations.maximum) for c in listed(part, all=True)]
    assert found == [("in", Decimal("1.498"), Decimal("1.505")), ("mm", Decimal("31.9"), Decimal("32.2"))]


@pytest.mark.parametrize(
    ("letter", "style", "noted"),
    [
        ("g", "deviations", True),
        ("G", "class-deviations", True),
        ("g", "limits", False),
        ("h", "deviations", False),
    ],
)
def test_deviations_of_one_sign_get_a_note(letter, style, noted):
    part = Part()
    part.dimension(part.fits(f"'{letter}','','6'"))
    assert ("same-sign" in rules(annotated(part, style=style)[1])) == noted


def test_a_class_that_open_cascade_wrote_is_doubtful():
    part = bore()
    part.system = "Open CASCADE STEP processor 7.9"
    out, report = annotated(part, envelope=True)
    assert (out, report.callouts[0].status) == (part.text(), "doubtful")


@pytest.mark.parametrize(("spelt", "size"), [("'H7','g6',''", "32."), ("'H','hole','7'", "30.0000019")])
def test_a_fit_in_two_fields_and_a_size_that_noise_lifts_over_a_step_are_doubtful(spelt, size):
    part = Part()
    part.dimension(part.fits(spelt), size=size)
    assert [found.status for found in listed(part)] == ["doubtful"]


@pytest.mark.parametrize(
    ("name", "status"), [("part number", "doubtful"), ("material", "doubtful"), ("bore", "valid")]
)
def test_a_propertys_name_is_evidence(name, status):
    part = Part()
    part.note("120 H7", name)
    assert [found.status for found in listed(part)] == [status]
