"""`iso286cad model`, and what happens without CadQuery."""

import csv
import struct
import subprocess
import sys
from pathlib import Path

import cadquery as cq
import pytest
from cq_iso286 import export_step
from solids.models import assembly, diameters, exactly, pin, plate
from support import ROOT

from iso286cad import UsageError

RING = """import cadquery as cq
bore = 30.0
height = 5
result = cq.Workplane().circle(25).circle(bore / 2).extrude(height)
"""


@pytest.fixture
def model(run):
    def model(source, *arguments):
        Path("part.py").write_text(source, encoding="utf-8")
        return run("model", "part.py", "-o", "out", *arguments)

    return model


def bore(name):
    return diameters(cq.importers.importStep(f"out/{name}.step"))[0]


def written():
    return sorted(path.name for path in Path().glob("out/*"))


@pytest.mark.parametrize("value", ["32 H7", "hole 32 +0.025/0"])
def test_an_unchanged_script_is_built_at_each_limit(model, value):
    result = model(RING, "--set", f"bore={value}", "--set", "height=7.5", "--at", "mml,lml")
    assert (result.code, Path("part.py").read_text()) == (0, RING)
    assert (bore("part_mml"), bore("part_lml")) == exactly((32, 32.025))
    assert cq.importers.importStep("out/part_mml.step").val().BoundingBox().zlen == exactly(7.5)
    rows = list(csv.reader(Path("out/part_values.csv").read_text("utf-8-sig").splitlines()))
    assert [float(cell) for cell in rows[1][1:]] == [32, 32.025]
    assert "32.025" in result.out


def test_a_text_parameter_takes_the_designation(model, run):
    source = "import cadquery as cq, cq_iso286\nfit = '8 h6'\nshow_object(cq.Workplane().fitShaft(fit, 9))"
    assert model(source, "--set", "fit=32 g6", "--at", "mml").code == 0
    assert bore("part_mml") == exactly(31.991)
    assert "g6" in run("list", "out").out


def test_stl_has_the_size_of_its_limit(model):
    assert model(RING, "--set", "bore=32 H7", "--at", "mml,lml", "--format", "stl").code == 0
    for limit, size in (("mml", 32), ("lml", 32.025)):
        facets = struct.iter_unpack("<12fH", Path(f"out/part_{limit}.stl").read_bytes()[84:])
        assert min(2 * abs(complex(*facet[3:5])) for facet in facets) == exactly(size)


def test_a_neighbour_is_built_anew_at_each_limit(model):
    Path("sizes.py").write_text("import cq_iso286\nBORE = cq_iso286.size('32 H7')\n")
    assert model(RING.replace("bore = 30.0", "from sizes import BORE as bore"), "--at", "mml,lml").code == 0
    assert (bore("part_mml"), bore("part_lml")) == exactly((32, 32.025))


@pytest.mark.parametrize(
    ("calls", "stems"),
    [
        ("show_object(result, name='a'); show_object(result, options={'name': 'b'})", ["a", "b"]),
        ("show_object(result, name='a'); show_object(result, name='b')", ["a", "b"]),
        ("show_object(result); show_object(result)", ["1", "2"]),
        ("show_object(result, 'a'); show_object(result, 'b', {'alpha': 0.5})", ["a", "b"]),
        ("show_object([result, result])", ["1", "2"]),
    ],
)
def test_each_shown_object_gets_a_file(model, calls, stems):
    result = model(RING + calls, "--at", "mml")
    assert written() == [*(f"part_{stem}_mml.step" for stem in stems), "part_values.csv"], result.err


@pytest.mark.parametrize("line", ["bore = 30", "bore: float = 30.0", "bore = -30.0", "bore, wall = 30.0, 2"])
def test_each_form_of_parameter_can_be_set(model, line):
    result = model(RING.replace("bore = 30.0", line), "--set", "bore=32 H7", "--at", "lml")
    assert result.code == 0, result.err
    assert bore("part_lml") == exactly(32.025)


@pytest.mark.parametrize(
    ("source", "setting", "words"),
    [
        (RING, "boar=32 H7", "bore, height"),
        (RING, "bore=32 Q7", "--set bore"),
        (RING, "bore=32 +0.1/0", "hole 32 +0.1/0"),
        (RING, "bore", "NAME=VALUE"),
        (RING + "1 / 0", "bore=32", "line 5: ZeroDivisionError"),
        (RING + "def (", "bore=32", "line 5: SyntaxError"),
        (RING + "assert bore == 32", "bore=32 H7", "line 5: AssertionError"),
        (RING + "raise SystemExit", "bore=32", "exit()"),
        (RING + "bore = 31.0", "bore=32 H7", "lines 2 and 5"),
        ("bore = 1", "bore=32", "makes no model"),
    ],
)
def test_a_failure_is_explained_and_writes_nothing(model, source, setting, words):
    result = model(source, "--set", setting, "--at", "mml,lml")
    assert (result.code, written()) == (2, [])
    assert words in result.err


def test_without_cadquery_each_feature_says_how_to_install_it():
    export_step(assembly(plate=plate(), pin=pin()), "model.step")
    Path("part.py").write_text(RING)
    program = """
import sys
sys.modules["cadquery"] = sys.modules["OCP"] = None
sys.stderr = sys.stdout
from iso286cad.cli import main
print("exit", main(["check", "model.step"]), "---")
print("exit", main(["model", "part.py", "-o", "out"]), "---")
try:
    import cq_iso286
except ImportError as error:
    print(error)
"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    check, model, plugin = output.decode(errors="replace").split("---")
    assert all("iso286cad[cadquery]" in text for text in (check, model, plugin))
    assert "not checked" in check and "exit 0" in check and "exit 2" in model


def test_the_example_is_built_as_the_manual_says(run):
    run("model", ROOT / "examples" / "cadquery" / "bush.py", "--set", "bore=32 H7", "-o", "out")
    assert (bore("bush_mml"), bore("bush_lml")) == exactly((32, 32.025))


def test_an_export_with_mistaken_arguments_says_how_to_call_it():
    part = cq.Workplane().box(1, 1, 1)
    for arguments, advice in ((("x.step", part), "then the file"), ((part, "x.dxf"), "with .step")):
        with pytest.raises(UsageError, match=advice):
            export_step(*arguments)
