import math

import numpy as np
import pytest

from engine.loads.loops import FULL, NONE, PARTIAL, find_loops
from tests.engine.loads.plain_loops import plain_loops


def ellipse(angle, major=3e5, minor=1e5, inclination=0.4, centre=2e5 - 1.7e6j):
    path = centre + (major * np.cos(angle) + 1j * minor * np.sin(angle)) * np.exp(1j * inclination)
    return path.real, path.imag


def wandering_path(samples=3000):
    """Three sines a turn under smoothed noise, like a rotor's load."""
    rng = np.random.default_rng(1)
    noise = [np.convolve(rng.normal(size=samples + 24), np.hanning(25), "valid") for _ in range(2)]
    y, z = ellipse(0.19 * np.arange(samples))
    return y + 5e4 * noise[0], z + 5e4 * noise[1]


@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize("minor", [1e5, 3e5, 3e3])
def test_a_perfect_ellipse_in_newtons_is_recovered(turn, minor):
    loops = find_loops(*ellipse(turn * 2 * math.pi / 200.5 * np.arange(1100), minor=minor))

    assert len(loops.first) >= 5
    assert np.all(loops.turn == turn)
    assert np.all(loops.kinds(0.95) == FULL)
    assert loops.centre_y == pytest.approx(2e5, rel=1e-6)
    assert loops.centre_z == pytest.approx(-1.7e6, rel=1e-6)
    assert loops.area == pytest.approx(math.pi * 3e5 * minor, rel=1e-6)
    assert loops.eccentricity == pytest.approx(math.sqrt(1 - (minor / 3e5) ** 2), abs=1e-4)
    if minor < 3e5:
        assert loops.inclination == pytest.approx(0.4, abs=1e-6)
    assert np.array_equal(loops.first[1:], loops.last[:-1] + 1)


def test_cuts_fits_and_both_scores_match_plain_numpy():
    y, z = wandering_path()
    plain = plain_loops(y, z, np.linspace(0, 2 * math.pi, 7200))
    loops = find_loops(y, z)

    assert np.array_equal(np.column_stack((loops.first, loops.last)), plain[:, :2])
    geometry = np.column_stack((loops.centre_y, loops.centre_z, loops.semi_major, loops.semi_minor))
    assert geometry == pytest.approx(plain[:, 2:6], rel=1e-6, nan_ok=True)
    # The plain search for the nearest point has steps of 0.05°.
    assert loops.fit_of_data == pytest.approx(plain[:, 6], abs=1e-4, nan_ok=True)
    assert loops.fit_of_ellipse == pytest.approx(plain[:, 7], abs=1e-6, nan_ok=True)
    assert set(loops.kinds(0.95)) == {FULL, PARTIAL, NONE}


def test_shares_are_of_time():
    loops = find_loops(*wandering_path())
    full, partial = loops.shares(np.array([0.9, 0.95]))

    kinds = loops.kinds(0.95)
    assert full[1] == pytest.approx((loops.last - loops.first + 1)[kinds == FULL].sum() / 3000)
    assert partial[1] == pytest.approx((loops.last - loops.first + 1)[kinds == PARTIAL].sum() / 3000)
    assert full[0] > full[1]


def test_repeated_points_have_no_tangent():
    y, z = ellipse(0.1 * np.arange(400))
    once, twice = find_loops(y, z), find_loops(np.repeat(y, 2), np.repeat(z, 2))

    assert len(twice.first) == len(once.first) == 6
    assert twice.area == pytest.approx(once.area)


@pytest.mark.parametrize("samples", [0, 1, 2, 50])
def test_a_constant_load_has_no_loops(samples):
    assert find_loops(np.zeros(samples), np.ones(samples)).first.size == 0


def test_a_load_that_swings_along_a_line_fits_no_ellipse():
    swing = np.sin(0.3 * np.arange(500))

    assert np.all(find_loops(2 * swing, swing - 5).kinds(0.5) == NONE)
