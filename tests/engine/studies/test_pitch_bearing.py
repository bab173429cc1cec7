import math

import numpy as np
import pytest

from engine.bearings.assessment import assess
from engine.bearings.equilibrium import solve
from engine.loads.case import Case
from engine.loads.mapping import SignalMapping
from engine.results.formatting import format_number
from engine.studies.pitch_bearing.movement import bearing_loads, movement_of
from tests.bearing_items import PITCH_BEARING
from tests.engine.bearings.samples import PITCH

PROJECT = f"""
[loads.runs]
files = ["run*.out"]

[sites.two]
type = "iec"
class = "IIB"

[sites.windy]
type = "weibull"
shape = 2
scale_m_s = 13

[bearings.pitch]
{PITCH_BEARING}

[studies.life]
type = "pitch-bearing"
loads = "runs"
bearing = "pitch"
"""
LOAD_KN = 0.75 * 300 + 600 + 2.5 * 1e4 / 3.558
CYCLES_A_YEAR = 8766 * 3600 / 10


def write_run(path, swing_deg=10.0, moments_knm=(1e4,), wind=12.0, turbulence=0.14):
    """Steady loads on each blade, and a pitch that swings every 10 s."""
    time = np.arange(201) * 0.5
    wave = np.cos(2 * math.pi * time / 10)
    gusts = math.sqrt(2) * turbulence * (0.75 * wind + 5.6) * np.sin(2 * math.pi * time / 10)
    channels = {"Time (s)": time, "Wind1VelX (m/s)": wind + gusts}
    for blade, moment in enumerate(moments_knm, 1):
        channels[f"BldPitch{blade} (deg)"] = 10 + swing_deg / 2 * wave
        loads = {"Fxb{} (kN)": 300, "Fyb{} (kN)": 0, "Fzb{} (kN)": 600, "Mxb{} (kN-m)": 0, "Myb{} (kN-m)": moment}
        channels |= {"Root" + name.format(blade): np.full_like(time, value) for name, value in loads.items()}
    header = "\n".join("\t".join(line) for line in zip(*map(str.split, channels), strict=True))
    np.savetxt(path, np.column_stack(list(channels.values())), "%.9e", "\t", header=header, comments="")


def rayleigh_shares(mean, edges):
    return -np.diff(np.exp(-math.pi / 4 * (np.array(edges) / mean) ** 2))


def test_acceptance_project(acceptance):
    acceptance("pitch-bearing.toml")


@pytest.mark.parametrize(("swing", "factor"), [(10.0, 18 ** (1 / 3)), (2.0, 90**0.3 * 125**0.033)])
def test_life_on_both_sides_of_the_critical_swing(result_of, tmp_path, swing, factor):
    """Rezaei and Nejad, Eqs 3 to 5 and 7, with an independent C_a of 3204.6 kN, whose rounding sets the tolerance."""
    write_run(tmp_path / "run.out", swing)
    result = result_of(PROJECT, "life", {"studies.life.hardness_hrc": 55, "studies.life.reliability_percent": 95})
    years = 1e6 * (3204.6 * factor / LOAD_KN) ** 3 / CYCLES_A_YEAR
    assert result.value("l10_years") == pytest.approx(years, rel=1e-4)
    assert result.value("l10m_years") == pytest.approx(years * 0.64 * (55 / 58) ** 10.8 * 0.1 * 0.85, rel=0.005)
    assert result.value("travel_deg_per_year") == pytest.approx(2 * swing * CYCLES_A_YEAR)
    assert result.value("mean_swing_deg") == pytest.approx(swing)
    assert result.value("small_swing_share") == pytest.approx(float(swing < 5))
    assert result.value("dither_share") == 0
    assert result.value("static_safety") == pytest.approx(5.25, abs=0.01)


def test_dither_is_counted_and_warned_of(result_of, tmp_path):
    write_run(tmp_path / "run.out", 0.05)
    result = result_of(PROJECT, "life")
    half_width = PITCH.point_contacts[0].half_width(1e3 * result.value("max_element_load_kn"))
    assert result.value("dither_swing_deg") == pytest.approx(720 * half_width / (math.pi * 3.558 * (1 - PITCH.gamma)))
    assert result.value("dither_share") == pytest.approx(1)
    assert any("dither" in warning for warning in result.warnings)


def test_a_campaign_without_pitch_movement_says_so(result_of, tmp_path):
    for wind in (5, 7):
        write_run(tmp_path / f"run{wind}.out", 0.0, wind=wind)
    result = result_of(PROJECT, "life", {"studies.life.site": "two"})
    assert result.value("l10_years") == result.value("l10r_years") == math.inf
    assert result.value("equivalent_load_kn") is None
    assert result.table("life_ratios").rows()[0]["by_travel"] is None
    assert any("no pitch movement" in warning for warning in result.warnings)


