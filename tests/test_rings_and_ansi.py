"""Bearing rings of ISO 492 and fits of ANSI B4.1, from the tables to drawings and mates."""

import csv
import json
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import ezdxf
import pytest
from step.parts import Part, annotated, literals
from support import add_dimension, drawing, new_document

import iso286cad
from iso286cad import DesignationError, fit, limits, select
from iso286cad.notation.writing import STYLES

MM, IN = ezdxf.units.MM, ezdxf.units.IN


def published(shared, name):
    with (shared / "tables" / "engineering" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def thousandths(*sides):
    return [value * 1000 for side in sides for value in (side.upper, side.lower)]


def numbers(text):
    return [Decimal(word) for word in text.split()]


def callouts(path, **options):
    return iso286cad.list_callouts([path], **options).files[0].callouts


def test_every_ring_equals_its_table(shared):
    rows = published(shared, "iso492_radial.csv")
    assert len(rows) == 130
    for row in rows:
        name = ("L" if row["diameter"] == "bore" else "l") + row["class"].replace("Normal", "0")
        for size in (Decimal(row["over_mm"]) + Decimal("0.001"), row["upto_mm"]):
            assert thousandths(limits(size, name)) == numbers(f"{row['upper_um']} {row['lower_um']}")


def test_every_name_of_a_bearing_class(shared):
    for row in published(shared, "iso492_aliases.csv"):
        for name in (*row["din"].split(), row["abec"]):
            assert limits(f"45 bearing {name}") == limits(45, row["gost_bore"])
            assert fit(f"90 J7/bearing {name}").shaft == limits(90, row["gost_outside"])


def test_every_ansi_fit_equals_its_table(shared):
    rows = published(shared, "ansi_b4_1.csv")
    assert len(rows) == 492
    for row in rows:
        wanted = [row[f"{role}_{end}_thou"] for role in ("hole", "shaft") for end in ("upper", "lower")]
        wanted += [row["min_clearance_thou"], row["max_clearance_thou"]]
        for size in (Decimal(row["over_in"]) + Decimal("0.001"), row["upto_in"]):
            found = fit(f"{size} in {row['fit']}")
            clearances = [found.min_clearance * 1000, found.max_clearance * 1000]
            assert thousandths(found.hole, found.shaft) + clearances == list(map(Decimal, wanted))


def test_p6_is_a_ring_only_after_the_word_bearing():
    assert thousandths(fit("45 P6/k5").hole) == [-21, -37]
    assert thousandths(fit("45 bearing P6/k5").hole) == [0, -10]
    assert fit(90, "J7", "bearing P0") == fit("90 J7/l0")
    assert limits("90 bearing P0 outside") == limits("90 l0")
    assert limits("1.5 in RC4 shaft") == fit("1.5 RC 4").shaft


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.5 L0", "from 0.6"),
        ("400 L2/k5", "to 250 mm"),
        ("2 in L0", "no tables in inches"),
        ("45 L1", "L0, L6"),
        ("45 H7/L0", "lower case"),
        ("45 bearing P7", "ABEC 1"),
        ("20 in RC4", "up to 19.69 in"),
        ("0.5 in FN3", "above 0.95"),
        ("10 mm RC4", "no tables in millimetres"),
        ("1 in RC10", "RC1 to RC9"),
        ("1 in IT7 --standard ansi-b4.1", "by fit, not by grade"),
        ("1 in H7 --standard ansi-b4.1", "by fit, not by class"),
    ],
)
def test_what_the_tables_lack_is_refused(run, text, cause):
    result = run("limits", *text.split())
    assert result.code == 2 and cause in result.err


@pytest.mark.parametrize(
    ("text", "title"),
    [("45 L0", "ISO 492"), ("45 L0/k5", "ISO 492"), ("90 J7/l0", "ISO 492"), ("1.5 in FN1", "ANSI B4.1")],
)
def test_every_report_names_the_standard(run, text, title):
    shown = run("limits", text, "--explain", "--svg", "zones.svg").out
    assert title in shown and "BS 1916-1" not in shown
    assert title in Path("zones.svg").read_text(encoding="utf-8")
    assert json.loads(run("limits", text, "--explain", "--format", "json").out)["derivation"]


def test_select_offers_ansi_fits_only_when_asked(run):
    assert str(select("1.5 in", clearance=(1, 3.6), standard="ansi-b4.1")[0].fit) == "1.5 in RC4"
    assert [str(own.fit) for own in select(2, use="force", standard="ansi-b4.1")] == ["2 in FN4", "2 in FN5"]
    assert select("1.5 in", use="running")[0].fit.hole.standard == "bs1916"
    assert "RC4" in run("select", "1.5", "--use", "running", "--standard", "ansi-b4.1").out


