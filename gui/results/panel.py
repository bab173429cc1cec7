"""The middle of the window: the selected item's state, headline and tabs."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from engine.project.keys import ABOUT, ItemKey
from engine.results.animation import Moment
from engine.results.figures import Handle
from engine.results.result import Result
from gui.document import Document
from gui.results.headline import Headline
from gui.results.page import TABLES, Choices, Page
from gui.results.player import Player
from gui.runs import Runs
from gui.tasks import Tasks
from gui.widgets import Banner, Button, ElidedLabel, caption, column, plain_label, push_button, row, set_tone, tell

_GRACE_MS = 350
"""A result may lag an edit by this long before it is marked stale, so that a drag does not flicker."""
_START = (
    "Drop OpenFAST, Bladed, HAWC2 or FLEX files, a table of loads or a mast record on this window.\n"
    "File › Open example shows a finished project."
)


@dataclass
class _Place:
    """Where the user left an item's result."""

    tab: str = ""
    choices: Choices = field(default_factory=dict)


def tabs_of(result: Result) -> list[str]:
    used = [figure.tab for figure in result.figures] + [chooser.tab for chooser in result.choosers]
    used += [result.animation.tab] if result.animation else []
    used += [table.tab for table in result.tables] + ([TABLES] if result.summary else [])
    return sorted(dict.fromkeys([*(tab for tab in result.tabs if tab in used), *used]), key=lambda tab: tab == TABLES)


