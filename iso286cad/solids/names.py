"""Names beyond ASCII. CadQuery hands them to Open CASCADE byte by byte, which then encodes each byte."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator

from iso286cad.step.strings import encode

_STAND_IN = re.compile(rb"<iso286cad:([0-9]+)>")


def set_aside(document: Any) -> list[str]:
    """Put a numbered stand-in in the place of each such name."""
    names: list[str] = []
    labels, kind = TDF_ChildIterator(document.Main(), True), TDataStd_Name.GetID_s()
    while labels.More():
        label, found = labels.Value(), TDataStd_Name()
        if label.IsAttribute(kind) and label.FindAttribute(kind, found):
            name = str(found.Get().ToExtString())
            if not name.isascii():
                with suppress(UnicodeError):
                    name = name.encode("latin-1").decode()
                TDataStd_Name.Set_s(label, TCollection_ExtendedString(f"<iso286cad:{len(names)}>"))
                names.append(name)
        labels.Next()
    return names


def put_back(data: bytes, names: Sequence[str]) -> bytes:
    return _STAND_IN.sub(lambda found: encode(names[int(found[1])]).encode(), data) if names else data
