import csv
import json
import os
import sys
from pathlib import Path
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

import pytest
from support import drawing

from iso286cad.batch import files, paths
from iso286cad.jobs import inputs

links = pytest.mark.skipif(sys.platform == "win32", reason="symbolic links need a privilege on Windows")
any_bytes = pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes any bytes in a name")


def listed(run, *arguments):
    return [file["path"] for file in json.loads(run("list", *arguments, "--format", "json").out)["files"]]


@links
def test_in_place_changes_what_a_link_points_to(run, put, states):
    put("store/a.dxf")
    Path("link.dxf").symlink_to("store/a.dxf")
    assert run("annotate", "link.dxf", "--in-place").code == 0
    assert Path("link.dxf").is_symlink() and states("store") == {"a.dxf": "new", "a.dxf.orig": "old"}


@links
def test_a_linked_file_is_read_once_but_copied_under_each_name(run, put, states):
    put("in/rev3.dxf")
    Path("in/current.dxf").symlink_to("rev3.dxf")
    assert listed(run, "in") == ["in/rev3.dxf"]
    assert run("annotate", "in").code == 0
    assert states("annotated") == {"current.dxf": "new", "rev3.dxf": "new"}


@links
def test_linked_folders_are_followed_and_a_real_name_wins(run, put):
    put("in/real/a.dxf", "store/b.dxf")
    Path("in/alias").symlink_to("real")
    Path("in/other").symlink_to("../store")
    assert listed(run, "in") == ["in/real/a.dxf", "in/other/b.dxf"]


@links
@pytest.mark.parametrize("path", ["in", "in/**/*.dxf"])
def test_folder_loops_end_and_do_not_lead_outside(run, put, path):
    put("in/sub/a.dxf", "beside.dxf")
    for name, target in {"self": ".", "sub/up": "..", "sub/out": "../..", "knot": "knot"}.items():
        Path("in", name).symlink_to(target)
    assert listed(run, path) == ["in/sub/a.dxf"]


@links
@pytest.mark.parametrize("where", [["--in-place"], ["-o", "out"]])
@pytest.mark.parametrize("target", ["missing.dxf", "bad.dxf"])
def test_a_broken_link_is_named_and_the_rest_is_done(run, put, target, where):
    put("in/good.dxf")
    Path("in/bad.dxf").symlink_to(target)
    result = run("annotate", "in", *where)
    assert result.code == 2 and "bad.dxf: " in result.err and "mend or remove the link" in result.err
    assert "1 callout rewritten" in result.out


@links
@pytest.mark.parametrize(
    ("link", "target"), [("out/a.dxf", "../in/a.dxf"), ("out/a.dxf", "../in/b.dxf"), ("out", "in")]
)
def test_an_output_that_links_to_an_input_is_refused(run, put, states, link, target):
    put("in/a.dxf", "in/b.dxf")
    Path(link).parent.mkdir(exist_ok=True)
    Path(link).symlink_to(target)
    assert run("annotate", "in/a.dxf", "in/b.dxf", "-o", "out").code == 2
    assert states("in") == {"a.dxf": "old", "b.dxf": "old"}


@links
def test_an_output_is_not_written_through_a_link(run, put, states):
    put("a.dxf", "master.dxf")
    Path("out.dxf").symlink_to("master.dxf")
    assert run("annotate", "a.dxf", "-o", "out.dxf").code == 0
    assert states(".") == {"a.dxf": "old", "master.dxf": "old", "out.dxf": "new"}


def test_an_input_is_safe_where_paths_do_not_show_that_it_is_the_output(run, put, states, monkeypatch):
    put("in/a.dxf")
    monkeypatch.setattr(inputs, "identity", str)
    result = run("annotate", "in/a.dxf", "-o", "in/../in/a.dxf")
    assert "under another name" in result.err and states("in") == {"a.dxf": "old"}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pipes in folders")
def test_a_pipe_is_neither_read_nor_replaced(run, put):
    os.mkfifo("pipe.dxf")
    assert "not a regular file" in run("list", ".").err
    assert run("annotate", *put("a.dxf"), "-o", "pipe.dxf").code == 2 and Path("pipe.dxf").is_fifo()


@links
def test_a_link_does_not_count_as_a_backup(run, put, states):
    put("a.dxf")
    Path("a.dxf.orig").symlink_to("a.dxf")
    run("annotate", "a.dxf", "--in-place")
    assert states(".")["a.dxf.orig.2"] == "old"


def test_hard_links_are_separate_files(run, put, states):
    put("in/a.dxf")
    for name in ("in/b.dxf", "snapshot.dxf", "out.dxf"):
        Path(name).hardlink_to("in/a.dxf")
    assert run("annotate", "in/a.dxf", "-o", "out.dxf").code == 0
    assert run("annotate", "in", "--in-place", "--no-backup", "--jobs", 2).code == 0
    assert states(".") == {"in/a.dxf": "new", "in/b.dxf": "new", "out.dxf": "new", "snapshot.dxf": "old"}


@pytest.mark.parametrize("where", [["--in-place"], ["-o", "out"]])
def test_a_file_named_twice_is_done_once(run, put, states, where):
    (path,) = put("in/a.dxf")
    result = run("annotate", path, path, "in", path.absolute(), "in/../in/a.dxf", "in/*.dxf", *where)
    assert result.code == 0 and "1 file: 1 callout rewritten" in result.out
    assert sorted(states(".").values()) == ["new", "old"]


