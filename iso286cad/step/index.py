"""An index of a file's records. A record is parsed when it is first asked for."""

import re
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from iso286cad.errors import Unreadable
from iso286cad.source import EXPORT_AGAIN, LineCounter, narrowed, widened
from iso286cad.step.records import LARGE, STATEMENT, Parser, Record
from iso286cad.step.syntax import GAP, Value

MOST_READINGS = 4  # how often, on average, the dimensions may lead to each byte of a file
_FREE_READING = 2_000_000  # bytes on top of that
_MOST_RECORDS = 256

_START = re.compile(rb"(?i)(?:\xef\xbb\xbf)?" + GAP + rb"ISO-10303-21" + GAP + b";", re.DOTALL)
_QUOTED = re.compile(rb"'[^']*+'|/\*.*?(?:\*/|\Z)", re.DOTALL)
_HEADS = re.compile(rb";\s*+\#([0-9]{1,18})\s*+=\s*+(\w++|\([^;]*+|<)")
_NUMBERS = re.compile(rb"\#([0-9]{1,18})")
_REFERENCES = re.compile(rb"\#([0-9]{1,18})|'[^']*+'|/\*.*?\*/", re.DOTALL)
_INDEXED = re.compile(
    rb"(?i)(?:\w*_TOLERANCE|LIMITS_AND_FITS|DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"
    rb"|DESCRIPTIVE_REPRESENTATION_ITEM|(?:TEXT_LITERAL|COMPOSITE_TEXT|DRAUGHTING_MODEL_ITEM_ASSOCIATION)\w*"
    rb"|PROPERTY_DEFINITION(?:_REPRESENTATION)?|CHARACTERIZED_ITEM_WITHIN_REPRESENTATION"
    rb"|GEOMETRIC_ITEM_SPECIFIC_USAGE|ITEM_IDENTIFIED_REPRESENTATION_USAGE|SHAPE_ASPECT_RELATIONSHIP"
    rb"|NEXT_ASSEMBLY_USAGE_OCCURRENCE|GLOBAL_UNIT_ASSIGNED_CONTEXT|DATUM_FEATURE|\w*_HOLE(?:_DEFINITION)?)"
)
_BROKEN_WORD = re.compile(rb"\n\w(?:(?<=\w\n.)|(?<=\w\r\n.))")
_SHORT_NAMES = ("LMANFT", "PLMNTL", "TXTLTR", "DSRPIT")  # of the entities that hold tolerances and text
_WORD = re.compile(rb"[A-Za-z_]{12,}+")
_SIGNATURE = re.compile(GAP + rb"(SIGNATURE.*?(?:ENDSEC\s*;[ \t]*(?:\r?\n)?|\Z))", re.DOTALL | re.IGNORECASE)
_CHUNK = 1 << 13


