"""Least squares on the balances, where every signal is noisy.

Plain least squares would be biased by the noise. So each residual is divided by its own noise variance at the trial
parameters, which is the maximum-likelihood form for errors in the variables.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.balance import Balances
from engine.drivetrain.bands import Bands
from engine.drivetrain.chain import Chain
from engine.drivetrain.residuals import weigh_residuals

_LEEWAY = 3.0
"""The standard deviation, in units of the start values, of a restraint that keeps unseen parameters finite."""
_OPEN_BEYOND = 0.25
_CLEARLY_WORSE = 14.0  # χ² with three degrees of freedom passes this 3 times in 1000
_NOISE_LEEWAY = 1.02  # on χ²: noise levels a few per cent out gain this much by themselves
_BOUNDLESS = 1e3
_FEW_UNKNOWNS = 16
_NUDGE = 1e-5
_TOLERANCE = 2e-4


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

    @cached_property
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
        covariance = candidates[0] * np.outer(widening, widening)
        sized = np.append(values[0, :-1], 0.0)
        parts = slice(1, 2 * self.balances.start.links + 1)
        least = np.min(np.diag(covariance)[parts] / (sized[parts] ** 2 + 1e-300))
        return covariance + max(self._size_variance() - least, 0.0) * np.outer(sized, sized)

    def _size_variance(self) -> float:
        """The least relative variance of the size that all parts share, which only the generator's torque tells.

        A chain so large that the torque is nothing to it must fit clearly worse. If the logged torque is mostly noise
        it does not, and the curvature at the fit is then only that of the restraint.
        """
        return 1 / max(self._whole_cost(self._resized(_BOUNDLESS)) - self._whole_cost(self.unknowns), 1.0)

    def _resized(self, factor: float) -> Floats:
        """The unknowns with every inertia, stiffness and damping multiplied."""
        links = self.balances.start.links
        return self.unknowns * np.repeat([factor, 1 / factor, 1.0], [links, links, len(self.unknowns) - 2 * links])

    def block_values(self) -> Floats:
        """(block, parameter): each block fitted alone, and NaN for what a block leaves open."""
        products, size = self.balances.bands.products, len(self.unknowns)
        # A long chain's curvature is costly, so there it is taken once, at the fit of the whole.
        kept = self._curvatures(self.unknowns[None], products)[1] if size > _FEW_UNKNOWNS else None
        found = self._minimise(np.tile(self.unknowns, (len(products), 1)), products, 3, hessians=kept)
        inverse = _restrained_inverse(self._curvatures(found, products)[1] if kept is None else kept)
        values = self.balances.values(found + _NUDGE * np.eye(size + 1, size, k=-1)[:, None])
        jacobian = (values[1:] - values[0]) / _NUDGE
        variances = 2 * np.einsum("ibv,bij,jbv->bv", jacobian, inverse, jacobian)
        return np.where(variances < (_OPEN_BEYOND * values[0]) ** 2, values[0], np.nan)

    def near_start(self) -> tuple[Floats, float]:
        """`values` with what the data leaves open held near the start, and by how much their χ² is surely worse."""
        start = self.balances.first_guess
        leeway = np.where(np.arange(len(start)) < 2 * self.balances.start.links, 0.05, _LEEWAY)
        near = self._minimise(start[None], self.balances.bands.totals, 40, leeway)[0]
        # A fit with a negative part proves nothing.
        worse = self._whole_cost(near) - _NOISE_LEEWAY * self._whole_cost(self.unknowns)
        is_physical = np.all(self.unknowns[: 2 * self.balances.start.links] > 0)
        return self.balances.values(near), worse if is_physical else 0.0

    def in_step(self) -> "Fit | None":
        """The fit with no skew and no lag, unless the data speaks against that."""
        fit = replace(self, balances=replace(self.balances, in_step=True))
        unknowns = fit._minimise(self.unknowns[None], self.balances.bands.totals, 20)[0]
        worse = fit._whole_cost(unknowns) - self._whole_cost(self.unknowns)
        return replace(fit, unknowns=unknowns) if worse < _CLEARLY_WORSE else None

    def afresh_in_step(self) -> "Fit":
        """The fit with no skew and no lag, in place of one that has slid along the valley of skew against size.

        That one has taken the noise levels with it, so it can be no judge of this.
        """
        links, bands = self.balances.start.links, self.balances.bands
        unknowns = self._resized(1 / self.unknowns[:links].mean())
        unknowns[3 * links :] = 0.0
        fresh = Fit(replace(self.balances, in_step=True), unknowns, bands.noise_ceilings, self.weights)
        return _settled(fresh._with_noise_refitted(), turns_on_old_noise=0)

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
        unknowns[2 * old.start.links : 3 * old.start.links] *= bands.top_rate / old.bands.top_rate
        used = np.interp(bands.frequencies_hz, old.bands.frequencies_hz, self.weights > 0) > 0
        moved = Fit(replace(old, bands=bands), unknowns, self.levels, self.weights)
        return replace(moved, weights=used / moved._excess())

    @cached_property
    def _noise(self) -> Floats:
        """(band, term, term): what the noise adds to the products of one bin."""
        return np.tensordot(self.levels, self.balances.bands.unit_noise, 1) / self.balances.bands.bins[:, None, None]

    def _costs(self, unknowns: Floats, products: Floats, with_slopes: bool = True) -> tuple[Floats, Floats]:
        """χ², (trial, block, band), and its gradient, (trial, block, band, unknown).

        unknowns: (trial, block or 1, unknown). products: (block, band, term, term).
        """
        size = unknowns.shape[-1]
        trials = self.balances.coefficients(unknowns[:, :, None] + np.eye(size * with_slopes + 1, size, k=-1))
        rows = np.array(np.broadcast_to(trials[:, :, 0], (len(trials), len(products), *trials.shape[-2:])), order="C")
        costs, slopes = weigh_residuals(rows, products, self._noise, self.weights)
        changes = (trials[:, :, 1:] - trials[:, :, :1]).reshape(*trials.shape[:2], -1, rows[0, 0].size)
        return costs, (changes @ slopes.reshape(*rows.shape[:2], -1, self.weights.size)).swapaxes(-1, -2)

    def _whole_cost(self, unknowns: Floats) -> float:
        return float(self._costs(unknowns[None, None], self.balances.bands.totals, with_slopes=False)[0].sum())

    def _curvatures(self, unknowns: Floats, products: Floats) -> tuple[Floats, Floats]:
        """For each block, the gradient and the Hessian of χ²."""
        size = unknowns.shape[-1]
        slopes = self._costs(unknowns + _NUDGE * np.eye(size + 1, size, k=-1)[:, None], products)[1].sum(axis=2)
        return slopes[0], np.moveaxis(slopes[1:] - slopes[0], 0, 1) / _NUDGE

    def _minimise(
        self,
        unknowns: Floats,
        products: Floats,
        rounds: int,
        leeway: Floats | float = _LEEWAY,
        hessians: Floats | None = None,
    ) -> Floats:
        """Newton's method on each block's unknowns at once, with steps cut back until the cost falls."""
        rows = np.arange(len(unknowns))
        for _ in range(rounds):
            if hessians is None:
                slope, hessian = self._curvatures(unknowns, products)
            else:
                slope, hessian = self._costs(unknowns[None], products)[1][0].sum(axis=1), hessians
            gradient = slope + 2 * (unknowns - self.balances.first_guess) / leeway**2
            step = -(_restrained_inverse(hessian, leeway, mirror=True) @ gradient[..., None])[..., 0]
            step /= np.maximum(1.0, 2 * np.abs(step[:, : 2 * self.balances.start.links]).max(axis=1, keepdims=True))
            trials = unknowns + np.array([0.0, 0.02, 0.1, 0.4, 1.0, 2.0])[:, None, None] * step
            restraint = np.sum(((trials - self.balances.first_guess) / leeway) ** 2, axis=-1)
            best = trials[np.argmin(self._costs(trials, products, False)[0].sum(axis=2) + restraint, axis=0), rows]
            unknowns, moved = best, np.abs(best - unknowns)[:, : 2 * self.balances.start.links].max()
            if moved < 10 * _TOLERANCE:
                break
        return unknowns

    def _residuals(self) -> tuple[Floats, Floats]:
        """Their covariance in a bin as seen, (band, equation, equation), and as each source of unit level makes it."""
        bands, rows = self.balances.bands, self.balances.coefficients(self.unknowns)
        per_bin = bands.bins[:, None, None]
        return rows @ bands.totals[0] @ rows.T / per_bin / len(bands.starts), rows @ bands.unit_noise @ rows.T / per_bin

    def _excess(self) -> Floats:
        """For each band, the residual's power over what the noise explains; at least 1."""
        seen, unit = self._residuals()
        ratio = _scaled_inverse(np.tensordot(self.levels, unit, 1)) @ seen
        return np.maximum(1.0, np.trace(ratio, axis1=1, axis2=2) / seen.shape[-1])

    def _with_noise_refitted(self) -> "Fit":
        """The levels that explain the residuals best, by the multiplicative rule for variance components."""
        bands, levels = self.balances.bands, self.levels
        seen, unit = self._residuals()
        unit = unit.reshape(len(levels), -1)
        for _ in range(25):
            precision = _scaled_inverse((levels @ unit).reshape(seen.shape))
            ratio = precision @ seen
            excess = np.maximum(1.0, np.einsum("bii->b", ratio) / seen.shape[-1] / 1.5)
            wanted = ratio @ precision * (bands.bins / excess)[:, None, None]
            levels = levels * (unit @ wanted.ravel()) / (unit @ (precision * bands.bins[:, None, None]).ravel())
            levels = np.clip(levels, 1e-6 * bands.noise_ceilings, bands.noise_ceilings)
        return replace(self, levels=levels)

    def _with_bands_weighed(self) -> "Fit":
        """Bands that hold only noise are left out: they tell nothing, and would magnify any error in the levels."""
        bands = self.balances.bands
        noise = self._noise * bands.bins[:, None, None] * len(bands.starts)
        channels = range(len(self.balances.sensors) - 1)
        heard = np.max([bands.power_of(c) / noise[:, c * bands.powers, c * bands.powers] for c in channels], axis=0)
        return replace(self, weights=(heard > 1.5) / self._excess())