def test_each_blade_is_rated_and_a_much_worse_one_is_named(result_of, tmp_path):
    write_run(tmp_path / "run.out", moments_knm=(1e4, 1e4, 1.3e4))
    result = result_of(PROJECT, "life")
    loads = [row["equivalent_load_kn"] for row in result.table("blades").rows()]
    assert loads == pytest.approx([LOAD_KN, LOAD_KN, LOAD_KN + 2.5 * 3e3 / 3.558])
    assert result.value("travel_deg_per_year") == pytest.approx(20 * CYCLES_A_YEAR)
    assert any("Blade 3 alone" in warning for warning in result.warnings)


def test_an_extreme_case_counts_for_static_safety_alone(result_of, tmp_path):
    for name, wind in (("run1.out", 10), ("run2.out", 14), ("storm.out", 40)):
        write_run(tmp_path / name, wind=wind)
    plain = result_of(PROJECT, "life", {"studies.life.site": "two"})
    group = [{"role": "extreme", "files": ["storm.out"], "load_factor": 1.35}]
    result = result_of(PROJECT, "life", {"studies.life.site": "two", "loads.runs.groups": group})
    assert result.value("l10_years") == pytest.approx(plain.value("l10_years"))
    assert result.value("static_safety") == pytest.approx(plain.value("static_safety") / 1.35)


def test_ratios_against_classes_sites_and_other_campaigns(result_of, tmp_path):
    for wind, swing, moment in ((8, 1.0, 1e4), (16, 10.0, 6e3)):
        write_run(tmp_path / f"run{wind}.out", swing, (moment,), wind, turbulence=0.12)
        write_run(tmp_path / f"rough{wind}.out", 2 * swing, (moment,), wind, turbulence=0.16)
    changes = {
        "loads.rough": {"files": ["rough*.out"]},
        "studies.life.site": "two",
        "studies.life.design_loads": ["rough"],
        "studies.life.other_sites": [{"site": "windy"}],
    }
    result = result_of(PROJECT, "life", changes)
    cubes = np.array([LOAD_KN, LOAD_KN - 2.5 * 4e3 / 3.558]) ** 3
    site, class_one = rayleigh_shares(8.5, [4, 12, 20]), rayleigh_shares(10, [4, 12, 20])
    by_travel = class_one @ (cubes * [1, 10]) / (site @ (cubes * [1, 10]))
    rows = {(row["class"], row["turbulence"]): row for row in result.table("life_ratios").rows()}
    assert rows["I", "C"]["by_time"] == pytest.approx(class_one @ cubes / (site @ cubes))
    assert rows["I", "C"]["by_travel"] == pytest.approx(by_travel)
    assert rows["I", "A"]["by_travel"] == pytest.approx(2 * by_travel)
    assert rows["II", "C"]["by_time"] == pytest.approx(1)
    assert [row["site"] for row in result.table("sites").rows()] == ["two", "windy"]
    assert "shorter than in class IIIC" in result.table("sites").rows()[1]["verdict"]
    assert any('"two" is 17 % more turbulent' in warning for warning in result.warnings)
    duration = next(figure for figure in result.figures if figure.key == "load_duration")
    assert duration.series[0].y.sum() == pytest.approx(8766 * site.sum())


def test_the_life_under_each_fit_stands_beside_the_histograms(result_of, tmp_path):
    """The shares are counted here from the record itself, and Rayleigh's come from its likeliest scale."""
    speeds = np.round(8 * np.random.default_rng(2).weibull(3, 3000) + 0.1, 2) + 0.005
    stamps = np.datetime64("2020-01-01T00:00") + np.arange(len(speeds)) * np.timedelta64(10, "m")
    rows = [f"{stamp},{speed:.3f}" for stamp, speed in zip(stamps, speeds, strict=True)]
    (tmp_path / "mast.csv").write_text("\n".join(["Time,Spd90m", *rows]))
    write_run(tmp_path / "run8.out", 10.0, wind=8)
    write_run(tmp_path / "run16.out", 40.0, wind=16)
    site = {"type": "measured", "files": ["mast.csv"], "hub_height_m": 90, "clean": False}
    result = result_of(PROJECT, "life", {"sites.mast": site, "studies.life.site": "mast"})
    measured = np.histogram(speeds, [4, 12, 20])[0] / len(speeds) @ [10, 40]
    assumed = rayleigh_shares(math.sqrt(math.pi / 4 * np.mean(speeds**2)), [4, 12, 20]) @ [10, 40]
    ratios = {row["name"]: row["life_ratio"] for row in result.table("distributions").rows()}
    assert len(ratios) == 10
    assert ratios["rayleigh"] == pytest.approx(measured / assumed, rel=1e-3)


