"""Keeps each study's result, and each item's view, up with the project."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, QTimer, Signal

from engine.common import compiler
from engine.jobs import Job, thread_pool
from engine.project.keys import ABOUT, ItemKey
from engine.results.result import Result
from engine.studies.context import Context, Study
from engine.studies.runner import Outcome, run
from gui.document import Document
from gui.tasks import Tasks
from gui.watcher import Watcher

State = Literal["new", "running", "fresh", "stale", "failed"]
Inputs = tuple[str, int]
"""The project's fingerprint for an item, and a count of changes to its files."""

_IDLE_MS = 1200
_PATIENCE_MS = 1000


@dataclass
class Run:
    result: Result | None = None
    """The last good one, which stays on show through errors."""
    result_inputs: Inputs | None = None
    complete: bool = False
    outcome: Outcome | None = None
    """Of the last run that ended."""
    outcome_inputs: Inputs | None = None
    started_inputs: Inputs | None = None
    cancelled_inputs: Inputs | None = None
    file_changes: int = 0
    baseline: Result | None = None


class Runs(QObject):
    """The selected item reruns at every edit, if it is quick. Other quick studies follow once the edits pause."""

    changed = Signal(object)
    """The key whose result or state has changed."""

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self.watcher = Watcher(document, tasks)
        self.selected: ItemKey | None = None
        self.cluster: Executor | None = None
        self._runs: dict[ItemKey, Run] = {}
        self._fingerprints: dict[ItemKey, str] = {}
        self._live: dict[ItemKey, bool] = {}
        self._in_background: ItemKey | None = None
        self._idle = self._timer(_IDLE_MS, self._run_next_in_background)
        self._patience = self._timer(_PATIENCE_MS, self._refresh_selected)
        document.replaced.connect(self._forget_all)
        document.renamed.connect(self._follow_rename)
        document.changed.connect(self._follow_edit)
        tasks.cancelled_by_user.connect(self._note_cancel)
        self.watcher.files_changed.connect(self._follow_files)

    def _timer(self, interval_ms: int, act: Callable[[], None]) -> QTimer:
        timer = QTimer(self, singleShot=True, interval=interval_ms)
        timer.timeout.connect(act)
        return timer

    def stop(self) -> None:
        self.selected = None
        self.watcher.stop()
        self._idle.stop()
        self._patience.stop()

    def of(self, key: ItemKey) -> Run:
        return self._runs.setdefault(key, Run())

    def inputs(self, key: ItemKey) -> Inputs:
        if key not in self._fingerprints:
            project = self._document.project
            # An item's view may borrow from the studies that use it, as a shaft's deflection does their load.
            users = [] if key.section == "studies" else project.users(key)
            self._fingerprints[key] = project.fingerprint(key) + repr([project.values(user) for user in users])
        return self._fingerprints[key], self.of(key).file_changes

    def state(self, key: ItemKey) -> State:
        if _slot(key) in self._tasks.running:
            return "running"
        if outcome := self.current_outcome(key):
            return "failed" if outcome.error else "fresh"
        return "stale" if self.of(key).result else "new"

    def current_outcome(self, key: ItemKey) -> Outcome | None:
        """The outcome for the project as it now is, if there is one."""
        found = self.of(key)
        return found.outcome if found.outcome_inputs == self.inputs(key) else None

    def is_live(self, key: ItemKey) -> bool:
        """An invalid study counts as live: saying what is wrong takes no time."""
        project = self._document.project
        if key not in self._live:
            simple = key.section != "studies" or any(project.problems(used) for used in project.uses(key))
            self._live[key] = simple or project.item(key, Study).is_live(project)
        return self._live[key]

    def select(self, key: ItemKey | None) -> None:
        if self.selected and self.selected != key and self.selected.section != "studies":
            self._tasks.cancel(_slot(self.selected))
        self.selected = key
        if key == self._in_background:
            self._in_background = None
        self._refresh_selected()

    def start(self, key: ItemKey, background: bool = False) -> None:
        project, inputs = self._document.project, self.inputs(key)
        self.of(key).started_inputs = inputs
        self.of(key).cancelled_inputs = None
        live = self.is_live(key)

        def work(job: Job) -> tuple[Inputs, Outcome]:
            if background:
                job.executor = None  # one thread, so that a core stays free for the window
            self.watcher.note(project, key)
            outcome = run(Context(project, key, job))
            # A quick study follows a changed file at the next poll. A long one must be stale from the start.
            overtaken = not live and outcome.result is not None and not outcome.is_current(project, key)
            return (inputs[0], -1) if overtaken else inputs, outcome

        self._tasks.submit(
            _slot(key),
            work,
            lambda found: self.accept(key, *found),
            title=key.name if key.section == "studies" else str(key),
            partial=None if background else lambda result: self._accept_partial(key, inputs, result),
            executor=thread_pool("live") if live and not background else self.long_executor,
        )
        self.changed.emit(key)

    @property
    def long_executor(self) -> Executor:
        return self.cluster or thread_pool("long")

    def cancel(self, key: ItemKey) -> None:
        self._tasks.cancel(_slot(key), by_user=True)

    def accept(self, key: ItemKey, inputs: Inputs, outcome: Outcome) -> None:
        found = self.of(key)
        found.outcome, found.outcome_inputs = outcome, inputs
        if outcome.result:
            found.result, found.result_inputs, found.complete = outcome.result, inputs, True
        elif not found.complete:  # the curves of a run that then failed must not pass for a result
            found.result = None
        self._refresh_selected()
        self.changed.emit(key)
        if key == self._in_background:
            self._run_next_in_background()
        else:
            self._idle.start()

    def _accept_partial(self, key: ItemKey, inputs: Inputs, result: Result) -> None:
        found = self.of(key)
        found.result, found.result_inputs, found.complete = result, inputs, False
        found.outcome = found.outcome_inputs = None
        self._refresh_selected()
        self.changed.emit(key)

    def _refresh_selected(self) -> None:
        key = self.selected
        if key is None or key == ABOUT or not self._document.project.has(key):
            return
        found, task = self.of(key), self._tasks.running.get(_slot(key))
        if task and found.started_inputs == self.inputs(key):
            return
        if self.current_outcome(key):
            if task and self.is_live(key):  # an undo has brought back the inputs of the result on show
                self._tasks.cancel(task.slot)
                self.changed.emit(key)
        elif self.is_live(key) and found.cancelled_inputs != self.inputs(key):
            # Restarting at every step of a drag would never show a result, so a young run may give its answer first.
            if task and task.age_s < _PATIENCE_MS / 1000 and found.result_inputs != found.started_inputs:
                self._patience.start()
            else:
                self.start(key)

    def _follow_edit(self) -> None:
        self._fingerprints, self._live = {}, {}
        for key in [key for key in self._runs if not self._document.project.has(key)]:
            self._tasks.cancel(_slot(key))
            del self._runs[key]
        if self._in_background:
            self._tasks.cancel(_slot(self._in_background))
            self._in_background = None
        self._refresh_selected()
        self._idle.start()

    def _run_next_in_background(self) -> None:
        self._in_background = None
        names = self._document.project.names("studies")
        if self.selected and self.state(self.selected) == "running":
            if not compiler.is_compiling():
                self._idle.start()
                return
            names.reverse()  # a core is idle meanwhile, and the last studies are likeliest to need other kernels
        for name in names:
            key = ItemKey("studies", name)
            wanted = self.state(key) in ("new", "stale") and self.of(key).cancelled_inputs != self.inputs(key)
            if wanted and self.is_live(key):
                self._in_background = key
                self.start(key, background=True)
                return

    def _follow_files(self, item: ItemKey) -> None:
        for key in self._runs:
            if item in self._document.project.uses(key):
                self._runs[key].file_changes += 1
        self._follow_edit()
        for key in list(self._runs):
            self.changed.emit(key)

    def _follow_rename(self, old: ItemKey, new: ItemKey) -> None:
        self._tasks.cancel(_slot(old))
        self._runs[new] = self._runs.pop(old, Run())

    def _note_cancel(self, slot: str) -> None:
        for key in [key for key in self._runs if _slot(key) == slot]:
            self.of(key).cancelled_inputs = self.inputs(key)
            self.changed.emit(key)

    def _forget_all(self) -> None:
        for key in self._runs:
            self._tasks.cancel(_slot(key))
        self._runs.clear()
        self._fingerprints, self._live = {}, {}
        self.selected = self._in_background = None
        self.watcher.look()


def _slot(key: ItemKey) -> str:
    return f"run {key.section} {key.name}"
