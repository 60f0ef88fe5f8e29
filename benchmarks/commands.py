"""Ten times the files, the file size and the callouts, for the commands other than `annotate`."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import iso286cad
from benchmarks.measure import COMMAND, EXAMPLES, Figure, memory_figure, seconds
from benchmarks.scaling import big_dxf, busy_dxf, many

CASES = (
    ("100 files against 10", many("drawings/shaft.dxf"), "", 100),
    ("50 MB against 5", big_dxf, ".dxf", 50_000_000),
    ("5,000 callouts against 500", busy_dxf, ".dxf", 5_000),
)


def figures(scratch: Path) -> Iterator[Figure]:
    """In one process that has already started, since a start would flatter the ratio."""
    output, inputs = scratch / "out", {}
    for number, (what, make, suffix, most) in enumerate(CASES):
        small, large = inputs[what] = [scratch / f"{name}{number}{suffix}" for name in ("small", "large")]
        make(small, most // 10)
        make(large, most)
    commands: dict[str, Callable[[Path], object]] = {
        "list": iso286cad.list_callouts,
        "check": iso286cad.check,
        "diff": lambda source: iso286cad.diff(source, source),
        "inspect": lambda source: iso286cad.inspect(source, output),
    }
    for name, run in commands.items():
        run(EXAMPLES / "drawings")
        for what, sources in inputs.items():
            short, long = seconds(*(partial(run, source) for source in sources), repeats=3, clear=output)
            yield Figure(f"Time: `{name}`, {what}", long / short, f"{long:.2f} s, {short:.2f} s", at_most=12)
        for what, (_, large) in list(inputs.items())[1:]:
            more = {"diff": [large], "inspect": ["-o", output]}.get(name, [])
            size = what.partition(" against")[0]
            yield memory_figure(f"`{name}`, {size}", [*COMMAND, name, large, *more], large)
