"""Deviations that were copied from a table of classes, with one slip of the pen."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from iso286cad.standard.classes import LETTERS, ToleranceClass, read_class
from iso286cad.standard.iso492 import is_of_a_ring
from iso286cad.standard.lookup import GRADES, defined_limits
from iso286cad.standard.systems import system_for
from iso286cad.standard.values import Limits

_Pair = tuple[Decimal, Decimal]  # upper and lower, in micrometres
_COMMONEST = ["H7", "h6", "H8", "h7"]
_COMMON = [
    "k6",
    "g6",
    "f7",
    "m6",
    "n6",
    "p6",
    "r6",
    "s6",
    "k5",
    "m5",
    "j6",
    "f8",
    "f9",
    "e8",
    "d9",
    "d11",
    "h9",
    "H6",
    "H9",
    "G7",
    "F8",
    "E9",
    "D10",
    "J7",
    "K7",
    "M7",
    "N7",
    "P7",
    "N9",
    "P9",
]
_STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_FROM_INCHES = {13, 38, 51, 76, 102, 127, 254}  # thousandths of an inch


def _pair(limits: Limits) -> _Pair:
    return limits.upper * 1000, limits.lower * 1000


def _at(size: Decimal, name: ToleranceClass | None) -> Limits | None:
    return defined_limits(size, name, system_for(None, "mm")) if name and size > 0 else None


def classes_with(limits: Limits) -> Iterator[ToleranceClass]:
    """Each class that has exactly these deviations in millimetres."""
    for grade in GRADES:
        basic = _at(limits.nominal, ToleranceClass("h", grade))
        for letter in LETTERS if basic and basic.tolerance == limits.tolerance else ():
            for name in (ToleranceClass(letter, grade), ToleranceClass(letter.upper(), grade)):
                if (found := _at(limits.nominal, name)) and _pair(found) == _pair(limits):
                    yield name


@lru_cache(maxsize=1024)
def likely_slip(printed: Limits, is_diameter: bool) -> tuple[Limits, str] | None:
    """The common class that was probably meant, and the slip."""
    if printed.unit != "mm" or printed.upper == -printed.lower or any(classes_with(printed)):
        return None
    if is_of_a_ring(printed):
        return None
    for name in (*_COMMONEST, *_COMMON):
        meant = _at(printed.nominal, read_class(name))
        is_bounded_by_zero = not (printed.upper and printed.lower)
        is_likely = not is_bounded_by_zero or (is_diameter and name in _COMMONEST)
        if meant and is_likely and (slip := slip_from(meant, printed)):
            return meant, slip
    return None


def slip_from(meant: Limits, printed: Limits) -> str:
    """Round values are a designer's own choice, however near a class they lie."""
    right, given = _pair(meant), _pair(printed)
    if meant.unit != "mm" or printed.unit != "mm" or right == given:
        return ""
    for factor, name in ((Decimal(10), "ten times"), (Decimal("0.1"), "a tenth of")):
        is_scaled = all(b in (a, a * factor) for a, b in zip(right, given, strict=True))
        if is_scaled and any(a % 5 and a != b for a, b in zip(right, given, strict=True)):
            return f"{name} the value of"
    is_from_a_table = any(value % 5 and abs(value) not in _FROM_INCHES for value in given)
    if any(value % 5 for value in right) and sorted(map(abs, right)) == sorted(map(abs, given)):
        return "a sign away from"
    if (
        is_from_a_table or (meant.nominal in _STEPS and any(own % 10 for own in given))
    ) and given in _next_rows(meant):
        return "the next size step's row of"
    digits = zip(*("{:+09.1f}{:+09.1f}".format(*pair) for pair in (right, given)), strict=True)
    keeps_zero = all(bool(a) == bool(b) for a, b in zip(right, given, strict=True))
    return (
        "one digit away from"
        if is_from_a_table and keeps_zero and sum(a != b for a, b in digits) == 1
        else ""
    )


def _next_rows(meant: Limits) -> list[_Pair]:
    below = max((step for step in _STEPS if step < meant.nominal), default=0)
    above = min((step + 1 for step in _STEPS if step >= meant.nominal), default=0)
    rows = (_at(Decimal(size), read_class(meant.tolerance_class or "")) for size in (below, above))
    return [_pair(row) for row in rows if row]
