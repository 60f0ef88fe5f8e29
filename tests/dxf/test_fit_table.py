"""The table of fits, read back with ezdxf. Values are those of ISO 286-2."""

import os
import shutil
import subprocess
from itertools import groupby
from pathlib import Path

import ezdxf
import pytest
from dxf.bench import annotate, linear, listed, new, put, records, to_bytes
from ezdxf import bbox
from ezdxf.math import Matrix44

import iso286cad
from iso286cad.dxf.storage.index import FIT_TABLE_LAYER as LAYER

ROWS = [
    ["8", "H7", "+0.015", "0", "8.015", "8.000"],
    ["32", "H7", "+0.025", "0", "32.025", "32.000"],
    ["32", "g6", "-0.009", "-0.025", "31.991", "31.975"],
    ["100", "js6", "+0.011", "-0.011", "100.011", "99.989"],
]
TEXTS = ("%%c100 js6", "%%c32 H7/g6", "%%c8 H7", "%%c32 H7")


def sheet(version="R2018", space="Model", texts=TEXTS):
    doc = new(version)
    if space not in doc.layouts:
        doc.layouts.new(space)
    layout = doc.layouts.get(space)
    layout.add_polyline2d([(0, 0), (297, 0), (297, 210), (0, 210)], close=True)
    layout.add_polyline2d([(177, 0), (177, 40), (297, 40)])
    layout.add_circle((250, 80), 30)
    for row, text in enumerate(texts):
        put(layout, text, 20, 190 - 15 * row)
    return doc


def table(doc, space="Model"):
    return doc.layouts.get(space).query(f"*[layer=='{LAYER}']")


def rows(doc, space="Model"):
    texts = sorted(table(doc, space).query("TEXT"), key=lambda t: (-round(t.dxf.insert.y, 3), t.dxf.insert.x))
    return [[t.plain_text() for t in row] for _, row in groupby(texts, lambda t: round(t.dxf.insert.y, 3))][
        1:
    ]


def corner(doc):
    box = bbox.extents(table(doc).query("LINE"))
    return pytest.approx((box.extmin.x, box.extmax.y))


def tabled(drawing, **options):
    return annotate(drawing, **{"fit_table": True, **options})


def stale(doc):
    doc.saveas("checked.dxf")
    return [f.message for f in iso286cad.check("checked.dxf").all_findings if f.rule == "stale-fit-table"]


def assert_sound(result, space="Model"):
    auditor = result.doc.audit()
    assert not auditor.errors and not auditor.fixes
    found = [
        {
            int(code): value.strip() if isinstance(value, bytes | str) else value
            for code, value in reversed(tags)
        }
        for tags in records(result.after)
    ]
    handles = [int(tags[5], 16) for tags in found[1:] if tags.get(5)]
    assert len(set(handles)) == len(handles) > 0
    assert int(found[0][5], 16) > max(handles)
    assert any(tags[0] in ("LAYER", b"LAYER") and tags[2] in (LAYER, LAYER.encode()) for tags in found)
    own = [tags for tags in found if tags.get(8) in (LAYER, LAYER.encode())]
    assert all(5 in tags for tags in own)
    if result.doc.dxfversion > "AC1009":
        owner = result.doc.layouts.get(space).block_record_handle
        assert {int(tags[330], 16) for tags in own} == {int(owner, 16)}
    else:
        assert not any(100 in tags or 330 in tags for tags in own)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_every_version_gets_a_sound_table(version, fmt):
    result = tabled(to_bytes(sheet(version), fmt))
    assert rows(result.doc) == ROWS
    assert_sound(result)
    assert [callout.text for callout in listed(result.after)] == [c.text for c in listed(result.before)]


@pytest.mark.parametrize(
    ("version", "space"), [("R12", "Layout1"), ("R2000", "Layout1"), ("R2018", "Second")]
)
def test_the_table_goes_to_the_layout_of_the_callouts(version, space):
    result = tabled(sheet(version, space))
    assert rows(result.doc, space) == ROWS
    assert not table(result.doc)
    assert_sound(result, space)


