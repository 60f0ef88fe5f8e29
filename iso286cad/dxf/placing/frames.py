"""A layout's frames: rectangles that hold most of the drawing, or one sheet of several."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator

from iso286cad.dxf.placing.boxes import Box
from iso286cad.dxf.placing.scene import Label, Scene
from iso286cad.dxf.placing.strokes import Segments, strokes

SHORTEST_SIDE = 10  # text heights
_MOST_SIDES = 4000


def frames(scene: Scene, layout: str, height: float) -> list[Box]:
    """The smallest first. `height` is that of a text."""
    sides = strokes(scene, [], SHORTEST_SIDE * height)[layout].sides
    return frames_among(sides, (label for label in scene.labels() if label.layout == layout), height)


def frames_among(sides: Segments, labels: Iterable[Label], height: float) -> list[Box]:
    """The same, from a layout's long strokes and its texts."""
    boxes = (
        box
        for box in (Box.around(ends.tolist()) for ends in sides)
        if box.width + box.height >= SHORTEST_SIDE * height and min(box.width, box.height) < height / 5
    )
    longest = heapq.nlargest(_MOST_SIDES, boxes, key=lambda box: box.width + box.height)
    points, found = [label.frame.origin for label in labels], []
    for box in sorted(_rectangles(longest, height), key=_area)[-200:]:
        held = sum(map(box.holds, points))
        is_most = 2 * held >= len(points) and _area(box) >= 0.4 * _area(Box.enclosing(longest))
        if is_most or (held >= 30 and min(box.width, box.height) > 100 * height):
            found.append(box)
    return found


def _rectangles(sides: Iterable[Box], height: float) -> Iterator[Box]:
    """Upright ones whose sides are each one segment."""
    step = height / 5
    levels: dict[tuple[int, int], list[Box]] = defaultdict(list)
    posts: dict[int, list[Box]] = defaultdict(list)
    for box in sides:
        if box.height < step:
            levels[round(box.left / step), round(box.right / step)].append(box)
        else:
            posts[round(box.left / step)].append(box)
    for ends, own in levels.items():
        box = Box.enclosing(own)
        spans = ([post for near in (end - 1, end, end + 1) for post in posts.get(near, ())] for end in ends)
        if box.height >= SHORTEST_SIDE * height and all(
            any(p.bottom < box.bottom + step and p.top > box.top - step for p in span) for span in spans
        ):
            yield box


def _area(box: Box) -> float:
    return box.width * box.height
