"""Give the faces of a file new geometry. They keep their numbers, and so all that hangs on them."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from iso286cad.errors import Unreadable
from iso286cad.step.authoring import owners
from iso286cad.step.editor import Editor
from iso286cad.step.index import Index
from iso286cad.step.measures import millimetres, radians
from iso286cad.step.syntax import real

_REFERENCE = re.compile(r"#([0-9]+)")


class Units(NamedTuple):
    millimetres: Decimal
    radians: Decimal


class Graft(NamedTuple):
    """Another file, whose lengths are in the file's unit and whose angles are in radians."""

    source: Index
    faces: Mapping[int, Sequence[int]]  # for each face of the file, those that take its place
    units: Units


def units_of(index: Index, face: int) -> Units:
    context = index.follow(owners(index, [face])[face].representation.parameter("REPRESENTATION", 2))
    listed = context.own("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2) if context else []
    units = [number for value in listed for number in value.references()]
    length = next(filter(None, (millimetres(index, unit) for unit in units)), None)
    if length is None:
        raise Unreadable("its solids have no unit of length; export it again")
    return Units(length, next(filter(None, (radians(index, unit) for unit in units)), Decimal(1)))


def grafted(index: Index, grafts: Sequence[Graft]) -> bytes:
    editor = Editor(index)
    for graft in grafts:
        _graft(index, editor, graft)
    faces = [number for graft in grafts for number in graft.faces]
    below, seen = list(faces), set(faces)
    for number in below:  # which grows as it is read
        new = set(index.mentioned_by(index[number])) - seen
        below += new
        seen |= new
    editor.remove_orphans(index.referrers(seen - set(faces)))
    return editor.result()


def _graft(index: Index, editor: Editor, graft: Graft) -> None:
    source, last = graft.source, index[index.highest]

    def relinked(start: int, end: int) -> str:
        return _REFERENCE.sub(lambda found: copied(int(found[1])), source.data[start:end].decode("latin-1"))

    @cache
    def copied(number: int) -> str:
        record = source[number]
        start, end = source.data.index(b"=", record.start) + 1, record.end - 1
        if record.names != ("CONICAL_SURFACE",):
            return editor.add("".join(relinked(start, end).split()), last)
        angle = record.parameter("CONICAL_SURFACE", 3)
        converted = real(round((angle.number or 0) / graft.units.radians, 14))
        return editor.add("".join(f"{relinked(start, angle.start)}{converted})".split()), last)

    added: dict[int, list[str]] = {}
    for number, (first, *others) in graft.faces.items():
        old, new = index[number], source[first].value.items
        for at in (1, 2, 3):
            editor.set(old.value.items[at], "".join(relinked(new[at].start, new[at].end).split()))
        editor.release(old.value.references(), old)
        for shell in index.referrers([number])[number] if others else ():
            if index.kind(shell).endswith("_SHELL"):
                added.setdefault(shell, []).extend(map(copied, others))
    for shell, more in added.items():
        listed = index[shell].parameter("CONNECTED_FACE_SET", 1)
        editor.set(listed, f"{editor.spelling(listed)[:-1]},{','.join(more)})")
