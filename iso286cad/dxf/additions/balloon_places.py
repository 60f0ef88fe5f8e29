"""A clear place for each balloon, where it plainly belongs to its own text."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from iso286cad.drawing import Spot
from iso286cad.dxf.placing.boxes import Box, Quad
from iso286cad.dxf.placing.ink import Ink
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.placing.strokes import Segments, as_lines, strokes
from iso286cad.dxf.placing.surroundings import Hatching, box_tree
from iso286cad.dxf.placing.undrawn import dimension_lines, tolerance_frames

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]

# In text heights.
_RADIUS = 0.95
_CLEARANCE = 0.18  # from other ink
_GAPS = ((0.3, 0.6), (0.95, 1.5, 2.1), (2.8, 3.6, 4.5, 5.5))  # to its text; further ones only if need be
_BESIDE = 1.0  # the widest gap that needs no leader, if no stroke runs between
_PLAINLY = 0.6  # how much further off any other text must be
_REACH = _GAPS[-1][-1] + 2 * _RADIUS + _CLEARANCE
# What each fault costs, as a gap.
_TOUCH, _COVER, _HATCH, _LEADER, _CROSSING, _THROUGH_TEXT = 30, 100, 15, 1.0, 0.5, 8
_MOST_STROKES, _MOST_NEIGHBOURS, _MOST_BOXES = 3000, 100, 200  # more than that is a heap, not a layout


def _ways() -> tuple[Points, Points, Reals]:
    """Points on a text's box, in half sides; the way out from each; and how much less we like it."""
    ways = [(complex(x, y), complex(x), 0.1 * abs(y)) for x in (1, -1) for y in (0, 1, -1)]
    ways += [(complex(x, y), y * 1j, 0.15) for y in (1, -1) for x in (0, 0.5, -0.5, 1, -1)]
    turns = np.exp(1j * np.radians([20, 45, 70])).tolist()
    ways += [
        (complex(x, y), complex(x * t.real, y * t.imag), 0.25)
        for x in (1, -1)
        for y in (1, -1)
        for t in turns
    ]
    feet, outwards, costs = map(np.array, zip(*ways, strict=True))
    return feet, outwards, costs + 0.05 * (feet.real < 0) + 0.08 * (feet.imag < 0)


_FEET, _OUTWARDS, _DISLIKE = _ways()
_DISC = np.append(_RADIUS * np.exp(0.25j * np.pi * np.arange(8)), 0)  # where a balloon is tried for hatching


class Balloon(NamedTuple):
    layout: str
    centre: complex
    radius: float
    leader: tuple[complex, complex] | None
    touches: bool


def places(scene: Scene, spots: Sequence[Spot]) -> list[Balloon]:
    """For each text. The earlier ones choose first."""
    by_layout = defaultdict[str, dict[int, Spot]](dict)
    for at, spot in enumerate(spots):
        by_layout[spot.layout][at] = spot
    windows = [_window(spot, _REACH) for spot in spots]
    drawn, texts = strokes(scene, windows), _texts(scene, windows)
    lines, frames = dimension_lines(scene), tolerance_frames(scene)
    found: dict[int, Balloon] = {}
    for layout, own in by_layout.items():
        ends = np.concatenate((drawn[layout].ends, np.array(lines[layout], complex).reshape(-1, 2)))
        paper = _Paper(
            list(own.values()), ends, texts[layout] + frames[layout], Hatching(drawn[layout].hatches)
        )
        found |= {at: paper.place(rank) for rank, at in enumerate(own)}
    return [found[at] for at in range(len(spots))]


def _corners(spot: Spot) -> Quad:
    box = Box(-spot.width / 2, -spot.height / 2, spot.width / 2, spot.height / 2)
    return [spot.centre + spot.turn * corner for corner in box.corners]


def _window(spot: Spot, reach: float) -> Box:
    return Box.around(_corners(spot)).grown(reach * spot.text_height)


def _texts(scene: Scene, windows: Sequence[Box]) -> dict[str, list[Quad]]:
    """By layout, the boxes of the texts that may reach into a window."""
    tree, found = box_tree(windows), defaultdict[str, list[Quad]](list)
    for label in scene.labels():
        if len(tree.query(shapely.box(*label.reach))):
            found[label.layout] += map(label.quad, Ink.unchanged(label).old.boxes[:_MOST_BOXES])
    return found


class _Near(NamedTuple):
    """What stands round one text, in its coordinates and in text heights."""

    strokes: Segments
    boxes: Points  # four corners for each other text
    rivals: Points  # the same, for texts that get a balloon
    centres: Points  # of balloons
    radii: Reals
    leaders: Segments


