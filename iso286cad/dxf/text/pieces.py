"""Texts with a place on the sheet, and which of them read on from one another."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.structure import IDENTITY, Transform, direction, object_frame
from iso286cad.dxf.text.slots import Slot
from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, latin
from iso286cad.notation.joining import SIZE_AND_CLASS, STARTS_DIGITS, Kind, continuation, may_continue

_CHARACTER_WIDTH = 0.85  # of the height. Joining needs no font: its margins are wide.
_LINE_PITCH = 5 / 3  # of the height
_NEAR, _FAR = 1.5, 14.0  # gaps in text heights: within a callout, and between a table's columns
_ENDS_DIGITS = re.compile(r"[0-9][.,]?$")
_STACK = re.compile(f"{OPEN}([^{OVER}{BAR}]*).([^{CLOSE}]*){CLOSE}")


@dataclass(slots=True, eq=False)
class Piece:
    """One text. `left` is along its reading direction, and `middle` across it."""

    slot: Slot | None  # a dimension takes part without one
    text: str
    angle: int = 0
    left: float = 0
    width: float = 0
    middle: float = 0
    height: float = 0
    is_cut_before: bool = False  # digits of another text touch its own, and may be part of the same number
    is_cut_after: bool = False

    @property
    def right(self) -> float:
        return self.left + self.width


@dataclass(slots=True, eq=False)
class Chain:
    """Pieces in reading order. Two in one column are stacked, the upper first."""

    columns: list[list[Piece]]
    kinds: list[Kind | None] = field(default_factory=lambda: [None])
    far_class: int | None = None  # a column that belongs only if values follow it

    def text(self, columns: int | None = None) -> str:
        return " ".join(piece.text for column in self.columns[:columns][-6:] for piece in column)


def anchor(record: Record) -> tuple[complex, complex, float, float]:
    """A text's point and direction, and how far along and up its line that point lies, from 0 to 1."""
    if record.name == "MTEXT":
        row, column = divmod(min(max(record.integer(71, 1), 1), 9) - 1, 3)
        along = record.point(11) if record.find(11) is not None and record.find(101) is None else 0
        along = along or _embedded_direction(record) or direction(record.real(50))
        return record.point(10), along / abs(along), column / 2, 1 - row / 2
    across = record.integer(72)
    up = record.integer(73 if record.name == "TEXT" else 74)
    is_aligned = (across in (1, 2, 4) or (up and across == 0)) and record.find(11) is not None
    point, frame = record.point(11 if is_aligned else 10), object_frame(record)
    fractions = (
        {1: 0.5, 2: 1.0, 4: 0.5}.get(across, 0.0),
        0.5 if across == 4 else {2: 0.5, 3: 1.0}.get(up, 0.0),
    )
    return frame(point), frame.vector(direction(record.real(50))), *fractions


def _embedded_direction(record: Record) -> complex:
    """Column data after group 101 uses the same codes for other things."""
    position, marker = record.find(11), record.find(101)
    return record.point(11) if position is not None and marker is not None and position < marker else 0


def piece_of(slot: Slot, width_factors: dict[str, float], transform: Transform = IDENTITY) -> Piece:
    """A text of several lines gets no place, since nothing reads on from it."""
    text = latin(slot.plain).strip()
    return Piece(slot, text) if "\n" in text else outline_of(slot, width_factors, transform)


def outline_of(slot: Slot, width_factors: dict[str, float], transform: Transform = IDENTITY) -> Piece:
    """A text of several lines counts as its longest line, at the middle of them all."""
    record = slot.record
    text = latin(slot.plain).strip()
    if record.name not in ("TEXT", "MTEXT", "ATTRIB", "ATTDEF"):
        return Piece(slot, text)
    point, along, x, y = anchor(record)
    along = transform.vector(along)
    factor = (
        record.real(41, 1)
        if record.name != "MTEXT"
        else width_factors.get(record.string(7, "STANDARD").upper())
    )
    longest = max(text.split("\n"), key=len)
    piece = placed(longest, transform(point), along, abs(record.real(40) * along), abs(factor or 1), (x, y))
    piece.slot, piece.text = slot, text
    piece.middle += (0.5 - y) * text.count("\n") * _LINE_PITCH * piece.height
    return piece


