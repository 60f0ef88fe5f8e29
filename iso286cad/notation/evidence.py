"""Weigh whether a mention is a callout: certain, doubtful, or something else altogether."""

import re
from collections.abc import Container, Iterator
from typing import Literal

from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, inline, latin
from iso286cad.notation.grammar import mentions
from iso286cad.notation.mention import Mention, Side, Span
from iso286cad.notation.sequel import goes_on
from iso286cad.standard.classes import ToleranceClass, read_class

# Where a text stands: free on the sheet, or on a dimension of this kind.
Setting = Literal["text", "size", "radius", "angle"]

# The classes that drawings commonly carry, as the first and last grade of each letter.
_USUAL = {
    "A": (11, 11),
    "B": (11, 11),
    "C": (11, 11),
    "D": (9, 11),
    "E": (7, 9),
    "F": (6, 9),
    "G": (6, 7),
    "H": (5, 14),
    "JS": (5, 16),
    "J": (6, 8),
    "K": (6, 8),
    "M": (6, 7),
    "N": (6, 9),
    "P": (6, 9),
    "R": (7, 7),
    "S": (7, 7),
    "U": (7, 7),
    "a": (11, 11),
    "b": (11, 12),
    "c": (8, 11),
    "d": (8, 11),
    "e": (6, 9),
    "f": (5, 9),
    "g": (4, 7),
    "h": (4, 14),
    "js": (4, 16),
    "j": (5, 7),
    "k": (5, 7),
    "m": (5, 7),
    "n": (5, 7),
    "p": (5, 7),
    "r": (6, 7),
    "s": (6, 7),
    "u": (6, 8),
}
# What a letter and a number also mean beside a size, and the grades at which they are a class.
_HOMONYMS = {
    "C": ("a chamfer", range(8, 14)),
    "R": ("a radius", range(6, 8)),
    "r": ("a radius", range(4, 9)),
    "t": ("a thickness", range(6, 8)),
    "T": ("a thickness", range(6, 9)),
    "M": ("a thread", range(5, 9)),
    "m": ("a module", range(4, 10)),
    "x": ("a length", range(0)),
    "X": ("a length", range(0)),
    "A": ("a material", range(5, 19)),
    "G": ("a pipe thread", range(3, 19)),
    "N": ("a roughness grade", range(4, 19)),
    **dict.fromkeys("BDPS", ("another measure", range(4, 14))),
    **dict.fromkeys("Zz", ("a number of teeth", range(5, 12))),
}
# The same for free text alone, at the grades at which they are no class.
_HOMONYMS_IN_NOTES: dict[str, tuple[str, Container[int]]] = {
    "s": ("a wall thickness", (*range(5), *range(12, 19))),
    "e": ("a spacing", range(12, 19)),
    "a": ("a spacing", range(14, 19)),
}
_RA = {7: "1.6", 8: "3.2", 9: "6.3"}  # of the roughness grades N7 to N9
_REVISION = re.compile(
    r"(?i)\b(?:was|war|were|formerly|previous(?:ly)?|changed?|revised|replaces|instead of|statt|"
    r"ge(?:ä|ae)ndert|alt|bisher|vorher|était|old)\b|->|→|[Бб]ыло|原为|改为"
)
_DOCUMENT = r"\b(?:ISO|DIN|EN|BS|JIS|ANSI|ASME|UNI|NF|GB(?:/T)?|GOST|ГOCT|ГОCT)"
_DOCUMENT_NUMBER = re.compile(rf"{_DOCUMENT} ?[A-Z]? ?(?:[0-9.:]+-)?$")
_DESIGNATED = re.compile(rf"{_DOCUMENT} ?[A-Z]? ?[0-9][0-9.:-]* ?-? ?(?:[A-C] ?-? ?)?$")
_PART = re.compile(r"(?i)(?:\b(?:pins?|dowels?|keys?|bar|rod|goupille)|stifte?|ш[тT]иØ[тT]|销|键)[ :,-]*$")
_LENGTH = re.compile(r" ?[xX*] ?[0-9]")
_PITCH = re.compile(r" ?(?:[xX] ?[0-9][.,][0-9]|[xX] ?[12](?![0-9])|- ?[3-8][GHefgh])")
_PRODUCT = re.compile(r"[0-9][xX*]$|[0-9] [xX*] $")
_COUNT = re.compile(r" *[(\[]?(?:[0-9]{1,3} ?[xX] ?|[0-9]{1,2} ?- ?|[0-9]{1,3} (?i:holes|off) )?$")
_LIST = re.compile(r"[0-9](?: ?/ ?|\.\.\.?|…|[.,:]|'-? ?)$")
_TRAILER = re.compile(
    r"(?i)(?:[ .,;)\]]|\([A-Z]{1,2}\)|Ⓔ|thru|through|all|typ|ref|ct|acs|deep|dp|tief"
    r"|[x↧▽▼] ?[0-9.,]+|\(?[0-9]+ ?x)*+$"
)
_ONE_VALUE = re.compile(r"[+±-] ?[0-9.,]+")
_LABEL = re.compile(r"(?i)(?:n[or]|id)\.?$|num|code|name|title|rev|mat|werkstoff")
_GLUED = re.compile(r"[.,/][0-9]|(?![xX] ?[0-9]|THRU|DEEP|TYP|REF|CT\b)[A-Za-z]")
_NEAR_CLASS = re.compile(
    r" ?(?:(?:[Hh]|[Jj][Ss]) [0-9]{1,2}|(?:[IiOoQqа-яА-Я]|[Ii][Ss]|jS)[4-9]|н1[0-4]"
    rf"|[Hh](?:[0-9]{{2}}|[₁-₉]|{OPEN}[ {OVER}]*[0-9]{{1,2}}[ {OVER}]*{CLOSE}))"
    r"(?![0-9A-Za-z]|[.,][0-9])"
)
_WIDTH = re.compile(r"(?i)[0-9] ?(?:wide|a/f|sq\.?|thk|thick|lg|long|breit) $")
_CLASS_WORD = re.compile(
    rf"(?<![0-9A-Za-z])(?P<a>[A-Za-z]{{1,2}}[0-9]{{1,2}})"
    rf"(?: ?[/{OVER}{BAR}-] ?(?P<b>[a-z]{{1,2}}[0-9]{{1,2}}))?"
    r"(?![0-9A-Za-z]|[.,][0-9])"
)
# No callout is without a class, a signed value, or two numbers that could be limits. `R40` is no class.
MAY_HOLD_CLASS = re.compile(
    rf"[A-Za-zа-яА-Я](?:(?<=[Hh])[₁-₉{OPEN}]|(?:(?<=[Hh])|(?<=[Jj][Ss])) [0-9]|"
    r"(?=[0-9]{1,2}(?![0-9]))(?!0[.,][0-9])(?<![0-9][xX])(?<![LlWw])(?!(?<=^R)[2-9][0-9])"
    r"(?:(?<![A-Za-z].)|(?<=(?i:mm|in|ch|ia).)|(?<=(?i:cd|ef|fg|[ij]s|z[abc]))))"
)
MAY_HOLD_VALUES = re.compile(rf"[±+{OPEN}]|[-/] ?Ø?[0-9.,]|[0-9]\.\.")


