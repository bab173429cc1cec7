"""Tables as CSV files and as sheets of a workbook. Numbers keep their full precision, and text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from engine.common.errors import InputError
from engine.common.files import atomic_write
from engine.results.formatting import format_cell
from engine.results.result import Cell, Column, Table

_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_SHEET_NAME_LENGTH = 31
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_HEADER: dict[str, Any] = {
    "bold": True,
    "font_color": "white",
    "bg_color": "#12395B",
    "text_wrap": True,
    "valign": "vcenter",
}


def save_table(table: Table, path: Path) -> list[str]:
    """Write a table as CSV or xlsx, by the ending. Returns notes for the user."""
    if path.suffix.lower() == ".csv":
        return _save_csv(table, path)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path.name}: a table is saved as .csv or .xlsx. Give the name one of these endings.")
    with workbook(path) as book:
        book.add_table(table, table.title)
    return []


def _save_csv(table: Table, path: Path) -> list[str]:
    headings = [f"{one.label} [fraction]" if one.unit == "%" else one.heading for one in table.columns]
    rows = [headings, *zip(*(column.cells() for column in table.columns), strict=True)]
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with atomic_write(path) as scratch, scratch.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows([_csv_cell(cell) for cell in row] for row in rows)
    marked = next((cell for row in rows for cell in row if _reads_as_formula(cell)), None)
    if marked is None:
        return []
    return [
        f"In {path.name}, an apostrophe stands before text that a spreadsheet would run as a formula, "
        f'such as "{marked}". A workbook (.xlsx) holds it exactly as typed.'
    ]


def _reads_as_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) > 1 and cell.lstrip(" ").startswith(_FORMULA_STARTS)


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"'{cell}" if _reads_as_formula(cell) else cell


class Workbook:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._names = {"history"}  # Excel keeps this one for itself
        self._styles: dict[str, Any] = {}

    def add_sheet(self, wish: str) -> Any:
        """A sheet whose name is as near to the wish as Excel allows."""
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", wish).strip() or "Table"
        name, count = stem[:_SHEET_NAME_LENGTH], 1
        while name.casefold() in self._names:
            count += 1
            name = f"{stem[: _SHEET_NAME_LENGTH - len(str(count)) - 1]} {count}"
        self._names.add(name.casefold())
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def add_table(self, table: Table, wish: str) -> str:
        """A table from the first cell of a sheet, or of several if it is too long for one. Returns the first's name."""
        columns = [column.cells() for column in table.columns]
        sheets = []
        for first in range(0, max(len(table), 1), _SHEET_ROWS):
            sheets.append(sheet := self.add_sheet(wish))
            self.write_header(sheet, [column.heading for column in table.columns])
            for place, (column, cells) in enumerate(zip(table.columns, columns, strict=True)):
                sheet.set_column(place, place, _width(column, cells))
                for row, cell in enumerate(cells[first : first + _SHEET_ROWS], start=1):
                    self.write(sheet, row, place, cell, column.unit, column.digits)
            if len(table):
                sheet.autofilter(0, 0, min(len(table) - first, _SHEET_ROWS), len(columns) - 1)
        return str(sheets[0].name)

    def write_header(self, sheet: Any, headings: Sequence[str]) -> None:
        for place, heading in enumerate(headings):
            self.write(sheet, 0, place, heading, **_HEADER)
        sheet.set_row(0, 34)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)

    def write(self, sheet: Any, row: int, place: int, cell: Cell, unit: str = "", digits: int = 4, **look: Any) -> None:
        if isinstance(cell, bool):
            sheet.write_boolean(row, place, cell, self._style(look | {"align": "right"}))
        elif isinstance(cell, str) and cell.startswith("<r>"):  # XlsxWriter would take this for its own markup
            sheet.write_rich_string(row, place, cell[:1], self._style({}), cell[1:], self._style(look))
        elif isinstance(cell, str):
            sheet.write_string(row, place, cell, self._style(look))
        elif cell is not None and math.isinf(cell):
            sheet.write_string(row, place, format_cell(cell), self._style(look | {"align": "right"}))
        elif cell is not None:
            sheet.write_number(row, place, cell, self._style(look | {"num_format": _number_format(cell, unit, digits)}))

    def _style(self, look: dict[str, Any]) -> Any:
        key = repr(look)
        if key not in self._styles:
            self._styles[key] = self._book.add_format({"valign": "top"} | look)
        return self._styles[key]


@contextmanager
def workbook(path: Path) -> Iterator[Workbook]:
    import xlsxwriter

    with atomic_write(path) as scratch:
        content = io.BytesIO()
        book = xlsxwriter.Workbook(content, {"in_memory": True})
        yield Workbook(book)
        book.close()
        scratch.write_bytes(content.getvalue())


def _number_format(number: float, unit: str, digits: int) -> str:
    if unit == "%":
        return "0.00%"
    if isinstance(number, int) or number == 0:
        return "0"
    power = math.floor(math.log10(abs(number)))
    return "0.000E+00" if not -4 <= power <= 8 else ("0." + "0" * (digits - 1 - power)).rstrip(".")


def _width(column: Column, cells: Sequence[Cell]) -> float:
    longest = max((len(cell) for cell in cells[:200] if isinstance(cell, str)), default=0)
    return min(max(longest + 2, len(column.heading) / 2 + 6, 12), 70)
