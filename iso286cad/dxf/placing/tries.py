"""A draughtsman's tries at one callout: the same form, then tighter, then moved."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.ink import Ink, spread
from iso286cad.dxf.placing.scene import Label
from iso286cad.dxf.placing.shelf import home, moves, overhang, shelf_of
from iso286cad.dxf.placing.surroundings import Obstacles, Sheet
from iso286cad.dxf.text.markup import Look
from iso286cad.dxf.text.slots import Key

SHORTEST_LINE = 1.5  # text heights: what is left beside a gap has to carry its arrow
_SMALLEST_VALUES, _NARROWEST = 1.8, 0.7  # millimetres on paper, and a width factor
_LOOKS = (Look(), Look(True), Look(True, 0.6), Look(True, 0.5), Look(True, 0.5, _NARROWEST))
_LONGEST_CALLOUT = 80  # glyphs; a longer text is a note, and stays where it is
_TRIES_AT_ONCE = 32
_MOSTLY_CLEAR = 0.3  # the share of a text that may come to stand on hatching
# What a fault costs, against a step to a tighter look.
_MORE_STRUCK, _PER_GLYPH, _NEW_STROKE, _NEW_OVERLAP, _ON_HATCHING = 25, 2, 6, 80, 20


class Try(NamedTuple):
    cost: float
    tightness: int  # the look's rank
    look: Look
    inks: Sequence[Ink]
    box: Box  # around the new text
    move: complex  # beyond keeping the size's baseline
    is_struck: bool
    overlaps: Label | None


class Callout:
    """The texts that display one callout at one place, in the coordinates of the one that leads."""

    def __init__(
        self, labels: Sequence[Label], drafts: Mapping[Key, Callable[[Look], str]], sheet: Sheet
    ) -> None:
        self._drafts, self._sheet = drafts, sheet
        self._inks = [sheet.ink(label) for label in labels]
        self.lead = lead = max(labels, key=lambda label: (label.key in drafts, label.pen.height))
        self.height, self._is_dimension = lead.pen.height, lead.dimension is not None
        self._old = [box for ink in self._inks for box in ink.seen_from(lead, ink.old.boxes)]
        self._old_glyphs = [box for ink in self._inks for box in ink.seen_from(lead, ink.old.glyphs)]
        self.old = Box.enclosing(self._old)
        is_note = len(self._old_glyphs) > _LONGEST_CALLOUT or any(
            ink.old.lines > 1 + self._is_dimension for ink in self._inks
        )
        self._may_move = not is_note and lead.record is not lead.dimension

    def best(self, paper_height: float, loosest: int = 0) -> Try:
        """The first look that crosses nothing new where the text stands, or else the best of all tries."""
        smallest = min(_SMALLEST_VALUES / paper_height, 0.7) if 1.5 < paper_height < 12 else 0
        looks: dict[Look, int] = {}
        for rank, look in list(enumerate(_LOOKS))[loosest:]:
            width = look.width if self.lead.pen.factor > look.width + 0.05 else 0
            looks.setdefault(Look(look.is_tight, round(max(look.scale, smallest), 2), width), rank)
        first = next(iter(looks))
        settings = {first: self._set(first)}
        self._survey(settings[first], is_far=False)
        for look, rank in looks.items():
            settings[look] = settings.get(look) or self._set(look)
            if (found := self._try(look, rank, settings[look], may_move=False)).cost <= rank + 0.5:
                return found
        self._survey(settings[first], is_far=True)
        best = self._try(first, looks.pop(first), settings[first], self._may_move)
        for look, rank in looks.items():
            found = self._try(look, rank, settings[look], self._may_move, best.cost)
            best = min(best, found, key=lambda own: own.cost)
        return best

    def as_chosen(self, chosen: Try) -> Try:
        """How a choice fares at another place of its block."""
        shifts = {ink.label.key: ink for ink in chosen.inks}
        inks = [shifts.get(ink.label.key, ink)._replace(label=ink.label) for ink in self._inks]
        self._survey(inks, is_far=True)
        return self._weigh(chosen.look, chosen.tightness, inks, [(0, 0)], 0)

    def _set(self, look: Look) -> list[Ink]:
        inks = []
        for ink in self._inks:
            label, draft = ink.label, self._drafts.get(ink.label.key)
            is_narrowed = (
                self._may_move and label.record.name == "TEXT" and label.record.integer(72) not in (3, 5)
            )
            inks.append(
                ink.with_text(draft(look), look.width * is_narrowed) if draft else ink._replace(shift=0)
            )
        return spread(inks, self.lead)

    def _boxes(self, inks: Sequence[Ink]) -> list[Box]:
        return [
            box for ink in inks for box in ink.seen_from(self.lead, ink.new.boxes, ink.shift)
        ] or self._old

    def _survey(self, inks: Sequence[Ink], is_far: bool) -> None:
        """Find the shelf and the obstacles. A dimension's line gives way to a text that stands in its gap."""
        height, old, new = self.height, self.old, Box.enclosing(self._boxes(inks))
        whole = Box.enclosing((old, new)).grown(height * (2 + 2 * is_far))
        room = new.width if is_far else max(new.width - old.width, 0)
        reach = whole._replace(left=whole.left - room, right=whole.right + room)
        nearby = self._sheet.near(self.lead, reach, [ink.label for ink in self._inks])
        dimension = self.lead.dimension.start if self.lead.dimension else None
        self.shelf = (
            shelf_of(
                old, min(self._old[:1] if len(inks) == 1 else self._old), nearby, dimension, reach, height
            )
            if self._may_move
            else None
        )
        ends = nearby.ends.copy()
        self.lines = (
            [sorted(ends[at].tolist(), key=lambda end: end.real) for at in self.shelf.members]
            if self.shelf
            else []
        )
        if self.shelf and self.shelf.side == "through" and self._is_dimension:
            for at, (left, right) in zip(self.shelf.members, self.lines, strict=True):
                stub = min(SHORTEST_LINE * height, (right - left).real)
                if right.real < old.left + height / 2:
                    ends[at] = left, left + stub
                elif left.real > old.right - height / 2:
                    ends[at] = right - stub, right
        self._obstacles = Obstacles(ends, nearby.texts, height)
        self._obstacles.remember(self._old, self._old_glyphs)
        self._was_hatched = self._hatched(self._old_glyphs, np.zeros(1, complex))[0]

    def _hatched(self, glyphs: Sequence[Box], shifts: np.ndarray) -> np.ndarray:
        if not self._sheet.has_hatching:
            return np.zeros(len(shifts))
        centres = np.array([glyph.centre for glyph in glyphs[:: 1 + len(glyphs) // 8]])
        return np.asarray(self._sheet.is_hatched(self.lead, centres + shifts[:, None]).mean(axis=1))

    def _try(self, look: Look, rank: int, inks: Sequence[Ink], may_move: bool, to_beat: float = inf) -> Try:
        start, rise = 0j, 0.0
        boxes = self._boxes(inks)
        new = Box.enclosing(boxes)
        if self._may_move:
            first = (self._old[0], boxes[0]) if len(inks) == 1 else (min(self._old), min(boxes))
            rise = (
                first[0].top - first[1].top
                if abs(first[0].height - first[1].height) < 0.3 * self.height
                else first[0].bottom - first[1].bottom
            )
            start = home(self.shelf, self.old, new, rise, self.height)
        new, is_dimension = new.moved(start), self._is_dimension
        was = overhang(self.shelf, self.old, is_dimension, self.height)
        shifts = [(0j, overhang(self.shelf, new, is_dimension, self.height))]
        shifts += moves(self.shelf, self.old, new, is_dimension, self.height) if may_move else ()
        moved = [ink.moved(self.lead, start) for ink in inks]
        if not (may_move or self._sheet.has_hatching):
            box = Box.enclosing(self._boxes(moved))
            if self._obstacles.are_clear_of(box):
                return Try(shifts[0][1] - was + rank, rank, look, moved, box, start.real, False, None)
        tries = [(shift, cost - was) for shift, cost in shifts if not shift or rank + cost - was < to_beat]
        return self._weigh(look, rank, moved, tries, start.real, to_beat)

    def _weigh(
        self,
        look: Look,
        rank: int,
        inks: Sequence[Ink],
        tries: Sequence[tuple[complex, float]],
        slid: float,
        to_beat: float = inf,
    ) -> Try:
        """The cheapest try. Glyphs are slow to test, and are not where a try has lost already."""
        boxes = self._boxes(inks)
        glyphs = [box for ink in inks for box in ink.seen_from(self.lead, ink.new.glyphs, ink.shift)] or boxes
        shifts = np.array([shift for shift, _ in tries], complex)
        crosses, overlaps = self._obstacles.contacts(boxes, shifts)
        on_hatching = np.maximum(self._hatched(glyphs, shifts) - self._was_hatched, 0)
        costs = np.array(
            [cost + _NEW_OVERLAP * bool(other) for (_, cost), other in zip(tries, overlaps, strict=True)],
            float,
        )
        costs += rank + _NEW_STROKE * np.sqrt(crosses) + _ON_HATCHING * on_hatching
        is_struck, order = np.zeros(len(tries), bool), costs.argsort(kind="stable")
        for start in range(0, len(order), _TRIES_AT_ONCE):
            some = order[start : start + _TRIES_AT_ONCE]
            if start and costs[some[0]] > to_beat:
                break
            more, is_struck[some] = self._obstacles.blows(glyphs, shifts[some])
            costs[some] += _NEW_STROKE * is_struck[some] + (_MORE_STRUCK + _PER_GLYPH * more) * (more > 0)
            to_beat = min(to_beat, costs[some].min())
        at = int(costs.argmin())
        shift = complex(shifts[at])
        moved, box = [ink.moved(self.lead, shift) for ink in inks], Box.enclosing(boxes).moved(shift)
        is_crowded = is_struck[at] or on_hatching[at] > _MOSTLY_CLEAR
        return Try(costs[at], rank, look, moved, box, shift + slid, is_crowded, overlaps[at])
