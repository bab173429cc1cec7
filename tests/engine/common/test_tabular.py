import bz2
import datetime
import gzip
import lzma
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.common.errors import InputError
from engine.common.tabular import parse_table, read_table

PLAIN = "Time,Force,Angle (°)\n0,1.5,-20\n0.5,2.25,1e3\n1,,7\n"
VALUES = [[0, 0.5, 1], [1.5, 2.25, np.nan], [-20, 1000, 7]]

FORMS = {
    "plain": PLAIN.encode(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-le"),
    "windows": PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": PLAIN.replace("\n", "\r").encode(),
    "tabs": PLAIN.replace(",", "\t").encode(),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": '"Time","Force","Angle (°)"\n"0","1,5","-20"\n"0,5","2,25","1e3"\n"1","","7"\n'.encode(),
    "blanks": "# Time  Force  Angle (°)\n  0  1.5\t-20\n 0.5 2.25 1D3\n 1 NaN 7\n".encode(),
    "title, blank rows and a remark": ("Run 7,,\n,,\n" + PLAIN.replace("\n", "\n\n") + "End of data\n").encode(),
    "numbers in the preamble": ("Gains,1,2\n*****\n" + PLAIN).encode(),
    "units": PLAIN.replace("\n", "\ns,kN,deg\n", 1).encode(),
    "typographic minus": PLAIN.replace("-", "−").encode(),
    "gzip": gzip.compress(PLAIN.encode(), mtime=0),
    "bzip2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(tmp_path, form):
    path = tmp_path / "table.txt"
    path.write_bytes(FORMS[form])
    table = read_table(path)
    assert table.names == ["Time", "Force", "Angle (°)"]
    np.testing.assert_array_equal(table.values, VALUES)
    assert not table.text.any()


def test_a_workbook_gives_its_fullest_sheet_and_a_zip_its_one_file(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        book.add_worksheet().write(0, 0, "Read me")
        sheet = book.add_worksheet()
        sheet.write_row(2, 0, ["Time", "Speed\n80 m"])
        for row in range(3):
            sheet.write_row(3 + row, 0, [datetime.datetime(2016, 1, 9, 0, 10 * row), 5.25 + row])
    table = read_table(tmp_path / "book.xlsx")
    assert (table.names, table.names_line) == (["Time", "Speed 80 m"], 3)
    assert table.values[1].tolist() == [5.25, 6.25, 7.25]
    assert table.cells(0)[1] == b"2016-01-09 00:10:00"
    with zipfile.ZipFile(tmp_path / "one.zip", "w") as archive:
        archive.writestr("table.csv", PLAIN)
    np.testing.assert_array_equal(read_table(tmp_path / "one.zip").values, VALUES)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.floats(-1e30, 1e30).filter(lambda x: x == 0 or abs(x) > 1e-30), st.sampled_from(["r", ".3f", ".6E", ".25f"]))
def test_numbers_agree_with_python(number, form):
    text = repr(number) if form == "r" else format(number, form)
    table = parse_table(f"a,b\n0.5,1\n1,{text}\n".encode(), "t")
    assert table.values[1, 1] == pytest.approx(float(text), rel=5e-16, abs=0)  # two roundings


def test_marks_of_thousands_count_only_before_a_decimal_mark():
    table = parse_table(b"a;b\n0,5;1.234,5\n1,5;2 000,25\n2,5;1.234\n3,5;4,5\n", "t")
    np.testing.assert_array_equal(table.values[1], [1234.5, 2000.25, np.nan, 4.5])
    assert table.first_text(1) == (4, "1.234")


def test_commas_that_could_mark_thousands_are_pointed_out():
    assert "decimal mark" in parse_table(b"a\tb\n1\t1,500\n2\t2,250\n", "t").layout.notes[0]


def test_a_row_with_too_many_cells_gives_no_values():
    table = parse_table(("a,b\n" + "1,2.5\n" * 5 + "2,3,5\n" + "1,2.5\n" * 30).encode(), "t")
    assert np.isnan(table.values[:, 5]).all()
    assert table.first_text(1) == (7, "3 cells under 2 names")


@pytest.mark.parametrize("place", [0, 1, 2, 19])
def test_one_damaged_row_costs_no_other_row(place):
    rows = [f"{row},{row}.5,7" for row in range(20)]
    rows[place] = f"{place},ERR,#REF!"
    table = parse_table("\n".join(["Time,a,b", *rows, ""]).encode(), "t")
    assert table.names == ["Time", "a", "b"]
    assert table.values[0].tolist() == list(range(20))
    assert table.first_text(1) == (place + 2, "ERR")


def test_a_cut_off_last_row_is_noticed():
    assert parse_table(b"a,b,c\n1,2,3\n2,3,4\n3,4", "t").cut_off
    assert not parse_table(b"a,b,c\n1,2,3\n2,3,4\n3,4,5", "t").cut_off


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\x01\x02\x00\xff\x00\x00\x07" * 50, "not a text file"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-12], "cut off"),
        (b"PK\x03\x04 and no more", "cut off"),
        (b"words\nonly\n", "no table"),
        (b"a,b\n1,5,2,5\n2,5,3,5\n", "2 column names, but the records have 4 cells"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, content, words):
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.csv.*{words}"):
        read_table(tmp_path / "bad.csv")


@pytest.mark.parametrize("error", ["#DIV/0!", "#VALUE!", "#NAME?", "#N/A", "#NV"])
@pytest.mark.parametrize("row", [0, 1, 3])
def test_a_row_that_begins_with_a_spreadsheet_error_is_no_comment(error, row):
    lines = ["1,2", "2,3", "3,4"]
    lines.insert(row, f"{error},9")
    table = parse_table("\n".join(["Time [s],A [kN]", *lines, "#Note, 5", "#4,5", ""]).encode(), "run.csv")
    assert (table.names, table.rows, table.values[1, row]) == (["Time [s]", "A [kN]"], 4, 9)
    assert np.isnan(table.values[0, row])


@pytest.mark.parametrize("short", ["2     7", "2     7  "])
def test_between_blanks_a_row_with_too_few_cells_gives_no_values(short):
    table = parse_table(("a b c\n" + "1 2.5 7\n" * 5 + f'{short}\n3 "" NaN\n' + "1 2.5 7\n" * 30).encode(), "t")
    np.testing.assert_array_equal(table.values[:, 4:7].T, [[1, 2.5, 7], [np.nan] * 3, [3, np.nan, np.nan]])
    assert table.first_text(1) == (7, "2 cells under 3 names")
