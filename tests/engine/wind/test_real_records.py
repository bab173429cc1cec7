"""Other people's files, against values from pandas, SciPy and brightwind. Those are printed to six decimals."""

import numpy as np
import pytest

from engine.common.errors import InputError
from engine.common.tabular import read_table
from engine.wind.cleaning import clean_record
from engine.wind.fits import fit_all, log_likelihood
from engine.wind.goodness import goodness
from engine.wind.inspection import describe, looks_like_wind_record
from engine.wind.periods import read_periods
from engine.wind.reading import read_wind_file
from engine.wind.sample import make_sample
from engine.wind.shear import Profile
from engine.wind.turbulence import bin_turbulence
from tests.engine.wind.helpers import BRIGHTWIND, ST_MARYS, YEARS, read, references, seconds


def test_every_record_gives_its_values_or_says_what_it_lacks(shared):
    entries = references(shared)
    assert len(entries) >= 28
    for name, expected in entries.items():
        path = shared / "data/sites" / name
        if expected.get("speeds") == {}:
            lacks = f"list of {expected['periods']} periods" if "periods" in expected else "no column of mean wind"
            with pytest.raises(InputError, match=f"{path.name}.*{lacks}"):
                describe(path)
            assert looks_like_wind_record(path) == ("periods" not in expected)
        elif "sectors" in expected:
            found = describe(path)
            assert (found["sectors"], found["rows"]) == (expected["sectors"], expected["bins"])
            assert found["speeds"][0]["height_m"] == expected["height_m"]
            assert found["speeds"][0]["mean_m_s"] == pytest.approx(expected["mean_m_s"], abs=1e-5)
        else:
            found = describe(path)
            assert (found["rows"], found["step_s"]) == (expected["records"], expected.get("step_s")), name
            speeds = {speed.pop("name"): speed for speed in found["speeds"]}
            assert speeds == {key: pytest.approx(value, abs=1e-6) for key, value in expected["speeds"].items()}, name
            assert looks_like_wind_record(path), name


def test_every_record_has_its_stamps_and_its_unit(shared):
    for name, expected in references(shared).items():
        if expected.get("records"):
            path = shared / "data/sites" / name
            record = read(path)
            times = record.times_s
            assert read_wind_file(path).names_line == expected["column_names_on_line"], name
            assert (times[0], times[-1]) == (seconds(expected["first"]), seconds(expected["last"])), name
            assert len(times) == expected["records"]
            assert len(times) - len(np.unique(times)) == expected["duplicate_stamps"], name
            assert (np.diff(times) < 0).sum() == expected["backward_steps"], name
            assert {one.unit or "m/s" for one in record.anemometers} <= {expected["unit_in_file"]}, name
            assert record.notes == (), name


@pytest.fixture(scope="module", params=[*YEARS, "without flat lines"])
def year(request, shared):
    """The expected values, the speeds by column, and the main anemometer's speeds and deviations."""
    name = request.param if request.param in YEARS else ST_MARYS
    expected = references(shared)[name]
    columns = {one.name: one for one in read(shared / "data/sites" / name).anemometers}
    speeds = {key: one.speeds for key, one in columns.items()}
    if request.param not in YEARS:
        expected = expected["without_flat_lines"]
        speeds = {key: np.where(one.deviations == 0, np.nan, one.speeds) for key, one in columns.items()}
    return expected, columns, speeds, speeds[expected["main_column"]]


def test_fits_reach_the_reference_likelihoods(year):
    expected, _, _, main = year
    sample = make_sample(main[np.isfinite(main)])
    fits, wanted = fit_all(sample), expected["fits"]
    assert len(sample.speeds) == wanted["records"]
    assert sample.calm_share * np.isfinite(main).sum() == pytest.approx(wanted["zeros_left_out"])
    for name in fits.keys() - {"kernel"}:
        assert log_likelihood(fits[name], sample) == pytest.approx(wanted[name.replace("-", "_")]["loglik"], abs=0.01)
    assert (fits["weibull"].shape, fits["weibull"].scale) == pytest.approx(
        (wanted["weibull"]["k"], wanted["weibull"]["scale"]), abs=2e-5
    )
    assert fits["gev"].shape == pytest.approx(wanted["gev"]["k"], abs=1e-4)
    # The reference rounds the speeds to 0.001 m/s for the kernel.
    assert fits["kernel"].bandwidth == pytest.approx(wanted["kernel"]["bandwidth"], rel=1e-3)
    assert log_likelihood(fits["kernel"], sample) == pytest.approx(wanted["kernel"]["loglik_in_sample"], abs=0.5)

    assert len(sample.histogram().bin_shares) == wanted["gof"]["bins"]
    for name in ("weibull", "rayleigh"):
        ours, theirs = goodness(sample.histogram(), fits[name]), wanted["gof"][name]
        found = (ours.chi2, 100 * ours.relative_rmse, ours.ks, ours.ce, ours.r2, ours.ia, ours.mia)
        keys = ("chi2", "rrmse_percent", "ks_bin_edges", "ce", "r2", "ia", "mia")
        assert found == pytest.approx([theirs[key] for key in keys], rel=2e-4)  # χ² is printed to four figures


