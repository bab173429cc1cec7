"""The foot of the window: jobs with progress and cancel, and the selected result's warnings."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QScrollArea, QWidget

from engine.common import compiler
from gui.tasks import Task, Tasks
from gui.widgets import ElidedLabel, column, plain_label, row, styled, tool_button

_POLL_MS = 100
_SHOWN_AFTER_S = 0.3
_STEPS = 1000


class JobRow(QWidget):
    def __init__(self, tasks: Tasks, task: Task) -> None:
        super().__init__()
        self._task = task
        title = ElidedLabel(bold=True)
        title.setText(task.title)
        self._words, self._bar = ElidedLabel("quiet"), QProgressBar(textVisible=False, maximum=_STEPS)
        self._bar.setFixedWidth(140)
        self.cancel_button = tool_button("close", "Cancel", lambda: tasks.cancel(task.slot, by_user=True))
        self.setLayout(row(self._bar, self.cancel_button, title, self._words, None))

    def refresh(self) -> None:
        fraction, text = self._task.progress
        self._bar.setValue(round(_STEPS * min(max(fraction or 0.0, 0.0), 1.0)))
        self._words.setText("Compiling its solver, which is done only once…" if compiler.is_compiling() else text)


class Activity(QScrollArea):
    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks = tasks
        self.jobs: dict[Task, JobRow] = {}
        self._job_rows = column(spacing=0)
        self.warnings = plain_label(wrap=True)
        self.warnings.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        sheet = styled(QWidget(), "paper")
        sheet.setLayout(column(self._job_rows, self.warnings, None, margin=6, spacing=2))
        self.setWidget(sheet)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(36)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._show_jobs)
        self._timer.start()

    def show_warnings(self, warnings: Sequence[str] | None) -> None:
        """None: there is no result."""
        text = "\n".join(f"⚠  {warning}" for warning in warnings or ())
        self.warnings.setText(text or ("Jobs and warnings appear here." if warnings is None else "No warnings."))
        self.warnings.setEnabled(bool(warnings))

    @property
    def wanted_height_px(self) -> int:
        return self.warnings.heightForWidth(self.width() - 24) + 16

    def _show_jobs(self) -> None:
        listed = [task for task in self._tasks.running.values() if task.title and task.age_s > _SHOWN_AFTER_S]
        for task in [task for task in self.jobs if task not in listed]:
            self.jobs[task].hide()
            self.jobs.pop(task).deleteLater()
        for task in listed:
            if task not in self.jobs:
                self.jobs[task] = JobRow(self._tasks, task)
                self._job_rows.addWidget(self.jobs[task])
            self.jobs[task].refresh()
