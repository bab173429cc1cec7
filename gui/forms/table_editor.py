"""The editor for rows of a model, named or not, and for a table of names and values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from engine.common.errors import InputError, KeyPath
from engine.project.catalogue import SECTIONS
from engine.project.fields import REQUIRED, FieldSpec, specs
from engine.project.keys import entries, plain
from engine.project.project import Project
from engine.project.wording import number_choices
from gui.forms.editors import Editor, Shown, choices_of, text_of, value_of
from gui.forms.paste import pasted_rows
from gui.theme import THEME
from gui.widgets import Combo, column, row, tell, tip, tool_button

_Index = QModelIndex | QPersistentModelIndex
_NAME, _VALUE = "\0name", "\0value"
_COLUMN_LIMIT = 4
_COLUMNS_BESIDE_A_FORM = 3
_LEAST_COLUMN_PX = 56
_VISIBLE_ROWS = 8


class _Delegate(QStyledItemDelegate):
    """A list to choose from, for the cells that have one."""

    def __init__(self, editor: "TableEditor") -> None:
        super().__init__(editor)
        self._editor = editor

    def createEditor(self, parent: QWidget, option: Any, index: _Index) -> QWidget:
        choices = self._editor.choices(index.column())
        if not choices:
            return super().createEditor(parent, option, index)
        combo = Combo()
        combo.setParent(parent)
        combo.set_options(list(choices.values()), 0)
        combo.activated.connect(lambda: self.commitData.emit(combo))
        combo.activated.connect(lambda: self.closeEditor.emit(combo))
        QTimer.singleShot(0, combo, combo.showPopup)
        return combo

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Tab in the last cell ends the typing. Qt would go round to the first, and the next word would replace it."""
        grid = self._editor.grid
        is_tab = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Tab
        if is_tab and (grid.currentRow() + 1, grid.currentColumn() + 1) == (grid.rowCount(), grid.columnCount()):
            self.commitData.emit(editor)
            self.closeEditor.emit(editor)
            return True
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: _Index) -> None:
        if isinstance(editor, Combo):
            editor.setCurrentIndex(editor.findText(index.data()))
        elif isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data())
            editor.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: _Index) -> None:
        if not isinstance(editor, Combo):
            super().setModelData(editor, model, index)
        elif editor.currentIndex() >= 0:
            model.setData(index, editor.currentText())


