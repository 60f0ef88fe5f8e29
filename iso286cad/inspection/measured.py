"""Measured values, from the workbook filled in or from a CSV file."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from openpyxl.utils import get_column_letter

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.errors import UsageError
from iso286cad.inspection import stored
from iso286cad.inspection.cells import Sheet, is_workbook, read_sheets
from iso286cad.inspection.columns import DESCRIPTION, MEASURED, NOTES, RESULT, part_name
from iso286cad.inspection.values import BadCell, Value, number_of, text_of, value_of
from iso286cad.settings.source import read_text
from iso286cad.settings.spreadsheet import FOR_PEOPLE, csv_rows

_T = TypeVar("_T")
_MOST_COLUMNS = 16_384  # as in a spreadsheet
_MEASURED, _RESULT = (re.compile(rf"(?i){prefix.strip()} ?(?=.)") for prefix in (MEASURED, RESULT))


def _key(heading: object) -> str:
    """`Upper deviation (mm)` and `upper_deviation` are one column."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?i)[(\[](?:mm|in)[)\]]", "", str(heading)).lower()))


_DESCRIPTIVE = {
    *(_key(heading) for heading in (*(column.heading for column in DESCRIPTION), NOTES)),
    *("file", "id", "text", "size", "upper", "lower", "min", "max", "envelope", "source", "basis", "role"),
    *("layout", "position", "ok", "used", "characteristic", "tolerance", "lower limit", "upper limit"),
}


@dataclass(frozen=True, slots=True)
class _Table:
    path: Path
    sheet: Sheet
    top: int  # the row of the headings
    numbers: int  # the column of the numbers

    def error(self, line: int, column: int, message: str) -> UsageError:
        return UsageError(f"{self.path}: cell {get_column_letter(column)}{line}: {message}")

    def read(self, line: int, column: int, reader: Callable[[object], _T]) -> _T:
        try:
            return reader(self.sheet[line].get(column))
        except BadCell as error:
            raise self.error(line, column, str(error)) from None


def read_measured(
    path: Path, rows: Sequence[Characteristic]
) -> tuple[list[str], dict[int, tuple[Value, ...]]]:
    """The parts' names, and for the number of each of `rows` one value for each part."""
    sheets = read_sheets(path) if is_workbook(path) else None
    table = _csv_table(path) if sheets is None else _sheet_table(path, sheets)
    headings = {at: table.read(table.top, at, text_of) for at in table.sheet[table.top]}
    parts = _parts(table, headings)
    written = stored.rows_in(sheets.get(stored.SHEET, {})) if sheets else None
    values = _values(table, list(parts), _by_number(rows), _by_number(written[0] if written else ()))
    kept = list(parts)
    if sheets is not None or any(map(_RESULT.match, headings.values())):  # our sheet has spare columns
        kept = [at for at in parts if any(found[at] is not None for found in values.values())] or kept[:1]
    return [parts[at] for at in kept], {
        row.number: tuple(values.get(row.number, {}).get(at) for at in kept) for row in rows
    }


def _by_number(rows: Sequence[Characteristic]) -> dict[int, Characteristic]:
    return {row.number: row for row in rows}


def _table(path: Path, sheet: Sheet) -> _Table | None:
    """Rows above the headings are a title."""
    for line, cells in sheet.items():
        for at, cell in cells.items():
            if len(cells) > 1 and isinstance(cell, str) and _key(cell) == "number":
                return _Table(path, sheet, line, at)
    return None


def _no_headings(path: Path) -> UsageError:
    return UsageError(
        f"{path}: no row has the heading number and a heading for each part; start with number,part 1,part 2"
    )


def _sheet_table(path: Path, sheets: Mapping[str, Sheet]) -> _Table:
    """A copy of the sheet may hold more parts, which must not go unjudged."""
    tables = {title: table for title, sheet in sheets.items() if (table := _table(path, sheet))}
    if not tables:
        raise _no_headings(path)
    filled = [title for title, table in tables.items() if _has_entries(table)]
    if len(filled) > 1:
        raise UsageError(f"{path}: sheets {filled[0]} and {filled[1]} both hold values; put all parts on one")
    return tables[(filled or list(tables))[0]]


