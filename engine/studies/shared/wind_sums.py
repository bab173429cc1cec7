"""Values of a campaign's cases, summed by wind speed."""

from collections.abc import Sequence

import numpy as np

from engine.common.arrays import Floats
from engine.loads.case import Case
from engine.wind.bins import bin_cases


def by_wind_speed(cases: Sequence[Case], values: Floats) -> tuple[Floats, Floats]:
    """The centres of the wind-speed bins and, for each, the sum of the values (cases, ...) of its cases.

    Extreme cases and cases without a wind speed are in no bin.
    """
    known = [place for place, case in enumerate(cases) if case.wind_speed_m_s is not None and case.role != "extreme"]
    if not known:
        return np.empty(0), values[:0]
    bins = bin_cases(np.array([cases[place].wind_speed_m_s for place in known], dtype=np.float64))
    sums = np.zeros((bins.centres_m_s.size, *values.shape[1:]))
    np.add.at(sums, bins.of_case, values[known])
    return bins.centres_m_s, sums
