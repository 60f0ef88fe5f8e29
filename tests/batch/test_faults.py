import errno
import os
import signal
import stat
import struct
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from support import drawing

import iso286cad
from iso286cad.batch import files
from iso286cad.jobs import annotate as work

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals, limits or permissions")
NAMES = ("a.dxf", "b.dxf", "c.dxf")
COPIED = dict.fromkeys(NAMES, "new")
FINISHED = COPIED | {f"{name}.orig": "old" for name in NAMES}
STEPS = ("after read", "before flush", "before backup", "after backup", "before rename", "after rename")


@pytest.fixture
def three(put):
    return put(*(f"in/{name}" for name in NAMES))


@pytest.fixture
def ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def after(monkeypatch):
    """Do something once, when a function returns for the nth time."""

    def after(owner, name, action, nth=1):
        plain, calls = getattr(owner, name), []

        def hooked(*arguments):
            result = plain(*arguments)
            calls.append(name)
            if len(calls) == nth:
                action()
            return result

        monkeypatch.setattr(owner, name, hooked)

    return after


def named(result):
    return [name for name in NAMES if f"{name}: " in result.err]


def assert_a_rerun_finishes(run, states):
    assert run("annotate", "in", "--in-place").code == 0
    assert states("in") == FINISHED


@posix
@pytest.mark.parametrize("step", STEPS)
def test_a_kill_leaves_each_file_whole(run, hooked, three, states, step):
    result = hooked("annotate", "in", "--in-place", file="b.dxf", step=step, signals=["SIGKILL"])
    assert result.code == -signal.SIGKILL
    found = states("in")
    assert [found[name] for name in NAMES] == ["new", "new" if step == "after rename" else "old", "old"]
    assert found.get("b.dxf.orig") == ("old" if step in STEPS[3:] else None)
    assert_a_rerun_finishes(run, states)


@posix
def test_a_kill_keeps_the_earlier_output(run, hooked, three, put, states):
    put("annotated/b.dxf")
    hooked("annotate", "in", file="b.dxf", step="before rename", signals=["SIGKILL"])
    assert states("annotated")["b.dxf"] == "old" and len(states("annotated")) == 3
    assert run("annotate", "in").code == 0
    assert states("annotated") == COPIED


@posix
def test_workers_do_not_outlive_a_killed_parent(run, hooked, three, states):
    hooks = {"file": "b.dxf", "step": "before rename", "signals": ["SIGKILL"], "whom": "parent"}
    assert hooked("annotate", "in", "--in-place", "--jobs", 2, **hooks).code == -signal.SIGKILL
    assert states("in")["b.dxf"] == "old"
    assert_a_rerun_finishes(run, states)


@pytest.mark.parametrize(
    ("owner", "name", "nth"),
    [(files, "read", 2), (os, "fsync", 3), (Path, "rename", 2), (Path, "replace", 2)],
)
def test_ctrl_c_finishes_the_file_under_way(run, three, states, after, ctrl_c, owner, name, nth):
    after(owner, name, ctrl_c, nth)
    result = run("annotate", "in", "--in-place")
    assert result.code == 130 and named(result) == ["c.dxf"] and "1 file not done" in result.out
    assert [states("in")[name] for name in NAMES] == ["new", "new", "old"] and len(states("in")) == 5
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert_a_rerun_finishes(run, states)


def test_a_second_ctrl_c_stops_at_once(run, three, states, after, ctrl_c):
    after(os, "fsync", lambda: (ctrl_c(), ctrl_c()))
    result = run("annotate", "in", "--in-place")
    assert result.code == 130 and named(result) == list(NAMES)
    assert states("in") == dict.fromkeys(NAMES, "old")


def test_an_interrupted_check_does_not_pass(run, three, after, ctrl_c):
    after(files, "read", ctrl_c, 3)
    result = run("check", "in")
    assert result.code == 130 and named(result) == ["c.dxf"] and "Failed" in result.out


@posix
def test_ctrl_c_on_an_executor_reports_what_was_written(three, states, after, ctrl_c):
    after(Path, "replace", ctrl_c)
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt) as stop:
        iso286cad.annotate("in", executor=pool)
    assert {file.path.name: "new" for file in stop.value.report.files if not file.error} == states(
        "annotated"
    )


