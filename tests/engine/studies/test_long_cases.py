"""A case that is too long for memory gives in stretches what it gives whole.

The whole is the reference here. Each study's own tests hold it to closed forms.
"""

from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from engine.common.cache import STAGES
from engine.drivetrain import long_signals
from engine.loads.case import Case
from engine.loads.mapping import SignalMapping
from engine.studies.shared import case_figures, stretches
from engine.studies.views.loads.channels import history_figure
from tests.benchmarks.harness import EXAMPLE
from tests.engine.drivetrain import helpers
from tests.engine.studies import lifetime_cases, test_shaft_life

ONE_CASE = {"loads.dlc12.files": [str(sorted((EXAMPLE.parent / "dlc12").glob("*.outb"))[5])]}
MOTION = helpers.run(helpers.TWO, 1500, 20)  # three periods
LOG = helpers.two_mass_columns(MOTION)
RANDOM = np.random.default_rng(5)


@pytest.fixture
def both(outcome_of, monkeypatch):
    """both(rows, ...) gives all that a run shows, whole and then in stretches of so many rows."""

    def run_twice(rows, *arguments, **options):
        STAGES.clear()
        whole = shown(outcome_of(*arguments, **options))
        STAGES.clear()
        monkeypatch.setattr(stretches, "STRETCH_ROWS", rows)
        monkeypatch.setattr(long_signals, "PIECE_SAMPLES", rows)
        monkeypatch.setattr("engine.loads.case._PIECE_ROWS", rows)
        monkeypatch.setattr("engine.common.arrays._PIECE_SIZE", rows)
        monkeypatch.setattr("engine.loads.load_file._BATCH_BYTES", rows)
        return whole, shown(outcome_of(*arguments, **options))

    yield run_twice
    STAGES.clear()


def shown(outcome):
    if not (result := outcome.result):
        return {"error": outcome.error}
    details = [chooser.show(chooser.default) for chooser in result.choosers]
    return result.as_json() | {"drawn": [result.figures, details, result.animation and result.animation.load(0)]}


def assert_same(found, expected, rel, where=""):
    """An array is compared to its largest value."""
    if is_dataclass(expected):
        found, expected = ({one.name: getattr(own, one.name) for one in fields(own)} for own in (found, expected))
    if isinstance(expected, dict):
        assert found.keys() == expected.keys(), where
        for key in expected:
            assert_same(found[key], expected[key], rel, f"{where}/{key}")
    elif isinstance(expected, list | tuple):
        for place, pair in enumerate(zip(found, expected, strict=True)):
            assert_same(*pair, rel, f"{where}/{place}")
    elif isinstance(expected, np.ndarray) and expected.dtype.kind == "f":
        size = np.abs(expected[np.isfinite(expected)]).max(initial=0.0)
        np.testing.assert_allclose(found, expected, rtol=0, atol=rel * size, err_msg=where)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=rel, abs=0, nan_ok=True), where
    elif not callable(expected):
        assert np.array_equal(found, expected), (where, found, expected)


@pytest.mark.parametrize("rows", [1000, 4321])  # 1000 leaves a last stretch of one step
@pytest.mark.parametrize(
    ("section", "name"), [("studies", "main_shaft"), ("studies", "pitch_life"), ("loads", "dlc12")]
)
def test_the_example(both, section, name, rows):
    whole, pieced = both(rows, EXAMPLE.read_text(), name, ONE_CASE, section, EXAMPLE.parent)
    assert "error" not in whole
    assert_same(pieced, whole, 1e-9)


def test_the_example_s_lifetime_with_a_shaft_whose_bearings_share_the_load(both):
    """Each stretch has its own interpolation of the bearings' loads, within 0.2 %; life goes with their 8th power."""
    changes = ONE_CASE | {"studies.lifetime.studies": ["fast_shaft"]}
    whole, pieced = both(4321, EXAMPLE.read_text(), "lifetime", changes, folder=EXAMPLE.parent)
    assert_same(pieced["tables"], whole["tables"], 0.016)


@pytest.mark.parametrize("speed_ratio", [1, 83])
def test_a_shaft_without_an_azimuth_under_bending_and_torsion(both, tmp_path, monkeypatch, speed_ratio):
    """The fast one has several crests between two steps, and so between two stretches."""
    loads = {name: 500 * RANDOM.standard_normal(1201) for name in ("LSShftFxa", "LSSTipMys", "LSShftMxa")}
    lifetime_cases.write_case(tmp_path / "a.out", LSShftFzs=-700, RotSpeed=lambda t: 4 + 11 * np.cos(t / 9), **loads)
    fast = {
        "shafts.main.hub_position_mm": None,
        "shafts.main.speed_ratio": speed_ratio,
        "shafts.main.sections": [{"length_mm": 3000, "diameter_mm": 90}],
        "shafts.main.gears": [{"position_mm": 2000, "pitch_radius_mm": 400}],
    }
    monkeypatch.setattr("engine.studies.shaft_life.histories._VALUES_IN_A_BLOCK", 70)
    whole, pieced = both(100, test_shaft_life.PROJECT, "shaft", fast if speed_ratio > 1 else None)
    assert whole["summary"]["damage"] > 0
    assert_same(pieced, whole, 1e-9)


