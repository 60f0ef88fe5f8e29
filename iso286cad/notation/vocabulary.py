"""The words that stand around callouts, and what each says of the number beside it.

`words.csv` has a row for each role and language. Letter case, accents and dots do not count. `stem*` takes
any ending and `*tail` any start. Chinese and Japanese, which have no spaces, are cut by the longest match.
"""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from pathlib import Path

from iso286cad.notation.characters import UNSPACED, latin

_LONGEST_WORD = 40
_SHORTEST_STEM = 3
_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
_RUNS = re.compile(rf"[{UNSPACED}]+|[^\W\d_{UNSPACED}]+(?:[./][^\W\d_{UNSPACED}](?![^\W\d_]))*|[^\w\s]")


class Role(StrEnum):
    SIZE = "size"  # the number after it is a size: ream, keyway, width
    FEATURE = "feature"  # likewise, unless it is small enough to be the feature's number: hole, shaft
    FEATURES = "features"  # a count stands before it, and a size after it: holes, slots
    COUNT = "count"  # the number with it is a count: places, qty
    LABEL = "label"  # the number after it is a name: item, bearing
    STANDARD = "standard"  # ISO, DIN
    DEPTH = "depth"
    MEASURE = "measure"  # the number with it measures something else: length, runout
    ROUGHNESS = "roughness"
    PITCH_CIRCLE = "pitch-circle"
    THREAD = "thread"  # tap, bolt, counterbore
    MATERIAL = "material"
    PART = "part"  # one that is bought by a designation: pin, bar
    REVISION = "revision"  # was, deleted
    ALTERNATIVE = "alternative"  # or
    TOLERANCE = "tolerance"  # fit, tol
    LIMIT = "limit"  # max, upper
    UNIT = "unit"  # one that the grammar does not read
    PLAIN = "plain"  # it changes nothing: thru, typ


# What a word makes of a number with no diameter sign that follows it.
MAKES_A_SIZE = (Role.SIZE, Role.FEATURE, Role.FEATURES, Role.COUNT, Role.TOLERANCE)
MAKES_A_NAME = (Role.LABEL, Role.STANDARD, Role.MATERIAL, Role.ROUGHNESS)
MAKES_A_MEASURE = (Role.DEPTH, Role.MEASURE, Role.THREAD, Role.PART, Role.PITCH_CIRCLE)


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """The built-in words, and a user's own, which come first.

    >>> Vocabulary().role("Passbohrung"), Vocabulary((("ruimen", Role.SIZE),)).role("RUIMEN")
    (<Role.FEATURE: 'feature'>, <Role.SIZE: 'size'>)
    """

    own: tuple[tuple[str, Role], ...] = ()

    def role(self, word: str) -> Role | None:
        return _role(self, word) if len(word) <= _LONGEST_WORD else None

    def words(self, text: str) -> Iterator[tuple[str, Role | None]]:
        """Each word and symbol of a text, such as a table's heading, with its role."""
        for run in _RUNS.findall(text):
            yield from ((word, role) for word, role in self.cut(run) if role or word[0].isalpha())

    def cut(self, run: str) -> Iterator[tuple[str, Role | None]]:
        """The words of a run of letters, which are several only in Chinese and Japanese."""
        if not _IS_UNSPACED.match(run):
            yield run, self.role(run)
            return
        table, at, unknown = _table(self), 0, ""
        while at < len(run):
            starts = (run[at : at + length] for length in range(8, 0, -1))
            if word := next((start for start in starts if folded(start) in table), ""):
                yield from [(unknown, None)] if unknown else []
                yield word, table[folded(word)]
            unknown = "" if word else unknown + run[at]
            at += len(word) or 1
        yield from [(unknown, None)] if unknown else []


def is_word(text: str) -> bool:
    """Whether the vocabulary can hold it."""
    stem = text.removesuffix("*") if text.endswith("*") else text.removeprefix("*")
    is_long_enough = stem == text or len(folded(stem)) >= _SHORTEST_STEM
    return bool(_RUNS.fullmatch(stem.rstrip("."))) and is_long_enough and len(text) <= _LONGEST_WORD


@lru_cache(4096)
def folded(word: str) -> str:
    """One spelling for all that count as the same word."""
    letters = unicodedata.normalize("NFKD", latin(word.upper()).casefold())
    return re.sub("[.\u0300-\u036f]", "", letters).replace("ł", "l")


def built_in() -> Iterable[tuple[str, Role]]:
    with Path(__file__).with_name("words.csv").open(encoding="utf-8", newline="") as file:
        return [(word, Role(row["role"])) for row in csv.DictReader(file) for word in row["words"].split()]


@cache
def _table(vocabulary: Vocabulary) -> dict[str, Role]:
    return {folded(word): role for word, role in (*built_in(), *vocabulary.own)}


@lru_cache(4096)
def _role(vocabulary: Vocabulary, word: str) -> Role | None:
    """The whole word wins, and then the longest stem or tail."""
    table, key = _table(vocabulary), folded(word)
    lengths = range(len(key), _SHORTEST_STEM - 1, -1)
    patterns = (pattern for length in lengths for pattern in (f"*{key[-length:]}", f"{key[:length]}*"))
    return table.get(key) or next(filter(None, map(table.get, patterns)), None)
