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
from engine.project.lubricant import Lubricant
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

    heated = 1 + 0.29 * (0.04 * OIL.dynamic_viscosity * rolling**2 / 0.13) ** 0.78  # Aihara (1987), Eq 21
    assert found == pytest.approx(drag * pull * math.sqrt(radius / film) / heated, rel=0.01)  # constants of two figures


def test_flooded_rolling_resistance_under_load_does_not_exceed_goksem_and_hargreavess():
    """As quoted by Aihara (1987), Eq 19 and 21. Ours is a rigid inlet's, which is shorter than a flattened one."""
    load, rolling, radius, alpha = 2000.0, 9.0, 0.0075 * (1 - 15 / 103.5), OIL.pressure_coefficient
    speed_term, load_term = alpha * OIL.dynamic_viscosity * rolling / radius, load / (0.017 * 207e9 / 0.91 * radius)
    theirs = 0.017 * 4.318 / alpha * speed_term**0.658 * load_term**0.0126 * radius
    theirs /= 1 + 0.29 * (0.04 * OIL.dynamic_viscosity * rolling**2 / 0.13) ** 0.78
    row, tables = records(rolling_resistance=1.0)

    assert 0.5 < film_at(row, tables[INNER], load, rolling)[0] / theirs < 1


def test_a_thick_oil_at_speed_has_a_thinner_film_than_an_isothermal_one():
    """Dowson and Higginson give 1.77 µm here. Murch and Wilson's factor is within 1 % of the one in use."""
    oil = Lubricant(viscosity_40c_mm2_s=312, viscosity_100c_mm2_s=33.2, temperature_c=60, base_oil="pao").in_operation()
    factor = 1 / (1 + 0.254 * (0.04 * oil.dynamic_viscosity * 10.28**2 / 0.13) ** 0.62)

    film = Raceway(NU215, INNER, oil).films(np.array(2400.0), np.array(10.28))[1]

    assert factor < 0.7
    assert film == pytest.approx(1.77e-6 * factor, rel=0.03)  # the 1.77 is for a shorter roller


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
