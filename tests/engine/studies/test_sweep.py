"""Sweeps of one load on one bearing, whose basic life has a closed form."""

import math
import sys
from collections import Counter

import numpy as np
import pytest

from engine.common.errors import Cancelled
from engine.jobs import Job, thread_pool
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.results.figures import Heatmap
from engine.studies.context import Context
from engine.studies.runner import run
from tests.engine.studies.lifetime_cases import BEARING, write_case

PROJECT = f"""format = 1
{BEARING}
[studies.sweep]
type = "sweep"
study = "rated"
results = ["l10_h"]
vary = {{ "studies.rated.radial_kn" = [2000, 1000, 1500] }}
"""
KEY = ItemKey("studies", "sweep")


def basic_life_h(radial_kn, speed_rpm=12):
    return 1e6 * (13800 / radial_kn) ** (10 / 3) / (60 * speed_rpm)


def series(figure, label):
    return next(one for one in figure.series if getattr(one, "label", None) == label)


def test_the_acceptance_project(acceptance):
    acceptance("sweep.toml")


def test_a_curve_with_the_present_design_on_it(result_of):
    result = result_of(PROJECT, "sweep", {"studies.rated.radial_kn": 1200})

    rows = result.table("points").rows()
    assert [row["studies.rated.radial_kn"] for row in rows] == [2000, 1000, 1500]
    assert [row["l10_h"] for row in rows] == pytest.approx([basic_life_h(load) for load in (2000, 1000, 1500)])
    curve, present = series(result.figures[0], "Swept points"), series(result.figures[0], "Present design")
    assert list(curve.y) == pytest.approx([basic_life_h(load) for load in curve.x])
    assert [present.x[0], present.y[0]] == pytest.approx([1200, basic_life_h(1200)])
    assert result.value("best_result") == pytest.approx(basic_life_h(1000))


def test_a_click_on_a_map_adopts_that_point(result_of):
    vary = {"studies.rated.radial_kn": [2000, 1000, 1500], "studies.rated.speed_rpm": [20, 5]}
    result = result_of(PROJECT, "sweep", {"studies.sweep.vary": vary})

    cells = next(one for one in result.figures[0].series if isinstance(one, Heatmap))
    assert cells.z == pytest.approx(basic_life_h(cells.x[None, :], cells.y[:, None]))
    (action,) = result.choosers[0].show(cells.options[1, 0]).actions
    assert action.changes == {("studies", "rated", "radial_kn"): 1000, ("studies", "rated", "speed_rpm"): 20}


def test_an_invalid_point_is_shown_and_does_not_stop_the_rest(result_of):
    result = result_of(PROJECT, "sweep", {"studies.sweep.vary": {"bearings.main.rollers_per_row": [20, 40, 22.5, 24]}})

    rows = result.table("points").rows()
    assert [row["l10_h"] is None for row in rows] == [False, True, True, False]
    assert "do not fit" in rows[1]["error"]
    assert result.value("invalid_points") == 2
    assert list(series(result.figures[0], "Invalid").x) == [22.5, 40]
    assert not result.choosers[0].show(1).actions
    assert repr(*result.choosers[0].show(3).actions[0].changes.values()) == "24"  # a count is saved as a whole number


def test_an_unlimited_life_is_no_invalid_point(result_of):
    result = result_of(PROJECT, "sweep", {"studies.sweep.vary": {"studies.rated.radial_kn": [0, 1000]}})
    assert result.table("points").rows()[0]["l10_h"] == math.inf
    assert list(series(result.figures[0], "Unlimited").x) == [0]


def test_a_cell_of_a_table_can_be_the_result(result_of):
    key = "rows[1].max_element_load_kn"
    result = result_of(PROJECT, "sweep", {"studies.sweep.results": [key]})
    alone = result_of(PROJECT, "rated", {"studies.rated.radial_kn": 2000})
    assert result.table("points").rows()[0][key] == alone.table("rows").rows()[1]["max_element_load_kn"]


def test_a_catalogue_rating_that_is_held_while_the_geometry_varies_is_pointed_out(result_of):
    def is_pointed_out(changes):
        return any("keeps its entered dynamic rating" in text for text in result_of(PROJECT, "sweep", changes).warnings)

    rollers = {"studies.sweep.vary": {"bearings.main.rollers_per_row": [20, 24]}}
    assert is_pointed_out(rollers)
    assert not is_pointed_out(rollers | {"bearings.main.dynamic_rating_kn": None})
    assert not is_pointed_out({"studies.sweep.vary": {"bearings.main.clearance_mm": [0, 1]}})


def test_a_solvers_last_digits_make_no_best_point(result_of):
    """The basic life knows nothing of clearance."""
    changes = {"studies.sweep.vary": {"bearings.main.clearance_mm": [0, 0.3, 1]}, "studies.rated.axial_kn": 750}
    result = result_of(PROJECT, "sweep", changes)
    assert result.value("best_result") is None
    assert np.ptp(series(result.figures[0], "Swept points").y) == 0


def test_a_value_that_changes_nothing_is_pointed_out(result_of):
    result = result_of(PROJECT, "sweep", {"studies.sweep.vary": {"bearings.main.mounting.shaft_bore_mm": [0, 100]}})
    assert any("No result changes" in text for text in result.warnings)


