import csv
from decimal import Decimal

import pytest

import iso286cad


def thousandths(designation, standard, unit=None):
    found = iso286cad.limits(designation, standard=standard, unit=unit)
    return found.upper * 1000, found.lower * 1000


@pytest.mark.parametrize("standard", ["iso286:2010", "iso286:1988"])
def test_grades_above_18_are_tenfold_at_each_fifth(standard):
    assert iso286cad.limits("150 H20", standard=standard).upper == 16
    assert iso286cad.limits("150 h19", standard=standard).lower == -10
    assert iso286cad.limits("150 H24", standard=standard).upper == 100


@pytest.mark.parametrize(
    ("standard", "designation", "upper", "lower"),
    [
        ("iso286:1988", "32H7", 25, 0),
        ("iso286:1988", "80js15", 600, -600),
        ("iso286:1988", "100g6", -12, -34),
        ("iso286:1988", "40g11", -9, -169),
        ("iso286:1988", "130N4", -23, -35),
        ("iso286:1988", "25 P7", -14, -35),
        ("iso286:1988", "H50H5", 11, 0),
        ("iso286:1988", "h50h5", 11, 0),
        ("iso286:1988", "S50H6", 0, -16),
        ("iso286:1988", "s50h6", 0, -16),
        ("r286:1962", "45 g7", -9, -34),
        ("r286:1962", "25 P7", -14, -35),
        ("r286:1962", "300 M6", -9, -41),
    ],
)
def test_worked_examples_of_the_earlier_editions(standard, designation, upper, lower):
    assert thousandths(designation, standard) == (upper, lower)


@pytest.mark.parametrize(
    ("spelt", "fit"),
    [
        ("52H7/g6", "52 H7/g6"),
        ("H52H7/S52G6", "52 H7/g6"),
        ("h52h7/s52g6", "52 H7/g6"),
        ("45 H8-g7", "45 H8/g7"),
    ],
)
def test_spellings_of_a_fit_in_the_earlier_editions(spelt, fit):
    assert str(iso286cad.fit(spelt, standard="r286:1962")) == fit


@pytest.mark.parametrize(
    ("standard", "designation", "message"),
    [
        ("iso286:1988", "20 cd8", "ends at 10 mm"),
        ("iso286:1988", "1 h14", "starts above 1 mm; use h13"),
        ("r286:1962", "20 FG6", "ends at 10 mm"),
        ("r286:1962", "50 H17", "up to IT16; use H16"),
        ("r286:1962", "600 h5", "only IT6 to IT16"),
    ],
)
def test_earlier_editions_are_narrower(standard, designation, message):
    iso286cad.limits(designation)
    with pytest.raises(iso286cad.DesignationError, match=message):
        iso286cad.limits(designation, standard=standard)


def test_rounded_js_is_accepted_only_under_the_earlier_editions():
    assert thousandths("25 js7 (±0.010)", "iso286:1988") == (Decimal("10.5"), Decimal("-10.5"))
    with pytest.raises(iso286cad.DesignationError, match="iso286:1988, which allows"):
        iso286cad.limits("25 js7 (±0.010)")
    with pytest.raises(iso286cad.DesignationError, match="is printed"):
        iso286cad.limits("25 js6 (±0.006)", standard="iso286:1988")


def test_every_cell_of_bs_1916(shared):
    with (shared / "tables" / "bs1916_limits.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 3355
    for row in rows:
        for size in (Decimal(row["over_in"]) + Decimal("0.001"), row["upto_in"]):
            found = thousandths(f"{size} {row['class']}", "bs1916")
            assert found == (Decimal(row["upper_thou"]), Decimal(row["lower_thou"])), row


@pytest.mark.parametrize(
    ("designation", "least", "greatest"),
    [
        ("7/16 H8-c9", "3.5", "6.1"),
        ("1.5 H8-c9", "5.0", "9.1"),
        ("2 1/2 H8-e8", "2.5", "6.1"),
        ("1/4 H7-g6", "0.2", "1.2"),
        ("18 H7-g6", "0.8", "4.9"),
        ("7.5 H7-s6", "-6.2", "-3.2"),
        ("7 H7-t6", "-7.0", "-4.4"),
        ("2 1/2 H7–t6", "-3.2", "-1.3"),
        ("5 H7/u6", "-8.0", "-5.4"),
    ],
)
def test_extremes_of_fit_in_bs_1916_2(designation, least, greatest):
    fit = iso286cad.fit(designation, standard="bs1916")
    assert (fit.min_clearance * 1000, fit.max_clearance * 1000) == (Decimal(least), Decimal(greatest))


@pytest.mark.parametrize(
    ("spelt", "size"),
    [('1 3/8"', "1.375"), ("1⅜", "1.375"), ("1-3/8", "1.375"), ("1.375 in", "1.375"), (".750", "0.75")],
)
def test_an_inch_size_follows_bs_1916_by_default(spelt, size):
    found = iso286cad.limits(spelt, "H7")
    assert (found.nominal, found.unit, found.standard) == (Decimal(size), "in", "bs1916")


@pytest.mark.parametrize(
    ("missing", "substitute"),
    [
        ("0.2 K7", "J7"),
        ("0.9 T6", "U6"),
        ("0.5 V7", "X7"),
        ("0.7 Y7", "Z7"),
        ("0.2 k5", "j5"),
        ("0.7 y6", "z6"),
    ],
)
def test_annex_c_names_the_substitute(missing, substitute):
    with pytest.raises(iso286cad.DesignationError, match=rf"use {substitute} \(Annex C\)"):
        iso286cad.limits(missing, unit="in")


def test_the_inch_tables_of_r286_differ_from_bs_1916():
    assert thousandths("0.1 n6", "r286:1962", "in") == (Decimal("0.4"), Decimal("0.15"))
    assert thousandths("0.1 n6", "bs1916") == (Decimal("0.5"), Decimal("0.25"))
    assert thousandths("1.5 P8", "r286:1962", "in") == (-1, Decimal("-2.6"))


@pytest.mark.parametrize("designation", ["2 zc8", "2 ZC8", "21 g6", "1.5 P7", "1.5 J7", "1.5 K6"])
def test_what_is_not_verified_is_refused(designation):
    with pytest.raises(iso286cad.DesignationError, match="no verified"):
        iso286cad.limits(designation, standard="r286:1962", unit="in")


def test_a_standard_without_the_unit_names_one_that_has_it():
    with pytest.raises(iso286cad.DesignationError, match="use the standard bs1916 or r286:1962"):
        iso286cad.limits('1.5" H7', standard="iso286:2010")
