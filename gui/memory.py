"""Freeing memory: collecting garbage, and handing what is free back to the system."""

import ctypes
import gc
import sys
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from gui.tasks import Tasks

_TURN_MS = 500
_TURNS_TO_A_FULL_ONE = 20


class Collector(QObject):
    """Collects garbage on the window's thread only: on a worker, the collector could destroy a Qt object."""

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self._tasks, self._trim = tasks, _heap_trimmer()
        self._modules = self._turn = 0
        timer = QTimer(self, interval=_TURN_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._turn += 1
        if len(sys.modules) != self._modules:
            # What imports leave behind lives for ever. Frozen, it does not make every collection a stall.
            self._modules = len(sys.modules)
            gc.freeze()
        is_full = self._turn % _TURNS_TO_A_FULL_ONE == 0
        gc.collect(2 if is_full else 1)
        if is_full and (trim := self._trim):
            self._tasks.submit("trim", lambda _: trim(0), lambda _: None)


def _heap_trimmer() -> Callable[[int], int] | None:
    """glibc keeps the gaps in each thread's heap until it is asked. Long editing leaves over 100 MB of them."""
    return getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
