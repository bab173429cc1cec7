"""The parts of a step, each against a closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from engine.dynamics.cage import advance_cage
from engine.dynamics.film import Raceway
from engine.dynamics.friction import film_at, traction_secant
from engine.dynamics.model import Assumptions, EyringFluid, TractionCurve
from engine.dynamics.records import INNER
from engine.dynamics.roller import slice_sums
from engine.dynamics.rows import row_records
from tests.engine.dynamics.helpers import NU215, OIL, rig


def records(**assumptions):
    system = rig(assumptions=Assumptions(**assumptions)).system()
    row, _, tables = row_records(system, system.rows[0], 0)
    return row, tables


@pytest.mark.parametrize("curve", [TractionCurve(0.06, 0.03, 0.045), TractionCurve(0.035, 0.06, 0.03)])
def test_traction_starts_at_zero_and_has_the_given_peak_and_plateau(curve):
    row, _ = records(traction=curve)
    slips = np.linspace(0, 1, 2001)
    traction = np.array([10 * slip * traction_secant(row, (0.0, 0.0, 0.0), 10 * slip, 10.0) for slip in slips])

    assert traction[0] == 0
    assert (traction.max(), slips[traction.argmax()]) == pytest.approx((curve.peak, curve.slip_at_peak))
    assert traction[-1] == pytest.approx(curve.plateau)


def test_eyring_traction_meets_its_formula():
    row, tables = records(traction=EyringFluid())
    load, rolling, sliding = 400.0, 9.0, 0.5
    radius, modulus, viscosity = 0.0075 * (1 - 15 / 103.5), 207e9 / 0.91, OIL.dynamic_viscosity
    pressure = load / 0.017 / (2 * math.sqrt(8 * load / 0.017 * radius / (math.pi * modulus)))
    film = Raceway(NU215, INNER, OIL).films(np.array(load), np.array(rolling))[0]
    thick = viscosity * math.exp((math.log(viscosity) + 9.67) * ((1 + pressure / 196e6) ** 0.67 - 1))
    expected = 5e6 * math.asinh(thick * sliding / (5e6 * film)) / pressure

    found = sliding * traction_secant(row, film_at(row, tables[INNER], load, rolling), sliding, rolling)

    assert expected < 0.06
    assert found == pytest.approx(expected, rel=0.01)  # the table is interpolated


def test_rolling_resistance_under_a_light_load_is_that_of_a_rigid_cylinder():
    """Reynolds's equation under a parabola, integrated here; the film ends where pressure and gradient vanish."""
    end = brentq(lambda end: quad(lambda x: (x**2 - end**2) / (1 + x**2) ** 3, -np.inf, end)[0], 0.1, 1)
    lift = -24 * quad(lambda x: x * (x**2 - end**2) / (1 + x**2) ** 3, -np.inf, end)[0]
    drag = 6 * math.sqrt(2) * quad(lambda x: (x**2 - end**2) / (1 + x**2) ** 2, -np.inf, end)[0]
    load, rolling, radius, pull = 20.0, 9.0, 0.0075 * (1 - 15 / 103.5), OIL.dynamic_viscosity * 9.0 * 0.017
    film = lift * pull * radius / load
    row, tables = records(rolling_resistance=1.0)

    found = film_at(row, tables[INNER], load, rolling)[0]

    assert found == pytest.approx(drag * pull * math.sqrt(radius / film), rel=0.01)  # constants of two figures


@pytest.mark.parametrize(("approach", "slope"), [(1e-8, 0.0), (1e-6, 1e-3), (6e-6, -2e-4), (1.4e-4, 0.0)])
def test_the_fast_power_meets_the_exact_slice_law(approach, slope):
    row, _ = records()
    loads = (np.maximum(approach + slope * NU215.positions - NU215.drops, 0) / row.max_approach) ** (10 / 9)

    load, moment, *_ = slice_sums(row, approach, slope)

    assert load == pytest.approx(loads.sum(), rel=1e-4)
    assert moment == pytest.approx(loads @ NU215.positions, rel=1e-4, abs=1e-12)


def test_the_cage_rides_on_its_film_as_ocvirks_short_bearing():
    system = rig(lubrication=replace(OIL, viscosity=4e-4)).system()
    row, _, _ = row_records(system, system.rows[0], 0)
    row.cage_inertia = 1e9  # it keeps its speed
    rim, play, viscosity = (0.0242 - 0.0173) / 2, row.guide_play, system.lubrication.dynamic_viscosity
    scale = 2 * viscosity * row.cage_speed * 0.1135 / 2 * rim**3 / (4 * play**2)
    ratio = brentq(
        lambda e: scale * e / (1 - e**2) ** 2 * math.sqrt(math.pi**2 * (1 - e**2) + 16 * e**2) - 100 * row.cage_mass,
        0.1,
        0.99,
    )
    row.gravity_z = -100.0  # heavy enough not to whirl

    for _ in range(20_000):
        advance_cage(row, 5e-5)

    assert math.hypot(row.cage_y, row.cage_z) / play == pytest.approx(ratio, rel=1e-3)
    assert row.cage_y / -row.cage_z == pytest.approx(math.pi * math.sqrt(1 - ratio**2) / (4 * ratio), rel=1e-3)
