"""Whether one text reads on from another, as the pieces of an exploded callout do."""

import re
from typing import Literal

from iso286cad.notation.characters import CIRCLED_E, CLOSE, ENVELOPE, OPEN, OVER, latin, number
from iso286cad.notation.homonyms import is_usual
from iso286cad.standard.classes import read_class

_CLASS = r"[A-Za-z]{1,2}[0-9]{1,2}(?![0-9]|[.,][0-9])"
_NUMBER = r"[0-9]{1,4}(?:[.,][0-9]{1,6})?"
_ENVELOPE = ENVELOPE.pattern

# How a piece may start.
STARTS_DIGITS = re.compile(r"[.,]?[0-9]")
_STARTS_SIZE = re.compile(rf"{OPEN}?\.?[0-9]")
_STARTS_CLASS = re.compile(rf"[(/{OPEN}]? ?{_CLASS}")
_STARTS_VALUE = re.compile(
    rf"""
    [({OPEN}]{{0,2}} [ ]?
    (?: [+±-] [ ]? [0-9.,]                            # a sign
      | 0 (?:[.,]0+)? [ ]? (?: [/{OVER}] | \)?$ )     # a zero, alone or before the other value
    )""",
    re.VERBOSE,
)
_STARTS_MARK = re.compile(rf"[()/]$|{_ENVELOPE}")
_STARTS = (STARTS_DIGITS, _STARTS_SIZE, _STARTS_CLASS, _STARTS_VALUE, _STARTS_MARK)

# How a piece may end, if another is to follow.
_ENDS_SIGN = re.compile(r"Ø$|(?<![A-Za-z])[MR]$")
_ENDS_OPEN = re.compile(rf"[0-9()/\"{CLOSE}{CIRCLED_E}]$")

SIZE_AND_CLASS = re.compile(rf"(?P<size>{_NUMBER}) ?{_CLASS}")
_ONLY_A_NUMBER = re.compile(rf"{_NUMBER}$")
_CLASSES = re.compile(rf"(?<![A-Za-z]){_CLASS}")
_VOUCHES = re.compile(
    rf"""
      Ø | (?i:\bdia)
    | {_ENVELOPE}
    | ^[ ({OPEN}]* [+±-] [ ]? [0-9]*[.,][0-9]     # a deviation
    | ^[ ({OPEN}]* [0-9]+[.,][0-9]{{3}}           # a limit of size
    """,
    re.VERBOSE,
)

Kind = Literal["size", "class", "value", "mark"]


def may_continue(text: str) -> bool:
    """Whether it could read on from another text."""
    return any(start.match(text) for start in _STARTS)


def may_be_piece(text: str) -> bool:
    """Whether it could read on from another text, or another from it."""
    text = latin(text).strip()
    is_open = _ENDS_OPEN.search(text[-1:]) or _ENDS_SIGN.search(text[-2:]) or text.endswith((".", ","))
    return bool(may_continue(text) or is_open)


def may_vouch(text: str) -> bool:
    """Whether a text could make a callout of a neighbour's unusual class: as a sign, a mark or values."""
    return bool(_VOUCHES.search(latin(text)))


def stands_alone(text: str) -> bool:
    """Whether it has a class that is a callout after any number, with no more evidence than that."""
    names = _CLASSES.findall(latin(text))
    return any(
        found and (is_usual(found) or (found.letter.islower() and found.letter != "x") or found.letter == "H")
        for found in map(read_class, names)
    )


def continuation(before: str, text: str) -> Kind | None:
    """What `text` adds to a callout that reads `before` so far, if anything.

    >>> [continuation(*pair) for pair in (("Ø", "30"), ("Ø30", "H7"), ("Ø30 H7", "30.021"), ("Ø30", "12"))]
    ['size', 'class', 'value', None]
    """
    if _ENDS_SIGN.search(before[-2:]):
        return "size" if _STARTS_SIZE.match(text) else None
    if not _ENDS_OPEN.search(before[-1:]):
        return None
    if _STARTS_VALUE.match(text):
        return "value"
    if _STARTS_MARK.match(text):
        return "mark"
    if _STARTS_CLASS.match(text):
        return "class"
    return "value" if _is_a_limit_of_size(before, text) else None


def _is_a_limit_of_size(before: str, text: str) -> bool:
    """A number within a twentieth of the callout's size."""
    callout = SIZE_AND_CLASS.search(before[-80:])
    if not (callout and _ONLY_A_NUMBER.match(text)):
        return False
    size = number(callout["size"])
    return abs(number(text) - size) < size / 20
