"""The work on one file, from its bytes to its report."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from iso286cad.drawing import Drawing, Edit, Rewritten, Scope, Site, Spot, Unreadable
from iso286cad.dxf.document import DxfDrawing
from iso286cad.jobs import files, fit_table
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
        data = files.read(task.source).data
        with closing(
            open_drawing(data, task.source.suffix, self.scope, None, self.options.vocabulary)
        ) as drawing:
            reading = Reading.of(drawing, task.source, self.options)
            if self.lint:
                _lint(drawing, reading)
            spots = _spots(drawing, reading)
        _add_pictures(reading, data, None, spots)
        return reading.report()


@dataclass(frozen=True, slots=True)
class Annotating:
    """Rewrites a file's callouts, and puts the result in place."""

    options: Options
    in_place: bool = False
    backup: bool = True
    dry_run: bool = False

    def __call__(self, task: Task) -> FileReport:
        original = files.read(task.source)
        data, reading = annotated(original.data, task.source, self.options)
        output = None if self.dry_run else self._store(task, original, data)
        return reading.report(output)

    def _store(self, task: Task, original: files.Original, data: bytes) -> Path | None:
        target = task.target or task.source
        try:
            if not self.in_place:
                files.write(target, data, original.status)
            elif data == original.data:
                return None
            else:
                files.replace(target, original, data, self.backup)
        except OSError as error:
            raise Unreadable(f"cannot write {target}: {files.explain(error)}") from None
        return target


Job = Annotating | Listing


def attempt(job: Job, task: Task) -> FileReport:
    """Whatever goes wrong with one file, it is left as it was and the batch goes on."""
    try:
        return job(task)
    except Unreadable as reason:
        return failure(task.source, reason)
    except MemoryError:
        return failure(task.source, "not done: there is not enough memory; run again with --jobs 1")
    except Exception as error:
        if os.environ.get("ISO286CAD_DEBUG"):
            raise
        return failure(
            task.source, f"not done: a fault in iso286cad ({error!r}); please report it with this file"
        )


def annotated(data: bytes, path: Path, options: Options) -> tuple[bytes, Reading]:
    """A file's bytes with its callouts rewritten and read back."""
    with closing(open_drawing(data, path.suffix, "classes", None, options.vocabulary)) as drawing:
        reading = Reading.of(drawing, path, options)
        edits = list(plan(reading.verdicts, reading.notes, options))
        new, remarks = drawing.rewrite(edits) if edits else Rewritten(data, [])
        spots = _spots(drawing, reading)
    if edits:
        verify(edits, _read_back(new, path, edits))
    for site, remark in remarks:
        advice = _how_to_shorten(options) if remark.rule == "crowded" else ""
        site.remarks += (remark._replace(message=remark.message + advice),)
    if options.fit_table and isinstance(drawing, DxfDrawing):
        new = fit_table.add(new, reading)
    _add_pictures(reading, data, None if new == data else new, spots)
    return new, reading


def _read_back(data: bytes, path: Path, edits: Sequence[Edit]) -> Sequence[Site]:
    anchors = {anchor for edit in edits for anchor in edit.site.anchors}
    with closing(open_drawing(data, path.suffix, "unweighed", anchors)) as drawing:
        return drawing.sites


def _how_to_shorten(options: Options) -> str:
    if options.fit_table or options.style == "class":
        return ""
    return ", or use --fit-table" + (" or --style deviations" if "class" in options.style else "")


def _lint(drawing: Drawing, reading: Reading) -> None:
    from iso286cad.jobs.check import lint

    for verdict in reading.verdicts:
        verdict.remarks += tuple(lint.remarks(verdict, reading.options))
    if isinstance(drawing, DxfDrawing):
        reading.remarks += fit_table.check(drawing, reading)


def _spots(drawing: Drawing, reading: Reading) -> list[Spot | None]:
    """For each callout, where to take its picture. A plain size is shown only if it is wrong."""
    wanted = [
        verdict.site for verdict in reading.verdicts if verdict.may_have_class or verdict.status == "invalid"
    ]
    if not (reading.options.pictures and wanted and isinstance(drawing, DxfDrawing)):
        return []
    found = dict(zip(wanted, drawing.spots(wanted), strict=True))
    return [found.get(verdict.site) for verdict in reading.verdicts]


def _add_pictures(reading: Reading, before: bytes, after: bytes | None, spots: Sequence[Spot | None]) -> None:
    if spots:
        from iso286cad.dxf.appearance.pictures import pictures

        reading.pictures = pictures(before, after, spots)
