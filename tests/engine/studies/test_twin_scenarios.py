import pytest

from tests.engine.drivetrain.helpers import PROJECT

SCENARIOS = (
    PROJECT
    + """
[drivetrains.three]
bodies = [
  { name = "rotor", inertia_kg_m2 = 38677052 },
  { name = "gearbox", inertia_kg_m2 = 100, ratio = 97 },
  { name = "generator", inertia_kg_m2 = 434, ratio = 97 },
]
links = [
  { name = "main_shaft", stiffness_nm_rad = 1.1e9, damping_nm_s_rad = 6e6, shaft = "main" },
  { name = "fast_shaft", stiffness_nm_rad = 4.1e9, damping_nm_s_rad = 3e6 },
]

[studies.trial]
type = "twin-scenarios"
loads = "logs"
drivetrain = "three"
sample_rate_hz = 100
"""
)


@pytest.fixture
def trial(example_folder, outcome_of):
    def outcome(changes=None, **settings):
        files = {"loads.logs.files": [str(example_folder / "drivetrain" / "1_healthy.outb")]}
        settings = {f"studies.trial.{key}": value for key, value in ({"papers_scenarios": False} | settings).items()}
        return outcome_of(SCENARIOS, "trial", files | settings | (changes or {}))

    return outcome


def test_the_papers_faults_and_its_table_2(shared, trial):
    table = {"performance_table": str(shared / "data/nrel-5mw/rotor/Cp_Ct_Cq.NREL5MW.txt"), "radius_m": 63}
    result = trial({"drivetrains.three.rotor": table}, papers_scenarios=True).result
    rows = result.table("faults").rows()
    assert [row["true_change"] for row in rows[::2]] == [0.1, 0.1, 0.1, -0.2, -0.2]
    hidden = rows.pop(1)
    assert (hidden["name"], hidden["aero_torque"], hidden["change"]) == ("rotor", "estimated", None)
    for row in rows:
        assert row["fault"]
        assert row["change"] == pytest.approx(row["true_change"], abs=0.02)
        assert row["torque_error"] < 0.05
    assert result.value("false_alarms") == 0
    damage = {row["scenario"]: row for row in result.table("damage").rows()}
    for key in "damage", "damage_true_torque", "damage_estimated_torque":
        normal, fault, overload, both = (
            damage[name][key] for name in ("normal", "fault", "overload", "overload and fault")
        )
        assert normal < fault < overload < both
        assert overload / normal > 1.2**8  # Goodman's correction adds to the curve's slope
        assert both == pytest.approx(damage["overload and fault"]["damage"], rel=0.05, abs=0)


def test_noisy_sensors_miss_what_quiet_ones_detect(trial):
    fault = {"fault": "fast_shaft", "fault_change_percent": -15, "overload_percent": 10, "without_sensor": ["gearbox"]}
    quiet = trial(**fault, rotor_speed_noise_percent=1e-4, speed_noise_percent=1e-4).result
    assert quiet.value("detected")
    assert quiet.value("change") == pytest.approx(-0.15, abs=quiet.value("interval"))
    noisy = trial(**fault, rotor_speed_noise_percent=0.3).result
    assert (noisy.value("detected"), noisy.value("change")) == (False, None)


def test_the_sensors_noise_is_independent_of_the_ripple(trial):
    """Drawn from the same stream, the two once put the gearbox's inertia outside its interval at every seed."""
    for row in trial(sample_rate_hz=150, confidence_percent=99.9).result.table("parameters").rows():
        assert row["change"] == pytest.approx(row["true_change"], abs=row["interval"])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"fault": "gearbx"}, 'Did you mean "gearbox"'),
        ({"case": "other.outb"}, "has no case"),
        ({"without_sensor": ["rotor"]}, "between the rotor and the generator"),
        ({"sample_rate_hz": 4}, "too slow"),
    ],
)
def test_bad_settings_are_named(trial, settings, words):
    assert words in trial(**settings).error
