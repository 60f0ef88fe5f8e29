"""CSV files of measured values: each is read as it was written, or refused by name."""

import csv
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st
from inspection.books import ROWS

from iso286cad.errors import UsageError
from iso286cad.inspection.reading import read_measured

PATH = Path("values.csv")
WORDS = [*'1234,,;;\t\n\n".-e#=\0 ', "number", "OK", "32.025", "1,200", "1e99", "Result: a", "mm", "٣", "²"]


@given(
    st.lists(st.none() | st.decimals(-99, 99, places=4), min_size=1, max_size=4),
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from("fE"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_values_come_back(values, delimiter, separator, form, encoding):
    names = [f"SN {at}" for at in range(len(values))]
    cells = ["" if value is None else format(value, form).replace(".", separator) for value in values]
    with PATH.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([["Number", *names], [1, *cells]])
    found, by_number = read_measured(PATH, ROWS)
    assert (found, by_number[1]) == (names, tuple(values))


@given(
    st.sampled_from([b"", b"number,a,b\n", b"number;a\n1;", b"number,a\n3,"]),
    st.lists(st.sampled_from(WORDS).map(str.encode) | st.binary(max_size=2), max_size=12),
)
def test_anything_is_read_or_refused(start, pieces):
    PATH.write_bytes(start + b"".join(pieces))
    try:
        names, values = read_measured(PATH, ROWS)
    except UsageError as error:
        assert str(error).startswith("values.csv: ")
    else:
        assert {len(found) for found in values.values()} == {len(names)}
