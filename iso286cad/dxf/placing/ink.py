"""The room that a callout's texts take, before and after a rewrite."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from iso286cad.drawing import Site, Spot
from iso286cad.dxf.placing.boxes import Box, Quad, overlap
from iso286cad.dxf.placing.lines import Line
from iso286cad.dxf.placing.scene import Label, Scene
from iso286cad.dxf.text.slots import Key

TOUCH = 0.04  # in text heights: boxes include the glyphs' side bearings, so they may overlap this much
OTHER_FONTS = 1.15  # how much wider the text may be in the reader's font


@dataclass(slots=True, eq=False)
class Ink:
    """A label that changes or moves. Its boxes are in its own coordinates."""

    label: Label
    site: Site
    old: Sequence[Box]
    new: Sequence[Box]
    wrap: float
    tails: Sequence[Box] = ()  # of the new text
    shift: complex = 0
    lines: list[Line] = field(default_factory=list)

    def quads(self, is_new: bool) -> list[Quad]:
        boxes = (box.moved(self.shift) for box in self.new) if is_new else self.old
        return [self.label.quad(box.grown(-TOUCH * self.label.pen.height)) for box in boxes]

    def meets(self, other: "Ink", is_new: bool) -> bool:
        return any(overlap(*pair) for pair in product(self.quads(is_new), other.quads(is_new)))

    @property
    def reach(self) -> Box:
        corners = [corner for box in (*self.old, *self.new) for corner in box.corners]
        return Box.around(
            self.label.quad(Box.around(corners).grown(2 * self.label.pen.height + abs(self.shift)))
        )


def measured(label: Label, site: Site, raw: str) -> Ink:
    """An MTEXT whose new text would take more lines gets a wider box."""
    old, wrap = label.laid_out(label.raw, label.wrap), label.wrap
    if raw == label.raw:
        return Ink(label, site, old.boxes, old.boxes, wrap)
    if wrap and (tight := label.laid_out(raw, wrap / OTHER_FONTS)).lines > old.lines:
        is_wrapped = old.widest_paragraph > wrap
        if not is_wrapped:
            wrap = max(wrap, tight.widest_paragraph * OTHER_FONTS * 1.001)
        elif label.laid_out(raw, wrap).lines > old.lines:
            wrap += max(tight.widest_paragraph - old.widest_paragraph, 8 * label.pen.height)
    new = label.laid_out(raw, wrap)
    return Ink(label, site, old.boxes, new.boxes, wrap, new.tails)


def families(texts: Sequence[Ink], names: Sequence[str]) -> list[list[Ink]]:
    """The pieces of each dimension or free callout."""
    found: dict[object, list[Ink]] = defaultdict(list)
    for text in texts:
        if text.old and text.new and text.label.record.name in names:
            found[text.label.dimension or text.site].append(text)
    return list(found.values())


def spread_pieces(texts: Sequence[Ink]) -> None:
    """Push the pieces of one callout along, so that each keeps its distance from the one before."""
    for family in families(texts, ("TEXT", "MTEXT", "ATTRIB")):
        inverse = family[0].label.frame.inverse()

        def extent(text: Ink, is_new: bool) -> Box:
            return Box.around(inverse(point) for quad in text.quads(is_new) for point in quad)  # noqa: B023

        family.sort(key=lambda text: extent(text, False).left)
        for at, text in enumerate(family[:32]):
            for before in family[:at]:
                first, second = extent(before, False), extent(text, False)
                if (
                    first.bottom < second.top
                    and second.bottom < first.top
                    and second.left > first.left + first.width / 2
                ):
                    gap = min(second.left - first.right, 0.5 * text.label.pen.height)
                    push = extent(before, True).right + gap - extent(text, True).left
                    text.shift += push if push > 1e-6 * text.label.pen.height else 0


def spots(
    scene: Scene,
    callouts: Sequence[Mapping[Key, Site]],
    shown: Mapping[Key, str],
    shifts: Mapping[Key, complex],
) -> list[Spot | None]:
    """Where each callout is, before and after, given the keys of its texts."""
    sites = {key: site for keys in callouts for key, site in keys.items()}
    by_key: dict[Key, Ink] = {}
    for label in scene.labels(sites):
        if label.key not in by_key:
            by_key[label.key] = measured(label, sites[label.key], shown.get(label.key, label.raw))
    found: list[Spot | None] = []
    for keys in callouts:
        texts = [replace(by_key[key], shift=shifts.get(key, 0)) for key in keys if key in by_key]
        points = [
            point
            for text in texts
            for is_new in (False, True)
            for quad in text.quads(is_new)
            for point in quad
        ]
        if not points:
            found.append(None)
            continue
        label = texts[0].label
        turn = label.frame.x / abs(label.frame.x)
        box = Box.around(point / turn for point in points)
        centre = complex(box.left + box.right, box.bottom + box.top) / 2 * turn
        found.append(Spot(label.layout, centre, turn, box.width, box.height, label.height))
    return found
