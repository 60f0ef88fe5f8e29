"""What ezdxf draws for a layout, as strokes and fills."""

import io
import random
import re
from collections.abc import Iterator, Set
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from ezdxf import recover
from ezdxf.addons.drawing import recorder
from ezdxf.addons.drawing.config import Configuration, ImagePolicy
from ezdxf.addons.drawing.frontend import Frontend
from ezdxf.addons.drawing.properties import RenderContext
from ezdxf.document import Drawing
from ezdxf.entities.dimension import Dimension
from ezdxf.entities.insert import Insert
from ezdxf.entities.mleader import MultiLeader
from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.const import MTEXT_BOTTOM_CENTER, DXFError
from ezdxf.lldxf.encoding import decode_mif_to_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.npshapes import NumpyPath2d
from ezdxf.tools.text_layout import LayoutAlignment
from numpy.typing import NDArray

from iso286cad.dxf.pictures.lettering import FormattedText, Lettering
from iso286cad.dxf.placing import glyphs  # noqa: F401 - it quietens ezdxf's log

Points = NDArray[np.complex128]
_MOST_RECORDS, _LONGEST_TEXT = 400_000, 20_000
_ESCAPE = re.compile(r"\\U\+([0-9A-Fa-f]{4})|\\M\+[1-5][0-9A-Fa-f]{4}|\\.")
_LETTERS = {1: "L", 2: "Q", 3: "C", 4: "M"}


class Unrenderable(Exception):
    """Why ezdxf cannot draw a file."""


class Mark(NamedTuple):
    """A path, with an SVG command for each of its parts."""

    points: Points
    commands: str
    weight: float | None  # the line weight in millimetres; None for a fill


class Drawn(NamedTuple):
    marks: list[Mark]
    skipped: int  # entities that ezdxf failed on
    missing: Set[str]  # letters that no font has


class _Recorder(recorder.Recorder):
    def store(self, record: Any, properties: Any) -> None:
        if len(self.records) > _MOST_RECORDS:
            raise Unrenderable(f"it has more than {_MOST_RECORDS:,} strokes")
        super().store(record, properties)


class _Frontend(Frontend):
    """One entity that cannot be drawn does not spoil the sheet."""

    skipped = 0

    def draw_entity(self, entity: Any, properties: Any) -> None:
        if len(_words(entity)) > _LONGEST_TEXT:
            self.skipped += 1
            return
        try:
            super().draw_entity(entity, properties)
        except (DXFError, ArithmeticError, ValueError, LookupError, AttributeError):
            self.skipped += 1

    def draw_complex_mtext(self, mtext: MText, properties: Any) -> None:
        layout = FormattedText(self.ctx, self.pipeline, properties).layout_engine(mtext)
        layout.place(align=LayoutAlignment(mtext.dxf.attachment_point))
        layout.render(mtext.ucs().matrix)


def _words(entity: Any) -> str:
    return str(
        entity.text if isinstance(entity, MText) else entity.dxf.text if isinstance(entity, Text) else ""
    )


def _load(layout: Any, known: dict[str, int | None]) -> int:
    """The entities and letters that a layout shows. Blocks that double would take for ever to draw."""
    count = 0
    for entity in layout:
        count += 1 + min(len(_words(entity)), _LONGEST_TEXT)
        block = _block_of(entity)
        if block is None:
            continue
        if block.name not in known:
            known[block.name] = None
            known[block.name] = _load(block, known)
        if (inner := known[block.name]) is None:
            raise Unrenderable(f"its block {block.name} contains itself")
        count += (inner + 1) * (max(entity.mcount, 1) if isinstance(entity, Insert) else 1)
    return count


def _block_of(entity: Any) -> Any:
    if isinstance(entity, MultiLeader) and entity.context.block and entity.doc:
        record = entity.doc.entitydb.get(entity.context.block.block_record_handle or "")
        return getattr(record, "block_layout", None)
    if isinstance(entity, Insert):
        return entity.block()
    name = (
        entity.dxf.get("geometry") if entity.dxf.is_supported("geometry") else None
    )  # dimensions and tables
    return entity.doc.blocks.get(name) if name else None


def read(data: bytes) -> Drawing:
    """As ezdxf's `readfile` does, but with no temporary file for a full disk to refuse or a kill to leave."""
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            return Drawing.load(binary_tags_loader(data))
        encoding = dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore")).encoding
        return Drawing.read(io.TextIOWrapper(io.BytesIO(data), encoding, "surrogateescape"))
    except DXFError:
        return recover.read(io.BytesIO(data))[0]


