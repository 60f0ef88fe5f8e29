"""`inspect` against `annotate`, and how it grows."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import iso286cad
from benchmarks.measure import COMMAND, CORPUS, Figure, process, seconds
from benchmarks.scaling import busy_dxf


def figures(scratch: Path) -> Iterator[Figure]:
    output = scratch / "out"
    parts = [*CORPUS.glob("dwg/*output*.dwg"), *CORPUS.glob("dxf/*gear.dxf"), *CORPUS.glob("dxf/*pulley.dxf")]
    works = (process(*COMMAND, name, *parts, "-o", output, "--jobs", 1) for name in ("inspect", "annotate"))
    ours, base = seconds(*works, repeats=3, clear=output)
    yield Figure("`inspect` against `annotate`", ours / base, f"{ours:.2f} s, {base:.2f} s", at_most=3)
    paths = {count: scratch / f"{count}.dxf" for count in (500, 5000)}
    for count, path in paths.items():
        busy_dxf(path, count)
    few, many = seconds(
        *(partial(iso286cad.inspect, path, output) for path in paths.values()), repeats=3, clear=output
    )
    yield Figure(
        "`inspect`: 5,000 dimensions against 500", many / few, f"{many:.2f} s, {few:.2f} s", at_most=12
    )
