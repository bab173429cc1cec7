import numpy as np
import pytest
import rainflow

from engine.loads.case import Case
from engine.loads.mapping import SignalMapping
from tests.engine.drivetrain.helpers import PROJECT, THREE, TWO, changed, run, two_mass_columns, write_table
from tests.engine.drivetrain.test_rotor import POLARS

MOTION = run(TWO, 60, 50)
MODULUS = np.pi / 32 * (0.6**4 - 0.2**4) / 0.6


@pytest.fixture
def twin(tmp_path, outcome_of):
    """twin(changes to the columns, changes to the project) runs on one table; None drops a column."""

    def outcome(columns=None, changes=None, motion=MOTION, rows=slice(None)):
        table = {
            name: values[rows]
            for name, values in (two_mass_columns(motion) | (columns or {})).items()
            if values is not None
        }
        write_table(tmp_path / "logs" / "a.csv", table)
        return outcome_of(PROJECT, "twin", changes)

    return outcome


def column(result, table, key):
    return [row[key] for row in result.table(table).rows()]


def assert_identifies_design(outcome, rel=0.003):
    assert outcome.result, outcome.error
    assert column(outcome.result, "parameters", "estimate") == pytest.approx([38677052, 534.116, 867637e3], rel=rel)
    assert column(outcome.result, "links", "mean_torque_knm") == pytest.approx([MOTION.links.mean() / 1e3], rel=1e-3)


def miner(stress, notch=1.0):
    cycles = rainflow.extract_cycles(stress)
    return sum(n * 2 * (notch * span / 2 / (1 - mean / 700e6) / 1000e6) ** 8 for span, mean, n, *_ in cycles)


def test_acceptance(acceptance):
    acceptance("twin.toml")


@pytest.mark.parametrize("name", ["rigid_healthy", "rigid_soft_shaft", "flexible_healthy"])
@pytest.mark.parametrize("aero", ["channel", "none"])
def test_the_observed_torque_is_openfasts_at_every_sample(shared, result_of, name, aero):
    path = shared / "data" / "nrel-5mw" / "drivetrain" / f"{name}.outb"
    result = result_of(PROJECT, "twin", {"loads.logs.files": [str(path)], "studies.twin.aero_torque": aero})
    torque = next(chooser for chooser in result.choosers if chooser.key == "torque").show(0).figures[0].series[0].y[:-1]
    assert torque * 1e3 == pytest.approx(Case.open(path, SignalMapping()).signal("shaft_torque"), rel=0.05)
    assert column(result, "parameters", "identified") == [aero == "channel", True, True]


def test_a_logged_shaft_torque_changes_nothing_but_the_error_shown(twin):
    plain, misled = twin().result, twin({"LSS torque [Nm]": 2 * MOTION.links[0]}).result
    assert misled.value("torque_error") == pytest.approx(0.5, abs=0.005)
    for key in "parameters", "links", "lives":
        assert misled.table(key).rows() == plain.table(key).rows()


@pytest.mark.parametrize("source", ["table", "blade-element"])
def test_estimated_aerodynamic_torque_has_openfasts_mean(shared, result_of, source):
    folder = shared / "data" / "nrel-5mw"
    rotor = {
        "performance_table": str(folder / "rotor" / "Cp_Ct_Cq.NREL5MW.txt"),
        "radius_m": 63,
        "blade_file": str(folder / "rotor" / "NRELOffshrBsline5MW_AeroDyn_blade.dat"),
        "polar_files": [str(folder / "rotor" / "Airfoils" / f"{name}.dat") for name in POLARS],
        "hub_radius_m": 1.5,
    }
    changes = {"loads.logs.files": [str(folder / "drivetrain" / "*.outb")], "drivetrains.train.rotor": rotor}
    result = result_of(PROJECT, "twin", changes | {"studies.twin.aero_torque": source})
    logged = [
        Case.open(path, SignalMapping()).signal("aero_torque").mean() / 1e3
        for path in sorted(folder.glob("drivetrain/*.outb"))
    ]
    assert column(result, "periods", "mean_aero_torque_knm") == pytest.approx(logged, rel=0.05)
    assert column(result, "parameters", "estimate")[0] is None
    assert result.value("torque_error") < 0.05


