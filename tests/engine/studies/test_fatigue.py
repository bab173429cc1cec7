"""A cosine of 1 Hz has one cycle a second, so its equivalent loads have a closed form."""

import math

import numpy as np
import pytest

from tests.engine.loads.writers import turbine, write_bladed, write_outb

YEAR_S = 8766 * 3600
PROJECT = """
[loads.runs]
files = ["a*.outb"]
[sites.coast]
type = "weibull"
shape = 2.0
scale_m_s = 10.0
[studies.dels]
type = "fatigue"
loads = "runs"
site = "coast"
channels = ["hub_my"]
exponents = [4, 10]
"""
SHARES = np.diff([-math.exp(-((edge / 10) ** 2)) for edge in (4, 8, 12)])


@pytest.fixture(autouse=True)
def two_cases(tmp_path):
    write_outb(tmp_path / "a06.outb", turbine(wind=6, rpm=9, amplitude=100))
    write_outb(tmp_path / "a10.outb", turbine(wind=10, rpm=12, amplitude=150))


def column(result, table, key):
    return np.array([row[key] for row in result.table(table).rows()])


def show_everything(result):
    return [chooser.show(option) for chooser in result.choosers for option in range(len(chooser.options))]


@pytest.mark.parametrize("name", ["fatigue.toml", "other-solvers.toml"])
def test_acceptance(acceptance, name):
    acceptance(name)


def test_equivalent_ranges_and_shares_of_damage(result_of):
    result = result_of(PROJECT, "dels")
    damage = np.array([SHARES * np.array([200.0, 300.0]) ** m for m in (4, 10)])
    expected = (20 * YEAR_S * damage.sum(axis=1) / 1e7) ** (1 / np.array([4, 10]))

    assert column(result, "cases", "rainflow_del") == pytest.approx([200, 200, 300, 300])
    assert column(result, "lifetime", "rainflow_del") == pytest.approx(expected)
    assert result.value("del_hub_my_m4") == pytest.approx(expected[0])
    assert column(result, "wind_speeds", "rainflow_share") == pytest.approx((damage.T / damage.sum(axis=1)).ravel())
    assert "half cycles" in result.value("residue")
    assert any("Hub moment My: far from Gaussian" in warning for warning in result.warnings)
    assert all(detail.figures for detail in show_everything(result))


def test_distributions_hold_all_hours_revolutions_and_cycles(result_of):
    result = result_of(PROJECT, "dels")
    seconds = 20 * YEAR_S * SHARES
    hours, levels = column(result, "durations", "duration_h"), column(result, "durations", "level")
    cycles, ranges = column(result, "ranges", "rainflow_cycles"), column(result, "ranges", "range")

    assert hours.sum() == pytest.approx(seconds.sum() / 3600)
    assert hours @ levels / hours.sum() == pytest.approx(500, abs=3)  # half a bin
    assert column(result, "durations", "revolutions").sum() == pytest.approx(seconds @ [9, 12] / 60)
    assert cycles[cycles > 0] == pytest.approx(seconds)
    assert ranges[cycles > 0] == pytest.approx([200, 300], abs=3.001)
    assert column(result, "range_mean", "mean") == pytest.approx(500, abs=3.001)


def test_roles_weigh_as_stated_and_extremes_do_no_damage(tmp_path, result_of):
    for name, rpm, amplitude in (("idle", 0.5, 200), ("stop", 6, 500), ("gust", 12, 9000)):
        write_outb(tmp_path / f"{name}.outb", turbine(rpm=rpm, amplitude=amplitude))
    groups = [
        {"role": "idling", "files": ["idle.outb"], "time_share": 0.1},
        {"role": "event", "files": ["stop.outb"], "events_per_year": 1000},
        {"role": "extreme", "files": ["gust.outb"]},
    ]
    result = result_of(PROJECT, "dels", {"loads.runs.groups": groups})
    yearly = YEAR_S * (0.9 * SHARES @ np.array([200.0, 300.0]) ** 4 + 0.1 * 400.0**4) + 1000 * 20 * 1000.0**4
    assert result.value("del_hub_my_m4") == pytest.approx((20 * yearly / 1e7) ** 0.25)
    assert column(result, "wind_speeds", "role")[::2].tolist() == ["production", "production", "idling", "event"]


def test_goodman_and_the_smallest_range(result_of, outcome_of):
    changes = {"studies.dels.ultimate_loads.hub_my": 1000, "studies.dels.smallest_ranges.hub_my": 250}
    assert column(result_of(PROJECT, "dels", changes), "cases", "rainflow_del") == pytest.approx([0, 0, 600, 600])
    error = outcome_of(PROJECT, "dels", {"studies.dels.ultimate_loads.hub_my": 450}).error
    assert 'a06.outb: the channel "hub_my" has a mean of 500' in error
    assert 'Did you mean "hub_my"' in outcome_of(PROJECT, "dels", {"studies.dels.ultimate_loads.hubmy": 900}).error


def test_a_second_campaign_from_another_solver_is_compared_in_the_same_unit(tmp_path, result_of):
    for wind, amplitude in ((6, 90), (10, 135)):
        (_, _, winds), _, (_, _, moment) = turbine(wind, amplitude=amplitude)
        channels = [("Hub wind speed magnitude", "L/T", winds), ("Stationary hub My", "FL", 1e3 * moment)]
        write_bladed(tmp_path / f"b{wind}.$PJ", channels)
    result = result_of(PROJECT + 'compare_with = "new"\n[loads.new]\nfiles = ["b*"]', "dels")
    for key in ("rainflow_change", "dirlik_change"):
        assert column(result, "comparison", key) == pytest.approx(-0.1, abs=1e-5)  # Bladed stores float32
    assert column(result, "comparison", "damage_ratio") == pytest.approx([0.9**4, 0.9**10], rel=1e-4)


def test_a_constant_channel_gives_zero_and_keeps_its_unit(result_of):
    result = result_of(PROJECT, "dels", {"studies.dels.channels": ["RotSpeed"]})
    assert [(row["rainflow_del"], row["dirlik_del"], row["unit"]) for row in result.table("lifetime").rows()] == [
        (0, 0, "rpm")
    ] * 2
    assert all(detail.figures for detail in show_everything(result))


def test_a_misspelt_channel_and_mixed_units_are_named(tmp_path, outcome_of):
    assert 'Did you mean "LSSTipMys"' in outcome_of(PROJECT, "dels", {"studies.dels.channels": ["LSSTipMy"]}).error
    write_outb(tmp_path / "a14.outb", [*turbine(wind=14)[::2], ("RotSpeed", "rad/s", np.ones(401))])
    error = outcome_of(PROJECT, "dels", {"studies.dels.channels": ["RotSpeed"]}).error
    assert '"rpm" in a06.outb, but in "rad/s" in a14.outb' in error
