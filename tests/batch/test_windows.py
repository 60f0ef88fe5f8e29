"""What Windows does otherwise. On other systems its answers are imitated."""

import codecs
import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from iso286cad import filenames


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(filenames, "ON_WINDOWS", True)


def failing(monkeypatch, owner, name, when, number):
    plain = getattr(owner, name)

    def refusing(path, *arguments, **keywords):
        if when(os.fspath(path)):
            raise OSError(number, os.strerror(number), os.fspath(path))
        return plain(path, *arguments, **keywords)

    monkeypatch.setattr(owner, name, refusing)


@pytest.fixture
def unresolved(monkeypatch):
    failing(monkeypatch, os.path, "realpath", lambda path: "deep" in Path(path).parts, errno.EINVAL)


@pytest.mark.parametrize(
    "command",
    [
        "list in in/deep/a.dxf",
        "check in/**/*.dxf",
        "annotate in -o out/deep",
        "annotate in --in-place",
        "diff in/deep in/deep",
    ],
)
def test_a_path_that_cannot_be_resolved_is_still_done(run, put, settings, unresolved, command):
    put("in/deep/a.dxf")
    settings('exclude = ["in/deep/old"]')
    result = run(*command.split())
    assert (result.code, result.err) == (0, "") and "2 files" not in result.out


@pytest.mark.skipif(sys.platform == "win32", reason="symbolic links need a privilege on Windows")
def test_a_link_that_cannot_be_resolved_is_not_replaced(run, put, states, unresolved):
    put("deep/a.dxf")
    Path("deep/link.dxf").symlink_to("a.dxf")
    assert "name the file itself" in run("annotate", "deep/link.dxf", "--in-place").err
    assert Path("deep/link.dxf").is_symlink() and set(states("deep").values()) == {"old"}


def test_folders_beyond_260_characters_give_no_traceback(run, put):
    start = "\\\\?\\" if sys.platform == "win32" else ""
    put(Path(f"{start}{Path.cwd()}", "long", *["x" * 60] * 5, "a.dxf"))
    result = run("list", "long")
    assert "H7" in result.out or "shorter path" in result.err


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a file that is open")
def test_a_drawing_that_is_really_open_is_left_with_no_backup(run, put, states):
    with put("a.dxf")[0].open("rb"):
        assert "close any program" in run("annotate", "a.dxf", "--in-place").err
    assert states(".") == {"a.dxf": "old"}


def test_an_earlier_backup_outlasts_a_refusal(run, put, states, monkeypatch):
    put("a.dxf", "a.dxf.orig")
    failing(monkeypatch, Path, "replace", bool, errno.EACCES)
    assert run("annotate", "a.dxf", "--in-place").code == 2
    assert states(".") == {"a.dxf": "old", "a.dxf.orig": "old"}


def test_the_backup_stays_if_a_share_renames_and_then_fails(run, put, states, monkeypatch):
    def replace(staged, path):
        os.replace(staged, path)  # noqa: PTH105
        raise OSError(errno.EIO, "The network name is no longer available")

    put("a.dxf")
    monkeypatch.setattr(Path, "replace", replace)
    assert run("annotate", "a.dxf", "--in-place").code == 2
    assert states(".") == {"a.dxf": "new", "a.dxf.orig": "old"}


@pytest.mark.parametrize("command", ["list", "annotate", "check", "inspect"])
@pytest.mark.parametrize("pattern", ["*.none", "no*/a.dxf", "a?.dwg"])
def test_a_wildcard_that_fits_nothing_is_not_called_invalid(run, monkeypatch, command, pattern):
    failing(monkeypatch, Path, "stat", lambda path: path.endswith(str(Path(pattern))), errno.EINVAL)
    result = run(command, pattern)
    assert result.code == 2 and "no file matches" in result.err


def test_a_backslash_before_the_closing_quote_is_understood(run, put, states, windows):
    put("my parts/a.dxf", "my parts/old ones/b.dxf")
    assert run("annotate", 'my parts"', "-o", 'new ones"', "--exclude", 'old ones"').code == 0
    assert states("new ones") == {"a.dxf": "new"}


def test_arguments_that_such_a_quote_joined_are_refused(run, windows):
    result = run("annotate", 'my parts" -o out')
    assert result.code == 2 and "before a closing quote" in result.err


def test_an_inch_mark_is_kept(run, windows):
    assert run("limits", '1"', "H7").out == run("limits", "1in", "H7").out != ""


@pytest.mark.parametrize("on_windows", [True, False])
@pytest.mark.parametrize(("command", "form"), [("list", "csv"), ("inspect", "csv"), ("list", "json")])
def test_only_csv_on_windows_has_a_byte_order_mark(put, on_windows, command, form):
    put("a.dxf")
    script = f"from iso286cad import cli, filenames; filenames.ON_WINDOWS = {on_windows}; cli.main()"
    words = [sys.executable, "-c", script, command, "a.dxf", "--format", form]
    with Path("report").open("wb") as file:
        subprocess.run(words, stdout=file, check=True)
    for data in (Path("report").read_bytes(), subprocess.run(words, capture_output=True).stdout):
        is_marked = on_windows and form == "csv"
        assert data.startswith(codecs.BOM_UTF8) == data.count(codecs.BOM_UTF8) == is_marked
        assert "H7" in data.decode()


@pytest.mark.parametrize("is_in_place", [True, False])
def test_a_temporary_name_that_passes_the_limit_gets_advice(
    run, put, states, monkeypatch, windows, is_in_place
):
    folder = "x" * (240 - len(str(Path.cwd())))
    put("a.dxf", f"{folder}/b.dxf")
    failing(monkeypatch, os, "open", lambda path: len(str(Path(path).absolute())) >= 260, errno.ENOENT)
    result = run("annotate", *([folder, "--in-place"] if is_in_place else ["a.dxf", "-o", folder]))
    assert result.code == 2 and "use a shorter path" in result.err
    assert states(folder) == {"b.dxf": "old"}


def test_a_missing_file_gets_no_advice_on_length(run, windows):
    assert "check the name" in run("list", Path("a.dxf").absolute()).err


def test_a_forbidden_character_is_named(run, put, monkeypatch, windows):
    failing(monkeypatch, os, "mkdir", lambda path: "|" in path, errno.EINVAL)
    assert 'without any of <>:"|?*' in run("annotate", *put("a.dxf"), "-o", "a|b").err