def test_the_papers_route_gives_no_number_on_a_flexible_rotor(shared, result_of):
    path = shared / "data" / "nrel-5mw" / "drivetrain" / "flexible_healthy.outb"
    result = result_of(PROJECT, "twin", {"loads.logs.files": [str(path)], "studies.twin.route": "frequencies"})
    assert column(result, "parameters", "estimate") == [None] * 3
    assert result.value("first_frequency_hz") == pytest.approx(1.7, abs=0.05)
    assert "rigid rotor" in result.warnings[0]


def test_wrapped_encoder_angles_stand_for_speeds(twin):
    angles = {
        "rotor angle [deg]": np.degrees(MOTION.angles[0]) % 360,
        "generator angle [deg]": np.degrees(97 * MOTION.angles[1]) % 360,
    }
    outcome = twin({"rotor speed [rad/s]": None, "generator speed [rad/s]": None} | angles)
    assert_identifies_design(outcome)
    assert column(outcome.result, "links", "max_torque_knm") == pytest.approx([MOTION.links.max() / 1e3], rel=0.005)


@pytest.mark.parametrize(
    ("name", "values", "generator"),
    [
        ("electrical power [W]", 0.944 * MOTION.generator * MOTION.speeds[1], {"efficiency": 0.944}),
        ("q-axis current [A]", MOTION.generator / 97 / (1.5 * 3 * 4.0), {"pole_pairs": 3, "flux_linkage_wb": 4.0}),
    ],
)
def test_generator_torque_from_power_or_current(twin, name, values, generator):
    columns = {"generator torque [Nm]": None, name: values}
    assert "under Generator" in twin(columns).error
    assert_identifies_design(twin(columns, {"drivetrains.train.generator": generator}))


def test_gearbox_efficiency(twin):
    """With a loss, the generator side weighs 1/η on the slow shaft, as in OpenFAST."""
    motion = run(changed(TWO, 1, 1 / 0.95), 60, 50)
    columns = {"generator torque [Nm]": 0.95 * motion.generator / 97}
    assert_identifies_design(twin(columns, {"drivetrains.train.gearbox_efficiency": 0.95}, motion))
    assert any("95 % of the aerodynamic torque" in text for text in twin(columns, motion=motion).result.warnings)


def test_the_gearbox_may_have_no_sensor(shared, result_of):
    project = (shared / "acceptance" / "twin.toml").read_text().replace('channels.gearbox_speed = "gearbox"', "")
    result = result_of(
        project, "monitor", {"drivetrains.three_mass.bodies.1.name": "gears"}, folder=shared / "acceptance"
    )
    assert column(result, "parameters", "estimate") == pytest.approx([1.567e8, 13200, 1500, 2.6e9, 1.68e10], rel=0.005)
    assert '"gears" has no sensor' in result.warnings[0]


def test_the_papers_damage_and_life_match_the_rainflow_package(twin):
    changes = {"studies.twin.stress": "von-mises", "drivetrains.train.links.0.notch_factor": 2.0}
    result = twin(changes=changes | {"drivetrains.train.links.0.damage_before": 0.25}).result
    bending = 7850 * 9.80665 * np.pi * 0.08 * 3.0**2 / 8 / MODULUS
    damage = miner(np.hypot(bending, np.sqrt(3) * MOTION.links[0] / (2 * MODULUS)), notch=2.0)
    assert column(result, "stresses", "damage") == pytest.approx(
        [damage], rel=0.01, abs=0
    )  # 0.1 % of torque range, to the 8th
    assert column(result, "stresses", "max_bending_mpa") == pytest.approx([bending / 1e6])
    assert result.value("remaining_life_years") == pytest.approx(0.75 / damage * 59.98 / 3600 / 8766, rel=0.01)
    assert any("no hub loads" in text for text in result.warnings)


