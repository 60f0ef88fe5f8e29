"""A layout's frames: rectangles that hold most of the drawing, or one sheet of several."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator

from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.placing.strokes import strokes

_MOST_SIDES = 4000


def frames(scene: Scene, layout: str, height: float) -> list[Box]:
    """The smallest first. `height` is that of a text."""
    survey = _Survey(height)
    for ends in strokes(scene, [], survey.shortest_side)[layout].ends.tolist():
        survey.add_line(Box.around(ends))
    for label in scene.labels():
        if label.layout == layout:
            survey.add_text(label.frame.origin)
    return survey.frames()


class _Survey:
    """Is shown the long lines and the texts, and keeps what tells the frames."""

    def __init__(self, height: float) -> None:
        self._height, self.shortest_side = height, 10 * height
        self._sides: list[tuple[float, Box]] = []
        self._points: list[complex] = []
        self._extent = Box(math.inf, math.inf, -math.inf, -math.inf)

    def add_text(self, point: complex) -> None:
        self._points.append(point)

    def add_line(self, box: Box) -> None:
        left, bottom, right, top = box
        whole = self._extent
        if left < whole.left or bottom < whole.bottom or right > whole.right or top > whole.top:
            self._extent = Box(*map(min, box[:2], whole[:2]), *map(max, box[2:], whole[2:]))
        width, height = right - left, top - bottom
        if width + height >= self.shortest_side and min(width, height) < self._height / 5:
            (heapq.heappush if len(self._sides) < _MOST_SIDES else heapq.heappushpop)(
                self._sides, (width + height, box)
            )

    def frames(self) -> list[Box]:
        frames = []
        for box in sorted(self._rectangles(), key=_area)[-200:]:
            held = sum(map(box.holds, self._points))
            is_most = 2 * held >= len(self._points) and _area(box) >= 0.4 * _area(self._extent)
            if is_most or (held >= 30 and min(box.width, box.height) > 100 * self._height):
                frames.append(box)
        return frames

    def _rectangles(self) -> Iterator[Box]:
        """Upright ones whose sides are each one segment."""
        step = self._height / 5
        levels: dict[tuple[int, int], list[Box]] = defaultdict(list)
        posts: dict[int, list[Box]] = defaultdict(list)
        for _, box in self._sides:
            if box.height < step:
                levels[round(box.left / step), round(box.right / step)].append(box)
            else:
                posts[round(box.left / step)].append(box)
        for ends, sides in levels.items():
            box = Box.enclosing(sides)
            spans = (
                [post for near in (end - 1, end, end + 1) for post in posts.get(near, ())] for end in ends
            )
            if box.height >= self.shortest_side and all(
                any(p.bottom < box.bottom + step and p.top > box.top - step for p in own) for own in spans
            ):
                yield box


def _area(box: Box) -> float:
    return box.width * box.height
