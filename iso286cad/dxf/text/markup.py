"""The inline codes of MTEXT and TEXT: to plain text, and edits of that text back into the codes.

ezdxf decodes these too, but cannot say which codes a character came from, which an edit needs.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import isclose
from typing import Literal, NamedTuple

from iso286cad.notation.characters import BAR, CLOSE, OPEN, OVER, inline
from iso286cad.notation.writing import Splice

_MOST_REPEATED = 50  # groups, or codes in them
_MARKS = (
    "\ufdd0\ufdd1\ufdd2\ufdd3\ufdd4"  # ours, for stacks and the measurement: a drawing may not forge them
)
_CHARACTER = (
    rf"\\[Uu]\+[0-9A-Fa-f]{{4}}|\\[Mm]\+[1-5][0-9A-Fa-f]{{4}}|%%[cCdDpP%]|%%[0-9]{{3}}|\^[ IJM]|[{_MARKS}]"
)
_CODE = r"\\[LlOoKk]|%%[uUoO]|\\[fFp][^;\\]{0,300};|\\[HWQTACc][-+0-9.,]{0,24}[xX]?;?"
_SPECIAL = re.compile(rf"[\\{{}}%^<{_MARKS}]")
_TEXT = re.compile(rf"(?P<character>{_CHARACTER})|(?P<code>%%[uUoOkK])")
_IN_STACK = re.compile(rf"(?P<character>{_CHARACTER}|\\.)")
_MTEXT = re.compile(
    rf"(?={_SPECIAL.pattern})(?:"  # which is quicker than trying each of these at each letter
    rf"(?P<character>{_CHARACTER}|\\[\\{{}}~PNX])|(?P<open>\{{)|(?P<close>\}})|(?P<measurement><>)"
    rf"|(?P<code>{_CODE})"
    r"|(?P<stack>(?P<a>\\S)(?P<upper>(?:\\.|[^\\^/#;]){0,200}+)(?P<b>\^ ?|[/#]|)"
    r"(?P<lower>(?:\\.|[^\\;]){0,200}+)(?P<c>;|$))"
    r"|(?P<caxa>(?P<A>%[&*])(?P<UPPER>[^%]{0,40})(?P<B>%[/*^])(?P<LOWER>[^%\\{} ]{0,40})(?P<C>%b|)))"
)
_NAMED = {"%%c": "Ø", "%%d": "°", "%%p": "±", "%%%": "%", "^ ": "^", "^i": " ", "^j": "\n", "^m": ""}
_UNMARKED = str.maketrans(dict.fromkeys(_MARKS, "\ufffd"))
_ESCAPED = {"~": " ", "P": "\n", "N": "\n", "X": "\n"}
_MIF_CODECS = ("cp932", "cp950", "cp949", "johab", "gbk")
_FONTS: dict[str, Mapping[int, str | int]] = {
    # Here every lower-case letter is a sign; `e` is circularity, not the envelope.
    "gdt": str.maketrans(
        dict.fromkeys("abcdefghijklmopqrstuyz", "◌") | {"n": "Ø", "x": "↧", "v": "⌴", "w": "⌵"}
    ),
    "symbol": str.maketrans("fFjÆ", "ØØØØ"),
}
_FONT = re.compile(r"(?i)gdt|(?<=\\f)symbol\b")
_HEIGHT = re.compile(r"\\H\+?([0-9]*[.,]?[0-9]+)[.,]?([xX]?)")
_DISGUISES = re.compile(r"\\(?:K|[fF][^;\\]{0,300}?(?i:gdt|symbol))|%%[kK]")
_STRUCK = "░"  # stands for each character that is struck through, and so no longer counts
_NEW_STACKS = re.compile(f"((?:{OPEN}.*?{CLOSE})+)")
_TO_CODES = {ord(OPEN): "\\S", ord(OVER): "^ ", ord(BAR): "/", ord(CLOSE): ";"}
# A mark that is added alone keeps its space, which also ends an open CAXA stack.
_SPARE_SPACE = re.compile(rf"^ +(?=[{OPEN}A-WYZa-wyz])|(?<!^) (?=[(/])|(?<=/) ")


class Look(NamedTuple):
    """How closely new values are set."""

    is_tight: bool = False  # with no spaces
    scale: float = 0.7  # of a stack, against the text's height
    width: float = 0  # the width factor of its letters, if that is not the text's own


class Token(NamedTuple):
    kind: Literal["text", "character", "code", "open", "close"]
    raw: str
    plain: str = ""


@lru_cache(1024)
def plain_text(raw: str, is_mtext: bool, measurement: str = "<>") -> str:
    r"""What an entity shows, with stacks marked.

    >>> plain_text(r"{\fAIGDT;n}32\~H7\P%%p0.1", True)
    'Ø32 H7\n±0.1'
    """
    if not _SPECIAL.search(raw):
        return raw
    if _DISGUISES.search(raw):
        return "".join(token.plain for token in tokens(raw, is_mtext, measurement))

    def shown(found: re.Match[str]) -> str:
        kind = found.lastgroup
        if kind in ("code", "open", "close"):
            return ""
        if kind == "character":
            return _character(found[0])
        return "".join(token.plain for token in _read(found, measurement))

    return (_MTEXT if is_mtext else _TEXT).sub(shown, raw)


def tokens(raw: str, is_mtext: bool, measurement: str = "<>") -> list[Token]:
    found = list(_split(raw, _MTEXT if is_mtext else _TEXT, measurement))
    if _DISGUISES.search(raw):
        for at, (_, is_struck, font) in enumerate(_states(found)):
            token = found[at]
            if is_struck and token.plain not in _MARKS + "\n":
                found[at] = token._replace(plain=_STRUCK * len(token.plain))
            elif font and (token.kind == "text" or token.raw[:3].upper() == "\\U+"):
                found[at] = token._replace(plain=token.plain.translate(_FONTS[font]))
    return found


def _split(raw: str, pattern: re.Pattern[str], measurement: str = "<>") -> Iterator[Token]:
    at = 0
    for found in pattern.finditer(raw):
        if found.start() > at:
            yield Token("text", raw[at : found.start()], raw[at : found.start()])
        at = found.end()
        yield from _read(found, measurement)
    if at < len(raw):
        yield Token("text", raw[at:], raw[at:])


def _read(found: re.Match[str], measurement: str) -> Iterable[Token]:
    kind = found.lastgroup
    if kind == "character":
        return [Token("character", found[0], _character(found[0]))]
    if kind == "measurement":
        return [Token("character", "<>", measurement)]
    if kind == "stack":
        return _stack(*found.group("a", "upper", "b", "lower", "c"))
    if kind == "caxa":
        return _stack(*found.group("A", "UPPER", "B", "LOWER", "C"))
    return [Token("open" if kind == "open" else "close" if kind == "close" else "code", found[0])]


def _stack(start: str, upper: str, divider: str, lower: str, end: str) -> Iterator[Token]:
    yield Token("character", start, OPEN)
    yield from _split(upper, _IN_STACK)
    yield Token("character", divider, BAR if divider.endswith(("/", "#")) else OVER)
    yield from _split(lower, _IN_STACK)
    yield Token("character", end, CLOSE)


@lru_cache(4096)
def _character(code: str) -> str:
    return _meaning(code).translate(_UNMARKED)


def _meaning(code: str) -> str:
    if named := _NAMED.get(code.lower()):
        return named
    if len(code) == 1:
        return code
    if code[0] == "^":
        return ""
    if code[0] == "%":
        return {"127": "°", "128": "±", "129": "Ø"}.get(code[2:], chr(int(code[2:])))
    if len(code) == 2:
        return _ESCAPED.get(code[1], code[1])
    if code[1] in "Uu":
        return chr(int(code[3:], 16))
    return bytes.fromhex(code[4:]).decode(_MIF_CODECS[int(code[3]) - 1], "replace")[:1]


class _Height(NamedTuple):
    """A factor on an absolute height, or on the entity's own where `base` is zero."""

    base: float = 0
    factor: float = 1
    code: int = -1  # the token that set it

    def after(self, raw: str, code: int) -> "_Height":
        number = _HEIGHT.match(raw)
        if number is None:
            return self
        value = float(number[1].replace(",", "."))
        return _Height(self.base, self.factor * value, code) if number[2] else _Height(value, 1, code)

    def equals(self, other: "_Height") -> bool:
        """Nearly: programs undo 0.7 with 1.42857."""
        return self.base == other.base and isclose(self.factor, other.factor, rel_tol=0.005)


