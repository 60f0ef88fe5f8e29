"""From what a drawing shows to characteristics, each with limits only where they are certain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal, cast

from iso286cad.callouts.characteristic import Characteristic, Kind
from iso286cad.callouts.units import Unclear, check_separator, unit_of
from iso286cad.callouts.verdict import Verdict
from iso286cad.drawing import Facts, Marking, Site, Spot
from iso286cad.engineering.general import General, NoLimits
from iso286cad.notation.characters import inline, latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.markings import (
    count_in,
    depth_in,
    is_basic,
    is_lone_value,
    is_reference,
    may_be_inspected,
    read_plain,
)
from iso286cad.notation.notes import Notes
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit, tidy

_BESIDE = 2  # text heights between a dimension and a value that may be its tolerance
_BY_HAND = {
    "thread": "check it with a gauge",
    "surface": "read it on the drawing",
    "geometric": "it may be a geometric tolerance; read it on the drawing",
    "note": "read it on the drawing",
}
_FEATURES: dict[str, Literal["length", "diameter", "radius", "edge"]] = {
    "length": "length",
    "diameter": "diameter",
    "radius": "radius",
    "chamfer": "edge",
}


class Rows:
    def __init__(
        self,
        markings: Sequence[Marking],
        verdicts: Sequence[Verdict],
        notes: Notes,
        options: Options,
        general: General,
    ) -> None:
        self._notes, self._options, self._general = notes, options, general
        self._verdicts = {verdict.site: verdict for verdict in verdicts}
        self._strays = [own.spot for own in markings if own.spot and _is_stray(own)]

    def of(self, marking: Marking) -> list[Characteristic]:
        """A callout that the settings ignore has no row."""
        place, is_dimension = marking.place, marking.kind in ("dimension", "angle")
        blank = Characteristic(
            id=marking.id,
            text=_one_line(marking.text),
            kind="note",
            layout=place.layout,
            position=place.position,
        )
        if marking.kind == "frame":
            return [replace(blank, kind="geometric", remark="measure it as its frame says")]
        verdicts = [self._verdicts[site] for site in marking.sites if site in self._verdicts]
        rows = [_toleranced(blank, verdict) for verdict in verdicts]
        if not marking.sites:
            rows = [self._plain(blank, marking, marking.text, is_dimension)]
        rows += self._other_lines(blank, marking) if verdicts else ()
        if rows and not rows[0].remark and (depth := depth_in(marking.text)):
            rows[0] = replace(
                rows[0], remark=f"measure its depth of {depth} too, which these limits are not for"
            )
        role = marking.role or ("reference" if is_reference(marking.text) else None)
        role = "basic" if is_dimension and is_basic(marking.text) else role
        return [_not_judged(row, role) if role else row for row in rows]

    def _other_lines(self, blank: Characteristic, marking: Marking) -> Iterator[Characteristic]:
        """Lines beside those with a tolerance, such as a counterbore under its hole."""
        text, start = marking.sites[0].text, 0
        for line in text.split("\n"):
            end = start + len(line)
            is_taken = any(own.mention.start <= end and start < own.mention.end for own in marking.sites)
            is_size = marking.kind == "dimension" and not start and line.strip()[:1].isdigit()
            if not is_taken and (may_be_inspected(line) or is_size):
                yield self._plain(replace(blank, text=_one_line(line)), marking, line, is_size)
            start = end + 1

    def _plain(
        self, blank: Characteristic, marking: Marking, text: str, is_dimension: bool
    ) -> Characteristic:
        plain = read_plain(text, is_dimension, marking.kind == "angle")
        size = None if plain.size is None else tidy(plain.size)
        row = replace(blank, kind=cast("Kind", plain.kind), count=plain.times, size=size)
        if plain.kind in _BY_HAND:
            return replace(row, remark=_BY_HAND[plain.kind])
        if plain.kind == "angle":
            row = replace(row, unit="°", upper=plain.upper, lower=plain.lower)
            if plain.upper is not None:
                return replace(row, source="printed")
            return replace(row, remark="a general tolerance of an angle goes by its shorter side")
        try:
            if size is None:
                raise Unclear("its size cannot be read")
            row = replace(row, unit=self._unit(marking, text))
            deviation = self._deviation(row, marking, plain.is_whole, size)
        except (Unclear, NoLimits) as cause:
            return replace(row, remark=str(cause))
        return replace(row, upper=deviation, lower=-deviation, source="general", basis=self._general.name)

    def _unit(self, marking: Marking, text: str) -> Unit:
        sizes = [mention for mention in mentions(latin(text)) if mention.size is not None]
        mention = max(sizes or mentions("1"), key=lambda own: (own.unit is not None, len(own.size_text)))
        site = Site(marking.id, "", text, mention, marking.place, (), Facts(numbers=marking.numbers))
        check_separator(site, self._notes)
        return unit_of(site, self._notes, self._options)

    def _deviation(self, row: Characteristic, marking: Marking, is_whole: bool, size: Decimal) -> Decimal:
        if not is_whole:
            raise Unclear("the rest of its text may be a tolerance")
        if marking.kind == "text" and row.kind != "diameter" and "°" not in row.text:
            raise Unclear("it is a free text, and may be a label")
        if marking.spot and any(_is_beside(marking.spot, stray) for stray in self._strays):
            raise Unclear("a text beside it may be its tolerance")
        deviation = self._general.deviation(size, _FEATURES[row.kind])
        if row.unit != "mm":
            raise Unclear(f"{self._general.name} is for sizes in millimetres")
        return deviation


def _is_stray(marking: Marking) -> bool:
    """A class or deviations with no size."""
    if marking.sites:
        return marking.kind == "text" and not any(site.mention.size_text for site in marking.sites)
    return marking.kind == "text" and is_lone_value(marking.text)


def _is_beside(spot: Spot, other: Spot) -> bool:
    offset, room = (other.centre - spot.centre) / spot.turn, _BESIDE * spot.text_height
    is_near = (
        abs(offset.real) < (spot.width + other.width) / 2 + room and abs(offset.imag) < spot.height / 2 + room
    )
    return is_near and spot.layout == other.layout


def _one_line(text: str) -> str:
    return " ".join(inline(text).split())[:300]


def _toleranced(blank: Characteristic, verdict: Verdict) -> Characteristic:
    callout, mention = verdict.callout(), verdict.site.mention
    kind = cast("Kind", {"Ø": "diameter", "R": "radius", "M": "thread"}.get(mention.sign, "length"))
    row = replace(blank, id=callout.id, text=callout.text, kind=kind, count=count_in(callout.text))
    row = replace(row, size=callout.size, unit=callout.unit, envelope=callout.envelope)
    if callout.fit:
        return replace(row, kind="fit", remark="a fit of two parts; inspect each to its own drawing")
    if not verdict.sides:
        return replace(row, remark=f"{callout.status}: {(callout.reason or '').partition('; add [[')[0]}")
    (side,) = verdict.sides
    source: Literal["class", "printed"] = "class" if side.tolerance_class else "printed"
    row = replace(row, upper=side.upper, lower=side.lower, source=source, basis=side.tolerance_class or "")
    return _not_judged(row, "reference") if mention.is_reference else row


def _not_judged(row: Characteristic, role: Literal["reference", "basic"]) -> Characteristic:
    return replace(
        row, role=role, upper=None, lower=None, source="none", basis="", remark=f"a {role} dimension"
    )
