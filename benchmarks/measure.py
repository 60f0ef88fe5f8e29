"""What the benchmarks share. Every figure is a ratio to a baseline in the same run."""

import compileall
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

import iso286cad

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
COMMAND = [sys.executable, "-m", "iso286cad"]


class Figure(NamedTuple):
    what: str
    ratio: float
    basis: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def holds(self) -> bool:
        return (self.at_least or 0) <= self.ratio <= (self.at_most or self.ratio)

    @property
    def row(self) -> str:
        target = f"≥ {self.at_least}" if self.at_least else f"≤ {self.at_most}" if self.at_most else ""
        return (
            f"| {self.what} | {self.ratio:.2f} | {target}{'' if self.holds else ', missed'} | {self.basis} |"
        )


def compile_package() -> None:
    """An installed package has its bytecode, but a checkout may not."""
    compileall.compile_dir(Path(__file__).parents[1] / "iso286cad", quiet=1)


def glyph_cache() -> Path:
    """The folder that a first run lacks. ezdxf's list of fonts is not in it."""
    return Path(os.environ["XDG_CACHE_HOME"], "iso286cad")


def seconds(*works: Callable[[], object], repeats: int = 5, clear: Path | None = None) -> list[float]:
    """The median time of each. They take turns, so that a busy spell slows them alike.

    The folder `clear` is removed before each, outside its time.
    """
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, own in zip(works, times, strict=True):
            if clear:
                shutil.rmtree(clear, ignore_errors=True)
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [median(own) for own in times]


def process(*arguments: object) -> Callable[[], object]:
    """A whole process as a work. Exit code 1 only says that a drawing has findings."""

    def work() -> None:
        done = subprocess.run(list(map(str, arguments)), stdout=subprocess.DEVNULL, check=False)
        if done.returncode > 1:
            raise SystemExit(f"failed: {arguments}")

    return work


def memory_figure(what: str, command: list[object], source: Path) -> Figure:
    """A process's peak resident memory, against the target of docs/performance.md. Linux only."""
    # A process of its own starts it, because a child's peak counts from its parent's size.
    script = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], stdout=s.DEVNULL); "
    script += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    peak = 1024 * int(subprocess.check_output([sys.executable, "-c", script, *map(str, command)]))
    largest = max(path.stat().st_size for path in (source, *source.rglob("*")))
    callouts = sum(len(file.callouts) for file in iso286cad.list_callouts(source).files)
    allowed = 150e6 + 5 * largest + 10e3 * callouts
    return Figure(
        f"Peak memory: {what}", peak / allowed, f"{peak / 1e6:.0f} MB of {allowed / 1e6:.0f} MB", at_most=1
    )
