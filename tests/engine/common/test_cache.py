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


def misses(cache, keys, size=100_000):
    made = []
    for key in keys:
        cache.get(key, lambda key=key: made.append(key) or np.zeros(size // 8))
        assert cache.used_bytes <= cache.budget_bytes
    return len(made)


def test_a_scan_of_twice_the_budget_finds_a_part_again_at_every_rerun():
    cache = Cache(budget_bytes=5_000_000)
    assert misses(cache, range(100)) == 100
    assert max(misses(cache, range(100)) for _ in range(3)) <= 70  # five eighths of the 49 that fit are kept


def test_new_work_takes_the_place_of_what_is_no_longer_used():
    cache = Cache(budget_bytes=5_000_000)
    misses(cache, range(100))
    assert [misses(cache, range(100, 145)) for _ in range(3)][-1] == 0


def test_small_answers_outlast_a_scan_of_large_values():
    cache = Cache(budget_bytes=5_000_000)
    misses(cache, "abc", size=800)
    misses(cache, range(200))
    assert misses(cache, "abc", size=800) == 0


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


def test_small_answers_do_not_fill_the_whole_budget_since_their_keys_may_be_large():
    cache = Cache(budget_bytes=8 * 10**6)
    signal = cache.get("signal", lambda: np.zeros(100_000))
    for edit in range(5000):
        cache.get(edit, lambda: 1.0)
    assert cache.used_bytes < signal.nbytes + 1.01 * 10**6
    assert cache.get("signal", lambda: None) is signal
