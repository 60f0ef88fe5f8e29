"""Which format a file is in, and what to say if it is in none that can be read."""

import re
from collections.abc import Hashable, Set

from iso286cad.drawing import Drawing, Scope, Unreadable
from iso286cad.dxf.document import DxfDrawing
from iso286cad.notation.vocabulary import Vocabulary

STEP_SUFFIXES = (".stp", ".step")
SUFFIXES = (".dxf", *STEP_SUFFIXES)
CONVERT_DWG = "save it as DXF in the CAD program, or convert it with ODA File Converter or LibreDWG's dwg2dxf"
_OTHER_FORMATS = {
    rb"AC[12][0-9.]{2,4}": f"it is a DWG file; {CONVERT_DWG}",
    rb"\s*%PDF": "it is a PDF file; export the drawing as DXF or STEP",
    rb"PK[\3\5\7]": "it is a ZIP archive; unpack it first",
    rb"\x1f\x8b": "it is compressed with gzip; unpack it first",
    rb"version https://git-lfs": "it is a Git LFS pointer; run git lfs pull",
    rb"(?:\xef\xbb\xbf)?[\s\0]*\Z": "it is empty; copy or export it again",
}


def open_drawing(
    data: bytes,
    suffix: str,
    scope: Scope,
    anchors: Set[Hashable] | None = None,
    vocabulary: Vocabulary = Vocabulary(),
) -> Drawing:
    """With `anchors`, sites that have none of them may be left out."""
    for signature, reason in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise Unreadable(reason)
    if suffix.lower() in STEP_SUFFIXES or re.match(rb"(?i)(?:\xef\xbb\xbf)?\s*ISO-10303-21;", data):
        from iso286cad.step.document import StepDrawing

        return StepDrawing(data, scope, anchors, vocabulary)
    return DxfDrawing(data, scope, anchors, vocabulary)
