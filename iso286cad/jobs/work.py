"""The work on one file, from its bytes to its report."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from iso286cad.drawing import Drawing, Scope, Unreadable
from iso286cad.jobs import files
from iso286cad.jobs.formats import open_drawing
from iso286cad.jobs.options import Options
from iso286cad.jobs.paths import Task
from iso286cad.jobs.results import FileReport, Finding
from iso286cad.jobs.rewrite import plan, verify
from iso286cad.jobs.verdict import Verdict, judge


def failure(path: Path, reason: object) -> FileReport:
    return FileReport(path=path, error=f"{path}: {reason}")


@dataclass(frozen=True, slots=True)
class Listing:
    """Reads a file's callouts."""

    options: Options
    scope: Scope = "classes"

    def __call__(self, task: Task) -> FileReport:
        try:
            drawing = open_drawing(files.read(task.source).data, task.source.suffix, self.scope)
            return _report(task.source, None, _judge_all(drawing, self.options), self.options)
        except Unreadable as reason:
            return failure(task.source, reason)


@dataclass(frozen=True, slots=True)
class Annotating:
    """Rewrites a file's callouts, and puts the result in place."""

    options: Options
    in_place: bool = False
    backup: bool = True
    dry_run: bool = False

    def __call__(self, task: Task) -> FileReport:
        try:
            original = files.read(task.source)
            data, verdicts = annotated(original.data, task.source.suffix, self.options)
            output = None if self.dry_run else self._store(task, original, data)
            return _report(task.source, output, verdicts, self.options)
        except Unreadable as reason:
            return failure(task.source, reason)

    def _store(self, task: Task, original: files.Original, data: bytes) -> Path | None:
        target = task.target or task.source
        try:
            if not self.in_place:
                files.write(target, data)
            elif data == original.data:
                return None
            else:
                files.replace(target, original, data, self.backup)
        except OSError as error:
            raise Unreadable(f"cannot write {target}: {files.explain(error)}") from None
        return target


def annotated(data: bytes, suffix: str, options: Options) -> tuple[bytes, list[Verdict]]:
    """A file's bytes with its callouts rewritten and read back."""
    drawing = open_drawing(data, suffix, "classes")
    verdicts = _judge_all(drawing, options)
    edits = list(plan(verdicts, drawing.notes, options)) if verdicts else []
    if not edits:
        return data, verdicts
    new, remarks = drawing.rewrite(edits)
    del drawing  # two indexes of a large file need not be in memory together
    verify(edits, open_drawing(new, suffix, "unweighed").sites)
    for site, remark in remarks:
        site.remarks.append(remark)
    return new, verdicts


def _judge_all(drawing: Drawing, options: Options) -> list[Verdict]:
    return [judge(site, drawing.notes, options) for site in drawing.sites]


def _report(path: Path, output: Path | None, verdicts: Sequence[Verdict], options: Options) -> FileReport:
    callouts = tuple(verdict.callout() for verdict in verdicts)
    findings: list[Finding] = []
    for verdict, callout in zip(verdicts, callouts, strict=True):
        findings += verdict.findings(callout, options)
    return FileReport(path=path, output=output, callouts=callouts, findings=tuple(findings))
