"""The files of a run, and what a person has to be told about them before it starts."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from iso286cad.batch.paths import Search, Task, identity
from iso286cad.errors import UsageError
from iso286cad.jobs.formats import CONVERT_DWG, STEP_SUFFIXES, SUFFIXES
from iso286cad.settings.file import Settings, passed_over

_SETTINGS = (".toml", ".csv", ".tsv")  # what else wakes the pre-commit hook


class Inputs(NamedTuple):
    tasks: list[Task]
    not_read: tuple[Path, ...]  # DWG files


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
    search = Search(SUFFIXES, (".dwg",), settings.exclude, output, settings.output)
    if output and output.suffix.lower() in SUFFIXES and not os.path.isdir(output):
        tasks = [_file_to_file(paths, output)]
    elif output and os.path.exists(output) and not os.path.isdir(output):
        raise UsageError(f"{output} is a file; name a folder for the output")
    else:
        tasks = search.run([path for path in paths if not (is_commit and path.suffix.lower() in _SETTINGS)])
    if search.met_copies:
        warn(f"{settings.output} is the output folder, so it was left out; name it to have it read")
    folders = [path if os.path.isdir(path) else path.parent for path in paths]
    if others := passed_over([*folders, *(task.source.parent for task in tasks)], settings):
        more = f" (nor {len(others) - 1:,} more like it)" if len(others) > 1 else ""
        warn(f"{others[0]} is not in use{more}; give --config {others[0]}, or run in its folder")
    if not (tasks or is_commit):
        count = len(search.not_read)
        advice = f"{count:,} DWG not read: {CONVERT_DWG}" if count else "check the path and any excludes"
        raise UsageError(f"no {', '.join(SUFFIXES)} files in {', '.join(map(str, paths))}; {advice}")
    return Inputs(tasks, tuple(search.not_read))


def _file_to_file(paths: Sequence[Path], output: Path) -> Task:
    if len(paths) != 1 or os.path.isdir(paths[0]):
        raise UsageError(
            f"{output} names one file, but there are several inputs; name a folder for the output"
        )
    if identity(paths[0]) == identity(output):
        raise UsageError(f"{output} is the input itself; use in-place, which keeps a backup")
    old, new = paths[0].suffix.lower(), output.suffix.lower()
    if old in SUFFIXES and (old in STEP_SUFFIXES) != (new in STEP_SUFFIXES):
        raise UsageError(
            f"{output} is the name of another format, and nothing is converted; name it with {old}"
        )
    return Task(paths[0], output)
