"""From a requirement to fits, and from deviations to classes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from iso286cad.engineering import guidance
from iso286cad.engineering.guidance import Basis, Preference, Purpose, class_of
from iso286cad.errors import DesignationError
from iso286cad.standard.classes import LETTERS, ToleranceClass, parse_class
from iso286cad.standard.lookup import GRADES, class_limits, defined_limits
from iso286cad.standard.numbers import ZERO, tidy
from iso286cad.standard.systems import System
from iso286cad.standard.values import Fit, Limits

_MOST_CHOICES, _NEAREST = 10, 3
_FIT_GRADES = range(4, 17)  # finer grades are for gauges


@dataclass(frozen=True, slots=True)
class Choice:
    """A fit on offer. `miss` is how far it reaches beyond the required range, in the fit's unit."""

    fit: Fit
    miss: Decimal = ZERO

    @property
    def preferred(self) -> Preference | None:
        return guidance.preference(self.fit)

    @property
    def purpose(self) -> str | None:
        found = guidance.purpose_of(self.fit)
        return found.name if found else None


def for_range(size: Decimal, least: Decimal, greatest: Decimal, basis: Basis, system: System) -> list[Choice]:
    """The fits whose clearance stays within a range, or else the nearest.

    After the preferred ones comes the widest span, which is the cheapest to make (ISO 286-1:2010, B.4).
    """
    choices = [
        Choice(fit, tidy(max(least - fit.min_clearance, ZERO) + max(fit.max_clearance - greatest, ZERO)))
        for fit in _defined(size, _symbols(basis), system)
        if _has_usual_grades(fit)
    ]

    def rank(choice: Choice) -> tuple[Decimal | int, ...]:
        fit = choice.fit
        off_centre = abs(fit.min_clearance + fit.max_clearance - least - greatest)
        is_rare = bool({class_of(fit.hole).letter, class_of(fit.shaft).letter.upper()} & {"CD", "EF", "FG"})
        return choice.miss, guidance.preference_rank(fit), is_rare, -fit.span, off_centre

    choices.sort(key=rank)
    return [choice for choice in choices[:_MOST_CHOICES] if not choice.miss] or choices[:_NEAREST]


def _has_usual_grades(fit: Fit) -> bool:
    """A hole is harder to make, so it is up to two grades coarser than its shaft."""
    return (
        0 <= class_of(fit.hole).grade - class_of(fit.shaft).grade <= 2 or guidance.preference(fit) is not None
    )


def for_purpose(size: Decimal, purpose: Purpose, basis: Basis, system: System) -> list[Choice]:
    pairs = [
        (parse_class(hole), parse_class(shaft))
        for hole, shaft in (fit.split("/") for fit in purpose.fits.split())
    ]
    if basis == "shaft":
        pairs = [guidance.twin_symbol(*pair) for pair in pairs]
    # At some sizes a listed fit is of another kind than its purpose needs.
    fits = sorted(
        _defined(size, pairs, system),
        key=lambda fit: (fit.kind != purpose.kind, guidance.preference_rank(fit)),
    )
    try:
        return [
            Choice(fit) for fit in fits or [Fit(*(class_limits(size, name, system) for name in pairs[0]))]
        ]
    except DesignationError as error:
        raise DesignationError(f"no {purpose.name} fit is defined at this size: {error}") from None


def _symbols(basis: Basis) -> Iterator[tuple[ToleranceClass, ToleranceClass]]:
    for hole in _FIT_GRADES[1:]:
        for shaft in _FIT_GRADES:
            for letter in LETTERS if abs(hole - shaft) <= 2 else ():
                letters = ("H", letter) if basis == "hole" else (letter.upper(), "h")
                yield ToleranceClass(letters[0], hole), ToleranceClass(letters[1], shaft)


def _defined(
    size: Decimal, pairs: Iterable[tuple[ToleranceClass, ToleranceClass]], system: System
) -> Iterator[Fit]:
    class_limits(size, ToleranceClass("H", 7), system)  # refuses a size outside the standard
    for pair in pairs:
        hole, shaft = (defined_limits(size, name, system) for name in pair)
        if hole and shaft:
            yield Fit(hole, shaft)


def classes_for(plain: Limits, system: System) -> list[Limits]:
    """The classes that have these deviations; or else the nearest ones."""

    def distance(found: Limits) -> Decimal:
        return abs(found.upper - plain.upper) + abs(found.lower - plain.lower)

    letters = [case for letter in LETTERS for case in (letter.upper(), letter)]
    names = (ToleranceClass(letter, grade) for letter in letters for grade in GRADES)
    defined = [found for name in names if (found := defined_limits(plain.nominal, name, system))]
    defined.sort(
        key=lambda own: (distance(own), class_of(own).letter not in "Hh", guidance.preference_rank(own))
    )
    return [found for found in defined if not distance(found)] or defined[:_NEAREST]
