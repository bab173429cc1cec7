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


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document, self.tasks = Document(self), Tasks(self)
        self.selected: ItemKey | None = None
        self.runs = Runs(self.document, self.tasks)
        self.projects = ProjectCommands(self, self.document, self.tasks)
        self.items = ItemCommands(self, self.document, self.tasks, self.select)
        self.tree = ProjectTree(self.document, self.runs)
        self.results = ResultPanel(self.document, self.tasks, self.runs)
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
            (middle, (self.results, self.activity), [900, 72], 0),
            (whole, (self.tree, middle, self.forms), [190, 830, 346], 1),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setStretchFactor(stretching, 1)
            splitter.setSizes(sizes)
        self._splitters = {"rows": middle, "columns": whole}
        self.setCentralWidget(whole)
        self.setAcceptDrops(True)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().messageChanged.connect(lambda text: self.statusBar().setVisible(bool(text)))
        self.statusBar().hide()
        room = self.screen().availableGeometry()
        self.resize(min(room.width(), 1600), min(room.height() - 30, 960))
        self.restoreGeometry(settings.get("geometry", QByteArray()))
        for name, splitter in self._splitters.items():
            splitter.restoreState(settings.get(name, QByteArray()))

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
        self.forms.host.sweep_wanted.connect(self.items.sweep)
        self.forms.host.focused.connect(self._highlight)

    def select(self, key: ItemKey | None) -> None:
        finish_typing()
        self.selected = self.items.selected = key
        self.tree.show_selected(key)
        self.runs.select(key)
        self.results.show_item(key)
        self.forms.show_item(key)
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
            self.menus.refresh()
            if self._just_opened and (result or key == ABOUT):
                self._just_opened = False
                self.tasks.submit("types", load_all_types, lambda _: None, lambda _: None)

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
        ReportDialog(self, self.document, self.tasks, self.runs).open()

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
        for name, splitter in self._splitters.items():
            settings.put(name, splitter.saveState())
        self.runs.stop()
        self.tasks.shut_down()
        self.projects.recovery.close()
        if self.runs.cluster:
            self.runs.cluster.shutdown(wait=False)
        event.accept()
