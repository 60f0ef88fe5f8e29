"""A semantic dimension as a callout, held against the texts that display it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from iso286cad.drawing import Edit, Facts, Numbers, Place, Remark, Scope, Site
from iso286cad.notation.characters import inline, latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Printed, Side
from iso286cad.notation.writing import Splice, Style, deviations, limits_of_size
from iso286cad.standard import table
from iso286cad.standard.lookup import defined_limits
from iso286cad.standard.numbers import Unit, spell
from iso286cad.standard.systems import SYSTEMS, system_for
from iso286cad.standard.values import Limits
from iso286cad.step import pmi
from iso286cad.step.index import Index
from iso286cad.step.measures import length
from iso286cad.step.pmi import Dimension
from iso286cad.step.texts import Passage, Piece

_NOT_SIZE_MODIFIERS = ("statistical", "square", "controlled radius", "free state condition")
_UNWORTHY = {"theoretical": "a basic dimension", "auxiliary": "a reference dimension"}


@dataclass(slots=True, eq=False)
class Callout:
    dimension: Dimension
    text: str
    mention: Mention
    facts: Facts
    twins: list[tuple[Passage, Mention]] = field(default_factory=list)

    def site(self, index: Index) -> Site:
        holder = self.dimension.holder
        entity, place = holder.entity("_") or "DIMENSION", Place(line=index.line(holder.start))
        return Site(holder.id, entity, self.text, self.mention, place, (anchor(self.dimension),), self.facts)

    def text_edits(self, edit: Edit) -> Iterator[tuple[Piece, Splice]]:
        for passage, twin in self.twins:
            wording = replace(edit.wording, mark="" if twin.envelope else edit.wording.mark)
            if twin.limits and wording.size is None and wording.sides is not None:
                wording = replace(wording, size=self.mention.size_text)
            separator = "," if "," in twin.size_text else "."
            splices = wording.splices(twin, passage.text)
            yield from passage.deal(
                splice._replace(text=re.sub("[.,]", separator, splice.text)) for splice in splices
            )


def read(index: Index, dimension: Dimension, scope: Scope) -> Callout | None:
    """None for a dimension with no tolerance, and for an angle."""
    some_length = dimension.nominal or length(index, dimension.item(pmi.UPPER))
    unit = some_length.unit if some_length else None
    values = pmi.printed_values(index, dimension, unit) if unit else []
    size = dimension.nominal.read_in(unit) if dimension.nominal and unit else None
    if not dimension.has_class and (
        scope == "classes" or not values or (size is None and not values[0].are_limits)
    ):
        return None
    text, mention = _spell(dimension, size, values[0] if values else None)
    facts = _limits_on_marks(index, dimension, mention)._replace(numbers=Numbers(unit, separator="."))
    if dimension.has_class:
        facts = _weigh_class(index, dimension, mention, facts, values)
    return Callout(dimension, text, mention, facts)


def anchor(dimension: Dimension) -> tuple[int, int]:
    """A hole feature has several tolerances."""
    return dimension.record.number, dimension.position


def _spell(dimension: Dimension, size: Decimal | None, printed: Printed | None) -> tuple[str, Mention]:
    """The text that a drawing would have, and its mention."""
    sign = "Ø" if "diameter" in dimension.kind else "R" if "radius" in dimension.kind else ""
    size = -size if size and size < 0 else size
    size_text = "" if size is None else spell(size)
    values = name = ""
    if printed and printed.are_limits:
        values = limits_of_size(Limits(Decimal(0), printed.upper, printed.lower))
    elif printed:
        values = deviations(printed.upper, printed.lower)
    limits = printed if printed and printed.are_limits and not dimension.has_class else None
    if limits:
        size_text, tolerance = values, ""
    elif not (name := pmi.spelt_class(dimension)) or not values:
        tolerance = f" {name.strip('()') or values}"
    else:
        tolerance = f" {values} {name}" if name.startswith("(") else f" {name} ({values})"
    text = sign + size_text + tolerance
    size_span = (len(sign), len(sign + size_text))
    mention = Mention(0, size_span, len(text), size, size_text, sign, limits=limits)
    if not limits:
        mention.sides = [
            Side((size_span[1] + 1, len(text)), pmi.class_of(dimension), printed, not name.startswith("("))
        ]
    mention.envelope = dimension.principle == pmi.ENVELOPE
    return text + " (E)" * mention.envelope, mention


def _limits_on_marks(index: Index, dimension: Dimension, mention: Mention) -> Facts:
    """Why the dimension takes no envelope requirement, if it does not."""
    notes = pmi.notes_on(index, dimension)
    words = [word for said in notes.values() for word in said]
    modifiers = [word for word in notes["modifier"] if word not in (*_NOT_SIZE_MODIFIERS, *_UNWORTHY)]
    if dimension.principle == "independency" or modifiers:
        mention.modifier = modifiers[0] if modifiers else dimension.principle
    if dimension.parameter:
        return Facts(bars_envelope="a hole feature's parameter", is_hole=True)
    unworthy = next((_UNWORTHY[word] for word in words if word in _UNWORTHY), "")
    return Facts(bars_envelope="a location" if dimension.kind == "location" else unworthy)


def _weigh_class(
    index: Index, dimension: Dimension, mention: Mention, facts: Facts, values: Sequence[Printed]
) -> Facts:
    name, rule, unit = pmi.spelt_class(dimension), "doubtful-callout", facts.numbers.unit
    if dimension.fits and index.is_from_open_cascade:
        mention.doubt = "Open CASCADE wrote this file, and it writes grades two too high: H7 as H9"
    elif pmi.is_shaft_letter_on_hole(dimension):
        mention.doubt, rule = "its letter is a shaft's, but it is marked as a hole", "wrong-feature"
    elif "/" in name or len(dimension.fits) > 1:
        mention.doubt = (
            "one dimension has two classes, and room for only one tolerance; give each part its own"
        )
    elif "radius" in dimension.kind:
        mention.doubt = "a class on a radius; ISO 286 covers diameters and widths"
    elif mention.classes and mention.classes[0].grade > 18:
        mention.doubt = "grades above IT18 are not used on drawings"
    elif mention.size and unit and (shown := _rounded_across_a_step(index, dimension, mention.size, unit)):
        mention.doubt = (
            f"it is displayed as {shown}, which lies in another size step than {spell(mention.size)}"
        )
    facts = facts.doubting(mention.doubt, rule)
    if "/" in name or len(dimension.fits) > 1:
        facts = facts.barring(mention.doubt)  # accepting it does not make room
    elif not mention.classes:
        message = f"{name!r} is not a tolerance class; set one such as H7 or g6 in the CAD program"
        facts = facts._replace(fault=Remark("invalid-class", message))
    elif not mention.size:
        facts = facts.barring("its nominal size is missing or is not a length; export it again with the size")
    elif len(dimension.links) > 1 or len({_as_deviations(found, mention.size) for found in values}) > 1:
        facts = facts.barring("it has two sizes or two sets of values; keep one in the CAD program")
    stand_ins: dict[Style, Style] = {"limits": "deviations"} if dimension.parameter else {}
    if dimension.parameter or not index.is_ap242:
        # Only an AP242 dimension has a place for the class beside its values.
        stand_ins |= {"class-deviations": "class", "deviations-class": "class"}
    return facts._replace(
        needs_restating=len(dimension.tolerances) > 1 or len(values) > 1, stand_ins=stand_ins
    )


def _as_deviations(printed: Printed, size: Decimal) -> tuple[Decimal, Decimal]:
    offset = size if printed.are_limits else 0
    return printed.upper - offset, printed.lower - offset


def _rounded_across_a_step(index: Index, dimension: Dimension, size: Decimal, unit: Unit) -> str:
    """A qualifier such as `NR2 2.1` gives the digits that are displayed."""
    nominal = dimension.item(pmi.NOMINAL)
    assert dimension.nominal is not None
    places = [
        4 if unit == "mm" else 5
    ]  # beyond these, a size holds only the noise of a single-precision real
    for qualifier in (
        map(index.__getitem__, nominal.value.references())
        if nominal and dimension.nominal.value == size
        else ()
    ):
        if qualifier.value.name == "VALUE_FORMAT_TYPE_QUALIFIER":
            spelt = index.charged(qualifier).parameter(qualifier.value.name, 0).text
            form = re.fullmatch(r"NR2S? *[0-9]*\.([0-9])", spelt)
            places += [int(form[1])] if form else []
    steps = system_for(None, unit).deviations
    rounded = (round(size, count) for count in places)
    return next(
        (spell(shown) for shown in rounded if table.row_for(steps, shown) is not table.row_for(steps, size)),
        "",
    )


def hold_against_text(
    callout: Callout, pieces: Sequence[Piece], scope: Scope
) -> tuple[Passage, Mention | None]:
    """Find the callout in a text that belongs to it. Return the text, and the mention if it has one."""
    own, unit = callout.mention, callout.facts.numbers.unit
    passage = Passage(pieces)
    if own.size is not None and not any(_is_the_size(found, own) for found in mentions(latin(passage.text))):
        led = Passage(pieces, lead=own.size_text)
        passage = led if mentions(latin(led.text))[0].classes else passage
    found = [mention for mention in mentions(latin(passage.text)) if mention.has_tolerance]
    twin = next((mention for mention in found if _is_the_size(mention, own)), None)
    twin = twin or next(
        (mention for mention in found if own.classes and mention.classes == own.classes), None
    )
    if twin is None:
        return passage, None
    if own.classes:
        callout.twins.append((passage, twin))
        if twin.classes and not callout.facts.stand_ins and bool(_values(twin)) != bool(_values(own)):
            callout.facts = callout.facts._replace(needs_restating=True)
    if (own.classes or twin.classes or scope == "unweighed") and _contradicts(twin, own, unit):
        texts = f"its text is {inline(passage.text)!r}, but the dimension is {inline(callout.text)!r}"
        callout.facts = callout.facts.doubting(f"{texts}; export it again", "stale-text")
    return passage, twin


def _is_the_size(shown: Mention, own: Mention) -> bool:
    """Text may round the size."""
    if shown.size is None or own.size is None:
        return bool(shown.limits and own.size and abs(shown.limits.upper - own.size) < own.size / 4)
    return abs(shown.size - own.size) <= Decimal(5).scaleb(min(int(shown.size.as_tuple().exponent), -1) - 1)


def _values(mention: Mention) -> Printed | None:
    return mention.limits or mention.sides[0].printed


def _contradicts(shown: Mention, own: Mention, unit: Unit | None) -> bool:
    if not _is_the_size(shown, own) or (shown.classes and own.classes and shown.classes != own.classes):
        return True
    size = own.size or shown.size
    values = [_as_deviations(found, size) for found in map(_values, (shown, own)) if found and size]
    stating, other = (shown, own) if _values(shown) else (own, shown)
    if len(values) != 1 or not size or not other.classes or (stating is own and own.classes):
        return len(set(values)) > 1
    # One has only a class, and the other has values. Which edition applies is not the format's to say.
    editions = (defined_limits(size, other.classes[0], system) for system in SYSTEMS if system.unit == unit)
    return values[0] not in {(found.upper, found.lower) for found in editions if found}
