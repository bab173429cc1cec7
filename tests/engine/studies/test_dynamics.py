"""The two studies in time, as a designer meets them."""

import pickle
import threading

import numpy as np
import pytest

from engine.common.errors import Cancelled
from engine.dynamics.integrator import Diverged
from engine.jobs import Job
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.studies.context import Context
from engine.studies.runner import run
from engine.studies.shared import dynamics_runs
from engine.studies.shared.dynamics_settings import LIGHT_OIL, Simulation
from engine.studies.shared.dynamics_shaft import shaft_sliding

PROJECT = """
format = 1
[bearings.roller]
type = "cylindrical-roller"
pitch_diameter_mm = 103.5
roller_diameter_mm = 15
roller_length_mm = 17
rollers_per_row = 18
clearance_mm = 0.05
[bearings.ball]
type = "four-point-ball"
pitch_diameter_mm = 102.5
ball_diameter_mm = 17.462
balls_per_row = 16
contact_angle_deg = 35
clearance_mm = 0.07
[bearings.spherical]
type = "spherical-roller"
pitch_diameter_mm = 103
roller_diameter_mm = 14
roller_length_mm = 11
rollers_per_row = 19
contact_angle_deg = 9
clearance_mm = 0.05
[shafts.fast]
self_weight = false
sections = [{ length_mm = 400, diameter_mm = 75 }]
gears = [{ position_mm = 200, pitch_radius_mm = 100, helix_angle_deg = 15 }]
supports.left = { position_mm = 50, bearing = "roller" }
supports.right = { position_mm = 350, bearing = "ball", axial = true }
[studies.rig]
type = "bearing-dynamics"
bearing = "roller"
radial_kn = 2
speed_rpm = 6000
curve_radial_kn = []
lubricant = { viscosity_40c_mm2_s = 15 }
[studies.shaft]
type = "shaft-dynamics"
shaft = "fast"
torque_nm = 1000
speed_rpm = 6000
lubricant = { viscosity_40c_mm2_s = 15 }
"""


def context_of(tmp_path, name, job=None, text=PROJECT):
    return Context(parse_project(text, tmp_path / "test.toml"), ItemKey("studies", name), job or Job())


def test_acceptance(acceptance):
    acceptance("dynamics.toml")


def test_the_curve_has_a_point_for_each_speed_and_load(result_of):
    curve = {"studies.rig.curve_radial_kn": [2, 1], "studies.rig.curve_speeds_rpm": [6000, 4000]}
    result = result_of(PROJECT, "rig", curve)
    rows = result.table("curve").rows()

    assert [(row["speed_rpm"], row["radial_kn"]) for row in rows] == [(4000, 1), (4000, 2), (6000, 1), (6000, 2)]
    assert rows[3]["cage_speed_rpm"] == result.value("cage_speed_rpm")
    assert rows[0]["cage_speed_rpm"] < rows[1]["cage_speed_rpm"] < 4000 * 0.5 * (1 - 15 / 103.5)
    assert result.value("radial_kn") == pytest.approx(2, rel=1e-3)


def test_assumptions_say_which_were_entered(result_of):
    result = result_of(PROJECT, "rig", {"studies.rig.simulation.traction_peak": 0.08})
    rows = {row["quantity"]: (row["value"], row["source"]) for row in result.table("assumptions").rows()}

    assert rows["Peak traction"] == (0.08, "entered")
    assert rows["Traction at high slip"] == (pytest.approx(0.06), "assumed")
    assert rows["Oil fraction"][1] == "assumed"


