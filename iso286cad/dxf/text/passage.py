"""The text of a chain of pieces, read as one, with edits dealt back out to the pieces."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from iso286cad.dxf.text.markup import splits_a_stack
from iso286cad.dxf.text.pieces import Chain, Piece
from iso286cad.dxf.text.slots import Slot
from iso286cad.notation.characters import CLOSE, OPEN, OVER, inline
from iso286cad.notation.mention import Mention
from iso286cad.notation.writing import Splice, Wording


class Part(NamedTuple):
    piece: Piece
    start: int
    end: int
    is_stacked: bool


class Passage:
    __slots__ = ("parts", "text")

    def __init__(self, chains: Sequence[Chain]) -> None:
        """Each chain makes a line."""
        self.text = ""
        self.parts: list[Part] = []
        for chain in chains:
            self.text += "\n" if self.parts else ""
            for at, (column, kind) in enumerate(zip(chain.columns, chain.kinds, strict=True)):
                if at and kind != "size":
                    is_second_value = kind == chain.kinds[at - 1] == "value" and len(column) == 1
                    self.text += "/" if is_second_value else " "
                if len(column) == 1:
                    self._add("", column[0], False)
                else:
                    self._add("" if kind == "class" else OPEN, column[0], True)
                    self._add("/" if kind == "class" else OVER, column[1], True)
                    self.text += "" if kind == "class" else CLOSE

    def _add(self, glue: str, piece: Piece, is_stacked: bool) -> None:
        start = len(self.text) + len(glue)
        self.text += glue + (piece.slot.plain if piece.slot else piece.text)
        self.parts.append(Part(piece, start, len(self.text), is_stacked))

    def within(self, start: int, end: int) -> list[Part]:
        return [part for part in self.parts if part.start < end and start < part.end]

    def slots(self, mention: Mention) -> list[Slot]:
        return [part.piece.slot for part in self.within(mention.start, mention.end) if part.piece.slot]

    def holder(self, mention: Mention) -> Piece:
        """The piece with the class, which lends the callout its id; else the one with the size."""
        side = next((side for side in mention.sides if side.tolerance_class and side.class_first), None)
        return self.within(*(side.span if side else (mention.size_span[0], mention.end)))[0].piece

    def has_values_apart(self, mention: Mention) -> bool:
        return any(
            side.printed and side.tolerance_class and len(self.within(*side.span)) > 1
            for side in mention.sides
        )

    def is_cut(self, mention: Mention) -> bool:
        """Whether its size or its grade may go on in another text."""
        parts = self.within(mention.start, mention.end)
        first, last = parts[0], parts[-1]
        size = self.within(*mention.size_span)[:1]
        if mention.classes and size and size[0].piece.height < 0.8 * self.holder(mention).height:
            return True  # a size that is smaller than its class is the half of a fraction
        return (first.piece.is_cut_before and not self.text[first.start : mention.start].strip(" .,")) or (
            last.piece.is_cut_after and not self.text[mention.end : last.end].strip()
        )

    def obstacle(self, mention: Mention) -> str:
        if any(slot.first == slot.last for slot in self.slots(mention)):
            return "its text is stored out of order; save the drawing again in a CAD program"
        if splits_a_stack(self.text, mention.size_span[0], mention.end):
            return "it stands inside a stack, and stacks do not nest; retype it outside the stack"
        return ""

    def splices(self, mention: Mention, wording: Wording) -> Iterator[tuple[Slot, Splice]]:
        for splice in self._whole_or_by_side(mention, wording):
            touched = self.within(splice.start, splice.end)
            host = next((part for part in touched if not part.is_stacked or splice.text[:1].isalpha()), None)
            host = host or next(part for part in reversed(self.parts) if part.start < splice.start)
            for part in dict.fromkeys((host, *touched)):
                start, end = (min(max(at, part.start), part.end) - part.start for at in splice[:2])
                text = splice.text if part is host else ""
                assert part.piece.slot is not None
                text = text if start else text.lstrip(" ")
                yield part.piece.slot, Splice(start, end, inline(text) if part.is_stacked else text)

    def _whole_or_by_side(self, mention: Mention, wording: Wording) -> list[Splice]:
        """The two classes of a fit stay where they are if each is a piece, as over and under a bar."""
        holders = {self.within(*side.span)[0] for side in mention.sides}
        if len(holders) < 2 or wording.sides is None or mention.sides[-1].span[1] != mention.end:
            return wording.splices(mention, self.text)
        texts = (wording.sides[0], wording.sides[1] + wording.ending(mention, self.text))
        return [Splice(*side.span, text) for side, text in zip(mention.sides, texts, strict=True)]
