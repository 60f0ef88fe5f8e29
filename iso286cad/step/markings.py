"""All the dimensions and geometric tolerances of a STEP file, for an inspection."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import degrees
from typing import Literal

from iso286cad.drawing import Marking, Numbers, Place, Site
from iso286cad.standard.numbers import signed, spell, tidy
from iso286cad.step import pmi
from iso286cad.step.callouts import Callout
from iso286cad.step.index import Index
from iso286cad.step.measures import angle, length
from iso286cad.step.records import Record

_ROLES: dict[str, Literal["basic", "reference"]] = {"theoretical": "basic", "auxiliary": "reference"}
_SIGNS = {"spherical diameter": "SØ", "spherical radius": "SR", "diameter": "Ø", "radius": "R"}


def markings(index: Index, sites: Sequence[Site], callouts: Mapping[Site, Callout]) -> Iterator[Marking]:
    known = {(own.dimension.record.number, own.dimension.position): site for site, own in callouts.items()}
    for dimension in pmi.find_dimensions(index):
        words = [word for said in pmi.notes_on(index, dimension).values() for word in said]
        role = next((_ROLES[word] for word in words if word in _ROLES), None)
        record, nominal = dimension.holder, dimension.nominal
        place = Place(line=index.line(record.start))
        if site := known.pop((dimension.record.number, 0), None):
            yield Marking(site.id, site.text, "dimension", site.place, None, [site], role=role)
        elif nominal:
            bound = next((f" {word[:3].upper()}" for word in words if word in ("minimum", "maximum")), "")
            bound += " (qualified)" if _is_qualified(index, dimension) else ""
            text = _SIGNS.get(dimension.kind, "") + spell(abs(nominal.read_in(nominal.unit))) + bound
            yield Marking(
                record.id, text, "dimension", place, None, (), Numbers(nominal.unit, None, "."), role
            )
        else:
            text = _angle(index, dimension)
            yield Marking(
                record.id, text or dimension.kind, "angle" if text else "dimension", place, role=role
            )
    for site in (site for site in sites if site not in callouts or site in known.values()):
        yield Marking(site.id, site.text, "text", site.place, None, [site])
    for record in index.geometric_tolerances():
        yield Marking(record.id, _geometric(index, record), "frame", Place(line=index.line(record.start)))


def _is_qualified(index: Index, dimension: pmi.Dimension) -> bool:
    """As a least or a greatest value."""
    nominal = dimension.item(pmi.NOMINAL)
    return any(
        index.kind(number) == "TYPE_QUALIFIER" for number in (nominal.value.references() if nominal else ())
    )


def _angle(index: Index, dimension: pmi.Dimension) -> str:
    def value(record: Record | None) -> str:
        found = angle(index, record)
        return "" if found is None else signed(tidy(round(Decimal(degrees(found)), 4))) + "°"

    nominal = value(dimension.item(pmi.NOMINAL) or next(iter(dimension.items), None)).lstrip("+-")
    for bounds in (own for own in dimension.ranges if own.entity("TOLERANCE_VALUE") and nominal):
        upper, lower = (value(index.follow(bounds.parameter("TOLERANCE_VALUE", at))) for at in (1, 0))
        return f"{nominal} {upper}/{lower}"
    return nominal


def _geometric(index: Index, record: Record) -> str:
    names = (name for name in record.names if name.endswith("_TOLERANCE") and "GEOMETRIC" not in name)
    kind = next(names, "GEOMETRIC").removesuffix("_TOLERANCE").replace("_", " ").lower()
    own = record.own("GEOMETRIC_TOLERANCE")
    zone = length(index, index.follow(own[2])) if len(own) > 2 else None
    return f"{kind} {spell(zone.read_in(zone.unit))} {zone.unit}" if zone else kind
