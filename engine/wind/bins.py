"""Wind-speed bins of load cases, and their probabilities."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.wind.distributions import Distribution

_SAME_BIN_M_S = 0.5 + 1e-9


@dataclass(frozen=True, eq=False)
class WindBins:
    centres_m_s: Floats
    edges_m_s: Floats
    """One more than the centres. A single bin has no spacing, so it runs from 0 to infinity."""
    of_case: Ints

    def case_shares(self, distribution: Distribution) -> Floats:
        """Each case's share of the time: the cases of a bin share its probability equally."""
        return (distribution.shares(self.edges_m_s) / np.bincount(self.of_case))[self.of_case]


def bin_cases(speeds_m_s: Floats) -> WindBins:
    """Group cases within 0.5 m/s of each other. Edges lie midway, and the outer ones half a spacing out."""
    order = np.argsort(speeds_m_s, kind="stable")
    rising = speeds_m_s[order]
    opens_bin = np.zeros(len(rising), dtype=bool)
    for chain in np.split(np.arange(len(rising)), np.flatnonzero(np.diff(rising) > _SAME_BIN_M_S) + 1):
        first = chain[0]
        opens_bin[first] = True
        # Seeds scatter to either side of their nominal speed. A wider chain is a fine sweep, not one speed.
        if rising[chain[-1]] - rising[first] > 2 * _SAME_BIN_M_S:
            for index in chain:
                if rising[index] - rising[first] > _SAME_BIN_M_S:
                    first, opens_bin[index] = index, True
    of_case = np.empty(len(rising), dtype=np.int64)
    of_case[order] = np.cumsum(opens_bin) - 1
    centres = np.bincount(of_case, speeds_m_s) / np.bincount(of_case)
    if len(centres) == 1:
        return WindBins(centres, np.array([0.0, np.inf]), of_case)
    middles = (centres[1:] + centres[:-1]) / 2
    edges = np.concatenate(([max(2 * centres[0] - middles[0], 0.0)], middles, [2 * centres[-1] - middles[-1]]))
    return WindBins(centres, edges, of_case)
