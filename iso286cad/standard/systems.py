"""The systems of limits and fits: an edition of a standard, in one unit."""

from collections.abc import Iterable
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
    year: int = 2010

    @property
    def rounds_js(self) -> bool:
        """Whether js and JS 7 to 11 may be printed with an odd IT rounded down to an even one."""
        return self.unit == "mm" and self.year < 2010

    @property
    def implies_envelope(self) -> bool:
        """ISO 286-1:2010, Annex A."""
        return self.year == 1988


_METRIC: tuple[Unit, str, str] = ("mm", "iso286_it", "iso286_shaft_deviations")
_R286 = ("Tables 7 and 15", "Tables 8 and 16", "Tables 9 and 16")
_INCH_STEPS = (Decimal("0.04"), Decimal("0.12"), Decimal("19.69"))
_BS1916_INCH: tuple[Unit, str, str] = ("in", "bs1916_it", "bs1916_shaft_deviations")
_R286_INCH: tuple[Unit, str, str] = ("in", "r286_inch_it", "r286_inch_shaft_deviations")
SYSTEMS = (
    System("iso286:2010", "ISO 286-1:2010", *_METRIC, ("Table 1", "Tables 4 and 5", "Tables 2 and 3")),
    System("iso286:1988", "ISO 286-1:1988", *_METRIC, ("Table 1", "Table 2", "Table 3"), year=1988),
    System("r286:1962", "ISO/R 286:1962", *_METRIC, _R286, year=1962),
    System("bs1916", "BS 1916-1", *_BS1916_INCH, ("Table 1", "Table 3", "Table 2"), *_INCH_STEPS, 2009),
    System("r286:1962", "ISO/R 286:1962", *_R286_INCH, _R286, *_INCH_STEPS, 1962),
)
# It has fits but no classes, so it is none of the systems that a class is looked up in.
ANSI = System("ansi-b4.1", "ANSI B4.1", "in", "", "", ("", "", ""))
ISO_492 = "iso492"
STANDARDS = tuple(dict.fromkeys(system.standard for system in (*SYSTEMS, ANSI)))


def check_names(standard: str | None, unit: str | None) -> None:
    if standard is not None and standard not in STANDARDS:
        raise UsageError(f"unknown standard {standard!r}; use one of {', '.join(STANDARDS)}")
    if unit is not None and unit not in UNITS:
        raise UsageError(f"unknown unit {unit!r}; use mm or in")


def title_of(standards: Iterable[str | None], system: System) -> str:
    """The documents that some limits come from."""
    titles = {ISO_492: "ISO 492", ANSI.standard: ANSI.title}
    return " and ".join(dict.fromkeys(titles.get(name or "", system.title) for name in standards))


def system_for(standard: str | None, unit: Unit | None) -> System:
    """The system that was asked for. What is not named is the first that fits."""
    check_names(standard, unit)
    for system in (*SYSTEMS, ANSI):
        if standard in (None, system.standard) and unit in (None, system.unit):
            return system
    others = " or ".join(system.standard for system in SYSTEMS if system.unit == unit)
    name = "inches" if unit == "in" else "millimetres"
    raise DesignationError(f"{standard} has no tables in {name}; use the standard {others}")
