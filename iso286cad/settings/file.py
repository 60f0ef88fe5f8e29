"""`iso286cad.toml`, or `[tool.iso286cad]` in `pyproject.toml`."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from iso286cad.engineering.conditions import Material
from iso286cad.errors import UsageError
from iso286cad.notation.conditions import material_key, read_material
from iso286cad.notation.vocabulary import Role, Vocabulary, folded, is_word
from iso286cad.notation.writing import STYLES
from iso286cad.settings.mates import Declared, read_mate
from iso286cad.settings.options import WHEN_CROWDED, Options
from iso286cad.settings.rules import LEVELS, RULES
from iso286cad.settings.selectors import FilePattern, Selector, Waiver
from iso286cad.settings.source import DEEPEST_SETTING, Origin, Table, nearest, read_text
from iso286cad.standard.classes import read_class
from iso286cad.standard.numbers import UNITS
from iso286cad.standard.systems import STANDARDS

_NAMES = ("iso286cad.toml", "pyproject.toml")
_CHOICES = {
    "style": STYLES,
    "standard": STANDARDS,
    "unit": UNITS,
    "basis": ("hole", "shaft"),
    "when_crowded": WHEN_CROWDED,
}
_SWITCHES = ("envelope", "circled_e", "refresh", "fit_table")
_ENTRIES = ("mate", "accept", "ignore", "waiver")
_KEYS = (
    *_CHOICES,
    *_SWITCHES,
    "strict",
    "output",
    "exclude",
    "preferred",
    "mates",
    "rules",
    *_ENTRIES,
    "words",
    "materials",
)
# The time and memory that tomllib takes grow with the square of a dotted key's length.
_DEEP_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{DEEPEST_SETTING}}}"""
)