class _State(NamedTuple):
    height: _Height = _Height()
    is_struck: bool = False
    font: str = ""  # if it is one of symbols


def _states(found: Sequence[Token]) -> Iterator[_State]:
    groups = [_State()]
    for at, (kind, raw, _) in enumerate(found):
        state = groups[-1]
        if kind == "open":
            groups.append(state)
        elif kind == "close" and len(groups) > 1:
            groups.pop()
        elif kind == "code" and raw[1] == "H":
            groups[-1] = state._replace(height=state.height.after(raw, at))
        elif kind == "code" and raw[1] in "fF":
            groups[-1] = state._replace(font=font[0].lower() if (font := _FONT.search(raw)) else "")
        elif kind == "code" and raw in ("\\K", "\\k", "%%k", "%%K"):
            groups[-1] = state._replace(is_struck=raw == "\\K" or (raw[0] == "%" and not state.is_struck))
        yield groups[-1]


def splits_a_stack(plain: str, start: int, end: int) -> bool:
    """Stacks do not nest, so an edit cannot start or end inside one."""
    return any(
        plain.rfind(OPEN, max(at - 410, 0), at) > plain.rfind(CLOSE, max(at - 410, 0), at)
        for at in (start, end)
    )


def edit(
    raw: str,
    splices: Sequence[Splice],
    is_mtext: bool,
    can_stack: bool,
    measurement: str = "<>",
    look: Look = Look(),
) -> str:
    r"""Apply edits of the plain text. Formatting stays; groups that end up empty go.

    >>> edit(r"%%c32{\H0.5x;H7} THRU", [Splice(3, 5, " ±0.6")], True, True)
    '%%c32 %%p0.6 THRU'
    """
    found = list(_one_by_one(tokens(raw, is_mtext, measurement)))
    owner = [at for at, token in enumerate(found) for _ in token.plain]
    layout = _Layout(found)
    removed: set[int] = set()
    inserted: dict[int, str] = {}
    for start, end, new in sorted(splices):
        old = owner[start:end]
        removed.update(old)
        at = layout.place(owner[start - 1] if start else -1, old, start > 0 and new.startswith(" "))
        passed = [blank for blank in range(at, old[0] if old else at) if found[blank].plain]
        removed.update(passed)  # spaces between a stack and its height code stay before the new text
        new = " " * len(passed) + (new if can_stack else inline(new))
        if can_stack and (look.is_tight or CLOSE + OPEN in new):
            new = _SPARE_SPACE.sub("", new)
        inserted[at] = inserted.get(at, "") + new
    return _without_empty_groups(_assemble(found, removed, inserted, look))


