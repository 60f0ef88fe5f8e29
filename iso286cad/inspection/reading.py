"""Read back a workbook that we wrote."""

import os
from pathlib import Path

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.errors import UsageError
from iso286cad.inspection import stored
from iso286cad.inspection.cells import Formula, read_sheets
from iso286cad.inspection.measured import read_measured

__all__ = ["holds_measurements", "read_measured", "read_rows"]


def read_rows(path: Path) -> tuple[list[Characteristic], list[Characteristic]]:
    """Its rows, and those that it lists as removed, without what was measured."""
    rows = stored.rows_in(read_sheets(path).get(stored.SHEET, {}))
    if rows is None:
        raise UsageError(
            f"{path}: its hidden sheet {stored.SHEET} is missing or changed; give a workbook from inspect"
        )
    return rows


def holds_measurements(path: Path) -> bool:
    """Whether replacing it could lose somebody's work: anything typed into it, or a file that is not ours."""
    if not os.path.exists(path):
        return False
    try:
        sheets = read_sheets(path)
    except UsageError:
        return True
    written = sheets.pop(stored.SHEET, {}).get(1, {}).get(2)
    values = (value for sheet in sheets.values() for row in sheet.values() for value in row.values())
    return written != stored.fingerprint("=" if isinstance(value, Formula) else value for value in values)
