"""The room that a callout's texts take, before and after a rewrite."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from iso286cad.drawing import Spot
from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.metrics import Layout
from iso286cad.dxf.placing.scene import Label, Scene
from iso286cad.dxf.text.slots import Key

OTHER_FONTS = 1.15  # how much wider the text may be in the reader's font


class Ink(NamedTuple):
    """A label with its old and its new text, in its own coordinates."""

    label: Label
    old: Layout
    new: Layout
    wrap: float
    width: float = 0  # a new width factor for the whole of it
    shift: complex = 0

    @classmethod
    def unchanged(cls, label: Label) -> "Ink":
        layout = label.laid_out(label.raw, label.wrap)
        return cls(label, layout, layout, label.wrap)

    def with_text(self, raw: str, width: float = 0) -> "Ink":
        """An MTEXT whose new text would take more lines gets a wider box."""
        label, old, wrap = self.label, self.old, self.label.wrap
        if wrap and (tight := label.laid_out(raw, wrap / OTHER_FONTS)).lines > old.lines:
            if old.widest_paragraph <= wrap or old.lines == 1:
                wrap = max(wrap, tight.widest_paragraph * OTHER_FONTS * 1.001)
            elif label.laid_out(raw, wrap).lines > old.lines:
                wrap += max(tight.widest_paragraph - old.widest_paragraph, 8 * label.pen.height)
        narrowed = replace(label, pen=label.pen._replace(factor=width)) if width else label
        return Ink(label, old, narrowed.laid_out(raw, wrap), wrap, width)

    def seen_from(self, other: Label, boxes: Iterable[Box], shift: complex = 0) -> list[Box]:
        """Boxes of its own, in the coordinates of another label."""
        if other is self.label:
            return [box.moved(shift) for box in boxes] if shift else list(boxes)
        frame = other.frame.inverse().after(self.label.frame)
        return [Box.around(frame(corner + shift) for corner in box.corners) for box in boxes]

    def moved(self, other: Label, by: complex) -> "Ink":
        """`by` is in the coordinates of another label."""
        step = by if other is self.label else self.label.frame.inverse().vector(other.frame.vector(by))
        return self._replace(shift=self.shift + step)


def spread(pieces: Sequence[Ink], lead: Label) -> list[Ink]:
    """Push the pieces of one callout along, so that each keeps its distance from the one before."""

    def was(ink: Ink) -> Box:
        return Box.enclosing(ink.seen_from(lead, ink.old.boxes))

    def now(ink: Ink) -> Box:
        return Box.enclosing(ink.seen_from(lead, ink.new.boxes, ink.shift))

    if len(pieces) == 1:
        return list(pieces)
    done: list[Ink] = []
    for ink in sorted((ink for ink in pieces if ink.old.boxes and ink.new.boxes), key=was):
        for before in done[-32:]:
            first, second = was(before), was(ink)
            is_level = (
                first.bottom < second.top - first.height / 10
                and second.bottom < first.top - first.height / 10
            )
            if is_level and second.left > first.centre.real:
                push = now(before).right + min(second.left - first.right, lead.pen.height / 2) - now(ink).left
                ink = ink.moved(lead, push) if push > 1e-6 * lead.pen.height else ink
        done.append(ink)
    return done + [ink for ink in pieces if not (ink.old.boxes and ink.new.boxes)]


def spots(scene: Scene, callouts: Sequence[Iterable[Key]], rewritten: Mapping[Key, Ink]) -> list[Spot | None]:
    """Where each callout is, before and after, given the keys of its texts."""
    inks = dict(rewritten)
    for label in scene.labels({key for keys in callouts for key in keys}):
        if label.key not in inks:
            inks[label.key] = Ink.unchanged(label)
    return [spot_of([inks[key] for key in keys if key in inks]) for keys in callouts]


def spot_of(inks: Sequence[Ink]) -> Spot | None:
    boxes = [
        (ink.label, box)
        for ink in inks
        for box in (*ink.old.boxes, *ink.seen_from(ink.label, ink.new.boxes, ink.shift))
    ]
    if not boxes:
        return None
    label = inks[0].label
    turn = label.frame.x / abs(label.frame.x)
    box = Box.around(point / turn for own, box in boxes for point in own.quad(box))
    return Spot(label.layout, box.centre * turn, turn, box.width, box.height, label.height)
