import shutil
from decimal import Decimal

import ezdxf
import pytest
from support import ROOT, drawing

import iso286cad

STYLES = ["class", "deviations", "class-deviations", "deviations-class", "limits"]


def parts(holes, shafts, style=None, **options):
    for name, texts in (("housing.dxf", holes), ("shaft.dxf", shafts)):
        drawing(name, *([texts] if isinstance(texts, str) else texts), **options)
    if style:
        assert iso286cad.annotate(".", style=style, in_place=True, backup=False).exit_code == 0


def mate(**keys):
    return iso286cad.check(".", mates=[{"hole": "housing.dxf", "shaft": "shaft.dxf", **keys}])


def microns(found):
    return found.fit.min_clearance * 1000, found.fit.max_clearance * 1000


def errors(report):
    return [finding.rule for finding in report.all_findings if finding.severity == "error"]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("size", "fit", "other", "clearance"),
    [
        ("52", "H7/g6", "G7/h6", (10, 59)),
        ("52", "G7/h6", "H7/g6", (10, 59)),
        ("97.66", "H11/h11", "H11/d11", (0, 440)),
        ("97.66", "F7/g6", "H7/g6", (48, 105)),
        ("3", "H11/a11", "H11/c11", (270, 390)),
        ("50", "H7/u6", "H7/s6", (-86, -45)),
        ("500", "A11/a11", "H11/a11", (3300, 4100)),
    ],
)
def test_a_mate_has_one_verdict_in_every_style(style, size, fit, other, clearance):
    parts(*(f"Ø{size} {name} (E)" for name in fit.split("/")), style)
    for keys in ({"size": size}, {}):
        report = mate(expect=fit, **keys)
        assert (errors(report), microns(report.mates[0])) == ([], clearance)
        assert errors(mate(expect=other, **keys)) == ["fit-mismatch"]
    (inferred,) = iso286cad.check(mates=[("housing.dxf", "shaft.dxf")]).mates
    assert inferred.inferred
    assert microns(inferred) == clearance


@pytest.mark.parametrize("style", STYLES)
def test_inch_mates_have_one_verdict_in_every_style(style):
    parts("Ø1.375 H7", "Ø1.375 g6", style, units=ezdxf.units.IN)
    for keys in ({"size": 1.375}, {"size": "34.925 mm"}, {}):
        assert errors(mate(expect="H7/g6", **keys)) == []
        assert errors(mate(expect="H7/h6", **keys)) == ["fit-mismatch"]
    assert len(iso286cad.check(mates=[("housing.dxf", "shaft.dxf")]).mates) == 1


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "shafts",
    [["Ø52 h6", "Ø52 g6"], ["Ø52 h6", "Ø52 u6"], ["Ø52 h6", "52 g6"], ["Ø52.5 h11"], ["Ø50 g6"]],
    ids=" ".join,
)
def test_an_ambiguous_or_absent_side_is_an_error_in_every_style(style, shafts):
    parts("Ø52 H7", shafts, style)
    report = mate(size=52, expect="clearance")
    assert errors(report) == ["missing-mate"]
    assert all(f"id {callout.id}" in report.findings[0].message for callout in callouts("shaft.dxf"))


def callouts(name):
    return iso286cad.list_callouts(name, all=True).files[0].callouts


@pytest.mark.parametrize("style", STYLES)
def test_neighbours_second_views_and_lengths_are_not_rivals(style):
    parts("Ø52 H7", ["Ø52 g6", "Ø52 g6", "Ø52.5 h11", "Ø51 h11", "52 ±0.2"], style)
    assert errors(mate(size=52, expect="H7/g6")) == []
    assert len(iso286cad.check(mates=[("housing.dxf", "shaft.dxf")]).mates) == 1


def test_an_id_settles_an_ambiguous_side():
    parts("Ø52 H7", ["Ø52 h6", "Ø52 p6"])
    side = {"file": "shaft.dxf", "id": callouts("shaft.dxf")[1].id.lower()}
    assert microns(mate(shaft=side).mates[0]) == (-51, -2)


def test_one_plain_callout_is_not_both_sides():
    parts("Ø52 +0.03/0", [])
    assert errors(mate(shaft="housing.dxf", expect="transition")) == ["missing-mate"]


@pytest.mark.parametrize("shaft", ["Ø52 H7", "Ø52 g6 (+0.1/0)", "R52 g6"])
def test_what_is_no_valid_shaft_is_not_taken_for_one(shaft):
    parts("Ø52 H7", shaft)
    assert "missing-mate" in errors(mate(size=52))


def test_a_missing_file_fails_the_check():
    parts("Ø52 H7", "Ø52 g6")
    assert errors(mate(shaft="gone.dxf")) == ["missing-mate"]


