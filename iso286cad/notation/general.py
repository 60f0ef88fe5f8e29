"""The notes that give general tolerances, such as `ISO 2768-mK` and `H14, h14, ±IT14/2`."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from iso286cad.engineering.general import General, Graded, Rule, Tabled, Unsettled
from iso286cad.errors import UsageError
from iso286cad.notation.characters import inline, latin


class _Standard(NamedTuple):
    title: str
    issuer: str  # a pattern
    tables: str  # empty if they are not confirmed
    years: range = range(10000)  # of the editions that have these tables, and of their adoptions
    has_edges: bool = True

    @property
    def classes(self) -> tuple[str, ...]:
        return ("f", "m", "g", "sg") if self.tables == "din7168" else ("f", "m", "c", "v")


_GOST = latin("GOST|ГОСТ|гост|Гост")
_STANDARDS = {
    "2768": _Standard("ISO 2768", latin("[I1l]S[O0]|ИСО|DIN|EN"), "iso2768", range(1989, 2025)),
    "22768": _Standard("EN 22768", "EN|ISO", "iso2768"),
    "0405": _Standard("JIS B 0405", "JIS[ -]*B", "iso2768", range(1991, 10000)),
    "1804": _Standard("GB/T 1804", "GB(?: ?/? ?T)?", "iso2768", range(2000, 2001), has_edges=False),
    "7168": _Standard("DIN 7168", "DIN", "din7168"),
    "30893": _Standard("GOST 30893.1", _GOST, ""),
    "25670": _Standard("GOST 25670", _GOST, ""),
}
_CHOICES = (
    "use 2768-f, 2768-m, 2768-c or 2768-v; the same classes of EN 22768, JIS B 0405 or GB/T 1804; "
    "or 7168-f, 7168-m, 7168-g or 7168-sg"
)
# From the finest class to the coarsest.
_CLASS_WORDS = (
    "fine?|fein|精密级?|精級",
    "medium|mittel|moyen(?:ne)?|medi[oa]|中等级?|中級",
    "coarse|grob|粗糙级?|粗級",
    "very[ -]coarse|sehr[ -]grob|最粗级?|極粗級",
)
_CLASS = (
    rf"(?:(?P<word>(?i:{'|'.join(_CLASS_WORDS)}))|(?P<letter>(?i:sg|[fmcvgм]))"
    r"(?P<form>[ -]{0,3}[HKLRSTU]|[hkl])?(?:-?E)?)(?![A-Za-zÀ-ɏЀ-ӿ0-9])"
)
_NUMBERS = "|".join(_STANDARDS)
_HINT = re.compile(rf"{_NUMBERS}|I[Tt] ?[0-9]|± ?t")
_NUMBER = re.compile(rf"(?<![0-9])(?:{_NUMBERS})(?![0-9])")
_TAIL = re.compile(
    r"(?P<part> ?(?:[-./]|(?i:part|teil|t\.?))? ?[12](?![0-9])(?: ?(?:[/,&+]|and|und) ?-?2(?![0-9]))?)?"
    r"(?: ?[-:] ?(?P<year>(?:19|20)?[0-9]{2})(?:-[01][0-9])?(?![0-9]))?"
    r"(?:(?P<gap>(?:[-:,_(\"' ]|(?<=-)\n|(?i:tolerance|toleranzklasse|class|klasse|grade)|的|中的){0,9})"
    rf"{_CLASS})?"
)
_ANOTHER_CLASS = re.compile(rf"(?:[-/,|() ]|or|oder|and|und){{1,6}}{_CLASS}")
# A scale (M 1:2), a thread or a chamfer (C 0.5), or the German "f." and "v." before a word.
_NO_CLASS = re.compile(r"[MC] ?[0-9]|m ?[0-9]+ ?:|[fv]\. ?\w")

_GRADE = r"(?P<grade>1[0-8]|[5-9])(?![0-9])"
_HALVED = re.compile(rf"(?:±|\+/?-) ?\(?I[Tt] ?{_GRADE} ?/ ?2(?![0-9])")
_BARE = re.compile(rf"(?<![A-Za-z0-9])IT ?{_GRADE}")
_HALVED_CLASS = re.compile(r"± ?t ?[1-4] ?/ ?2")
_SIDED = re.compile(r"(?<![A-Za-z])[Hh] ?1[0-8](?![0-9])|(?<![+/])[-+] ?IT ?[0-9]+(?![0-9]| ?/)")
_PAIR = re.compile(r"(?<![A-Za-z0-9])H ?(?P<grade>1[0-8])[,; ][^0-9]{0,30}h ?(?P=grade)(?![0-9])")
_AFTER_SIZE = re.compile(r"(?<![A-Za-z0-9/])[RØ]?[0-9]+(?:[.,][0-9]+)? ?(?:mm)? ?$")
_SYMBOLS = re.compile(r"(?:[0-9]+[.)])?(?:[-+±,;.()\s]|/ ?2?|(?:I[Tt]|[Hht]) ?[0-9]{1,2}(?![0-9]))*")
_FOR_ALL = re.compile(
    r"general|unspecified|untoleranced|otherwise|not specified|without tol|allgemein|freima|ohne tol"
    r"|неуказ|не указ|общие|остальн|未注|未标|未標|其余|自由|普通|一般|指示[なの無]"
)
_OWN_VALUE = re.compile(r"± ?(?>[0-9]*[.,]?[0-9]+)(?! ?[°º'%])")
_OTHER_RULE = re.compile(r"(?:\.[Xx]{1,4}|\b[Xx]\.?)[ =:]*±|(?:ISO|EN)[ -]*(?:13920|8062|9013|20457)\b")
_DENIAL = re.compile(r"(?i)not appl|gilt nicht")
_ANGLES = re.compile(r"angle|angular|winkel|угл[оы]|角度")
_LENGTHS = re.compile(r"linear|length|size|längen|линейн|线性|線性|长度|長さ|[和及与、]角度|角度[和及与、]")


def read_general(texts: Iterable[str]) -> General:
    """The general tolerance that the plain texts of a drawing state.

    >>> read_general(["Scale 1:2", "DIN ISO 2768-mK"]).name
    'ISO 2768-m'
    """
    plain = {text: latin(text) for text in dict.fromkeys(texts)}
    notes = [inline(text) for text, own in plain.items() if _HINT.search(own) or _PAIR.search(own)]
    if rival := next((text for text, own in plain.items() if _is_rival(text, own)), None):
        reason = f"the note {' '.join(inline(rival).split())[:40]!r} is not read as a table: give --general"
        return General("", (Unsettled("", reason),))
    if not notes:
        return General()
    # A note may be drawn in pieces, so its holes and shafts are sought in every text.
    is_sided = any(any(_sizeless(_SIDED, text)) for text in plain.values())
    rules = {rule for note in notes for rule in (*_cited(note), *_graded(note, is_sided))}
    kept = [rule for rule in rules if not _is_completed(rule, rules)]
    kept.sort(key=lambda rule: (not isinstance(rule, Unsettled), rule.name))
    return General(" and ".join(dict.fromkeys(rule.name for rule in kept)), tuple(kept))


def _is_rival(text: str, plain: str) -> bool:
    """A note that gives plain sizes values of its own, names another process's standard, or denies one."""
    if _OTHER_RULE.search(plain):
        return True
    if "±" not in plain or not _FOR_ALL.search(text.lower()):
        return bool(_DENIAL.search(plain) and _HINT.search(plain))
    return any(_sizeless(_OWN_VALUE, plain))