def test_a_file_without_handles_gets_none():
    doc = sheet("R12")
    doc.header["$HANDLING"] = 0
    result = tabled(doc)
    assert rows(result.doc) == ROWS
    assert not any(
        int(code) == 5
        for tags in records(result.after)[1:]
        if b"DIMSTYLE" not in tags[0][1]
        for code, _ in tags
    )


def test_a_file_of_entities_alone_gets_a_table():
    text = b"0\nTEXT\n8\n0\n10\n0\n20\n0\n40\n2.5\n1\n%%c8 H7\n"
    assert rows(tabled(b"0\nSECTION\n2\nENTITIES\n" + text + b"0\nENDSEC\n0\nEOF\n").doc) == ROWS[:1]


def test_a_seed_below_the_handles_in_use_is_not_trusted():
    head, mark, rest = to_bytes(sheet()).partition(b"$HANDSEED\n  5\n")
    assert_sound(tabled(head + mark + b"2" + rest[rest.index(b"\n") :]))


@pytest.mark.parametrize(("codec", "name"), [("cp1251", "Шрифт"), ("gbk", "标注"), ("cp932", "表示")])
def test_line_ends_code_page_and_text_style_are_the_drawings(codec, name):
    doc = sheet("R2000")
    doc.encoding = codec
    doc.styles.add(name, font="isocp.shx")
    for text in doc.modelspace().query("TEXT"):
        text.dxf.style, text.dxf.height = name, 3.5
    result = tabled(to_bytes(doc).replace(b"\n", b"\r\n"))
    assert result.after.count(b"\n") == result.after.count(b"\r\n")
    assert {(text.dxf.style, text.dxf.height) for text in table(result.doc).query("TEXT")} == {(name, 3.5)}


def test_decimal_commas_are_followed():
    result = tabled(sheet(texts=["%%c12,5 H7"]))
    assert rows(result.doc) == [["12,5", "H7", "+0,018", "0", "12,518", "12,500"]]
    assert not stale(result.doc)


def test_an_inch_size_has_its_row_in_inches():
    result = tabled(sheet(texts=["%%c1.25 H7"]), unit="in", standard="r286:1962")
    ((size, name, upper, lower, most, least),) = rows(result.doc)
    assert (size, name, float(lower), float(least)) == ('1.25"', "H7", 0, 1.25)
    assert (float(upper), float(most) - 1.25) == pytest.approx((0.025 / 25.4,) * 2, abs=1e-4)


def test_invalid_callouts_have_no_row():
    assert rows(tabled(sheet(texts=["%%c20 t6", "%%c8 H7"])).doc) == ROWS[:1]


def test_the_table_stands_in_free_space_near_the_title_block():
    result = tabled(sheet())
    box = bbox.extents(table(result.doc))
    assert 80 < box.extmin.x < box.extmax.x < 297 and 0 < box.extmin.y < box.extmax.y < 105
    assert box.extmax.x < 177 or (box.extmin.y > 40 and box.extmax.x < 230)
    posts = sorted({line.dxf.start.x for line in table(result.doc).query("LINE")})
    for text in table(result.doc).query("TEXT"):
        ink = bbox.extents([text])
        assert not any(ink.extmin.x < x < ink.extmax.x for x in posts)
    assert "crowded" not in result.rules


def test_a_full_sheet_gets_it_outside_with_a_warning():
    doc = sheet()
    for x in range(10, 297, 10):
        doc.modelspace().add_line((x, 0), (x, 210))
    result = tabled(doc)
    assert bbox.extents(table(result.doc)).extmin.x > 297
    assert "crowded" in result.rules


def test_a_given_point_is_the_top_left_corner(run):
    sheet().saveas("a.dxf")
    assert run("annotate", "a.dxf", "-o", "b.dxf", "--fit-table-at", "-120,80.5").code == 0
    assert corner(ezdxf.readfile("b.dxf")) == (-120, 80.5)
    moved = tabled(Path("b.dxf").read_bytes(), fit_table=(15, 195))
    assert corner(moved.doc) == (15, 195) and rows(moved.doc) == ROWS
    assert "crowded" in moved.rules


