"""The work on one file, from its bytes to its report."""

from dataclasses import dataclass
from pathlib import Path

from iso286cad.drawing import Scope, Unreadable
from iso286cad.jobs import files
from iso286cad.jobs.formats import open_drawing
from iso286cad.jobs.options import Options
from iso286cad.jobs.paths import Task
from iso286cad.jobs.reading import Reading
from iso286cad.jobs.results import FileReport
from iso286cad.jobs.rewrite import plan, verify


def failure(path: Path, reason: object) -> FileReport:
    return FileReport(path=path, error=f"{path}: {reason}")


@dataclass(frozen=True, slots=True)
class Listing:
    """Reads a file's callouts."""

    options: Options
    scope: Scope = "classes"
    lint: bool = False

    def __call__(self, task: Task) -> FileReport:
        try:
            drawing = open_drawing(files.read(task.source).data, task.source.suffix, self.scope)
            reading = Reading.of(drawing, task.source, self.options)
        except Unreadable as reason:
            return failure(task.source, reason)
        if self.lint:
            from iso286cad.jobs.check import lint

            for verdict in reading.verdicts:
                verdict.remarks += lint.remarks(verdict, self.options)
        return reading.report()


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
            data, reading = annotated(original.data, task.source, self.options)
            output = None if self.dry_run else self._store(task, original, data)
            return reading.report(output)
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


def annotated(data: bytes, path: Path, options: Options) -> tuple[bytes, Reading]:
    """A file's bytes with its callouts rewritten and read back."""
    drawing = open_drawing(data, path.suffix, "classes")
    reading = Reading.of(drawing, path, options)
    edits = list(plan(reading.verdicts, reading.notes, options))
    if not edits:
        return data, reading
    new, remarks = drawing.rewrite(edits)
    del drawing  # two indexes of a large file need not be in memory together
    anchors = {anchor for edit in edits for anchor in edit.site.anchors}
    verify(edits, open_drawing(new, path.suffix, "unweighed", anchors).sites)
    for site, remark in remarks:
        site.remarks.append(remark)
    return new, reading
