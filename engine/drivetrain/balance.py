"""The default estimator: the balance of torques from the generator up to each sensor, fitted in the frequency domain.

Each link carries what the bodies behind it need, k·twist + c·Δω = T_generator + Σ J·ω̇. Neither the rotor nor the wind
enters, so flexible blades do no harm. Every signal is noisy, and plain least squares would be biased by that. So the
residual is divided by its own noise variance at the trial parameters, which is the maximum-likelihood form for errors
in the variables (Pintelon and Schoukens, System Identification: A Frequency Domain Approach).
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.bands import Bands
from engine.drivetrain.chain import Chain

_LEEWAY = 3.0
"""The standard deviation, in units of the start values, of a restraint that keeps unseen parameters finite."""
_NUDGE = 1e-5
_TOLERANCE = 1e-4


def powers_needed(bodies: int, sensors: int) -> int:
    """One more than the highest derivative in the balances."""
    return 4 + 2 * (bodies - sensors)


@dataclass(frozen=True, eq=False)
class Balances:
    """The equations, as coefficients of the terms of `Bands`.

    Their unknowns, all of order 1, are: the inertias behind the rotor and the links' compliances, over their start
    values; each link's c/k; and two terms of a filter on the logged generator torque. Those take up a converter's lag
    or a logger's hold, which would otherwise pass for inertia and damping.
    """

    start: Chain
    sensors: tuple[int, ...]
    bands: Bands

    @property
    def first_guess(self) -> Floats:
        return np.concatenate([np.ones(2 * self.start.links), np.zeros(self.start.links + 2)])

    @property
    def _lag_scale(self) -> float:
        return 0.2 / self.bands.top_rate

    def coefficients(self, unknowns: Floats) -> Floats:
        """(…, equation, term). They are linear in each unknown taken alone."""
        step_rate = self.bands.top_rate * self.bands.step_s
        links, rate, count = self.start.links, self.bands.top_rate, len(self.sensors)
        x = np.moveaxis(unknowns, -1, 0)[..., None, None]
        shape = (*unknowns.shape[:-1], self.bands.products.shape[-1] // self.bands.powers, self.bands.powers)
        speed, torque, denominator = np.zeros(shape), np.zeros(shape), np.zeros((*shape[:-2], 1, shape[-1]))
        speed[..., count - 1, 0] = torque[..., count, 0] = denominator[..., 0] = 1.0
        torque = torque + x[-2] * step_rate * _times_s(torque) + x[-1] * step_rate**2 / 3 * _times_s(_times_s(torque))
        equations = []
        for link in reversed(range(links)):
            torque = torque + x[link] * self.start.inertias[link + 1] * rate * _times_s(speed)
            slip = x[links + link] / self.start.stiffnesses[link] * rate * _times_s(torque)
            lag = x[2 * links + link] * self._lag_scale * rate
            if link in self.sensors:
                channels = np.arange(shape[-2])
                measured = ((channels >= self.sensors.index(link)) & (channels < count))[:, None] * denominator
                equations.append(measured - speed + lag * _times_s(measured - speed) - slip)
                speed = measured
            else:
                speed = speed + lag * _times_s(speed) + slip
                torque, denominator = torque + lag * _times_s(torque), denominator + lag * _times_s(denominator)
        return np.stack(equations, axis=-3).reshape(*shape[:-2], len(equations), -1)

    def values(self, unknowns: Floats) -> Floats:
        """The chain's parameters, but with the sum of the other inertias in place of the rotor's.

        Last comes k/J of the last link and body, which the speeds show even under a steady generator torque.
        """
        shares, compliances, lags = np.split(unknowns[..., :-2], 3, axis=-1)
        inertias, stiffnesses = shares * self.start.inertias[1:], self.start.stiffnesses / compliances
        behind, ratio = inertias.sum(axis=-1, keepdims=True), stiffnesses[..., -1:] / inertias[..., -1:]
        return np.concatenate([behind, inertias, stiffnesses, lags * self._lag_scale * stiffnesses, ratio], axis=-1)


def _times_s(polynomials: Floats) -> Floats:
    raised = np.zeros_like(polynomials)
    raised[..., 1:] = polynomials[..., :-1]
    return raised


@dataclass(frozen=True, eq=False)
class Fit:
    """levels: of the noise sources of `Bands`. weights: of the bands; below 1 where the model misfits, 0 if unused."""

    balances: Balances
    unknowns: Floats
    levels: Floats
    weights: Floats

    @property
    def values(self) -> Floats:
        return self.balances.values(self.unknowns)

    def covariance(self) -> Floats:
        """Of `values`. Each variance is the largest of three: from the noise, from leaving out one block at a time,
        and from the disagreement between frequency bands, which shows a model that does not quite hold.
        """
        size = len(self.unknowns)
        trials = self.unknowns + _NUDGE * np.eye(size + 1, size, k=-1)
        _, slopes = self._costs(trials[:, None], self.balances.bands.products)
        by_block = slopes.sum(axis=2)
        block_hessians = np.moveaxis(by_block[1:] - by_block[0], 0, 1) / _NUDGE
        hessian, blocks = block_hessians.sum(axis=0), len(block_hessians)
        inverse = _restrained_inverse(hessian)
        left_out = _restrained_inverse(hessian - block_hessians) @ (by_block[0] - by_block[0].mean(axis=0))[..., None]
        shifts = [left_out[..., 0] * np.sqrt(1 - 1 / blocks), slopes[0].sum(axis=0) @ inverse]
        values = self.balances.values(trials)
        jacobian = (values[1:] - values[0]) / _NUDGE
        candidates = [jacobian.T @ one @ jacobian for one in (2 * inverse, *(shift.T @ shift for shift in shifts))]
        widening = np.sqrt(np.max([np.diag(one) for one in candidates], axis=0) / (np.diag(candidates[0]) + 1e-300))
        return candidates[0] * np.outer(widening, widening)

    def block_values(self) -> Floats:
        """(block, parameter): each block fitted alone."""
        products = self.balances.bands.products
        return self.balances.values(self._minimise(np.tile(self.unknowns, (len(products), 1)), products, 6))

    def near_start(self) -> Floats:
        """`values` that fit as well, with what the data leaves open held near the start. No estimate: for observers."""
        products = self.balances.bands.products.sum(axis=0, keepdims=True)
        start = self.balances.first_guess
        leeway = np.where(np.arange(len(start)) < 2 * self.balances.start.links, 0.1, _LEEWAY)
        return self.balances.values(self._minimise(start[None], products, 40, leeway)[0])

    def misfit(self) -> float:
        """What neither the model nor the noise explains, as a share of the speed differences (root mean square)."""
        bands = self.balances.bands
        seen, unit = self._residuals()
        left = np.einsum("bii->b", seen - 2 * np.tensordot(self.levels, unit, 1)) * bands.bins * len(bands.starts)
        signal = sum(bands.power_of(channel).sum() for channel in range(len(self.balances.sensors) - 1))
        return float(np.sqrt(np.maximum(left, 0.0).sum() / (signal + 1e-300)))

    def on(self, bands: Bands) -> "Fit":
        """The same fit over other blocks of the same recording, such as shorter ones."""
        old = self.balances
        unknowns = self.unknowns.copy()
        unknowns[2 * old.start.links : -2] *= bands.top_rate / old.bands.top_rate
        used = np.interp(bands.frequencies_hz, old.bands.frequencies_hz, self.weights > 0) > 0
        moved = Fit(replace(old, bands=bands), unknowns, self.levels, self.weights)
        return replace(moved, weights=used / moved._excess())

    def _costs(self, unknowns: Floats, products: Floats) -> tuple[Floats, Floats]:
        """χ² for each band, (…, band), and its gradient, (…, band, unknown)."""
        size = unknowns.shape[-1]
        trials = self.balances.coefficients(unknowns[..., None, :] + np.eye(size + 1, size, k=-1))
        rows, changes = trials[..., :1, :, :], trials[..., 1:, :, :] - trials[..., :1, :, :]
        noise = np.tensordot(self.levels, self.balances.bands.unit_noise, 1) / self.balances.bands.bins[:, None, None]
        seen, expected = rows @ products, rows @ noise
        precision = _scaled_inverse(expected @ rows.swapaxes(-1, -2))
        ratio = precision @ seen @ rows.swapaxes(-1, -2)
        slopes = 2 * precision @ seen - 2 * ratio @ precision @ expected
        gradient = slopes.reshape(*slopes.shape[:-2], -1) @ changes.reshape(*changes.shape[:-2], -1).swapaxes(-1, -2)
        return self.weights * np.trace(ratio, axis1=-2, axis2=-1), self.weights[:, None] * gradient

    def _minimise(self, unknowns: Floats, products: Floats, rounds: int, leeway: Floats | float = _LEEWAY) -> Floats:
        """Newton's method on each row of unknowns at once, with steps cut back until the cost falls."""
        size, rows = unknowns.shape[-1], np.arange(len(unknowns))
        for _ in range(rounds):
            trials = unknowns + _NUDGE * np.eye(size + 1, size, k=-1)[:, None]
            slopes = self._costs(trials, products)[1].sum(axis=2)
            gradient = slopes[0] + 2 * (unknowns - self.balances.first_guess) / leeway**2
            hessian = np.moveaxis(slopes[1:] - slopes[0], 0, 1) / _NUDGE
            step = -(_restrained_inverse(hessian, leeway, mirror=True) @ gradient[..., None])[..., 0]
            step /= np.maximum(1.0, 2 * np.abs(step[:, : 2 * self.balances.start.links]).max(axis=1, keepdims=True))
            trials = unknowns + np.array([0.0, 0.02, 0.1, 0.4, 1.0, 2.0])[:, None, None] * step
            restraint = np.sum(((trials - self.balances.first_guess) / leeway) ** 2, axis=-1)
            best = trials[np.argmin(self._costs(trials, products)[0].sum(axis=2) + restraint, axis=0), rows]
            unknowns, moved = best, np.abs(best - unknowns).max()
            if moved < 10 * _TOLERANCE:
                break
        return unknowns

    def _residuals(self) -> tuple[Floats, Floats]:
        """Their covariance in a bin as seen, (band, equation, equation), and as each source of unit level makes it."""
        bands, rows = self.balances.bands, self.balances.coefficients(self.unknowns)
        per_bin = bands.bins[:, None, None]
        return rows @ bands.products.mean(axis=0) @ rows.T / per_bin, rows @ bands.unit_noise @ rows.T / per_bin

    def _excess(self) -> Floats:
        """For each band, the residual's power over what the noise explains; at least 1."""
        seen, unit = self._residuals()
        ratio = _scaled_inverse(np.tensordot(self.levels, unit, 1)) @ seen
        return np.maximum(1.0, np.trace(ratio, axis1=1, axis2=2) / seen.shape[-1])

    def _with_noise_refitted(self) -> "Fit":
        """The levels that explain the residuals best, by the multiplicative rule for variance components."""
        bands, levels = self.balances.bands, self.levels
        seen, unit = self._residuals()
        for _ in range(30):
            precision = _scaled_inverse(np.tensordot(levels, unit, 1))
            ratio, shares = precision @ seen, precision @ unit
            excess = np.maximum(1.0, np.trace(ratio, axis1=1, axis2=2) / seen.shape[-1] / 1.5)
            wanted = np.einsum("b,bij,sbji->s", bands.bins / excess, ratio, shares)
            levels = levels * wanted / np.einsum("b,sbii->s", bands.bins, shares)
            levels = np.clip(levels, 1e-6 * bands.noise_ceilings, bands.noise_ceilings)
        return replace(self, levels=levels)

    def _with_bands_weighed(self) -> "Fit":
        """Bands that hold only noise are left out: they tell nothing, and would magnify any error in the levels."""
        bands = self.balances.bands
        noise = np.tensordot(self.levels, bands.unit_noise, 1) * len(bands.starts)
        channels = range(len(self.balances.sensors) - 1)
        heard = np.max([bands.power_of(c) / noise[:, c * bands.powers, c * bands.powers] for c in channels], axis=0)
        return replace(self, weights=(heard > 1.5) / self._excess())


