"""Memory under scripted editing, from when the cache and the undo history are full.

LOADZONE_SOAK_MINUTES sets how long.
"""

import os
from statistics import median

from tests.benchmarks.bench_window import new_user
from tests.benchmarks.harness import Row


def rows():
    minutes = float(os.environ.get("LOADZONE_SOAK_MINUTES", 2))
    with new_user() as measure:
        found = measure(f"soak {minutes}")
    megabytes, stalls_s = found["megabytes"], found["stalls_s"]
    tenth = max(len(megabytes) // 10, 1)  # memory swings with the figures on show, so medians are compared
    first, last = median(megabytes[:tenth]), median(megabytes[-tenth:])
    work = f"memory gained in {minutes:g} minutes of scripted editing ({found['edits']:,} edits)"
    yield Row(work, last - first, 30, unit="MB", agreement=f"from {first:.0f} to {last:.0f} MB")
    yield Row("peak memory in that time", max(megabytes), 1500, unit="MB")
    over = f"{sum(stall_s > 0.05 for stall_s in stalls_s):,} of {len(stalls_s):,} runs of ten edits had one over 50 ms"
    yield Row("longest stall of the window in that time", max(stalls_s), 0.05, 0.016, agreement=over)