def named_general(text: str) -> General:
    """The general tolerance that a user names, with or without its issuer.

    >>> named_general("2768-m").name
    'ISO 2768-m'
    """
    plain = latin(text).strip()
    number = _NUMBER.match(plain)
    found = read_general([_STANDARDS[number[0]].title + plain[number.end() :] if number else plain])
    if len(found.rules) != 1:
        raise UsageError(f"{text[:40]!r} is not one general tolerance; {_CHOICES}")
    if isinstance(rule := found.rules[0], Unsettled):
        raise UsageError(f"{rule.reason.removesuffix(': give --general')}; {_CHOICES}")
    return found


def _cited(note: str) -> Iterator[Rule]:
    text = latin(note)
    for number in _NUMBER.finditer(text):
        standard, before = _STANDARDS[number[0]], text[max(number.start() - 20, 0) : number.start()]
        tail = _TAIL.match(text, number.end())
        assert tail
        has_issuer = re.search(rf"(?:{standard.issuer})[-_.:\s]*$", before, re.IGNORECASE)
        is_plain = tail["form"] and "-" in tail["gap"] and number[0] == "2768"  # as in 2768-mK
        if (has_issuer or is_plain) and not _is_for_angles(note, number.start()):
            yield from _rule(standard, tail)


def _rule(standard: _Standard, tail: re.Match[str]) -> Iterator[Rule]:
    title, column = standard.title, _column(standard, tail)
    if not column and re.sub(r"\D", "", tail["part"] or "") == "2":
        return  # part 2 is on form and position
    year = tail["year"] and int(tail["year"] if len(tail["year"]) == 4 else f"19{tail['year']}")
    if year and year not in standard.years:
        title = f"{title}:{year}"
    name = f"{title}-{column}" if column else title
    if not standard.tables or title != standard.title:
        yield Unsettled(name, f"the values of {name} are not confirmed: give --general")
    elif not column:
        yield Unsettled(name, f"the class of {name} is missing: give --general")
    elif column not in standard.classes:
        yield Unsettled(name, f"{title} has no class {column}: give --general")
    else:
        yield Tabled(name, standard.tables, column, standard.has_edges)


