import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest
from support import drawing, raw_texts

import iso286cad
from iso286cad.dxf.storage.editor import Editor


def only(report):
    (callout,) = report.files[0].callouts
    return callout


def new_text(text, **options):
    return only(iso286cad.annotate(drawing("in.dxf", text), "out.dxf", **options)).new_text


@pytest.mark.parametrize(
    ("style", "single", "fit"),
    [
        ("deviations", "Ø32 +0.025/0", "Ø52 H7 (+0.03/0) / g6 (-0.010/-0.029)"),
        ("class-deviations", "Ø32 H7 (+0.025/0)", "Ø52 H7 (+0.03/0) / g6 (-0.010/-0.029)"),
        ("deviations-class", "Ø32 +0.025/0 (H7)", "Ø52 H7 (+0.03/0) / g6 (-0.010/-0.029)"),
        ("limits", "Ø32.025/32.000", "Ø52 H7 (52.03/52.00) / g6 (51.990/51.971)"),
        ("class", None, None),
    ],
)
def test_styles(style, single, fit):
    assert new_text(("%%c<> H7", 32), style=style) == single
    assert new_text(("%%c<>H7/g6", 52), style=style) == fit


def test_the_class_style_takes_deviations_off_again():
    iso286cad.annotate(drawing("a.dxf", ("%%c<> H7", 32)), "b.dxf", style="class-deviations")
    iso286cad.annotate("b.dxf", "c.dxf", style="class")
    assert raw_texts("c.dxf") == ["%%c<> H7"]


def test_the_envelope_mark_goes_before_a_depth_and_is_never_doubled():
    assert new_text("4x Ø12 H7 ↧ 20", envelope=True) == "4x Ø12 +0.018/0 (E) ↧ 20"
    assert new_text("Ø12 H7 Ⓔ", envelope=True) == "Ø12 +0.018/0 Ⓔ"
    assert new_text("Ø12 H7", envelope=True, circled_e=True, style="class") == "Ø12 H7 Ⓔ"


@pytest.mark.parametrize(("text", "cause"), [("Ø12 H7 (GG)", "(GG)"), ("(Ø12 H7)", "reference")])
def test_the_report_says_why_no_envelope_was_added(text, cause):
    report = iso286cad.annotate(drawing("in.dxf", text), "out.dxf", envelope=True)
    (finding,) = report.files[0].findings
    assert finding.rule == "envelope-not-added" and cause in finding.message
    assert "(E)" not in raw_texts("out.dxf")[0] and report.exit_code == 0


def test_outdated_deviations_are_invalid_until_refreshed():
    source = drawing("in.dxf", ("%%c<> H7 (+0.021/0)", 32))
    report = iso286cad.annotate(source, "out.dxf", style="class-deviations")
    assert (only(report).status, report.exit_code) == ("invalid", 1)
    assert Path("out.dxf").read_bytes() == source.read_bytes()
    report = iso286cad.annotate(source, "out.dxf", style="class-deviations", refresh=True)
    assert (only(report).new_text, report.exit_code) == ("Ø32 H7 (+0.025/0)", 0)


@pytest.mark.parametrize(
    ("header", "texts", "option", "unit"),
    [
        (ezdxf.units.MM, ["Ø12.125 H7"], None, "mm"),
        (ezdxf.units.M, ["Ø12 H7"], None, "mm"),
        (ezdxf.units.IN, ["Ø12 H7"], None, None),
        (ezdxf.units.M, ["Ø1.125 H7"], None, None),
        (ezdxf.units.IN, ["Ø12 H7"], "mm", "mm"),
        (ezdxf.units.IN, ["Ø12 H7", "ALL DIMENSIONS IN MM"], None, "mm"),
        (ezdxf.units.IN, ["Ø12 mm H7"], "in", "mm"),
    ],
)
def test_the_unit_is_never_guessed(header, texts, option, unit):
    callout = only(iso286cad.list_callouts(drawing("in.dxf", *texts, units=header), unit=option))
    assert callout.unit == unit
    assert callout.status == "valid" if unit else "--unit" in callout.reason


def test_nothing_is_written_if_the_result_reads_back_wrong(monkeypatch):
    result = Editor.result
    monkeypatch.setattr(Editor, "result", lambda editor: result(editor).replace(b"0.025", b"0.25"))
    with pytest.raises(iso286cad.FileError, match="did not read back"):
        iso286cad.annotate(drawing("in.dxf", "Ø32 H7"), "out.dxf")
    assert [path.name for path in Path().iterdir()] == ["in.dxf"]


def test_sizes_without_a_class_are_listed_on_request():
    source = drawing("in.dxf", ("<> %%p0.1", 25), "Ø52 0/-0.013")
    assert not iso286cad.list_callouts(source).files[0].callouts
    found = iso286cad.list_callouts(source, all=True).files[0].callouts
    assert [str(callout.deviations) for callout in found] == ["25 +0.1/-0.1", "52 0/-0.013"]


def test_an_unknown_style_is_an_error_of_ours():
    with pytest.raises(iso286cad.Error, match="use one of deviations"):
        iso286cad.annotate("in.dxf", style="stacked")


def test_the_public_names_load_without_ezdxf_or_cadquery():
    code = "from iso286cad import *; import sys; assert not {'ezdxf', 'cadquery'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_depth_after_limits_of_size_is_not_a_class():
    assert new_text("Ø32H7x10", style="limits") == "Ø32.025/32.000 x10"
