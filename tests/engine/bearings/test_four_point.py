import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, minimize, root

from engine.bearings import oscillation
from engine.bearings.assessment import assess, range_warnings
from engine.bearings.equilibrium import solve, stiffness_at
from tests.engine.bearings.samples import PITCH, QJ215


def loaded(model, load, speed=0.0):
    return assess(model, solve(model, load), speed)


def test_ratings_and_load_factors():
    """Ratings worked independently from ISO 281 and ISO 76, to the last digit; the factors are SKF's for 35°."""
    assert QJ215.dynamic_rating == pytest.approx(118.0e3, abs=50)
    assert QJ215.static_rating == pytest.approx(123.1e3, abs=100)
    assert PITCH.dynamic_rating == pytest.approx(3205e3, abs=500)
    radial, axial = np.array([10.0, 10.0]), np.array([9.0, -20.0])
    assert QJ215.equivalent_load(radial, axial) == pytest.approx([10 + 0.66 * 9, 6 + 1.07 * 20])
    assert QJ215.static_equivalent_load(radial, axial) == pytest.approx([10 + 0.58 * 9, 10 + 0.58 * 20])


@pytest.mark.parametrize("direction", [1, -1])
def test_thrust_meets_the_textbook_equation_for_the_contact_angle(direction):
    """Harris, chapter 7: Fa = Z·K·A^1.5·sin α·(cos α0/cos α − 1)^1.5, α0 being the free contact angle."""
    model, distance = replace(QJ215, clearance=70e-6), 0.04 * QJ215.element_diameter
    free = math.acos(math.cos(math.radians(35)) - 35e-6 / distance)
    scale = 16 * model.ball_stiffness * distance**1.5
    angle = brentq(lambda a: scale * math.sin(a) * abs(math.cos(free) / math.cos(a) - 1) ** 1.5 - 20e3, free, 1.4)

    displacement = solve(model, [direction * 20e3, 0, 0, 0, 0])[0]
    contacts, diagonal = model.contacts(displacement, 0.0, np.array([1.0])), (1 - direction) // 2
    assert contacts.contact_angles[diagonal, 0] == pytest.approx(angle, rel=1e-7)
    assert contacts.loads[diagonal, 0] == pytest.approx(20e3 / 16 / math.sin(angle), rel=1e-7)
    assert contacts.loads[1 - diagonal, 0] == 0


def test_two_rows_meet_a_scipy_solution_in_five_freedoms():
    """The reference sums each ball's force and its moment as vectors."""
    model = replace(PITCH, clearance=1e-4)
    load = np.array([600e3, 300e3, -100e3, 4e6, 9e6])
    angles = np.arange(125) * 2 * math.pi / 125
    outwards, axis = np.column_stack((0 * angles, np.cos(angles), np.sin(angles))), np.array([1.0, 0, 0])
    distance = 0.06 * 0.075

    def balls(unknowns):
        for place in (-0.04875, 0.04875):
            centres = 1.779 * outwards + place * axis
            moved = 1e-3 * (unknowns[:3] + np.cross([0, *unknowns[3:]], centres))
            for side in (1, -1):
                axial = side * distance * math.sqrt(0.5) + moved[:, 0]
                radial = distance * math.sqrt(0.5) - 5e-5 + (moved * outwards).sum(axis=1)
                length = np.hypot(axial, radial)
                loads = model.ball_stiffness * np.maximum(length - distance, 0) ** 1.5
                forces = (loads / length)[:, None] * (axial[:, None] * axis + radial[:, None] * outwards)
                yield loads, np.concatenate((forces.sum(axis=0), np.cross(centres, forces).sum(axis=0)[1:]))

    solution = root(lambda unknowns: (sum(total for _, total in balls(unknowns)) - load) / 1e6, [0, 0, 0, 0.1, 0.2])
    assert solution.success
    expected = np.array([loads for loads, _ in balls(solution.x)])

    displacement = solve(model, load, phase=0.0)
    assert 1e3 * displacement[0] == pytest.approx(solution.x, rel=1e-6)
    assert model.element_loads(displacement)[0] == pytest.approx(expected, abs=0.1)
    # The crest lies between two balls, 3° apart.
    assert loaded(model, load).max_element_load[0] == pytest.approx(expected.max(), rel=1e-3)


def test_reference_life_under_pure_thrust_is_the_basic_life():
    """ISO/TS 16281 is built to give ISO 281's life when all balls carry alike, at the nominal contact angle."""
    found = loaded(PITCH, [100.0, 0, 0, 0, 0])  # so light that the angle does not move
    assert found.l10r[0] == pytest.approx(found.l10[0], rel=0.003)


def test_radial_reference_life_is_the_basic_life_at_zero_clearance():
    """The standard's constants 0.407 and 0.389 have three digits, and the life goes with their cube."""
    found = loaded(QJ215, [0, 10.0, 0, 0, 0])
    assert found.l10r[0] == pytest.approx(found.l10[0], rel=0.01)


