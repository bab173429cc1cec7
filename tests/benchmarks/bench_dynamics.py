"""Ma et al.'s three-bearing shaft in time, on one core."""

import time
import tracemalloc
from itertools import pairwise

from engine.dynamics.run import Limits, simulate
from tests.benchmarks.harness import Row, best_time
from tests.engine.dynamics.helpers import gearbox


def rows():
    setup = gearbox()
    simulate(setup.system(), Limits(longest=0.01))  # compiles
    marks = []
    seconds, run = best_time(
        lambda: simulate(setup.system(), Limits(shortest=1.0), lambda _: marks.append(time.perf_counter())), repeats=0
    )
    marks.append(time.perf_counter())
    balance = abs(run.drive_power / run.lost_power - 1)
    assert run.settled
    assert balance < 0.05
    agreement = f"drive and losses within {100 * balance:.1f} %"
    yield Row("three-bearing dynamics, a simulated second", seconds / run.duration, 30, 10, agreement=agreement)
    longest_wait = max(later - earlier for earlier, later in pairwise(marks))
    yield Row("dynamics, longest wait for cancel", longest_wait, 1.0)

    short, long = (_peak_megabytes(setup, duration) for duration in (0.25, 2.0))
    assert long < 1.1 * short
    yield Row("dynamics, memory of a run of 2 s", long, 500, unit="MB", agreement=f"{short:.0f} MB for 0.25 s")


def _peak_megabytes(setup, duration):
    tracemalloc.start()
    simulate(setup.system(), Limits(shortest=duration))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
