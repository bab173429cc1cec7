"""A figure that is made off the window's thread, or the reason why there is none."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.jobs import Job
from engine.results.figures import Figure
from engine.studies.runner import Outcome
from gui.document import Document
from gui.figures.view import FigureView
from gui.tasks import Tasks
from gui.widgets import Banner, column, plain_label


class FigurePanel(QWidget):
    def __init__(self, document: Document, tasks: Tasks, slot: str) -> None:
        super().__init__()
        self._document, self._tasks, self._slot = document, tasks, slot
        self.view = FigureView()
        self.banner = Banner()
        self.hint = plain_label(tone="quiet", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(self.banner, self.view, self.hint)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.say("")

    def draw(self, work: Callable[[Job], Figure], title: str = "") -> None:
        """With a title, the work is listed among the jobs, with progress and cancel."""
        self._tasks.submit(self._slot, work, self._show, self._fail, title=title)

    def say(self, hint: str) -> None:
        self._tasks.cancel(self._slot)
        self.banner.say("")
        self.view.hide()
        self.hint.setText(hint)
        self.hint.show()

    def _show(self, figure: Figure) -> None:
        self.banner.say("")
        self.hint.hide()
        self.view.set_figure(figure)
        self.view.show()

    def _fail(self, outcome: Outcome) -> None:
        self.say("")
        buttons = [(action.label, partial(self._document.apply, action)) for action in outcome.actions]
        self.banner.say(outcome.error, "bad", buttons)
