"""Welch spectra, their moments, and the statistics that tell whether a signal is Gaussian."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.common.arrays import Floats, pieces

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
        return float(np.trapezoid(self.frequencies_hz**order * self.density, self.frequencies_hz))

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
    density = np.zeros(frequencies.size)
    if signal.min() == signal.max():
        return Spectrum(frequencies, density)
    mean = signal.mean()
    phase = 2.0 * np.pi * np.arange(length) / length
    taper = sum(term * np.cos(order * phase) for order, term in enumerate(_COSINE_TERMS[window]))
    segments = np.lib.stride_tricks.sliding_window_view(signal, length)[:: length - length // 2]
    batch = max(_SAMPLES_AT_ONCE // length, 1)
    for first in range(0, len(segments), batch):
        transform = np.fft.rfft((segments[first : first + batch] - mean) * taper)
        density += (transform.real**2 + transform.imag**2).sum(axis=0)
    density[1 : (length + 1) // 2] *= 2.0  # 0 Hz and the Nyquist frequency have no mirror image
    area = np.trapezoid(density, frequencies)
    if area > 0.0:
        density *= _central_moments(signal)[0] / area
    return Spectrum(frequencies, density)


def shape_statistics(signal: Floats) -> tuple[float, float]:
    """Skewness and excess kurtosis. Both are 0 for a Gaussian signal; a sine has an excess kurtosis of −1.5."""
    if signal.min() == signal.max():
        return 0.0, 0.0
    variance, third, fourth = _central_moments(signal)
    return float(third / variance**1.5), float(fourth / variance**2 - 3.0)


def _central_moments(signal: Floats) -> Floats:
    """The second, third and fourth."""
    mean, sums = signal.mean(), np.zeros(3)
    for piece in pieces(signal.size):
        centred = signal[piece] - mean
        squares = centred * centred
        sums += squares.sum(), np.einsum("i,i", squares, centred), np.einsum("i,i", squares, squares)
    return sums / signal.size
