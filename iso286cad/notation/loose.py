"""A class that no size leads up to may still belong to one, so it is not passed over."""

from collections.abc import Container, Iterator

from iso286cad.notation.clause import Clause
from iso286cad.notation.homonyms import is_telling, is_usual
from iso286cad.notation.mention import Mention, Side
from iso286cad.notation.terms import Account, Terms
from iso286cad.notation.tokens import Kind
from iso286cad.notation.vocabulary import MAKES_A_NAME, MAKES_A_SIZE, Role

_BLANKET = "a class with no size: a note on many sizes is not rewritten"


def loose_classes(terms: Terms, taken: Container[int], is_on_dimension: bool) -> Iterator[Mention]:
    """One doubtful mention for each clause with such a class. The terms in `taken` are spoken for."""
    has_diameter = any(own.mention and own.mention.sign == "Ø" and not own.mention.sides for own in terms.all)
    done = -1
    for at, term in enumerate(terms.all):
        mention = term.mention
        if mention is None or not mention.classes or at in taken or at <= done:
            continue
        if not all(is_usual(found) or found.is_ring for found in mention.classes):
            continue
        clause = Clause(terms, at)
        if any(found.grade > 11 for found in mention.classes) and not _is_of_features(clause):
            continue
        if doubt := _doubt(clause, is_on_dimension, has_diameter):
            done = at + len(clause.after)
            sides = [Side(side.span, side.tolerance_class) for side in mention.sides]
            start, end = sides[0].span[0], sides[-1].span[1]
            found = Mention(start, (start, start), end, None, sides=sides, joint="/", doubt=doubt)
            found.evidence = tuple(clause.explained())
            yield found


def _is_of_features(clause: Clause) -> bool:
    """`HOLES H12` is a blanket note. With the tolerance of all other sizes, it is a general tolerance."""
    is_general = "±" in clause.terms.text[clause[0].end : clause[0].end + 80]
    is_named = clause.word(Role.FEATURE, Role.FEATURES) and not clause.word_in_line(Role.MATERIAL)
    return bool(is_named) and not (is_general or clause.mention.size_text)


def _doubt(clause: Clause, is_on_dimension: bool, has_diameter: bool) -> str:
    mention, first = clause.mention, clause.mention.classes[0]
    is_pair = len(mention.classes) == 2 or bool(mention.ring)
    may_be_other = first.letter in ("M", "N", "R", "C")
    is_part_of_name = clause.runs_on or (not clause[0].gap and clause[-1].kind in (Kind.DASH, Kind.WORD))
    if is_pair or (is_on_dimension and not may_be_other and not clause.runs_on):
        return "a class with no size before it"
    if mention.size_text:  # which was found to be something else
        return "a class with no size before it" if is_telling(first) and has_diameter else ""
    word = clause.terms.word_before(clause.at)
    if (
        (is_telling(first) or first.letter in "Hh")
        and not clause.runs_on
        and clause.word(Role.FEATURE, Role.FEATURES)
        and word.role is not Role.LABEL
    ):
        return _BLANKET
    if word.role in MAKES_A_NAME or (is_part_of_name and not (clause[-1].role or clause[1].role)):
        return ""
    is_alone = len(clause.terms.all) < 6 and clause.holds_only(Account.MODIFIER)
    if is_telling(first) and (is_alone or has_diameter):
        return "a class with no size before it"
    if clause.word(Role.STANDARD, Role.MATERIAL, Role.THREAD) and not is_telling(first):
        return ""
    if clause.word(*MAKES_A_SIZE) and (not may_be_other or str(first) == "N9"):
        return _BLANKET
    return _BLANKET if first.letter in ("H", "h") and clause.first(Account.WORD, Account.UNKNOWN) else ""
