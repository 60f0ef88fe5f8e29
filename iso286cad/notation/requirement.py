"""A designer's requirement as it is typed: a range of clearance or interference, or a purpose."""

import re
from decimal import Decimal

from iso286cad.engineering.guidance import PURPOSES, Basis, Purpose
from iso286cad.engineering.selection import Choice, for_purpose, for_range
from iso286cad.errors import UsageError
from iso286cad.notation.characters import latin, number
from iso286cad.notation.designation import Size, read_size
from iso286cad.standard.numbers import MM_PER_INCH, Unit, spell, thousandths
from iso286cad.standard.systems import ANSI

Range = str | tuple[Size, Size]
_VALUE = r"[+-]?(?:[0-9]{1,9}(?:[.,][0-9]{1,20})?|\.[0-9]{1,20})"
_IN_MM = {"µm": "0.001", "μm": "0.001", "um": "0.001", "mm": "1", "thou": "0.0254", "in": "25.4"}
_RANGE = re.compile(rf"({_VALUE}) ?(?:\.\.|to) ?({_VALUE}) ?({'|'.join(_IN_MM)})?")
_ALSO_CALLED = {
    "sliding": "slide",
    "location": "slide",
    "heavy-press": "shrink",
    "extra-loose-running": "extra-loose",
}


def select(
    size: Size,
    *,
    clearance: Range | None = None,
    interference: Range | None = None,
    use: str | None = None,
    basis: Basis = "hole",
    standard: str | None = None,
    unit: Unit | None = None,
) -> list[Choice]:
    """Fits for a requirement, the best first. A range is in micrometres, or thou for an inch size.

    If no fit meets the range, the nearest are returned with their `miss` above zero.

    >>> str(select(40, clearance=(24, 92))[0].fit)
    '40 H8/f7'
    """
    nominal, system = read_size(size, standard, unit)
    if sum(need is not None for need in (clearance, interference, use)) != 1:
        raise UsageError("give exactly one of clearance, interference and use")
    if basis not in ("hole", "shaft"):
        raise UsageError(f"unknown basis {basis!r}; use hole or shaft")
    if system is ANSI and basis == "shaft":
        raise UsageError("the fits of ANSI B4.1 are on the hole basis; use that, or the standard bs1916")
    if use is not None and system is ANSI:
        from iso286cad.engineering import ansi_selection

        return ansi_selection.for_purpose(nominal, re.sub(r"[ _]", "-", use.strip().lower()))
    if use is not None:
        return for_purpose(nominal, _purpose(use), basis, system)
    least, greatest = _read_range(clearance or interference or "", system.unit)
    if interference is not None:
        least, greatest = -greatest, -least
    if system is ANSI:
        from iso286cad.engineering import ansi_selection

        return ansi_selection.for_range(nominal, least, greatest)
    return for_range(nominal, least, greatest, basis, system)


def _purpose(name: str) -> Purpose:
    key = re.sub(r"[ _]", "-", name.strip().lower())
    for purpose in PURPOSES:
        if purpose.name == _ALSO_CALLED.get(key, key):
            return purpose
    raise UsageError(
        f"unknown purpose {name!r}; use one of {', '.join(purpose.name for purpose in PURPOSES)}"
    )


def _read_range(given: Range, unit: Unit) -> tuple[Decimal, Decimal]:
    text = "..".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
    found = _RANGE.fullmatch(latin(text).strip().lower())
    if found is None:
        raise UsageError(
            f"{text!r} is not a range; give the least and the greatest in {thousandths(unit)}, such as 24..92"
        )
    least, greatest = number(found[1]), number(found[2])
    if least >= greatest:
        example = f"{spell(greatest)}..{spell(least + (least == greatest) * 50)}"
        raise UsageError(f"the range {text} must rise from the least to the greatest, such as {example}")
    if not found[3] and max(-least, greatest) < (1 if unit == "mm" else Decimal("0.05")):
        raise UsageError(
            f"the range {text} is read in {thousandths(unit)}, which no fit can hold; "
            f"did you mean {text}{unit}?"
        )
    in_mm = Decimal(_IN_MM[found[3] or thousandths(unit)])
    scale = MM_PER_INCH if unit == "in" else 1
    return least * in_mm / scale, greatest * in_mm / scale
