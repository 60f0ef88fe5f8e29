"""Place each rewritten callout, write its moves, and say where there is no room."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import inf
from statistics import median_low

from iso286cad.drawing import Remark, Site
from iso286cad.dxf.dimension.dimstyle import DimensionStyle
from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.frames import SHORTEST_SIDE, frames_among
from iso286cad.dxf.placing.ink import Ink
from iso286cad.dxf.placing.moving import write_moves
from iso286cad.dxf.placing.scene import Label, Scene
from iso286cad.dxf.placing.strokes import strokes
from iso286cad.dxf.placing.surroundings import Sheet
from iso286cad.dxf.placing.tries import Callout, Try
from iso286cad.dxf.text.changes import Changes
from iso286cad.dxf.text.markup import Look, plain_text
from iso286cad.dxf.text.slots import Key
from iso286cad.notation.characters import inline

_MOST_PLACES = 100  # of one text, in a block


class Placer:
    def __init__(self, scene: Scene, changes: Changes, keys: Mapping[Site, Sequence[Key]]) -> None:
        """`keys` has the texts that display each callout."""
        self._scene, self._changes, self._keys = scene, changes, keys
        self._chosen: dict[Key, tuple[Look, bool]] = {}
        self.inks: dict[Key, Ink] = {}
        by_layout, places = defaultdict[str, list[Label]](list), defaultdict[Key, list[Label]](list)
        for label in scene.labels():
            by_layout[label.layout].append(label)
            places[label.key].append(label)
        # A block's text is placed once, for the first place where the block stands.
        self._places: dict[Site, list[Sequence[Label]]] = {}
        for site, own in keys.items():
            shown = [places.pop(key)[:_MOST_PLACES] for key in dict.fromkeys(own) if key in places]
            if any(plain_text(first.raw, first.is_mtext).strip() for first, *_ in shown):
                self._places[site] = list(zip(*shown, strict=False))
        ours = [label for own in self._places.values() for labels in own for label in labels]
        shortest_side = SHORTEST_SIDE * min((_rough_height(label) for label in ours), default=inf)
        near = strokes(scene, [label.reach.grown(40 * label.height) for label in ours], shortest_side)
        self._frames = cache(lambda name, height: frames_among(near[name].sides, by_layout[name], height))
        self._sheets = {name: Sheet(near[name], by_layout[name]) for name in {label.layout for label in ours}}

    def choice_for(self, site: Site) -> tuple[Look, bool]:
        """Its look, and whether it has left its place at its line."""
        return next((self._chosen[key] for key in self._keys[site] if key in self._chosen), (Look(), False))

    def place(self) -> list[tuple[Site, Remark]]:
        """A sheet's callouts are set alike: as tightly as half of them have to be."""
        tries = {site: self._place(places[0]) for site, places in self._places.items()}
        ranks = defaultdict[str, list[int]](list)
        for callout, found in tries.values():
            ranks[callout.lead.layout].append(found.tightness)
        usual = {layout: median_low(own) for layout, own in ranks.items()}
        remarks = []
        for site, (callout, found) in tries.items():
            loosest = usual[callout.lead.layout]
            if found.tightness < loosest or found.overlaps:  # or its neighbour may have made room since
                callout, found = self._place(self._places[site][0], loosest)
            is_off_its_line = write_moves(callout, found, self._changes.editor)
            self.inks |= {ink.label.key: ink for ink in found.inks}
            self._chosen |= {ink.label.key: (found.look, is_off_its_line) for ink in found.inks}
            others = [self._callout(labels) for labels in self._places[site][1:]]
            results = [(callout, found), *((other, other.as_chosen(found)) for other in others)]
            if problems := list(
                dict.fromkeys(said for result in results for said in self._problems(*result))
            ):
                message = f"the new text {' and '.join(problems[:3])}; move it in a CAD program"
                remarks.append((site, Remark("crowded", message)))
        return remarks

    def _callout(self, labels: Sequence[Label]) -> Callout:
        return Callout(labels, self._changes.drafts, self._sheets[labels[0].layout])

    def _place(self, labels: Sequence[Label], loosest: int = 0) -> tuple[Callout, Try]:
        callout = self._callout(labels)
        found = callout.best(self._paper_height(callout.lead), loosest)
        self._sheets[callout.lead.layout].inks |= {ink.label: ink for ink in found.inks}
        return callout, found

    def _paper_height(self, label: Label) -> float:
        """A dimension's style has it. Other text of a usual height is taken to be printed as it is."""
        if label.dimension is None:
            return label.height
        return DimensionStyle(label.dimension, self._scene.reader.dimension_styles).number("DIMTXT", 2.5)

    def _problems(self, callout: Callout, found: Try) -> Iterator[str]:
        lead = callout.lead
        if found.overlaps:
            yield f"overlaps {_name(found.overlaps)}"
        elif found.is_struck:
            was, now = (Box.around(lead.quad(box)).corners for box in (callout.old, found.box))
            sheets = self._frames(lead.layout, _rough_height(lead))
            leaves = any(all(map(frame.holds, was)) and not all(map(frame.holds, now)) for frame in sheets)
            yield "leaves the frame" if leaves else "runs over lines of the drawing"


def _rough_height(label: Label) -> float:
    return float(f"{label.height:.1g}")


def _name(label: Label) -> str:
    words = " ".join(inline(plain_text(label.raw, label.is_mtext)).split())
    return (
        f"{words[:30]!r}" if words and label.record is not label.dimension else f"dimension {label.record.id}"
    )
