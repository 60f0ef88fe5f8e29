"""Damaged DXF files: each is either refused by name or rewritten soundly."""

import logging
from contextlib import suppress
from pathlib import Path

import ezdxf
import pytest
from dxf.bench import STYLES, leader, linear, new, put, table, to_bytes
from fuzz.commands import assert_inspected_and_compared_or_refused
from fuzz.mutations import NUMBERS, ODD_BYTES, mutated
from hypothesis import event, given, settings
from hypothesis import strategies as st

import iso286cad
from iso286cad.dxf.storage import scan
from iso286cad.dxf.text import markup

WORDS = (
    rb"H7 g6 H7/g6 js15 %%c <> (E) +0.025/0 %%p0.1 \P \X \S ^ ; { } \H0.7x; \H0; \W999; \fGDT; \U+2205 "
    rb"\U+D800 \M+5A6B5 %%999 %* %/ %b %<\AcVar>% 32 1/2 *D1 *U2 PART ISO *Model_Space *Paper_Space "
    rb"TEXT MTEXT ATTRIB ATTDEF INSERT DIMENSION BLOCK ENDBLK SECTION ENDSEC EOF MULTILEADER ACAD_TABLE "
    rb"TOLERANCE LWPOLYLINE POLYLINE VERTEX ACAD DSTYLE AC1009 AC1032 ANSI_936 ISO286_FIT_TABLE"
).split()
CODES = [b"%3d" % code for code in (1, 2, 3, 5, 10, 11, 12, 13, 40, 41, 42, 44, 50, 60, 67, 70, 71, 101, 230)]
CODES += [b"304", b"330", b"360", b"1000", b"1001", b"1002", b"1040", b"1070"]


def sheet(version):
    doc = new(version)
    model, part = doc.modelspace(), doc.blocks.new("PART")
    linear(model, 32, "%%c<> H7")
    linear(model, 40, "<> g6", y=30, dimtol=1, dimtp=-0.009, dimtm=0.025, dimtdec=3)
    linear(model, 12, "<> h9", y=60, render=False)
    model.add_diameter_dim((80, 0), radius=10, angle=45, text="<> H7/g6", dimstyle="ISO").render()
    for text, x in (("%%c", 0), ("25", 2.5), ("k6", 7.5)):
        put(model, text, x, 90)
    put(part, "%%c8 H7", 0, 0)
    part.add_polyline2d([(0, -1), (30, -1), (30, 5)])
    model.add_blockref("PART", (60, 90)).add_attrib("SIZE", "%%c6 m6", (60, 100))
    if version != "R12":
        model.add_mtext(r"{\fArial;BORE %%c50 H8\P%%c16 h6 (\S0^-0.011;)}", {"insert": (0, 120), "width": 50})
        model.add_lwpolyline([(-20, -20), (150, -20), (150, 150), (-20, 150)], close=True)
        leader(doc, "%%c10 H7")
    return doc


SEEDS = [to_bytes(sheet("R12")), to_bytes(sheet("R2018")), table(new(), [["%%c32 H7", "20 g6"], ["8", "h9"]])]
BINARY = to_bytes(sheet("R2004"), "bin")


def own_part(seed):
    """The blocks and the entities, where the callouts are."""
    return seed.index(b"BLOCKS"), seed.index(b"ENDSEC", seed.index(b"ENTITIES"))


def damaged(seed):
    start, end = own_part(seed)
    inner = mutated(seed[start:end], WORDS).map(lambda new: seed[:start] + new + seed[end:])
    return st.one_of(inner, mutated(seed, WORDS))


