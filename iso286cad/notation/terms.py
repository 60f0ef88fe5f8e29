"""A text as a row of terms, and the role of each term that is not the callout itself.

A term is a size or a class as the grammar read it, a word with its role, or any other token.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from iso286cad.notation.characters import CLOSE, OPEN, OVER, latin
from iso286cad.notation.grammar import parse
from iso286cad.notation.homonyms import is_telling, is_usual
from iso286cad.notation.mention import Mention
from iso286cad.notation.printed import MICROMETRES, places, unit_name
from iso286cad.notation.tokens import Kind, Token, tokenize
from iso286cad.notation.vocabulary import Role, Vocabulary

LOOK_ALIKE = re.compile(
    rf"""\ ?(?: (?:[Hh]|[Jj][Ss]) \ [0-9]{{1,2}}              # a space within it
        | (?:[IiOoQqа-яА-Я]|[Ii][Ss]|jS) [4-9] | н1[0-4]       # a letter that is not used, or not Latin
        | IT \ ?[0-9]{{1,2}}                                   # a grade with no letter
        | [Hh] (?:[lI][0-9lIO]|1[lIO]|0[0-9])                  # a letter for a digit
        | [Hh] (?:[₁-₉¹²³⁴-⁹]{{1,2}}|{OPEN}[ {OVER}]*[0-9]{{1,2}}[ {OVER}]*{CLOSE})  # a grade off the line
        | [ᴬ-ᵛʰʲʳˢᶠⁿ]{{1,2}} [¹²³⁴-⁹][⁰¹²³⁴]?                  # raised letters
    )(?![0-9A-Za-z]|[.,][0-9])""",
    re.VERBOSE,
)
_JOINS_NUMBERS = (Kind.DASH, Kind.STROKE, Kind.COLON, Kind.RANGE, Kind.SEPARATOR)
_PREPOSITIONS = ("in", "um")  # which are units too


class Account(StrEnum):
    """What a term beside a callout is."""

    COUNT = "a count"
    DEPTH = "a depth"
    LENGTH = "a length or a count"
    SIZE = "another size"
    MEASURE = "another measure"
    ANGLE = "an angle or a temperature"
    ROUGHNESS = "a roughness"
    THREAD = "a thread"
    NAME = "a name or a number in a list"
    WITH_WORD = "it goes with the word beside it"
    MODIFIER = "a modifier"
    UNIT = "the size's unit"
    WORD = "a known word"
    UNKNOWN = "an unknown word"
    PUNCTUATION = "punctuation"
    STRAY_NUMBER = "a number that nothing explains"
    STRAY_VALUE = "a tolerance value"
    STRAY_UNIT = "a unit"
    STRAY_CLASS = "another class"


STRAYS = (Account.STRAY_VALUE, Account.STRAY_UNIT, Account.STRAY_CLASS, Account.STRAY_NUMBER)
# What a word makes of the number after it, and of the number before it.
_AFTER_WORD: dict[Role | None, Account] = {
    **dict.fromkeys((Role.SIZE, Role.FEATURE, Role.FEATURES, Role.PITCH_CIRCLE), Account.SIZE),
    Role.COUNT: Account.COUNT,
    **dict.fromkeys((Role.LABEL, Role.STANDARD, Role.MATERIAL, Role.PART), Account.NAME),
    Role.DEPTH: Account.DEPTH,
    Role.MEASURE: Account.MEASURE,
    Role.ROUGHNESS: Account.ROUGHNESS,
    Role.THREAD: Account.THREAD,
}
_BEFORE_WORD: dict[Role | None, Account] = {
    **{role: account for role, account in _AFTER_WORD.items() if role not in (Role.LABEL, Role.STANDARD)},
    **dict.fromkeys((Role.FEATURE, Role.FEATURES), Account.COUNT),
}
# What the letters that touch a number make of it.
_BY_LETTER = {
    **dict.fromkeys(("M", "G", "Tr"), Account.THREAD),
    **dict.fromkeys(("R", "r", "C", "t"), Account.MEASURE),
    "IT": Account.STRAY_CLASS,
}


@dataclass(frozen=True, slots=True)
class Term:
    kind: Kind  # NUMBER for a size, and CLASS for a class with none
    text: str
    start: int
    end: int
    gap: int
    role: Role | None = None
    mention: Mention | None = None
    others: tuple[Mention, ...] = ()  # the further numbers of `58-62` or `1:10`

    @property
    def is_callout(self) -> bool:
        """Or may be one: it is a size with a class."""
        return self.kind is Kind.NUMBER and self.mention is not None and bool(self.mention.classes)


END = Term(Kind.BREAK, "", 0, 0, 1)


class Terms:
    """The terms of one text. Beyond its ends there are line breaks."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.original, self.text = text, latin(text)
        self.all: list[Term] = []
        for term in _terms(self.text, vocabulary):
            self._add(term)

    def __getitem__(self, at: int) -> Term:
        return self.all[at] if 0 <= at < len(self.all) else END

    def _add(self, term: Term) -> None:
        first, joint = self[len(self.all) - 2], self[len(self.all) - 1]
        is_joined = joint.kind in _JOINS_NUMBERS and not (joint.gap or term.gap)
        goes_on = is_joined and _is_bare(first) and _is_bare(term) and len(first.others) < 8
        if goes_on and term.mention and not term.mention.sign:
            spelt, others = self.text[first.start : term.end], (*first.others, term.mention)
            self.all[-2:] = [replace(first, text=spelt, end=term.end, others=others)]
        else:
            self.all.append(term)

    def word_before(self, at: int, *passing: Role) -> Term:
        """The term before, past a colon and up to three words of these roles, as in `REAM TO: 8`."""
        at -= 1
        for _ in range(3):
            at -= self[at].kind is Kind.COLON or self[at].role in passing
        return self[at]

    def word_after(self, at: int) -> Term:
        """The term after, past a unit and such words as in `20 µm MIN DEEP`."""
        at += 1 + (self[at + 1].kind is Kind.UNIT)
        return self[at + 1] if self[at].role is Role.LIMIT and self[at + 1].role else self[at]

    def account(self, at: int, size: Decimal | None) -> Account:
        """What a term is, where it stands beside a callout of this size."""
        term = self[at]
        if term.kind is Kind.NUMBER:
            return self._number(at, size)
        if term.kind is Kind.CLASS:
            return self._class(at)
        if term.kind is Kind.SMALL_VALUE:
            return Account.STRAY_VALUE
        if term.kind is Kind.UNIT or term.role is Role.UNIT:
            return self._unit(at)
        if term.kind in (Kind.ENVELOPE, Kind.MODIFIER):
            return Account.MODIFIER
        if term.kind not in (Kind.WORD, Kind.SYMBOL, Kind.RING):
            return Account.PUNCTUATION
        is_second_class = self[at - 1].kind is Kind.STROKE and self[at - 2].is_callout and len(term.text) <= 2
        if LOOK_ALIKE.match(self.text, term.start) or (is_second_class and term.text.isascii()):
            return Account.STRAY_CLASS
        if term.role:
            return Account.WORD
        return Account.PUNCTUATION if term.text in "&!'«»„“<>{}" else Account.UNKNOWN

    def _unit(self, at: int) -> Account:
        term, before = self[at], self[at - 1]
        if term.text.lower() in _PREPOSITIONS and self[at + 1].kind is not Kind.BREAK:
            return Account.WORD
        is_of_a_number = before.kind in (Kind.NUMBER, Kind.CLASS) and not before.is_callout
        return Account.PUNCTUATION if is_of_a_number or term.text.lower() == "mm" else Account.STRAY_UNIT

    def _class(self, at: int) -> Account:
        mention = self[at].mention
        if mention is None or len(mention.classes) == 2 or mention.ring:
            return Account.STRAY_CLASS
        letter, grade = found = mention.classes[0]
        if letter == "N":
            return Account.ROUGHNESS
        if letter in "CRTtzZ":
            return Account.MEASURE
        is_named = Account.NAME in (
            _AFTER_WORD.get(self.word_before(at).role),
            _BEFORE_WORD.get(self[at + 1].role),
        )
        if is_named and not (is_telling(found) and grade < 10):
            return Account.NAME
        may_be_class = is_usual(found) or ((letter.islower() or letter == "H") and 4 <= grade <= 18)
        return Account.STRAY_CLASS if may_be_class else Account.NAME

    def _number(self, at: int, size: Decimal | None) -> Account:
        """The first of these that holds: its own sign, the word before it, its value, the word after it."""
        term, before, after = self[at], self[at - 1], self[at + 1]
        mention = term.mention
        if mention is None:
            return Account.STRAY_NUMBER
        if after.kind is Kind.DEGREE:
            return Account.ANGLE
        if account := _BY_LETTER.get(mention.sign):
            return account
        if after.kind is Kind.TIMES and before.kind is not Kind.TIMES and not mention.sign:
            return Account.COUNT if term.text.isdigit() else Account.MEASURE
        if self._is_signed(at):
            is_of_a_measure = self.word_before(at - 1, Role.PLAIN).role in (Role.DEPTH, Role.MEASURE)
            return Account.MEASURE if is_of_a_measure else Account.STRAY_VALUE
        if size and mention.size == size and mention.has_tolerance and not mention.classes:
            return Account.STRAY_VALUE
        governed = _AFTER_WORD.get(term.role or self.word_before(at, Role.PLAIN, Role.LIMIT).role)
        is_limit = mention.limits or Role.LIMIT in (self.word_before(at).role, after.role)
        if not governed and before.kind is Kind.TIMES and not mention.sign:
            return Account.LENGTH
        is_word_taken = not governed and self[at + 2].kind is Kind.NUMBER  # as in `0.017 DEEP 12`
        governed = governed or _BEFORE_WORD.get(self.word_after(at).role)
        if governed in (Account.SIZE, Account.COUNT) and (
            _is_tiny(mention, size) or (is_limit and _may_be_a_limit(term, size))
        ):
            return Account.STRAY_VALUE
        if governed:
            is_fine = 0 < (mention.size or 1) * 10 < 1
            return Account.STRAY_VALUE if is_fine and (before.is_callout or is_word_taken) else governed
        return self._ungoverned(at, mention, size)

    def _is_signed(self, at: int) -> bool:
        """A dash is a minus sign unless it is a hyphen, a bullet, or that of a count."""
        sign, mention = self[at - 1], self[at].mention
        if mention is None or mention.sign:
            return False
        if sign.kind is not Kind.DASH:
            return sign.kind in (Kind.PLUS, Kind.PLUS_MINUS)
        is_hyphen = not sign.gap and self[at - 2].kind in (Kind.WORD, Kind.NUMBER, Kind.CLASS)
        if self[at - 2].is_callout and not self[at + 1].role:
            return True
        return (mention.size or 1) < 1 or not (is_hyphen or self[at].gap or self[at + 1].role)

    def _ungoverned(self, at: int, mention: Mention, size: Decimal | None) -> Account:
        term, before, after = self[at], self.word_before(at), self[at + 1]
        if not mention.classes and _may_be_a_limit(term, size):
            return Account.STRAY_VALUE
        if mention.sign == "Ø" or after.kind is Kind.DIAMETER or mention.sides:
            return Account.STRAY_VALUE if _is_tiny(mention, size) else Account.SIZE
        is_small = any(own.size is not None and own.size < 1 for own in (mention, *term.others))
        is_micro = after.role is Role.UNIT or (
            after.kind is Kind.UNIT and unit_name(after.text) == MICROMETRES
        )
        if is_small or is_micro or before.role in (Role.LIMIT, Role.TOLERANCE, Role.ALTERNATIVE):
            return Account.STRAY_VALUE
        starts_line = self[at - 1].kind is Kind.BREAK or self[at - 1].kind is Kind.LEFT
        is_numeral = len(term.text) <= 3 and (term.text.endswith(".") or after.text == ")")
        if starts_line and is_numeral and (self[at - 1].kind is Kind.BREAK or len(term.text) == 1):
            return Account.NAME
        if term.text.isdigit() and self._counts(at):
            return Account.COUNT
        if mention.sign or Kind.WORD in (before.kind, after.kind) or before.kind is Kind.SYMBOL:
            return Account.WITH_WORD
        return Account.STRAY_NUMBER

    def _counts(self, at: int) -> bool:
        """As in `4-8 H7`, `4/Ø8` and `4 Ø8`."""
        joint = self[at + 1]
        is_joined = joint.kind in (Kind.DASH, Kind.STROKE, Kind.SEPARATOR)
        counted = self[at + 1 + is_joined].mention
        if counted is None or len(self[at].text) > 2:
            return False
        return bool(counted.sign) or (joint.kind is Kind.DASH and not self[at - 1].is_callout)


