"""The tables in `tables/`: one row for each size step, with `over < size <= upto`."""

import csv
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from iso286cad.standard.numbers import spell


class Row(NamedTuple):
    over: Decimal
    upto: Decimal
    cells: dict[str, str]

    def value(self, column: str) -> Decimal | None:
        """A cell, in thousandths of the size's unit. An empty cell is not defined."""
        cell = self.cells.get(column)
        return Decimal(cell) if cell else None

    def step(self, unit: str) -> str:
        start = f"above {spell(self.over)} " if self.over else ""
        return f"{start}up to {spell(self.upto)} {unit}"


@cache
def records(name: str) -> tuple[dict[str, str], ...]:
    with (Path(__file__).parent / "tables" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


@cache
def rows(name: str) -> tuple[Row, ...]:
    found = []
    for cells in records(name):
        over, upto, *_ = cells.values()
        found.append(Row(Decimal(over), Decimal(upto), cells))
    return tuple(found)


def row_for(name: str, size: Decimal) -> Row | None:
    return next((row for row in rows(name) if row.over < size <= row.upto), None)


def extent(name: str, column: str) -> tuple[Decimal, Decimal] | None:
    """The sizes between which a column has values."""
    filled = [row for row in rows(name) if row.cells.get(column)]
    return (filled[0].over, filled[-1].upto) if filled else None
