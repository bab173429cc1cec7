"""Counting in stretches, against the `rainflow` package on the whole signal."""

from collections import Counter

import numpy as np
import pytest
import rainflow

from engine.fatigue.running import RunningCount

RANDOM = np.random.default_rng(3)
SIGNALS = {
    "noise": RANDOM.standard_normal(900),
    "walk with plateaus and ties": RANDOM.integers(-1, 2, 900).cumsum().astype(float),
    "growing and dying": np.sin(np.arange(900.0)) * np.hanning(900),
}


@pytest.mark.parametrize("length", [1, 2, 7, 64, 899, 900])
@pytest.mark.parametrize("name", SIGNALS)
def test_stretches_have_the_cycles_of_the_whole(name, length):
    signal, steps, count = SIGNALS[name], np.arange(900.0), RunningCount()
    found = [
        count.add(signal[first : first + length], steps[first : first + length]) for first in range(0, 900, length)
    ]
    counted, expected = Counter(), Counter()
    for cycles, ends in [*found, count.residue()]:
        assert np.abs(signal[ends.astype(int)] - cycles.means) == pytest.approx(cycles.ranges / 2)
        for span, mean, times in zip(cycles.ranges, cycles.means, cycles.counts, strict=True):
            counted[span, mean] += times
    for span, mean, times, *_ in rainflow.extract_cycles(signal):
        if span:
            expected[span, mean] += times
    assert counted == expected