def callouts(text: str, setting: Setting = "text", measured: Span | None = None) -> list[Mention]:
    """The mentions that are callouts or may be, in order; a doubtful one has its `doubt` set.

    `measured` is where a dimension shows its measurement.

    >>> [(m.size, str(m.classes[0])) for m in callouts("4x M6, REAM Ø10 H7")]
    [(Decimal('10'), 'H7')]
    """
    plain = latin(text)
    found = []
    sizes = mentions(plain)
    for mention in sizes:
        on_dimension = setting != "text" and _is_the_size(plain, mention, measured)
        doubt = _weigh(plain, mention, setting if on_dimension else "text")
        if doubt is not None:
            mention.doubt = doubt or _older_system(text, mention)
            found.append(mention)
    found += _lone_classes(plain, setting, found, sizes)
    return sorted(found, key=lambda mention: mention.start)


def is_usual(found: ToleranceClass) -> bool:
    first, last = _USUAL.get(found.letter, (1, 0))
    return first <= found.grade <= last


def _line(text: str, mention: Mention) -> tuple[str, str]:
    """What stands before and after a mention on its line, as far as it can matter."""
    before = text[max(mention.start - 120, 0) : mention.start].rpartition("\n")[2]
    return before, text[mention.end : mention.end + 120].partition("\n")[0]


def _is_the_size(text: str, mention: Mention, measured: Span | None) -> bool:
    if measured:
        return mention.has_size_in(measured)
    # A typed `4 M6` or `2-C1` counts features; it does not give the dimension's size.
    counts = any(found.letter in ("M", "C", "R") for found in mention.classes[:1]) and len(mention.sides) == 1
    return bool(_COUNT.match(_line(text, mention)[0])) and not (counts and mention.gap and not mention.sign)


