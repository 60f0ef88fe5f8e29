"""The grammar of printed values: limit deviations, and limits of size."""

import re
from decimal import Decimal
from typing import NamedTuple

from iso286cad.notation.characters import OVER, number
from iso286cad.notation.mention import Printed
from iso286cad.notation.tokens import Cursor, Kind, Token, rule
from iso286cad.standard.numbers import ZERO

MICROMETRES = "µm"


class _Value(NamedTuple):
    value: Decimal
    sign: str
    digits: str
    unit: str

    @property
    def is_deviation(self) -> bool:
        return bool(self.sign) or not self.value


def unit_name(spelt: str) -> str:
    """What a UNIT stands for: mm, cm, in or µm."""
    spelt = spelt.lower().replace("毫米", "mm")
    return spelt if spelt in ("mm", "cm") else "in" if spelt[0] in "i\"'" else MICROMETRES


def _unit(cursor: Cursor) -> str:
    token = cursor.take(Kind.UNIT)
    return unit_name(token.text) if token else ""


def places(spelt: str) -> int:
    return len(re.sub(r"^[0-9]*[.,]?", "", spelt))


@rule
def printed_values(cursor: Cursor, size: Decimal | None, beside_class: bool) -> Printed | None:
    """printed = [BREAK] ( LEFT values [UNIT] RIGHT | values ) [micrometres]

    Millimetres or inches after the values are the size's unit too, so they are not taken.
    """
    if beside_class:
        cursor.take(Kind.BREAK)
    bracket = cursor.take(Kind.LEFT)
    first = cursor.at
    found = (
        _symmetric(cursor)
        or (limits_of_size(cursor, size) if beside_class and size else None)
        or _stacked(cursor, beside_class)
        or _pair(cursor, beside_class)
        or _single(cursor)
    )
    if found is None:
        return None
    taken = cursor.tokens[first : cursor.at]
    units = [unit_name(token.text) for token in taken if token.kind is Kind.UNIT]
    if bracket:
        units += filter(None, [_unit(cursor)])
        if not cursor.take(Kind.RIGHT):
            return None
    elif taken[-1].kind is Kind.UNIT and units in (["mm"], ["in"]):
        cursor.at, units = cursor.at - 1, []
        taken = taken[:-1]
    units += [MICROMETRES] if not found.are_limits and _micrometres(cursor) else []
    if len(set(units)) > 1 or "cm" in units:
        return None
    found = found._replace(text=cursor.text[taken[0].start : taken[-1].end], unit="".join(units[:1]))
    if found.unit == MICROMETRES:
        return found._replace(upper=found.upper / 1000, lower=found.lower / 1000)
    return found


@rule
def _micrometres(cursor: Cursor) -> bool | None:
    """micrometres = "µm" | LEFT "µm" RIGHT"""
    bracket = cursor.take(Kind.LEFT)
    is_micro = _unit(cursor) == MICROMETRES
    return True if is_micro and (not bracket or cursor.take(Kind.RIGHT)) else None


@rule
def _value(cursor: Cursor) -> _Value | None:
    """value = [PLUS | DASH] NUMBER [UNIT], where no DEGREE follows"""
    sign, digits = cursor.take(Kind.PLUS, Kind.DASH), cursor.take(Kind.NUMBER)
    if digits is None or cursor.peek(Kind.DEGREE):
        return None
    spelt = sign.text if sign else ""
    return _Value(number(spelt + digits.text), spelt, digits.text, _unit(cursor))


@rule
def _symmetric(cursor: Cursor) -> Printed | None:
    """symmetric = PLUS_MINUS NUMBER [UNIT] [minus]"""
    found = _value(cursor) if cursor.take(Kind.PLUS_MINUS) else None
    if found is None or found.sign:
        return None
    minus = _minus(cursor, found)
    return Printed(found.value, ZERO - (minus or found).value)


@rule
def _minus(cursor: Cursor, plus: _Value) -> _Value | None:
    """minus = STROKE NUMBER [UNIT], as in `±0.00/0.005`. It is no length, next size or second unit."""
    found = _value(cursor) if not plus.unit and cursor.take(Kind.STROKE, glued=True) else None
    if found is None or found.sign or found.value >= 1 or cursor.peek(Kind.PLUS_MINUS, Kind.PLUS):
        return None
    low, high = sorted((plus.value, found.value))
    return None if 20 * low <= high <= 30 * low else found


