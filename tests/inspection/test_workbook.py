import shutil
import subprocess
import zipfile
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from inspection.books import GONE, ROWS, sized, written

from iso286cad.errors import UsageError
from iso286cad.inspection.reading import holds_measurements, read_measured, read_rows


def test_limits_are_numbers_and_text_stays_text():
    book = openpyxl.load_workbook(written())
    sheet = book.worksheets[0]
    first = {heading.value: cell.value for heading, cell in zip(sheet[4], sheet[5], strict=True)}
    assert (first["Number"], first["Minimum"], first["Maximum"]) == (1, 32, 32.025)
    assert [first[f"Measured: Part {n}"] for n in (1, 2, 3)] == [None] * 3
    assert (sheet["B7"].data_type, sheet["B7"].value[:3]) == ("s", "=M8")
    assert (sheet["M6"].value, sheet["K8"].value, book["Removed"]["A5"].value) == ("new", "reference", 9)
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("C5", "$1:$4")


@pytest.mark.parametrize("text", ["M8", "a " * 30_000, "\ud800\0\uffff", "#N/A", ""], ids=range(5))
def test_rows_come_back_as_they_were(text):
    rows = [*ROWS, replace(ROWS[2], number=5, text=text)]
    path = written(rows)
    assert read_rows(path) == (rows, GONE)
    assert not holds_measurements(path)


def test_a_drawing_with_no_rows():
    assert read_rows(written([])) == ([], GONE)


def test_sorting_changes_nothing():
    book = openpyxl.load_workbook(path := written())
    for upper, lower in zip(book.active[5], book.active[6], strict=True):
        upper.value, lower.value = lower.value, upper.value
    book.save(path)
    assert not holds_measurements(path)
    book.active["N5"] = 1200.5
    book.save(path)
    assert read_rows(path) == (ROWS, GONE)
    assert read_measured(path, ROWS)[1][2] == (Decimal("1200.5"),)


@pytest.mark.parametrize(
    "cells", [{"N5": 0}, {"P7": "OK"}, {"N5": "=1+1"}, {"T6": "burr"}, {"O2": "Ann"}, {"N4": "SN 1"}]
)
def test_whatever_was_typed_is_kept(cells):
    assert holds_measurements(written(**cells))


def test_values_that_we_filled_in_are_kept():
    rows = [replace(ROWS[0], measured=(Decimal("32.01"),)), replace(ROWS[2], measured=(False,))]
    path = written(rows, ["Number"])
    assert holds_measurements(path)
    assert read_measured(path, rows) == (["Number"], {1: (Decimal("32.01"),), 3: (False,)})
    assert read_rows(path)[0] == [ROWS[0], ROWS[2]]


def test_other_files_are_kept_and_refused():
    assert not holds_measurements(Path("missing.xlsx"))
    openpyxl.Workbook().save("other.xlsx")
    Path("cut.xlsx").write_bytes(written().read_bytes()[:2000])
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(100_000_001))
    for name, cause in (("other", "hidden sheet"), ("cut", "damaged"), ("bomb", "unpacks to over")):
        assert holds_measurements(Path(f"{name}.xlsx"))
        with pytest.raises(UsageError, match=f"{name}.xlsx: .*{cause}"):
            read_rows(Path(f"{name}.xlsx"))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_it(tmp_path):
    rows = [*ROWS, sized(5, "0.8", "0.7", "0.1", "-0.4"), sized(6, "5", "5", "0.1", "0")]
    written(rows).rename("empty.xlsx")
    typed = {
        5: (32.025, 32.0251, 32),
        6: (1198.799, None, 1198.8),
        7: ("ok", "NOK", None),
        8: (99, None, None),
        9: ("=0.7+0.1", "=0.1+0.2", '=""'),
        10: ("about 5", "OK", "=1/0"),
    }
    written(rows, **{f"{c}{line}": v for line in typed for c, v in zip("NOP", typed[line], strict=True)})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "part.xlsx", "empty.xlsx"], check=True, capture_output=True, timeout=120)
    saved = Path("saved/part.xlsx")
    book = openpyxl.load_workbook(saved, data_only=True)
    assert [[cell.value for cell in line] for line in book.active["Q5:S10"]] == [
        ["in", "OUT", "in"],
        ["OUT", "not measured", "in"],
        ["in", "OUT", "not measured"],
        ["not judged"] * 3,
        ["in", "in", "not measured"],
        ["check entry"] * 3,
    ]
    assert read_rows(saved) == (rows, GONE)
    with pytest.raises(UsageError, match="cell N10: 'about 5'"):  # the formulas above it were read
        read_measured(saved, rows)
    assert not holds_measurements(Path("saved/empty.xlsx"))
