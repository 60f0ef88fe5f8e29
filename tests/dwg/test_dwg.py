import csv
import json
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ezdxf
import pytest
from support import EXAMPLES, drawing

import iso286cad
from iso286cad.dwg import document, process
from iso286cad.dwg.conversion import Loss

pytestmark = pytest.mark.skipif(not process.has_reader(), reason="the extra dwg is not installed")
SHAFT = EXAMPLES.parent / "dwg" / "shaft.dwg"


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    """Every test also proves that no temporary file stays."""
    folder = tmp_path_factory.mktemp("temporary")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    Path("in").mkdir()
    shutil.copy(SHAFT, "in/shaft.dwg")
    yield folder
    assert not list(folder.iterdir())
    process.stop_all()


def converting_with(monkeypatch, **changes):
    monkeypatch.setattr(document, "convert", lambda data: process.convert(data)._replace(**changes))


def test_a_dwg_reads_as_the_dxf_that_it_was_made_from():
    dwg, dxf = (iso286cad.list_callouts(path).files[0].callouts for path in (SHAFT, EXAMPLES / "shaft.dxf"))
    assert len(dwg) > 3 and {(c.id, c.text, c.shaft) for c in dwg} == {(c.id, c.text, c.shaft) for c in dxf}
    assert {callout.line for callout in dwg} == {None}


def test_annotate_writes_a_sound_dxf_and_always_the_same():
    (file,) = iso286cad.annotate("in/shaft.dwg").files
    assert file.output == Path("annotated/shaft.dxf") and file.findings[0].rule == "converted"
    assert not ezdxf.readfile(file.output).audit().has_errors
    iso286cad.annotate("in", "again")
    assert b"-0.089" in Path("again/shaft.dxf").read_bytes() == file.output.read_bytes()


@pytest.mark.parametrize(
    ("name", "flags"), [("a.dwg", ["--in-place"]), ("a.dxf", ["--in-place"]), ("a.dwg", ["-o", "b.dwg"])]
)
def test_a_dwg_is_never_written(run, name, flags):
    shutil.copy(SHAFT, name)
    done = run("annotate", name, *flags)
    assert done.code == 2 and "never written" in done.err
    assert Path(name).read_bytes() == SHAFT.read_bytes()


def test_a_dxf_beside_it_is_read_in_its_place_and_never_replaced(run):
    before = drawing("in/SHAFT.dxf", "Ø32 H7").read_bytes()
    report = iso286cad.annotate("in")
    assert [file.path.name for file in report.files] == ["SHAFT.dxf"]
    assert report.not_read == (Path("in/shaft.dwg"),) and "beside it" in report.findings[0].message
    Path("in/SHAFT.dxf").rename("in/shaft.dxf")
    assert run("annotate", "in/shaft.dwg", "-o", "in").code == 2
    assert Path("in/shaft.dxf").read_bytes() == before


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (SHAFT.read_bytes()[:3000], "cut short"),
        (b"AC1009" + bytes(99), "older than R13"),
        (b"text", "not a DWG"),
    ],
    ids=["cut", "old", "other"],
)
def test_a_bad_dwg_costs_that_file_alone(run, data, cause):
    Path("in/bad.dwg").write_bytes(data)
    done = run("check", "in", "--strict", "--format", "json")
    report = json.loads(done.out)
    assert done.code == 0 and report["not_read"] == ["in/bad.dwg"] and report["files"][0]["callouts"]
    assert cause in report["findings"][0]["message"]
    named = run("list", "in/bad.dwg")
    assert named.code == 2 and cause in named.err


def test_without_the_reader_one_line_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setattr(process, "find_spec", lambda name: None)
    assert "iso286cad[dwg]" in run("list", "in").err
    drawing("in/other.dxf", "Ø32 H7")
    done = run("annotate", "in")
    assert done.code == 0 and "iso286cad[dwg]" in done.out and Path("annotated/other.dxf").exists()
    assert run("check", "--commit", "in/shaft.dwg").code == 0


