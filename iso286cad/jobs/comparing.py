"""Compare the tolerances of two revisions."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from iso286cad.batch import files
from iso286cad.batch.jobs import Failure
from iso286cad.batch.paths import Task
from iso286cad.callouts.reading import Reading
from iso286cad.callouts.results import FileReport
from iso286cad.checks.revisions import Change, Comparison, changes
from iso286cad.checks.tolerances import Tolerance
from iso286cad.drawing import Drawing, Pictures
from iso286cad.errors import FileError, UsageError
from iso286cad.filenames import real_path
from iso286cad.jobs import inputs
from iso286cad.jobs.formats import STEP_SUFFIXES, open_drawing
from iso286cad.jobs.run import SLOWER_WITH_PICTURES, Name, Run, examined
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit


def diff(
    old: Name,
    new: Name,
    *,
    standard: str | None = None,
    unit: Unit | None = None,
    exclude: str | Iterable[str] = (),
    config: Name | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Comparison:
    """The tolerances that differ between two files, or two folders. One of two files that fails raises."""
    run = Run.of(config, exclude, jobs, executor).with_options(standard=standard, unit=unit)
    comparison = compare(Path(old), Path(new), run)
    if comparison.errors and not os.path.isdir(old):
        raise FileError(comparison.errors[0])
    return comparison


class _Revision(NamedTuple):
    report: FileReport
    tolerances: Sequence[Tolerance] = ()


def compare(old: Path, new: Path, run: Run) -> Comparison:
    sides = _inputs(old, new, run)
    tasks = list(dict.fromkeys(task for side in sides for task in side.tasks))
    read = {
        task.source: _Revision(examined(own).report) if isinstance(own, Failure) else own
        for task, own in zip(tasks, run.batch.run(_Read(_options(run)), tasks), strict=True)
    }
    before, after = ([task.source for task in side.tasks] for side in sides)
    pairs = _pairs(old, before, new, after) if os.path.isdir(old) else zip(before, after, strict=False)
    found, unchanged = list[Change](), 0
    for paths in pairs:
        if not any(path and read[path].report.error for path in paths):
            was, now = (read[path].tolerances if path else () for path in paths)
            found += (own := changes(was, now, *paths))
            unchanged += len(now) - sum(bool(change.new) for change in own)
    return Comparison(
        changes=tuple(found),
        old=tuple(read[path].report for path in before),
        new=tuple(read[path].report for path in after),
        unchanged=unchanged,
        not_read=tuple(path for side in sides for path in side.not_read),
    )


def close_ups(comparison: Comparison, run: Run) -> dict[Path, Pictures]:
    """Of the changed callouts alone, so only their files are read again."""
    changed = {id(callout) for change in comparison.changes for callout in (change.old, change.new)}
    wanted = defaultdict[Path, set[int]](set)
    for file in (*comparison.old, *comparison.new):
        for at, callout in enumerate(file.callouts):
            if id(callout) in changed:
                wanted[file.path].add(at)
    tasks = [Task(path, folder=Path.cwd()) for path in wanted]
    results = run.batch.run(_Draw(_options(run), dict(wanted)), tasks)
    return {
        path: Pictures(problem=own.reason) if isinstance(own, Failure) else own
        for path, own in zip(wanted, results, strict=True)
    }


def _options(run: Run) -> Options:
    return run.settings.options.overridden(refresh=False)


def _inputs(old: Path, new: Path, run: Run) -> list[inputs.Inputs]:
    for path in (old, new):
        if not os.path.lexists(path):
            raise FileError(f"{path}: there is no such file or folder; check the path")
    if os.path.isdir(old) != os.path.isdir(new):
        raise UsageError(f"one of {old} and {new} is a folder; give two files, or two folders")
    sides, refusals = [], []
    for root, other in ((old, new), (new, old)):
        try:
            found = inputs.find([root], None, run.settings, run.warn, False)
        except UsageError as refusal:  # no drawing, which one folder of the two may well have
            refusals.append(refusal)
            found = inputs.Inputs([], {})
        inner, outer = Path(real_path(other)), Path(real_path(root))
        if inner != outer and inner.is_relative_to(outer):
            within = root / inner.relative_to(outer)
            found = found._replace(tasks=[t for t in found.tasks if not t.source.is_relative_to(within)])
        sides.append(found)
    if len(refusals) > os.path.isdir(old):
        raise refusals[0]
    return sides


def _pairs(
    old: Path, before: Sequence[Path], new: Path, after: Sequence[Path]
) -> Iterator[tuple[Path | None, Path | None]]:
    """By the path without its suffix. Where a drawing and its model share one, like goes with like."""
    namesakes = defaultdict[Path, tuple[list[Path], list[Path]]](lambda: ([], []))
    closed = set()  # folders that could not be read, of which nothing is known to be missing
    for side, (root, paths) in enumerate(((old, before), (new, after))):
        for path in paths:
            name = Path(str(path.relative_to(root)).casefold())
            if os.path.isdir(path):
                closed.add(name)
            else:
                namesakes[name.with_suffix("")][side].append(path)
    for name, (ours, theirs) in sorted(namesakes.items()):
        for likeness in (lambda path: path.name, lambda path: path.suffix.lower() in STEP_SUFFIXES):
            for one in list(ours):
                if other := next((path for path in theirs if likeness(path) == likeness(one)), None):
                    ours.remove(one)
                    theirs.remove(other)
                    yield one, other
        if closed.isdisjoint(name.parents):
            yield from zip_longest(ours, theirs)


def _open(task: Task, options: Options) -> tuple[Drawing, Reading]:
    path = task.folder / task.source
    drawing = open_drawing(files.read(path).data, path.suffix, "all", options.vocabulary)
    return drawing, Reading.of(drawing, path, options)


@dataclass(frozen=True, slots=True)
class _Read:
    options: Options
    writes = False
    slowness = 1

    def __call__(self, task: Task) -> _Revision:
        _, reading = _open(task, self.options)
        report = reading.examined(task.source).report
        both = zip(reading.verdicts, report.callouts, strict=True)
        return _Revision(report, [Tolerance.of(verdict, callout, reading.notes) for verdict, callout in both])


@dataclass(frozen=True, slots=True)
class _Draw:
    options: Options
    wanted: Mapping[Path, Set[int]]  # the callouts, by their positions
    writes = False
    slowness = SLOWER_WITH_PICTURES

    def __call__(self, task: Task) -> Pictures:
        drawing, reading = _open(task, self.options)
        sites = [
            own.site if at in self.wanted[task.source] else None for at, own in enumerate(reading.verdicts)
        ]
        return drawing.pictures(sites, None)._replace(sheets=())
