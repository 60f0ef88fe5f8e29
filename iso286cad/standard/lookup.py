"""From a size and a class to limits, or to the reason and the nearest defined choice."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from iso286cad.errors import DesignationError
from iso286cad.standard import bs1916, iso286
from iso286cad.standard.classes import IT01, LETTERS, ToleranceClass
from iso286cad.standard.derivation import Derivation, Undefined
from iso286cad.standard.numbers import spell, tidy
from iso286cad.standard.systems import ANSI, SYSTEMS, System
from iso286cad.standard.values import Limits

GRADES = range(IT01, 19)


def class_limits(size: Decimal, wanted: ToleranceClass, system: System) -> Limits:
    """The limits of a class at a size."""
    if wanted.is_ring or wanted.is_ansi:
        from iso286cad.standard import ansi, iso492

        return (iso492.limits if wanted.is_ring else ansi.limits)(size, wanted, system.unit)
    if system is ANSI:
        raise DesignationError(
            f"{spell(size)} in {wanted}: ANSI B4.1 gives limits by fit, not by class; "
            "write a fit such as RC4, or use the standard bs1916"
        )
    found = _derive(size, wanted, system)
    if isinstance(found, Undefined):
        given = spell(size) + (" in" if system.unit == "in" else "")
        raise DesignationError(f"{given} {wanted}: {found}; {_way_out(size, wanted, system, found)}")
    return found


def defined_limits(size: Decimal, wanted: ToleranceClass, system: System) -> Limits | None:
    """The limits of a class at a size, or None where it is not defined."""
    if wanted.is_ring or wanted.is_ansi or system is ANSI:
        try:
            return class_limits(size, wanted, system)
        except DesignationError:
            return None
    found = _derive(size, wanted, system)
    return None if isinstance(found, Undefined) else found


def derivation(size: Decimal, wanted: ToleranceClass, system: System) -> list[tuple[str, str, str]]:
    """The steps to a defined class's limits: each quantity, its value, and where it is printed."""
    if wanted.is_ring or wanted.is_ansi:
        from iso286cad.standard import ansi, iso492

        return (iso492.derivation if wanted.is_ring else ansi.derivation)(size, wanted)
    work = Derivation(system, size, wanted)
    from iso286cad.standard import formulae  # a plain look-up does not load them

    _deviations(work)
    return [*work.steps, *formulae.of_tolerance(work), *formulae.of_deviation(work)]


class StandardTolerance(NamedTuple):
    size: Decimal
    grade: ToleranceClass  # its letter means nothing
    system: System
    value: Decimal  # in the system's unit
    steps: list[tuple[str, str, str]]


def grade_tolerance(size: Decimal, grade: int, system: System) -> StandardTolerance:
    from iso286cad.standard import formulae

    if system is ANSI:
        raise DesignationError("ANSI B4.1 gives limits by fit, not by grade; use the standard bs1916")
    work = Derivation(system, size, ToleranceClass("H", grade))
    try:
        value = work.standard_tolerance() if system.standard == "bs1916" else iso286.standard_tolerance(work)
    except Undefined as reason:
        given = f"{spell(size)}{' in' if system.unit == 'in' else ''} {work.wanted.grade_name}"
        other = "size" if reason.blame == "size" else "grade"
        raise DesignationError(f"{given}: {reason}; use another {other}") from None
    steps = [*work.steps, *formulae.of_tolerance(work)]
    return StandardTolerance(tidy(size), work.wanted, system, tidy(value / 1000), steps)


def _deviations(work: Derivation) -> tuple[Decimal, Decimal]:
    return bs1916.deviations(work) if work.system.standard == "bs1916" else iso286.deviations(work)


@lru_cache(maxsize=4096)
def _derive(size: Decimal, wanted: ToleranceClass, system: System) -> Limits | Undefined:
    try:
        upper, lower = (tidy(value / 1000) for value in _deviations(Derivation(system, size, wanted)))
    except Undefined as reason:
        return reason.with_traceback(None)
    return Limits(tidy(size), upper, lower, system.unit, wanted.is_hole, str(wanted), system.standard)


def _way_out(size: Decimal, wanted: ToleranceClass, system: System, reason: Undefined) -> str:
    def first_defined(candidates: Iterable[ToleranceClass]) -> list[str]:
        return next(([str(c)] for c in candidates if defined_limits(size, c, system)), [])

    if reason.blame in ("copy", "size"):
        alike = (other for other in SYSTEMS if other.unit == system.unit)
        others = [other.standard for other in alike if defined_limits(size, wanted, other)]
        return "give the deviations instead of a class" + (
            f", or use the standard {others[0]}" if others else ""
        )
    if reason.blame == "substitute":
        return f"use {bs1916.substitute(wanted)} (Annex C)"
    letter, grade = wanted
    letters = [name.upper() if wanted.is_hole else name for name in LETTERS]
    at = letters.index(letter)
    by_letter = [
        *first_defined(ToleranceClass(other, grade) for other in letters[at + 1 :]),
        *first_defined(ToleranceClass(other, grade) for other in reversed(letters[:at])),
    ]
    by_grade = first_defined(ToleranceClass(letter, g) for g in sorted(GRADES, key=lambda g: abs(g - grade)))
    choices = (by_letter or by_grade) if reason.blame == "letter" else (by_grade or by_letter)
    return f"use {' or '.join(choices)}" if choices else "give the deviations instead of a class"
