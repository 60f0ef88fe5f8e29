import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, drawing, raw_texts


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def test_the_examples_annotate_cleanly_and_only_once(run):
    first = run("annotate", EXAMPLES)
    assert first.code == 0 and "9 callouts rewritten, 0 invalid, 0 doubtful" in first.out
    assert "0 callouts rewritten" in run("annotate", "annotated", "-o", "again").out
    for name in names("annotated"):
        assert Path("again", name).read_bytes() == Path("annotated", name).read_bytes()
    assert b"M20x1.5-6g" in Path("annotated/shaft.dxf").read_bytes()


def test_the_json_report_has_the_documented_shape(run):
    drawing("drawings/housing.dxf", ("%%c<> H7/g6", 52))
    report = json.loads(run("annotate", "drawings", "--format", "json").out)
    (file,) = report["files"]
    assert (report["version"], file["path"], file["output"]) == (
        1,
        "drawings/housing.dxf",
        "annotated/housing.dxf",
    )
    expected = {
        "entity": "DIMENSION",
        "text": "Ø52 H7/g6",
        "status": "valid",
        "reason": None,
        "size": 52,
        "unit": "mm",
        "hole": {"class": "H7", "upper": 0.03, "lower": 0},
        "shaft": {"class": "g6", "upper": -0.01, "lower": -0.029},
        "fit": {"kind": "clearance", "min_clearance": 0.01, "max_clearance": 0.059},
        "envelope": False,
        "new_text": "Ø52 H7 (+0.03/0) / g6 (-0.010/-0.029)",
    }
    assert {name: file["callouts"][0][name] for name in expected} == expected


def test_a_fault_names_its_place_and_the_way_out(run):
    drawing("shaft.dxf", "Ø32 H7", "Ø20 t6", "Ø40 x6")
    result = run("annotate", "shaft.dxf")
    assert result.code == 1
    assert "on Model at (0, 100): invalid-class: 20 t6: t starts above 24 mm; use u6 or s6" in result.out
    assert "at (0, 200): doubtful-callout" in result.out
    assert raw_texts("annotated/shaft.dxf")[1:] == ["Ø20 t6", "Ø40 x6"]


def test_a_folder_keeps_its_shape_and_the_output_is_not_input(run):
    for name in ("a.DXF", "sub/b.dxf", "old/c.dxf", "sub/d_draft.dxf"):
        drawing(name, "Ø32 H7")
    for _ in range(2):
        assert run("annotate", ".", "--exclude", "old", "--exclude", "*_draft.dxf").code == 0
        assert names("annotated") == ["a.DXF", "sub/b.dxf"]


def test_two_inputs_never_share_an_output(run):
    drawing("one/a.dxf", "Ø32 H7"), drawing("two/a.dxf", "Ø10 H7")
    result = run("annotate", "one", "two")
    assert result.code == 2 and "already the output of" in result.err
    assert "+0.025" in raw_texts("annotated/a.dxf")[0]


@pytest.mark.parametrize("arguments", [("a.dxf", "-o", "."), (".", "-o", "."), ("a.dxf", "-o", "a.dxf")])
def test_an_input_is_not_replaced_without_in_place(run, arguments):
    drawing("a.dxf", "Ø32 H7")
    result = run("annotate", *arguments)
    assert result.code == 2 and "in-place" in result.err
    assert raw_texts("a.dxf") == ["Ø32 H7"]


def test_in_place_keeps_every_earlier_state(run):
    first = drawing("a.dxf", "Ø32 H7").read_bytes()
    drawing("plain.dxf", "no callout")
    run("annotate", ".", "--in-place", "--style", "class-deviations")
    second = Path("a.dxf").read_bytes()
    run("annotate", ".", "--in-place")
    assert names(".") == ["a.dxf", "a.dxf.orig", "a.dxf.orig.2", "plain.dxf"]
    assert (Path("a.dxf.orig").read_bytes(), Path("a.dxf.orig.2").read_bytes()) == (first, second)


def test_no_backup_and_dry_run_leave_no_other_file(run):
    drawing("a.dxf", "Ø32 H7")
    assert "1 callout would be rewritten" in run("annotate", "a.dxf", "--dry-run").out
    run("annotate", "a.dxf", "--in-place", "--no-backup")
    assert names(".") == ["a.dxf"] and "+0.025" in raw_texts("a.dxf")[0]


def test_an_unreadable_file_does_not_stop_the_batch(run):
    drawing("b.dxf", "Ø32 H7")
    Path("a.dxf").write_text("a shopping list\n")
    result = run("annotate", "a.dxf", "missing.dxf", "b.dxf")
    assert result.code == 2 and names("annotated") == ["b.dxf"]
    assert [line.split(": ")[1] for line in result.err.splitlines()] == ["a.dxf", "missing.dxf"]


def test_csv_has_numbers_and_no_formulas(run):
    drawing("a.dxf", "=1+1 Ø32 g6")
    (row,) = csv.DictReader(io.StringIO(run("list", "a.dxf", "--format", "csv").out))
    assert (row["text"], row["shaft_upper"], row["shaft_lower"]) == ("'=1+1 Ø32 g6", "-0.009", "-0.025")


@pytest.mark.parametrize("encoding", ["ascii", "cp437", "cp1252", "cp932"])
def test_output_works_in_any_code_page(encoding):
    drawing("图.dxf", "⌀80 js15 Ⓔ")
    for command in (["annotate", "图.dxf"], ["annotate", "--help"]):
        done = subprocess.run(
            [sys.executable, "-m", "iso286cad", *command],
            capture_output=True,
            env={**os.environ, "PYTHONIOENCODING": encoding},
        )
        assert (done.returncode, done.stderr) == (0, b"")
        assert (b"0.6 (E)" if "图.dxf" in command else b"examples:") in done.stdout


@pytest.mark.parametrize(
    "arguments", [("annotate",), ("annotate", ".", "--style", "x"), ("annotate", "."), ("frob",)]
)
def test_wrong_usage_is_one_line(run, arguments):
    result = run(*arguments)
    assert result.code == 2 and len(result.err.splitlines()) == 1
