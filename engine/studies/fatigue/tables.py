"""The tables of the fatigue study. Loads are in the unit that each row names."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.agreement import Agreement
from engine.fatigue.distributions import LoadDistribution
from engine.results.result import Column, Table
from engine.studies.fatigue.counting import MOMENT_ORDERS
from engine.studies.fatigue.figures import AGREEMENT_TAB, COMPARISON_TAB
from engine.studies.fatigue.lifetime import Lifetime


def lifetime_table(life: Lifetime, years: float, cycles: float) -> Table:
    rainflow, dirlik = life.rainflow.lifetime.ravel(), life.dirlik.lifetime.ravel()
    return Table(
        "lifetime",
        f"Equivalent ranges for {years:g} years",
        [
            *_channels_and_exponents(life),
            *_both_methods(rainflow, dirlik),
            Column("equivalent_cycles", "Cycles Neq", [cycles] * rainflow.size),
        ],
    )


def cases_table(life: Lifetime, frequency_hz: float) -> Table:
    each = len(life.channels) * len(life.method.exponents)
    return Table(
        "cases",
        f"Equivalent ranges of each case, at {frequency_hz:g} Hz",
        [
            Column("file", "Case", _each([case.name for case in life.cases], each)),
            Column("wind_speed_m_s", "Wind speed", _each([case.wind_speed_m_s for case in life.cases], each), "m/s", 3),
            Column("weight", "Share of the year", np.repeat(life.year_shares, each), "%"),
            *_channels_and_exponents(life, len(life.cases)),
            *_both_methods(life.rainflow.of_case.ravel(), life.dirlik.of_case.ravel()),
            Column("damage_share", "Share of the damage", life.rainflow.shares.ravel(), "%"),
        ],
    )


def wind_speeds_table(life: Lifetime) -> Table:
    each, conditions = len(life.channels) * len(life.method.exponents), life.conditions
    return Table(
        "wind_speeds",
        "Each wind speed's share of the damage",
        [
            Column("role", "Role", _each([one.role for one in conditions], each)),
            Column("wind_speed_m_s", "Wind speed", _each([one.wind_speed_m_s for one in conditions], each), "m/s", 3),
            *_channels_and_exponents(life, len(conditions))[:2],
            Column("rainflow_share", "By rainflow", life.condition_shares(life.rainflow).ravel(), "%"),
            Column("dirlik_share", "By Dirlik", life.condition_shares(life.dirlik).ravel(), "%"),
        ],
    )


def statistics_table(life: Lifetime) -> Table:
    counts = [count for own in life.counts for count in own]
    moments = np.array([count.moments for count in counts]).T

    def column(key: str, label: str, attribute: str = "") -> Column:
        return Column(key, label, np.array(list(map(attrgetter(attribute or key), counts))))

    return Table(
        "statistics",
        "Statistics and spectral moments of each case",
        [
            Column("file", "Case", _each([case.name for case in life.cases], len(life.channels))),
            Column("channel", "Channel", life.channels * len(life.cases)),
            Column("unit", "Unit", life.units * len(life.cases)),
            column("min", "Minimum", "lowest"),
            column("mean", "Mean"),
            column("max", "Maximum", "highest"),
            Column("deviation", "Deviation σ", np.sqrt(moments[0])),
            column("skewness", "Skewness"),
            column("excess_kurtosis", "Excess kurtosis"),
            column("cycles", "Rainflow cycles"),
            Column("peak_rate_hz", "Peak rate E[P]", np.sqrt(_ratio(moments[3], moments[2])), "Hz"),
            Column("irregularity", "Irregularity γ", _ratio(moments[2], np.sqrt(moments[0] * moments[3]))),
            *(Column(f"m{order}", f"Moment m{order}", row) for order, row in zip(MOMENT_ORDERS, moments, strict=True)),
        ],
        note="The moment mk is in the channel's unit squared, times Hz to the power k.",
    )


def agreement_table(exponents: Sequence[float], agreements: Sequence[Agreement]) -> Table:
    def column(key: str, label: str, attribute: str) -> Column:
        return Column(key, label, np.array(list(map(attrgetter(attribute), agreements))), "%")

    return Table(
        "agreement",
        "Dirlik against rainflow, over all cases and channels",
        [
            Column("exponent", "Exponent m", list(exponents)),
            column("mean_difference", "Mean difference", "mean"),
            column("absolute_difference", "Absolute mean", "absolute_mean"),
            column("deviation", "Deviation", "deviation"),
            column("pairwise_deviation", "Deviation of pairs", "pairwise_deviation"),
            column("ranked_alike", "Pairs ranked alike", "ranked_alike"),
        ],
        tab=AGREEMENT_TAB,
        chooser="exponent",
    )


def comparison_table(life: Lifetime, other: Lifetime) -> Table:
    first, second = life.rainflow.lifetime.ravel(), other.rainflow.lifetime.ravel()
    exponents = np.tile(life.method.exponents, len(life.channels))
    return Table(
        "comparison",
        f'"{other.name}" against "{life.name}"',
        [
            *_channels_and_exponents(life),
            Column("rainflow_del", f'DEL of "{life.name}"', first),
            Column("compared_rainflow_del", f'DEL of "{other.name}"', second),
            Column("rainflow_change", "Change by rainflow", _ratio(second, first) - 1.0, "%"),
            Column(
                "dirlik_change",
                "Change by Dirlik",
                _ratio(other.dirlik.lifetime, life.dirlik.lifetime).ravel() - 1.0,
                "%",
            ),
            Column("damage_ratio", "Damage ratio", _ratio(second, first) ** exponents, digits=3),
        ],
        tab=COMPARISON_TAB,
    )


def distribution_tables(life: Lifetime, distributions: Sequence[LoadDistribution]) -> list[Table]:
    count = distributions[0].bins.count
    names = [
        Column("channel", "Channel", _each(life.channels, count)),
        Column("unit", "Unit", _each(life.units, count)),
    ]

    def column(key: str, label: str, arrays: Sequence[Floats], unit: str = "") -> Column:
        return Column(key, label, np.concatenate(arrays), unit)

    width = Column("bin_width", "Bin width", np.repeat([one.bins.width for one in distributions], count))
    ranges = [
        column("range", "Range, mid-bin", [one.bins.ranges for one in distributions]),
        width,
        column("rainflow_cycles", "Cycles by rainflow", [one.cycles.sum(axis=0) for one in distributions]),
        column("dirlik_cycles", "Cycles by Dirlik", [one.dirlik_cycles for one in distributions]),
    ]
    levels = [
        column("level", "Load, mid-bin", [one.bins.levels for one in distributions]),
        width,
        column("duration_h", "Duration", [one.hours for one in distributions], "h"),
        column("revolutions", "Rotor revolutions", [one.revolutions for one in distributions]),
    ]
    cells = [
        (place, one, np.nonzero(one.cycles)[0], np.nonzero(one.cycles)[1]) for place, one in enumerate(distributions)
    ]
    matrix = [
        Column("channel", "Channel", [life.channels[place] for place, _, rows, _ in cells for _ in rows]),
        Column("unit", "Unit", [life.units[place] for place, _, rows, _ in cells for _ in rows]),
        column("mean", "Mean, mid-bin", [one.bins.levels[rows] for _, one, rows, _ in cells]),
        column("range", "Range, mid-bin", [one.bins.ranges[columns] for _, one, _, columns in cells]),
        column("cycles", "Cycles", [one.cycles[rows, columns] for _, one, rows, columns in cells]),
    ]
    return [
        Table("durations", "Load-duration and load-revolution distributions", [*names, *levels]),
        Table("ranges", "Lifetime cycles by range", [*names, *ranges]),
        Table("range_mean", "Lifetime cycles by range and mean", matrix, note="Empty bins are left out."),
    ]


def _channels_and_exponents(life: Lifetime, times: int = 1) -> list[Column]:
    exponents = list(life.method.exponents)
    return [
        Column("channel", "Channel", _each(life.channels, len(exponents)) * times),
        Column("exponent", "Exponent m", exponents * (len(life.channels) * times)),
        Column("unit", "Unit", _each(life.units, len(exponents)) * times),
    ]


def _both_methods(rainflow: Floats, dirlik: Floats) -> list[Column]:
    return [
        Column("rainflow_del", "DEL by rainflow", rainflow),
        Column("dirlik_del", "DEL by Dirlik", dirlik),
        Column("difference", "Dirlik's difference", _ratio(dirlik, rainflow) - 1.0, "%"),
    ]


def _each(values: Sequence[object], times: int) -> list[object]:
    return [value for value in values for _ in range(times)]


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 0.0)
