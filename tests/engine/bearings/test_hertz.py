import math

import numpy as np
import pytest
from scipy.integrate import quad

from engine.bearings import hertz

MODULUS = hertz.reduced_modulus()


def test_sphere_on_a_plane_has_the_closed_form():
    """Johnson, Contact Mechanics, Eq 4.22–4.24, with E* = E′/2."""
    radius, load = 0.01, 500.0
    contact = hertz.point_contact(1 / radius, 1 / radius, MODULUS)

    a = (3 * load * radius / (2 * MODULUS)) ** (1 / 3)
    assert contact.half_length(load) == pytest.approx(a)
    assert contact.half_width(load) == pytest.approx(a)
    assert contact.approach(load) == pytest.approx(a * a / radius)
    assert contact.max_pressure(load) == pytest.approx(1.5 * load / (math.pi * a * a))
    assert contact.load_at_pressure(contact.max_pressure(load)) == pytest.approx(load)


@pytest.mark.parametrize("ratio", [0.01, 1.0001, 3, 400, 1e5])
def test_the_ellipse_closes_the_gap_between_the_bodies(ratio):
    """Johnson, Eq 3.40: the displacement under an ellipsoidal pressure, integrated numerically."""
    rolling, transverse, load = 20.0, 20.0 / ratio, 1e5
    contact = hertz.point_contact(rolling, transverse, MODULUS)
    a, b = contact.half_length(load), contact.half_width(load)

    def integral(power_a, power_b):
        def integrand(log_w):
            w = math.exp(log_w)
            return w**0.5 * (a * a + w) ** -power_a * (b * b + w) ** -power_b

        return contact.max_pressure(load) * a * b / MODULUS * quad(integrand, -80, 50, limit=500)[0]

    assert integral(0.5, 0.5) == pytest.approx(contact.approach(load), rel=1e-4)
    assert integral(1.5, 0.5) == pytest.approx(transverse / 2, rel=1e-6)
    assert integral(0.5, 1.5) == pytest.approx(rolling / 2, rel=1e-6)


def test_harts_bearing_has_an_ellipticity_of_about_40():
    inner, _ = hertz.rolling_curvatures(0.075, 0.775, math.radians(10.57))

    assert hertz.point_contact(inner, 1 / 0.4187 - 1 / 0.4317, MODULUS).ellipticity == pytest.approx(40, abs=1.5)


def test_a_line_contacts_pressure_carries_its_load():
    per_length = np.array([1e5, 2e6])
    half_width = hertz.line_half_width(per_length, 150.0, MODULUS)

    assert 0.5 * math.pi * half_width * hertz.line_max_pressure(per_length, 150.0, MODULUS) == pytest.approx(per_length)
    # Harris and Kotzalas give b = 3.35e-3·√(Q/(l·Σρ)) in N and mm for steel, to three figures.
    assert 1e3 * half_width[0] == pytest.approx(3.35e-3 * math.sqrt(100 / 0.15), rel=3e-3)


def test_line_stiffness_is_that_of_the_standard_in_si_units():
    in_millimetres = 35948 * 15.5 ** (8 / 9) * 0.02 ** (10 / 9)

    assert hertz.line_stiffness(0.0155, MODULUS) * 20e-6 ** (10 / 9) == pytest.approx(in_millimetres)
