"""An index of a file's records. A record is parsed when it is first asked for."""

import codecs
import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from iso286cad.drawing import LineCounter, Unreadable
from iso286cad.step.syntax import EXPORT_AGAIN, GAP, Value, parse

_BODY = rb"(?:[^';/]++|'[^']*+'|/\*.*?\*/|/(?!\*))*+;"
_HEAD = GAP + rb"\#([0-9]{1,18})" + GAP + b"=" + GAP
_RECORD = re.compile(_HEAD + rb"(\w*+)" + _BODY, re.DOTALL)
_STATEMENT = re.compile(GAP + rb"(?!\#)([\w-]*+)" + _BODY, re.DOTALL)
_START = re.compile(rb"(?i)(?:\xef\xbb\xbf)?" + GAP + rb"ISO-10303-21" + GAP + b";", re.DOTALL)
_REFERENCES = re.compile(rb"\#([0-9]{1,18})|'[^']*+'|/\*.*?\*/|<[^>]*+>", re.DOTALL)
_INDEXED = re.compile(
    rb"(?i)(?:PLUS_MINUS_TOLERANCE|LIMITS_AND_FITS|DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"
    rb"|DESCRIPTIVE_REPRESENTATION_ITEM|(?:TEXT_LITERAL|COMPOSITE_TEXT|DRAUGHTING_MODEL_ITEM_ASSOCIATION)\w*"
    rb"|PROPERTY_DEFINITION(?:_REPRESENTATION)?|CHARACTERIZED_ITEM_WITHIN_REPRESENTATION"
    rb"|GLOBAL_UNIT_ASSIGNED_CONTEXT|\w*_HOLE(?:_DEFINITION)?)"
)
_WORD = re.compile(rb"[A-Za-z_]{12,}+")
_UTF16 = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_CHUNK = 1 << 16


class Record:
    """One instance. A complex one has a part for each of its entities."""

    __slots__ = ("end", "number", "parts", "start", "value")

    def __init__(self, data: bytes, start: int) -> None:
        found = _RECORD.match(data, start)
        assert found is not None
        self.number, self.start, self.end = int(found[1]), start, found.end()
        self.value = parse(data, found.start(2), self.id)
        self.parts = {
            part.name: part.items for part in ([self.value] if self.value.raw else self.value.items)
        }

    @property
    def id(self) -> str:
        return f"#{self.number}"

    def entity(self, word: str) -> str | None:
        """The longest of its entities' names that holds a word."""
        return max((name for name in self.parts if word in name), key=len, default=None)

    def own(self, entity: str, inherited: int = 0) -> list[Value]:
        """The parameters that an entity declares, which in a simple record follow the inherited ones."""
        return self.value.items[inherited:] if self.value.raw else self.parts.get(entity, [])

    def parameter(self, entity: str, position: int, inherited: int = 0) -> Value:
        own = self.own(entity, inherited)
        if position >= len(own):
            raise Unreadable(f"{self.id} is damaged: it is not a whole {entity}; {EXPORT_AGAIN}")
        return own[position]

    @property
    def label(self) -> str:
        """A representation item's name, in lower case."""
        own = self.own("REPRESENTATION_ITEM")
        return own[0].text.strip().lower() if own else ""


