"""The text of a dimension or a note that has no class and no deviations, as an inspector reads it."""

import re
from decimal import Decimal
from typing import NamedTuple

from iso286cad.notation.characters import inline, latin, number

_NUMBER = r"(?:[0-9]{1,6}(?:[.,][0-9]{1,8})?|\.[0-9]{1,8})"
_COUNT_FIRST = re.compile(
    r"(?i)\s*([0-9]{1,3}) ?(?:(?:x|-|holes?|отв\.?|otb\.?) ?(?=S?[ØR]|[MGC][0-9])|x (?=[0-9.])(?!45 ?°))"
)
_COUNT_LAST = re.compile(r"(?i)(?:^|[ (,])([0-9]{1,3}) ?(?:x\)?\s*$|holes\b|pl(?:cs|aces|s)?\b|otb\b)")
_REFERENCE = re.compile(r"(?is)\s*(?:\((?P<inner>[^()]*)\)|(?P<starred>.*?)(?:\*|\s*\bREF\b\.?))\s*")
_SIZE = re.compile(rf"(?s)\s*(?P<sign>S?Ø|S?R|□|) ?(?P<size>{_NUMBER})(?![0-9])(?P<rest>.*)")
_CHAMFER = re.compile(rf"\s*(?:C ?({_NUMBER})|({_NUMBER}) ?[xX] ?45 ?°)\s*")
_THREAD = re.compile(
    r"(?<![A-Za-z])(?:MJ?|Tr ?|G ?|R[cp] ?)[0-9]|\b(?:UN[CFEJ]?|UNEF|NPTF?|BSP[PT]?|BS[WF])\b"
)
_ROUGHNESS = re.compile(r"(?<![A-Za-z])R(?:[azt]|max) ?[0-9.]|^N(?:[1-9]|1[0-2])$")
_DEGREES = rf"(?:{_NUMBER} ?°)? ?(?:{_NUMBER} ?['′])? ?(?:{_NUMBER} ?\")?"
_ANGLE = re.compile(
    rf"\s*(?P<size>{_DEGREES})\s*(?:±(?P<both>{_DEGREES})|(?P<one>[+-]?{_DEGREES})/(?P<other>[+-]?{_DEGREES}))?\s*"
)
# What may follow a size and leave it a plain one: a unit, a depth, a count, another unit, a known word.
_HARMLESS = re.compile(
    rf"""(?ix)(?: [\s,()] | mm\b | \[ [0-9. "in]+ \] | (?:x|↧|depth|deep|dp|深) \s? {_NUMBER}\b (?!\s?°)
      | {_NUMBER} \s? (?:deep|dp|tief|x|holes|pl(?:cs|aces|s)?|otb\.?)(?![a-z])
      | (?:thru|through|all|typ|eqs|eq|equi|sp|spaced|pcd|bc|a/?f|durch)\b\.? | 均布 | 通孔? )*+"""
)
_IN_A_NOTE = re.compile(r"(?<![A-Za-z0-9-])(?:S?Ø ?[0-9.]|S?R[0-9]|C(?:1?[0-9])(?![0-9A-Za-z]))|[xX] ?45 ?°")
_SIZE_IN_WORDS = re.compile(
    r"(?i)\b(?:drill|ream|bore|dia|thick(?:ness)?|thk|depth|edges?|tief|dicke)\b[ .:=]{0,3}\.?[0-9]"
    r"|[0-9] ?(?:mm )?(?:dia|thick|thk|deep|tief)\b|^[ts] ?= ?[0-9]"
)
_DEPTH = re.compile(
    rf"(?i)(?:↧|depth|深) ?({_NUMBER})(?![0-9.,]| ?[-+±A-Z] ?[0-9.])"
    rf"|(?<![-+±/0-9.,])({_NUMBER}) ?(?:deep|dp|tief)\b"
)
_BASIC = re.compile(r"(?i)\s*(?:\[[^\[\]]*\]|.*\b(?:BSC|BASIC)\.?)\s*")
_LONE_VALUE = re.compile(rf"\s*(?:[+±-] ?{_NUMBER}(?: ?/? ?[+-]?{_NUMBER})?|0 ?/ ?[+-]{_NUMBER})\s*")
_ZONE = re.compile(r"\s*\W? ?Ø? ?0[.,][0-9]{1,4}(?: ?[ⓂⓁ])?(?:[ |]+[A-Z](?:-[A-Z])?)*\s*")


class Plain(NamedTuple):
    """`size` is None where it is not certain."""

    kind: str
    times: int = 1
    size: Decimal | None = None
    upper: Decimal | None = None  # of an angle
    lower: Decimal | None = None
    is_reference: bool = False
    is_whole: bool = True  # all of its text is accounted for


