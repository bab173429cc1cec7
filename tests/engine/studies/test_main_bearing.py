import math
import shutil
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from engine.bearings.assessment import assess
from engine.bearings.equilibrium import solve
from engine.bearings.response import cage_angles, respond
from engine.common.cache import STAGES
from engine.common.errors import Cancelled
from engine.jobs import Job
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.studies.context import Context, Study
from engine.studies.runner import run
from engine.studies.shared import stretches
from engine.studies.shared.load_path import open_support
from tests.engine.bearings import plain_spherical as plain
from tests.engine.studies.main_bearing_projects import SHAFT, TIME, write_case

COT = plain.COS / plain.SIN
SITE = '[sites.design]\ntype = "iec"\nclass = "IB"\n'
FOUR_POINT = {"type": "four-point-ball", "pitch_diameter_mm": 1800, "ball_diameter_mm": 100, "balls_per_row": 48}
CYLINDRICAL = {"type": "cylindrical-roller", "pitch_diameter_mm": 1000, "roller_diameter_mm": 110}
CYLINDRICAL |= {"roller_length_mm": 160, "rollers_per_row": 24}


def basic_damage_per_hour(radial_kn, thrust_kn, rpm):
    """ISO 281, for Fa/Fr under e."""
    return 60 * rpm * 1e-6 * ((radial_kn + 0.45 * COT * thrust_kn) / 13800) ** (10 / 3)


def figure(result, key):
    return next(one for one in result.figures if one.key == key)


def context_of(text, folder, **options):
    project = parse_project(f"format = 1\n{text}", folder / "test.toml")
    return Context(project, ItemKey("studies", "life"), **options)


def test_acceptance(acceptance):
    acceptance("main-bearing.toml")


def test_a_constant_load_gives_the_standards_lives(result_of, tmp_path):
    write_case(tmp_path / "run.out")
    result = result_of(SHAFT, "life")

    displacement = plain.solve(1500e3, 300e3, 0.4)
    reference_h = plain.lamina_terms(displacement, 0.4)[0].sum() ** (-8 / 9) * 1e6 / (60 * 12)
    assert result.value("l10_h") == pytest.approx(1 / basic_damage_per_hour(1500, 300, 12))
    assert result.value("l10r_years") == pytest.approx(reference_h / 8766, rel=5e-3)
    assert result.value("max_element_load_kn") == pytest.approx(
        plain.roller_loads(displacement, 0.4, 1)[1] / 1e3, rel=1e-3
    )
    assert result.value("static_safety") == pytest.approx(27277 / (1500 + 0.44 * COT * 300), rel=1e-4)
    assert result.value("correlation_radial_peak") is None
    assert any("No site" in warning for warning in result.warnings)


def test_each_sample_is_rated_at_its_own_speed_and_life_factor(result_of, tmp_path):
    heavy = np.arange(TIME.size) % 2 == 0
    write_case(tmp_path / "run.out", gz=np.where(heavy, -3000, -1000), thrust=0, rpm=np.where(heavy, 4, -16))
    lubricant = {"viscosity_40c_mm2_s": 200, "temperature_c": 40, "contamination_factor": 0.5}
    changes = {"studies.life.lubricant": lubricant, "studies.life.reliability_percent": 99}
    result = result_of(SHAFT, "life", changes | {"bearings.main.fatigue_limit_kn": 1660})

    def modified(load_kn, rpm):
        kappa = 200 / (45000 * rpm**-0.83 * 985**-0.5)
        a, c = (1.3993, 0.054381) if kappa < 0.4 else (1.2348, 0.19087 if kappa < 1 else 0.071739)
        a_iso = 0.1 * (1 - (1.5859 - a / kappa**c) * (0.5 * 1660 / load_kn) ** 0.4) ** -9.185
        return basic_damage_per_hour(load_kn, 0, rpm) / (0.248 * a_iso)

    expected = 1 / np.where(heavy, modified(3000, 4), modified(1000, 16)).mean()
    assert result.value("l10m_h") == pytest.approx(expected, rel=2e-3)  # a1 to three figures