class Index:
    def __init__(self, data: bytes) -> None:
        self._utf16 = _UTF16.get(data[:2])
        try:
            self.data = data.decode(self._utf16).encode() if self._utf16 else data
        except UnicodeError:
            raise Unreadable(f"it is cut short or damaged: it is not whole UTF-16; {EXPORT_AGAIN}") from None
        self.header = b""
        self.highest = 0
        # Offsets by instance number. Numbers are mostly dense, and an array is a twentieth of a dict.
        self._dense = array("I", [0]) * (len(self.data) // 16 + 1)
        self._sparse: dict[int, int] = {}
        self._named: dict[str, list[int]] = defaultdict(list)
        self._records: dict[int, Record] = {}
        self._chunks: list[int] = []  # offsets between statements
        self.line = LineCounter(self.data)
        self._list_records()
        self._check_references()

    def _list_records(self) -> None:
        data, dense = self.data, self._dense
        start = _START.match(data)
        if start is None:
            raise Unreadable("it is not a STEP file: it does not start with ISO-10303-21; export it as STEP")
        at, next_chunk, size = start.end(), 0, len(dense)
        lists: dict[bytes, list[int] | None] = {}
        while True:
            if at >= next_chunk:
                self._chunks.append(at)
                next_chunk = at + _CHUNK
            found = _RECORD.match(data, at)
            if found is None:
                statement = self._statement(at)
                at = statement.end()
                if statement[1].upper() == b"END-ISO-10303-21":
                    return self._chunks.append(at)
                continue
            number, name, at = int(found[1]), found[2], found.end()
            if number < size and not dense[number]:
                dense[number] = found.start(1) - 1
            elif self._offset(number):
                raise Unreadable(f"#{number} is defined twice, again at line {self.line(at)}; {EXPORT_AGAIN}")
            else:
                self._sparse[number] = found.start(1) - 1
            if number > self.highest:
                self.highest = number
            for word in (name,) if name else _WORD.findall(data, found.end(2), at):
                if word not in lists:
                    lists[word] = self._named[word.decode().upper()] if _INDEXED.fullmatch(word) else None
                if (numbers := lists[word]) is not None:
                    numbers.append(number)

    def _statement(self, at: int) -> re.Match[bytes]:
        """What is not an instance: the start or end of a section, or a line of the header."""
        found = _STATEMENT.match(self.data, at)
        if found is None:
            if b"END-ISO-10303-21" not in self.data[-4096:].upper():
                raise Unreadable(
                    f"it is cut short: END-ISO-10303-21 is missing; copy it again, or {EXPORT_AGAIN}"
                )
            raise Unreadable(f"the record after line {self.line(at)} is damaged; {EXPORT_AGAIN}")
        if found[1].upper() in (b"FILE_NAME", b"FILE_SCHEMA"):
            self.header += found[0].translate(None, b"\r\n").upper()
        return found

    def _references_by_chunk(self) -> Iterator[tuple[int, int, set[int]]]:
        for start, end in pairwise(self._chunks):
            yield start, end, set(map(int, set(_REFERENCES.findall(self.data, start, end)) - {b""}))

    def _check_references(self) -> None:
        dense, size = self._dense, len(self._dense)
        for start, end, numbers in self._references_by_chunk():
            if missing := {n for n in numbers if not (dense[n] if n < size else n in self._sparse)}:
                first = next(
                    r for r in _REFERENCES.finditer(self.data, start, end) if r[1] and int(r[1]) in missing
                )
                where = f"line {self.line(first.start())} refers to #{int(first[1])}"
                raise Unreadable(f"{where}, which is missing; {EXPORT_AGAIN}")

    def _offset(self, number: int) -> int:
        return self._dense[number] if number < len(self._dense) else self._sparse.get(number, 0)

    def __getitem__(self, number: int) -> Record:
        if number not in self._records:
            self._records[number] = Record(self.data, self._offset(number))
        return self._records[number]

    def follow(self, value: Value) -> Record | None:
        return None if value.reference is None else self[value.reference]

    def kind(self, number: int) -> str:
        """The names in a record, without the cost of parsing it."""
        found = _RECORD.match(self.data, self._offset(number))
        assert found is not None
        return (found[2] or b" ".join(_WORD.findall(self.data, found.end(2), found.end()))).decode().upper()

    def named(self, prefix: str, exact: bool = True) -> list[Record]:
        """The indexed records of an entity; or, unless `exact`, of all whose names start so."""
        lists = (
            numbers
            for name, numbers in self._named.items()
            if name == prefix or (not exact and name.startswith(prefix))
        )
        found = [self[number] for number in dict.fromkeys(number for numbers in lists for number in numbers)]
        return sorted((record for record in found if record.entity(prefix)), key=lambda record: record.start)

    def features(self) -> list[Record]:
        """The holes of AP242's second edition."""
        numbers = (number for name, numbers in self._named.items() if "_HOLE" in name for number in numbers)
        return [self[number] for number in dict.fromkeys(numbers)]

    def referrers(self, numbers: Collection[int]) -> dict[int, set[int]]:
        """The instances that refer to each of these. It takes another pass over the file."""
        found: dict[int, set[int]] = {number: set() for number in numbers}
        for at, end, mentioned in self._references_by_chunk() if numbers else ():
            if not mentioned & found.keys():
                continue
            while at < end:
                record = _RECORD.match(self.data, at)
                statement = record or self._statement(at)
                for number in _REFERENCES.findall(
                    self.data, record.end(1) if record else at, statement.end()
                ):
                    if number and int(number) in found:
                        found[int(number)].add(int(record[1]) if record else -1)
                at = statement.end()
        return found

    def restore(self, data: bytes) -> bytes:
        return data.decode().encode(self._utf16) if self._utf16 else data
