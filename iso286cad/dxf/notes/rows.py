"""The row that a callout stands in, with the heading of each cell if the row is part of a table."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from iso286cad.dxf.notes.cells import HOMONYMS, NOT_OF_THE_FIT, Content, content_of, leading_class, role_of
from iso286cad.dxf.notes.page import DOWN, UP, Page, gap, offset, overlap
from iso286cad.dxf.text.pieces import Chain, Piece
from iso286cad.notation.vocabulary import Role, Vocabulary

LEFT, RIGHT = -1, 1
_FLUSH = 0.6  # text heights by which the cells of a column may be out of line


@dataclass(slots=True, eq=False)
class Cell:
    """One text, or two that are stacked, the upper first."""

    pieces: list[Piece]
    text: str
    content: Content
    is_in_table: bool = False
    heading: str = ""
    role: Role | None = None  # of the heading

    @property
    def is_a_class(self) -> bool:
        """And no thread, roughness or name of a hole."""
        lone = leading_class(self.text) if self.content is Content.CLASS else None
        if lone is None or self.role in NOT_OF_THE_FIT:
            return False
        return self.role is Role.TOLERANCE or lone[0].letter not in HOMONYMS

    @property
    def holds_a_class(self) -> bool:
        return self.content is Content.CALLOUT or self.is_a_class


@dataclass(slots=True)
class Row:
    cells: list[Cell]
    under: Piece | None  # the text right under the callout

    def cell_of(self, piece: Piece) -> Cell | None:
        key = piece.slot.key if piece.slot else None
        return next((c for c in self.cells for own in c.pieces if own.slot and own.slot.key == key), None)

    def beyond(self, cell: Cell, way: int) -> list[Cell]:
        """The cells to its left or right, the nearest first."""
        at = self.cells.index(cell)
        return self.cells[at + 1 :] if way > 0 else self.cells[:at][::-1]

    def within(self, cell: Cell, way: int, widest: float) -> list[Cell]:
        """Those of them that are reached over no gap of more than so many text heights."""
        reached = [cell]
        for other in self.beyond(cell, way):
            if gap(*(reached[-1].pieces[0], other.pieces[0])[::way]) > widest:
                break
            reached.append(other)
        return reached[1:]


class Rows:
    """Of an ACAD_TABLE, or of loose texts. Those are placed only when a row is asked for."""

    def __init__(
        self,
        texts: Callable[[], Iterable[str]],
        pieces: Callable[[], Iterable[Piece]],
        vocabulary: Vocabulary,
        is_table: bool = False,
    ) -> None:
        self._texts, self._pieces, self.vocabulary, self._is_table = texts, pieces, vocabulary, is_table
        self._headings: dict[int, dict[Piece, list[Piece]]] = {UP: {}, DOWN: {}}

    @cached_property
    def _page(self) -> Page:
        return Page(self._pieces())

    @cached_property
    def names_fits(self) -> bool:
        """Whether any text could head a column of classes."""
        words = (text for text in self._texts() if text[:1].isalpha() and not text[-1].isdigit())
        return any(role_of(text, self.vocabulary) is Role.TOLERANCE for text in words)

    @cached_property
    def has_diameters(self) -> bool:
        return any("Ø" in text for text in self._texts())

    def around(self, chain: Chain) -> Row | None:
        """None for a text with no plain place, such as a leader's."""
        page = self._page
        own = [found for column in chain.columns for piece in column if (found := page.find(piece))]
        if not own:
            return None
        holder = next((p for p in own if content_of(p.text) in (Content.CLASS, Content.CALLOUT)), own[0])
        cells = _cells(page.row(own[0]))
        if len(cells) > 1:
            ends = list(dict.fromkeys((holder, own[0])))
            self._head(cells, ends)
            self._find_columns(cells, ends)
        under = page.next_in_column(holder, DOWN)
        is_close = under and under not in own and holder.middle - under.middle < 3.5 * holder.height
        return Row(cells, under if is_close else None)

    def _head(self, cells: Sequence[Cell], starts: Sequence[Piece]) -> None:
        """Headings stand above. Those below, as a parts list has them, count if they say more."""
        found = (_match(cells, self._heading_row(start, way)) for way in (UP, DOWN) for start in starts)
        headings = max(found, key=self._worth)
        for cell, heading in headings.items():
            cell.heading, cell.role = " ".join(heading.text.split()), role_of(heading.text, self.vocabulary)
            cell.is_in_table = True

    def _worth(self, headings: dict[Cell, Piece]) -> tuple[int, bool]:
        """Two known words are proof enough."""
        known = sum(role_of(heading.text, self.vocabulary) is not None for heading in headings.values())
        return min(known, 2), bool(headings)

    def _heading_row(self, start: Piece, way: int) -> list[Piece]:
        """The first row along a column that has only words. All the cells on the way share the answer."""
        known, passed = self._headings[way], []
        found: list[Piece] = []
        piece: Piece | None = start
        while piece and piece not in known and not found:
            passed.append(piece)
            piece = self._page.next_in_column(piece, way)
            if piece and _may_head(piece):
                row = [other for other in self._page.row(piece) if other.text]
                found = row if len(row) > 1 and all(map(_may_head, _run_around(piece, row))) else []
        found = found or (known[piece] if piece else [])
        known.update(dict.fromkeys(passed, found))
        return found

    def _find_columns(self, cells: Sequence[Cell], starts: Sequence[Piece]) -> None:
        """With no headings, a table shows by cells that are flush with those of the next row."""
        for start, way in ((start, way) for start in starts for way in (UP, DOWN)):
            if self._is_table or all(cell.is_in_table for cell in cells):
                break
            if (next_one := self._page.next_in_column(start, way)) and offset(start, next_one) < _FLUSH:
                others = self._page.row(next_one)
                flush = [cell for cell in cells if _is_flush(cell, others)]
                for cell in flush if len(flush) > 1 else ():
                    cell.is_in_table = True
        for cell in cells if self._is_table else ():
            cell.is_in_table = True


