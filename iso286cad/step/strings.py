"""Strings and their escapes (ISO 10303-21, 6.4.3): to text, and edits of that text back."""

import re
from collections.abc import Iterator, Sequence

from iso286cad.notation.writing import Splice, applied

_ESCAPE = re.compile(
    rb"''|\\\\|\\[Xx]\\(?P<byte>[0-9A-Fa-f]{2})|\\[Xx]2\\(?P<two>(?:[0-9A-Fa-f]{4})*+)\\[Xx]0\\"
    rb"|\\[Xx]4\\(?P<four>(?:[0-9A-Fa-f]{8})*+)\\[Xx]0\\|\\S\\(?P<upper>''|[ -~])|\\P(?P<page>[A-I])\\"
    rb"|(?P<raw>[\x80-\xff]++)|(?P<plain>[^'\\\x80-\xff]++|.)",
    re.DOTALL,
)
_SPECIAL = re.compile(rb"['\\\r\n\x80-\xff]")


def _units(raw: bytes) -> Iterator[tuple[bytes, str]]:
    """Each run of bytes with its text. Line ends are not part of a string."""
    page = "iso8859-1"
    for found in _ESCAPE.finditer(raw.translate(None, b"\r\n")):
        kind, text = found.lastgroup, found[0][:1].decode("latin-1")
        if kind == "page":
            page, text = f"iso8859-{found[kind][0] - 64}", ""
        elif kind == "upper":
            text = bytes([found[kind][0] + 128]).decode(page, "replace")
        elif kind in ("byte", "two", "four"):
            codec = {"byte": "latin-1", "two": "utf-16-be", "four": "utf-32-be"}[kind]
            text = bytes.fromhex(found[kind].decode()).decode(codec, "replace")
        elif kind:
            try:
                text = found[0].decode()
            except UnicodeDecodeError:
                text = found[0].decode("latin-1")
        yield found[0], text


def decode(raw: bytes) -> str:
    r"""The text between a string's quotes. Raw UTF-8 and lone backslashes are read too.

    >>> decode(rb"\X2\2300\X0\32 \S\1 it''s")
    "⌀32 ± it's"
    """
    if not _SPECIAL.search(raw):
        return raw.decode()
    return "".join(text for _, text in _units(raw))


def encode(text: str) -> str:
    def escape(run: re.Match[str]) -> str:
        width, codec = (2, "utf-16-be") if max(run[0]) <= "\uffff" else (4, "utf-32-be")
        return f"\\X{width}\\{run[0].encode(codec, 'replace').hex().upper()}\\X0\\"

    return re.sub(r"[^ -~]+", escape, text.replace("\\", "\\\\").replace("'", "''"))


def quote(text: str) -> str:
    return f"'{encode(text)}'"


def edit(raw: bytes, splices: Sequence[Splice]) -> bytes:
    """Apply edits of the text. Runs that they do not touch keep their spelling."""
    parts: list[bytes] = []
    waiting = sorted(splices, reverse=True)
    at = done = 0  # offsets into the text: of this run, and up to where it is dealt with
    for spelt, text in _units(raw):
        end = at + len(text)
        if not text or (done <= at and not (waiting and waiting[-1].start < end)):
            parts.append(spelt)
        else:
            while waiting and waiting[-1].start < end:
                start, stop, new = waiting.pop()
                parts.append(encode(text[max(done - at, 0) : start - at] + new).encode())
                done = stop
            parts.append(encode(text[max(done - at, 0) :]).encode())
        at = end
    edited = b"".join(parts) + "".join(encode(splice.text) for splice in reversed(waiting)).encode()
    # A lone backslash can join its new neighbour in an escape that nobody wrote.
    wanted = applied(decode(raw), splices)
    return edited if decode(edited) == wanted else encode(wanted).encode()
