"""Whole processes on an archive of real drawings."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, CORPUS, EXAMPLES, Figure, glyph_cache, memory_figure, process, seconds

LOAD_AND_SAVE = """
import sys, ezdxf, pathlib
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.dxf")):
    ezdxf.readfile(path).saveas(sys.argv[2])
"""
COPY = "import shutil, sys; shutil.copytree(*sys.argv[1:], dirs_exist_ok=True)"


def copies(folder: Path, count: int) -> Path:
    texts = [
        path for path in (CORPUS / "dxf").glob("*.dxf") if not path.read_bytes().startswith(b"AutoCAD Binary")
    ]
    for number in range(count):
        (folder / str(number)).mkdir(parents=True)
        for path in texts:
            shutil.copyfile(path, folder / str(number) / path.name)
    return folder


def figures(scratch: Path) -> Iterator[Figure]:
    def annotate(source: Path, jobs: int = 1) -> list[object]:
        return [*COMMAND, "annotate", source, "-o", scratch / "out", "--jobs", jobs]

    def load_and_save(source: Path) -> list[object]:
        return [sys.executable, "-c", LOAD_AND_SAVE, source, scratch / "saved.dxf"]

    ten = copies(scratch / "ten", 10)
    commands = (annotate(ten), load_and_save(ten), [sys.executable, "-c", COPY, ten, scratch / "out"])
    ours, theirs, copy = seconds(
        *(process(*command) for command in commands), repeats=3, clear=scratch / "out"
    )
    yield Figure(
        "`annotate` on ten copies, rate against ezdxf's load and save",
        theirs / ours,
        f"{ours:.2f} s, {theirs:.1f} s",
        at_least=25,
    )
    yield Figure("A plain copy of the same, likewise", theirs / copy, f"{copy:.2f} s")
    yield memory_figure("ten copies", annotate(ten), ten)

    fifty = copies(scratch / "fifty", 50)
    one, two = seconds(
        process(*annotate(fifty)), process(*annotate(fifty, 2)), repeats=3, clear=scratch / "out"
    )
    yield Figure(
        "`--jobs 2` on fifty copies, rate against `--jobs 1`",
        one / two,
        f"{two:.1f} s, {one:.1f} s",
        at_least=1.6,
    )

    small = scratch / "small"
    small.mkdir()
    shutil.copy(EXAMPLES / "drawings" / "shaft.dxf", small)
    ours, theirs = seconds(process(*annotate(small)), process(*load_and_save(small)), repeats=15)
    yield Figure(
        "One small drawing, time against ezdxf's load and save",
        ours / theirs,
        f"{ours:.2f} s, {theirs:.2f} s",
        at_most=1.5,
    )

    ours, theirs = seconds(
        process(*annotate(small)), process(*load_and_save(small)), repeats=15, clear=glyph_cache()
    )
    yield Figure(
        "The same on a first run, which loads a font",
        ours / theirs,
        f"{ours:.2f} s, {theirs:.2f} s",
        at_most=1.5,
    )

    ours, bare = seconds(
        process(*COMMAND, "limits", "32 H7"), process(sys.executable, "-c", "pass"), repeats=15
    )
    yield Figure(
        '`limits "32 H7"`, time against a bare Python start',
        ours / bare,
        f"{ours:.3f} s, {bare:.3f} s",
        at_most=10,
    )
