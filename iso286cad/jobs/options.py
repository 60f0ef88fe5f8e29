"""What a job is asked to do to each file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from iso286cad.errors import UsageError
from iso286cad.jobs.results import Callout, Finding
from iso286cad.jobs.rules import RULES, Level
from iso286cad.jobs.settings.selectors import Selector
from iso286cad.notation.writing import STYLES, Style
from iso286cad.standard.numbers import Unit
from iso286cad.standard.systems import check_names


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    style: Style = "deviations"
    envelope: bool = False
    circled_e: bool = False
    refresh: bool = False
    standard: str | None = None
    unit: Unit | None = None
    levels: Mapping[str, Level] = field(default_factory=dict)
    accept: tuple[Selector, ...] = ()
    ignore: tuple[Selector, ...] = ()
    preferred: frozenset[str] = frozenset()
    basis: Literal["hole", "shaft"] = "hole"
    folder: Path = Path()  # of the settings

    def __post_init__(self) -> None:
        check_names(self.standard, self.unit)
        if self.style not in STYLES:
            raise UsageError(f"unknown style {self.style!r}; use one of {', '.join(STYLES)}")

    def overridden(self, **given: Any) -> "Options":
        """None leaves an option as it is."""
        return replace(self, **{name: value for name, value in given.items() if value is not None})

    def findings(self, rule: str, message: str, callout: Callout | None = None) -> list[Finding]:
        """A finding at the rule's severity, or none if the rule is off."""
        level = self.levels.get(rule, RULES[rule].default)
        return (
            []
            if level == "off"
            else [Finding(rule, level, message, callout, line=callout.line if callout else None)]
        )
