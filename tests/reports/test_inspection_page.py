"""The inspection sheet as a page."""

import re
from dataclasses import replace
from decimal import Decimal
from html import unescape
from pathlib import Path

from iso286cad.callouts.characteristic import Characteristic
from iso286cad.callouts.results import FileReport, Finding, Report
from iso286cad.drawing import Pictures, SheetPicture
from iso286cad.reports.inspection_page import inspection_page

PATH = Path("part.dxf")
BORE = Characteristic(
    number=7,
    id="2F",
    text="2x Ø32 H7",
    kind="diameter",
    count=2,
    size=Decimal(32),
    unit="mm",
    upper=Decimal("0.025"),
    lower=Decimal(0),
    envelope=True,
    source="class",
    basis="H7",
)


def page(*rows, pictures=None, **more):
    return inspection_page(
        Report(files=(FileReport(path=PATH, characteristics=rows, **more),)), {PATH: pictures or Pictures()}
    )


def table(html):
    rows = (re.findall(r"<t[hd]\b.*?>(.*?)</t[hd]>", row) for row in re.findall(r"<tr.*?</tr>", html, re.S))
    headings, *body = [[unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in rows]
    return [dict(zip(headings, row, strict=True)) for row in body]


def test_a_row_has_its_limits_and_room_for_a_value():
    (row,) = table(page(BORE))
    assert "|".join(row.values()) == "7|2x Ø32 H7|2×|32|+0.025|0|32|32.025|(E)|H7||"


def test_each_part_has_its_verdict():
    values = (Decimal("32.025"), Decimal("32.02501"), None, False)
    html = page(replace(BORE, measured=values, change="new"), parts=tuple("abcde"))
    (row,) = table(html)
    expected = ["32.025 in 100%", "32.02501 out 101%", "not measured", "out", "not measured"]
    assert [row[part] for part in "abcde"] == expected
    assert row["Change"] == "new"
    assert "1 out" in html


def test_a_value_without_limits_is_no_pass():
    (row,) = table(page(replace(BORE, upper=None, lower=None, measured=(Decimal(32),)), parts=("a",)))
    assert row["a"] == "32 not judged"


def test_balloons_and_rows_link_to_each_other():
    sheet = SheetPicture("Model", 100, 100, "", {1: [10j, 10 + 10j, 10, 0]})
    html = page(BORE, replace(BORE, number=9), pictures=Pictures([sheet]))
    assert re.search(r'id="balloon-0-1" href="#row-0-1".*?<title>9: ', html)
    assert re.search(r'id="row-0-1"><th[^>]*><a href="#balloon-0-1">9<', html)
    assert {link[1:] for link in re.findall('href="(.*?)"', html)} <= set(re.findall(' id="(.*?)"', html))


def test_a_file_without_a_picture_has_only_its_table():
    html = inspection_page(Report(files=(FileReport(path=Path("a.step"), characteristics=(BORE,)),)), {})
    assert "<svg" not in html
    assert len(table(html)) == 1


def test_all_text_is_escaped():
    bad = "<i>&\x1b"
    pictures = Pictures([SheetPicture(bad, 1, 1, "", {0: [1j, 1 + 1j, 1, 0]})], None, bad, None, bad)
    row, finding = replace(BORE, text=bad, basis=bad, remark=bad), Finding("rule", "warning", bad)
    file = FileReport(path=Path(bad), characteristics=(row,), parts=(bad,), error=bad, findings=(finding,))
    html = inspection_page(Report(files=(file, file), findings=(finding,)), {file.path: pictures})
    assert "<i>" not in html
    assert "\x1b" not in html
    assert table(html)[0]["Remark"] == "<i>&\\x1b"
