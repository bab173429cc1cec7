import math

import numpy as np
import pytest

from engine.bearings.equilibrium import solve
from engine.results.figures import Dimension, Shape
from engine.studies.shared.bearing_results import BearingState, pressure_map
from tests.bearing_items import PITCH_BEARING
from tests.engine.bearings.samples import NU215

PROJECT = f"""
[bearings.roller]
type = "cylindrical-roller"
pitch_diameter_mm = 103.5
roller_diameter_mm = 15
roller_length_mm = 15.5
rollers_per_row = 18
clearance_mm = 0
dynamic_rating_kn = 130

[bearings.ball]
{PITCH_BEARING}

[bearings.spherical]
type = "spherical-roller"
bore_mm = 750
outer_diameter_mm = 1220
width_mm = 365
e = 0.28
mounting = {{ clearance_class = "CN", shaft_interference_mm = [0.1, 0.2] }}

[studies.load]
type = "bearing-load"
bearing = "roller"
radial_kn = 20
speed_rpm = 1000
"""


def study(**values):
    return {f"studies.load.{key}": value for key, value in values.items()}


def test_lives_in_hours(result_of):
    """1729 million revolutions is an independent ISO/TS 16281 figure; a_ISO is ISO 281's formula at κ ≥ 4."""
    grease = {"viscosity_40c_mm2_s": 460, "contamination_factor": 0.2}
    result = result_of(PROJECT, "load", study(lubricant=grease, reliability_percent=99))
    assert result.value("l10_h") == pytest.approx(6.5 ** (10 / 3) * 1e6 / 60e3)
    assert result.value("l10r_h") == pytest.approx(1729e6 / 60e3, rel=0.01)  # the centrifugal load costs a little
    limit = 44 * (1 - 15 / 103.5) * 18 * 15.5 * 15 / 8.2 * (100 / 103.5) ** 0.3
    a_iso = 0.1 * (1 - (1.5859 - 1.2348 / 4**0.071739) * (0.2 * limit / 20e3) ** 0.4) ** -9.185
    assert result.value("l10m_h") / result.value("l10_h") == pytest.approx(0.25 * a_iso, rel=0.01)  # a1 has two digits
    assert result.warnings == []


def test_a_duty_table_sums_damage_by_revolutions(result_of):
    duty = [
        {"radial_kn": 10, "speed_rpm": 3000, "duration_h": 600},
        {"radial_kn": 30, "speed_rpm": -500, "duration_h": 300},
        {"radial_kn": 50, "speed_rpm": 0, "duration_h": 100},
    ]
    result = result_of(PROJECT, "load", study(duty=duty, radial_kn=0))
    turns = np.array([3000 * 600, 500 * 300]) * 60.0
    load = (turns @ np.array([10, 30]) ** (10 / 3) / turns.sum()) ** 0.3
    assert result.value("equivalent_load_kn") == pytest.approx(load)
    assert result.value("l10_h") == pytest.approx(1e6 * (130 / load) ** (10 / 3) / (turns.sum() / 1000))
    assert result.value("static_safety") == pytest.approx(157.5 / 50, rel=1e-3)
    assert result.table("steps").rows()[2]["damage_share"] == 0
    assert len(result.choosers[0].show(1).figures) == 4


def test_every_ball_is_listed_and_together_they_balance_the_load(result_of):
    result = result_of(PROJECT, "load", study(bearing="ball", radial_kn=300, axial_kn=600, moment_knm=1e4, speed_rpm=1))
    rows = result.table("elements").rows()
    assert len(rows) == 2 * 2 * 125
    thrust = radial = 0.0
    for row in (row for row in rows if row["inner_load_kn"]):
        angle = math.radians(row["contact_angle_deg"])
        thrust += row["inner_load_kn"] * math.sin(angle) * (1 if "+x" in row["row"] else -1)
        radial += row["inner_load_kn"] * math.cos(angle) * math.cos(math.radians(row["angle_deg"]))
    assert (thrust, radial) == pytest.approx((600, 300), abs=1)  # one cage position against the mean over all
    assert result.value("equivalent_load_kn") == pytest.approx(7851, abs=0.5)
    assert result.value("max_element_load_kn") == pytest.approx(77.4, rel=0.1)  # DG03's rough formula


def test_a_held_tilt_gives_the_moment_that_would_cause_it(result_of):
    held = result_of(PROJECT, "load", study(tilt_mrad=1.0))
    free = result_of(PROJECT, "load", study(moment_knm=held.value("moment_knm")))
    assert free.value("tilt_mrad") == pytest.approx(1.0, rel=1e-6)
    assert any("leave out the moment" in warning for warning in free.warnings)


