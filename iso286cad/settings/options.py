"""What a job is asked to do to each file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from iso286cad.errors import UsageError
from iso286cad.notation.vocabulary import Vocabulary
from iso286cad.notation.writing import STYLES, Style
from iso286cad.settings.rules import RULES, Level
from iso286cad.settings.selectors import Selector
from iso286cad.standard.numbers import Unit
from iso286cad.standard.systems import check_names

WhenCrowded = Literal["warn", "table"]
WHEN_CROWDED = ("warn", "table")


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    style: Style = "deviations"
    envelope: bool = False
    circled_e: bool = False
    refresh: bool = False
    fit_table: bool = False
    fit_table_at: complex | None = None
    when_crowded: WhenCrowded = "warn"
    allow_losses: bool = False
    pictures: bool = False
    standard: str | None = None
    unit: Unit | None = None
    levels: Mapping[str, Level] = field(default_factory=dict)
    accept: tuple[Selector, ...] = ()
    ignore: tuple[Selector, ...] = ()
    preferred: frozenset[str] = frozenset()
    basis: Literal["hole", "shaft"] = "hole"
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    folder: Path | None = None  # of the settings; None where none are read

    def __post_init__(self) -> None:
        check_names(self.standard, self.unit)
        if self.when_crowded not in WHEN_CROWDED:
            raise UsageError(f"when_crowded cannot be {self.when_crowded!r}; use warn or table")
        if self.style not in STYLES:
            raise UsageError(f"unknown style {self.style!r}; use one of {', '.join(STYLES)}")

    def overridden(self, **given: Any) -> "Options":
        """None leaves an option as it is."""
        return replace(self, **{name: value for name, value in given.items() if value is not None})

    def with_fit_table(self, wanted: bool | tuple[float, float] | None, style: Style | None) -> "Options":
        """A table goes with classes on the drawing. `style` is one that was asked for along with it."""
        if wanted is False or (wanted is None and not self.fit_table):
            return replace(self, fit_table=False)
        keeps_class = "class" in self.style
        if not keeps_class and (style or not wanted):
            raise UsageError(
                f"a fit table lists classes, and the style {self.style} drops them; use the style class"
            )
        point = None
        if wanted is not None and wanted is not True:
            if len(wanted) != 2 or not all(abs(value) < 1e15 for value in wanted):
                raise UsageError(
                    f"{wanted} is no point for the fit table; give its top left corner, such as 120,80"
                )
            point = complex(*wanted)
        return replace(self, fit_table=True, fit_table_at=point, style=self.style if keeps_class else "class")

    def level(self, rule: str) -> Level:
        return self.levels.get(rule, RULES[rule].default)
