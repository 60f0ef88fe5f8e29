"""All that a DXF file shows in words and numbers, for an inspection."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from iso286cad.drawing import Marking, Numbers, Place, Site, Spot
from iso286cad.dxf.dimension.angles import is_angular
from iso286cad.dxf.dimension.sites import Dimension
from iso286cad.dxf.notes.sites import Text
from iso286cad.dxf.placing.ink import Ink, spot_of
from iso286cad.dxf.placing.scene import Label, Scene
from iso286cad.dxf.storage.index import DIMENSIONS, Record
from iso286cad.dxf.structure import Placement, direction
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.reader import Reader
from iso286cad.notation.markings import may_be_inspected


def markings(
    reader: Reader, sites: Sequence[Site], sources: Mapping[Site, Dimension | Text]
) -> Iterator[Marking]:
    scene = Scene(reader)
    of_dimension, free = defaultdict[int, list[Label]](list), defaultdict[tuple[int, int], list[Label]](list)
    for label in scene.labels():
        (of_dimension[label.dimension.start] if label.dimension else free[label.key]).append(label)
    held = defaultdict[object, list[Site]](list)
    for site in sites:
        source = sources.get(site)
        held[source.record.start if isinstance(source, Dimension) else id(source or site)].append(site)
    seen, frames = set[int](), set[str]()
    for container, outer, owner in scene.visits:
        for record in reader.index.contents.get(container, ()) if owner is None else ():
            if (
                record.name in (*DIMENSIONS, "TOLERANCE")
                and record.start not in seen
                and not reader.is_hidden(record)
            ):
                seen.add(record.start)
                at = reader.structure.placement_within(record, outer)
                if record.name == "TOLERANCE":
                    frames.add(record.id)
                    yield _frame(reader, record, at)
                else:
                    yield _dimension(
                        reader, record, at, of_dimension[record.start], held.pop(record.start, [])
                    )
    for own in held.values():
        source, first = sources.get(own[0]), own[0]
        keys = source.text_keys() if isinstance(source, Text) else []
        labels = [free.pop(key)[0] for key in keys if key in free]
        if first.id not in frames:
            yield Marking(first.id, first.text, "text", first.place, _spot(labels), own)
    for label in (label for labels in free.values() for label in labels if not label.record.is_in_fit_table):
        text, kind = (
            markup.plain_text(label.raw, label.is_mtext),
            "leader" if "LEADER" in label.record.name else "text",
        )
        if may_be_inspected(text) or (kind == "leader" and re.search(r"[0-9][.,/x×][0-9]", text)):
            point = label.frame.origin
            place = Place(label.layout, label.record.string(8), (round(point.real, 6), round(point.imag, 6)))
            yield Marking(label.record.id, text, kind, place, _spot([label]))


def _spot(labels: Sequence[Label]) -> Spot | None:
    return spot_of([Ink.unchanged(label) for label in labels])


def _dimension(
    reader: Reader, record: Record, at: Placement, labels: Sequence[Label], sites: Sequence[Site]
) -> Marking:
    dimension = Dimension(reader, record)
    style, point = dimension.style, record.point(11 if record.find(11) is not None else 10)
    height = style.text_height * abs(at.transform.y)
    places = {label.key: label for label in reversed(labels)}  # its first, if its block stands in several
    spot = _spot(list(places.values())) or Spot(at.layout, at.transform(point), 1, height, height, height)
    kind = "angle" if is_angular(record) else "dimension"
    numbers = Numbers(None, style.converted_to, style.separator)
    return Marking(
        record.id,
        dimension.shown_text(),
        kind,
        reader.place(record, point),
        spot,
        sites,
        numbers,
        "basic" if style.number("DIMGAP") < 0 else None,
    )


_SYMBOLS = dict(zip("abcdefghijklmnprstu", "∠⟂⏥⌓○∥⌭↗⌯⌖⌒ⓁⓂØⓅ◎Ⓢ⌰⏤", strict=True))


def _frame(reader: Reader, record: Record, at: Placement) -> Marking:
    """A geometric tolerance. Its symbols are letters of the font GDT, and `%%v` parts its cells."""
    raw = re.sub(r"(?i)\{\\Fgdt[^;]*;(.)\}", lambda found: _SYMBOLS.get(found[1], found[1]), record.string(1))
    lines = [
        " | ".join(
            filter(None, (markup.plain_text(cell, True).strip() for cell in re.split("(?i)%%v", line)))
        )
        for line in raw.split("^J")
    ]
    lines = list(filter(None, lines)) or [""]
    height = Dimension(reader, record).style.text_height * abs(at.transform.y)
    along = at.transform.vector(record.point(11) or direction(0))
    turn, width = along / (abs(along) or 1) or 1, height * (0.8 * max(map(len, lines)) + 2)
    centre = at.transform(record.point(10)) + turn * complex(width / 2, height * (1 - len(lines)))
    spot = Spot(at.layout, centre, turn, width, 2 * height * len(lines), height)
    return Marking(record.id, "\n".join(lines), "frame", reader.place(record, record.point(10)), spot)
