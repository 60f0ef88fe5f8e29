"""Write the inspection workbook."""

import io
import re
import textwrap
from collections.abc import Sequence
from decimal import Decimal
from itertools import count, islice
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.inspection import stored
from iso286cad.inspection.columns import (
    BAD,
    DESCRIPTION,
    GOOD,
    MEASURED,
    NOTES,
    RESULT,
    has_limits,
    part_name,
)

FEWEST_PARTS = 3
_HEADING_ROW = 4
_LINE, _LOWEST_ROW = 13, 30  # points; a row has room for handwriting
_LONGEST_TEXT = 2000  # characters shown in a cell; the hidden sheet keeps all
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LETTERS = {column.heading: get_column_letter(at) for at, column in enumerate(DESCRIPTION, 1)}
_COLOURS = {"in": "C6EFCE", "OUT": "FF9999", "check entry": "FFD966"}


def workbook_bytes(
    drawing_name: str,
    general: str,
    rows: Sequence[Characteristic],
    parts: Sequence[str] = (),
    removed: Sequence[Characteristic] = (),
) -> bytes:
    """A first-article report as an .xlsx file. `parts` names the values in each row's `measured`."""
    book = Workbook()
    _add_styles(book)
    sheet = book.worksheets[0]
    sheet.title = "Inspection"
    _inspection(sheet, drawing_name, general, rows, _with_spares(parts))
    if removed:
        gone = book.create_sheet("Removed")
        _put(gone, 1, 1, f"Removed since the previous revision: {drawing_name}", "title")
        _table(gone, removed, [])
    _store(book, rows, removed)
    # After the fingerprint, so that these values count as measurements like any that are typed in.
    for line, row in enumerate(rows, _HEADING_ROW + 1):
        for at, value in enumerate(row.measured[: len(parts)], len(DESCRIPTION) + 1):
            _put(sheet, line, at, (GOOD if value else BAD)[0] if isinstance(value, bool) else value, "entry")
    file = io.BytesIO()
    _InMemory(book, ZipFile(file, "w", ZIP_DEFLATED)).save()
    return file.getvalue()


class _InMemory(ExcelWriter):  # type: ignore[misc]
    """openpyxl puts each sheet in a temporary file, which stays there after a kill or on a full disk."""

    def write_worksheet(self, sheet: Worksheet) -> None:
        writer = WorksheetWriter(sheet, io.BytesIO())
        writer.write()
        sheet._drawing, sheet._rels = SpreadsheetDrawing(), writer._rels
        self._archive.writestr(sheet.path[1:], writer.read())
        self.manifest.append(sheet)


def _with_spares(parts: Sequence[str]) -> list[str]:
    spares = (name for name in map(part_name, count(len(parts))) if name not in parts)
    return [*parts, *islice(spares, max(0, FEWEST_PARTS - len(parts)))]


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour, bgColor=colour)


def _add_styles(book: Workbook) -> None:
    line = Side("thin", color="999999")
    border = Border(line, line, line, line)
    book.add_named_style(NamedStyle("title", font=Font("Calibri", 14, bold=True)))
    for name, side, fill in (
        ("heading", "center", _fill("D9E1F2")),
        ("words", "left", PatternFill()),
        ("figure", "center", PatternFill()),
        ("entry", "center", _fill("FFFDE7")),
    ):
        font = Font("Calibri", 10, bold=name == "heading")
        alignment = Alignment(side, "center", wrap_text=True)
        book.add_named_style(NamedStyle(name, font=font, fill=fill, border=border, alignment=alignment))


def _put(sheet: Worksheet, line: int, column: int, value: object, style: str = "") -> Cell:
    """Text stays text, whatever it starts with."""
    cell = sheet.cell(line, column)
    if style:
        cell.style = style
    if isinstance(value, str) and value:
        text = _NOT_IN_XML.sub(" ", value)
        cell.value = text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"
        cell.data_type = "s"
        if text.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
    elif isinstance(value, int | Decimal):
        cell.value = float(value)
    return cell


