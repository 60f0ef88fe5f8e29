"""Rows for the workbook's tests, and an inspector who fills it in."""

from decimal import Decimal
from pathlib import Path

import openpyxl

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.inspection.workbook import workbook_bytes


def sized(number, text, size, upper, lower, **more):
    values = {"size": Decimal(size), "upper": Decimal(upper), "lower": Decimal(lower)}
    return Characteristic(
        number=number, id=f"A{number}", text=text, kind="length", unit="mm", **values, **more
    )


ROWS = [
    sized(1, "Ø32 H7", "32", "0.025", "0", source="class", basis="H7", envelope=True, position=(0.1, -2.5)),
    sized(2, "1200", "1200", "1.2", "-1.2", source="general", basis="2768-m", layout="Sheet_1", change="new"),
    Characteristic(number=3, id="007", text="=M8\x01 _x0041_", kind="thread", count=4, remark="by gauge"),
    Characteristic(number=4, id="A4", text="(45)", kind="length", size=Decimal(45), role="reference"),
]
GONE = [sized(9, "5 ±0.1", "5", "0.1", "-0.1", source="printed")]


def written(rows=ROWS, parts=(), **cells):
    """Our workbook, with `cells` typed in. Row 5 is the first, and column N is the first part."""
    path = Path("part.xlsx")
    path.write_bytes(workbook_bytes("part.dxf", "ISO 2768-m", rows, parts, GONE))
    if cells:
        book = openpyxl.load_workbook(path)
        for name, value in cells.items():
            book.active[name] = value
        book.save(path)
    return path
