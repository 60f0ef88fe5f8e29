"""Editable text: literals and descriptive items, and which dimension each belongs to."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, inline, latin
from iso286cad.notation.joining import continuation
from iso286cad.notation.writing import Splice
from iso286cad.step.index import Index
from iso286cad.step.pmi import CLASS_ITEM, DESCRIPTIVE, Dimension
from iso286cad.step.records import Record
from iso286cad.step.syntax import Value

EQUIVALENT = "equivalent unicode string"
# An equivalent string has codes of its own: \w and \n part its fields and lines, and \u brackets a group.
_CODE = re.compile(r"(\\u)( *[+-]?[0-9.,]+ *)(\\n)( *[+-]?[0-9.,]+ *)(\\u)|\\[wnux]")
_STACK_MARK = re.compile(f"[{OPEN}{OVER}{BAR}{CLOSE}]")  # ours, which no string may pass for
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
        text = _STACK_MARK.sub("\ufffd", value.text)
        if "\\" not in text or record.label != EQUIVALENT:
            return cls(record, value, text)
        characters, at = [], 0
        for start, mark in _codes(text):
            characters += [*zip(text[at:start], range(at, start), strict=True), (mark, start)]
            at = start + 2
        characters += zip(text[at:], range(at, len(text)), strict=True)
        plain = "".join(character for character, _ in characters)
        return cls(record, value, plain, [*(at for _, at in characters), len(text)])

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
        self.pieces = pieces
        self.parts: list[Part] = []
        texts, tail, at, before = [lead], lead, len(lead), None
        for piece in pieces:
            gap = ""
            if at and piece.plain.strip():
                kind = continuation(latin(tail).rstrip(), latin(piece.plain).strip())
                is_second_value = kind == before == "value"
                before = kind
                gap = {None: "\n", "size": ""}.get(kind, "/" if is_second_value else " ")
            texts += (gap, piece.plain)
            start, at = at + len(gap), at + len(gap) + len(piece.plain)
            tail = (tail + gap + piece.plain)[-100:]
            self.parts.append(Part(piece, start, at))
        self.text = "".join(texts)

    @cached_property
    def is_equivalent(self) -> bool:
        return any(piece.record.label == EQUIVALENT for piece in self.pieces)

    def within(self, start: int, end: int) -> list[Part]:
        first = bisect_right(self.parts, start, key=lambda part: part.end)
        return self.parts[first : bisect_left(self.parts, end, key=lambda part: part.start)]

    def deal(self, splices: Iterable[Splice]) -> Iterator[tuple[Piece, Splice]]:
        """The first piece that an edit touches takes the new text; the others only lose theirs."""
        for splice in splices:
            touched = self.within(splice.start, splice.end) or self.within(splice.start - 1, splice.start)
            for part in touched:
                start, end = (min(max(at, part.start), part.end) - part.start for at in splice[:2])
                text = inline(splice.text) if part is touched[0] else ""
                own = Splice(start, end, text if start else text.lstrip(" "))
                yield part.piece, part.piece.in_string(own)


class Texts:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._steps: dict[int, tuple[int, list[int]] | None] = {}
        self._lists: dict[int, list[int]] = {}
        records = (*index.named("TEXT_LITERAL", exact=False), *index.named(DESCRIPTIVE))
        self.pieces = {record.number: Piece.of(record) for record in records if record.label != CLASS_ITEM}

    @cached_property
    def _associations(self) -> dict[int, list[Record]]:
        """By what they refer to. Most are not of a dimension with a class, and so are never parsed."""
        found = defaultdict(list)
        for link in self._index.named("DRAUGHTING_MODEL_ITEM_ASSOCIATION", exact=False):
            for number in set(self._index.mentioned_by(link)):
                found[number].append(link)
        return found

    def _presentation(self, dimension: Dimension) -> list[int]:
        shown: list[int] = []
        for link in map(self._index.charged, self._associations.get(dimension.record.number, ())):
            definition, items = (link.parameter("ITEM_IDENTIFIED_REPRESENTATION_USAGE", at) for at in (2, 4))
            shown += items.references() if definition.reference == dimension.record.number else ()
        return shown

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
            found[subject] += self._listed(representation)
        return found

    def _listed(self, representation: Record) -> list[int]:
        """Its texts. Many properties may share a representation of much else."""
        if representation.number not in self._lists:
            numbers = representation.parameter("REPRESENTATION", 1).references()
            self._lists[representation.number] = [number for number in numbers if number in self.pieces]
        found = self._lists[representation.number]
        self._index.charge(representation.number, len(found))
        return found

    def _literals_under(self, numbers: Sequence[int], seen: set[int]) -> list[Piece]:
        found, waiting = [], list(reversed(numbers))
        while waiting:
            number = waiting.pop()
            if number not in seen and (step := self._step(number)):
                seen.add(number)
                self._index.charge(number, step[0])
                waiting += step[1]
                if number in self.pieces:
                    found.append(self.pieces[number])
        return found

    def _step(self, number: int) -> tuple[int, list[int]] | None:
        """If a record leads to text, its size and what it refers to, from the last to the first."""
        if number not in self._steps:
            self._steps[number] = None
            if _LEADS_TO_TEXT.search(self._index.kind(number)):
                record = self._index[number]
                below = [] if number in self.pieces else list(record.value.references())[::-1]
                self._steps[number] = record.size, below
        return self._steps[number]

    def belonging_to(self, dimension: Dimension) -> list[list[Piece]]:
        """Each text that says what the dimension says."""
        if dimension.parameter:
            return []
        shown = self._presentation(dimension)
        items = [item.number for item in dimension.items]
        for subject in (dimension.record.number, *shown):
            items += (
                self._index.charged(self.pieces[n].record).number for n in self._properties.get(subject, ())
            )
        texts = [[self.pieces[number]] for number in dict.fromkeys(items) if number in self.pieces]
        return texts + [literals for number in shown if (literals := self._literals_under([number], set()))]

    def is_shown_as_strokes(self, dimension: Dimension) -> bool:
        shown = self._presentation(dimension)
        return bool(shown) and not self._literals_under(shown, set())

    def free(self, taken: set[Piece]) -> Iterator[list[Piece]]:
        """The other texts. The literals of a composite text are one."""
        seen: set[int] = set()
        for composite in reversed(self._index.named("COMPOSITE_TEXT", exact=False)):
            literals = self._literals_under([composite.number], seen)
            if pieces := [piece for piece in literals if piece not in taken]:
                taken.update(pieces)
                yield pieces
        yield from ([piece] for piece in self.pieces.values() if piece not in taken)