def _column(standard: _Standard, tail: re.Match[str]) -> str:
    """The one class that a designation names. A list of classes to choose from names none."""
    column, other = _class_in(standard, tail), _ANOTHER_CLASS.match(tail.string, tail.end())
    if not column or (other and _class_in(standard, other) not in ("", column)):
        return ""
    return column


def _class_in(standard: _Standard, found: re.Match[str]) -> str:
    if word := found["word"]:
        pairs = zip(standard.classes, _CLASS_WORDS, strict=True)
        return next(name for name, words in pairs if re.fullmatch(words, word, re.IGNORECASE))
    if not found["letter"]:
        return ""
    at = found.start("letter")
    if found.string[at - 1] != "-" and _NO_CLASS.match(found.string, at):
        return ""
    return found["letter"].lower().replace("м", "m")


def _is_for_angles(note: str, at: int) -> bool:
    clause = re.split(r"[\n;；。]", note[max(at - 200, 0) : at].lower())[-1]
    return bool(_ANGLES.search(clause)) and not _LENGTHS.search(clause)


def _sizeless(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    """The matches that are not the tolerance of one size, as in `40 IT12`."""
    for found in pattern.finditer(text):
        if not _AFTER_SIZE.search(text, max(found.start() - 20, 0), found.start()):
            yield found


def _graded(note: str, is_sided: bool) -> Iterator[Rule]:
    """A grade is for all sizes only if its line says so, or has holes and shafts, or has nothing else."""
    lines = note.splitlines()
    for above, line in zip(["", *lines], lines, strict=False):
        text = latin(line).strip()
        pairs = list(_sizeless(_PAIR, text))
        is_wrapped = not re.match(r"[0-9]+[.)、]", text) and not above.rstrip().endswith((".", "。"))
        words = f"{above if is_wrapped else ''} {line}".lower()
        if not (pairs or _SYMBOLS.fullmatch(text) or _FOR_ALL.search(words)):
            continue
        if found := _HALVED_CLASS.search(text):
            yield Unsettled(found[0], f"the values of {found[0]} are not confirmed: give --general")
        elif halved := [int(found["grade"]) for found in _sizeless(_HALVED, text)]:
            for grade in halved:
                own = pairs[0]["grade"] if pairs else grade
                yield Graded(f"H{own}, h{own}, " * is_sided + f"±IT{grade}/2", grade, is_sided)
        else:
            names = [f"IT{found['grade']}" for found in _sizeless(_BARE, text)]
            for name in names or [f"H{found['grade']}, h{found['grade']}" for found in pairs]:
                yield Unsettled(name, f"{name} needs to know hole from shaft")


def _is_completed(rule: Rule, rules: set[Rule]) -> bool:
    """Whether a note only begins what another says in full, as `ISO 2768` beside `ISO 2768-m`."""
    if not isinstance(rule, Unsettled):
        return False
    standard = next((own for own in _STANDARDS.values() if own.title == rule.name), None)
    if standard and standard.tables:
        return any(isinstance(other, Tabled) and other.tables == standard.tables for other in rules)
    # The GOST standards are also cited for their variant with grades.
    return any(isinstance(other, Graded) and (standard or rule.name in other.name) for other in rules)
