"""What the FreeCAD add-on is built on, and its installer. The values are from the tables of ISO 286-2."""

import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from iso286cad import DesignationError
from iso286cad.for_plugins.labels import MEASUREMENT, Label
from iso286cad.for_plugins.texts import STYLES, Options, Sheet, on_one_line

INSTALL = Path(__file__).parents[2] / "plugins/freecad/install.py"
SHEET = Sheet()


def sized(own, size):
    return replace(own, shown=size, measured=Decimal(size))


def label(text, size="32", **more):
    return replace(sized(Label("D", text.replace("<>", MEASUREMENT)), size), **more)


def rules(findings):
    return [finding.rule for finding in findings]


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ("deviations", "4x Ø32 +0.025/0 THRU"),
        ("class-deviations", "4x Ø32 H7 (+0.025/0) THRU"),
        ("deviations-class", "4x Ø32 +0.025/0 (H7) THRU"),
        ("limits", "4x Ø32.025/32.000 THRU"),
        ("class", "4x Ø32 H7 THRU"),
    ],
)
def test_each_style_keeps_the_other_words(style, expected):
    assert on_one_line(SHEET.annotate(label("4x Ø<> H7 THRU"), Options(style=style)).label) == expected


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("text", ["Ø<> t6", "<> H7/t6", "2x Ø<> t6 (E)"])
def test_values_follow_the_size_and_go_where_the_class_is_undefined(text, style):
    options = Options(style=style)
    first = SHEET.annotate(label(text), options).label
    assert SHEET.check(first) == []
    small = SHEET.follow(sized(first, "20")).label
    assert on_one_line(small) == text.replace("<>", "20")
    assert rules(SHEET.check(small)) == ["invalid-class"]
    assert SHEET.follow(sized(small, "55")).label == SHEET.annotate(label(text, "55"), options).label


@pytest.mark.parametrize("style", ["deviations", "limits"])
def test_check_knows_a_class_that_is_not_shown(style):
    written = SHEET.annotate(label("Ø<> H7"), Options(style=style)).label
    assert rules(SHEET.check(sized(written, "55")))[0] == "deviation-mismatch"


def test_values_that_were_edited_stay():
    edited = sized(replace(SHEET.annotate(label("Ø<> H7"), Options()).label, values=("+0.1", "0")), "55")
    assert SHEET.follow(edited).label == edited
    assert rules(SHEET.check(edited)) == ["doubtful-callout"]


@pytest.mark.parametrize(
    "own",
    [
        label("R<> H7", setting="radius"),
        label("<> H7", setting="angle"),
        label("Ø<> H7", "30", measured=Decimal("30.004")),
        label("Ø<> H7", measured=None),
        label("Ø<> H7", unit=None),
        label("Ø<> H7 x 20", values=("±0.1",)),
        label("Ø<> n6", "170", values=("(+0.06)", "(+0.035)")),
        label("Ø32 H7", setting="text"),
    ],
)
def test_what_is_not_certain_is_left_and_listed(own):
    outcome = SHEET.annotate(own, Options())
    assert outcome.label == own and outcome.findings


def test_a_typed_size_counts_and_is_held_against_the_measurement():
    outcome = SHEET.annotate(label("Ø20 H7"), Options())
    assert (on_one_line(outcome.label), rules(outcome.findings)) == ("Ø20 +0.021/0", ["size-mismatch"])


def test_a_fit_replaces_the_tolerance():
    own = label("Ø<> H7", values=("+0.1", "0"))
    assert SHEET.fit(own, "g6", Options()).label.values == ("-0.009", "-0.025")
    for wrong in ("H", "g6/H7", "±0.1"):
        with pytest.raises(DesignationError):
            SHEET.fit(own, wrong, Options())


def test_installing_replaces_only_its_own_folder_and_needs_no_other_package(tmp_path):
    def install():
        return subprocess.run([sys.executable, INSTALL, "--mod", tmp_path], capture_output=True).returncode

    (own := tmp_path / "iso286cad").mkdir()
    assert install() == 2
    own.rename(tmp_path / "other")
    assert install() == 0
    (own / "stale.py").touch()
    assert install() == 0 and not (own / "stale.py").exists()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["iso286cad", "other"]
    subprocess.run([sys.executable, "-ES", "-c", "import iso286cad.for_plugins.texts"], cwd=own, check=True)
