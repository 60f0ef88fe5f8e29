"""Are the letter and the number a tolerance class?"""

from iso286cad.notation.clause import Clause, Setting
from iso286cad.notation.doubts import NoCallout, doubt_if, of_named_fit
from iso286cad.notation.homonyms import Homonym, homonym_of, is_usual, suits_thread
from iso286cad.notation.mention import Mention
from iso286cad.notation.terms import LOOK_ALIKE, Account, Term
from iso286cad.notation.tokens import Kind
from iso286cad.notation.vocabulary import Role

_NAMES_A_THING = (Role.MATERIAL, Role.PART, Role.LABEL, Role.THREAD, Role.STANDARD)
_OST_LETTERS = "АВСТХ"  # Cyrillic


def spelling(clause: Clause, setting: Setting, is_size: bool) -> str:
    """What else the letter and the number could be."""
    mention = clause.mention
    if mention.is_ansi:
        return of_named_fit.ansi(clause, is_size)
    first, is_pair = mention.classes[0], len(mention.classes) == 2
    homonym = homonym_of(first, in_note=setting == "text" and bool(mention.gap))
    may_be_class = is_size and (is_pair or not homonym or is_usual(first))
    if any(found.grade > 18 for found in mention.classes):
        return doubt_if(may_be_class, "grades above IT18 are not used on drawings")
    if clause.runs_on:
        is_mistyped = LOOK_ALIKE.match(clause.terms.text, mention.size_span[1])
        return doubt_if(
            may_be_class and (is_usual(first) or is_mistyped), f"{clause[1].text!r} runs on from the class"
        )
    if mention.joint == "-" and mention.classes[1].letter in "xX" and not mention.sides[1].printed:
        return f"{mention.classes[1]} may be a class, or a length or a count"
    if _is_of_older_system(clause):
        return "its Cyrillic letter may name a fit of the OST system, which has other limits"
    if mention.ring or (is_pair and mention.joint not in ("", " ")):
        return ""
    if "-" in mention.gap and ((homonym and first.letter != "H") or not is_size):
        return doubt_if(is_size and is_usual(first), f"the dash makes {first} a count's subject")
    if _has_proof(mention):
        return ""
    if first.letter in "xX" and not (is_size and mention.gap):
        raise NoCallout
    return (first.letter == "M" and _thread(clause)) or _words(clause, homonym, is_size)


def _is_of_older_system(clause: Clause) -> bool:
    """The fits of the Soviet OST system are Cyrillic letters that look like rare ISO classes."""
    return any(
        clause.terms.original[side.span[0]] in _OST_LETTERS and not is_usual(side.tolerance_class)
        for side in clause.mention.sides
        if side.tolerance_class
    )


def _has_proof(mention: Mention) -> bool:
    """Only a class has an envelope mark or values. But `20x10 ±0.1` and `20 x10 +0.2/0` are products."""
    if mention.classes[0].letter not in "xX":
        return mention.envelope or mention.has_sure_values
    values = mention.sides[0].printed
    return bool(values and mention.gap and values.upper * values.lower > 0)


def _thread(clause: Clause) -> str:
    """`M8` with a pitch or a thread's class is a thread, and may be one beside a hole that suits it."""
    mention, first = clause.mention, clause.mention.classes[0]
    pitch = clause[2].mention if clause[1].kind in (Kind.TIMES, Kind.DASH) else None
    if pitch and pitch.size is not None and pitch.size <= (3 if clause[1].kind is Kind.TIMES else 8):
        raise NoCallout
    is_bracketed = clause.terms.text[mention.end - 1] in ")]"
    if is_bracketed or (mention.size is not None and suits_thread(mention.size, first)):
        return f"it reads as a hole for an {first} thread"
    return ""


def _words(clause: Clause, homonym: Homonym | None, is_size: bool) -> str:
    """Beside a class that is rare or also something else, every word has to be known and harmless."""
    first = clause.mention.classes[0]
    if not homonym and is_usual(first):
        return ""
    meaning = f"may be {homonym.meaning}" if homonym else "is an unusual class"
    confirming = homonym and _confirming_word(clause, homonym)
    if homonym and first.grade not in homonym.class_grades:
        return doubt_if(is_size and not confirming, f"{first} reads as {homonym.meaning}")
    if homonym and not (is_size or is_usual(first)):
        return f"no diameter sign, and {first} {meaning}"
    unknown = clause.first(Account.UNKNOWN)
    naming = None if is_usual(first) else clause.word(*_NAMES_A_THING)
    if word := confirming or naming or (unknown and unknown[0]):
        return f"beside the word {clause.spelling(word)!r}, {first} {meaning}"
    return ""


def _confirming_word(clause: Clause, homonym: Homonym) -> Term | None:
    """In `N7 Ra 1.6` and `P6 ITEM 3` the word has a number of its own, and says nothing of the class."""
    is_free = homonym.confirmed_by in ((Role.ROUGHNESS,), (Role.LABEL,))
    in_line = clause.word_in_line(Role.MATERIAL) if homonym.confirmed_by == (Role.MATERIAL,) else None
    return in_line or clause.word(*homonym.confirmed_by, is_free=is_free)
