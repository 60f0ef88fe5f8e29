"""The one grammar: a size with a class, a fit, printed deviations or limits, and an envelope mark.

It reads text that went through `latin()`, and says nothing on whether a mention is a callout.
"""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from iso286cad.notation.characters import BAR, CIRCLED_E, CLOSE, OPEN, OVER
from iso286cad.notation.mention import Mention, Printed, Side, Span
from iso286cad.sharing import Pool, shared_text
from iso286cad.standard.classes import ToleranceClass, read_class
from iso286cad.standard.numbers import ZERO, Unit

_shared_span = Pool[Span]()

_MID = f"[{OVER}{BAR}]"
_VULGAR = "¼½¾⅛⅜⅝⅞"
_NUMBER = r"(?:[0-9]{1,9}(?:[.,][0-9]{1,12})?|\.[0-9]{1,12})(?![0-9])"
_DENOMINATOR = "(?:128|64|32|16|8|4|2)(?![0-9]|[.,][0-9])"
_UNIT = r"""(?: ?(?P<unit>"|''|(?:mm|MM|inch|INCH|in|IN)(?![a-zA-Z]{3})))?"""

_START = re.compile(rf"(?<![0-9])(?:(?<![A-Za-z0-9.])\.)?[0-9]|[{_VULGAR}]|{OPEN}(?= *\.?[0-9])")
_FRACTION = re.compile(
    rf"(?:(?P<whole>[0-9]{{1,3}})(?:[ -]|(?=[{OPEN}{_VULGAR}])))?"
    rf"(?:(?P<vulgar>[{_VULGAR}])|{OPEN}?(?P<top>[0-9]{{1,3}})[/{OVER}{BAR}](?P<bottom>{_DENOMINATOR}){CLOSE}?)"
)
_DECIMAL = re.compile(rf"[0-9]{{1,9}}\.(?= |$)|{_NUMBER}")
_SIGN_AFTER = rf"(?P<sign> ?(?:Ø|(?i:dia)\.?)(?= ?(?:[A-Za-z]{{1,2}}[0-9]|[+±({OPEN}]|-0?[.,]|0/)))?"
_UNIT_AFTER = re.compile(_UNIT + _SIGN_AFTER)
_LIMITS = re.compile(
    rf"(?P<open>{OPEN})? *(?P<a>{_NUMBER})(?(open) *{_MID} *|(?: ?/ ?| ?- ?|\.\.\.?))Ø?(?P<b>{_NUMBER})"
    rf"(?(open) *{CLOSE})"
)
_SIGN = re.compile(r"(?:S?Ø|(?i:\bdia(?:m|meter)?\.?)) {0,2}=?$|(?<![A-Za-z])S?R ?$|[A-Za-z]+$")