def test_every_role_counts_as_it_should(result_of, tmp_path):
    write_case(tmp_path / "run.out")
    write_case(tmp_path / "idle.out", thrust=20, rpm=0.3, wind=2)
    write_case(tmp_path / "stop.out", gz=-4000, rpm=6)
    write_case(tmp_path / "storm.out", gz=-12000, thrust=0, wind=50, without="RotSpeed")
    groups = [
        {"role": "idling", "files": ["idle.out"], "time_share": 0.25},
        {"role": "event", "files": ["stop.out"], "events_per_year": 6000},
        {"role": "extreme", "files": ["storm.out"], "load_factor": 1.35},
    ]
    result = result_of(SHAFT, "life", {"loads.cases.groups": groups})

    running = 0.75 * basic_damage_per_hour(1500, 300, 12) + 0.25 * basic_damage_per_hour(1500, 20, 0.3)
    stopping_hours = 6000 * 60 / 3600
    assert 1 / result.value("l10_years") == pytest.approx(
        8766 * running + stopping_hours * basic_damage_per_hour(4000, 300, 6)
    )
    assert result.value("static_safety") == pytest.approx(27277 / (1.35 * 12000), rel=1e-4)
    storm = result.table("cases").rows()[-1]
    assert (storm["weight"], storm["damage_share"], storm["l10_h"]) == (0, 0, None)
    assert any("static safety falls to 1.68 in storm.out" in warning for warning in result.warnings)
    assert any("viscosity ratio under 0.1" in warning for warning in result.warnings)
    for index in range(4):
        assert len(result.choosers[0].show(index).figures) == 3


def test_extreme_cases_alone_give_a_safety_and_no_life(result_of, tmp_path):
    write_case(tmp_path / "storm.out", rpm=0)
    result = result_of(SHAFT, "life", {"loads.cases": {"groups": [{"role": "extreme", "files": ["storm.out"]}]}})

    assert result.value("l10r_years") is None
    assert result.value("static_safety") > 10
    assert any("no life to rate" in warning for warning in result.warnings)


@pytest.mark.parametrize("idle", [{"rpm": 0}, {"gz": 0, "thrust": 0}])
def test_a_bearing_at_rest_or_without_load_lasts_for_ever(result_of, tmp_path, idle):
    write_case(tmp_path / "run.out", **idle)
    result = result_of(SHAFT, "life")

    assert result.value("l10mr_years") == math.inf
    assert result.choosers[0].show(0).figures
    assert result.animation.load(0).scale.limits[1] > 0


def test_damage_by_wind_speed_follows_the_rayleigh_weights(result_of, tmp_path):
    loads = {6: 1000, 10: 2000, 14: 1500}
    for wind, load in loads.items():
        write_case(tmp_path / f"run{wind:02}.out", gz=-load, thrust=0, wind=wind)
    result = result_of(SHAFT + SITE, "life", {"studies.life.site": "design"})

    weights = -np.diff(np.exp(-math.pi / 4 * (np.array([4, 8, 12, 16]) / 10) ** 2))
    basic = weights @ [basic_damage_per_hour(load, 0, 12) for load in loads.values()]
    assert result.value("l10_years") == pytest.approx(1 / (8766 * basic))
    assert result.value("l10_h") == pytest.approx(weights.sum() / basic)
    damage = weights / [row["l10r_h"] for row in result.table("cases").rows()]
    assert [row["damage_share"] for row in result.table("wind_speeds").rows()] == pytest.approx(damage / damage.sum())
    heatmap = figure(result, "density").series[0]
    mean_z = np.nansum(heatmap.z, axis=1) @ heatmap.y / 100
    assert mean_z == pytest.approx(-weights @ list(loads.values()) / weights.sum(), abs=heatmap.y[1] - heatmap.y[0])


@pytest.mark.parametrize(("load_turns_per_orbit", "expected"), [(0, 1), (6, 5), (-6, 7)])
def test_a_roller_is_loaded_once_each_time_that_the_load_passes_it(result_of, tmp_path, load_turns_per_orbit, expected):
    cage_speed = 0.5 * (1 - plain.GAMMA) * 12 * math.pi / 30
    time = np.linspace(0, 5 * 2 * math.pi / cage_speed, 1201)
    angle = load_turns_per_orbit * cage_speed * time
    write_case(tmp_path / "run.out", gy=1500 * np.sin(angle), gz=-1500 * np.cos(angle), thrust=50, time=time)

    assert result_of(SHAFT, "life").value("loadings_per_orbit") == pytest.approx(expected)


