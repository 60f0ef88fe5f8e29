"""Make room for longer text, and say where there is none."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, islice, product

from iso286cad.drawing import Remark, Site
from iso286cad.dxf.dimension.dimstyle import line_direction
from iso286cad.dxf.placing.boxes import Box, Grid, Segment
from iso286cad.dxf.placing.frames import Survey
from iso286cad.dxf.placing.ink import TOUCH, Ink, families, measured, spread_pieces
from iso286cad.dxf.placing.lines import Line, lines
from iso286cad.dxf.placing.scene import Label, Scene
from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.structure import IDENTITY, object_frame
from iso286cad.dxf.text.markup import plain_text
from iso286cad.dxf.text.slots import Key
from iso286cad.notation.characters import inline

# In text heights.
_MARGINS = (0.35, 0.25, 0.1, 0.02)  # from a line: the widest that the old text had
_SHORTEST_LINE = 1.5  # what is left beside a gap has to carry its arrow
_SHIFTS = [step / 10 * way for step in range(11) for way in (1j, -1j, 1, -1)]
_TOO_MANY_LINES = 2
_MOST_NEIGHBOURS = 200  # more than that is a heap, not a layout
_MOST_PLACES = 100  # of one text, in a block


class Legibility:
    def __init__(
        self, scene: Scene, editor: Editor, sites: Mapping[Key, Site], shown: Mapping[Key, str]
    ) -> None:
        """`sites` has the texts that display the rewritten callouts, and `shown` their new words."""
        self._scene, self._editor = scene, editor
        self._problems: dict[Site, dict[str, None]] = defaultdict(dict)
        self._texts: dict[tuple[Key, int], Ink] = {}
        self.shifts: dict[Key, complex] = {}  # how far `mend` moved each text
        self._trimmed: set[tuple[int, int]] = set()
        places = Counter[Key]()
        for label in scene.labels(sites):
            places[label.key] += 1
            if places[label.key] > _MOST_PLACES:
                continue
            text = measured(label, sites[label.key], shown.get(label.key, label.raw))
            if text.old or text.new:
                self._texts[label.key, label.visit] = text
        self._by_layout: dict[str, list[Ink]] = defaultdict(list)
        for text in self._texts.values():
            self._by_layout[text.label.layout].append(text)
        self._surveys = {
            name: Survey(min(text.label.height for text in texts)) for name, texts in self._by_layout.items()
        }

    def mend(self) -> list[tuple[Site, Remark]]:
        """Splice the adjustments in. Return what is still crowded."""
        # A block's text is moved once, for the first place where the block stands.
        first = list({text.label.key: text for text in reversed(self._texts.values())}.values())
        spread_pieces(first)
        self._gather_lines(first, self._surveys)
        for family in families(first, ("TEXT", "MTEXT")):
            self._clear_together(family)
        for text in first:
            self._find_crossings(text)
            self._write(text)
        self.shifts = {text.label.key: text.shift for text in first if text.shift}
        for text in self._texts.values():
            text.shift = self.shifts.get(text.label.key, 0)
        self._find_overlaps(self._by_layout, self._surveys)
        for layout, texts in self._by_layout.items():
            self._find_strays(self._surveys[layout].frames(), texts)
        advice = "move it in a CAD program"
        return [
            (site, Remark("crowded", f"the new text {' and '.join(list(found)[:3])}; {advice}"))
            for site, found in self._problems.items()
        ]

    def _gather_lines(self, texts: Sequence[Ink], surveys: Mapping[str, Survey]) -> None:
        if not texts:
            return
        reaches = [text.reach for text in texts]
        grid = Grid(list(zip(reaches, texts, strict=True)))
        for line in lines(self._scene, reaches, min(survey.shortest_side for survey in surveys.values())):
            if survey := surveys.get(line.placement.layout):
                box = Box.of(line.segment)
                survey.add_line(box)
                for text in grid.near(box):
                    if text.label.layout == line.placement.layout and len(text.lines) < _MOST_NEIGHBOURS:
                        text.lines.append(line)

    def _clear_together(self, family: Sequence[Ink]) -> None:
        """Pieces that moved each on its own would collide, or no longer read as one callout."""
        lead = max(family, key=lambda text: (text.old != text.new, text.label.pen.height))
        old, new, tails, inverse = list[Box](), list[Box](), list[Box](), lead.label.frame.inverse()
        for text in family:
            frame = IDENTITY if text is lead else inverse.after(text.label.frame)
            old += (Box.around(frame(at) for at in box.corners) for box in text.old)
            for boxes, own in ((new, text.new), (tails, text.tails)):
                boxes.extend(Box.around(frame(at) for at in box.moved(text.shift).corners) for box in own)
        whole = Ink(lead.label, lead.site, old, new, 0, tails)
        whole.lines = list(dict.fromkeys(line for text in family for line in text.lines))
        self._clear_of_lines(whole)
        for text in family:
            text.shift += text.label.frame.inverse().vector(lead.label.frame.vector(whole.shift))

    def _clear_of_lines(self, text: Ink) -> None:
        label, height = text.label, text.label.pen.height
        if text.old == text.new:
            return
        inverse = label.frame.inverse()
        own = [(line, (inverse(line.segment[0]), inverse(line.segment[1]))) for line in text.lines]
        own = [pair for pair in own if _is_own(text, *pair) and not _hits(text.old, [pair[1]], 0)]
        margin = next(
            (m * height for m in _MARGINS if not _hits(text.old, [s for _, s in own], m * height)), 0
        )
        ends = [(line, segment, _shortened(text, line, segment, margin)) for line, segment in own]
        shift = _way_out(text, [segment for _, segment, end in ends if end is None], margin)
        if shift and (clear := _way_out(text, [segment for _, segment in own], margin)) is not None:
            text.shift += clear  # a text that leaves the gap needs no wider one
            return
        for line, _, end in ends:
            if end and line.record and (line.record.start, end[0]) not in self._trimmed:
                self._trimmed.add((line.record.start, end[0]))
                point = line.placement.transform.inverse()(label.frame(end[1]))
                _put(self._editor, line.record, 10 + end[0], point)
        if shift is None:
            self._problems[text.site]["crosses its dimension line"] = None
        text.shift += shift or 0

    def _find_crossings(self, text: Ink) -> None:
        """A centre line through a text does no harm, but outlines and hatching hide its digits."""
        inverse, own = text.label.frame.inverse(), text.label.dimension
        inset = -TOUCH * text.label.pen.height
        new = [box.moved(text.shift) for box in text.new]
        foreign = (line.segment for line in text.lines if own is None or line.dimension is not own)
        segments = ((inverse(start), inverse(end)) for start, end in foreign)
        crossing = {
            _track((a, b), text.label.pen.height)
            for a, b in segments
            if _hits(new, [(a, b)], inset) and not _hits(text.old, [(a, b)], inset)
        }
        if len(crossing) >= _TOO_MANY_LINES:
            self._problems[text.site]["runs over lines of the drawing"] = None

    def _write(self, text: Ink) -> None:
        record = text.label.record
        if text.wrap != text.label.wrap and (position := record.find(41 if record.name == "MTEXT" else 43)):
            self._editor.set(record, position, round(text.wrap, 6))
        if text.shift:
            step = text.label.axes.vector(text.shift)
            for code in (10,) if record.name == "MTEXT" else (10, 11):
                _put(
                    self._editor,
                    record,
                    code,
                    record.point(code)
                    + (step if record.name == "MTEXT" else object_frame(record).vector(step)),
                )

    def _find_overlaps(self, by_layout: Mapping[str, Sequence[Ink]], surveys: Mapping[str, Survey]) -> None:
        grids = {layout: Grid([(text.reach, text) for text in texts]) for layout, texts in by_layout.items()}
        budget = 50_000 + 50 * len(self._texts)  # pairs of boxes, of which a heap has too many
        for label in self._scene.labels():
            if label.layout not in grids:
                continue
            surveys[label.layout].add_text(label.frame.origin)
            other = self._texts.get((label.key, label.visit))
            for text in islice(
                grids[label.layout].near(other.reach if other else label.reach), _MOST_NEIGHBOURS
            ):
                if text is other or budget < 0 or len(self._problems.get(text.site, ())) >= 3:
                    continue
                other = other or measured(label, text.site, label.raw)
                budget -= 1 + len(text.new) * len(other.new)
                if budget > 0 and text.meets(other, is_new=True) and not text.meets(other, is_new=False):
                    self._problems[text.site][f"overlaps {_name(label)}"] = None

    def _find_strays(self, frames: Sequence[Box], texts: Sequence[Ink]) -> None:
        for frame, text in product(frames, texts):
            was, now = (
                all(frame.holds(point) for quad in text.quads(is_new) for point in quad)
                for is_new in (False, True)
            )
            if was and not now:
                self._problems[text.site]["leaves the frame"] = None


def _name(label: Label) -> str:
    words = " ".join(inline(plain_text(label.raw, label.is_mtext)).split())
    return (
        f"{words[:30]!r}" if words and label.record is not label.dimension else f"dimension {label.record.id}"
    )


def _way_out(text: Ink, segments: Sequence[Segment], margin: float) -> complex | None:
    """The least shift that clears the segments: by the margin if it can, and brackets too if it can."""
    whole = [*text.new, *text.tails]
    for boxes, room in ((whole, margin), (whole, TOUCH * text.label.pen.height), (whole, 0), (text.new, 0)):
        grown = [box.moved(text.shift).grown(room) for box in boxes]
        blocker = None  # what stood in the way of the last shift mostly stands in the way of the next
        for shift in (step * text.label.pen.height for step in _SHIFTS):
            pairs = chain([blocker] if blocker else (), product(grown, segments))
            blocker = next(((box, (a, b)) for box, (a, b) in pairs if box.cut((a - shift, b - shift))), None)
            if blocker is None:
                return shift
    return None


def _shortened(text: Ink, line: Line, segment: Segment, margin: float) -> tuple[int, complex] | None:
    """For a dimension's line that stopped at the old text: which end has to give way, and to where."""
    height = text.label.pen.height
    if not (text.label.dimension and line.dimension and line.record and text.old and text.new):
        return None
    old, new = Box.enclosing(text.old), Box.enclosing(text.new)
    centre = complex(old.left + old.right, old.bottom + old.top) / 2
    end = min((0, 1), key=lambda at: abs(segment[at] - centre))
    far, step = segment[1 - end], segment[end] - segment[1 - end]
    inside = new.moved(text.shift).grown(max(margin, _MARGINS[1] * height)).cut((far, segment[end]))
    points_at_text = step and old.cut((segment[end], segment[end] + step / abs(step) * 3 * height))
    if not (inside and points_at_text and inside[0] * abs(step) >= _SHORTEST_LINE * height):
        return None
    return end, far + inside[0] * step


