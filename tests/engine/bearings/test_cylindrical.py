import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, root

from engine.bearings import ratings
from engine.bearings.assessment import assess, range_warnings
from engine.bearings.cylindrical import EndCrown, LogarithmicProfile
from engine.bearings.equilibrium import solve
from tests.engine.bearings.samples import NU215

RATED = replace(NU215, given_dynamic_rating=130e3)
CROWNED = replace(NU215, roller_length=0.017, profile=EndCrown(0.0155, 5e-6), clearance=70e-6)


@pytest.mark.parametrize(("clearance", "highest_load", "life"), [(0.0, 4789, 1729), (70e-6, 6410, 914)])
def test_nu215_meets_an_independent_iso_16281_calculation(clearance, highest_load, life):
    """20 kN on 41 slices with a roller on the load line; the tolerances are the figures' last digit."""
    model = replace(RATED, clearance=clearance)
    displacement = solve(model, [0, 20e3, 0, 0, 0], phase=0.0)[0]
    contacts = model.contacts(displacement, 0.0, model.element_angles())
    shares = contacts.inner_pressure_map[0] ** 2  # a slice's load goes with the square of its pressure
    slices = shares * contacts.inner_loads.sum() / shares.sum()
    risks, _ = model.slice_risks((slices**4).mean(axis=0), (slices**4.5).mean(axis=0))

    assert contacts.loads.max() == pytest.approx(highest_load, abs=1)
    assert risks.sum() ** (-8 / 9) == pytest.approx(life, abs=1)

    # The product takes the mean over the cage's positions, of which this is one.
    found = assess(model, solve(model, [0, 20e3, 0, 0, 0]), 0.0)
    assert found.max_element_load[0] == pytest.approx(highest_load, rel=0.005)
    assert found.l10r[0] == pytest.approx(1e6 * life, rel=0.015)
    assert found.l10[0] == pytest.approx(513e6, abs=0.5e6)


def test_nu215_ratings_and_minimum_load():
    """Worked from ISO 281, ISO 76, ISO/TS 16281 and SKF's rule; to the last digit."""
    assert NU215.dynamic_rating == pytest.approx(130.7e3, abs=50)
    assert NU215.static_rating == pytest.approx(157.5e3, abs=50)
    assert ratings.roller_raceway_ratings(RATED.element_set, 130e3) == pytest.approx((24.01e3, 35.35e3), abs=5)
    assert NU215.minimum_load(3875 * math.pi / 30) == pytest.approx(0.15 * (6 + 4 * 3875 / 5600) * 1.035**2 * 1e3)


def test_straight_rollers_meet_stribeck_and_hertz():
    """Harris: Q_max = 4.08·Fr/Z at zero clearance, and p = 2·Q/(π·L·b) with b = 3.35e-3·√(Q/(L·Σρ)) in N and mm."""
    model = replace(NU215, profile=LogarithmicProfile(0.0))
    found = assess(model, solve(model, [0, 0, -10e3, 0, 0]), 0.0)
    load = found.max_element_load[0]
    assert load == pytest.approx(4.08 * 10e3 / 18, rel=0.002)
    for pressure, curvature in ((found.inner_pressure, 2 / 15 + 2 / 88.5), (found.outer_pressure, 2 / 15 - 2 / 118.5)):
        half_width = 3.35e-3 * math.sqrt(load / (15.5 * curvature))
        assert pressure[0] / 1e6 == pytest.approx(2 * load / (math.pi * 15.5 * half_width), rel=0.002)


def test_profiles_follow_their_formulas():
    assert EndCrown(0.0155, 5e-6).drops(np.array([0, 0.00775, -0.0085]), 0.015, 0.017) == pytest.approx([0, 0, 5e-6])
    assert not EndCrown(0.017, 5e-6).drops(CROWNED.positions, 0.015, 0.017).any()
    short = LogarithmicProfile().drops(np.array([0.004]), 0.015, 0.016)
    assert short == pytest.approx([0.00035 * 0.015 * math.log(4 / 3)])
    long = LogarithmicProfile().drops(np.array([0.0075, 0.01375]), 0.01, 0.04)
    assert long == pytest.approx([0, 0.0005 * 0.01 * math.log(4 / 3)])


def test_tilt_and_centrifugal_load_meet_a_roller_by_roller_solution():
    """In N and mm, with each roller in its own balance between two raceways, by SciPy."""
    speed = 10000 * math.pi / 30
    x = ((np.arange(41) + 0.5) / 41 - 0.5) * 17
    drop = 0.005 * np.maximum((2 * x / 17) ** 2 - (15.5 / 17) ** 2, 0) / (1 - (15.5 / 17) ** 2)
    thrown = 7850e-9 * math.pi / 4 * 15**2 * 17 * 0.05175 * (speed / 2 * (1 - 15 / 103.5)) ** 2

    def one_raceway(approach, tilt):
        return 35948 * 17 ** (8 / 9) / 41 * (2 * np.maximum(approach - x * tilt / 2 - drop, 0)) ** (10 / 9)

    def roller(approach, tilt):
        outer = brentq(lambda d: one_raceway(d, tilt).sum() - one_raceway(approach - d, tilt).sum() - thrown, -1, 1)
        return one_raceway(approach - outer, tilt), one_raceway(outer, tilt)

    def residual(unknowns):
        cosines = np.cos(np.arange(18) * math.pi / 9)
        inner = np.array([roller(unknowns[0] * c - 0.035, -unknowns[1] / 100 * c)[0] for c in cosines])
        return [cosines @ inner.sum(axis=1) - 8000, (cosines @ inner @ x - 15e3) / 10]

    solution = root(residual, [0.045, 0.05])
    assert solution.success
    inner, outer = roller(solution.x[0] - 0.035, -solution.x[1] / 100)

    displacement = solve(CROWNED, [0, 8000, 0, 0, 15.0], speed, phase=0.0)[0]
    contacts = CROWNED.contacts(displacement, speed, np.array([0.0, math.pi]))
    # We take the same centrifugal flattening for every roller, which at this speed is up to 0.2 µm off:
    # 1 % of the load.
    assert 1e3 * displacement[1] == pytest.approx(solution.x[0], abs=2e-4)
    assert displacement[4] == pytest.approx(solution.x[1] / 100, rel=0.02)
    assert contacts.inner_loads[0] == pytest.approx([inner.sum(), 0], rel=0.01)
    assert contacts.outer_loads[0] == pytest.approx([outer.sum(), thrown], rel=0.01)
    hertz = math.sqrt(outer.max() / (17 / 41) * 207e3 / 0.91 * (2 / 15 - 2 / 118.5) / (2 * math.pi))
    assert contacts.outer_pressures[0, 0] / 1e6 == pytest.approx(hertz, rel=0.005)


def test_edge_load_and_skidding_are_warned_of():
    def warnings(load, tilt):
        found = assess(CROWNED, solve(CROWNED, [0, load, 0, 0, 0], 400.0, tilts=np.array([0, tilt])), 400.0)
        return " ".join(range_warnings(CROWNED, found))

    assert warnings(5e3, 0.0) == ""
    assert "Edge stress" in warnings(5e3, 1e-3)
    assert "skid" in warnings(1e3, 0.0)
    assert "static limit" in warnings(200e3, 0.0)