@dataclass(frozen=True, slots=True)
class Settings:
    options: Options = field(default_factory=Options)
    output: Path = Path("annotated")
    strict: bool = False
    exclude: tuple[FilePattern | str, ...] = ()
    mates: tuple[Declared, ...] = ()
    mate_files: tuple[Path, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    path: Path | None = None
    materials: Mapping[str, Material] = field(default_factory=dict)


def load(config: str | os.PathLike[str] | None = None) -> Settings:
    """The settings in a file; or else the first that are found from the working folder upwards."""
    if config is not None:
        found = _read(Path(config))
        if found is None:
            raise Origin(Path(config)).error(
                "it has no [tool.iso286cad] table; add one, or name another file"
            )
        return found
    for depth in range(len(Path.cwd().parts)):
        for name in _NAMES:
            path = Path(*[".."] * depth, name)
            if os.path.isfile(path) and (found := _read(path)):
                return found
    return Settings()


def passed_over(folders: Iterable[Path], in_use: Settings) -> list[Path]:
    """Other settings in these folders, or between them and the folders that `load` looks in."""
    here = Path.cwd()
    searched, seen, found = {here, *here.parents}, set[Path](), []
    for start in dict.fromkeys(folders):
        whole = Path(os.path.normpath(here / start))
        for folder in (whole, *(parent for parent in whole.parents if parent not in searched)):
            if folder in seen:
                break
            seen.add(folder)
            if path := next((folder / name for name in _NAMES if _holds_settings(folder / name)), None):
                if not (in_use.path and path.samefile(in_use.path)):
                    found.append(path.relative_to(here) if path.is_relative_to(here) else path)
                break
    return found


def output_from(folder: Path, in_use: Settings) -> Path:
    """Where `annotate` writes if it is run in a folder. A configured folder is the same from anywhere."""
    for path in filter(_holds_settings, (folder / name for name in _NAMES)):
        with suppress(UsageError):
            if not (in_use.path and path.samefile(in_use.path)):
                in_use = _read(path.absolute()) or in_use
        break
    return folder / in_use.output if in_use.output == Settings().output else in_use.output


def _holds_settings(path: Path) -> bool:
    try:
        return os.path.isfile(path) and (path.name != "pyproject.toml" or _has_our_table(read_text(path)))
    except UsageError:
        return False


def _has_our_table(text: str) -> bool:
    """A list of dependencies names us too. What cannot be parsed is ours if it looks so."""
    if "iso286cad" not in text:
        return False
    if not _DEEP_KEY.search(text):
        import tomllib

        with suppress(ValueError, RecursionError):
            tool = tomllib.loads(text).get("tool")
            return isinstance(tool, dict) and "iso286cad" in tool
    return bool(re.search(r"(?<![\w-])tool\W+iso286cad(?![\w-])", text))


def _read(path: Path) -> Settings | None:
    text = read_text(path)
    is_shared = path.name.lower() == "pyproject.toml"
    if is_shared and not _has_our_table(text):
        return None
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise Origin(path, line).error(f"a key has over {DEEPEST_SETTING} parts; shorten it")
    import tomllib

    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise Origin(path).error(
            f"it holds lists or tables over {DEEPEST_SETTING} deep; shorten it"
        ) from None
    except ValueError as error:
        is_escape = re.search("escape|hex value", str(error))
        advice = "write / in place of \\ in paths" if is_escape else "correct the TOML"
        raise Origin(path).error(f"{error}; {advice}") from None
    tool = document.get("tool")
    own = tool.get("iso286cad") if isinstance(tool, dict) else None
    if own is None and is_shared:
        return None
    stray = [key for key in document if key.lower() in _KEYS] if own is not None else []
    if stray:
        raise Origin(path).error(
            f"{stray[0]} stands outside [tool.iso286cad]; write tool.iso286cad.{stray[0]}"
        )
    return _Reader(path, text, document if own is None else own).settings()


class _Reader:
    def __init__(self, path: Path, text: str, values: object) -> None:
        self._path, self._text = path, text
        self._table = Table(values, _KEYS, Origin(path))
        output = self._table.text("output")
        self._output = FilePattern(path.parent, output).path if output else Path("annotated")

    def settings(self) -> Settings:
        table, folder = self._table, self._path.parent
        chosen: dict[str, Any] = {key: table.choice(key, choices) for key, choices in _CHOICES.items()}
        chosen |= {key: table.get(key, bool) for key in _SWITCHES}
        chosen |= {key: tuple(self._selectors(key)) for key in ("accept", "ignore")}
        chosen |= {"preferred": frozenset(self._preferred()), "levels": self._levels(), "folder": folder}
        chosen["vocabulary"] = Vocabulary(tuple(self._words()))
        materials = dict(self._materials())
        if chosen["fit_table"]:
            chosen["style"] = chosen["style"] or "class"
        return Settings(
            Options().overridden(**chosen),
            self._output,
            bool(table.get("strict", bool)),
            tuple(
                FilePattern(folder, text) if re.search(r"[/\\].", text) else text
                for text in table.texts("exclude")
            ),
            tuple(
                read_mate(values, origin, self._output, materials) for values, origin in self._entries("mate")
            ),
            tuple(FilePattern(folder, name).path for name in table.texts("mates")),
            tuple(self._waivers()),
            self._path,
            materials,
        )

    def _entries(self, key: str) -> Iterator[tuple[object, Origin]]:
        value = self._table.values.get(key, [])
        entries = value if isinstance(value, list) else [value]
        heading = re.compile(rf"\s*\[\[?\s*(?:tool\.iso286cad\.)?{key}\s*\]", re.IGNORECASE)
        lines = [at for at, line in enumerate(self._text.split("\n"), 1) if heading.match(line)]
        for at, values in enumerate(entries):
            yield values, Origin(self._path, lines[at] if len(lines) == len(entries) else None, f"[[{key}]]")

    def _tables(self, key: str, known: Collection[str]) -> Iterator[Table]:
        return (Table(values, known, origin) for values, origin in self._entries(key))

    def _selectors(self, key: str) -> Iterator[Selector]:
        for table in self._tables(key, (*Selector.KEYS, "reason")):
            selector = Selector.of(table, self._output)
            if not selector.names_a_callout:
                raise table.origin.error("say which callouts, with id, text or layer")
            yield selector

    def _waivers(self) -> Iterator[Waiver]:
        for table in self._tables("waiver", ("rule", "reason", "mate", *Selector.KEYS)):
            rule = (table.text("rule") or "").lower().replace("_", "-")
            if rule not in RULES:
                raise table.origin.error(f"unknown rule {rule!r}; {nearest(rule, RULES)}")
            if not table.text("reason"):
                raise table.origin.error('a waiver needs a reason; add reason = "..."')
            yield Waiver(rule, Selector.of(table, self._output), table.text("mate"))

    def _levels(self) -> dict[str, str]:
        """A company's own list or basis switches its rule on."""
        implied = {"preferred": "non-preferred", "basis": "fit-basis"}
        levels = {rule: "warning" for key, rule in implied.items() if key in self._table.values}
        rules = Table(self._table.values.get("rules", {}), RULES, Origin(self._path, None, "[rules]"))
        return levels | {rule: rules.choice(rule, LEVELS) or "off" for rule in rules.values}

    def _words(self) -> Iterator[tuple[str, Role]]:
        table = Table(self._table.values.get("words", {}), list(Role), Origin(self._path, None, "[words]"))
        roles: dict[str, str] = {}
        for role in table.values:
            for word in table.texts(role):
                if not is_word(word):
                    raise table.origin.error(
                        f"{role}: {word!r} is not one word; list each word by itself, with no digit, "
                        "and at least three letters beside a *"
                    )
                if (other := roles.setdefault(folded(word), role)) != role:
                    raise table.origin.error(f"{word!r} stands under {other} and under {role}; keep one")
                yield word, Role(role)

    def _materials(self) -> Iterator[tuple[str, Material]]:
        listed, origin = self._table.values.get("materials", {}), Origin(self._path, None, "[materials]")
        if not isinstance(listed, dict):
            raise origin.error("expected a table such as invar = { alpha = 1.2, e = 141 }")
        for name, figures in listed.items():
            try:
                yield material_key(name), read_material(name, figures)
            except UsageError as error:
                raise origin.error(f"{name}: {error}") from None

    def _preferred(self) -> Iterator[str]:
        for name in self._table.texts("preferred"):
            classes = [read_class(part.strip()) for part in re.split("[/-]", name)]
            if not all(classes) or len(classes) > 2:
                raise self._table.origin.error(
                    f"preferred: {name!r} is no class or fit; write such as H7 or H7/g6"
                )
            yield "/".join(map(str, classes))