@pytest.mark.parametrize("bearing", ["roller", "ball", "spherical"])
def test_no_load_and_no_speed(result_of, bearing):
    result = result_of(PROJECT, "load", study(bearing=bearing, radial_kn=0, speed_rpm=0))
    assert result.value("l10r_h") == math.inf
    assert result.value("max_element_load_kn") == 0
    assert result.animation.load(0).scale.limits == (0, 1)


def test_the_animation_turns_the_cage_and_loads_the_bottom(result_of):
    clip = result_of(PROJECT, "load").animation.load(0)
    ring = clip.wheels[0].rings[0]
    assert clip.time_s[-1] == pytest.approx(60 / (1000 * 0.4275), rel=1e-3)
    assert math.cos(ring.angles_rad.flat[ring.values.argmax()]) == pytest.approx(-1, abs=1e-3)
    assert clip.wheels[0].load_z[0] == pytest.approx(-20)


def test_a_load_that_the_type_cannot_carry_is_refused(outcome_of):
    assert (
        'Bearing "roller": This type of bearing carries no thrust'
        in outcome_of(PROJECT, "load", study(axial_kn=1)).error
    )
    assert "carries no moment" in outcome_of(PROJECT, "load", study(bearing="spherical", moment_knm=1)).error


@pytest.mark.parametrize(("bearing", "pitch"), [("roller", 103.5), ("ball", 3558), ("spherical", 985)])
def test_the_section_is_to_scale_and_fills_the_bearings_size(result_of, bearing, pitch):
    section, end_view = result_of(PROJECT, bearing, section="bearings").figures[:2]
    dimensions = {one.field[0]: one for one in section.series if isinstance(one, Dimension)}
    shapes = [one for one in section.series if isinstance(one, Shape)]
    x, y = (np.concatenate([getattr(shape, axis) for shape in shapes]) for axis in "xy")
    assert dimensions["pitch_diameter_mm"].end[1] == pytest.approx(pitch / 2)
    assert np.nanmin(y) == pytest.approx(dimensions["bore_mm"].end[1])
    assert np.nanmax(y) == pytest.approx(dimensions["outer_diameter_mm"].end[1])
    assert np.nanmax(x) == pytest.approx(dimensions["width_mm"].end[0])
    assert dimensions["bore_mm"].estimated == (bearing != "spherical")
    assert np.nanmax(end_view.series[0].x) == pytest.approx(np.nanmax(y))


@pytest.mark.parametrize(("axial_kn", "warned"), [(0, True), (2000, False)])
def test_an_axial_rating_under_radial_load_is_warned_of(result_of, axial_kn, warned):
    result = result_of(PROJECT, "load", study(bearing="ball", radial_kn=1000, axial_kn=axial_kn, speed_rpm=1))
    assert any("mostly radial" in warning for warning in result.warnings) == warned
    assert (result.value("l10_h") > 3 * result.value("l10r_h")) == warned


def test_what_has_no_effect_or_is_implausible_is_named(result_of):
    changes = study(bearing="spherical", radial_kn=900, tilt_mrad=2) | {"bearings.spherical.static_rating_kn": 29e6}
    warnings = " ".join(result_of(PROJECT, "load", changes).warnings)
    assert "tilt changes nothing" in warnings
    assert "static rating entered" in warnings


@pytest.mark.parametrize(("upwards_n", "centre_deg"), [(2e4, 0), (-2e4, 180)])
def test_a_pressure_map_shows_the_load_zone_in_one_piece(upwards_n, centre_deg):
    displacement = solve(NU215, np.array([[0, 0, upwards_n, 0, 0]]))[0]
    figure = pressure_map(BearingState(NU215, displacement), "map", "Contacts")
    (cells,) = figure.series
    highest = cells.z.max(axis=0)
    assert figure.x.limits == (centre_deg - 180, centre_deg + 180) == (cells.x[0], cells.x[-1])
    assert cells.x[highest.argmax()] == centre_deg
    assert not highest[np.abs(cells.x - centre_deg) > 90].any()


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({}, True),
        ({"speed_rpm": 12}, False),
        ({"duty": [{"radial_kn": 9, "speed_rpm": -900, "duration_h": 1}], "speed_rpm": 0}, True),
    ],
)
def test_a_fast_bearing_says_when_it_is_rated_with_the_main_bearings_lubricant(result_of, changes, warned):
    assert any("No viscosity" in text for text in result_of(PROJECT, "load", study(**changes)).warnings) == warned
