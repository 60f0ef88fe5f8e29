"""Lengths with their units, read exactly and written in the same unit."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from iso286cad.standard.numbers import MM_PER_INCH, Unit, tidy
from iso286cad.step.index import Index
from iso286cad.step.records import Record
from iso286cad.step.syntax import Value, real

_PREFIXES = {"$": 3, ".KILO.": 6, ".DECI.": 2, ".CENTI.": 1, ".MILLI.": 0, ".MICRO.": -3, ".NANO.": -6}
_PLACES = 8  # beyond these decimals, a real holds only the noise of a double
_LARGEST = 10**9


class Length(NamedTuple):
    value: Decimal  # as stored
    unit_record: int
    factor: Decimal  # millimetres in one of its units

    @property
    def unit(self) -> Unit:
        """The unit that it is read in: inches for inches and feet, else millimetres."""
        return "mm" if self.factor % MM_PER_INCH else "in"

    def read_in(self, unit: Unit) -> Decimal:
        return _read_in(self.value, self.factor, unit)

    def measure(self, value: Decimal, keyword: str = "LENGTH_MEASURE") -> str:
        """The parameters of another length in this one's own unit."""
        stored = value * (MM_PER_INCH if self.unit == "in" else 1) / self.factor
        return f"({keyword}({real(round(stored, 15))}),#{self.unit_record})"

    def item(self, value: Decimal, name: str) -> str:
        """A named length for a dimension's representation."""
        measure = self.measure(value, "POSITIVE_LENGTH_MEASURE")
        parts = "LENGTH_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM()"
        return f"({parts} MEASURE_WITH_UNIT{measure} REPRESENTATION_ITEM('{name}'))"


@lru_cache(1024)
def _read_in(value: Decimal, factor: Decimal, unit: Unit) -> Decimal:
    return tidy(round(value * factor / (MM_PER_INCH if unit == "in" else 1), _PLACES))


def _amount(record: Record | None) -> tuple[Decimal, Value] | None:
    if record is None or not record.entity("MEASURE"):
        return None
    own = record.own("MEASURE_WITH_UNIT", int(bool(record.entity("REPRESENTATION_ITEM"))))
    value = own[0].number if len(own) > 1 else None
    return (value, own[1]) if value is not None and abs(value) < _LARGEST else None


def length(index: Index, record: Record | None) -> Length | None:
    """None for what is not a length, such as an angle."""
    amount = _amount(record)
    if amount is None or (unit := amount[1].reference) is None:
        return None
    factor = millimetres(index, unit)
    return Length(amount[0], unit, factor) if factor else None


def millimetres(index: Index, unit: int) -> Decimal | None:
    """The size of a length unit. Its name is not trusted; its conversion is."""
    if unit not in index.millimetres:
        index.millimetres[unit] = _converted(index, index[unit])
    return index.millimetres[unit]


def radians(index: Index, unit: int) -> Decimal | None:
    """The size of a unit of plane angle that is not the radian."""
    own = index[unit].own("CONVERSION_BASED_UNIT", 1) if index[unit].entity("PLANE_ANGLE_UNIT") else []
    amount = _amount(index.follow(own[1])) if len(own) > 1 else None
    return amount[0] if amount else None


def angle(index: Index, record: Record | None) -> Decimal | None:
    """In radians. None for what is not an angle."""
    amount = _amount(record)
    unit = amount[1].reference if amount else None
    if amount is None or unit is None or not index[unit].entity("PLANE_ANGLE_UNIT"):
        return None
    return amount[0] * (radians(index, unit) or 1)


def _converted(index: Index, unit: Record | None) -> Decimal | None:
    factor = Decimal(1)
    for _ in range(8):  # which also ends a cycle
        if unit is None or not Decimal("1e-9") < factor < _LARGEST:
            return None
        if unit.entity("SI_UNIT"):
            own = [value.name for value in unit.own("SI_UNIT", 1)]
            if own[1:] != [".METRE."] or own[0] not in _PREFIXES:
                return None
            exact = factor.scaleb(_PREFIXES[own[0]])
            return tidy(round(exact, 4) if abs(exact - MM_PER_INCH) < Decimal("0.0001") else round(exact, 9))
        own_values = unit.own("CONVERSION_BASED_UNIT", 1) if unit.entity("CONVERSION_BASED_UNIT") else []
        amount = _amount(index.follow(own_values[1])) if len(own_values) > 1 else None
        if amount is None:
            return None
        factor, unit = factor * amount[0], index.follow(amount[1])
    return None
