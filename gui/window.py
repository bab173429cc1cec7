"""The main window: it lays out the parts and keeps them on the same item."""

from concurrent.futures import Executor
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QInputDialog, QMainWindow, QSplitter

from engine.common.errors import KeyPath
from engine.jobs import Job
from engine.project.keys import ABOUT, ItemKey, owner
from gui import settings
from gui.activity import Activity
from gui.document import Document
from gui.forms.panel import FormPanel
from gui.guide import Guide
from gui.item_commands import ItemCommands, load_all_types
from gui.manual import CONTENTS, Manual
from gui.menus import Menus
from gui.project_commands import ProjectCommands, finish_typing
from gui.report_dialog import ReportDialog
from gui.results.panel import ResultPanel
from gui.runs import Runs
from gui.tasks import Tasks
from gui.tree import ProjectTree, dropped_paths
from gui.widgets import ask, tell

_MESSAGE_MS = 8000
_FRAME_PX = 40  # a title bar and borders
_FOOT_PX = 56
_FOOT_SHARE, _OPENED_FOOT_SHARE = 0.16, 0.5


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document, self.tasks = Document(self), Tasks(self)
        self.selected: ItemKey | None = None
        self.runs = Runs(self.document, self.tasks)
        self.projects = ProjectCommands(self, self.document, self.tasks)
        self.items = ItemCommands(self, self.document, self.tasks, self.select)
        self.tree = ProjectTree(self.document, self.runs)
        self.guide = Guide(self.document, self.items, self.select)
        self.results = ResultPanel(self.document, self.tasks, self.runs, self.guide)
        self.forms = FormPanel(self.document, self.tasks, self.runs)
        self.activity = Activity(self.tasks)
        self.manual: Manual | None = None
        self._just_opened = False
        self.menus = Menus(self)
        self._lay_out()
        self._connect()
        self.document.changed.emit()
        self.tree.setFocus()

    def _lay_out(self) -> None:
        middle = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        whole = QSplitter(handleWidth=1, childrenCollapsible=False)
        for splitter, parts, sizes, stretching in (
            (middle, (self.results, self.activity), [900, _FOOT_PX], 0),
            (whole, (self.tree, middle, self.forms), [186, 816, 364], 1),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setStretchFactor(stretching, 1)
            splitter.setSizes(sizes)
        self._rows, self._columns = middle, whole
        self.setCentralWidget(whole)
        self.setAcceptDrops(True)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().messageChanged.connect(lambda text: self.statusBar().setVisible(bool(text)))
        self.statusBar().hide()
        room = self.screen().availableGeometry()
        self.resize(min(room.width(), 1600), min(room.height() - _FRAME_PX, 960))
        self.restoreGeometry(settings.get("geometry", QByteArray()))
        whole.restoreState(settings.get("columns", QByteArray()))
        self._foot_px = int(settings.get("foot", "")) if settings.get("foot", "").isdigit() else 0
        """As the user has dragged it; with 0 it follows the warnings."""
        middle.splitterMoved.connect(lambda: setattr(self, "_foot_px", middle.sizes()[1]))

    def _connect(self) -> None:
        self.tree.selected.connect(self.select)
        self.tree.rename_wanted.connect(self.items.rename)
        self.tree.files_dropped.connect(self.drop)
        self.document.replaced.connect(self._note_opened)
        self.document.renamed.connect(self._follow_rename)
        self.document.changed.connect(self._follow_project)
        self.runs.changed.connect(self._follow_result)
        self.tasks.failed.connect(lambda outcome: tell(self, outcome.error, outcome.details))
        self.tasks.announced.connect(lambda text: self.statusBar().showMessage(text, _MESSAGE_MS))
        self.results.relink_wanted.connect(self.projects.relink)
        self.results.files_wanted.connect(self.items.choose_files)
        self.results.mapping_wanted.connect(self._show_mapping)
        self.results.warnings_wanted.connect(self._toggle_foot)
        self.forms.host.item_wanted.connect(self.items.add)
        self.forms.host.sweep_wanted.connect(self.items.sweep)
        self.forms.host.focused.connect(self._highlight)

    def select(self, key: ItemKey | None) -> None:
        finish_typing()
        self.selected = self.items.selected = key
        self.tree.show_selected(key)
        self.runs.select(key)
        self.guide.show_item(key)
        self.results.show_item(key)
        self.forms.show_item(key)
        self._set_foot(self._foot_px or _FOOT_PX)
        self._follow_result(key)

    def _note_opened(self) -> None:
        self._just_opened, self.selected = True, None
        self.results.key = None

    def _follow_rename(self, old: ItemKey, new: ItemKey) -> None:
        if self.selected == old:
            self.selected = new

    def _follow_project(self) -> None:
        project = self.document.project
        self.setWindowTitle(f"{project.title.replace('[*]', '[*][*]')}[*] – Loadzone")
        self.setWindowModified(self.document.modified)
        if self.selected is None or not project.has(self.selected):
            first = ItemKey("studies", str(project.values(ABOUT).get("opens_on")))
            studies = [first] if project.has(first) else [ItemKey("studies", name) for name in project.names("studies")]
            self.select((studies or project.item_keys() or [ABOUT])[0])
        elif self.selected != self.results.key:
            self.select(self.selected)
        self.menus.refresh()

    def _follow_result(self, key: ItemKey | None) -> None:
        if key == self.selected:
            result = self.runs.of(key).result if key else None
            self.activity.show_warnings(result.warnings if result else None)
            # It only grows while one item is in view, or the figures above it would jump at every edit.
            if not self._foot_px and (height_px := self._fitting_foot(_FOOT_SHARE)) > self._rows.sizes()[1]:
                self._set_foot(height_px)
            self.menus.refresh()
            if self._just_opened and key and (self.runs.of(key).complete or key == ABOUT):
                self._just_opened = False
                self.tasks.submit("types", load_all_types, lambda _: None, lambda _: None)

    def _fitting_foot(self, share: float) -> int:
        return max(min(self.activity.wanted_height_px, int(share * self._rows.height())), _FOOT_PX)

    def _set_foot(self, height_px: int) -> None:
        self._rows.setSizes([max(self._rows.height() - height_px - 1, 1), height_px])

    def _toggle_foot(self) -> None:
        opened_px = self._fitting_foot(_OPENED_FOOT_SHARE)
        self._set_foot(opened_px if self._rows.sizes()[1] < opened_px - 2 else _FOOT_PX)

    def _show_mapping(self, loads: ItemKey) -> None:
        self.select(loads)
        self.results.show_tab("Mapping")

    def _highlight(self, path: KeyPath) -> None:
        key = owner(path)
        self.results.page.figures.highlight(path[len(key.path) :] if key == self.selected else None)

    def drop(self, paths: list[Path], target: ItemKey | None) -> None:
        if len(paths) == 1 and paths[0].suffix.lower() == ".toml":
            self.projects.open(paths[0])
        else:
            self.items.drop(paths, target)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.tree.dragEnterEvent(event)

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.drop(dropped_paths(event.mimeData()), None)

    def run_selected(self) -> None:
        finish_typing()
        if self.selected and self.selected != ABOUT:
            self.runs.start(self.selected)

    def cancel_selected(self) -> None:
        if self.selected:
            self.runs.cancel(self.selected)

    def undo(self) -> None:
        finish_typing()
        self.document.undo()

    def run_all(self) -> None:
        finish_typing()
        for key in self.document.project.item_keys():
            if key.section == "studies" and self.runs.state(key) in ("new", "stale"):
                self.runs.start(key)

    def set_baseline(self, keep: bool) -> None:
        if self.selected:
            run = self.runs.of(self.selected)
            run.baseline = run.result if keep else None
            self.runs.changed.emit(self.selected)

    def export_report(self) -> None:
        finish_typing()
        ReportDialog(self, self.document, self.tasks, self.runs, self.guide.examples).open()

    def choose_cluster(self) -> None:
        words = "Address of a Dask scheduler, for sweeps and long runs.\nLeave it empty to use this computer alone."
        address, given = QInputDialog.getText(self, "Cluster", words, text=settings.get("cluster", ""))
        if given:
            self.use_cluster(address.strip())

    def use_cluster(self, address: str) -> None:
        def work(job: Job) -> Executor | None:
            from engine.common.cluster import connect

            if before:
                before.shutdown(wait=False)
            return connect(address) if address else None

        def done(cluster: Executor | None) -> None:
            self.runs.cluster = cluster
            settings.put("cluster", address)
            self.tasks.announced.emit(f"Long runs go to {address}." if cluster else "Long runs stay on this computer.")

        before, self.runs.cluster = self.runs.cluster, None
        self.tasks.submit("cluster", work, done, title="Connecting to the cluster")

    def show_help(self, for_selected: bool = True) -> None:
        kind = self.document.project.type_of(self.selected) if self.selected and for_selected else None
        self.manual = self.manual or Manual(self)
        self.manual.show_page(kind.help_page if kind else CONTENTS)

    def closeEvent(self, event: QCloseEvent) -> None:
        writing = [task.title for slot, task in self.tasks.running.items() if slot.startswith("save ")]
        waits = bool(writing) and ask(self, f"{writing[0]} is not finished.", "Quit anyway", "Wait") == "Wait"
        if waits or not self.projects.may_leave():
            event.ignore()
            return
        settings.put("geometry", self.saveGeometry())
        settings.put("columns", self._columns.saveState())
        settings.put("foot", str(self._foot_px))
        self.runs.stop()
        self.tasks.shut_down()
        self.projects.recovery.close()
        if self.runs.cluster:
            self.runs.cluster.shutdown(wait=False)
        event.accept()
