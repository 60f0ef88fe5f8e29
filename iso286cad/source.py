"""What the formats share in reading a file's bytes."""

import codecs

from iso286cad.errors import Unreadable

EXPORT_AGAIN = "export it again from the CAD program"
LONGEST_TEXT = 1_000_000  # bytes
_UTF16 = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def narrowed(data: bytes) -> tuple[bytes, str | None]:
    """UTF-16 is read through a copy in UTF-8. Also returns the codec that `widened` needs to undo that."""
    codec = _UTF16.get(data[:2])
    try:
        return data.decode(codec).encode() if codec else data, codec
    except UnicodeError:
        raise Unreadable(f"it is cut short or damaged: it is not whole UTF-16; {EXPORT_AGAIN}") from None


def widened(data: bytes, codec: str | None) -> bytes:
    return data.decode().encode(codec) if codec else data


class LineCounter:
    """The line at an offset. All questions together take one pass, in any order."""

    _STEP = 1 << 13

    def __init__(self, data: bytes) -> None:
        self._data, self._lines = data, [1]  # at each step

    def __call__(self, offset: int) -> int:
        lines, step = self._lines, self._STEP
        for at in range(len(lines), offset // step + 1):
            lines.append(lines[-1] + self._data.count(b"\n", (at - 1) * step, at * step))
        return lines[offset // step] + self._data.count(b"\n", offset - offset % step, offset)
