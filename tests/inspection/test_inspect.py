"""`inspect`, from a drawing to its rows, numbers and verdicts. General limits are those of ISO 2768-1."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import ezdxf
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, drawing, new_document

import iso286cad
from iso286cad.notation.markings import may_be_inspected, read_plain

NOTE = "GENERAL TOLERANCES ISO 2768-mK"


def rows(source="part.dxf", **options):
    return iso286cad.inspect(source, **options).files[0].characteristics


def summary(row):
    return (
        row.kind,
        row.count,
        *(value and float(value) for value in (row.size, row.upper, row.lower)),
        row.source,
    )


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (("<>", 45), ("length", 1, 45, 0.3, -0.3, "general")),
        (("4x Ø<> THRU", 6), ("diameter", 4, 6, 0.1, -0.1, "general")),
        (("2x Ø<> H7", 6), ("diameter", 2, 6, 0.012, 0, "class")),
        (("Ø<> H7 (+0.025/0)", 32), ("diameter", 1, 32, 0.025, 0, "class")),
        (("<> ±0.05", 80), ("length", 1, 80, 0.05, -0.05, "printed")),
        (("R<>", 10), ("radius", 1, 10, 0.2, -0.2, "general")),
        (("R<> ±0.1", 10), ("radius", 1, 10, 0.1, -0.1, "printed")),
        (("<>x45°", 4), ("chamfer", 1, 4, 0.5, -0.5, "general")),
        (("30°±30'", 9), ("angle", 1, 30, 0.5, -0.5, "printed")),
        (("30°", 9), ("angle", 1, 30, None, None, "none")),
        (("(<>)", 18), ("length", 1, 18, None, None, "none")),
        (("<> REF", 18), ("length", 1, 18, None, None, "none")),
        (("(Ø<> H7)", 18), ("diameter", 1, 18, None, None, "none")),
        (("<> BSC", 18), ("length", 1, 18, None, None, "none")),
        (("3x20=60", 60), ("length", 1, None, None, None, "none")),
        ("DRILL 6.5 THRU", ("note", 1, None, None, None, "none")),
        (("<> MIN", 18), ("length", 1, 18, None, None, "none")),
        (("20 x 30", 20), ("length", 1, 20, None, None, "none")),
        (("<>", 0.4), ("length", 1, 0.4, None, None, "none")),
        (("3x M<>-6H", 8), ("thread", 3, None, None, None, "none")),
        (("Ø<> H7/g6", 52), ("fit", 1, 52, None, None, "none")),
        (("Ø<> t6", 20), ("diameter", 1, 20, None, None, "none")),
        ("REAM Ø10 H7", ("diameter", 1, 10, 0.015, 0, "class")),
        ("Ra 1.6", ("surface", 1, None, None, None, "none")),
        ("C1", ("chamfer", 1, 1, None, None, "none")),
    ],
    ids=str,
)
def test_each_kind_of_dimension_has_one_row(text, right):
    (row,) = rows(drawing("part.dxf", text, NOTE, "SCALE 1:2", "12"))
    assert summary(row) == right and bool(row.remark) == (row.upper is None)


@pytest.mark.parametrize(
    ("note", "upper"),
    [
        *((note, None) for note in ("UNLESS OTHERWISE STATED ±0.05", "X.XX ±0.05", "Welded: ISO 13920-B")),
        ("UNLESS OTHERWISE STATED ANGLES ±0.5°", Decimal("0.3")),
    ],
)
def test_a_rival_note_leaves_plain_sizes_open(note, upper):
    assert rows(drawing("part.dxf", ("<>", 45), NOTE, note))[-1].upper == upper


@pytest.mark.parametrize("text", ["Ø<> ↧10", "Ø<> H7 x 10 DEEP"])
def test_a_depth_is_not_passed_over(text):
    (row,) = rows(drawing("part.dxf", (text, 20), NOTE))
    assert row.upper and "depth of 10" in row.remark


def test_a_value_beside_a_plain_dimension_keeps_the_general_tolerance_off_it():
    document = ezdxf.readfile(drawing("part.dxf", ("<>", 45), NOTE))
    document.modelspace().add_text("+0.1", height=1.8).set_placement((26, 11))
    document.save()
    assert [row.upper for row in rows()] == [None, None]


def test_a_frame_and_an_angle_with_no_block_are_rows():
    document = new_document()
    space = document.modelspace()
    space.add_angular_dim_2l((9, 3), ((0, 0), (9, 0)), ((0, 0), (9, 9))).commit()
    space.new_entity("TOLERANCE", {"content": r"{\Fgdt;j}%%v{\Fgdt;n}0.1%%v%%vA", "insert": (0, 50)})
    document.saveas("part.dxf")
    assert [(row.kind, row.text) for row in rows()] == [("geometric", "⌖ | Ø0.1 | A"), ("angle", "45°")]


@pytest.fixture
def part():
    return drawing("part.dxf", ("<>", 45), ("Ø<> H7", 32), ("(<>)", 18), NOTE)


def test_rows_and_balloons_are_numbered_from_the_top_and_the_input_stays(run, part):
    before = part.read_bytes()
    (file,) = json.loads(run("inspect", "part.dxf", "-o", "out", "--format", "json").out)["files"]
    assert [(row["number"], row["size"]) for row in file["characteristics"]] == [(1, 18), (2, 32), (3, 45)]
    labels = ezdxf.readfile("out/part.dxf").modelspace().query('TEXT[layer=="ISO286_BALLOONS"]')
    assert [text.dxf.text for text in sorted(labels, key=lambda text: -text.dxf.insert.y)] == ["1", "2", "3"]
    assert run("inspect", "part.dxf", "-o", ".").code == 2 and part.read_bytes() == before


@pytest.mark.parametrize(
    ("values", "code", "said"),
    [
        ("2,32.025\n3,44.7", 0, "A: in limits"),
        ("2,32.026\n3,45", 1, "measures 32.026, outside 32 to 32.025"),
        ("2,32.01\n3,", 1, "no value for number 3"),
        ("2,32.01\n9,45", 2, "A3"),
        ("2,thirty\n3,45", 2, "B2"),
    ],
)
def test_measured_values_are_judged(run, part, values, code, said):
    Path("values.csv").write_text(f"number,A\n{values}\n")
    result = run("inspect", "part.dxf", "--measured", "values.csv")
    assert result.code == code and said in result.out + result.err


def test_a_filled_workbook_is_read_and_never_overwritten(run, part):
    Path("values.csv").write_text("number,A\n2,32.02\n3,45\n")
    run("inspect", "part.dxf", "--measured", "values.csv")
    book = Path("inspection/part.xlsx")
    filled = book.read_bytes()
    assert [row.used for row in rows(measured=book)] == [(None,), (0.6,), (0,)]
    assert run("inspect", "part.dxf").code == 2 and book.read_bytes() == filled
    drawing("part.dxf", ("<>", 45), ("Ø<> H6", 32), ("(<>)", 18), NOTE)
    assert "another revision" in run("inspect", "part.dxf", "--measured", str(book)).err


@pytest.mark.parametrize("previous", ["inspection/part.xlsx", "part.dxf"])
def test_an_earlier_revision_keeps_its_numbers(part, previous):
    rows()
    drawing("next.dxf", ("<>", 45), ("Ø<> H8", 32), NOTE, ("Ø<> g6", 10))
    found = [(row.number, row.size, row.change) for row in rows("next.dxf", previous=previous)]
    assert found == [(2, 32, "changed"), (3, 45, None), (4, 10, "new")]


def test_a_model_beside_its_drawing_gets_a_workbook_of_its_own(part):
    shutil.copy(ROOT / "examples" / "models" / "bush.step", "part.step")
    files = iso286cad.inspect(".").files
    assert [(file.workbook.name, bool(file.output)) for file in files] == [
        ("part.xlsx", True),
        ("part.step.xlsx", False),
    ]
    assert {row.basis for row in files[1].characteristics} >= {"H7"} and openpyxl.load_workbook(
        files[1].workbook
    )


@given(st.text("0123456789 .,xXØRCM°'\"±+-/()*\n", max_size=16), st.booleans(), st.booleans())
def test_any_text_is_read_without_a_fault(text, is_dimension, is_angle):
    may_be_inspected(text)
    plain = read_plain(text, is_dimension, is_angle)
    assert plain.times >= 1 and (plain.size is None or plain.size >= 0)
    assert plain.upper is None or plain.upper >= plain.lower
