"""Shaft lives against closed forms: steady loads give one equal cycle a turn."""

import math
from statistics import NormalDist

import numpy as np
import pytest
import rainflow

from engine.fatigue.stress import shoulder_notch_factors
from tests.engine.studies.lifetime_cases import write_case

PROJECT = """
[loads.steady]
files = ["a.out"]

[shafts.main]
hub_position_mm = -1000
self_weight = false
sections = [{ length_mm = 3000, diameter_mm = 500, bore_mm = 100 }]
supports.front = { position_mm = 1000, axial = true }
supports.rear = { position_mm = 3000 }
material = { tensile_strength_mpa = 800, yield_strength_mpa = 600, sn_coefficient_mpa = 1200, sn_exponent = -0.1, size_factor = 0.8, surface_factor = 0.9 }

[studies.shaft]
type = "shaft-life"
loads = "steady"
shaft = "main"
"""  # noqa: E501
MODULUS = math.pi / 32 * (0.5**4 - 0.1**4) / 0.5
TURNS_A_YEAR = 15 * 60 * 8766
COUNTING = 0.02  # of 60 turns, the first and last half cycles are cut short


def years_at(amplitude_pa, mean_pa=0.0, notch=1.0):
    """Basquin's line with Goodman's correction and DIN 743's total factor."""
    raised = (notch / 0.8 + 1 / 0.9 - 1) * amplitude_pa / (1 - mean_pa / 800e6)
    return 0.5 * (raised / 1200e6) ** -10 / TURNS_A_YEAR


def test_rotating_bending_under_a_steady_torque(result_of, tmp_path):
    write_case(tmp_path / "a.out", 240, LSShftFzs=-700, LSShftMxa=1500)
    result = result_of(PROJECT, "shaft")

    bending, shear = 700e3 * 2.0 / MODULUS, 1500e3 / (2 * MODULUS)
    median = years_at(bending, math.sqrt(3) * shear)
    assert result.value("critical_position_mm") == 1000
    assert result.value("median_life_years") == pytest.approx(median, rel=COUNTING)
    weaker = math.exp(NormalDist().inv_cdf(0.9) * 0.08)
    assert result.value("l10_years") == pytest.approx(median / weaker**10, rel=COUNTING)
    assert result.value("static_safety") == pytest.approx(600e6 / math.hypot(bending, math.sqrt(3) * shear))
    assert result.value("damage") == pytest.approx(20 / result.value("l10_years"))


def test_a_moment_that_turns_with_the_shaft_does_not_tire_it(result_of, tmp_path):
    turn = 2 * np.pi * 15 / 60
    write_case(
        tmp_path / "a.out", LSSTipMys=lambda t: 1400 * np.cos(turn * t), LSSTipMzs=lambda t: 1400 * np.sin(turn * t)
    )
    assert result_of(PROJECT, "shaft").value("l10_years") == math.inf


def test_a_notch_takes_over_as_the_critical_section(result_of, tmp_path):
    write_case(tmp_path / "a.out", 240, LSShftFzs=-700)
    result = result_of(PROJECT, "shaft", {"studies.shaft.notches": [{"position_mm": 1500, "bending_factor": 2}]})

    assert result.value("critical_position_mm") == 1500
    expected = years_at(0.75 * 1400e3 / MODULUS, notch=2)
    assert result.value("median_life_years") == pytest.approx(expected, rel=COUNTING)


def test_a_shoulder_is_checked_on_its_thin_side_with_its_notch(result_of, tmp_path):
    write_case(tmp_path / "a.out", 240, LSShftFzs=-700)
    sections = [{"length_mm": 900, "diameter_mm": 700}, {"length_mm": 2100, "diameter_mm": 500, "bore_mm": 100}]
    result = result_of(PROJECT, "shaft", {"shafts.main.sections": sections})

    assert (result.value("critical_position_mm"), result.value("critical_place")) == (900, "Shoulder Ø 500/700")
    assert result.value("notch_factor") == shoulder_notch_factors(0.5, 0.7, 0.01, 600e6)[0]
    expected = years_at(700e3 * 1.9 / MODULUS, notch=result.value("notch_factor"))
    assert result.value("median_life_years") == pytest.approx(expected, rel=COUNTING)
    assert any("No fillet radius is given at x = 900 mm" in text for text in result.warnings)


