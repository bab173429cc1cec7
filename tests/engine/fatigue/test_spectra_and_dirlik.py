import math

import numpy as np
import pytest
from scipy import integrate, signal, stats

from engine.fatigue.agreement import agreement
from engine.fatigue.dirlik import Dirlik
from engine.fatigue.equivalent import dirlik_single_cycle_ranges, single_cycle_ranges
from engine.fatigue.rainflow import count_cycles
from engine.fatigue.spectra import shape_statistics, welch_spectrum

NOISE = np.random.default_rng(1).normal(size=200_000)
SLOW = signal.lfilter([1], [1, -0.995], NOISE[:12_001]) + 50


@pytest.mark.parametrize("segment_s", [0.01, 5.05, 102.4, 600, 1e6])
def test_a_spectrum_is_a_density_whose_integral_is_the_variance(segment_s):
    spectrum = welch_spectrum(SLOW, 0.05, segment_s)
    assert integrate.trapezoid(spectrum.density, spectrum.frequencies_hz) == pytest.approx(SLOW.var(), rel=1e-12)
    assert spectrum.frequencies_hz[-1] == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("length", [2048, 501])
@pytest.mark.parametrize("window", ["hann", "hamming", "blackman", "rectangular"])
def test_its_shape_is_that_of_scipys_welch(window, length):
    frequencies, density = signal.welch(SLOW - SLOW.mean(), 20, window, length, detrend=False)
    scaled = density * SLOW.var() / integrate.trapezoid(density, frequencies)
    assert welch_spectrum(SLOW, 0.05, length * 0.05, window).density == pytest.approx(scaled, rel=1e-9)


def test_shape_statistics_match_scipy():
    assert shape_statistics(SLOW) == pytest.approx((stats.skew(SLOW), stats.kurtosis(SLOW)))


@pytest.mark.parametrize("exponent", [3, 4.5, 12])
def test_the_closed_form_is_the_integral_of_dirliks_printed_density(exponent):
    spectrum = welch_spectrum(SLOW, 0.05)
    m0, m1, m2, m4 = (spectrum.moment(order) for order in (0, 1, 2, 4))
    x, g = m1 / m0 * math.sqrt(m2 / m4), m2 / math.sqrt(m0 * m4)
    d1 = 2 * (x - g**2) / (1 + g**2)
    r = (g - x - d1**2) / (1 - g - d1 + d1**2)
    d2 = (1 - g - d1 + d1**2) / (1 - r)
    d3 = 1 - d1 - d2
    q = 1.25 * (g - d3 - d2 * r) / d1
    ranges = np.linspace(0, 24 * math.sqrt(m0), 200_001)
    z = ranges / (2 * math.sqrt(m0))
    density = d1 / q * np.exp(-z / q) + d2 * z / r**2 * np.exp(-(z**2) / (2 * r**2)) + d3 * z * np.exp(-(z**2) / 2)
    density /= 2 * math.sqrt(m0)

    dirlik = Dirlik.of(spectrum)
    expected = math.sqrt(m4 / m2) * integrate.simpson(ranges**exponent * density, x=ranges)
    assert dirlik.range_moment_per_s(exponent) == pytest.approx(expected, rel=1e-6)
    np.testing.assert_allclose(dirlik.density(ranges), density, rtol=1e-6, atol=1e-15)
    below = integrate.cumulative_simpson(density, x=ranges, initial=0)
    np.testing.assert_allclose(dirlik.exceedance(ranges), 1 - below, atol=1e-6)


def test_one_frequency_gives_rayleighs_narrow_band_result_and_no_signal_gives_zero():
    narrow = Dirlik.from_moments(9.0, 9.0 * 2, 9.0 * 2**2, 9.0 * 2**4)
    assert narrow.range_moment_per_s(4) == pytest.approx(2 * (2 * math.sqrt(2) * 3) ** 4 * math.gamma(3))
    assert Dirlik.of(welch_spectrum(np.full(99, 0.1), 0.05)).range_moment_per_s(4) == 0


def test_any_spectrum_gives_a_true_distribution():
    """Three lines, far apart in frequency and power, are the extremes of what moments can be."""
    rng = np.random.default_rng(2)
    for _ in range(2000):
        frequencies, powers = 10 ** rng.uniform(-3, 1, 3) * [rng.integers(2), 1, 1], 10 ** rng.uniform(-8, 0, 3)
        m0, m1, m2, m4 = (float(powers @ frequencies**order) for order in (0, 1, 2, 4))
        dirlik = Dirlik.from_moments(m0, m1, m2, m4)
        assert all(0 < dirlik.range_moment_per_s(exponent) < math.inf for exponent in (1, 4, 30))
        assert min(dirlik.d1, dirlik.d2, dirlik.d3) > -1e-6


def test_dirlik_is_near_rainflow_on_a_long_gaussian_signal():
    """Halfpenny, as Day quotes him, finds 4 % on average."""
    wide = signal.sosfilt(signal.butter(6, 0.1, output="sos"), NOISE)
    dirlik = dirlik_single_cycle_ranges(Dirlik.of(welch_spectrum(wide, 0.05)), 10_000, [3, 4, 6])
    assert dirlik == pytest.approx(single_cycle_ranges(count_cycles(wide), [3, 4, 6]), rel=0.04)


def test_the_measures_of_agreement_match_a_plain_loop_over_pairs():
    rainflow, dirlik = np.array([1.0, 2.0, 3.0, 4.0]), np.array([1.1, 2.9, 2.7, 4.0])
    pairs = [(dirlik[i] / dirlik[j]) / (rainflow[i] / rainflow[j]) for i in range(4) for j in range(4) if i != j]
    found = agreement([(rainflow, dirlik), (np.zeros(4), np.zeros(4))])
    assert (found.mean, found.absolute_mean) == pytest.approx((0.45 / 4, 0.65 / 4))
    assert found.deviation == pytest.approx(np.std([0.1, 0.45, -0.1, 0], ddof=1))
    assert (found.pairwise_deviation, found.ranked_alike) == pytest.approx((np.std(pairs, ddof=1), 5 / 6))
