"""Element loads over a series, an edit to a campaign's life, and loop detection."""

import itertools
import shutil
import tempfile
from pathlib import Path

import numpy as np

from engine.bearings.response import respond
from engine.common.cache import STAGES
from engine.common.errors import Cancelled
from engine.jobs import Job, thread_pool
from engine.loads.loops import find_loops
from engine.project.file import read_project
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.shafts.equilibrium import SupportedShaft
from engine.studies.context import Context
from engine.studies.main_bearing.tally import REVOLUTIONS_PER_HOUR, rate_case
from engine.studies.runner import run
from engine.studies.shared.load_path import open_support
from tests.benchmarks.harness import EXAMPLE, Row, best_time
from tests.engine.bearings import plain_spherical
from tests.engine.loads.plain_loops import plain_loops
from tests.engine.studies.test_main_bearing import CYLINDRICAL, FOUR_POINT

PEER_STEPS = 1000
_edits = itertools.count(1)


def _study(project):
    return ItemKey("studies", project.names("studies", ("main-bearing",))[0])


def _element_loads(forces):
    radial, axial, model = np.hypot(forces[1], forces[2]), forces[0].copy(), plain_spherical.our_model(0.4)
    ours, loads = best_time(lambda: model.roller_load(model.approaches(radial, axial)[:2]), 20)

    def peer():
        displacement, peaks = None, []
        for step in range(PEER_STEPS):
            displacement = plain_spherical.solve(radial[step], axial[step], 0.4, displacement)
            peaks.append(plain_spherical.roller_loads(displacement, 0.4, 1.0))
        return np.array(peaks).T

    theirs, peaks = best_time(peer, 2)
    miss = (np.abs(loads[:, :PEER_STEPS] - peaks) / peaks.max(axis=0)).max()
    assert miss < 0.005
    return Row(
        f"element loads over {radial.size:,} steps",
        ours,
        must=1000,
        aim=5000,
        peer=f"scipy.optimize.root from the step before, scaled from {PEER_STEPS:,} steps",
        peer_measured=theirs * radial.size / PEER_STEPS,
        agreement=f"{miss:.4%}",
    )


def _loop_detection(forces):
    y, z = forces[1].copy(), forces[2].copy()
    ours, loops = best_time(lambda: find_loops(y, z), 20)
    theirs, plain = best_time(lambda: plain_loops(y, z), 2)
    assert np.array_equal(loops.first, plain[:, 0])
    miss = np.nanmax(np.abs(loops.fit_of_ellipse - plain[:, 7]))
    assert miss < 1e-4
    agreement = f"same cuts, R²B to {miss:.0e}"
    return Row("loop detection, a case", ours, 30, 100, "plain NumPy", theirs, agreement=agreement)


def edit_to_life(project, executor):
    """Seconds from a geometry never seen before to the published result, with its figures and tables."""

    def published(result):
        assert result.value("l10r_years") > 0
        raise Cancelled  # as a newer edit would, before the ranking

    def edit():
        edited = project.edited({("bearings", "main", "roller_contour_radius_mm"): 539.3 - 1e-3 * next(_edits)})
        try:
            outcome = run(Context(edited, _study(project), Job(executor, on_partial=published)))
        except Cancelled:
            return
        raise AssertionError(outcome.error)

    return best_time(edit, 10)[0]


def _other_bearing(project, name, bearing, changes):
    """One case from the hub loads on, beside a solution of the shaft and the bearing at every step."""
    changes = {("shafts", "main", "supports", *path): value for path, value in changes.items()}
    edited = project.edited({("bearings", "main"): bearing | {"clearance_mm": 0.2}} | changes)
    support, campaign = open_support(Context(edited, _study(edited)), "dlc12", "main", None, True)
    case, oil, shaft = campaign.cases[7], Lubricant().in_operation(), support.shaft.statics
    ours, rating = best_time(lambda: rate_case(support, support.bearing, oil, case), 2, before=STAGES.clear)

    def every_step():
        speeds = support.speeds(case)
        states = SupportedShaft(shaft).solve(support.shaft.loads(case).terms, speeds)
        steps = respond(support.bearing, states.forces[:, shaft.support_index(support.name)].T, speeds, oil)
        return REVOLUTIONS_PER_HOUR * (steps.damage * speeds).mean(axis=1)

    miss = np.abs(rating.damage_per_hour / every_step() - 1).max()
    assert miss < 0.005
    return Row(f"main-bearing, a case on {name}", ours, 1.0, 0.3, agreement=f"lives to {miss:.2%} of every step solved")


def rows():
    project = read_project(EXAMPLE)
    support, campaign = open_support(Context(project, _study(project)), "dlc12", "main", None, True)
    forces = support.forces(campaign.cases[7])
    yield _element_loads(forces)
    yield _loop_detection(forces)
    pool = thread_pool("live")
    yield Row("geometry edit to the life of 132,000 steps, engine only", edit_to_life(project, pool), 0.2, 0.04)
    with tempfile.TemporaryDirectory() as folder:
        for case, seed in itertools.product(campaign.cases, range(6)):
            shutil.copy(case.path, Path(folder) / f"{seed}_{case.name}")
        six_seeds = project.edited({("loads", "dlc12", "files"): [f"{folder}/*.outb"]})
        yield Row("the same with 66 cases, engine only", edit_to_life(six_seeds, pool), 1.0, 0.3)
    yield _other_bearing(project, "a four-point bearing", FOUR_POINT, {})
    sliding = {(support.name, "axial"): False, (support.shaft.model.supports[1].name, "axial"): True}
    yield _other_bearing(project, "a cylindrical roller bearing", CYLINDRICAL, sliding)
