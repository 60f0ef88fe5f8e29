"""Is the rest of the clause accounted for, and does it leave the callout's meaning alone?"""

from iso286cad.notation.clause import Clause
from iso286cad.notation.mention import Printed
from iso286cad.notation.notes import is_spelt_in_inches
from iso286cad.notation.printed import MICROMETRES, places, unit_name
from iso286cad.notation.terms import STRAYS, Account
from iso286cad.notation.tokens import Kind
from iso286cad.notation.vocabulary import Role


def purpose(clause: Clause, is_in_spline: bool) -> str:
    """A history, a pitch circle or a bought part is not a size to be made."""
    mention, first = clause.mention, clause.mention.classes[0]
    if clause.word_in_line(Role.REVISION):
        return "it reads as a revision note"
    before, after = clause.terms.word_before(clause.at), clause[1]
    for word, beyond in (
        (before, clause[-2]),
        (after, clause.terms[clause.at + 2 + (clause[2].text == "=")]),
    ):
        if word.role is Role.PITCH_CIRCLE and beyond.kind is not Kind.NUMBER:
            return f"beside {clause.spelling(word)} the size is that of a pitch circle"
    has_length = after.kind is Kind.TIMES and clause[2].kind is Kind.NUMBER
    is_named = clause.terms.word_before(clause.at - (clause[-1].kind in (Kind.DASH, Kind.SEPARATOR)))
    is_part = is_named.role is Role.PART and not first.is_hole
    is_designated = (
        has_length and not is_in_spline and (str(first) == "m6" or clause.word_in_line(Role.STANDARD))
    )
    return (
        "it reads as a part's designation" if len(mention.sides) == 1 and (is_part or is_designated) else ""
    )


def units(clause: Clause) -> str:
    """A unit behind the tolerance is the size's too. It is taken if the size is spelt to suit it."""
    mention, after = clause.mention, clause[1]
    named = [side.printed.unit for side in mention.sides if side.printed and side.printed.unit]
    is_preposition = after.role is Role.PLAIN and clause[2].kind is Kind.WORD
    if after.kind is Kind.UNIT and not (is_preposition and not is_spelt_in_inches(mention)):
        if unit_name(after.text) not in ("mm", "in") or (is_preposition and mention.unit):
            return ""  # a stray, or a word
        named.append(unit_name(after.text))
        clause.accounts[clause.at + 1] = Account.UNIT
        if is_preposition:
            return f"{after.text!r} may be a word, or say that the size is in inches"
    printed = mention.sides[-1].printed if mention.classes else None
    if (
        printed
        and not named
        and _may_be_micrometres(printed)
        and clause.accounts.get(clause.at + 1) is Account.UNKNOWN
    ):
        return f"the word {clause.spelling(after)!r} may be the unit of its values"
    for name in named:
        unit = "in" if name == "in" else "mm"
        if mention.unit not in (None, unit):
            return "the size and its tolerance are given in different units"
        is_inch_like = is_spelt_in_inches(mention) or (not mention.classes and places(mention.size_text) > 1)
        if unit == "in" and not mention.unit and not is_inch_like:
            return "its tolerance has an inch mark, but the size is written as millimetres are"
        if name != MICROMETRES:
            mention.unit = "in" if unit == "in" else "mm"
    return ""


def _may_be_micrometres(printed: Printed) -> bool:
    return not printed.are_limits and max(abs(printed.upper), abs(printed.lower)) >= 1


def strays(clause: Clause) -> str:
    """To rewrite a callout beside a piece of a tolerance would leave two tolerances."""
    for account in STRAYS:
        if found := clause.first(account):
            return f"{clause.spelling(found[0])!r} is {account}, and cannot be read as a part of the callout"
    return ""


def weigh_values(clause: Clause) -> None:
    """In `Ø30 h6 +0.3 for grinding` the one value may belong to the words after it."""
    mention, after = clause.mention, clause[1]
    side = mention.sides[-1]
    printed = side.printed
    if printed is None or side.span[1] != mention.end or not side.class_first:
        return
    is_single = printed.text[0] in "+-±" and not any(mark in printed.text[1:] for mark in "+-/ ")
    is_on_next_line = "\n" in clause.terms.text[mention.start : mention.end]
    is_word = after.kind is Kind.WORD or after.role is Role.PLAIN
    words = (clause.terms[at] for at in clause.after if clause.terms[at].kind is Kind.WORD)
    if is_single and is_word and (is_on_next_line or any(word.role is not Role.PLAIN for word in words)):
        side.printed = printed._replace(is_sure=False)
