"""An index of the few records that can matter. A record is parsed when it is first asked for."""

import math
from bisect import bisect
from collections import defaultdict, deque
from collections.abc import Sequence
from functools import cached_property

from iso286cad.dxf.storage import encoding
from iso286cad.dxf.storage.binary import BINARY_SIGNATURE, BinaryForm
from iso286cad.dxf.storage.tags import Codes, Form, Value
from iso286cad.dxf.storage.text import TextForm
from iso286cad.errors import Unreadable
from iso286cad.source import EXPORT_AGAIN, narrowed, widened

DIMENSIONS = frozenset(("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"))
TEXTS = frozenset(("TEXT", "MTEXT", "ATTRIB", "ATTDEF", "MULTILEADER", "MLEADER", "TOLERANCE"))
_ENTITIES = DIMENSIONS | TEXTS | {"ACAD_TABLE", "INSERT"}
_ENTRIES = frozenset(("DIMSTYLE", "STYLE", "LAYER", "LAYOUT"))
PROXIES = frozenset(("ACAD_PROXY_ENTITY", "ACAD_ZOMBIE_ENTITY"))
_INDEXED = _ENTITIES | _ENTRIES | PROXIES | {"SECTION", "BLOCK", "ENDBLK", "EOF"}
_MOST_PARSED = 500  # records whose tags are kept: they take ten times the room of their bytes
FIT_TABLE_LAYER = "ISO286_FIT_TABLE"
TOP = ""  # the container of what stands in no block


class Record:
    """One entity, table entry or object."""

    __slots__ = ("_tags", "container", "index", "name", "number", "start", "words")

    def __init__(self, index: "Index", name: str, start: int, number: int = -1, container: str = TOP) -> None:
        self.index, self.name, self.start = index, name, start
        self.number = number  # its rank in the index, which a rewrite does not change
        self.container = container  # the upper-case name of its block
        self.words: Sequence[str] | None = None  # its plain texts, once they are known
        self._tags: tuple[Codes, Sequence[Value]] | None = None

    @property
    def tags(self) -> tuple[Codes, Sequence[Value]]:
        if self._tags is None:
            parsed = self.index.parsed
            if len(parsed) >= _MOST_PARSED:
                parsed.popleft()._tags = None
            self._tags = self.index.form.parse(self.start)
            parsed.append(self)
        return self._tags

    @property
    def codes(self) -> list[int]:
        return (self._tags or self.tags)[0]

    def find(self, code: int, start: int = 0) -> int | None:
        """The position of the first tag with this code."""
        codes = (self._tags or self.tags)[0]
        if start:
            return codes.index(code, start) if code in codes[start:] else None
        return codes.first.get(code)

    def bytes_at(self, position: int) -> bytes:
        value = (self._tags or self.tags)[1][position]
        return value if isinstance(value, bytes) else repr(value).encode()

    def text_at(self, position: int) -> str:
        return self.index.text(self.bytes_at(position))

    def number_at(self, position: int) -> float:
        try:
            value = float((self._tags or self.tags)[1][position])
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise Unreadable(
                f"{self.name} {self.id} is damaged: group {self.codes[position]} is not a number; "
                + EXPORT_AGAIN
            )
        return value

    def string(self, code: int, default: str = "") -> str:
        if self._tags is None and (value := self.index.form.peek(self.start, code)) is not None:
            return self.index.text(value).strip()
        position = (self._tags or self.tags)[0].first.get(code)
        return default if position is None else self.index.text(self.bytes_at(position)).strip()

    def real(self, code: int, default: float = 0.0) -> float:
        position = (self._tags or self.tags)[0].first.get(code)
        return default if position is None else self.number_at(position)

    def reals(self, *codes: int) -> list[float]:
        """Several numbers at once, without keeping the tags. What is missing or damaged is zero."""
        values = dict(zip(*self.index.form.parse(self.start), strict=True))
        try:
            return [float(values.get(code, 0)) for code in codes]
        except ValueError:
            return [0.0] * len(codes)

    def integer(self, code: int, default: int = 0) -> int:
        position = (self._tags or self.tags)[0].first.get(code)
        return default if position is None else int(self.number_at(position))

    def point(self, code: int) -> complex:
        return complex(self.real(code), self.real(code + 10))

    @property
    def is_in_fit_table(self) -> bool:
        return self.name in ("TEXT", "LINE") and self.string(8).upper() == FIT_TABLE_LAYER

    @property
    def handle(self) -> str:
        return self.string(5).upper()

    @property
    def id(self) -> str:
        """The handle; else the line, or in a binary file the offset."""
        return self.string(5) or str(self.index.form.line(self.start) or self.start)


