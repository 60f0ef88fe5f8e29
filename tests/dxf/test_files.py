"""Versions, forms and encodings; and that nothing but the callouts changes."""

import codecs
from pathlib import Path

import pytest
from dxf.bench import (
    annotate,
    block_text,
    inline,
    linear,
    listed,
    new,
    put,
    records,
    set_suffix,
    shows,
    tags,
    to_bytes,
)

import iso286cad


def bare(*entities, version="AC1009", code_page="ANSI_1252"):
    header = tags((9, "$ACADVER"), (1, version), (9, "$DWGCODEPAGE"), (3, code_page))
    parts = (
        tags((0, "SECTION"), (2, "HEADER")),
        header,
        tags((0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")),
    )
    return b"".join((*parts, *entities, tags((0, "ENDSEC"), (0, "EOF"))))


def text(value, name="TEXT"):
    return tags((0, name), (8, "0"), (10, 0), (20, 0), (40, 2.5)) + b"  1\n" + value + b"\n"


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_only_the_callouts_change_in_every_version_and_form(version, fmt):
    doc = new(version)
    model = doc.modelspace()
    if doc.dxfversion < "AC1021":
        set_suffix(doc, "<> H7")
        bore = linear(model, 32)
    else:
        bore = linear(model, 32, dimpost="<> H7")
    note = put(model, "Ø100 g6", 0, 50)
    put(model, "M8 größer", 0, 70)
    model.add_circle((0, 0), 0.1 + 0.2)
    result = annotate(to_bytes(doc, fmt))
    assert inline(shows(result[bore])) == "32 +0.025/0"
    assert ("[" in shows(result[bore])) == (version != "R12")
    assert shows(result[note]) == "Ø100 -0.012/-0.034"
    pairs = zip(records(result.before), records(result.after), strict=True)
    handles = [dict(old).get(5) or dict(old)[b"  5\n"].decode().strip() for old, now in pairs if old != now]
    own_lines = {line.dxf.handle for line in bore.get_geometry_block().query("LINE")}  # their gap may widen
    assert set(handles) - own_lines == {entity.dxf.handle for entity in (bore, block_text(bore), note)}


@pytest.mark.parametrize(
    "store",
    [
        lambda data: data,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: codecs.BOM_UTF8 + data,
        lambda data: codecs.BOM_UTF8 + data.replace(b"\n", b"\r\n"),
        lambda data: data.decode().encode("utf-16"),
        lambda data: data.rstrip(),
        lambda data: data + b"\x1a",
        lambda data: tags((999, "a comment")) + data,
        lambda data: data.replace(tags((0, "ENDSEC")), 2 * tags((0, "ENDSEC")), 1),
    ],
    ids=["lf", "crlf", "cr", "bom", "bom-crlf", "utf16", "no-newline", "ctrl-z", "comment", "stray-endsec"],
)
@pytest.mark.parametrize("version", ["AC1009", "AC1012", "AC1014", "AC1021"])
def test_a_file_keeps_the_way_it_is_stored(store, version):
    result = annotate(store(bare(text(b"%%c32 H7"), version=version)))
    assert result.after == store(bare(text(b"%%c32 +0.025/0"), version=version))


@pytest.mark.parametrize(
    ("code_page", "codec", "size", "name", "rest"),
    [
        ("ANSI_1252", "cp1252", "ø32", "H7", " größer"),
        ("ANSI_1251", "cp1251", "Ф32", "Н7", " отверстие"),
        ("dos866", "cp866", "Ф32", "Н7", " отверстие"),
        ("ANSI_1253", "cp1253", "Φ32", "H7", " οπή"),
        ("ANSI_936", "gbk", "φ32", "Ｈ７", " 通孔"),
        ("ANSI_932", "cp932", "φ32", "H7", " 表ソ"),  # their second bytes are backslashes
        ("ANSI_950", "cp950", "φ32", "H7", " 功"),
        ("ANSI_949", "cp949", "Φ32", "H7", " 구멍"),
        ("ANSI_1252", "cp1252", r"\U+220532", "H7", r" \U+5B54"),
        ("ANSI_1252", "cp1252", r"\M+5A6D532", "H7", ""),
    ],
)
def test_text_stays_in_its_code_page(code_page, codec, size, name, rest):
    def drawing(tolerance):
        return bare(text(f"{size} {tolerance}{rest}".encode(codec)), code_page=code_page)

    assert annotate(drawing(name)).after == drawing("+0.025/0")


def test_bytes_that_a_code_page_spells_in_two_ways_are_kept():
    def drawing(tolerance):
        return bare(text(b"%%c32 " + tolerance + b" \xfa\x5c \x87\x90"), code_page="ANSI_932")

    assert annotate(drawing(b"H7")).after == drawing(b"+0.025/0")


@pytest.mark.parametrize(("version", "mark"), [("AC1015", rb"\U+24BA"), ("AC1021", "Ⓔ".encode())])
def test_what_the_code_page_lacks_is_escaped(version, mark):
    result = annotate(bare(text(b"%%c32 H7"), version=version), envelope=True, circled_e=True)
    assert result.after == bare(text(b"%%c32 +0.025/0 " + mark), version=version)


def test_a_record_without_a_handle_is_named_by_its_line():
    data = bare(text(b"%%c32 H7"))
    assert listed(data)[0].id == str(data.splitlines().index(b"TEXT"))


def test_added_tags_take_the_files_line_ends():
    doc = new("R2004")
    set_suffix(doc, "<> H7")
    bore = linear(doc.modelspace(), 32)
    result = annotate(to_bytes(doc).replace(b"\n", b"\r\n"))
    assert result[bore].override()["dimpost"] == ""
    assert result.after.count(b"\n") == result.after.count(b"\r\n")


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.99])
def test_a_file_that_is_cut_short_is_refused(doc, model, fmt, share):
    linear(model, 32, "<> H7")
    data = to_bytes(doc, fmt)
    with pytest.raises(iso286cad.Error):
        annotate(data[: int(len(data) * share)])
    assert not Path("out.dxf").exists()


@pytest.mark.parametrize(
    ("units", "note", "unit", "status"),
    [
        (4, "", None, "valid"),
        (6, "", None, "valid"),
        (1, "", None, "doubtful"),
        (1, "", "mm", "valid"),
        (1, "ALL DIMENSIONS IN MM", None, "valid"),
    ],
)
def test_the_headers_unit_is_only_evidence(doc, model, units, note, unit, status):
    doc.units = units
    linear(model, 32, "%%c<> H7")
    put(model, note, 0, 90)
    (callout,) = listed(doc, unit=unit)
    assert callout.status == status
    assert status == "valid" or "--unit" in callout.reason
