"""Names, processes, cautions and formulae, against BS 1916 and ISO 286-1:1988."""

import re
from decimal import Decimal

import pytest

import iso286cad

OLD = ("--standard", "iso286:1988")


@pytest.mark.parametrize(
    ("fit", "name"),
    [
        ("8 N9/h9", None),
        ("40 H11/f11", None),
        ("40 H11/h5", None),
        ("600 H7/g6", None),
        ("0.5 H7/g6", None),
        ("40 N7/h6", "drive"),
        ("40 H8/f7", "running"),
        ("40 C8/h7", "extra-loose"),
    ],
)
def test_a_fit_is_named_only_where_the_standard_describes_it(report, fit, name):
    assert report("limits", fit)["fit"]["purpose"] == name


def test_the_other_basis_is_of_the_same_kind(report):
    # P8/h7 is -65 to -1 µm, and H8/p7 is -51 to +13 µm.
    assert report("limits", "40 P8/h7")["fit"]["equivalent"] is None


def test_processes_mind_the_feature_and_its_size(report, run):
    assert report("limits", "40 h8")["shaft"]["processes"] == ["turning"]
    assert report("limits", "40 H8")["hole"]["processes"] == ["boring", "machine reaming"]
    assert report("limits", "400 H8")["hole"]["processes"] == ["boring"]
    assert "Processes" not in run("limits", "40 h12").out


def test_preferred_fits_come_first_for_a_use():
    preferred = [bool(choice.preferred) for choice in iso286cad.select(40, use="running")]
    assert preferred[0] and preferred == sorted(preferred, reverse=True)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("0.5 h18", "-0.9 mm"),
        ("0.5 H14", "too coarse"),
        ("1 IT14", "too coarse"),
        ("40 v6", "avoid v"),
        ("40 ZA7", "by trial"),
        ("600 h5", "experimental"),
        ("600 H7/g6", "ends at 500 mm"),
        ("40 U7/h6", "overstress"),
    ],
)
def test_cautions(report, run, given, words):
    assert words in " ".join(report("limits", given)["cautions"])
    assert words in run("limits", given).out


def test_only_a_class_of_1988_implies_the_envelope(report):
    assert report("limits", "40 H7/g6", *OLD)["envelope_implied"]
    assert not report("limits", "40 +0.1/0", *OLD)["envelope_implied"]
    plain = report("limits", "40 H7/g6")
    assert (plain["envelope_implied"], plain["cautions"]) == (False, [])


def test_a_grade_gives_its_standard_tolerance(report):
    assert report("limits", "40 IT7")["tolerance"] == 0.025
    assert iso286cad.standard_tolerance(40, "IT01") == Decimal("0.0006")
    assert iso286cad.standard_tolerance("1.5 in IT7") == Decimal("0.001")


@pytest.mark.parametrize("given", ["IT7", "40 IT", "40 IT007", "4000 IT7", "600 IT01", "40 H7 IT7"])
def test_a_bad_grade_gets_one_line(run, given):
    result = run("limits", given)
    assert result.code == 2 and result.err.count("\n") == 1


@pytest.mark.parametrize("size", ["70", "450", "900", "2.5 in", "14 in"])
def test_formulae_come_near_the_tables(report, size):
    options = () if "in" in size else OLD
    for letter in "defgnstu" if size == "900" else "abcdefgnstuv":
        found = report("limits", f"{size} {letter}{9 if letter < 'e' else 7}", "--explain", *options)
        shaft, text = found["shaft"], " ".join(step["value"] for step in found["derivation"])
        printed = [shaft["tolerance"], min(abs(shaft["upper"]), abs(shaft["lower"]))]
        computed = [float(value) / 1000 for value in re.findall(r"([0-9.]+) \S+ before rounding", text)]
        assert computed == pytest.approx(printed, rel=0.12), letter


def test_the_2010_edition_has_no_formulae(run):
    assert "Formula" not in run("limits", "40 f7", "--explain").out
