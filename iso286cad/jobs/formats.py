"""Which format a file is in, and what to say if it is in none that can be read."""

import re
from pkgutil import resolve_name
from typing import NamedTuple

from iso286cad.drawing import Drawing, Scope
from iso286cad.errors import Unreadable
from iso286cad.notation.vocabulary import Vocabulary

STEP_SUFFIXES = (".stp", ".step")
CONVERT_DWG = "save it as DXF in the CAD program, or convert it with ODA File Converter or LibreDWG's dwg2dxf"
_OTHER_FORMATS = {
    rb"AC[12][0-9.]{2,4}": f"it is a DWG file; {CONVERT_DWG}",
    rb"\s*%PDF": "it is a PDF file; export the drawing as DXF or STEP",
    rb"PK[\3\5\7]": "it is a ZIP archive; unpack it first",
    rb"\x1f\x8b": "it is compressed with gzip; unpack it first",
    rb"version https://git-lfs": "it is a Git LFS pointer; run git lfs pull",
    rb"(?:\xef\xbb\xbf)?[\s\0]*\Z": "it is empty; copy or export it again",
}


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    signature: bytes  # a pattern for the start of a file, whatever its name
    drawing: str  # the class, which is loaded when a file needs it


_FORMATS = (
    Format(STEP_SUFFIXES, rb"(?i)(?:\xef\xbb\xbf)?\s*ISO-10303-21;", "iso286cad.step.document:StepDrawing"),
    Format((".dxf",), b"", "iso286cad.dxf.document:DxfDrawing"),  # which is tried on all else
)
SUFFIXES = tuple(suffix for form in reversed(_FORMATS) for suffix in form.suffixes)


def open_drawing(data: bytes, suffix: str, scope: Scope, vocabulary: Vocabulary = Vocabulary()) -> Drawing:
    for signature, reason in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise Unreadable(reason)
    form = next(own for own in _FORMATS if suffix.lower() in own.suffixes or re.match(own.signature, data))
    drawing: Drawing = resolve_name(form.drawing)(data, scope, vocabulary)
    return drawing
