"""Natural frequencies and damping from the spectra of the speed differences."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.bands import HIGHEST_SHARE_OF_RATE
from engine.drivetrain.chain import Chain
from engine.drivetrain.recording import Recording
from engine.fatigue.spectra import Spectrum, welch_spectrum

_SEARCH = (0.65, 1.35)  # of the model's frequency; flexible blades lower the first mode by a quarter
_FITTED = (0.7, 1.4)
_MOST_DAMPING = 0.3
_CYCLES_IN_SEGMENT = 100


@dataclass(frozen=True, eq=False)
class MeasuredModes:
    """For each mode of the model; NaN where the spectra show no peak."""

    frequencies_hz: Floats
    frequency_errors_hz: Floats
    damping_ratios: Floats


def difference_spectrum(recording: Recording, difference: Floats, frequency_hz: float) -> Spectrum:
    """With segments that resolve a mode at this frequency, and are still several."""
    return welch_spectrum(
        difference, recording.step_s, min(_CYCLES_IN_SEGMENT / frequency_hz, recording.duration_s / 4)
    )


def measure_modes(recording: Recording, model: Chain) -> MeasuredModes:
    """The model says only where to look, which pair of sensors sees each mode best, and how the torques excite it.

    Where both torques are measured, the spectrum is divided by that of the excitation. Otherwise the blades' harmonics
    may shift a peak by a part of its width, and the damping includes what the controller adds.
    """
    modes, differences = model.modes(), recording.differences
    expected = modes.frequencies_hz
    borders = np.concatenate([[0.0], np.sqrt(expected[1:] * expected[:-1]), [np.inf]])
    found = []
    for number, (frequency, shape) in enumerate(zip(expected, modes.shapes, strict=True)):
        pair = np.abs(np.diff(shape[list(recording.sensors)])).argmax()
        low, high = borders[number], min(borders[number + 1], HIGHEST_SHARE_OF_RATE / recording.step_s)
        spectrum = difference_spectrum(recording, differences[pair], frequency)
        f, shift = spectrum.frequencies_hz, 1 / 3
        response = tilted = f**2 * spectrum.density  # the torque of the wind falls with frequency
        if recording.aero_torque is not None and not recording.aero_is_estimated:
            force = shape[0] * recording.aero_torque - shape[-1] * recording.generator_torque
            if np.all((excitation := difference_spectrum(recording, force, frequency).density) > 0):
                response, shift = spectrum.density / excitation, 1 / 10
        peak, error, ratio = (
            _fit_peak(f, response, response * tilted, frequency, low, high) if frequency < high else (np.nan,) * 3
        )
        found.append((peak, np.hypot(error, shift * ratio * peak), ratio))
    return MeasuredModes(*np.array(found).T)


def _fit_peak(
    f: Floats, density: Floats, guide: Floats, near_hz: float, low_hz: float, high_hz: float
) -> tuple[float, float, float]:
    """Frequency, its standard error and damping ratio: one resonance on a sloping ground, fitted to log density.

    guide: a spectrum whose highest point is near the peak.
    """
    searched = (f > max(low_hz, _SEARCH[0] * near_hz)) & (f < min(high_hz, _SEARCH[1] * near_hz))
    if searched.sum() < 3 or not np.all(density[searched] > 0):
        return np.nan, np.nan, np.nan
    peak = f[searched][np.argmax(guide[searched])]
    fitted = (f > max(low_hz, _FITTED[0] * peak)) & (f < min(high_hz, _FITTED[1] * peak))
    if fitted.sum() < 8:
        return np.nan, np.nan, np.nan
    f, level = f[fitted], np.log(density[fitted])
    ground = np.linalg.qr(np.column_stack([np.ones_like(f), np.log(f)]))[0]

    def residuals(frequency: Floats, ratio: Floats) -> Floats:
        excitation = level + np.log((frequency**2 - f**2) ** 2 + (2 * ratio * frequency * f) ** 2)
        return excitation - excitation @ ground @ ground.T

    centre, reach, steps = np.log([peak, 0.03]), np.array([0.1, 2.6]), np.linspace(-1, 1, 11)
    for _ in range(4):
        grid = np.exp(centre + reach * np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2))
        costs = np.sum(residuals(grid[:, :1], grid[:, 1:]) ** 2, axis=1)
        centre, reach = np.log(grid[costs.argmin()]), reach / 4
    frequency, ratio = np.exp(centre)
    without_peak = np.sum((level - level @ ground @ ground.T) ** 2)
    if ratio > _MOST_DAMPING or costs.min() > 0.6 * without_peak:
        return np.nan, np.nan, np.nan
    slope = (residuals(frequency * 1.001, ratio) - residuals(frequency, ratio)) / 0.001
    scatter = 2 * costs.min() / (len(f) - 4) / np.sum(slope**2)  # neighbouring bins of a Hann window count as one
    return frequency, frequency * np.sqrt(scatter), ratio
