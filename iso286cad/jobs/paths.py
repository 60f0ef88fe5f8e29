"""From the paths that a user names to the files to read, and where each one's result goes."""

import glob
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from iso286cad.errors import UsageError
from iso286cad.jobs.files import explain
from iso286cad.jobs.formats import SUFFIXES
from iso286cad.jobs.settings.selectors import FilePattern

Exclude = str | FilePattern  # a pattern for the end of any path, or one from the folder of the settings
_NOT_DRAWINGS = (".git", ".hg", ".svn", ".venv", "__MACOSX")


class Task(NamedTuple):
    source: Path
    target: Path | None = None
    error: str | None = None  # why it cannot be done at all


@dataclass(slots=True)
class Search:
    """Finds the drawings under some paths, each once, in an order that does not depend on the disk."""

    exclude: Sequence[Exclude] = ()
    output: Path | None = None
    tasks: list[Task] = field(default_factory=list)
    not_read: list[Path] = field(default_factory=list)  # DWG files
    _seen: set[str] = field(default_factory=set)

    def run(self, paths: Sequence[Path]) -> list[Task]:
        for named in paths:
            for path in _expand(named):
                if not os.path.isdir(path):
                    if not self._is_excluded(path):
                        self._add(path, Path(path.name))
                elif self.output and identity(path) == identity(self.output):
                    raise UsageError(f"{path} is the output folder; name another with -o, or use --in-place")
                else:
                    self._walk(path)
        return _without_clashes(self.tasks) if self.output else self.tasks

    def _walk(self, root: Path) -> None:
        if self.output:
            self._seen.add(identity(self.output))
        waiting = [root]
        while waiting:
            folder = waiting.pop()
            if not self._is_new(identity(folder)):
                continue
            try:
                with os.scandir(folder) as found:
                    entries = sorted(found, key=lambda entry: entry.name)
            except OSError as error:
                self.tasks.append(Task(folder, error=f"cannot read the folder: {explain(error)}"))
                continue
            folders = []
            for entry in entries:
                path = folder / entry.name
                if entry.name in _NOT_DRAWINGS or self._is_excluded(path, root):
                    continue
                if _is_folder(entry):
                    folders.append(path)
                elif path.suffix.lower() in SUFFIXES and not _is_resource_fork(path):
                    self._add(path, path.relative_to(root))
                elif path.suffix.lower() == ".dwg":
                    self.not_read.append(path)
            waiting += reversed(folders)

    def _add(self, path: Path, relative: Path) -> None:
        # A link to a file gets a copy of its own, but nothing is checked or changed twice.
        key = identity(path.parent) + os.sep + _folded(path.name) if self.output else identity(path)
        if self._is_new(key):
            self.tasks.append(Task(path, self.output / relative if self.output else None))

    def _is_new(self, key: str) -> bool:
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    def _is_excluded(self, path: Path, root: Path | None = None) -> bool:
        if not self.exclude:
            return False
        names = [path, path.absolute(), *([path.relative_to(root)] if root else path.parents)]
        return any(
            any(matches(name, pattern) for name in names)
            if isinstance(pattern, str)
            else pattern.matches(path)
            for pattern in self.exclude
        )


def matches(path: Path, pattern: str) -> bool:
    """Whether a pattern fits the whole path or its end, in any letter case and with either slash."""
    text = path.as_posix().lower()
    pattern = pattern.replace("\\", "/").lower().removeprefix("./").removeprefix("**/").rstrip("/")
    return fnmatchcase(text, pattern) or fnmatchcase(text, f"*/{pattern}")


def identity(path: Path) -> str:
    """The same for every name of one file."""
    return _folded(os.path.realpath(path))


def _folded(name: str) -> str:
    return name.lower() if sys.platform in ("win32", "darwin") else name


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _is_resource_fork(path: Path) -> bool:
    """macOS leaves `._NAME` beside each file that it copies to a share."""
    return path.name.startswith("._") and os.path.lexists(path.with_name(path.name[2:]))


def _expand(path: Path) -> Iterator[Path]:
    """Windows shells leave wildcards to the program."""
    if os.path.lexists(path) or not glob.has_magic(str(path)):
        yield path
        return
    found = [Path(name) for name in sorted(glob.glob(str(path), recursive=True))]  # noqa: PTH207
    wanted = [name for name in found if path.suffix or os.path.isdir(name) or name.suffix.lower() in SUFFIXES]
    yield from wanted or [path]


def _without_clashes(tasks: Sequence[Task]) -> list[Task]:
    inputs = {identity(task.source) for task in tasks}
    owners: dict[str, Path] = {}
    checked = []
    for task in tasks:
        if task.target is not None:
            key = identity(task.target)
            if key in inputs:
                error = f"its output {task.target} would replace an input; use another -o, or --in-place"
                task = Task(task.source, error=error)
            elif (owner := owners.setdefault(key, task.source)) is not task.source:
                if identity(owner) == identity(task.source):
                    continue
                error = f"{task.target} is already the output of {owner}; name the folder above both instead"
                task = Task(task.source, error=error)
        checked.append(task)
    return checked
