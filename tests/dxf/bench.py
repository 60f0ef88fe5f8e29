"""Build drawings with ezdxf, annotate them, and read the result with ezdxf again."""

import io
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import ezdxf
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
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
