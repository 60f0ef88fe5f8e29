"""What users stored with release 0.1.0 opens whole. Add to `stored/`, but never regenerate it.

The release wrote the drawings and STEP files, except `overruled.dxf`, and read the rest.
"""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import iso286cad

STYLES = ("deviations", "limits", "class-deviations", "deviations-class", "class")

# Upper and lower deviations in micrometres, from the tables of ISO 286-2.
ISO = {
    "10 H8": (22, 0),
    "10 h9": (0, -36),
    "12 G7": (24, 6),
    "20 H7": (21, 0),
    "20 g6": (-7, -20),
    "25 f7": (-20, -41),
    "32 H7": (25, 0),
    "32 g6": (-9, -25),
    "32 p6": (42, 26),
    "40 H7": (25, 0),
    "40 p6": (42, 26),
    "40 x6": (96, 80),
    "52 H7": (30, 0),
    "52 g6": (-10, -29),
    "60 H7": (30, 0),
    "60 k6": (21, 2),
}
# D1 to D4 are dimensions, and E1 to E4 are texts.
DRAWING = {
    "D1": "32 H7",
    "D2": "20 g6",
    "D3": "52 H7/g6",
    "D4": "40 p6 (E)",
    "E1": "10 H8",
    "E2": "25 f7",
    "E3": "60 H7/k6",
    "E4": "12 G7 (E)",
}
FILES = [
    *(
        (f"{version}-{style}.dxf", style, DRAWING.values())
        for version in ("r12", "r2000")
        for style in STYLES
    ),
    *((f"annotated-{style}.step", style, ["32 H7", "40 p6 (E)", "52 H7/g6"]) for style in STYLES),
    ("exported.step", "class", ["40 p6 (E)", "32 H7"]),
    ("fit-table.dxf", "class", DRAWING.values()),
]
each_file = pytest.mark.parametrize(("name", "style", "designations"), FILES, ids=[row[0] for row in FILES])


@pytest.fixture(autouse=True)
def stored(tmp_path):
    """A copy of the files in the working folder, with no settings in force."""
    shutil.copytree(Path(__file__).with_name("stored"), tmp_path, dirs_exist_ok=True)
    (tmp_path / "iso286cad.toml").rename(tmp_path / "settings.toml")


def expected(designation):
    size, classes, *_ = designation.split()
    return [
        tuple(Decimal(size) + Decimal(deviation) / 1000 for deviation in ISO[f"{size} {name}"])
        for name in classes.split("/")
    ]


def sides(callout):
    return [side for side in (callout.hole, callout.shaft, callout.deviations) if side]


@each_file
def test_limits_are_those_of_the_standard(name, style, designations):
    (file,) = iso286cad.list_callouts(name, all=True).files
    for callout, designation in zip(file.callouts, designations, strict=True):
        assert (callout.status, callout.unit) == ("valid", "mm")
        assert [(side.maximum, side.minimum) for side in sides(callout)] == expected(designation)
        assert callout.envelope == ("(E)" in designation)
        if "class" in style or "/" in designation:
            assert "/".join(side.tolerance_class for side in sides(callout)) == designation.split()[1]
    if name.endswith(".dxf"):
        assert [callout.id for callout in file.callouts] == list(DRAWING)


@each_file
def test_check_passes(run, name, style, designations):
    result = run("check", name, "--strict")
    assert result.code == 0, result.out + result.err


@each_file
def test_annotating_again_changes_no_byte(run, name, style, designations):
    option = ["--fit-table"] if name == "fit-table.dxf" else ["--style", style]
    assert run("annotate", name, "-o", "again", *option).code == 0
    assert Path("again", name).read_bytes() == Path(name).read_bytes()


def test_fit_table_is_still_known_as_one():
    path = Path("fit-table.dxf")
    path.write_bytes(path.read_bytes().replace(b"%%c25 f7", b"%%c25 e8"))
    assert "stale-fit-table" in {finding.rule for finding in iso286cad.check(path).all_findings}


def test_settings_and_mates_are_followed_by_check():
    Path("settings.toml").rename("iso286cad.toml")
    report = iso286cad.check(["r12-class.dxf", "overruled.dxf"])
    assert (report.exit_code, report.strict) == (0, True), report.all_findings
    assert report.waived
    assert {
        mate.name: [(side.limits.maximum, side.limits.minimum) for side in (mate.hole, mate.shaft)]
        for mate in report.mates
        if not mate.inferred
    } == {
        "bearing": expected("32 H7/g6"),
        "bush": expected("40 H7/p6"),
        "pin": expected("10 H8/h9"),
        "journal": expected("20 H7/g6"),
        "sleeve": expected("40 H7/p6"),
        "collar": expected("32 H7/p6"),
        "spare": expected("32 H7/p6"),
    }


def test_settings_are_followed_by_annotate(run):
    Path("settings.toml").rename("iso286cad.toml")
    result = run("annotate", ".", "--format", "json")
    assert result.code == 0, result.out + result.err
    files = {Path(file["path"]).name: file for file in json.loads(result.out)["files"]}
    assert "r12-limits.dxf" not in files
    assert [callout["new_text"] for callout in files["overruled.dxf"]["callouts"]] == [
        "Ø40 x6 (+0.096/+0.080)"
    ]
    assert Path("workshop", "overruled.dxf").is_file()
