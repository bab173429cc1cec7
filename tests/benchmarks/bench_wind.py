"""A year of 10-minute records: reading, cleaning and fitting it, and weighing a life by it."""

import itertools

import numpy as np
from scipy import stats

from engine.common.cache import STAGES
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.project.sites import MeasuredSite
from engine.studies.context import Context
from engine.studies.runner import run
from engine.studies.shared.measured_site import assess
from engine.studies.shared.sites import open_site
from engine.wind.fits import fit_all, log_likelihood
from engine.wind.sample import make_sample
from tests.benchmarks.harness import EXAMPLE, Row, best_time

PROJECT = """
format = 1
[loads.dlc12]
files = ["dlc12/*.outb"]
[sites.mast]
type = "measured"
files = ["mast/*.csv.gz"]
hub_height_m = 90
[bearings.pitch]
type = "four-point-ball"
rows = 2
pitch_diameter_mm = 3558
ball_diameter_mm = 75
balls_per_row = 125
contact_angle_deg = 45
[studies.pitch]
type = "pitch-bearing"
loads = "dlc12"
bearing = "pitch"
site = "mast"
"""
PEERS = {
    "weibull": stats.weibull_min,
    "rayleigh": stats.rayleigh,
    "gev": stats.genextreme,
    "gamma": stats.gamma,
    "inverse-gaussian": stats.invgauss,
    "lognormal": stats.lognorm,
    "nakagami": stats.nakagami,
    "rician": stats.rice,
}


def _fits(speeds):
    """SciPy has no maximum to find for the kernel, so it makes eight fits to our nine."""
    ours, fits = best_time(lambda: fit_all(make_sample(speeds)))
    theirs, parameters = best_time(
        lambda: {name: peer.fit(speeds, **({} if name == "gev" else {"floc": 0})) for name, peer in PEERS.items()}, 1
    )
    sample = make_sample(speeds)
    gains = [
        log_likelihood(fits[name], sample) - peer.logpdf(speeds, *parameters[name]).sum()
        for name, peer in PEERS.items()
    ]
    assert min(gains) > -1e-5, gains
    agreement = f"log-likelihood {min(gains):+.0e} to {max(gains):+.1e} beside SciPy's"
    return Row("nine distribution fits", ours, 5, 20, "scipy.stats", theirs, agreement=agreement)


def rows():
    project = parse_project(PROJECT, EXAMPLE)
    context = Context(project, ItemKey("sites", "mast"))
    yield _fits(np.array(assess(context, "mast", context.item("sites", "mast", MeasuredSite)).hub.sample.speeds))
    seconds, _ = best_time(lambda: open_site(context, "mast"), before=STAGES.clear)
    yield Row("a year of 10-minute records read, cleaned and fitted", seconds, 0.5)

    heights, lives = itertools.count(91), set()

    def new_life():
        edited = project.edited({("sites", "mast", "hub_height_m"): next(heights)})
        outcome = run(Context(edited, ItemKey("studies", "pitch")))
        assert outcome.result, outcome.error
        lives.add(outcome.result.value("l10_years"))

    seconds, _ = best_time(new_life)
    assert len(lives) == 6, "every hub height must give a life of its own"
    yield Row("a measured site's hub height to the new pitch-bearing life", seconds, 0.05)
