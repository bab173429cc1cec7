"""A recording cut into blocks and frequency bands, and reduced to the sums that least squares needs.

Every balance of torques is linear in the signals and their derivatives. So all that a fit needs of a block is, for
each band, the products of those terms with each other. After this step the cost no longer depends on the length.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.drivetrain.recording import Recording

_BAND_RATIO = 1.15
_FLOOR_BANDS = 12
_FILTER_CORNERS = (0.02, 0.08, 0.3)  # of the highest frequency
HIGHEST_SHARE_OF_RATE = 0.35
"""Above this share of the sample rate, a logger's filter and aliasing distort the signals."""


@dataclass(frozen=True, eq=False)
class Bands:
    """The channels are the speed differences, the generator's speed, its torque, and the aerodynamic torque if wanted.

    A term is a channel times a power of s = iω / top_rate; terms are ordered by channel, then by power.
    products: (block, band, term, term), the real part of their products summed over a band's bins.
    unit_noise: (source, band, term, term), what one source of unit level adds to them in one block. The sources are
    each of `_noise_shapes` on each speed, and last white noise on the generator torque.
    noise_ceilings: for each source, the level that the quietest part of its signal's spectrum allows.
    """

    products: Floats
    unit_noise: Floats
    noise_ceilings: Floats
    bins: Ints
    frequencies_hz: Floats
    top_rate: float
    powers: int
    starts: Ints
    length: int
    step_s: float

    @cached_property
    def totals(self) -> Floats:
        """The products of all blocks together, as one block."""
        return self.products.sum(axis=0, keepdims=True)

    def speed_noise(self, levels: Floats, frequency_hz: float) -> Floats:
        """For each sensor, the variance of the white noise that is as strong as its own at this frequency."""
        bins = np.array([frequency_hz * self.length * self.step_s])
        shapes = _noise_shapes(bins, self.length, int(self.bins.sum()))[:, 0]
        return shapes @ levels[:-1].reshape(len(shapes), -1)

    def power_of(self, channel: int) -> Floats:
        """A channel's power in each band, summed over the blocks."""
        return self.totals[0, :, channel * self.powers, channel * self.powers]


def block_starts(samples: int, length: int) -> Ints:
    """Blocks that overlap by about half, and reach from the first sample to the last."""
    return np.linspace(0, samples - length, max(1, round(2 * samples / length) - 1)).astype(np.int64)


