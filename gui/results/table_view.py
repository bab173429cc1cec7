"""A result's table: sortable, and copied at full precision."""

import csv
import io
import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableView, QWidget

from engine.results.formatting import format_cell
from engine.results.result import Cell, Table, as_cell
from gui.export import save_table
from gui.forms.numbers import number_text
from gui.widgets import ElidedLabel, column, plain_label, row, tip, tool_button

_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_ROLE = Qt.ItemDataRole
_WIDTH_SAMPLE = 25
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DISPLAY, _ALIGNMENT, _TOOL_TIP = (int(r) for r in (_ROLE.DisplayRole, _ROLE.TextAlignmentRole, _ROLE.ToolTipRole))


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", "", ())
        self.order: list[int] = []
        self._is_text: list[bool] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def show(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.order = list(range(len(table)))
        self._is_text = [any(isinstance(cell, str) for cell in one.values[:_WIDTH_SAMPLE]) for one in table.columns]
        place, direction = self._sorting
        if 0 <= place < len(table.columns):
            cells = table.columns[place].cells()
            self.order.sort(
                key=lambda at: (
                    cells[at] is None,
                    isinstance(cells[at], str),
                    cells[at] or 0 if cells[at] != "" else "",
                ),
                reverse=direction == Qt.SortOrder.DescendingOrder,
            )
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show(self.table)

    def cell(self, row: int, column: int) -> Cell:
        return as_cell(self.table.columns[column].values[self.order[row]])

    def text(self, row: int, column: int) -> str:
        described = self.table.columns[column]
        return format_cell(self.cell(row, column), described.unit, described.digits)

    def rowCount(self, parent: _Index = _TOP) -> int:
        return len(self.order)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return len(self.table.columns)

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return None if self._is_text[index.column()] else _RIGHT
        return tip(self.text(index.row(), index.column())) if role == _TOOL_TIP else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY or orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        described = self.table.columns[section]
        return _in_two_lines(described.heading)


def _in_two_lines(heading: str) -> str:
    spaces = [place for place, letter in enumerate(heading) if letter == " "]
    if len(heading) < 13 or not spaces:
        return heading
    middle = min(spaces, key=lambda place: abs(place - len(heading) / 2))
    return f"{heading[:middle]}\n{heading[middle + 1 :]}"


class TableView(QWidget):
    row_chosen = Signal(int)
    """The row's place in the table, however it is sorted."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.grid = QTableView()
        self.grid.setModel(self._model)
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.grid.setWordWrap(False)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.grid.horizontalHeader().setSortIndicatorClearable(True)
        self.grid.setSortingEnabled(True)
        self.grid.selectionModel().currentRowChanged.connect(self._choose)
        QShortcut(QKeySequence.StandardKey.Copy, self.grid, self.copy, context=Qt.ShortcutContext.WidgetShortcut)
        self.title = ElidedLabel(bold=True)
        self._note = plain_label(tone="quiet", wrap=True)
        copy = tool_button("content-copy", "Copy the selected rows, or the whole table", self.copy)
        save = tool_button("tray-arrow-down", "Save as CSV or as a workbook", lambda: save_table(self, self.table))
        self.heading = row(self.title, None, copy, save, spacing=2)
        self.setLayout(column(self.heading, self.grid, self._note, spacing=3))

    @property
    def table(self) -> Table:
        return self._model.table

    def set_table(self, table: Table) -> None:
        if table is self.table:
            return
        same = [one.heading for one in table.columns] == [one.heading for one in self.table.columns]
        if not same:
            self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._model.show(table)
        self.title.setText(table.title)
        self._note.setText(table.note)
        self._note.setVisible(bool(table.note))
        metrics = self.fontMetrics()
        for place, described in enumerate(table.columns):
            texts = [self._model.text(at, place) for at in range(min(len(table), _WIDTH_SAMPLE))]
            longest = max(texts, key=len, default="")
            lines = _in_two_lines(described.heading).split("\n")
            width = min(max(map(metrics.horizontalAdvance, (longest + "0", *lines))) + 20, 560)
            self.grid.setColumnWidth(place, max(width, self.grid.columnWidth(place)) if same else width)

    def select_row(self, place: int) -> None:
        """Show a row as chosen, without announcing it."""
        if 0 <= place < len(self.table) and (shown := self._model.order.index(place)) != self.grid.currentIndex().row():
            self.blockSignals(True)
            self.grid.selectRow(shown)
            self.blockSignals(False)

    def _choose(self, current: QModelIndex) -> None:
        if current.isValid():
            self.row_chosen.emit(self._model.order[current.row()])

    def copy(self) -> None:
        selected = sorted(index.row() for index in self.grid.selectionModel().selectedRows())
        columns = self.table.columns
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerow([_for_spreadsheet(one.heading, "") for one in columns])
        for at in selected if len(selected) > 1 else range(len(self.table)):
            writer.writerow(
                [_for_spreadsheet(self._model.cell(at, place), one.unit) for place, one in enumerate(columns)]
            )
        QApplication.clipboard().setText(text.getvalue())


def _for_spreadsheet(cell: Cell, unit: str) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
    if cell is None or isinstance(cell, bool) or math.isinf(cell):
        return "" if cell is None else format_cell(cell)
    return number_text(100 * cell if unit == "%" else cell)
