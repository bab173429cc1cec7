import math
import tomllib

import numpy as np
import pytest

from engine.common.cache import STAGES
from engine.project.file import parse_project
from engine.project.keys import ItemKey, dotted
from engine.studies.context import Context
from engine.studies.shared.sites import open_site
from engine.studies.views.sites import drawing
from engine.wind.fits import LABELS
from tests.engine.wind.helpers import BRIGHTWIND, breeze, mast_text, references

PROJECT = """
[sites.mast]
type = "measured"
files = ["*.csv"]
hub_height_m = 90
[studies.wind]
type = "site"
site = "mast"
"""
SPEEDS = breeze(2000)
TOP, LOW = "Speed 80 m (m/s)", "Speed 40 m (m/s)"


@pytest.fixture
def mast(tmp_path):
    def write(columns, name="mast.csv", **options):
        (tmp_path / name).write_text(mast_text(columns, **options))

    return write


def accepted(action):
    return {dotted(path): value for path, value in action.changes.items()}


def context_of(text, folder, name):
    return Context(parse_project(f"format = 1\n{text}", folder / "test.toml"), ItemKey("sites", name))


def test_the_brightwind_year_meets_the_independent_values(shared, result_of):
    """The record's own statistics, by pandas and SciPy; a power law scales the Weibull A and leaves k."""
    site = tomllib.loads((shared / "acceptance/pitch-bearing.toml").read_text())["sites"]["mast"]
    expected = references(shared)[BRIGHTWIND]
    alpha, weibull = expected["shear"]["all"]["alpha"], expected["fits"]["weibull"]
    for columns in (site["speed_columns"], None):
        changes = {"sites.mast": site | {"speed_columns": columns}}
        result = result_of(PROJECT, "wind", changes, folder=shared / "acceptance")
        found = [result.value(key) for key in ("shear_exponent", "hub_mean_m_s", "weibull_shape", "weibull_scale_m_s")]
        wanted = [alpha, expected["shear"]["all"]["mean_at_90m_power"], weibull["k"], weibull["scale"] * 1.125**alpha]
        assert found == pytest.approx(wanted, rel=1e-5)
        assert (result.value("records"), result.value("wind_class")) == (52560, "II")
        assert result.table("distributions").rows()[0]["name"] == "kernel"


def test_every_real_file_gives_a_result_or_a_message(shared, outcome_of):
    failed = set()
    for name in references(shared):
        changes = {"sites.mast.files": [name]}
        outcome = outcome_of(PROJECT, "wind", changes, folder=shared / "data/sites")
        if outcome.actions:
            outcome = outcome_of(PROJECT, "wind", changes | accepted(outcome.actions[0]), folder=shared / "data/sites")
        if outcome.error:
            assert outcome.error.startswith('Site "mast": ')
            failed.add(name.split("/")[-1][:12])
    # Two lists of periods, a header, a file of components, two of idle cups, and one of six records.
    lacking = "demo_cleanin windographer 2012_April.c TOA5_CR3000. 004310_2022- 006620071026 945800110_WR"
    assert failed == set(lacking.split())


def test_the_example_gives_back_what_was_simulated(example_folder, result_of):
    result = result_of(PROJECT, "wind", {"sites.mast.files": ["mast/*.gz"]}, folder=example_folder)
    assert result.value("records_read") - result.value("records") == 4 * 144  # four days of icing
    # The exponent wanders by 0.04 within hours, so a year gives its mean to about 0.002.
    assert result.value("shear_exponent") == pytest.approx(0.16, abs=0.004)
    assert result.value("hub_mean_m_s") == pytest.approx(8 * 1.125**0.16, rel=0.01)
    assert max(result.table("directions").rows(), key=lambda row: row["share"])["direction_deg"] in (240, 270)
    assert result.warnings == ()
    assert {figure.key for figure in result.figures} >= {"density", "turbulence", "fits", "profile", "rose", "coverage"}


def test_the_anemometer_nearest_hub_height_is_scaled(mast, result_of):
    mast({TOP: SPEEDS, LOW: SPEEDS * 0.5**0.25})
    for hub, nearest in ((90, 80), (50, 40)):
        result = result_of(PROJECT, "wind", {"sites.mast.hub_height_m": hub})
        assert result.value("measured_height_m") == nearest
        assert result.value("hub_mean_m_s") == pytest.approx(SPEEDS.mean() * (hub / 80) ** 0.25, rel=1e-5)


