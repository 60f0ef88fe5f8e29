"""Spellings that only a drawing's codes can make, and the evidence that `list --why` prints."""

import json
from pathlib import Path

import pytest
from dxf.bench import annotate, inline, linear, shows, to_bytes


@pytest.mark.parametrize("sign", [r"{\fSymbol|b0;\U+00C6}", r"{\fSymbol|b0;Æ}", r"{\fAIGDT;\U+006E}"])
def test_a_symbol_font_gives_the_diameter_sign(doc, model, sign):
    model.add_mtext(sign + "35 H7")
    assert [callout.new_text for callout in annotate(doc).callouts] == ["Ø35 +0.025/0"]


@pytest.mark.parametrize("text", [r"%%c<>\S^ g6;", r"%%c<>\Sg6^ ;", r"%%c<>\Xg6", "g6 %%c<>"])
def test_a_dimension_takes_a_class_off_its_line(doc, model, text):
    dimension = linear(model, 35, text)
    assert inline(shows(annotate(doc)[dimension])).split()[-1] == "-0.009/-0.025"


@pytest.mark.parametrize("values", ["+25/0 µm", "+25 µm/0 µm", "(0.025/0)", "0/+0.025"])
def test_old_values_go_with_their_unit(doc, model, values):
    text = model.add_mtext(f"Ø35 H7 {values}")
    assert inline(shows(annotate(doc)[text])) == "Ø35 +0.025/0"


def test_limits_that_contradict_the_class_are_an_error(doc, model):
    model.add_mtext("Ø35 H7 (35.03/35)")
    assert annotate(doc).rules == ["deviation-mismatch"]


def test_list_says_why_with_the_words_of_the_settings(doc, model, run):
    model.add_mtext("RUIMEN 12 H7")
    Path("a.dxf").write_bytes(to_bytes(doc))
    assert "doubtful" in run("list", "a.dxf").out
    Path("iso286cad.toml").write_text('[words]\nsize = ["ruimen"]\n')
    assert "RUIMEN makes the number a size" in run("list", "a.dxf", "--why").out
    (callout,) = json.loads(run("list", "a.dxf", "--format", "json").out)["files"][0]["callouts"]
    assert callout["status"] == "valid" and callout["evidence"]


@pytest.mark.parametrize("words", ['sice = ["ruimen"]', 'size = ["two words"]', "size = 3"])
def test_bad_words_name_the_settings_file(doc, run, words):
    Path("a.dxf").write_bytes(to_bytes(doc))
    Path("iso286cad.toml").write_text(f"[words]\n{words}\n")
    result = run("list", "a.dxf")
    assert result.code == 2 and "iso286cad.toml" in result.err