def test_thrust_unloads_the_upwind_row_and_drives_the_rows_apart(result_of, tmp_path):
    write_case(tmp_path / "run.out", thrust=np.where(TIME < 15, 700, 0))
    result = result_of(SHAFT, "life")

    assert result.value("upwind_unloaded_share") == pytest.approx(300 / 1201)
    assert result.value("correlation_thrust_difference") == pytest.approx(1)
    assert result.value("correlation_radial_difference") is None


def test_the_animations_rollers_carry_the_load(result_of, tmp_path):
    write_case(tmp_path / "run.out", gy=600 * np.sin(TIME), gz=-1500 - 500 * (TIME == 20))
    result = result_of(SHAFT, "life")
    clip = result.animation.load(0)

    rings = clip.wheels[0].rings
    leftwards = -plain.COS * sum((ring.values * np.sin(ring.angles_rad)).sum(axis=1) for ring in rings)
    # 23 rollers a row ripple about the mean over the cage's positions.
    assert leftwards == pytest.approx(600 * np.sin(TIME), abs=0.02 * 1500)
    assert plain.SIN * (rings[1].values - rings[0].values).sum(axis=1) == pytest.approx(300, rel=0.02)
    assert clip.worst_time_s == pytest.approx(20) == result.value("worst_time_s")
    assert clip.scale.limits == pytest.approx((0, result.value("max_element_load_kn")))


def test_the_ranking_predicts_full_reruns_and_marks_estimates(result_of, example_folder):
    changes = {"loads.cases.files": [(example_folder / "dlc12" / "*.outb").as_posix()], "studies.life.site": "design"}
    changes["bearings.main.inside_estimated"] = True
    result = result_of(SHAFT + SITE, "life", changes)
    rows = {row["input"]: row for row in result.table("ranking").rows()}

    assert next(iter(rows)) == "Roller contour radius"
    assert (rows["Roller contour radius"]["estimated"], rows["Clearance"]["estimated"]) == (True, False)
    assert "rests on estimates: Roller contour radius" in result.verdict.text
    assert rows["Dynamic rating C"]["l10r_change_raised"] == pytest.approx(1.05**4 - 1, abs=1e-4)
    for label, key, value in [
        ("Roller contour radius", "bearings.main.roller_contour_radius_mm", 1.01 * 539.3),
        ("Clearance", "bearings.main.clearance_mm", 0.5),
        ("Position of front", "shafts.main.supports.front.position_mm", 1100),
        ("Lubricant temperature", "studies.life.lubricant.temperature_c", 60),
    ]:
        rerun = result_of(SHAFT + SITE, "life", changes | {key: value})
        for life in ("l10r", "l10mr"):
            change = rerun.value(f"{life}_years") / result.value(f"{life}_years") - 1
            assert rows[label][f"{life}_change_raised"] == pytest.approx(change, abs=0.005)  # it rates 1,500 samples


def test_the_answer_is_published_before_the_ranking(tmp_path):
    write_case(tmp_path / "run.out")
    events = []
    job = Job(on_partial=events.append, on_progress=lambda _, text: events.append(text))
    final = run(context_of(SHAFT, tmp_path, job=job)).result

    published = events[events.index("Ranking the inputs") - 1]
    assert published.summary == final.summary
    assert [one.key for one in published.figures] == [one.key for one in final.figures]


@pytest.mark.parametrize(("bearing", "support"), [(FOUR_POINT, "front"), (CYLINDRICAL, "rear")])
def test_other_bearing_types_on_a_shaft_that_shares_the_load_by_stiffness(result_of, tmp_path, bearing, support):
    time = TIME[:60]
    write_case(tmp_path / "run.out", gy=300 * np.sin(time), time=time)
    lines = "".join(f"{key} = {value!r}\n" for key, value in (bearing | {"clearance_mm": 0.2}).items())
    text = f"{SHAFT}\n[bearings.other]\n{lines}"
    changes = {f"shafts.main.supports.{support}.bearing": "other", "studies.life.support": support}
    result = result_of(text, "life", changes)

    context = context_of(text, tmp_path)
    project = context.project.edited({tuple(key.split(".")): value for key, value in changes.items()})
    loaded, campaign = open_support(Context(project, context.key), "cases", "main", support, True)
    forces, speed = loaded.forces(campaign.cases[0]).T, 12 * math.pi / 30
    single = assess(loaded.bearing, solve(loaded.bearing, forces, speed), speed)
    assert np.abs(forces[:, 3:]).max() > 1e3
    assert result.value("l10r_h") == pytest.approx(1 / (720 / single.l10r).mean(), rel=1e-4)
    assert result.value("l10_h") == pytest.approx(1 / (720 / single.l10).mean(), rel=1e-4)
    assert result.value("max_element_load_kn") == pytest.approx(single.max_element_load.max() / 1e3, rel=1e-4)
    assert result.choosers[0].show(0).figures
    assert len(result.animation.load(0).wheels[0].rings) == len(loaded.bearing.set_names)
    assert not project.item(context.key, Study).is_live(project)


