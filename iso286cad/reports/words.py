"""What the text formats share: safe text, aligned columns, and the name of a place."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from iso286cad.standard.values import fit_range

if TYPE_CHECKING:
    from iso286cad.callouts.results import Callout, Finding, Mate, Report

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


def place(callout: "Callout") -> str:
    """Such as `DIMENSION 2F1 on Model at (120, 45.5)`."""
    words = f"{callout.entity} {callout.id}"
    if callout.layout:
        words += f" on {callout.layout}"
    if callout.position:
        return words + " at ({:.10g}, {:.10g})".format(*(round(value, 2) + 0 for value in callout.position))
    return words + (f" at line {callout.line}" if callout.line else "")


def sentence(finding: "Finding") -> str:
    """The place, the rule and the message, on one line."""
    within = place(finding.callout) if finding.callout else finding.line and f"line {finding.line}"
    return printable(
        ": ".join(str(part) for part in (finding.path, within, finding.rule, finding.message) if part)
    )


def short_names(report: "Report") -> dict[Path, str]:
    """Each file's name, with as many of its folders as tell it from the others of that name."""
    sides = (side.path for mate in report.mates for side in (mate.hole, mate.shaft) if side)
    findings = (finding.path for finding in report.findings)
    namesakes: dict[str, set[Path]] = defaultdict(set)
    for path in filter(None, (*(file.path for file in report.files), *sides, *findings)):
        namesakes[path.name].add(path)
    names: dict[Path, str] = {}
    for paths in namesakes.values():
        depth, deepest = 1, max(len(path.parts) for path in paths)
        while depth < deepest and len({path.parts[-depth:] for path in paths}) < len(paths):
            depth += 1
        names |= {path: str(Path(*path.parts[-depth:])) for path in paths}
    return names


MATE_HEADINGS = ("Mate", "Hole", "Shaft", "Kind", "Range", "Expected", "Result")


def mate_row(mate: "Mate", names: Mapping[Path, str]) -> list[str]:
    fit = mate.fit
    sides = (
        f"{side.limits}{f', {names[side.path]}' if side.path else ''}" if side else "not found"
        for side in (mate.hole, mate.shaft)
    )
    result = ("ok" if mate.ok else "FAILED") if mate.expect or not mate.ok else "-"
    name = mate.name + " (inferred)" * mate.inferred
    kind, extent = (fit.kind, fit_range(fit)) if fit else ("-", "-")
    return [name, *sides, kind, extent, mate.expect or "-", result]
