import math

import numpy as np
import pytest

from engine.bearings.equilibrium import stiffness_at
from engine.bearings.lubrication import Lubrication
from engine.bearings.ratings import RADIAL_ROLLER
from engine.bearings.response import L10, L10MR, L10R, cage_angles, respond, turned_angles
from tests.engine.bearings import plain_spherical as plain
from tests.engine.bearings.plain_spherical import our_model

LOADS = [(400e3, 50e3), (1500e3, 750e3), (1700e3, -300e3), (0.0, 500e3), (2000e3, 0.0), (30e3, 5e3), (9e6, 3e6)]
SPEED = 12.1 * math.pi / 30


def peaks(model, radial, axial):
    return model.roller_load(model.approaches(np.array([radial]), np.array([axial]))[:2, 0])


def test_pure_radial_load_without_clearance_has_stribecks_peak():
    """Harris and Kotzalas: Q = 4.37·Fr/(i·Z·cos α) for point contact."""
    assert peaks(our_model(0.0), 1e6, 0.0) == pytest.approx(4.37e6 / (2 * 23 * plain.COS), rel=1e-3)


@pytest.mark.parametrize("clearance_mm", [0.0, 0.4])
def test_pure_thrust_loads_one_row_evenly(clearance_mm):
    each = 5e5 / (23 * plain.SIN)

    assert peaks(our_model(clearance_mm), 0.0, 5e5) == pytest.approx([0, each])
    assert peaks(our_model(clearance_mm), 0.0, -5e5) == pytest.approx([each, 0])


def test_no_load_leaves_only_the_preload():
    assert peaks(our_model(0.4), 0.0, 0.0) == pytest.approx([0, 0])
    assert peaks(our_model(-0.1), 0.0, 0.0) == pytest.approx(plain.STIFFNESS * (0.05 * plain.COS) ** 1.5)


@pytest.mark.parametrize("clearance_mm", [-0.1, 0.0, 0.4])
def test_roller_loads_match_scipy(clearance_mm):
    for radial, axial in LOADS:
        expected = np.array(plain.roller_loads(plain.solve(radial, axial, clearance_mm), clearance_mm, 1.0))
        # The plain solution has a point for each degree.
        assert peaks(our_model(clearance_mm), radial, axial) == pytest.approx(expected, abs=5e-4 * expected.max())


@pytest.mark.parametrize("samples", [0, 1, 23, 24, 25, 1023, 1536, 1537, 2560])
def test_a_series_of_any_length_has_each_sample_in_its_place(samples):
    """Series are cut into lanes. With no thrust and no clearance each peak is Stribeck's."""
    radial, model = 1e6 * (1.1 + np.sin(0.3 * np.arange(samples))) * (np.arange(samples) % 50 != 7), our_model(0.0)
    found = model.roller_load(model.approaches(radial, np.zeros(samples))[:2])
    assert found == pytest.approx(np.array([4.37 * radial / (2 * 23 * plain.COS)] * 2), rel=1e-3)


@pytest.mark.parametrize("clearance_mm", [-0.2, 0.0, 1e-6, 0.4, 5.0])
def test_every_load_is_balanced_whatever_came_before(clearance_mm):
    """From 1 N to 100 MN in random order, many near the thrust at which a row lifts off."""
    rng, model = np.random.default_rng(2), our_model(clearance_mm)
    radial = 10 ** rng.uniform(0, 8, 400) * (rng.random(400) > 0.1)
    axial = np.where(rng.random(400) < 0.5, radial * rng.normal(0.187, 0.01, 400), 10 ** rng.uniform(0, 8, 400))
    axial *= rng.choice([-1, 0, 1], 400, p=[0.45, 0.1, 0.45])
    approaches = model.approaches(radial, axial)

    cosines = np.cos((np.arange(8000) + 0.5) * math.pi / 8000)
    upwind, downwind = model.roller_load(approaches[:2, :, np.newaxis] - approaches[2, :, np.newaxis] * (1 - cosines))
    carried = 23 * (upwind + downwind).mean(axis=1)
    assert np.all(np.abs(23 * plain.COS * ((upwind + downwind) * cosines).mean(axis=1) - radial) <= 1e-4 * carried)
    assert np.all(np.abs(23 * (downwind - upwind).mean(axis=1) - axial / plain.SIN) <= 1e-4 * carried)