class TableEditor(Editor):
    """Inside, every kind is a list of rows, with a name and a lone value as columns like any other."""

    wide = True
    row_selected = Signal()
    cell_focused = Signal(object)

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self._project = Project()
        self._rows: list[dict[str, Any]] = []
        self._drawn: object = None
        self.bad_cells: set[KeyPath] = set()
        fields = [field for field in specs(spec.model) if not field.hidden] if spec.model else []
        simple = [field for field in fields if field.model is None and field.kind != "mapping" and not field.path]
        self.needs_form = len(simple) > _COLUMN_LIMIT or len(simple) < len(fields)
        """Whether a row has more than the table can show."""
        bare = replace(spec, model=None, element=None, default=REQUIRED, choices={}, refers_to="")
        name = [] if spec.kind == "rows" else [replace(bare, key=_NAME, label=spec.key_label, kind="text", unit="")]
        value = replace(spec, key=_VALUE, label="Value", kind=spec.element or "other", element=None, default=REQUIRED)
        self._pasted_columns = [*name, *(simple if spec.model else [value])]
        self.columns = self._pasted_columns[: len(name) + _COLUMNS_BESIDE_A_FORM if self.needs_form else None]
        self.grid = self._make_grid()
        self.add_button = tool_button("plus", "Add a row after the selected one", self._add)
        self.buttons = row(
            self.add_button,
            tool_button("minus", "Remove the selected rows", self._remove),
            tool_button("content-paste", "Replace all rows by those copied in a spreadsheet", lambda: self.paste(True)),
            tool_button("content-copy", "Copy the table", self.copy),
            spacing=0,
        )
        """For the form to put beside the table's label."""
        self.setLayout(column(self.grid))
        self.setFocusProxy(self.grid)

    def _make_grid(self) -> QTableWidget:
        grid = QTableWidget(0, len(self.columns))
        for place, spec in enumerate(self.columns):
            heading = QTableWidgetItem(
                f"{spec.label}\n{spec.unit}" if spec.unit else "\n".join(spec.label.rsplit(" ", 1))
            )
            heading.setToolTip(tip(f"{spec.heading}\n{spec.help}".strip()))
            grid.setHorizontalHeaderItem(place, heading)
        grid.setItemDelegate(_Delegate(self))
        grid.setWordWrap(False)
        grid.setTabKeyNavigation(False)
        grid.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        grid.horizontalHeader().setHighlightSections(False)
        grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        grid.verticalHeader().setVisible(self.spec.kind == "rows")
        grid.cellChanged.connect(self._edit_cell)
        grid.currentCellChanged.connect(self._note_cell)
        grid.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        for keys, act in ((QKeySequence.StandardKey.Paste, self.paste), (QKeySequence.StandardKey.Copy, self.copy)):
            QShortcut(keys, grid, act, context=Qt.ShortcutContext.WidgetShortcut)
        return grid

    @property
    def selected_part(self) -> str | int | None:
        """The index or the name of the selected row."""
        at = self.grid.currentRow()
        return self._rows[at].get(_NAME, at) if 0 <= at < len(self._rows) else None

    def choices(self, place: int) -> dict[Any, str]:
        spec, section = self.columns[place], self.spec.keys_refer_to
        if spec.key == _NAME and section:
            names = self._project.names(section) if section in SECTIONS else None
            return number_choices(self._project) if names is None else {name: name for name in names}
        found = choices_of(spec, self._project) if spec.kind != "list" else {}
        return {None: spec.blank or "none", **found} if found and spec.default is None else found

    def show_value(self, shown: Shown) -> None:
        spec, self._project = self.spec, shown.project
        value = plain(spec.default) if shown.entered is None and not spec.required else shown.entered
        self._rows = [
            ({_NAME: part} if isinstance(part, str) else {})
            | (dict(entry) if spec.model and isinstance(entry, Mapping) else {_VALUE: entry})
            for part, entry in entries(value)
        ]
        drawn = (self._rows, self.bad_cells, THEME.dark)
        if drawn == self._drawn:
            return
        self._drawn = drawn
        self.grid.blockSignals(True)
        self.grid.setRowCount(len(self._rows))
        for place, field in enumerate(self.columns):
            choices = self.choices(place)
            for at, values in enumerate(self._rows):
                self._show_cell(at, place, field, values, choices)
        if self.grid.currentRow() < 0 and self._rows and self.needs_form:
            self.grid.setCurrentCell(0, 0)
        self.grid.blockSignals(False)
        self._fit_columns()
        self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Spare room is shared. Where room is short, names are cut, and numbers never."""
        grid, places = self.grid, range(len(self.columns))
        headings = [grid.horizontalHeader().sectionSizeHint(place) for place in places]
        widths = [max(headings[place], grid.sizeHintForColumn(place)) for place in places]
        beside = grid.verticalHeader().sizeHint().width() if self.spec.kind == "rows" else 0
        bar = grid.verticalScrollBar().sizeHint().width() if len(self._rows) > _VISIBLE_ROWS else 0
        spare = self.width() - beside - bar - 3 - sum(widths)
        gives = [
            0 if spec.kind in ("number", "integer") else max(width - max(heading, _LEAST_COLUMN_PX), 0)
            for spec, width, heading in zip(self.columns, widths, headings, strict=True)
        ]
        for place, (width, give) in enumerate(zip(widths, gives, strict=True)):
            change = spare // len(widths) if spare >= 0 else max(spare * give // max(sum(gives), 1), -give)
            grid.setColumnWidth(place, width + change)

    def _show_cell(
        self, at: int, place: int, field: FieldSpec, values: dict[str, Any], choices: dict[Any, str]
    ) -> None:
        entered = values.get(field.key)
        value = field.default if entered is None and not field.required else entered
        known = isinstance(value, str | int | float | None) and value in choices
        item = self.grid.item(at, place)
        if item is None:  # it is kept from then on: a new one would disturb what is being typed into its cell
            item = QTableWidgetItem()
            self.grid.setItem(at, place, item)
            if field.kind in ("number", "integer"):
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setText(choices[value] if known else text_of(field.kind, field.element, value))
        item.setToolTip(tip(item.text()))
        item.setForeground(THEME.colour("ink" if entered is not None else "warning" if field.assumed else "muted"))
        part = values.get(_NAME, at)
        is_bad = (part, field.key) in self.bad_cells or (part,) in self.bad_cells
        item.setBackground(THEME.colour("bad", 0.2 if is_bad else 0.0))

    def _fit_height(self) -> None:
        grid = self.grid
        rows = min(len(self._rows), _VISIBLE_ROWS) * grid.verticalHeader().defaultSectionSize()
        bar = grid.horizontalScrollBar().sizeHint().height() if grid.horizontalScrollBar().maximum() else 0
        grid.setFixedHeight(grid.horizontalHeader().sizeHint().height() + rows + bar + 3)
        grid.setVisible(bool(self._rows))

    def _note_cell(self, at: int, place: int) -> None:
        self.row_selected.emit()
        if self.selected_part is not None and place >= 0:
            self.cell_focused.emit((self.selected_part, self.columns[place].key))

    def _send(self, rows: list[dict[str, Any]]) -> None:
        def entry(values: dict[str, Any]) -> object:
            rest = {key: value for key, value in values.items() if key != _NAME}
            return rest if self.spec.model and _VALUE not in rest else "" if rest.get(_VALUE) is None else rest[_VALUE]

        names = [values.get(_NAME) for values in rows]
        if self.spec.kind == "rows":
            self.emit_value([entry(values) for values in rows])
        elif None in names or len(set(names)) < len(names):
            self._drawn = None
            tell(self, f"Each row of {self.spec.label} needs a {self.spec.key_label.lower()} of its own.")
            self.emit_value({str(values[_NAME]): entry(values) for values in self._rows})
        else:
            self.emit_value({str(values[_NAME]): entry(values) for values in rows})

    def _edit_cell(self, at: int, place: int) -> None:
        item, field = self.grid.item(at, place), self.columns[place]
        if item is None or at >= len(self._rows):
            return
        by_words = {words: value for value, words in self.choices(place).items()}
        value = by_words[item.text()] if item.text() in by_words else value_of(field.kind, field.element, item.text())
        self._drawn = None
        self._send([*self._rows[:at], self._rows[at] | {field.key: value}, *self._rows[at + 1 :]])

    def _add(self) -> None:
        at = self.grid.currentRow() if self.grid.currentRow() >= 0 else len(self._rows) - 1
        new = dict(self._rows[at]) if self._rows else {} if self.spec.model else {_VALUE: ""}
        if self.spec.kind != "rows":
            taken = [values[_NAME] for values in self._rows]
            numbered = (f"{self.spec.key_label.lower()}_{number}" for number in range(1, len(taken) + 2))
            new[_NAME] = next(name for name in (*self.choices(0), *numbered) if name not in taken)
        self._send([*self._rows[: at + 1], new, *self._rows[at + 1 :]])
        self.grid.setCurrentCell(at + 1, 0)
        self.grid.setFocus()

    def _remove(self) -> None:
        chosen = {index.row() for index in self.grid.selectedIndexes()} or {len(self._rows) - 1}
        self._send([values for at, values in enumerate(self._rows) if at not in chosen])

    def paste(self, replace_all: bool = False) -> None:
        """From the selected cell on, as in a spreadsheet. Rows that come with a header replace the table."""
        at, place = (0, 0) if replace_all else (max(self.grid.currentRow(), 0), max(self.grid.currentColumn(), 0))
        try:
            pasted, headed = pasted_rows(QApplication.clipboard().text(), self._pasted_columns, place)
        except InputError as error:
            tell(self, f"Nothing was pasted. {error}")
            return
        rows, at = ([], 0) if headed or replace_all else (list(self._rows), at)
        rows += [{} for _ in range(at + len(pasted) - len(rows))]
        for offset, values in enumerate(pasted):
            rows[at + offset] = rows[at + offset] | values
        self._send(rows)

    def copy(self) -> None:
        columns = self._pasted_columns
        lines = [[spec.heading for spec in columns]]
        lines += [[text_of(spec.kind, spec.element, values.get(spec.key)) for spec in columns] for values in self._rows]
        QApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in lines))
