from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given
from hypothesis import settings as budget
from hypothesis import strategies as st
from support import drawing, raw_texts

import iso286cad

TOML = """style = "limits"
preferred = ["H7/g6"]
exclude = ["old/*.dxf"]
[rules]
missing-envelope = "off"
[[mate]]
hole = { file = "gehäuse.dxf", size = 52.5 }
shaft = "52.5 g6"
expect = "H7/g6"
clearance_um = [10, 60]
[[ignore]]
text = "Ø40 x6"
[[waiver]]
rule = "fit-basis"
file = "*.dxf"
reason = "agreed"
"""
CSV = """name,hole_file,hole_size,shaft,expect,min_clearance_um,notes
seat,gehäuse.dxf,52.5,52.5 g6,H7/g6,10,
press,gehäuse.dxf,52.5,52.5 p6,clearance,,
"""


@pytest.fixture(autouse=True)
def housing(in_empty_folder):
    drawing("gehäuse.dxf", "Ø52.5 H7 (E)")


def from_csv(data):
    Path("iso286cad.toml").write_text('mates = "fits.csv"')
    Path("fits.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return [(mate.name, mate.ok, mate.fit.kind) for mate in iso286cad.check(".").mates]


def test_settings_are_found_upwards_with_paths_relative_to_them(settings, monkeypatch):
    settings(TOML)
    monkeypatch.chdir(drawing("deep/down/a.dxf", "Ø32 H7").parent)
    assert [mate.ok for mate in iso286cad.check(".").mates] == [True]


def test_pyproject_serves_annotate_and_flags_win(run, settings):
    settings('[tool.iso286cad]\nstyle = "class"', "pyproject.toml")
    run("annotate", "gehäuse.dxf")
    assert "H7" in raw_texts("annotated/gehäuse.dxf")[0]
    run("annotate", "gehäuse.dxf", "--style", "limits")
    assert "52.53" in raw_texts("annotated/gehäuse.dxf")[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('stlye = "limits"', "did you mean style"),
        ('[rules]\nmissing-envelop = "off"', "did you mean missing-envelope"),
        ('strict = "no"', "true or false"),
        ('\n[[mate]]\nhole = "52 H7"\nshaft = "52 g6"\nexpected = "clearance"', "line 2"),
        ('[[mate]]\nhole = "52 g6"\nshaft = "52 H7"', "shaft class"),
        ('[[mate]]\nhole = "52 H7"\nshaft = "52 g6"\nclearance_um = [60, 10]', "least first"),
        ('[tool.iso286cad]\n[[mate]]\nhole = "52 H7"\nshaft = "52 g6"', "tool.iso286cad.mate"),
        ('mates = "gone.csv"', "gone.csv"),
    ],
)
def test_a_wrong_setting_stops_the_check_with_its_cause(run, settings, text, words):
    settings(text)
    result = run("check", ".")
    assert result.code == 2
    assert words in result.err


@pytest.mark.parametrize(
    "data",
    [
        *(CSV.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")),
        CSV.replace(",", ";").replace("52.5", "52,5"),
        CSV.replace(",", "\t").replace("\n", "\r\n"),
        CSV.replace("hole_file", "Hole File").replace("name", "NAME"),
        "Fits of the gearbox,,\n\n" + CSV.replace("\n", "\n,,,\n\n"),
        CSV.replace("10,", '10,"two lines,\nof text, at most"'),
    ],
    ids=range(11),
)
def test_the_spreadsheet_is_read_however_it_was_saved(data):
    assert from_csv(data) == [("seat", True, "clearance"), ("press", False, "interference")]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("10,", '10,"see the manual', "line 2.*quote"),
        ("dxf,52.5,52.5 p6", 'dxf,"1,250",52.5 p6', "line 3.*ambiguous"),
        ("52.5,52.5 g6,H7/g6,10,", "52,5,52,5 g6,H7/g6,10,", "line 2.*decimal comma"),
        ("expect", "exspect", "line 1.*did you mean expect"),
    ],
)
def test_an_unclear_spreadsheet_gets_the_line_and_the_cause(old, new, words):
    with pytest.raises(iso286cad.Error, match=words):
        from_csv(CSV.replace(old, new))


PIECES = [*"\"'[]{},;=\n\t\0\\/*.-09é", "nan", "1e999", "true", "[]", "{}", "9" * 40, "ü" * 150, " in", ".."]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 400),
        st.integers(0, 8),
        st.sampled_from([piece.encode() for piece in PIECES]) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize(("name", "text"), [("iso286cad.toml", TOML), ("fits.csv", CSV)], ids=["toml", "csv"])
@budget(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(edits=EDITS)
def test_any_mutation_gives_a_result_or_an_error_of_ours(name, text, edits):
    data = bytearray(text.encode())
    for at, length, new in edits:
        start = at % len(data)
        data[start : start + length] = new
    Path("iso286cad.toml").write_text('mates = "fits.csv"')
    Path(name).write_bytes(data)
    with suppress(iso286cad.Error):
        assert iso286cad.check("gehäuse.dxf").exit_code in (0, 1)


def test_a_cyrillic_code_page_is_told_from_a_western_one():
    data = CSV.replace("seat", "Опора вала").replace("gehäuse", "body").encode("cp1251")
    drawing("body.dxf", "Ø52.5 H7")
    assert from_csv(data)[0][0] == "Опора вала"


def test_a_code_page_is_known_by_its_drawings_or_else_refused(monkeypatch):
    monkeypatch.setattr("locale.getpreferredencoding", lambda _: "utf-8")
    text = CSV.replace("seat", "轴承座孔")
    for name in ("body.dxf", "箱体.dxf"):
        drawing(name, "Ø52.5 H7")
    assert from_csv(text.replace("gehäuse", "箱体").encode("gbk"))[0][0] == "轴承座孔"
    with pytest.raises(iso286cad.Error, match=r"line 2.*code page"):
        from_csv(text.replace("gehäuse", "body").encode("gbk"))
