"""Editable text: literals and descriptive items, and which dimension each belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from iso286cad.notation.characters import CLOSE, OPEN, OVER, inline, latin
from iso286cad.notation.joining import continuation
from iso286cad.notation.writing import Splice
from iso286cad.step.index import Index, Record
from iso286cad.step.pmi import CLASS_ITEM, DESCRIPTIVE, Dimension
from iso286cad.step.syntax import Value

EQUIVALENT = "equivalent unicode string"
# An equivalent string has codes of its own: \w and \n part its fields and lines, and \u brackets a group.
_CODE = re.compile(r"(\\u)( *[+-]?[0-9.,]+ *)(\\n)( *[+-]?[0-9.,]+ *)(\\u)|\\[wnux]")
_LEADS_TO_TEXT = re.compile(
    r"TEXT_LITERAL|COMPOSITE_TEXT|TEXT_OCCURRENCE|CALLOUT|TEXT_STRING|ANNOTATION_TEXT|REPRESENTATION_MAP"
)


@dataclass(slots=True, eq=False)
class Piece:
    """One string. `offsets` maps the plain text to the string's own, where they differ."""

    record: Record
    value: Value
    plain: str
    offsets: list[int] | None = None

    @classmethod
    def of(cls, record: Record) -> "Piece":
        value = record.parameter(DESCRIPTIVE if record.entity(DESCRIPTIVE) else "TEXT_LITERAL", 0, 1)
        text = value.text
        if "\\" not in text or record.label != EQUIVALENT:
            return cls(record, value, text)
        characters, at = [], 0
        for start, mark in _codes(text):
            characters += [*zip(text[at:start], range(at, start), strict=True), (mark, start)]
            at = start + 2
        characters += zip(text[at:], range(at, len(text)), strict=True)
        return cls(
            record, value, "".join(c for c, _ in characters), [*(at for _, at in characters), len(text)]
        )

    def in_string(self, splice: Splice) -> Splice:
        start, end = (self.offsets[at] if self.offsets else at for at in splice[:2])
        return Splice(start, end, splice.text)


def _codes(text: str) -> Iterator[tuple[int, str]]:
    for found in _CODE.finditer(text):
        if found[1]:
            yield from zip(map(found.start, (1, 3, 5)), (OPEN, OVER, CLOSE), strict=True)
        else:
            yield found.start(), " " if found[0] == "\\u" else "\n"


class Part(NamedTuple):
    piece: Piece
    start: int
    end: int


class Passage:
    """Pieces read as one text. `lead` stands before them, and is in no string."""

    def __init__(self, pieces: Sequence[Piece], lead: str = "") -> None:
        self.pieces, self.text = pieces, lead
        self.parts: list[Part] = []
        before = None
        for piece in pieces:
            if self.text and piece.plain.strip():
                kind = continuation(latin(self.text[-100:]).rstrip(), latin(piece.plain).strip())
                is_second_value = kind == before == "value"
                before = kind
                self.text += {None: "\n", "size": ""}.get(kind, "/" if is_second_value else " ")
            self.parts.append(Part(piece, len(self.text), len(self.text) + len(piece.plain)))
            self.text += piece.plain

    def within(self, start: int, end: int) -> list[Part]:
        return [part for part in self.parts if part.start < end and start < part.end]

    def deal(self, splices: Iterable[Splice]) -> Iterator[tuple[Piece, Splice]]:
        """The first piece that an edit touches takes the new text; the others only lose theirs."""
        for splice in splices:
            touched = self.within(splice.start, splice.end) or self.within(splice.start - 1, splice.start)
            for part in touched:
                start, end = (min(max(at, part.start), part.end) - part.start for at in splice[:2])
                text = inline(splice.text) if part is touched[0] else ""
                yield (
                    part.piece,
                    part.piece.in_string(Splice(start, end, text if start else text.lstrip(" "))),
                )


class Texts:
    def __init__(self, index: Index) -> None:
        self._index = index
        records = (*index.named("TEXT_LITERAL", exact=False), *index.named(DESCRIPTIVE))
        self.pieces = {record.number: Piece.of(record) for record in records if record.label != CLASS_ITEM}

    @cached_property
    def _callouts(self) -> dict[int, list[int]]:
        """The presentation of each dimension."""
        found: dict[int, list[int]] = defaultdict(list)
        for link in self._index.named("DRAUGHTING_MODEL_ITEM_ASSOCIATION", exact=False):
            definition, shown = (link.parameter("ITEM_IDENTIFIED_REPRESENTATION_USAGE", at) for at in (2, 4))
            found[definition.reference or 0] += shown.references()
        return found

    @cached_property
    def _properties(self) -> dict[int, list[int]]:
        """The items of the properties of each dimension and each presentation."""
        index = self._index
        found: dict[int, list[int]] = defaultdict(list)
        for link in index.named("PROPERTY_DEFINITION_REPRESENTATION"):
            definition, representation = (index.follow(link.parameter(link.value.name, at)) for at in (0, 1))
            if not (definition and representation and definition.value.name == "PROPERTY_DEFINITION"):
                continue
            subject = definition.parameter("PROPERTY_DEFINITION", 2).reference or 0
            if subject and index.kind(subject) == "CHARACTERIZED_ITEM_WITHIN_REPRESENTATION":
                subject = index[subject].parameter(index.kind(subject), 2).reference or 0
            found[subject] += representation.parameter("REPRESENTATION", 1).references()
        return found

    def _literals_under(self, numbers: Sequence[int]) -> list[Piece]:
        found, seen, waiting = [], set(), list(reversed(numbers))
        while waiting:
            number = waiting.pop()
            if number not in seen and _LEADS_TO_TEXT.search(self._index.kind(number)):
                seen.add(number)
                if number in self.pieces:
                    found.append(self.pieces[number])
                else:
                    waiting += reversed(list(self._index[number].value.references()))
        return found

    def belonging_to(self, dimension: Dimension) -> list[list[Piece]]:
        """Each text that says what the dimension says."""
        if dimension.parameter:
            return []
        shown = self._callouts.get(dimension.record.number, [])
        items = [item.number for item in dimension.items]
        items += (
            n for subject in (dimension.record.number, *shown) for n in self._properties.get(subject, ())
        )
        texts = [[self.pieces[number]] for number in dict.fromkeys(items) if number in self.pieces]
        return texts + [literals for number in shown if (literals := self._literals_under([number]))]

    def is_shown_as_strokes(self, dimension: Dimension) -> bool:
        shown = self._callouts.get(dimension.record.number, [])
        return bool(shown) and not self._literals_under(shown)

    def free(self, taken: set[Piece]) -> Iterator[list[Piece]]:
        """The other texts. The literals of a composite text are one."""
        for composite in reversed(self._index.named("COMPOSITE_TEXT", exact=False)):
            if pieces := [piece for piece in self._literals_under([composite.number]) if piece not in taken]:
                taken.update(pieces)
                yield pieces
        yield from ([piece] for piece in self.pieces.values() if piece not in taken)
