"""A designation that a user types: the whole text is one callout."""

import re
from dataclasses import replace
from decimal import Decimal, InvalidOperation

from iso286cad.errors import DesignationError
from iso286cad.notation.characters import ENVELOPE, latin, number
from iso286cad.notation.grammar import mentions
from iso286cad.notation.meaning import Fault, check_pairing, class_sides, plain_limits
from iso286cad.notation.mention import Mention, Side
from iso286cad.notation.notes import is_fraction
from iso286cad.standard.classes import RINGS, parse_class
from iso286cad.standard.numbers import Unit, decimals, spell
from iso286cad.standard.systems import ANSI, System, check_names, system_for
from iso286cad.standard.values import Fit, Limits

LONGEST_DESIGNATION = 200  # characters

Size = int | float | str | Decimal
_PREFIXED = re.compile(r" *([HhSs]) ?([0-9]{1,9}(?:[.,][0-9]{1,9})?) ?([A-Za-z]{1,2}[0-9]{1,2}) *")
_LONE_RING = re.compile(r"([^/]*[0-9 m])([Ll][02456]) *(\(E\)|Ⓔ)? *")
_ROLE = re.compile(r"(?<=[0-9]) +(hole|shaft)\b")
_GENERAL = ("2768", "22768", "7168", "1804", "0405", "30893")
_EXAMPLES = 'write a size and a class, a fit or deviations, such as "32 H7", "52 H7/g6" or "32 +0.025/0"'


def limits(
    size: Size, tolerance: str | None = None, *, standard: str | None = None, unit: Unit | None = None
) -> Limits:
    """The limits of a toleranced size.

    >>> limits("32 H7").maximum, limits(100, "g6").lower
    (Decimal('32.025'), Decimal('-0.034'))
    """
    text = _joined(size, tolerance)
    if general := general_in(text):
        from iso286cad.notation import general_size

        check_names(standard, unit)
        return general_size.read(general, unit).limits
    sides = read(text, standard, unit)
    if len(sides) != 1:
        raise DesignationError(f"{text!r} is a fit; use fit(), or give one class")
    return sides[0]


def general_in(text: str) -> re.Match[str] | None:
    """The size and the name in `45 2768-m`. A plain look-up neither compiles the pattern nor loads tables."""
    if len(text) > LONGEST_DESIGNATION or not any(own in text for own in _GENERAL):
        return None
    size = r"[^0-9]?[0-9.,/ ]*?[0-9] ?(?:mm|in|\")?"
    name = rf"(?:[^\W0-9][^0-9]*)?(?:{'|'.join(_GENERAL)})(?![0-9]).*"
    return re.fullmatch(rf" *(?P<size>{size}) +(?P<name>{name})", text)


def fit(
    size: Size,
    hole: str | None = None,
    shaft: str | None = None,
    *,
    standard: str | None = None,
    unit: Unit | None = None,
) -> Fit:
    """A hole and a shaft of one nominal size. Given apart, each may be plain deviations.

    >>> fit("36 H7/s6").kind, fit(52, "H7", "0/-0.013").max_clearance
    ('interference', Decimal('0.043'))
    """
    if hole is not None and shaft is not None:
        inner, outer = _joined(size, hole), _joined(size, shaft)
        return Fit(read_side(inner, True, standard, unit), read_side(outer, False, standard, unit))
    text = _joined(size, hole or shaft)
    sides = read(text, standard, unit)
    if len(sides) != 2:
        raise DesignationError(f'{text!r} is not a fit; give a hole and a shaft class, such as "52 H7/g6"')
    return Fit(*sides)


def read_side(text: str, is_hole: bool, standard: str | None = None, unit: Unit | None = None) -> Limits:
    """A hole or a shaft. The role picks a bearing's ring, and the side of a fit of ANSI B4.1."""
    sides = read(with_rings(text, is_hole), standard, unit)
    if len(sides) == 2 and sides[0].standard != ANSI.standard:
        raise DesignationError(f"{text!r} is a fit; use fit(), or give one class")
    return as_side(sides[0 if is_hole else -1], is_hole)


def with_rings(text: str, is_hole: bool | None = None) -> str:
    """`bearing P6` as the ring L6 or l6."""
    if "bearing" not in text.lower() or len(text) > LONGEST_DESIGNATION:
        return text
    from iso286cad.notation.bearing_names import as_rings

    return as_rings(text, is_hole)


def as_side(found: Limits, is_hole: bool) -> Limits:
    """Limits in the role of a hole or a shaft, which a class must agree with."""
    if found.is_hole not in (None, is_hole):
        given, wanted, case = ("shaft", "hole", "upper") if is_hole else ("hole", "shaft", "lower")
        raise DesignationError(f"{found} is a {given} class; a {wanted} takes {case} case letters")
    return replace(found, is_hole=is_hole)


def _joined(size: Size, tolerance: str | None) -> str:
    return size_text(size) if tolerance is None else f"{size_text(size)} {tolerance}"


