"""The grammar of a size before its tolerance: a sign, a number or a fraction, and a unit."""

import unicodedata
from decimal import Decimal

from iso286cad.notation.characters import number
from iso286cad.notation.mention import Mention
from iso286cad.notation.printed import limits_of_size, unit_name
from iso286cad.notation.tokens import Cursor, Kind, rule
from iso286cad.standard.numbers import Unit

_STARTS_TOLERANCE = (Kind.CLASS, Kind.PLUS, Kind.PLUS_MINUS, Kind.DASH, Kind.LEFT, Kind.OPEN)
_DENOMINATORS = ("2", "4", "8", "16", "32", "64", "128")
_UNITS: dict[str, Unit] = {"mm": "mm", "in": "in"}


@rule
def bare_size(cursor: Cursor) -> Mention | None:
    """size = lettered | [sign] ( fraction | limits | NUMBER ["."] ) [UNIT] [DIAMETER]"""
    if cursor.peek(Kind.CLASS):
        return _lettered(cursor)
    first = cursor.start
    start, sign = _sign_before(cursor)
    size, limits = _fraction(cursor), None
    if size is None and (limits := limits_of_size(cursor)) is None:
        if (digits := cursor.take(Kind.NUMBER)) is None:
            return None
        size = number(digits.text)
        if digits.text.isdigit() and cursor.text[digits.end : digits.end + 2] in (". ", "."):
            cursor.at += 1
    spelt = cursor.text[first : cursor.end]
    unit = _UNITS.get(unit_name(token.text)) if (token := cursor.peek(Kind.UNIT)) else None
    cursor.at += unit is not None
    is_zero_first = (zero := cursor.peek(Kind.NUMBER, ahead=1)) and cursor.text.startswith("0/", zero.start)
    if cursor.peek(Kind.DIAMETER) and (cursor.peek(*_STARTS_TOLERANCE, ahead=1) or is_zero_first):
        cursor.at, sign = cursor.at + 1, sign or "Ø"
    return Mention(start, (first, cursor.end), cursor.end, size, spelt, sign, unit, limits)


def _lettered(cursor: Cursor) -> Mention | None:
    """lettered = CLASS, which is a letter and a size: R5 and M8, and D20 or S24 where a class follows"""
    token = cursor.tokens[cursor.at]
    letter, digits = token.text[0], token.text[1:]
    cursor.at += 1
    is_in_fit = cursor.peek(Kind.STROKE, Kind.DIVIDER) and cursor.peek(Kind.CLASS, ahead=1)
    is_size = (letter in "RM" and not is_in_fit) or (letter in "BbDdSTt" and cursor.peek(Kind.CLASS))
    if not (is_size and digits.isdigit()):
        return None
    return Mention(token.start, (token.start + 1, token.end), token.end, number(digits), digits, letter)


def _sign_before(cursor: Cursor) -> tuple[int, str]:
    """sign = DIAMETER ["="] | "D=" | "R" | "SR" | a WORD of one or two letters that touches the size

    A sphere's S does not count, and a width across flats is a plain size.
    """
    before = cursor.tokens[max(cursor.at - 2, 0) : cursor.at]
    is_assigned = len(before) == 2 and before[1].text == "="
    if is_assigned and (before[0].kind is Kind.DIAMETER or before[0].text in ("D", "d")):
        return before[0].start, "Ø"
    gap = cursor.start - before[-1].end if before else 0
    if before and before[-1].kind is Kind.DIAMETER and gap <= 2:
        return before[-1].start, "Ø"
    word = before[-1].text if before and before[-1].kind is Kind.WORD else ""
    if word in ("R", "SR") and gap <= 1:
        return before[-1].start, "R"
    if len(word) <= 2 and word.isascii() and word.isalpha() and not gap and word not in ("SW", "AF"):
        return before[-1].start, word
    return cursor.start, ""


@rule
def _fraction(cursor: Cursor) -> Decimal | None:
    """fraction = [NUMBER [DASH]] ( VULGAR | NUMBER STROKE NUMBER | OPEN NUMBER DIVIDER NUMBER CLOSE )"""
    whole = None if cursor.peek(Kind.STROKE, ahead=1) else cursor.take(Kind.NUMBER)
    if whole:
        cursor.take(Kind.DASH, glued=True)
        if not whole.text.isdigit() or len(whole.text) > 3 or cursor.start - cursor.end > 1:
            return None
    units = int(whole.text) if whole else 0
    if vulgar := cursor.take(Kind.VULGAR):
        return units + Decimal(unicodedata.numeric(vulgar.text))
    is_stacked = cursor.take(Kind.OPEN)
    top = cursor.take(Kind.NUMBER)
    bottom = (
        top and cursor.take(Kind.STROKE, Kind.DIVIDER, glued=True) and cursor.take(Kind.NUMBER, glued=True)
    )
    if not (top and bottom and top.text.isdigit() and bottom.text in _DENOMINATORS):
        return None
    if is_stacked and not cursor.take(Kind.CLOSE):
        return None
    is_proper = int(top.text) % 2 and int(top.text) < int(bottom.text)
    return units + Decimal(top.text) / int(bottom.text) if is_proper else None
