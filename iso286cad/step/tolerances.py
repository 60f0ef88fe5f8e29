"""Write a dimension's tolerance: as deviations, as limits of size, or as a class."""

from collections.abc import Collection, Iterator, Mapping

from iso286cad.drawing import Edit
from iso286cad.engineering.guidance import class_of
from iso286cad.notation.writing import Style
from iso286cad.standard.values import Limits
from iso286cad.step import pmi
from iso286cad.step.editor import Editor
from iso286cad.step.measures import Length
from iso286cad.step.pmi import Dimension
from iso286cad.step.records import Record

_RESTATED = (pmi.CLASS_ITEM, pmi.LOWER, pmi.UPPER)


def add_tolerance(
    editor: Editor, limits: Limits, style: Style, like: Length, after: Record
) -> tuple[str | None, list[str]]:
    """Add the records of a style. Return the tolerance's range, and the items for the representation."""

    def add(text: str) -> str:
        return editor.add(text, after)

    if limits.has_own_table and style != "limits":  # a reader would take its name for a class of ISO 286
        style = "deviations"
    if style == "limits":  # in the order that Open CASCADE needs
        return None, [add(like.item(limits.minimum, pmi.LOWER)), add(like.item(limits.maximum, pmi.UPPER))]
    if style == "class" and limits.tolerance_class:
        found, zone = class_of(limits), "hole" if limits.is_hole else "shaft"
        return add(f"LIMITS_AND_FITS('{found.letter}','{zone}','{found.grade_name[2:]}','')"), []
    lower, upper = (
        add(f"LENGTH_MEASURE_WITH_UNIT{like.measure(value)}") for value in (limits.lower, limits.upper)
    )
    values = add(f"TOLERANCE_VALUE({lower},{upper})")
    if style == "deviations" or not limits.tolerance_class:
        return values, []
    name = f"({limits.tolerance_class})" if style == "deviations-class" else limits.tolerance_class
    return values, [add(f"{pmi.DESCRIPTIVE}('{pmi.CLASS_ITEM}','{name}')")]


def replaceable(dimension: Dimension) -> Iterator[int]:
    """The records that a rewrite may leave without a use."""
    restated = [item for item in dimension.items if item.label in _RESTATED]
    records = [*dimension.tolerances, *dimension.ranges, *restated]
    yield from (record.number for record in (*records, dimension.representation) if record)
    for values in dimension.ranges:
        yield from values.value.references()


def rewrite(
    editor: Editor, dimension: Dimension, edit: Edit, referrers: Mapping[int, Collection[int]]
) -> None:
    (limits,), style = edit.sides, edit.style
    nominal, after = dimension.nominal, dimension.holder
    assert nominal is not None
    items: list[str] | None = None
    if edit.wording.sides is not None:
        values, items = add_tolerance(editor, limits, style, nominal, after)
        _set_range(editor, dimension, values)
    if dimension.representation:
        is_shared = len(referrers[dimension.representation.number]) > 1
        _set_representation(editor, dimension, items, bool(edit.wording.mark), is_shared)


def _set_range(editor: Editor, dimension: Dimension, new: str | None) -> None:
    """A dimension may have only one PLUS_MINUS_TOLERANCE."""
    for extra in dimension.tolerances[1 if new else 0 :]:
        editor.remove(extra)
    if new is None:
        return
    if dimension.parameter:
        editor.set(dimension.parameter, new)
        editor.release([dimension.ranges[0].number], dimension.record)
    elif dimension.tolerances:
        editor.set(dimension.tolerances[0].parameter("PLUS_MINUS_TOLERANCE", 0), new)
        editor.release([dimension.ranges[0].number], dimension.tolerances[0])
    else:
        editor.add(f"PLUS_MINUS_TOLERANCE({new},{dimension.record.id})", dimension.holder)


def _set_representation(
    editor: Editor, dimension: Dimension, new: list[str] | None, envelope: bool, is_shared: bool
) -> None:
    """`new` takes the place of its limits and its class item. A shared representation is copied first."""
    representation = dimension.representation
    assert representation is not None
    name, listed, context = (representation.parameter("REPRESENTATION", at) for at in range(3))
    dropped = {item.number for item in dimension.items if new is not None and item.label in _RESTATED}
    if not (new or dropped or envelope):
        return
    kept = sorted(
        (item for item in dimension.items if item.number not in dropped),
        key=lambda item: item.label != pmi.NOMINAL,
    )
    items = f"({','.join([kept[0].id, *(new or []), *(item.id for item in kept[1:])])})"
    title = f"'{pmi.ENVELOPE}'" if envelope else editor.spelling(name)
    if is_shared:
        (link,) = dimension.links
        copy = editor.add(f"SHAPE_DIMENSION_REPRESENTATION({title},{items},{editor.spelling(context)})", link)
        editor.set(link.parameter(pmi.LINK, 1), copy)
        editor.release([representation.number], link)
        return
    editor.set(name, title)
    if new or dropped:
        editor.set(listed, items)
        editor.release(dropped, representation)
