"""The balance of torques from the generator up to each sensor, as equations in the frequency domain.

Each link carries what the bodies behind it need: k·twist + c·Δω = T_generator + Σ J·ω̇. Neither the rotor nor the wind
enters, so flexible blades do no harm. A body with no sensor is passed by the transfer matrix of its link.
"""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.bands import Bands
from engine.drivetrain.chain import Chain


def powers_needed(bodies: int, sensors: int) -> int:
    """One more than the highest derivative in the balances."""
    return 4 + 2 * (bodies - sensors)


@dataclass(frozen=True, eq=False)
class Balances:
    """The equations, as coefficients of the terms of `Bands`.

    Their unknowns, all of order 1, are: the inertias behind the rotor and the links' compliances, over their start
    values; each link's c/k; each speed's delay against the generator's; and two terms of a filter on the logged
    generator torque. The last two kinds take up a logger's skew and a converter's lag, which would otherwise pass
    for stiffness, inertia and damping.
    """

    start: Chain
    sensors: tuple[int, ...]
    bands: Bands
    in_step: bool = False
    """The channels are taken to have no skew and no lag."""

    @property
    def first_guess(self) -> Floats:
        lags = self.start.dampings / self.start.stiffnesses / self._lag_scale
        return np.concatenate([np.ones(2 * self.start.links), lags, np.zeros(len(self.sensors) + 1)])

    @property
    def _lag_scale(self) -> float:
        return 0.2 / self.bands.top_rate

    def coefficients(self, unknowns: Floats) -> Floats:
        """(…, equation, term). They are linear in each unknown taken alone."""
        step_rate = 0.0 if self.in_step else self.bands.top_rate * self.bands.step_s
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
                measured = measured + x[3 * links + self.sensors.index(link)] * step_rate / 3 * _times_s(measured)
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
        shares, compliances, lags = np.split(unknowns[..., : 3 * self.start.links], 3, axis=-1)
        inertias, stiffnesses = shares * self.start.inertias[1:], self.start.stiffnesses / compliances
        behind, ratio = inertias.sum(axis=-1, keepdims=True), stiffnesses[..., -1:] / inertias[..., -1:]
        return np.concatenate([behind, inertias, stiffnesses, lags * self._lag_scale * stiffnesses, ratio], axis=-1)


def _times_s(polynomials: Floats) -> Floats:
    raised = np.zeros_like(polynomials)
    raised[..., 1:] = polynomials[..., :-1]
    return raised
