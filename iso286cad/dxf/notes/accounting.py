"""What a callout's row says of it.

A neighbouring text is the callout's size or its values only if nothing else could be. In a table, the
headings decide.
"""

from collections.abc import Iterator
from itertools import takewhile

from iso286cad.dxf.notes import cells
from iso286cad.dxf.notes.cells import HOMONYMS, NOT_OF_THE_FIT, NUMERIC, SIZES, Content
from iso286cad.dxf.notes.claims import Claim
from iso286cad.dxf.notes.page import CLOSE_BY, IN_SIGHT, TOUCHING, gap
from iso286cad.dxf.notes.rows import LEFT, RIGHT, Cell, Row, Rows
from iso286cad.dxf.text.passage import Passage
from iso286cad.dxf.text.pieces import Chain, Piece
from iso286cad.notation.characters import inline, latin
from iso286cad.notation.mention import Mention, Side
from iso286cad.notation.vocabulary import Role, Vocabulary


class Account:
    """A chain that holds a class, among the cells of its row."""

    def __init__(self, chain: Chain, row: Row, vocabulary: Vocabulary) -> None:
        self._row, self._vocabulary, self._claim = row, vocabulary, Claim(chain, row)
        self.chain = self._claim.chain

    def weigh(self, passage: Passage, mention: Mention) -> tuple[str, tuple[str, ...]]:
        """The first doubt, if there is one, and the evidence."""
        parts = passage.within(mention.start, mention.end)
        own = [cell for part in parts if (cell := self._row.cell_of(part.piece))]
        holder = self._row.cell_of(passage.holder(mention))
        sized = passage.within(*mention.size_span)
        size = self._row.cell_of(sized[0].piece) if sized else None
        if mention.size is None or size is None or holder is None:
            return "", ()
        doubts = (
            *self._against_the_headings(size, holder, mention),
            *self._against_the_label(own[0], size, holder, mention),
            *(self._against_the_size(own, size, holder, mention) if size is not holder else ()),
            *self._against_what_is_left_over(passage, mention, own),
        )
        if size is not holder and not passage.has_values_apart(mention) and _is_out_of_sight(size, holder):
            doubts += ("the size and the class are too far apart to be rewritten as one; join the two texts",)
        return next(iter(doubts), ""), tuple(_evidence(size, holder, own))

    def _against_the_headings(self, size: Cell, holder: Cell, mention: Mention) -> Iterator[str]:
        if size is holder:
            names = () if mention.sign else (Role.LABEL, Role.MATERIAL)
            if size.role in (Role.REVISION, *names):
                yield f"its column is headed {size.heading}"
        else:
            if size.role in (*NOT_OF_THE_FIT, Role.LIMIT) or (size.role is Role.FEATURE and not mention.sign):
                yield f"the column of {_quoted(size)} is headed {size.heading}, so it may not be the size"
            if holder.role in NOT_OF_THE_FIT:
                yield f"the column of {_quoted(holder)} is headed {holder.heading}"
        if cells.NAMES_INCHES.search(size.heading) and mention.unit is None:
            yield f"its column is headed {size.heading}; give the size its unit"
        if cells.NAMES_MICROMETRES.search(holder.heading):
            yield f"its column is headed {holder.heading}, and new values would not be in that unit"

    def _against_the_label(self, first: Cell, size: Cell, holder: Cell, mention: Mention) -> Iterator[str]:
        """A word in a text of its own, before the size or between that and the class."""
        before = [] if size.heading else self._row.within(first, LEFT, CLOSE_BY)[:1]
        between = (
            [] if size is holder else takewhile(lambda c: c is not holder, self._row.beyond(size, RIGHT))
        )
        telling: tuple[Role, ...]
        if size is holder:
            telling = (Role.REVISION,) if mention.sign else (Role.REVISION, Role.LABEL, Role.DEPTH)
        else:
            telling = (Role.REVISION, Role.PITCH_CIRCLE) if mention.sign else NOT_OF_THE_FIT
        for cell in (*before, *between):
            is_label = cell.content is Content.WORDS and not cells.numbers_in(cell.text)
            if is_label and cells.role_of(cell.text, self._vocabulary) in telling:
                yield f"{_quoted(cell)} stands beside {mention.size_text}, which so may not be the size"

    def _against_the_size(self, own: list[Cell], size: Cell, holder: Cell, mention: Mention) -> Iterator[str]:
        """Another number of the row that the class could belong to."""
        is_marked = bool(mention.sign) or size.role is Role.SIZE
        close = self._row.within(own[0], LEFT, TOUCHING if mention.sign else CLOSE_BY)
        if gap(size.pieces[0], holder.pieces[0]) > TOUCHING:  # they are cells, if only of one row
            close = self._row.cells
        for cell, following in zip(self._row.cells, [*self._row.cells[1:], None], strict=True):
            is_in_reach = cell in close or (cell.is_in_table and size.is_in_table)
            is_taken = cell in own or (following is not None and following.is_a_class)
            if cell.content not in SIZES or is_taken or not is_in_reach or cell.role in NOT_OF_THE_FIT:
                continue
            is_marked_too = cell.content is Content.DIAMETER or cell.role is Role.SIZE
            if is_marked_too or not (is_marked or self._claim.may_be_values(cell)):
                yield f"{_quoted(cell)} in the same row could be the size as well as {mention.size_text}"

    def _against_what_is_left_over(
        self, passage: Passage, mention: Mention, own: list[Cell]
    ) -> Iterator[str]:
        """Values, units and classes that would stay beside the new tolerance."""
        is_tabulated = passage.has_values_apart(mention)
        strays = [self._claim.unclaimed] if self._claim.unclaimed else []
        for part in passage.parts:
            cell = self._row.cell_of(part.piece)
            if (
                part.start >= mention.end
                and cell
                and cell.content in NUMERIC
                and self._claim.is_telling(cell)
            ):
                strays.append(cell)
        for cell in self._row.within(own[-1], RIGHT, TOUCHING)[:1]:
            is_metric = cell.text.lower().strip("()[]") == "mm" or cells.NAMES_MICROMETRES.search(cell.text)
            is_stray_unit = cell.content is Content.UNIT and not (is_tabulated and is_metric)
            is_stray = not cell.heading and (cell.is_a_class or self._claim.is_telling(cell))
            strays += [cell] if is_stray_unit or is_stray else []
        for cell in self._row.beyond(own[-1], RIGHT)[:1]:
            is_unit = cell.is_in_table and cell.content is Content.UNIT and cell.text.lower() != "mm"
            strays += [cell] if is_unit and not (is_tabulated and "m" in cell.text) else []
        for cell in strays:
            yield f"{_quoted(cell)} stands beside it in a text of its own, and may be part of its tolerance"
        under = self._row.under
        if under and not is_tabulated and cells.is_plainly_a_deviation(under.text):
            yield f"{inline(under.text)!r} stands under it in a text of its own, and may be its tolerance"

    def classes_passed_over(self, passage: Passage, found: list[Mention]) -> Iterator[Mention]:
        """In a column of fits, or in a row with a diameter, a class is not left unsaid."""
        for part in passage.parts:
            cell = self._row.cell_of(part.piece)
            lone = cells.leading_class(latin(passage.text[part.start : part.end]))
            if not (cell and lone) or any(m.start < part.end and part.start < m.end for m in found):
                continue
            if self._is_among_fits(cell):
                start, end = (part.start + at for at in lone[1])
                doubt = "a class in a table, with no size that is surely its own; write the size with it"
                sides = [Side((start, end), lone[0])]
                yield Mention(start, (start, start), end, None, sides=sides, doubt=doubt)

    def _is_among_fits(self, cell: Cell) -> bool:
        if cell.role is Role.TOLERANCE:
            return True
        before = self._row.beyond(cell, LEFT)
        if not (cell.is_in_table and before and cell.is_a_class):
            return False
        return any(
            other.is_in_table and (other.content is Content.DIAMETER or other.role is Role.SIZE)
            for other in self._row.cells
        )