def fit_balances(bands: Bands, start: Chain, sensors: tuple[int, ...]) -> Fit:
    """Fit all blocks together, finding the sensors' noise and the bands' weights on the way."""
    balances = Balances(start, sensors, bands)
    fit = Fit(balances, balances.first_guess, bands.noise_ceilings, np.ones(len(bands.bins)))
    products = bands.products.sum(axis=0, keepdims=True)
    for turn in range(20):
        fit = (fit._with_noise_refitted() if turn > 1 else fit)._with_bands_weighed()
        unknowns = fit._minimise(fit.unknowns[None], products, 4)[0]
        settled = np.abs(unknowns - fit.unknowns)[: 2 * start.links].max() < _TOLERANCE
        fit = replace(fit, unknowns=unknowns)
        if settled and turn > 2:
            break
    return fit


def _scaled_inverse(matrices: Floats) -> Floats:
    return np.linalg.inv(matrices + 1e-12 * matrices * np.eye(matrices.shape[-1]))


def _restrained_inverse(hessians: Floats, leeway: Floats | float = _LEEWAY, mirror: bool = False) -> Floats:
    """The inverse, with the restraint added. Negative curvature is no knowledge; to descend, it is mirrored."""
    scale = np.ones(hessians.shape[-1]) * leeway
    scales = np.outer(scale, scale)
    curvatures, directions = np.linalg.eigh(scales * (hessians + hessians.swapaxes(-1, -2)) / 2)
    curvatures = (np.abs(curvatures) if mirror else np.maximum(curvatures, 0.0)) + 2
    return scales * (directions / curvatures[..., None, :] @ directions.swapaxes(-1, -2))
