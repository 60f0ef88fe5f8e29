"""Standard output and standard error, whatever their encoding."""

import codecs
import errno
import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from iso286cad import filenames
from iso286cad.errors import FileError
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


def write_utf8(is_spreadsheet: bool = False) -> None:
    """A file or a pipe gets data as it is, not what a console's code page can show of it."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        has_mark = is_spreadsheet and filenames.ON_WINDOWS  # without it, Excel reads the code page
        sys.stdout.reconfigure(encoding="utf-8-sig" if has_mark else "utf-8", errors=sys.stdout.errors)


def has_colour() -> bool:
    """The classic Windows console prints colour codes as text."""
    is_capable = sys.platform != "win32" or "WT_SESSION" in os.environ
    is_unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return is_capable and sys.stdout.isatty() and not is_unwanted


def show(lines: str | Iterable[str]) -> None:
    try:
        print(lines if isinstance(lines, str) else "\n".join(lines), flush=True)
    except OSError as error:
        # Python flushes once more at exit. A reader that has seen enough, as `head` does, is no fault.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows says the latter
            raise FileError(f"cannot write the report: {error.strerror}; send it elsewhere") from None


def complain(message: object) -> None:
    print(f"iso286cad: {printable(message)}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """On standard error, if that is a terminal. It is wiped at the end."""
    shown, due = "", 0.0

    def draw(done: int, total: int) -> None:
        nonlocal shown, due
        if total > 1 and time.monotonic() >= due:
            # A line that wraps cannot be drawn over.
            width = max(0, min(30, _columns() - len(f"[] {total:,}/{total:,} files^C ")))
            shown = f"[{('#' * (width * done // total)).ljust(width)}] {done:,}/{total:,} files"
            due = time.monotonic() + 0.1
            print(f"\r{shown}", end="", file=sys.stderr, flush=True)

    try:
        yield draw if sys.stderr.isatty() else None
    finally:
        if shown:
            print(f"\r{' ' * len(shown + '^C')}\r", end="", file=sys.stderr, flush=True)


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError):
        return 80
