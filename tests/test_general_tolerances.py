"""General tolerances: their tables, the notes that name them, and the look-up."""

import csv
import json
import pickle
import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

import iso286cad
from iso286cad.engineering.general import NoLimits
from iso286cad.notation.characters import BAR, stack
from iso286cad.notation.general import named_general, read_general


def outcome(general, size=45, feature="length"):
    try:
        return str(general.deviation(Decimal(size), feature))
    except NoLimits as reason:
        return str(reason)


@pytest.mark.parametrize(
    ("name", "file", "feature"),
    [
        *((name, "iso2768_1_linear", "length") for name in ("2768", "22768", "0405", "1804")),
        *((name, "iso2768_1_edges", "edge") for name in ("2768", "22768", "0405")),
        ("2768", "iso2768_1_linear", "radius"),
        ("7168", "din7168", "length"),
        ("7168", "din7168", "edge"),
    ],
)
def test_every_published_cell(shared, name, file, feature):
    table = "edges" if feature == "edge" else "linear"
    for row in csv.DictReader((shared / "tables" / "engineering" / f"{file}.csv").read_text().splitlines()):
        cells = {key.removesuffix("_mm"): value for key, value in row.items()}
        for column in (
            cells.keys() & {"f", "m", "c", "v", "g", "sg"} if row.get("table", table) == table else ()
        ):
            for size in (Decimal(cells["over"]) + Decimal("0.001"), cells["upto"] or 9000):
                found = outcome(named_general(f"{name}-{column}"), size, feature)
                assert found == cells[column] if cells[column] else "outside the table" in found


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("ISO 2768-mK", "ISO 2768-m"),
        ("TOLERANCES ISO2768-MK-E", "ISO 2768-m"),
        ("DIN ISO 2768-1 m", "ISO 2768-m"),
        ("ISO 2768-1:1989 class c", "ISO 2768-c"),
        ("ISO 2768 - f H", "ISO 2768-f"),
        ("ISO 2768 mittel", "ISO 2768-m"),
        ("ISO 2768-m (medium)", "ISO 2768-m"),
        ("ＩＳＯ ２７６８－ｍ", "ISO 2768-m"),
        ("ISO 2768-сК", "ISO 2768-c"),
        ("EN 22768-1 medium", "EN 22768-m"),
        ("未注公差按GB/T 1804-2000-m级", "GB/T 1804-m"),
        ("GB/T1804—m", "GB/T 1804-m"),
        ("未注线性尺寸按GB/T 1804-m；未注角度按GB/T 1804-c", "GB/T 1804-m"),
        ("JIS B 0405-m", "JIS B 0405-m"),
        ("DIN 7168 sehr grob", "DIN 7168-sg"),
        ("ГОСТ 30893.1-m", "GOST 30893.1-m"),
        ("1. Н14, h14, ±" + stack("IT14", "2", BAR), "H14, h14, ±IT14/2"),
        ("ГОСТ 30893.1: H14, h14, ±IT14/2", "H14, h14, ±IT14/2"),
        ("未标注尺寸偏差处为IT12", "IT12"),
        *(
            (text, "")
            for text in ("ISO 2768-2-K", "2768", "1804 m", "40 IT12", "40 ±IT14/2", "Pitch ±IT12/2")
        ),
    ],
)
def test_spellings(text, name):
    found = read_general(["Scale 1:2", text])
    assert found.name == name
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("texts", "size", "feature", "expected"),
    [
        ([], 45, "length", "give --general"),
        (["ISO 2768-m"], "0.5", "length", "0.1"),
        (["ISO 2768-m"], "0.49", "edge", "outside"),
        (["ISO 2768-m"], 4001, "length", "outside"),
        (["ISO 2768", "m"], 45, "length", "missing"),
        (["ISO 2768 M 1:2"], 45, "length", "missing"),
        (["ISO 2768 C 0.5 all edges"], 45, "length", "missing"),
        (["ISO 2768 f m c v"], 45, "length", "missing"),
        (["ISO 2768 fine / medium"], 45, "length", "missing"),
        (["ISO 2768-g"], 45, "length", "no class g"),
        (["ISO 2768", "ISO 2768-m", "ISO 2768-2-K", "JIS B 0405-m", "DIN 7168-m"], 45, "length", "0.3"),
        (["ISO 2768-m", "DIN 7168-m"], 45, "edge", "disagree"),
        (["ISO 2768-m\nISO 2768-f"], 45, "length", "disagree"),
        (["GB/T 1804-m"], 2, "edge", "not confirmed"),
        (["GB 1804-79"], 45, "length", "not confirmed"),
        (["ГОСТ 30893.1-m"], 45, "length", "not confirmed"),
        (["H14, h14, ±t2/2"], 10, "radius", "not confirmed"),
        (["H14, h14, ±IT14/2"], 10, "radius", "0.18"),
        (["H14, h14, ±IT14/2"], 10, "length", "hole from shaft"),
        (["H14,", "h14,", "±IT14/2"], 10, "diameter", "hole from shaft"),
        (["+IT14, -IT14, ±IT14/2"], 10, "diameter", "hole from shaft"),
        (["General tolerances ±IT14/2", "Ø20 H14"], 10, "diameter", "0.18"),
        (["IT12"], 10, "radius", "hole from shaft"),
    ],
)
def test_what_notes_settle(texts, size, feature, expected):
    found = outcome(read_general(texts), size, feature)
    assert found == expected if expected[0].isdigit() else expected in found


@seed(2768)
@given(st.lists(st.sampled_from([*"-:/ \n12mKgİ±", "ISO 2768", "DIN 7168", "IT14", "H14", "h14", "fein"])))
def test_any_note_gives_a_value_or_a_reason(pieces):
    assert outcome(read_general(["".join(pieces)]))


@pytest.mark.parametrize("text", ["", "m", "2768", "2768-x", "7168-c", "30893.1-m", "IT12"])
def test_a_wrong_name_lists_the_choices(text):
    with pytest.raises(iso286cad.UsageError, match="2768-f"):
        named_general(text)


def test_the_look_up():
    assert iso286cad.limits("45 2768-m").minimum == Decimal("44.7")
    assert iso286cad.limits(45, "DIN 7168-g").upper == Decimal("0.8")
    assert iso286cad.limits("2768 H7").tolerance_class == "H7"
    for text in ("0.2 2768-m", "2 in 2768-m", "45 2768"):
        with pytest.raises(iso286cad.DesignationError):
            iso286cad.limits(text)
    command = [sys.executable, "-m", "iso286cad", "limits", "45 2768-m", "--format", "json"]
    report = json.loads(subprocess.check_output(command))
    assert (report["deviations"]["upper"], report["general"]) == (0.3, {"name": "ISO 2768-m", "edge": 1})
