"""The seven measures of fit of Rezaei and Nejad (2023), Table 2, in their usual forms."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.wind.distributions import Distribution, Histogram


@dataclass(frozen=True)
class Goodness:
    chi2: float
    """On shares, not counts."""
    relative_rmse: float
    ks: float
    """At the bins' edges."""
    ce: float
    r2: float
    ia: float
    mia: float

    def costs(self) -> tuple[float, ...]:
        """The measures, each turned so that lower is better."""
        return self.chi2, self.relative_rmse, self.ks, -self.ce, -self.r2, -self.ia, -self.mia


def goodness(histogram: Histogram, model: Distribution) -> Goodness:
    """A measure that a histogram of one bin leaves undefined is NaN."""
    cumulative = model.cdf(histogram.edges)
    observed, expected = histogram.bin_shares, np.maximum(np.diff(cumulative), 0.0)
    error = observed - expected
    about_mean, model_about_mean = observed - observed.mean(), expected - expected.mean()
    potential = np.abs(expected - observed.mean()) + np.abs(about_mean)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        measures = (
            np.sum(np.where(error == 0, 0.0, error**2 / expected)),
            np.sqrt(np.mean(error**2)) / observed.mean(),
            np.abs(np.cumsum(observed) - cumulative[1:]).max(),
            1 - error @ error / (about_mean @ about_mean),
            (about_mean @ model_about_mean) ** 2 / ((about_mean @ about_mean) * (model_about_mean @ model_about_mean)),
            1 - error @ error / (potential @ potential),
            1 - np.abs(error).sum() / potential.sum(),
        )
    return Goodness(*(np.nan if measure == -np.inf else float(measure) for measure in measures))


def mean_ranks(measures: list[Goodness]) -> Floats:
    """Each fit's place among the others, averaged over the seven measures. 1 is the best."""
    costs = np.round(np.nan_to_num([one.costs() for one in measures], nan=1e200, posinf=1e200), 9)
    return 1 + (costs[:, None, :] > costs[None, :, :]).sum(axis=1).mean(axis=1)
