"""Is the number the size that the class belongs to?"""

import re

from iso286cad.notation.clause import HARMLESS, Clause, Setting
from iso286cad.notation.doubts import NoCallout, doubt_if
from iso286cad.notation.homonyms import homonym_of, is_roughness_value, is_telling, is_usual
from iso286cad.notation.terms import Account, Term
from iso286cad.notation.tokens import Kind
from iso286cad.notation.vocabulary import MAKES_A_MEASURE, MAKES_A_NAME, MAKES_A_SIZE, Role

_UNCLEAR = "it is not clear which number is the size"
_LARGEST_SIZE = 3150
_LARGEST_COUNT = 12  # of a bare `N x S`, which may also be a product


def governing_word(clause: Clause) -> Term:
    """The word before the size. At the end of the line above it counts too, if it has no number there."""
    if clause[0].role:
        return clause[0]
    if clause[-1].kind is Kind.BREAK and clause[-2].role and not _is_plain_number(clause[-3]):
        return clause[-2]
    is_year = clause[-1].kind in (Kind.DASH, Kind.COLON) and clause[-2].kind is Kind.NUMBER
    for name in (clause[-3], clause[-4]) if is_year else ():
        if name.role is Role.STANDARD:  # as in GB/T5783-2000 M6
            return name
    if clause[-1].kind is Kind.TIMES and clause[-2].kind is Kind.NUMBER:
        word = clause.terms.word_before(clause.at - 2, Role.PLAIN)  # as in REAM 2x 8 H7
        return word if word.role in MAKES_A_SIZE else clause[-1]
    return clause.terms.word_before(clause.at - (clause[-1].kind in (Kind.DASH, Kind.LEFT)), Role.PLAIN)


def _is_plain_number(term: Term) -> bool:
    return term.mention is not None and not term.mention.sign


def sign(clause: Clause, setting: Setting) -> str:
    """A class on something that is no diameter or width, or on a number with a letter before it."""
    letters, first = clause.mention.sign, clause.mention.classes[0]
    if not is_usual(first) or (clause[0].role and clause[0].role not in MAKES_A_MEASURE):
        raise NoCallout
    if letters == "R" or setting in ("radius", "angle"):
        what = "an angle" if setting == "angle" else "a radius"
        return f"a class on {what}; ISO 286 covers diameters and widths"
    may_be_sign = letters in tuple("DdOoSBb") or (setting == "size" and letters not in ("M", "Tr"))
    return doubt_if(may_be_sign and not clause.runs_on, f"{letters} may or may not be the sign of a size")


def word_before(clause: Clause, word: Term) -> str:
    """What the word before a number with no diameter sign makes of it."""
    mention, spelt = clause.mention, clause.spelling(word)
    if word.role in MAKES_A_NAME:
        first = mention.classes[0]
        is_class = mention.evidence_of_its_own or (is_telling(first) and not homonym_of(first))
        may_be_size = is_class and word.role is not Role.STANDARD and word.end < clause[0].start
        return doubt_if(may_be_size, f"no diameter sign, and after {spelt} the number may be a name")
    if word.role in MAKES_A_MEASURE:
        return f"no diameter sign, and after {spelt} the number may not be the toleranced size"
    is_whole = mention.size_text.isdigit() and mention.gap and not mention.unit
    if is_whole and word.role is Role.FEATURE and int(mention.size_text) <= 4:
        return f"no diameter sign, and the number may be that of the {spelt}"
    if (
        is_whole
        and word.role is Role.COUNT
        and not any(clause.accounts[at] is Account.COUNT for at in clause.before)
    ):
        return f"no diameter sign, and after {spelt} the number may be a count"
    if is_whole and clause[1].role in (Role.COUNT, Role.FEATURES) and not clause.first(Account.COUNT):
        return f"no diameter sign, and the number may count the {clause.spelling(clause[1])}"
    is_unknown = word.kind in (Kind.WORD, Kind.SYMBOL) and not word.role and word.text not in "&░"
    if is_unknown and not mention.has_sure_values:
        return f"no diameter sign, and the word {spelt!r} before the number is not known"
    return ""


def is_in_list(clause: Clause) -> bool:
    """Whether the number goes on from another, as in `20/25`, `1:10` and `2'-6`."""
    joint, first = clause[-1], clause[-2]
    if joint.kind is Kind.DASH and first.text == "'":
        return True
    is_tight = joint.kind in (Kind.SEPARATOR, Kind.COLON) and not (joint.gap or clause[0].gap)
    is_joint = is_tight or joint.kind in (Kind.STROKE, Kind.RANGE)
    return is_joint and first.kind is Kind.NUMBER and not first.is_callout