def test_a_missing_channel_and_radial_ratings_are_explained(outcome_of, tmp_path):
    write_run(tmp_path / "run.out", moments_knm=())
    assert "run.out" in outcome_of(PROJECT, "life").error
    radial = {"bearings.pitch.contact_angle_deg": 40, "bearings.pitch.dynamic_rating_kn": 3000}
    assert "needs axial ones" in outcome_of(PROJECT, "life", radial).error


def test_the_animation_loads_the_side_that_the_moment_lifts(result_of, tmp_path):
    write_run(tmp_path / "run.out", 60.0)
    result = result_of(PROJECT, "life")
    clip = result.animation.load(0)
    wheel = clip.wheels[0]
    pulled = wheel.rings[0]
    places = np.take_along_axis(pulled.angles_rad, pulled.values.argmax(axis=1)[:, None], axis=1)[:, 0]
    lifted = np.arctan2(-wheel.load_y, wheel.load_z)
    assert np.cos(places - lifted).min() > math.cos(math.radians(2))  # balls are 2.9° apart
    assert max(ring.values.max() for wheel in clip.wheels for ring in wheel.rings) == pytest.approx(
        result.value("max_element_load_kn"), rel=1e-3
    )


@pytest.mark.parametrize("wind", [12, 24])
def test_bins_and_chosen_peaks_meet_a_solution_of_every_sample(example_folder, wind):
    case = Case.open(example_folder / "dlc12" / f"dlc12_{wind}ms.outb", SignalMapping())
    loads, pitch = bearing_loads(case, 1)[::3], case.signal("pitch1")[::3]
    moved = movement_of(loads, pitch, PITCH.pitch_diameter, 2.5)
    every, binned, peaks = (
        assess(PITCH, solve(PITCH, some), 0.0) for some in (loads, moved.bin_loads, moved.peak_loads)
    )
    damage = np.abs(np.diff(pitch)) @ (1 / every.l10r[1:] + 1 / every.l10r[:-1]) / 2
    assert (moved.bin_travels / binned.l10r).sum() == pytest.approx(damage, rel=0.005)  # a life is shown to two figures
    assert peaks.max_element_load.max() == pytest.approx(every.max_element_load.max())


def test_an_assumed_geometry_is_said_with_what_it_may_cost(tmp_path, result_of):
    """ISO 281's thrust rating goes with (2f/(2f − 1))^0.41 where both grooves are alike, and the life with its cube."""
    write_run(tmp_path / "run.out", moments_knm=(4e3,))
    known = result_of(PROJECT, "life")
    assert not any("assumed" in text for text in (known.verdict.text, *known.warnings))

    result = result_of(PROJECT, "life", {"bearings.pitch.inside_estimated": True})
    low, high = (known.value("l10_years") * (f / (f - 0.5) * 0.03 / 0.53) ** 1.23 for f in (0.535, 0.525))
    assert result.verdict.text.startswith("With its assumed geometry")
    assert f"an L10 of {format_number(low, 2)} to {format_number(high, 2)} years" in result.warnings[0]
    blank = result_of(PROJECT, "life", {"bearings.pitch.inner_conformity": None})
    assert "(an inner conformity of 0.52)" in blank.warnings[0]


@pytest.mark.parametrize("swing_deg", [0.0, 0.001])
def test_a_bearing_that_dents_fails_however_long_its_fatigue_life(tmp_path, result_of, swing_deg):
    write_run(tmp_path / "run.out", swing_deg=swing_deg, moments_knm=(7e4,))
    result = result_of(PROJECT, "life", {"studies.life.design_life_years": 0.1})
    assert result.value("l10r_years") > 0.1
    assert "would dent the raceways" in result.verdict.text
    assert result.verdict.level == "bad"


def test_a_design_campaign_that_cannot_be_compared_is_named(tmp_path, result_of):
    for name, wind in (("run1", 12), ("run2", 14), ("lone", 12)):
        write_run(tmp_path / f"{name}.out", wind=wind)
    changes = {"loads.lone": {"files": ["lone.out"]}, "studies.life.site": "two", "studies.life.design_loads": ["lone"]}
    assert any('"lone" enters no life ratio' in text for text in result_of(PROJECT, "life", changes).warnings)
