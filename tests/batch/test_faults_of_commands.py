"""Kills, full disks, dead workers and size limits, for DWG, `inspect`, `diff` and `model`."""

import errno
import os
import shutil
import signal
import sys
import tempfile
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import count
from pathlib import Path

import openpyxl
import pytest
from support import EXAMPLES, drawing

import iso286cad
from iso286cad.batch import files
from iso286cad.dwg import process

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or limits")
dwg = pytest.mark.skipif(not process.has_reader(), reason="the extra dwg is not installed")
solids = pytest.mark.skipif(not find_spec("cadquery"), reason="the extra cadquery is not installed")
SHAFT = EXAMPLES.parent / "dwg" / "shaft.dwg"
STEP = ("model", EXAMPLES.parent / "models" / "bush.step", "-o", "out", "--at", "mml,lml")
SCRIPT = ("model", EXAMPLES.parent / "cadquery" / "bush.py", *STEP[2:], "--set", "bore=32 H7")
MODELS = pytest.mark.parametrize("command", [STEP, SCRIPT], ids=["STEP", "script"])
INSPECT = ("inspect", "a.dxf", "-o", "out")


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    """Every test also proves that nothing stays in the system's temporary folder."""
    folder = tmp_path_factory.mktemp("temporary")
    process.stop_all()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    process.stop_all()
    assert not list(folder.iterdir())


