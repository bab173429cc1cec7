"""The vectorisable functions against the C library's."""

import math

import numpy as np
import pytest

from engine.common.elementary import cosine, power


def test_powers_of_every_size_are_right_to_twelve_figures():
    rng = np.random.default_rng(0)
    bases, exponents = 10 ** rng.uniform(-30, 30, 3000), rng.uniform(0.01, 5, 3000)

    assert list(map(power, bases, exponents)) == pytest.approx(bases**exponents, rel=1e-12, abs=0)


def test_nothing_comes_of_a_base_that_is_not_positive_or_of_an_underflow():
    assert [power(0.0, 0.1), power(-2.0, 1 / 9), power(1e-200, 4.0)] == [0, 0, 0]


def test_the_cosine_is_right_over_many_turns():
    angles = np.append(np.random.default_rng(1).uniform(-500, 500, 3000), np.arange(8) * math.pi / 2)

    assert list(map(cosine, angles)) == pytest.approx(np.cos(angles), abs=1e-12)
