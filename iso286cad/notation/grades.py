"""A size with a grade and no letter, such as `40 IT7`."""

import re
from decimal import Decimal

from iso286cad.errors import DesignationError
from iso286cad.notation.designation import LONGEST_DESIGNATION, Size, read_size, size_text
from iso286cad.standard.classes import read_class
from iso286cad.standard.lookup import StandardTolerance, grade_tolerance
from iso286cad.standard.numbers import Unit

_GRADE = re.compile(r"IT ?([0-9]*)\s*$", re.IGNORECASE)


def read(text: str, standard: str | None = None, unit: Unit | None = None) -> StandardTolerance | None:
    """None if the text does not end in a grade."""
    found = _GRADE.search(text) if len(text) <= LONGEST_DESIGNATION else None
    if not found:
        return None
    size, name = text[: found.start()].strip(), read_class(f"H{found[1]}")
    if not size or not name:
        raise _unreadable(text)
    nominal, system = read_size(size, standard, unit)
    return grade_tolerance(nominal, name.grade, system)


def standard_tolerance(
    size: Size, grade: str | None = None, *, standard: str | None = None, unit: Unit | None = None
) -> Decimal:
    """The standard tolerance of a grade, in the unit of the size.

    >>> standard_tolerance("40 IT7"), standard_tolerance(100, "IT6")
    (Decimal('0.025'), Decimal('0.022'))
    """
    text = f"{size_text(size)} {grade or ''}".strip()
    found = read(text, standard, unit)
    if found is None:
        raise _unreadable(text)
    return found.value


def _unreadable(text: str) -> DesignationError:
    return DesignationError(f'{text[:40]!r} is not a size and a grade; write one such as "40 IT7"')