def test_turbulence_at_15_and_shear(year):
    expected, columns, speeds, main = year
    turbulence = bin_turbulence(main, columns[expected["main_column"]].deviations)
    at = turbulence.speeds_m_s.tolist().index(15)
    found = turbulence.records[at], turbulence.mean[at], turbulence.representative[at]
    assert found == pytest.approx([expected["ti15"][key] for key in ("records", "mean", "q90")], abs=1e-6)
    if "shear" not in expected:
        return
    shear = expected["shear"]
    heights = np.array([columns[name].height_m for name in shear["columns"]])
    profile = Profile.of_common_records(
        heights, np.array([speeds[key] for key in shear["columns"]]), np.ones(len(main))
    )
    power, log = profile.fit("power-mean", 0), profile.fit("log-mean", 0)
    assert len(profile.weights) == shear["all"]["records"]
    assert (power.coefficients[0], log.roughness_m) == pytest.approx(
        (shear["all"]["alpha"], shear["all"]["z0_m"]), rel=1e-5
    )
    assert np.nanmean(power.scale(main, heights[0], 90)) == pytest.approx(shear["all"]["mean_at_90m_power"], abs=1e-6)
    assert np.nanmean(log.scale(main, heights[0], 90)) == pytest.approx(shear["all"]["mean_at_90m_log"], abs=1e-6)
    for degree in range(3):
        law = profile.fit(f"power-poly{degree}", 0)
        assert law.coefficients == pytest.approx(shear["per_record"][f"poly{degree}"], abs=1e-6)


def test_icing_is_removed_and_true_calms_are_kept(shared):
    """Dropping every record without deviation is known to overshoot somewhat, so cleaning must end just below it."""
    iced = clean_record(read(shared / "data/sites" / ST_MARYS), [], True).anemometers[0]
    every_flat_record = references(shared)[ST_MARYS]["without_flat_lines"]["means_m_s"]["CH1Avg"]
    assert 0.98 * every_flat_record < iced.mean_m_s < every_flat_record
    calm = clean_record(read(shared / "data/sites" / YEARS[3]), [], True).anemometers[0]
    assert (calm.deviations == 0).sum() > 2000
    assert calm.removals[-1].records < 100


def test_a_dead_sensor_is_removed(shared):
    south = clean_record(read(shared / "data/sites" / BRIGHTWIND), [], True).anemometers[1]
    assert south.name == "Spd80mS"
    assert (south.removed == 0).sum() == 8349


@pytest.mark.parametrize("name", ["demo_cleaning_file.csv", "windographer_flagging_log.txt"])
def test_lists_of_periods(shared, name):
    periods = read_periods(read_table(shared / "data/sites/samples/brightwind" / name), "day-first")
    assert len(periods) == references(shared)[f"samples/brightwind/{name}"]["periods"]
    record = read(shared / "data/sites/samples/brightwind/demo_data2.csv")
    # The mast was being installed from 15:30 to 17:10, in which the file has these records.
    during = (record.clock_s < seconds("2016-01-09 17:10")).sum()
    assert during > 0
    assert clean_record(record, periods, False).anemometers[0].valid == 188 - during


def test_load_files_are_no_wind_records(shared, example_folder):
    paths = [path for path in (shared / "data/loads").rglob("*") if path.is_file()]
    assert not [path for path in [*paths, *example_folder.glob("dlc12/*04*")] if looks_like_wind_record(path)]