def is_a_class_at_stake(chain: Chain, found: list[Mention], rows: Rows) -> bool:
    """If not, no row is asked for, so that a drawing with no callouts is never laid out."""
    pieces = (piece for column in chain.columns for piece in column)
    return any(mention.classes for mention in found) or any(_may_be_in_a_table(p, rows) for p in pieces)


def _may_be_in_a_table(piece: Piece, rows: Rows) -> bool:
    lone = cells.leading_class(piece.text)
    if lone is None:
        return False
    is_plain = cells.content_of(piece.text) is Content.CLASS and lone[0].letter not in HOMONYMS
    return rows.names_fits or (is_plain and rows.has_diameters)


def _is_out_of_sight(size: Cell, holder: Cell) -> bool:
    """Then the new values would not read on from the size."""
    one, other = size.pieces[0], holder.pieces[0]
    return gap(one, other) > IN_SIGHT - 1 or other.height > 1.7 * one.height


def _evidence(size: Cell, holder: Cell, own: list[Cell]) -> Iterator[str]:
    if size is not holder:
        yield "the size is in a text of its own"
        if size.heading:
            yield f"the size's column is headed {size.heading}"
    if holder.heading:
        yield f"its column is headed {holder.heading}"
    if values := [cell for cell in own if cell is not size and cell.content in NUMERIC]:
        headings = " and ".join(dict.fromkeys(cell.heading for cell in values if cell.heading))
        yield f"its values are under {headings}" if headings else "its values stand beside it"


def _quoted(cell: Cell) -> str:
    return repr(" ".join(inline(cell.text).split()))
