"""Two revisions. The limits behind each expected effect are those of ISO 286-2."""

import json
import shutil
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, drawing, new_document

import iso286cad
from iso286cad.notation.writing import STYLES


def sheet(path, *notes):
    document = new_document()
    for text, x, y in notes:
        document.modelspace().add_mtext(text, dxfattribs={"insert": (x, y), "char_height": 2.5})
    document.saveas(path)
    return path


def found(old, new):
    return [change.effect or change.kind for change in iso286cad.diff(old, new).changes]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Ø32 H8", "Ø32 H7", "tighter"),
        ("Ø32 g6", "Ø32 g7", "looser"),
        ("Ø32 k6", "Ø32 m6", "shifted"),
        ("Ø32 H7", "Ø35 H7", "resized"),
        ("Ø32 ±0.1", "Ø32 ±0.2", "looser"),
        ("Ø32 H7", "Ø32 H7 (E)", "tighter"),
        ("Ø32 H7 (E)", "Ø32 +0.025/0", "looser"),
        ("Ø32 H7/g6", "Ø32 H7/g5", "tighter"),
        ("Ø32 H7/g6", "Ø32 H8/g5", "shifted"),
        ("Ø32 H7", "Ø32 H7/g6", "changed"),
        ("Ø32 H7", "Ø32.039/32.000", "looser"),
        ("Ø32.018/32.002", "Ø32.025/32.009", "shifted"),
        ("Ø32.025/32.000", "Ø35.025/35.000", "resized"),
        ("Ø32 H7", "Ø32 H7 (+0.030/0)", "changed"),
        ("Ø32 H7 (+0.031/0)", "Ø32 H7 (+0.030/0)", "changed"),
        ("Ø32 H7 (+0.030/0)", "Ø32 H7 (+0,030/0)", None),
        ("Ø32 H7", "Ø32,0 mm +0,025/0", None),
        ("Ø32 H7", "Ø32", "removed"),
        ("Ø32", "Ø32 H7", "added"),
    ],
)
def test_one_callout(old, new, expected):
    assert found(drawing("a.dxf", old), drawing("b.dxf", new)) == ([expected] if expected else [])


@pytest.mark.parametrize("options", [*({"style": style} for style in STYLES), {"fit_table": True}], ids=str)
def test_an_annotated_copy_is_no_change(options):
    shutil.copytree(EXAMPLES, "old")
    shutil.copy(ROOT / "examples/models/bush.step", "old")
    iso286cad.annotate("old", output="new", **options)
    comparison = iso286cad.diff("old", "new")
    assert (comparison.changes, comparison.exit_code) == ((), 0)
    assert comparison.unchanged > 5


@pytest.mark.parametrize("shift", [0, 100, 731.3])
def test_equal_sizes_that_trade_tolerances_are_two_changes(shift):
    old = sheet("a.dxf", ("Ø20 H7", 0, 0), ("Ø20 H8", 100, 0))
    new = sheet("b.dxf", ("Ø20 H7", 100 + shift, 0), ("Ø20 H8", shift, 0))
    assert found(old, new) == ["tighter", "looser"]


def test_moves_and_reused_handles_are_no_change():
    old = sheet("a.dxf", ("Ø20 H7", 0, 0), ("Ø20 H8", 100, 0), ("Ø30 g6", 0, 50), ("Ø40 k6", 0, 90))
    new = sheet("b.dxf", ("Ø20 H8", 100, 0), ("Ø20 H7", 30, 20), ("Ø40 k6", 0, 50), ("Ø30 g6", 0, 90))
    assert found(old, new) == []


def test_one_change_among_many_alike_on_a_shifted_sheet():
    places = [(60 * (n % 20), 30 * (n // 20)) for n in range(300)]
    old = sheet("a.dxf", *(("Ø20 H7", x, y) for x, y in places))
    notes = [("Ø20 H8" if (x, y) == (120, 90) else "Ø20 H7", x + 60, y + 7) for x, y in reversed(places)]
    [change] = iso286cad.diff(old, sheet("b.dxf", *notes)).changes
    assert (change.effect, change.old.position, change.new.position) == ("looser", (120, 90), (180, 97))


def test_folders_pair_by_name_and_an_unreadable_file_is_not_removed(run):
    for name in ("old/Sub/A.DXF", "new/sub/a.dxf", "old/gone.dxf", "old/broken.dxf", "new/fresh.dxf"):
        drawing(name, "Ø32 H7")
    Path("new/broken.dwg").write_bytes(b"")
    done = run("diff", "old", "new", "--format", "json")
    added, removed = json.loads(done.out)["changes"]
    assert (done.code, "broken.dwg" in done.err) == (2, True)
    assert (added["kind"], added["old"], added["new"]["path"]) == ("added", None, "new/fresh.dxf")
    assert (removed["kind"], removed["old"]["hole"]["upper"]) == ("removed", 0.025)
    assert run("diff", "old", "new", "--exclude", "broken.*").code == 1
    assert run("diff", "old", "old").code == 0
    assert run("diff", "old", "new/fresh.dxf").code == run("diff", "old", "missing").code == 2


def test_the_page_shows_a_change_before_and_after(run):
    old, new = drawing("a.dxf", ("<> ±0.1", 40), "Ø9 H7"), drawing("b.dxf", ("<> ±0.2", 40), "Ø9 H7")
    done = run("diff", old, new, "--html", "page.html")
    assert (done.code, "looser" in done.out) == (1, True)
    assert Path("page.html").read_text(encoding="utf-8").count("<svg") == 2
