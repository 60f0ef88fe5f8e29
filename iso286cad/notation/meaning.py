"""From a mention to its limits, or to what is wrong with it."""

import re
from dataclasses import replace
from decimal import Decimal

from iso286cad.errors import DesignationError
from iso286cad.notation.characters import inline
from iso286cad.notation.mention import Mention, Printed
from iso286cad.notation.writing import deviations, limits_of_size
from iso286cad.standard.lookup import class_limits, defined_limits
from iso286cad.standard.numbers import Unit, signed, spell, tidy
from iso286cad.standard.systems import System
from iso286cad.standard.values import Limits


class Fault(Exception):
    """What makes a callout invalid, under the name of the rule that it breaks."""

    def __init__(self, rule: str, message: str) -> None:
        super().__init__(message)
        self.rule = rule


def check_pairing(mention: Mention) -> None:
    """A fit is a hole, a stroke and a shaft (ISO 286-1:2010, 5.2.1)."""
    if len(mention.classes) < 2:
        return
    first, second = mention.classes
    if first.is_hole == second.is_hole:
        problem = "two holes" if first.is_hole else "two shafts"
        example = f"{str(first).upper()}/{str(second).lower()}"
        advice = f"the hole is upper case and the shaft lower case, as in {example}"
    elif second.is_hole:
        problem, advice = "the shaft stands first", f"write {second}/{first}"
    elif mention.joint in ("", " "):
        problem, advice = "no stroke between the classes", f"write {first}/{second}"
    else:
        return
    joint = mention.joint if mention.joint in ("", " ", "-") else "/"
    raise Fault("malformed-fit", f"{inline(mention.size_text)} {first}{joint}{second}: {problem}; {advice}")


def class_sides(mention: Mention, system: System, check_printed: bool = True) -> list[Limits]:
    """The limits of each class, held against any values printed with it."""
    size = mention.size if mention.size is not None else _nominal_behind(mention, system)
    found = []
    for side in mention.sides:
        assert side.tolerance_class is not None
        try:
            limits = class_limits(size, side.tolerance_class, system)
        except DesignationError as error:
            raise Fault("invalid-class", str(error)) from None
        printed = side.printed or mention.limits
        if printed and (check_printed or mention.limits) and not agrees(printed, limits, system):
            right = limits_of_size(limits) if printed.are_limits else deviations(limits.upper, limits.lower)
            way_out = "correct the class or the values (annotate --refresh rewrites the values)"
            if (rounded := _rounded_js(limits)) and system.unit == "mm" and agrees(printed, rounded, system):
                way_out += ", or use the standard iso286:1988, which allows this rounding"
            raise Fault(
                "deviation-mismatch",
                f"{limits} is {inline(right)}, but {_spelt(printed)} is printed; {way_out}",
            )
        found.append(limits)
    return found


def agrees(printed: Printed, limits: Limits, system: System) -> bool:
    """Whether printed values say what the class says. Fit tables print micrometres."""
    if system.rounds_js and (rounded := _rounded_js(limits)) and agrees(printed, rounded, system):
        return True
    values = (printed.upper, printed.lower)
    if printed.are_limits:
        return values == (limits.maximum, limits.minimum)
    scales = (1,) if printed.unit else (1, 1000)
    return any(values == (limits.upper * scale, limits.lower * scale) for scale in scales)


def _rounded_js(limits: Limits) -> Limits | None:
    if (
        re.fullmatch(r"(?:js|JS)(?:[789]|1[01])", limits.tolerance_class or "")
        and limits.tolerance * 1000 % 2
    ):
        half = limits.upper - Decimal("0.0005")
        return replace(limits, upper=half, lower=-half)
    return None


def plain_limits(mention: Mention, unit: Unit) -> Limits:
    """The limits of a size that has no class."""
    if mention.limits:
        nominal = mention.size or _roundest(mention.limits.lower, mention.limits.upper)
        return Limits(
            nominal, tidy(mention.limits.upper - nominal), tidy(mention.limits.lower - nominal), unit
        )
    printed = mention.sides[0].printed
    assert printed is not None and mention.size is not None
    if printed.upper <= printed.lower:
        raise Fault(
            "bad-deviations",
            f"{spell(mention.size)} {_spelt(printed)}: the upper deviation is not above the lower; "
            "write the upper one first",
        )
    return Limits(tidy(mention.size), tidy(printed.upper), tidy(printed.lower), unit)


def _spelt(printed: Printed) -> str:
    write = spell if printed.are_limits else signed
    return f"{write(printed.upper)}/{write(printed.lower)}"


def _roundest(low: Decimal, high: Decimal) -> Decimal:
    """Limits of size name no nominal size: take the roundest number in or near them."""
    middle, reach = (low + high) / 2, (high - low) * 5
    for step in ("1", "0.5", "0.25", "0.125", "0.1", "0.0625", "0.01"):
        nominal = (middle / Decimal(step)).to_integral_value() * Decimal(step)
        if nominal and abs(nominal - middle) <= reach:
            return tidy(nominal)
    return tidy(low)


def _nominal_behind(mention: Mention, system: System) -> Decimal:
    """The nominal size of `32.025/32.000 H7`."""
    assert mention.limits is not None
    guess = _roundest(mention.limits.lower, mention.limits.upper)
    for size in (guess, mention.limits.lower, mention.limits.upper):
        if near := defined_limits(size, mention.classes[0], system):
            exact = defined_limits(mention.limits.upper - near.upper, mention.classes[0], system)
            if exact and agrees(mention.limits, exact, system):
                return exact.nominal
    return guess
