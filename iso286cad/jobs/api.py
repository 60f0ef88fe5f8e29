"""The jobs as Python functions. An option that is None is taken from the settings."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from iso286cad.errors import FileError, UsageError
from iso286cad.jobs import inputs
from iso286cad.jobs.batch import Batch, Interrupted
from iso286cad.jobs.ledger import Ledger
from iso286cad.jobs.results import FileReport, Report
from iso286cad.jobs.settings.file import Settings, load
from iso286cad.jobs.settings.mates import read_mate
from iso286cad.jobs.settings.source import Origin
from iso286cad.jobs.work import Annotating, Job, Listing
from iso286cad.notation.writing import Style
from iso286cad.standard.numbers import Unit

Name = str | os.PathLike[str]
Source = Name | Iterable[Name]


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=5)  # the caller of the job


class Extras(NamedTuple):
    """What only the command line asks for."""

    pictures: bool = False
    progress: Callable[[int, int], None] | None = None
    warn: Callable[[str], None] = _warn
    is_commit: bool = False  # the paths are the files that a commit changes


_NO_EXTRAS = Extras()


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
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    _extras: Extras = _NO_EXTRAS,
) -> Report:
    """Rewrite the callouts of a file, a folder or a list of them.

    `output` is a folder, by default `annotated`, or a file's name for a single file. A single file that
    fails raises `FileError`; in a folder or a list it has its `error` set, and the rest are done.
    `fit_table` is True, or the point of the table's top left corner.
    """
    chosen = {"style": style, "envelope": envelope, "circled_e": circled_e, "refresh": refresh}
    settings = _settings(config, exclude, standard=standard, unit=unit, pictures=_extras.pictures, **chosen)
    settings = replace(settings, options=settings.options.with_fit_table(fit_table, style))
    if in_place and output is not None:
        raise UsageError("give an output or in-place, not both")
    target = None if in_place else settings.output if output is None else Path(output)
    job = Annotating(settings.options, in_place, backup, dry_run)
    return _report(source, _run(job, _paths(source), settings, jobs, executor, _extras, target), settings)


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
    _extras: Extras = _NO_EXTRAS,
) -> Report:
    """Read the callouts and change nothing. With `all`, also sizes that have only deviations or limits."""
    settings = _settings(config, exclude, standard=standard, unit=unit, refresh=False)
    job = Listing(settings.options, "all" if all else "classes")
    return _report(source, _run(job, _paths(source), settings, jobs, executor, _extras), settings)


def check(
    source: Source = (),
    *,
    mates: Iterable[Mapping[str, object] | Sequence[Name]] = (),
    strict: bool | None = None,
    style: Style | None = None,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    _extras: Extras = _NO_EXTRAS,
) -> Report:
    """Check drawings and their mates, and change nothing.

    Each of `mates` adds to those of the settings: a dict with the keys of `[[mate]]`, or two files whose
    holes and shafts are paired by size.
    """
    from iso286cad.jobs.check import job
    from iso286cad.jobs.settings.spreadsheet import read_mates

    settings = _settings(
        config, exclude, style=style, standard=standard, unit=unit, refresh=False, pictures=_extras.pictures
    )
    settings = replace(settings, strict=settings.strict if strict is None else strict)
    declared = [
        *settings.mates,
        *(mate for path in settings.mate_files for mate in read_mates(path, settings.output)),
    ]
    pairs = []
    for mate in mates:
        if isinstance(mate, tuple | list) and len(mate) == 2:
            pairs.append((Path(mate[0]), Path(mate[1])))
        else:
            declared.append(read_mate(mate, Origin(section="mates"), settings.output))
    paths = [*_paths(source), *(path for pair in pairs for path in pair)]
    done = _run(Listing(settings.options, "all", lint=True), paths, settings, jobs, executor, _extras)
    _raise_for_single_file(source, done.files)
    return replace(
        job.check(done.files, settings, declared, pairs, _extras.is_commit), not_read=done.not_read
    )


def _settings(config: Name | None, exclude: str | Iterable[str], **options: Any) -> Settings:
    settings = load(config)
    options["folder"] = (settings.options.folder or Path()).absolute()  # workers may stand elsewhere
    patterns = [exclude] if isinstance(exclude, str) else exclude
    return replace(
        settings, options=settings.options.overridden(**options), exclude=(*settings.exclude, *patterns)
    )


def _paths(source: Source) -> list[Path]:
    return [Path(source)] if isinstance(source, str | os.PathLike) else [Path(name) for name in source]


def _run(
    job: Job,
    paths: Sequence[Path],
    settings: Settings,
    jobs: int,
    executor: Executor | None,
    extras: Extras,
    output: Path | None = None,
) -> Report:
    batch = Batch(jobs, executor, extras.progress)
    tasks, not_read = inputs.find(paths, output, settings, extras.warn, extras.is_commit)
    try:
        return Report(files=tuple(batch.run(job, tasks)), not_read=not_read)
    except Interrupted as stop:
        stop.report = _settled(replace(stop.report, not_read=not_read), settings)
        raise


def _report(source: Source, done: Report, settings: Settings) -> Report:
    _raise_for_single_file(source, done.files)
    return _settled(done, settings)


def _settled(done: Report, settings: Settings) -> Report:
    ledger = Ledger(done.files, settings.options, settings.waivers)
    ledger.report_lost_selectors()
    return replace(done, files=ledger.files, findings=tuple(ledger.findings), waived=ledger.waived)


def _raise_for_single_file(source: Source, files: Sequence[FileReport]) -> None:
    if isinstance(source, str | os.PathLike):
        for file in files:
            if file.error and file.path == Path(source):
                raise FileError(file.error)
