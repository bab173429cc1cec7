"""The figures that cover all periods."""

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import SECONDS_PER_YEAR
from engine.results.figures import Axis, Figure, Level, Line, Scatter, Series
from engine.studies.twin.state import ShaftState, State


def change_figure(state: State) -> Figure:
    rows, threshold = slice(state.parts), state.study.fault_threshold_percent
    change, half = 100 * state.changes[rows], 100 * state.half_widths[rows] / state.train.design[rows]
    x, faults, known = np.arange(state.parts), state.faults[rows], state.present.identified[rows]
    labels = [
        label if is_known else f"{label} (not identified)"
        for label, is_known in zip(state.train.part_labels, known, strict=True)
    ]
    series: list[Series] = [
        design_band(-0.5, state.parts - 0.5, threshold),
        Line(f"{state.study.confidence_percent:g} % interval", *whiskers(x, change, half), "ink"),
    ]
    if np.any(sound := known & ~faults):
        series.append(Scatter("No fault", x[sound], change[sound], 0, size=10))
    if faults.any():
        series.append(Scatter("Fault", x[faults], change[faults], "bad", "square", 11))
    return Figure(
        "changes",
        "The drivetrain now, against its design",
        Axis("Part", categories=labels),
        Axis("Change from design", "%"),
        series,
        "Parameters",
        wide=True,
        note="A fault lies outside the design band, and further from zero than its interval reaches.",
    )


def design_band(start: float, end: float, threshold_percent: float) -> Line:
    return Line("Design band", [start, end], [threshold_percent] * 2, "good", width=0.5, fill_to=-threshold_percent)


def whiskers(x: np.ndarray, y: Floats, half: Floats) -> tuple[Floats, Floats]:
    """The x and y of a line that draws an interval at each point."""
    return np.repeat(x, 3).astype(float), np.column_stack([y - half, y + half, np.nan * y]).ravel()


def trend_figures(state: State, block_times_s: Floats, block_values: Floats) -> list[Figure]:
    (unit, seconds), design, threshold = state.clock, state.train.design, state.study.fault_threshold_percent
    history = [period.estimates for _, period in state.history.periods]
    values = np.array([one.values for one in history])
    halves = np.array([one.half_widths(state.study.confidence) for one in history])
    edges = state.edges_s / seconds
    middles = (edges[1:] + edges[:-1]) / 2
    figures = []
    for part, (name, label) in enumerate(zip(state.train.part_names, state.train.part_labels, strict=True)):
        change, half = 100 * (values[:, part] / design[part] - 1), 100 * halves[:, part] / design[part]
        by_block = 100 * (block_values[:, part] / design[part] - 1)
        shown = np.abs(by_block) < 2 * np.nanmax([threshold, *(np.abs(change) + half)]) + 5
        series: list[Series] = [
            design_band(edges[0], edges[-1], threshold),
            Scatter("Single blocks", block_times_s[shown] / seconds, by_block[shown], "muted", size=3),
            Line("", *whiskers(middles, change, half), 0),
            Line("Periods, with interval", middles, change, 0, markers=True),
        ]
        title = label + ("" if np.isfinite(change).any() else ": not identified")
        figures.append(
            Figure(
                f"trend {name}", title, Axis("Recorded time", unit), Axis("Change from design", "%"), series, "Trends"
            )
        )
    return figures


def block_error_figure(state: State, file: str, lengths_s: Floats, errors: Floats) -> Figure:
    series: list[Series] = [
        Line(label, lengths_s, 100 * errors[:, part], markers=True)
        for part, label in enumerate(state.train.part_labels)
        if np.isfinite(errors[:, part]).any()
    ]
    return Figure(
        "block errors",
        f"Error of a single block, in {file}",
        Axis("Block length", "s", log=True),
        Axis("Root-mean-square error", "%", log=True),
        [*series, Level("Wanted accuracy", y=state.study.accuracy_percent)],
        "Accuracy",
        wide=True,
        note="How far one block's estimate lies from that of its whole period.",
    )


def life_figures(state: State) -> list[Figure]:
    unit, seconds = state.clock
    numbers, durations = np.arange(1, len(state.edges_s)), np.diff(state.edges_s)
    growth: list[Series] = []
    for colour, shaft in enumerate(state.shafts):
        times_s, damage = _damage_course(state, shaft)
        growth.append(Line(shaft.link_name, times_s / seconds, damage, colour))
        if not shaft.spent.all():
            growth.append(Level(f"{shaft.link_name} repaired", x=state.edges_s[(~shaft.spent).sum()] / seconds))
    rates = [
        Line(shaft.link_name, numbers, _positive(shaft.damages / durations * SECONDS_PER_YEAR), markers=True)
        for shaft in state.shafts
    ]
    weakest = min(state.shafts, key=lambda shaft: shaft.life.remaining_s)
    several = len(state.shafts) > 1
    return [
        Figure(
            "damage",
            "Damage against time",
            Axis("Recorded time", unit),
            Axis("Miner's sum", "–", log=several),
            growth,
            "Life",
        ),
        Figure("rates", "Periods compared", Axis("Period"), Axis("Damage rate", "1/year", log=True), rates, "Life"),
        _life_spread(weakest),
        _spectrum(weakest),
    ]


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _damage_course(state: State, shaft: ShaftState) -> tuple[Floats, Floats]:
    times, sums, total = [np.zeros(1)], [np.array([shaft.shaft.damage_before])], shaft.shaft.damage_before
    for index, stress in enumerate(shaft.stresses):
        if shaft.spent[index] and (not shaft.spent[index - 1] if index else shaft.shaft.link in state.history.repairs):
            total = 0.0
        if stress is not None:
            course = np.cumsum(stress.course)
            times.append(np.linspace(state.edges_s[index], state.edges_s[index + 1], len(course) + 1)[1:])
            sums.append(total + shaft.damages[index] * course / (course[-1] or 1.0))
            total += shaft.damages[index]
    damage = np.concatenate(sums)
    return np.concatenate(times), _positive(damage) if len(state.shafts) > 1 else damage


def _life_spread(shaft: ShaftState) -> Figure:
    years = np.sort(shaft.life.lives_s) / SECONDS_PER_YEAR
    shares, shown = 100 * (np.arange(len(years)) + 0.5) / len(years), (years > 0) & np.isfinite(years)
    series: list[Series] = [Line("Draws", years[shown], shares[shown])]
    if 0 < shaft.life.remaining_s < np.inf:
        series.append(Level("Nominal curve", x=shaft.life.remaining_s / SECONDS_PER_YEAR))
    x, y = Axis("Remaining life", "years", log=True), Axis("Draws with a shorter life", "%")
    return Figure("spread", f"Spread of life: {shaft.link_name}", x, y, series, "Life")


def _spectrum(shaft: ShaftState) -> Figure:
    cycles = np.geomspace(1, 1e11, 45)
    series: list[Series] = [
        Line("S-N curve", cycles, shaft.curve.amplitude(cycles) / 1e6, "ink"),
        Line("Cycles so far", np.cumsum(shaft.cycles.counts), _positive(shaft.cycles.amplitudes / 1e6)),
    ]
    y = Axis("Effective amplitude", "MPa", log=True)
    note = "Amplitudes include the notch, size and surface factors and Goodman's correction."
    return Figure("sn", f"S-N curve: {shaft.link_name}", Axis("Cycles", "–", log=True), y, series, "Life", note=note)
