"""A weighted sample of wind speeds, ready to be fitted."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.wind.distributions import Histogram

_CELLS = 300


@dataclass(frozen=True, eq=False)
class Sample:
    speeds: Floats
    """Those above 0 [m/s]. Calms have no finite likelihood in most families, so they are counted apart."""
    weights: Floats
    """They sum to 1."""
    calm_share: float
    nodes: Floats
    node_weights: Floats
    """A few hundred points that give the sample's mean of any smooth function, so that searches are cheap."""
    bin_width: float = 0.0
    """Of the frequency table that the sample was made from, or 0 for records."""

    @property
    def mean_m_s(self) -> float:
        """Calms included."""
        return (1 - self.calm_share) * self.average(self.speeds)

    def average(self, values: Floats) -> float:
        return float(np.einsum("i,i", values, self.weights))

    def median(self, values: Floats) -> float:
        if self.weights.min() == self.weights.max():
            return float(np.median(values))
        return float(np.quantile(values, 0.5, weights=self.weights, method="inverted_cdf"))

    def histogram(self) -> Histogram:
        """In bins of 1 m/s from 0, through the one that holds the maximum; without the calms."""
        shares = np.bincount(self.speeds.astype(np.int64), self.weights).astype(np.float64)
        return Histogram(np.arange(len(shares) + 1.0), shares)


def make_sample(speeds: Floats, weights: Floats | None = None, bin_width: float = 0.0) -> Sample:
    """From finite speeds that are not all 0."""
    weights = np.ones(len(speeds)) if weights is None else weights
    calm_share = float(weights[speeds <= 0].sum() / weights.sum())
    windy = (speeds > 0) & (weights > 0)
    speeds, weights = speeds[windy], weights[windy] / weights[windy].sum()
    return Sample(speeds, weights, calm_share, *_nodes(speeds, weights), bin_width)


def _nodes(speeds: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Two Gauss points for each narrow cell: they keep its first three moments, and lie within its records."""
    # Cells are even in the logarithm near 0, where the log-densities curve most, and even in speed in the tail.
    stretched = np.log(speeds) + speeds * (8 / speeds.max())
    cell = ((stretched - stretched.min()) * (_CELLS / max(np.ptp(stretched), 1e-12))).astype(np.int64)
    mass = np.bincount(cell, weights)
    filled = mass > 0
    divisor = np.where(filled, mass, 1.0)
    mean = np.bincount(cell, weights * speeds) / divisor
    offset = speeds - mean[cell]
    squares = weights * offset * offset
    variance = np.maximum(np.bincount(cell, squares) / divisor, 1e-24)
    shift = np.where(variance > 1e-20, np.bincount(cell, squares * offset) / divisor / (2 * variance), 0.0)
    reach = np.sqrt(shift**2 + variance)
    upper_share = (reach - shift) / (2 * reach)
    nodes = np.concatenate(((mean + shift - reach)[filled], (mean + shift + reach)[filled]))
    node_weights = np.concatenate(((mass * (1 - upper_share))[filled], (mass * upper_share)[filled]))
    return np.clip(nodes, speeds.min(), speeds.max()), node_weights
