"""Textbook beams. The beam is solved in closed form, so only rounding separates it from the formulas."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine.common.errors import InputError
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import load_terms, mesh_wrench
from engine.shafts.model import GRAVITY, Gear, PointLoad, Section, ShaftModel, Support
from engine.shafts.series import support_loads

E, G, LENGTH, FORCE = 207e9, 207e9 / 2.6, 1.2, 10e3
BAR = Section(LENGTH, 0.08)
EI = E * math.pi * 0.08**4 / 64
KGA = 7.8 / 8.8 * G * math.pi * 0.04**2  # Cowper: κ = 6(1 + ν)/(7 + 6ν)
ENDS = (Support("a", 0.0, axial=True), Support("b", LENGTH))


def solved(torque=0.0, hub=None, **shaft):
    model = ShaftModel(**{"sections": (BAR,), "supports": ENDS} | shaft)
    return SupportedShaft(model).solve(load_terms(torque, hub))


def pushed(position, freedom=2, size=FORCE):
    return (PointLoad(position, tuple(size * np.eye(5)[freedom])),)


@pytest.mark.parametrize("freedom", [1, 2])
def test_a_central_load_bends_and_shears_a_simply_supported_beam(freedom):
    state = solved(point_loads=pushed(LENGTH / 2, freedom))
    end, middle = state.deflections([0, LENGTH / 2])[0]

    assert middle[freedom] == pytest.approx(FORCE * LENGTH**3 / (48 * EI) + FORCE * LENGTH / (4 * KGA))
    slope = end[4] if freedom == 1 else -end[3]
    assert slope == pytest.approx(FORCE * LENGTH**2 / (16 * EI))
    assert np.hypot(*state.section_wrenches([LENGTH / 2])[0, 0, 3:5]) == pytest.approx(FORCE * LENGTH / 4)


def test_a_hollow_tilted_beam_sags_under_its_own_weight():
    tube, tilt = Section(LENGTH, 0.08, 0.04), math.radians(30)
    state = solved(sections=(tube,), self_weight=True, tilt=tilt)
    weight = 7850 * GRAVITY * math.pi / 4 * (0.08**2 - 0.04**2)
    across = weight * math.cos(tilt)
    kappa = 7.8 * 1.25**2 / (8.8 * 1.25**2 + 23.6 * 0.25)
    sag = 5 * across * LENGTH**4 / (384 * EI * 15 / 16) + across * LENGTH**2 / (8 * kappa * G * tube.area)

    assert state.deflections([LENGTH / 2])[0, 0, 2] == pytest.approx(-sag)
    assert state.forces[0, 0, :3] == pytest.approx([weight * LENGTH / 2, 0, -across * LENGTH / 2], abs=1e-8)
    assert abs(state.section_wrenches([LENGTH / 2])[0, 0, 3]) == pytest.approx(across * LENGTH**2 / 8)


def test_a_thicker_middle_half_stiffens_the_beam_as_the_unit_load_method_says():
    sections = (Section(0.3, 0.08), Section(0.6, 0.16), Section(0.3, 0.08))
    state = solved(sections=sections, point_loads=pushed(0.6))
    bend = FORCE / 6 * (0.3**3 / EI + (0.6**3 - 0.3**3) / (16 * EI))
    shear = FORCE / 2 * (0.3 / KGA + 0.3 / (4 * KGA))

    assert state.deflections([0.6])[0, 0, 2] == pytest.approx(bend + shear)


def test_an_overhung_load_lifts_the_far_support():
    state = solved(supports=(Support("a", 0.0), Support("b", 0.8)), point_loads=pushed(LENGTH))

    assert state.forces[0, :, 2] == pytest.approx([-FORCE / 2, 1.5 * FORCE])
    tip = FORCE * 0.4**2 * LENGTH / (3 * EI) + FORCE * 0.4 * LENGTH / (0.8 * KGA)
    assert state.deflections([LENGTH])[0, 0, 2] == pytest.approx(tip)


def test_the_middle_of_three_supports_takes_five_eighths_of_a_slender_beams_weight():
    wire = Section(LENGTH, 0.002)
    state = solved(sections=(wire,), supports=(*ENDS, Support("c", LENGTH / 2)), self_weight=True)

    # Shear moves the shares by about (d/L)².
    assert state.forces[0, :, 2] / state.forces[0, :, 2].sum() == pytest.approx([3 / 16, 3 / 16, 5 / 8], rel=1e-4)


def test_a_raised_soft_housing_acts_in_series_with_the_beam():
    middle = Support("c", LENGTH / 2, radial_stiffness=2e7, offset=(0, 0, 1e-4))
    state = solved(supports=(*ENDS, middle))

    assert state.forces[0, 2, 2] == pytest.approx(-1e-4 / (LENGTH**3 / (48 * EI) + LENGTH / (4 * KGA) + 1 / 2e7))


def test_two_locating_supports_share_thrust_by_the_lengths_between():
    state = solved(supports=(ENDS[0], replace(ENDS[1], axial=True)), point_loads=pushed(0.3, freedom=0))

    assert state.forces[0, :, 0] == pytest.approx([0.75 * FORCE, 0.25 * FORCE])


def test_a_rigid_shaft_on_equal_springs_loads_them_linearly():
    springs = tuple(Support(str(x), x, radial_stiffness=1e8) for x in (0.0, 0.6, 1.2))
    state = solved(supports=springs, point_loads=pushed(0.9), rigid=True)

    assert state.forces[0, :, 2] == pytest.approx(FORCE * np.array([1 / 3 - 0.25, 1 / 3, 1 / 3 + 0.25]))


def test_hub_loads_follow_the_lever_rule_in_closed_form_and_through_the_solver():
    hub = fx, fy, fz, my, mz = 7e5, 1e5, -1e6, 2e6, -5e5
    supports = (Support("main", 0.2, axial=True), Support("gearbox", 1.1))
    shaft = ShaftModel(sections=(BAR,), supports=supports, hub_position=-0.5)
    a, b = 0.7, 0.9
    expected = [fx, ((a + b) * fy - mz) / b, ((a + b) * fz + my) / b, 0, 0]
    loads = support_loads(shaft, load_terms(4e6, hub))

    assert loads.on("main")[:, 0] == pytest.approx(expected)
    assert SupportedShaft(shaft).solve(load_terms(4e6, hub)).forces[0, 0] == pytest.approx(expected)
    assert loads.at(0.2)[:, 0] == pytest.approx([fx, fy, fz, my + a * fz, mz - a * fy, 4e6])
    assert loads.at(0.2, after=True)[0, 0] == pytest.approx(0, abs=1e-6)
    assert loads.at(1.15)[:5, 0] == pytest.approx(np.zeros(5), abs=1e-6)


@pytest.mark.parametrize(
    ("torque", "forces"),
    [(1000, (3094.5, 3644.8, 9523.8)), (2000, (6188.9, 7289.5, 19048.0)), (-1000, (-3094.5, 3644.8, -9523.8))],
)
def test_gear_forces_meet_table_3_of_ma_and_push_apart_in_reverse(torque, forces):
    wrench = mesh_wrench(Gear(0.25, 0.105, math.radians(18))) @ load_terms(torque)[:, 0]

    assert wrench[:3] == pytest.approx(forces, rel=3e-5)  # five figures are printed
    assert wrench[4] == pytest.approx(0.105 * forces[0], rel=3e-5)


def test_torque_runs_only_between_the_gears_of_an_intermediate_shaft():
    gears = (Gear(0.3, 0.2), Gear(0.9, 0.05, mesh_angle=math.pi, torque_share=-1))

    assert np.abs(solved(500, gears=gears).section_wrenches([0.1, 0.6, 1.1])[0, :, 5]) == pytest.approx([0, 500, 0])


@pytest.mark.parametrize(
    ("shaft", "words"),
    [
        ({"supports": ()}, "Nothing holds the shaft radially"),
        ({"supports": ENDS[:1]}, 'tipping about "a"'),
        ({"supports": (Support("a", 0.0), Support("b", 1.0)), "point_loads": pushed(0.5, 0)}, "axis.*10 kN"),
        ({"supports": (*ENDS, Support("c", 0.5)), "rigid": True}, "undetermined"),
        ({"supports": (*ENDS, Support("c", 0.0))}, "undetermined"),
    ],
)
def test_a_shaft_that_cannot_be_solved_is_explained(shaft, words):
    with pytest.raises(InputError, match=words):
        solved(**shaft)
