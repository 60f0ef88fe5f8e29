"""Files that are no drawings, and drawings that would take for ever if they were followed to the end."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from dxf.bench import annotate, linear, new, put, tags, to_bytes, with_records
from support import drawing

from iso286cad.batch import files

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
from iso286cad.cli import main
sys.argv[1:] = ["annotate", "in.dxf", "--fit-table", "--html", "review.html"]
print("exit", main())
sys.argv[1:] = ["annotate", "in.dxf", "--html", "review.html"]
print("exit", main())
sys.argv[1:] = ["check", "in.dxf"]
print("exit", main())
"""


def zipped():
    with zipfile.ZipFile("packed.zip", "w") as archive:
        archive.writestr("part.dxf", to_bytes(new()))
    return Path("packed.zip").read_bytes()


@pytest.mark.parametrize("name", ["bad.dxf", "bad.STEP"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"", "is empty"),
        (lambda: b"\0" * 4096, "is empty"),
        (lambda: b"AC1032\0\0\0\0\0", "save it as DXF"),
        (lambda: b"%PDF-1.7\n%\xe2\xe3", "PDF file"),
        (zipped, "ZIP archive"),
        (lambda: b"Dear all,\nthe drawing follows.\n", "it is not a"),
    ],
)
def test_a_file_of_another_kind_is_named_and_left_while_the_batch_goes_on(run, name, content, cause):
    drawing("parts/good.dxf", "%%c32 H7")
    Path("parts", name).write_bytes(data := content())
    done = run("annotate", "parts", "--in-place")
    assert done.code == 2
    assert name in done.err
    assert cause in done.err
    assert Path("parts", name).read_bytes() == data
    assert b"+0.025" in Path("parts/good.dxf").read_bytes()


def test_dwg_files_in_a_folder_are_counted_as_not_read(run):
    drawing("parts/good.dxf", "%%c32 H7")
    for name in ("one.dwg", "TWO.DWG"):
        Path("parts", name).write_bytes(b"AC1027")
    done = run("annotate", "parts")
    assert done.code == 0
    assert "2 DWG files not read" in done.out


def test_a_file_beyond_the_size_limit_is_refused(run, monkeypatch):
    monkeypatch.setattr(files, "LARGEST_FILE", 1000)
    done = run("list", drawing("big.dxf", "%%c32 H7"))
    assert done.code == 2
    assert "big.dxf: it is larger than" in done.err


def nested(levels, copies=1, loops=False):
    doc = new()
    put(doc.blocks.new("B0"), "%%c32 H7", 0, 0)
    doc.blocks["B0"].add_line((0, -1), (20, -1))
    for level in range(1, levels):
        block = doc.blocks.new(f"B{level}")
        for copy in range(copies):
            block.add_blockref(f"B{level - 1}", (40 * copy, 0))
    if loops:
        doc.blocks["B0"].add_blockref(f"B{levels - 1}", (1, 1))
    doc.modelspace().add_blockref(f"B{levels - 1}", (0, 0))
    return to_bytes(doc)


def note(text):
    doc = new()
    doc.modelspace().add_mtext(text)
    return to_bytes(doc)


def array_of_arrays():
    doc = new()
    put(doc.blocks.new("CELL"), "%%c32 H7", 0, 0)
    grid = {"row_count": 32767, "column_count": 32767, "row_spacing": 9, "column_spacing": 40}
    doc.blocks.new("GRID").add_blockref("CELL", (0, 0), dxfattribs=grid)
    doc.modelspace().add_blockref("GRID", (0, 0), dxfattribs=grid)
    return to_bytes(doc)


def dimension_in_its_own_block():
    doc = new()
    dimension = linear(doc.modelspace(), 32, "<> H7")
    block = dimension.get_geometry_block()
    block.add_blockref(block.name, (0, 0))
    linear(block, 32, "<> H7", render=False).dxf.geometry = block.name
    return to_bytes(doc)