def test_points_fill_in_and_a_cancel_stops_them():
    seen = []
    job = Job(thread_pool("long"), on_partial=lambda result: (seen.append(result), job.cancelled.set()))
    with pytest.raises(Cancelled):
        run(Context(parse_project(PROJECT, None), KEY, job))

    (partial,) = seen
    assert [row["l10_h"] for row in partial.table("points").rows()] == [pytest.approx(basic_life_h(2000)), None, None]
    assert "not finished" in partial.choosers[0].show(2).text


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("vary", {}, "one or two numbers"),
        ("vary", {"studies.rated.radial_kn": []}, "has no values"),
        ("vary", {"studies.rated.radial_kn": [1, 1]}, "a value twice"),
        ("vary", {"bearings.main.clearence_mm": [1]}, 'Did you mean "clearance_mm"'),
        ("vary", {"bearings.mian.clearance_mm": [1]}, 'Did you mean "main"'),
        ("vary", {"studies.rated.bearing": [1]}, "is not a number"),
        ("vary", {"sites.other.shape": [1, 2]}, 'does not use Site "other"'),
        ("vary", {"bearings.main.rollers_per_row": [40, 50]}, "has a result at no point"),
        ("vary", {f"studies.rated.{key}": np.arange(400.0) for key in ("radial_kn", "axial_kn")}, "limit is 100,000"),
        ("results", ["l10_hh"], 'Did you mean "l10_h"'),
        ("study", "sweep", "depends on this study"),
    ],
)
def test_what_cannot_be_swept_is_refused(outcome_of, key, value, message):
    text = PROJECT + '[sites.other]\ntype = "weibull"\nscale_m_s = 8'
    assert message in outcome_of(text, "sweep", {f"studies.sweep.{key}": value}).error


CAMPAIGN = f"""{BEARING}
[loads.few]
files = ["*.out"]

[sites.here]
type = "weibull"
scale_m_s = 9
shape = 2

[shafts.main]
hub_position_mm = -1000
sections = [{{ length_mm = 500, diameter_mm = 700 }}, {{ length_mm = 3000, diameter_mm = 500 }}]
supports.front = {{ position_mm = 900, bearing = "main", axial = true }}
supports.rear = {{ position_mm = 3400 }}

[studies.life]
type = "main-bearing"
loads = "few"
shaft = "main"
site = "here"

[studies.shaft]
type = "shaft-life"
loads = "few"
shaft = "main"
site = "here"

[studies.both]
type = "lifetime"
studies = ["life", "shaft"]
sites = ["here"]

[studies.sweep]
type = "sweep"
"""


@pytest.fixture
def campaign(tmp_path):
    for wind in (8, 14):
        loads = {"LSShftFxa": 30 * wind, "LSShftFzs": -700, "LSShftMxa": 200 * wind}
        write_case(tmp_path / f"{wind}.out", 12, 0.1, Wind1VelX=wind, LSSTipMys=lambda t: 500 * np.sin(t), **loads)
    return lambda study, vary: (
        f'{CAMPAIGN}study = "{study}"\n' + "".join(f'vary."{k}" = {v}\n' for k, v in vary.items())
    )


@pytest.mark.parametrize(
    ("study", "vary"),
    [
        ("shaft", {"shafts.main.sections.1.diameter_mm": [450, -1, 550], "sites.here.scale_m_s": [7, 11]}),
        ("shaft", {"shafts.main.material.roughness_rz_um": [3, 25]}),
        ("life", {"bearings.main.rollers_per_row": [20, 22.5, 24], "studies.life.lubricant.temperature_c": [40, 70]}),
        ("both", {"shafts.main.supports.front.position_mm": [700, 1100]}),
    ],
)
def test_each_point_is_a_whole_run_with_those_values(campaign, outcome_of, study, vary):
    text = campaign(study, vary)
    rows = outcome_of(text, "sweep").result.table("points").rows()
    assert len(rows) == math.prod(map(len, vary.values()))
    seen = set()
    for row in rows:
        alone = outcome_of(text, study, {key: row[key] for key in vary})
        assert (row["error"] or "") == alone.error
        assert bool(alone.error) == any(row[key] in (-1, 22.5) for key in vary)
        if alone.result:
            summary = {value.key: value.value for value in alone.result.summary}
            assert {key: row[key] for key in summary} == summary
            seen.add(tuple(summary.values()))
    assert len(seen) == sum(not row["error"] for row in rows)


def test_a_hundred_points_read_each_file_once(campaign, result_of, tmp_path):
    opens, counting = Counter(), [True]

    def count(event, arguments):
        if counting and event == "open" and str(arguments[0]).startswith(str(tmp_path)):
            opens[str(arguments[0])] += 1

    text = campaign("life", {"bearings.main.clearance_mm": [step / 100 for step in range(100)]})
    sys.addaudithook(count)
    result = result_of(text, "sweep")
    counting.clear()  # a hook cannot be removed

    assert (result.value("point_count"), result.value("invalid_points")) == (100, 0)
    # One look at a file's head for its channels, and one reading of the whole.
    assert [number for name, number in opens.items() if name.endswith(".out")] == [2, 2]
