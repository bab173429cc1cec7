"""A campaign of 66 cases on threads, beside one thread."""

import itertools
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.common.cache import STAGES
from engine.jobs import Job, thread_pool
from engine.project.file import read_project
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.studies.context import Context
from engine.studies.main_bearing.rating import rate_campaign
from engine.studies.runner import run
from engine.studies.shared.load_path import open_support
from tests.benchmarks.bench_main_bearing import edit_to_life
from tests.benchmarks.harness import EXAMPLE, Row, best_time

LIFE = ItemKey("studies", "life")
_densities = itertools.count(881)


def _row(work, timed, turns):
    """timed(executor) gives seconds and numbers. The two sides take turns, since the machine's speed drifts."""
    both = [(timed(thread_pool("live")), timed(None)) for _ in range(turns)]
    (threads_s, ours), (alone_s, theirs) = (min(side, key=lambda one: one[0]) for side in zip(*both, strict=True))
    assert np.array_equal(ours, theirs)
    return Row(
        f"two threads: {work}", threads_s, 1.7, 1.9, "one thread", alone_s, agreement="the same" * bool(len(ours))
    )


def _rating(project):
    support, campaign = open_support(Context(project, LIFE), "dlc12", "main", None, True)

    def rate(executor):
        oil = replace(Lubricant().in_operation(), density=next(_densities))  # new to the cache, and of no effect
        return rate_campaign(Context(project, LIFE, Job(executor)), support, campaign, oil, 1.0).damage_per_hour

    return lambda executor: best_time(lambda: rate(executor), 3)


def _first_run(project, study):
    def numbers(executor):
        result = run(Context(project, ItemKey("studies", study), Job(executor), summary_only=True)).result
        return [value.value for value in result.summary if value.headline and isinstance(value.value, float)]

    return lambda executor: best_time(lambda: numbers(executor), 1, before=STAGES.clear)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        for path, seed in itertools.product((EXAMPLE.parent / "dlc12").iterdir(), range(6)):
            shutil.copy(path, Path(folder) / f"{seed}_{path.name}")
        project = read_project(EXAMPLE).edited({("loads", "dlc12", "files"): [f"{folder}/*.outb"]})
        yield _row("rating the main bearing over 66 cases", _rating(project), 10)
        yield _row("the whole of such an edit", lambda executor: (edit_to_life(project, executor), []), 6)
        for study, kind in (("life", "main-bearing"), ("fatigue", "fatigue"), ("main_shaft", "shaft-life")):
            yield _row(f"the first run of {kind}, with the reading", _first_run(project, study), 3)
