"""Comparing two revisions against listing both."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, CORPUS, Figure, process, seconds
from benchmarks.scaling import busy_dxf


def figures(scratch: Path) -> Iterator[Figure]:
    busy_dxf(scratch / "busy.dxf", 2_000)
    for what, old, new in (
        ("the whole corpus", CORPUS, scratch / "corpus"),
        ("2,000 callouts", scratch / "busy.dxf", scratch / "annotated.dxf"),
    ):
        process(*COMMAND, "annotate", old, "-o", new, "--allow-losses")()
        diff, listing = seconds(process(*COMMAND, "diff", old, new), process(*COMMAND, "list", old, new))
        basis = f"{diff:.2f} s, {listing:.2f} s"
        yield Figure(f"`diff` against `list` on both sides, {what}", diff / listing, basis, at_most=1.5)
