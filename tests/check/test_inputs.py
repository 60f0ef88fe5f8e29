"""No check passes in silence because it read the wrong files or settings."""

import shutil
from pathlib import Path

import pytest
from support import ROOT, drawing

import iso286cad

RELEASE = ROOT / "examples" / "release-check"


@pytest.mark.parametrize("command", ["check", "list", "annotate"])
@pytest.mark.parametrize("path", ["product", "product/parts", "product/parts/a.dxf", "."])
def test_settings_that_are_passed_over_are_named(run, settings, command, path):
    drawing("product/parts/a.dxf", "Ø32 H7"), settings("", "product/iso286cad.toml")
    assert f"--config {Path('product/iso286cad.toml')}" in run(command, path).err
    assert run(command, path, "--config", "product/iso286cad.toml").err == ""


def test_only_a_pyproject_with_our_table_counts_as_settings(run, settings):
    drawing("product/a.dxf", "Ø32 H7"), settings(""), settings("[project]", "product/pyproject.toml")
    assert run("check", ".").err == ""
    settings("[tool.iso286cad]", "product/pyproject.toml")
    with pytest.warns(UserWarning, match="pyproject.toml is not in use") as caught:
        iso286cad.check(".")
    assert caught[0].filename == __file__


@pytest.fixture
def stale(run):
    shutil.copytree(RELEASE / "corrected", ".", dirs_exist_ok=True)
    run("annotate", ".")
    shutil.copy(RELEASE / "planted" / "shaft.dxf", ".")
    Path("iso286cad.toml").unlink()


@pytest.mark.parametrize("path", [".", "**/*.dxf"])
def test_a_stale_copy_hides_no_mismatch(run, stale, path):
    result = run("check", path, "--strict")
    assert result.code == 1 and "assembly-mismatch" in result.out
    assert "annotated is the output folder" in result.err and result.err.count("\n") == 1


@pytest.mark.parametrize("command", [["list"], ["annotate", "--in-place"], ["annotate", "-o", "new"]])
def test_the_output_folder_is_read_only_if_it_is_named(run, settings, command):
    settings('output = "shop"')
    drawing("a.dxf", "Ø32 H7"), drawing("shop/b.dxf", "Ø10 H7")
    result = run(*command, ".")
    assert "b.dxf" not in result.out and "shop is the output folder" in result.err
    result = run(*command, ".", "shop")
    assert "b.dxf" in result.out and result.err == ""
    assert run(*command, ".", "--exclude", "shop").err == ""


def test_files_of_one_name_are_told_apart_in_the_mates(run):
    drawing("all/a/part.dxf", "Ø32 H7"), drawing("all/b/part.dxf", "Ø32 g6"), drawing("all/pin.dxf", "Ø32 p6")
    out = run(
        "check", *(w for s in ("b/part", "pin") for w in ("--mate", "all/a/part.dxf", f"all/{s}.dxf"))
    ).out
    assert f"32 H7, {Path('a/part.dxf')}" in out and f"32 g6, {Path('b/part.dxf')}" in out
    assert "32 p6, pin.dxf" in out


@pytest.mark.parametrize("command", ["check", "list", "annotate"])
@pytest.mark.parametrize("entry", ["accept", "ignore"])
def test_an_entry_for_no_file_is_reported(run, settings, command, entry):
    drawing("a.dxf", "Ø32 H7"), drawing("other/b.dxf", "Ø32 H7")
    for file, is_lost in {"c.dxf": True, "old/*.dxf": True, "A.DXF": False, "Other/B.*": False}.items():
        settings(f'[[{entry}]]\nfile = "{file}"\nlayer = "OLD"')
        assert (f"line 1: unused-waiver: [[{entry}]] names {file}" in run(command, "a.dxf").out) == is_lost


@pytest.mark.parametrize("shaft", ["g6", "g6 (E)", "-0.009/-0.025", "32 g6"])
@pytest.mark.parametrize("hole", ["a.dxf", "H7", "+0.025/0"])
def test_a_shared_size_serves_a_designation(hole, shaft):
    drawing("a.dxf", "Ø32 H7")
    fit = iso286cad.check("a.dxf", mates=[{"size": 32, "hole": hole, "shaft": shaft}]).mates[0].fit
    assert (fit.min_clearance * 1000, fit.max_clearance * 1000) == (9, 50)