def _weigh(text: str, mention: Mention, setting: Setting) -> str | None:
    """Return "" for a certain callout, the reason for a doubtful one, and None for no callout."""
    before, after = _line(text, mention)
    is_size = mention.sign == "Ø" or (setting == "size" and not mention.sign)
    if not mention.classes:
        if is_size and not mention.has_tolerance and (near := _NEAR_CLASS.match(after)):
            mention.end += near.end()
            return f"{inline(near[0]).strip()} is not a tolerance class, but looks like one"
        plain_size = mention.sign in ("", "Ø") and setting in ("text", "size") and not after.startswith("°")
        alone = _COUNT.match(before) and _TRAILER.match(after)
        stands = is_size or alone or (mention.sides and not _LIST.search(before))
        return "" if mention.has_tolerance and plain_size and stands else None
    first = mention.classes[0]
    if _DOCUMENT_NUMBER.search(before) and not mention.sign:
        return None
    if mention.sign == "R" or setting in ("radius", "angle"):
        what = "an angle" if setting == "angle" else "a radius"
        return f"a class on {what}; ISO 286 covers diameters and widths" if is_usual(first) else None
    if mention.sign not in ("", "Ø"):
        is_short = mention.sign in ("D", "d", "O", "o", "S") or (
            setting == "size" and mention.sign not in ("M", "Tr")
        )
        may_be_size = is_short and is_usual(first) and not _GLUED.match(after)
        return f"{mention.sign} may or may not be the sign of a size" if may_be_size else None
    reading = _likelier_reading(mention, after, is_size)
    if reading is None:
        return None
    if setting == "text" and mention.gap and not _proves_itself(mention):
        meaning, grades = _HOMONYMS_IN_NOTES.get(first.letter, ("", ()))
        reading = reading or (f"{first} reads as {meaning}" if first.grade in grades else "")
    context = _context(text, mention, before, after, is_size)
    if is_size or _proves_itself(mention):
        return context or reading
    support = _weak_support(mention, before, after)
    return support if support is None else (context or support or reading)


def _older_system(text: str, mention: Mention) -> str:
    """The fits of the Soviet OST system are Cyrillic letters that look like rare ISO classes."""
    for side in mention.sides:
        is_cyrillic = text[side.span[0]] in "АВСТХ"
        if is_cyrillic and side.tolerance_class and not is_usual(side.tolerance_class):
            return "its Cyrillic letter may name a fit of the OST system, which has other limits"
    return ""


def label_doubt(label: str, mention: Mention) -> str:
    """What the name of an attribute or a property says against a bare number and class."""
    is_bare = mention.classes and not (mention.sign or _proves_itself(mention))
    return f"no diameter sign, and it is the value of {label}" if is_bare and _LABEL.search(label) else ""


def values_may_be_a_note(text: str, mention: Mention) -> bool:
    """As in `Ø30 h6 +0.3 for grinding`: one value, and words that it may belong to."""
    printed = mention.sides[-1].printed
    if (
        printed is None
        or not _ONE_VALUE.fullmatch(printed.text)
        or not text.endswith(printed.text, 0, mention.end)
    ):
        return False
    after = latin(_line(text, mention)[1])
    is_on_next_line = "\n" in text[mention.start : mention.end]
    return bool(re.match(r" ?[^\W\d]", after)) and (is_on_next_line or not _TRAILER.match(after))


def _proves_itself(mention: Mention) -> bool:
    """A pair, an envelope mark or printed values need no diameter sign."""
    classes = mention.classes
    if len(classes) == 2:
        has_basis = any(found.letter in ("H", "h") for found in classes)
        return all(map(is_usual, classes)) or (has_basis and mention.joint not in ("", " "))
    return mention.envelope or mention.limits is not None or mention.sides[0].printed is not None


def _likelier_reading(mention: Mention, after: str, is_size: bool) -> str | None:
    first, side = mention.classes[0], mention.sides[0]
    has_other_meaning = first.letter in _HOMONYMS
    if any(found.grade > 18 for found in mention.classes):
        may_be_class = is_size and (not has_other_meaning or len(mention.classes) == 2)
        return "grades above IT18 are not used on drawings" if may_be_class else None
    if _GLUED.match(after):
        if is_size and is_usual(first) and (not has_other_meaning or len(mention.classes) == 2):
            return f"{after.split()[0]!r} runs on from the class"
        return None
    if mention.joint not in ("", " ", "-") or (mention.joint == "-" and not has_other_meaning):
        return ""
    if "-" in mention.gap and (has_other_meaning or not is_size):
        return None if not is_size or not is_usual(first) else f"the dash makes {first} a count's subject"
    # `20x10 ±0.1` and `20x10 +0.2/0` are products; the deviations of x lie on one side of zero.
    values = side.printed
    is_product = first.letter in "xX" and not (values and mention.gap and values.upper * values.lower > 0)
    if (mention.envelope or values) and not is_product:
        return ""
    if first.letter in ("x", "X") and not (mention.gap and is_size):
        return None
    if first.letter == "M" and mention.size is not None:
        if _PITCH.match(after):
            return None
        thread = first.grade
        is_clearance_hole = thread < mention.size <= thread * 6 / 5 and mention.size % 1
        if thread * 3 / 4 <= mention.size <= thread or is_clearance_hole:
            return f"it reads as the drill for an {first} thread"
    if has_other_meaning and first.grade not in _HOMONYMS[first.letter][1]:
        return f"{first} reads as {_HOMONYMS[first.letter][0]}"
    return ""


