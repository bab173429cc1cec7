import numpy as np
import pytest
from scipy import stats

from engine.wind import distributions as ours
from engine.wind.bins import bin_cases
from engine.wind.fits import fit_all, log_likelihood
from engine.wind.goodness import goodness, mean_ranks
from engine.wind.iec import REFERENCE_INTENSITIES, class_distribution, class_of, normal_turbulence
from engine.wind.sample import make_sample
from engine.wind.shear import METHODS, Profile, predict_height
from engine.wind.turbulence import bin_turbulence, wind_rose
from tests.engine.wind.helpers import breeze

PAIRS = {
    "weibull": (ours.Weibull(2.2, 9.0), stats.weibull_min(2.2, scale=9)),
    "rayleigh": (ours.Rayleigh(6.0), stats.rayleigh(scale=6)),
    "gev": (ours.ExtremeValue(0.2, 8.0, 2.5), stats.genextreme(0.2, 8, 2.5)),
    "gamma": (ours.Gamma(3.0, 2.5), stats.gamma(3, scale=2.5)),
    "inverse-gaussian": (ours.InverseGaussian(7.0, 20.0), stats.invgauss(7 / 20, scale=20)),
    "lognormal": (ours.Lognormal(6.0, 0.5), stats.lognorm(0.5, scale=6)),
    "nakagami": (ours.Nakagami(0.8, 8.0), stats.nakagami(0.8, scale=8)),
    "rician": (ours.Rician(3.0, 7.0), stats.rice(7 / 3, scale=3)),
}


@pytest.mark.parametrize("name", PAIRS)
def test_each_family_is_scipys_and_fits_no_worse(name):
    family, peer = PAIRS[name]
    at = np.array([-1, 0.3, 5, 12, 30])
    assert family.pdf(at) == pytest.approx(peer.pdf(at), rel=1e-9)
    assert family.cdf(at) == pytest.approx(peer.cdf(at), rel=1e-9)
    speeds = np.abs(peer.rvs(1500, random_state=1))
    theirs = peer.dist.fit(speeds, **({} if name == "gev" else {"floc": 0}))
    sample = make_sample(speeds)
    assert log_likelihood(fit_all(sample)[name], sample) > peer.dist.logpdf(speeds, *theirs).sum() - 1e-6


def test_the_kernel_is_the_plain_sum_over_all_records():
    speeds, at = breeze(5000), np.arange(30.0)
    kernel = fit_all(make_sample(speeds))["kernel"]
    width = stats.median_abs_deviation(speeds) / 0.6745 * (4 / 15000) ** 0.2
    assert kernel.cdf(at) == pytest.approx(stats.norm.cdf(at[:, None], speeds, width).mean(axis=1), abs=1e-7)


def test_a_weight_of_two_is_a_record_twice():
    speeds = breeze(400)
    weighted = fit_all(make_sample(speeds, np.r_[np.full(100, 2.0), np.ones(300)]))["weibull"]
    shape, _, scale = stats.weibull_min.fit(np.r_[speeds, speeds[:100]], floc=0)
    assert (weighted.shape, weighted.scale) == pytest.approx((shape, scale), rel=1e-4)  # SciPy's own tolerance


@pytest.mark.parametrize("speeds", [[5.0] * 9 + [5.02], [1e-6, 119.0] * 5, [0.35] * 50 + [8.0, 9.0], [1.0, 2.0] * 5])
def test_odd_samples_still_give_distributions(speeds):
    sample = make_sample(np.array(speeds))
    for fit in fit_all(sample).values():
        assert 0.5 < fit.shares(np.arange(0, 200.0)).sum() <= 1 + 1e-9
        assert np.isfinite(log_likelihood(fit, sample))


def test_calms_are_counted_apart_and_belong_to_the_lowest_bin():
    sample = make_sample(np.array([0, 0, 1.5, 2.5, 2.5, 3.5, 3.5, 3.5]))
    assert (sample.calm_share, sample.mean_m_s) == pytest.approx((0.25, 17 / 8))
    assert ours.WithCalms(sample.histogram(), 0.25).shares([0, 2, 3.5]) == pytest.approx([3 / 8, 3.5 / 8])


