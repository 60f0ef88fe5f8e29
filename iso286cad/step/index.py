"""An index of a file's records. A record is parsed when it is first asked for."""

import codecs
import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from iso286cad.drawing import LineCounter, Unreadable
from iso286cad.step.syntax import EXPORT_AGAIN, GAP, Value, parse

_BODY = rb"[^';/]*+(?:(?:'[^']*+'|/\*.*?\*/|/(?!\*))[^';/]*+)*+;"
_STATEMENT = re.compile(
    GAP + rb"(\#([0-9]{1,18})" + GAP + b"=" + GAP + rb"|(?!\#))([\w-]*+)" + _BODY, re.DOTALL
)
_START = re.compile(rb"(?i)(?:\xef\xbb\xbf)?" + GAP + rb"ISO-10303-21" + GAP + b";", re.DOTALL)
_QUOTED = re.compile(rb"'[^']*+'|/\*.*?\*/", re.DOTALL)
_HEADS = re.compile(rb";\s*+\#([0-9]{1,18})\s*+=\s*+(\w++|\([^;]*+|<)")
_NUMBERS = re.compile(rb"\#([0-9]{1,18})")
_REFERENCES = re.compile(rb"\#([0-9]{1,18})|'[^']*+'|/\*.*?\*/", re.DOTALL)
_INDEXED = re.compile(
    rb"(?i)(?:PLUS_MINUS_TOLERANCE|LIMITS_AND_FITS|DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"
    rb"|DESCRIPTIVE_REPRESENTATION_ITEM|(?:TEXT_LITERAL|COMPOSITE_TEXT|DRAUGHTING_MODEL_ITEM_ASSOCIATION)\w*"
    rb"|PROPERTY_DEFINITION(?:_REPRESENTATION)?|CHARACTERIZED_ITEM_WITHIN_REPRESENTATION"
    rb"|GEOMETRIC_ITEM_SPECIFIC_USAGE|ITEM_IDENTIFIED_REPRESENTATION_USAGE|SHAPE_ASPECT_RELATIONSHIP"
    rb"|NEXT_ASSEMBLY_USAGE_OCCURRENCE|GLOBAL_UNIT_ASSIGNED_CONTEXT|\w*_HOLE(?:_DEFINITION)?)"
)
_WORD = re.compile(rb"[A-Za-z_]{12,}+")
_UTF16 = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_CHUNK = 1 << 13


