"""How settings point at files, callouts and findings."""

import glob
import os
import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from unicodedata import normalize

from iso286cad.filenames import real_path
from iso286cad.notation.characters import latin
from iso286cad.settings.source import Origin, Table


def folded(path: str | Path) -> str:
    """Settings travel between systems, so letter case and the kind of slash do not count."""
    return normalize("NFC", str(path)).replace("\\", "/").lower()


def _either_case(found: re.Match[str]) -> str:
    letter = found[1]
    return f"[{letter}{other}]" if letter and len(other := letter.swapcase()) == 1 else found[0]


@dataclass(frozen=True)
class FilePattern:
    """A file, a folder or a glob, relative to a folder. A file's annotated copy counts as the file."""

    folder: Path
    text: str
    output: Path | None = None

    @property
    def path(self) -> Path:
        return Path(os.path.normpath(self.folder / self.text.replace("\\", "/")))

    def _found(self, tail: str = "", in_any_case: bool = False) -> Iterator[str]:
        """Each `**/**` and `*/..` would multiply the search, and find nothing more."""
        pattern = posixpath.normpath(self.text.replace("\\", "/")) + tail
        pattern = re.sub(r"(?<![^/])\*\*(?:/\*\*(?![^/]))+", "**", pattern)
        if in_any_case:
            pattern = re.sub(r"^[A-Za-z]:|\[[^]/]*\]|([^\W\d_])", _either_case, pattern)
        return glob.iglob(pattern, root_dir=self.folder, recursive=True)  # noqa: PTH207

    def exists(self) -> bool:
        return os.path.lexists(self.path) or any(self._found()) or any(self._found(in_any_case=True))

    def matches(self, path: Path) -> bool:
        name, wanted = (folded(real_path(given)) for given in (path, self.path))
        root = folded(real_path(self.folder))
        pattern = wanted.replace("**/", "").replace(root, root.replace("[", "[[]"), 1)
        if name == wanted or name.startswith(f"{wanted}/") or fnmatchcase(name, pattern):
            return True
        copies = f"{folded(real_path(self.output))}/" if self.output else None
        if copies is None or not name.startswith(copies):
            return False
        tail = name[len(copies) - 1 :]
        tails = (tail, re.sub(r"\.dxf$", ".dwg", tail))  # the copy of a DWG is a DXF
        return wanted.endswith(tails) or any(original.endswith(tails) for original in self._originals)

    @cached_property
    def _originals(self) -> list[str]:
        """The files in the folder, or those that the glob finds."""
        return [f"/{folded(name)}" for tail in ("", "/**") for name in self._found(tail)]


def same_id(given: str, actual: str) -> bool:
    return given.upper().lstrip("#") == actual.upper().lstrip("#")


def _squeezed(text: str) -> str:
    return "".join(latin(text.replace("%%c", "Ø").replace("%%C", "Ø")).split())


@dataclass(frozen=True, slots=True)
class Selector:
    """Callouts by file, id, text or layer. Whatever is given has to agree."""

    file: FilePattern | None
    id: str | None
    text: str | None
    layer: str | None
    origin: Origin

    KEYS = ("file", "id", "text", "layer")

    @classmethod
    def of(cls, table: Table, output: Path) -> "Selector":
        file, id_, text, layer = map(table.text, cls.KEYS)
        if id_ and not file:
            raise table.origin.error("an id holds within one file; add file")
        pattern = FilePattern(table.origin.folder.absolute(), file, output.absolute()) if file else None
        return cls(pattern, id_, text, layer, table.origin)

    @property
    def names_a_callout(self) -> bool:
        return bool(self.id or self.text or self.layer)

    def covers(self, path: Path) -> bool:
        return self.file is None or self.file.matches(path)

    def picks(self, id_: str, layer: str | None, texts: Sequence[str]) -> bool:
        return (
            (not self.id or same_id(self.id, id_))
            and (not self.layer or fnmatchcase((layer or "").lower(), self.layer.lower()))
            and (not self.text or _squeezed(self.text) in map(_squeezed, texts))
        )


@dataclass(frozen=True, slots=True)
class Waiver:
    rule: str
    selector: Selector
    mate: str | None