DRAWN = [
    ("45", " L0/k5", MM, "0 -12 13 2"),
    ("90", " J7/l0", MM, "22 -13 0 -15"),
    ("45", r"\SL0/k5;", MM, "0 -12 13 2"),
    ("90", r"\SJ7^ l0;", MM, "22 -13 0 -15"),
    ("1.500", " RC4", IN, "1.6 0 -1 -2"),
    ("1.500", " LN2", IN, "1 0 1.6 1"),
]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("size", "name", "units", "values"), DRAWN)
def test_a_drawing_reads_back_and_a_second_run_changes_nothing(run, size, name, units, values, style):
    doc = new_document(units=units)
    space = doc.modelspace()
    add_dimension(space, f"%%c<>{name}", float(size))
    space.add_mtext(f"%%c{size}{name}").set_location((0, 200))
    if "\\" not in name:
        space.add_text(f"%%c{size}{name}").set_placement((0, 400))
    doc.saveas("a.dxf")
    options = ["--style", style, *(["--fit-table"] if "class" in style else [])]
    assert run("annotate", "a.dxf", *options, "-o", "once").code == 0
    found = callouts("once/a.dxf")
    assert len(found) == 2 + ("\\" not in name)
    assert all(thousandths(own.hole, own.shaft) == numbers(values) for own in found)
    assert all(("(" in own.text) == (style != "class") for own in found)
    assert run("annotate", "once/a.dxf", *options, "-o", "twice").code == 0
    assert Path("twice/a.dxf").read_bytes() == Path("once/a.dxf").read_bytes()
    assert not iso286cad.check(["once/a.dxf"]).files[0].error
    assert run("diff", "a.dxf", "once/a.dxf").code == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ø45 L0/k5", "Ø45 L0 (0/-0.012) / k5 (+0.013/+0.002)"),
        ("Ø1.500 in RC4", "Ø1.500 in RC4 (+0.0016/0) / (-0.001/-0.002)"),
    ],
)
def test_step_text(text, expected):
    part = Part()
    part.literal(text)
    assert literals(annotated(part)[0]) == [expected]


@pytest.mark.parametrize("units", [MM, IN])
@pytest.mark.parametrize(
    "text",
    [
        *("L1", "L0", "RC4", "Ø8 L5", "Ø30 H7/L5", "Ø8 H7-l6", "ITEM 3 RC4", "3 LT1", "1.500 FN2"),
        *("Ø1.500 RC 45", "Ø1.500 RC45", "Ø1.500 RC4 HARDENED", "Ø1.500 FN 2", "Ø.500 RC1/4", "Ø1.500-LT1"),
        *("Ø1.500 RC4A", "Ø1.500 LT1.5", "Ø1.500 RC4 +.0016/0", "ITEM 45 L0/k5", "Ø20 mm RC4"),
    ],
)
def test_a_label_gets_no_class(text, units):
    drawing("a.dxf", text, units=units)
    assert not [own for own in callouts("a.dxf") if own.hole or own.shaft or own.status == "invalid"]


def test_a_label_beside_a_size_is_no_fit():
    doc = new_document(units=IN)
    for text, x in (("%%c1.500", 0), ("FN2", 12.5)):
        doc.modelspace().add_text(text, height=2.5).set_placement((x, 0))
    doc.saveas("a.dxf")
    assert [own.status for own in callouts("a.dxf")] == ["doubtful"]


def test_wrong_values_are_found():
    drawing("a.dxf", "Ø45 L0 (0/-0.010) / k5 (+0.013/+0.002)", "Ø1.500 in RC4 (+.0016/0) / (-.001/-.003)")
    assert [own.status for own in callouts("a.dxf")] == ["invalid", "invalid"]


def test_a_rings_values_are_no_slip(run):
    drawing("a.dxf", "Ø45 0/-0.012", "Ø90 0/-0.015", "Ø25 0/-0.010")
    assert "likely-slip" not in run("check", "a.dxf").out


@pytest.mark.parametrize(
    ("hole", "shaft", "expect", "is_ok"),
    [
        ("45 L0", "45 k5", "L0/k5", True),
        ("45 bearing P0", "45 k5", "interference", True),
        ("45 bearing P6", "45 k5", "L0/k5", False),
        ("90 J7", "90 bearing ABEC 1", "J7/bearing P0", True),
        ("1.5 in RC4", "1.5 in -0.001/-0.002", "RC4", True),
        ("1.5 in +0.0016/0", "1.5 in RC5", "1.5 in rc4", False),
    ],
)
def test_mates(run, hole, shaft, expect, is_ok):
    drawing("a.dxf", "Ø32 H7")
    mate = {"hole": hole, "shaft": shaft, "expect": expect}
    assert [own.ok for own in iso286cad.check(["a.dxf"], mates=[mate]).mates] == [is_ok]
    Path("mates.csv").write_text(f"hole,shaft,expect\n{hole},{shaft},{expect}\n")
    Path("iso286cad.toml").write_text('mates = "mates.csv"')
    assert run("check", "a.dxf").code == (0 if is_ok else 1)


def test_a_mates_role_picks_the_ring_but_does_not_turn_it():
    with pytest.raises(DesignationError, match="hole class"):
        fit(90, "J7", "L0")


def test_a_plain_look_up_loads_neither_table():
    code = "import sys, iso286cad; iso286cad.limits('32 H7'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "iso492" not in loaded and "ansi" not in loaded
