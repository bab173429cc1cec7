"""Work off the window's thread. Each task has a slot, and only a slot's newest task is heard."""

import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from engine.common.errors import Cancelled
from engine.jobs import Job, thread_pool
from engine.studies.runner import Outcome, failure

_Value = TypeVar("_Value")
_WORKER_NICENESS = 10
_DRAWING_TIME_S = 0.04
_THREADS = ThreadPoolExecutor(4096, "loadzone-task")
"""They are made on demand and reused, since starting one holds the window up for milliseconds."""


@dataclass(eq=False)
class Task:
    slot: str
    title: str
    """Shown in the list of jobs; a task without one is not listed."""
    job: Job
    done: Callable[[Any], None]
    failed: Callable[[Outcome], None] | None
    partial: Callable[[Any], None] | None
    started_s: float = field(default_factory=time.monotonic)
    progress: tuple[float | None, str] = (None, "")
    has_answered: bool = False

    @property
    def age_s(self) -> float:
        return time.monotonic() - self.started_s


def _give_way_to_the_window() -> None:
    """On Linux a thread has a priority of its own, which its pool threads and child processes inherit."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _WORKER_NICENESS)


class Tasks(QObject):
    """Every task has a thread of its own, so none waits for a pool that its own pieces need."""

    failed = Signal(object)
    """A task's Outcome, if it failed and nobody else listens."""
    announced = Signal(str)
    """A line for the status bar."""
    cancelled_by_user = Signal(str)
    _heard = Signal(object, str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: dict[str, Task] = {}
        self._working: list[Future[None]] = []
        self._ended_s = time.monotonic()
        self._heard.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def last_busy_s(self) -> float:
        """When a listed task last ran, by the monotonic clock."""
        return time.monotonic() if any(task.title for task in self.running.values()) else self._ended_s

    def submit(
        self,
        slot: str,
        work: Callable[[Job], _Value],
        done: Callable[[_Value], None],
        failed: Callable[[Outcome], None] | None = None,
        *,
        title: str = "",
        partial: Callable[[Any], None] | None = None,
        executor: Executor | None = None,
    ) -> None:
        """Start work, and cancel what the slot was doing. The callbacks run on the window's thread."""
        self.cancel(slot)
        task = self.running[slot] = Task(slot, title, Job(executor or thread_pool("live")), done, failed, partial)
        task.job.on_progress = lambda fraction, text: setattr(task, "progress", (fraction, text))
        if partial:
            task.job.on_partial = lambda value: self._show_so_far(task, value)
        self._working = [*(one for one in self._working if not one.done()), _THREADS.submit(self._work, task, work)]

    def cancel(self, slot: str, by_user: bool = False) -> None:
        if task := self.running.pop(slot, None):
            task.job.cancelled.set()
            if by_user:
                self.cancelled_by_user.emit(slot)

    def shut_down(self, patience_s: float = 2.0) -> None:
        """Cancel everything, and give a file that is being written the time to be finished or removed."""
        for slot in list(self.running):
            self.cancel(slot)
        wait(self._working, patience_s)

    def _work(self, task: Task, work: Callable[[Job], object]) -> None:
        _give_way_to_the_window()
        try:
            self._send(task, "done", work(task.job))
        except Cancelled:
            pass
        except Exception as error:
            self._send(task, "failed", failure("", error))
        finally:
            # These close a cycle through the task, which would keep its result alive until a full collection.
            task.job.on_progress = task.job.on_partial = None

    def _show_so_far(self, task: Task, value: object) -> None:
        """A task's first answer is drawn before it goes on, or the two would take turns at the GIL."""
        self._send(task, "partial", value)
        if not task.has_answered:
            task.has_answered = True
            task.job.cancelled.wait(_DRAWING_TIME_S)

    def _send(self, task: Task, kind: str, value: object) -> None:
        if not task.job.cancelled.is_set():
            self._heard.emit(task, kind, [value])  # in a list, or Qt would convert a dict or a tuple

    def _deliver(self, task: Task, kind: str, wrapped: list[Any]) -> None:
        if self.running.get(task.slot) is not task:
            return
        if kind != "partial":
            del self.running[task.slot]
            self._ended_s = time.monotonic() if task.title else self._ended_s
        listener = {"done": task.done, "partial": task.partial, "failed": task.failed or self.failed.emit}[kind]
        if listener:
            listener(wrapped[0])