_SIGNED = rf"(?:[+-] ?{_NUMBER}|0(?:[.,]0+)?(?![0-9]|[.,][0-9])|\.0+(?![0-9]))"
_SYMMETRIC = re.compile(rf"(?:±|\+ ?/ ?-|\+-) ?(?P<a>{_NUMBER})(?! ?°)")
_STACKED = re.compile(
    rf"{OPEN} *\(?(?P<a>(?:[+-] ?)?{_NUMBER})? *{_MID} *(?P<b>(?:[+-] ?)?{_NUMBER})?\)? *{CLOSE}"
)
_PAIR = re.compile(rf"(?P<a>{_SIGNED})(?: {{0,2}}[/;\n] {{0,2}}|, | {{1,3}}|(?=[+-]))(?P<b>{_SIGNED})")
_SINGLE = re.compile(rf"(?P<a>\+ ?{_NUMBER}|- ?0?[.,][0-9]{{1,12}}(?![0-9]))(?! ?°)")
_CLASS = re.compile(r"[A-Za-z]{1,2}[0-9]{1,2}(?![0-9])")
# After a count or a first size: `4x8 H7` and `4-8 +0.015/0`, but not `40X7/h6`.
_NEXT_SIZE = re.compile(
    rf"[xX][0-9](?![0-9]? ?/ ?[A-Za-z])|-{_NUMBER} (?:[±{OPEN}]|{_SIGNED}/{_SIGNED}|[A-Za-z]{{1,2}}[0-9]+ \()"
)
_GAP = re.compile(" {0,8}")
_GAP_OR_BREAK = re.compile(r" {0,8}(?:\n {0,8})?")
_CLOSING = re.compile(r" {0,2}(?:mm|µm|um|μm)? ?[)\]]")
_JOINT = re.compile(rf" {{0,3}}(?P<stroke>[/\\{OVER}{BAR}-]?) {{0,3}}")
ENVELOPE = re.compile(rf"\( ?E ?\)|{CIRCLED_E}")
_MODIFIER = re.compile(r"\((?:LP|LS|G[GXNC]|C[CAV]|S[XNAMDRQ])\)|\b(?:CT|ACS|SCS|ALS)\b|Ⓘ")
_REFERENCE = re.compile(r" {0,3}(?i:\(?(?:ref|bsc|basic)\b)")
_MAY_MARK = re.compile(r"[A-Za-zⒾ)\]]")
_CLOSES = re.compile(r"[^(\[]*[)\]]")
_UNITS: dict[str, Unit] = {"m": "mm", "i": "in", '"': "in", "'": "in"}
_REACH = 80  # how far along the line a mark can be from its size


def mentions(text: str) -> list[Mention]:
    """Every size in the text, with or without a tolerance."""
    found = list(_scan(text))
    toleranced = [mention for mention in found if mention.has_tolerance]
    limits = [mention.start for mention in toleranced[1:]] + [len(text)]
    for mention, limit in zip(toleranced, limits, strict=False):
        _read_marks(text, mention, limit)
    for mention in found:
        if not mention.has_tolerance:
            _read_marks(text, mention, len(text))
    return found


@lru_cache(1024)
def number(text: str) -> Decimal:
    return Decimal(text.replace(" ", "").replace(",", "."))


def _scan(text: str) -> Iterator[Mention]:
    position = 0
    while start := _START.search(text, position):
        mention = _read_size(text, start.start())
        if mention is None:
            position = start.end()
            continue
        _read_tolerance(text, mention)
        position = mention.end
        yield mention


def _read_size(text: str, at: int) -> Mention | None:
    found = _FRACTION.match(text, at)
    size, limits = _fraction(found) if found else None, None
    if size is None and (found := _LIMITS.match(text, at)) and _are_limits(text, found):
        limits = _limits(found)
    if size is None and limits is None and (found := _DECIMAL.match(text, at)):
        size = number(found[0])
    if found is None:
        return None
    unit = _UNIT_AFTER.match(text, found.end())
    assert unit is not None
    mention = Mention(
        at, _shared_span((at, unit.end())), unit.end(), size, shared_text(found[0]), limits=limits
    )
    mention.unit = _UNITS[unit["unit"][0].lower()] if unit["unit"] else None
    if sign := _SIGN.search(text, max(at - 12, 0), at):
        word = sign[0].strip(" =")
        if word not in ("x", "X"):
            mention.start, mention.sign = sign.start(), _sign(word)
    if unit["sign"]:
        mention.sign = mention.sign or "Ø"
    return mention


def _sign(word: str) -> str:
    """A width across flats is a plain size, and a sphere's S does not count."""
    if "Ø" in word or word.lower().startswith("dia"):
        return "Ø"
    return "" if word in ("SW", "AF") else word.removeprefix("S") or word


def _fraction(found: re.Match[str]) -> Decimal | None:
    if found["vulgar"]:
        part = Decimal(unicodedata.numeric(found["vulgar"]))
    elif int(found["top"]) % 2 and int(found["top"]) < int(found["bottom"]):
        part = Decimal(found["top"]) / int(found["bottom"])
    else:
        return None
    return int(found["whole"] or 0) + part


def _limits(found: re.Match[str]) -> Printed | None:
    first, second = number(found["a"]), number(found["b"])
    if first == second or not (first and second):
        return None
    return Printed(max(first, second), min(first, second), True, bool(found["open"]), found[0])