@pytest.mark.parametrize(("radial", "axial"), LOADS)
def test_reference_lives_match_laminae_solved_one_by_one(radial, axial):
    model, grease = our_model(), Lubrication(245e-6, 880, 2e-8)
    displacement = plain.solve(radial, axial, 0.4)
    risks, loads = plain.lamina_terms(displacement, 0.4)
    factors = grease.life_factor(RADIAL_ROLLER, loads, SPEED, model.fatigue_limit, 0.985)

    damage = respond(model, np.array([[axial], [0], [-radial], [0], [0]]), np.array([SPEED]), grease).damage[:, 0]
    state = 1e-3 * np.array([[displacement[1], 0.6 * displacement[0], 0.8 * displacement[0], 0, 0]])
    # The tables are interpolated; the manual promises 0.5 %.
    assert 1e6 * damage[L10R] == pytest.approx(risks.sum() ** (8 / 9), rel=5e-3)
    assert 1e6 * damage[L10MR] == pytest.approx((risks * factors ** (-9 / 8)).sum() ** (8 / 9), rel=5e-3)
    assert model.survey(state, np.array([4e-4]), np.zeros(1)).risks.sum() == pytest.approx(risks.sum(), rel=5e-3)


def test_lamina_loads_stand_for_the_load_on_the_whole_bearing():
    """ISO/TS 16281 scales P_ks so that evenly loaded laminae have L10r = (C/P_ks)^4; so must two rows of them."""
    model, peaks = our_model(0.0, roller_contour_radius=0.55599), np.full(2, 3e-5)
    risks, loads = model.laminae.risks(peaks, peaks)

    # The standard's 0.323 is 3 % above the 0.83 × 0.378 of its raceway rating.
    assert loads == pytest.approx(1.03 * model.dynamic_rating * risks.sum() ** (2 / 9), rel=0.01)


def test_basic_life_uses_the_catalogues_factors():
    """SKF gives Y1 = 2.4 and Y2 = 3.6 for e = 0.28, to two figures."""
    model = our_model()
    forces = np.array([[1e5, -6e5], [1e6, 0], [0, 1e6], [0, 0], [0, 0]])
    response = respond(model, forces, np.full(2, SPEED), Lubrication(245e-6, 880, 2e-8))

    assert response.equivalent_load == pytest.approx([1e6 + 2.4e5, 0.67e6 + 3.6 * 6e5], rel=3e-3)
    assert 1 / response.damage[L10] == pytest.approx(1e6 * (13.8e6 / response.equivalent_load) ** (10 / 3))


def test_force_kernel_matches_scipy_and_its_stiffness_is_the_slope():
    model, state = our_model(), np.array([3e-4, 2.4e-4, -3.2e-4, 1e-3, 0.0])
    force, stiffness = stiffness_at(model, state)

    radial, axial = plain.forces([0.4, 0.3], 0.4)
    assert force == pytest.approx([axial, 0.6 * radial, -0.8 * radial, 0, 0], rel=2e-3)  # 69 stations
    for freedom, nudge in enumerate(1e-9 * np.eye(5)):
        slope = (stiffness_at(model, state + nudge)[0] - stiffness_at(model, state - nudge)[0]) / 2e-9
        assert stiffness[:, freedom] == pytest.approx(slope, abs=1e-4 * stiffness.max())


def test_a_roller_orbits_at_the_cage_speed_and_is_loaded_under_the_load():
    model, speeds = our_model(), np.full(201, SPEED)
    half_orbit_s = math.pi / (0.5 * SPEED * (1 - plain.GAMMA))
    angles = cage_angles(model, turned_angles(speeds, half_orbit_s / 200))
    downwards = np.tile([[0.0], [0.0], [-1e6], [0.0], [0.0]], 201)
    response = respond(model, downwards, speeds, angles=angles[np.newaxis])

    assert angles[[0, -1]] == pytest.approx([0.5 * math.pi, 1.5 * math.pi])
    assert response.element_loads[1, 0, [0, -1]] == pytest.approx([0, response.max_loads[1, 0]])
