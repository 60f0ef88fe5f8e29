"""Semantic dimensions: which records make up each, and what they say."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from iso286cad.notation.mention import Printed
from iso286cad.standard.classes import ToleranceClass, read_class
from iso286cad.standard.numbers import Unit
from iso286cad.step.index import Index
from iso286cad.step.measures import Length, length
from iso286cad.step.records import Record
from iso286cad.step.syntax import Value

CLASS_ITEM, NOMINAL, LOWER, UPPER = "tolerance class", "nominal value", "lower limit", "upper limit"
ENVELOPE = "envelope requirement"
DESCRIPTIVE = "DESCRIPTIVE_REPRESENTATION_ITEM"
LINK = "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"


@dataclass(slots=True, eq=False)
class Dimension:
    """A dimension, or a parameter of a hole feature, which has a tolerance but no representation."""

    record: Record
    links: Sequence[Record] = ()  # to its representation
    representation: Record | None = None
    items: Sequence[Record] = ()
    tolerances: Sequence[Record] = ()  # PLUS_MINUS_TOLERANCE, the class first
    ranges: Sequence[Record] = ()  # LIMITS_AND_FITS or TOLERANCE_VALUE
    parameter: Value | None = None  # where a hole feature refers to its tolerance
    position: int = 0  # of that parameter
    nominal: Length | None = None

    def item(self, label: str) -> Record | None:
        return next((item for item in self.items if item.label == label), None)

    @property
    def fits(self) -> list[Record]:
        return [found for found in self.ranges if found.entity("LIMITS_AND_FITS")]

    @property
    def has_class(self) -> bool:
        return bool(self.fits or self.item(CLASS_ITEM))

    @property
    def holder(self) -> Record:
        """The record that lends the callout its id."""
        return self.tolerances[0] if self.tolerances else self.ranges[0] if self.ranges else self.record

    @property
    def kind(self) -> str:
        """Such as `diameter`, `thickness` or `location`."""
        if self.record.entity("_LOCATION"):
            return "location"
        own = self.record.own("DIMENSIONAL_SIZE") if self.record.entity("_SIZE") else []
        return next((value.text.strip().lower() for value in reversed(own) if value.kind == "string"), "")

    @property
    def principle(self) -> str:
        """The representation's name: the envelope requirement, independency, or nothing."""
        if self.representation is None:
            return ""
        return self.representation.parameter("REPRESENTATION", 0).text.strip().lower().replace("_", " ")


def find_dimensions(index: Index) -> list[Dimension]:
    links = _by_dimension(index, LINK, 0)
    tolerances = _by_dimension(index, "PLUS_MINUS_TOLERANCE", 1)
    found = []
    for number in dict.fromkeys((*links, *tolerances)):
        dimension = Dimension(index[number], tuple(links.get(number, ())))
        pairs = [(own, _follow(index, own, "PLUS_MINUS_TOLERANCE", 0)) for own in tolerances.get(number, ())]
        if pairs:
            pairs.sort(key=lambda pair: not pair[1].entity("LIMITS_AND_FITS"))
            dimension.tolerances, dimension.ranges = zip(*pairs, strict=True)
        if dimension.links:
            _add_representation(index, dimension)
        found.append(dimension)
    return found


def _by_dimension(index: Index, entity: str, position: int) -> dict[int, list[Record]]:
    """The records of an entity that joins a dimension, at this position, to one other record."""
    found = defaultdict(list)
    for record in index.named(entity):
        numbers = [record.parameter(entity, at).reference for at in (position, 1 - position)]
        if numbers[0] is not None and numbers[1] is not None:
            found[numbers[0]].append(record)
    return found


def _follow(index: Index, record: Record, entity: str, position: int) -> Record:
    return index.charged(index[int(record.parameter(entity, position).raw)])