@pytest.mark.parametrize("size", [1.375, "1.375 in"])
@pytest.mark.parametrize("sides", [{"hole": "a.dxf", "shaft": "g6"}, {"hole": "H7", "shaft": "a.dxf"}])
def test_a_shared_size_is_in_the_unit_of_the_drawing(size, sides):
    drawing("a.dxf", "Ø1.375 in H7", "Ø1.375 in g6")
    fit = iso286cad.check("a.dxf", mates=[{"size": size, **sides}]).mates[0].fit
    assert (fit.hole.unit, fit.shaft.unit) == ("in", "in")


def test_a_commit_with_no_drawing_checks_the_mates(run, settings):
    drawing("a.dxf", "Ø32 H7 (E)")
    settings('strict = true\nmates = "fits.csv"\n[[waiver]]\nrule = "invalid-class"\nreason = "old"')
    for shaft, code in (("32 g6", 0), ("32 p6", 1)):
        settings(f"hole_file,hole_size,shaft,expect\na.dxf,32,{shaft},clearance", "fits.csv")
        assert run("check", "--commit", "fits.csv", "iso286cad.toml").code == code
    assert run("check", "fits.csv").code == 2


@pytest.mark.parametrize(
    ("text", "is_ours"),
    [
        ('[tool.poetry.dependencies]\niso286cad = "^1"', False),
        ('[tool.uv.sources]\niso286cad.path = "../lib"', False),
        ('[project]\ndependencies = ["some-tool", "iso286cad"]', False),
        ("# [tool.iso286cad]", False),
        ("[tool]\nother = 1\niso286cad.strict = true", True),
        ("[tool.iso286cad]\nstrict =", True),
    ],
)
def test_a_pyproject_that_only_depends_on_us_holds_no_settings(run, settings, text, is_ours):
    drawing("product/a.dxf", "Ø32 H7"), settings(text, "product/pyproject.toml")
    assert ("not in use" in run("check", "product").err) == is_ours


@pytest.mark.parametrize("point", ".,")
def test_the_mates_file_takes_numbers_with_exponents(settings, point):
    drawing("a.dxf", "Ø25 H7"), settings('mates = "fits.csv"')
    rows = [
        "hole_file;hole_size;size;shaft;min_clearance_um;max_clearance_um;clearance_um",
        "a.dxf;2_5E+01;2_50E+01;g6;7_000E+00;4_1E+01;",
        "a.dxf;;2_5e+01 mm;g6;;;7E+00..4_0E+01",
    ]
    Path("fits.csv").write_text("\n".join([rows[0], *(row.replace("_", point) for row in rows[1:])]))
    assert [mate.ok for mate in iso286cad.check("a.dxf").mates] == [True, False]  # 25 H7/g6 is 7..41 µm


@pytest.mark.parametrize("path", ["all/product", "all", ".", "all/**/*.dxf", "all/product/*"])
@pytest.mark.parametrize("output", ["annotated", "shop"])
def test_the_output_of_a_run_in_a_searched_folder_is_left_out(run, settings, path, output):
    drawing("all/product/a.dxf", "Ø32 H7"), drawing(f"all/product/{output}/old.dxf", "Ø20 t6")
    if output == "shop":
        settings('output = "shop"', "all/product/iso286cad.toml")
    result = run("check", path)
    assert result.code == 0 and f"{Path('all/product', output)} is the output folder" in result.err
    result = run("check", path, f"all/product/{output}")
    assert "old.dxf" in result.out and "output folder" not in result.err


def test_a_mate_may_name_a_copy_that_the_search_leaves_out(settings):
    drawing("product/a.dxf", "Ø32 g6"), drawing("product/annotated/b.dxf", "Ø32 H7")
    settings('[[mate]]\nhole = "product/annotated/b.dxf"\nshaft = "product/a.dxf"\nsize = 32')
    with pytest.warns(UserWarning, match="left out"):
        assert [mate.ok for mate in iso286cad.check("product").mates] == [True]
