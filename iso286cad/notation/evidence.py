"""Weigh whether a mention is a callout: certain, doubtful, or something else altogether.

Certain means accounted for. Something has to vouch for the number as a size, and every other term of
its clause has to have a role that leaves the meaning alone. `doubts/` has the ways in which that can fail.
"""

import re

from iso286cad.notation.characters import inline
from iso286cad.notation.clause import HARMLESS, Clause, Setting
from iso286cad.notation.doubts import NoCallout, of_class, of_clause, of_named_fit, of_size
from iso286cad.notation.loose import loose_classes
from iso286cad.notation.mention import Mention, Span
from iso286cad.notation.splines import spline_sizes
from iso286cad.notation.terms import LOOK_ALIKE, Account, Terms
from iso286cad.notation.tokens import Kind
from iso286cad.notation.vocabulary import MAKES_A_MEASURE, MAKES_A_NAME, MAKES_A_SIZE, Role, Vocabulary

_LABEL = re.compile(r"(?i)(?:n[or]|id)\.?$|num|code|name|title|rev|mat")  # within a tag such as PARTNO


def callouts(
    text: str, setting: Setting = "text", measured: Span | None = None, vocabulary: Vocabulary = Vocabulary()
) -> list[Mention]:
    """The mentions that are callouts or may be, in order; a doubtful one has its `doubt` set.

    `measured` is where a dimension shows its measurement.

    >>> [(m.size, m.evidence) for m in callouts("4x M6, REAM 10 H7")]
    [(Decimal('10'), ('REAM makes the number a size', 'REAM: a known word (size)'))]
    """
    terms = Terms(text, vocabulary)
    splines = spline_sizes(terms)
    found, taken = list[Mention](), set[int]()
    for at, term in enumerate(terms.all):
        mention = term.mention
        if term.kind is not Kind.NUMBER or mention is None or at in taken:
            continue
        if not (mention.has_tolerance or LOOK_ALIKE.match(terms.text, term.end)):
            continue
        clause = Clause(terms, at)
        try:
            is_the_size = setting != "text" and _is_the_size(clause, measured)
            _weigh(clause, setting if is_the_size else "text", bool(is_the_size and measured), at in splines)
        except NoCallout:
            continue
        if found:  # what looks like a class may have run into this size, as in `Ø8 js 6 H7`
            found[-1].end = min(found[-1].end, mention.start)
        found.append(mention)
        taken.add(at)
        if mention.classes or mention.doubt:  # its doubt speaks for the stray classes too
            taken.update(own for own in clause.accounts if terms[own].kind is Kind.CLASS)
    found += loose_classes(terms, taken, setting != "text")
    return sorted(found, key=lambda mention: mention.start)


def label_doubt(label: str, mention: Mention, vocabulary: Vocabulary = Vocabulary()) -> str:
    """What the name of an attribute or a property says against a bare number and class."""
    if not mention.classes or mention.sign or mention.evidence_of_its_own:
        return ""
    roles = {role for _, role in vocabulary.words(label.replace("_", " "))}
    is_other = _LABEL.search(label) or (roles & {*MAKES_A_NAME, Role.DEPTH} and not roles & {*MAKES_A_SIZE})
    return f"no diameter sign, and it is the value of {label}" if is_other else ""


def _is_the_size(clause: Clause, measured: Span | None) -> bool:
    """Of the dimension whose text this is."""
    mention = clause.mention
    if measured:
        return mention.has_size_in(measured)
    # A typed `4 M6` or `2-C1` counts features; it does not give the dimension's size.
    counts = len(mention.classes) == 1 and mention.classes[0].letter in ("M", "C", "R")
    only_a_count = all(clause.accounts[at] in (*HARMLESS, Account.PUNCTUATION) for at in clause.before)
    has_other_word = clause.terms.word_before(clause.at).role in (*MAKES_A_NAME, *MAKES_A_MEASURE)
    is_first = clause[-len(clause.before) - 1].kind is Kind.BREAK and only_a_count and not has_other_word
    return is_first and not (counts and mention.gap and not mention.sign)


def _weigh(clause: Clause, setting: Setting, is_measured: bool, is_in_spline: bool) -> None:
    """Set the mention's doubt and its evidence."""
    mention = clause.mention
    sign = "" if clause[0].role in MAKES_A_SIZE else mention.sign  # as in fi20
    support = [
        *(["a diameter sign"] if sign == "Ø" else []),
        *(["it is a dimension's size"] if setting == "size" and sign in ("", "Ø") else []),
        *(["a size in a spline's designation"] if is_in_spline else []),
    ]
    is_size = bool(support)
    if not mention.classes:
        mention.doubt = _doubt_without_class(clause, setting, is_size)
    elif sign not in ("", "Ø") or setting in ("radius", "angle"):
        mention.doubt = of_size.sign(clause, setting)
    else:
        word = of_size.governing_word(clause)
        support += mention.evidence_of_its_own
        if not is_size and word.role in MAKES_A_SIZE:
            support.append(f"{clause.spelling(word)} makes the number a size")
        # All are asked, since a later one may find that it is no callout at all.
        doubts = (
            of_named_fit.ring(mention),
            "" if is_size else of_size.word_before(clause, word),
            "" if is_in_spline else of_class.spelling(clause, setting, is_size),
            of_clause.purpose(clause, is_in_spline),
            "" if is_in_spline or sign else of_size.neighbours(clause, setting, word),
            of_clause.units(clause) or of_clause.strays(clause),
            of_size.layout(clause, setting, is_measured) or of_size.lost_point(clause),
            "" if support else of_size.bare(clause),
        )
        mention.doubt = next(filter(None, doubts), "")
        of_clause.weigh_values(clause)
        support = support or ([] if mention.doubt else ["a usual class, with nothing else in its line"])
    mention.evidence = tuple(map(inline, (*support, *clause.explained())))


def _doubt_without_class(clause: Clause, setting: Setting, is_size: bool) -> str:
    """A size with only printed values, or with something like a class."""
    mention = clause.mention
    if not mention.has_tolerance:
        near = LOOK_ALIKE.match(clause.terms.text, mention.end)
        if not (is_size and near):
            raise NoCallout
        mention.end = near.end()
        return f"{inline(near[0]).strip()} is not a tolerance class, but looks like one"
    is_angle = clause[1].kind is Kind.DEGREE
    is_length = mention.sign in ("", "Ø", "R") and setting != "angle" and not is_angle
    is_alone = clause.starts_line and clause.holds_only(*HARMLESS)
    if not (is_length and (is_size or is_alone or (mention.sides and not of_size.is_in_list(clause)))):
        raise NoCallout
    goes_on = clause[1].kind is Kind.STROKE and clause.accounts.get(clause.at + 2) is Account.STRAY_VALUE
    return of_clause.strays(clause) if goes_on else of_clause.units(clause)
