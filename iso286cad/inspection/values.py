"""What an inspector wrote in one cell."""

import datetime
import re
from decimal import Decimal

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.inspection.cells import Formula
from iso286cad.inspection.columns import BAD, GOOD, has_limits

Value = Decimal | bool | None

_VERDICTS = dict.fromkeys(GOOD, True) | dict.fromkeys(BAD, False)
_UNITS = {"mm": "mm", "in": "in", '"': "in", "°": "°", "deg": "°"}
_QUANTITY = re.compile(r'(?i)[Ø⌀]? ?([-+]?[\d.,][\d.,\' ’]{0,40}?)(e[-+]?\d{1,2})? ?(mm|in|"|°|deg)?')
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_LARGEST = 10**9


class BadCell(Exception):
    """What is wrong with a cell, and the way out. The caller says where it is."""


def text_of(cell: object) -> str:
    if isinstance(cell, Formula):
        if not cell.is_computed:
            raise BadCell("its formula was never computed; open the workbook in a spreadsheet, and save it")
        return text_of(cell.value)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise BadCell("it holds a date or a time; format the cell as a number, and type the value again")
    if isinstance(cell, float):
        return f"{cell:.15g}"  # as many digits as a spreadsheet shows
    return "" if cell is None else " ".join(str(cell).split())


def number_of(cell: object) -> int:
    """A characteristic's number, also from a column that was formatted with decimals."""
    text = text_of(cell)
    if not text:
        raise BadCell("the row has values but no number; add the balloon's number")
    if _QUANTITY.fullmatch(text) and re.fullmatch(r"(?i)[\d.,]+(?:e[-+]?\d+)?", text.removeprefix("+")):
        digits, _, exponent = text.lower().partition("e")
        if _PLAIN.fullmatch(digits):
            number = Decimal(f"{digits.replace(',', '.')}e{exponent or 0}")
            if number == int(number):
                return int(number)
    raise BadCell(f"{text[:40]!r} is not a characteristic's number; use the number in its balloon")


def value_of(cell: object, row: Characteristic) -> Value:
    text = text_of(cell)
    if not text:
        return None
    if text.upper() in _VERDICTS:
        if has_limits(row) and not row.role:
            raise BadCell(f"number {row.number} has limits, so {text!r} will not do; give the measured value")
        return None if row.role else _VERDICTS[text.upper()]
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    is_typed = isinstance(cell.value if isinstance(cell, Formula) else cell, str)
    value = match and _decimal(match[1], match[2] or "", row.size if is_typed else None)
    if match is None or value is None or abs(value) >= _LARGEST:
        wanted = "one measured value" if has_limits(row) else "one measured value, OK or NOK"
        raise BadCell(f"{text[:40]!r} is not a number that can be judged; give {wanted}, or leave it empty")
    if match[3] and row.unit and _UNITS.get(match[3].lower()) != row.unit:
        raise BadCell(f"{text!r} is not in {row.unit}, as number {row.number} is; convert it")
    return value


def _decimal(digits: str, exponent: str, size: Decimal | None) -> Decimal | None:
    plain = Decimal(digits.replace(",", ".") + exponent) if _PLAIN.fullmatch(digits) else None
    if not (match := _GROUPED.fullmatch(digits)) or exponent:
        return plain
    grouped = Decimal(f"{match[1].replace(match[2], '')}.{match[3] or ''}")
    if plain is None:
        # `32.010,5` is grouped, but `32 010` and `1.2.345` are more likely slips.
        return grouped if match[3] or (size is not None and size >= 1000) else None
    if size is not None and abs(grouped - size) < abs(plain - size):
        raise BadCell(f"{digits!r} could be {plain} or {grouped}; write it without a thousands separator")
    return plain
