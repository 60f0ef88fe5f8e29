import csv
import datetime
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from inspection.books import ROWS, written

from iso286cad.errors import UsageError
from iso286cad.inspection.reading import read_measured

ON_LIMIT = Decimal("32.025")


def read(text, encoding="utf-8"):
    Path("values.csv").write_bytes(text.encode(encoding))
    return read_measured(Path("values.csv"), ROWS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "number,Stück\n1,32.025\n3,NOK\n",
        "Report, March\r\n\r\nNUMBER;Stück;\r\n3;fail;\r\n;;\r\n1;32,025;\r\n",
        "Stück\tNumber\n3.2025E+01\t1.0\nnok\t3\n",
        ',number,text,Nominal (mm),Stück,Notes\n0,1,Ø32,32,"32,025 mm",x\n1,3,M8,,No go,\n',
    ],
)
def test_csv_as_people_save_it(text, encoding):
    assert read(text, encoding) == (["Stück"], {1: (ON_LIMIT,), 2: (None,), 3: (False,), 4: (None,)})


def test_an_empty_column_of_a_csv_is_a_part_that_was_not_measured():
    names, values = read("number,a,b\n1,32.025,\n4,NOK\n")
    assert (names, values[1], values[4]) == (["a", "b"], (ON_LIMIT, None), (None, None))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("number,a\n7,1", "cell A2: the drawing has no characteristic 7"),
        ("number,a\n1,32\n\n1,32", "cell A4: number 1 is also in row 2"),
        ("number,a\n1.5,32", "cell A2: '1.5'"),
        ("number,a\n,32", "cell A2: .* no number"),
        ('number,text,a\n3,"two\nlines",OK\n1,,NaN', "cell C3: 'NaN'"),
        ("number,a\n1,OK", "cell B2: number 1 has limits"),
        ("number,a\n1,01.02.2024", "cell B2"),
        ("number,a\n1,1e99", "cell B2"),
        ("number,a\n1,1.26 in", "cell B2: .* not in mm"),
        ("number,a\n1,32,025", "cell C2: its column has no heading"),
        ("number;a\n2;1,200", "cell B2: '1,200' could be"),
        ("number,a,a\n1,32,32", "cell C1: two parts"),
        ("number,text\n1,32", "no column holds measured values"),
        ("", "no row has the heading number"),
    ],
)
def test_errors_name_the_file_and_the_cell(text, message):
    with pytest.raises(UsageError, match=f"values.csv: {message}"):
        read(text)


def test_the_workbook_filled_in_and_saved_as_csv():
    path = written(N5=32.025, P7="OK", P4="SN 7", T5="burr")
    expected = {1: (ON_LIMIT, None), 2: (None, None), 3: (None, True), 4: (None, None)}
    assert read_measured(path, ROWS) == (["Part 1", "SN 7"], expected)
    with Path("sheet.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(openpyxl.load_workbook(path).active.values)
    assert read_measured(Path("sheet.csv"), ROWS) == (["Part 1", "SN 7"], expected)


def test_an_empty_workbook_is_one_part_with_no_values():
    assert read_measured(written(), ROWS) == (["Part 1"], dict.fromkeys((1, 2, 3, 4), (None,)))


@pytest.mark.parametrize(
    ("value", "cause"), [(datetime.date(2024, 2, 1), "date"), ("=32+0.01", "never computed"), (True, "True")]
)
def test_a_cell_that_is_no_value(value, cause):
    with pytest.raises(UsageError, match=f"part.xlsx: cell O5: .*{cause}"):
        read_measured(written(O5=value), ROWS)


def test_the_workbook_of_another_drawing():
    with pytest.raises(UsageError, match="cell A5: number 1 is 'Ø32 H7' here, but '1200'"):
        read_measured(written(N5=32), [replace(ROWS[1], number=1), *ROWS[1:]])


def test_parts_on_a_second_sheet_are_not_passed_over():
    book = openpyxl.load_workbook(path := written(N5=32))
    book.copy_worksheet(book.active)
    book.save(path)
    with pytest.raises(UsageError, match="both hold values"):
        read_measured(path, ROWS)
