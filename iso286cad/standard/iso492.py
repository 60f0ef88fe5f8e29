"""The rings of radial rolling bearings other than tapered ones: deviations of the mean diameter."""

from decimal import Decimal

from iso286cad.errors import DesignationError
from iso286cad.standard.classes import ToleranceClass
from iso286cad.standard.numbers import Unit, signed, spell, tidy
from iso286cad.standard.systems import ISO_492
from iso286cad.standard.table import Row, records
from iso286cad.standard.values import Limits

ABEC = {0: 1, 6: 3, 5: 5, 4: 7, 2: 9}


def class_name(ring: ToleranceClass) -> str:
    return str(ring.grade or "Normal")


def _row(size: Decimal, ring: ToleranceClass) -> Row:
    """The first row includes its lower size."""
    diameter = "bore" if ring.is_hole else "outside"
    rows = [
        Row(Decimal(cells["over_mm"]), Decimal(cells["upto_mm"]), cells)
        for cells in records("iso492_radial")
        if (cells["diameter"], cells["class"]) == (diameter, class_name(ring))
    ]
    if not rows[0].over <= size <= rows[-1].upto:
        raise DesignationError(
            f"{spell(size)} {ring}: the table of ISO 492 has {diameter} diameters of this class "
            f"from {spell(rows[0].over)} to {spell(rows[-1].upto)} mm; give the bearing maker's deviations"
        )
    return next(row for row in rows if size <= row.upto)


def limits(size: Decimal, ring: ToleranceClass, unit: Unit) -> Limits:
    if unit != "mm":
        raise DesignationError(
            f"{spell(size)} in {ring}: ISO 492 has no tables in inches; give the size in mm"
        )
    cells = _row(size, ring).cells
    upper, lower = (tidy(Decimal(cells[name]) / 1000) for name in ("upper_um", "lower_um"))
    return Limits(tidy(size), upper, lower, "mm", ring.is_hole, str(ring), ISO_492)


def derivation(size: Decimal, ring: ToleranceClass) -> list[tuple[str, str, str]]:
    row = _row(size, ring)
    step = row.step("mm") if size > row.over else f"from {spell(row.over)} up to {spell(row.upto)} mm"
    source = f"mean {row.cells['diameter']} diameter, class {class_name(ring)}, {step}"
    return [
        (f"{name.title()} deviation", f"{signed(Decimal(row.cells[f'{name}_um']))} µm", source)
        for name in ("upper", "lower")
    ]


def is_of_a_ring(plain: Limits) -> bool:
    """Whether a ring of this size has these deviations, in any class."""
    pair = (plain.upper * 1000, plain.lower * 1000)
    return plain.unit == "mm" and any(
        Decimal(cells["over_mm"]) < plain.nominal <= Decimal(cells["upto_mm"])
        and (Decimal(cells["upper_um"]), Decimal(cells["lower_um"])) == pair
        for cells in records("iso492_radial")
    )
