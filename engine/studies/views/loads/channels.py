"""The figures of chosen channels: in time, as spectra, and against wind speed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.common.cache import cached
from engine.common.errors import InputError
from engine.fatigue.spectra import welch_spectrum
from engine.jobs import Job
from engine.loads.case import Case
from engine.loads.signals import SIGNALS
from engine.loads.units import result_unit, units_of
from engine.results.figures import Axis, Figure, Line, Scatter, Series
from engine.studies.shared.case_figures import case_axis, history_points, outline_note, spectrum_figure

MOST_CURVES = 12


@dataclass(frozen=True)
class Entry:
    """One line of the channel list."""

    name: str
    """As a study's `channels` takes it."""
    label: str
    unit: str
    detail: str
    usable: bool = True


def channel_entries(case: Case) -> list[Entry]:
    """The file's own channels, and then the named signals that follow from them."""
    channels = case.file.channels
    entries = [
        Entry(label, label, result_unit(channel.unit)[0], channel.detail, channel.valid)
        for label, channel in zip(channels.labels, channels, strict=True)
    ]
    for name, signal in SIGNALS.items():
        try:
            source = case.finder.optional(name)
        except InputError:
            continue  # the mapping editor shows the fault
        if source is not None and not channels.matching(name):
            unit = units_of(signal.quantity)[0].symbol
            entries.append(Entry(name, signal.label, unit, f"Signal {name}, from {source.text}"))
    return entries


def history_figure(cases: Sequence[Case], names: Sequence[str]) -> Figure:
    """Channels of the second unit go on an axis of their own."""
    _require_few(cases, names)
    curves = []
    for case in cases:
        for name, (values, unit) in zip(names, case.traces(names), strict=True):
            time_s, shown = history_points(case, values)
            curves.append((_curve_label(case, name, cases), time_s, shown, unit))
    units = list(dict.fromkeys(unit for *_, unit in curves))
    series = [
        Line(
            label if len(units) == 1 else f"{label} [{unit}]",
            time_s,
            values,
            place,
            width=1.0,
            right_axis=unit in units[1:2],
        )
        for place, (label, time_s, values, unit) in enumerate(curves)
    ]
    left = Axis(_label(names[0]) if len(names) == 1 else "Value", ", ".join(units[:1] + units[2:]))
    title = cases[0].name if len(cases) == 1 else f"{len(cases)} cases"
    right = Axis("Value", units[1]) if len(units) > 1 else None
    note = outline_note(max(case.rows for case in cases))
    return Figure(f"history {names}", f"History of {title}", Axis("Time", "s"), left, series, note=note, right=right)


def spectra_figure(cases: Sequence[Case], names: Sequence[str]) -> Figure:
    """The harmonics are those of the first case."""
    _require_few(cases, names)
    spectra = [
        (_curve_label(case, name, cases), unit, welch_spectrum(values, case.step_s))
        for case in cases
        for name, (values, unit) in zip(names, case.traces(names), strict=True)
    ]
    return spectrum_figure(f"spectrum {names}", cases[0], spectra)


def statistics_figure(job: Job, cases: Sequence[Case], names: Sequence[str]) -> Figure:
    """Channels of one unit, over all cases."""
    _require_few(cases[:1], names)
    along, x = case_axis(cases)
    series: list[Series] = []
    units: set[str] = set()
    for place, name in enumerate(names):
        found = list(job.map(partial(_statistics, name), cases, _label(name)))
        units |= {unit for unit, _ in found}
        if len(units) > 1:
            raise InputError(f"{' and '.join(sorted(units))} cannot share an axis. Choose channels of one unit.")
        highest, mean, lowest, deviation = np.array([values for _, values in found]).T
        bar_x = np.column_stack((x, x, np.full(x.size, np.nan))).ravel()
        bar_y = np.column_stack((mean - deviation, mean + deviation, np.full(x.size, np.nan))).ravel()
        whose = f"{_label(name)}: " if len(names) > 1 else ""
        series += [
            Scatter(f"{whose}Maximum", x, highest, place, "triangle", 8.0),
            Line("", bar_x, bar_y, place, width=2.0),
            Scatter(f"{whose}Mean ± deviation", x, mean, place, size=8.0),
            Scatter(f"{whose}Minimum", x, lowest, place, "square"),
        ]
    label = _label(names[0]) if len(names) == 1 else "Value"
    return Figure(f"statistics {names}", "Statistics of each case", along, Axis(label, units.pop()), series)


def _statistics(name: str, case: Case) -> tuple[str, tuple[float, ...]]:
    def compute() -> tuple[str, tuple[float, ...]]:
        ((values, unit),) = case.traces([name])
        return unit, (float(values.max()), float(values.mean()), float(values.min()), float(values.std()))

    return cached(("channel statistics", name, case.stamp, case.mapping, case.first_row), compute)


def _require_few(cases: Sequence[Case], names: Sequence[str]) -> None:
    if len(cases) * len(names) > MOST_CURVES:
        raise InputError(
            f"That is {len(cases) * len(names):,} curves, and {MOST_CURVES} can be told apart. "
            "Choose fewer cases or channels."
        )


def _label(name: str) -> str:
    return SIGNALS[name].label if name in SIGNALS else name


def _curve_label(case: Case, name: str, cases: Sequence[Case]) -> str:
    return _label(name) if len(cases) == 1 else f"{_label(name)} · {case.name}"