def owners_in_a_circle():
    text = tags((0, "MTEXT"), (5, "F00"), (330, "F02"), (360, "F01"), (40, 2.5), (1, "%%c32 H7"))
    owned = [
        tags((0, "DICTIONARY"), (5, own), (330, "F00"), (330, other))
        for own, other in (("F01", "F02"), ("F02", "F01"))
    ]
    return with_records(to_bytes(new()), text, b"".join(owned))


def heap():
    doc = new()
    for _ in range(60):
        for text in ("%%c32", "H7", "%%c20 g6"):
            put(doc.modelspace(), text, 0, 0)
    return to_bytes(doc)


HOSTILE = {
    "a block in itself": (lambda: nested(1, loops=True), "1 callout rewritten"),
    "blocks in a circle": (lambda: nested(5, 2, loops=True), "1 callout rewritten"),
    "blocks that double": (lambda: nested(60, 2), "1 callout rewritten"),
    "blocks too deep": (lambda: nested(1100), "nest more than 1,000 deep"),
    "arrays of arrays": (array_of_arrays, "1 callout rewritten"),
    "a dimension in its own block": (dimension_in_its_own_block, "1 file"),
    "owners in a circle": (owners_in_a_circle, "1 callout rewritten"),
    "deep braces": (
        lambda: note("{\\C1;" * 20_000 + "%%c32 H7, " * 200 + "}" * 20_000),
        "200 callouts rewritten",
    ),
    "a long digit run": (lambda: note("%%c32 H7\\P" + "1" * 200_000 + " H7"), "1 callout rewritten"),
    "many numbers": (lambda: note("%%c32 H7\\P" + "1 " * 20_000), "1 callout rewritten"),
    "many callouts in a text": (lambda: note("%%c32 H7, " * 3000), "3,000 callouts rewritten"),
    "a text too long": (lambda: note("%%c32 H7 " + "x" * 1_100_000), "text of over 1,000,000 bytes"),
    "forged stack marks": (lambda: note("%%c32 H7 \\U+FDD0" + " " * 50_000 + "x"), "1 callout rewritten"),
    "a heap of texts": (heap, "rewritten"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize("case", HOSTILE)
def test_a_hostile_drawing_is_finished_within_two_gigabytes(case):
    make, outcome = HOSTILE[case]
    Path("in.dxf").write_bytes(make())
    done = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, text=True, timeout=100)
    assert outcome in done.stdout + done.stderr
    assert done.stdout.count("exit ") == 3
    assert "not done" not in done.stderr


def test_a_binary_file_that_ends_inside_a_number_is_refused(run):
    data = to_bytes(new(), "bin")
    Path("in.dxf").write_bytes(data[: data.index(b"$EXTMIN") + 13])
    assert "in.dxf: it is cut short" in run("list", "in.dxf").err


def test_a_dimension_inside_another_ones_block_does_not_stop_the_rewrite():
    doc = new()
    linear(linear(doc.modelspace(), 32, "<> H7").get_geometry_block(), 10, render=False)
    assert [callout.new_text for callout in annotate(doc).callouts] == ["32 +0.025/0"]


@pytest.mark.parametrize("command", ["annotate", "list", "check"])
@pytest.mark.parametrize("form", ["text", "json", "csv", "github", "junit", "sarif"])
def test_control_characters_never_reach_the_terminal(run, command, form):
    doc = new()
    noise = "\x1b[2J\x07\x08\x9b\u202e%%027\\U+001B"
    linear(doc.modelspace(), 32, f"<> H7 {noise}")
    for row, text in enumerate((f"%%c32 H7 {noise}", f"was {noise} %%c8 H7", f"%%c600 cd6 {noise}")):
        put(doc.modelspace(), text, 0, 100 + 50 * row).dxf.unprotected_set("layer", "A\x1b[2J")
    Path("in.dxf").write_bytes(to_bytes(doc))
    done = run(command, "in.dxf", "--format", form)
    assert "in.dxf" in done.out or "invalid choice" in done.err
    assert not set(done.out + done.err) & set("\x1b\x07\x08\x9b\u202e")
