"""What every bench_*.py uses. Each has `rows()`, which yields a Row for each measurement."""

import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "projects" / "nrel-5mw" / "nrel-5mw.toml"
GEARBOX = ROOT / "projects" / "gearbox-shaft" / "gearbox-shaft.toml"
SHARED = ROOT.parent / "shared"


@dataclass(frozen=True)
class Row:
    """With a peer, `must` and `aim` are ratios to reach. Without one they are limits, in `unit`."""

    work: str
    measured: float
    must: float
    aim: float | None = None
    peer: str = ""
    peer_measured: float | None = None
    unit: str = "s"
    agreement: str = ""
    """How closely both gave the same answer. The benchmark asserts it before it yields the row."""
    at_least: bool = False
    """The limit is a floor, as for frames a second."""


def best_time(work, repeats=5, before=None):
    """The shortest of several runs after a warm-up, in seconds, and what the work returned."""
    best = float("inf")
    for repeat in range(repeats + 1):
        if before:
            before()
        start = time.perf_counter()
        answer = work()
        if repeat or not repeats:
            best = min(best, time.perf_counter() - start)
    return best, answer
