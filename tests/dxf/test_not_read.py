"""What is not read, or not shown, is said."""

import struct

import ezdxf
import pytest
from ezdxf.proxygraphic import ProxyGraphic
from hypothesis import given, settings
from hypothesis import strategies as st

import iso286cad
from iso286cad.dxf.document import DxfDrawing
from tests.support import add_dimension, new_document

CIRCLE = (2, struct.pack("<7d", 0, 0, 0, 5, 0, 0, 1))


def text(words, command=10, x=0):
    place = struct.pack("<9d", x, 20, 0, 0, 0, 1, 1, 0, 0)
    stored = (words + "\0").encode("utf-16-le" if command > 11 else "cp1252")
    stored += bytes(-len(stored) % 4)
    if command in (10, 36):
        return command, place + struct.pack("<3d", 2.5, 1, 0) + stored
    return command, place + stored + struct.pack("<2l4d", -1, 0, 2.5, 1, 0, 1) + bytes(48)


def graphics(*commands):
    body = b"".join(struct.pack("<2L", len(data) + 8, command) + data for command, data in commands)
    return struct.pack("<2L", len(body) + 8, len(commands)) + body


def entity(picture=b"", name="ACAD_PROXY_ENTITY", more=""):
    chunks = "".join(f"310\n{picture[at : at + 127].hex()}\n" for at in range(0, len(picture), 127))
    return f"  0\n{name}\n  5\nFFF\n100\nAcDbEntity\n  8\n0\n 92\n{len(picture)}\n{chunks}{more}".encode()


def saved(folder, *entities, document=None):
    (document or new_document()).saveas(path := folder / "a.dxf")
    path.write_bytes(path.read_bytes().replace(b"\nENTITIES\n", b"\nENTITIES\n" + b"".join(entities)))
    return path


def said(report, rule):
    return [finding.message for finding in report.files[0].findings if finding.rule == rule]


@pytest.mark.parametrize("command", [10, 11, 36, 38])
def test_text_in_proxy_graphics_is_checked(tmp_path, command):
    picture = graphics(CIRCLE, text("%%c20 t6", command))
    assert list(ProxyGraphic(picture).virtual_entities())[1].dxf.text == "%%c20 t6"
    report = iso286cad.check(saved(tmp_path, entity(picture)))
    assert [finding.rule for finding in report.files[0].findings] == ["invalid-class"]
    assert report.files[0].callouts[0].position == (0, 20)


def test_a_callout_in_pieces_is_left_and_annotate_says_so(tmp_path):
    path = saved(tmp_path, entity(graphics(text("%%c30"), text("H7", x=7))))
    report = iso286cad.annotate(path, tmp_path / "b.dxf")
    assert [callout.new_text for callout in report.files[0].callouts] == [None]
    assert "was left" in said(report, "not-read")[0]
    assert not iso286cad.check(path).files[0].findings


def test_entities_that_were_not_read_are_counted(tmp_path):
    cut = entity(graphics(CIRCLE, text("M8"))[:-9])
    [message] = said(iso286cad.check(saved(tmp_path, entity(), cut, entity(name="AMDTNOTE"))), "not-read")
    assert "2 ACAD_PROXY_ENTITY, 1 AMDTNOTE;" in message


def test_a_declared_entity_is_reported_by_list(tmp_path):
    path = saved(tmp_path, entity(name="AMDTNOTE"))
    path.write_bytes(
        path.read_bytes().replace(b"\nCLASSES\n", b"\nCLASSES\n  0\nCLASS\n  1\nAMDTNOTE\n281\n1\n")
    )
    assert said(iso286cad.list_callouts(path), "not-read")


def test_what_shows_no_text_is_no_cause_for_alarm(tmp_path):
    others = [entity(name=name) for name in ("3DSOLID", "IMAGE", "LIGHT", "WIPEOUT", "PLANESURFACE")]
    report = iso286cad.check(saved(tmp_path, entity(graphics(CIRCLE)), *others))
    assert [finding.rule for finding in report.files[0].findings] == ["no-dimensions"]


def test_a_block_that_only_an_unknown_entity_shows(tmp_path):
    document = new_document()
    for name in ("VIEW", "UNUSED"):
        document.blocks.new(name).add_mtext("%%c20 H7")
    pointer = f"340\n{document.blocks['VIEW'].block_record_handle}\n"
    path = saved(tmp_path, entity(name="ADDONVIEW", more=pointer), document=document)
    assert ": 1 in VIEW;" in said(iso286cad.check(path), "not-read")[1]


def test_binary_proxy_graphics(tmp_path):
    more = "100\nAcDbProxyEntity\n"
    path = saved(tmp_path, entity(graphics(text("%%c20 t6")), name="ADDONNOTE", more=more))
    ezdxf.readfile(path).saveas(path, fmt="bin")
    assert said(iso286cad.check(path), "invalid-class")


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.integers(0, 200), st.binary(min_size=1, max_size=8), st.sampled_from([10, 11, 36, 38]))
def test_damaged_graphics_raise_nothing(at, noise, command):
    picture = graphics(text("%%c20 H7", command), text("+0.021", x=15))
    picture = picture[:at] + noise + picture[at + len(noise) :]
    drawing = DxfDrawing(b"  0\nSECTION\n  2\nENTITIES\n" + entity(picture) + b"  0\nENDSEC\n  0\nEOF\n")
    assert len(drawing.remarks) <= 1


@pytest.mark.parametrize(
    ("own", "insertions", "expected"),
    [
        ("OFF", [], "its layer OFF is off"),
        ("COLD", ["ON"], "its layer COLD is frozen"),
        ("0", ["OFF"], "its block's layer OFF is off"),
        ("ON", ["COLD"], "its block's layer COLD is frozen"),
        ("ON", ["OFF"], None),
        ("0", ["COLD", "ON"], None),
    ],
)
def test_hidden_callouts(tmp_path, own, insertions, expected):
    document = new_document()
    document.layers.add("OFF").off()
    document.layers.add("COLD").freeze()
    space = document.blocks.new("B") if insertions else document.modelspace()
    space.add_mtext("%%c20 H7", dxfattribs={"layer": own})
    for layer in insertions:
        document.modelspace().add_blockref("B", (0, 0), dxfattribs={"layer": layer})
    report = iso286cad.annotate(saved(tmp_path, document=document), tmp_path / "b.dxf")
    assert [own.partition(",")[0] for own in said(report, "hidden-callout")] == [expected] * bool(expected)
    assert report.files[0].callouts[0].new_text


def test_only_check_notes_a_drawing_with_no_dimension(tmp_path):
    assert said(iso286cad.check(path := saved(tmp_path)), "no-dimensions")
    assert not iso286cad.list_callouts(path).files[0].findings
    add_dimension((document := new_document()).modelspace(), "<>", 30)
    assert not iso286cad.check(saved(tmp_path, document=document)).files[0].findings