def test_names_that_differ_in_case_are_both_done_where_the_disk_tells_them_apart(run, put, monkeypatch):
    put("in/A.dxf", "in/a.dxf")
    monkeypatch.setattr(paths, "_folded", str.lower)
    assert len(listed(run, "in", "in/a.dxf")) == len(list(Path("in").iterdir()))


def test_leftovers_are_swept_for_our_files_only_whatever_their_case(run, put, monkeypatch):
    monkeypatch.setattr(paths, "_folded", str.lower)
    ours, theirs = (f"{files._prefix(Path(name))}00000000.iso286cad-tmp" for name in ("Part.DXF", "b.dxf"))
    put("In/Part.DXF", f"In/{ours}", f"In/{theirs}")
    run("annotate", "In", "--in-place", "--no-backup")
    assert {path.name for path in Path("In").iterdir()} == {"Part.DXF", theirs}


@pytest.mark.parametrize(
    "name",
    [
        "two words",
        "軸受 Вал محور",
        "-50% [A] {b} #1 & 'c'",
        pytest.param("Geh\udce4use", marks=any_bytes, id="undecodable"),
        pytest.param("a\nb\x1b[2J*", marks=any_bytes, id="controls"),
    ],
)
def test_any_name_is_annotated(run, put, states, name):
    put(f"in/{name}/{name}.dxf", "in/plain.dxf")
    for where in (["-o", "out"], ["--in-place"]):
        result = run("annotate", "in", "--jobs", 2, *where)
        assert result.code == 0 and "\x1b" not in result.out
    assert states("out")[f"{name}/{name}.dxf"] == "new"
    assert states(f"in/{name}") == {f"{name}.dxf": "new", f"{name}.dxf.orig": "old"}


@any_bytes
def test_undecodable_names_reach_every_report(run):
    name = os.fsdecode(b"Geh\xe4use.dxf")
    drawing("plain.dxf", "Ø20 t6").rename(name)
    Path(os.fsdecode(b"leer\xff.dxf")).touch()
    shown = r"Geh\udce4use.dxf"
    for command in ("annotate", "check"):
        result = run(command, name, os.fsdecode(b"leer\xff.dxf"), "--html", "page.html")
        assert shown in result.out and r"leer\udcff.dxf: it is empty" in result.err
        assert shown in Path("page.html").read_text(encoding="utf-8")
    assert listed(run, ".")[0] == name
    assert next(csv.DictReader(run("list", ".", "--format", "csv").out.splitlines()))["path"] == shown
    assert f"file={shown}" in run("check", ".", "--format", "github").out
    junit = ElementTree.fromstring(run("check", ".", "--format", "junit").out)
    assert junit.find("*/testcase").get("name") == shown
    results = json.loads(run("check", ".", "--format", "sarif").out)["runs"][0]["results"]
    uris = (result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for result in results)
    assert os.fsencode(name) in map(unquote_to_bytes, uris)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows limits the whole path")
def test_the_longest_name_is_changed_only_if_it_needs_no_backup(run, put, states):
    name = "n" * (os.pathconf(".", "PC_NAME_MAX") - 4) + ".dxf"
    put(f"in/{name}")
    assert run("annotate", "in").code == 0 and states("annotated") == {name: "new"}
    assert "shorten the name" in run("annotate", "in", "--in-place").err and states("in") == {name: "old"}
    assert run("annotate", "in", "--in-place", "--no-backup").code == 0 and states("in") == {name: "new"}


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("in/*.dxf", ["a.dxf", "b [2].dxf"]),
        ("in/?.dxf", ["a.dxf"]),
        ("in/[ax].dxf", ["a.dxf"]),
        ("in/*.*", ["a.dxf", "b [2].dxf"]),
        ("in/a.dxf*", ["a.dxf"]),
        ("in/b [2].dxf", ["b [2].dxf"]),
        ("in/* [2].dxf", ["b [2].dxf"]),
        ("in/rev [A]/*.dxf", ["rev [A]/c.dxf"]),
        ("i*/rev [A]/c.dxf", ["rev [A]/c.dxf"]),
        ("in/r*", ["rev A/d.dxf", "rev [A]/c.dxf"]),
        ("in/**/*.dxf", ["a.dxf", "b [2].dxf", "rev A/d.dxf", "rev [A]/c.dxf"]),
        ("in/**", ["a.dxf", "b [2].dxf", "rev A/d.dxf", "rev [A]/c.dxf"]),
    ],
)
def test_wildcards_work_without_a_shell(run, put, pattern, found):
    put("in/a.dxf", "in/a.dxf.orig", "in/b [2].dxf", "in/notes.txt", "in/rev [A]/c.dxf", "in/rev A/d.dxf")
    for start in (Path(), Path.cwd()):
        assert sorted(listed(run, start / pattern)) == [(start / "in" / name).as_posix() for name in found]


@pytest.mark.parametrize("pattern", ["*", "**/*.dxf"])
def test_a_wildcard_does_not_take_in_the_output(run, put, states, pattern):
    put("a.dxf")
    assert [run("annotate", pattern).code for _ in range(2)] == [0, 0]
    assert states("annotated") == {"a.dxf": "new"}


def test_a_wildcard_may_stand_below_the_output(run, put, states):
    put("in/a.dxf")
    assert run("annotate", "in/*.dxf", "-o", ".").code == 0 and states(".")["a.dxf"] == "new"


def test_a_wildcard_counts_dwg_files(run, put):
    put("a.dxf", "b.dwg")
    assert "1 DWG file not read" in run("list", "*", ".").out


def test_a_wildcard_that_fits_nothing_is_named(run, put):
    result = run("list", *put("a.dxf"), "*.step")
    assert result.code == 2 and "*.step: no file matches" in result.err