edited = lru_cache(4096)(edit)  # a drawing says the same things many times


class _Layout:
    """Where new text goes among the codes. It takes the old text's colour and font, but the size's height.

    A place is the position of the token that the new text comes before.
    """

    def __init__(self, found: Sequence[Token]) -> None:
        self._found = found
        self._states = [_State(), *_states(found)]  # at each place

    def place(self, previous: int, old: Sequence[int], follows_size: bool) -> int:
        """For text in place of the tokens `old`, which come after the visible token `previous`."""
        letters = [at for at in old if self._found[at].plain != " "]
        if letters and not follows_size:
            return self._in_place_of(letters, previous)
        gap = [previous + 1]  # the places up to the next visible token
        while gap[-1] < len(self._found) and not self._found[gap[-1]].plain:
            gap.append(gap[-1] + 1)
        outside = next(at for at in gap if at == len(self._found) or self._found[at].kind != "close")
        height = self._states[gap[0] if letters else outside].height
        if (code := self._stack_code(previous)) is not None and code == height.code:
            height = self._states[code].height
        states = ((at, self._states[at]) for at in (*letters[:1], outside, *gap))
        return next((at for at, state in states if state.height.equals(height) and not state.font), outside)

    def _in_place_of(self, letters: Sequence[int], previous: int) -> int:
        """A size that takes the place of a stack must not take its height."""
        code = self._stack_code(letters[0])
        if code is None:
            return letters[0]
        if previous < 0 and not self._is_relative(code):  # only what follows the stack can tell the height
            closed = (after for at, after in pairwise(letters) if self._found[at].plain == CLOSE)
            return next(closed, code)
        return code

    def _stack_code(self, edge: int) -> int | None:
        """If a token opens or closes a stack, the height code that was set for that stack."""
        if edge < 0 or self._found[edge].plain not in (OPEN, CLOSE):
            return None
        height = self._states[edge].height
        if height.code < 0:
            return None
        first = next(at for at in range(height.code, edge + 1) if self._found[at].plain not in ("", " "))
        is_enlarged = (
            self._is_relative(height.code) and height.factor > self._states[height.code].height.factor
        )
        closes_between = any(self._found[at].plain == CLOSE for at in range(first, edge))
        return (
            height.code if self._found[first].plain == OPEN and not (is_enlarged or closes_between) else None
        )

    def _is_relative(self, code: int) -> bool:
        return "x" in self._found[code].raw.lower()


