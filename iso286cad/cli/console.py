"""Standard output and standard error, whatever their encoding."""

import codecs
import io
import os
import sys
from collections.abc import Iterable

from iso286cad.reports.words import printable

_STAND_INS = {
    **dict.fromkeys("Øø⌀∅φΦФ", "D"),
    "±": "+/-",
    "µ": "u",
    "Ⓔ": "(E)",
    "Δ": "delta",
    "×": "x",
    "–": "-",
    "−": "-",
    "°": " deg",
}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(
        _STAND_INS.get(c) or c.encode("ascii", "backslashreplace").decode() for c in missing
    ), error.end


def prepare() -> None:
    """Spell out what a console's code page lacks, rather than fail on it."""
    codecs.register_error("iso286cad", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="iso286cad")


def has_colour() -> bool:
    """The classic Windows console prints colour codes as text."""
    is_capable = sys.platform != "win32" or "WT_SESSION" in os.environ
    return (
        is_capable
        and sys.stdout.isatty()
        and not os.environ.get("NO_COLOR")
        and os.environ.get("TERM") != "dumb"
    )


def show(lines: str | Iterable[str]) -> None:
    try:
        print(lines if isinstance(lines, str) else "\n".join(lines), flush=True)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Python flushes once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(message: object) -> None:
    print(f"iso286cad: {printable(message)}", file=sys.stderr)
