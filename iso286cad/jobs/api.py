"""The jobs as Python functions."""

import os
from collections.abc import Iterable
from pathlib import Path

from iso286cad.errors import FileError
from iso286cad.jobs import batch
from iso286cad.jobs.options import Options
from iso286cad.jobs.results import Report
from iso286cad.jobs.work import Annotating, Listing
from iso286cad.notation.writing import Style
from iso286cad.standard.numbers import Unit

Name = str | os.PathLike[str]


def annotate(
    source: Name | Iterable[Name],
    output: Name | None = None,
    *,
    style: Style = "deviations",
    envelope: bool = False,
    circled_e: bool = False,
    refresh: bool = False,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    in_place: bool = False,
    backup: bool = True,
    dry_run: bool = False,
) -> Report:
    """Rewrite the callouts of a file, a folder or a list of them.

    `output` is a folder, by default `annotated`, or a file's name for a single file. A single file that
    fails raises `FileError`; in a folder or a list it has its `error` set, and the rest are done.
    """
    options = Options(
        style=style, envelope=envelope, circled_e=circled_e, refresh=refresh, standard=standard, unit=unit
    )
    job = Annotating(options, in_place, backup, dry_run)
    target = None if output is None else Path(output)
    return _raising(source, batch.run(job, _paths(source), _patterns(exclude), target))


def list_callouts(
    source: Name | Iterable[Name],
    *,
    all: bool = False,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
) -> Report:
    """Read the callouts and change nothing. With `all`, also sizes that have only deviations or limits."""
    job = Listing(Options(standard=standard, unit=unit), "all" if all else "classes")
    return _raising(source, batch.run(job, _paths(source), _patterns(exclude)))


def _paths(source: Name | Iterable[Name]) -> list[Path]:
    return [Path(source)] if isinstance(source, str | os.PathLike) else [Path(name) for name in source]


def _patterns(exclude: str | Iterable[str]) -> list[str]:
    return [exclude] if isinstance(exclude, str) else list(exclude)


def _raising(source: Name | Iterable[Name], report: Report) -> Report:
    if isinstance(source, str | os.PathLike):
        for file in report.files:
            if file.error and file.path == Path(source):
                raise FileError(file.error)
    return report