def _inspection(
    sheet: Worksheet, name: str, general: str, rows: Sequence[Characteristic], parts: Sequence[str]
) -> None:
    first = len(DESCRIPTION) + 1
    results = first + len(parts)
    _put(sheet, 1, 1, f"Inspection report: {name}", "title")
    _put(sheet, 2, 1, f"General tolerances: {general or 'none'}")
    _put(sheet, 3, 1, "Enter each measured value. Where a row has no limits, enter OK or NOK.")
    _put(sheet, 2, first, "Inspector:")
    _put(sheet, 3, first, "Date:")
    more = [(prefix + part, 10) for prefix in (MEASURED, RESULT) for part in parts]
    _table(sheet, rows, [*more, (NOTES, 11)])
    for line, row in enumerate(rows, _HEADING_ROW + 1):
        for at in range(len(parts)):
            entry = _put(sheet, line, first + at, None, "entry")
            _put(sheet, line, results + at, None, "figure").value = _formula(row, entry.coordinate, line)
        _put(sheet, line, results + len(parts), None, "words")
    if rows:
        left, right = get_column_letter(results), get_column_letter(results + len(parts) - 1)
        area = f"{left}{_HEADING_ROW + 1}:{right}{_HEADING_ROW + len(rows)}"
        for word, colour in _COLOURS.items():
            sheet.conditional_formatting.add(area, CellIsRule("equal", [f'"{word}"'], fill=_fill(colour)))


def _formula(row: Characteristic, cell: str, line: int) -> str:
    """It refers only to its own row, so that rows can be sorted."""
    if row.role:
        return "not judged"
    if has_limits(row):
        low, high = (f"${_LETTERS[heading]}{line}" for heading in ("Minimum", "Maximum"))
        # Rounded, since binary fractions can put a value that is on a limit a hair outside it.
        number = f'IF(AND(ROUND({cell}-{low},10)>=0,ROUND({high}-{cell},10)>=0),"in","OUT")'
        text = '"check entry"'
    else:
        good, bad = (",".join(f'UPPER(TRIM({cell}))="{word}"' for word in words) for words in (GOOD, BAD))
        number, text = '"not judged"', f'IF(OR({good}),"in",IF(OR({bad}),"OUT","check entry"))'
    judged = f'IF(ISNUMBER({cell}),{number},IF(TRIM({cell})="","not measured",{text}))'
    return f'=IFERROR({judged},"check entry")'


def _table(sheet: Worksheet, rows: Sequence[Characteristic], more: Sequence[tuple[str, int]]) -> None:
    columns = [*((column.heading, column.width) for column in DESCRIPTION), *more]
    for at, (heading, width) in enumerate(columns, 1):
        _put(sheet, _HEADING_ROW, at, heading, "heading")
        sheet.column_dimensions[get_column_letter(at)].width = width
    sheet.row_dimensions[_HEADING_ROW].height = max(_height(*column) for column in columns) + _LINE
    for line, row in enumerate(rows, _HEADING_ROW + 1):
        height = _LOWEST_ROW
        for at, column in enumerate(DESCRIPTION, 1):
            value = column.value(row)
            if isinstance(value, str) and value:
                height = max(height, _height(value, column.width))
            _put(sheet, line, at, value, "words" if isinstance(value, str) else "figure")
        sheet.row_dimensions[line].height = height
    sheet.auto_filter.ref = f"A{_HEADING_ROW}:{get_column_letter(len(columns))}{_HEADING_ROW + len(rows)}"
    sheet.freeze_panes = f"C{_HEADING_ROW + 1}"
    _set_up_print(sheet, pages_across=1 + len(columns) // 28)


def _height(text: str, width: int) -> int:
    """LibreOffice does not fit the rows to their text by itself. A row is at most 409 points high."""
    lines = sum(len(textwrap.wrap(part, width)) or 1 for part in text[:_LONGEST_TEXT].splitlines())
    return min(409, _LINE * lines + 4)


def _set_up_print(sheet: Worksheet, pages_across: int) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages_across, 0
    sheet.page_margins.left = sheet.page_margins.right = 0.3
    sheet.page_margins.top = 0.6
    sheet.print_title_rows = f"1:{_HEADING_ROW}"
    if pages_across > 1:
        sheet.print_title_cols = "A:B"
    sheet.oddFooter.center.text = "Page &P of &N"


def _store(book: Workbook, rows: Sequence[Characteristic], removed: Sequence[Characteristic]) -> None:
    cells = (cell for sheet in book.worksheets for line in sheet.iter_rows() for cell in line)
    fingerprint = stored.fingerprint("=" if cell.data_type == "f" else cell.value for cell in cells)
    sheet = book.create_sheet(stored.SHEET)
    sheet.sheet_state = "hidden"
    sheet.append([stored.FORMAT, fingerprint, len(rows) + len(removed)])
    labelled = [*((stored.CURRENT, row) for row in rows), *((stored.REMOVED, row) for row in removed)]
    for line, (label, row) in enumerate(labelled, 2):
        for at, piece in enumerate([label, *stored.encoded(row)], 1):
            sheet.cell(line, at, piece).data_type = "s"