def test_the_measures_by_hand():
    edges = np.arange(3.0)
    measured = ours.Histogram(edges, np.array([0.2, 0.8]))
    off, exact = goodness(measured, ours.Histogram(edges, np.array([0.4, 0.6]))), goodness(measured, measured)
    found = off.chi2, off.relative_rmse, off.ks, off.ce, off.r2, off.ia, off.mia
    assert found == pytest.approx((0.04 / 0.4 + 0.04 / 0.6, 0.4, 0.2, 1 - 0.08 / 0.18, 1, 1 - 0.08 / 0.32, 0.5))
    assert mean_ranks([off, exact]) == pytest.approx([13 / 7, 1])  # R² ties


def test_iec_classes():
    assert class_distribution("II").cdf(10.0) == pytest.approx(1 - np.exp(-np.pi / 4 * (10 / 8.5) ** 2))
    assert [class_of(mean) for mean in (5, 7.5, 7.51, 8.5, 10, 10.1)] == ["III", "III", "II", "II", "I", "S"]
    at_15 = [normal_turbulence(intensity, 15.0) / 15 for intensity in REFERENCE_INTENSITIES.values()]
    assert at_15 == pytest.approx([0.2022, 0.1797, 0.1573, 0.1348], abs=5e-5)


@pytest.mark.parametrize(
    ("speeds", "bins", "edges"),
    [
        ([8, 4, 6], [2, 0, 1], [3, 5, 7, 9]),
        ([3.8, 4.2, 5.7, 6, 6.3, 10], [0, 0, 1, 1, 1, 2], [3, 5, 8, 12]),
        ([1, 11], [0, 1], [0, 6, 16]),
        ([4, 4.4, 4.8, 5.2, 5.6, 6], [0, 0, 1, 1, 2, 2], [3.8, 4.6, 5.4, 6.2]),
    ],
)
def test_bins_of_cases(speeds, bins, edges):
    found = bin_cases(np.array(speeds, dtype=float))
    assert (found.of_case.tolist(), found.edges_m_s.tolist()) == (bins, pytest.approx(edges))


HEIGHTS = np.array([80.0, 60, 40])


def test_each_law_predicts_a_profile_of_its_own_kind():
    speeds, weights = breeze(500), np.ones(500)
    power = Profile(HEIGHTS, np.outer((HEIGHTS / 60) ** 0.17, speeds), weights)
    errors = {one.method: one.rms_error_m_s for one in predict_height(power, 0)}
    assert errors.keys() == {"measured", *METHODS}
    assert [method for method, error in errors.items() if error > 1e-9] == ["log-mean"]
    log = Profile(HEIGHTS, np.outer(np.log(HEIGHTS / 0.05) / 7, speeds), weights)
    assert log.fit("log-mean", 0).roughness_m == pytest.approx(0.05)
    varying = Profile(HEIGHTS, speeds * (HEIGHTS[:, None] / 60) ** (0.3 - 0.01 * speeds), weights)
    exact = [one.method for one in predict_height(varying, 0) if one.rms_error_m_s < 1e-9]
    assert exact == ["measured", "power-poly1", "power-poly2"]


def test_the_log_law_needs_wind_that_rises_with_height():
    assert Profile(HEIGHTS, np.outer([1, 1.1, 1.2], breeze(20)), np.ones(20)).fit("log-mean", 0) is None


def test_the_category_follows_the_quantile_and_its_worst_bin():
    speeds = np.repeat([5.0, 10.0, 15.0], 101)
    intensities = np.repeat([0.5, 0.13, 0.15], 101) * np.tile(np.linspace(0.1, 1.1, 101), 3)
    turbulence = bin_turbulence(speeds, intensities * (0.75 * speeds + 5.6))
    assert (turbulence.judge().category, turbulence.judge().governing_m_s) == ("A", 15)
    assert turbulence.deviation_at([15, 20]) == pytest.approx([0.15 * 16.85, np.nan], nan_ok=True)


def test_the_rose_centres_its_first_sector_on_north():
    directions = np.array([350, 10, 360, 90, -90, np.nan])
    shares = wind_rose(np.array([1, 1, 9, 9, 9, 9.0]), directions, np.ones(6), np.array([0, 5, np.inf]), 4)
    assert (5 * shares).tolist() == [[2, 1], [0, 1], [0, 0], [0, 1]]
