"""Find the records of a text DXF by name. This pass over every byte bounds the speed of a batch."""

import re
import sys
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_WINDOW = 1 << 17  # bytes that stay in the processor's cache
_WORTH_NUMPY, _WORTH_LOADING_NUMPY = 30_000, 15_000_000  # bytes
_searched = 0  # bytes, by this process


def record_starts(data: bytes, names: frozenset[str], first: int, end: int) -> Iterator[re.Match[bytes]]:
    """Each match starts with the line end before the record. `names` are patterns."""
    global _searched
    _searched += end - first
    has_numpy = "numpy" in sys.modules or _searched > _WORTH_LOADING_NUMPY
    if has_numpy and end - first > _WORTH_NUMPY and all(re.match("[A-Z]{3}", name) for name in names):
        return _sifted(data, names, first, end)
    return _pattern(names).finditer(data, first, end)


@cache
def _pattern(names: frozenset[str]) -> re.Pattern[bytes]:
    # A value of 0 is followed by a group code, which is a number; so 0 and then a name starts a record.
    zero, name = rb"\n[ \t]*+0++[ \t\r]*+\n[ \t]*+(?=[A-Za-z])", "|".join(sorted(names)).encode()
    return re.compile(zero + rb"((?i:%s))[ \t\r\x1a\0]*+(?=\n|\Z)" % name)


def _sifted(data: bytes, names: frozenset[str], first: int, end: int) -> Iterator[re.Match[bytes]]:
    """The same matches, trying the pattern only on the lines before words that start like a name."""
    match, previous, distance = _pattern(names).match, first, 0
    for word in chain.from_iterable(_likely_words(data, names, first, end)):
        found = match(data, word - distance, end)  # as in the last record, most likely
        if not (found and found.start(1) == word and word - distance >= first):
            start = data.rfind(b"\n", previous, max(data.rfind(b"\n", previous, word), 0))
            found = match(data, start, end) if start >= 0 else None
            found, distance = (found, word - start) if found and found.start(1) == word else (None, distance)
        previous = word
        if found:
            yield found


def _likely_words(data: bytes, names: frozenset[str], first: int, end: int) -> Iterator[list[int]]:
    import numpy as np

    octets, is_wanted = np.frombuffer(data, np.uint8), _beginnings(names)
    quads = np.ndarray(len(data) - 3, "<u4", data, strides=(1,))
    last = min(end, len(quads))
    for start in range(first + 3, last, _WINDOW):
        stop = min(start + _WINDOW, last)
        is_word = octets[start - 1 : stop - 1] <= 32
        is_word &= octets[start:stop] > 64
        words = is_word.nonzero()[0] + start
        words = words[is_wanted.take(_hash(quads[words]))]
        # What stands before the line end is a zero, or blank.
        near = octets[words - 2]
        before = np.where(near <= 32, octets[words - 3], near)
        yield words[(before <= 32) | (before == 48)].tolist()
    yield [last]  # a name of three letters may end the file


@cache
def _beginnings(names: frozenset[str]) -> "NDArray[np.bool_]":
    """A hash table of the first four bytes of the names."""
    import numpy as np

    beginnings = [
        name[:3].encode() + bytes([fourth])
        for name in names
        for fourth in ([ord(name[3])] if re.match(r"\w{4}(?![?*{])", name) else range(32))
    ]
    table = np.zeros(1 << 16, bool)
    table[_hash(np.frombuffer(b"".join(beginnings), "<u4"))] = True
    return table


def _hash(quads: "NDArray[np.uint32]") -> "NDArray[np.integer[Any]]":
    """Sixteen bits, the same for any letter case."""
    return (quads & 0x1F1F1F1F) * 0x61C88647 >> 16
