import math

import numpy as np
import pytest

from engine.bearings import ratings
from engine.bearings.ratings import RADIAL_BALL, RADIAL_ROLLER, THRUST_BALL, ElementSet, life_factors

GAMMAS = (0.01, 0.05, 0.1, 0.2)


def elements(gamma, angle_deg=0.0):
    """One element of 10 mm, so that little but f_c is left of a rating."""
    angle = math.radians(angle_deg)
    return ElementSet(0.01, 0.01 * math.cos(angle) / gamma, 1, 1, angle)


def test_f_c_of_radial_bearings_matches_the_tables_of_iso_281():
    rollers = [ratings.roller_dynamic_rating(elements(gamma), 1e-3, 1.0) / 10 ** (29 / 27) for gamma in GAMMAS]
    balls = [ratings.radial_ball_dynamic_rating(elements(gamma)) / (1.3 * 10**1.8) for gamma in GAMMAS]

    assert rollers == pytest.approx([52.1, 74.1, 84.2, 88.7], abs=0.06)  # the tables have one decimal
    assert balls == pytest.approx([29.1, 46.7, 55.5, 59.9], abs=0.06)


@pytest.mark.parametrize(("angle_deg", "table"), [(45, [42.1, 67.3, 79.7, 85.4]), (60, [39.2, 62.6, 74.2, 79.5])])
def test_f_c_of_thrust_ball_bearings_matches_the_table_of_iso_281(angle_deg, table):
    angle = math.radians(angle_deg)
    others = 1.3 * math.cos(angle) ** 0.7 * math.tan(angle) * 10**1.8

    found = [ratings.thrust_ball_dynamic_rating(elements(gamma, angle_deg)) / others for gamma in GAMMAS]
    assert found == pytest.approx(table, abs=0.06)


def test_static_rating_and_fatigue_limit_are_near_the_catalogues():
    """NU 215 has C0 = 156 kN, and 240/630 has Pu = 1140 kN. The formulas are known to come within 5 %."""
    assert ratings.roller_static_rating(ElementSet(0.015, 0.1035, 18), 0.0155) == pytest.approx(156e3, rel=0.02)
    assert ratings.roller_fatigue_limit(18e6, 0.775) == pytest.approx(1140e3, rel=0.05)


def test_raceway_ratings_of_nu215_match_an_independent_program():
    assert ratings.roller_raceway_ratings(ElementSet(0.015, 0.1035, 18), 130e3) == pytest.approx((24010, 35350), abs=5)


def test_reliability_factor_matches_the_table_of_iso_281():
    found = [ratings.reliability_factor(percent / 100) for percent in (90, 95, 96, 97, 98, 99, 99.95)]

    assert found == pytest.approx([1, 0.64, 0.55, 0.47, 0.37, 0.25, 0.077], abs=0.005)


@pytest.mark.parametrize(
    ("family", "expected"),
    [
        (RADIAL_ROLLER, [0.1773, 0.6505, 1.335]),
        (RADIAL_BALL, [0.4295, 6.918, 33.28]),
        (THRUST_BALL, [0.268, 1.52, 3.714]),
    ],
)
def test_life_factor_matches_an_independent_program_and_its_branches_meet(family, expected):
    assert life_factors(family, np.array([0.4, 1, 4]), 0.2) == pytest.approx(expected, rel=5e-4)
    for joint in (0.4, 1.0):  # the constants have five figures, and a difference of two is raised to the ninth power
        assert life_factors(family, joint - 1e-9, 0.2) == pytest.approx(life_factors(family, joint, 0.2), rel=1e-3)


def test_life_factor_keeps_to_its_bounds():
    assert life_factors(RADIAL_ROLLER, 2.0, math.inf) == 50
    assert life_factors(RADIAL_ROLLER, 0.0, math.inf) == pytest.approx(0.1)
    assert life_factors(RADIAL_BALL, 9.0, 0.1) == life_factors(RADIAL_BALL, 4.0, 0.1)


def test_additives_lift_a_thin_film_up_to_a_factor_of_three():
    found = life_factors(RADIAL_ROLLER, np.array([0.4, 0.4, 4.0, 0.05]), np.array([0.2, 2.0, 0.2, 0.2]), True)

    assert found == pytest.approx([0.6505, 3.0, 1.335, 0.1], rel=5e-4)