@posix
@pytest.mark.parametrize(("name", "jobs"), [("SIGTERM", 1), ("SIGTERM", 2), ("SIGINT", 2)])
def test_a_signal_to_every_process_names_just_the_old_files(run, hooked, three, states, name, jobs):
    hooks = {"file": "a.dxf", "step": "after rename", "signals": [name], "whom": "group"}
    result = hooked("annotate", "in", "--in-place", "--jobs", jobs, **hooks)
    assert result.code == 130 and "interrupted" in result.err and "Traceback" not in result.err
    assert named(result) == [name for name in NAMES if states("in")[name] != "new"]
    assert states("in").keys() <= FINISHED.keys()
    assert_a_rerun_finishes(run, states)


@posix
def test_ctrl_c_while_workers_start_shows_no_traceback(hooked, three):
    hooks = {"start": "spawn", "step": "worker start", "signals": ["SIGINT"], "whom": "group", "once": "sent"}
    result = hooked("annotate", "in", "--jobs", 2, **hooks)
    assert result.code == 130 and "Traceback" not in result.err


@posix
def test_a_file_that_kills_its_worker_does_not_stop_the_rest(run, hooked, three, states):
    hooks = {"file": "a.dxf", "step": "before flush", "signals": ["SIGKILL"]}
    result = hooked("annotate", "in", "--in-place", "--jobs", 2, **hooks)
    assert result.code == 2 and named(result) == ["a.dxf"] and "worker died" in result.err
    assert "2 callouts rewritten" in result.out
    assert states("in") | {"a.dxf.orig": "old"} == FINISHED | {"a.dxf": "old"}
    assert_a_rerun_finishes(run, states)


@posix
def test_a_worker_that_dies_once_costs_nothing(hooked, three, states):
    hooks = {"file": "b.dxf", "step": "before rename", "signals": ["SIGKILL"], "once": "died"}
    result = hooked("annotate", "in", "--in-place", "--jobs", 2, **hooks)
    assert Path("died").exists() and result.code == 0 and "3 callouts rewritten" in result.out
    assert states("in") == FINISHED


@posix
@pytest.mark.parametrize("where", [["--in-place"], ["-o", "out"]])
def test_a_write_that_stops_halfway_leaves_nothing(hooked, three, states, where):
    result = hooked("annotate", "in", *where, largest=4096)
    assert result.code == 2 and named(result) == list(NAMES) and "cannot write" in result.err
    assert states(".") == {f"in/{name}": "old" for name in NAMES}


@pytest.mark.parametrize("nth", [3, 4], ids=["new file", "backup"])
def test_a_full_disk_leaves_the_file_old(run, three, states, after, nth):
    def fail():
        raise OSError(errno.ENOSPC, "No space left on device")

    after(os, "fsync", fail, nth)
    result = run("annotate", "in", "--in-place")
    assert result.code == 2 and named(result) == ["b.dxf"] and "free some space" in result.err
    assert states("in")["b.dxf"] == "old" and len(states("in")) == 5
    assert_a_rerun_finishes(run, states)


def test_a_file_held_open_gets_no_backup(run, three, states, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        result = run("annotate", "in", "--in-place")
    assert named(result) == list(NAMES) and "close any program" in result.err
    assert states("in") == dict.fromkeys(NAMES, "old")
    assert_a_rerun_finishes(run, states)


@pytest.fixture
def as_user(run, put, monkeypatch):
    """Runs the command line without root's rights, in a folder that any user can reach."""

    @contextmanager
    def nobody():
        for path in (Path(), *Path().rglob("*")):
            os.chown(path, 65534, -1)
        os.setresuid(65534, 65534, 0)
        try:
            yield
        finally:
            os.setresuid(0, 0, 0)

    def as_user(*arguments):
        if os.getuid():
            return run(*arguments)
        with nobody():
            return run(*arguments)

    run("annotate", *put("first.dxf"), "--in-place")  # loads the modules, which that user may not reach
    with tempfile.TemporaryDirectory() as folder, monkeypatch.context() as patch:
        patch.chdir(folder)
        put(*(f"in/{name}" for name in NAMES))
        yield as_user


@posix
@pytest.mark.parametrize("where", [["--in-place"], ["-o", "in/out"]])
def test_a_read_only_folder_is_named(as_user, states, where):
    Path("in").chmod(0o555)
    result = as_user("annotate", "in", *where)
    Path("in").chmod(0o755)
    assert result.code == 2 and named(result) == list(NAMES) and "permission" in result.err
    assert states("in") == dict.fromkeys(NAMES, "old")
    assert_a_rerun_finishes(as_user, states)


@posix
def test_a_read_only_file_is_left_alone(as_user, states):
    Path("in/b.dxf").chmod(0o444)
    result = as_user("annotate", "in", "--in-place")
    assert result.code == 2 and named(result) == ["b.dxf"] and "read-only" in result.err
    assert states("in")["b.dxf"] == "old" and len(states("in")) == 5


@posix
@pytest.mark.parametrize("path", ["in", "in/**/*.dxf"])
def test_a_folder_that_cannot_be_listed_is_named(as_user, states, path):
    Path("in/closed").mkdir(mode=0)
    result = as_user("annotate", path)
    Path("in/closed").chmod(0o755)
    assert result.code == 2 and result.err.count("closed: cannot read the folder") == 1
    assert states("annotated") == COPIED


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o751])
def test_in_place_keeps_mode_and_owner(run, put, mode):
    (path,) = put("a.dxf")
    owner = (os.getuid(), path.stat().st_gid) if os.getuid() else (1234, 5678)
    os.chown(path, *owner)
    path.chmod(mode)
    os.utime(path, (10**9, 10**9))
    assert run("annotate", path, "--in-place").code == 0
    for status in (path.stat(), Path("a.dxf.orig").stat()):
        assert (stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid) == (mode, *owner)
    assert Path("a.dxf.orig").stat().st_mtime == 10**9 < path.stat().st_mtime


