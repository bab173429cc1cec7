"""The figures of the fatigue study. Each tab has a chooser, so only what is looked at is drawn."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.distributions import LoadBins, LoadDistribution
from engine.results.figures import Axis, Bars, Figure, Heatmap, Line, Scatter, Series
from engine.results.formatting import format_number
from engine.results.result import Chooser, Detail
from engine.studies.fatigue.lifetime import Lifetime
from engine.studies.shared.case_figures import case_axis, history_points, outline_note, spectrum_figure

LIFETIME_TAB = "Equivalent loads"
CYCLES_TAB = "Cycles"
DURATIONS_TAB = "Durations"
CASE_TAB = "One case"
AGREEMENT_TAB = "Dirlik against rainflow"
COMPARISON_TAB = "Comparison"
TABS = (LIFETIME_TAB, COMPARISON_TAB, CYCLES_TAB, DURATIONS_TAB, CASE_TAB, AGREEMENT_TAB, "Tables")

_MOST_PAIRED_CASES = 40
_EXPONENT = Axis("S-N exponent m")


def leading_exponent(exponents: Sequence[float]) -> int:
    """The place of the exponent that headlines show: 4, as for steel, or the nearest to it."""
    return int(np.abs(np.array(exponents) - 4.0).argmin())


def choosers(life: Lifetime, other: Lifetime | None, case_hz: float, bin_count: int) -> list[Chooser]:
    exponents, lead = life.method.exponents, leading_exponent(life.method.exponents)
    pairs = [f"{label} · {case.name}" for label in life.labels for case in life.cases]
    worst = int(life.rainflow.shares[:, 0, lead].argmax())
    return [
        Chooser("channel", "Channel", life.labels, partial(_equivalent_loads, life, other, case_hz), LIFETIME_TAB),
        Chooser("case", "Channel and case", pairs, partial(_one_case, life, bin_count), CASE_TAB, worst),
        Chooser(
            "exponent", "Exponent", [f"m = {m:g}" for m in exponents], partial(_agreement, life), AGREEMENT_TAB, lead
        ),
    ]


def distribution_choosers(life: Lifetime, distributions: Sequence[LoadDistribution]) -> list[Chooser]:
    return [
        Chooser("cycles", "Channel", life.labels, partial(_cycles, life, distributions), CYCLES_TAB),
        Chooser("durations", "Channel", life.labels, partial(_durations, life, distributions), DURATIONS_TAB),
    ]


def comparison_figure(life: Lifetime, other: Lifetime) -> Figure:
    first = np.where(life.rainflow.lifetime > 0.0, life.rainflow.lifetime, np.nan)
    change = 100.0 * (other.rainflow.lifetime / first - 1.0)
    places = np.arange(len(life.channels))
    return Figure(
        "comparison",
        f'Lifetime equivalent range of "{other.name}" against "{life.name}"',
        Axis("Channel", categories=life.labels),
        Axis("Change by rainflow", "%"),
        [Bars(f"m = {m:g}", places, change[:, place]) for place, m in enumerate(life.method.exponents)],
        COMPARISON_TAB,
        wide=True,
        note=f'Below zero, "{other.name}" does less damage.',
    )


def _equivalent_loads(life: Lifetime, other: Lifetime | None, case_hz: float, channel: int) -> Detail:
    name, label, unit = life.channels[channel], life.labels[channel], life.units[channel]
    exponents = life.method.exponents
    by_exponent = [
        Line("Rainflow", exponents, life.rainflow.lifetime[channel], markers=True),
        Line("Dirlik", exponents, life.dirlik.lifetime[channel], style="dashed", markers=True),
    ]
    if other is not None:
        by_exponent.append(Line(f'Rainflow, "{other.name}"', exponents, other.rainflow.lifetime[channel], markers=True))
    shown = sorted({leading_exponent(exponents), int(np.abs(np.array(exponents) - 10.0).argmin())})
    along, x = case_axis(life.cases)
    by_case: list[Series] = []
    for colour, place in enumerate(shown, start=2):
        m = f"m = {exponents[place]:g}"
        by_case.append(Scatter(f"Rainflow, {m}", x, life.rainflow.of_case[:, channel, place], colour))
        by_case.append(Scatter(f"Dirlik, {m}", x, life.dirlik.of_case[:, channel, place], colour, "ring", 8.0))
    shares, places = 100.0 * life.condition_shares(life.rainflow)[:, channel], np.arange(len(life.conditions))
    year = [100.0 * life.year_shares[condition.members].sum() for condition in life.conditions]
    bars: list[Series] = [Bars("Time", places, year, "muted")]
    bars += [Bars(f"Damage, m = {exponents[p]:g}", places, shares[:, p], colour) for colour, p in enumerate(shown, 2)]
    load = Axis("Equivalent range", unit)
    conditions = Axis("Wind speed", "m/s", categories=[condition.label for condition in life.conditions])
    return Detail(
        [
            Figure(f"lifetime {name}", f"{label} over the lifetime", _EXPONENT, load, by_exponent),
            Figure(f"cases {name}", f"{label} in each case, at {case_hz:g} Hz", along, load, by_case),
            Figure(
                f"shares {name}", "Which wind speeds do the damage", conditions, Axis("Share", "%"), bars, wide=True
            ),
        ]
    )


def _cycles(life: Lifetime, distributions: Sequence[LoadDistribution], channel: int) -> Detail:
    name, label, unit, one = life.channels[channel], life.labels[channel], life.units[channel], distributions[channel]
    bins, span, mean = one.bins, Axis("Range", unit), Axis("Mean", unit)
    least = 0.1 * one.exceedance[one.exceedance > 0.0].min(initial=np.inf)
    exceedance = [
        Line("Rainflow", _above(one.exceedance), bins.exceeded_ranges),
        Line("Dirlik", _above(one.dirlik_exceedance, least), bins.exceeded_ranges, style="dashed"),
    ]
    matrix = Heatmap(bins.ranges, bins.levels, _above(one.cycles), Axis("Cycles", log=True))
    means = Bars("Rainflow", bins.levels, one.cycles.sum(axis=1), width=bins.width)
    return Detail(
        [
            _range_figure(f"ranges {name}", f"{label}: lifetime cycles by range", one, unit),
            Figure(
                f"exceedance {name}",
                "Exceedance spectrum",
                Axis("Cycles with a larger range", log=True),
                span,
                exceedance,
            ),
            Figure(f"means {name}", "Cycles by mean", mean, Axis("Cycles"), [means]),
            Figure(f"matrix {name}", "Cycles by range and mean", span, mean, [matrix]),
        ]
    )


def _durations(life: Lifetime, distributions: Sequence[LoadDistribution], channel: int) -> Detail:
    name, label, one = life.channels[channel], life.labels[channel], distributions[channel]
    load, edges = Axis(label, life.units[channel]), one.bins.levels - one.bins.width / 2.0
    kinds = [
        ("duration", "Duration", "h", one.hours),
        ("revolution", "Rotor revolutions", "millions", one.revolutions / 1e6),
    ]
    figures, cumulative = [], []
    for colour, (kind, words, unit, amounts) in enumerate(kinds):
        if not np.isnan(amounts).any():
            bars = [Bars(words, one.bins.levels, amounts, colour, one.bins.width)]
            figures.append(Figure(f"{kind} {name}", f"Load-{kind} distribution", load, Axis(words, unit), bars))
            above = [Line(words, _above(np.cumsum(amounts[::-1])[::-1]), edges, colour)]
            beyond = Axis(f"{words} above the load", unit, log=True)
            cumulative.append(
                Figure(f"{kind} above {name}", f"Cumulative load-{kind} distribution", beyond, load, above)
            )
    return Detail([*figures, *cumulative])


def _one_case(life: Lifetime, bin_count: int, option: int) -> Detail:
    channel, place = divmod(option, len(life.cases))
    case, count, counted = life.cases[place], life.counts[place][channel], life.method.channels[channel]
    ((values, unit),) = case.traces([counted.name])
    label, spectrum = life.labels[channel], life.method.spectrum(case, values)
    bins = LoadBins.spanning(count.lowest, count.highest, bin_count)
    one = LoadDistribution.of(bins, values, case.step_s, None, life.method.cycles(counted, values), count.distribution)
    history = [Line(label, *history_points(case, values), width=1.0)]
    axes, note = (Axis("Time", "s"), Axis(label, unit)), outline_note(case.rows)
    return Detail(
        [
            spectrum_figure(f"spectrum {counted.name}", case, [(label, unit, spectrum)]),
            _range_figure(f"case ranges {counted.name}", "Cycles by range", one, unit),
            Figure(f"history {counted.name}", "History", *axes, history, note=note, wide=True),
        ],
        f"Rainflow counts {count.cycles:,g} cycles, and the spectrum gives "
        f"{spectrum.peak_rate_hz * case.duration_s:,.0f}. Irregularity γ = {spectrum.irregularity:.2f}, skewness "
        f"{format_number(count.skewness, 2)}, excess kurtosis {format_number(count.excess_kurtosis, 2)} "
        "(both are 0 for a Gaussian signal).",
    )


def _agreement(life: Lifetime, place: int) -> Detail:
    loads: list[Series] = []
    pairs: list[Series] = []
    one_unit = len(set(life.units)) == 1
    reach, ratio_reach = [0.0], [1.0]
    for channel, label in enumerate(life.labels):
        rainflow, dirlik = life.rainflow.of_case[:, channel, place], life.dirlik.of_case[:, channel, place]
        loaded = (rainflow > 0.0) & (dirlik > 0.0)
        if not loaded.any():
            continue
        scale = 1.0 if one_unit else rainflow.max()
        rainflow, dirlik = rainflow[loaded] / scale, dirlik[loaded] / scale
        loads.append(Scatter(label, rainflow, dirlik, channel))
        some = np.unique(np.linspace(0, rainflow.size - 1, _MOST_PAIRED_CASES).round().astype(int))
        first, second = (some[index] for index in np.nonzero(~np.eye(some.size, dtype=bool)))
        ratios = rainflow[first] / rainflow[second]
        pairs.append(Scatter(label, ratios, dirlik[first] / dirlik[second], channel, size=4.0))
        reach.append(float(rainflow.max()))
        ratio_reach.append(float(ratios.max(initial=1.0)))
    unit, m = life.units[0] if one_unit else "of the channel's largest", f"m = {life.method.exponents[place]:g}"
    line, ratio_line = [0.0, max(reach)], [1.0 / max(ratio_reach), max(ratio_reach)]
    return Detail(
        [
            Figure(
                "agreement",
                f"Equivalent range of each case, {m}",
                Axis("By rainflow", unit),
                Axis("By Dirlik", unit),
                [Line("Equal", line, line, "muted", "dashed"), *loads],
                note="Above the line, Dirlik gives the higher load.",
            ),
            Figure(
                "pairs",
                f"Ratio of each pair of cases, {m}",
                Axis("Ratio by rainflow", log=True),
                Axis("Ratio by Dirlik", log=True),
                [Line("Equal", ratio_line, ratio_line, "muted", "dashed"), *pairs],
                note="On the line, Dirlik predicts a change of load correctly, even where it misses its level.",
            ),
        ]
    )


def _range_figure(key: str, title: str, one: LoadDistribution, unit: str) -> Figure:
    counted = one.cycles.sum(axis=0)
    least = 0.1 * counted[counted > 0.0].min() if counted.any() else 0.1
    series: list[Series] = [
        Bars("Rainflow", one.bins.ranges, _above(counted), width=one.bins.width, base=least),
        Line("Dirlik", one.bins.ranges, _above(one.dirlik_cycles, least), width=2.0),
    ]
    return Figure(key, title, Axis("Range", unit), Axis("Cycles in each bin", log=True), series)


def _above(values: Floats, least: float = 0.0) -> Floats:
    """For a logarithmic axis."""
    return np.where(values > least, values, np.nan)