def _context(text: str, mention: Mention, before: str, after: str, is_size: bool) -> str:
    """What the words around a callout say against it."""
    first = mention.classes[0]
    if _REVISION.search(before) or _REVISION.search(after):
        return "it reads as a revision note"
    has_length = _LENGTH.match(after)
    names_part = _PART.search(before) and not first.is_hole
    is_pin = has_length and str(first) == "m6"
    cites = has_length and (_DESIGNATED.search(before) or re.search(_DOCUMENT, after))
    if names_part or is_pin or cites or re.match(r"[xX][0-9]+[A-Za-z]{1,2}[0-9]", after):
        return "it reads as a part's designation"
    if goes_on(text, mention):
        return "more tolerance text follows that cannot be read as a part of it"
    if mention.sign:
        return ""
    is_count = _COUNT.match(before) and (is_size or before.endswith(" "))
    if (
        _LIST.search(before)
        or (_PRODUCT.search(before) and not is_count)
        or re.search(r"Ø[0-9.,]+ ?-? ?$", before)
    ):
        return "it is not clear which number is the size"
    if re.search(r"(?<![0-9A-Za-z.,])[1-3] $", before) and re.fullmatch(r"[0-9]{3}", mention.size_text):
        return "it is not clear whether the space separates thousands"
    return ""


def _weak_support(mention: Mention, before: str, after: str) -> str | None:
    """Weigh a number and a class with nothing else to vouch for them."""
    first, size = mention.classes[0], mention.size
    if size is None or len(mention.classes) == 2 or not 0 < size <= 3150:
        return None
    is_material_number = re.fullmatch(r"[1-3]\.[0-9]{4}", mention.size_text) and first.grade >= 10
    is_temper = (
        re.fullmatch(r"[1-3][0-9]{3}", mention.size_text) and first.letter == "H" and first.grade >= 12
    )
    if is_material_number or is_temper or (first.letter == "M" and size <= 16):
        return None
    alone = _COUNT.match(before) and _TRAILER.match(after)
    if not is_usual(first):
        is_rare_class = first.letter not in _HOMONYMS and 4 <= first.grade <= 13 and mention.gap
        return f"no diameter sign, and {first} is an unusual class" if alone and is_rare_class else None
    if not alone:
        return "no diameter sign or dimension says that this number is a size"
    if mention.size_text.endswith("."):
        return "no diameter sign, and the number also reads as that of a note"
    if len(mention.size_text) == 1 and not mention.gap and first.letter in "KkRnpue":
        return "no diameter sign, and it also reads as a value such as a resistor's"
    is_roughness = first.letter == "N" and (first.grade in (6, 8) or _RA.get(first.grade) == str(size))
    if first.letter == "M" or is_roughness:
        return f"no diameter sign, and {first} also reads as {_HOMONYMS[first.letter][0]}"
    if first.letter in "Hh" and first.grade >= 10 and not mention.gap and size <= 24:
        return "no diameter sign, and it also reads as a time or a count of bars"
    return ""


def _lone_classes(
    text: str, setting: Setting, found: list[Mention], sizes: list[Mention]
) -> Iterator[Mention]:
    """A class that no size leads up to may still belong to one, so it is not passed over."""
    taken = bytearray(len(text))
    for mention in found:
        taken[mention.start : mention.end] = b"\1" * (mention.end - mention.start)
    has_diameter = any(size.sign == "Ø" and not size.has_tolerance for size in sizes)
    for word in _CLASS_WORD.finditer(text):
        classes = [read_class(name) for name in word.groups() if name]
        if len(classes) == 2 and word["a"][0] == "L":
            del classes[0]  # a rolling bearing's bore, as in L0/k6
        if taken[word.start()] or not all(c and is_usual(c) and c.grade <= 11 for c in classes):
            continue
        first = classes[0]
        assert first is not None
        is_telling = len(classes) == 2 or first.letter in ("H", "JS") or first.letter.islower()
        on_dimension = setting != "text" and first.letter not in ("M", "N", "R", "C")
        alone = len(text) < 40 and text.strip(f" (){OPEN}{CLOSE}\nEⒺ") == word[0]
        follows_width = (
            _WIDTH.search(text, max(word.start() - 12, 0), word.start()) and first.letter not in "MRC"
        )
        if on_dimension or follows_width or (is_telling and (alone or has_diameter or len(classes) == 2)):
            sides = [Side(word.span(), tolerance_class) for tolerance_class in classes]
            start = word.start()
            yield Mention(
                start,
                (start, start),
                word.end(),
                None,
                sides=sides,
                joint="/",
                doubt="a class with no size before it",
            )
