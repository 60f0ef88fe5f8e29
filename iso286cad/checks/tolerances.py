"""A callout without its style, and how two of them differ."""

from decimal import Decimal
from typing import Literal, NamedTuple

from iso286cad.callouts.results import Callout
from iso286cad.callouts.verdict import Verdict
from iso286cad.notation.characters import inline
from iso286cad.notation.notes import Notes
from iso286cad.standard.numbers import in_mm

Effect = Literal["tighter", "looser", "shifted", "resized"]
Zone = tuple[Decimal, Decimal]  # the lower and the upper limit of size, in millimetres
_SPELLINGS = str.maketrans(",ø⌀∅−–", ".ØØØ--", " ")


class Demand(NamedTuple):
    """What a callout asks of the part. Equal demands are no change."""

    zones: tuple[Zone, ...]  # the hole first
    is_radius: bool
    envelope: bool  # stated, or implied by the edition
    modifier: str
    text: str  # only where there are no limits to go by


class Tolerance(NamedTuple):
    callout: Callout
    demand: Demand
    nominal: Decimal | None  # in millimetres; limits of size state none

    @classmethod
    def of(cls, verdict: Verdict, callout: Callout, notes: Notes) -> "Tolerance":
        mention, unit = verdict.site.mention, verdict.unit or "mm"
        sides = filter(None, (callout.hole, callout.shaft, callout.deviations))
        zones = tuple((in_mm(side.minimum, unit), in_mm(side.maximum, unit)) for side in sides)
        text = "" if zones else inline(verdict.site.text[mention.start : mention.end]).translate(_SPELLINGS)
        envelope = mention.envelope or (not mention.modifier and verdict.implies_envelope(notes))
        demand = Demand(zones, mention.sign in ("R", "SR"), envelope, mention.modifier, text)
        return cls(callout, demand, None if mention.size is None else in_mm(mention.size, unit))

    @property
    def size(self) -> Decimal | None:
        """The nominal size, or else the middle of the limits."""
        zones = self.demand.zones
        return (zones[0][0] + zones[0][1]) / 2 if self.nominal is None and zones else self.nominal


def may_be_one_size(one: Decimal, other: Decimal) -> bool:
    """For limits of size, which state no nominal: whether a usual fit's deviation spans the two."""
    return abs(one - other) <= max(Decimal("0.25"), one * Decimal("0.003"))


def effect(old: Tolerance, new: Tolerance) -> Effect | None:
    """Tighter accepts no part that was refused before; looser refuses none that was accepted."""
    before, after = old.demand, new.demand
    is_stated = old.nominal is not None and new.nominal is not None
    has_other_limits = not before.zones or before.zones != after.zones
    if before.is_radius != after.is_radius or (is_stated and has_other_limits and old.nominal != new.nominal):
        return "resized"
    if not (before.zones and after.zones and old.size and new.size):
        return None
    if len(before.zones) != len(after.zones):
        return None if is_stated or may_be_one_size(old.size, new.size) else "resized"
    effects = {_effect(*pair) for pair in zip(before.zones, after.zones, strict=True) if pair[0] != pair[1]}
    if "shifted" in effects and not is_stated and not may_be_one_size(old.size, new.size):
        return "resized"
    if before.envelope != after.envelope:
        effects.add("tighter" if after.envelope else "looser")
    return "shifted" if len(effects) > 1 else next(iter(effects), None)


def _effect(old: Zone, new: Zone) -> Effect:
    if old[0] <= new[0] and new[1] <= old[1]:
        return "tighter"
    return "looser" if new[0] <= old[0] and old[1] <= new[1] else "shifted"