def _prepared(data: bytes) -> Drawing:
    """The document, with what CAD programs put up with and ezdxf's renderer does not."""
    document = read(data)
    for entity in list(document.entitydb.values()):
        if isinstance(entity, Dimension) and entity.get_geometry_block() is None:
            _draw_dimension(entity)
    for entity in list(document.entitydb.values()):
        if isinstance(entity, MText):
            entity.text = _ESCAPE.sub(_unescaped, entity.text)
        elif isinstance(entity, Text):
            entity.dxf.text = _ESCAPE.sub(_letter, entity.dxf.text)
        elif isinstance(entity, MultiLeader) and (content := entity.context.mtext):
            content.default_content = _ESCAPE.sub(_unescaped, content.default_content)
        if isinstance(entity, MText | Text) and entity.dxf.style not in document.styles:
            entity.dxf.style = "Standard"
    return document


def _unescaped(found: re.Match[str]) -> str:
    return " " if found[0] == "\\~" else _letter(found)


def _letter(found: re.Match[str]) -> str:
    return chr(int(found[1], 16)) if found[1] else decode_mif_to_unicode(found[0])


def _draw_dimension(dimension: Dimension) -> None:
    """Some programs write no block, and leave it to the reader."""
    middle = dimension.dxf.get("text_midpoint")
    try:
        dimension.render()
    except (DXFError, ArithmeticError, ValueError, LookupError, AttributeError, TypeError):
        return
    # ezdxf chooses a place of its own for the text, often across the line from where the file has it.
    # A stack grows upwards from there, as it does for `Scene`.
    for text in dimension.get_geometry_block() or () if middle else ():
        if isinstance(text, MText):
            up = text.get_text_direction().normalize().orthogonal()
            text.set_location(middle - up * text.dxf.char_height / 2, attachment_point=MTEXT_BOTTOM_CENTER)


def draw(data: bytes, layouts: list[str]) -> dict[str, Drawn]:
    try:
        document = _prepared(data)
        return {name: _draw_layout(document, name) for name in layouts}
    except Unrenderable:
        raise
    except Exception as error:  # a foreign file can make ezdxf fail in any way
        raise Unrenderable(f"ezdxf cannot draw it ({type(error).__name__}: {error})") from None


def _draw_layout(document: Drawing, name: str) -> Drawn:
    layout = document.layouts.get(name) if name in document.layouts else document.paperspace()
    if _load(layout, {}) > _MOST_RECORDS:
        raise Unrenderable(f"it has more than {_MOST_RECORDS:,} entities and letters")
    backend = _Recorder()
    options = Configuration(image_policy=ImagePolicy.RECT, hatching_timeout=2.0)  # it opens no other file
    frontend = _Frontend(RenderContext(document), backend, options)
    frontend.pipeline.text_engine = lettering = Lettering()
    with _same_chance():
        frontend.draw_layout(layout)
    return Drawn(list(_marks(backend)), frontend.skipped, lettering.missing)


@contextmanager
def _same_chance() -> Iterator[None]:
    """ezdxf shifts each hatch pattern by a small random step, which would make every page differ."""
    state = random.getstate()
    random.seed(0)
    try:
        yield
    finally:
        random.setstate(state)


def _marks(backend: recorder.Recorder) -> Iterator[Mark]:
    for record, properties in backend.player().recordings():
        if isinstance(record, recorder.PathRecord):
            mark = _path([record.path], properties.lineweight)
        elif isinstance(record, recorder.FilledPathsRecord):
            mark = _path(list(record.paths), None)
        elif isinstance(record, recorder.SolidLinesRecord):
            mark = Mark(points := _points(record.lines), "ML" * (len(points) // 2), properties.lineweight)
        elif isinstance(record, recorder.PointsRecord):
            points = _points(record.points)
            mark = Mark(
                points, "M" + "L" * (len(points) - 1), None if len(points) > 2 else properties.lineweight
            )
        else:
            continue
        if len(mark.points) > 1 and bool((abs(mark.points) < 1e15).all()):
            yield mark


def _points(shape: Any) -> Points:
    vertices = np.asarray(shape.np_vertices(), dtype=float).reshape(-1, 2)
    return np.asarray(vertices[:, 0] + 1j * vertices[:, 1], dtype=np.complex128)


def _path(paths: list[NumpyPath2d], weight: float | None) -> Mark:
    paths = [path for path in paths if len(path)]
    commands = "".join("M" + "".join(map(_LETTERS.__getitem__, path.command_codes())) for path in paths)
    return Mark(np.concatenate([np.zeros(0, np.complex128), *map(_points, paths)]), commands, weight)
