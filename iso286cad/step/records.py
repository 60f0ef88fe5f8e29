"""One instance of a file. Its parameters take twenty times the room of its bytes, so few are kept."""

import re
from functools import lru_cache

from iso286cad.errors import Unreadable
from iso286cad.source import EXPORT_AGAIN
from iso286cad.step.syntax import GAP, Value, parse

MOST_ENTITIES = 100  # in one complex record
LONGEST_NAME = 200
_MOST_PARSED = 64  # so few that they are gone before the garbage collector counts them as old
LARGE = 2000  # bytes: such a record is parsed only once, however many others refer to it

_BODY = rb"[^';/]*+(?:(?:'[^']*+'|/\*.*?\*/|/(?!\*))[^';/]*+)*+;"
STATEMENT = re.compile(
    GAP + rb"(\#([0-9]{1,18})" + GAP + b"=" + GAP + rb"|(?!\#))([\w-]*+)" + _BODY, re.DOTALL
)


class Parser:
    """Gives the parameters of the record at an offset, and remembers the latest."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._recent: dict[int, Value] = {}
        self._large: dict[int, Value] = {}

    def __call__(self, start: int) -> Value:
        if value := self._recent.get(start) or self._large.get(start):
            return value
        found = STATEMENT.match(self._data, start)
        assert found is not None
        if self._data.startswith(b"<", found.start(3)):  # an instance in another file
            value = Value("list", start, found.end())
        else:
            value = parse(self._data, found.start(3), f"#{int(found[2])}")
        if len(self._recent) >= _MOST_PARSED:
            self._recent.clear()
        (self._large if found.end() - start > LARGE else self._recent)[start] = value
        return value


@lru_cache(1024)
def _names(*spelt: bytes) -> tuple[str, ...]:
    return tuple(name.decode("latin-1").upper() for name in spelt)


@lru_cache(1024)
def _longest(names: tuple[str, ...], word: str) -> str | None:
    return max((name for name in names if word in name), key=len, default=None)


class Record:
    """A complex record has a part for each of its entities."""

    __slots__ = ("_label", "_parser", "names", "number", "size", "start")

    def __init__(self, parser: Parser, number: int, found: re.Match[bytes]) -> None:
        self._parser, self.number, self.start = parser, number, found.start(1)
        self.size = found.end() - self.start
        self._label: str | None = None
        spelt = [found[3]] if found[3] else [part.raw if part.kind == "list" else b"" for part in self.parts]
        if len(spelt) > MOST_ENTITIES or max(map(len, spelt), default=0) > LONGEST_NAME:
            raise Unreadable(
                f"{self.id} is damaged: it has over {MOST_ENTITIES} entities, "
                f"or a name of over {LONGEST_NAME} letters; {EXPORT_AGAIN}"
            )
        self.names = _names(*spelt)

    @property
    def id(self) -> str:
        return f"#{self.number}"

    @property
    def end(self) -> int:
        return self.start + self.size

    @property
    def value(self) -> Value:
        return self._parser(self.start)

    @property
    def parts(self) -> list[Value]:
        value = self.value
        return [value] if value.raw else value.items

    def entity(self, word: str) -> str | None:
        """The longest of its entities' names that holds a word."""
        return _longest(self.names, word)

    def own(self, entity: str, inherited: int = 0) -> list[Value]:
        """The parameters that an entity declares, which in a simple record follow the inherited ones."""
        value = self.value
        if value.raw:
            return value.items[inherited:] if inherited else value.items
        return value.items[self.names.index(entity)].items if entity in self.names else []

    def parameter(self, entity: str, position: int, inherited: int = 0) -> Value:
        own = self.own(entity, inherited)
        if position >= len(own):
            raise Unreadable(f"{self.id} is damaged: it is not a whole {entity}; {EXPORT_AGAIN}")
        return own[position]

    @property
    def label(self) -> str:
        """A representation item's name, in lower case."""
        if self._label is None:
            own = self.own("REPRESENTATION_ITEM")
            self._label = own[0].text.strip().lower() if own else ""
        return self._label
