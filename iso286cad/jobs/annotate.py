"""Rewrite the callouts of drawings."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path

from iso286cad.batch import files
from iso286cad.batch.paths import Task
from iso286cad.callouts.annotating import annotated
from iso286cad.callouts.results import Examined, Report
from iso286cad.errors import Unreadable, UsageError
from iso286cad.jobs.formats import format_of, open_drawing
from iso286cad.jobs.run import SLOWER_WITH_PICTURES, Name, Outcome, Run, Source
from iso286cad.notation.writing import Style
from iso286cad.settings.options import Options, WhenCrowded
from iso286cad.standard.numbers import Unit


def annotate(
    source: Source,
    output: Name | None = None,
    *,
    style: Style | None = None,
    envelope: bool | None = None,
    circled_e: bool | None = None,
    refresh: bool | None = None,
    fit_table: bool | tuple[float, float] | None = None,
    in_place: bool = False,
    backup: bool = True,
    dry_run: bool = False,
    when_crowded: WhenCrowded | None = None,
    allow_losses: bool = False,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Report:
    """Rewrite the callouts of a file, a folder or a list of them. None takes an option from the settings.

    `output` is a folder, by default `annotated`, or a file's name for a single file. A single file that
    fails raises `FileError`; in a folder or a list it has its `error` set, and the rest are done.
    `fit_table` is True, or the point of the table's top left corner. A DWG is written as DXF; if that
    loses something visible, only with `allow_losses`.
    """
    run = Run.of(config, exclude, jobs, executor).with_options(
        style=style,
        envelope=envelope,
        circled_e=circled_e,
        refresh=refresh,
        allow_losses=allow_losses,
        when_crowded=when_crowded,
        standard=standard,
        unit=unit,
    )
    job = Annotating(run.settings.options.with_fit_table(fit_table, style), in_place, backup, dry_run)
    return job.on(source, output, run).report


@dataclass(frozen=True, slots=True)
class Annotating:
    """Rewrites a file's callouts, and puts the result in place."""

    options: Options
    in_place: bool = False
    backup: bool = True
    dry_run: bool = False

    @property
    def writes(self) -> bool:
        return not self.dry_run

    @property
    def slowness(self) -> int:
        return SLOWER_WITH_PICTURES if self.options.pictures else 1

    def on(self, source: Source, output: Name | None, run: Run) -> Outcome:
        if self.in_place and output is not None:
            raise UsageError("give an output or in-place, not both")
        folder = None if self.in_place else run.settings.output if output is None else Path(output)
        return run.outcome(*run.examine(self, source, folder))

    def __call__(self, task: Task) -> Examined:
        path = task.folder / task.source
        original = files.read(path)
        if self.in_place and format_of(original.data, path.suffix).copied_as:
            raise Unreadable(
                "a DWG is never written; leave out --in-place for a DXF copy, or, to change the master, "
                "save it as DXF in the CAD program, annotate that, and open the result there"
            )
        drawing = open_drawing(original.data, path.suffix, "classes", self.options.vocabulary)
        data, reading = annotated(drawing, path, self.options)
        return reading.examined(task.source, None if self.dry_run else self._store(task, original, data))

    def _store(self, task: Task, original: files.Original, data: bytes) -> Path | None:
        target = task.target or task.source
        try:
            if not self.in_place:
                files.write(task.folder / target, data, original.status)
            elif data == original.data:
                return None
            else:
                files.replace(task.folder / target, original, data, self.backup)
        except OSError as error:
            raise Unreadable(f"cannot write {target}: {files.explain(error)}") from None
        return target