def as_it_was(piece: Piece) -> Piece:
    """A rewritten class that is centred or flush right has grown back over its size. Undo that."""
    if piece.slot and piece.height and continuation("1", piece.text) in ("class", "value"):
        grown = max(piece.width - 2 * _CHARACTER_WIDTH * piece.height, 0) * anchor(piece.slot.record)[2]
        return replace(piece, left=piece.left + grown, width=piece.width - grown)
    return piece


def placed(
    text: str, point: complex, along: complex, height: float, factor: float, fractions: tuple[float, float]
) -> Piece:
    if not (
        along
        and cmath.isfinite(point * along * height * factor)
        and 1e-9 < height < 1e9
        and abs(point) < 1e15
    ):
        return Piece(None, text)
    angle = round(math.degrees(cmath.phase(along))) % 360
    local = point / direction(angle)
    length = len(_STACK.sub(lambda found: max(found.groups(), key=len)[1:], text))
    width = max(length, 1) * _CHARACTER_WIDTH * height * min(factor, 10)
    return Piece(
        None,
        text,
        angle,
        local.real - fractions[0] * width,
        width,
        local.imag + (0.5 - fractions[1]) * height,
        height,
    )


def extend(chain: Chain, piece: Piece, is_far: bool = False) -> bool:
    """Add a piece to the end of a chain if it reads on from there."""
    kind = continuation(chain.text(), piece.text)
    if kind is None or (is_far and kind not in ("value", "class")) or len(chain.columns) > 16:
        return False
    if kind == "class" and (is_far or chain.kinds[-1] == "class"):
        has_class = SIZE_AND_CLASS.search(chain.text()[-80:])
        if has_class and (is_far or not piece.text.startswith("/")):
            return False
        chain.far_class = len(chain.columns) if is_far else chain.far_class
    chain.columns.append([piece])
    chain.kinds.append(kind)
    return True


def settle(chain: Chain) -> list[Chain]:
    """Part a chain at a distant class that no values followed."""
    at = chain.far_class
    if at is None or "value" in chain.kinds[at:]:
        return [chain]
    return [Chain(chain.columns[:at], chain.kinds[:at]), Chain(chain.columns[at:], chain.kinds[at:])]


def join(pieces: list[Piece], is_one_text: bool = False, is_settled: bool = True) -> Iterator[Chain]:
    """Chain the pieces that read on from one another. The pieces of one text may lie further apart.

    Our own output is read back without `settle`, since its headings are not at hand.
    """
    chains, done = _link(pieces, is_one_text), set[Chain]()
    for piece in pieces:
        chain = chains.get(piece)
        if chain is None:
            yield from [Chain([[piece]])] if piece.text else ()
        elif chain not in done:
            done.add(chain)
            yield from settle(chain) if is_settled else [chain]


def _link(pieces: Sequence[Piece], is_one_text: bool) -> dict[Piece, Chain]:
    """The chain of each piece that does not stand alone."""
    chains: dict[Piece, Chain] = {}
    by_angle = defaultdict(list)
    for piece in pieces:
        if piece.text and piece.height:
            by_angle[piece.angle].append(piece)
    for group in by_angle.values():
        grid = _Grid(group)
        for piece in sorted(group, key=lambda piece: piece.left):
            if piece.slot and may_continue(piece.text) and (before := grid.nearest_before(piece)):
                gap = (piece.left - before.right - 0.35 * before.width) / before.height
                is_far = gap > _NEAR and not is_one_text
                chain = chains.get(before) or Chain([[before]])
                if (before.slot or gap < 2 * _NEAR) and _attach(chain, before, piece, is_far):
                    chains[piece] = chains[before] = chain
                elif _digits_touch(before, piece):
                    before.is_cut_after = piece.is_cut_before = True
    return chains


