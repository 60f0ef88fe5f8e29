"""Check drawings, and the mates between them."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path

from iso286cad.batch.jobs import attempt
from iso286cad.batch.paths import Task
from iso286cad.callouts.results import Report
from iso286cad.checks.files import hold_together, with_classes_only
from iso286cad.checks.lint import linted
from iso286cad.jobs.listing import Listing
from iso286cad.jobs.run import Name, Outcome, Run, Source, examined, pictures_of
from iso286cad.notation.writing import Style
from iso286cad.settings.mates import read_mate
from iso286cad.settings.source import Origin
from iso286cad.settings.spreadsheet import read_mates
from iso286cad.standard.numbers import Unit

Mates = Iterable[Mapping[str, object] | Sequence[Name]]


def check(
    source: Source = (),
    *,
    mates: Mates = (),
    strict: bool | None = None,
    style: Style | None = None,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Report:
    """Check drawings and their mates, and change nothing.

    Each of `mates` adds to those of the settings: a dict with the keys of `[[mate]]`, or two files whose
    holes and shafts are paired by size.
    """
    run = Run.of(config, exclude, jobs, executor).with_options(style=style, standard=standard, unit=unit)
    return check_files(source, run, mates, strict).report


def check_files(source: Source, run: Run, mates: Mates, strict: bool | None) -> Outcome:
    settings = run.with_options(refresh=False).settings
    declared = [
        *settings.mates,
        *(
            mate
            for path in settings.mate_files
            for mate in read_mates(path, settings.output, settings.materials)
        ),
    ]
    pairs = []
    for mate in mates:
        if isinstance(mate, tuple | list) and len(mate) == 2:
            pairs.append((Path(mate[0]), Path(mate[1])))
        else:
            declared.append(read_mate(mate, Origin(section="mates"), settings.output, settings.materials))
    paired = [path for pair in pairs for path in pair]
    files, not_read = run.examine(Listing(settings.options, "all", linted), source, more=paired)
    other = Listing(replace(settings.options, pictures=False), "all")
    report = hold_together(
        files,
        settings,
        declared,
        pairs,
        lambda path: examined(attempt(other, Task(path))),
        not_read,
        run.is_commit,
    )
    shown = [
        with_classes_only(file._replace(report=own)) for file, own in zip(files, report.files, strict=True)
    ]
    is_strict = settings.strict if strict is None else strict
    report = replace(report, files=tuple(file.report for file in shown), strict=is_strict)
    return Outcome(report, pictures_of(shown))