def test_any_distribution_can_weigh_and_the_kernel_is_the_default(mast, tmp_path):
    mast({"Speed 90 m": np.r_[SPEEDS, 0]})
    default = open_site(context_of(PROJECT, tmp_path, "mast"), "mast")
    assert (default.distribution_name, default.distributions.keys()) == ("kernel", LABELS.keys())
    text = PROJECT.replace("hub_height_m", 'distribution = "histogram"\nhub_height_m')
    histogram = open_site(context_of(text, tmp_path, "mast"), "mast").distribution
    assert histogram.shares([0, 5, 11]) == pytest.approx(np.histogram(np.r_[SPEEDS, 0], [0, 5, 11])[0] / 2001)


def test_heights_with_no_record_in_common_get_a_message_and_a_way_out(mast, outcome_of, result_of):
    early = np.arange(2000) < 1000
    mast({TOP: np.where(early, SPEEDS, np.nan), LOW: np.where(early, np.nan, SPEEDS)})
    outcome = outcome_of(PROJECT, "wind")
    assert "no record in common" in outcome.error
    assert TOP in outcome.error
    mean = result_of(PROJECT, "wind", accepted(outcome.actions[0])).value("hub_mean_m_s")
    assert mean == pytest.approx(SPEEDS[early].mean() * 1.125**0.2, rel=1e-5)


def test_files_are_joined_in_time_and_a_header_only_file_is_skipped_by_name(mast, tmp_path, result_of):
    mast({TOP: SPEEDS[1000:]}, "a.csv", start="2016-11-07T22:40")
    mast({TOP: SPEEDS[:1100]}, "b.csv")
    (tmp_path / "april.csv").write_text(f"Time,{TOP}\n")
    result = result_of(PROJECT, "wind")
    assert (result.value("records_read"), result.value("records"), result.value("coverage")) == (2100, 2000, 1)
    assert "Skipped for having no records: april.csv." in result.warnings
    assert any("assumed exponent" in warning for warning in result.warnings)


def test_a_year_that_starts_in_november_keeps_its_months(mast, result_of):
    months = np.arange("2016-11-01T00", "2017-11-01T00", dtype="datetime64[h]").astype("datetime64[M]").astype(int) % 12
    mast({TOP: months + 3 + np.resize([-0.5, 0.5], len(months))}, step_minutes=60)
    result = result_of(PROJECT, "wind")
    rows = result.table("months").rows()
    assert [rows[at]["month"] for at in (0, 2, 11)] == ["Nov 2016", "Jan 2017", "Oct 2017"]
    assert [row["mean_m_s"] for row in rows] == [13, 14, *range(3, 13)]
    assert {row["used"] for row in rows} == {1}
    assert not any("part year" in warning or "unevenly" in warning for warning in result.warnings)


def test_uneven_seasons_are_warned_of_and_can_be_weighted_by_month(mast, result_of):
    ripple = np.resize([-0.5, 0.5], 31 * 24)
    mast({TOP: 10 + ripple}, "july.csv", start="2017-07-01T00:00", step_minutes=60)
    mast({TOP: 4 + ripple[:186]}, "august.csv", start="2017-08-01T00:00", step_minutes=60)
    plain = result_of(PROJECT, "wind")
    assert plain.value("measured_mean_m_s") == pytest.approx(8.8)
    assert "part year" in plain.verdict.text
    assert any("from 8.80 to 7.00 m/s" in warning for warning in plain.warnings)
    assert result_of(PROJECT, "wind", accepted(plain.actions[0])).value("measured_mean_m_s") == pytest.approx(7)


