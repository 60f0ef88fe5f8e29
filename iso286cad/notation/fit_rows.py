"""What a fit table says."""

from collections.abc import Iterable

from iso286cad.notation.characters import CLOSE, OPEN, OVER
from iso286cad.notation.writing import Manner, deviations, limits_of_size
from iso286cad.standard.classes import ANSI_FITS
from iso286cad.standard.numbers import decimals, in_mm
from iso286cad.standard.values import Limits

HEADINGS = ("Size", "Class", "Upper", "Lower", "Max.", "Min.")
Row = tuple[str, ...]


def row_for(limits: Limits, manner: Manner) -> Row:
    size = manner.number(limits.nominal, decimals(limits.nominal)) + ('"' if limits.unit == "in" else "")
    values = deviations(limits.upper, limits.lower, manner)
    if values.startswith("±"):
        values = f"+{values[1:]}{OVER}-{values[1:]}"
    pairs = (text.strip(OPEN + CLOSE).split(OVER) for text in (values, limits_of_size(limits, manner)))
    role = (" hole" if limits.is_hole else " shaft") if limits.tolerance_class in ANSI_FITS else ""
    return (size, (limits.tolerance_class or "") + role, *(cell.strip() for pair in pairs for cell in pair))


def rows_for(sides: Iterable[tuple[Limits, Manner]]) -> list[Row]:
    """Each size and class once: by size, and holes before shafts."""
    manners = {
        (in_mm(side.nominal, side.unit), not side.is_hole, side.tolerance_class or ""): (side, manner)
        for side, manner in sides
    }
    return [row_for(*manners[key]) for key in sorted(manners)]


def meaning(row: Row) -> Row:
    """The same for either separator, and with or without leading zeros."""
    return tuple(
        cell.replace(",", ".").replace("+0.", "+.").replace("-0.", "-.").removeprefix("0") for cell in row
    )