def _digits_touch(before: Piece, piece: Piece) -> bool:
    """The width of a long text is too rough a guess to tell."""
    return bool(
        len(before.text) <= 12
        and _ENDS_DIGITS.search(before.text)
        and STARTS_DIGITS.match(piece.text)
        and piece.left - before.right < 0.4 * piece.height
        and abs(piece.middle - before.middle) + abs(piece.height - before.height) < 0.2 * piece.height
    )


def _attach(chain: Chain, before: Piece, piece: Piece, is_far: bool) -> bool:
    last = chain.columns[-1]
    if before in last:
        return extend(chain, piece, is_far)
    other = last[0]
    is_stacked = abs(piece.middle - other.middle) > 0.6 * piece.height and piece.left < other.right
    if len(last) == 1 and is_stacked and continuation(chain.text(-1), piece.text) == chain.kinds[-1]:
        last.insert(0 if piece.middle > other.middle else 1, piece)
        return True
    return False


class Vicinity:
    """The rows of the sheet in which some pieces stand. Only a text in one of them can join those."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pitch = 2 * max((piece.height for piece in pieces), default=0)
        self._rows: dict[complex, set[int]] = defaultdict(set)
        for piece in pieces:
            if piece.height:
                row = math.floor(piece.middle / self._pitch)
                self._rows[direction(piece.angle)].update(range(row - 2, row + 3))

    def __bool__(self) -> bool:
        return bool(self._rows)

    def may_hold(self, record: Record) -> bool:
        """By the record's points alone. Its x runs the other way if it is seen from behind."""
        try:
            points = record.index.form.points(record.start)
            for x, y in points:
                for along, rows in self._rows.items():
                    up, aside = float(y) * along.real / self._pitch, float(x) * along.imag / self._pitch
                    if math.floor(up - aside) in rows or math.floor(up + aside) in rows:
                        return True
            return not points
        except (ValueError, OverflowError):
            return True


class _Grid:
    """Finds neighbours without comparing every pair."""

    def __init__(self, pieces: Iterable[Piece]) -> None:
        pieces = list(pieces)
        self._row = 4 * median(piece.height for piece in pieces)
        self._cells: dict[tuple[int, int], list[Piece]] = defaultdict(list)
        for piece in pieces:
            self._cells[self._cell(piece.right, piece.middle)].append(piece)

    def _cell(self, along: float, across: float) -> tuple[int, int]:
        return math.floor(along / (5 * self._row)), math.floor(across / self._row)

    def _around(self, piece: Piece) -> Iterator[Piece]:
        reach = 3 * piece.height
        low = self._cell(piece.left - _FAR * reach, piece.middle - reach)
        high = self._cell(piece.left + 4 * reach, piece.middle + reach)
        if (high[0] - low[0] + 1) * (high[1] - low[1] + 1) > len(self._cells):
            cells: Iterable[tuple[int, int]] = self._cells
        else:
            cells = ((x, y) for x in range(low[0], high[0] + 1) for y in range(low[1], high[1] + 1))
        for cell in cells:
            yield from self._cells.get(cell, [])[:200]  # more than that is a heap, not a layout

    def nearest_before(self, piece: Piece) -> Piece | None:
        def distance(other: Piece) -> float:
            return abs(piece.left - other.right) + abs(piece.middle - other.middle)

        near = [
            other
            for other in self._around(piece)
            if 0.3 < piece.height / other.height < 1.7
            and abs(piece.middle - other.middle) < (piece.height + other.height) / 2
            and other.left + 0.45 * other.width < piece.left < other.right + _FAR * other.height
        ]
        return min(near, key=distance, default=None)