def test_hub_loads_bend_the_turning_shaft(twin):
    zero = 0 * MOTION.time
    hub = {f"Stationary hub {name}": zero for name in ("Fx [N]", "Fy [N]", "Mz [Nm]", "My [Nm]")} | {
        "Stationary hub Fz [N]": zero - 2e6
    }
    result = twin(hub).result
    turns, mean = np.ptp(MOTION.angles[0]) / 2 / np.pi, np.sqrt(3) * MOTION.links.mean() / (2 * MODULUS)
    per_turn = 2 * (2e6 * 1.5 / MODULUS / (1 - mean / 700e6) / 1000e6) ** 8
    assert column(result, "lives", "position_mm") == [500]
    assert result.value("damage") == pytest.approx(
        turns * per_turn, rel=0.1, abs=0
    )  # one of its 11 turns is cut by the ends


def test_a_softer_shaft_is_a_fault_and_a_crack(twin):
    motion, paper = run(changed(TWO, 2, 0.8), 60, 50), {"studies.twin.stress": "von-mises"}
    cracked = twin(changes=paper, motion=motion).result
    diameter = (0.8 * (0.6**4 - 0.2**4) + 0.2**4) ** 0.25
    assert column(cracked, "parameters", "fault") == [False, False, True]
    assert cracked.value("damage") == pytest.approx(
        miner(np.sqrt(3) * motion.links[0] / (1.6 * MODULUS * 0.6 / diameter)), rel=0.01, abs=0
    )
    assert "inspect" in cracked.verdict.text
    sound = twin(changes=paper | {"studies.twin.softening_is_crack": False}, motion=motion).result
    assert sound.value("damage") == pytest.approx(miner(np.sqrt(3) * motion.links[0] / (2 * MODULUS)), rel=0.01, abs=0)


def test_above_rated_wind_a_fault_shows_in_the_ratio(twin):
    result = twin(motion=run(changed(TWO, 2, 0.8), 60, 50, ripple=0, steady_generator=True)).result
    assert column(result, "parameters", "estimate") == [None] * 3
    assert "stiffness over generator inertia -20.0 %" in result.verdict.text


def test_the_interval_of_life_is_seeded_and_that_of_its_curves(twin):
    settings = {"studies.twin.stress": "von-mises", "studies.twin.draws": 4000}
    first, again, other = (twin(changes=settings | {"studies.twin.seed": seed}).result for seed in (1, 1, 2))
    assert first.table("lives").rows() == again.table("lives").rows() != other.table("lives").rows()
    span, mean, count = np.array(list(rainflow.extract_cycles(np.sqrt(3) * MOTION.links[0] / (2 * MODULUS))))[:, :3].T
    a, b = np.random.default_rng(9).uniform(0.95, 1.05, (2, 4000, 1))
    damages = np.sum(count * 2 * (span / 2 / (1 - mean / 700e6) / (1000e6 * a)) ** (8 / b), axis=1)
    found = [first.value(f"remaining_life_{end}_years") for end in ("low", "high")]
    assert found == pytest.approx(
        np.quantile(60 / 3600 / 8766 / damages, [0.025, 0.975]), rel=0.12
    )  # two samples of 4000