class ResultPanel(QWidget):
    relink_wanted = Signal()
    files_wanted = Signal(object)
    """The key of the item that lacks them."""
    mapping_wanted = Signal(object)
    """The key of the loads."""
    warnings_wanted = Signal()

    def __init__(self, document: Document, tasks: Tasks, runs: Runs, guide: QWidget) -> None:
        super().__init__()
        self._document, self._tasks, self._runs = document, tasks, runs
        self.key: ItemKey | None = None
        self.tab_names: list[str] = []
        self._places: dict[ItemKey | None, _Place] = {}
        self._moment: Moment | None = None
        self._played: ItemKey | None = None
        self._player: Player | None = None
        self._browser: Any = None
        self._graced: Result | None = None
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._show_state)
        self._title, self._kind = ElidedLabel(bold=True, scale=1.25), ElidedLabel("quiet")
        self.state, self.warning_count = plain_label(), push_button("", self.warnings_wanted.emit)
        self.warning_count.setObjectName("count")
        self.warning_count.setToolTip("Give the warnings more room, or less")
        self.headline, self.trouble, self.verdict = Headline(), Banner(), Banner()
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.currentChanged.connect(lambda place: self.show_tab(self.tab_names[place]) if place >= 0 else None)
        self.message = plain_label(_START, "quiet", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.page = Page(tasks)
        self.page.action_chosen.connect(document.apply)
        self.page.tab_wanted.connect(self.show_tab)
        self.page.moment_chosen.connect(self._note_moment)
        self.page.figures.dragged.connect(self._drag_handle)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.page)
        top = row(self._title, self._kind, None, self.warning_count, self.state, spacing=10)
        layout = column(top, self.trouble, guide, self.headline, self.verdict, self.tabs, self._stack, spacing=5)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.setStretchFactor(self._stack, 1)
        self.setLayout(layout)
        runs.changed.connect(lambda key: self.refresh() if key == self.key else None)
        runs.watcher.looked.connect(self._show_state)
        document.changed.connect(self._show_state)
        document.replaced.connect(self._places.clear)

    @property
    def player(self) -> Player:
        if self._player is None:
            self._player = Player(self._tasks)
            self._stack.addWidget(self._player)
        return self._player

    @property
    def _place(self) -> _Place:
        return self._places.setdefault(self.key, _Place())

    def show_item(self, key: ItemKey | None) -> None:
        self.key, self._moment = key, None
        self.verdict.setMinimumHeight(0)
        kind = self._document.project.type_of(key) if key else None
        self._kind.setText(kind.title if kind else "")
        self.refresh()

    def refresh(self) -> None:
        self._show_state()
        result = self._runs.of(self.key).result if self.key else None
        own_pages = self._own_pages()
        names = [*own_pages, *(tabs_of(result) if result else ())]
        if result and own_pages:  # the cases come first
            names.insert(0, names.pop(min(len(own_pages), len(names) - 1)))
        if names != self.tab_names:
            self.tab_names = names
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for name in names:
                self.tabs.addTab(caption(name))
            self.tabs.blockSignals(False)
        self.tabs.setVisible(len(names) > 1)
        if own_pages and self.key and self._runs.state(self.key) != "running":
            self._browser.show_item(self.key)
        if names:
            self._show_page(self._place.tab if self._place.tab in names else names[0])
        else:
            self._stack.setCurrentWidget(self.message)

    def show_tab(self, name: str) -> None:
        self._place.tab = name
        self._show_page(name)

    def _own_pages(self) -> dict[str, QWidget]:
        """The pages of a campaign that plain data cannot describe."""
        if self.key is None or self.key.section != "loads":
            return {}
        if self._browser is None:
            from gui.load_browser.browser import LoadBrowser

            self._browser = LoadBrowser(self._document, self._tasks)
            for page in self._browser.pages.values():
                self._stack.addWidget(page)
        return dict(self._browser.pages)

    def _show_page(self, name: str) -> None:
        assert self.key
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(self.tab_names.index(name))
        self.tabs.blockSignals(False)
        run = self._runs.of(self.key)
        if page := self._own_pages().get(name):
            self._stack.setCurrentWidget(page)
        elif run.result and run.result.animation and run.result.animation.tab == name:
            self._stack.setCurrentWidget(self.player)
            self.player.set_animation(run.result.animation, self._played == self.key, self._moment)
            self._played, self._moment = self.key, None
        elif run.result:
            self._stack.setCurrentWidget(self.page)
            self.page.show_tab(run.result, run.baseline, name, self._place.choices)

    def _show_state(self) -> None:
        key, project = self.key, self._document.project
        self._title.setText(key.name if key and key.name else project.title)
        if key is None or key == ABOUT or not project.has(key):
            self.headline.show_values(None, None, False)
            for label in (self.state, self.warning_count, self.trouble, self.verdict):
                label.hide()
            self.message.setText(_START if not project.names("studies") else "Choose a study or an item on the left.")
            return
        run, state = self._runs.of(key), self._runs.state(key)
        behind = run.result_inputs != self._runs.inputs(key)
        lagging = state == "running" and self._runs.is_live(key) and run.result is not None
        if not lagging or not behind:
            self._grace.stop()
            self._graced = None
        elif run.result is not self._graced:
            self._grace.start()
            self._graced = run.result
        stale = (behind and not self._grace.isActive()) or state == "failed" or (state == "stale" and not run.complete)
        unfinished = run.result is not None and not run.complete and not self._runs.is_live(key)
        self.headline.show_values(run.result, run.baseline, stale or unfinished)
        self._show_words(key, stale, quiet=lagging and not stale and run.complete)
        stale = stale or unfinished
        warnings = len(run.result.warnings) if run.result else 0
        self.warning_count.setText(f"⚠ {warnings} warning{'s' * (warnings != 1)}")
        self.warning_count.setVisible(warnings > 0)
        verdict, actions = (run.result.verdict, run.result.actions) if run.result else (None, ())
        buttons = [] if stale else [(action.label, partial(self._document.apply, action)) for action in actions]
        self.verdict.say(verdict.text if verdict else "", verdict.level if verdict and not stale else "", buttons)
        self.verdict.label.setEnabled(not stale)
        # While one item is in view the banner never shrinks, or the figures under it would jump at every edit.
        needed = (
            self.verdict.heightForWidth(self.verdict.width())
            if self.verdict.isVisible() and self.verdict.width() > 300
            else 0
        )
        self.verdict.setMinimumHeight(max(self.verdict.minimumHeight(), needed))

    def _show_words(self, key: ItemKey, stale: bool, quiet: bool) -> None:
        run, state, outcome = self._runs.of(key), self._runs.state(key), self._runs.current_outcome(key)
        working = "Working…" if run.result is None else "Stale: working…" if stale else "Unfinished: working…"
        words, tone = {
            "fresh": ("✓ Up to date", "good"),
            "running": ("Live" if quiet else working, "quiet"),
            "stale": ("Stale" if run.complete else "Stopped early", "warning"),
            "failed": ("Stale: last good result" if run.result else "No result", "bad"),
            "new": ("Not run yet", "quiet"),
        }[state]
        self.state.setText(words)
        set_tone(self.state, tone)
        self.state.show()
        run_now: list[Button] = [("Run", partial(self._runs.start, key))]
        if state == "failed" and outcome:
            buttons: list[Button] = [
                (action.label, partial(self._document.apply, action)) for action in outcome.actions
            ]
            buttons[:0] = self._ways_out(key, outcome.error)
            if outcome.details:
                buttons.append(("Details…", partial(tell, self, outcome.error, outcome.details)))
            self.trouble.say(outcome.error, "bad", buttons)
        elif state == "stale":
            cause = (
                "The inputs have changed since this result." if run.complete else "This run was stopped before its end."
            )
            self.trouble.say(cause, "warning", run_now)
        elif state == "new":
            self.trouble.say("This study waits until you run it (F5).", "neutral", run_now)
        elif not (state == "running" and run.outcome and run.outcome.error and self._runs.is_live(key)):
            self.trouble.say("")
        self.message.setText(
            {"running": "Working…", "failed": "The result follows once that is mended."}.get(state, "")
        )

    def _ways_out(self, key: ItemKey, error: str) -> list[Button]:
        """Remedies that are no edit: they open a dialog or another view."""
        project = self._document.project
        if self._runs.watcher.lost(key):
            return [("Relink files…", self.relink_wanted.emit)]
        if any(problem.path in (("loads",), ("files",)) for problem in project.problems(key)):
            return [("Add files…", partial(self.files_wanted.emit, key))]
        loads = [used for used in project.uses(key) if used.section == "loads"]
        if loads and "Mapping tab" in error:
            return [("Open the mapping", partial(self.mapping_wanted.emit, loads[0]))]
        return []

    def _note_moment(self, moment: Moment, to_front: bool) -> None:
        self._moment = moment
        result = self._runs.of(self.key).result if self.key else None
        if to_front and result and result.animation:
            self.show_tab(result.animation.tab)
            self.player.toggle()

    def _drag_handle(self, handle: Handle, x: float, gesture: object) -> None:
        if self.key:
            self._document.edit(f"Move {handle.label}", {(*self.key.path, *handle.field): x}, gesture)
