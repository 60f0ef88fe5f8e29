"""What the text formats share: safe text, aligned columns, and the name of a place."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from iso286cad.standard.numbers import Unit, spell, thousandths
from iso286cad.standard.values import Fit

if TYPE_CHECKING:
    from iso286cad.jobs.results import Callout, Finding

# Control characters, marks that turn the reading direction, undecodable bytes, and non-characters.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    r"""Text from a drawing or a file's name, with nothing in it that a terminal would act on.

    >>> printable("a\x1b[2J")
    'a\\x1b[2J'
    """
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def columns(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Rows as aligned lines. A row's last cell takes the room that it needs."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths: dict[int, int] = {}
    for row in cells:
        for at, cell in enumerate(row[:-1]):
            widths[at] = max(widths.get(at, 0), _width(cell))
    padded = (
        [cell + " " * (widths.get(at, 0) - _width(cell)) for at, cell in enumerate(row)] for row in cells
    )
    return [(indent + "  ".join(row)).rstrip() for row in padded]


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def small(value: Decimal, unit: Unit) -> str:
    """A length in micrometres or thou."""
    return f"{spell(round(value * 1000, 4))} {thousandths(unit)}"


def fit_range(fit: Fit) -> str:
    least, greatest = fit.min_clearance, fit.max_clearance
    if fit.kind == "transition":
        return f"{small(-least, fit.unit)} interference to {small(greatest, fit.unit)} clearance"
    least, greatest = sorted((abs(least), abs(greatest)))
    return f"{spell(least * 1000)} to {small(greatest, fit.unit)} {fit.kind}"


def place(callout: "Callout") -> str:
    """Such as `DIMENSION 2F1 on Model at (120, 45.5)`."""
    words = f"{callout.entity} {callout.id}"
    if callout.layout:
        words += f" on {callout.layout}"
    if callout.position:
        return words + " at ({:.10g}, {:.10g})".format(*(round(value, 2) + 0 for value in callout.position))
    return words + (f" at line {callout.line}" if callout.line else "")


def sentence(path: Path | None, finding: "Finding") -> str:
    """The place, the rule and the message, on one line."""
    where = [str(path)] if path else []
    where += [place(finding.callout)] if finding.callout else []
    return printable(": ".join([*where, finding.rule, finding.message]))
