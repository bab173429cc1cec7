import csv
import math

import numpy as np
import openpyxl
import pytest

from engine.common.errors import InputError
from engine.report import sheets
from engine.report.sheets import save_table, workbook
from engine.results.result import Column, Table

NAMES = ["=1+1", "@SUM(A1)", "<r>x</r>", "http://127.0.0.1/", "007", '主轴承, "a"']
TABLE = Table(
    "parts",
    "Parts: a/b [all]",
    [
        Column("name", "Name", NAMES),
        Column("life_h", "Life", np.array([1 / 3, -2.5, np.nan, np.inf, 1e-9, 0]), "h"),
        Column("share", "Share", [0.125] * 6, "%"),
        Column("lasts", "Lasts", [True, False] * 3),
    ],
)


def test_a_sheet_holds_numbers_as_numbers_and_text_as_typed(tmp_path):
    save_table(TABLE, tmp_path / "table.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx").active
    names, lives, shares, flags = ([cell.value for cell in column] for column in sheet.columns)

    assert names == ["Name", *NAMES]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert lives == ["Life [h]", pytest.approx(1 / 3, rel=1e-15), -2.5, None, "unlimited", 1e-9, 0]
    assert (shares[1], sheet["C2"].number_format, flags[1]) == (0.125, "0.00%", True)
    assert sheet.freeze_panes == "A2"


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "_SHEET_ROWS", 4)
    with workbook(tmp_path / "table.xlsx") as book:
        book.add_table(TABLE, "x" * 40)
    first, second = openpyxl.load_workbook(tmp_path / "table.xlsx")
    assert [cell.value for sheet in (first, second) for cell in sheet["A"][1:]] == NAMES


def test_a_csv_file_keeps_every_digit_and_runs_no_formula(tmp_path):
    (note,) = save_table(TABLE, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)

    assert header == ["Name", "Life [h]", "Share [fraction]", "Lasts"]
    assert [row[0] for row in rows] == ["'=1+1", "'@SUM(A1)", *NAMES[2:]]
    assert [float(row[1]) for row in rows if row[1]] == [1 / 3, -2.5, math.inf, 1e-9, 0]
    assert "apostrophe" in note


def test_a_wrong_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv or \.xlsx"):
        save_table(TABLE, tmp_path / "table.xls")
