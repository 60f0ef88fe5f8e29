from decimal import Decimal
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import iso286cad


def test_annex_b_selects_h8_f7(report):
    best = report("select", 40, "--clearance", "24..92")["fits"][0]
    assert (best["designation"], best["min_clearance"], best["max_clearance"]) == ("H8/f7", 0.025, 0.089)


@pytest.mark.parametrize(
    ("arguments", "best"),
    [
        ((36, "--interference", "18..59"), "H7/s6"),
        ((36, "--interference", "18..59", "--basis", "shaft"), "S7/h6"),
        ((36, "--clearance", "-33..8"), "H7/n6"),
        ((40, "--clearance", "0.024..0.092mm"), "H8/f7"),
        (("1 3/8", "--clearance", "0.4..2"), "H7/g6"),
        ((40, "--use", "running"), "H8/f8"),
        ((40, "--use", "Light Press", "--basis", "shaft"), "P7/h6"),
    ],
)
def test_the_best_fit_comes_first(report, arguments, best):
    assert report("select", *arguments)["fits"][0]["designation"] == best


def test_a_range_that_nothing_meets_shows_the_nearest(run):
    result = run("select", 40, "--clearance", "25..40")
    assert result.code == 1 and "No fit meets" in result.out
    assert result.out.splitlines()[3].split()[:4] == ["H5/f4", "25", "to", "43"] and "3 µm" in result.out


@settings(max_examples=25)
@given(st.integers(1, 500), st.integers(-200, 200), st.integers(1, 400), st.sampled_from(["hole", "shaft"]))
def test_a_choice_misses_only_if_it_leaves_the_range(size, least, span, basis):
    for choice in iso286cad.select(size, clearance=(least, least + span), basis=basis):
        fit = iso286cad.fit(str(choice.fit))
        is_within = least <= fit.min_clearance * 1000 and fit.max_clearance * 1000 <= least + span
        assert is_within == (choice.miss == 0)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (("select", 40, "--clearance", "92..24"), "such as 24..92"),
        (("select", 40, "--clearance", "nan..9"), "such as 24..92"),
        (("select", 40, "--clearance", "0.024..0.092"), "0.024..0.092mm"),
        (("select", 0, "--use", "running"), "above zero"),
        (("select", "nan", "--use", "running"), "such as 40"),
        (("select", -5, "--use", "running"), "such as 40"),
        (("select", 4000, "--clearance", "1..90"), "up to 3150"),
        (("select", 40, "--use", "snug"), "use one of extra-loose"),
        (("select", 10, "--use", "force"), "use u6 or s6"),
        (("limits", "H52H7/S50G6"), "one size"),
        (("limits", "inf H7"), '"32 H7"'),
        (("limits", "32 H7", "--svg", "."), "name a file"),
    ],
)
def test_nonsense_gets_one_line_that_says_what_is_accepted(run, arguments, advice):
    result = run(*arguments)
    assert result.code == 2 and advice in result.err and result.err.count("\n") == 1


@pytest.mark.parametrize(
    ("fit", "twin"),
    [
        ("H7/g6", "G7/h6"),
        ("H7/m6", "M7/h6"),
        ("H7/c8", "C8/h7"),
        ("C8/h7", "H7/c8"),
        ("H6/e7", "E7/h6"),
        ("U7/h6", "H7/u6"),
    ],
)
def test_equivalents_follow_bs_1916_2(report, fit, twin):
    assert report("limits", f"1.5 in {fit}")["fit"]["equivalent"] == twin


def test_a_fit_has_its_name_basis_and_newall_equivalent(report):
    fit = report("limits", '1.5" H7-f7')["fit"]
    assert [fit[key] for key in ("purpose", "basis", "newall", "preferred")] == [
        "running",
        ["hole"],
        "A.Y",
        "first choice",
    ]
    assert report("limits", "40 H8/p7")["fit"]["purpose"] is None  # a transition fit, so no press fit


def test_deviations_give_their_class_or_the_nearest(report):
    assert report("limits", "32 +0.025/0")["matches"] == [
        {"class": "H7", "upper": 0.025, "lower": 0, "exact": True}
    ]
    assert report("limits", "32", "-0.009/-0.025")["matches"][0]["class"] == "g6"
    nearest = report("limits", "32 +0.027/0")["matches"][0]
    assert (nearest["class"], nearest["exact"]) in [("H7", False), ("k7", False)]


@pytest.mark.parametrize(
    ("size", "preferred", "neighbours"),
    [
        ("1.375", "first choice", []),
        (".312", "first choice", []),
        ("1.625", "second choice", []),
        ("1.45", None, [1.4375, 1.5]),
    ],
)
def test_preferred_inch_sizes(report, size, preferred, neighbours):
    found = report("limits", f"{size} in H7")["preferred_size"]
    assert (found["preferred"], found["neighbours"]) == (preferred, neighbours)


def test_explain_shows_the_steps_of_the_standard(run):
    out = run("limits", "20 K7", "--explain").out
    for step in ("above 18 up to 30 mm", "IT7 = 21 µm", "8 µm, added to -2 µm", "ES = +6 µm", "4.3.2.5"):
        assert step in out


def test_the_zones_are_drawn_to_scale(run):
    run("limits", "36 H7/s6", "--svg", "zones.svg")
    root = ElementTree.parse("zones.svg").getroot()
    _, hole, shaft = (
        {key: Decimal(rect.get(key, 0)) for key in ("y", "height")} for rect in root.findall("{*}rect")
    )
    per_micrometre = hole["height"] / 25
    assert round(shaft["height"] / per_micrometre) == 16
    assert round((hole["y"] - shaft["y"]) / per_micrometre) == 59 - 25
    assert {"+25", "+43", "+59", "18 µm", "59 µm", "Least interference"} <= set(root.itertext())