def test_what_was_found_can_be_corrected(tmp_path, outcome_of, result_of):
    columns = {"A": SPEEDS, "B": 0.1 * SPEEDS, "C": 90 + np.arange(2000) % 3}
    (tmp_path / "mast.csv").write_text(mast_text(columns).replace("Time", "When"))
    assert "no column of mean wind speed" in outcome_of(PROJECT, "wind").error
    corrections = {
        "speed_columns": {"a": 90},
        "deviation_columns": {"A": "B"},
        "direction_column": "C",
        "time_column": "When",
        "speed_unit": "knots",
        "exclude": [{"start": "2016-11-01", "end": "2016-11-02"}],
    }
    changes = {f"sites.mast.{key}": value for key, value in corrections.items()}
    result = result_of(PROJECT, "wind", changes)
    assert result.value("hub_mean_m_s") == pytest.approx(0.514444 * SPEEDS[144:].mean(), rel=1e-5)
    assert result.table("turbulence").rows()[4]["mean"] == pytest.approx(0.1, rel=1e-4)
    assert result.table("directions").rows()[3]["share"] == pytest.approx(1)
    assert 'Did you mean "When"' in outcome_of(PROJECT, "wind", changes | {"sites.mast.time_column": "Wehn"}).error


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("files", ["gone/*.txt"], 'No file matches "gone/*.txt"'),
        ("speed_columns", {"Speed 80 m (ms)": 80}, f'Did you mean "{TOP}"'),
        ("exclude", [{"start": "01/02/2017", "end": "2017-03-01"}], "year first"),
        ("exclude", [{"start": "2017-03-01", "end": "2017-02-01"}], "must end after"),
        ("exclude", [{"start": "2016-01-01", "end": "2017-01-01"}], "2,000 as excluded periods"),
        ("exclude", [{"start": "2016-01-01", "end": "2017-01-01", "column": "Cup"}], 'names "Cup"'),
        ("shear", "log-mean", "rises with height"),
    ],
)
def test_bad_input_is_explained(mast, outcome_of, key, value, words):
    mast({TOP: SPEEDS, LOW: 1.1 * SPEEDS})
    assert words in outcome_of(PROJECT, "wind", {f"sites.mast.{key}": value}).error


def test_a_changed_file_is_read_again(mast, result_of):
    for count in (2000, 1500):
        mast({TOP: SPEEDS[:count]})
        assert result_of(PROJECT, "wind").value("records") == count


def test_the_view_shows_what_was_found_even_without_a_height(mast, result_of):
    mast({"Speed": SPEEDS})
    view = result_of(PROJECT, "mast", section="sites")
    assert view.verdict.level == "bad"
    assert view.table("anemometers").rows()[0]["use"] == "not used: height unknown"
    mended = result_of(PROJECT, "mast", accepted(view.actions[0]), section="sites")
    assert mended.value("hub_mean_m_s") == pytest.approx(SPEEDS.mean(), rel=1e-5)
    assert mended.choosers[0].show(0).figures[0].series[0].y == pytest.approx(SPEEDS, abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "mean", "classes"),
    [
        ('type = "iec"\nclass = "ii a+"', 8.5, ("II", "A+")),
        ('type = "weibull"\nshape = 2\nscale_m_s = 12', 6 * math.sqrt(math.pi), ("S", None)),
    ],
)
def test_classes_and_weibull_sites(result_of, tmp_path, keys, mean, classes):
    text = f"[sites.design]\n{keys}"
    view = result_of(text, "design", section="sites")
    assert view.value("hub_mean_m_s") == pytest.approx(mean)
    assert (view.value("wind_class"), view.value("turbulence_category")) == classes
    curve = drawing(context_of(text, tmp_path, "design")).series[0]
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=0.005)  # the plot ends at 2.8 times the mean


def test_every_height_is_predicted_from_the_others(mast, result_of):
    heights = (120, 100, 80, 60, 40)
    mast({f"Speed {height} m": SPEEDS * (height / 80) ** 0.25 for height in heights})
    rows = [row for row in result_of(PROJECT, "wind").table("shear_test").rows() if row["method"].startswith("Power")]
    assert sorted({row["height_m"] for row in rows}, reverse=True) == list(heights)
    assert max(row["rms_error_m_s"] for row in rows) < 1e-3  # the file has four decimals


def test_swapped_heights_are_noticed_even_if_one_is_the_hubs(mast, result_of):
    mast({TOP: SPEEDS * 0.5**0.25, LOW: SPEEDS})
    warnings = result_of(PROJECT, "wind", {"sites.mast.hub_height_m": 80}).warnings
    assert any("exponent of -0.25 is unusual" in warning for warning in warnings)


def test_the_shear_test_does_not_depend_on_an_earlier_hub_height(mast, result_of):
    """The month weights are those of the anemometer nearest hub height, and the top one lacks much of November."""
    speeds = breeze(8000)
    top = np.where(np.arange(8000) < 2500, np.nan, speeds * np.linspace(1.0, 1.4, 8000))
    mast({TOP: top, "Speed 60 m (m/s)": speeds, LOW: 0.9 * speeds})

    def errors(hub_height_m):
        changes = {"sites.mast.hub_height_m": hub_height_m, "sites.mast.weight_by_month": True}
        return [row["mean_error"] for row in result_of(PROJECT, "wind", changes).table("shear_test").rows()]

    at_top, after_an_edit = errors(80), errors(40)
    STAGES.clear()
    assert after_an_edit == errors(40) != at_top
