"""What a job returns."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Literal

from iso286cad.standard.numbers import Unit
from iso286cad.standard.values import Fit, Limits

Status = Literal["valid", "invalid", "doubtful"]
Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Callout:
    """A toleranced size in a drawing. Only a valid one has limits, and only a valid one is rewritten."""

    id: str
    entity: str
    text: str
    status: Status
    reason: str | None = None
    size: Decimal | None = None
    unit: Unit | None = None
    standard: str | None = None
    hole: Limits | None = None
    shaft: Limits | None = None
    deviations: Limits | None = None  # of a size that has no class
    envelope: bool = False
    new_text: str | None = None
    layout: str | None = None
    layer: str | None = None
    position: tuple[float, float] | None = None
    line: int | None = None

    @property
    def fit(self) -> Fit | None:
        return Fit(self.hole, self.shaft) if self.hole and self.shaft else None


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that needs a person. A note only informs."""

    rule: str
    severity: Severity
    message: str
    callout: Callout | None = None

    @property
    def id(self) -> str | None:
        return self.callout.id if self.callout else None

    @property
    def line(self) -> int | None:
        return self.callout.line if self.callout else None


@dataclass(frozen=True, slots=True, kw_only=True)
class FileReport:
    """One file. `output` is None where nothing was written."""

    path: Path
    output: Path | None = None
    error: str | None = None
    callouts: tuple[Callout, ...] = ()
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    """A whole run. `findings` holds those that belong to no one file."""

    files: tuple[FileReport, ...]
    findings: tuple[Finding, ...] = ()

    @property
    def all_findings(self) -> list[Finding]:
        return [*(finding for file in self.files for finding in file.findings), *self.findings]

    @property
    def exit_code(self) -> int:
        """0: done. 1: a drawing has an error. 2: a file could not be read or written."""
        if any(file.error for file in self.files):
            return 2
        return int(any(finding.severity == "error" for finding in self.all_findings))
