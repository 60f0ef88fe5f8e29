"""The cells of an .xlsx file."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from iso286cad.errors import UsageError

LARGEST_WORKBOOK = 100_000_000  # bytes, packed or unpacked
MOST_CELLS = 5_000_000

Sheet = dict[int, dict[int, object]]  # the cells that hold something, by row and column, from 1


@dataclass(frozen=True, slots=True)
class Formula:
    value: object
    is_computed: bool


def is_workbook(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4).startswith((b"PK", b"\xd0\xcf\x11\xe0"))
    except (OSError, ValueError):
        return False


def read_sheets(path: Path) -> dict[str, Sheet]:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_WORKBOOK + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise UsageError(f"{path}: cannot read it: {reason}; check the name") from None
    try:
        if len(data) > LARGEST_WORKBOOK or _unpacked_size(data) > LARGEST_WORKBOOK:
            raise UsageError(
                f"{path}: it unpacks to over {LARGEST_WORKBOOK:,} bytes; remove what is not the inspection"
            )
        with warnings.catch_warnings(action="ignore"):
            return _sheets(data, path)
    except UsageError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise UsageError(
            f"{path}: it is damaged, has a password, or is not an .xlsx workbook; save it again as .xlsx"
        ) from None


def _unpacked_size(data: bytes) -> int:
    """zipfile unpacks no more than a member declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())


def _sheets(data: bytes, path: Path) -> dict[str, Sheet]:
    sheets: dict[str, Sheet] = {}
    for title, cell in _cells(data, path, computed=False):
        if cell.value is not None:
            value = Formula(None, False) if cell.data_type == "f" else cell.value
            sheets.setdefault(title, {}).setdefault(cell.row, {})[cell.column] = value
    for title, cell in _cells(data, path, computed=True):
        # A formula whose result is empty text has no value, but has a type.
        if cell.value is not None or cell.data_type == "str":
            row = sheets.get(title, {}).get(cell.row, {})
            if isinstance(row.get(cell.column), Formula):
                row[cell.column] = Formula(cell.value, True)
    return sheets


def _cells(data: bytes, path: Path, computed: bool) -> Iterator[tuple[str, Any]]:
    seen = 0
    with closing(
        load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
    ) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare a wrong extent
            for row in sheet.iter_rows():
                seen += len(row) + 1
                if seen > MOST_CELLS:
                    raise UsageError(
                        f"{path}: it has over {MOST_CELLS:,} cells; remove what is not the inspection"
                    )
                yield from ((sheet.title, cell) for cell in row)
