"""Put the table on the sheet, or bring it up to date."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from iso286cad.dxf.additions import placement
from iso286cad.dxf.additions.entities import Additions
from iso286cad.dxf.additions.table_rows import rows_in
from iso286cad.dxf.pictures.rendering import Unrenderable, draw
from iso286cad.dxf.placing.boxes import Box, polygon
from iso286cad.dxf.placing.frames import frames
from iso286cad.dxf.placing.metrics import Pen, font_of
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.search import Search
from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import FIT_TABLE_LAYER, Index, Record
from iso286cad.dxf.text.reader import Reader
from iso286cad.errors import Unreadable
from iso286cad.notation.fit_rows import HEADINGS, Row, meaning

_ROW, _PADDING, _MARGIN = 1.9, 0.55, 1.0  # in text heights
_OTHER_FONTS = 1.12
_SCALES = (1, 0.71, 0.5)  # the next smaller sizes of lettering (ISO 3098), for a full sheet


class Tabled(NamedTuple):
    data: bytes
    problem: str = ""


class _Old(NamedTuple):
    box: Box
    layout: str | None
    height: float


class _Place(NamedTuple):
    corner: complex  # top left
    height: float  # of the text
    problem: str = ""


def with_table(data: bytes, rows: Sequence[Row], point: complex | None) -> Tabled:
    """An outdated table is drawn anew, at its old place if it fits there. `point` is its top left corner."""
    reader = Reader(Index(data), "classes")
    texts = reader.index.fit_table
    rules = [line for line in reader.index.more("LINE") if line.is_in_fit_table] if texts else []
    old = None
    if rules:
        is_shown = reader.structure.is_shown(texts[0].container)
        layout = reader.structure.placement(texts[0]).layout if is_shown else None
        old = _Old(
            Box.around(line.point(code) for line in rules for code in (10, 11)), layout, texts[0].real(40)
        )
    is_in_place = point is None or (old is not None and abs(old.box.corners[3] - point) < 1e-6)
    if is_in_place and list(map(meaning, rows_in(texts))) == list(map(meaning, rows)):
        return Tabled(data)
    editor = Editor(reader.index)
    for record in (*texts, *rules):
        editor.replace(record, 0, len(record.codes), [])
    tabled = _Table(editor.result(), rows, old).draw(point) if rows else Tabled(editor.result())
    if rows_in(Index(tabled.data).fit_table) != list(rows):
        raise Unreadable(
            "the fit table did not read back, so nothing was written; run again without --fit-table"
        )
    return tabled


class _Table:
    def __init__(self, data: bytes, rows: Sequence[Row], old: _Old | None) -> None:
        self._data, self._rows, self._old = data, [HEADINGS, *rows], old
        self._reader = Reader(Index(data), "classes")
        self._scene = Scene(self._reader)
        self._layout, self._style, self._height = self._look()
        pen = Pen(font_of(self._style), 1, (self._style.real(41, 1) if self._style else 1) or 1)
        widths = (
            max(map(pen.width, column)) * _OTHER_FONTS + 2 * _PADDING
            for column in zip(*self._rows, strict=True)
        )
        # In text heights, from the top left corner.
        self._edges = list(accumulate(widths, initial=0.0))
        self._size = complex(self._edges[-1], _ROW * len(self._rows))

    def _look(self) -> tuple[str, Record | None, float]:
        """The layout, text style and height that most callouts have."""
        found = Search(self._reader)
        keys = found.displayers(found.sites)
        labels = list(self._scene.labels(keys)) or list(self._scene.labels())
        labels = [label for label in labels if self._old and label.layout == self._old.layout] or labels
        layout = Counter(label.layout for label in labels).most_common(1)[0][0] if labels else "Model"
        shown = (label for label in labels if label.layout == layout)
        looks = Counter((round(own.height, 6), own.record.string(7, "STANDARD").upper()) for own in shown)
        height, style = max(looks, key=lambda look: (looks[look], look), default=(2.5, "STANDARD"))
        return layout, self._reader.index.table("STYLE").get(style), height or 2.5

    def _box(self, place: _Place) -> Box:
        return Box.around((place.corner, place.corner + self._size.conjugate() * place.height))

    def draw(self, point: complex | None) -> Tabled:
        corner, height, problem = self._find_place() if point is None else self._at(point)
        editor = Editor(self._reader.index)
        additions = Additions(self._reader, editor, FIT_TABLE_LAYER)
        additions.turn_to(self._layout)
        for level in range(len(self._rows) + 1):
            additions.line(*(corner + complex(x, -_ROW * level) * height for x in (0, self._size.real)))
        for edge in self._edges:
            additions.line(*(corner + complex(edge, y) * height for y in (0, -self._size.imag)))
        for level, row in enumerate(self._rows):
            for cell, edge in zip(row, self._edges, strict=False):
                start = complex(edge + _PADDING, -_ROW * (level + 0.5) - 0.5)
                additions.text(cell, corner + start * height, height, self._style)
        additions.splice()
        return Tabled(editor.result(), problem)

    def _at(self, point: complex) -> _Place:
        box = self._box(_Place(point, self._height))
        near = (
            label for label in self._scene.labels() if label.layout == self._layout and label.reach.meets(box)
        )
        inks = (label.quad(ink) for label in near for ink in label.laid_out(label.raw, label.wrap).boxes)
        covers = any(polygon(box.corners).intersects(polygon(ink)) for ink in inks)
        return _Place(point, self._height, "the fit table lies over other text; give another point" * covers)

    def _find_place(self) -> _Place:
        old, wishes = self._old, []
        if old and old.layout == self._layout and old.height > 0:
            grown_up = old.box.corners[1] - self._size.conjugate() * old.height
            wishes = [_Place(old.box.corners[3], old.height), _Place(grown_up, old.height)]
            if all(map(old.box.grown(1e-6).holds, self._box(wishes[0]).corners)):
                return wishes[0]
        try:
            marks = draw(self._data, [self._layout])[self._layout].marks
        except Unrenderable as reason:
            raise Unreadable(
                f"no room was found for the fit table: {reason}; give --fit-table-at X,Y"
            ) from None
        for wish in wishes:
            if placement.is_free(marks, self._box(wish).grown(-wish.height / 20)):
                return wish
        sheets = frames(self._scene, self._layout, self._height)
        for room in [placement.Room(marks, frame) for frame in sheets[:1]]:
            for height in (round(self._height * scale, 6) for scale in _SCALES):
                if (corner := room.corner_for(self._size * height, _MARGIN * height)) is not None:
                    return _Place(corner, height)
        problem = "the fit table stands outside the frame, for lack of room; move it, or give --fit-table-at"
        outside = placement.beside(marks, self._size * self._height, 3 * self._height)
        return _Place(outside, self._height, problem * bool(sheets))