def test_fatigue_and_the_opening_of_a_case(both):
    whole, pieced = both(1000, EXAMPLE.read_text(), "fatigue", ONE_CASE, folder=EXAMPLE.parent)
    assert whole["tables"]["cases"][0]["wind_speed_m_s"] > 10
    assert_same(pieced, whole, 1e-9)


def test_bad_values_are_counted_over_all_stretches(both, tmp_path):
    lifetime_cases.write_case(tmp_path / "a.out", LSShftFzs=lambda t: np.where((t > 21.01) & (t < 41.01), np.nan, -700))
    whole, pieced = both(100, test_shaft_life.PROJECT, "shaft")
    assert "has 400 values that are NaN" in whole["error"]
    assert pieced == whole


def changed(name, start, stop, value=None):
    """One column of the log, held at a value, or at the one that it has."""
    values = LOG[name].copy()
    values[start:stop] = values[start] if value is None else value
    return {name: values}


HUB_LOADS = {
    f"hub_{name} [kN{'m' * (name[0] == 'm')}]": 300 * RANDOM.standard_normal(30000)
    for name in ("fx", "fy", "fz", "my", "mz")
}
ENCODERS = {
    "rotor speed [rad/s]": None,
    "generator speed [rad/s]": None,
    "rotor angle [deg]": np.degrees(MOTION.angles[0]) % 360,
    "generator angle [deg]": np.degrees(97 * MOTION.angles[1]) % 360,
}
POWER = {"generator torque [Nm]": None, "electrical power [W]": 0.9 * MOTION.generator * MOTION.speeds[1]}
GAP = {"time [s]": MOTION.time + 3.0 * (MOTION.time > 400)}
LOGS = {
    "hub loads and a logged torque": (HUB_LOADS | {"LSS torque [Nm]": MOTION.links[0]}, {}, ""),
    "von Mises, cracked": (
        HUB_LOADS,
        {"studies.twin.stress": "von-mises", "drivetrains.train.links.0.stiffness_nm_rad": 1.1e9},
        "",
    ),
    "encoders and a gap": (ENCODERS | GAP | HUB_LOADS, {}, "a gap of 3 s"),
    "power and a rounded ratio": (
        POWER,
        {"drivetrains.train.generator.efficiency": 0.9, "drivetrains.train.bodies.1.ratio": 97.3},
        "makes 97 turns",
    ),
    "a stuck speed": (changed("generator speed [rad/s]", 6900, 14500), {}, "is stuck at"),
    "a stuck torque": (changed("aerodynamic torque [Nm]", 6950, 7050), {}, "from 347.5 s to 352.45 s"),
    "a dropout": (changed("rotor speed [rad/s]", 7000, 7001, 0.0), {}, "jumps at 350"),
}


@pytest.mark.parametrize("name", LOGS)
def test_the_twin(both, tmp_path, name):
    columns, changes, said = LOGS[name]
    helpers.write_table(
        tmp_path / "logs" / "a.csv", {key: one for key, one in (LOG | columns).items() if one is not None}
    )
    whole, pieced = both(7000, helpers.PROJECT, "twin", changes)

    assert said in str(whole.get("error") or whole["warnings"])
    assert ("error" in whole) == (name == "a stuck speed")
    assert_same(pieced, whole, 1e-5)  # a period's amplitudes are kept to the whole pascal


def test_a_ledger_knows_a_grown_file_in_stretches(outcome_of, tmp_path, monkeypatch):
    follow = {"studies.twin.follow": True}
    helpers.write_table(tmp_path / "logs" / "a.csv", {key: values[:9000] for key, values in LOG.items()})
    assert outcome_of(helpers.PROJECT, "twin", follow).result
    monkeypatch.setattr(stretches, "STRETCH_ROWS", 2000)
    monkeypatch.setattr(long_signals, "PIECE_SAMPLES", 2000)
    helpers.write_table(tmp_path / "logs" / "a.csv", {key: values[:12000] for key, values in LOG.items()})

    assert len(outcome_of(helpers.PROJECT, "twin", follow).result.table("periods")) == 1
    STAGES.clear()


def test_a_long_history_is_drawn_with_every_peak(tmp_path, monkeypatch):
    values = RANDOM.integers(-999, 999, 1201).astype(float)
    lifetime_cases.write_case(tmp_path / "a.out", LSShftFzs=values)
    monkeypatch.setattr(case_figures, "MOST_POINTS", 500)
    figure = history_figure([Case.open(tmp_path / "a.out", SignalMapping())], ["LSShftFzs"])

    runs = [range(first, min(first + 10, 1201)) for first in range(0, 1201, 10)]
    steps = [step for run in runs for step in sorted(pick(run, key=values.__getitem__) for pick in (min, max))]
    assert figure.series[0].x == pytest.approx(0.05 * np.array(steps))
    assert figure.series[0].y == pytest.approx(values[steps])
    assert "Of each 10 steps" in figure.note
