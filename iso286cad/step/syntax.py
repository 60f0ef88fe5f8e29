"""The syntax of one record (ISO 10303-21), with the place of each value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from iso286cad.errors import Unreadable
from iso286cad.source import EXPORT_AGAIN, LONGEST_TEXT
from iso286cad.standard.numbers import spell
from iso286cad.step import strings

GAP = rb"\s*+(?:/\*.*?\*/\s*+)*+"
_TOKEN = re.compile(
    GAP + rb"(?:(?P<string>(?:'[^']*+')++)|\#(?P<reference>[0-9]{1,18})(?![0-9])|(?P<close>\))|(?P<comma>,)"
    rb"|(?P<list>(?P<name>!?[A-Za-z_]\w*+)?" + GAP + rb"\()|(?P<word>[^\s'#(),;/]++))",
    re.DOTALL,
)
_NUMBER = re.compile(rb"[+-]?(?=\.?[0-9])[0-9]{0,30}\.?[0-9]{0,60}(?:[Ee][+-]?[0-9]{1,3})?")
DEEPEST_LIST = 100
MOST_VALUES = 500_000  # in one record


@dataclass(slots=True, eq=False)
class Value:
    """A parameter. A list may have a name, as a record and a typed value have."""

    kind: Literal["string", "reference", "list", "word"]
    start: int
    end: int
    raw: bytes = b""
    items: list["Value"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.raw.decode("latin-1").upper()

    @property
    def text(self) -> str:
        return strings.decode(self.raw) if self.kind == "string" else ""

    @property
    def reference(self) -> int | None:
        return int(self.raw) if self.kind == "reference" else None

    @property
    def number(self) -> Decimal | None:
        """A real or an integer, bare or typed."""
        if self.kind == "list":
            return self.items[0].number if len(self.items) == 1 else None
        return _decimal(self.raw) if self.kind == "word" and _NUMBER.fullmatch(self.raw) else None

    def references(self) -> Iterator[int]:
        if self.kind == "reference":
            yield int(self.raw)
        for item in self.items:
            yield from item.references()


@lru_cache(1024)
def _decimal(raw: bytes) -> Decimal:
    """A part has few different sizes, and its dimensions can share them."""
    return Decimal(raw.decode())


def parse(data: bytes, at: int, called: str) -> Value:
    """The list that starts at an offset: a simple record's parameters, or a complex record's parts."""
    open_lists: list[Value] = []
    values = 0
    while token := _TOKEN.match(data, at):
        at, kind = token.end(), token.lastgroup
        if kind == "comma" and open_lists:
            continue
        if (values := values + (kind != "close")) > MOST_VALUES:
            raise Unreadable(f"{called} holds over {MOST_VALUES:,} values; {EXPORT_AGAIN}")
        if kind == "list":
            if len(open_lists) == DEEPEST_LIST:
                raise Unreadable(
                    f"{called} is damaged: its brackets are over {DEEPEST_LIST} deep; {EXPORT_AGAIN}"
                )
            open_lists.append(Value("list", token.start("list"), at, token["name"] or b""))
        elif not open_lists:
            break
        elif kind == "close":
            done = open_lists.pop()
            done.end = at
            if not open_lists:
                return done
            open_lists[-1].items.append(done)
        elif kind == "string":
            if at - token.start(kind) - 2 > LONGEST_TEXT:
                raise Unreadable(
                    f"{called} holds a text of over {LONGEST_TEXT:,} bytes; split it in the CAD program"
                )
            open_lists[-1].items.append(Value("string", token.start(kind), at, token[kind][1:-1]))
        elif kind == "reference":
            open_lists[-1].items.append(Value("reference", token.start(kind) - 1, at, token[kind]))
        elif kind == "word":
            open_lists[-1].items.append(Value("word", token.start(kind), at, token[kind]))
    raise Unreadable(f"{called} is damaged: its brackets do not match; {EXPORT_AGAIN}")


def real(value: Decimal) -> str:
    """A real needs its point.

    >>> real(Decimal("32")), real(Decimal("-0.0050"))
    ('32.', '-0.005')
    """
    text = spell(value)
    return text if "." in text else f"{text}."
