"""A report for the terminal: a table for each file, what needs a person, then totals."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from iso286cad.callouts.results import Callout, FileReport, Finding, Report
from iso286cad.notation.characters import inline
from iso286cad.notation.writing import deviations
from iso286cad.reports.words import MATE_HEADINGS, columns, mate_row, plural, printable, sentence, short_names
from iso286cad.standard.values import fit_range

_COLOURS = {"error": 31, "invalid": 31, "warning": 33, "doubtful": 33, "heading": 1}


@dataclass(frozen=True, slots=True)
class Terminal:
    has_colour: bool = False

    def annotation(self, report: Report, dry_run: bool) -> Iterator[str]:
        for file in report.files:
            rows = [
                [c.id, c.text, *(["->", c.new_text] if c.new_text else ["", _left(c)])] for c in file.callouts
            ]
            target = f" -> {file.output}" if file.output and file.output != file.path else ""
            yield from self._table(file, f"{file.path}{target}", rows)
        yield from self.findings(report)
        rewritten = sum(bool(callout.new_text) for file in report.files for callout in file.callouts)
        done = f"{plural(rewritten, 'callout')} {'would be ' if dry_run else ''}rewritten"
        yield _totals(report, done) + (" Nothing was written." if dry_run else "")

    def listing(self, report: Report, why: bool = False) -> Iterator[str]:
        for file in report.files:
            rows = [[c.id, c.entity, c.text, meaning(c)] for c in file.callouts]
            yield from self._table(file, str(file.path), rows, why)
        yield from self.findings(report)
        valid = sum(callout.status == "valid" for file in report.files for callout in file.callouts)
        yield _totals(report, plural(valid, "valid callout"))

    def check(self, report: Report) -> Iterator[str]:
        if report.mates:
            names = short_names(report)
            heading, *lines = columns([MATE_HEADINGS, *(mate_row(mate, names) for mate in report.mates)])
            yield self._paint(heading, "heading")
            yield from (
                self._paint(line, "" if mate.ok else "error")
                for mate, line in zip(report.mates, lines, strict=True)
            )
            yield ""
        yield from self.findings(report)
        yield check_totals(report)

    def _table(
        self, file: FileReport, heading: str, rows: list[list[str]], why: bool = False
    ) -> Iterator[str]:
        if rows:
            yield self._paint(printable(heading), "heading")
            for callout, line in zip(file.callouts, columns(rows, "  "), strict=True):
                yield self._paint(line, callout.status)
                yield from (f"      {printable(fact)}" for fact in (callout.evidence if why else ()))
            yield ""

    def findings(self, report: Report) -> Iterator[str]:
        groups: dict[object, list[Finding]] = defaultdict(list)
        for at, finding in enumerate(report.all_findings):
            groups[(finding.path, finding.message) if finding.severity == "note" else at].append(finding)
        for finding, *alike in groups.values():
            more = f" (and {plural(len(alike), 'more callout')})" if alike else ""
            yield f"{self._paint(finding.severity, finding.severity)}: {sentence(finding)}{more}"
        if groups:
            yield ""

    def _paint(self, text: str, kind: str) -> str:
        return f"\x1b[{_COLOURS[kind]}m{text}\x1b[0m" if self.has_colour and kind in _COLOURS else text


def _left(callout: Callout) -> str:
    return "unchanged" if callout.status == "valid" else f"{callout.status.upper()}, left alone"


def meaning(callout: Callout) -> str:
    """A callout's deviations and, for a fit, its kind and range."""
    if callout.status != "valid":
        return callout.status.upper()
    sides = (side for side in (callout.hole, callout.shaft, callout.deviations) if side)
    words = ", ".join(inline(deviations(side.upper, side.lower)) for side in sides) + f" {callout.unit}"
    if fit := callout.fit:
        words += f"; {fit_range(fit)}"
    return words


def _totals(report: Report, done: str) -> str:
    statuses = Counter(callout.status for file in report.files for callout in file.callouts)
    unsettled = [f"{statuses[status]:,} {status}" for status in ("invalid", "doubtful")]
    counts = [done, *unsettled, *_left_out(report)]
    return f"{plural(len(report.files), 'file')}: {', '.join(counts)}."


def check_totals(report: Report) -> str:
    severities = Counter(finding.severity for finding in report.all_findings)
    callouts = sum(len(file.callouts) for file in report.files)
    read = {"file": len(report.files), "callout": callouts, "mate": len(report.mates)}
    checked = ", ".join(plural(count, noun) for noun, count in read.items())
    counts = [*(plural(severities[name], name) for name in ("error", "warning")), *_left_out(report)]
    return f"{checked}: {', '.join(counts)}. {'Failed' if report.exit_code else 'Passed'}."


def _left_out(report: Report) -> Iterator[str]:
    if report.waived:
        yield f"{report.waived:,} waived"
    if failed := sum(bool(file.error) for file in report.files):
        yield f"{plural(failed, 'file')} not done"
    if report.not_read:
        yield f"{plural(len(report.not_read), 'DWG file')} not read"