@rule
def _stacked(cursor: Cursor, beside_class: bool) -> Printed | None:
    """stacked = OPEN [LEFT] [value] DIVIDER [value] [RIGHT] CLOSE

    A row that is empty is zero. The upper deviation has to stand above the lower.
    """
    if not cursor.take(Kind.OPEN):
        return None
    cursor.take(Kind.LEFT)
    upper, divider, lower = _value(cursor), cursor.take(Kind.DIVIDER), _value(cursor)
    cursor.take(Kind.RIGHT)
    rows = [row for row in (upper, lower) if row]
    if not (rows and divider and cursor.take(Kind.CLOSE)):
        return None
    has_sign = any(row.sign for row in rows)
    if not (has_sign or beside_class):
        return None
    is_sure = has_sign or (divider.text == OVER and any(places(row.digits) for row in rows))
    above, below = (row.value if row else ZERO for row in (upper, lower))
    return Printed(above, below, stacked=True, is_sure=is_sure)


@rule
def _pair(cursor: Cursor, beside_class: bool) -> Printed | None:
    """pair = value [STROKE | "," | ";" | BREAK] value

    On one line, many offices put the lower deviation first. Beside a class, small values with a
    stroke between them may lack their plus sign.
    """
    first = _value(cursor)
    between = cursor.take(Kind.STROKE, Kind.SEPARATOR, Kind.BREAK)
    second = _value(cursor) if first else None
    if first is None or second is None or (between and between.text == "."):
        return None
    has_stroke = between is not None and between.kind is Kind.STROKE
    is_sure = first.is_deviation and second.is_deviation
    if is_sure:
        stands = (
            has_stroke or first.sign == "+" or first.unit or places(first.digits) or places(second.digits)
        )
    else:
        stands = beside_class and has_stroke and max(abs(first.value), abs(second.value)) < 1
    values = first.value, second.value
    return Printed(max(values), min(values), is_sure=is_sure) if stands else None


@rule
def _single(cursor: Cursor) -> Printed | None:
    """single = PLUS NUMBER [UNIT] | DASH NUMBER [UNIT], the latter below one or in micrometres"""
    found = _value(cursor)
    if found is None or not found.sign:
        return None
    is_small = places(found.digits) and found.value > -1
    stands = found.sign == "+" or is_small or found.unit == MICROMETRES
    return Printed(max(found.value, ZERO), min(found.value, ZERO)) if stands else None


@rule
def limits_of_size(cursor: Cursor, size: Decimal | None = None) -> Printed | None:
    """limits = OPEN NUMBER DIVIDER NUMBER CLOSE | NUMBER (STROKE | DASH | RANGE) [DIAMETER] NUMBER

    `size` is the nominal size, where the limits follow its class. In brackets, a space may then part them.
    """
    has_sign = bool(cursor.peek(Kind.DIAMETER, ahead=-1))
    start, is_stacked = cursor.start, bool(cursor.take(Kind.OPEN))
    first = cursor.take(Kind.NUMBER)
    between = cursor.take(Kind.DIVIDER) if is_stacked else cursor.take(Kind.STROKE, Kind.DASH, Kind.RANGE)
    is_in_row = size and cursor.peek(Kind.LEFT, ahead=-2) and cursor.peek(Kind.RIGHT, ahead=1)
    if first is None or not (between or is_in_row):
        return None
    cursor.take(Kind.DIAMETER)
    second = cursor.take(Kind.NUMBER)
    if second is None or (is_stacked and not cursor.take(Kind.CLOSE)):
        return None
    low, high = sorted((number(first.text), number(second.text)))
    if not 0 < low < high or (size and low < min(size / 2, Decimal(1))):
        return None
    has_decimals = places(first.text) or places(second.text)
    is_near = size and has_decimals and size * Decimal("0.95") < low and high < size * Decimal("1.05")
    if is_near or (between and _are_spelt_as_limits(first.text, between, second.text, has_sign)):
        return Printed(high, low, True, is_stacked, cursor.text[start : cursor.end])
    return None


def _are_spelt_as_limits(first: str, between: Token, second: str, has_sign: bool) -> bool:
    """With no size to go by, two numbers are limits if they are spelt alike and lie close together."""
    a, b, has_stroke = number(first), number(second), between.kind is Kind.STROKE
    if places(first) != places(second):
        return False
    if between.kind is Kind.DIVIDER or (has_sign and has_stroke and a > b):
        return between.text == OVER or a > b
    if not places(first):
        return has_stroke and 0 < a - b <= a / 10
    return abs(a - b) <= max(a, b) / (2 if has_stroke else 50)
