"""What several studies and views draw of a campaign's cases."""

import math
from collections.abc import Sequence

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.fatigue.spectra import Spectrum
from engine.loads.case import Case
from engine.results.figures import Axis, Figure, Level, Line, Series
from engine.studies.shared.stretches import parts

WIND_SPEED = Axis("Mean wind speed", "m/s")
MOST_POINTS = 2**21
"""A longer history is drawn by the least and the greatest value of each few steps."""
_HARMONICS = (1, 2, 3, 6, 9)


def run_length(steps: int) -> int:
    """How many steps of a history share two points of its line; 1 if all are drawn."""
    return 1 if steps <= MOST_POINTS else math.ceil(4 * steps / MOST_POINTS)


def outline_of(values: Floats, run: int) -> Ints:
    """The places, in order, of the least and the greatest value in each run of this length. No peak is lost."""
    if run == 1:
        return np.arange(values.size)
    whole = values.size // run * run
    places = []
    for first, runs in ((0, values[:whole].reshape(-1, run)), (whole, values[None, whole:])):
        if runs.size:
            ends = np.sort([runs.argmin(axis=1), runs.argmax(axis=1)], axis=0)
            places.append((first + run * np.arange(len(runs)) + ends).T.ravel())
    return np.concatenate(places)


def history_points(case: Case, values: Floats) -> tuple[Floats, Floats]:
    """The times and values to draw."""
    if (run := run_length(case.rows)) == 1:
        return case.time_s, values
    places = outline_of(values, run)
    return case.start_s + case.step_s * places, values[places]


def outline_note(steps: int) -> str:
    run = run_length(steps)
    return f"Of each {run:,} steps, the least and the greatest value are drawn." if run > 1 else ""


def case_axis(cases: Sequence[Case]) -> tuple[Axis, Floats]:
    """Where each case stands on an axis: at its wind speed, or at its number unless all have one."""
    speeds = np.array([case.wind_speed_m_s for case in cases], dtype=np.float64)
    if np.isnan(speeds).any():
        return Axis("Case number"), np.arange(1, len(cases) + 1, dtype=np.float64)
    return WIND_SPEED, speeds


def spectrum_figure(key: str, case: Case, spectra: Sequence[tuple[str, str, Spectrum]], tab: str = "Figures") -> Figure:
    """With the rotor's harmonics marked. Each spectrum comes with its label and the unit of its channel."""
    units = {unit for _, unit, _ in spectra}
    series: list[Series] = []
    for place, (label, unit, spectrum) in enumerate(spectra):
        density = np.where(spectrum.density > 1e-14 * spectrum.density.max(), spectrum.density, np.nan)
        name = label if len(units) == 1 else f"{label} [{unit}]"
        series.append(Line(name, spectrum.frequencies_hz[1:], density[1:], colour=place, width=1.0))
    speeds = (part.read_available("rotor_speed")[0].get("rotor_speed") for _, part in parts(case))
    total = sum(math.nan if speed is None else float(np.abs(speed).sum()) for speed in speeds)
    rotor_hz = 0.0 if math.isnan(total) else total / case.rows / (2.0 * np.pi)
    lowest, highest = spectra[0][2].frequencies_hz[[1, -1]] if spectra else (np.inf, 0.0)
    marks = [Level(f"{order}P", x=order * rotor_hz) for order in _HARMONICS if lowest <= order * rotor_hz <= highest]
    unit = units.pop() if len(units) == 1 else "unit"
    return Figure(
        key,
        f"Spectrum of {case.name}",
        Axis("Frequency", "Hz", log=True),
        Axis("Spectral density", f"({unit or '1'})²/Hz", log=True),
        [*series, *marks],
        tab,
        note=f"1P is the mean rotor speed, {rotor_hz:.3g} Hz." if marks else "",
    )
