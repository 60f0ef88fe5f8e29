"""Write a text's new place: to its record, to its dimension, and to the line that carries it."""

from collections.abc import Iterator

from iso286cad.dxf.placing.ink import Ink
from iso286cad.dxf.placing.scene import width_tags
from iso286cad.dxf.placing.shelf import MARGIN, Shelf
from iso286cad.dxf.placing.tries import Callout, Try
from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.structure import object_frame

_PLACED_BY_HAND = 128


def write_moves(callout: Callout, found: Try, editor: Editor) -> bool:
    """Return whether a dimension's text has left its place at its line."""
    for ink in found.inks:
        _write_text(ink, editor)
    lead, height, shelf = callout.lead, callout.height, callout.shelf
    dimension = lead.dimension
    if dimension is None or dimension.string(2).upper() != lead.record.container:
        return False
    if abs(found.move) > 0.05 * height:
        step = lead.axes.vector(found.box.centre - callout.old.centre)
        _shift(editor, dimension, dimension.find(11), object_frame(dimension).vector(step))
        if flags := dimension.find(70):
            editor.set(dimension, flags, dimension.integer(70) | _PLACED_BY_HAND)
    ends = dict(_new_ends(callout, shelf, found)) if shelf else {}
    for line in dimension.index.more("LINE", within=lead.record.container) if ends else ():
        for code in (10, 11):
            for old, new in ends.items():
                is_level = (
                    abs(lead.axes.inverse().vector(line.point(11) - line.point(10)).imag) < 0.1 * height
                )
                if is_level and abs(line.point(code) - lead.axes(old)) < 1e-4 * height:
                    _shift(editor, line, line.find(code), lead.axes.vector(new - old))
    return abs(found.move.imag) > 0.55 * height


def _new_ends(callout: Callout, shelf: Shelf, found: Try) -> Iterator[tuple[complex, complex]]:
    """A gap in the line follows the text or closes, and the line is drawn on to a text beyond its end."""
    old, text, height = callout.old, found.box, callout.height
    is_in_gap = text.bottom < shelf.level < text.top
    if shelf.side == "through":
        lefts = [right for _, right in callout.lines if right.real < old.left + height / 2]
        rights = [left for left, _ in callout.lines if left.real > old.right - height / 2]
        for end in sorted(lefts, key=lambda end: end.real)[-1:]:
            edge = min(text.left - MARGIN * height, end.real) if is_in_gap else old.centre.real
            yield end, complex(edge, end.imag)
        for end in sorted(rights, key=lambda end: end.real)[:1]:
            edge = max(text.right + MARGIN * height, end.real) if is_in_gap else old.centre.real
            yield end, complex(edge, end.imag)
    is_left, is_right = text.left < min(shelf.left, old.left), text.right > max(shelf.right, old.right)
    if is_left != is_right and not is_in_gap:
        ends = sorted((end for line in callout.lines for end in line), key=lambda end: end.real)
        end = ends[0 if is_left else -1]
        yield end, complex(text.left if is_left else text.right, end.imag)


def _write_text(ink: Ink, editor: Editor) -> None:
    label, record = ink.label, ink.label.record
    for at in width_tags(record) if ink.wrap != label.wrap else ():
        editor.set(record, at, round(ink.wrap, 6))
    if ink.width and (at_factor := record.find(41)):
        editor.set(record, at_factor, ink.width)
    elif ink.width and (at_height := record.find(40)):
        editor.replace(record, at_height + 1, at_height + 1, [(41, ink.width)])
    step, embedded = label.axes.vector(ink.shift), record.find(101)
    if "LEADER" in record.name:
        _shift(editor, record, record.find(12), step)
    elif record.name == "MTEXT":
        _shift(editor, record, record.find(10), step)
        _shift(editor, record, embedded and record.find(11, embedded), step)
    else:
        for at_point in (record.find(10), record.find(11)):
            is_own = at_point and (not embedded or at_point < embedded)
            _shift(editor, record, at_point if is_own else None, object_frame(record).vector(step))
        _shift(editor, record, embedded and record.find(10, embedded), step)


def _shift(editor: Editor, record: Record, at: int | None, step: complex) -> None:
    """Move the point whose x stands at this position."""
    if at and record.codes[at + 1 : at + 2] == [record.codes[at] + 10]:
        for position, by in ((at, step.real), (at + 1, step.imag)):
            if abs(by) > 1e-9:
                editor.set(record, position, round(record.number_at(position) + float(by), 9))