def test_a_ball_between_unequal_arches_rests_where_its_energy_is_least():
    model = replace(QJ215, shim_angle=math.radians(25), clearance=20e-6)
    shift, radial, slack = 8e-6, 25e-6, 0.02 * QJ215.element_diameter
    inner, outer = np.radians([25, 35])
    centres = [
        (shift + side * slack * math.sin(inner), slack * math.cos(inner) + radial - 10e-6) for side in (1, -1)
    ] + [(-side * slack * math.sin(outer), -slack * math.cos(outer)) for side in (1, -1)]
    stiffnesses = np.repeat([contact.stiffness for contact in model.point_contacts], 2)

    def approaches(ball_um):
        return np.maximum(np.linalg.norm(1e-6 * ball_um - np.array(centres), axis=1) - slack, 0)

    options = {"xatol": 1e-8, "fatol": 1e-16}
    ball = minimize(lambda b: stiffnesses @ approaches(b) ** 2.5, [1.0, 5.0], method="Nelder-Mead", options=options).x
    contacts = model.contacts(np.array([shift, radial, 0, 0, 0]), 0.0, np.zeros(1))
    found = np.concatenate((contacts.inner_loads[:, 0], contacts.outer_loads[:, 0]))
    assert found == pytest.approx(stiffnesses * approaches(ball) ** 1.5, rel=1e-4, abs=1e-3)


def test_two_three_and_four_points_are_told_apart():
    model = replace(QJ215, clearance=70e-6)
    assert loaded(model, [10e3, 0, 0, 0, 0]).contact_points[0] == 2
    found = loaded(model, [0, 10e3, 0, 0, 0], 400.0)
    assert found.contact_points[0] == 4
    assert any("4 points" in warning for warning in range_warnings(model, found))
    # Under thrust a ball stays in the point of the steeper arch until its working angle passes that arch's.
    assert loaded(replace(QJ215, shim_angle=math.radians(20)), [2e3, 0, 0, 0, 0]).contact_points[0] == 3


@pytest.mark.parametrize("shim", [None, math.radians(20), math.radians(45)])
@pytest.mark.parametrize("clearance", [5e-6, 150e-6])
def test_play_is_where_the_force_begins(shim, clearance):
    model = replace(QJ215, shim_angle=shim, clearance=clearance)
    for freedom, play in ((0, model.axial_play(clearance)), (1, clearance)):
        inside, outside = (stiffness_at(model, np.eye(5)[freedom] * share * play / 2)[0] for share in (0.99, 1.01))
        assert abs(inside[freedom]) < 1e-9 < outside[freedom]
    assert model.radial_play(model.axial_play(clearance)) == pytest.approx(clearance, rel=1e-6)


def test_equilibrium_is_found_when_a_loose_bearing_is_tilted_until_contacts_reach_90_degrees():
    model = replace(QJ215, contact_angle=math.radians(45), clearance=0.7e-3)
    loads = np.outer(np.linspace(1, 100, 40), [-1.0, 0, 0, 0, 0])
    found = assess(model, solve(model, loads, tilts=np.array([-2e-3, 0])), 0.0)
    assert found.forces[:, :3] == pytest.approx(loads[:, :3], abs=1e-3)
    assert found.overrun.min() > 0


def test_small_axial_play_is_the_radial_times_the_cotangent():
    assert QJ215.axial_play(1e-7) == pytest.approx(1e-7 / math.tan(math.radians(35)), rel=1e-3)


def test_overrun_is_half_when_the_contact_stands_on_the_shoulder():
    displacement = solve(QJ215, [30e3, 0, 0, 0, 0])
    angle = QJ215.contacts(displacement[0], 0.0, np.zeros(1)).contact_angles[0, 0]
    low = replace(QJ215, outer_shoulder_diameter=0.1025 + QJ215.element_diameter * math.cos(angle))
    assert assess(QJ215, displacement, 0.0).overrun[0] == 0
    found = assess(low, displacement, 0.0)
    assert found.overrun[0] == pytest.approx(0.5)
    assert "shoulder" in range_warnings(low, found)[0]


def test_guideline_figures_for_the_pitch_bearing():
    """Worked independently from DG03 for Fr 300 kN, Fa 600 kN and M 10 MN·m; to the last digit."""
    loads = np.array([[300e3], [600e3], [10e6]])
    assert oscillation.equivalent_thrust(*loads, 3.558, 2.0) == pytest.approx(6446e3, abs=500)
    assert oscillation.equivalent_thrust(*loads, 3.558, 2.5) == pytest.approx(7851e3, abs=500)
    ball_load = oscillation.highest_ball_load(PITCH, *loads)[0]
    assert ball_load == pytest.approx(77.4e3, abs=50)
    assert PITCH.point_contacts[0].max_pressure(ball_load) == pytest.approx(2417e6, abs=1e6)
    assert oscillation.static_safety(PITCH, ball_load) == pytest.approx(5.25, abs=0.01)
    critical = oscillation.critical_swing(PITCH)
    assert math.degrees(critical) == pytest.approx(5.68, abs=0.005)
    below, above, half_turn = oscillation.oscillation_rating(PITCH, np.array([critical - 1e-9, critical, math.pi]))
    assert below / above == pytest.approx(1.046, abs=0.001)
    assert half_turn == pytest.approx(PITCH.dynamic_rating)
