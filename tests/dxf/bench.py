"""Build drawings with ezdxf, annotate them, and read the result with ezdxf again."""

import io
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import ezdxf
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide
from ezdxf.tools.text import MTextParser, TokenType, plain_text

import iso286cad

STYLES = ["deviations", "class-deviations", "deviations-class", "limits", "class"]


def new(version="R2018"):
    doc = ezdxf.new(version, units=0 if version == "R12" else 4)
    doc.dimstyles.new("ISO", {"dimtxt": 2.5, "dimzin": 8, "dimdec": 2, "dimdsep": 46, "dimlfac": 1})
    return doc


def set_suffix(doc, suffix):
    """Put DIMPOST into the shared style. From R2007 on ezdxf does not save it there."""
    assert doc.dxfversion < "AC1021"
    doc.dimstyles.get("ISO").dxf.dimpost = suffix


def linear(layout, length, text="<>", y=0, render=True, **override):
    dimension = layout.add_linear_dim(
        (0, y + 10), (0, y), (length, y), text=text, dimstyle="ISO", override=override
    )
    dimension.render() if render else dimension.commit()
    return dimension.dimension


def put(layout, text, x, y, height=2.5):
    return layout.add_text(text, height=height, dxfattribs={"insert": (x, y)})


def block_text(dimension):
    return dimension.get_geometry_block().query("MTEXT TEXT")[0]


def to_bytes(doc, fmt="asc"):
    if fmt == "bin":
        stream = io.BytesIO()
        doc.write(stream, fmt="bin")
        return stream.getvalue()
    stream = io.StringIO()
    doc.write(stream)
    return doc.encode(stream.getvalue())


def tags(*pairs):
    return "".join(f"{code:3}\n{value}\n" for code, value in pairs).encode()


def with_records(data, entities=b"", objects=b""):
    """Add records that ezdxf cannot write to the end of their sections."""
    for section, records in (("ENTITIES", entities), ("OBJECTS", objects)):
        at = data.index(tags((0, "ENDSEC")), data.index(tags((2, section))))
        data = data[:at] + records + data[at:]
    return data


def leader(doc, text):
    builder = doc.modelspace().add_multileader_mtext("Standard")
    builder.set_content(text)
    builder.add_leader_line(ConnectionSide.left, [Vec2(-20, -10)])
    builder.build(insert=Vec2(5, 5))
    return builder.multileader


def table(doc, rows, shown=None):
    """An ACAD_TABLE with its block and its content object."""
    cells = [cell for row in rows for cell in row]
    block = doc.blocks.new("*T1")
    for at, cell in enumerate(cells if shown is None else shown):
        block.add_mtext(cell, {"insert": (30 * (at % len(rows[0])), -8 * (at // len(rows[0])))})
    entity = tags(
        *((0, "ACAD_TABLE"), (5, "F00"), (102, "{ACAD_XDICTIONARY"), (360, "F01"), (102, "}")),
        *((100, "AcDbEntity"), (8, "0"), (160, 4), (310, "DEADBEEF")),
        *((100, "AcDbBlockReference"), (2, "*T1"), (10, 0), (20, 0), (30, 0)),
        *((100, "AcDbTable"), (90, 22), (91, len(rows)), (92, len(rows[0]))),
        *(
            tag
            for cell in cells
            for tag in ((171, 1), (301, "CELL_VALUE"), (90, 4), (1, cell), (302, cell), (304, "ACVALUE_END"))
        ),
    )
    objects = tags(
        *((0, "DICTIONARY"), (5, "F01"), (330, "F00"), (100, "AcDbDictionary")),
        *((3, "ACAD_XREC_ROUNDTRIP"), (360, "F02")),
        *((0, "XRECORD"), (5, "F02"), (330, "F01"), (100, "AcDbXrecord"), (360, "F03")),
        *((0, "TABLECONTENT"), (5, "F03"), (330, "F02"), (100, "AcDbLinkedData"), (1, "")),
        *(tag for cell in cells for tag in ((1, "CELLCONTENT_BEGIN"), (1, cell), (302, cell))),
    )
    return with_records(to_bytes(doc), entity, objects)


def records(data):
    """Each record as a list of its lines or, in a binary file, of its tags."""
    if data.startswith(b"AutoCAD Binary"):
        pairs = [tuple(tag) for tag in binary_tags_loader(data)]
    else:
        lines = data.splitlines(keepends=True)
        pairs = list(zip(lines[::2], lines[1::2], strict=True))
    found = []
    for pair in pairs:
        if not found or pair[0] == 0 or (isinstance(pair[0], bytes) and pair[0].strip() == b"0"):
            found.append([])
        found[-1].append(pair)
    return found


def flat(mtext):
    """MTEXT as ezdxf parses it, with each stack as [upper|lower]."""
    parts = []
    for token in MTextParser(decode_dxf_unicode(mtext)):
        if token.type == TokenType.WORD:
            parts.append(token.data)
        elif token.type == TokenType.STACK:
            parts.append(f"[{token.data[0].strip()}|{token.data[1].strip()}]")
        elif token.type in (TokenType.SPACE, TokenType.NBSP):
            parts.append(" ")
        elif token.type == TokenType.NEW_PARAGRAPH:
            parts.append("\n")
    return "".join(parts)


def tight(text):
    """Without the spaces that a text gives up where room is short."""
    return text.replace(" ", "")


def inline(text):
    return re.sub(r"\[(.*?)\|(.*?)\]", r"\1/\2", text)


def shows(entity):
    if entity.dxftype() == "DIMENSION":
        texts = entity.get_geometry_block().query("MTEXT TEXT")
        return " ".join(filter(None, map(shows, texts)))
    if entity.dxftype() == "MTEXT":
        return flat(entity.text)
    return plain_text(decode_dxf_unicode(entity.dxf.text))


def redrawn(dimension):
    """What a program shows that ignores the block."""
    style = dimension.override()
    if style["dimrnd"] == 0:  # ezdxf would round to whole numbers
        style.dimstyle.dxf.discard("dimrnd")
    style.render()
    return shows(dimension)


@dataclass
class Result:
    before: bytes
    after: bytes
    report: object

    @cached_property
    def doc(self):
        Path("result.dxf").write_bytes(self.after)
        return ezdxf.readfile("result.dxf")

    def __getitem__(self, entity):
        return self.doc.entitydb[entity.dxf.handle]

    @property
    def callouts(self):
        return self.report.callouts

    @property
    def statuses(self):
        return [callout.status for callout in self.callouts]

    @property
    def rules(self):
        return [finding.rule for finding in self.report.findings]

    @property
    def is_untouched(self):
        return self.after == self.before


def _bytes(drawing):
    return drawing if isinstance(drawing, bytes) else to_bytes(drawing)


def listed(drawing, **options):
    Path("listed.dxf").write_bytes(_bytes(drawing))
    return iso286cad.list_callouts("listed.dxf", **options).files[0].callouts


def annotate(drawing, **options):
    """Annotate, and hold every result to the rule that a second run changes nothing."""
    before = _bytes(drawing)
    Path("in.dxf").write_bytes(before)
    report = iso286cad.annotate("in.dxf", "out.dxf", **options).files[0]
    iso286cad.annotate("out.dxf", "again.dxf", **options)
    after = Path("out.dxf").read_bytes()
    assert Path("again.dxf").read_bytes() == after, "a second run changed the file"
    return Result(before, after, report)