def test_skidding_and_an_unsettled_run_are_reported(result_of):
    result = result_of(PROJECT, "rig", {"studies.rig.radial_kn": 0.02, "studies.rig.simulation.max_duration_s": 0.2})

    assert result.value("settled") is False
    assert result.verdict.text.startswith("Not settled")
    assert any("had not settled" in warning for warning in result.warnings)
    assert any("Skidding" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("radial_kn", "axial_kn", "words"), [(0, 5, None), (5, 0, "more than two points"), (5, 4.5, "balls slide")]
)
def test_balls_that_cannot_roll_are_reported_though_their_cage_keeps_its_speed(result_of, radial_kn, axial_kn, words):
    changes = {"bearing": "ball", "radial_kn": radial_kn, "axial_kn": axial_kn, "speed_rpm": 3875}
    result = result_of(PROJECT, "rig", {f"studies.rig.{key}": value for key, value in changes.items()})

    assert result.value("cage_slip") < 0.05
    assert result.verdict.level == ("warning" if words else "good")
    assert any(words in warning for warning in result.warnings) if words else not result.warnings


def test_a_bearing_with_two_rows_is_reported_whole(result_of):
    changes = {"studies.rig.bearing": "ball", "bearings.ball.rows": 2, "studies.rig.axial_kn": 8}
    result = result_of(PROJECT, "rig", changes)
    rows = result.table("rows").rows()

    assert result.value("axial_kn") == pytest.approx(8, rel=1e-3)
    assert [row["axial_kn"] for row in rows] == pytest.approx([4, 4], rel=0.02)
    assert result.value("l10r_h") == pytest.approx(rows[0]["l10r_h"] * 2**-0.9, rel=0.05)


def test_two_rows_report_the_peaks_of_the_worse_and_an_ellipse_over_a_shoulder(result_of):
    rig = {"bearing": "ball", "radial_kn": 5, "axial_kn": 8, "tilt_mrad": -0.5, "curve_radial_kn": [5]}
    changes = {"bearings.ball.rows": 2, "bearings.ball.inner_shoulder_diameter_mm": 89.5}
    result = result_of(PROJECT, "rig", changes | {f"studies.rig.{key}": value for key, value in rig.items()})
    rows, (point,) = result.table("rows").rows(), result.table("curve").rows()

    for key in ("sliding_m_s", "smearing_mpa_m_s"):
        assert result.value(key) == point[key] == max(row[key] for row in rows)
    assert result.value("min_film_um") == min(row["min_film_um"] for row in rows)
    assert sum("over the groove's shoulder" in warning for warning in result.warnings) == 1


def test_a_tilt_means_the_same_on_the_rig_as_in_the_static_study(result_of):
    """Under thrust, a tilt one way adds to the radial load's peak, and the other way takes from it."""
    load = {"bearing": "ball", "radial_kn": 10, "axial_kn": 10, "speed_rpm": 3000, "tilt_mrad": 1}
    changes = {f"studies.rig.{key}": value for key, value in load.items()}
    simulated = result_of(PROJECT, "rig", changes).value("max_element_load_kn")
    same, opposite = (
        result_of(PROJECT, "static", {"studies.static": load | {"type": "bearing-load", "tilt_mrad": tilt}}).value(
            "max_element_load_kn"
        )
        for tilt in (1, -1)
    )

    assert simulated == pytest.approx(same, rel=0.05)  # statics has no friction and no centrifugal force
    assert simulated != pytest.approx(opposite, rel=0.1)


@pytest.mark.parametrize("name", ["rig", "shaft"])
def test_a_rating_in_the_wrong_unit_is_doubted(result_of, name):
    result = result_of(PROJECT, name, {"bearings.roller.dynamic_rating_kn": 150_000, "studies.shaft.compare": False})

    assert any("dynamic rating entered" in warning for warning in result.warnings)


def test_the_shaft_has_its_figures_its_animation_and_a_rigid_twin(result_of):
    result = result_of(PROJECT, "shaft")
    keys = [figure.key for figure in result.figures]
    by_load, by_sliding = map(result.animation.load, (0, 1))
    spectrum = result.choosers[0].show(1).figures[0]

    assert len(keys) == len(set(keys))
    assert {"orbits", "loads", "orbital_speed", "sliding", "whirl", "losses", "smearing", "film"} < set(keys)
    assert "outer pass" in [series.label for series in spectrum.series]
    assert [wheel.rings[0].values.shape[1] for wheel in by_load.wheels] == [18, 16]
    assert by_sliding.scale.unit == "m/s"
    # The rollers carry most where the mesh pushes the shaft: up, and to the left.
    ring = by_load.wheels[0].rings[0]
    assert -30 < np.degrees(np.angle(np.sum(ring.values * np.exp(1j * ring.angles_rad)))) < -3
    flexible, rigid = (result.table(key).rows()[0] for key in ("supports", "compared_supports"))
    assert flexible["radial_kn"] == pytest.approx(flexible["static_radial_kn"], rel=0.02)
    assert flexible["max_pressure_mpa"] != rigid["max_pressure_mpa"]