def _is_bare(term: Term) -> bool:
    return term.kind is Kind.NUMBER and term.mention is not None and not term.mention.has_tolerance


def _is_tiny(mention: Mention, size: Decimal | None) -> bool:
    """Whether it is more likely a deviation of this size than a size of its own."""
    return bool(size and mention.size and not mention.sign and mention.size < size / 100)


def _may_be_a_limit(term: Term, size: Decimal | None) -> bool:
    """Whether it lies as near to the size, and is spelt as finely, as a limit of size."""
    for own in (term.mention, *term.others) if term.mention and size else ():
        value = own.limits.upper if own.limits else own.size
        is_fine = bool(own.limits) or places(own.size_text) >= 2
        if size and value and is_fine and abs(value - size) <= size / 20:
            return True
    return False


def _terms(text: str, vocabulary: Vocabulary) -> Iterator[Term]:
    tokens = tokenize(text)
    at = 0
    for mention in parse(text, tokens):
        while tokens[at].start < mention.start:
            yield from _words(tokens[at], vocabulary)
            at += 1
        kind = Kind.NUMBER if mention.size_text else Kind.CLASS
        role = vocabulary.role(mention.sign) if len(mention.sign) == 2 else None  # as in Ra1.6
        spelt = text[mention.start : mention.end]
        yield Term(kind, spelt, mention.start, mention.end, tokens[at].gap, role, mention)
        at = _past(tokens, at, mention.end)
    for token in tokens[at:]:
        yield from _words(token, vocabulary)


def _past(tokens: Sequence[Token], at: int, end: int) -> int:
    while at < len(tokens) and tokens[at].start < end:
        at += 1
    return at


def _words(token: Token, vocabulary: Vocabulary) -> Iterator[Term]:
    if token.kind is Kind.WORD and (len(words := list(vocabulary.cut(token.text))) > 1):
        start, gap = token.start, token.gap
        for word, role in words:
            yield Term(Kind.WORD, word, start, start + len(word), gap, role)
            start, gap = start + len(word), 0
    elif token.kind in (Kind.WORD, Kind.SYMBOL):
        yield Term(*token, vocabulary.role(token.text))
    else:
        is_preposition = token.kind is Kind.UNIT and token.text.lower() in _PREPOSITIONS
        fixed = {Kind.ARROW: Role.REVISION, Kind.DIAMETER: Role.SIZE}.get(token.kind)
        yield Term(*token, Role.PLAIN if is_preposition else fixed)
