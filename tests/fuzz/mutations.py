"""Hypothesis strategies that damage a sound file a little, so that most of it still reads."""

import re
from collections.abc import Sequence

from hypothesis import strategies as st

NUMBERS = (
    *(b"0", b"-0", b"0.", b"-1", b"1", b"3", b"500", b"3150", b"3151", b"32767", b"65536", b"4294967296"),
    *(b"1E-9", b"1e-320", b"1.E308", b"-1.E308", b"1E999", b"1.E-999", b"1e999999999"),
    *(b"nan", b"inf", b"-inf", b"999999999"),
    *(b"9" * 18, b"9" * 19, b"9" * 40, b"9" * 5000, b"0." + b"0" * 40 + b"1", b"1." + b"3" * 50),
    *(b"1,5", b"1.2.3", b".", b"-", b"0x10", b"1_0", "٣".encode(), "²".encode()),
)  # fmt: skip
ODD_BYTES = (
    *(b"\0", b"\x07", b"\x1a", b"\x1b[31m", b"\x7f", b"\x85", b"\x9b", b"\xff", b"\xc3", b"\xed\xa0\x80"),
    *(b"\r", b"\n", b"\r\n", b"\t", b"\f", b" ", b"\xef\xbb\xbf", "\u202e".encode(), "\u2028".encode()),
    *(bytes([byte]) for byte in b"'\"\\/*(){}[]<>;,#=$%^"),
)
_TOKEN = re.compile(rb"[+-]?[0-9]+(?:\.[0-9]*)?(?:[Ee][+-]?[0-9]+)?|[A-Za-z_]+|[^\s]")
_NUMBER = re.compile(rb"-?[0-9]+(?:\.[0-9]*)?(?:[Ee][+-]?[0-9]+)?")
_LINE = re.compile(rb"[^\n]*\n|[^\n]+")


def mutated(data: bytes, words: Sequence[bytes] = (), most: int = 3) -> st.SearchStrategy[bytes]:
    """`data` after one to `most` mutations. `words` are the format's own, and are put in as tokens."""

    def apply(steps):
        result = data
        for mutation, *picks in steps:
            result = mutation(result, words or ODD_BYTES, *map(_scattered, picks))
        return result

    pick = st.integers(0, 2**24)
    step = st.tuples(st.sampled_from(_MUTATIONS), pick, pick)
    return st.lists(step, min_size=1, max_size=most).map(apply)


def _scattered(pick):
    """Hypothesis favours small numbers, which would put most of the damage in a file's header."""
    return pick * 2654435761 % 4294967291


def _one(choices, pick):
    return choices[pick % len(choices)]


def _span(pattern, data, pick):
    """The first match after some offset, so that a large file need not be split."""
    at = pick % (len(data) + 1)
    found = pattern.search(data, data.rfind(b"\n", 0, at) + 1) if pattern is _LINE else None
    if pattern is not _LINE:
        nearby = pattern.finditer(data, max(at - 40, 0))
        found = next((match for match in nearby if match.end() > at), None) or pattern.search(data)
    return found.span() if found else (at, at)


def _replacing(pattern, new):
    def mutation(data, words, here, there):
        start, end = _span(pattern, data, here)
        other = data[slice(*_span(pattern, data, there))]
        return data[:start] + new(data[start:end], other, words, there) + data[end:]

    return mutation


def _swapping(pattern):
    def mutation(data, words, here, there):
        (a, b), (c, d) = sorted(_span(pattern, data, pick) for pick in (here, there))
        return data if c < b else data[:a] + data[c:d] + data[b:c] + data[a:b] + data[d:]

    return mutation


def _insert(data, words, here, there):
    at = here % (len(data) + 1)
    return data[:at] + _one((*ODD_BYTES, *words), there) + data[at:]


def _truncate(data, words, here, there):
    return data[: here % (len(data) + 1)]


_MUTATIONS = (
    _replacing(_NUMBER, lambda own, other, words, pick: _one(NUMBERS, pick)),
    _replacing(_NUMBER, lambda own, other, words, pick: other),
    _replacing(_TOKEN, lambda own, other, words, pick: _one(words, pick)),
    *(
        mutation
        for pattern in (_LINE, _TOKEN)
        for mutation in (
            _replacing(pattern, lambda own, other, words, pick: b""),
            _replacing(pattern, lambda own, other, words, pick: own * 2),
            _replacing(pattern, lambda own, other, words, pick: other),
            _swapping(pattern),
        )
    ),
    _insert,
    _truncate,
)
