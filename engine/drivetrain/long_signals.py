"""Signals of any length: an array, or one that is read or computed only where it is sliced."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.interruption import checkpoint

PIECE_SAMPLES = 2**19


@dataclass(frozen=True, eq=False)
class LazySignal:
    """read: the values from a start to a stop, both within the signal. nbytes: for the cache."""

    samples: int
    read: Callable[[int, int], Floats]
    nbytes: int = 0

    def __len__(self) -> int:
        return self.samples

    def __getitem__(self, some: slice) -> Floats:
        start, stop, stride = some.indices(self.samples)
        if stride == 1:
            return self.read(start, stop)
        own = within(self, slice(start, stop))
        return np.concatenate([values[-first % stride :: stride].copy() for first, values in pieces(own)])


Signal = Floats | LazySignal


def derived(function: Callable[..., Floats], *signals: Signal) -> Signal:
    """A function of each sample of some signals. It is lazy if they are."""
    if not any(isinstance(signal, LazySignal) for signal in signals):
        return function(*signals)
    return LazySignal(len(signals[0]), lambda start, stop: function(*(signal[start:stop] for signal in signals)))


def within(signal: Signal, some: slice) -> Signal:
    """A run of samples, without reading it."""
    if not isinstance(signal, LazySignal):
        return signal[some]
    first, last, _ = some.indices(len(signal))
    share_bytes = signal.nbytes * (last - first) // len(signal)
    return LazySignal(last - first, lambda start, stop: signal.read(first + start, first + stop), share_bytes)


def pieces(signal: Signal) -> Iterator[tuple[int, Floats]]:
    """The first sample and the values of each piece."""
    for first in range(0, len(signal), PIECE_SAMPLES):
        checkpoint()
        yield first, signal[first : first + PIECE_SAMPLES]


def changes(signal: Signal) -> Signal:
    """From each sample to the next."""
    if not isinstance(signal, LazySignal):
        return np.diff(signal)
    return LazySignal(len(signal) - 1, lambda start, stop: np.diff(signal.read(start, stop + 1)))


def value_at(signal: Signal, sample: int) -> float:
    return float(signal[sample : sample + 1][0])


@dataclass(frozen=True)
class Statistics:
    lowest: float
    highest: float
    mean: float
    mean_magnitude: float
    deviation: float

    @property
    def span(self) -> float:
        return self.highest - self.lowest

    @property
    def largest(self) -> float:
        """In magnitude."""
        return max(self.highest, -self.lowest)


def statistics(signal: Signal) -> Statistics:
    """In one pass."""
    sizes, lowest, highest, means, magnitudes, variances = np.array(
        [(one.size, one.min(), one.max(), one.mean(), np.abs(one).mean(), one.var()) for _, one in pieces(signal)]
    ).T
    shares = sizes / len(signal)
    mean = shares @ means
    deviation = np.sqrt(shares @ (variances + (means - mean) ** 2))
    return Statistics(lowest.min(), highest.max(), mean, shares @ magnitudes, deviation)
