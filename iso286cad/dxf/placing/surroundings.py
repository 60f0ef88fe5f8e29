"""What stands on a sheet, and what of that a text would strike."""

from collections.abc import Collection, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from iso286cad.dxf.placing.boxes import Box, polygon
from iso286cad.dxf.placing.curves import Points
from iso286cad.dxf.placing.ink import Ink
from iso286cad.dxf.placing.scene import Label
from iso286cad.dxf.placing.strokes import Segments, Strokes, as_lines

# In text heights.
_CLEARANCE = 0.08  # from a stroke
_TEXT_GAP = 0.3  # along the line, from other text
# A glyph's box has its side bearings. To err on the safe side, less of an old glyph counts than of a new one.
_SURELY_INK, _MAYBE_INK = 0.55, 0.8
_MOST_TEXTS, _MOST_STROKES = 100, 5000  # near one text; more than that is a heap, not a layout
_FEW_STROKES = 30  # are quicker to look at one by one than to index
_MOST_BOXES = 200  # of one text


class Nearby(NamedTuple):
    """In the coordinates of one label."""

    ends: Segments
    owners: NDArray[np.int64]
    texts: list[tuple[Label, Box]]


class Sheet:
    """One layout. `inks` has the texts as they stand now, and is filled as they are asked for."""

    def __init__(self, strokes: Strokes, labels: Sequence[Label]) -> None:
        self._strokes, self._labels = strokes, labels
        self.inks: dict[Label, Ink] = {}
        self._stroke_tree = shapely.STRtree(as_lines(strokes.ends))
        self._text_tree = box_tree([label.reach for label in labels])
        self._hatching = Hatching(strokes.hatches)
        self.has_hatching = bool(strokes.hatches)

    def ink(self, label: Label) -> Ink:
        if label not in self.inks:
            self.inks[label] = Ink.unchanged(label)
        return self.inks[label]

    def near(self, lead: Label, reach: Box, own: Collection[Label]) -> Nearby:
        window, inverse = shapely.box(*Box.around(lead.quad(reach))), lead.frame.inverse()
        found = self._stroke_tree.query(window)[:_MOST_STROKES]
        ends = self._strokes.ends[found]
        labels = (self._labels[at] for at in self._text_tree.query(window)[:_MOST_TEXTS].tolist())
        inks = (self.ink(label) for label in labels if label not in own)
        texts = [
            (ink.label, box)
            for ink in inks
            for box in ink.seen_from(lead, ink.new.boxes[:_MOST_BOXES], ink.shift)
        ]
        local = ends.real * inverse.x + ends.imag * inverse.y + inverse.origin
        return Nearby(local, self._strokes.owners[found], [pair for pair in texts if reach.meets(pair[1])])

    def is_hatched(self, lead: Label, points: NDArray[np.complex128]) -> NDArray[np.bool_]:
        """For points in a label's coordinates."""
        x, y, origin = lead.frame
        return self._hatching.holds(points.real * x + points.imag * y + origin)


class Hatching:
    """The hatched areas of one layout. A boundary within another is a hole."""

    def __init__(self, hatches: Sequence[Sequence[Points]]) -> None:
        closed = ([ring for ring in rings if len(ring) > 3] for rings in hatches)
        self._hatches = [rings for rings in closed if rings and all(abs(at) < 1e15 for at in rings[0])]
        self._tree = box_tree([Box.around(at for ring in rings for at in ring) for rings in self._hatches])
        self._rings = cache(lambda at: [polygon(ring) for ring in self._hatches[at]])

    def holds(self, points: NDArray[np.complex128]) -> NDArray[np.bool_]:
        found, xs, ys = np.zeros(points.shape, bool), points.real, points.imag
        if self._hatches:
            window = shapely.box(xs.min(), ys.min(), xs.max(), ys.max())
            for hatch in self._tree.query(window)[:_MOST_TEXTS].tolist():
                found |= sum(shapely.contains_xy(ring, xs, ys) for ring in self._rings(hatch)) % 2 == 1
        return found


def box_tree(boxes: Sequence[Box]) -> shapely.STRtree:
    return shapely.STRtree(shapely.box(*np.array(boxes).reshape(-1, 4).T))


