"""The nine fits, ranked and drawn over the histogram."""

from dataclasses import dataclass

import numpy as np

from engine.results.figures import Axis, Figure, Line, Scatter
from engine.results.result import Column, Result, Table, Value
from engine.studies.shared.measured_site import Assessment
from engine.studies.shared.site_figures import DENSITY, SPEED, histogram_bars, plotted_speeds
from engine.wind.fits import LABELS, log_likelihood
from engine.wind.goodness import Goodness, goodness, mean_ranks
from engine.wind.hub import HubWind

TAB, RANKING_TAB = "Distributions", "Ranking"


@dataclass(frozen=True)
class Ranked:
    name: str
    mean_rank: float
    measures: Goodness


def rank(hub: HubWind) -> list[Ranked]:
    histogram = hub.sample.histogram()
    measures = [goodness(histogram, fit) for fit in hub.fits.values()]
    entries = zip(hub.fits, mean_ranks(measures).tolist(), measures, strict=True)
    return sorted((Ranked(*entry) for entry in entries), key=lambda one: one.mean_rank)


def values(ranking: list[Ranked]) -> list[Value]:
    best = next(LABELS[one.name] for one in ranking if one.name != "kernel")
    note = "By its mean place over the seven measures. The kernel follows the histogram, so it is set aside here."
    return [Value("best_family", "Best-fitting family", best, help=note)]


def part(assessed: Assessment, ranking: list[Ranked]) -> Result:
    return Result(tables=[_table(assessed.hub, ranking)], figures=_figures(assessed, ranking))


def _table(hub: HubWind, ranking: list[Ranked]) -> Table:
    fits, measures = [hub.fits[one.name] for one in ranking], [one.measures for one in ranking]
    # A frequency table does not say how many records it was made from.
    likelihoods = [None if hub.sample.bin_width else log_likelihood(fit, hub.sample) for fit in fits]
    columns = [
        Column("rank", "Rank", list(range(1, len(ranking) + 1))),
        Column("name", "Distribution", [one.name for one in ranking]),
        Column("ce", "CE", [one.ce for one in measures]),
        Column("chi2", "χ²", [one.chi2 if one.chi2 < np.inf else None for one in measures], digits=3),
        Column("relative_rmse", "RMSE", [one.relative_rmse for one in measures], "%"),
        Column("ks", "K-S", [one.ks for one in measures], digits=3),
        Column("r2", "R²", [one.r2 for one in measures]),
        Column("ia", "IA", [one.ia for one in measures]),
        Column("mia", "MIA", [one.mia for one in measures]),
        Column("log_likelihood", "Log-likelihood", likelihoods, digits=7),
        Column("parameters", "Parameters", [str(fit) for fit in fits]),
    ]
    note = (
        "Ranked by the mean place over seven measures. The efficiency CE, R² and the indices of agreement IA and MIA "
        f"are best at 1; the others at 0. Calms, {hub.sample.calm_share:.2%} of the time, are counted apart."
    )
    return Table("distributions", "Goodness of fit", columns, RANKING_TAB, note)


def _figures(assessed: Assessment, ranking: list[Ranked]) -> list[Figure]:
    wind = assessed.wind
    speeds, measured = plotted_speeds(wind), wind.distributions["histogram"]
    edges = np.arange(1.0, np.floor(assessed.hub.sample.speeds.max()) + 1)
    colours = {name: place for place, name in enumerate(assessed.hub.fits)}
    densities, tails = [], []
    for one in ranking:
        fit, width = wind.distributions[one.name], 2.8 if one.name == wind.distribution_name else 1.2
        densities.append(Line(LABELS[one.name], speeds, fit.pdf(speeds), colours[one.name], width=width))
        above = 100 * (1 - fit.cdf(speeds))
        tails.append(
            Line(LABELS[one.name], speeds, np.where(above > 1e-3, above, np.nan), colours[one.name], width=width)
        )
    top = 1.35 * float(measured.pdf(np.arange(0.5, 120)).max())
    points = Scatter("Measured", edges, np.maximum(100 * (1 - measured.cdf(edges)), 1e-3), "ink", "ring")
    return [
        Figure(
            "fits",
            "The fits over the histogram",
            SPEED,
            Axis(DENSITY.label, DENSITY.unit, limits=(0, top)),
            [*histogram_bars(wind), *densities],
            TAB,
            note="The legend is in order of rank.",
        ),
        Figure(
            "tails",
            "The fits in strong wind",
            SPEED,
            Axis("Time with more wind", "%", log=True),
            [points, *tails],
            TAB,
            note="Strong wind is rare, so it counts little in the measures, but much in a bearing's life.",
        ),
    ]