@pytest.mark.parametrize(
    "arguments",
    [["--fit-table", "--style", "deviations"], ["--fit-table", "--style", "limits"]]
    + [["--fit-table-at", point] for point in ("1", "a,b", "1,2,3", "nan,0")],
)
def test_wrong_options_are_refused(run, arguments):
    sheet().saveas("a.dxf")
    result = run("annotate", "a.dxf", *arguments)
    assert result.code == 2 and result.err
    assert not Path("annotated").exists()


@pytest.mark.parametrize(
    "change",
    [
        Matrix44(),
        Matrix44.translate(-70.123, 33.3, 0),
        Matrix44.scale(0.5),
        Matrix44.z_rotate(1.5707963267948966),
    ],
    ids=["saved", "moved", "scaled", "turned"],
)
def test_a_table_that_the_user_placed_is_left_alone(change):
    doc = tabled(sheet()).doc
    for entity in table(doc):
        entity.transform(change)
    assert not stale(doc)
    assert tabled(doc).is_untouched


def test_a_change_is_reported_and_then_brought_in():
    doc = tabled(sheet(), fit_table=(60, 100)).doc
    assert not stale(doc)
    doc.modelspace().query("TEXT")[0].dxf.text = "%%c100 h6"
    (message,) = stale(doc)
    assert "lacks 100 h6" in message and "has 100 js6" in message
    result = tabled(doc)
    assert rows(result.doc) == [*ROWS[:3], ["100", "h6", "0", "-0.022", "100.000", "99.978"]]
    assert len(table(result.doc)) == len(table(doc)) and corner(result.doc) == (60, 100)
    assert not stale(result.doc)
    assert_sound(result)


def test_a_value_typed_over_is_out_of_date():
    doc = tabled(sheet()).doc
    table(doc).query("TEXT[text=='+0.015']")[0].dxf.text = "+0.018"
    assert stale(doc)
    assert rows(tabled(doc).doc) == ROWS


def test_the_table_goes_with_the_last_class():
    doc = tabled(sheet(texts=["%%c8 H7"])).doc
    doc.modelspace().query("TEXT")[0].dxf.text = "%%c8"
    assert stale(doc)
    assert not table(tabled(doc).doc)


@pytest.mark.parametrize("style", ["deviations", "limits", "class-deviations"])
def test_other_runs_leave_the_table_as_it_is(style):
    result = annotate(tabled(sheet()).after, style=style)
    assert rows(result.doc) == ROWS and len(result.callouts) == len(TEXTS)
    assert not stale(result.doc)


def test_a_dimension_keeps_its_class_and_gives_its_scale(doc, model):
    dimension = linear(model, 32, "<> H7", dimtxt=7)
    result = tabled(doc)
    assert result[dimension].dxf.text == "<> H7" and rows(result.doc) == ROWS[1:2]
    assert {text.dxf.height for text in table(result.doc).query("TEXT")} == {7}


@pytest.mark.skipif(
    not (shutil.which("librecad") and shutil.which("pdftoppm")), reason="needs LibreCAD and pdftoppm"
)
def test_librecad_draws_it_as_it_draws_ezdxfs_own_entities():
    def picture(name, data):
        Path(f"{name}.dxf").write_bytes(data)
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(Path.cwd())}
        command = ["librecad", "dxf2pdf", "-a", "-m", f"{name}.dxf"]
        subprocess.run(command, env=environment, check=True, capture_output=True, timeout=60)
        return subprocess.run(
            ["pdftoppm", "-r", "60", "-gray", f"{name}.pdf"], check=True, capture_output=True
        ).stdout

    result = tabled(sheet("R2000"))
    assert (
        picture("before", result.before)
        != picture("ours", result.after)
        == picture("theirs", to_bytes(result.doc))
    )
