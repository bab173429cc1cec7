"""Stages cached by their inputs, within one memory budget for the whole process."""

import dataclasses
import itertools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import TypeVar, cast

_Value = TypeVar("_Value")
BUDGET_BYTES = 300 * 2**20
_OVERHEAD_BYTES = 64
_SMALL_BYTES = 32 * 2**10
_SMALL_SHARE, _KEPT_SHARE = 1 / 8, 5 / 8
_MOST_REMEMBERED = 20_000


class _Key:
    """Hashes once: a key is often a deep dataclass."""

    __slots__ = ("digest", "key")

    def __init__(self, key: Hashable) -> None:
        self.key, self.digest = key, hash(key)

    def __hash__(self) -> int:
        return self.digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self.key == other.key


@dataclasses.dataclass(eq=False)
class _Pool:
    """Entries in the order of their last use."""

    entries: "OrderedDict[_Entry, None]" = dataclasses.field(default_factory=OrderedDict)
    used_bytes: int = 0


@dataclasses.dataclass(eq=False, slots=True)
class _Entry:
    key: _Key
    value: object
    size: int
    pool: _Pool
    last_use: int


class Cache:
    """Keeps values in use. Threads that want the same key compute it once.

    Dropping the least recently used value would leave a campaign larger than the budget no hits at all on a rerun.
    So large values are *kept* only while there is room, and after that *pass* through the rest of the budget. One that
    comes back sooner than the stalest kept value takes its place. Small values, mostly answers, have their own pool.
    """

    def __init__(self, budget_bytes: int) -> None:
        self.budget_bytes = budget_bytes
        self._entries: dict[_Key, _Entry] = {}
        self._small, self._kept, self._passing = _Pool(), _Pool(), _Pool()
        self._dropped: OrderedDict[int, int] = OrderedDict()  # the last use of a key, by its hash
        self._clock = itertools.count(1)
        self._computing: dict[_Key, threading.Lock] = {}
        self._lock = threading.Lock()

    @property
    def used_bytes(self) -> int:
        return self._small.used_bytes + self._kept.used_bytes + self._passing.used_bytes

    def get(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """The value for a key, which must hold every input of `compute`. The value is shared: never change it."""
        hashed = _Key(key)
        while True:
            with self._lock:
                if entry := self._use(hashed):
                    return cast(_Value, entry.value)
                other = self._computing.get(hashed)
                if other is None:
                    busy = self._computing[hashed] = threading.Lock()
                    busy.acquire()
                    break
            with other:
                pass
        try:
            value = compute()
            self._store(hashed, value)
            return value
        finally:
            with self._lock:
                del self._computing[hashed]
            busy.release()

    def find(self, key: Hashable) -> object | None:
        """The value for a key if it is there, without waiting for a thread that computes it."""
        hashed = _Key(key)
        with self._lock:
            entry = self._use(hashed)
        return entry and entry.value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._dropped.clear()
            self._small, self._kept, self._passing = _Pool(), _Pool(), _Pool()

    def _use(self, key: _Key) -> _Entry | None:
        if entry := self._entries.get(key):
            entry.pool.entries.move_to_end(entry)
            entry.last_use = next(self._clock)
        return entry

    def _store(self, key: _Key, value: object) -> None:
        size = size_in_bytes(value) + 2048  # for the key, so that small values are bounded too
        if size > self.budget_bytes:
            return
        with self._lock:
            pool = self._pool_for(key, size)
            entry = self._entries[key] = _Entry(key, value, size, pool, next(self._clock))
            pool.entries[entry] = None
            pool.used_bytes += size
            # A key can keep a whole bearing's tables alive, which is not counted. So the many small answers of a long
            # run of edits may not spread over the rest of the budget.
            while self.used_bytes > self.budget_bytes or self._is_crowded_with_small():
                self._drop_one(sparing=entry)

    def _is_crowded_with_small(self) -> bool:
        return len(self._small.entries) > 1 and self._small.used_bytes > _SMALL_SHARE * self.budget_bytes

    def _pool_for(self, key: _Key, size: int) -> _Pool:
        if size < _SMALL_BYTES:
            return self._small
        last_use, stalest = self._dropped.pop(key.digest, 0), next(iter(self._kept.entries), None)
        has_room = self._kept.used_bytes + size <= _KEPT_SHARE * self.budget_bytes
        return self._kept if has_room or stalest is None or last_use > stalest.last_use else self._passing

    def _drop_one(self, sparing: _Entry) -> None:
        shares = ((self._small, _SMALL_SHARE), (self._kept, _KEPT_SHARE))
        overfull = [pool for pool, share in shares if pool.used_bytes > share * self.budget_bytes]
        pools = (*overfull, self._passing, self._kept, self._small)
        entry = next(entry for pool in pools for entry in pool.entries if entry is not sparing)
        del self._entries[entry.key], entry.pool.entries[entry]
        entry.pool.used_bytes -= entry.size
        self._dropped[entry.key.digest] = entry.last_use
        if len(self._dropped) > _MOST_REMEMBERED:
            self._dropped.popitem(last=False)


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