def test_the_ranking_of_a_bearing_that_takes_moment_predicts_full_reruns(result_of, example_folder):
    lines = "".join(f"{key} = {value!r}\n" for key, value in (FOUR_POINT | {"clearance_mm": 0.2}).items())
    text = f"{SHAFT}\n[bearings.other]\n{lines}"
    files = [(example_folder / "dlc12" / f"dlc12_{wind}ms.outb").as_posix() for wind in (12, 22)]
    changes = {"loads.cases.files": files, "shafts.main.supports.front.bearing": "other"}
    result = result_of(text, "life", changes)
    rows = {row["input"]: row for row in result.table("ranking").rows()}

    for label, key, value in [
        ("Clearance", "bearings.other.clearance_mm", 0.4),
        ("Position of front", "shafts.main.supports.front.position_mm", 1100),
    ]:
        context = context_of(text, example_folder, summary_only=True)
        edits = {tuple(path.split(".")): new for path, new in (changes | {key: value}).items()}
        rerun = run(replace(context, project=context.project.edited(edits))).result
        change = rerun.value("l10r_years") / result.value("l10r_years") - 1
        # 600 samples; a change is good to a tenth of itself, or to the interpolation of the reruns.
        assert rows[label]["l10r_change_raised"] == pytest.approx(change, rel=0.1, abs=0.004)


def test_a_cancelled_ranking_stops_at_once(tmp_path):
    write_case(tmp_path / "run.out")
    texts = []
    job = Job(on_progress=lambda _, text: (texts.append(text), "Ranking" in text and job.cancelled.set()))

    with pytest.raises(Cancelled):
        run(context_of(SHAFT, tmp_path, job=job))
    assert texts.count("Ranking the inputs") == 1


def test_a_case_of_several_blocks_is_summed_as_numpy_sums_it(tmp_path):
    time = np.arange(40_000) * 0.05
    waves = {"gy": 900 * np.sin(time), "gz": -1000 - time / 3, "thrust": 100 - 500 * np.sin(0.07 * time) ** 3}
    write_case(tmp_path / "run.out", **waves, rpm=9 + 4 * np.cos(0.01 * time), time=time)
    context = context_of(SHAFT, tmp_path)
    study = context.project.item(context.key, Study)
    rated = study.rate(context)

    forces, speeds, turned = rated.support.motion(rated.campaign.cases[0])
    angles = cage_angles(rated.bearing, turned)[np.newaxis]
    steps, (rating,) = respond(rated.bearing, forces, speeds, study.lubricant.in_operation(), angles), rated.cases
    peaks, loaded = steps.max_loads, steps.element_loads[:, 0] > 0
    assert rating.damage_per_hour == pytest.approx(3600 / (2 * math.pi) * (steps.damage * speeds).mean(axis=1))
    assert rating.worst_time == pytest.approx(time[peaks.max(axis=0).argmax()])
    assert (rating.max_axial, rating.max_pressure) == pytest.approx((600e3, steps.pressure.max()))
    assert rating.unloaded_shares == pytest.approx((peaks == 0).mean(axis=1))
    assert rating.loadings_per_hour == pytest.approx((loaded[:, 1:] > loaded[:, :-1]).sum(axis=1) * 3600 / time[-1])
    pearson = np.corrcoef([np.hypot(forces[1], forces[2]), forces[0], peaks[1], peaks[1] - peaks[0]])
    assert rating.correlations == pytest.approx(pearson[2:, :2].ravel())


