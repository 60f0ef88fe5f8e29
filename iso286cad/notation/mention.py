"""What the grammar finds in a text. Spans are offsets into that text."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from iso286cad.notation.homonyms import is_usual
from iso286cad.standard.classes import ToleranceClass
from iso286cad.standard.numbers import Unit

Span = tuple[int, int]


class Printed(NamedTuple):
    """Two values as they stand: limit deviations, or limits of size."""

    upper: Decimal
    lower: Decimal
    are_limits: bool = False
    stacked: bool = False
    text: str = ""
    unit: str = ""  # one that stands among them: "mm", "in" or "µm". Micrometres are given as millimetres
    is_sure: bool = True  # that they are a tolerance; `0.8/1.6` after a class may be a roughness


@dataclass(slots=True)
class Side:
    """One tolerance: a class, printed values, or both. A fit has two."""

    span: Span
    tolerance_class: ToleranceClass | None = None
    printed: Printed | None = None
    class_first: bool = True


@dataclass(slots=True)
class Mention:
    """A size and what qualifies it."""

    start: int  # of a class that leads, or of the diameter sign, or else of the size
    size_span: Span  # with its unit
    end: int  # of the tolerance
    size: Decimal | None  # None where only limits or only a class stand
    size_text: str = ""
    sign: str = ""  # "Ø", "R", "M" or another word that touches the size
    unit: Unit | None = None
    limits: Printed | None = None  # limits of size in place of a nominal size
    sides: list[Side] = field(default_factory=list)
    joint: str = ""  # what stands between the two sides
    gap: str = ""  # what stands between the size and a class
    envelope: bool = False
    inner_envelope: str = ""  # a mark inside the tolerance, which a rewrite has to put back
    modifier: str = ""  # another size modifier of ISO 14405-1
    is_reference: bool = False
    ring: str = ""  # what looks like a bearing's side of the fit, but has no limits, such as KB
    lead: Span | None = None  # classes that stand before the size, which a rewrite moves behind it
    doubt: str = ""  # why it may not be a callout
    evidence: tuple[str, ...] = ()  # what speaks for it, and what the rest of its clause is

    def copy(self) -> "Mention":
        """One that can be changed, sides and all, while this one stays as it is."""
        return replace(self, sides=[replace(side) for side in self.sides])

    @property
    def classes(self) -> list[ToleranceClass]:
        return [side.tolerance_class for side in self.sides if side.tolerance_class]

    @property
    def is_ansi(self) -> bool:
        return any(found.is_ansi for found in self.classes)

    @property
    def has_sure_values(self) -> bool:
        return bool(self.limits) or any(side.printed and side.printed.is_sure for side in self.sides)

    @property
    def evidence_of_its_own(self) -> list[str]:
        """A pair, an envelope mark or printed values need no diameter sign."""
        classes = self.classes
        has_basis = any(found.letter in ("H", "h", "L", "l") for found in classes) and self.joint not in (
            "",
            " ",
        )
        is_pair = len(classes) == 2 and (has_basis or all(map(is_usual, classes)))
        found = {
            "two classes": is_pair or self.ring,
            "printed values": self.has_sure_values,
            "an envelope mark": self.envelope,
        }
        return [name for name, holds in found.items() if holds]

    def has_size_in(self, span: Span) -> bool:
        return self.size_span[0] < span[1] and span[0] < self.size_span[1]

    @property
    def has_tolerance(self) -> bool:
        return bool(self.sides or self.limits)
