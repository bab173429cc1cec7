"""The overview against the parts' own studies, and its duty cycle and reliability against plain calculations."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from engine.project.file import parse_project
from engine.project.keys import ABOUT
from engine.studies.context import Context
from engine.studies.lifetime.oil import GearboxOil
from engine.studies.shared.shaft_lives import bearing_lives
from tests.engine.studies.lifetime_cases import write_case

GEARBOX = """
format = 1

[loads.runs]
files = ["*.out"]

[bearings.roller]
type = "cylindrical-roller"
pitch_diameter_mm = 313
roller_diameter_mm = 60
roller_length_mm = 95
rollers_per_row = 14
clearance_mm = 0.06

[shafts.fast]
speed_ratio = 97
sections = [{ length_mm = 800, diameter_mm = 200 }]
gears = [{ position_mm = 300, pitch_radius_mm = 165 }]
supports.front = { position_mm = 100, bearing = "roller" }
supports.rear = { position_mm = 700, bearing = "roller" }

[studies.all]
type = "lifetime"
loads = "runs"
gearbox_shafts = ["fast"]
"""


@pytest.fixture
def example(example_folder, result_of):
    text = (example_folder / "nrel-5mw.toml").read_text(encoding="utf-8")
    return lambda name, changes=None: result_of(text, name, changes, folder=example_folder)


def lives(result, site="design"):
    return {row["part"]: row for row in result.table("parts").rows() if row["site"] == site}


def test_each_part_has_the_life_of_its_own_study_at_that_site(example):
    """The overview counts cycles only at the places that a screening picks; the shaft's study counts them at all."""
    overview = example("lifetime")
    for site in ("design", "inland"):
        parts = lives(overview, site)
        main, pitch, shaft = (
            example(name, {f"studies.{name}.site": site}) for name in ("life", "pitch_life", "main_shaft")
        )

        assert parts['Main bearing "main"']["life_years"] == pytest.approx(main.value("l10r_years"))
        assert parts['Main bearing "main"']["modified_life_years"] == pytest.approx(main.value("l10mr_years"))
        shorter = min(pitch.value("l10_years"), pitch.value("l10r_years"))
        assert parts['Pitch bearing "assumed_pitch"']["life_years"] == pytest.approx(shorter)
        assert parts['Pitch bearing "assumed_pitch"']["modified_life_years"] == pytest.approx(
            shorter * pitch.value("life_factor")
        )
        assert parts['Shaft "main"']["life_years"] == pytest.approx(min(shaft.table("places").columns[-2].cells()))
        for warning in (*main.warnings, *pitch.warnings, *shaft.warnings) if site == "design" else ():
            assert any(warning in text for text in overview.warnings)


def test_the_system_fails_with_the_first_of_its_parts(example):
    overview, shaft = example("lifetime"), example("main_shaft")
    parts = lives(overview)

    def survival(years):
        median, l10 = shaft.value("median_life_years"), shaft.value("l10_years")
        chance = stats.lognorm(math.log(median / l10) / stats.norm.ppf(0.9), scale=median).sf(years)
        for name, row in parts.items():
            if "bearing" in name:
                slope = 10 / 9 if "pitch" in name or "thrust" in name else 9 / 8
                scale = row["life_years"] / (-math.log(0.9)) ** (1 / slope)
                chance *= stats.weibull_min(slope, scale=scale).sf(years) ** (3 if "pitch" in name else 1)
        return chance

    assert overview.value("system_reliability") == pytest.approx(survival(20.0))
    assert overview.value("system_life_years") == pytest.approx(optimize.brentq(lambda t: survival(t) - 0.9, 0.01, 100))
    assert overview.value("shortest_life_years") == min(row["life_years"] for row in parts.values())
    assert sum(overview.table("wind_speeds").columns[-1].cells()) == pytest.approx(1)


def test_a_warning_about_a_studys_own_settings_is_passed_on(example):
    overview = example("lifetime", {"studies.pitch_life.hardness_hrc": 50})
    assert any(text.startswith('Pitch bearing "assumed_pitch": A raceway under 58 HRC') for text in overview.warnings)


