"""Read a file that a person saved, and say where it is wrong."""

import codecs
import difflib
import locale
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar
from unicodedata import normalize

from iso286cad.errors import UsageError

LARGEST_SETTINGS_FILE = 5_000_000  # bytes
LONGEST_SETTING = 10_000  # characters
DEEPEST_SETTING = 100  # lists and tables within each other, and the folders of a path

_T = TypeVar("_T")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_EAST_ASIAN = ("cp932", "gbk", "cp949", "cp950")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", *_EAST_ASIAN, "cp1253", "cp1254", "cp850", "mac-roman")
_DRAWING_NAME = re.compile(r"""(?i)(?<![^,;\t\n"'=])[^,;\t\n"'=]+\.(?:dxf|stp|step)""")
_KINDS = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    list: "a list",
    dict: "a table",
}


def read_text(path: Path) -> str:
    """The text, in whatever encoding and with whatever line ends it was saved."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_SETTINGS_FILE + 1)
    except (OSError, ValueError) as error:
        raise UsageError(
            f"{path}: cannot read it: {getattr(error, 'strerror', error)}; check the name"
        ) from None
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise UsageError(f"{path}: it is a workbook, not text; save it as CSV")
    if len(data) > LARGEST_SETTINGS_FILE:
        raise UsageError(f"{path}: it is over {LARGEST_SETTINGS_FILE:,} bytes; check the name, or split it")
    try:
        text = _decode(data, path)
    except UnicodeError:
        raise UsageError(f"{path}: it is not whole text in any known encoding; save it as UTF-8") from None
    return re.sub(r"(?<!\r)\r++\n", "\n", text).replace("\r", "\n").lstrip("\ufeff").rstrip("\0\x1a")


def _decode(data: bytes, path: Path) -> str:
    if marked := next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None):
        return data.decode(marked)
    if 0 in data[:4]:
        return data.decode("utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le")
    try:
        return data.decode()
    except UnicodeError:
        pass

    @cache
    def missing(text: str) -> int:
        """Nothing marks a Windows code page, but in the right one the drawings that it names exist."""
        names = (
            name.strip().replace("\\", "/") for name in _DRAWING_NAME.findall(text) if not name.isascii()
        )
        return sum(not os.path.lexists(path.parent / name) for name in islice(names, 1000))

    own = codecs.lookup(locale.getpreferredencoding(False)).name
    pages = (*[own] * (own in _CODE_PAGES), *_CODE_PAGES)
    texts = {page: data.decode(page, "replace") for page in pages}
    page = min(
        texts, key=lambda page: (missing(texts[page]), bool(_garbled(texts[page])), "\ufffd" in texts[page])
    )
    is_proven = missing(texts[page]) < max(map(missing, texts.values()))
    if is_proven or (page in (own, "cp1252") and not _garbled(texts[page])) or not _garbled(texts["cp1252"]):
        return texts[page]
    words = re.findall(r"[^\0-\x7f]+", texts["cp1251"])
    if not missing(texts["cp1251"]) and all(
        re.fullmatch("[А-ЯЁ]?[а-яё]*|[А-ЯЁ]+|[№µ±°«»–—]", w) for w in words
    ):
        return texts["cp1251"]
    line = next(at for at, text in enumerate(texts["cp1252"].split("\n"), 1) if _garbled(text))
    raise Origin(path, line).error("nothing shows which code page its text is in; save it as UTF-8")


def _garbled(text: str) -> bool:
    """Whether it looks like another script, or like UTF-8, that was read as Western text."""
    return bool(re.search("[¡-ÿŒœŠšŽžƒ‚-›]{4}|Ã[¡-¿]", text))


def nearest(word: str, known: Collection[str]) -> str:
    """Advice on a word that is not among the known ones."""
    close = difflib.get_close_matches(word, list(known), 1, 0.6)
    return f"did you mean {close[0]}?" if close else f"use one of {', '.join(known)}"


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a setting stands. Paths in it are relative to `folder`."""

    path: Path | None = None
    line: int | None = None
    section: str = ""

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()

    def error(self, message: str) -> UsageError:
        where = [self.path, self.line and f"line {self.line}", self.section]
        return UsageError(": ".join([*(str(part) for part in where if part), message]))


def _excess(value: object, depth: int = 0) -> str | None:
    """What makes a value too large to read, or even to show in a message."""
    if depth > DEEPEST_SETTING:
        return f"lists or tables over {DEEPEST_SETTING} deep"
    if isinstance(value, str) and len(value) > LONGEST_SETTING:
        return f"a text of over {LONGEST_SETTING:,} characters"
    if isinstance(value, int) and abs(value) >= 10**18:
        return "a number of over 18 digits"
    inner = chain(*value.items()) if isinstance(value, Mapping) else value if isinstance(value, list) else ()
    return next(filter(None, (_excess(item, depth + 1) for item in inner)), None)


class Table:
    """A table of settings whose keys and types are checked. Case, `-` and `_` do not matter in keys."""

    def __init__(self, values: object, known: Collection[str], origin: Origin) -> None:
        self.origin = origin
        if not isinstance(values, Mapping):
            raise origin.error(f"expected a table with the keys {', '.join(known)}")
        spellings = {key.replace("-", "_"): key for key in known}
        self.values: dict[str, object] = {}
        for given, value in values.items():
            key = spellings.get(str(given).strip().lower().replace("-", "_"))
            if key is None:
                shown = str(given)[:80]
                raise origin.error(f"unknown key {shown!r}; {nearest(shown.lower(), known)}")
            if excess := _excess(value):
                raise origin.error(f"{key} holds {excess}; shorten it")
            if key in self.values:
                raise origin.error(f"{key} is given twice; keep one")
            self.values[key] = value

    def get(self, key: str, kind: type[_T]) -> _T | None:
        value = self.values.get(key)
        if value is None or (isinstance(value, kind) and (kind is bool or not isinstance(value, bool))):
            return value
        raise self.origin.error(f"{key} must be {_KINDS[kind]}, not {value!r}")

    def text(self, key: str) -> str | None:
        """An id may be typed without its quotes."""
        value = self.values.get(key)
        if isinstance(value, Path) or (key == "id" and type(value) is int):
            return str(value)
        return self._clean(key, self.get(key, str) or "") or None

    def texts(self, key: str) -> list[str]:
        value = self.values.get(key, [])
        found = [value] if isinstance(value, str) else value
        if not (isinstance(found, list) and all(isinstance(item, str) for item in found)):
            raise self.origin.error(f"{key} must be text in quotes or a list of such, not {value!r}")
        return [self._clean(key, item) for item in found]

    def choice(self, key: str, choices: Collection[str]) -> str | None:
        value = (self.text(key) or "").lower()
        if key in self.values and value not in choices:
            raise self.origin.error(f"{key} cannot be {self.values[key]!r}; use one of {', '.join(choices)}")
        return value or None

    def _clean(self, key: str, text: str) -> str:
        if key not in ("reason", "name") and re.search(r"[\0-\x1f]", text.strip(" ")):
            raise self.origin.error(f"{key} holds a control character: {text!r}; write / in place of \\")
        if key != "reason" and text.count("/") + text.count("\\") > DEEPEST_SETTING:
            raise self.origin.error(f"{key} holds a path over {DEEPEST_SETTING} folders deep; shorten it")
        return normalize("NFC", text.strip()) if key in ("name", "mate") else text.strip()
