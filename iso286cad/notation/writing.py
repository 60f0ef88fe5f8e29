"""The writing rules: limits as text, in each style."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, inline, stack
from iso286cad.notation.mention import Mention
from iso286cad.standard.numbers import decimals
from iso286cad.standard.values import Limits

Style = Literal["deviations", "class-deviations", "deviations-class", "limits", "class"]
STYLES: tuple[Style, ...] = ("deviations", "class-deviations", "deviations-class", "limits", "class")
_IN_A_ROW = str.maketrans(OVER, " ", OPEN + CLOSE)


class Splice(NamedTuple):
    """Put `text` in place of the plain text from `start` to `end`."""

    start: int
    end: int
    text: str


@dataclass(frozen=True, slots=True)
class Manner:
    """How a drawing writes its numbers and its envelope mark."""

    separator: str = "."
    leading_zero: bool = True
    envelope_mark: str = "(E)"

    def number(self, value: Decimal, places: int) -> str:
        text = f"{abs(value):.{places}f}"
        if not self.leading_zero and text.startswith("0."):
            text = text[1:]
        return text.replace(".", self.separator)


@dataclass(frozen=True, slots=True)
class Wording:
    """The new text of one callout."""

    size: str | None  # limits of size that take the nominal size's place
    sides: tuple[str, ...] | None  # None leaves the tolerance as it stands
    mark: str = ""  # an envelope mark to add

    def tolerance(self) -> str:
        sides = self.sides or ()
        return (" / " if any("(" in side for side in sides) else "/").join(sides)

    def stacked_fit(self) -> str:
        """The hole above the shaft, each class on a level with its values."""
        (hole, _, above), (shaft, _, below) = (side.partition(" ") for side in self.sides or ())
        if not above:
            return stack(hole, shaft, BAR)
        rows = (own.translate(_IN_A_ROW).replace("( ", "(") for own in (above, below))
        return stack(hole, shaft) + stack(*rows)

    def splices(self, mention: Mention, text: str, on_one_line: bool = False) -> list[Splice]:
        """The edits that turn a mention in `text` into this wording. A stacked fit stays stacked."""
        if self.sides is None:
            return [Splice(mention.end, mention.end, self.ending(mention, text))]
        is_stacked = len(self.sides) == 2 and mention.joint in (OVER, BAR) and not on_one_line
        tolerance = self.stacked_fit() if is_stacked else self.tolerance()
        written = (f" {tolerance}" if tolerance else "") + self.ending(mention, text)
        tail = Splice(mention.size_span[1], mention.end, written)
        lead = [Splice(*mention.lead, "")] if mention.lead else []
        if self.size is None:
            return [*lead, tail]
        start, end = mention.size_span
        unit = text[start + len(mention.size_text) : end]
        return [*lead, Splice(start, mention.end, self.size + unit + tail.text)]

    def ending(self, mention: Mention, text: str) -> str:
        """The envelope mark, and a space where a depth would otherwise run on from the values."""
        mark = self.mark or (mention.inner_envelope if self.sides is not None else "")
        following = text[mention.end : mention.end + 1]
        return (f" {mark}" if mark else "") + (" " if following.isalnum() or following in ("-", "×") else "")


def deviations(upper: Decimal, lower: Decimal, manner: Manner = Manner()) -> str:
    """Upper first, the same number of decimals, a bare zero that stands under the other's digit.

    >>> inline(deviations(Decimal("-0.01"), Decimal("-0.029"))), deviations(Decimal("0.6"), Decimal("-0.6"))
    ('-0.010/-0.029', '±0.6')
    """
    places = max(decimals(upper), decimals(lower))
    if upper == -lower and upper > 0:
        return f"±{manner.number(upper, places)}"
    spelt = (
        ("+" if value > 0 else "-") + manner.number(value, places) if value else " 0"
        for value in (upper, lower)
    )
    return stack(*spelt)


def limits_of_size(limits: Limits, manner: Manner = Manner()) -> str:
    places = max(decimals(limits.maximum), decimals(limits.minimum))
    return stack(manner.number(limits.maximum, places), manner.number(limits.minimum, places))


def word(sides: Sequence[Limits], style: Style, manner: Manner) -> Wording:
    """Word a class, or both classes of a fit, which keeps them in every style."""
    names = tuple(side.tolerance_class or "" for side in sides)
    is_named = len(names) == 2 and names[0] == names[1]  # ANSI B4.1: one name, then the hole and the shaft
    if style == "class":
        return Wording(None, names[:1] if is_named else names)
    values = [
        limits_of_size(side, manner) if style == "limits" else deviations(side.upper, side.lower, manner)
        for side in sides
    ]
    if is_named:
        return Wording(None, (f"{names[0]} ({values[0]})", f"({values[1]})"))
    if len(sides) == 2 or style == "class-deviations":
        return Wording(None, tuple(f"{name} ({value})" for name, value in zip(names, values, strict=True)))
    if style == "limits":
        return Wording(values[0], ())
    return Wording(None, (values[0] if style == "deviations" else f"{values[0]} ({names[0]})",))


def is_in_style(mention: Mention, style: Style) -> bool:
    """Whether a mention with classes is laid out as the style wants it."""
    printed = [side.printed for side in mention.sides]
    if mention.limits:
        return False
    if style == "class":
        return not any(printed)
    if not all(values and values.are_limits == (style == "limits") for values in printed):
        return False
    if len(printed) == 2:
        return True
    return style == ("class-deviations" if mention.sides[0].class_first else "deviations-class")


def applied(text: str, splices: Sequence[Splice]) -> str:
    parts, at = list[str](), 0
    for start, end, new in sorted(splices):
        parts += (text[at:start], new)
        at = max(at, end)
    return "".join(parts) + text[at:]


def spliced(text: str, splices: Sequence[Splice]) -> str:
    """Apply splices to plain text, and put it on one line."""
    return inline(applied(text, splices))
