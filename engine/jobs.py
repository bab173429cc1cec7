"""Progress, cancelling, and spreading work over an executor."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from engine.common.errors import Cancelled
from engine.common.interruption import interruptible

_In = TypeVar("_In")
_Out = TypeVar("_Out")
_CANCEL_POLL_S = 0.05
_task = threading.local()


def keep_blas_serial() -> None:
    """Call before NumPy is imported. Our matrices are small, and BLAS's idle threads spin against our own."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")


def thread_count() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 16)


@cache
def thread_pool(lane: str) -> ThreadPoolExecutor:
    """The threads of one lane. Live edits have their own, so that they never queue behind a long job."""
    return ThreadPoolExecutor(thread_count(), thread_name_prefix=f"loadzone-{lane}")


@dataclass
class Job:
    """One run, as the code inside it and the one who started it both see it."""

    executor: Executor | None = None
    """None works through the pieces on the job's own thread."""
    on_progress: Callable[[float, str], None] | None = None
    on_partial: Callable[[Any], None] | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        if self.cancelled.is_set():
            raise Cancelled

    def progress(self, fraction: float, text: str) -> None:
        self.check()
        if self.on_progress:
            self.on_progress(fraction, text)

    def map(self, function: Callable[[_In], _Out], pieces: Sequence[_In], text: str = "") -> Iterator[_Out]:
        """Results in order. Only a few pieces are under way at once, so memory does not grow with their number."""
        # A piece that waited on its own pool could deadlock it, so nested work stays on the piece's thread.
        if self.executor is None or getattr(_task, "job", None) is not None:
            results: Iterator[_Out] = map(function, pieces)
        else:
            results = self._spread(self.executor, function, pieces)
        self.check()
        for done, result in enumerate(results, start=1):
            if text:
                self.progress(done / len(pieces), f"{text}: {done} of {len(pieces)}")
            self.check()
            yield result

    def _spread(self, executor: Executor, function: Callable[[_In], _Out], pieces: Sequence[_In]) -> Iterator[_Out]:
        local = isinstance(executor, ThreadPoolExecutor)
        ahead = 2 * thread_count() if local else 256
        under_way: deque[Future[_Out]] = deque()
        try:
            for piece in pieces:
                under_way.append(executor.submit(_run_piece, function, piece, self.cancelled if local else None))
                if len(under_way) > ahead:
                    yield self._next_result(under_way)
            while under_way:
                yield self._next_result(under_way)
        finally:
            for future in under_way:
                future.cancel()

    def _next_result(self, under_way: deque[Future[_Out]]) -> _Out:
        while not under_way[0].done():
            self.check()
            wait([under_way[0]], timeout=_CANCEL_POLL_S)
        return under_way.popleft().result()


def piece_job() -> Job:
    """The job for code inside a mapped piece: serial, silent, and on a thread cancelled along with its parent."""
    job: Job | None = getattr(_task, "job", None)
    return job or Job()


def _run_piece(function: Callable[[_In], _Out], piece: _In, cancelled: threading.Event | None) -> _Out:
    _task.job = Job(cancelled=cancelled or threading.Event())
    try:
        with interruptible(_task.job.check):
            return function(piece)
    finally:
        _task.job = None
