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


class ToleranceClass(NamedTuple):
    """A class such as H7. Upper case is a hole, lower case a shaft."""

    letter: str
    grade: int

    @property
    def is_hole(self) -> bool:
        return self.letter.isupper()

    @property
    def grade_name(self) -> str:
        return "IT01" if self.grade == IT01 else f"IT{self.grade}"

    def __str__(self) -> str:
        return self.letter + self.grade_name[2:]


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
    if found is None:
        raise DesignationError(
            f"{text!r} is not a tolerance class; write a letter from A to ZC (hole) or a to zc (shaft) "
            "and a grade, such as H7 or g6; I, L, O, Q and W are not used"
        )
    return found
