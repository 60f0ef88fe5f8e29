"""The faces that dimensions hang on, and whether they make a hole."""

from collections import defaultdict
from collections.abc import Sequence

from iso286cad.step.index import Index
from iso286cad.step.pmi import Dimension

_LINK = 16  # the bytes that a reference counts as


def faces_by_dimension(index: Index, dimensions: Sequence[Dimension]) -> dict[Dimension, tuple[int, ...]]:
    """Faces hang on a dimension's shape aspects, or on the aspects that those are made of."""
    items: dict[int | None, list[int]] = defaultdict(list)
    parts: dict[int | None, list[int]] = defaultdict(list)
    for usage in (
        *index.named("GEOMETRIC_ITEM_SPECIFIC_USAGE"),
        *index.named("ITEM_IDENTIFIED_REPRESENTATION_USAGE"),
    ):
        aspect, item = (usage.parameter("ITEM_IDENTIFIED_REPRESENTATION_USAGE", at) for at in (2, 4))
        items[aspect.reference] += item.references()
    for link in index.named("SHAPE_ASPECT_RELATIONSHIP"):
        whole, part = (link.parameter("SHAPE_ASPECT_RELATIONSHIP", at) for at in (2, 3))
        if (
            link.names == ("SHAPE_ASPECT_RELATIONSHIP",)
            and part.reference
            and index.kind(part.reference) != "DATUM"
        ):
            parts[whole.reference].append(part.reference)
    found = {}
    for dimension in dimensions:
        aspects = [dimension.record.number, *dimension.record.value.references()]
        seen = set(aspects)
        for outer in aspects:  # which grows as it is read
            inner = parts.get(outer, ())
            index.charge(outer, _LINK * (len(inner) + len(items.get(outer, ()))))
            aspects += (number for number in dict.fromkeys(inner) if number not in seen)
            seen.update(inner)
        numbers = dict.fromkeys(number for outer in aspects for number in items.get(outer, ()))
        found[dimension] = tuple(number for number in numbers if index.kind(number) == "ADVANCED_FACE")
    return found


def datum_faces(index: Index) -> set[int]:
    features = [Dimension(record) for record in index.named("DATUM_FEATURE")]
    return {face for faces in faces_by_dimension(index, features).values() for face in faces}


def make_a_hole(index: Index, faces: Sequence[int]) -> bool | None:
    """A cylinder's normal points away from its axis, so a hole's face runs against it."""
    senses = set()
    for face in map(index.__getitem__, faces):
        surface, sense = (face.parameter("ADVANCED_FACE", at) for at in (2, 3))
        if surface.reference is None or index.kind(surface.reference) != "CYLINDRICAL_SURFACE":
            return None
        senses.add(sense.name == ".F.")
    return senses.pop() if len(senses) == 1 else None
