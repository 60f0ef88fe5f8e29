"""Mates from a CSV file, as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from iso286cad.engineering.conditions import Material
from iso286cad.notation import conditions
from iso286cad.settings.mates import Declared, read_mate
from iso286cad.settings.source import Origin, nearest, read_text

_ROLES, _RANGES = ("hole", "shaft"), ("clearance", "interference")
_COLUMNS = (
    *("name", "size", "expect", "min_torque", *_ROLES, *conditions.KEYS),
    *(f"{role}_{key}" for role in _ROLES for key in ("file", "size", "id")),
    *(f"{end}{kind}_um" for kind in _RANGES for end in ("", "min_", "max_")),
)
_SYNONYMS = {
    "mate": "name",
    "expected": "expect",
    "fit": "expect",
    "minimum": "min",
    "maximum": "max",
    "drawing": "file",
}
FOR_PEOPLE = re.compile(r"(?i)#|(?:notes?|comments?|remarks?|description|reason|no\.?|item|unnamed: [0-9]+)$")
# A drawing's name before a delimiter, or a designation after one.
_LIKE_A_ROW = re.compile(
    r"(?im)\.(?:dxf|dwg|stp|step)\"?[,;\t|]"
    r"|[,;\t|] ?\"?Ø?[0-9][0-9.,]{0,9} ?(?:[a-z]{1,2}[0-9]{1,2}\b|[-+±0][0-9.,]{0,9}/)"
)
Row = tuple[int, list[str]]


def _words(heading: str) -> frozenset[str]:
    """`Hole file`, `hole.file` and `holeFile` are one column, as are `Min clearance (µm)` and its like."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()
    fillers = {"um", "µm", "μm", "designation", "c", "nm"}
    words = {_SYNONYMS.get(word, word) for word in re.findall(r"[^\W_]+", spaced)} - fillers
    return frozenset(words | {"clearance"} if words in ({"min"}, {"max"}) else words)


_BY_WORDS = {_words(column): column for column in _COLUMNS}


def read_mates(path: Path, output: Path | None, materials: Mapping[str, Material]) -> list[Declared]:
    line, headings, rows = _table(read_text(path), path)
    columns = _columns(headings, Origin(path, line))
    mates = []
    for line, cells in rows:
        origin = Origin(path, line)
        _refuse_swallowed_rows(cells, origin)
        if cells == headings or not any(cells) or (cells[0].startswith("#") and not any(cells[1:])):
            continue
        if any(cell for at, cell in enumerate(cells) if at >= len(headings) or (at and not headings[at])):
            raise origin.error(
                "it has a cell with no heading; put quotes around a decimal comma, or use semicolons"
            )
        values = {column: cell for column, cell in zip(columns, cells, strict=False) if column and cell}
        mates.append(read_mate(_nested(values, origin), origin, output, materials))
    if not mates:
        raise Origin(path).error("it lists no mates; add a row under the headings")
    return mates


def _refuse_swallowed_rows(cells: Sequence[str], origin: Origin) -> None:
    """A quote that is not closed takes the mates below it into one cell, where nobody checks them."""
    if any(_LIKE_A_ROW.search(cell.partition("\n")[2]) for cell in cells):
        raise origin.error("a cell takes in the rows below it; look for a quote that is not closed")


def _table(text: str, path: Path) -> tuple[int, list[str], Iterator[Row]]:
    """The delimiter is the one under which a row reads as headings. Rows above that one are a title."""
    for delimiter in ",;\t|":
        rows = csv_rows(text, delimiter, path)
        for line, cells in rows:
            named = {_BY_WORDS.get(_words(cell), "").partition("_")[0] for cell in set(cells)}
            if named.issuperset(_ROLES):
                return line, cells, rows
    example = "name,hole_file,hole_size,shaft_file,shaft_size,expect"
    raise Origin(path).error(f"no row has headings for both a hole and a shaft; start with {example}")


def csv_rows(text: str, delimiter: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cells):
                yield line, [_cell(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise Origin(path, line).error(f"{error}; look for a quote that is not closed") from None


def _cell(cell: str) -> str:
    """Without the `'` or `="…"` that keeps a spreadsheet from turning an id into a number."""
    cell = cell.replace("\u200b", "").replace("\ufeff", "").strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _columns(headings: Sequence[str], origin: Origin) -> list[str | None]:
    columns = [_BY_WORDS.get(_words(heading)) for heading in headings]
    for heading, column in zip(headings, columns, strict=True):
        if column and columns.count(column) > 1:
            raise origin.error(f"two columns are {column}; keep one")
        if heading and not column and not FOR_PEOPLE.match(heading):
            advice = nearest(heading.lower(), _COLUMNS)
            raise origin.error(
                f"unknown column {heading!r} (start it with # if it is only for people); {advice}"
            )
    return columns


def _nested(cells: dict[str, str], origin: Origin) -> dict[str, object]:
    """A row in the shape of `[[mate]]`."""
    if runaway := next((name for name, cell in cells.items() if "\n" in cell and name != "name"), None):
        raise origin.error(
            f"the cell under {runaway} runs over several lines; look for a quote that is not closed"
        )
    values: dict[str, object] = dict(cells)
    for role in _ROLES:
        side = {
            key: values.pop(f"{role}_{key}") for key in ("file", "size", "id") if f"{role}_{key}" in values
        }
        if side and role in values:
            if "file" in side or not re.search(r"(?i)\.(?:dxf|dwg|stp|step)$", cells[role]):
                raise origin.error(f"the {role} is both a designation and in a drawing; keep one")
            side["file"] = cells[role]
        if side:
            values[role] = side
    for kind in _RANGES:
        pair = [values.pop(f"{end}_{kind}_um", None) for end in ("min", "max")]
        if any(pair) and values.setdefault(f"{kind}_um", pair) is not pair:
            raise origin.error(f"the {kind} is given twice; keep one")
    return values