def test_a_spherical_bearing_is_a_spring_and_the_result_says_so(result_of):
    result = result_of(
        PROJECT, "shaft", {"shafts.fast.supports.right.bearing": "spherical", "studies.shaft.compare": False}
    )
    (row,) = result.table("supports").rows()

    assert row["radial_kn"] == pytest.approx(row["static_radial_kn"], rel=0.01)
    assert any("not simulated" in warning for warning in result.warnings)


def test_sliding_for_the_clearance_study_follows_the_clearance(tmp_path):
    context, oil = context_of(tmp_path, "shaft"), Lubricant(**LIGHT_OIL)
    tight, loose = (shaft_sliding(context, "fast", 500, 6000, {"left": gap}, oil, Simulation()) for gap in (0.0, 2e-4))

    assert tight.settled
    assert loose.settled
    assert set(tight.supports) == {"left", "right"}
    assert tight.supports["left"].cage_slip < 0.7 * loose.supports["left"].cage_slip


def test_curves_grow_while_the_job_runs_and_cancel_stops_it_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(dynamics_runs, "_PUBLISH_EVERY_S", 0.0)
    cancelled, lengths = threading.Event(), []

    def on_partial(result):
        lengths.append(len(result.figures[0].series[0].x))
        if len(lengths) == 4:
            cancelled.set()

    endless = PROJECT + "simulation = { min_duration_s = 1000 }"
    with pytest.raises(Cancelled):
        run(context_of(tmp_path, "shaft", Job(on_partial=on_partial, cancelled=cancelled), endless))

    assert lengths == [2, 3, 4, 5]  # one call of the kernel after the cancel, and no more


def test_a_diverged_run_gives_no_numbers_and_offers_the_remedy(outcome_of):
    outcome = outcome_of(PROJECT, "shaft", {"studies.shaft.simulation.step_us": 20})

    assert outcome.result is None
    assert "diverged" in outcome.error
    assert "Shorten the time step" in outcome.error
    assert outcome.actions[0].changes == {("studies", "shaft", "simulation", "step_us"): None}


def test_a_divergence_survives_the_way_back_from_a_cluster():
    error = pickle.loads(pickle.dumps(Diverged("text", 1e-6, step_too_long=True)))

    assert (str(error), error.step, error.step_too_long) == ("text", 1e-6, True)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("rig", {"studies.rig.axial_kn": 1}, "carries no thrust"),
        ("rig", {"studies.rig.speed_rpm": 0.01}, "hours of computing"),
        ("rig", {"studies.rig.bearing": "spherical"}, "spherical"),
        ("rig", {"studies.rig.simulation": {"traction_peak": 0.04, "traction_plateau": 0.05}}, "under the peak"),
        (
            "rig",
            {
                "bearings.roller.cage": {
                    "outer_diameter_mm": 113,
                    "width_mm": 17,
                    "pocket_diameter_mm": 16,
                    "pocket_length_mm": 17.3,
                }
            },
            "no rims",
        ),
        ("shaft", {"studies.shaft.unbalance_position_mm": 500}, "beyond the end"),
        (
            "shaft",
            {"shafts.fast.supports.left.bearing": None, "shafts.fast.supports.right.bearing": None},
            "only those",
        ),
    ],
)
def test_bad_input_is_explained(outcome_of, name, changes, words):
    assert words in outcome_of(PROJECT, name, changes).error
