"""Where the standards warn against a class or a fit that they define."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from iso286cad.engineering import guidance
from iso286cad.standard.classes import LETTERS, ToleranceClass, read_class
from iso286cad.standard.numbers import Unit, in_mm, spell
from iso286cad.standard.values import Fit, Limits


def cautions(sides: Sequence[Limits]) -> list[str]:
    """For one toleranced size, or the hole and the shaft of a fit."""
    found = [caution for side in sides for caution in _of_side(side)]
    if len(sides) == 2:
        found += _of_fit(Fit(*sides))
    return list(dict.fromkeys(found))


def of_grade(size: Decimal, unit: Unit, grade: int) -> Iterator[str]:
    if grade >= 14 and in_mm(size, unit) <= 1:
        yield "IT14 to IT18 are too coarse for sizes up to 1 mm; ISO 286-1:1988, Table 1, rules them out"
    if grade <= 5 and guidance.is_large(size, unit):
        yield "above 500 mm, IT1 to IT5 are experimental in ISO 286-1:1988, Table 1"


def _of_side(side: Limits) -> Iterator[str]:
    if side.minimum <= 0:
        size = f"{spell(side.minimum)} {side.unit}"
        yield f"the lower limit of size is {size}, which no part can have; use a smaller tolerance"
    name = read_class(side.tolerance_class or "")
    if name is None:
        return
    yield from of_grade(side.nominal, side.unit, name.grade)
    if _is_from(name, "v"):
        advice = f"; avoid {name.letter} if you can" if name.letter.lower() in ("v", "y") else ""
        yield f"{name}: prove the letters from v on by trial{advice} (BS 1916-1, clause 9 and Annex C)"
    if side.standard == "r286:1962" and guidance.is_large(side.nominal, side.unit):
        yield "above 500 mm, the values of ISO/R 286 are provisional (section 3)"


def _of_fit(fit: Fit) -> Iterator[str]:
    names = [name for side in (fit.hole, fit.shaft) if (name := read_class(side.tolerance_class or ""))]
    if names and guidance.is_large(fit.hole.nominal, fit.unit):
        yield "the advice on fits in BS 1916-2 ends at 500 mm (19.69 in); judge this one by its range"
    if fit.kind != "clearance" and any(_is_from(name, "t") for name in names):
        yield "check that the greatest interference does not overstress the parts (BS 1916-2, 6.4)"


def _is_from(name: ToleranceClass, letter: str) -> bool:
    return LETTERS.index(name.letter.lower()) >= LETTERS.index(letter)
