"""What a text is when it stands alone, as a cell or a heading does."""

import re
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache

from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, number
from iso286cad.notation.grammar import mentions
from iso286cad.notation.homonyms import is_usual
from iso286cad.notation.vocabulary import Role, Vocabulary
from iso286cad.standard.classes import ToleranceClass, read_class

_LONGEST = 80  # a longer text is a note
_DIGITS = r"(?:[0-9]{1,6}(?:[.,][0-9]{1,6})?|[.,][0-9]{1,6})(?![0-9])"
_AROUND = rf"[\s()\[\]{OPEN}{CLOSE}{OVER}{BAR}]"
_MICROMETRES = r"(?:[µμu]m|[мM][кK][мM]|m?[kK]m|microns?)"
_UNIT = rf"(?:mm|MM|{_MICROMETRES})"
_SIGNED = rf"(?:(?:[+±-]|\+/-) ?)?{_DIGITS}(?: ?{_UNIT})?"
_NAME = r"[A-Za-z]{1,2}[0-9]{1,2}(?![0-9A-Za-z]|[.,][0-9])"

_NUMBER = re.compile(rf"{_DIGITS}(?: ?(?:mm|MM|\"|in))?")
_DIAMETER = re.compile(rf"(?:[0-9]+ ?[xX-] ?)?(?:S?Ø|(?i:dia)\.?) ?{_DIGITS}|{_DIGITS} ?(?:Ø|(?i:dia))")
_VALUES = re.compile(
    rf"{_AROUND}*{_SIGNED}(?:(?:{_AROUND}|[/;~…]|\.\.)*{_SIGNED}){{0,3}}(?:{_AROUND}|{_UNIT})*"
)
_STARTS_CLASS = re.compile(rf"{_AROUND}*({_NAME})")
_UNIT_ALONE = re.compile(rf"[(\[]?(?:{_UNIT}|\"|''|(?i:in|ins|inch|inches|thou|cm))\.?[)\]]?")
_DEVIATION = re.compile(r"[+±-] ?[01]?[.,][0-9]|(?<![0-9])0?[.,]0[0-9]{2}")
_COORDINATE_OR_LENGTH = re.compile(r"(?i:[XYZ]|ΔX|ΔY)(?![^\W\d])|[Ll]$")
_DIAMETER_HEADING = re.compile(r"Ø|^[Dd]$")
NAMES_MICROMETRES = re.compile(rf"(?<![^\W\d]){_MICROMETRES}(?![^\W\d])")
NAMES_INCHES = re.compile(r"(?i)\binch|[(\[,] ?(?:in\.?|\") ?(?:[)\]]|$)")

# Of a heading with several words, the first of these decides: `HOLE DEPTH`, `MAX SIZE`, `FIT SIZE`.
NOT_OF_THE_FIT = (
    Role.REVISION,
    Role.DEPTH,
    Role.PITCH_CIRCLE,
    Role.MEASURE,
    Role.ROUGHNESS,
    Role.MATERIAL,
    Role.THREAD,
    Role.LABEL,
    Role.COUNT,
    Role.FEATURES,
)
_PRECEDENCE = (*NOT_OF_THE_FIT, Role.LIMIT, Role.SIZE, Role.TOLERANCE, Role.FEATURE)


class Content(Enum):
    NUMBER = auto()  # 20
    DIAMETER = auto()  # Ø20
    VALUES = auto()  # +0.021, -7/-20, 30.021/30.000
    CLASS = auto()  # H7, with no size before it
    CALLOUT = auto()  # Ø20 H7
    UNIT = auto()  # µm
    WORDS = auto()  # all else


NUMERIC = (Content.NUMBER, Content.VALUES)
SIZES = (Content.NUMBER, Content.DIAMETER)
HOMONYMS = ("M", "N", "R", "C")  # alone, these are a thread, a roughness, a radius and a chamfer


@lru_cache(4096)
def content_of(text: str) -> Content:
    """`text` went through `latin()`.

    >>> [content_of(text).name for text in ("20", "Ø20 THRU", "+21/0 µm", "H7/g6", "20 H7", "A1")]
    ['NUMBER', 'DIAMETER', 'VALUES', 'CLASS', 'CALLOUT', 'WORDS']
    """
    if len(text) > _LONGEST:
        return Content.WORDS
    if _NUMBER.fullmatch(text):
        return Content.NUMBER
    if _VALUES.fullmatch(text):
        return Content.VALUES
    if _UNIT_ALONE.fullmatch(text):
        return Content.UNIT
    if (found := leading_class(text)) and is_usual(found[0]):
        return Content.CLASS
    if any(is_usual(found) for mention in mentions(text) for found in mention.classes):
        return Content.CALLOUT
    return Content.DIAMETER if _DIAMETER.match(text) else Content.WORDS


def leading_class(text: str) -> tuple[ToleranceClass, tuple[int, int]] | None:
    """The class that a text starts with, and its span."""
    name = _STARTS_CLASS.match(text)
    found = read_class(name[1]) if name else None
    return (found, name.span(1)) if name and found else None


def is_plainly_a_deviation(text: str) -> bool:
    """Signed and small, or in thousandths: no coordinate or quantity is written so."""
    return content_of(text) in (Content.NUMBER, Content.VALUES) and bool(_DEVIATION.search(text))


def numbers_in(text: str) -> list[Decimal]:
    """Without their signs."""
    return [number(digits) for digits in re.findall(_DIGITS, text)]


@lru_cache(1024)
def role_of(heading: str, vocabulary: Vocabulary) -> Role | None:
    """What a heading or a label says of the numbers that go with it."""
    if len(heading) > _LONGEST:
        return None
    if _COORDINATE_OR_LENGTH.match(heading):
        return Role.MEASURE
    roles = {role for _, role in vocabulary.words(heading)}
    if _DIAMETER_HEADING.search(heading):
        roles.add(Role.SIZE)
    if NAMES_MICROMETRES.search(heading) or heading in ("ES", "EI", "es", "ei", "+", "-"):
        roles.add(Role.LIMIT)
    return next((role for role in _PRECEDENCE if role in roles), None)
