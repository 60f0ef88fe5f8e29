"""The text of one dimension in a drawing program, and its reading as sites."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from iso286cad.drawing import Facts, Numbers, Place, Scope, Site, callouts_in
from iso286cad.notation.characters import latin, stack
from iso286cad.notation.clause import Setting
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Span
from iso286cad.notation.writing import Splice, Style, applied
from iso286cad.standard.numbers import Unit, in_mm, spell

__all__ = ["MEASUREMENT", "Kept", "Label", "Setting", "Unit"]

MEASUREMENT = "\ufdd4"  # where a text shows the measurement; a non-character, like the marks of a stack
_NOISE = Decimal("0.0002")  # millimetres


class Kept(NamedTuple):
    """What a label has to keep for its values to follow its size."""

    designation: str
    style: Style
    size: str  # as it was typed, or MEASUREMENT
    unit: str
    values: str  # those that were written; any others are the user's own


@dataclass(frozen=True, slots=True)
class Label:
    id: str
    text: str
    values: tuple[str, ...] = ()  # shown after the text: an upper and a lower row, or one with ±
    shown: str = ""  # the measurement, as the program rounds it
    measured: Decimal | None = None
    unit: Unit | None = "mm"  # None for any other
    setting: Setting = "size"  # "text" is a note, which is judged but not rewritten
    obstacle: str = ""
    kept: Kept | None = None


class Plain(NamedTuple):
    """A label as one text, with its values beside the size that they belong to."""

    label: Label
    text: str
    span: Span | None  # of the measurement
    obstacle: str = ""

    @classmethod
    def of(cls, label: Label) -> "Plain":
        at = label.text.find(MEASUREMENT)
        span = (at, at + len(label.shown)) if at >= 0 else None
        plain = cls(label, label.text.replace(MEASUREMENT, label.shown), span)
        if not label.values:
            return plain
        rows = [row.strip("() ") for row in label.values]
        size = plain.size()
        end = size.end if size else len(plain.text)
        before, after = plain.text[:end], plain.text[end:]
        is_unclear = any(map(str.isdigit, after)) or (size and size.has_sure_values)
        return plain._replace(
            text=f"{before} {stack(*rows) if len(rows) == 2 else rows[0]}{after}",
            obstacle="its tolerance is shown after other numbers, and may be theirs" if is_unclear else "",
        )

    def size(self) -> Mention | None:
        """The dimension's own, as against a count or a depth."""
        found = mentions(latin(self.text))
        if self.span:
            return next((own for own in found if own.has_size_in(self.span)), None)
        marked = [own for own in found if own.has_tolerance or own.sign == "Ø"]
        return marked[0] if marked else found[0] if len(found) == 1 else None

    def spliced(self, splices: list[Splice]) -> str:
        """As a label's text. It still shows the measurement, unless that was written over."""
        if (span := self.span) and not any(start < span[1] and span[0] < end for start, end, _ in splices):
            splices = [*splices, Splice(*span, MEASUREMENT)]
        return applied(self.text, splices)

    def with_tolerance(self, size: Mention, tolerance: str, nominal: str) -> Label:
        """`nominal` takes the place of limits of size."""
        start, end = size.size_span
        splices = [Splice(end, size.end, f" {tolerance} {size.inner_envelope}".rstrip())]
        splices += [Splice(*size.lead, "")] if size.lead else []
        splices += [Splice(start, start + len(size.size_text), nominal)] if size.limits else []
        return replace(self.label, text=self.spliced(splices), values=())

    def sites(self, scope: Scope, separator: str) -> list[Site]:
        label, size = self.label, self.size()
        return [
            Site(
                label.id, "dimension", self.text, own, Place(), (label.id,), self._facts(own, size, separator)
            )
            for own in callouts_in(self.text, scope, label.setting, self.span)
        ]

    def _facts(self, mention: Mention, size: Mention | None, separator: str) -> Facts:
        label = self.label
        facts = Facts(numbers=Numbers(label.unit if self.span else None, separator=separator))
        facts = facts.barring(label.obstacle or self.obstacle)
        if label.unit is None:
            facts = facts.barring("the drawing is in neither millimetres nor decimal inches; choose either")
        facts = facts.doubting(facts.obstacle or mention.doubt)
        if label.setting == "text":
            return facts._replace(read_only="it is not on a dimension")
        if not (size and size.size_span == mention.size_span and mention.classes and label.unit):
            return facts
        if label.measured is None:
            return facts.doubting("it measures nothing; repair its references") if self.span else facts
        measured = in_mm(label.measured, label.unit)
        if size.size is None or abs(in_mm(size.size, size.unit or label.unit) - measured) <= _NOISE:
            return facts
        message = f"it shows {size.size_text}, but measures {spell(round(label.measured, 5))}"
        if self.span:
            return facts.doubting(f"{message}; show more decimals, or correct the model", "size-mismatch")
        return facts.remarking("size-mismatch", f"{message}; correct one of them")


def values_of(mention: Mention) -> str:
    printed = filter(None, (mention.limits, *(side.printed for side in mention.sides)))
    return " ".join(f"{spell(own.upper)}/{spell(own.lower)}" for own in printed)


def recalled(label: Label, with_values: bool = False) -> Label | None:
    """With its class and its nominal size again, if its values are still those that were written."""
    plain, kept = Plain.of(label), label.kept
    size = plain.size()
    if not (kept and size and values_of(size) == kept.values):
        return None
    if size.classes:
        names = "/".join(dict.fromkeys(map(str, size.classes)))
        return label if with_values or not kept.values else plain.with_tolerance(size, names, kept.size)
    printed = size.limits or (size.sides[0].printed if size.sides else None)
    if printed is None or "class" in kept.style:
        return None
    values = f" ({printed.text})" if with_values else ""
    return plain.with_tolerance(size, kept.designation + values, kept.size)
