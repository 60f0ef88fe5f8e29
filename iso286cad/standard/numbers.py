"""Exact decimals and their plain spelling."""

from decimal import Decimal
from typing import Literal

Unit = Literal["mm", "in"]
UNITS: tuple[Unit, ...] = ("mm", "in")
MM_PER_INCH = Decimal("25.4")
ZERO = Decimal(0)


def spell(value: Decimal) -> str:
    """Spell a number with the fewest decimals that are exact.

    >>> spell(Decimal("0.0250")), spell(Decimal("1E+2")), spell(Decimal("-0.0"))
    ('0.025', '100', '0')
    """
    if not value:
        return "0"
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def signed(value: Decimal) -> str:
    """Spell a deviation: a sign on every value but zero."""
    return f"+{spell(value)}" if value > 0 else spell(value)


def tidy(value: Decimal) -> Decimal:
    """The same number without trailing zeros or an exponent."""
    return Decimal(spell(value))


def decimals(value: Decimal) -> int:
    """How many decimals it takes to write the value exactly."""
    return len(spell(value).partition(".")[2])


def in_mm(value: Decimal, unit: Unit) -> Decimal:
    return value * MM_PER_INCH if unit == "in" else value


def thousandths(unit: Unit) -> str:
    """The name of the unit that the tables are in."""
    return "µm" if unit == "mm" else "thou"


def small(value: Decimal, unit: Unit) -> str:
    """A length in micrometres or thou."""
    return f"{spell(round(value * 1000, 4))} {thousandths(unit)}"
