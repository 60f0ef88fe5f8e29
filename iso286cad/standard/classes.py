"""Tolerance classes: a fundamental deviation identifier and a grade."""

import re
from functools import lru_cache
from typing import NamedTuple

from iso286cad.errors import DesignationError

LETTERS = (
    *("a", "b", "c", "cd", "d", "e", "ef", "f", "fg", "g", "h", "js", "j", "k"),
    *("m", "n", "p", "r", "s", "t", "u", "v", "x", "y", "z", "za", "zb", "zc"),
)
IT01 = -1  # grades are numbers, so that IT01 sorts before IT0
_ANSI_KINDS = {"RC": 9, "LC": 11, "LT": 6, "LN": 3, "FN": 5}  # with the number of fits of each


class ToleranceClass(NamedTuple):
    """A class such as H7. Upper case is a hole, lower case a shaft.

    A bearing's ring, such as L0, and a side of a fit of ANSI B4.1, such as RC4, take a class's place.
    """

    letter: str
    grade: int

    @property
    def is_hole(self) -> bool:
        return self.letter.isupper()

    @property
    def is_ring(self) -> bool:
        return self.letter in ("L", "l")

    @property
    def is_ansi(self) -> bool:
        return self.letter.upper() in _ANSI_KINDS

    @property
    def grade_name(self) -> str:
        return "IT01" if self.grade == IT01 else f"IT{self.grade}"

    def __str__(self) -> str:
        return (self.letter.upper() if self.is_ansi else self.letter) + self.grade_name[2:]


RINGS = {f"{letter}{grade}": ToleranceClass(letter, grade) for letter in "Ll" for grade in (0, 6, 5, 4, 2)}
ANSI_FITS = {
    f"{kind}{number}": (ToleranceClass(kind, number), ToleranceClass(kind.lower(), number))
    for kind, count in _ANSI_KINDS.items()
    for number in range(1, count + 1)
}


def named_class(name: str, is_hole: bool) -> ToleranceClass:
    """The class behind the name that limits carry."""
    return ANSI_FITS[name][not is_hole] if name in ANSI_FITS else RINGS.get(name) or parse_class(name)


def fit_symbol(hole: object, shaft: object) -> str:
    """A fit of ANSI B4.1 has one name for both sides."""
    return str(hole) if hole and str(hole) == str(shaft) else f"{hole}/{shaft}"


@lru_cache(1024)
def read_class(text: str) -> ToleranceClass | None:
    """Read a class, or return None. Old drawings write Js for JS, and Za for ZA.

    >>> str(read_class("Js7")), read_class("Q7")
    ('JS7', None)
    """
    found = re.fullmatch(r"([A-Z][A-Za-z]?|[a-z]{1,2})(01|0|[1-9][0-9]?)", text)
    if not found or found[1].lower() not in LETTERS:
        return None
    letter = found[1].upper() if found[1][0].isupper() else found[1]
    return ToleranceClass(letter, IT01 if found[2] == "01" else int(found[2]))


def parse_class(text: str) -> ToleranceClass:
    found = read_class(text.strip())
    if found is None and text[:2].upper() in _ANSI_KINDS:
        fits = ", ".join(f"{kind}1 to {kind}{count}" for kind, count in _ANSI_KINDS.items())
        raise DesignationError(f"{text!r} is not a fit of ANSI B4.1; it has {fits}")
    if found is None:
        raise DesignationError(
            f"{text!r} is not a tolerance class; write a letter from A to ZC (hole) or a to zc (shaft) "
            "and a grade, such as H7 or g6; I, L, O, Q and W are not used"
            + (", but a bearing's ring is L0, L6, L5, L4 or L2" if text.startswith(("L", "l")) else "")
        )
    return found
