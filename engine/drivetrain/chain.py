"""The torsional model: a free chain of bodies and links, all referred to rotor speed."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.kernels import kernel


@dataclass(frozen=True, eq=False)
class Modes:
    """The modes that twist the chain, lowest first. Each row of `shapes` has a largest entry of 1."""

    frequencies_hz: Floats
    damping_ratios: Floats
    shapes: Floats


@dataclass(frozen=True, eq=False)
class Chain:
    """The aerodynamic torque drives the first body, and the generator torque brakes the last.

    Link i joins bodies i and i + 1. Units: kg·m², N·m/rad, N·m·s/rad.
    """

    inertias: Floats
    stiffnesses: Floats
    dampings: Floats

    @classmethod
    def of(cls, values: Floats) -> "Chain":
        bodies = (len(values) + 2) // 3
        return cls(values[:bodies], values[bodies : 2 * bodies - 1], values[2 * bodies - 1 :])

    @property
    def values(self) -> Floats:
        """Inertias, stiffnesses and dampings in one row: the order of every list of parameters."""
        return np.concatenate([self.inertias, self.stiffnesses, self.dampings])

    @property
    def bodies(self) -> int:
        return len(self.inertias)

    @property
    def links(self) -> int:
        return len(self.stiffnesses)

    @property
    def twisting(self) -> Floats:
        """The matrix that takes the bodies' angles to the links' twists."""
        return -np.diff(np.eye(self.bodies), axis=0)

    def modes(self) -> Modes:
        """ω² = eig(J⁻¹K), without the mode in which the chain turns as a whole."""
        weighted = self.twisting / np.sqrt(self.inertias)
        _, rates, vectors = np.linalg.svd(np.sqrt(self.stiffnesses)[:, None] * weighted, full_matrices=False)
        rates, vectors = rates[::-1], vectors[::-1]
        damping_ratios = (vectors @ weighted.T) ** 2 @ self.dampings / (2 * rates)
        shapes = vectors / np.sqrt(self.inertias)
        shapes /= np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
        return Modes(rates / (2 * np.pi), damping_ratios, shapes)

    def held_frequency_hz(self) -> float:
        """The lowest natural frequency with the generator held, as by its brake."""
        weighted = np.sqrt(self.stiffnesses)[:, None] * self.twisting / np.sqrt(self.inertias)
        return float(np.linalg.svd(weighted[:, :-1], compute_uv=False)[-1] / (2 * np.pi))

    def torque_matrix(self) -> Floats:
        """Takes the state (the links' twists, then the bodies' speeds) to the links' torques k·twist + c·Δω."""
        return np.hstack([np.diag(self.stiffnesses), self.dampings[:, None] * self.twisting])

    def state_space(self) -> tuple[Floats, Floats]:
        """A and B of ẋ = A·x + B·u, where u holds a driving torque on each body."""
        twist_rates = np.hstack([np.zeros((self.links, self.links)), self.twisting])
        accelerations = -self.twisting.T @ self.torque_matrix() / self.inertias[:, None]
        inputs = np.vstack([np.zeros((self.links, self.bodies)), np.diag(1 / self.inertias)])
        return np.vstack([twist_rates, accelerations]), inputs


def discretise(system: Floats, inputs: Floats, step_s: float) -> tuple[Floats, Floats, Floats]:
    """Exact matrices for x[k+1] = Φ·x[k] + G0·u[k] + G1·u[k+1], with inputs that are straight between samples."""
    from scipy.linalg import expm

    states, count = inputs.shape
    joint = np.zeros((states + 2 * count, states + 2 * count))
    joint[:states, : states + count] = np.hstack([system, inputs]) * step_s
    joint[states : states + count, states + count :] = np.eye(count)
    transition, held, ramp = np.split(expm(joint)[:states], [states, states + count], axis=1)
    return transition, held - ramp, ramp


def propagate(transition: Floats, drive: Floats) -> Floats:
    """The rows x[k] = Φ·x[k−1] + drive[k], starting from x[0] = drive[0]."""
    states = np.array(drive, dtype=np.float64, order="C")
    _accumulate(np.array(transition, dtype=np.float64, order="C"), states)
    return states


@kernel
def _accumulate(transition: Floats, states: Floats) -> None:
    steps, size = states.shape
    for step in range(1, steps):
        for row in range(size):
            total = states[step, row]
            for column in range(size):
                total += transition[row, column] * states[step - 1, column]
            states[step, row] = total
