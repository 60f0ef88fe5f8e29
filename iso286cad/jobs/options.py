"""What a job is asked to do to each file."""

from dataclasses import dataclass

from iso286cad.errors import UsageError
from iso286cad.jobs.results import Callout, Finding
from iso286cad.jobs.rules import RULES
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

    def __post_init__(self) -> None:
        check_names(self.standard, self.unit)
        if self.style not in STYLES:
            raise UsageError(f"unknown style {self.style!r}; use one of {', '.join(STYLES)}")

    def findings(self, rule: str, message: str, callout: Callout | None = None) -> list[Finding]:
        """A finding at the rule's severity, or none if the rule is off."""
        level = RULES[rule].default
        return [] if level == "off" else [Finding(rule, level, message, callout)]