def _has_entries(table: _Table) -> bool:
    parts = [at for at, heading in table.sheet[table.top].items() if _is_part(str(heading))]
    return any(at in cells for line, cells in table.sheet.items() if line > table.top for at in parts)


def _csv_table(path: Path) -> _Table:
    """The delimiter is the one under which a row reads as headings."""
    text = read_text(path)
    for delimiter in ",;\t|":
        sheet: Sheet = {}
        breaks = 0  # within cells: they start a line of the file, but no row of the sheet
        for line, cells in csv_rows(text, delimiter, path):
            sheet[line - breaks] = {at: cell for at, cell in enumerate(cells, 1) if cell}
            breaks += sum(cell.count("\n") for cell in cells)
            if any(cells[_MOST_COLUMNS:]):
                raise UsageError(f"{path}: line {line} has over {_MOST_COLUMNS:,} cells; check the name")
        if table := _table(path, sheet):
            return table
    raise _no_headings(path)


def _is_part(heading: str) -> bool:
    """`#1` is a part, though another heading with `#` is only for people."""
    for_people = FOR_PEOPLE.match(heading) and not re.fullmatch(r"# ?\d+", heading)
    return bool(heading) and not (for_people or _RESULT.match(heading) or _key(heading) in _DESCRIPTIVE)


def _parts(table: _Table, headings: Mapping[int, str]) -> dict[int, str]:
    parts: dict[int, str] = {}
    for at, heading in headings.items():
        if at != table.numbers and _key(heading) == "number":
            raise table.error(table.top, at, "two columns are headed number; keep one")
        if _is_part(heading):
            name = heading[prefix.end() :] if (prefix := _MEASURED.match(heading)) else heading
            if name in parts.values():
                raise table.error(table.top, at, f"two parts are named {name[:40]!r}; rename one")
            parts[at] = name
    if not parts:
        raise UsageError(f"{table.path}: no column holds measured values; add one, headed {part_name(0)}")
    return parts


def _values(
    table: _Table,
    columns: Sequence[int],
    rows: Mapping[int, Characteristic],
    written: Mapping[int, Characteristic],
) -> dict[int, dict[int, Value]]:
    values: dict[int, dict[int, Value]] = {}
    lines: dict[int, int] = {}
    for line in table.sheet:
        if line <= table.top or not _is_entry(table, line, columns):
            continue
        number = table.read(line, table.numbers, number_of)
        error = partial(table.error, line, table.numbers)
        if number not in rows:
            raise error(f"the drawing has no characteristic {number}; check the number and the revision")
        if lines.setdefault(number, line) != line:
            raise error(f"number {number} is also in row {lines[number]}; give each part its own column")
        row = rows[number]
        values[number] = {at: table.read(line, at, partial(value_of, row=row)) for at in columns}
        was = written.get(number, row)
        if (was.kind, was.size) != (row.kind, row.size) and set(values[number].values()) != {None}:
            raise error(
                f"number {number} is {was.text[:40]!r} here, but {row.text[:40]!r} on the drawing; "
                "use the workbook of this drawing and revision"
            )
    return values


def _is_entry(table: _Table, line: int, columns: Sequence[int]) -> bool:
    """Not a blank row, a comment, or the headings again."""
    cells, headings = table.sheet[line], table.sheet[table.top]
    if cells == headings or (list(cells) == [1] and re.match(r"#(?! ?\d)", str(cells[1]))):
        return False
    for at in cells:
        # A first column with no heading is the index that data frames write.
        if at > 1 and at not in headings and table.read(line, at, text_of):
            raise table.error(
                line, at, "its column has no heading; name the part, or put quotes around a decimal comma"
            )
    return any(table.read(line, at, text_of) for at in (table.numbers, *columns))