class _Paper:
    """One layout, with the balloons that are on it so far."""

    def __init__(
        self, spots: Sequence[Spot], ends: Segments, texts: Sequence[Quad], hatching: Hatching
    ) -> None:
        self._spots, self._ends, self._hatching = spots, ends, hatching
        self._texts = np.array(texts, complex).reshape(-1, 4)
        self._rivals = np.array([_corners(spot) for spot in spots], complex)
        self._stroke_tree = shapely.STRtree(as_lines(ends))
        self._text_tree = box_tree([Box.around(quad) for quad in texts])
        self._spot_tree = box_tree([_window(spot, _REACH) for spot in spots])
        self._placed: list[Balloon] = []

    def place(self, rank: int) -> Balloon:
        """They are placed in the order of their ranks."""
        spot, best = self._spots[rank], None
        for gaps in _GAPS:
            if best and best[0] <= gaps[0]:
                break
            near = self._near(rank, gaps[-1] + 2 * _RADIUS + _PLAINLY)
            found = self._best(spot, near, gaps)
            best = found if best is None or found[0] < best[0] else best
        assert best
        self._placed.append(best[1])
        return best[1]

    def _near(self, rank: int, reach: float) -> _Near:
        spot = self._spots[rank]
        window, unit = shapely.box(*_window(spot, reach)), spot.turn * spot.text_height

        def local(points: Points) -> Points:
            return (points - spot.centre) / unit

        others = np.sort(self._spot_tree.query(window))
        others = others[np.argsort(abs(self._rivals[others, 0] - spot.centre), kind="stable")][
            :_MOST_NEIGHBOURS
        ]
        placed = [self._placed[at] for at in others.tolist() if at < rank]
        boxes = local(self._texts[self._text_tree.query(window)[:_MOST_STROKES]])
        rivals = local(self._rivals[others])
        half = complex(spot.width, spot.height) / spot.text_height / 2
        return _Near(
            local(self._ends[self._stroke_tree.query(window)[:_MOST_STROKES]]),
            _outside(boxes, half),
            _outside(rivals, half),
            local(np.array([own.centre for own in placed], complex)),
            np.array([own.radius for own in placed]) / spot.text_height,
            local(np.array([own.leader for own in placed if own.leader], complex).reshape(-1, 2)),
        )

    def _best(self, spot: Spot, near: _Near, ring: Sequence[float]) -> tuple[float, Balloon]:
        """Of the places at these gaps from the text, with its cost."""
        height, unit = spot.text_height, spot.turn * spot.text_height
        gaps, outwards = np.repeat(ring, len(_FEET)), np.tile(_OUTWARDS, len(ring))
        feet: Points = np.tile(
            (_FEET.real * spot.width + 1j * _FEET.imag * spot.height) / height / 2, len(ring)
        ).astype(complex)
        rims, centres = feet + outwards * gaps, feet + outwards * (gaps + _RADIUS)
        words = np.concatenate((near.boxes, near.rivals))
        to_words = _to_boxes(centres, words) - _RADIUS
        to_balloons = abs(centres[:, None] - near.centres) - near.radii - _RADIUS
        to_read = np.hstack((to_words, to_balloons)).min(axis=1, initial=np.inf)
        to_strokes = _to_segments(centres, np.concatenate((near.strokes, near.leaders))) - _RADIUS
        to_ink = np.minimum(to_read, to_strokes.min(axis=1, initial=np.inf))
        is_hatched = np.any(self._hatching.holds(spot.centre + (centres[:, None] + _DISC) * unit), axis=1)
        to_rivals = to_words[:, len(near.boxes) :].min(axis=1, initial=np.inf)
        crossings = _crossings(feet, rims, near.strokes).clip(0, 4)
        has_leader = (gaps > np.where(crossings, _GAPS[0][-1], _BESIDE)) | (to_rivals < gaps + _PLAINLY)
        costs = gaps + np.tile(_DISLIKE, len(ring)) + _HATCH * is_hatched + _LEADER * has_leader
        costs += _TOUCH * (to_ink < _CLEARANCE) * (1 + (_CLEARANCE - to_ink).clip(0)) + _COVER * (to_read < 0)
        costs += _CROSSING * crossings
        sides = np.stack((words, np.roll(words, 1, axis=1)), axis=-1).reshape(-1, 2)
        is_barred = _crossings(feet, rims, np.concatenate((sides, near.leaders))) > 0
        is_barred |= (near.radii > _to_segments(near.centres, np.stack((feet, rims), axis=1)).T).any(axis=1)
        costs += _THROUGH_TEXT * is_barred
        at = int(np.argmin(costs.round(6)))
        centre, rim, foot = (complex(spot.centre + own[at] * unit) for own in (centres, rims, feet))
        leader = (rim, foot) if has_leader[at] else None
        touches = bool(to_ink[at] < 0 or is_hatched[at])
        return float(costs[at]), Balloon(spot.layout, centre, _RADIUS * height, leader, touches)


def _outside(boxes: Points, half: complex) -> Points:
    """Those that are not part of the text itself, which reaches from `-half` to `half`."""
    is_within = (abs(boxes.real) < half.real + 0.05) & (abs(boxes.imag) < half.imag + 0.05)
    return np.asarray(boxes[~is_within.all(axis=1)])


def _to_segments(points: Points, ends: Segments) -> Reals:
    """The distance from each point to each segment."""
    along, away = ends[:, 1] - ends[:, 0], points[:, None] - ends[:, 0]
    shares = (away * along.conjugate()).real / np.maximum(abs(along) ** 2, 1e-30)
    return np.asarray(abs(away - shares.clip(0, 1) * along))


def _to_boxes(points: Points, boxes: Points) -> Reals:
    """The distance from each point to each box, which may be turned or mirrored; zero inside it."""
    along = boxes[:, 1] - boxes[:, 0]
    turn = np.exp(-1j * np.angle(along))
    away = (points[:, None] - boxes.mean(axis=1)) * turn
    halves = abs(along) / 2, abs(boxes[:, 3] - boxes[:, 0]) / 2
    return np.asarray(np.hypot((abs(away.real) - halves[0]).clip(0), (abs(away.imag) - halves[1]).clip(0)))


def _crossings(starts: Points, stops: Points, ends: Segments) -> NDArray[np.int64]:
    """How many of the segments each way from a start to its stop crosses."""
    way = (stops - starts)[:, None]
    first, second = (ends[:, 0] - starts[:, None]) / way, (ends[:, 1] - starts[:, None]) / way
    with np.errstate(all="ignore"):
        share = first.real - first.imag * (second.real - first.real) / (second.imag - first.imag)
    return np.asarray(((first.imag * second.imag < 0) & (share > 0) & (share < 1)).sum(axis=1))
