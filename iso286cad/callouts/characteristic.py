"""A row of an inspection sheet."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from iso286cad.standard.numbers import tidy

Kind = Literal[
    "length", "diameter", "radius", "chamfer", "angle", "thread", "geometric", "surface", "fit", "note"
]


@dataclass(frozen=True, slots=True, kw_only=True)
class Characteristic:
    """Something to inspect. It has deviations only where they are certain; `remark` says why not."""

    number: int = 0
    id: str
    text: str
    kind: Kind
    count: int = 1
    size: Decimal | None = None
    unit: Literal["mm", "in", "°"] | None = None
    upper: Decimal | None = None
    lower: Decimal | None = None
    envelope: bool = False
    source: Literal["class", "printed", "general", "none"] = "none"
    basis: str = ""  # the class, or the general tolerance, by name
    role: Literal["reference", "basic"] | None = None  # neither is judged
    remark: str = ""
    layout: str | None = None
    position: tuple[float, float] | None = None
    change: Literal["new", "changed"] | None = None  # since the previous revision
    measured: tuple[Decimal | bool | None, ...] = ()  # for each part: a value, a gauge's verdict, or nothing

    @property
    def minimum(self) -> Decimal | None:
        return None if self.size is None or self.lower is None else tidy(self.size + self.lower)

    @property
    def maximum(self) -> Decimal | None:
        return None if self.size is None or self.upper is None else tidy(self.size + self.upper)

    @property
    def verdicts(self) -> tuple[bool | None, ...]:
        """For each part, whether it is in. A value on a limit is."""
        low, high = self.minimum, self.maximum

        def verdict(value: Decimal | bool | None) -> bool | None:
            if not isinstance(value, Decimal):
                return value
            return None if low is None or high is None else low <= value <= high

        return tuple(map(verdict, self.measured))

    @property
    def used(self) -> tuple[float | None, ...]:
        """For each part, how much of the tolerance it uses: 0 at the middle, and 1 on either limit."""
        low, high = self.minimum, self.maximum
        return tuple(
            round(float(abs(2 * value - low - high) / (high - low)), 4)
            if isinstance(value, Decimal) and low is not None and high is not None and low < high
            else None
            for value in self.measured
        )

    @property
    def ok(self) -> bool | None:
        """False if any part is out, and None unless all were judged."""
        verdicts = self.verdicts
        return False if False in verdicts else True if verdicts and all(verdicts) else None
