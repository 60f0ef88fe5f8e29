"""Damaged settings files and spreadsheets: each is followed, or refused by name."""

import re
import tomllib
from pathlib import Path

import pytest
from fuzz.mutations import mutated
from hypothesis import given
from hypothesis import strategies as st
from step.parts import Part
from support import ROOT

import iso286cad

EXAMPLE = ROOT / "examples" / "release-check" / "planted"
# The drawings are small STEP files here, which are read several times as fast.
TOML, CSV = (
    (EXAMPLE / name).read_bytes().replace(b".dxf", b".step") for name in ("iso286cad.toml", "fits.csv")
)
EVERY_KEY = b"""standard = "iso286:2010"
unit = "mm"
basis = "hole"
envelope = true
strict = false
output = "out"
exclude = ["old/**", "*.bak"]
preferred = ["H7/g6", "h9"]
rules = { non-preferred = "error" }
accept = [{ file = "hub.step", id = "#9107" }]
ignore = [{ file = "*.step", text = "%%c8 h9", layer = "A*" }]
[[waiver]]
rule = "non-preferred"
file = "shaft.step"
reason = "bought in"
[[mate]]
hole = "hub.step"
shaft = "25 -0.007/-0.020"
size = 25.0
expect = "25 H7/g6"
interference_um = "-41..-7"
"""
SEMICOLONS = (
    "Fits\r\nMate;Hole file;Hole id;Shaft;Min (µm);Max (µm);Notes\r\n"
    'seat;hub.step;\'#9107;25 g6;7;41,5;"a\nb"\r\n'
)
WORDS = (
    b'true [] {} [[mate]] [rules] [tool.iso286cad] "" "." "*" "[" "\\u0000" 1979-05-27 07:32:00 0x20 [[1]] '
    b'{a=1} hole shaft size id file name mates output exclude mate H7 g6 in step .. " , ; \\t sep=;'
).split()


@pytest.fixture(autouse=True)
def drawings(monkeypatch, in_empty_folder):
    monkeypatch.setenv("ISO286CAD_DEBUG", "1")
    own = {"hub": {25: "H7"}, "housing": {32: "H7"}, "shaft": {25: "k6", 32: "g6", 8: "P9"}}
    for name, classes in own.items():
        part = Part()
        for size, (letter, grade) in classes.items():
            part.dimension(part.fits(f"'{letter}','','{grade}'"), size=f"{size}.")
        Path(f"{name}.step").write_text(part.text())


def refusal(settings, sheet):
    Path("iso286cad.toml").write_bytes(settings)
    Path("fits.csv").write_bytes(sheet)
    try:
        iso286cad.check(["hub.step", "housing.step", "shaft.step"])
    except iso286cad.Error as error:
        return str(error)
    return None


def is_toml(data):
    try:
        tomllib.loads(data.decode())
    except ValueError:
        return False
    return True


@pytest.mark.parametrize(
    ("settings", "sheet"), [(TOML, CSV), (EVERY_KEY, CSV), (TOML, SEMICOLONS.encode("cp1252"))], ids=range(3)
)
def test_the_seeds_are_sound(settings, sheet):
    assert refusal(settings, sheet) is None


SETTINGS = st.one_of(mutated(TOML, WORDS, 2), mutated(EVERY_KEY, WORDS, 2))
SHEETS = st.one_of(
    *(mutated(seed, WORDS, 2) for seed in (CSV, *map(SEMICOLONS.encode, ("cp1252", "utf-16"))))
)


@given(SETTINGS)
def test_damaged_settings_are_followed_or_refused_by_name(settings):
    message = refusal(settings, CSV)
    if message is not None:
        # Sound settings may still name a missing spreadsheet, or exclude every drawing.
        assert re.search(r"^iso286cad\.toml: |: cannot read it: |any excludes$", message)
        assert "correct the TOML" not in message or not is_toml(settings)


@given(SHEETS)
def test_a_damaged_spreadsheet_is_followed_or_refused_by_name(sheet):
    message = refusal(TOML, sheet)
    assert message is None or message.startswith("fits.csv: ")