def count_in(text: str) -> int:
    """
    >>> [count_in(text) for text in ("4x Ø6 H7", "4-φ28", "Ø6 H7 (3 PLACES)", "2x45°", "20 x 30")]
    [4, 4, 3, 1, 1]
    """
    return _counted(inline(latin(text)))[0]


def _counted(text: str) -> tuple[int, str]:
    if (first := _COUNT_FIRST.match(text)) and not re.match(r"\s*[0-9]+ [xX] [0-9]", text):
        return int(first[1]) or 1, text[first.end() :]
    last = _COUNT_LAST.search(text)
    return int(last[1]) or 1 if last else 1, text


def is_reference(text: str) -> bool:
    return bool(_REFERENCE.fullmatch(_counted(inline(latin(text[:300])))[1]))


def is_basic(text: str) -> bool:
    return bool(_BASIC.fullmatch(text[:300]))


def depth_in(text: str) -> str:
    """A depth that has no tolerance of its own."""
    found = _DEPTH.search(inline(text[:300]))
    return found[1] or found[2] if found else ""


def is_lone_value(text: str) -> bool:
    return bool(_LONE_VALUE.fullmatch(inline(latin(text[:100]))))


def may_be_inspected(text: str) -> bool:
    """Of a free text. A thread counts only where it leads, since a parts list is full of them."""
    plain = inline(latin(text[:2000])).strip()
    is_sign = _THREAD.match(_counted(plain)[1]) or _ROUGHNESS.search(plain) or _ZONE.fullmatch(plain)
    is_sign = is_sign or _SIZE_IN_WORDS.search(plain)
    return bool(is_sign or _IN_A_NOTE.search(plain) or is_lone_value(plain))


def read_plain(text: str, is_dimension: bool, is_angle: bool = False) -> Plain:
    """
    >>> read_plain("4x Ø6,5 THRU", True)[:3], read_plain("1.5x45°", True)[:3]
    (('diameter', 4, Decimal('6.5')), ('chamfer', 1, Decimal('1.5')))
    """
    count, rest = _counted(inline(latin(text[:300])).replace("º", "°"))
    if reference := _REFERENCE.fullmatch(rest):
        rest = reference["inner"] or reference["starred"] or ""
    return _read(rest.strip(), is_dimension, is_angle)._replace(times=count, is_reference=bool(reference))


def _read(text: str, is_dimension: bool, is_angle: bool) -> Plain:
    if chamfer := _CHAMFER.fullmatch(text):
        return Plain("chamfer", size=number(chamfer[1] or chamfer[2]))
    if is_angle or re.match(rf"{_NUMBER} ?°", text):
        return _angle(text)
    if _THREAD.search(text) if is_dimension else _THREAD.match(text):
        return Plain("thread")
    if not is_dimension and (_ROUGHNESS.search(text) or _ZONE.fullmatch(text)):
        return Plain("surface" if _ROUGHNESS.search(text) else "geometric")
    found = _SIZE.fullmatch(text)
    if found is None or not (is_dimension or found["sign"]):
        return Plain("length" if is_dimension else "note", is_whole=False)
    kind = {"Ø": "diameter", "R": "radius"}.get(found["sign"][-1:], "length")
    rest = found["rest"]
    is_whole = bool(_HARMLESS.fullmatch(rest)) and not (kind == "length" and re.match(r" ?[xX] ?[0-9]", rest))
    # A fraction, feet, thousands, or a product such as 3x20=60.
    is_cut = re.match(r"[.,/'][0-9]| [0-9]+/|['′]| [0-9]{3}\b", rest) or (
        kind == "length" and re.match(r"[xX][0-9]", rest)
    )
    return Plain(kind, size=None if is_cut else number(found["size"]), is_whole=is_whole)


def _angle(text: str) -> Plain:
    found = _ANGLE.fullmatch(text)
    if not (found and found["size"].strip()):
        return Plain("angle", is_whole=False)
    size = _in_degrees(found["size"])
    if found["both"] and found["both"].strip():
        return Plain("angle", 1, size, _in_degrees(found["both"]), -_in_degrees(found["both"]))
    if found["one"] and found["other"] and any(found[name][0] in "+-" for name in ("one", "other")):
        lower, upper = sorted(map(_in_degrees, found.group("one", "other")))
        return Plain("angle", 1, size, upper, lower)
    return Plain("angle", size=size, is_whole=found.end("size") == len(text))


def _in_degrees(text: str) -> Decimal:
    parts = re.findall(rf"({_NUMBER}) ?(.)", text)
    total = sum((number(digits) / {"°": 1, '"': 3600}.get(mark, 60) for digits, mark in parts), Decimal(0))
    return round(-total if text.startswith("-") else total, 6).normalize() + 0
