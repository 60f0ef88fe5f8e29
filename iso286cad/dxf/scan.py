"""Find the records of a text DXF by name. This pass over every byte bounds the speed of a batch."""

import re
import sys
from collections.abc import Iterator
from functools import cache

_WINDOW = 1 << 18
_REACH = 48  # bytes around a name, within which its group code and its line end stand
_WORTH_NUMPY, _WORTH_LOADING_NUMPY = 100_000, 30_000_000  # bytes


def record_starts(data: bytes, names: frozenset[str], first: int, end: int) -> Iterator[re.Match[bytes]]:
    """Each match starts with the line end before the record. `names` are patterns."""
    pattern = _pattern(names)
    is_large = end - first > (_WORTH_NUMPY if "numpy" in sys.modules else _WORTH_LOADING_NUMPY)
    is_padded = data.find(b"\n", data.find(b"\n", first) + 1) > first + _REACH // 2  # as to 80 columns
    if is_padded or not (is_large and all(re.match("[A-Z]{3}", name) for name in names)):
        return pattern.finditer(data, first, end)
    return _sifted(data, pattern, names, first, end)


@cache
def _pattern(names: frozenset[str]) -> re.Pattern[bytes]:
    # A value of 0 is followed by a group code, which is a number; so 0 and then a name starts a record.
    zero, name = rb"\n[ \t]*+0++[ \t\r]*+\n[ \t]*+(?=[A-Za-z])", "|".join(sorted(names)).encode()
    return re.compile(zero + rb"((?i:%s))[ \t\r\x1a\0]*+(?=\n|\Z)" % name)


def _sifted(
    data: bytes, pattern: re.Pattern[bytes], names: frozenset[str], first: int, end: int
) -> Iterator[re.Match[bytes]]:
    """The same matches, trying the pattern only where a word starts with the three letters of a name."""
    import numpy as np

    is_wanted = np.zeros(1 << 15, bool)
    is_wanted[
        [(a & 31) << 10 | (b & 31) << 5 | c & 31 for a, b, c in (name[:3].encode() for name in names)]
    ] = True
    everything, last = np.frombuffer(data, np.uint8), first
    for start in range(first, end, _WINDOW):
        window = everything[start : min(start + _WINDOW + 3, end)]
        words = np.flatnonzero((window[:-3] <= 32) & (window[1:-2] > 64)) + 1
        a, b, c = (window[words + step].astype(np.uint16) & 31 for step in range(3))
        for word in (words[is_wanted[a << 10 | b << 5 | c]] + start).tolist():
            found = pattern.search(data, word - _REACH if word - _REACH > last else last, word + _REACH)
            if found and found.end() < word + _REACH:
                last = found.end()
                yield found
