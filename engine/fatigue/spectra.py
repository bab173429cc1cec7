"""Welch spectra, their moments, and the statistics that tell whether a signal is Gaussian."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from engine.common.arrays import Floats
from engine.common.elementary import exact_difference
from engine.common.kernels import kernel

Window = Literal["hann", "hamming", "blackman", "rectangular"]

# Coefficients of the cosine sums. scipy.signal has these too, but takes a second to import.
_COSINE_TERMS = {"hann": (0.5, -0.5), "hamming": (0.54, -0.46), "blackman": (0.42, -0.5, 0.08), "rectangular": (1.0,)}
_FEWEST_SAMPLES = 8
_SAMPLES_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Spectrum:
    """A one-sided density per Hz, whose integral by trapezoids is the signal's variance."""

    frequencies_hz: Floats
    density: Floats

    def moment(self, order: float) -> float:
        """∫ f^order·G(f) df, with f in Hz."""
        return _spectral_moment(self.frequencies_hz, self.density, float(order))

    @property
    def peak_rate_hz(self) -> float:
        """Peaks a second of a Gaussian signal with this spectrum (Rice)."""
        second = self.moment(2)
        return float(np.sqrt(self.moment(4) / second)) if second > 0.0 else 0.0

    @property
    def irregularity(self) -> float:
        """Upward crossings of the mean for each peak: 1 for a narrow band, near 0 for a wide one."""
        product = self.moment(0) * self.moment(4)
        return self.moment(2) / float(np.sqrt(product)) if product > 0.0 else 1.0


def welch_spectrum(signal: Floats, step_s: float, segment_s: float = 102.4, window: Window = "hann") -> Spectrum:
    """Welch's (1967) average over half-overlapping segments.

    The record's mean is removed once. Segments are not detrended, and the result is scaled to the record's variance,
    since the slow part of a wind load does much of its damage. A segment longer than the record is cut to it.
    """
    length = min(max(round(segment_s / step_s), _FEWEST_SAMPLES), signal.size)
    frequencies = np.fft.rfftfreq(length, step_s).astype(np.float64)
    density, (mean, variance, _, _) = np.zeros(frequencies.size), _moments(signal)
    if variance == 0.0:
        return Spectrum(frequencies, density)
    taper = _taper(window, length)
    segments = np.lib.stride_tricks.sliding_window_view(signal, length)[:: length - length // 2]
    batch = max(_SAMPLES_AT_ONCE // length, 1)
    for first in range(0, len(segments), batch):
        transform = np.fft.rfft(_tapered(segments[first : first + batch], mean, taper))
        _add_power(transform, density)
    density[1 : (length + 1) // 2] *= 2.0  # 0 Hz and the Nyquist frequency have no mirror image
    area = _spectral_moment(frequencies, density, 0.0)
    if area > 0.0:
        density *= variance / area
    return Spectrum(frequencies, density)


def shape_statistics(signal: Floats) -> tuple[float, float]:
    """Skewness and excess kurtosis. Both are 0 for a Gaussian signal; a sine has an excess kurtosis of −1.5."""
    _, variance, third, fourth = _moments(signal)
    return (third / variance**1.5, fourth / variance**2 - 3.0) if variance**2 > 0.0 else (0.0, 0.0)


@lru_cache(maxsize=4)
def _taper(window: Window, length: int) -> Floats:
    phase = 2.0 * np.pi * np.arange(length) / length
    return np.sum([term * np.cos(order * phase) for order, term in enumerate(_COSINE_TERMS[window])], axis=0)


def _moments(signal: Floats) -> tuple[float, float, float, float]:
    """The mean, and the second to fourth moments about it. Those of a constant are exactly zero."""
    return _central_moments(np.require(signal, np.float64, ["C", "W"]))


@kernel(fastmath={"reassoc"})
def _central_moments(signal: Floats) -> tuple[float, float, float, float]:
    total, changes = 0.0, 0
    for sample in range(signal.size):
        total, changes = total + signal[sample], changes + (signal[sample] != signal[0])
    mean, second, third, fourth = total / signal.size, 0.0, 0.0, 0.0
    for sample in range(signal.size if changes else 0):
        centred = exact_difference(signal[sample], mean)
        square = centred * centred
        second, third, fourth = second + square, third + square * centred, fourth + square * square
    return mean, second / signal.size, third / signal.size, fourth / signal.size


@kernel
def _tapered(segments: Floats, mean: float, taper: Floats) -> Floats:
    tapered = np.empty(segments.shape)
    for segment in range(segments.shape[0]):
        for sample in range(taper.size):
            tapered[segment, sample] = (segments[segment, sample] - mean) * taper[sample]
    return tapered


@kernel
def _add_power(transform: NDArray[np.complex128], density: Floats) -> None:
    for segment in range(transform.shape[0]):
        for place in range(density.size):
            density[place] += transform[segment, place].real ** 2 + transform[segment, place].imag ** 2


@kernel
def _spectral_moment(frequencies: Floats, density: Floats, order: float) -> float:
    """By trapezoids."""
    total = before = 0.0
    for place in range(frequencies.size):
        raised = frequencies[place] ** int(order) if order == int(order) else frequencies[place] ** order
        here = raised * density[place]
        total += 0.5 * (before + here) * (frequencies[place] - frequencies[max(place - 1, 0)])
        before = here
    return total