def test_in_place_keeps_an_access_control_list(run, put, states):
    (path,) = put("a.dxf")
    entries = [(1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)]  # user 1234 may write
    rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path, "system.posix_acl_access", rights)
    except (AttributeError, OSError):
        pytest.skip("the disk has no POSIX access control lists")
    run("annotate", path, "--in-place")
    assert states(".")["a.dxf"] == "new" and os.getxattr(path, "system.posix_acl_access") == rights


@posix
def test_a_private_drawing_is_private_while_it_is_written(run, put, after):
    put("a.dxf")[0].chmod(0o600)
    modes = []
    after(os, "fsync", lambda: modes.extend(stat.S_IMODE(path.stat().st_mode) for path in Path().iterdir()))
    run("annotate", "a.dxf", "--in-place")
    assert modes == [0o600, 0o600]


@posix
def test_a_new_output_follows_the_umask(run, put):
    put("a.dxf")[0].chmod(0o400)
    before = os.umask(0o027)
    try:
        run("annotate", "a.dxf")
    finally:
        os.umask(before)
    assert stat.S_IMODE(Path("annotated/a.dxf").stat().st_mode) == 0o640


def test_in_place_does_not_touch_unchanged_files_backups_or_earlier_outputs(run, three):
    run("annotate", "in")
    run("annotate", "in", "--in-place")
    paths = sorted(Path().rglob("*"))
    for path in paths:
        os.utime(path, (10**9, 10**9))
    assert run("annotate", ".", "--in-place").code == 0
    assert sorted(Path().rglob("*")) == paths and {path.stat().st_mtime for path in paths} == {10**9}


def test_in_place_refuses_a_backup_that_the_shell_names(run, three, states):
    run("annotate", "in", "--in-place")
    result = run("annotate", *Path("in").iterdir(), "--in-place", "--no-backup")
    assert result.err.count("it is a backup") == 3 and states("in") == FINISHED


@pytest.mark.parametrize(("owner", "name"), [(work, "annotated"), (Path, "rename")])
@pytest.mark.parametrize("change", ["same size and time", "longer", "shorter", "deleted"])
def test_a_file_that_changed_meanwhile_is_not_overwritten(run, put, sample, after, owner, name, change):
    (path,) = put("a.dxf")
    edits = {"longer": sample.old + b"\n", "shorter": sample.old[:-1], "deleted": None}
    theirs, status = edits.get(change, sample.old.replace(b"32 H7", b"32 H8")), path.stat()

    def edit():
        if theirs is None:
            path.unlink()
        else:
            path.write_bytes(theirs)
            os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    after(owner, name, edit)
    result = run("annotate", path, "--in-place")
    assert result.code == 2 and "changed while" in result.err
    assert (path.read_bytes() if path.exists() else None) == theirs
    assert set(Path().iterdir()) <= {path}


@posix
def test_an_interrupted_report_leaves_out_what_is_waived(run, after, ctrl_c):
    drawing("in/a.dxf", "Ø20 t6"), drawing("in/b.dxf", "Ø20 t6")
    Path("iso286cad.toml").write_text('[[waiver]]\nrule = "invalid-class"\nreason = "old"')
    after(Path, "replace", ctrl_c)
    result = run("annotate", "in")
    assert result.code == 130 and "1 waived" in result.out and "invalid-class" not in result.out