def test_a_fast_shaft_turns_faster_than_the_loads_are_sampled(result_of, tmp_path):
    write_case(tmp_path / "a.out", LSShftMxa=4000)
    changes = {
        "shafts.main.hub_position_mm": None,
        "shafts.main.speed_ratio": 80,  # exactly one turn a sample
        "shafts.main.sections": [{"length_mm": 3000, "diameter_mm": 200}],
        "shafts.main.gears": [{"position_mm": 2000, "pitch_radius_mm": 400}],
    }
    result = result_of(PROJECT, "shaft", changes)

    modulus, mesh_force = math.pi / 32 * 0.2**3, 50e3 / 0.4 / math.cos(math.radians(20))
    expected = years_at(mesh_force * 2.0 / 4 / modulus, math.sqrt(3) * 50e3 / (2 * modulus)) / 80
    assert result.value("median_life_years") == pytest.approx(expected, rel=0.002)  # half a cycle in 1200


def test_an_extreme_case_counts_once_with_its_factor_and_only_statically(result_of, tmp_path):
    write_case(tmp_path / "a.out", 240, LSShftFzs=-700)
    write_case(tmp_path / "storm.out", LSShftFzs=-3000)
    groups = [{"role": "extreme", "files": ["storm.out"], "load_factor": 1.35}]
    result = result_of(PROJECT, "shaft", {"loads.steady.groups": groups})

    assert result.value("static_safety") == pytest.approx(600e6 / (1.35 * 6000e3 / MODULUS))
    assert result.value("median_life_years") == pytest.approx(years_at(1400e3 / MODULUS), rel=COUNTING)
    assert result.verdict.level == "bad"
    assert any("The shaft yields" in text for text in result.warnings)


def test_a_notch_beyond_the_shaft_is_refused(outcome_of, tmp_path):
    write_case(tmp_path / "a.out")
    outcome = outcome_of(PROJECT, "shaft", {"studies.shaft.notches": [{"position_mm": 3100}]})
    assert 'The notch at 3100 mm lies beyond shaft "main"' in outcome.error


@pytest.mark.parametrize("exponent", [-0.1, -0.25])
def test_a_quick_run_finds_the_place_that_a_whole_one_does(result_of, tmp_path, exponent):
    """The large moment turns with the shaft and does no harm, so the torque breaks it where there is no bending."""
    turning = {"LSSTipMys": lambda t: 3000 * np.cos(np.pi / 2 * t), "LSSTipMzs": lambda t: 3000 * np.sin(np.pi / 2 * t)}
    write_case(tmp_path / "a.out", LSShftMxa=lambda t: 1500 * np.sin(np.pi / 2 * t), **turning)
    text = PROJECT.replace("-0.1,", f"{exponent},")
    text += """notches = [
  { position_mm = 500, bending_factor = 3, torsion_factor = 1 },
  { position_mm = 3000, bending_factor = 1, torsion_factor = 2 },
]
[studies.quick]
type = "sweep"
study = "shaft"
vary = { "studies.shaft.design_life_years" = [20] }
"""
    point = result_of(text, "quick").table("points").rows()[0]

    amplitude = (2 / 0.8 + 1 / (0.575 * 0.9 + 0.425) - 1) * math.sqrt(3) * 1500e3 / (2 * MODULUS)
    years = 0.5 * (amplitude / 1200e6) ** (1 / exponent) / TURNS_A_YEAR
    assert point["critical_position_mm"] == 3000
    assert point["median_life_years"] == pytest.approx(years, rel=0.07)  # one of 15 cycles is cut short
    assert point["l10_years"] == result_of(text, "shaft").value("l10_years")


@pytest.mark.parametrize("gust_s", [30.0, 30.5, 31.0, 31.5])
def test_a_gust_is_counted_at_the_point_that_it_hits(result_of, tmp_path, gust_s):
    """Against the `rainflow` package at 36 points round the shaft. A slow turning moment draws the variance aside."""
    time = np.arange(1201) * 0.05
    angle = np.pi / 2 * time
    swell = 600 * np.sin(0.3 * time)
    moment_y = 1000 + 3000 * np.exp(-(((time - gust_s) / 0.4) ** 2)) + swell * np.cos(angle)
    moment_z = swell * np.sin(angle)
    write_case(tmp_path / "a.out", LSSTipMys=moment_y, LSSTipMzs=moment_z)

    def damage(point):
        stress = 1e3 * (moment_y * np.sin(angle + point) - moment_z * np.cos(angle + point)) / MODULUS
        cycles = rainflow.extract_cycles(stress)
        return sum(count / years_at(span / 2, abs(mean)) for span, mean, count, *_ in cycles if span > 1e3)

    years = 15 / max(map(damage, np.radians(np.arange(0, 180, 5))))  # the record has 15 turns
    assert result_of(PROJECT, "shaft").value("median_life_years") == pytest.approx(years, rel=0.1)  # 1 % of stress
