"""From a requirement to fits of ANSI B4.1."""

from collections.abc import Iterable
from decimal import Decimal

from iso286cad.engineering.selection import Choice
from iso286cad.errors import DesignationError, UsageError
from iso286cad.standard import ansi
from iso286cad.standard.classes import ANSI_FITS
from iso286cad.standard.numbers import ZERO, tidy
from iso286cad.standard.values import Fit

_MOST_CHOICES, _NEAREST = 10, 3
# The purposes of the other standards, by the fits that come nearest to theirs.
_NEAREST_FITS = {
    "extra-loose": "RC9",
    "easy-running": "RC5 RC6",
    "running": "RC4 RC3 RC5",
    "slide": "LC2 LC1 LC3",
    "location": "LC2 LC1 LC3",
    "push": "LT1 LT2",
    "easy-keying": "LT3 LT4",
    "tight-keying": "LT3 LT5",
    "drive": "LT5 LT6",
    "light-press": "LN2 LN1",
    "press": "FN2",
    "shrink": "FN4 FN5",
}


def _defined(size: Decimal, names: Iterable[str]) -> list[Fit]:
    fits, errors = [], []
    for name in names:
        try:
            fits.append(Fit(*(ansi.limits(size, side, "in") for side in ANSI_FITS[name])))
        except DesignationError as error:
            errors.append(error)
    if not fits:
        raise errors[0]
    return fits


def for_range(size: Decimal, least: Decimal, greatest: Decimal) -> list[Choice]:
    """The fits that stay within a range, the widest and so the cheapest first; or else the nearest."""
    choices = [
        Choice(fit, tidy(max(least - fit.min_clearance, ZERO) + max(fit.max_clearance - greatest, ZERO)))
        for fit in _defined(size, ANSI_FITS)
    ]
    choices.sort(key=lambda choice: (choice.miss, -choice.fit.span))
    return [choice for choice in choices[:_MOST_CHOICES] if not choice.miss] or choices[:_NEAREST]


def for_purpose(size: Decimal, purpose: str) -> list[Choice]:
    known = {name: fits for name, (fits, _) in ansi.GROUPS.items()} | _NEAREST_FITS
    if purpose not in known:
        raise UsageError(f"unknown purpose {purpose!r}; under ANSI B4.1 use one of {', '.join(known)}")
    return [Choice(fit) for fit in _defined(size, known[purpose].split())]