def size_text(size: Size) -> str:
    """Spell a size that came as a number or as text."""
    if isinstance(size, str):
        return size
    if isinstance(size, int) and abs(size) >= 10**18:  # Python refuses to spell the very largest
        raise DesignationError("a number of over 18 digits is not a size; give one such as 32")
    try:
        value = Decimal(str(size))
    except InvalidOperation:
        value = Decimal("nan")
    if not value.is_finite() or not 0 < value < 10**9:
        raise DesignationError(f"{size!r} is not a size; give a number above zero, such as 32")
    # A float such as 0.1 + 0.2 carries noise that could tip it over a size step.
    return spell(round(value, 9) if decimals(value) > 9 else value)


def read(text: str, standard: str | None = None, unit: Unit | None = None) -> list[Limits]:
    """The limits of a toleranced size, or of the hole and the shaft of a fit."""
    check_names(standard, unit)
    role = _ROLE.search(text)
    if role and len(sides := read(_ROLE.sub("", text), standard, unit)) == 2:
        return [sides[role[1] == "shaft"]]
    mention = _toleranced(with_rings(text))
    if not mention.has_tolerance:
        raise DesignationError(f"{text!r} has no tolerance; {_EXAMPLES}")
    try:
        if mention.classes:
            check_pairing(mention)
            sides = class_sides(mention, _system(mention, standard, unit))
        else:
            sides = [plain_limits(mention, mention.unit or _system(mention, standard, unit).unit)]
    except Fault as fault:
        raise DesignationError(str(fault)) from None
    return [replace(side, envelope=mention.envelope) for side in sides]


def _toleranced(text: str) -> Mention:
    """Only here is a ring read on its own: on a drawing, `Ø8 L5` has a length."""
    if found := _LONE_RING.fullmatch(text):
        mention = _whole(found[1], _EXAMPLES)
        if not mention.has_tolerance:
            return replace(mention, sides=[Side(found.span(2), RINGS[found[2]])], envelope=bool(found[3]))
    mention = _whole(_without_prefixes(text), _EXAMPLES)
    if mention.ring:
        raise DesignationError(
            f"{text!r}: {mention.ring} is no bearing's ring in this place; the bore comes first as L0, L6, "
            "L5, L4 or L2, as in 45 L0/k5, and the outside second in lower case, as in 90 J7/l0"
        )
    return mention


def read_size(size: Size, standard: str | None = None, unit: Unit | None = None) -> tuple[Decimal, System]:
    """A nominal size without a tolerance, and the system that its unit calls for."""
    mention = size_mention(size)
    assert mention.size is not None
    return mention.size, _system(mention, standard, unit)


def size_mention(size: Size) -> Mention:
    advice = 'give a number above zero, such as 40 or "1 3/8 in"'
    mention = _whole(size_text(size), advice)
    if mention.size is None or mention.has_tolerance:
        raise DesignationError(f"{size!r} is not a size; {advice}")
    return mention


def _system(mention: Mention, standard: str | None, unit: Unit | None) -> System:
    """A fraction is in inches. So is `.750`, unless the standard named is metric."""
    if mention.is_ansi:
        return system_for(None, "mm") if (mention.unit or unit) == "mm" else ANSI
    has_point = mention.size_text.startswith(".") and not (standard or "").startswith("iso286")
    return system_for(standard, mention.unit or unit or ("in" if is_fraction(mention) or has_point else None))


def _without_prefixes(text: str) -> str:
    """Read the form for one-case character sets (ISO 286-1:1988, 5.2.2 and 5.2.3).

    >>> _without_prefixes("S50H6"), _without_prefixes("h52h7/s52g6")
    ('50 h6', '52 H7/g6')
    """
    parts = [_PREFIXED.fullmatch(part) for part in text.split("/")]
    sides = [part.groups() for part in parts if part]
    if len(sides) < len(parts):
        return text
    if len({number(size) for _, size, _ in sides}) > 1:
        raise DesignationError(f"{text!r}: a fit has one size, given twice, as in H52H7/S52G6")
    return f"{sides[0][1]} " + "/".join(
        name.upper() if role in "Hh" else name.lower() for role, _, name in sides
    )


def _whole(text: str, advice: str) -> Mention:
    if len(text) > LONGEST_DESIGNATION:
        raise DesignationError(f"{text[:20]!r}... is over {LONGEST_DESIGNATION} characters long; {advice}")
    plain = latin(text.replace("%%c", "Ø").replace("%%C", "Ø")).strip()
    found = mentions(plain)
    if not found or plain[: found[0].start] or found[0].sign not in ("", "Ø"):
        raise DesignationError(f"{text!r} does not start with a size; {advice}")
    mention = found[0]
    if mention.size == 0:
        raise DesignationError(f"{text!r}: the size must be above zero")
    rest = ENVELOPE.sub("", plain[mention.end :]).strip()
    if rest and rest != mention.modifier:
        if re.fullmatch(r"/? ?[A-Za-z]+[0-9]*", rest):
            parse_class(rest.lstrip("/"))
        raise DesignationError(f"{text!r}: cannot read {rest!r}; {advice}")
    return mention
