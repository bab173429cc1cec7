"""Choosing the studies of a report, and writing it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QMessageBox, QWidget

from engine.jobs import Job
from engine.project.keys import ABOUT, ItemKey
from engine.studies.context import Context
from engine.studies.runner import Outcome, run
from gui.document import Document
from gui.export import choose_target
from gui.runs import Runs
from gui.tasks import Tasks
from gui.widgets import column, message_box, plain_label

_KINDS = {".pdf": "PDF for a design review", ".xlsx": "Workbook with every table", ".csv": "A CSV file for each table"}


class ReportDialog(QDialog):
    def __init__(
        self, window: QWidget, document: Document, tasks: Tasks, runs: Runs, examples: Sequence[ItemKey]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._tasks, self._runs = window, document, tasks, runs
        self.setWindowTitle("Export a report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._keys = [ItemKey("studies", name) for name in document.project.names("studies")]
        self.list = QListWidget()
        self.list.setSpacing(2)
        for key in self._keys:
            kind, waits = document.project.type_of(key), runs.state(key) != "fresh" and not runs.is_live(key)
            note = "needs mending" if runs.state(key) == "failed" else "has to be run first" if waits else ""
            text = "  ·  ".join(filter(None, (key.name, kind.title if kind else "", note)))
            QListWidgetItem(text, self.list).setCheckState(Qt.CheckState.Unchecked if note else Qt.CheckState.Checked)
        self.buttons = QDialogButtonBox()
        self.buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        self.export_button = self.buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.export_button.setDefault(True)
        self.buttons.accepted.connect(self._choose_file)
        self.buttons.rejected.connect(self.reject)
        self.list.itemChanged.connect(lambda: self.export_button.setEnabled(bool(self._chosen())))
        self.export_button.setEnabled(bool(self._chosen()))
        words = (
            "Choose the studies. Any that is not up to date is run first. "
            "The title and the author are set on the first line of the tree."
        )
        caution = plain_label(f"Still with example values: {', '.join(map(str, examples))}.", "warning", wrap=True)
        self.setLayout(column(plain_label(words, wrap=True), self.list, caution, self.buttons, margin=12, spacing=8))
        caution.setVisible(bool(examples))
        self.resize(520, 400)

    def _chosen(self) -> list[ItemKey]:
        return [key for at, key in enumerate(self._keys) if self.list.item(at).checkState() == Qt.CheckState.Checked]

    def _choose_file(self) -> None:
        project = self._document.project
        if path := choose_target(self, "Export a report", project.path.stem if project.path else "report", _KINDS):
            _write(self._window, self._document, self._tasks, self._runs, self._chosen(), path)
            self.accept()


def _write(window: QWidget, document: Document, tasks: Tasks, runs: Runs, keys: Sequence[ItemKey], path: Path) -> None:
    project = document.project
    known = {key: runs.current_outcome(key) for key in keys}
    inputs = {key: runs.inputs(key) for key in keys}

    def work(job: Job) -> tuple[dict[str, Outcome], list[str]]:
        from engine.report.writer import account_of, write_report

        outcomes = {}
        for key, outcome in known.items():
            runs.watcher.note(project, key)
            is_current = outcome and outcome.is_current(project, key)  # a file may have changed since the last poll
            outcomes[key.name] = outcome if outcome and is_current else run(Context(project, key, job))
        return outcomes, account_of(path, write_report(project, outcomes, path, Context(project, ABOUT, job)))

    def done(written: tuple[dict[str, Outcome], list[str]]) -> None:
        outcomes, notes = written
        for key in keys:
            if document.project.has(key) and runs.inputs(key) == inputs[key] and runs.state(key) in ("new", "stale"):
                runs.accept(key, inputs[key], outcomes[key.name])
        failed = [f"{name} failed, and the report says why." for name, outcome in outcomes.items() if outcome.error]
        box = message_box(window, "\n\n".join([*notes, *failed]))
        box.setIcon(QMessageBox.Icon.Warning if failed else QMessageBox.Icon.Information)
        open_button = box.addButton("Open it", QMessageBox.ButtonRole.AcceptRole)
        open_button.clicked.connect(
            lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path if path.exists() else path.parent))
        )
        box.addButton(QMessageBox.StandardButton.Close)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    tasks.submit(f"save {path}", work, done, title=f"Writing {path.name}", executor=runs.long_executor)
