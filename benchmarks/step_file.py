"""Annotating a real STEP file against loading it with a general parser."""

import tracemalloc
from collections.abc import Iterator
from pathlib import Path

from steputils import p21

import iso286cad
from benchmarks.measure import CORPUS, Figure, seconds


def figures(scratch: Path) -> Iterator[Figure]:
    (source,) = (CORPUS / "step").glob("nist_ftc_10*")

    def annotate() -> None:
        iso286cad.annotate(source, scratch / "out.stp")

    annotate()
    ours, theirs = seconds(annotate, lambda: p21.readfile(str(source)))
    yield Figure(
        "STEP: annotating FTC-10, against loading it with steputils",
        theirs / ours,
        f"{ours:.3f} s, {theirs:.2f} s",
        at_least=10,
    )
    tracemalloc.start()
    annotate()
    peak, size = tracemalloc.get_traced_memory()[1], source.stat().st_size
    tracemalloc.stop()
    yield Figure(
        "STEP: added memory, against the file's size",
        peak / size,
        f"{peak / 1e6:.1f} MB, {size / 1e6:.1f} MB",
        at_most=5,
    )
