"""Whole processes on an archive of real drawings."""

import io
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from ezdxf.filemanagement import readfile

import iso286cad
from benchmarks.measure import COMMAND, CORPUS, EXAMPLES, Figure, glyph_cache, memory_figure, process, seconds

LOAD_AND_SAVE = """
import sys, ezdxf, pathlib
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.dxf")):
    ezdxf.readfile(path).saveas(sys.argv[2])
"""
COPY = "import shutil, sys; shutil.copytree(*sys.argv[1:], dirs_exist_ok=True)"


def copies(folder: Path, paths: Sequence[Path], count: int) -> Path:
    folder.mkdir()
    for number in range(count):
        (folder / str(number)).mkdir()
        for path in paths:
            shutil.copyfile(path, folder / str(number) / path.name)
    return folder


def drawings() -> tuple[list[Path], list[Path], list[Path]]:
    """The text DXFs with no callout, those with some, and the binary ones that ezdxf can save."""
    paths = sorted((CORPUS / "dxf").glob("*.dxf"))
    binary = [path for path in paths if path.read_bytes().startswith(b"AutoCAD Binary")]
    texts = [path for path in paths if path not in binary]
    plain = [path for path in texts if not iso286cad.list_callouts(path).files[0].callouts]
    return plain, [path for path in texts if path not in plain], list(filter(can_be_saved, binary))


def can_be_saved(path: Path) -> bool:
    try:
        readfile(path).write(io.StringIO())
    except AssertionError:  # as for a line break in a value, which only a binary file can hold
        return False
    return True


def annotate(source: Path, jobs: int = 1) -> list[object]:
    return [*COMMAND, "annotate", source, "-o", source.with_name("out"), "--jobs", jobs]


def load_and_save(source: Path) -> list[object]:
    return [sys.executable, "-c", LOAD_AND_SAVE, source, source.with_name("saved.dxf")]


def figures(scratch: Path) -> Iterator[Figure]:
    yield from batches(scratch)
    yield from starts(scratch)


def batches(scratch: Path) -> Iterator[Figure]:
    """ezdxf takes minutes over ten copies. So it gets one, and all but its start counts ten times."""
    plain, toleranced, binary = drawings()
    out, ten = scratch / "out", copies(scratch / "ten", plain + toleranced, 10)
    commands = (
        annotate(copies(scratch / "ten-plain", plain, 10)),
        annotate(ten),
        annotate(copies(scratch / "ten-binary", binary, 10)),
        [sys.executable, "-c", COPY, ten, out],
        load_and_save(copies(scratch / "empty", [], 0)),
        load_and_save(copies(scratch / "plain", plain, 1)),
        load_and_save(copies(scratch / "toleranced", toleranced, 1)),
        load_and_save(copies(scratch / "binary", binary, 1)),
    )
    on_plain, on_texts, on_binary, copy, start, *once = seconds(
        *(process(*command) for command in commands), repeats=3, clear=out
    )
    for_plain, for_toleranced, for_binary = (10 * (time - start) for time in once)
    for what, ours, work, target in (
        ("`annotate` on ten copies of the text DXFs with no callout", on_plain, for_plain, 60),
        ("`annotate` on ten copies of all text DXFs", on_texts, for_plain + for_toleranced, 30),
        ("A plain copy of the same", copy, for_plain + for_toleranced, None),
        ("`annotate` on ten copies of the binary DXFs", on_binary, for_binary, 10),
    ):
        theirs = start + work
        yield Figure(
            f"{what}, rate against ezdxf's load and save",
            theirs / ours,
            f"{ours:.2f} s, {theirs:.1f} s",
            at_least=target,
        )
    yield memory_figure("ten copies", annotate(ten), ten)

    fifty = copies(scratch / "fifty", plain, 50)
    one, two = seconds(process(*annotate(fifty)), process(*annotate(fifty, 2)), repeats=3, clear=out)
    yield Figure(
        "`--jobs 2` on fifty copies of the text DXFs with no callout, rate against `--jobs 1`",
        one / two,
        f"{two:.1f} s, {one:.1f} s",
        at_least=1.6,
    )


def starts(scratch: Path) -> Iterator[Figure]:
    small = scratch / "small"
    small.mkdir()
    shutil.copy(EXAMPLES / "drawings" / "shaft.dxf", small)
    ours, theirs = seconds(process(*annotate(small)), process(*load_and_save(small)), repeats=7)
    yield Figure(
        "One small drawing, time against ezdxf's load and save",
        ours / theirs,
        f"{ours:.2f} s, {theirs:.2f} s",
        at_most=1.5,
    )

    ours, theirs = seconds(
        process(*annotate(small)), process(*load_and_save(small)), repeats=7, clear=glyph_cache()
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
