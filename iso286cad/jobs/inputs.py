"""The files of a run, and what a person has to be told about them before it starts."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from iso286cad.batch.paths import Search, Task, identity, without_clashes
from iso286cad.dwg.process import has_reader
from iso286cad.errors import UsageError
from iso286cad.jobs.formats import COPIED_AS, STEP_SUFFIXES, SUFFIXES
from iso286cad.settings.file import Settings, output_from, passed_over

_SETTINGS = (".toml", ".csv", ".tsv")  # what else wakes the pre-commit hook


class Inputs(NamedTuple):
    tasks: list[Task]
    not_read: dict[Path, str]  # with the cause


def find(
    paths: Sequence[Path],
    output: Path | None,
    settings: Settings,
    warn: Callable[[str], None],
    is_commit: bool,
) -> Inputs:
    """A commit's files may include settings and spreadsheets, and need not include a drawing."""
    if not paths:
        raise UsageError("no files were named; give a drawing or a folder")
    search = Search(SUFFIXES, settings.exclude, output, partial(output_from, in_use=settings))
    if output and output.suffix.lower() in SUFFIXES and not os.path.isdir(output):
        tasks = [_file_to_file(paths, output)]
    elif output and os.path.exists(output) and not os.path.isdir(output):
        raise UsageError(f"{output} is a file; name a folder for the output")
    else:
        tasks = search.run([path for path in paths if not (is_commit and path.suffix.lower() in _SETTINGS)])
    if left_out := search.left_out:
        more = f" (with {len(left_out) - 1:,} more like it)" if len(left_out) > 1 else ""
        warn(f"{left_out[0]} is the output folder, so it was left out{more}; name it to have it read")
    folders = [path if os.path.isdir(path) else path.parent for path in paths]
    if others := passed_over([*folders, *(task.source.parent for task in tasks)], settings):
        more = f" (nor {len(others) - 1:,} more like it)" if len(others) > 1 else ""
        warn(f"{others[0]} is not in use{more}; give --config {others[0]}, or run in its folder")
    if not (tasks or is_commit):
        raise UsageError(
            f"no {', '.join(SUFFIXES)} files in {', '.join(map(str, paths))}; check the path and any excludes"
        )
    tasks, not_read = _without_twins(tasks, is_commit)
    if output and search.tasks:
        tasks = without_clashes(list(map(_converted, tasks)))
    return Inputs(tasks, not_read)


def is_optional(task: Task) -> bool:
    """A DWG that nobody named may fail without failing the run."""
    return not task.is_named and task.source.suffix.lower() in COPIED_AS


def _without_twins(tasks: Sequence[Task], is_commit: bool) -> Inputs:
    """`x.dxf` beside `x.dwg` is the same drawing. Both are read only if named, and never both written."""
    present = {str(task.source).lower(): task.source for task in tasks}
    kept, not_read = [], {}
    for task in tasks:
        suffix = COPIED_AS.get(task.source.suffix.lower())
        twin = suffix and present.get(str(task.source.with_suffix(suffix)).lower())
        if twin and (is_commit or task.target or not task.is_named):
            not_read[task.source] = (
                f"{twin.name} beside it was read in its place; name the DWG alone to read it"
            )
        else:
            # A commit is not stopped on a machine for which there is no reader.
            kept.append(task._replace(is_named=False) if suffix and is_commit and not has_reader() else task)
    return Inputs(kept, not_read)


def _converted(task: Task) -> Task:
    suffix = COPIED_AS.get(task.source.suffix.lower())
    if not (suffix and task.target):
        return task
    target = task.target.with_suffix(suffix)
    if os.path.lexists(target) and identity(target.parent) == identity(task.source.parent):
        return task._replace(
            target=None, error=f"its output would replace {target} beside it; use another -o"
        )
    return task._replace(target=target)


def _file_to_file(paths: Sequence[Path], output: Path) -> Task:
    if len(paths) != 1 or os.path.isdir(paths[0]):
        raise UsageError(
            f"{output} names one file, but there are several inputs; name a folder for the output"
        )
    if identity(paths[0]) == identity(output):
        raise UsageError(f"{output} is the input itself; use in-place, which keeps a backup")
    old, new = paths[0].suffix.lower(), output.suffix.lower()
    if new in COPIED_AS:
        raise UsageError(f"{output}: that format is never written; name the output with {COPIED_AS[new]}")
    old = COPIED_AS.get(old, old)
    if old in SUFFIXES and (old in STEP_SUFFIXES) != (new in STEP_SUFFIXES):
        raise UsageError(
            f"{output} is the name of another format, and nothing is converted; name it with {old}"
        )
    return Task(paths[0], output)
