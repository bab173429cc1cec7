import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from engine.common.cache import Cache


def test_the_least_recently_used_value_makes_room():
    cache, made = Cache(budget_bytes=2_500_000), []
    for key in "abacab":
        cache.get(key, lambda key=key: made.append(key) or np.zeros(125_000))
    assert made == ["a", "b", "c", "b"]
    assert cache.used_bytes <= cache.budget_bytes


def test_threads_that_want_one_value_compute_it_once():
    cache, made, together = Cache(10**6), [], threading.Barrier(4)

    def get(_):
        together.wait()
        return cache.get("key", lambda: made.append(threading.Event().wait(0.05)) or 7)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(get, range(4))) == [7] * 4
    assert len(made) == 1


def test_a_failure_is_not_remembered():
    cache = Cache(10**6)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: 2) == 2
