from collections import Counter

import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.fatigue.equivalent import single_cycle_ranges
from engine.fatigue.rainflow import count_cycles, range_moments

ASTM_EXAMPLE = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def _long_signal(seed, length, levels, walk):
    steps = np.random.default_rng(seed).integers(-levels, levels + 1, length)
    return (np.cumsum(steps) if walk else steps).tolist()


# Few levels make many ties and plateaus. Long signals cross the words of 64 steps, and go through the sweeps.
SIGNALS = st.lists(st.integers(-3, 3), min_size=3) | st.builds(
    _long_signal, st.integers(0, 9999), st.integers(3, 400), st.sampled_from([1, 3, 999]), st.booleans()
)


def histogram(signal, *options):
    cycles, totals = count_cycles(signal, *options), Counter()
    for span, count in zip(cycles.ranges, cycles.counts, strict=True):
        totals[span] += count
    return dict(totals)


def test_the_example_of_astm_e1049():
    assert histogram(ASTM_EXAMPLE) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert histogram(ASTM_EXAMPLE, "repeat") == {3: 1, 4: 1, 7: 1, 9: 1}  # its count for a repeating history
    assert histogram(ASTM_EXAMPLE, "full") == {3: 1, 4: 2, 6: 1, 8: 2, 9: 1}
    assert histogram(ASTM_EXAMPLE, "discard") == {4: 1}
    assert histogram(ASTM_EXAMPLE, "half", 6.0) == {6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize("residue", ["half", "repeat", "full", "discard"])
@pytest.mark.parametrize("signal", [[], [1], [2, 2], [2] * 9])
def test_a_constant_signal_has_no_cycles(signal, residue):
    assert histogram(signal, residue) == {}
    assert single_cycle_ranges(count_cycles(signal, residue), [4]).tolist() == [0]


@pytest.mark.parametrize("signal", [[0, 1], [1, 0], [0, 0, 0.5, 0.5, 1, 1], [1, 1, 0.5, 0.5, 0, 0]])
def test_one_rise_is_half_a_cycle_and_plateaus_add_none(signal):
    assert histogram(signal) == {1: 0.5}


def test_nan_is_refused():
    with pytest.raises(ValueError, match="NaN"):
        count_cycles([0, 1, np.nan, 2])


@settings(max_examples=300, deadline=None, database=None)
@given(SIGNALS)
def test_ranges_and_means_agree_with_the_rainflow_package(signal):
    cycles, ours, theirs = count_cycles(signal), Counter(), Counter()
    for span, mean, count in zip(cycles.ranges, cycles.means, cycles.counts, strict=True):
        ours[span, mean] += count
    for span, mean, count, *_ in rainflow.extract_cycles(signal):
        theirs[span, mean] += count * (span > 0)
    assert ours == +theirs
    assert np.abs(np.array(signal)[cycles.ends] - cycles.means) == pytest.approx(cycles.ranges / 2)


@settings(deadline=None, database=None)
@given(SIGNALS)
def test_the_repeated_residue_is_what_one_more_repetition_adds(signal):
    added = Counter(dict(rainflow.count_cycles(signal * 3))) - Counter(dict(rainflow.count_cycles(signal * 2)))
    assert histogram(signal, "repeat") == {span: count for span, count in added.items() if span > 0}


def test_moments_for_whole_and_broken_exponents_and_without_overflow():
    assert range_moments(np.array([4.0, 9.0]), np.array([1.0, 0.5]), [2, 2.5]).tolist() == [56.5, 153.5]
    assert single_cycle_ranges(count_cycles([0, 1e20, 0]), [30]) == pytest.approx([1e20])