def test_a_site_weighs_the_files_for_the_time_to_come(tmp_path, twin):
    site = {"sites.here": {"type": "weibull", "scale_m_s": 10, "shape": 2}, "studies.twin.site": "here"}
    assert any("site cannot weigh" in text for text in twin(changes=site).result.warnings)
    strong = two_mass_columns(run(TWO, 60, 50, mean_torque=5e6)) | {"wind speed [m/s]": 12 + 0 * MOTION.time}
    write_table(tmp_path / "logs" / "b.csv", strong)
    result = twin({"wind speed [m/s]": 8 + 0 * MOTION.time}, site).result
    shares = -np.diff(np.exp(-((np.array([6, 10, 14]) / 10) ** 2)))
    per_year = shares @ column(result, "stresses", "damage") / 59.98 * 3600 * 8766
    assert result.value("remaining_life_years") == pytest.approx(1 / per_year, rel=1e-4)


def test_bandwidth_and_shape_of_a_gaussian_stress(twin):
    from scipy import signal, stats

    stress = np.sqrt(3) * MOTION.links[0] / (2 * MODULUS)
    f, density = signal.periodogram(stress - stress.mean(), 50, "hann", detrend=False)
    m0, m1, m2, m4 = (np.trapezoid(f**order * density, f) for order in (0, 1, 2, 4))
    (row,) = twin().result.table("stresses").rows()
    expected = m1 / np.sqrt(m0 * m2), m2 / np.sqrt(m0 * m4), stats.skew(stress), stats.kurtosis(stress)
    assert [row[key] for key in ("alpha1", "alpha2", "skewness", "excess_kurtosis")] == pytest.approx(
        expected, abs=0.02
    )


def test_slow_sampling_is_named(twin):
    assert "5 Hz is too slow for the drivetrain's mode 1, at 2.22 Hz" in twin(rows=slice(None, None, 10)).error


def test_a_gap_is_named_and_makes_no_false_cycle(twin):
    outcome = twin(rows=np.r_[:1000, 1020:2000, 2003:3000])
    assert any("gap of 0.4 s after 19.98 s" in text for text in outcome.result.warnings)
    assert column(outcome.result, "periods", "duration_s") == pytest.approx([19.98, 19.58, 19.92])
    assert column(outcome.result, "links", "max_torque_knm") == pytest.approx([MOTION.links.max() / 1e3], rel=0.003)


@pytest.mark.parametrize(("name", "rows"), [("rotor", slice(None)), ("generator", slice(1000, 1100))])
def test_a_stuck_speed_sensor_is_named(twin, name, rows):
    speed = two_mass_columns(MOTION)[f"{name} speed [rad/s]"].copy()
    speed[rows] = speed[rows][0]
    assert f'"{name}" is stuck' in twin({f"{name} speed [rad/s]": speed}).error


def test_a_coarse_sensor_is_not_stuck(twin):
    result = twin({"rotor speed [rad/s]": 0.025 * np.round(MOTION.speeds[0] / 0.025)}).result
    assert result.value("faults") == 0
    assert any("too noisy" in text for text in result.warnings)


def test_a_stuck_or_reversed_torque_is_named(twin):
    torque = MOTION.generator / 97
    torque[500:1500] = 39000
    assert any(
        "from 10 s to 29.98 s. Its sensor may be stuck" in text
        for text in twin({"generator torque [Nm]": torque}).result.warnings
    )
    assert "torque is negative" in twin({"generator torque [Nm]": -MOTION.generator / 97}).error


def test_a_wrong_gear_ratio_is_named_and_a_rounded_one_mended(twin):
    wrong = twin(changes={"drivetrains.train.bodies.1.ratio": 90})
    assert "gear ratio does not match" in wrong.error
    assert list(wrong.actions[0].changes.values()) == pytest.approx([97], abs=0.002)
    rounded = twin({"generator speed [rad/s]": 97.2 * MOTION.speeds[1]})
    assert_identifies_design(rounded)
    assert any("exact gear ratio" in text for text in rounded.result.warnings)


def test_a_parked_turbine_gives_no_estimate_and_no_damage(twin):
    result = twin(dict.fromkeys(list(two_mass_columns(MOTION))[1:], 0 * MOTION.time)).result
    assert (result.value("unidentified"), result.value("damage"), result.value("faults")) == (3, 0, 0)
    for chooser in result.choosers:
        assert chooser.show(0).figures


