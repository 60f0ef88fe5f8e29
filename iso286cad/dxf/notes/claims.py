"""Which cells of its row are a callout's size and its values, wherever in the row they stand."""

from decimal import Decimal
from functools import lru_cache
from itertools import takewhile

from iso286cad.dxf.notes import cells
from iso286cad.dxf.notes.cells import NOT_OF_THE_FIT, NUMERIC, SIZES, Content
from iso286cad.dxf.notes.page import CLOSE_BY, IN_SIGHT
from iso286cad.dxf.notes.rows import LEFT, RIGHT, Cell, Row
from iso286cad.dxf.text.pieces import Chain
from iso286cad.notation.grammar import mentions
from iso286cad.notation.joining import continuation
from iso286cad.notation.vocabulary import Role


@lru_cache(1024)
def _only_size_with_a_class(text: str) -> Decimal | None:
    sizes = [mention.size for mention in mentions(text) if mention.classes]
    return sizes[0] if len(sizes) == 1 else None


class Claim:
    """`chain` has what is surely the callout's own. `unclaimed` holds values that only may be."""

    def __init__(self, chain: Chain, row: Row) -> None:
        self.chain, self._row = chain, row
        self.unclaimed: Cell | None = None
        self._claim_size()
        self._size = _only_size_with_a_class(self.chain.text())
        named = [at for at, kind in enumerate(self.chain.kinds) if kind != "value"]
        first, last = (row.cell_of(self.chain.columns[at][0]) for at in (0, named[-1]))
        if self._size and first and last and len(named) == named[-1] + 1:
            self._claim_values(first, last, len(named))

    def _claim_size(self) -> None:
        """A class with no size takes the cell right before it, if that is headed as a size."""
        columns = self.chain.columns
        first = self._row.cell_of(columns[0][0])
        for cell in self._row.beyond(first, LEFT)[:1] if first and first.content is Content.CLASS else ():
            is_size = cell.role is Role.SIZE and cell.content in SIZES and len(cell.pieces) == 1
            if is_size and continuation(cell.text, columns[0][0].text) == "class":
                self.chain = Chain([cell.pieces, *columns], [None, "class", *self.chain.kinds[1:]])

    def _claim_values(self, first: Cell, last: Cell, length: int) -> None:
        """`length` columns of the chain come before any values."""
        left, right = self._values(first, LEFT), self._values(last, RIGHT)
        joined = [self._row.cell_of(column[0]) for column in self.chain.columns[length:]]
        if not last.is_in_table:
            self.unclaimed = None if joined else self._loose_value(first)
            return
        if not all(cell and cell.is_in_table for cell in joined):
            return
        if self._has_class_beyond(first, LEFT) or self._has_class_beyond(last, RIGHT):
            left, right = (left, []) if self._row_starts_with_values() else ([], right)
        values = left[::-1] + right
        if not any(cell.role is Role.LIMIT or any(cells.numbers_in(cell.text)) for cell in values):
            values = []  # zeros alone
        if not all(cell in joined or self._is_surely_its_own(cell, last, values) for cell in values):
            self.unclaimed, values = values[0], []
        columns = self.chain.columns[:length] + [cell.pieces for cell in values]
        self.chain = Chain(columns, self.chain.kinds[:length] + ["value"] * len(values))

    def _values(self, end: Cell, way: int) -> list[Cell]:
        """The cells of the table that may hold values, as far as the next class."""
        run = takewhile(lambda cell: not cell.holds_a_class, self._row.beyond(end, way))
        return [cell for cell in run if cell.is_in_table and self.may_be_values(cell)]

    def may_be_values(self, cell: Cell) -> bool:
        if cell.content not in NUMERIC or cell.role in NOT_OF_THE_FIT:
            return False
        if cell.content is Content.VALUES or cell.role in (Role.LIMIT, Role.TOLERANCE):
            return True
        is_zero = not any(cells.numbers_in(cell.text))
        return is_zero or cells.is_plainly_a_deviation(cell.text) or self._is_a_limit(cell)

    def _is_a_limit(self, cell: Cell) -> bool:
        """Of size: close to it, and with decimals."""
        size = self._size
        return cell.role is not Role.SIZE and any(
            size and abs(value - size) < size / 20 and len(str(value).partition(".")[2]) > 1
            for value in cells.numbers_in(cell.text)
        )

    def _has_class_beyond(self, cell: Cell, way: int) -> bool:
        return any(other.is_in_table and other.holds_a_class for other in self._row.beyond(cell, way))

    def _row_starts_with_values(self) -> bool:
        """Then each of its callouts has its values to the left."""
        start = takewhile(lambda cell: not cell.holds_a_class, self._row.cells)
        return any(cell.is_in_table and self.is_telling(cell) for cell in start)

    def is_telling(self, cell: Cell) -> bool:
        """Whether it can only be a tolerance's values."""
        is_plain = cells.is_plainly_a_deviation(cell.text) or self._is_a_limit(cell)
        is_pair = cell.content is Content.VALUES and len(cells.numbers_in(cell.text)) > 1
        is_headed = cell.role in (Role.LIMIT, Role.TOLERANCE)
        return self.may_be_values(cell) and (is_plain or is_pair or is_headed)

    def _is_surely_its_own(self, cell: Cell, last: Cell, values: list[Cell]) -> bool:
        """Values that follow another number, such as a depth, may be that number's."""
        if cell.role is Role.LIMIT:
            return True
        before = next((other for other in self._row.beyond(cell, LEFT) if other not in values), last)
        no_sizes = (Role.LABEL, Role.COUNT, Role.FEATURE, Role.FEATURES)
        follows_number = before.content in SIZES and before.role not in no_sizes
        return any(map(self.is_telling, values)) and (before is last or not follows_number)

    def _loose_value(self, first: Cell) -> Cell | None:
        """Deviations to the left that follow no size of their own."""
        run = list(takewhile(self.may_be_values, self._row.within(first, LEFT, IN_SIGHT)))
        owners = self._row.within(run[-1], LEFT, CLOSE_BY)[:1] if run else []
        if any(owner.content in (*SIZES, Content.CLASS, Content.CALLOUT) for owner in owners):
            return None
        return next(filter(self.is_telling, run), None)
