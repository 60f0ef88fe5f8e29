"""What the commands on drawings share: their settings, their files, and the batch that does them."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from iso286cad.batch.jobs import Failure, Job
from iso286cad.batch.running import Batch, Stopped
from iso286cad.callouts.ledger import Ledger
from iso286cad.callouts.results import Examined, Report
from iso286cad.drawing import Pictures
from iso286cad.errors import FileError, UsageError
from iso286cad.jobs import inputs
from iso286cad.settings.file import Settings, load

Name = str | os.PathLike[str]
Source = Name | Iterable[Name]
SLOWER_WITH_PICTURES = 10


class Outcome(NamedTuple):
    """A report, and the pictures that the review page needs with it."""

    report: Report
    pictures: Mapping[Path, Pictures]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with a report in which each file that was not done has its error set."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__()
        self.outcome, self.report = outcome, outcome.report


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=6)  # the caller of the public function


@dataclass(frozen=True, slots=True)
class Run:
    """How a command is run. The command line adds a progress bar, pictures and its own warnings."""

    settings: Settings
    batch: Batch = field(default_factory=Batch)
    warn: Callable[[str], None] = _warn
    is_commit: bool = False  # the paths are the files that a commit changes

    @classmethod
    def of(
        cls, config: Name | None, exclude: str | Iterable[str], jobs: int, executor: Executor | None = None
    ) -> Self:
        settings = load(config)
        patterns = [exclude] if isinstance(exclude, str) else exclude
        run = cls(replace(settings, exclude=(*settings.exclude, *patterns)), Batch(jobs, executor))
        return run.with_options(folder=(settings.options.folder or Path()).absolute())  # for the workers

    def with_options(self, **given: Any) -> Self:
        """None leaves an option as the settings have it."""
        options = self.settings.options.overridden(**given)
        return replace(self, settings=replace(self.settings, options=options))

    def examine(
        self, job: Job[Examined], source: Source, output: Path | None = None, more: Sequence[Path] = ()
    ) -> tuple[list[Examined], dict[Path, str]]:
        """Each file's result, and why others were not read. A single file that fails raises."""
        is_single = isinstance(source, str | os.PathLike)
        paths = [Path(source)] if isinstance(source, str | os.PathLike) else list(map(Path, source))
        tasks, not_read = inputs.find([*paths, *more], output, self.settings, self.warn, self.is_commit)
        try:
            results = self.batch.run(job, tasks)
        except Stopped as stop:
            raise Interrupted(self.outcome(list(map(examined, stop.results)), not_read)) from None
        files = []
        for task, result in zip(tasks, results, strict=True):
            if isinstance(result, Failure) and inputs.is_optional(task):
                not_read[task.source] = result.reason
            else:
                files.append(examined(result))
        if not (files or self.is_commit):
            causes = [f"{path}: {cause}" for path, cause in not_read.items()]
            more_causes = f" (and {len(causes) - 1:,} more DWG not read)" if causes[1:] else ""
            raise UsageError(f"no file could be done: {causes[0]}{more_causes}")
        for file in files if is_single else ():
            if file.report.error and file.report.path == paths[0]:
                raise FileError(file.report.error)
        return files, not_read

    def outcome(self, files: Sequence[Examined], not_read: Mapping[Path, str]) -> Outcome:
        ledger = Ledger([file.report for file in files], self.settings.options, self.settings.waivers)
        ledger.report_lost_selectors()
        ledger.report_not_read(not_read)
        return Outcome(ledger.report(), pictures_of(files))


def examined(result: Examined | Failure) -> Examined:
    return Examined.failed(result.path, result.reason) if isinstance(result, Failure) else result


def pictures_of(files: Sequence[Examined]) -> dict[Path, Pictures]:
    return {file.report.path: file.pictures for file in files if file.pictures}
