"""Which format a file is in, and what to say if it is in none that can be read."""

import re
from pkgutil import resolve_name
from typing import NamedTuple

from iso286cad.drawing import Drawing, Scope
from iso286cad.errors import Unreadable
from iso286cad.notation.vocabulary import Vocabulary

STEP_SUFFIXES = (".stp", ".step")
FREECAD_SUFFIX = ".fcstd"
_FREECAD = "it is a FreeCAD document; use the add-on in FreeCAD (docs/freecad.md), or export its page as DXF"
_OTHER_FORMATS = {
    rb"(?s)PK\x03\x04.{26}Document\.xml": _FREECAD,  # its backups have other suffixes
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
    copied_as: str = ""  # the suffix of its annotated copy, if the format is never written


_FORMATS = (
    Format((".dwg",), rb"AC[12][0-9.]{2,4}", "iso286cad.dwg.document:DwgDrawing", ".dxf"),
    Format(STEP_SUFFIXES, rb"(?i)(?:\xef\xbb\xbf)?\s*ISO-10303-21;", "iso286cad.step.document:StepDrawing"),
    Format((".dxf",), b"", "iso286cad.dxf.document:DxfDrawing"),  # which is tried on all else
)
SUFFIXES = tuple(suffix for form in reversed(_FORMATS) for suffix in form.suffixes)
COPIED_AS = {suffix: form.copied_as for form in _FORMATS for suffix in form.suffixes if form.copied_as}


def format_of(data: bytes, suffix: str) -> Format:
    return next(own for own in _FORMATS if suffix.lower() in own.suffixes or re.match(own.signature, data))


def open_drawing(data: bytes, suffix: str, scope: Scope, vocabulary: Vocabulary = Vocabulary()) -> Drawing:
    if suffix.lower() == FREECAD_SUFFIX:
        raise Unreadable(_FREECAD)
    for signature, reason in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise Unreadable(reason)
    drawing: Drawing = resolve_name(format_of(data, suffix).drawing)(data, scope, vocabulary)
    return drawing
