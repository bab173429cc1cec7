"""The editor for a path, or a list of files, folders and patterns."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QFileDialog, QListWidget

from engine.project.editing import name_for_file
from engine.project.fields import FieldSpec
from engine.project.project import Project
from gui import settings
from gui.forms.editors import Editor, Shown, TextEditor
from gui.widgets import column, row, tool_button

_VISIBLE_LINES = 5


class PathEditor(TextEditor):
    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self._project = Project()
        if layout := self.layout():
            layout.setSpacing(0)
            layout.addWidget(tool_button("folder-open-outline", "Choose the file", self._browse))

    def show_value(self, shown: Shown) -> None:
        self._project = shown.project
        super().show_value(shown)

    def _browse(self) -> None:
        if name := QFileDialog.getOpenFileName(self, self.spec.label, str(settings.last_folder()))[0]:
            self.emit_value(name_for_file(self._project, Path(name)))


class FilesEditor(Editor):
    wide = True

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self._project = Project()
        self._names: list[str] | None = None
        self.list = QListWidget()
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.list.setFixedHeight(self.fontMetrics().height() + 8)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemChanged.connect(self._send_list, Qt.ConnectionType.QueuedConnection)
        buttons = row(
            tool_button("file-plus-outline", "Add files", self._add_files),
            tool_button("folder-plus-outline", "Add a folder", self._add_folder),
            tool_button("asterisk", "Type a pattern, such as runs/*.outb", self._add_pattern),
            tool_button("minus", "Remove the selected lines; the files stay on disk", self._remove),
            None,
            spacing=0,
        )
        self.setLayout(column(self.list, buttons, spacing=0))
        self.setFocusProxy(self.list)

    def show_value(self, shown: Shown) -> None:
        self._project = shown.project
        entered = shown.entered if isinstance(shown.entered, list) else [shown.entered] * (shown.entered is not None)
        if (names := list(map(str, entered))) != self._names:
            self._names = names
            self.list.clear()
            for name in names:
                self._add_line(name)

    def _add_line(self, name: str) -> None:
        self.list.blockSignals(True)
        self.list.addItem(name)
        item = self.list.item(self.list.count() - 1)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.list.blockSignals(False)
        self.list.setFixedHeight(min(self.list.count(), _VISIBLE_LINES) * self.list.sizeHintForRow(0) + 6)

    def _lines(self, selected_too: bool = True) -> list[str]:
        items = (self.list.item(place) for place in range(self.list.count()))
        return [
            item.text().strip() for item in items if item.text().strip() and (selected_too or not item.isSelected())
        ]

    def _send_list(self) -> None:
        self.emit_value(self._lines() or None)

    def _add(self, names: list[str]) -> None:
        if names:
            settings.set_last_folder(Path(names[0]).parent)
            added = [name_for_file(self._project, Path(name)) for name in names]
            self.emit_value(list(dict.fromkeys([*self._lines(), *added])))

    def _add_files(self) -> None:
        self._add(QFileDialog.getOpenFileNames(self, self.spec.label, str(settings.last_folder()))[0])

    def _add_folder(self) -> None:
        name = QFileDialog.getExistingDirectory(self, self.spec.label, str(settings.last_folder()))
        self._add([name] if name else [])

    def _add_pattern(self) -> None:
        self._add_line("")
        self.list.editItem(self.list.item(self.list.count() - 1))

    def _remove(self) -> None:
        self.emit_value(self._lines(selected_too=False) or None)
