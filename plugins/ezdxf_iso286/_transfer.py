"""Between a document in memory and the bytes that the annotator works on."""

import io
import re
from typing import Any

from ezdxf.document import Drawing
from ezdxf.entities.dimension import Dimension
from ezdxf.entities.dimstyleoverride import DimStyleOverride
from ezdxf.entities.mleader import MultiLeader
from ezdxf.filemanagement import new
from ezdxf.tools.text import escape_dxf_line_endings

from iso286cad.for_plugins.drawings import CODES, FIT_TABLE_LAYER, Editor, Index, read

# Where ezdxf's entities keep what is not a plain attribute.
_CONTENT = ("text", "xdata", "context", "block_attribs", "proxy_graphic", "_embedded_mtext", "xtags", "data")
_NOT_COPIED = ("handle", "owner", "geometry", "dimstyle")
_ESCAPE = re.compile(r"\\U\+(000[0-9a-f]{5}|[0-9a-f]{4})")


def saved(doc: Drawing) -> bytes:
    stream = io.StringIO()
    handling = doc.header.get("$HANDLING", 0)
    needs_handles = doc.dxfversion == "AC1009" and not handling  # they lead back to the entities
    if needs_handles:
        doc.header["$HANDLING"] = 1
    try:
        doc.write(stream)
    finally:
        if needs_handles:
            doc.header["$HANDLING"] = handling
    return _with_suffixes(doc, doc.encode(stream.getvalue()))


def _with_suffixes(doc: Drawing, data: bytes) -> bytes:
    """From R2007 on, ezdxf draws a style's DIMPOST but does not write it."""
    suffixes = {style.dxf.name.upper(): text for style in doc.dimstyles if (text := style.dxf.get("dimpost"))}
    if doc.dxfversion < "AC1021" or not suffixes:
        return data
    index = Index(data)
    editor = Editor(index)
    for name, record in index.table("DIMSTYLE").items():
        if name in suffixes and record.find(3) is None:
            at = (record.find(70) or record.find(2) or 0) + 1
            editor.replace(record, at, at, [(3, doc.encode(escape_dxf_line_endings(suffixes[name])))])
    return editor.result()


def unfinished(doc: Drawing, handle: str) -> bool:
    """Until a dimension is rendered, only its builder knows the overrides that decide its size."""
    entity = doc.entitydb.get(handle)
    return (
        isinstance(entity, Dimension)
        and entity.get_geometry_block() is None
        and not entity.dxf.hasattr("text_midpoint")
        and not entity.has_xdata("ACAD")
    )


def _records(data: bytes) -> dict[str, object]:
    records = Index(data).more(r"(?!EOF)\w+")
    return {record.handle: record.tags for record in records if record.name != "SECTION"}


def apply(doc: Drawing, before: bytes, after: bytes) -> None:
    """Make the changes between two saved states in the document's own entities."""
    old, now, result = _records(before), _records(after), read(after)
    for handle, tags in old.items():
        entity: Any = doc.entitydb.get(handle)
        if entity is None or now.get(handle) == tags or entity.dxftype() == "TABLE":
            continue
        if handle in now:
            _update(entity, result.entitydb[handle])
        else:
            entity.get_layout().delete_entity(entity)
    for layout in result.layouts:
        for added in layout.query(f"*[layer=='{FIT_TABLE_LAYER}']"):
            if added.dxf.handle not in old:
                if FIT_TABLE_LAYER not in doc.layers:
                    doc.layers.add(FIT_TABLE_LAYER)
                doc.layouts.get(layout.name).new_entity(
                    added.dxftype(), added.dxfattribs(drop=set(_NOT_COPIED))
                )


def _as_typed(value: Any, old: Any) -> Any:
    """Saving before R2007 escapes what the code page lacks. The document keeps the characters."""
    if not (isinstance(value, str) and isinstance(old, str)):
        return value
    return _ESCAPE.sub(lambda found: c if (c := chr(int(found[1], 16))) in old else found[0], value)


def _update(entity: Any, twin: Any) -> None:
    if twin.dxftype() == "MTEXT":
        twin.text = _as_typed(twin.text, entity.text)
        if entity.has_columns and twin.has_columns:
            entity.columns.width = twin.columns.width
            entity.columns.total_width = twin.columns.total_width
    elif isinstance(twin, MultiLeader) and twin.context.mtext:
        content = twin.context.mtext
        content.default_content = _as_typed(content.default_content, entity.context.mtext.default_content)
    for name, value in twin.dxfattribs(drop=set(_NOT_COPIED)).items():
        if entity.dxf.get_default(name) != value:
            entity.dxf.set(name, _as_typed(value, entity.dxf.get(name)))
    for name in _CONTENT:
        if name in vars(twin):
            setattr(entity, name, getattr(twin, name))


def rendered_alone(dimension: DimStyleOverride, text: str, template: str) -> tuple[Drawing, Any]:
    """A document with only a twin of the dimension, which has another text and DIMPOST."""
    source = dimension.dimension
    assert source.doc is not None
    scratch = new(source.doc.dxfversion)
    scratch.header["$INSUNITS"] = source.doc.header.get("$INSUNITS", 0)
    twin: Any = scratch.modelspace().new_entity(
        source.dxftype(), source.dxfattribs(drop=set(_NOT_COPIED)) | {"text": text}
    )
    values = {name.lower(): dimension.get(name.lower()) for name in CODES} | {"dimpost": template}
    style: Any = scratch.dimstyles.get("Standard")
    for name, value in values.items():
        if value is None:
            style.dxf.discard(name)
        else:
            style.dxf.set(name, value)
    builder = DimStyleOverride(twin, {"dimpost": template} if template else {})
    builder.render()
    return scratch, twin
