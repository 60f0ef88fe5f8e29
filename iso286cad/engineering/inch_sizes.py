"""The preferred inch sizes of BS 1916-2:2009, Tables 3 and 4."""

from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from iso286cad.engineering.guidance import Preference

# Each term is a size, or start:end:step.
_SERIES: dict[Preference, tuple[str, str]] = {
    "first choice": (
        "0.04 1/16 0.08 3/32:3/16:1/32 1/4:3/8:1/16 1/2:3/2:1/8 7/4:6:1/4 13/2:20:1/2",
        "0.1:0.4:0.05 0.5 1.1 1.4",
    ),
    "second choice": (
        "0.05 7/32:15/32:1/16 7/16:23/16:1/8 13/8:47/8:1/4 25/4:79/4:1/2",
        "0.125:0.375:0.05 0.45 0.55 1.05 1.2 1.3 1.6:5.6:0.5 1.9:5.4:0.5",
    ),
}
# Where the scan of the decimal series breaks off.
_GAPS = ((Decimal("0.05"), Decimal("0.1")), (Decimal("0.55"), Decimal(1)), (Decimal("5.6"), Decimal(10)))


class Standing(NamedTuple):
    preference: Preference | None
    neighbours: list[Decimal]  # the preferred sizes on either side of one that is not preferred
    is_certain: bool  # False where the decimal series has a gap, and may have it


@cache
def _sizes() -> dict[Decimal, Preference]:
    sizes: dict[Decimal, Preference] = {}
    for level, series in _SERIES.items():
        for term in " ".join(series).split():
            start, end, step = map(Fraction, term.split(":") if ":" in term else (term, term, "1"))
            for count in range(int((end - start) / step) + 1):
                size = start + count * step
                sizes.setdefault(Decimal(size.numerator) / size.denominator, level)
    return dict(sorted(sizes.items()))


def standing(size: Decimal) -> Standing:
    sizes = _sizes()
    # Drawings round 5/16 to .312 or .313.
    is_rounded = size.as_tuple().exponent in (-3, -4)
    slack = Decimal(5).scaleb(int(size.as_tuple().exponent) - 1) if is_rounded else 0
    for preferred, level in sizes.items():
        if abs(preferred - size) <= slack:
            return Standing(level, [], True)
    neighbours = [other for other in sizes if other < size][-1:] + [other for other in sizes if other > size][
        :1
    ]
    return Standing(None, neighbours, not any(low < size < high for low, high in _GAPS))
