"""Inertias from the balance of the whole chain, Σ J·ω̇ = T_aero − T_generator, and stiffnesses from frequencies."""

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.drivetrain.bands import block_spectra, from_bin_below_zero, windowed, without_offsets
from engine.drivetrain.chain import Chain
from engine.drivetrain.fitting import Fit
from engine.drivetrain.recording import Recording

_RIGID_BELOW_HZ = 0.08  # far under the modes of any blade and tower


def total_inertia(recording: Recording, shares: Floats, starts: Ints, length: int) -> tuple[float, float, Floats]:
    """The inertia of the whole chain, its standard error, and its value in each block.

    Only the slowest changes of speed are used, at which even a flexible rotor turns as one body. Its flexibility is
    measured by how the answer moves when the band is doubled, and counted in the error.
    shares: of the inertia that each sensor stands for.
    """
    assert recording.aero_torque is not None
    resolution = 1 / (length * recording.step_s)
    bins = max(3, int(_RIGID_BELOW_HZ / resolution) + 1)
    speed = shares @ recording.speeds
    signals = np.array([speed - speed.mean(), recording.aero_torque - recording.generator_torque])
    spectra = from_bin_below_zero(block_spectra(signals, starts, length), 2 * bins)
    acceleration = without_offsets(windowed(spectra[:, 0] * 2j * np.pi * resolution * np.arange(-1, 2 * bins + 1)))
    torque = without_offsets(windowed(spectra[:, 1]))
    # The torque is the instrument, so that noise on the speed does not bias the answer.
    cross, power = (torque.conj() * acceleration).real, np.abs(torque) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        above, below = power[:, :bins].sum(axis=1), cross[:, :bins].sum(axis=1)
        inertia, in_next_band = above.sum() / below.sum(), power[:, bins:].sum() / cross[:, bins:].sum()
        left_out = (above.sum() - above) / (below.sum() - below)
        return inertia, np.sqrt((len(starts) - 1) * left_out.var() + (in_next_band - inertia) ** 2 / 4), above / below


def inertias_by_momentum(fit: Fit) -> tuple[Floats, Floats, Floats]:
    """Moghadam and Nejad's Eq 8–9: all inertias, their covariance, and their values in each block.

    The fit's bands must hold every speed and the aerodynamic torque. The noise's share of the sums is taken out.
    """
    bands, bodies = fit.balances.bands, fit.balances.start.bodies
    rows: Floats = np.zeros((bodies + 1, bodies + 2, bands.powers))
    rows[:bodies, :bodies, 1] = np.triu(np.ones((bodies, bodies))) * bands.top_rate
    rows[bodies, bodies:, 0] = -1.0, 1.0
    rows = rows.reshape(bodies + 1, -1)
    used = fit.weights > 0
    sums = rows @ (bands.products - np.tensordot(fit.levels, bands.unit_noise, 1))[:, used] @ rows.T

    def solve(normal: Floats) -> Floats:
        return (np.linalg.pinv(normal[..., :-1, :-1], rcond=1e-14) @ normal[..., :-1, -1:])[..., 0]

    whole, by_block, by_band = sums.sum(axis=(0, 1)), sums.sum(axis=1), sums.sum(axis=0)
    inertias = solve(whole)
    shifts = [solve(whole - parts) - inertias for parts in (by_block, by_band)]
    covariance = max(
        (shift.T @ shift for shift in shifts), key=lambda one: float(np.sum(np.log(np.diag(one) + 1e-300)))
    )
    return inertias, covariance, solve(by_block)


def stiffnesses_from_frequencies(inertias: Floats, frequencies_hz: Floats, by_twist: Floats) -> Floats:
    """Eq 11–15: the stiffnesses that give the lowest natural frequencies; NaN if none do.

    The equations have several solutions, and the one next to the stiffnesses found from the twist is taken. With
    fewer frequencies than links they have countless ones: then the twists give the ratios and the frequencies the size.
    """

    def misses(stiffnesses: Floats) -> Floats:
        modelled = Chain(inertias, stiffnesses, 0 * stiffnesses).modes().frequencies_hz
        return np.log(modelled[: len(frequencies_hz)] / frequencies_hz)

    if not (len(frequencies_hz) and np.all(inertias > 0) and np.all(by_twist > 0)):
        return np.full(len(by_twist), np.nan)
    stiffnesses = by_twist * np.exp(-2 * misses(by_twist).mean())
    if len(frequencies_hz) < len(by_twist):
        return stiffnesses
    for _ in range(30):
        miss = misses(stiffnesses)
        if np.abs(miss).max() < 1e-10:
            return stiffnesses
        slopes = np.array([misses(stiffnesses * np.exp(nudge)) - miss for nudge in 1e-6 * np.eye(len(miss))]).T / 1e-6
        stiffnesses = stiffnesses * np.exp(np.clip(-np.linalg.lstsq(slopes, miss)[0], -0.3, 0.3))
    return np.full(len(by_twist), np.nan)