def test_the_verdict_follows_the_design_life(example):
    shortest = example("lifetime").value("shortest_life_years")
    too_long, reached = (
        example("lifetime", {"studies.lifetime.design_life_years": f * shortest}) for f in (1.01, 0.99)
    )

    assert (too_long.verdict.level, too_long.value("short_parts")) == ("bad", 1)
    assert "Its geometry is assumed." in too_long.verdict.text
    assert reached.verdict.level != "bad"
    assert reached.verdict.text.startswith("Every part reaches")


def test_the_duty_cycle_gives_the_life_of_every_step_solved_alone(result_of, tmp_path):
    torque, speed = lambda t: 2600 + 1900 * np.sin(t / 2.1), lambda t: 9.5 + 2.6 * np.sin(t / 1.7)
    write_case(tmp_path / "a.out", 30, 0.1, LSShftMxa=torque, RotSpeed=speed)
    parts = lives(result_of(GEARBOX, "all"), None)

    time, project = np.arange(301) * 0.1, parse_project(GEARBOX, tmp_path / "test.toml")
    oil = GearboxOil()
    steps = bearing_lives(
        Context(project, ABOUT), "fast", torque(time) * 1e3 / 97, speed(time) * 97 * np.pi / 30, 1.0, oil
    )
    for support, exact in steps.items():
        part = parts[f'Gearbox bearing "{support}"']
        assert (
            0.995 < part["life_years"] * 8766 / exact.l10r_h <= 1
        )  # interpolating a convex damage errs on the safe side
        assert part["modified_life_years"] * 8766 == pytest.approx(exact.l10mr_h, rel=0.02)  # a_ISO is steeper still
        assert part["static_safety"] == pytest.approx(exact.static_safety, rel=1e-3)


def test_a_steady_torque_and_a_rotor_at_rest(result_of, tmp_path):
    write_case(tmp_path / "a.out", 5, LSShftMxa=4000)
    running = result_of(GEARBOX, "all").value("shortest_life_years")
    write_case(tmp_path / "b.out", 5, LSShftMxa=8000, RotSpeed=0)
    half_the_time = result_of(GEARBOX, "all")

    assert half_the_time.value("shortest_life_years") == pytest.approx(2 * running, rel=1e-3)
    radial = 2 / 3 * 8000e3 / 97 / 0.165 / math.cos(math.radians(20))
    static_rating = 44 * (1 - 60 / 313) * 14 * 95 * 60  # ISO 76
    assert half_the_time.value("static_safety") == pytest.approx(static_rating / radial, rel=0.02)  # end moments


def test_entering_one_key_of_the_oil_leaves_the_others_an_oils():
    project = parse_project(GEARBOX + "lubricant.temperature_c = 80", None)
    assert project.value_in_use(("studies", "all", "lubricant", "viscosity_40c_mm2_s")) == 320


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"studies.all.gearbox_shafts": []}, "There are no parts yet"),
        ({"studies.all.loads": None}, "take their torque and speed from a campaign"),
        ({"shafts.fast.gears": []}, "needs a gear"),
        ({"shafts.fast.speed_ratio": 1, "shafts.fast.hub_position_mm": -100}, "carries the rotor"),
        (
            {"studies.all.studies": ["a", "b"]}
            | {f"studies.{name}": {"type": "shaft-life", "loads": "runs", "shaft": "fast"} for name in "ab"},
            "would count twice",
        ),
        (
            {"studies.all.studies": ["a"], "studies.a": {"type": "main-bearing", "loads": "runs", "shaft": "fast"}},
            'In study "a": Shaft "fast" does not carry the rotor',
        ),
    ],
)
def test_what_cannot_be_judged_is_refused(outcome_of, tmp_path, changes, message):
    write_case(tmp_path / "a.out", 2, LSShftMxa=4000)
    assert message in outcome_of(GEARBOX, "all", changes).error
