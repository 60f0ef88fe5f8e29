"""Which classes drawings commonly carry, and what else a letter and a number can be."""

from collections.abc import Container
from decimal import Decimal
from typing import NamedTuple

from iso286cad.notation.vocabulary import Role
from iso286cad.standard.classes import ToleranceClass

# The first and the last usual grade of each letter.
_USUAL = {
    "A": (11, 11),
    "B": (11, 11),
    "C": (11, 11),
    "D": (9, 11),
    "E": (7, 9),
    "F": (6, 9),
    "G": (6, 7),
    "H": (5, 14),
    "JS": (5, 16),
    "J": (6, 8),
    "K": (6, 8),
    "M": (6, 7),
    "N": (6, 9),
    "P": (6, 9),
    "R": (7, 7),
    "S": (7, 7),
    "U": (7, 7),
    "a": (11, 11),
    "b": (11, 12),
    "c": (8, 11),
    "d": (8, 11),
    "e": (6, 9),
    "f": (5, 9),
    "g": (4, 7),
    "h": (4, 14),
    "js": (4, 16),
    "j": (5, 7),
    "k": (5, 7),
    "m": (5, 7),
    "n": (5, 7),
    "p": (5, 7),
    "r": (6, 7),
    "s": (6, 7),
    "u": (6, 8),
}
_ANY = range(-1, 100)
_RA = {4: "0.2", 5: "0.4", 6: "0.8", 7: "1.6", 8: "3.2", 9: "6.3", 10: "12.5"}  # of the grades N4 to N10


class Homonym(NamedTuple):
    meaning: str
    grades: Container[int]  # at which it can have that meaning
    class_grades: Container[int]  # at which it is a class all the same, beside a diameter
    confirmed_by: tuple[Role, ...] = ()


_STEEL = Homonym("a material", _ANY, _ANY, (Role.MATERIAL,))
_HOMONYMS = {
    "A": _STEEL._replace(class_grades=range(8, 19)),
    "B": Homonym("another measure", _ANY, range(8, 14)),
    "C": Homonym("a chamfer or a steel", _ANY, range(8, 14), (Role.MATERIAL,)),
    "D": Homonym("another measure or a steel", (*range(9), *range(12, 100)), range(4, 14), (Role.MATERIAL,)),
    "G": Homonym("a pipe thread or a ball's grade", (*range(6), *range(8, 100)), range(3, 19), (Role.PART,)),
    "H": _STEEL._replace(meaning="a tool steel", grades=range(10, 15)),
    "M": Homonym("a thread", _ANY, range(5, 9), (Role.THREAD, Role.PITCH_CIRCLE, Role.MATERIAL)),
    "N": Homonym("a roughness grade", range(13), range(4, 19), (Role.ROUGHNESS,)),
    "P": Homonym("a bearing's class or a steel", (*range(7), *range(10, 100)), range(4, 14), (Role.LABEL,)),
    "R": Homonym("a radius", _ANY, range(6, 8)),
    "S": _STEEL._replace(class_grades=range(4, 14)),
    "T": Homonym("a thickness or a temper", _ANY, range(6, 9), (Role.MATERIAL,)),
    "X": Homonym("a length or a count", _ANY, ()),
    "Z": Homonym("a number of teeth", _ANY, range(5, 12), (Role.LABEL,)),
    "m": Homonym("a module", (*range(5), *range(8, 100)), range(4, 10), (Role.LABEL,)),
    "r": Homonym("a radius", (*range(6), *range(8, 100)), range(4, 9)),
    "t": Homonym("a thickness", _ANY, range(6, 8)),
    "x": Homonym("a length or a count", _ANY, ()),
    "z": Homonym("a number of teeth", _ANY, range(5, 12), (Role.LABEL,)),
}
# Away from a dimension, and set apart from the size, these are not classes either.
_IN_NOTES = {
    "s": Homonym("a wall thickness", (*range(5), *range(12, 19)), ()),
    "e": Homonym("a spacing", range(12, 19), ()),
    "a": Homonym("a spacing or a weld", (*range(8), *range(14, 19)), ()),
}


def is_usual(found: ToleranceClass) -> bool:
    first, last = _USUAL.get(found.letter, (1, 0))
    return first <= found.grade <= last


def is_telling(found: ToleranceClass) -> bool:
    """Whether it reads as a class even with no size."""
    return is_usual(found) and found.grade <= 11 and (found.letter in ("H", "JS") or found.letter.islower())


def homonym_of(found: ToleranceClass, in_note: bool = False) -> Homonym | None:
    """
    >>> homonym_of(ToleranceClass("H", 13)).meaning, homonym_of(ToleranceClass("H", 7))
    ('a tool steel', None)
    """
    homonym = _HOMONYMS.get(found.letter) or (_IN_NOTES.get(found.letter) if in_note else None)
    if homonym is None and found.grade < 3 and found.letter not in ("H", "h", "JS", "js"):
        return Homonym("a name", _ANY, ())
    return homonym if homonym and found.grade in homonym.grades else None


def suits_thread(size: Decimal, found: ToleranceClass) -> bool:
    """Whether a hole of this size is a tap drill, a clearance hole or a counterbore for that thread."""
    largest = found.grade * (Decimal("1.25") if found.grade == 7 else 2)  # screws of M7 are rare
    return found.letter == "M" and found.grade * Decimal("0.75") <= size <= largest


def is_roughness_value(size: Decimal, found: ToleranceClass) -> bool:
    """As in `1.6 N7`, which gives one roughness twice (ISO 1302:1992)."""
    return found.letter == "N" and _RA.get(found.grade) == str(size)
