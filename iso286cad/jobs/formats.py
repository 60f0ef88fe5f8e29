"""Which format a file is in."""

from iso286cad.drawing import Drawing, Scope
from iso286cad.dxf.document import DxfDrawing

SUFFIXES = (".dxf",)


def open_drawing(data: bytes, suffix: str, scope: Scope) -> Drawing:
    return DxfDrawing(data, scope)
