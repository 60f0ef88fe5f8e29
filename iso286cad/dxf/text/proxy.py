"""The texts in proxy graphics: the picture that an entity keeps for programs that cannot draw it."""

import struct
from typing import NamedTuple

from iso286cad.dxf.storage.binary import BinaryForm
from iso286cad.dxf.storage.index import Record
from iso286cad.dxf.structure import IDENTITY, Transform
from iso286cad.dxf.text import markup
from iso286cad.dxf.text.pieces import Piece, placed
from iso286cad.dxf.text.slots import Slot
from iso286cad.notation.characters import latin
from iso286cad.source import LONGEST_TEXT

# The commands, by their numbers.
_TEXT, _STYLED_TEXT, _WIDE_TEXT, _WIDE_STYLED_TEXT = _TEXTS = (10, 11, 36, 38)
_SHAPES = frozenset((*range(2, 10), 12, 13, 32, 33, 44))
_PUSH, _POP = (29, 30), 31
# Unknown commands with no room for a text's point, normal and direction are settings, such as a colour.
_KNOWN, _PLACE_SIZE = frozenset((*range(1, 37), 38, 44)), 72


class Graphics(NamedTuple):
    pieces: list[Piece]
    is_whole: bool  # they draw something, and every command was understood


def graphics_of(record: Record) -> Graphics:
    pieces: list[Piece] = []
    frames, at, draws, is_understood = [IDENTITY], 8, False, True
    try:
        data = _stored(record)
        while at < len(data):
            size, command = struct.unpack_from("<2L", data, at)
            if size < 8 or at + size > len(data):
                return Graphics(pieces, False)
            body, at = data[at + 8 : at + size], at + size
            if command in _TEXTS:
                pieces.append(_piece(record, command, body, frames[-1]))
            elif command in _PUSH:
                xx, xy, _, x, yx, yy, _, y = struct.unpack_from("<8d", body)
                frames.append(Transform(complex(xx, yx), complex(xy, yy), complex(x, y)))
            elif command == _POP and len(frames) > 1:
                frames.pop()
            draws = draws or command in _SHAPES or command in _TEXTS
            is_understood = is_understood and (command in _KNOWN or len(body) <= _PLACE_SIZE)
    except (ValueError, OverflowError, struct.error):
        return Graphics(pieces, False)
    return Graphics(pieces, draws and is_understood and at >= int.from_bytes(data[:4], "little"))


def _stored(record: Record) -> bytes:
    """They follow their length. Other binary data follows other codes."""
    codes = record.codes
    starts = (at for at in range(1, len(codes)) if codes[at] == 310 and codes[at - 1] in (92, 160))
    first = last = next(starts, len(codes))
    while last < len(codes) and codes[last] == 310:
        last += 1
    data = b"".join(map(record.bytes_at, range(first, last)))
    return data if isinstance(record.index.form, BinaryForm) else bytes.fromhex(data.decode())


def _piece(record: Record, command: int, body: bytes, frame: Transform) -> Piece:
    x, y, *_, along_x, along_y, _ = struct.unpack_from("<9d", body)
    is_styled = command in (_STYLED_TEXT, _WIDE_STYLED_TEXT)
    start = _PLACE_SIZE if is_styled else _PLACE_SIZE + 24
    end = b"\0\0" if command in (_WIDE_TEXT, _WIDE_STYLED_TEXT) else b"\0"
    stop = next((at for at in range(start, len(body), len(end)) if body.startswith(end, at)), None)
    if stop is None or stop - start > LONGEST_TEXT:
        raise ValueError("a text with no end")
    stored = body[start:stop]
    raw = stored.decode("utf-16-le") if len(end) == 2 else record.index.text(stored)
    after = (stop + len(end) + 3) // 4 * 4
    height, factor = struct.unpack_from("<2d", body, after + 8 if is_styled else _PLACE_SIZE)
    plain, along = markup.plain_text(raw, False), complex(along_x, along_y) or 1
    along = frame.vector(along / abs(along))
    point = frame(complex(x, y))
    piece = placed(latin(plain).strip(), point, along, abs(height * along), abs(factor) or 1, (0, 0))
    piece.slot = Slot(record, 0, 0, False, None, raw, "", plain)
    return piece
