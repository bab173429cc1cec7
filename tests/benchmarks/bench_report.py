"""The example's PDF, a sweep over the whole campaign, and an edit with the overview in view."""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from pypdf import PdfReader

from engine.common.cache import STAGES
from engine.jobs import Job, thread_pool
from engine.project.file import read_project
from engine.project.keys import ABOUT, ItemKey
from engine.studies.context import Context
from engine.studies.runner import run
from tests.benchmarks.harness import EXAMPLE, Row, best_time

CLEARANCE = "bearings.main.clearance_mm"


def rows():
    project = read_project(EXAMPLE)
    yield _pdf(project)
    yield _sweep(project)
    yield _edit(project)


def _run(project, name):
    outcome = run(Context(project, ItemKey("studies", name), Job(thread_pool("long"))))
    assert outcome.result, outcome.error
    return outcome


def _pdf(project):
    outcomes = {name: _run(project, name) for name in project.names("studies")}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()  # once, and with the imports: a designer writes one report, not the best of five
        from engine.report.writer import write_report

        write_report(project, outcomes, Path(folder) / "example.pdf", Context(project, ABOUT))
        seconds = time.perf_counter() - start
        pages = len(PdfReader(Path(folder) / "example.pdf").pages)
    return Row(f"the example's PDF, {len(outcomes)} studies on {pages} pages", seconds, must=10)


def _sweep(project):
    clearances = np.linspace(0, 0.99, 100).round(2).tolist()
    swept = project.edited({("studies", "clearance", "vary"): {CLEARANCE: clearances}})
    STAGES.clear()
    alone, opens_alone = _counting_opens(lambda: _run(project, "life"))
    STAGES.clear()
    start = time.perf_counter()
    outcome, opens = _counting_opens(lambda: _run(swept, "clearance"))
    seconds = time.perf_counter() - start

    assert len(opens) == 11
    assert all(opens[name] <= opens_alone[name] for name in opens), (opens, opens_alone)
    point = outcome.result.table("points").rows()[clearances.index(0.4)]
    assert point["l10r_years"] == alone.result.value("l10r_years")
    agreement = "no file is read more often than for one run, and the point at 0.4 mm equals that run"
    return Row("100-point clearance sweep of the main bearing, files included", seconds, must=15, agreement=agreement)


def _counting_opens(work):
    opens, counting = Counter(), [True]

    def count(event, arguments):
        if counting and event == "open" and str(arguments[0]).endswith(".outb"):
            opens[str(arguments[0])] += 1

    sys.addaudithook(count)
    answer = work()
    counting.clear()  # a hook cannot be removed
    return answer, opens


def _edit(project):
    clearances = iter(np.linspace(0.41, 0.49, 20).tolist())
    seconds, _ = best_time(lambda: _run(project.edited({tuple(CLEARANCE.split(".")): next(clearances)}), "lifetime"))
    return Row("main-bearing edit to a new lifetime overview", seconds, must=0.2, aim=0.05)
