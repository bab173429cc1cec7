"""Freeing memory: collecting garbage, and handing what is free back to the system."""

import ctypes
import gc
import sys
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from gui.tasks import Tasks

_TURN_MS = 500
_TURNS_TO_A_FULL_ONE = 10
_PAUSE_S = 120.0


class Collector(QObject):
    """Collects garbage on the window's thread only: on a worker, the collector could destroy a Qt object.

    Going through the imports, the cache and the undo history would stall the window for a tenth of a second or more.
    So what survives a full collection is frozen, and looked at again only once in a long pause of the work.
    """

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self._tasks, self._trim = tasks, _heap_trimmer()
        self._modules = self._turn = 0
        self._swept_s = time.monotonic()
        timer = QTimer(self, interval=_TURN_MS)
        timer.timeout.connect(self.collect)
        timer.start()

    def collect(self) -> None:
        self._turn += 1
        if len(sys.modules) != self._modules:  # what imports leave behind is alive, and too much to look at
            self._modules = len(sys.modules)
            gc.freeze()
        if self._turn % _TURNS_TO_A_FULL_ONE:
            gc.collect(1)
            return
        if self._swept_s < self._tasks.last_busy_s < time.monotonic() - _PAUSE_S:
            self._swept_s = time.monotonic()
            gc.unfreeze()
        gc.collect()
        gc.freeze()
        if trim := self._trim:
            self._tasks.submit("trim", lambda _: trim(0), lambda _: None)


def _heap_trimmer() -> Callable[[int], int] | None:
    """glibc keeps the gaps in each thread's heap until it is asked. Long editing leaves over 100 MB of them."""
    return getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