def retagged(seed):
    """Codes and values still alternate, so that the damage gets past the index."""
    lines = seed.split(b"\n")
    first, last = (seed.count(b"\n", 0, at) // 2 for at in own_part(seed))
    texts = [at for at in range(first, last) if lines[2 * at].strip() in (b"1", b"304")]
    value = st.lists(st.sampled_from((*WORDS, b" ", b"%%c32 ")), max_size=6).map(b"".join) | st.sampled_from(
        NUMBERS
    )
    place = st.integers(first, last) | st.sampled_from(texts) | st.integers(0, len(lines) // 2 - 1)
    change = st.tuples(
        st.sampled_from(("set", "set", "append", "add", "drop")), st.sampled_from(CODES), value
    )

    def apply(changes):
        new = list(lines)
        for at, (kind, code, value) in sorted(changes.items(), reverse=True):
            own = lines[2 * at : 2 * at + 2]
            tags = {"set": [own[0], value], "append": [own[0], own[1] + value], "add": [*own, code, value]}
            new[2 * at : 2 * at + 2] = tags.get(kind, [])
        return b"\n".join(new)

    return st.dictionaries(place, change, min_size=1, max_size=8).map(apply)


def is_accepted(path):
    try:
        ezdxf.readfile(path)
    except Exception:
        return False
    return True


@pytest.fixture(autouse=True)
def faults_are_raised(monkeypatch, caplog):
    monkeypatch.setenv("ISO286CAD_DEBUG", "1")
    caplog.set_level(logging.CRITICAL, "ezdxf")


@pytest.mark.parametrize("seed", [*SEEDS, BINARY], ids=["R12", "R2018", "table", "binary"])
def test_the_seeds_are_sound_and_have_work_in_them(seed):
    Path("in.dxf").write_bytes(seed)
    report = iso286cad.annotate("in.dxf", "out.dxf")
    assert is_accepted("in.dxf")
    assert report.exit_code == 0
    assert Path("out.dxf").read_bytes() != seed


@given(
    st.one_of(*map(retagged, SEEDS), st.one_of(*map(damaged, (*SEEDS, BINARY)))),
    st.sampled_from([*({"style": style} for style in STYLES), {"envelope": True}, {"fit_table": True}]),
)
def test_a_damaged_file_is_refused_by_name_or_rewritten_soundly(data, options):
    source, output = Path("in.dxf"), Path("out.dxf")
    output.unlink(missing_ok=True)
    source.write_bytes(data)
    with suppress(iso286cad.FileError):
        iso286cad.check(source)
    (report,) = iso286cad.annotate([source], output, **options).files
    assert source.read_bytes() == data
    if report.error:
        event("refused")
        assert report.error.startswith("in.dxf: ")
        assert not output.exists()
    elif (new := output.read_bytes()) != data:
        event("rewritten")
        assert is_accepted(output) or not is_accepted(source)
        iso286cad.annotate(output, in_place=True, backup=False, **options)
        assert output.read_bytes() == new


@settings(max_examples=settings().max_examples // 10)
@given(st.sampled_from(SEEDS).flatmap(lambda seed: st.tuples(st.just(seed), retagged(seed) | damaged(seed))))
def test_a_damaged_file_is_refused_by_name_or_inspected_and_compared(pair):
    seed, data = pair
    (source := Path("in.dxf")).write_bytes(data)
    assert_inspected_and_compared_or_refused(source, seed)


LINES = (b"0", b"  0", b"00 ", b" " * 90 + b"0" + b" " * 90, b"10", b"1", b"", b"0 TEXT", b"ARC", b"TEXTS")
NAMES = (b"TEXT", b"text", b" TeXt ", b"EOF", b"EOF\x1a", b"ARC_DIMENSION", b"ACDB_DIMCONTEXTDATA")


@given(
    st.lists(st.sampled_from((*LINES, *NAMES, b"0", b"0", *ODD_BYTES[:3])), min_size=4, max_size=40),
    st.sampled_from((b"\n", b"\r\n", b"\r\r\n")),
    st.integers(4, 200),
)
def test_the_quick_scan_finds_the_same_records_as_the_plain_one(lines, newline, window):
    data = newline.join(lines)
    names = frozenset(("TEXT", "EOF", "ARC_DIMENSION", r"ACDB_?\w{0,40}CONTEXTDATA"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scan, "_WINDOW", window)
        quick = [found.span() for found in scan._sifted(data, names, 0, len(data))]
    assert quick == [found.span() for found in scan._pattern(names).finditer(data)]


@given(st.lists(st.sampled_from([word.decode() for word in WORDS[:28]]), max_size=6).map("".join))
def test_the_quick_reading_of_a_text_is_that_of_its_tokens(raw):
    assert markup.plain_text(raw, True) == "".join(token.plain for token in markup.tokens(raw, True))
