"""What a drawing says about itself, in its notes and in the way that it writes numbers."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from iso286cad.notation.characters import CIRCLED_E, OPEN, latin
from iso286cad.notation.mention import Mention
from iso286cad.standard.numbers import Unit

_UNIT_NOTE = re.compile(
    r"(?i)(?:\b(?:dimensions?|dims?|sizes|units?|ma(?:ß|ss)e|einheit|cotes|cotas|quote|medidas|размеры)\b"
    r"|单位|単位|單位)"
    r"(?:[\s:：=.(-]|\b(?:are|is|shown|given|stated|all|in|en|em|в|sind|linear|даны|указаны)\b|为){0,12}"
    r"(?:(?P<mm>mm\b|мм\b|millim|mil[ií]m|миллим|毫米|ミリ)"
    r"|(?P<inch>inch|zoll|pouce|pollici|pulgada|polegada|дюйм|英寸|英吋|インチ"
    r"|ins\b|(?:(?<=[:：] )|(?<=in ))in\.?\s*$)"
    r"|cm\b|см\b|[cz]entim|сантим|厘米)"
)
# `PIPE THREAD SIZES IN INCHES` speaks of some sizes only, so the word before a note has to be a known one.
_BEFORE_A_GENERAL_NOTE = re.compile(
    r"(?i)(?:^|[^a-zа-яäöüé ]|  |\b(?:all|alle|linear|length|and|the|other|specified|stated|noted|indicated"
    r"|shown|otherwise|u[ons]{2}|notes?|scale|drawing|angegeben|les|las|le|as|все|линейные)) *$"
)
_AFTER_A_NARROW_NOTE = re.compile(
    r"(?i)\w*(?: (?:are|is|shown|given|only|for|in)){1,4} (?:ref|brackets|parenthes|klammern)"
)
_LONE_UNIT = re.compile(r"(?i)\W*(?:(?:are )?in )?(?:(?P<mm>mm|millimet\w+)|inch|inches|zoll)\W*")
_INDEPENDENCY = re.compile(r"(?i)ISO[ -]*(?:8015|14405)(?![0-9])")
_EDITION = re.compile(
    r"(?i)\b(?:ISO[ -]*286(?:-[12])?(?: ?[:(,/-] ?| )(?P<year>19[6-9][0-9]|20[0-9]{2})"
    r"|(?P<r286>ISO ?/? ?R[ -]?286)|(?P<en>EN ?20286)|(?P<bs>BS ?1916))(?![0-9])"
)
_DECIMAL = re.compile(rf"(?:^|[Ø±R+{OPEN}]|^\d+ ?[xX] ?)\d*([.,])\d+(?![.,\d])(?! ?[A-Za-z]{{3}})")
_BELOW_ONE = re.compile(r"(?<![\w.,])(0?)\.\d{2}")


@dataclass(frozen=True, slots=True)
class Notes:
    """`header_unit` is what the file's header claims, which is often wrong."""

    stated_units: frozenset[Unit] = frozenset()
    hinted_units: frozenset[str] = frozenset()  # by notes that may mean only some sizes; also "cm"
    header_unit: Unit | None = None
    separator: str | None = None
    leading_zero: bool = True
    envelope_mark: str = "(E)"
    standards: frozenset[str] = frozenset()  # the editions that it cites
    cites_independency: bool = False  # ISO 8015 or ISO 14405


def read_notes(texts: Iterable[str], header_unit: Unit | None = None) -> Notes:
    units: set[Unit] = set()
    hints: set[str] = set()
    lone: set[str] = set()  # the second half of a note, or a field; both may be a table's headings
    separators: Counter[str] = Counter()
    zeros: Counter[str] = Counter()
    standards: set[str] = set()
    mark, independency = "(E)", False
    for text in set(texts):
        for note in _UNIT_NOTE.finditer(text):
            unit: Unit | None = "mm" if note["mm"] else "in" if note["inch"] else None
            if unit and _is_general(note):
                units.add(unit)
            else:
                hints.add(unit or "cm")
        if len(text) < 24 and (alone := _LONE_UNIT.fullmatch(text)):
            lone.add("mm" if alone["mm"] else "in")
        plain = latin(text)
        separators.update(_DECIMAL.findall(plain))
        zeros.update(_BELOW_ONE.findall(plain))
        standards.update(map(_standard, _EDITION.finditer(plain)))
        independency = independency or bool(_INDEPENDENCY.search(plain))
        if CIRCLED_E in plain:
            mark = CIRCLED_E
    hints |= lone if lone == {"in"} else set()
    separator = ("," if separators[","] > separators["."] else ".") if separators else None
    leading_zero = zeros["0"] >= zeros[""]
    stated, hinted, cited = frozenset(units), frozenset(hints), frozenset(standards)
    return Notes(stated, hinted, header_unit, separator, leading_zero, mark, cited, independency)


def _is_general(note: re.Match[str]) -> bool:
    before = note.string[max(note.start() - 30, 0) : note.start()]
    return bool(_BEFORE_A_GENERAL_NOTE.search(before)) and not _AFTER_A_NARROW_NOTE.match(
        note.string, note.end()
    )


def _standard(cited: re.Match[str]) -> str:
    """National adoptions carry later years than the edition that they adopt."""
    if cited["bs"]:
        return "bs1916"
    year = int(cited["year"] or (1988 if cited["en"] else 1962))
    return "iso286:2010" if year >= 2010 else "iso286:1988" if year >= 1988 else "r286:1962"


def is_fraction(mention: Mention) -> bool:
    return not mention.limits and not re.fullmatch(r"[0-9.,]*", mention.size_text)


def is_spelt_in_inches(mention: Mention) -> bool:
    """A fraction, a leading point, or three or more decimals that are not all zero."""
    if limits := mention.limits:  # they have three decimals in either unit, but inch ones lie closer
        is_close = limits.upper - limits.lower <= Decimal("0.005") and limits.upper < 20
        return is_close or mention.size_text.lstrip(OPEN + " ").startswith(".")
    return is_fraction(mention) or bool(re.search(r"^\.|[.,](?!0*$)[0-9]{3}", mention.size_text))