def _track(segment: Segment, height: float) -> tuple[float, ...]:
    """The same for segments on one straight line, since outlines are often drawn twice."""
    step = segment[1] - segment[0]
    along = step / (abs(step) or 1)
    foot = 1j * along * (segment[0] * along.conjugate()).imag / height
    return tuple(round(value, 2) for z in (along * along, foot) for value in (z.real, z.imag))


def _is_own(text: Ink, line: Line, segment: Segment) -> bool:
    """A dimension's own line; or a line that runs along a text and right by it, as under a leader's note."""
    step, label = segment[1] - segment[0], text.label
    is_along = abs(step.imag) < 0.05 * abs(step.real)
    if label.dimension is None:
        return is_along and _hits(text.old, [segment], label.pen.height)
    if line.dimension is None and is_along:  # it may be drawn by hand, to prolong the dimension line
        offset = label.frame.inverse()(line.placement.transform(label.dimension.point(10))) - segment[0]
        return abs((offset / step).imag * abs(step)) < TOUCH * label.pen.height
    if line.dimension is not label.dimension or not step:
        return False
    turn = (line.segment[1] - line.segment[0]) / line.placement.transform.vector(
        line_direction(label.dimension) or 1
    )
    is_dimension_line = abs(math.sin(math.atan2(turn.imag, turn.real))) < 0.05
    return is_dimension_line or (is_along and _hits(text.old, [segment], label.pen.height))


def _hits(boxes: Sequence[Box], segments: Sequence[Segment], margin: float) -> bool:
    return any(any(map(box.grown(margin).cut, segments)) for box in boxes)


def _put(editor: Editor, record: Record, code: int, point: complex) -> None:
    for group, value in ((code, point.real), (code + 10, point.imag)):
        if (position := record.find(group)) is not None and abs(record.number_at(position) - value) > 1e-9:
            editor.set(record, position, round(value, 9))