@pytest.mark.parametrize(
    ("keys", "is_ok"),
    [
        ({"expect": "clearance"}, True),
        ({"expect": "transition"}, False),
        ({"expect": "52 H7/g6"}, True),
        ({"expect": "50 H7/g6"}, False),
        ({"clearance_um": [10, 59]}, True),
        ({"clearance_um": [11, 59]}, False),
        ({"clearance_um": [10, 58.5]}, False),
        ({"expect": "clearance", "clearance_um": "20.."}, False),
        ({"interference_um": [0, 60]}, False),
        ({"shaft": "52 0/-0.013", "clearance_um": [0, 43]}, True),
        ({"shaft": "51.99 h6", "expect": "H7/g6"}, True),
        ({"shaft": "52.1 h6", "expect": "clearance"}, False),
        ({"shaft": "2.047 in 0/-0.001", "clearance_um": [6.2, 61.6]}, True),
        ({"shaft": "2.048 in 0/-0.001", "expect": "clearance"}, False),
    ],
    ids=str,
)
def test_the_real_fit_is_held_against_what_is_expected(keys, is_ok):
    parts("Ø52 H7", "Ø52 g6")
    report = mate(**keys)
    assert (report.mates[0].ok, errors(report)) == (is_ok, [] if is_ok else ["fit-mismatch"])


def test_an_expected_size_keeps_its_unit():
    parts("Ø1 H7", "Ø1 g6")
    assert errors(mate(expect="1 in H7/g6")) == ["fit-mismatch"]


@pytest.mark.parametrize("style", STYLES)
def test_step_mates_with_dxf(style):
    shutil.copy(ROOT / "examples/models/bush.step", ".")
    parts("Ø40 H7", "Ø32 g6 (E)", style)
    mates = [
        {"hole": "bush.step", "shaft": "shaft.dxf", "size": 32, "expect": "H7/g6"},
        {"hole": "housing.dxf", "shaft": "bush.step", "size": 40, "expect": "H7/s6"},
    ]
    report = iso286cad.check(".", mates=mates, strict=True)
    assert [microns(found) for found in report.mates] == [(9, 50), (-59, -18)]
    assert report.exit_code == 0


def test_hand_typed_limits_are_found_by_their_size():
    parts("Ø20.035/20.005", "Ø19.99/19.96")
    assert mate(size=20).mates[0].fit.min_clearance == Decimal("0.015")


def test_annotated_copies_stand_in_for_their_drawings(settings, rules):
    drawing("parts/housing.dxf", "Ø52 H7 (E)")
    drawing("annotated/housing.dxf", "Ø52 0/-0.03 (E)")
    settings('[[mate]]\nhole = "parts/housing.dxf"\nshaft = "52 g6"\nexpect = "clearance"')
    assert (rules("parts"), rules("annotated")) == ([], ["fit-mismatch"])


def test_two_files_pair_with_no_settings(run):
    parts(["Ø52 H7", "Ø20 H7"], ["Ø52 g6", "Ø30 k6"])
    result = run("check", "--mate", "housing.dxf", "shaft.dxf")
    assert result.code == 0
    assert result.out.count("(inferred)") == 1
    assert "clearance" in result.out
    assert run("check", "--mate", "shaft.dxf", "housing.dxf").code == 1


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("holes", "shafts", "count"),
    [
        (["Ø52 H7"], ["Ø52 g6"], 0),
        (["Ø52 H7"], ["Ø52 k6"], 1),
        (["Ø52 H8"], ["Ø52 g6"], 1),
        (["Ø52 H7"], ["Ø52 u6"], 1),
        (["Ø52 H7"], ["Ø52 g6", "Ø52 h9"], 0),
        (["Ø52 H7"], ["Ø52.5 h11", "52 ±0.2"], 0),
    ],
    ids=str,
)
def test_an_assembly_is_held_against_its_parts(settings, style, holes, shafts, count):
    settings('[rules]\nassembly-mismatch = "error"')
    drawing("assembly.dxf", "Ø52 H7/g6")
    parts(holes, shafts, style)
    report = iso286cad.check(".")
    assert [(f.rule, f.severity) for f in report.all_findings] == [("assembly-mismatch", "warning")] * count
    assert all(found.inferred for found in report.mates)


@pytest.mark.parametrize("style", STYLES)
def test_a_part_of_another_fit_does_not_contradict_the_assembly(style, rules):
    drawing("assembly.dxf", "Ø52 H7/g6", "Ø52 H7/k6")
    parts("Ø52 H7", "Ø52 g6", style)
    assert rules() == []


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("shaft", "count"), [("Ø52 g6", 2), ("Ø52 g6 (E)", 1), ("Ø52 u6", 0)])
def test_sides_need_an_envelope_unless_pressed_hard(style, shaft, count):
    parts("Ø52 H7", shaft, style)
    assert [finding.rule for finding in mate().all_findings] == ["missing-envelope"] * count
