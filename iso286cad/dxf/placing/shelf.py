"""The line that a text belongs to, and where along it the text may go. All is in the text's coordinates."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.surroundings import Nearby

# In text heights.
MARGIN = 0.25  # between a text and its line
_FARTHEST_LINE = 1.2
_FARTHEST_MOVE = 3.0  # from the old text to the new
_STEP = 0.12
_NUDGES = [step * way for step in (0.06, 0.15, 0.3, 0.5) for way in (1j, -1j, 1, -1)]
# What a move costs, against a step to a tighter look.
_MOVING, _PER_HEIGHT, _OTHER_SIDE, _OVERHANG = 3.0, 0.4, 2.0, 0.8


class Shelf(NamedTuple):
    """A dimension line, or the end of a leader that a note stands on."""

    left: float
    right: float
    level: float
    side: Literal["under", "over", "through"]  # of the text
    held: int  # the end at which the leader or the dimension is: -1, 1, or 0 for neither or both
    members: NDArray[np.intp]  # its strokes, among those nearby


def shelf_of(
    old: Box, size: Box, nearby: Nearby, dimension: int | None, reach: Box, height: float
) -> Shelf | None:
    """`size` is the box of the old text's first word. A dimension's shelf is one of its own lines."""
    if not len(nearby.ends):
        return None
    xs, level = np.sort(nearby.ends.real), nearby.ends.imag.mean(axis=1)
    is_along = np.ptp(nearby.ends.imag, axis=1) < 0.02 * np.minimum(xs[:, 1] - xs[:, 0], 5 * height)
    is_along &= True if dimension is None else nearby.owners == dimension
    distance = np.maximum(np.maximum(size.bottom - level, level - size.top - height / 10), 0)
    beside = np.maximum(xs[:, 0] - old.right, old.left - xs[:, 1])
    is_near = is_along & (distance < _FARTHEST_LINE * height) & (beside < np.where(distance, 0, 1.5 * height))
    if not is_near.any():
        return None
    first = int(np.where(is_near, distance, np.inf).argmin())
    members = np.flatnonzero(
        is_along & (abs(level - level[first]) < 0.05 * height) & (is_near | bool(dimension))
    )
    left, right, y = xs[members, 0].min(), xs[members, 1].max(), level[first]
    others = np.delete(nearby.ends, members, axis=0)
    is_held = [
        not reach.holds(end) or (abs(others - end) < 0.1 * height).any()
        for end in (complex(left, y), complex(right, y))
    ]
    held = int(is_held[1]) - int(is_held[0])
    if size.bottom + 0.15 * height < y < size.top - 0.15 * height:
        held = int(right > old.right) - int(left < old.left)
        return Shelf(left, right, y, "through", held, members)
    return Shelf(left, right, y, "under" if y < size.centre.imag else "over", held, members)


def home(shelf: Shelf | None, old: Box, new: Box, rise: float, height: float) -> complex:
    """The shift that keeps the size's baseline, the held end, and the distance from the line."""
    if shelf is None:
        return 1j * rise
    if shelf.side == "under":
        room = min(old.bottom - shelf.level, MARGIN * height) if old.bottom > shelf.level else MARGIN * height
        rise = max(rise, shelf.level + room - new.bottom)
    elif shelf.side == "over":
        rise = min(rise, max(old.top, shelf.level - MARGIN * height) - new.top)
    return complex({-1: old.left - new.left, 0: 0, 1: old.right - new.right}[shelf.held], rise)


def moves(
    shelf: Shelf | None, old: Box, new: Box, is_dimension: bool, height: float
) -> Iterator[tuple[complex, float]]:
    """Each further shift of a text that stands at home, with its cost."""
    for nudge in (*_NUDGES, *(2 * nudge for nudge in _NUDGES[-4:] if is_dimension and not shelf)):
        if not (shelf and nudge.imag * {"under": 1, "over": -1, "through": 0}[shelf.side] < 0):
            yield (
                nudge * height,
                _MOVING * (0.3 + abs(nudge))
                + overhang(shelf, new.moved(nudge * height), is_dimension, height),
            )
    if shelf is None or not (is_dimension or (shelf.held and shelf.side != "through")):
        return
    above, below = shelf.level + MARGIN * height - new.bottom, shelf.level - MARGIN * height - new.top
    levels = {
        "under": {0: 0, below: _OTHER_SIDE},
        "over": {0: 0, above: _OTHER_SIDE},
        "through": {above: 1, below: _OTHER_SIDE},
    }
    least, most = (
        old.left - _FARTHEST_MOVE * height - new.right,
        old.right + _FARTHEST_MOVE * height - new.left,
    )
    step = max(_STEP * height, (most - least) / 150)
    for slide in (step * count for count in range(int(least / step), int(most / step) + 1)):
        moved = new.moved(slide)
        shared = min(moved.right, shelf.right) - max(moved.left, shelf.left)
        if shared > (-1.5 * height if is_dimension else 0.7 * min(new.width, shelf.right - shelf.left)):
            cost = _MOVING + _PER_HEIGHT * abs(slide) / height + overhang(shelf, moved, is_dimension, height)
            yield from ((complex(slide, rise), cost + more) for rise, more in levels[shelf.side].items())


def overhang(shelf: Shelf | None, text: Box, is_dimension: bool, height: float) -> float:
    """The cost of standing out beyond a leader's shelf. A dimension's line is drawn on instead."""
    if shelf is None or is_dimension or not shelf.held or shelf.side == "through":
        return 0
    beyond = (max(shelf.left - text.left, 0), max(text.right - shelf.right, 0))[:: shelf.held]
    return _OVERHANG * (max(beyond[0] - height, 0) + 3 * beyond[1]) / height