def quick_length(samples: float) -> int:
    """The largest block length up to this one that the FFT handles quickly."""
    odd_factors = (3**i * 5**j for i in range(5) for j in range(5))
    return max(odd << ((round(samples) // odd).bit_length() - 1) for odd in odd_factors if odd <= round(samples))


def windowed(spectra: np.ndarray) -> np.ndarray:
    """A Hann window, applied in the frequency domain; the first and last bins are lost.

    Applied after multiplying by s, it windows the derivative itself, so no balance is upset by a block's ends.
    """
    return 0.5 * spectra[..., 1:-1] - 0.25 * (spectra[..., :-2] + spectra[..., 2:])


def from_bin_below_zero(spectra: np.ndarray, top_bin: int) -> np.ndarray:
    """Bins −1 to top_bin of a real signal, which `windowed` turns into bins 0 to top_bin − 1."""
    return np.concatenate([spectra[..., 1:2].conj(), spectra[..., : top_bin + 1]], axis=-1)


def without_offsets(terms: np.ndarray) -> np.ndarray:
    """Take out, in place, what is the same in all blocks in bins 0 and 1: all that an offset or a steady loss adds."""
    terms[..., :2] -= terms[..., :2].mean(axis=0)
    return terms


def block_spectra(signals: Floats, starts: Ints, length: int) -> np.ndarray:
    """(block, signal, bin), scaled so that white noise has its variance in each bin."""
    blocks = np.lib.stride_tricks.sliding_window_view(signals, length, axis=-1)[:, starts].swapaxes(0, 1)
    return np.fft.rfft(blocks, norm="ortho")


def cut_into_bands(
    recording: Recording, starts: Ints, length: int, top_hz: float, powers: int, with_aero: bool = False
) -> Bands:
    resolution = 1 / (length * recording.step_s)
    top_bin = max(4, int(min(top_hz / resolution, HIGHEST_SHARE_OF_RATE * length)))
    edges = [0]
    while edges[-1] < top_bin:
        edges.append(min(top_bin, max(edges[-1] + 1, round(edges[-1] * _BAND_RATIO))))
    signals = [*recording.differences, recording.speeds[-1], recording.generator_torque]
    if with_aero and recording.aero_torque is not None:
        signals.append(recording.aero_torque)
    spectra = block_spectra(np.array([signal - signal.mean() for signal in signals]), starts, length)
    s_powers = (1j * np.arange(-1, top_bin + 1) / top_bin) ** np.arange(powers)[:, None]
    terms = windowed(from_bin_below_zero(spectra, top_bin)[:, :, None] * s_powers)
    terms = without_offsets(terms).reshape(len(starts), len(signals) * powers, -1).view(np.float64)
    cuts = np.array(edges)
    products = np.stack([part @ part.swapaxes(1, 2) for part in np.split(terms, 2 * cuts[1:-1], axis=2)], axis=1)
    sensors = len(recording.sensors)
    return Bands(
        products=products,
        unit_noise=_unit_noise(s_powers, cuts, sensors, len(signals), length),
        noise_ceilings=_noise_ceilings(spectra[:, : sensors + 1], length, top_bin),
        bins=np.diff(cuts),
        frequencies_hz=(cuts[1:] + cuts[:-1] - 1) / 2 * resolution,
        top_rate=2 * np.pi * top_bin * resolution,
        powers=powers,
        starts=starts,
        length=length,
        step_s=recording.step_s,
    )


def _noise_shapes(bins: np.ndarray, length: int, top_bin: int) -> Floats:
    """(shape, bin): the spectra of white noise, of a noisy angle's derivative, and of noise behind slow filters."""
    filtered = [1 / (1 + (bins / (share * top_bin)) ** 2) for share in _FILTER_CORNERS]
    return np.array([np.ones(len(bins)), (2 * bins / length) ** 2, *filtered])


def _unit_noise(s_powers: np.ndarray, cuts: Ints, sensors: int, channels: int, length: int) -> Floats:
    shapes = _noise_shapes(np.arange(-1, s_powers.shape[1] - 1), length, cuts[-1])
    products = (s_powers[:, None] * s_powers.conj()).real * shapes[:, None, None]
    through_window = products[..., 1:-1] / 4 + (products[..., :-2] + products[..., 2:]) / 16
    in_bands = np.add.reduceat(through_window, cuts[:-1], axis=-1)
    reach = np.eye(channels)[: sensors + 1]
    reach[1:sensors] -= np.eye(channels)[: sensors - 1]
    sources = [*((row, shape) for shape in in_bands for row in reach[:-1]), (reach[-1], in_bands[0])]
    terms = channels * len(s_powers)
    return np.array([np.einsum("c,d,pqb->bcpdq", row, row, shape).reshape(-1, terms, terms) for row, shape in sources])


def _noise_ceilings(spectra: np.ndarray, length: int, top_bin: int) -> Floats:
    channels = windowed(spectra[:4, :, 1:])
    speeds = np.cumsum(channels[:, -2::-1], axis=1)[:, ::-1]
    power = np.mean(np.abs(np.concatenate([speeds, channels[:, -1:]], axis=1)) ** 2, axis=0) / 0.375
    # A logger's filter may empty the top of the spectrum, so only the part that the fit can use counts.
    usable = min(max(top_bin, _FLOOR_BANDS), power.shape[1])
    parts = np.array_split(np.arange(usable), min(_FLOOR_BANDS, 1 + usable // 40))
    levels = np.array([power[:, part].mean(axis=1) for part in parts])
    shapes = np.array([_noise_shapes(part + 2, length, top_bin).mean(axis=1) for part in parts])
    on_speeds = (levels[:, None, :-1] / shapes[:, :, None]).min(axis=0)
    # The least of several averages lies below their mean. The floor keeps a noiseless signal from dividing by zero.
    return 1.5 * np.append(on_speeds, levels[:, -1].min()) + 1e-24
