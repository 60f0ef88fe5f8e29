"""The verdicts on one drawing, and what is to be said of it as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass

from iso286cad.drawing import Drawing, Remark
from iso286cad.jobs.options import Options
from iso286cad.jobs.results import Callout, Finding
from iso286cad.jobs.verdict import Verdict, judge
from iso286cad.notation.notes import Notes


@dataclass(frozen=True, slots=True)
class Reading:
    verdicts: list[Verdict]
    notes: Notes
    options: Options

    @classmethod
    def of(cls, drawing: Drawing, options: Options) -> "Reading":
        notes = drawing.notes if drawing.sites else Notes()
        return cls([judge(site, notes, options) for site in drawing.sites], notes, options)

    def results(self) -> tuple[tuple[Callout, ...], tuple[Finding, ...]]:
        callouts = tuple(verdict.callout() for verdict in self.verdicts)
        findings: list[Finding] = []
        for verdict, callout in zip(self.verdicts, callouts, strict=True):
            findings += verdict.findings(callout, self.options)
        for remark in self._remarks():
            findings += self.options.findings(*remark)
        return callouts, tuple(findings)

    def _remarks(self) -> Iterator[Remark]:
        used = {verdict.system.standard for verdict in self.verdicts if verdict.system}
        if self.notes.standards and used and not used & self.notes.standards:
            cited = sorted(self.notes.standards)
            yield Remark(
                "edition-mismatch",
                f"the drawing cites {' and '.join(cited)}, but {' and '.join(sorted(used))} is in use; "
                f"give --standard {cited[0]}, or correct the note",
            )
        if "bs1916" in used and self.options.standard is None:
            yield Remark(
                "standard-assumed", "inch sizes follow BS 1916; for ISO/R 286 give --standard r286:1962"
            )
        added = sum(bool(verdict.wording and verdict.wording.mark) for verdict in self.verdicts)
        if added and not self.options.envelope:
            yield Remark(
                "envelope-added",
                f"added the envelope mark (E) to {added} of its callouts: under ISO 286-1:1988 a class "
                "implies the envelope, and plain deviations do not",
            )