def _are_limits(text: str, found: re.Match[str]) -> bool:
    """Two numbers are limits of size if they are spelt alike and lie close together."""
    first, second = number(found["a"]), number(found["b"])
    places = {len(re.sub(r"^[0-9]*[.,]?", "", found[name])) for name in "ab"}
    if len(places) > 1:
        return False
    if found["open"] or (
        text[found.start() - 1 : found.start()] == "Ø" and "/" in found[0] and first > second
    ):
        return OVER in found[0] or first > second
    if places == {0}:
        return "/" in found[0] and 0 < first - second <= first / 10
    return abs(first - second) <= max(first, second) / (2 if "/" in found[0] else 50)


def _read_tolerance(text: str, mention: Mention) -> None:
    size_end = mention.end
    if _NEXT_SIZE.match(text, size_end):
        return
    at = _skip(_GAP, text, size_end)
    if text.startswith("-", at) and _class_at(text, _skip(_GAP, text, at + 1)):
        at = _skip(_GAP, text, at + 1)
    mention.gap = text[size_end:at]
    closer = {OPEN: CLOSE, "(": ")"}.get(text[at : at + 1], "")
    inner = _skip(_GAP, text, at + 1) if closer else at
    first = _class_side(text, inner, mention)
    if first and first.tolerance_class and mention.limits and not _only_a_class(first.tolerance_class):
        return
    if first is None:
        if not mention.limits and (first := _printed_side(text, at, mention)):
            mention.sides, mention.end = [first], first.span[1]
        return
    sides, end = [first], first.span[1]
    joint = _JOINT.match(text, end)
    assert joint is not None
    second = _class_side(text, joint.end(), mention)
    if second and _is_partner(joint, second):
        mention.joint = joint["stroke"] or joint[0][:1]
        sides, end = [first, second], second.span[1]
    if closer:
        close = _skip(_GAP, text, end + 1 if text.startswith((OVER, BAR), end) else end)
        if not text.startswith(closer, close):
            return
        end = close + 1
    mention.sides, mention.end = sides, end
    if len(sides) == 2 and not first.printed:
        _values_of_both(text, mention)
    elif closer and len(sides) == 1 and not first.printed and (printed := _printed_after(text, end, mention)):
        first.printed, mention.end = printed


def _values_of_both(text: str, mention: Mention) -> None:
    """Read `H7/g6 (+0.03/0) (-0.010/-0.029)`, where the values follow both classes."""
    first, second = mention.sides
    hole = (second.printed, mention.end) if second.printed else _printed_after(text, mention.end, mention)
    if hole and (joint := _JOINT.match(text, hole[1])):
        shaft = _printed_after(text, hole[1] if joint["stroke"] == "-" else joint.end(), mention)
        if shaft:
            first.printed, second.printed, mention.end = hole[0], *shaft


def _is_partner(joint: re.Match[str], second: Side) -> bool:
    """Tell the second class of a fit from a depth, a thread, a chamfer or a roughness grade."""
    assert second.tolerance_class is not None
    letter = second.tolerance_class.letter
    if joint["stroke"] not in ("", "-"):
        return True
    if letter in ("x", "X") or second.tolerance_class.grade > 18:
        return False
    if not joint[0]:
        return True
    if joint["stroke"]:
        return letter not in ("M", "R", "C")
    return letter.islower() and letter != "t" and second.tolerance_class.grade > 3


def _skip(gap: re.Pattern[str], text: str, at: int) -> int:
    found = gap.match(text, at)
    return found.end() if found else at


def _class_at(text: str, at: int) -> tuple[ToleranceClass, int] | None:
    found = _CLASS.match(text, at)
    tolerance_class = read_class(found[0]) if found else None
    return (tolerance_class, found.end()) if found and tolerance_class else None


