"""The study of a shaft on its bearings, and the shaft's own view."""

import math

import numpy as np
import pytest

from engine.common.folders import EXAMPLES
from engine.results.figures import Handle, Line

GEARBOX = (EXAMPLES / "gearbox-shaft" / "gearbox-shaft.toml").read_text(encoding="utf-8")
BEAM = """
[shafts.beam]
self_weight = false
sections = [{ length_mm = 1000, diameter_mm = 50 }]
supports.a = { position_mm = 0 }
supports.b = { position_mm = 1000 }
point_loads = [{ position_mm = 500, fz_kn = -2 }]

[studies.bent]
type = "shaft-load"
shaft = "beam"
speed_rpm = 100
"""


def by_support(result):
    return {row["support"]: row for row in result.table("supports").rows()}


def test_the_papers_shaft_meets_the_independent_solver(acceptance):
    acceptance("gearbox-shaft.toml")


def test_a_beam_on_pins_has_the_textbook_moment_stress_and_deflection(result_of):
    result = result_of(BEAM, "bent")
    bending = 2000 * 1000**3 / (48 * 207e3 * math.pi * 50**4 / 64)
    shear = 2000 * 1000 / (4 * 7.8 / 8.8 * 207e3 / 2.6 * math.pi * 25**2)

    assert result.value("max_moment_knm") == pytest.approx(0.5)
    assert result.value("max_stress_mpa") == pytest.approx(32 * 5e5 / (math.pi * 50**3))
    assert result.value("max_deflection_mm") == pytest.approx(bending + shear)
    assert by_support(result)["a"]["l10r_h"] is None


def test_the_tables_hold_the_papers_gear_forces_and_iso_281s_life(result_of):
    result = result_of(GEARBOX, "loads")
    (gear,), left = result.table("gears").rows(), by_support(result)["left"]

    forces = [gear[f"{direction}_kn"] for direction in ("tangential", "axial", "radial")]
    assert forces == pytest.approx([14.286, 4.6417, 5.4672], rel=5e-5)  # Table 3 prints five figures
    assert left["l10_h"] == pytest.approx((150 / left["radial_kn"]) ** (10 / 3) * 1e6 / (60 * 3875))
    assert max(row["torque_knm"] for row in result.table("shaft").rows() if row["position_mm"] > 251) == 0
    assert len(result.table("stiffness")) == 15
    assert [wheel.label for wheel in result.animation.load(0).wheels] == ["left", "right", "ball"]


def test_the_comparison_holds_what_the_rigid_study_finds(result_of):
    beside = [row for row in result_of(GEARBOX, "loads").table("comparison").rows() if row["shaft"] == "rigid"]
    alone = by_support(result_of(GEARBOX, "loads", {"studies.loads.rigid": True}))

    assert [row["max_pressure_mpa"] for row in beside] == [row["max_pressure_mpa"] for row in alone.values()]


def test_a_supports_own_clearance_unloads_it_alone_and_is_warned_of(result_of):
    result = result_of(GEARBOX, "loads", {"shafts.input.supports.right.clearance_mm": 0.3})
    supports = by_support(result)

    assert [supports[name]["clearance_mm"] for name in ("left", "right")] == pytest.approx([0.07, 0.3])
    assert (supports["right"]["radial_kn"], supports["right"]["l10r_h"]) == (0, math.inf)
    assert '"right" is under its minimum load' in result.verdict.text


def test_a_housing_yields_by_its_stiffness_in_kn_per_mm(result_of):
    soft = {f"shafts.beam.supports.{name}.radial_stiffness_kn_mm": 10 for name in "ab"}

    assert result_of(BEAM, "bent", soft | {"studies.bent.rigid": True}).value("max_deflection_mm") == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shafts.input.supports.ball.axial": False}, 'Shaft "input": Nothing holds the shaft along its axis'),
        ({"shafts.input.supports.left.axial": True}, '"left" is to take thrust, but its bearing cannot'),
        ({"shafts.input.supports.left.clearance_mm": 70}, "70 µm is 0.07"),
        ({"studies.loads.hub_load.fx_kn": 5}, "has no hub"),
    ],
)
def test_a_load_that_cannot_be_carried_is_explained(outcome_of, changes, words):
    assert words in outcome_of(GEARBOX, "loads", changes).error


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"studies.loads.torque_nm": 60000}, "above the yield strength"),
        ({"studies.loads.torque_nm": 0}, "Nothing loads the supports"),
        ({"shafts.input.supports.ball.position_mm": 390}, '"right" and "ball" overlap by 15 mm'),
        ({"shafts.input.supports.left.position_mm": 200}, "bore of 75 mm, but the shaft is 77 mm"),
    ],
)
def test_a_doubtful_design_is_warned_of(result_of, changes, words):
    assert any(words in warning for warning in result_of(GEARBOX, "loads", changes).warnings)


