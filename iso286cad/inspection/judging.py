"""Measured values against the limits."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.drawing import Remark
from iso286cad.standard.numbers import spell

_MOST_LISTED = 20


def shortfalls(rows: Sequence[Characteristic], parts: Sequence[str]) -> Iterator[Remark]:
    for at, part in enumerate(parts):
        for row in rows:
            value, low, high = row.measured[at], row.minimum, row.maximum
            if row.verdicts[at] is False:
                found = "was rejected"
                if isinstance(value, Decimal) and low is not None and high is not None:
                    found = f"measures {spell(value)}, outside {spell(low)} to {spell(high)}"
                yield Remark("out-of-limits", f"{part}: number {row.number}, {row.text}, {found}")
        if empty := [str(row.number) for row in rows if row.upper is not None and row.measured[at] is None]:
            more = f" and {len(empty) - _MOST_LISTED} more" if len(empty) > _MOST_LISTED else ""
            yield Remark(
                "not-measured", f"{part}: no value for number {', '.join(empty[:_MOST_LISTED])}{more}"
            )
