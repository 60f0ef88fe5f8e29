"""Annotating DWG files, against converting them and annotating the DXF files."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, CORPUS, Figure, process, seconds


def figures(scratch: Path) -> Iterator[Figure]:
    sources, options = (
        sorted(CORPUS.glob("dwg/*.dwg")),
        ("--jobs", 1, "--allow-losses", "-o", scratch / "out"),
    )
    ours, converting, annotating = seconds(
        process(*COMMAND, "annotate", *sources, *options),
        process(sys.executable, CORPUS.parent / "tools" / "dwg_to_dxf.py", scratch / "dxf", *sources),
        process(*COMMAND, "annotate", scratch / "dxf", *options),
        repeats=3,
    )
    both = converting + annotating
    what = "DWG: `annotate`, against converting and then annotating"
    yield Figure(what, ours / both, f"{ours:.2f} s, {both:.2f} s", at_most=1.5)