class Record:
    """One instance. A complex one has a part for each of its entities."""

    __slots__ = ("end", "number", "parts", "start", "value")

    def __init__(self, data: bytes, found: re.Match[bytes]) -> None:
        self.number, self.start, self.end = int(found[2]), found.start(1), found.end()
        is_external = data.startswith(b"<", found.start(3))  # an instance in another file
        self.value = (
            Value("list", self.start, self.end) if is_external else parse(data, found.start(3), self.id)
        )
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
    """Knows which chunk of the file holds each instance; a chunk is searched when one of them is wanted."""

    def __init__(self, data: bytes) -> None:
        self._utf16 = _UTF16.get(data[:2])
        try:
            self.data = data.decode(self._utf16).encode() if self._utf16 else data
        except UnicodeError:
            raise Unreadable(f"it is cut short or damaged: it is not whole UTF-16; {EXPORT_AGAIN}") from None
        self.header = b""
        self.highest = 0
        # Chunks by instance number. Numbers are mostly dense, and an array is a twentieth of a dict.
        self._dense = array("I", [0]) * (len(self.data) // 16 + 1)
        self._sparse: dict[int, int] = {}
        self._ends: list[int] = []  # chunk n lies between ends n - 1 and n
        self._outward: list[Sequence[int]] = [()]  # what each chunk refers to in other chunks
        self._searched: dict[int, dict[int, re.Match[bytes]]] = {}
        self._named: dict[str, list[int]] = defaultdict(list)
        self._lists: dict[bytes, list[int] | None] = {}
        self._records: dict[int, Record] = {}
        self.line = LineCounter(self.data)
        start = _START.match(self.data)
        if start is None:
            raise Unreadable("it is not a STEP file: it does not start with ISO-10303-21; export it as STEP")
        self._ends.append(start.end())
        while self._add_chunk():
            pass
        self._check_references()

    def _next_chunk(self) -> tuple[int, bytes]:
        """The end of some whole statements, and their text without strings and comments."""
        start, size = self._ends[-1], _CHUNK
        while True:
            end = self.data.find(b";", start + size) + 1 or len(self.data)
            text = self.data[start:end]
            if b"/*" in text:
                code = _QUOTED.sub(b"", text)
                is_whole = b"'" not in code and b"/*" not in code
            else:
                parts = text.split(b"'")
                code, is_whole = b"".join(parts[::2]), len(parts) % 2 == 1
            if is_whole or end == len(self.data):
                return end, code
            size = 2 * (end - start)

    def _add_chunk(self) -> bool:
        """Return whether more follow."""
        end, code = self._next_chunk()
        self._ends.append(end)
        chunk, is_last = len(self._ends) - 1, False
        heads = _HEADS.findall(b";" + code)
        if len(heads) != code.count(b";") or end == len(self.data):
            for statement in self._statements(chunk):
                name = statement[3].upper()
                if name in (b"FILE_NAME", b"FILE_SCHEMA"):
                    self.header += statement[0].translate(None, b"\r\n").upper()
                elif is_last := name == b"END-ISO-10303-21":
                    self._ends[-1] = statement.end()
                    break
            if end == len(self.data) and not is_last:
                raise self._damage(end)
        self._add_instances(heads, chunk)
        mentioned = _NUMBERS.findall(re.sub(rb"<[^>]*+>", b"", code) if b"<" in code else code)
        self._outward.append(array("Q", map(int, set(mentioned).difference([head[0] for head in heads]))))
        return not is_last

    def _add_instances(self, heads: Sequence[tuple[bytes, bytes]], chunk: int) -> None:
        dense, size, lists = self._dense, len(self._dense), self._lists
        numbers = [int(head[0]) for head in heads]
        for number in numbers:
            if number < size and not dense[number]:
                dense[number] = chunk
            elif self._chunk_of(number):
                raise Unreadable(f"#{number} is defined twice; {EXPORT_AGAIN}")
            else:
                self._sparse[number] = chunk
        self.highest = max(self.highest, *numbers, 0)
        for name in {head[1] for head in heads}:
            for word in _WORD.findall(name) if name.startswith(b"(") else (name,):
                if word not in lists:
                    lists[word] = self._named[word.decode().upper()] if _INDEXED.fullmatch(word) else None
                if (found := lists[word]) is not None:
                    found += [number for number, head in zip(numbers, heads, strict=True) if head[1] == name]

    def _statements(self, chunk: int) -> Iterator[re.Match[bytes]]:
        at, end = self._ends[chunk - 1 : chunk + 1]
        while at < end:
            found = _STATEMENT.match(self.data, at)
            if found is None:
                raise self._damage(at)
            at = found.end()
            yield found

    def _damage(self, at: int) -> Unreadable:
        if b"END-ISO-10303-21" in self.data[-4096:].upper():
            return Unreadable(f"the record after line {self.line(at)} is damaged; {EXPORT_AGAIN}")
        return Unreadable(f"it is cut short: END-ISO-10303-21 is missing; copy it again, or {EXPORT_AGAIN}")

    def _check_references(self) -> None:
        dense, size = self._dense, len(self._dense)
        for chunk, numbers in enumerate(self._outward):
            if missing := {n for n in numbers if not (dense[n] if n < size else n in self._sparse)}:
                found = _REFERENCES.finditer(self.data, *self._ends[chunk - 1 : chunk + 1])
                if first := next((r for r in found if r[1] and int(r[1]) in missing), None):
                    where = f"line {self.line(first.start())} refers to #{int(first[1])}"
                    raise Unreadable(f"{where}, which is missing; {EXPORT_AGAIN}")

    def _chunk_of(self, number: int) -> int:
        return self._dense[number] if number < len(self._dense) else self._sparse.get(number, 0)

    def _instances(self, chunk: int) -> dict[int, re.Match[bytes]]:
        if chunk not in self._searched:
            if len(self._searched) > 256:
                self._searched.clear()
            self._searched[chunk] = {int(found[2]): found for found in self._statements(chunk) if found[2]}
        return self._searched[chunk]

    def _find(self, number: int) -> re.Match[bytes]:
        chunk = self._chunk_of(number)
        found = self._instances(chunk).get(number) if chunk else None
        if found is None:
            raise Unreadable(f"#{number} is missing or damaged; {EXPORT_AGAIN}")
        return found

    def __getitem__(self, number: int) -> Record:
        if number not in self._records:
            self._records[number] = Record(self.data, self._find(number))
        return self._records[number]

    def follow(self, value: Value) -> Record | None:
        return None if value.reference is None else self[value.reference]

    def kind(self, number: int) -> str:
        """The names in a record, without the cost of parsing it."""
        found = self._find(number)
        return (found[3] or b" ".join(_WORD.findall(self.data, found.end(3), found.end()))).decode().upper()

    def named(self, prefix: str, exact: bool = True) -> list[Record]:
        """The indexed records of an entity; or, unless `exact`, of all whose names start so."""
        lists = (
            numbers
            for name, numbers in self._named.items()
            if name == prefix or (not exact and name.startswith(prefix))
        )
        found = [self[number] for number in dict.fromkeys(number for numbers in lists for number in numbers)]
        return sorted((record for record in found if record.entity(prefix)), key=lambda record: record.start)

    @property
    def is_assembly(self) -> bool:
        return len(self._named.get("NEXT_ASSEMBLY_USAGE_OCCURRENCE", ())) > 1

    def features(self) -> list[Record]:
        """The holes of AP242's second edition."""
        numbers = (number for name, numbers in self._named.items() if "_HOLE" in name for number in numbers)
        return [self[number] for number in dict.fromkeys(numbers)]

    def referrers(self, numbers: Collection[int]) -> dict[int, set[int]]:
        """The instances that refer to each of these; -1 stands for an anchor."""
        found: dict[int, set[int]] = {number: set() for number in numbers}
        wanted, homes = set(found), set(map(self._chunk_of, numbers))
        for chunk, outward in enumerate(self._outward) if found else ():
            if chunk and (chunk in homes or not wanted.isdisjoint(outward)):
                for statement in self._statements(chunk):
                    for number in _REFERENCES.findall(self.data, statement.start(3), statement.end()):
                        if number and int(number) in found:
                            found[int(number)].add(int(statement[2] or -1))
        return found

    def restore(self, data: bytes) -> bytes:
        return data.decode().encode(self._utf16) if self._utf16 else data
