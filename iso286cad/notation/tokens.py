"""Cut a text into tokens, once, and step through them. The text went through `latin()`."""

import re
from collections.abc import Callable, Sequence
from enum import Enum
from functools import wraps
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

from iso286cad.notation import characters
from iso286cad.notation.characters import BAR, OVER, UNSPACED
from iso286cad.standard.classes import ToleranceClass, read_class

_VULGAR = "¼½¾⅛⅜⅝⅞"
_SMALL_DIGITS = "⁰¹²³⁴-⁹₀-₉"
_LETTER = rf"[^\W\d_Ø{_VULGAR}{_SMALL_DIGITS}{UNSPACED}]"
_ENDS_NUMBER = "(?![0-9]|[.,][0-9])"
_LOWERED_S = f"{characters.OPEN}[ ]*{OVER}[ ]*[sS][ ]*{characters.CLOSE}"
_CLASS = rf"(?:(?ai:cd|ef|fg|js|z[abc]|[a-hjkmnpr-vyz])|[jJ]{_LOWERED_S})(?:01|0|[1-9][0-9]?){_ENDS_NUMBER}"
_ENDS_WORD = rf"(?:(?!{_LETTER})|(?={_CLASS}|[xX][0-9Ø ]))"  # as in `20mmH7`
_WIDEST_GAP = 8  # spaces within a callout


class Kind(Enum):
    """Each kind of token, with its pattern. The first that matches wins."""

    # A leading point counts where it cannot be the full stop of an abbreviation.
    NUMBER = r"""[0-9]{1,9} (?:[.,][0-9]{1,12})? (?![0-9])
        | (?:(?<![\w.])|(?<=Ø)|(?<=\bR)|(?<=[0-9\ ][xX])) \.[0-9]{1,12} (?![0-9])"""
    VULGAR = f"[{_VULGAR}]"
    CLASS = _CLASS  # all but x, which is TIMES until the grammar finds a class there
    RING = rf"(?:[Ll][0-6]{_ENDS_NUMBER}|LN|KB|hB)(?!{_LETTER})"  # of a rolling bearing, as in L0/k6
    DIAMETER = rf"S?Ø(?!{_LETTER}{{3}}) | (?i:dia(?:meter|m)?){_ENDS_WORD}\.?"
    TIMES = rf"[xX*](?!{_LETTER}) | (?<=[0-9])[xX](?=[A-Z]{{1,3}}[0-9]|(?i:dia))"
    QUOTE = rf'(?<![^\s(:])"(?=\w) | (?<={_LETTER})"'
    UNIT = rf"""" | '' | 毫米 | 微米
        | (?:mm|MM|cm|CM|[µμu]m|[µμ]|mkm|(?i:inch(?:es)?|in)){_ENDS_WORD}"""
    ENVELOPE = characters.ENVELOPE.pattern
    MODIFIER = rf"\((?:LP|LS|G[GXNC]|C[CAV]|S[XNAMDRQ])\) | (?:CT|ACS|SCS|ALS)(?!{_LETTER}) | Ⓘ"
    # A Cyrillic ф has become Ø. `P.C.D.` and `A/F` are one word.
    WORD = rf"Ø?{_LETTER}+ (?:Ø{_LETTER}+)* (?:[./]{_LETTER}(?!\w))* (?:\.(?!\.))? | [{UNSPACED}]+"
    PLUS_MINUS = r"± | \+\ ?/\ ?- | \+-"
    PLUS = r"\+"
    ARROW = "-> | => | [→⇒]"
    DASH = "-"
    STROKE = r"[/\\]"
    OPEN = characters.OPEN
    DIVIDER = f"[{OVER}{BAR}]"
    CLOSE = characters.CLOSE
    LEFT = r"[(\[]"
    RIGHT = r"[)\]]"
    RANGE = r"\.{2,3} | […~÷]"
    SEPARATOR = "[.,;。、]"
    COLON = "[:=]"
    BREAK = r"\n"
    DEGREE = "[°º%]"
    SMALL_VALUE = rf"[⁺⁻₊₋][{_SMALL_DIGITS}·.,]*"  # a deviation in raised or lowered characters
    SYMBOL = r"[0-9]+ | \S"


_TOKEN = re.compile("|".join(f"(?P<{kind.name}>{kind.value})" for kind in Kind), re.VERBOSE)
_KINDS = {kind.name: kind for kind in Kind}


class Token(NamedTuple):
    kind: Kind
    text: str
    start: int
    end: int
    gap: int  # the spaces before it


def tokenize(text: str) -> list[Token]:
    """
    >>> [token.kind.name for token in tokenize("4xØ8H7 THRU")]
    ['NUMBER', 'TIMES', 'DIAMETER', 'NUMBER', 'CLASS', 'WORD']
    """
    tokens, before = [], 0
    for found in _TOKEN.finditer(text):
        start, end = found.span()
        tokens.append(Token(_KINDS[found.lastgroup or ""], found[0], start, end, start - before))
        before = end
    return tokens


def class_of(token: Token) -> ToleranceClass | None:
    """The s of js may stand below the line. `jS7` is no class."""
    return read_class(token.text if token.text.isascii() else "".join(filter(str.isalnum, token.text)))


class Cursor:
    """A place in a text's tokens."""

    def __init__(self, text: str, tokens: Sequence[Token]) -> None:
        self.text, self.tokens, self.at = text, tokens, 0
        self._first = 0

    def stride(self) -> None:
        """Start anew at the next token, however far away it stands."""
        self._first = self.at

    def peek(self, *kinds: Kind, ahead: int = 0, glued: bool = False) -> Token | None:
        """The next token, if it is of one of these kinds and stands near enough."""
        at = self.at + ahead
        token = self.tokens[at] if 0 <= at < len(self.tokens) else None
        if token is None or token.kind not in kinds:
            return None
        return token if token.gap <= (0 if glued else _WIDEST_GAP) or at <= self._first else None

    def take(self, *kinds: Kind, glued: bool = False) -> Token | None:
        if self.at >= len(self.tokens) or self.tokens[self.at].kind not in kinds:
            return None  # as most tries do, and far quicker than through `peek`
        token = self.peek(*kinds, glued=glued)
        self.at += token is not None
        return token

    @property
    def start(self) -> int:
        """Of the next token."""
        return self.tokens[self.at].start if self.at < len(self.tokens) else len(self.text)

    @property
    def end(self) -> int:
        """Of the last token that was taken."""
        return self.tokens[self.at - 1].end


_P = ParamSpec("_P")
_T = TypeVar("_T")
_Rule = Callable[Concatenate[Cursor, _P], _T | None]


def rule(read: _Rule[_P, _T]) -> _Rule[_P, _T]:
    """A rule of the grammar that gives None has taken no token."""

    @wraps(read)
    def attempt(cursor: Cursor, /, *arguments: _P.args, **options: _P.kwargs) -> _T | None:
        at = cursor.at
        found = read(cursor, *arguments, **options)
        if found is None:
            cursor.at = at
        return found

    return attempt
