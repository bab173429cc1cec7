"""The gearbox shaft: one equilibrium, and a clearance map."""

import numpy as np

from engine.common.cache import STAGES
from engine.jobs import Job, thread_pool
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import load_terms
from engine.studies.context import Context
from engine.studies.runner import run
from tests.benchmarks.harness import GEARBOX as PROJECT
from tests.benchmarks.harness import Row, best_time
from tests.engine.shafts.helpers import GEARBOX, SPEED
from tests.engine.shafts.reference import support_forces


def rows():
    ours, _ = best_time(lambda: SupportedShaft(GEARBOX).solve(load_terms(1500), SPEED), repeats=50)
    peer, expected = best_time(lambda: support_forces(1500, 0.07, 0.07))
    at_rest = SupportedShaft(GEARBOX).solve(load_terms(1500)).forces[0]
    miss = np.abs(at_rest - expected).max() / np.abs(expected).max()
    assert miss < 3e-3
    agreement = f"within 0.3 % of NumPy and scipy.optimize.root, which take {peer / ours:.0f} times as long"
    yield Row("one equilibrium of the gearbox shaft, set-up included", ours, must=0.002, agreement=agreement)

    values = np.linspace(0.03, 0.11, 21).round(4).tolist()
    project = parse_project(PROJECT.read_text(encoding="utf-8"), PROJECT)
    project = project.edited({("studies", "matching", "clearances_mm"): {"nu215": values, "qj215": values}})
    key = ItemKey("studies", "matching")
    seconds, outcome = best_time(lambda: run(Context(project, key, Job(thread_pool("long")))), before=STAGES.clear)
    assert len(outcome.result.table("points")) == 441
    yield Row("21 × 21 clearance map with lives, and 16 pairs of classes", seconds, must=1.0, aim=0.2)