def _cells(row: Sequence[Piece]) -> list[Cell]:
    columns: list[list[Piece]] = []
    for piece in (piece for piece in row if piece.text):
        last = columns[-1] if columns else []
        if len(last) == 1 and overlap(last[0], piece) and _are_stacked(last[0], piece):
            last.insert(0 if piece.middle > last[0].middle else 1, piece)
        else:
            columns.append([piece])
    texts = ("/".join(piece.text for piece in column) for column in columns)
    return [Cell(column, text, content_of(text)) for column, text in zip(columns, texts, strict=True)]


def _are_stacked(one: Piece, other: Piece) -> bool:
    return abs(one.middle - other.middle) > 0.8 * max(one.height, other.height)


def _is_flush(cell: Cell, others: Sequence[Piece]) -> bool:
    piece = cell.pieces[0]
    return any(overlap(piece, other) and offset(piece, other) < _FLUSH for other in others)


def _may_head(piece: Piece) -> bool:
    return bool(piece.text) and content_of(piece.text) in (Content.WORDS, Content.UNIT)


def _run_around(piece: Piece, row: list[Piece]) -> list[Piece]:
    """Its nearest neighbours. What is further along the line may be outside the table."""
    at = row.index(piece)
    return [other for other in row[max(at - 2, 0) : at + 3] if max(gap(piece, other), gap(other, piece)) < 20]


def _match(cells: Sequence[Cell], headings: Sequence[Piece]) -> dict[Cell, Piece]:
    """Each cell's heading: the one in line with it, or the one of its rank if nothing says otherwise."""
    found = {}
    for cell in cells:
        piece = cell.pieces[0]
        if over := [heading for heading in headings if overlap(heading, piece)]:
            found[cell] = min(over, key=lambda heading: offset(heading, piece))
    if found and len(cells) == len(headings):
        by_rank = dict(zip(cells, headings, strict=True))
        found = by_rank if found.items() <= by_rank.items() else found
    return found if len(set(found.values())) > 1 else {}
