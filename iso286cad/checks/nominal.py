"""The nominal sizes that limits of size, such as `51.990/51.971`, may have been worked out from."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import lru_cache

from iso286cad.standard.classes import LETTERS, ToleranceClass
from iso286cad.standard.lookup import GRADES, defined_limits
from iso286cad.standard.numbers import Unit, decimals, in_mm, tidy
from iso286cad.standard.systems import SYSTEMS, System, system_for


@lru_cache(maxsize=1024)
def nominals(least: Decimal, greatest: Decimal, unit: Unit, is_hole: bool) -> frozenset[Decimal]:
    """Each size at which some class has exactly these limits. The millimetre editions agree on them."""
    systems = [system_for(None, unit)] if unit == "mm" else [s for s in SYSTEMS if s.unit == unit]
    return frozenset(size for system in systems for size in _in_system(least, greatest, system, is_hole))


def _in_system(least: Decimal, greatest: Decimal, system: System, is_hole: bool) -> Iterator[Decimal]:
    # The nominal size may lie in the size range above or below that of the limits.
    margin = least / 100 + Decimal("0.3") / in_mm(Decimal(1), system.unit)
    for probe in (size for size in (least - margin, least, greatest + margin) if size > 0):
        for grade in GRADES:
            basic = defined_limits(probe, ToleranceClass("h", grade), system)
            for letter in LETTERS if basic and basic.tolerance == greatest - least else ():
                name = ToleranceClass(letter.upper() if is_hole else letter, grade)
                near = defined_limits(probe, name, system)
                if near and (size := tidy(least - near.lower)) > 0:
                    found = defined_limits(size, name, system)
                    if found and (found.minimum, found.maximum) == (least, greatest):
                        yield size


def roundest(sizes: Collection[Decimal]) -> list[Decimal]:
    """Those with the fewest decimals. A sixteenth of an inch is as round as a tenth."""

    def digits(size: Decimal) -> int:
        return min(decimals(size), 1 if size * 16 % 1 == 0 else 99)

    fewest = min(map(digits, sizes), default=0)
    return sorted(size for size in sizes if digits(size) == fewest)