@pytest.mark.parametrize(
    ("ending", "cause"), [("os._exit(9)", "crashed"), ("time.sleep(99)", "did not finish")]
)
def test_a_reader_that_fails_is_replaced(monkeypatch, ending, cause):
    with monkeypatch.context() as patch:
        patch.setattr(process, "_CHILD", ("-c", f"import os, sys, time; os.mkdir(sys.argv[1]); {ending}"))
        patch.setattr(process, "SECONDS", 1 if "sleep" in ending else 60)
        with pytest.raises(iso286cad.FileError, match=cause):
            iso286cad.list_callouts(SHAFT)
    assert iso286cad.list_callouts(SHAFT).files[0].callouts


def test_a_visible_loss_needs_leave(run, monkeypatch):
    losses = (Loss("ACMFCFRAME", "*Model_Space", False),) * 2 + (Loss("REGION", "UNUSED", False),)
    converting_with(monkeypatch, losses=losses)
    checked = run("check", SHAFT, "--strict")
    assert checked.code == 1 and "lost 2 ACMFCFRAME;" in checked.out
    assert "--allow-losses" in run("annotate", SHAFT).err and not Path("annotated").exists()
    assert run("annotate", SHAFT, "--allow-losses").code == 0 and Path("annotated/shaft.dxf").exists()


def test_a_single_lost_entity_is_counted():
    script = """
from acadsharp import native
from iso286cad.dwg import converter
runtime = native.load()
document = runtime.read("in/shaft.dwg")
runtime.write(document, "whole.dxf")
whole = open("whole.dxf", "rb").read()
short = whole.replace(b"\\nLINE", b"\\n?", 1)
print([[entity.ObjectName for _, entity in converter._missing(document, dxf)] for dxf in (whole, short)])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[[], ['LINE']]"


def test_a_hidden_loss_needs_none(run, monkeypatch):
    converting_with(monkeypatch, losses=(Loss("REGION", "*Model_Space", True),))
    assert run("annotate", SHAFT).code == 0


def test_an_inventor_drawing_is_only_read(run, monkeypatch):
    converting_with(monkeypatch, is_from_inventor=True)
    assert run("list", SHAFT).code == 0
    assert "Inventor" in run("annotate", SHAFT, "--allow-losses").err


def test_a_mate_names_a_dwg_and_finds_its_copy(settings):
    settings('[[mate]]\nhole = "42 H7"\nshaft = { file = "in/shaft.dwg", size = 42 }\nexpect = "clearance"\n')
    iso286cad.annotate("in")
    mates = [iso286cad.check(folder).mates[0] for folder in ("in", "annotated")]
    assert [(mate.ok, mate.shaft.path.name) for mate in mates] == [(True, "shaft.dwg"), (True, "shaft.dxf")]


def test_processes_and_threads_give_the_same_report():
    for name in "abc":
        shutil.copy(SHAFT, f"in/{name}.dwg")
    alone = iso286cad.list_callouts("in")
    with ThreadPoolExecutor(2) as pool:
        assert iso286cad.list_callouts("in", jobs=2) == alone == iso286cad.list_callouts("in", executor=pool)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_leaves_no_temporary_file(temporary, monkeypatch, name):
    for number in range(40):
        shutil.copy(SHAFT, f"in/{number}.dwg")
    monkeypatch.setenv("TMPDIR", str(temporary))
    command = [sys.executable, "-m", "iso286cad", "list", "in", "--jobs", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while not list(temporary.glob("iso286cad-*")):  # Python first tries the folder with a file
            assert run.poll() is None
        run.send_signal(getattr(signal, name))
    for _ in range(100):
        time.sleep(0.1 * bool(list(temporary.iterdir())))
    assert not list(temporary.iterdir())


def test_the_labelled_callouts_of_real_drawings_are_read(shared):
    folder = shared / "corpus" / "dwg"
    with (folder / "labels.tsv").open(encoding="utf-8") as file:
        labels = {(row["file"], row["ids"]) for row in csv.DictReader(file, delimiter="\t")}
    report = iso286cad.list_callouts(sorted(folder.glob("*.dwg")))
    read = {(file.path.name, c.id) for file in report.files for c in file.callouts if c.status != "doubtful"}
    assert read == {label for label in labels if label[0].endswith(".dwg")}
    assert "2 3DSOLID, 1 REGION, 1 SHAPE" in str(report.all_findings)