class Index:
    def __init__(self, data: bytes) -> None:
        data, self._utf16 = narrowed(data)
        # Bare carriage returns too are read through a copy that `restore` undoes.
        self._bare_returns = b"\n" not in data
        self.data = data.replace(b"\r", b"\n") if self._bare_returns else data
        self.form: Form = BinaryForm(data) if data.startswith(BINARY_SIGNATURE) else TextForm(self.data)
        self._code_page, self._is_unicode = "cp1252", False
        self.named: dict[str, list[Record]] = defaultdict(list)
        self.contents: dict[str, list[Record]] = defaultdict(list)
        self.parsed: deque[Record] = deque()
        self.blocks: dict[str, Record] = {}
        self._list_records()

    def _list_records(self) -> None:
        container, named, contents = TOP, self.named, self.contents
        for number, (name, start) in enumerate(self.form.find(_INDEXED, 0, len(self.data))):
            record = Record(self, name, start, number, container)
            named[name].append(record)
            if name in _ENTITIES:
                contents[container].append(record)
            elif name == "BLOCK":
                container = record.string(2).upper() or f"*NAMELESS{number}"
                self.blocks[container] = record
            elif name in ("ENDBLK", "SECTION"):
                container = TOP
                if number == 0:
                    self._code_page = encoding.codec_of(self.variable("$DWGCODEPAGE"))
                    self._is_unicode = self.version >= "AC1021" or bool(self._utf16)
            elif name == "EOF":
                return
        raise Unreadable(f"it is cut short: there is no EOF record; copy it again, or {EXPORT_AGAIN}")

    @cached_property
    def fit_table(self) -> list[Record]:
        """The texts of the fit table, which are never read as callouts."""
        texts = self.named["TEXT"] if FIT_TABLE_LAYER.encode() in self.data else []
        return [text for text in texts if text.is_in_fit_table]

    def restore(self, data: bytes) -> bytes:
        """Put edited bytes back into the file's own encoding and line ends."""
        if self._bare_returns:
            data = data.replace(b"\n", b"\r")
        return widened(data, self._utf16)

    def decode(self, value: bytes) -> tuple[str, str]:
        return encoding.decode(value, self._code_page, self._is_unicode)

    def text(self, value: bytes) -> str:
        return value.decode() if value.isascii() else self.decode(value)[0]

    @cached_property
    def _header(self) -> dict[Value, int]:
        """The position of each variable's value in the first section."""
        if not self.named["SECTION"]:
            raise Unreadable("it is not a DXF file: it does not start with a SECTION; save it as DXF")
        codes, values = self.named["SECTION"][0].tags
        return {
            name.strip().upper(): at + 1
            for at, code in enumerate(codes[:-1])
            if code == 9 and isinstance(name := values[at], bytes)
        }

    def find_variable(self, name: str) -> tuple[Record, int] | None:
        position = self._header.get(name.encode())
        return None if position is None else (self.named["SECTION"][0], position)

    def variable(self, name: str) -> str:
        if (value := self.form.variable(name)) is not None:
            return self.text(value).strip()
        found = self.find_variable(name)
        return found[0].text_at(found[1]).strip() if found else ""

    @cached_property
    def version(self) -> str:
        return self.variable("$ACADVER").upper()

    @cached_property
    def has_mtext(self) -> bool:
        """R12 cannot stack."""
        return self.version > "AC1009" or (not self.version and bool(self.named["MTEXT"]))

    def more(self, *names: str, within: str | None = None) -> list[Record]:
        """Records that the index leaves out. It takes another pass over the file, or over one block."""
        start, end = (0, len(self.data)) if within is None else self.span(within)
        return [Record(self, name, at) for name, at in self.form.find(frozenset(names), start, end)]

    def span(self, container: str) -> tuple[int, int]:
        """From where to where a block's records stand; for `TOP`, those of the ENTITIES section."""
        entities = (section for section in self.named["SECTION"] if section.string(2).upper() == "ENTITIES")
        first = self.blocks.get(container) or next(entities, self.named["SECTION"][0])
        after = bisect(self._borders, first.start)
        return first.start, self._borders[after] if after < len(self._borders) else len(self.data)

    @cached_property
    def _borders(self) -> list[int]:
        return sorted(record.start for name in ("BLOCK", "ENDBLK", "SECTION") for record in self.named[name])

    def by_container(self, *names: str) -> dict[str, list[Record]]:
        """More records, by the block that holds them."""
        starts = {record.start: name for name, record in self.blocks.items()}
        borders = self._borders
        found = defaultdict(list)
        for record in self.more(*names):
            found[starts.get(borders[bisect(borders, record.start) - 1], TOP)].append(record)
        return found

    @cached_property
    def block_records(self) -> list[Record]:
        """There is one for each dimension, and they are seldom needed. They stand before the blocks."""
        end = self.named["BLOCK"][0].start if self.blocks else len(self.data)
        return [Record(self, name, at) for name, at in self.form.find(frozenset(["BLOCK_RECORD"]), 0, end)]

    def table(self, name: str) -> dict[str, Record]:
        """A table's entries by their upper-case names."""
        return {record.string(2).upper(): record for record in self.named[name]}
