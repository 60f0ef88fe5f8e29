"""The tolerance that a dimension's style prints (DIMTOL, DIMLIM): as it is set, and as it is displayed."""

import re
from decimal import ROUND_HALF_UP, Decimal

from iso286cad.dxf.dimension.dimstyle import DimensionStyle
from iso286cad.notation.mention import Mention, Printed
from iso286cad.standard.numbers import signed


def as_set(style: DimensionStyle) -> Printed | None:
    if not (style.number("DIMTOL") or style.number("DIMLIM")):
        return None
    return Printed(style.exact("DIMTP"), -style.exact("DIMTM"), stacked=True)


def as_displayed(style: DimensionStyle, values: Printed, size: Decimal, shown: Mention | None) -> Printed:
    """The deviations that a reader gets: those of the block's text `shown`, or else rounded to DIMTDEC."""
    if shown is None:
        base = Decimal(0) if style.number("DIMTOL") else size  # limits of size are rounded whole
        step = Decimal(1).scaleb(-style.tolerance_places)
        upper, lower = (
            ((base + value) / step).to_integral_value(ROUND_HALF_UP) * step - base
            for value in (values.upper, values.lower)
        )
    elif (printed := _printed(shown)) and may_show(values, size, shown):
        upper, lower = _deviations(printed[0], size)
    else:
        return values  # the block shows no values, or stale ones
    return values._replace(upper=upper + 0, lower=lower + 0)


def rounding(values: Printed, displayed: Printed) -> str:
    """Why other values are displayed than were set, and the way out. Empty if they are the same."""
    if (values.upper, values.lower) == (displayed.upper, displayed.lower):
        return ""
    exact, rounded = (f"{signed(pair.upper)}/{signed(pair.lower)}" for pair in (values, displayed))
    return f"its style rounds {exact} to {rounded}: give the tolerance more decimals (DIMTDEC)"


def may_show(values: Printed, size: Decimal | None, shown: Mention) -> bool:
    """Whether a block shows no values but the style's, which it may have rounded."""
    for printed in _printed(shown):
        places = max(map(len, re.findall(r"(?<=[.,])[0-9]+", printed.text)), default=0)
        upper, lower = _deviations(printed, size or Decimal(0))
        if any(abs(error) * 2 * 10**places > 1 for error in (upper - values.upper, lower - values.lower)):
            return False
    return True


def _printed(shown: Mention) -> list[Printed]:
    return [printed for printed in (shown.limits, *(side.printed for side in shown.sides)) if printed]


def _deviations(printed: Printed, size: Decimal) -> tuple[Decimal, Decimal]:
    base = size if printed.are_limits else 0
    upper, lower = printed.upper - base, printed.lower - base
    return (upper, lower) if printed.stacked else (max(upper, lower), min(upper, lower))
