"""Ten times the length of one text, in mixes that are hard for the grammar."""

from collections.abc import Callable, Iterator
from pathlib import Path

import ezdxf

import iso286cad
from benchmarks.measure import Figure, seconds

LENGTH = 990_000  # bytes; a text of over 1,000,000 is refused
SHORT = 20_000  # for all mixes but numbers
MIXES = {
    "numbers": "12 3.5 40 ",
    "classes": "H7 g6 ",
    "signs": "+0.1 -0.2 ± / ",
    "brackets": "(32 [(0 ",
    "stacks": r"32\S+0.1^-0.2; ",
    "callouts": "%%c32 H7, ",
}


def long_note(path: Path, piece: str, length: int) -> None:
    """One MTEXT of one line. It ends in a callout, so that no shortcut can pass over it."""
    document = ezdxf.new(units=ezdxf.units.MM)
    document.modelspace().add_mtext(piece * (length // len(piece.encode())) + "; %%c32 H7")
    document.saveas(path)


def _work(command: str, source: Path, output: Path) -> Callable[[], None]:
    def run() -> None:
        report = iso286cad.list_callouts(source) if command == "list" else iso286cad.annotate(source, output)
        assert report.files[0].callouts

    return run


def figures(scratch: Path) -> Iterator[Figure]:
    """In one process that has already started, since a start would flatter the ratio."""
    small, large, output = scratch / "short.dxf", scratch / "long.dxf", scratch / "out"
    for what, piece in MIXES.items():
        length = LENGTH if what == "numbers" else SHORT
        long_note(small, piece, length // 10)
        long_note(large, piece, length)
        commands = ("list",) if what == "numbers" else ("list", "annotate")
        _work(commands[-1], small, output)()
        for command in commands:
            works = (_work(command, source, output) for source in (small, large))
            short, long = seconds(*works, repeats=1, clear=output)
            name = f"Time: `{command}`, one text of {what}, {length / 1e3:g} kB against {length / 1e4:g}"
            yield Figure(name, long / short, f"{long:.2f} s, {short:.2f} s", at_most=12)
