"""Straight-sided splines, as ISO 14 and GOST 1139 designate them: `8 x 36 H7/e8 x 40 H12/a11 x 7 D9/f8`."""

from decimal import Decimal

from iso286cad.notation.terms import Terms
from iso286cad.notation.tokens import Kind

_LARGEST_RATIO = Decimal("1.35")  # of the outer diameter to the inner


def spline_sizes(terms: Terms) -> set[int]:
    """Where the sizes stand, in: count TIMES inner TIMES outer TIMES width"""
    found = set[int]()
    for at, term in enumerate(terms.all):
        if term.kind is not Kind.TIMES or any(terms[at + step].kind is not Kind.TIMES for step in (2, 4)):
            continue
        places = (at + 1, at + 3, at + 5)
        sizes = [mention.size for own in places if (mention := terms[own].mention) and mention.size]
        if len(sizes) == 3 and terms[at - 1].kind is Kind.NUMBER:
            inner, outer, width = sizes
            found.update(places if width < inner < outer <= inner * _LARGEST_RATIO else ())
    return found