def _cores(glyphs: Sequence[Box], share: float) -> NDArray[np.float64]:
    boxes = np.array(glyphs).reshape(-1, 4)
    inset = (boxes[:, 2:] - boxes[:, :2]) * (1 - share) / (2, 3)
    return np.asarray(boxes + np.hstack((inset, -inset)))


class Contacts(NamedTuple):
    """Of a text's words, for each shift."""

    crosses: NDArray[np.int64]  # strokes that the old text did not
    overlaps: list[Label | None]  # a text that the old one did not


class Blows(NamedTuple):
    """Of a text's glyphs, for each shift."""

    more: NDArray[np.int64]  # glyphs struck, beyond as many as the old text had struck
    is_struck: NDArray[np.bool_]  # there are such, or about as many and a new stroke enters a glyph's box


class Obstacles:
    """The strokes and texts around one callout, with what its old text struck already."""

    def __init__(self, ends: Segments, texts: Sequence[tuple[Label, Box]], height: float) -> None:
        self._height, self._texts, self._ends, self._strokes = height, texts, ends, len(ends)
        gap = height * _TEXT_GAP
        self._boxes = [Box(left - gap, bottom, right + gap, top) for _, (left, bottom, right, top) in texts]
        self._was_touched = np.zeros(len(ends) + len(texts), bool)
        self._were_struck = 0

    @cached_property
    def _tree(self) -> shapely.STRtree:
        boxes = shapely.box(*np.array(self._boxes).reshape(-1, 4).T)
        return shapely.STRtree(np.concatenate((as_lines(self._ends), boxes)))

    def are_clear_of(self, text: Box) -> bool:
        """Whether that is plain at a glance, as it is for most texts."""
        if self._strokes > _FEW_STROKES:
            return False
        room = text.grown(_CLEARANCE * self._height)
        return not any(map(room.meets, (*self._boxes, *map(Box.around, self._ends.tolist()))))

    def remember(self, boxes: Sequence[Box], glyphs: Sequence[Box]) -> None:
        if self.are_clear_of(Box.enclosing(boxes)):
            return
        touched = self._hits(boxes, np.zeros(1, complex), _CLEARANCE)[1]
        self._was_touched[touched] = True
        if len(touched):
            self._were_struck = len(
                set(self._hits(_cores(glyphs, _SURELY_INK), np.zeros(1, complex), 0)[0].tolist())
            )

    def _hits(self, boxes: ArrayLike, shifts: NDArray[np.complex128], margin: float) -> NDArray[np.int64]:
        """Pairs of a box, counted through all the shifts, and an obstacle."""
        own = np.array(boxes).reshape(-1, 4) + margin * self._height * np.array([-1, -1, 1, 1])
        moved = own + np.stack((shifts.real, shifts.imag) * 2, axis=-1)[:, None]
        return np.asarray(self._tree.query(shapely.box(*moved.reshape(-1, 4).T), "intersects"))

    def contacts(self, boxes: Sequence[Box], shifts: NDArray[np.complex128]) -> Contacts:
        box, obstacle = self._hits(boxes, shifts, _CLEARANCE)
        is_new, shift = ~self._was_touched[obstacle], box // len(boxes)
        crosses = np.bincount(shift[is_new & (obstacle < self._strokes)], minlength=len(shifts))
        is_text = is_new & (obstacle >= self._strokes)
        overlaps: list[Label | None] = [None] * len(shifts)
        for at, text in zip(shift[is_text].tolist(), obstacle[is_text].tolist(), strict=True):
            overlaps[at] = self._texts[text - self._strokes][0]
        return Contacts(crosses, overlaps)

    def blows(self, glyphs: Sequence[Box], shifts: NDArray[np.complex128]) -> Blows:
        hit = np.unique(self._hits(_cores(glyphs, _MAYBE_INK), shifts, 0)[0]) // len(glyphs)
        more = np.bincount(hit, minlength=len(shifts)) - self._were_struck
        is_struck = more > 0
        # One glyph either way is within what the font of another program changes.
        unsure = np.flatnonzero(~is_struck & (more > -2))
        glyph, obstacle = self._hits(glyphs, shifts[unsure], 0)
        is_struck[unsure[glyph[~self._was_touched[obstacle]] // len(glyphs)]] = True
        return Blows(more, is_struck)
