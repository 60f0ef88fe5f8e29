"""The fits of ANSI B4.1. Each has its own rows: one class has different values in different fits."""

from decimal import Decimal
from functools import cache

from iso286cad.errors import DesignationError
from iso286cad.standard.classes import ToleranceClass
from iso286cad.standard.numbers import Unit, signed, spell, tidy
from iso286cad.standard.systems import ANSI
from iso286cad.standard.table import Row, records
from iso286cad.standard.values import Limits

# The standard's name for each group of fits, and what it is for.
GROUPS = {
    "close-sliding": ("RC1", "locates accurately, with no play that can be felt"),
    "sliding": ("RC2", "moves and turns easily, but is not meant to run freely"),
    "precision-running": ("RC3", "the closest that runs freely, at low speed and light load"),
    "close-running": ("RC4", "accurate machinery at moderate speed and load"),
    "medium-running": ("RC5 RC6", "higher speeds or heavy journal loads"),
    "free-running": ("RC7", "where accuracy matters little, or the temperature varies much"),
    "loose-running": ("RC8 RC9", "wide commercial tolerances, with an allowance"),
    "locational-clearance": (
        "LC1 LC2 LC3 LC4 LC5 LC6 LC7 LC8 LC9 LC10 LC11",
        "parts that stand still and come apart freely",
    ),
    "locational-transition": ("LT1 LT2 LT3 LT4 LT5 LT6", "locates accurately, with little play or grip"),
    "locational-interference": ("LN1 LN2 LN3", "locates rigidly, but is not meant to carry load by friction"),
    "light-drive": ("FN1", "thin sections, long joints, or cast-iron outer parts"),
    "medium-drive": ("FN2", "ordinary steel parts, or shrink fits on light sections"),
    "heavy-drive": ("FN3", "heavier steel parts, or shrink fits on medium sections"),
    "force": ("FN4 FN5", "parts that can be highly stressed, pressed or shrunk; check the stresses"),
}


def group_of(fit: str) -> tuple[str, str]:
    """The name and the use of a fit."""
    return next((name, use) for name, (fits, use) in GROUPS.items() if fit in fits.split())


@cache
def _rows(fit: str) -> list[Row]:
    own = (cells for cells in records("ansi_b4_1") if cells["fit"] == fit)
    return [Row(Decimal(cells["over_in"]), Decimal(cells["upto_in"]), cells) for cells in own]


def _row(size: Decimal, fit: str) -> Row:
    rows = _rows(fit)
    if not rows[0].over < size <= rows[-1].upto:
        sizes = Row(rows[0].over, rows[-1].upto, {}).step("in")
        raise DesignationError(
            f"{spell(size)} in {fit}: the table of ANSI B4.1 has {fit} {sizes}; "
            "use another fit, or give the deviations"
        )
    return next(row for row in rows if size <= row.upto)


def _deviations(row: Row, is_hole: bool) -> list[Decimal]:
    role = "hole" if is_hole else "shaft"
    return [Decimal(row.cells[f"{role}_{name}_thou"]) for name in ("upper", "lower")]


def limits(size: Decimal, side: ToleranceClass, unit: Unit) -> Limits:
    if unit != "in":
        raise DesignationError(
            f"{spell(size)} mm {side}: ANSI B4.1 has no tables in millimetres; give the size in inches"
        )
    upper, lower = (tidy(value / 1000) for value in _deviations(_row(size, str(side)), side.is_hole))
    return Limits(tidy(size), upper, lower, "in", side.is_hole, str(side), ANSI.standard)


def derivation(size: Decimal, side: ToleranceClass) -> list[tuple[str, str, str]]:
    row, role = _row(size, str(side)), "hole" if side.is_hole else "shaft"
    column = f"{role} {row.cells[f'{role}_class']}".strip()
    return [
        (f"{name} deviation", f"{signed(value)} thou", f"{side}, {column}, {row.step('in')}")
        for name, value in zip(("Upper", "Lower"), _deviations(row, side.is_hole), strict=True)
    ]
