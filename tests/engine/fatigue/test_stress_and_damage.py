import math

import numpy as np
import pytest
import rainflow

from engine.fatigue.damage import SNCurve, StressCycles, scattered_curves, signed_cycles, von_mises_cycles
from engine.fatigue.stress import (
    RoundSection,
    SurfaceStress,
    Weakening,
    peak_stress,
    rotating_stress,
    shoulder_notch_factors,
    size_factor,
    surface_factor,
)
from engine.project.materials import ShaftMaterial

CURVE = SNCurve(1050e6, -0.1, 700e6)
SECTION = RoundSection(0.2, 0.1)
BENDING_MODULUS = math.pi * (0.2**4 - 0.1**4) / 64 / 0.1


def basquin_damage(amplitude, mean):
    return 2 * (amplitude / (1 - mean / 700e6) / 1050e6) ** 10


def test_bending_uses_half_the_polar_moment():
    stress = peak_stress(SECTION, np.array([1e5]), np.array([3e4]), np.array([4e4]), -1e5)
    assert stress.normal == pytest.approx(5e4 / BENDING_MODULUS + 1e5 / (math.pi * 0.0075))
    assert stress.shear == pytest.approx(1e5 / (2 * BENDING_MODULUS))


@pytest.mark.parametrize("turns_per_step", [0.013, 0.31, 1.0, -2.7])
def test_rotating_bending_under_steady_torque_follows_the_textbook_however_it_is_sampled(turns_per_step):
    """Distortion energy with Goodman: σa / (1 − √3·τ/Rm), once a turn. The ends are worth up to one cycle."""
    steady = np.ones(round(1000 / abs(turns_per_step)) + 1)
    angle = 0.4 + 2 * np.pi * turns_per_step * np.arange(len(steady))
    stress = rotating_stress(SECTION, angle, 1e5 * steady, 6e4 * steady, -8e4 * steady)

    damage = signed_cycles(stress, CURVE, Weakening(notch_bending=1.5)).damage(CURVE)

    expected = 1000 * basquin_damage(1.5e5 / BENDING_MODULUS, math.sqrt(3) * 1e5 / (2 * BENDING_MODULUS))
    assert damage == pytest.approx(expected, rel=5e-3, abs=0)


def test_a_moment_that_turns_with_the_shaft_does_no_damage():
    angle = np.linspace(0, 100, 3000)
    stress = rotating_stress(SECTION, angle, 0 * angle, 1e5 * np.cos(angle), 1e5 * np.sin(angle))
    assert np.ptp(stress.normal) < 1e-3 * 1e5 / BENDING_MODULUS


def test_loads_in_phase_give_the_von_mises_amplitude_and_mean():
    wave = np.tile([-1.0, 1.0], 5000)
    stress = SurfaceStress(40e6 + 100e6 * wave, 50e6 + 45e6 * wave)
    damage = signed_cycles(stress, CURVE, Weakening(1.2, 1.4)).damage(CURVE)
    amplitude, mean = math.hypot(120e6, math.sqrt(3) * 63e6), math.hypot(40e6, math.sqrt(3) * 50e6)
    assert damage == pytest.approx(4999.5 * basquin_damage(amplitude, mean), rel=1e-9, abs=0)


@pytest.mark.parametrize("count", [signed_cycles, von_mises_cycles])
def test_random_torsion_matches_the_rainflow_package(count):
    shear = 100e6 + 15e6 * np.random.default_rng(1).standard_normal(3000)
    expected = sum(
        n * basquin_damage(2 * span / 2, mean) for span, mean, n, *_ in rainflow.extract_cycles(math.sqrt(3) * shear)
    )
    cycles = count(SurfaceStress(0 * shear, shear), CURVE, Weakening(2.0, 2.0))
    assert cycles.damage(CURVE) == pytest.approx(expected, rel=1e-9, abs=0)
    assert cycles.condensed(CURVE.slope).damage(CURVE) == pytest.approx(expected, rel=1e-9, abs=0)
    other = SNCurve(1000e6, -0.105, 700e6)
    assert cycles.condensed(CURVE.slope).damage(other) == pytest.approx(cycles.damage(other), rel=2e-3, abs=0)


def test_past_the_knee_the_slope_is_haibachs():
    curve = SNCurve(1050e6, -0.2, 700e6, knee_cycles=1e6)
    knee = 1050e6 * 2e6**-0.2
    amplitudes, cycles = np.array([2 * knee, knee / 2]), np.array([1e6 / 2**5, 1e6 * 2**9])
    assert 1 / curve.damage_per_cycle(amplitudes) == pytest.approx(cycles)
    assert curve.amplitude(cycles) == pytest.approx(amplitudes)
    assert StressCycles(np.array([4.1 * knee]), np.ones(1)).is_low_cycle(curve)


def test_a_shoulder_matches_huss_and_schulz_din_743_example():
    """Ø 50 to Ø 42 with a fillet of 5, at a yield strength of 900 MPa; they print eight digits."""
    assert shoulder_notch_factors(0.042, 0.05, 0.005, 900e6) == pytest.approx((1.5286109, 1.2673985), abs=1e-6)


def test_size_and_surface_factors_at_their_defining_points():
    assert [size_factor(d) for d in (0.005, 0.0075, 0.15, 1.0)] == pytest.approx([1, 1, 0.8, 0.8])
    assert surface_factor(1e-6, 900e6) == 1
    assert surface_factor(10e-6, 2000e6) == pytest.approx(0.78)


def test_a_crack_leaves_its_share_of_the_polar_moment():
    cracked = SECTION.cracked(0.9)
    assert (cracked.diameter**4 - 0.1**4) / (0.2**4 - 0.1**4) == pytest.approx(0.9)


def test_scattered_curves_are_seeded_and_bounded():
    curves = scattered_curves(CURVE, 0.05, 500, seed=3)
    assert curves == scattered_curves(CURVE, 0.05, 500, seed=3) != scattered_curves(CURVE, 0.05, 500, seed=4)
    assert 0.049 < max(abs(curve.exponent / -0.1 - 1) for curve in curves) <= 0.05


def test_steel_weakens_with_size_unless_its_strength_is_entered():
    steel = ShaftMaterial()
    assert (steel.tensile_strength(0.1), steel.yield_strength(0.1)) == pytest.approx((900e6, 650e6))  # EN 10083
    assert steel.curve(0.2).coefficient == pytest.approx(1.5 * 750e6)
    assert "750 MPa" in steel.assumptions(0.2)[0]
    entered = ShaftMaterial(tensile_strength_mpa=814, sn_coefficient_mpa=1500)
    assert entered.curve(0.9).tensile_strength == 814e6
    assert entered.assumptions(0.9) == []
    with pytest.raises(ValueError, match="above the tensile strength"):
        ShaftMaterial(tensile_strength_mpa=500, yield_strength_mpa=600)
