"""The columns of the workbook."""

from collections.abc import Callable
from typing import NamedTuple

from iso286cad.callouts.characteristic import Characteristic

MEASURED, RESULT = "Measured: ", "Result: "  # each is followed by a part's name
NOTES = "Inspector's notes"
GOOD, BAD = ("OK", "PASS", "GO"), ("NOK", "FAIL", "NOT OK", "NO GO")  # what a gauge says


class Column(NamedTuple):
    heading: str
    width: int
    value: Callable[[Characteristic], object]


def has_limits(row: Characteristic) -> bool:
    return row.minimum is not None and row.maximum is not None


def part_name(index: int) -> str:
    return f"Part {index + 1}"


def _source(row: Characteristic) -> str:
    return row.role or ("" if row.source == "none" else f"{row.source} {row.basis}".strip())


def _remark(row: Characteristic) -> str:
    return "; ".join(filter(None, ["envelope requirement" * row.envelope, row.remark]))


DESCRIPTION = (
    Column("Number", 8, lambda row: row.number),
    Column("Requirement", 20, lambda row: row.text),
    Column("Kind", 9, lambda row: row.kind),
    Column("Count", 6, lambda row: row.count),
    Column("Nominal", 8, lambda row: row.size),
    Column("Unit", 5, lambda row: row.unit),
    Column("Upper deviation", 9, lambda row: row.upper),
    Column("Lower deviation", 9, lambda row: row.lower),
    Column("Minimum", 9, lambda row: row.minimum),
    Column("Maximum", 9, lambda row: row.maximum),
    Column("Tolerance from", 11, _source),
    Column("Remark", 21, _remark),
    Column("Change", 8, lambda row: row.change),
)
