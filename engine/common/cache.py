"""Stages cached by their inputs, within one memory budget for the whole process."""

import dataclasses
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

_Value = TypeVar("_Value")
BUDGET_BYTES = 300 * 2**20
_OVERHEAD_BYTES = 64


class Cache:
    """Keeps the most recently used values. Threads that want the same key compute it once."""

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self.used_bytes = 0
        self._entries: OrderedDict[Hashable, tuple[object, int]] = OrderedDict()
        self._computing: dict[Hashable, threading.Event] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """The value for a key, which must hold every input of `compute`. The value is shared: never change it."""
        while True:
            with self._lock:
                if key in self._entries:
                    self._entries.move_to_end(key)
                    return cast(_Value, self._entries[key][0])
                other = self._computing.get(key)
                if other is None:
                    done = self._computing[key] = threading.Event()
                    break
            other.wait()
        try:
            value = compute()
            self._store(key, value)
            return value
        finally:
            with self._lock:
                del self._computing[key]
            done.set()

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used_bytes = 0

    def _store(self, key: Hashable, value: object) -> None:
        size = size_in_bytes(value) + 2048  # for the key, so that small values are bounded too
        if size > self.budget_bytes:
            return
        with self._lock:
            self._entries[key] = (value, size)
            self.used_bytes += size
            while self.used_bytes > self.budget_bytes:
                self.used_bytes -= self._entries.popitem(last=False)[1][1]


def size_in_bytes(value: object) -> int:
    """An estimate that counts arrays and text inside containers and dataclasses; other objects offer `nbytes`."""
    nbytes = getattr(value, "nbytes", None)
    if isinstance(nbytes, int):
        # A view keeps the whole of its base alive.
        return max(nbytes, getattr(getattr(value, "base", None), "nbytes", 0)) + _OVERHEAD_BYTES
    if isinstance(value, str | bytes):
        return len(value) + _OVERHEAD_BYTES
    if isinstance(value, dict):
        value = list(value.values())
    elif dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, list | tuple):
        return _OVERHEAD_BYTES + sum(map(size_in_bytes, value))
    return _OVERHEAD_BYTES


STAGES = Cache(BUDGET_BYTES)
cached = STAGES.get
