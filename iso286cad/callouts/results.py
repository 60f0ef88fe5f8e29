"""What a job returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Literal, NamedTuple

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.drawing import Pictures, Remark
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit
from iso286cad.standard.values import Fit, Limits

Status = Literal["valid", "invalid", "doubtful"]
Severity = Literal["error", "warning", "note"]


class Traits(NamedTuple):
    """What the checks need to know of a callout, beyond its public face."""

    sign: str = ""
    has_nominal: bool = True  # limits of size state none
    may_have_class: bool = True
    controls_form: bool = False  # by an envelope, stated or implied, or by a modifier in its place
    faces: tuple[int, ...] = ()  # in a STEP assembly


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
    evidence: tuple[str, ...] = ()  # what speaks for this reading, and what stands with it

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
    path: Path | None = None  # of the drawing, or of the settings that it is about
    line: int | None = None

    @property
    def id(self) -> str | None:
        return self.callout.id if self.callout else None


def findings_of(remark: Remark, options: Options, callout: Callout | None = None) -> list[Finding]:
    """A finding at the rule's severity, or none if the rule is off."""
    level, line = options.level(remark.rule), callout.line if callout else None
    return [] if level == "off" else [Finding(remark.rule, level, remark.message, callout, line=line)]


@dataclass(frozen=True, slots=True)
class MateSide:
    """A hole or a shaft. One that was given as a designation has no path and no id."""

    limits: Limits
    path: Path | None = None
    id: str | None = None


@dataclass(frozen=True, slots=True)
class Mate:
    """A hole and a shaft that go together. A side that was not found is None."""

    name: str
    hole: MateSide | None
    shaft: MateSide | None
    expect: str | None
    ok: bool
    inferred: bool = False

    @property
    def fit(self) -> Fit | None:
        return Fit(self.hole.limits, self.shaft.limits) if self.hole and self.shaft else None


@dataclass(frozen=True, slots=True, kw_only=True)
class FileReport:
    """One file. `output` is None where nothing was written."""

    path: Path
    output: Path | None = None
    error: str | None = None
    callouts: tuple[Callout, ...] = ()
    findings: tuple[Finding, ...] = ()
    characteristics: tuple[Characteristic, ...] = ()  # from `inspect`
    parts: tuple[str, ...] = ()  # the names of those that were measured
    workbook: Path | None = None


class Examined(NamedTuple):
    """A file's report, with what the checks and the review page need beside it."""

    report: FileReport
    traits: Sequence[Traits] = ()  # of each callout
    pictures: Pictures | None = None

    @classmethod
    def failed(cls, path: Path, reason: str) -> "Examined":
        return cls(FileReport(path=path, error=f"{path}: {reason}"))

    def callouts(self) -> Iterator[tuple[Callout, Traits]]:
        return zip(self.report.callouts, self.traits, strict=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    """A whole run. `findings` holds those that belong to no one file."""

    files: tuple[FileReport, ...]
    findings: tuple[Finding, ...] = ()
    mates: tuple[Mate, ...] = ()
    not_read: tuple[Path, ...] = ()  # DWG files that were found and not done; a finding has each cause
    waived: int = 0
    strict: bool = False

    def fails_on(self, finding: Finding) -> bool:
        return finding.severity == "error" or (self.strict and finding.severity == "warning")

    @property
    def all_findings(self) -> list[Finding]:
        return [*(finding for file in self.files for finding in file.findings), *self.findings]

    @property
    def exit_code(self) -> int:
        """0: done. 1: a drawing has an error. 2: a file could not be read or written."""
        if any(file.error for file in self.files):
            return 2
        return int(any(map(self.fails_on, self.all_findings)))
