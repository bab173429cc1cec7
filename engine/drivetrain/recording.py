"""What the twin is given: an unbroken stretch of speeds and torques, referred to rotor speed."""

import math
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats

_DERIVATIVE_REACH = 10


@dataclass(frozen=True, eq=False)
class Recording:
    """sensors: the bodies whose speed is known, in order, the first and the last among them.
    speeds: a row for each of them [rad/s]. Torques are in N·m; the generator's is positive when it brakes.
    """

    step_s: float
    sensors: tuple[int, ...]
    speeds: Floats
    generator_torque: Floats
    aero_torque: Floats | None = None
    aero_is_estimated: bool = False

    @property
    def samples(self) -> int:
        return self.speeds.shape[1]

    @property
    def duration_s(self) -> float:
        return (self.samples - 1) * self.step_s

    @property
    def differences(self) -> Floats:
        """The speed of each sensor less that of the next."""
        return self.speeds[:-1] - self.speeds[1:]

    def part(self, start: int, stop: int) -> "Recording":
        aero = None if self.aero_torque is None else self.aero_torque[start:stop]
        speeds, generator = self.speeds[:, start:stop], self.generator_torque[start:stop]
        return Recording(self.step_s, self.sensors, speeds, generator, aero, self.aero_is_estimated)


def speed_from_angle(angle: Floats, step_s: float, expected_speed: Floats | None = None) -> Floats:
    """The speed [rad/s] of an encoder whose angle [rad] may wrap at a full turn.

    expected_speed tells how many turns lie between two samples of a fast shaft. The derivative is a central one of
    order 20: a plain difference would lose 6 % at a tenth of the sample rate, and so change the stiffness.
    """
    advance = np.diff(angle)
    if np.ptp(angle) < 2.001 * np.pi:
        expected = 0.0 if expected_speed is None else (expected_speed[1:] + expected_speed[:-1]) * step_s / 2
        advance = advance - 2 * np.pi * np.round((advance - expected) / (2 * np.pi))
    reach = _DERIVATIVE_REACH
    on_angles = [
        (-1) ** (k + 1) * math.comb(2 * reach, reach - k) / (k * math.comb(2 * reach, reach))
        for k in range(1, reach + 1)
    ]
    on_advances = np.cumsum(on_angles[::-1])
    padded = np.pad(advance, reach, mode="reflect", reflect_type="odd")
    return np.convolve(padded, np.concatenate([on_advances, on_advances[::-1]]), mode="valid") / step_s


def integral(rate: Floats, step_s: float) -> Floats:
    """The running integral by trapezoids, from 0."""
    return np.concatenate([[0.0], np.cumsum(rate[1:] + rate[:-1]) * step_s / 2])


def longest_standstill(signal: Floats) -> slice:
    """The longest stretch over which a signal keeps exactly one value."""
    edges = np.concatenate([[0], np.flatnonzero(np.diff(signal)) + 1, [len(signal)]])
    longest = int(np.diff(edges).argmax())
    return slice(int(edges[longest]), int(edges[longest + 1]))


def stuck_stretch(speed: Floats, witness: Floats, step_s: float) -> slice | None:
    """Where a speed keeps one value for half a second or more while another body's speed moves on.

    A coarse sensor also keeps its value, but then the other speed stays within a few of its steps.
    """
    still = longest_standstill(speed)
    if (still.stop - still.start) * step_s < 0.5 or still.stop - still.start < 10:
        return None
    changes = np.abs(np.diff(speed))
    resolution = changes[changes > 0].min() if np.count_nonzero(changes) > 10 else 0.0
    jitter = np.median(np.abs(np.diff(witness[still])))
    moves = np.ptp(witness[still]) > 10 * resolution + (10 * jitter if resolution else 0.0)
    return still if moves else None


def frozen_stretch(speed: Floats) -> slice | None:
    """Where a turning body's speed keeps one value for ten samples or more, though elsewhere it hardly ever does."""
    still = longest_standstill(speed)
    length = still.stop - still.start
    repeats_elsewhere = np.count_nonzero(np.diff(speed) == 0) - (length - 1)
    is_fine = repeats_elsewhere < 0.05 * (len(speed) - length)
    return still if length >= 10 and is_fine and speed[still.start] != 0 else None


def spike_at(signal: Floats) -> int | None:
    """The sample of a jump that is over a fifth of the signal's size and 50 times its usual step, as in a dropout."""
    steps = np.abs(np.diff(signal))
    at = int(steps.argmax())
    usual, size = np.quantile(steps[:: 1 + len(steps) // 5000], 0.99), np.abs(signal).max()
    return at + 1 if steps[at] > max(50 * usual, 0.2 * size) else None