def test_a_case_too_long_for_memory_gives_the_same_in_stretches(result_of, tmp_path, monkeypatch):
    write_case(tmp_path / "run.out", gy=900 * np.sin(TIME), gz=-1500 - 900 * (TIME == 40), rpm=8 + TIME / 10)
    whole = result_of(SHAFT, "life")
    STAGES.clear()
    monkeypatch.setattr(stretches, "STRETCH_ROWS", 250)
    pieced = result_of(SHAFT, "life")

    # Each stretch starts Newton's method afresh.
    numbers = [one.key for one in whole.summary if isinstance(one.value, float)]
    assert [*map(pieced.value, numbers)] == pytest.approx([*map(whole.value, numbers)], rel=1e-4)
    changes = [[row["l10r_change_raised"] for row in one.table("ranking").rows()[:3]] for one in (pieced, whole)]
    assert changes[0] == pytest.approx(changes[1], abs=2e-3)
    assert np.nansum(figure(pieced, "density").series[0].z) == pytest.approx(100)
    history = pieced.choosers[0].show(0).figures[1].series[1]
    assert (history.x.size, history.x[history.y.argmax()]) == pytest.approx((250, 40))
    assert pieced.animation.load(0).worst_time_s == pytest.approx(40)
    STAGES.clear()


def test_a_catalogue_page_is_enough(result_of, tmp_path):
    write_case(tmp_path / "run.out")
    page = {"type": "spherical-roller", "bore_mm": 750, "outer_diameter_mm": 1220, "width_mm": 365, "e": 0.28}
    changes = {"bearings.main": page | {"dynamic_rating_kn": 13800, "static_rating_kn": 29000}}
    result = result_of(SHAFT, "life", changes)

    assert result.value("l10_h") == pytest.approx(1 / basic_damage_per_hour(1500, 300, 12), rel=1e-3)
    estimated = {row["input"] for row in result.table("ranking").rows() if row["estimated"]}
    assert {"Roller contour radius", "Rollers per row Z", "Clearance"} <= estimated
    assert any("No clearance is given" in warning for warning in result.warnings)
    section = figure(result_of(SHAFT, "main", changes, "bearings"), "section")
    marked = {one.field[0]: one.estimated for one in section.series if hasattr(one, "field")}
    assert (marked["roller_length_mm"], marked["width_mm"]) == (True, False)


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        ({"gz": -100, "thrust": 0}, {}, "may skid"),
        ({"gz": -9000}, {}, "Edge stress is not modelled"),
        ({"gz": -9000}, {}, "more than half the dynamic rating"),
        ({"gz": -60000}, {}, "raceways will dent"),
        ({}, {"bearings.main.dynamic_rating_kn": 1380}, "dynamic rating entered is 0.11 times"),
    ],
)
def test_leaving_the_models_range_is_warned_of(result_of, tmp_path, case, changes, words):
    write_case(tmp_path / "run.out", **case)
    warned = result_of(SHAFT, "life", changes).warnings
    write_case(tmp_path / "sound.out")
    sound = result_of(SHAFT, "life", {"loads.cases.files": ["sound.out"]}).warnings

    assert any(words in warning for warning in warned)
    assert not any(words in warning for warning in sound)


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        ({"without": "RotSpeed"}, {}, ["run.out", "RotSpeed"]),
        ({"without": "LSSTipMys"}, {}, ["run.out", "My"]),
        ({"thrust": np.where(TIME == 30, np.nan, 1)}, {}, ["run.out", "RotThrust"]),
        ({}, {"studies.life.shaft": "mian"}, ['Did you mean "main"']),
        ({}, {"studies.life.support": "rear"}, ["rear", "pin"]),
        ({}, {"bearings.main.rollers_per_row": 40}, ["Rollers per row", "do not fit"]),
    ],
)
def test_bad_input_is_named(outcome_of, tmp_path, case, changes, words):
    write_case(tmp_path / "run.out", **case)
    error = outcome_of(SHAFT, "life", changes).error

    assert all(word in error for word in words), error


def test_memory_does_not_grow_with_the_files(tmp_path, example_folder, monkeypatch):
    monkeypatch.setattr(STAGES, "budget_bytes", 2 * 2**20)

    def peak_bytes(files):
        for number in range(files):
            shutil.copy(example_folder / "dlc12" / "dlc12_12ms.outb", tmp_path / f"run{number}.outb")
        STAGES.clear()
        tracemalloc.start()
        assert run(context_of(SHAFT.replace("run*.out", "run*.outb"), tmp_path)).result
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(1)  # compiles
    few, many = peak_bytes(35), peak_bytes(70)
    assert (many - few) / 35 < 12_000 * 8 / 2  # for each file, under half of one of its channels
