"""What a workbook keeps on a hidden sheet, where sorting and saving leave it alone."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import fields
from decimal import Decimal
from typing import Any, get_args

from iso286cad.callouts.characteristic import Characteristic, Kind
from iso286cad.inspection.cells import Sheet

SHEET = "iso286cad"
FORMAT = "inspection 1"
CURRENT, REMOVED = "current", "removed"
_PIECE = 30_000  # a cell holds 32,767 characters
_KEYS = [field.name for field in fields(Characteristic) if field.name != "measured"]


def encoded(row: Characteristic) -> list[str]:
    """As JSON, in pieces. Spreadsheets may trim spaces, and read `_x0041_` as a letter."""
    text = json.dumps({key: getattr(row, key) for key in _KEYS}, default=str, separators=(",", ":"))
    text = text.replace(" ", r"\u0020").replace("_", r"\u005f")
    return [text[at : at + _PIECE] for at in range(0, len(text), _PIECE)]


def rows_in(sheet: Sheet) -> tuple[list[Characteristic], list[Characteristic]] | None:
    """The current and the removed rows, or None if the sheet is not as we wrote it."""
    found: dict[object, list[Characteristic]] = {CURRENT: [], REMOVED: []}
    try:
        (name, _, count), *lines = (row.values() for row in sheet.values())
        for label, *pieces in lines:
            found[label].append(_decoded(pieces))
    except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
        return None
    return (found[CURRENT], found[REMOVED]) if (name, count) == (FORMAT, len(lines)) else None


def _decoded(pieces: Iterable[object]) -> Characteristic:
    values: dict[str, Any] = json.loads("".join(map(str, pieces)))
    for key in ("size", "upper", "lower"):
        if values[key] is not None:
            values[key] = Decimal(values[key])
    if values["position"] is not None:
        x, y = values["position"]
        values["position"] = (float(x), float(y))
    row = Characteristic(**{key: values[key] for key in _KEYS})
    if type(row.number) is not int or not isinstance(row.text, str) or row.kind not in get_args(Kind):
        raise ValueError("not a characteristic")
    return row


def fingerprint(values: Iterable[object]) -> str:
    """Of cells in any order, so that it changes when somebody types, and not when they sort or save."""
    words = (
        f"{value:.12g}" if isinstance(value, int | float) else "".join(str(value).split())
        for value in values
        if value is not None
    )
    return hashlib.sha256(ascii(sorted(filter(None, words))).encode()).hexdigest()
