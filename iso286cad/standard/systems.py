"""The systems of limits and fits: an edition of a standard, in one unit."""

from dataclasses import dataclass
from decimal import Decimal

from iso286cad.errors import DesignationError, UsageError
from iso286cad.standard.numbers import UNITS, Unit


@dataclass(frozen=True, slots=True)
class System:
    """What differs between editions. The sizes are in `unit`."""

    standard: str
    title: str
    unit: Unit
    tolerances: str  # the names of its tables
    deviations: str
    sources: tuple[str, str, str]  # where it prints tolerances, shaft deviations and hole deviations
    tiny: Decimal = Decimal(1)  # a, b and coarse N start above this size
    small: Decimal = Decimal(3)  # Δ applies above this size
    large: Decimal = Decimal(500)  # and up to this one


SYSTEMS = (
    System(
        "iso286:2010",
        "ISO 286-1:2010",
        "mm",
        "iso286_it",
        "iso286_shaft_deviations",
        ("Table 1", "Tables 4 and 5", "Tables 2 and 3"),
    ),
)
STANDARDS = tuple(dict.fromkeys(system.standard for system in SYSTEMS))


def check_names(standard: str | None, unit: str | None) -> None:
    if standard is not None and standard not in STANDARDS:
        raise UsageError(f"unknown standard {standard!r}; use one of {', '.join(STANDARDS)}")
    if unit is not None and unit not in UNITS:
        raise UsageError(f"unknown unit {unit!r}; use mm or in")


def system_for(standard: str | None, unit: Unit | None) -> System:
    """The system that was asked for. What is not named is the first that fits."""
    check_names(standard, unit)
    for system in SYSTEMS:
        if standard in (None, system.standard) and unit in (None, system.unit):
            return system
    others = " or ".join(system.standard for system in SYSTEMS if system.unit == unit)
    name = "inches" if unit == "in" else "millimetres"
    raise DesignationError(f"{standard or 'the standard'} has no tables in {name}; use the standard {others}")
