"""Semantic dimensions: which records make up each, and what they say."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from iso286cad.notation.mention import Printed
from iso286cad.standard.classes import ToleranceClass, read_class
from iso286cad.standard.numbers import Unit
from iso286cad.step.index import Index, Record
from iso286cad.step.measures import Length, length
from iso286cad.step.syntax import Value

CLASS_ITEM, NOMINAL, LOWER, UPPER = "tolerance class", "nominal value", "lower limit", "upper limit"
ENVELOPE = "envelope requirement"
DESCRIPTIVE = "DESCRIPTIVE_REPRESENTATION_ITEM"


@dataclass(slots=True, eq=False)
class Dimension:
    """A dimension, or a parameter of a hole feature, which has a tolerance but no representation."""

    record: Record
    links: list[Record] = field(default_factory=list)  # to its representation
    representation: Record | None = None
    items: list[Record] = field(default_factory=list)
    tolerances: list[Record] = field(default_factory=list)  # PLUS_MINUS_TOLERANCE, the class first
    ranges: list[Record] = field(default_factory=list)  # LIMITS_AND_FITS or TOLERANCE_VALUE
    parameter: Value | None = None  # where a hole feature refers to its tolerance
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
        names = [value.text for value in self.record.own("DIMENSIONAL_SIZE") if value.kind == "string"]
        return names[-1].strip().lower() if names and self.record.entity("_SIZE") else ""

    @property
    def principle(self) -> str:
        """The representation's name: the envelope requirement, independency, or nothing."""
        if self.representation is None:
            return ""
        return self.representation.parameter("REPRESENTATION", 0).text.strip().lower().replace("_", " ")


def find_dimensions(index: Index) -> list[Dimension]:
    found: dict[int, Dimension] = {}
    for link in index.named("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"):
        record, representation = (index.follow(link.parameter(link.value.name, at)) for at in (0, 1))
        if record and representation:
            dimension = found.setdefault(record.number, Dimension(record, representation=representation))
            dimension.links.append(link)
    for tolerance in index.named("PLUS_MINUS_TOLERANCE"):
        values, record = (index.follow(tolerance.parameter("PLUS_MINUS_TOLERANCE", at)) for at in (0, 1))
        if record and values:
            dimension = found.setdefault(record.number, Dimension(record))
            at = 0 if values.entity("LIMITS_AND_FITS") else len(dimension.ranges)
            dimension.tolerances.insert(at, tolerance)
            dimension.ranges.insert(at, values)
    for dimension in found.values():
        if dimension.representation:
            dimension.items = [
                index[n] for n in dimension.representation.parameter("REPRESENTATION", 1).references()
            ]
            unnamed = [
                item for item in dimension.items if item.label not in (LOWER, UPPER) and length(index, item)
            ]
            dimension.nominal = length(
                index, dimension.item(NOMINAL) or (unnamed[0] if len(unnamed) == 1 else None)
            )
    return list(found.values())


def hole_parameters(index: Index) -> Iterator[Dimension]:
    """In each of AP242's hole entities, a tolerance follows the length that it is for."""
    for feature in index.features():
        for values in feature.parts.values():
            for before, value in pairwise(values):
                kind = index.kind(value.reference) if value.reference is not None else ""
                if kind in ("LIMITS_AND_FITS", "TOLERANCE_VALUE"):
                    nominal = length(index, index.follow(before))
                    yield Dimension(feature, ranges=[index[int(value.raw)]], parameter=value, nominal=nominal)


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
        inner = (
            map(index.__getitem__, item.value.references())
            if item.entity("COMPOUND_REPRESENTATION_ITEM")
            else [item]
        )
        for note in inner:
            if note.entity(DESCRIPTIVE):
                text = note.parameter(DESCRIPTIVE, 0, 1).text.strip().lower()
                found[note.label if note is item else "modifier"].append(text)
    return found
