"""The project's items by section, with each study's state."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QAbstractItemView, QTreeWidget, QTreeWidgetItem

from engine.project.catalogue import SECTIONS
from engine.project.keys import ABOUT, ItemKey
from engine.results.figures import Colour
from gui.document import Document
from gui.runs import Runs
from gui.theme import THEME
from gui.widgets import scaled_font, tip

SECTION_ICONS = {
    "project": "folder-outline",
    "loads": "chart-timeline-variant",
    "sites": "weather-windy",
    "bearings": "record-circle-outline",
    "shafts": "ray-start-vertex-end",
    "drivetrains": "cog-outline",
    "studies": "flask-outline",
}
_LOOKS: dict[str, tuple[str, Colour, str]] = {
    "new": ("circle-outline", "muted", "Not run yet"),
    "running": ("progress-clock", 0, "Running"),
    "fresh": ("check-circle", "good", "Up to date"),
    "stale": ("circle-half-full", "warning", "Stale: its inputs have changed"),
    "failed": ("alert-circle", "bad", "Needs mending"),
}
_STATE_DELAY_MS = 150


def dropped_paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class ProjectTree(QTreeWidget):
    selected = Signal(object)
    rename_wanted = Signal(object, str)
    files_dropped = Signal(list, object)
    """The paths, and the key of the item that they fell on, or None."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self.setObjectName("project")
        self._document, self._runs = document, runs
        self.lines: dict[ItemKey, QTreeWidgetItem] = {}
        self._looks: dict[ItemKey, object] = {}
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setMinimumWidth(150)
        self.setAcceptDrops(True)
        self.setAccessibleName("Project")
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._later = QTimer(self, singleShot=True, interval=_STATE_DELAY_MS)
        self._later.timeout.connect(self._show_states)
        self.currentItemChanged.connect(lambda line: self.selected.emit(key) if (key := self.key_of(line)) else None)
        self.itemChanged.connect(self._note_name)
        document.changed.connect(self._follow_project)
        runs.changed.connect(lambda: self._later.isActive() or self._later.start())
        THEME.changed.connect(self._show_states)
        for icon in SECTION_ICONS.values():  # drawn now, and not in the busy moment when a project opens
            THEME.icon(icon)
        for icon, colour, _ in _LOOKS.values():
            THEME.icon(icon, colour)

    def key_of(self, line: QTreeWidgetItem | None) -> ItemKey | None:
        return next((key for key, one in self.lines.items() if one is line), None)

    def begin_rename(self) -> None:
        if line := self.currentItem():
            self.editItem(line)

    def show_selected(self, key: ItemKey | None) -> None:
        if key in self.lines:
            self.blockSignals(True)
            self.setCurrentItem(self.lines[key])
            self.blockSignals(False)

    def _follow_project(self) -> None:
        keys = [ABOUT, *self._document.project.item_keys()]
        if keys != list(self.lines):
            selected = self.key_of(self.currentItem())
            self._rebuild(keys)
            self.show_selected(selected)
            self._show_states()
        elif not self._later.isActive():
            self._later.start()

    def _rebuild(self, keys: list[ItemKey]) -> None:
        self.blockSignals(True)
        self.clear()
        self.lines, self._looks = {ABOUT: QTreeWidgetItem(self)}, {}
        for section, title in SECTIONS.items():
            heading = QTreeWidgetItem(self, [title])
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
            heading.setFont(0, scaled_font(self.font(), 1.0, bold=True))
            for key in (key for key in keys if key.section == section):
                line = self.lines[key] = QTreeWidgetItem(heading, [key.name])
                line.setFlags(line.flags() | Qt.ItemFlag.ItemIsEditable)
        self.expandAll()
        self.blockSignals(False)

    def _show_states(self) -> None:
        project = self._document.project
        self.blockSignals(True)
        for key, line in self.lines.items():
            kind = project.type_of(key)
            icon, colour, words = SECTION_ICONS[key.section], None, ""
            if project.problems(key):
                icon, colour, words = _LOOKS["failed"]
            elif key.section == "studies" or self._runs.state(key) == "failed":
                icon, colour, words = _LOOKS[self._runs.state(key)]
            look = (key.name or project.title, icon, THEME.dark)
            if self._looks.get(key) != look:
                self._looks[key] = look
                line.setText(0, look[0])
                line.setIcon(0, THEME.icon(icon, colour))
                line.setToolTip(0, tip(f"{look[0]}\n{kind.title if kind else ''}\n{words}".strip()))
        self.blockSignals(False)

    def _note_name(self, line: QTreeWidgetItem) -> None:
        key, name = self.key_of(line), line.text(0).strip()
        if key and key != ABOUT and name != key.name:
            line.setText(0, key.name)
            QTimer.singleShot(0, self, lambda: self.rename_wanted.emit(key, name))  # the line's editor is still open

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if dropped_paths(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # never a move, which would delete the originals
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.files_dropped.emit(dropped_paths(event.mimeData()), self.key_of(self.itemAt(event.position().toPoint())))
