"""A slip on the command line harms nothing, and is answered with the way out."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support import drawing, new_document


@pytest.mark.parametrize(
    "command", [("limits", "32 H7", "--svg"), ("check", "a.dxf", "--html"), ("annotate", "a.dxf", "-o")]
)
def test_no_option_writes_another_format_over_a_model(run, command):
    drawing("a.dxf", "Ø32 H7"), Path("b.STEP").write_text("kept")
    assert (run(*command, "b.STEP").code, Path("b.STEP").read_text()) == (2, "kept")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("annotate . --inplace", "(did you mean --in-place?); see iso286cad annotate --help"),
        ("annotate . --dry", "did you mean --dry-run?"),
        ("check . --fromat=json", "did you mean --format?"),
        ("list . --zzz", "unknown option --zzz; see iso286cad list --help"),
        ("--strict check .", "--strict goes after the command"),
        ("--verison", "(did you mean --version?); see iso286cad --help"),
        ("model bush.py --set bore=32 H7", "put quotes around"),
        ("annotate a.dxf out", "give -o out"),
    ],
)
def test_a_slip_gets_its_own_advice(run, arguments, advice):
    drawing("a.dxf", "Ø32 H7")
    result = run(*arguments.split())
    assert result.code == 2 and advice in result.err


def test_a_missing_file_is_not_taken_for_an_output_where_there_is_one(run):
    drawing("a.dxf", "Ø32 H7")
    for command in (["list"], ["annotate", "--in-place"], ["annotate", "-o", "new"]):
        assert "-o" not in run(*command, "a.dxf", "out").err


def test_csv_in_a_pipe_is_utf8_whatever_the_code_page():
    drawing("вал.dxf", "Ø32 H7 Ⓔ")
    command = [sys.executable, "-m", "iso286cad", "list", ".", "--format", "csv"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp850"}, capture_output=True)
    assert "вал.dxf" in done.stdout.decode() and "Ø32 H7 Ⓔ" in done.stdout.decode()


@pytest.mark.parametrize(
    ("style", "ending"),
    [
        ("deviations", "--when-crowded table"),
        ("class-deviations", "--when-crowded table or --style deviations"),
    ],
)
def test_crowded_text_is_offered_only_what_is_shorter(run, style, ending):
    document = new_document()
    for text, x in (("Ø32 H7", 0), ("NOTE", 13), ("NOTE", -10)):
        document.modelspace().add_text(text, height=2.5).set_placement((x, 0))
    document.saveas("a.dxf")
    assert f"or use {ending}\n" in run("annotate", "a.dxf", "--style", style).out


def test_two_editions_are_in_use(run):
    drawing("a.dxf", "Ø32 H7", "Ø1 3/8 in H7", "FITS TO ISO 286:1988")
    assert "bs1916 and iso286:2010 are in use" in run("list", "a.dxf").out


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        *((f"{own} a.FCStd", "docs/freecad.md") for own in ("list", "annotate", "check", "inspect")),
        ("diff a.FCStd a.FCBak", "export its page as DXF"),
        ("list a.FCBak", "export its page as DXF"),
        ("model a.FCStd", "export its part as STEP"),
    ],
)
def test_a_freecad_document_gets_advice_that_fits_it(run, command, advice):
    for name in ("a.FCStd", "a.FCBak"):
        with zipfile.ZipFile(name, "w") as archive:
            archive.writestr("Document.xml", "<Document/>")
    result = run(*command.split())
    assert result.code == 2 and advice in result.err and "ZIP" not in result.err


@pytest.mark.parametrize("command", ["annotate", "list", "check", "diff", "inspect", "limits", "select"])
def test_help_names_the_rare_flags_after_the_common_ones(command):
    shown = subprocess.check_output([sys.executable, "-m", "iso286cad", command, "--help"], errors="replace")
    assert shown.index("--format") < shown.index("--standard")
