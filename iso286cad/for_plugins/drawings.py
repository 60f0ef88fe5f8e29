"""For plugins that hold a drawing in memory."""

from pathlib import Path

from iso286cad.callouts.annotating import annotated
from iso286cad.callouts.results import FileReport
from iso286cad.dxf.dimension.dimstyle import CODES
from iso286cad.dxf.document import DxfDrawing
from iso286cad.dxf.pictures.rendering import read
from iso286cad.dxf.storage.editor import Editor
from iso286cad.dxf.storage.index import FIT_TABLE_LAYER, Index
from iso286cad.errors import FileError, Unreadable
from iso286cad.notation.writing import Style
from iso286cad.settings.options import Options
from iso286cad.standard.numbers import Unit

__all__ = ["CODES", "FIT_TABLE_LAYER", "Editor", "Index", "Options", "Style", "Unit", "annotate_dxf", "read"]


def annotate_dxf(data: bytes, path: Path, options: Options) -> tuple[bytes, FileReport]:
    try:
        new, reading = annotated(DxfDrawing(data), path, options)
    except Unreadable as reason:
        raise FileError(f"{path}: {reason}") from None
    return new, reading.examined(path).report