def test_the_view_shows_the_modes(result_of):
    view = result_of(PROJECT, "train", section="drivetrains")
    assert (view.value("first_frequency_hz"), view.value("held_frequency_hz")) == pytest.approx(
        (2.223, 0.754), abs=1e-3
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"drivetrains.train.links": [{"name": "a"}, {"name": "b"}]}, "has 1 link"),
        ({"drivetrains.train.links.0.name": "rotor"}, "used twice"),
        ({"drivetrains.train.bodies.0.ratio": 2}, "rotor first"),
        ({"studies.twin.aero_torque": "table"}, "no performance table"),
        ({"studies.twin.repairs": [{"link": "main_shat"}]}, 'Did you mean "main_shaft"'),
        ({"studies.twin.repairs": [{"date": "yesterday"}]}, "not a date"),
        ({"studies.twin.route": "frequencies", "studies.twin.aero_torque": "none"}, "needs the aerodynamic torque"),
        ({"shafts.main.hub_position_mm": None, "shafts.main.speed_ratio": 200}, "speed ratio of 200"),
    ],
)
def test_bad_settings_are_named(twin, changes, words):
    assert words in twin(changes=changes).error


def test_a_fast_shaft_carries_its_own_torque(tmp_path, result_of):
    motion = run(THREE, 20, 100)
    speeds = {
        f"{name} speed [rad/s]": ratio * speed
        for name, ratio, speed in zip(("rotor", "gearbox", "generator"), (1, 10, 50), motion.speeds, strict=True)
    }
    write_table(
        tmp_path / "logs" / "a.csv", {"time [s]": motion.time, **speeds, "generator torque [Nm]": motion.generator / 50}
    )
    bodies = [("rotor", 1.567e8, 1), ("gearbox", 12000, 10), ("generator", 1500, 50)]
    train = {
        "bodies": [dict(zip(("name", "inertia_kg_m2", "ratio"), body, strict=True)) for body in bodies],
        "links": [
            {"name": "slow", "stiffness_nm_rad": 2.6e9},
            {"name": "fast", "stiffness_nm_rad": 2.1e10, "shaft": "main"},
        ],
    }
    changes = {"drivetrains.train": train, "shafts.main.hub_position_mm": None, "shafts.main.speed_ratio": 50}
    shear = column(result_of(PROJECT, "twin", changes), "stresses", "max_shear_mpa")
    assert shear == pytest.approx([motion.links[1].max() / 50 / (2 * MODULUS) / 1e6], rel=0.003)


@pytest.mark.parametrize(
    ("bodies", "rows", "factor", "words"),
    [
        (("rotor", "generator"), slice(1000, 1300), 1, "keeps one value from 20 s to 25.98 s"),
        (("generator",), slice(1000, 1002), 0, '"generator" jumps at 20'),
    ],
)
def test_a_frozen_logger_and_a_dropout_are_named(twin, bodies, rows, factor, words):
    columns = {f"{body} speed [rad/s]": two_mass_columns(MOTION)[f"{body} speed [rad/s]"].copy() for body in bodies}
    for speed in columns.values():
        speed[rows] = factor * speed[rows.start]
    assert any(words in text for text in twin(columns).result.warnings)


def test_the_verdict_doubts_what_the_data_leaves_in_doubt(twin):
    lossy = twin({"generator torque [Nm]": 0.9 * MOTION.generator / 97}).result.verdict
    assert "a wrong efficiency" in lossy.text
    noisy = MOTION.speeds[0] + 1e-4 * np.random.default_rng(1).standard_normal(len(MOTION.time))
    vague = twin({"rotor speed [rad/s]": noisy}, {"studies.twin.fault_threshold_percent": 1}).result.verdict
    assert (vague.level, "wider than the fault threshold" in vague.text) == ("warning", True)
