"""From the paths that a user names to the files to read, and where each one's result goes."""

import glob
import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch, fnmatchcase
from pathlib import Path
from typing import NamedTuple, Protocol

from iso286cad.batch.files import explain
from iso286cad.errors import UsageError
from iso286cad.filenames import real_path


class Pattern(Protocol):
    def matches(self, path: Path, /) -> bool: ...


Exclude = str | Pattern  # a string is for the end of any path
_NEVER_SEARCHED = (".git", ".hg", ".svn", ".venv", "__MACOSX")


class Task(NamedTuple):
    source: Path
    target: Path | None = None
    error: str | None = None  # why it cannot be done at all
    is_named: bool = True  # and not only found in a folder
    folder: Path = Path()  # that its paths start from, for a worker that stands elsewhere


@dataclass(slots=True)
class Search:
    """Finds the files with these suffixes, each once, in an order that does not depend on the disk."""

    suffixes: Sequence[str]
    exclude: Sequence[Exclude] = ()
    output: Path | None = None
    # The output folder of a run in each folder. Those are searched only if they are named.
    output_from: Callable[[Path], Path] | None = None
    left_out: list[Path] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    _seen: dict[str, list[str]] = field(default_factory=dict)  # real paths, by their folded form
    _named: set[str] = field(default_factory=set)
    _copies: set[str] = field(default_factory=set)
    _asked: set[Path] = field(default_factory=set)

    def run(self, paths: Sequence[Path]) -> list[Task]:
        self._named = set(map(identity, filter(os.path.isdir, paths)))
        self._note_output_from(Path())
        for named in paths:
            for path in self._expand(named):
                if not os.path.isdir(path):
                    if not self._is_excluded(path):
                        self._add(path, Path(path.name), is_named=named.suffix.lower() == path.suffix.lower())
                elif self.output and identity(path) == identity(self.output):
                    raise UsageError(
                        f"{path} is the output folder; name another with -o, or annotate --in-place"
                    )
                else:
                    self._walk(path)
        return self.tasks

    def _walk(self, root: Path) -> None:
        if self.output:
            self._is_new(real_path(self.output))
        # Links come last, so that what has a name of its own is known by that.
        waiting, linked_folders, linked_files = [root], deque[Path](), []
        while waiting or linked_folders:
            folder = waiting.pop() if waiting else linked_folders.popleft()
            real = real_path(folder)
            if not self._is_new(real) or (folder != root and self._leaves_out(folder, real)):
                continue
            self._note_output_from(folder)
            folders = []
            for entry in self._entries(folder):
                path = folder / entry.name
                if self._is_excluded(path, root):
                    continue
                if _is_folder(entry):
                    if not entry.is_symlink():
                        folders.append(path)
                    elif not _is_within(root, path):  # a link upwards would take in all that is beside
                        linked_folders.append(path)
                elif not self._is_wanted(path):
                    continue
                elif entry.is_symlink():
                    linked_files.append(path)
                else:
                    self._add(path, path.relative_to(root), real.rstrip(os.sep) + os.sep + entry.name)
            waiting += reversed(folders)
        for path in linked_files:
            self._add(path, path.relative_to(root))

    def _note_output_from(self, folder: Path) -> None:
        if self.output_from and folder not in self._asked:
            self._asked.add(folder)
            if os.path.isdir(output := self.output_from(folder)):
                self._copies |= {identity(output)} - self._named

    def _leaves_out(self, folder: Path, real: str) -> bool:
        is_output = _folded(real) in self._copies
        if is_output and folder not in self.left_out:
            self.left_out.append(folder)
        return is_output

    def _is_copy(self, path: Path, base: Path) -> bool:
        """Whether a pattern's way from its base to a path leads through an output folder."""
        for part in path.relative_to(base).parts:
            self._note_output_from(base)
            base /= part
            if self._copies and self._leaves_out(base, real_path(base)):
                return True
        return False

    def _entries(self, folder: Path) -> list[os.DirEntry[str]]:
        try:
            with os.scandir(folder) as found:
                return sorted(
                    (e for e in found if e.name not in _NEVER_SEARCHED), key=lambda entry: entry.name
                )
        except OSError as error:
            task = Task(folder, error=f"cannot read the folder: {explain(error)}")
            if task not in self.tasks:
                self.tasks.append(task)
            return []

    def _is_wanted(self, path: Path) -> bool:
        return path.suffix.lower() in self.suffixes and not _is_resource_fork(path)

    def _expand(self, pattern: Path) -> list[Path]:
        """Windows shells leave wildcards to the program."""
        if os.path.lexists(pattern) or not glob.has_magic(str(pattern)):
            return [pattern]
        base = next((parent for parent in pattern.parents if os.path.isdir(parent)), None)
        if base is None:
            return [pattern]
        found = sorted(self._matching(base, pattern.relative_to(base).parts))
        if self.output and not _is_within(base, self.output):
            found = [path for path in found if not _is_within(path, self.output)]
        if not found:
            return [pattern]
        found = [path for path in found if not (self._is_excluded(path) or self._is_copy(path, base))]
        if pattern.suffix and not glob.has_magic(pattern.suffix):
            return found
        return [path for path in found if os.path.isdir(path) or self._is_wanted(path)]

    def _matching(self, path: Path, parts: Sequence[str]) -> Iterator[Path]:
        """As a shell would, but a name that exists is no pattern: brackets are common in folders' names."""
        if not parts or parts == ("**",):
            yield path
        elif os.path.lexists(path / parts[0]):
            yield from self._matching(path / parts[0], parts[1:])
        elif glob.has_magic(parts[0]) and os.path.isdir(path):
            part, rest = parts[0], parts[1:]
            if part == "**":
                yield from self._matching(path, rest)
            literal = part.replace("[", "[[]")
            for entry in self._entries(path):
                if entry.name.startswith(".") and not part.startswith("."):
                    continue
                if part != "**":
                    if fnmatch(entry.name, part) or fnmatch(entry.name, literal):
                        yield from self._matching(path / entry.name, rest)
                elif _is_folder(entry) and not entry.is_symlink():  # links may loop
                    yield from self._matching(path / entry.name, parts)

    def _add(self, path: Path, relative: Path, real: str | None = None, is_named: bool = False) -> None:
        # A link to a file gets a copy of its own, but nothing is checked or changed twice.
        if real is None and self.output:
            real = real_path(path.parent).rstrip(os.sep) + os.sep + path.name
        if self._is_new(real or real_path(path)):
            self.tasks.append(Task(path, self.output / relative if self.output else None, is_named=is_named))

    def _is_new(self, real: str) -> bool:
        """Even on Windows and macOS, a disk may tell `A.dxf` from `a.dxf`."""
        alike = self._seen.setdefault(_folded(real), [])
        if any(real == other or _is_same(real, other) for other in alike):
            return False
        alike.append(real)
        return True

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
    return _folded(real_path(path))


def _folded(name: str) -> str:
    return name.lower() if sys.platform in ("win32", "darwin") else name


def _is_same(one: str | Path, other: str | Path) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def _is_within(path: Path, folder: Path) -> bool:
    return Path(identity(path)).is_relative_to(identity(folder))


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _is_resource_fork(path: Path) -> bool:
    """macOS leaves `._NAME` beside each file that it copies to a share."""
    return path.name.startswith("._") and os.path.lexists(path.with_name(path.name[2:]))


def without_clashes(tasks: Sequence[Task]) -> list[Task]:
    inputs = {identity(task.source) for task in tasks}
    owners: dict[str, Path] = {}
    checked = []
    for task in tasks:
        if task.target is not None:
            key = identity(task.target)
            if key in inputs:
                error = (
                    f"its output {task.target} would replace an input; use another -o, or annotate --in-place"
                )
                task = task._replace(target=None, error=error)
            elif (owner := owners.setdefault(key, task.source)) is not task.source:
                if _is_same(owner, task.source):
                    continue
                error = f"{task.target} is already the output of {owner}; name the folder above both instead"
                task = task._replace(target=None, error=error)
        checked.append(task)
    return checked