def test_the_deflection_line_follows_a_dragged_support(result_of):
    def seen(changes):
        series = result_of(BEAM, "beam", changes, section="shafts").figures[0].series
        (line,) = [one for one in series if isinstance(one, Line) and one.label]
        return {one.field: one.x for one in series if isinstance(one, Handle)}, line

    handles, before = seen({})
    _, after = seen({"shafts.beam.supports.b.position_mm": 700})

    assert handles[("supports", "b", "position_mm")] == 1000
    assert handles[("point_loads", 0, "position_mm")] == 500
    assert np.interp(700, before.x, before.y) < -1
    assert np.interp(700, after.x, after.y) == pytest.approx(0, abs=1e-9)
    assert after.y[-1] > 1


def test_a_shaft_that_nothing_holds_is_still_drawn(result_of):
    result = result_of(BEAM, "beam", {"shafts.beam.supports.b": None}, section="shafts")

    assert "tipping" in result.verdict.text
    assert any(isinstance(one, Handle) for one in result.figures[0].series)


OVERHUNG = """
format = 1
[bearings.big]
type = "cylindrical-roller"
pitch_diameter_mm = 185
roller_diameter_mm = 28
roller_length_mm = 42
rollers_per_row = 15
profile = "logarithmic"
clearance_mm = 0.09
[bearings.long]
type = "cylindrical-roller"
pitch_diameter_mm = 150
roller_diameter_mm = 12
roller_length_mm = 40
rollers_per_row = 28
profile = "logarithmic"
clearance_mm = -0.01
[bearings.ball]
type = "four-point-ball"
pitch_diameter_mm = 167
ball_diameter_mm = 28.575
balls_per_row = 15
contact_angle_deg = 25
inner_conformity = 0.515
outer_conformity = 0.53
clearance_mm = 0.05
[shafts.middle]
tilt_deg = 6
sections = [
  { length_mm = 150, diameter_mm = 110, bore_mm = 60 },
  { length_mm = 500, diameter_mm = 130, bore_mm = 60 },
  { length_mm = 200, diameter_mm = 120, bore_mm = 80 },
]
point_loads = [{ position_mm = 850, fx_kn = -3, fy_kn = 4, my_knm = 0.5 }]
supports.a = { position_mm = 200, bearing = "big" }
supports.b = { position_mm = 720, bearing = "long" }
supports.c = { position_mm = 790, bearing = "ball", axial = true }
[[shafts.middle.gears]]
position_mm = 50
pitch_radius_mm = 90
helix_angle_deg = 10
pressure_angle_deg = 22.5
[[shafts.middle.gears]]
position_mm = 450
pitch_radius_mm = 300
helix_angle_deg = 14
torque_share = -1
mesh_angle_deg = 130
mass_kg = 150
[studies.loads]
type = "shaft-load"
shaft = "middle"
torque_nm = 6000
speed_rpm = 600
"""


def test_a_hollow_overhung_shaft_with_two_gears_meets_an_independent_solution(result_of):
    """From plain finite elements with 41 slices and exact Hertz contacts, without centrifugal load."""
    result = result_of(OVERHUNG, "loads")
    rows = result.table("supports").rows()

    assert [row["radial_kn"] for row in rows] == pytest.approx([103.734, 13.496, 1.584], abs=0.03)
    assert [row["max_element_load_kn"] for row in rows] == pytest.approx([36.114, 2.500, 0.808], rel=0.005)
    assert [row["l10r_h"] for row in rows] == pytest.approx([8707, 5.68e5, 4.035e6], rel=0.01)
    assert rows[2]["axial_kn"] == pytest.approx(3.983, abs=0.001)
    assert result.value("max_deflection_mm") == pytest.approx(0.3439, rel=0.001)