def neighbours(clause: Clause, setting: Setting, word: Term) -> str:
    """Another number before one with no diameter sign may be the size, or a part of it."""
    before, mention = clause[-1], clause.mention
    diameters = (clause.terms[at].mention for at in clause.before)
    has_diameter = any(other and other.sign == "Ø" and not other.has_tolerance for other in diameters)
    if is_in_list(clause) or (has_diameter and word.role is not Role.SIZE and setting == "text"):
        return _UNCLEAR
    if before.kind is Kind.TIMES and clause[-2].kind is Kind.NUMBER and not _is_counted(clause, setting):
        return _UNCLEAR
    if before.kind is Kind.TIMES and clause[-2].kind is Kind.ENVELOPE:  # which ends the size before
        return _UNCLEAR
    if before.kind is Kind.DASH and clause[-2].kind is Kind.NUMBER and not clause[-2].text.isdigit():
        return _UNCLEAR
    if before.kind is Kind.NUMBER and re.search(r"(?<![0-9.,])[1-3]$", before.text):
        is_thousands = clause[0].gap == 1 and re.fullmatch(r"[0-9]{3}", mention.size_text)
        return "it is not clear whether the space separates thousands" if is_thousands else ""
    return ""


def _is_counted(clause: Clause, setting: Setting) -> bool:
    """`2x 8 H7` is a count and a size, but `20x8 H7` two sizes."""
    count, size = clause[-2], clause.mention.size
    if not count.text.isdigit() or clause[-3].kind is Kind.TIMES or clause[-3].role in MAKES_A_NAME:
        return False
    is_spelt_as_count = not clause[-1].gap and clause[0].gap
    is_few = size is not None and int(count.text) <= _LARGEST_COUNT and int(count.text) < size
    return bool(setting == "size" or is_spelt_as_count or (is_few and clause[0].gap))


def lost_point(clause: Clause) -> str:
    """In `DIA.500 H7` the point may end the word or start the number."""
    mention, text = clause.mention, clause.terms.text
    start = mention.size_span[0]
    is_unclear = text[start - 1 : start] == "." and re.fullmatch(r"[0-9]{3,}", mention.size_text)
    return "it is not clear whether the point belongs to the number" if is_unclear else ""


def layout(clause: Clause, setting: Setting, is_measured: bool) -> str:
    """A class before its size, or on the line below."""
    mention = clause.mention
    if mention.lead and not is_measured:
        return "the class stands before the size; write it after the size"
    if "\n" in mention.gap and setting != "size" and not (mention.sign and clause.ends_line):
        return "the class stands on the line below the size"
    return ""


def bare(clause: Clause) -> str:
    """Weigh a number and a class with nothing else to vouch for them."""
    mention = clause.mention
    first, size, spelt = mention.classes[0], mention.size, mention.size_text
    if mention.is_ansi:
        return "no diameter sign or dimension says that this number is a size"
    if size is None or len(mention.classes) == 2 or not 0 < size <= _LARGEST_SIZE:
        raise NoCallout
    is_material_number = re.fullmatch(r"[1-3]\.[0-9]{4}", spelt) and first.grade >= 10
    is_temper = re.fullmatch(r"[1-3][0-9]{3}", spelt) and first.letter == "H" and first.grade >= 12
    if is_material_number or is_temper or (first.letter == "M" and size <= 16):
        raise NoCallout
    homonym = homonym_of(first)
    is_alone = clause.starts_line and clause.holds_only(*HARMLESS) and not clause.word(*MAKES_A_NAME)
    if not is_usual(first):
        is_rare_class = not homonym and 4 <= first.grade <= 13 and mention.gap
        return doubt_if(is_alone and is_rare_class, f"no diameter sign, and {first} is an unusual class")
    if not is_alone:
        return "no diameter sign or dimension says that this number is a size"
    if spelt.endswith("."):
        return "no diameter sign, and the number also reads as that of a note"
    if len(spelt) == 1 and not mention.gap and first.letter in "KkRnpue":
        return "no diameter sign, and it also reads as a value such as a resistor's"
    is_named_alike = str(first) in ("M6", "M7", "N6", "N8", "P6", "S7") or is_roughness_value(size, first)
    if homonym and is_named_alike:
        return f"no diameter sign, and {first} also reads as {homonym.meaning}"
    if first.letter in "Hh" and first.grade >= 10 and not mention.gap and size <= 24:
        return "no diameter sign, and it also reads as a time or a count of bars"
    return ""
