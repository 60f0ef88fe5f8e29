import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image, ImageChops
from support import drawing

import iso286cad
from iso286cad.notation.writing import STYLES


def test_the_corpus_scores_no_fault(shared):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    script = shared / "tools" / "score_dxf.py"
    done = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, env={**os.environ, "PATH": path}
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("style", STYLES)
def test_a_second_run_changes_nothing_in_any_style(shared, style):
    first = iso286cad.annotate(shared / "corpus" / "dxf", "once", style=style, envelope=True)
    second = iso286cad.annotate("once", "twice", style=style, envelope=True)
    assert (first.exit_code, second.exit_code) == (0, 0)
    assert sum(bool(callout.new_text) for file in first.files for callout in file.callouts) == 16
    for file in second.files:
        assert file.output.read_bytes() == file.path.read_bytes(), file.path


def drawn_by_librecad(path):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(Path.cwd())}
    subprocess.run(
        ["librecad", "dxf2pdf", "-a", "-m", path], env=environment, check=True, capture_output=True
    )
    subprocess.run(
        ["pdftoppm", "-r", "100", "-gray", "-singlefile", Path(path).with_suffix(".pdf"), "page"], check=True
    )
    with Image.open("page.pgm") as page:
        return page.copy()


@pytest.mark.skipif(
    not (shutil.which("librecad") and shutil.which("pdftoppm")), reason="needs LibreCAD and pdftoppm"
)
def test_librecad_shows_both_deviations():
    """LibreCAD draws text as strokes, so its picture is held against those of typed deviations."""
    iso286cad.annotate(drawing("class.dxf", ("%%c<> g6", 100)), "ours.dxf")
    ours = drawn_by_librecad("ours.dxf")

    def looks_like(upper, lower):
        typed = drawing("typed.dxf", (rf"%%c<> {{\H0.7x;\S{upper}^ {lower};}}", 100))
        return ImageChops.difference(ours, drawn_by_librecad(typed)).getbbox() is None

    assert looks_like("-0.012", "-0.034")
    assert not looks_like("-0.018", "-0.034")
    assert not looks_like("-0.012", "-0.038")
