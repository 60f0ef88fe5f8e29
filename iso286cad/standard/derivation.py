"""The look-ups that every system's rules are made of, with a record of each."""

from dataclasses import dataclass, field
from decimal import Decimal

from iso286cad.standard import table
from iso286cad.standard.classes import ToleranceClass
from iso286cad.standard.numbers import signed, spell, thousandths
from iso286cad.standard.systems import System


class Undefined(Exception):
    """Why a class does not exist at a size, and whether another letter or another grade would."""

    def __init__(self, reason: str, blame: str = "letter") -> None:
        super().__init__(reason)
        self.blame = blame


@dataclass(slots=True)
class Derivation:
    """One class at one size. Values are in thousandths of the unit, as the tables print them."""

    system: System
    size: Decimal
    wanted: ToleranceClass
    steps: list[tuple[str, str, str]] = field(default_factory=list)  # quantity, value, source

    def note(self, quantity: str, value: str, source: str) -> None:
        self.steps.append((quantity, value, source))

    def amount(self, value: Decimal) -> str:
        return f"{signed(value)} {thousandths(self.system.unit)}"

    def row(self, name: str) -> table.Row:
        found = table.row_for(name, self.size)
        if found is None:
            rows, system = table.rows(self.system.tolerances), self.system
            whole = table.Row(rows[0].over, rows[-1].upto, {})
            raise Undefined(f"{system.title} covers sizes {whole.step(system.unit)}", "size")
        return found

    def cell(self, name: str, column: str, called: str, blame: str = "letter") -> Decimal:
        """A table's value at this size, or the reason why there is none."""
        row = table.row_for(name, self.size)
        if row and column in row.cells.get("illegible", "").split():
            where = f"{called} {row.step(self.system.unit)}"
            raise Undefined(f"iso286cad has no verified value of {self.system.title} for {where}", "copy")
        value = row.value(column) if row else None
        if value is not None:
            return value
        extent, unit = table.extent(name, column), self.system.unit
        if extent is None:
            raise Undefined(f"{self.system.title} has no {called}", blame)
        if self.size <= extent[0]:
            raise Undefined(f"{called} starts above {spell(extent[0])} {unit}", blame)
        raise Undefined(f"{called} ends at {spell(extent[1])} {unit}", blame)

    def standard_tolerance(self) -> Decimal:
        system, name = self.system, self.wanted.grade_name
        self.note("Size step", self.row(system.tolerances).step(system.unit), system.sources[0])
        tens = max((self.wanted.grade - 14) // 5, 0) if system.year in (1988, 2010) else 0
        if tens:
            base = f"IT{self.wanted.grade - 5 * tens}"
            value = self.cell(system.tolerances, base, name, "grade").scaleb(tens)
            name, source = (
                f"{name} = {base} x {10**tens}",
                f"{system.sources[0]}, tenfold at each fifth grade",
            )
        else:
            value, source = self.cell(system.tolerances, name, name, "grade"), system.sources[0]
        self.note("Standard tolerance", f"{name} = {self.amount(value)[1:]}", source)
        return value

    def from_upper(self, upper: Decimal, tolerance: Decimal) -> tuple[Decimal, Decimal]:
        high, low = self._symbols(upper, 0)
        self.note("Other deviation", f"{low} = {high} - IT = {self.amount(upper - tolerance)}", self._clause)
        return upper, upper - tolerance

    def from_lower(self, lower: Decimal, tolerance: Decimal) -> tuple[Decimal, Decimal]:
        high, low = self._symbols(lower, 1)
        self.note("Other deviation", f"{high} = {low} + IT = {self.amount(lower + tolerance)}", self._clause)
        return lower + tolerance, lower

    @property
    def _clause(self) -> str:
        return {2010: "4.3.2.4", 2009: "6.2"}.get(self.system.year, "")

    def _symbols(self, fundamental: Decimal, which: int) -> tuple[str, str]:
        system, is_hole = self.system, self.wanted.is_hole
        symbols = ("ES", "EI") if is_hole else ("es", "ei")
        step = self.row(system.deviations).step(system.unit)
        source = f"{system.sources[2 if is_hole else 1]}, {step}"
        self.note("Fundamental deviation", f"{symbols[which]} = {self.amount(fundamental)}", source)
        return symbols
