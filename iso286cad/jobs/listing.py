"""List the callouts of drawings."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass

from iso286cad.batch import files
from iso286cad.batch.paths import Task
from iso286cad.callouts.reading import Reading
from iso286cad.callouts.results import Examined, Report
from iso286cad.drawing import Drawing, Scope
from iso286cad.jobs.formats import open_drawing
from iso286cad.jobs.run import SLOWER_WITH_PICTURES, Name, Outcome, Run, Source
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit


def list_callouts(
    source: Source,
    *,
    all: bool = False,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Report:
    """Read the callouts and change nothing. With `all`, also sizes that have only deviations or limits."""
    run = Run.of(config, exclude, jobs, executor).with_options(standard=standard, unit=unit)
    return list_files(source, run, all).report


def list_files(source: Source, run: Run, all: bool) -> Outcome:
    job = Listing(run.settings.options.overridden(refresh=False), "all" if all else "classes")
    return run.outcome(*run.examine(job, source))


@dataclass(frozen=True, slots=True)
class Listing:
    """Reads a file's callouts. `lint` adds its remarks to the reading."""

    options: Options
    scope: Scope = "classes"
    lint: Callable[[Reading, Drawing], Reading] | None = None
    writes = False

    @property
    def slowness(self) -> int:
        return SLOWER_WITH_PICTURES if self.options.pictures else 1

    def __call__(self, task: Task) -> Examined:
        path = task.folder / task.source
        drawing = open_drawing(files.read(path).data, path.suffix, self.scope, self.options.vocabulary)
        reading = Reading.of(drawing, path, self.options)
        reading = self.lint(reading, drawing) if self.lint else reading
        return reading.pictured(drawing).examined(task.source)
