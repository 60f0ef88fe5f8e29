"""Whether one text reads on from another, as the pieces of an exploded callout do."""

import re
from typing import Literal

from iso286cad.notation.characters import CIRCLED_E, CLOSE, OPEN, OVER, latin
from iso286cad.notation.evidence import is_usual
from iso286cad.notation.grammar import number
from iso286cad.standard.classes import read_class

_NAME = r"[A-Za-z]{1,2}[0-9]{1,2}(?![0-9]|[.,][0-9])"
_STARTS_CLASS = re.compile(rf"[(/{OPEN}]? ?{_NAME}")
_STARTS_VALUE = re.compile(rf"[({OPEN}]{{0,2}} ?(?:[+±-] ?[0-9.,]|0(?:[.,]0+)? ?(?:[/{OVER}]|\)?$))")
_MARK = re.compile(rf"[()/]$|\( ?E ?\)|{CIRCLED_E}")
_STARTS_SIZE = re.compile(rf"{OPEN}?\.?[0-9]")
STARTS_DIGITS = re.compile(r"[.,]?[0-9]")
_CONTINUES = re.compile(
    "|".join(own.pattern for own in (_STARTS_SIZE, STARTS_DIGITS, _STARTS_CLASS, _STARTS_VALUE, _MARK))
)
_NUMBER = re.compile(r"[0-9]{1,4}(?:[.,][0-9]{1,6})?$")
_ENDS_OPEN = re.compile(rf"[0-9()/\"{CLOSE}{CIRCLED_E}]$")
_NAMES = re.compile(rf"(?<![A-Za-z]){_NAME}")
_VOUCHES = re.compile(
    rf"Ø|(?i:\bdia)|\( ?E ?\)|{CIRCLED_E}|^[ ({OPEN}]*(?:[+±-] ?[0-9]*[.,][0-9]|[0-9]+[.,][0-9]{{3}})"
)
_ENDS_SIGN = re.compile(r"Ø$|(?<![A-Za-z])[MR]$")
SIZE_AND_CLASS = re.compile(rf"([0-9]{{1,4}}(?:[.,][0-9]{{1,6}})?) ?{_NAME}")

Kind = Literal["size", "class", "value", "mark"]


def may_continue(text: str) -> bool:
    return bool(_CONTINUES.match(text))


def may_be_piece(text: str) -> bool:
    """Whether it could read on from another text, or another from it."""
    text = latin(text).strip()
    return bool(
        may_continue(text)
        or _ENDS_OPEN.search(text[-1:])
        or _ENDS_SIGN.search(text[-2:])
        or text.endswith((".", ","))
    )


def may_vouch(text: str) -> bool:
    """Whether a text could make a callout of a neighbour's unusual class: as a sign, a mark or values."""
    return bool(_VOUCHES.search(latin(text)))


def stands_alone(text: str) -> bool:
    """Whether it has a class that is a callout after any number, with no more evidence than that."""
    names = _NAMES.findall(latin(text))
    return any(
        found and (is_usual(found) or (found.letter.islower() and found.letter != "x") or found.letter == "H")
        for found in map(read_class, names)
    )


def continuation(before: str, text: str) -> Kind | None:
    """What `text` adds to a callout that reads `before` so far, if anything."""
    if _ENDS_SIGN.search(before[-2:]):
        return "size" if _STARTS_SIZE.match(text) else None
    if not _ENDS_OPEN.search(before[-1:]):
        return None
    if _STARTS_VALUE.match(text):
        return "value"
    if _MARK.match(text):
        return "mark"
    if _STARTS_CLASS.match(text):
        return "class"
    callout = SIZE_AND_CLASS.search(before[-80:])
    if callout and _NUMBER.match(text) and abs(number(text) - number(callout[1])) < number(callout[1]) / 20:
        return "value"  # a limit of size
    return None