class Index:
    """Knows which chunk of the file holds each instance; a chunk is searched when one of them is wanted."""

    def __init__(self, data: bytes) -> None:
        self.data, self._utf16 = narrowed(data)
        self._header = bytearray()
        self._early_signatures: list[int] = []
        self.highest = 0
        # Chunks by instance number. Numbers are mostly dense, and an array is a twentieth of a dict.
        self._dense = array("I", [0]) * (len(self.data) // 16 + 1)
        self._sparse: dict[int, int] = {}
        self._ends: list[int] = []  # chunk n lies between ends n - 1 and n
        self._outward: list[Sequence[int]] = [()]  # what each chunk refers to in other chunks
        self._searched: dict[int, tuple[Sequence[int], Sequence[int]]] = {}
        self._named: dict[str, list[int]] = defaultdict(list)
        self._lists: dict[bytes, list[int] | None] = {}
        self._records: dict[int, Record] = {}
        self._large: dict[int, re.Match[bytes]] = {}
        self._kinds: dict[int, str] = {}  # of complex records
        self.millimetres: dict[int, Decimal | None] = {}  # in each unit that was asked for
        self._parser = Parser(self.data)
        self._allowance = MOST_READINGS * len(self.data) + _FREE_READING
        self.line = LineCounter(self.data)
        start = _START.match(self.data)
        if start is None:
            raise Unreadable("it is not a STEP file: it does not start with ISO-10303-21; export it as STEP")
        self._ends.append(start.end())
        while self._add_chunk():
            pass
        self._check_references()
        self.is_ap242 = b"AP242" in self._header
        self.is_from_open_cascade = (
            re.search(rb"OPEN ?CASCADE", self._header) is not None and b"ISO286CAD" not in self._header
        )

    def _next_chunk(self) -> tuple[int, bytes]:
        """The end of some whole statements, and their text without strings and comments."""
        start, size = self._ends[-1], _CHUNK
        while True:
            end = self.data.find(b";", start + size) + 1 or len(self.data)
            text = self.data[start:end]
            if b"/*" in text:
                # One more quote is left over, unless an open string or comment swallows it.
                code = _QUOTED.sub(b"", text + b"'")
                code, is_whole = code.removesuffix(b"'"), code.endswith(b"'")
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
                    self._header += statement[0].translate(None, b"\r\n").upper()
                elif name == b"SIGNATURE":
                    self._early_signatures.append(statement.start(3))
                elif is_last := name == b"END-ISO-10303-21":
                    self._ends[-1] = statement.end()
                    break
            if end == len(self.data) and not is_last:
                raise self._damage(end)
        if _BROKEN_WORD.search(code.partition(b"END-ISO-")[0] if is_last else code):
            line = self.line(self._ends[-2])
            raise Unreadable(f"a name or a number after line {line} is broken over two lines; {EXPORT_AGAIN}")
        spelt, names = zip(*heads, strict=True) if heads else ((), ())
        self._add_instances(list(map(int, spelt)), names, chunk)
        mentioned = set(_NUMBERS.findall(re.sub(rb"<[^<>]*+>", b"", code) if b"<" in code else code))
        mentioned.difference_update(spelt)
        self._outward.append(array("Q", map(int, mentioned)))
        return not is_last

    def _add_instances(self, numbers: Sequence[int], names: Sequence[bytes], chunk: int) -> None:
        dense, size, lists = self._dense, len(self._dense), self._lists
        for number in numbers:
            if number < size and not dense[number]:
                dense[number] = chunk
            elif self._chunk_of(number):
                raise Unreadable(f"#{number} is defined twice; {EXPORT_AGAIN}")
            else:
                self._sparse[number] = chunk
        self.highest = max(self.highest, *numbers, 0)
        wanted: dict[bytes, list[list[int]]] = defaultdict(list)
        for name in set(names):
            for word in set(_WORD.findall(name)) if name.startswith(b"(") else (name,):
                if word not in lists:
                    if word.decode().upper() in _SHORT_NAMES:
                        raise Unreadable("it uses the short names of entities; export it with the long ones")
                    lists[word] = self._named[word.decode().upper()] if _INDEXED.fullmatch(word) else None
                if (found := lists[word]) is not None:
                    wanted[name].append(found)
        for number, name in zip(numbers, names, strict=True) if wanted else ():
            for found in wanted.get(name, ()):
                found.append(number)

    def _statements(self, chunk: int) -> Iterator[re.Match[bytes]]:
        at, end = self._ends[chunk - 1 : chunk + 1]
        while at < end:
            found = STATEMENT.match(self.data, at)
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

    def _instances(self, chunk: int) -> tuple[Sequence[int], Sequence[int]]:
        """A chunk's instance numbers in order, and where each starts."""
        if chunk not in self._searched:
            starts = {int(found[2]): found.start(1) for found in self._statements(chunk) if found[2]}
            numbers = array("Q", sorted(starts))
            self._searched[chunk] = numbers, array("I", map(starts.__getitem__, numbers))
        return self._searched[chunk]

    def _find(self, number: int) -> re.Match[bytes]:
        if found := self._large.get(number):
            return found
        chunk = self._chunk_of(number)
        numbers, starts = self._instances(chunk) if chunk else ((), ())
        at = bisect_left(numbers, number)
        found = STATEMENT.match(self.data, starts[at]) if number in numbers[at : at + 1] else None
        if found is None:
            raise Unreadable(f"#{number} is missing or damaged; {EXPORT_AGAIN}")
        if found.end() - found.start() > LARGE:
            self._large[number] = found
        return found

    def __getitem__(self, number: int) -> Record:
        if number not in self._records:
            if len(self._records) >= _MOST_RECORDS:
                self._records.clear()
            self._records[number] = Record(self._parser, number, self._find(number))
        return self._records[number]

    def __contains__(self, number: int) -> bool:
        return bool(self._chunk_of(number))

    def charge(self, number: int, size: int) -> None:
        """Count a reading on a dimension's behalf. Shared records could make the work grow as a square."""
        self._allowance -= size
        if self._allowance < 0:
            raise Unreadable(
                f"its dimensions share records such as #{number} so often that the file would be read "
                f"over {MOST_READINGS} times; {EXPORT_AGAIN}"
            )

    def charged(self, record: Record) -> Record:
        self.charge(record.number, record.size)
        return record

    def follow(self, value: Value) -> Record | None:
        return None if value.reference is None else self[value.reference]

    def kind(self, number: int) -> str:
        """The names in a record, without the cost of parsing it."""
        found = self._find(number)
        if found[3]:
            return self[number].names[0]
        if number not in self._kinds:
            words = dict.fromkeys(_WORD.findall(self.data, found.end(3), found.end()))
            self._kinds[number] = b" ".join(words).decode().upper()
        return self._kinds[number]

    def mentioned_by(self, record: Record) -> list[int]:
        """What a record refers to, without the cost of parsing it."""
        return [int(spelt) for spelt in _REFERENCES.findall(self.data, record.start + 1, record.end) if spelt]

    def named(self, prefix: str, exact: bool = True) -> list[Record]:
        """The indexed records of an entity; or, unless `exact`, of all whose names start so."""
        names = [name for name in self._named if name == prefix or (not exact and name.startswith(prefix))]
        found = [
            self[number] for number in dict.fromkeys(number for name in names for number in self._named[name])
        ]
        return sorted((record for record in found if record.entity(prefix)), key=lambda record: record.start)

    @property
    def is_assembly(self) -> bool:
        return len(self._named.get("NEXT_ASSEMBLY_USAGE_OCCURRENCE", ())) > 1

    def signatures(self) -> list[tuple[int, int]]:
        """The spans of the SIGNATURE sections. They belong after the end, but may stand before it."""
        end = self._ends[-1]
        early = (_SIGNATURE.match(self.data, start, end) for start in self._early_signatures)
        spans = [found.span(1) for found in early if found and found.end() < end]
        while found := _SIGNATURE.match(self.data, end):
            spans.append(found.span(1))
            end = found.end()
        return spans

    def features(self) -> list[Record]:
        """The holes of AP242's second edition."""
        numbers = (number for name, numbers in self._named.items() if "_HOLE" in name for number in numbers)
        return [self[number] for number in dict.fromkeys(numbers)]

    def geometric_tolerances(self) -> list[Record]:
        names = (
            name for name in self._named if name.endswith("_TOLERANCE") and name != "PLUS_MINUS_TOLERANCE"
        )
        return [self[number] for number in sorted({number for name in names for number in self._named[name]})]

    def referrers(self, numbers: Collection[int]) -> dict[int, list[int]]:
        """The instances that refer to each of these; -1 stands for an anchor."""
        found: dict[int, list[int]] = {number: [] for number in numbers}
        homes = set(map(self._chunk_of, numbers))
        for chunk, outward in enumerate(self._outward) if found else ():
            if chunk and (chunk in homes or not found.keys().isdisjoint(outward)):
                for statement in self._statements(chunk):
                    spelt = _REFERENCES.findall(self.data, statement.start(3), statement.end())
                    for number in found.keys() & set(map(int, filter(None, spelt))):
                        found[number].append(int(statement[2] or -1))
        return found

    def restore(self, data: bytes) -> bytes:
        return widened(data, self._utf16)
