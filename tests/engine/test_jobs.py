import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.common.errors import Cancelled
from engine.jobs import Job, piece_job, thread_count


def test_results_keep_their_order_and_progress_reaches_one():
    heard = []
    with ThreadPoolExecutor(3) as pool:
        job = Job(pool, on_progress=lambda fraction, text: heard.append((fraction, text)))
        assert list(job.map(lambda n: time.sleep(0.01 * (3 - n)) or n * n, range(4), "Cases")) == [0, 1, 4, 9]
    assert heard[-1] == (1.0, "Cases: 4 of 4")


def test_work_inside_a_piece_does_not_wait_on_its_own_pool():
    with ThreadPoolExecutor(1) as pool:
        job = Job(pool)
        assert list(job.map(lambda n: sum(job.map(abs, [-n, n])), [1, 2])) == [2, 4]


def test_only_a_few_pieces_run_ahead_of_the_reader():
    started = []
    with ThreadPoolExecutor(2) as pool:
        results = Job(pool).map(started.append, range(1000))
        next(results)
    assert len(started) <= 2 * thread_count() + 1


def test_cancelling_reaches_a_piece_that_is_under_way():
    def endless(job):
        job.cancelled.set()
        while True:
            piece_job().check()

    with ThreadPoolExecutor(1) as pool, pytest.raises(Cancelled):
        job = Job(pool)
        list(job.map(endless, [job]))
