"""What every bearing type must do. A new type adds itself to TYPES."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from engine.bearings.assessment import assess, hours, system_life
from engine.bearings.equilibrium import solve, stiffness_at
from engine.bearings.forces import bearing_force
from tests.engine.bearings.samples import MAIN, NU215, PITCH, QJ215

TYPES = {
    "spherical": MAIN,
    "cylindrical": NU215,
    "four-point": QJ215,
    "two rows": PITCH,
    "shimmed": replace(QJ215, shim_angle=math.radians(25), outer_conformity=0.53),
}
each_type = pytest.mark.parametrize("model", TYPES.values(), ids=TYPES)


def levers(model):
    return np.array([1, 1, 1, *[model.pitch_diameter / 4 if model.is_ball else model.element_diameter / 5] * 2])


def load_scales(model):
    carried = [model.carries_thrust, 1, 1, model.carries_moment, model.carries_moment]
    return model.static_rating * levers(model) * carried


@each_type
def test_force_and_stiffness_are_the_derivatives_of_the_energy(model):
    model = replace(model, clearance=1e-3 * model.element_diameter)
    displacement = solve(model, load_scales(model) * [0.01, 0.05, -0.03, 0.02, 0.01], 100.0)[0]

    def at(point):
        force, stiffness = np.empty(5), np.empty((5, 5))
        energy = bearing_force(model.kind, model.constants, model.clearance, 100.0, 31, 0.2, point, force, stiffness)
        return energy, force / levers(model), stiffness / np.outer(levers(model), levers(model))

    _, force, stiffness = at(displacement)
    step = 1e-8 * model.element_diameter
    for freedom, change in enumerate(np.diag(step / levers(model))):
        ahead, behind = at(displacement + change), at(displacement - change)
        # Central differences, which are limited by rounding and by the contacts that open within the step.
        assert (ahead[0] - behind[0]) / (2 * step) == pytest.approx(force[freedom], abs=1e-6 * abs(force).max())
        assert (ahead[1] - behind[1]) / (2 * step) == pytest.approx(stiffness[freedom], abs=1e-4 * stiffness.max())
    assert np.linalg.eigvalsh(stiffness).min() > -1e-12 * stiffness.max()


@each_type
@pytest.mark.parametrize("play", [-1e-3, 0.0, 5e-3])
def test_equilibrium_is_found_from_next_to_no_load_to_the_static_rating(model, play):
    model, random = replace(model, clearance=play * model.element_diameter), np.random.default_rng(1)
    shares = random.normal(size=(150, 5)) * 10 ** random.uniform(-6, 0, (150, 1)) * (random.random((150, 5)) > 0.35)
    loads = shares * load_scales(model)
    found = assess(model, solve(model, loads, 50.0), 50.0)
    assert np.abs((found.forces - loads) / levers(model)).max() < 1e-7 * model.static_rating
    assert (found.l10r > 0).all()


@each_type
def test_no_load_gives_no_force_and_an_unlimited_life(model):
    model = replace(model, clearance=1e-3 * model.element_diameter)
    displacement = solve(model, np.zeros(5), 10.0)
    found = assess(model, displacement, 10.0, modifier=lambda loads, speeds: np.ones(np.shape(loads)))
    assert not displacement.any() and not stiffness_at(model, displacement[0])[1].any()
    assert found.l10[0] == found.l10r[0] == found.l10m[0] == found.l10mr[0] == found.static_safety[0] == math.inf


@each_type
def test_survey_finds_the_peak_that_contacts_show_in_any_direction(model):
    model = replace(model, clearance=2e-3 * model.element_diameter)
    lives = []
    for direction in (0.0, 0.3, 2.0):
        cosine, sine = math.cos(direction), math.sin(direction)
        displacement = solve(model, 0.05 * load_scales(model) * [0.2, cosine, sine, -0.5 * sine, 0.5 * cosine], 10.0)
        found = assess(model, displacement, 10.0)
        contacts = model.contacts(displacement[0], 10.0, np.radians(np.arange(0, 360, 0.25)))
        # What is left of the 5° between stations.
        assert found.max_element_load[0] == pytest.approx(contacts.loads.max(), rel=1e-3)
        assert found.inner_pressure[0] == pytest.approx(contacts.inner_pressures.max(), rel=1e-3)
        lives.append(found.l10r[0])
    assert lives == pytest.approx([lives[0]] * 3, rel=0.005)


@each_type
def test_a_constant_modifier_scales_both_lives(model):
    displacement = solve(model, [0, 0.1 * model.static_rating, 0, 0, 0])
    found = assess(model, displacement, 10.0, modifier=lambda loads, speeds: np.full(np.shape(loads), 0.3))
    assert (found.l10m[0], found.l10mr[0]) == pytest.approx((0.3 * found.l10[0], 0.3 * found.l10r[0]))


def test_hours_and_system_life():
    assert hours(np.array([6e6, 6e6]), np.array([-100 * math.pi / 30, 0])) == pytest.approx([1000, math.inf])
    mixed = brentq(lambda life: (life / 100) ** (9 / 8) + (life / 300) ** (10 / 9) - 1, 1, 100)
    lives = [np.array([100, math.inf, math.inf]), np.array([300, 50, math.inf])]
    assert system_life([NU215, QJ215], lives) == pytest.approx([mixed, 50, math.inf])