@contextmanager
def largest(size):
    """A limit on files, which stops the native libraries as a full disk does."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "dont_write_bytecode", True)  # Python would keep a module that is cut short
        patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def failing(owner, name, nth, number):
    plain, calls = getattr(owner, name, open), count(1)

    def fail(*arguments, **more):
        if next(calls) == nth:
            raise OSError(number, os.strerror(number))
        return plain(*arguments, **more)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, fail, raising=False)
        yield


def full_disk(nth):
    return failing(files, "open", nth, errno.ENOSPC)


def held(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*")}


def assert_refused(result, *words):
    assert result.code == 2 and all(word in result.err for word in words), result.err
    assert "Traceback" not in result.err and "a fault in" not in result.err


@pytest.fixture
def earlier(put):
    """A drawing, and what `inspect` wrote for its earlier revision."""
    iso286cad.inspect(drawing("a.dxf", "Ø20 g6", "Ø8 H7"), "out")
    put("a.dxf")
    return held()


@posix
@pytest.mark.parametrize("step", ["before rename", "after rename"])
def test_a_killed_inspect_leaves_no_new_workbook_beside_old_balloons(run, hooked, earlier, step):
    assert hooked(*INSPECT, file="a.dxf", step=step, signals=["SIGKILL"]).code == -signal.SIGKILL
    assert "a.dxf" not in held() and (held()["a.xlsx"] == earlier["a.xlsx"]) == (step != "after rename")
    openpyxl.load_workbook("out/a.xlsx")
    assert run(*INSPECT).code == 0 and held().keys() == earlier.keys()


@pytest.mark.parametrize(("nth", "name"), [(1, "a.xlsx"), (2, "a.dxf")])
def test_a_full_disk_leaves_workbook_and_balloons_old(run, earlier, nth, name):
    with full_disk(nth):
        assert_refused(run(*INSPECT), f"cannot write {Path('out', name)}", "free some space")
    assert held() == earlier


@pytest.mark.parametrize(("call", "name"), [("replace", "a.xlsx"), ("rename", "a.dxf")])
def test_one_file_held_open_leaves_workbook_and_balloons_old(run, earlier, call, name):
    with failing(Path, call, 1, errno.EACCES):
        assert_refused(run(*INSPECT), f"cannot write {Path('out', name)}", "close any program")
    assert held() == earlier


@posix
@pytest.mark.parametrize(("spare", "name"), [(-2000, "a.xlsx"), (2000, "a.dxf")])
def test_a_size_limit_leaves_workbook_and_balloons_old(run, earlier, spare, name):
    with largest(len(earlier["a.xlsx"]) + spare):
        result = run(*INSPECT)
    assert_refused(result, f"cannot write out/{name}: file too large")
    assert held() == earlier


def test_old_balloons_are_named_when_nothing_is_left_to_balloon(run, earlier):
    drawing("a.dxf")
    assert "a.dxf is not of this revision" in run(*INSPECT).out


@posix
def test_a_worker_that_dies_in_inspect_costs_one_drawing(hooked, put):
    put("in/a.dxf", "in/b.dxf")
    hooks = {"file": "a.dxf", "step": "before rename", "signals": ["SIGKILL"]}
    assert_refused(hooked("inspect", "in", "-o", "out", "--jobs", 2, **hooks), "a.dxf: not done: its worker")
    assert held().keys() == {"b.dxf", "b.xlsx"}


@posix
def test_a_worker_that_dies_in_diff_is_no_removed_tolerance(hooked, put):
    put("old/a.dxf", "old/b.dxf", "new/a.dxf", "new/b.dxf")
    result = hooked("diff", "old", "new", "--jobs", 2, file="a.dxf", step="after read", signals=["SIGKILL"])
    assert_refused(result, "a.dxf: not done: its worker")
    assert "removed" not in result.out and "1 tolerance unchanged" in result.out


@pytest.fixture
def diff(put):
    Path("out").mkdir()
    Path("out/page.html").write_bytes(b"old")
    return "diff", *put("a.dxf"), drawing("b.dxf", "Ø32 H8"), "--html", "out/page.html"


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGKILL", -9), ("SIGTERM", 130)])
def test_a_stopped_diff_keeps_the_earlier_page(run, hooked, diff, name, code):
    result = hooked(*diff, file="b.dxf", step="before rename", signals=[name])
    assert result.code == code and "Traceback" not in result.err and held()["page.html"] == b"old"
    assert len(held()) == 1 + (name == "SIGKILL")
    assert run(*diff).code == 1 and held().keys() == {"page.html"}


def test_a_full_disk_keeps_the_earlier_page_of_diff(run, diff):
    with full_disk(1):
        assert_refused(run(*diff), "page.html", "free some space")
    assert held() == {"page.html": b"old"}


@posix
def test_a_size_limit_keeps_the_earlier_page_of_diff(run, diff):
    with largest(1000):
        result = run(*diff)
    assert_refused(result, "page.html: file too large")
    assert held() == {"page.html": b"old"}


def test_pictures_and_workbooks_need_no_temporary_folder(run, diff, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "missing")
    assert run(*diff).code == 1 and b"No picture" not in held()["page.html"]
    assert run(*INSPECT).code == 0


@dwg
@posix
@pytest.mark.parametrize("spare", [-100, 100], ids=["the DWG", "its DXF"])
def test_a_dwg_with_no_room_to_convert_is_not_called_damaged(run, temporary, spare):
    with largest(SHAFT.stat().st_size + spare):
        result = run("annotate", SHAFT, "-o", "out")
    assert_refused(result, f"shaft.dwg: cannot write a temporary file in {temporary}: file too large")
    assert not held()


@dwg
def test_a_dwg_with_no_temporary_folder_says_so(run):
    with failing(tempfile, "gettempdir", 1, errno.ENOENT):
        assert_refused(run("list", SHAFT), "shaft.dwg: cannot write a temporary file", "TMPDIR")


@dwg
def test_a_full_disk_leaves_no_copy_of_a_dwg(run):
    with full_disk(1):
        assert_refused(run("annotate", SHAFT, "-o", "out"), "shaft.dxf", "free some space")
    assert not held()


@dwg
@posix
def test_a_dwg_that_kills_its_worker_does_not_stop_the_rest(hooked, put):
    put("in/a.dxf"), shutil.copy(SHAFT, "in")
    hooks = {"file": "shaft.dwg", "step": "after read", "signals": ["SIGKILL"]}
    result = hooked("annotate", "in", "-o", "out", "--jobs", 2, **hooks)
    assert "shaft.dwg" in result.out + result.err and "worker died" in result.out + result.err
    assert "Traceback" not in result.err and held().keys() == {"a.dxf"}


@pytest.fixture
def models():
    Path("out").mkdir()
    for name in ("bush_mml.step", "bush_lml.step", "bush_values.csv"):
        Path("out", name).write_bytes(b"old")
    return held()


@solids
@posix
@MODELS
@pytest.mark.parametrize(("form", "size"), [("step", 2000), ("stl", 60_000)])
def test_a_model_with_no_room_to_export_is_not_called_invalid(run, models, command, form, size):
    with largest(size):
        result = run(*command, "--format", form)
    assert_refused(result, f"{command[1].name}: cannot write a temporary file", "file too large")
    assert held() == models


@solids
@MODELS
@pytest.mark.parametrize("nth", [2, 3], ids=["a model", "the table"])
def test_a_full_disk_leaves_every_limit_old(run, models, command, nth):
    with full_disk(nth):
        assert_refused(run(*command), "cannot write", "free some space")
    assert held() == models


@solids
@posix
def test_a_killed_model_leaves_no_new_limit_beside_an_old_one(run, hooked, models):
    assert hooked(*SCRIPT, file="bush.py", step="after rename", signals=["SIGKILL"]).code == -signal.SIGKILL
    assert held().keys() & models.keys() == {"bush_mml.step"}
    assert held()["bush_mml.step"].rstrip().endswith(b"END-ISO-10303-21;")
    assert run(*SCRIPT).code == 0 and held().keys() == models.keys()
