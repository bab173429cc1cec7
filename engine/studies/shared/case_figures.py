"""What several studies and views draw of a campaign's cases."""

from collections.abc import Sequence

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.spectra import Spectrum
from engine.loads.case import Case
from engine.results.figures import Axis, Figure, Level, Line, Series

WIND_SPEED = Axis("Mean wind speed", "m/s")
_HARMONICS = (1, 2, 3, 6, 9)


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
    speed = case.read_available("rotor_speed")[0].get("rotor_speed")
    rotor_hz = 0.0 if speed is None else float(np.abs(speed).mean()) / (2.0 * np.pi)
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