def _one_by_one(found: Sequence[Token]) -> Iterator[Token]:
    for token in found:
        if token.kind == "text":
            yield from (Token("text", *pair) for pair in zip(token.raw, token.plain, strict=True))
        else:
            yield token


def _assemble(
    found: Sequence[Token], removed: set[int], inserted: dict[int, str], look: Look
) -> Iterator[Token]:
    groups: list[list[Token]] = []
    for at, token in enumerate((*found, Token("text", ""))):
        if at in inserted:
            yield from _new_tokens(inserted[at], groups, look)
        if token.kind == "open":
            groups.append([])
        elif groups and token.kind == "close":
            groups.pop()
        elif groups and token.kind == "code":
            groups[-1].append(token)
        if at not in removed:
            yield token


def _new_tokens(text: str, groups: Sequence[Sequence[Token]], look: Look) -> Iterator[Token]:
    """A stack steps out of the open groups and repeats their codes: LibreCAD cannot nest braces."""
    if len(groups) > _MOST_REPEATED or sum(map(len, groups)) > _MOST_REPEATED:
        groups = ()
    opening, closing = Token("open", "{"), Token("close", "}")
    parts = _NEW_STACKS.split(text.replace("±", "%%p"))
    yield Token("text", parts[0])
    # LibreCAD prints a \W that stands alone, but passes over one that comes before the semicolon of a \H.
    size = f"\\H{look.scale:g}x" + (f"\\W{look.width:g};" if look.width else ";")
    for stacks, after in zip(parts[1::2], parts[2::2], strict=True):
        yield from [closing] * len(groups)
        codes = "".join(code.raw for group in groups for code in group)
        yield Token("text", f"{{{codes}{size}{stacks.translate(_TO_CODES)}}}")
        for group in groups:
            yield from (opening, *group)
        yield Token("text", after)


def _without_empty_groups(found: Iterator[Token]) -> str:
    kept: list[str] = []
    starts: list[int] = []
    last_visible = -1
    for token in found:
        if token.kind == "close" and starts and (start := starts.pop()) > last_visible:
            del kept[start:]
            continue
        if token.kind == "open":
            starts.append(len(kept))
        elif token.raw and token.kind in ("text", "character"):
            last_visible = len(kept)
        kept.append(token.raw)
    return "".join(kept)
