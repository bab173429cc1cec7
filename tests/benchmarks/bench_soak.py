"""Memory under scripted editing, from when the cache and the undo history are full.

LOADZONE_SOAK_MINUTES sets how long.
"""

import os

from tests.benchmarks.bench_window import new_user
from tests.benchmarks.harness import Row


def rows():
    minutes = float(os.environ.get("LOADZONE_SOAK_MINUTES", 2))
    with new_user() as measure:
        found = measure(f"soak {minutes}")
    work = f"memory gained in {minutes:g} minutes of scripted editing ({found['edits']:,} edits)"
    yield Row(work, found["growth_mb"], 30, unit="MB")
