"""`inspect` against `annotate`."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, CORPUS, Figure, process, seconds


def figures(scratch: Path) -> Iterator[Figure]:
    output = scratch / "out"
    parts = [*CORPUS.glob("dwg/*output*.dwg"), *CORPUS.glob("dxf/*gear.dxf"), *CORPUS.glob("dxf/*pulley.dxf")]
    works = (process(*COMMAND, name, *parts, "-o", output, "--jobs", 1) for name in ("inspect", "annotate"))
    ours, base = seconds(*works, repeats=3, clear=output)
    yield Figure("`inspect` against `annotate`", ours / base, f"{ours:.2f} s, {base:.2f} s", at_most=3)
