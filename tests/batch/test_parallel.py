import errno
import multiprocessing
import os
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from support import drawing

import iso286cad
from iso286cad.batch import parallel
from iso286cad.batch import running as batch

JOBS = (iso286cad.annotate, iso286cad.list_callouts, iso286cad.check)


@pytest.fixture
def archive(put):
    """The first file is the slowest. One has an invalid callout, one is empty, one cannot be written."""
    drawing("in/a.dxf", *["Ø52 H7/g6"] * 12, ("<> g6", 20))
    drawing("in/b.dxf", "Ø20 t6")
    put("in/c.dxf", "in/sub/c.dxf", "in/sub/d.dxf")
    Path("in/empty.dxf").touch()
    Path("in/old.dwg").touch()
    Path("annotated/sub/d.dxf").mkdir(parents=True)


def written():
    """Takes the outputs away, so that the next run has to write its own."""
    found = {path: path.read_bytes() for path in Path("annotated").rglob("*") if path.is_file()}
    for path in found:
        path.unlink()
    return found


@pytest.mark.parametrize("form", ["text", "json"])
@pytest.mark.parametrize("command", ["annotate", "list", "check"])
def test_the_report_does_not_depend_on_jobs(run, archive, command, form):
    alone = run(command, "in", "--format", form, "--jobs", 1), written()
    assert "t6" in alone[0].out and "empty.dxf" in alone[0].err
    assert (run(command, "in", "--format", form, "--jobs", 2), written()) == alone


@pytest.mark.parametrize("command", ["annotate", "check"])
def test_the_review_page_does_not_depend_on_jobs(run, command):
    drawing("in/a.dxf", ("<> g6", 20))
    drawing("in/b.dxf", "Ø20 t6")
    for jobs in (1, 2):
        run(command, "in", "--html", f"{jobs}.html", "--jobs", jobs)
    assert b"<svg" in Path("1.html").read_bytes()
    assert Path("1.html").read_bytes() == Path("2.html").read_bytes()


def assert_same_on(executor):
    for job in JOBS:
        alone = job("in"), written()
        assert len(alone[0].files) == 6
        assert (job("in", executor=executor), written()) == alone


def test_threads_give_the_same_report(archive):
    with ThreadPoolExecutor(3) as pool:
        assert_same_on(pool)


def test_processes_in_another_folder_give_the_same_report(archive, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, spawn, initializer=os.chdir, initargs=(elsewhere,)) as pool:
        assert_same_on(pool)


def test_a_dask_cluster_gives_the_same_report(archive):
    distributed = pytest.importorskip("distributed", reason="dask[distributed] is not installed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, scheduler_kwargs=scheduler, **local) as c,
        distributed.Client(c) as client,
    ):
        assert_same_on(client.get_executor(pure=False))


class Failing(Executor):
    """Fails in a new way at each call, and then works."""

    calls = 0

    def submit(self, function, *arguments):
        self.calls += 1
        future = Future()
        if self.calls == 1:
            raise ConnectionError("no scheduler")
        if self.calls == 2:
            future.cancel()
        elif self.calls == 3:
            future.set_exception(SystemExit())
        else:
            future.set_result(function(*arguments))
        return future


def test_what_an_executor_loses_is_named_and_the_rest_is_done(put, states):
    put("in/a.dxf", "in/b.dxf", "in/c.dxf", "in/d.dxf")
    report = iso286cad.annotate("in", executor=Failing())
    assert ["not done" in (file.error or "") for file in report.files] == [True, True, True, False]
    assert states("annotated") == {"d.dxf": "new"}


@pytest.mark.parametrize("entry", ["module", "script"])
def test_spawned_workers_give_the_same_report(run, archive, entry):
    script = shutil.which("iso286cad", path=sysconfig.get_path("scripts"))
    if entry == "script" and not script:
        pytest.skip("the console script is not installed")
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text(
        "import multiprocessing, sys\n"
        "multiprocessing.set_start_method('spawn')\n"
        "if '--multiprocessing-fork' in sys.argv: open('spawned', 'w').close()\n"
    )
    arguments = ["annotate", "in", "--format", "json", "--jobs"]
    alone, outputs = run(*arguments, 1), written()
    done = subprocess.run(
        [*([script] if entry == "script" else [sys.executable, "-m", "iso286cad"]), *arguments, "2"],
        env={**os.environ, "PYTHONPATH": str(Path("site").absolute())},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout, done.stderr) == (alone.code, alone.out, alone.err)
    assert written() == outputs and Path("spawned").exists()


@pytest.mark.parametrize(("count", "size", "workers"), [(20, 50_000, []), (1000, 0, [4]), (3, 10**8, [3])])
def test_the_default_takes_all_cores_only_for_a_big_batch(run, monkeypatch, count, size, workers):
    started = []

    def note(count, job, waiting, collect, is_stopping):
        started.append(count)
        raise KeyboardInterrupt

    monkeypatch.setattr(batch, "_cores", lambda: 4)
    monkeypatch.setattr(parallel, "in_processes", note)
    for number in range(count):
        with Path(f"{number}.dxf").open("wb") as file:
            file.truncate(size)
    run("list", ".")
    assert started == workers


def test_the_batch_is_done_even_if_no_worker_can_start(run, put, states, monkeypatch):
    def refuse(_):
        raise OSError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(multiprocessing.Process, "start", refuse)
    put("in/a.dxf", "in/b.dxf")
    assert run("annotate", "in", "--jobs", 2).code == 0
    assert states("annotated") == {"a.dxf": "new", "b.dxf": "new"}


def test_a_negative_number_of_jobs_is_refused(run, put):
    result = run("list", *put("a.dxf"), "--jobs", -1)
    assert result.code == 2 and "jobs cannot be -1" in result.err


@pytest.mark.parametrize("columns", [80, 30])
def test_a_terminal_gets_a_progress_bar_that_fits_and_is_wiped(run, put, monkeypatch, columns):
    termios = pytest.importorskip("termios", reason="Windows has no pseudo-terminals")
    put("in/a.dxf", "in/b.dxf")
    screen, line = os.openpty()
    termios.tcsetwinsize(line, (24, columns))
    with os.fdopen(line, "w") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal)
        result = run("annotate", "in")
        print("end", end="", file=terminal, flush=True)
        shown = b""
        while not shown.endswith(b"end"):
            shown += os.read(screen, 1000)
    os.close(screen)
    _, *bars, wipe, _ = shown.decode().split("\r")
    assert "#" in bars[0] and bars[0].endswith("1/2 files") and "#" not in result.out
    assert wipe.isspace() and len(bars[-1]) <= len(wipe) < columns


def test_a_pipe_gets_no_progress_bar(hooked, put):
    put("in/a.dxf", "in/b.dxf")
    result = hooked("annotate", "in")
    assert (result.code, result.err) == (0, "") and "/2" not in result.out