def _class_side(text: str, at: int, mention: Mention) -> Side | None:
    """Read `H7` or `H7 (+0.025/0)`."""
    found = _class_at(text, at)
    if found is None:
        return None
    tolerance_class, end = found
    mark = ENVELOPE.match(text, _skip(_GAP, text, end))
    printed = _printed_after(text, mark.end() if mark else end, mention)
    if printed is None:
        return Side(_shared_span((at, end)), tolerance_class)
    if mark:
        mention.inner_envelope = mark[0]
    return Side((at, printed[1]), tolerance_class, printed[0])


def _printed_side(text: str, at: int, mention: Mention) -> Side | None:
    """Read `+0.025/0` or `+0.025/0 (H7)`."""
    found = _printed_after(text, at, mention, beside_class=False)
    if found is None or text.startswith("\n", at):
        return None
    printed, end = found
    mark = ENVELOPE.match(text, _skip(_GAP, text, end))
    after = _skip(_GAP, text, mark.end() if mark else end)
    in_brackets = text.startswith("(", after)
    named = _class_at(text, _skip(_GAP, text, after + 1) if in_brackets else after)
    closing = _CLOSING.match(text, named[1]) if named and in_brackets else None
    if named is None or not (closing or (not in_brackets and _only_a_class(named[0]))):
        return Side((at, end), None, printed)
    if mark:
        mention.inner_envelope = mark[0]
    return Side((at, closing.end() if closing else named[1]), named[0], printed, class_first=False)


def _only_a_class(found: ToleranceClass) -> bool:
    """After deviations or limits, `N6`, `M6`, `R5`, `C1`, `t3` and `x20` are something else."""
    return found.letter not in ("M", "N", "R", "C", "X", "x", "t") and 4 <= found.grade <= 18


def _printed_after(
    text: str, at: int, mention: Mention, beside_class: bool = True
) -> tuple[Printed, int] | None:
    start = _skip(_GAP_OR_BREAK, text, at)
    in_brackets = text.startswith(("(", "["), start)
    if in_brackets:
        start = _skip(_GAP, text, start + 1)
    found = _values(text, start, mention, beside_class)
    if found and in_brackets:
        closing = _CLOSING.match(text, found[1])
        return (found[0], closing.end()) if closing else None
    return found


def _values(text: str, at: int, mention: Mention, beside_class: bool) -> tuple[Printed, int] | None:
    if found := _SYMMETRIC.match(text, at):
        value = number(found["a"])
        return Printed(value, -value, text=found[0]), found.end()
    if beside_class and mention.size and (found := _LIMITS.match(text, at)):
        limits = _limits(found)
        if limits and limits.lower >= min(mention.size / 2, Decimal(1)) and _are_limits(text, found):
            return limits, found.end()
    if found := _STACKED.match(text, at):
        spelt = [found["a"] or "", found["b"] or ""]
        if any(spelt) and (beside_class or any(part.startswith(("+", "-")) for part in spelt)):
            upper, lower = (number(part) if part else ZERO for part in spelt)
            return Printed(upper, lower, stacked=True, text=found[0]), found.end()
    if (found := _PAIR.match(text, at)) and re.search("[/.,]|^[+]", found[0]):
        return Printed(number(found["a"]), number(found["b"]), text=found[0]), found.end()
    if found := _SINGLE.match(text, at):
        value = number(found["a"])
        return Printed(max(value, ZERO), min(value, ZERO), text=found[0]), found.end()
    return None


def _read_marks(text: str, mention: Mention, limit: int) -> None:
    rest = text[mention.end : min(limit, mention.end + _REACH)].partition("\n")[0]
    mention.envelope = bool(mention.inner_envelope or ENVELOPE.search(rest))
    if not _MAY_MARK.search(rest):
        return
    if modifier := _MODIFIER.search(rest):
        mention.modifier = modifier[0]
    opened = text[max(mention.start - 2, 0) : mention.start].rstrip().endswith(("(", "["))
    closed = _CLOSES.match(_MODIFIER.sub("", ENVELOPE.sub("", rest)))
    mention.is_reference = bool((opened and closed) or _REFERENCE.match(rest))
