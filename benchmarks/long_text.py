"""Ten times the length of one text, in mixes that are hard for the grammar."""

from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import ezdxf

import iso286cad
from benchmarks.measure import Figure, seconds

LENGTH = 990_000  # bytes; a text of over 1,000,000 is refused
SHORT = 20_000  # for all mixes but numbers
REPEATS = 5
MIXES = {
    "numbers": "12 3.5 40 ",
    "classes": "H7 g6 ",
    "signs": "+0.1 -0.2 ± / ",
    "brackets": "(32 [(0 ",
    "stacks": r"32\S+0.1^-0.2; ",
    "callouts": "%%c32 H7, ",
}
_SERIALS = count()


def long_note(folder: Path, piece: str, length: int) -> Path:
    """One MTEXT of one line. It ends in a callout, so that no shortcut can pass over it.

    No two are the same, since a text that the process has read before is partly cached.
    """
    serial = next(_SERIALS)
    document = ezdxf.new(units=ezdxf.units.MM)
    document.modelspace().add_mtext(piece * (length // len(piece.encode())) + f"; %%c{32 + serial} H7")
    document.saveas(path := folder / f"{serial}.dxf")
    return path


def _work(command: str, folder: Path, piece: str, length: int) -> Callable[[], None]:
    sources = [long_note(folder, piece, length) for _ in range(REPEATS)]

    def run() -> None:
        source, output = sources.pop(), folder / "out"
        report = iso286cad.list_callouts(source) if command == "list" else iso286cad.annotate(source, output)
        assert report.files[0].callouts

    return run


def figures(scratch: Path) -> Iterator[Figure]:
    """In one process that has already started, since a start would flatter the ratio."""
    _work("annotate", scratch, MIXES["callouts"], 100)()
    for what, piece in MIXES.items():
        length = LENGTH if what == "numbers" else SHORT
        for command in ("list",) if what == "numbers" else ("list", "annotate"):
            works = (_work(command, scratch, piece, each) for each in (length // 10, length))
            short, long = seconds(*works, repeats=REPEATS, clear=scratch / "out")
            name = f"Time: `{command}`, one text of {what}, {length / 1e3:g} kB against {length / 1e4:g}"
            yield Figure(name, long / short, f"{long:.2f} s, {short:.2f} s", at_most=12)
