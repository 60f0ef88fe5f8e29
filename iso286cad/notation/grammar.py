"""The one grammar: a size with a class, a fit, printed values or limits, and its marks.

Each function's docstring has its rule. Capitals are the kinds of `tokens.py`, [ ] is optional, and | is a
choice. `size` is in `sizes.py`, and `printed` in `printed.py`. The grammar reads text that went through
`latin()`, and says nothing on whether a mention is a callout: that is for `evidence.py`.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from iso286cad.notation.characters import number
from iso286cad.notation.mention import Mention, Side
from iso286cad.notation.printed import printed_values
from iso286cad.notation.sizes import bare_size
from iso286cad.notation.tokens import Cursor, Kind, Token, class_of, rule, tokenize
from iso286cad.standard.classes import ANSI_FITS, RINGS, ToleranceClass, read_class

_STARTS = (Kind.NUMBER, Kind.VULGAR, Kind.CLASS, Kind.RING, Kind.OPEN, Kind.LEFT)
_MARKS = (Kind.ENVELOPE, Kind.MODIFIER, Kind.LEFT, Kind.RIGHT, Kind.BREAK)
_REACH = 80  # how far along the line a mark can be from its size


@dataclass(slots=True)
class _Tolerance:
    sides: list[Side]
    joint: str = ""
    ring: str = ""


def mentions(text: str) -> list[Mention]:
    """Every size in the text, with or without a tolerance.

    >>> [(str(m.size), [str(c) for c in m.classes]) for m in mentions("Ø52 H7/g6 x 20")]
    [('52', ['H7', 'g6']), ('20', [])]
    """
    return [found for found in parse(text, tokenize(text)) if found.size is not None or found.limits]


def parse(text: str, tokens: Sequence[Token]) -> list[Mention]:
    """Every size, and every class that has none."""
    found = list(_scan(Cursor(text, tokens)))
    if marks := [token for token in tokens if token.kind in _MARKS or token.kind is Kind.WORD]:
        limit = len(text)
        for mention in reversed(found):
            _read_marks(text, marks, mention, limit)
            limit = mention.start if mention.has_tolerance and mention.size_text else limit
    return found


def _scan(cursor: Cursor) -> Iterator[Mention]:
    """text = { listed | sized | led | loose | any other token }"""
    while cursor.at < len(cursor.tokens):
        token = cursor.tokens[cursor.at]
        if token.kind in _STARTS:
            cursor.stride()
            if found := _listed(cursor) or _sized(cursor) or _led(cursor) or _loose(cursor):
                yield found
                continue
        cursor.at += 1


def _listed(cursor: Cursor) -> Mention | None:
    """listed = NUMBER, amid nothing but numbers and commas. It spares a long list all the other rules."""
    around = cursor.tokens[max(cursor.at - 1, 0) : cursor.at + 5]
    if len(around) < 6 or not all(token.kind is Kind.NUMBER or token.text in ",;" for token in around):
        return None
    _, digits, start, end, _ = cursor.tokens[cursor.at]
    cursor.at += 1
    return Mention(start, (start, end), end, number(digits), digits)


@rule
def _sized(cursor: Cursor) -> Mention | None:
    """sized = size [ [DASH | BREAK] ( named | classes ) | values first ]"""
    mention = bare_size(cursor)
    if mention is None or _counts_the_next_size(cursor):
        return mention
    at = cursor.at
    cursor.take(Kind.DASH, Kind.BREAK)
    gap = cursor.text[mention.end : cursor.start]
    found = _named(cursor, mention) or _classes(cursor, mention, is_spaced=bool(gap.strip("-")))
    if found and _may_follow(cursor, mention, found, gap):
        mention.gap = gap
    else:
        cursor.at = at
        found = None if mention.limits else _values_first(cursor, mention)
    if found:
        mention.sides, mention.joint, mention.ring = found.sides, found.joint, found.ring
        mention.end = cursor.end
    return mention


def _may_follow(cursor: Cursor, mention: Mention, found: _Tolerance, gap: str) -> bool:
    """After limits of size, or on the next line, `M8` or `R5` starts something new."""
    first = found.sides[0].tolerance_class
    assert first is not None
    is_new = not (len(found.sides) == 2 or found.ring or _is_only_a_class(first))
    if "\n" in gap:
        has_own_size = cursor.peek(Kind.DIAMETER)
        return not (is_new or has_own_size or mention.sign not in ("", "Ø") or first.letter in "ABDSTZ")
    return not (mention.limits and is_new)


def _counts_the_next_size(cursor: Cursor) -> bool:
    """In `4-8 +0.015/0`, the dash is no minus sign."""
    at = cursor.at
    following = cursor.take(Kind.DASH, glued=True) and cursor.take(Kind.NUMBER, glued=True)
    is_size = False
    if following and not cursor.peek(Kind.STROKE, Kind.UNIT):
        values = printed_values(cursor, None, beside_class=False)
        is_whole = values is not None and (values.stacked or "/" in values.text or "±" in values.text)
        is_size = is_whole or number(following.text) >= 1
    cursor.at = at
    return is_size


@rule
def _led(cursor: Cursor) -> Mention | None:
    """led = classes [DIAMETER] size [printed], at the start of a line"""
    if cursor.at and not cursor.peek(Kind.BREAK, ahead=-1):
        return None
    loose = _loose(cursor)
    if loose is None or loose.ring or not (len(loose.classes) == 2 or _is_only_a_class(loose.classes[0])):
        return None
    cursor.take(Kind.DIAMETER)
    mention = _sized(cursor) if cursor.peek(Kind.NUMBER) else None
    if mention is None or mention.classes or any(side.printed for side in loose.sides):
        return None
    if mention.sides and len(loose.sides) == 2:
        return None
    loose.sides[0].printed = mention.sides[0].printed if mention.sides else None
    mention.lead, mention.start = (loose.start, mention.start), loose.start
    mention.sides, mention.joint, mention.gap = loose.sides, loose.joint, " "
    return mention


@rule
def _loose(cursor: Cursor) -> Mention | None:
    """loose = classes, with no size before them"""
    start = cursor.start
    mention = Mention(start, (start, start), start, None)
    if found := _classes(cursor, mention, is_spaced=False):
        mention.sides, mention.joint, mention.ring = found.sides, found.joint, found.ring
        mention.end = cursor.end
        return mention
    return None


@rule
def _named(cursor: Cursor, mention: Mention) -> _Tolerance | None:
    """named = ( name | LEFT name RIGHT ) [both], where a name is a fit of ANSI B4.1, such as RC4

    `RC1/4` is a pipe thread, and `RC4-8` a range.
    """
    bracket, kind = cursor.take(Kind.LEFT), cursor.take(Kind.WORD, Kind.RING)
    digits = cursor.take(Kind.NUMBER) if kind else None
    classes = ANSI_FITS.get(kind.text + digits.text) if kind and digits and digits.gap <= 1 else None
    if not (kind and classes) or cursor.peek(Kind.STROKE, Kind.DASH, glued=True):
        return None
    if bracket and not cursor.take(Kind.RIGHT):
        return None
    hole, shaft = (Side((kind.start, cursor.end), found) for found in classes)
    _values_of_both(cursor, mention, hole, shaft)
    return _Tolerance([hole, shaft], "/")


@rule
def _classes(cursor: Cursor, mention: Mention, is_spaced: bool) -> _Tolerance | None:
    """classes = ( stacked | LEFT stacked RIGHT | LEFT fit RIGHT | fit ) [printed | both]
    stacked = OPEN [DIVIDER] fit [DIVIDER] CLOSE

    A class may stand alone in either row of a stack.
    """
    bracket, is_stacked = cursor.take(Kind.LEFT), cursor.take(Kind.OPEN)
    is_lower_row = is_stacked and cursor.take(Kind.DIVIDER)
    found = _fit(cursor, mention, is_spaced and not bracket)
    if found is None:
        return None
    if is_stacked and not is_lower_row:
        cursor.take(Kind.DIVIDER)
    if (is_stacked and not cursor.take(Kind.CLOSE)) or (bracket and not cursor.take(Kind.RIGHT)):
        return None
    first = found.sides[0]
    if len(found.sides) == 2 and not first.printed:
        _values_of_both(cursor, mention, *found.sides)
    elif (bracket or is_stacked) and not first.printed:
        first.printed = printed_values(cursor, mention.size, beside_class=True)
    return found


@rule
def _values_of_both(cursor: Cursor, mention: Mention, first: Side, second: Side) -> bool | None:
    """both = printed [STROKE] printed | OPEN printed DIVIDER printed CLOSE

    As in `H7/g6 (+0.03/0) (-0.010/-0.029)`, or with the hole's values stacked on the shaft's.
    """
    is_stacked = cursor.peek(Kind.LEFT, ahead=1) and cursor.take(Kind.OPEN)
    hole = second.printed or printed_values(cursor, mention.size, beside_class=True)
    cursor.take(Kind.STROKE, Kind.DIVIDER)
    shaft = printed_values(cursor, mention.size, beside_class=True) if hole else None
    if shaft is None or (is_stacked and not cursor.take(Kind.CLOSE)):
        return None
    first.printed, second.printed = hole, shaft
    return True


def _fit(cursor: Cursor, mention: Mention, is_spaced: bool) -> _Tolerance | None:
    """fit = side [ [STROKE | DIVIDER | DASH] side ] | ring joint side | side joint ring"""
    joints = (Kind.STROKE, Kind.DIVIDER, Kind.DASH)
    if ring := cursor.peek(Kind.RING):
        bore, joint = _ring(cursor, mention, is_hole=True), cursor.take(*joints)
        side = _side(cursor, mention, may_be_x=False) if joint else None
        if not (joint and side):
            return None
        return _Tolerance([bore, side], joint.text) if bore else _Tolerance([side], ring=ring.text)
    is_before_partner = cursor.peek(Kind.STROKE, Kind.DIVIDER, ahead=2) and cursor.peek(Kind.CLASS, ahead=3)
    first = _side(cursor, mention, may_be_x=is_spaced or bool(is_before_partner))
    if first is None:
        return None
    at, joint = cursor.at, cursor.take(*joints)
    if joint and (ring := cursor.peek(Kind.RING)):
        outside = _ring(cursor, mention, is_hole=False)
        return _Tolerance([first, outside], joint.text) if outside else _Tolerance([first], ring=ring.text)
    spelt = joint.text if joint else " " if cursor.start > first.span[1] else ""
    second = _side(cursor, mention, may_be_x=joint is not None)
    if second and second.tolerance_class and _is_partner(spelt, second.tolerance_class):
        return _Tolerance([first, second], spelt)
    cursor.at = at
    return _Tolerance([first])


def _ring(cursor: Cursor, mention: Mention, is_hole: bool) -> Side | None:
    """ring = RING [printed]. One with no limits in this place, as in `H7/L5`, is taken but gives no side."""
    token = cursor.take(Kind.RING)
    found = RINGS.get(token.text) if token else None
    if not (token and found and found.is_hole == is_hole):
        return None
    printed = printed_values(cursor, mention.size, beside_class=True)
    return Side((token.start, cursor.end), found, printed)


def _is_partner(joint: str, second: ToleranceClass) -> bool:
    """Tell the second class of a fit from a depth, a thread, a chamfer or a roughness grade."""
    if joint not in ("", " ", "-"):
        return True
    if second.grade > 18:
        return False
    if joint == " ":
        return second.letter.islower() and second.letter not in "tz" and second.grade > 3
    return not joint or second.letter not in ("M", "R", "C")


@rule
def _side(cursor: Cursor, mention: Mention, may_be_x: bool) -> Side | None:
    """side = class [ [ENVELOPE] printed ]"""
    start, found = cursor.start, _class(cursor, may_be_x)
    if found is None:
        return None
    at, end, mark = cursor.at, cursor.end, cursor.take(Kind.ENVELOPE)
    printed = printed_values(cursor, mention.size, beside_class=True)
    if printed is None:
        cursor.at = at
        return Side((start, end), found)
    mention.inner_envelope = mark.text if mark else mention.inner_envelope
    return Side((start, cursor.end), found, printed)


@rule
def _class(cursor: Cursor, may_be_x: bool = False) -> ToleranceClass | None:
    """class = CLASS | TIMES NUMBER

    `x6` is more often a length or a count, so it is a class only where the caller allows it, at a grade
    that x has, and with no class of its own behind it.
    """
    if token := cursor.take(Kind.CLASS):
        return class_of(token)
    letter = cursor.take(Kind.TIMES) if may_be_x else None
    grade = cursor.take(Kind.NUMBER, glued=True) if letter else None
    found = read_class(letter.text + grade.text) if letter and grade else None
    return found if found and 3 < found.grade < 12 and not cursor.peek(Kind.CLASS) else None


@rule
def _values_first(cursor: Cursor, mention: Mention) -> _Tolerance | None:
    """values first = printed [ [ENVELOPE] ( LEFT class RIGHT | class ) ]"""
    start, printed = cursor.start, printed_values(cursor, mention.size, beside_class=False)
    if printed is None:
        return None
    at, mark, bracket = cursor.at, cursor.take(Kind.ENVELOPE), cursor.take(Kind.LEFT)
    found = _class(cursor, may_be_x=bracket is not None)
    if found and (cursor.take(Kind.RIGHT) if bracket else _is_only_a_class(found)):
        mention.inner_envelope = mark.text if mark else ""
        return _Tolerance([Side((start, cursor.end), found, printed, class_first=False)])
    cursor.at = at
    return _Tolerance([Side((start, cursor.end), None, printed)])


def _is_only_a_class(found: ToleranceClass) -> bool:
    """Away from its size, `N6`, `M6`, `R5`, `C1`, `t3` and `x20` are something else."""
    finest = 1 if found.letter in ("H", "h", "JS", "js") else 4
    return found.letter not in ("M", "N", "R", "C", "X", "x", "t") and finest <= found.grade <= 18


def _read_marks(text: str, marks: Sequence[Token], mention: Mention, limit: int) -> None:
    """The envelope mark and other modifiers that follow on its line, up to the next toleranced size."""
    mention.envelope = bool(mention.inner_envelope)
    is_bracketed = text[max(mention.start - 2, 0) : mention.start].rstrip().endswith(("(", "["))
    for at in range(bisect_left(marks, mention.end, key=lambda token: token.start), len(marks)):
        mark = marks[at]
        if mark.kind is Kind.BREAK or mark.start >= min(limit, mention.end + _REACH):
            return
        if mark.kind is Kind.ENVELOPE:
            mention.envelope = True
        elif mark.kind is Kind.MODIFIER:
            mention.modifier = mention.modifier or mark.text
        elif mark.kind is Kind.WORD:
            is_next = not text[mention.end : mark.start].strip(" (")
            mention.is_reference |= is_next and mark.text.lower().rstrip(".") in ("ref", "bsc", "basic")
        else:
            mention.is_reference |= is_bracketed and mark.kind is Kind.RIGHT
            is_bracketed = False
