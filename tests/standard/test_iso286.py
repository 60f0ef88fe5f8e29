import csv
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import iso286cad
from iso286cad.standard.classes import LETTERS


def micrometres(limits):
    return limits.upper * 1000, limits.lower * 1000


def test_every_published_limit_holds_at_both_ends_of_its_step(shared):
    with (shared / "tables" / "published_limits.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 9000
    for row in rows:
        over, upto = Decimal(row["over_mm"]), Decimal(row["upto_mm"])
        for size in (max(over, 1) + Decimal("0.001"), upto):
            found = micrometres(iso286cad.limits(size, row["class"]))
            assert found == (Decimal(row["upper_um"]), Decimal(row["lower_um"])), row


@pytest.mark.parametrize(
    ("designation", "upper", "lower"),
    [
        ("32 H7", 25, 0),
        ("80 js15", 600, -600),
        ("100 g6 (E)", -12, -34),
        ("90 F7", 71, 36),
        ("90 f7", -36, -71),
        ("28 P9", -22, -74),
        ("20 K7", 6, -15),
        ("40 U6", -55, -71),
        ("60 M6", -5, -24),
        ("40 H8", 39, 0),
        ("40 f7", -25, -50),
    ],
)
def test_worked_examples_of_the_2010_edition(designation, upper, lower):
    assert micrometres(iso286cad.limits(designation)) == (upper, lower)


@pytest.mark.parametrize(
    ("designation", "kind", "least", "greatest", "span"),
    [
        ("36 H8/f7", "clearance", 25, 89, 64),
        ("36 H7/n6", "transition", -33, 8, 41),
        ("36 H7/s6", "interference", -59, -18, 41),
        ("52 H7/g6", "clearance", 10, 59, 49),
        ("40 H7/h6", "clearance", 0, 41, 41),
        ("5 H7/p6", "interference", -20, 0, 20),
    ],
)
def test_fits(designation, kind, least, greatest, span):
    fit = iso286cad.fit(designation)
    assert (fit.kind, fit.min_clearance * 1000, fit.max_clearance * 1000, fit.span * 1000) == (
        kind,
        least,
        greatest,
        span,
    )


@pytest.mark.parametrize(
    ("designation", "upper", "lower"),
    [("300 M6", -9, -41), ("3 K9", 0, -25), ("3 N9", -4, -29), ("4 N9", 0, -30), ("600 N9", -44, -219)],
)
def test_exceptions_to_the_delta_rule(designation, upper, lower):
    assert micrometres(iso286cad.limits(designation)) == (upper, lower)


@pytest.mark.parametrize(
    ("designation", "message"),
    [
        ("20 t6", "t starts above 24 mm; use u6 or s6"),
        ("0.8 a11", "a starts above 1 mm; use c11"),
        ("630 zc8", "zc ends at 500 mm; use u8"),
        ("20 K9", "K above IT8 ends at 3 mm; use K8"),
        ("20 j9", "j exists only in grades 5 to 8"),
        ("20 P2", "not tabulated below IT3; use P3"),
        ("600 h0", "IT0 ends at 500 mm; use h1"),
        ("4000 H7", "up to 3150 mm"),
        ("32 Q7", "not a tolerance class"),
        ("0 H7", "above zero"),
        ("H7", "does not start with a size"),
        ("32", "no tolerance"),
    ],
)
def test_what_is_undefined_is_refused_with_a_way_out(designation, message):
    with pytest.raises(ValueError, match=message) as caught:
        iso286cad.limits(designation)
    assert isinstance(caught.value, iso286cad.Error)


def test_limits_of_size_are_exact_decimals():
    bore, pin = iso286cad.limits(32, "H7"), iso286cad.limits(32.0, "g6")
    assert list(map(str, (bore.mml, bore.middle, bore.lml))) == ["32", "32.0125", "32.025"]
    assert list(map(str, (pin.mml, pin.lml))) == ["31.991", "31.975"]


def test_float_noise_does_not_cross_a_size_step():
    assert iso286cad.limits(30.000000000000004, "H7").upper == Decimal("0.021")


def test_a_fit_takes_plain_deviations_and_checks_the_roles():
    assert iso286cad.fit(52, "H7", "0/-0.013").max_clearance == Decimal("0.043")
    with pytest.raises(iso286cad.Error, match="is a shaft class"):
        iso286cad.fit(52, "g6", "H7")


@given(st.decimals("3.001", "500", places=3), st.sampled_from(LETTERS[LETTERS.index("u") :]))
def test_delta_makes_a_fit_and_its_twin_on_the_other_basis_equal(size, letter):
    if letter in "vy" and size <= 18:
        size += 18
    one, other = iso286cad.fit(size, "H7", f"{letter}6"), iso286cad.fit(size, f"{letter.upper()}7", "h6")
    assert (one.min_clearance, one.max_clearance) == (other.min_clearance, other.max_clearance)