def fit_balances(bands: Bands, start: Chain, sensors: tuple[int, ...]) -> Fit:
    """Fit all blocks together, finding the sensors' noise and the bands' weights on the way."""
    balances = Balances(start, sensors, bands)
    return _settled(Fit(balances, balances.first_guess, bands.noise_ceilings, np.ones(len(bands.bins))), 2)


def _settled(fit: Fit, turns_on_old_noise: int) -> Fit:
    bands, start = fit.balances.bands, fit.balances.start
    for turn in range(20):
        fit = (fit._with_noise_refitted() if turn >= turns_on_old_noise else fit)._with_bands_weighed()
        unknowns = fit._minimise(fit.unknowns[None], bands.totals, 4)[0]
        settled = np.abs(unknowns - fit.unknowns)[: 2 * start.links].max() < _TOLERANCE
        fit = replace(fit, unknowns=unknowns)
        if settled and turn > 2:
            break
    return fit


def _scaled_inverse(matrices: Floats) -> Floats:
    return np.linalg.inv(matrices + 1e-12 * matrices * np.eye(matrices.shape[-1])).astype(np.float64, copy=False)


def _restrained_inverse(hessians: Floats, leeway: Floats | float = _LEEWAY, mirror: bool = False) -> Floats:
    """The inverse, with the restraint added. Negative curvature is no knowledge; to descend, it is mirrored."""
    scale = np.ones(hessians.shape[-1]) * leeway
    scales = np.outer(scale, scale)
    curvatures, directions = np.linalg.eigh(scales * (hessians + hessians.swapaxes(-1, -2)) / 2)
    curvatures = (np.abs(curvatures) if mirror else np.maximum(curvatures, 0.0)) + 2
    return scales * (directions / curvatures[..., None, :] @ directions.swapaxes(-1, -2))
