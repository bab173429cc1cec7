"""The quick ways through a long series, against the plain formulas and a solution of every sample."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine.bearings import response_general
from engine.bearings.cylindrical import CylindricalRoller
from engine.bearings.equilibrium import solve
from engine.bearings.four_point import FourPointBall
from engine.bearings.lubrication import CLEANLINESS, Lubrication
from engine.bearings.response import L10, L10M, L10MR, L10R, cage_angles, respond, turned_angles
from engine.bearings.response_damage import damage_per_revolution
from engine.loads.case import Case
from engine.loads.mapping import SignalMapping
from tests.engine.bearings.plain_spherical import our_model

GREASE = Lubrication(245e-6, 880, 2e-8)
BALLS = FourPointBall(pitch_diameter=1.8, element_diameter=0.1, elements=48, contact_angle=0.6, clearance=2e-4)
ROLLERS = CylindricalRoller(pitch_diameter=1.0, element_diameter=0.1, roller_length=0.16, elements=26, clearance=3e-4)
LUBRICANTS = [
    *(replace(GREASE, cleanliness=name) for name in CLEANLINESS),
    replace(GREASE, ep_additives=True, cleanliness="grease-high"),
    replace(GREASE, ep_additives=True, fixed_contamination_factor=0.5, viscosity=2e-6),
    replace(GREASE, fixed_contamination_factor=0.0),
    replace(GREASE, contamination_scale=1.25, viscosity=3e-6),
]


@pytest.mark.parametrize("bearing", [our_model(), BALLS, replace(BALLS, thrust_rated=True)])
def test_compiled_damage_is_that_of_the_plain_life_factor(bearing):
    rng = np.random.default_rng(0)
    speeds = np.append(10 ** rng.uniform(-3, 3, 999) * rng.choice([-1, 1], 999), 0.0)
    loads, risks = 10 ** rng.uniform(3, 7.5, (4, 1000)) * (rng.random(1000) > 0.02), rng.random((3, 1000))
    some = respond(our_model(), np.ones((5, 1)), np.ones(1))
    loading = replace(some, equivalent_load=loads[0], risks=risks, risk_loads=loads[1:])
    basic, slope = 1e-6 * (loads[0] / bearing.dynamic_rating) ** bearing.life_exponent, bearing.weibull_slope

    for oil in LUBRICANTS:
        damage, ratios = damage_per_revolution(bearing, oil, speeds, loading)
        factors = oil.life_factor(bearing.family, loads, speeds, bearing.fatigue_limit, bearing.pitch_diameter)
        modified = (risks * factors[1:] ** -slope).sum(axis=0)
        expected = [basic, basic / factors[0], 1e-6 * risks.sum(axis=0) ** (1 / slope), 1e-6 * modified ** (1 / slope)]
        np.testing.assert_allclose(damage[[L10, L10M, L10R, L10MR]], expected, rtol=1e-9)
        np.testing.assert_allclose(ratios, oil.viscosity_ratio(speeds, bearing.pitch_diameter), rtol=1e-9)


@pytest.fixture(scope="module")
def hub_loads(example_folder):
    case = Case.open(example_folder / "dlc12" / "dlc12_22ms.outb", SignalMapping())
    return np.array(case.signals("hub_fx", "hub_fy", "hub_fz", "hub_my", "hub_mz"))[:, :4000]


def on_bearing(bearing, hub_loads):
    """Balls alone under the rotor, or rollers as the first of two supports, tilted a little."""
    fx, fy, fz, my, mz = hub_loads
    if bearing.is_ball:
        return hub_loads.copy()
    return np.array([0 * fx, 1.8 * fy - mz / 2.5, 1.8 * fz + my / 2.5, 0.002 * my, 0.002 * mz])


@pytest.mark.parametrize("bearing", [ROLLERS, BALLS, replace(BALLS, clearance=1e-3, rows=2, row_spacing=0.15)])
def test_interpolation_keeps_the_sums_and_the_peaks(bearing, hub_loads, monkeypatch):
    forces, speeds, solved = on_bearing(bearing, hub_loads), np.linspace(0.5, 1.3, 4000), []
    angles = cage_angles(bearing, turned_angles(speeds, 0.05))[np.newaxis]
    full = respond(bearing, forces, speeds, GREASE, angles)
    monkeypatch.setattr(response_general, "solve", lambda *given: solved.append(len(given[1])) or solve(*given))
    quick = respond(bearing, forces, speeds, GREASE, angles, may_interpolate=True)

    def shares(response):
        flags = (response.max_loads == 0, response.contact_points > 2, response.overrun > 0)
        return np.vstack(flags).mean(axis=1)

    def loadings(response):
        return (np.diff(1 * (response.element_loads[:, 0] > 0)) > 0).sum()

    # These are the errors that the manual states.
    assert sum(solved) < 1500
    assert quick.damage @ speeds == pytest.approx(full.damage @ speeds, rel=response_general.TOLERANCE)
    assert quick.max_loads.max(axis=1) == pytest.approx(full.max_loads.max(axis=1))
    assert (quick.pressure.max(), quick.overrun.max()) == pytest.approx((full.pressure.max(), full.overrun.max()))
    assert quick.max_loads.mean(axis=1) == pytest.approx(full.max_loads.mean(axis=1), rel=0.005)
    assert shares(quick) == pytest.approx(shares(full), abs=0.03)
    assert loadings(quick) == pytest.approx(loadings(full), rel=0.05)


@pytest.mark.parametrize("size", [0.0, 1.0])
def test_a_steady_load_or_none_is_interpolated_exactly(size):
    forces, speeds = size * np.tile([[2e5], [0.0], [-1e6], [3e5], [0.0]], 2000), np.ones(2000)
    quick = respond(BALLS, forces, speeds, GREASE, may_interpolate=True)

    np.testing.assert_allclose(
        quick.damage, np.tile(respond(BALLS, forces[:, :1], speeds[:1], GREASE).damage, 2000), 1e-5
    )


def test_a_lone_spike_is_solved_and_not_smoothed_away(hub_loads):
    forces = on_bearing(BALLS, hub_loads)
    forces[0, 1234] += 3e7
    quick = respond(BALLS, forces, np.ones(4000), may_interpolate=True)

    assert quick.pressure.max() == pytest.approx(respond(BALLS, forces[:, 1234:1235], np.ones(1)).pressure[0])


@pytest.mark.parametrize("bearing", [ROLLERS, BALLS])
def test_an_elements_load_is_that_of_its_contact(bearing, hub_loads):
    forces, angles = on_bearing(bearing, hub_loads)[:, 500:501], np.linspace(0, 2 * math.pi, 17)
    contacts = bearing.contacts(solve(bearing, forces.T, 1.0)[0], 1.0, angles)
    loads = respond(bearing, forces, np.ones(1), angles=angles[:, np.newaxis]).element_loads[..., 0]

    assert loads.min() == 0  # centrifugal force alone does not count as load
    assert loads == pytest.approx(contacts.inner_loads, abs=1e-9 * loads.max())
