"""A numbered circle beside each dimension, on a layer of its own."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median_low

from iso286cad.drawing import Spot
from iso286cad.dxf.additions.balloon_places import Balloon, places
from iso286cad.dxf.additions.entities import Additions
from iso286cad.dxf.placing.metrics import Pen, font_of
from iso286cad.dxf.placing.scene import Scene
from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Index, Record
from iso286cad.dxf.text.reader import Reader

BALLOON_LAYER = "ISO286_BALLOONS"
_RED = 1
_ALIKE = 1.5  # texts whose heights differ by less than this factor get balloons of one size
_LETTERS, _DIAGONAL = 0.9, 1.65  # in radii: a label's height at most, and its box from corner to corner


def with_balloons(data: bytes, wanted: Sequence[tuple[str, Spot]]) -> tuple[bytes, list[Spot], list[int]]:
    """The drawing with a balloon for each label and text, in place of any earlier ones.

    With it go the spot of each balloon, and the positions of those that touch other ink.
    """
    index = Index(data)
    old = _balloons_in(index)
    if old:
        editor = Editor(index)
        for record in old:
            editor.replace(record, 0, len(record.codes), [])
        index = Index(editor.result())
    if not wanted:
        return index.restore(index.data), [], []
    reader = Reader(index, "classes")
    spots = _evened([spot for _, spot in wanted])
    balloons = places(Scene(reader), spots)
    result = _drawn(reader, [label for label, _ in wanted], balloons)
    if old and _contents(old) == _contents(_balloons_in(Index(result))):
        result = data  # only the handles would change
    return (
        result,
        [
            Spot(own.layout, own.centre, 1, 2 * own.radius, 2 * own.radius, own.radius * _LETTERS)
            for own in balloons
        ],
        [at for at, own in enumerate(balloons) if own.touches],
    )


def _balloons_in(index: Index) -> list[Record]:
    records = index.more("CIRCLE", "TEXT", "LINE") if BALLOON_LAYER.encode() in index.data else []
    return [record for record in records if record.string(8).upper() == BALLOON_LAYER]


def _contents(records: Sequence[Record]) -> list[list[tuple[int, object]]]:
    return [[tag for tag in zip(*record.tags, strict=True) if tag[0] != 5] for record in records]


def _evened(spots: Sequence[Spot]) -> list[Spot]:
    """With the usual text height of its layout for each that is near to it."""
    heights = defaultdict(list)
    for spot in spots:
        heights[spot.layout].append(spot.text_height)
    usual = {layout: median_low(own) or 2.5 for layout, own in heights.items()}
    return [
        spot
        if spot.text_height and not 1 / _ALIKE < spot.text_height / usual[spot.layout] < _ALIKE
        else spot._replace(text_height=usual[spot.layout])
        for spot in spots
    ]


def _drawn(reader: Reader, labels: Sequence[str], balloons: Sequence[Balloon]) -> bytes:
    editor, layout = Editor(reader.index), None
    additions = Additions(reader, editor, BALLOON_LAYER, _RED)
    pen = Pen(font_of(reader.index.table("STYLE").get("STANDARD")), 1)
    for label, own in sorted(zip(labels, balloons, strict=True), key=lambda pair: pair[1].layout):
        if own.layout != layout:
            additions.turn_to(layout := own.layout)
        # Labels of one length get one height, whatever their digits.
        height = own.radius * min(_LETTERS, _DIAGONAL / math.hypot(pen.width("0" * len(label)), 1))
        additions.circle(own.centre, own.radius)
        additions.centred_text(label, own.centre, height, pen.width(label) * height)
        if own.leader:
            additions.line(*own.leader)
    additions.splice()
    return editor.result()