def _add_representation(index: Index, dimension: Dimension) -> None:
    representation = _follow(index, dimension.links[0], LINK, 1)
    listed = representation.parameter("REPRESENTATION", 1).references()
    dimension.representation = representation
    dimension.items = tuple(index.charged(index[number]) for number in listed)
    nominal = dimension.item(NOMINAL)
    if nominal is None:
        unnamed = [
            item for item in dimension.items if item.label not in (LOWER, UPPER) and length(index, item)
        ]
        nominal = unnamed[0] if len(unnamed) == 1 else None
    dimension.nominal = length(index, nominal)


def hole_parameters(index: Index) -> Iterator[Dimension]:
    """In each of AP242's hole entities, a tolerance follows the length that it is for."""
    for feature in index.features():
        pairs = (pair for part in feature.parts for pair in pairwise(part.items))
        for position, (before, value) in enumerate(pairs, 1):
            kind = index.kind(value.reference) if value.reference is not None else ""
            if kind in ("LIMITS_AND_FITS", "TOLERANCE_VALUE"):
                ranges, nominal = [index.charged(index[int(value.raw)])], length(index, index.follow(before))
                yield Dimension(feature, ranges=ranges, parameter=value, position=position, nominal=nominal)


def spelt_class(dimension: Dimension) -> str:
    """The class as a drawing would have it. The zone decides the case: ('G','shaft','6') is g6."""
    if not dimension.fits:
        item = dimension.item(CLASS_ITEM)
        return item.parameter(DESCRIPTIVE, 0, 1).text.strip() if item else ""
    letter, zone, grade = (
        dimension.fits[0].parameter("LIMITS_AND_FITS", at).text.replace(" ", "") for at in range(3)
    )
    grade = re.sub(r"(?i)^IT", "", grade)
    if re.search(r"[0-9]$", letter) and (not grade or re.fullmatch(rf"[A-Za-z]+{re.escape(grade)}", letter)):
        grade = ""
    elif grade and re.search("[0-9]", letter):
        return f"{letter} with grade {grade}"
    if "/" in letter:
        return letter
    if read_class(letter) and read_class(zone) and zone != letter:
        return f"{letter}/{zone}"
    return {"hole": letter.upper(), "shaft": letter.lower()}.get(zone.lower(), letter) + grade


def is_shaft_letter_on_hole(dimension: Dimension) -> bool:
    """Capitals may be an exporter's habit, as in ('G','shaft'); a small letter is meant."""
    if not dimension.fits:
        return False
    letter, zone = (dimension.fits[0].parameter("LIMITS_AND_FITS", at).text.strip() for at in range(2))
    return letter.islower() and zone.lower() == "hole"


def class_of(dimension: Dimension) -> ToleranceClass | None:
    return read_class(spelt_class(dimension).strip("()"))


def printed_values(index: Index, dimension: Dimension, unit: Unit) -> list[Printed]:
    """Its deviations, and its limits of size."""

    def pair(upper: Record | None, lower: Record | None) -> tuple[Decimal, Decimal] | None:
        high, low = length(index, upper), length(index, lower)
        return (high.read_in(unit), low.read_in(unit)) if high and low else None

    found = []
    for bounds in dimension.ranges:
        if bounds.entity("TOLERANCE_VALUE"):
            values = pair(*(index.follow(bounds.parameter("TOLERANCE_VALUE", at)) for at in (1, 0)))
            found += [Printed(*values, stacked=True)] if values else []
    limits = pair(dimension.item(UPPER), dimension.item(LOWER))
    return found + ([Printed(*limits, are_limits=True, stacked=True)] if limits else [])


def notes_on(index: Index, dimension: Dimension) -> dict[str, list[str]]:
    """The descriptive items of a dimension by name; those in a compound item are its modifiers."""
    found = defaultdict(list)
    for item in dimension.items:
        inner: Iterable[Record] = [item]
        if item.entity("COMPOUND_REPRESENTATION_ITEM"):
            inner = (index.charged(index[number]) for number in item.value.references())
        for note in inner:
            if note.entity(DESCRIPTIVE):
                text = note.parameter(DESCRIPTIVE, 0, 1).text.strip().lower()
                found[note.label if note is item else "modifier"].append(text)
    return found
