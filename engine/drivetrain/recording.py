"""What the twin is given: an unbroken stretch of speeds and torques, referred to rotor speed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.long_signals import LazySignal, Signal, changes, pieces, statistics, value_at, within

_DERIVATIVE_REACH = 10
_WRAPPED_SPAN = 2.001 * np.pi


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


@dataclass(frozen=True, eq=False)
class Log:
    """As a `Recording`, of any length. Only its parts need fit in memory."""

    step_s: float
    sensors: tuple[int, ...]
    speeds: tuple[Signal, ...]
    generator_torque: Signal
    aero_torque: Signal | None
    aero_is_estimated: bool

    @property
    def samples(self) -> int:
        return len(self.generator_torque)

    @property
    def duration_s(self) -> float:
        return (self.samples - 1) * self.step_s

    def within(self, rows: slice) -> "Log":
        aero = None if self.aero_torque is None else within(self.aero_torque, rows)
        speeds, generator = tuple(within(speed, rows) for speed in self.speeds), within(self.generator_torque, rows)
        return Log(self.step_s, self.sensors, speeds, generator, aero, self.aero_is_estimated)

    def part(self, start: int, stop: int) -> Recording:
        aero = None if self.aero_torque is None else self.aero_torque[start:stop]
        speeds, generator = np.array([speed[start:stop] for speed in self.speeds]), self.generator_torque[start:stop]
        return Recording(self.step_s, self.sensors, speeds, generator, aero, self.aero_is_estimated)


def encoder_speed(angle: Signal, unbroken: Sequence[slice], step_s: float, expected_speed: Signal | None) -> Signal:
    """`speed_from_angle` of each run of samples between two gaps, joined."""
    wrapping = [statistics(within(angle, rows)).span < _WRAPPED_SPAN for rows in unbroken]

    def read(start: int, stop: int) -> Floats:
        speeds = []
        for rows, wraps in zip(unbroken, wrapping, strict=True):
            if (first := max(start, rows.start)) < (last := min(stop, rows.stop)):
                # So wide that the padding at a run's own end is made from the same samples as it would be whole.
                margin = 2 * _DERIVATIVE_REACH
                wide = slice(max(first - margin, rows.start), min(last + margin, rows.stop))
                speed = speed_from_angle(
                    angle[wide], step_s, None if expected_speed is None else expected_speed[wide], wraps
                )
                speeds.append(speed[first - wide.start : last - wide.start])
        return np.concatenate(speeds)

    return LazySignal(len(angle), read) if isinstance(angle, LazySignal) else read(0, len(angle))


def speed_from_angle(
    angle: Floats, step_s: float, expected_speed: Floats | None = None, wraps: bool | None = None
) -> Floats:
    """The speed [rad/s] of an encoder whose angle [rad] may wrap at a full turn.

    expected_speed tells how many turns lie between two samples of a fast shaft. The derivative is a central one of
    order 20: a plain difference would lose 6 % at a tenth of the sample rate, and so change the stiffness.
    wraps: whether it does, if these samples are too few to tell.
    """
    advance = np.diff(angle)
    if np.ptp(angle) < _WRAPPED_SPAN if wraps is None else wraps:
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


def longest_standstill(signal: Signal) -> slice:
    """The longest stretch over which a signal keeps exactly one value."""
    found, since = [], 0
    for first, steps in pieces(changes(signal)):
        edges = np.concatenate([[since], np.flatnonzero(steps) + (first + 1)])
        if len(edges) > 1:
            longest = int(np.diff(edges).argmax())
            found.append(slice(int(edges[longest]), int(edges[longest + 1])))
        since = int(edges[-1])
    return max([*found, slice(since, len(signal))], key=lambda still: still.stop - still.start)


def stuck_stretch(speed: Signal, witness: Signal, step_s: float) -> slice | None:
    """Where a speed keeps one value for half a second or more while another body's speed moves on.

    A coarse sensor also keeps its value, but then the other speed stays within a few of its steps.
    """
    still = longest_standstill(speed)
    if (still.stop - still.start) * step_s < 0.5 or still.stop - still.start < 10:
        return None
    count, finest = 0, math.inf
    for _, steps in pieces(changes(speed)):
        count, finest = count + int(np.count_nonzero(steps)), np.abs(steps[steps != 0]).min(initial=finest)
    resolution, meanwhile = finest if count > 10 else 0.0, within(witness, still)
    jitter = 0.0
    if resolution:
        sizes = np.empty(len(meanwhile) - 1)
        for first, steps in pieces(changes(meanwhile)):
            np.abs(steps, out=sizes[first : first + len(steps)])
        jitter = float(np.median(sizes, overwrite_input=True))
    moves = statistics(meanwhile).span > 10 * resolution + 10 * jitter
    return still if moves else None


def frozen_stretch(speed: Signal) -> slice | None:
    """Where a turning body's speed keeps one value for ten samples or more, though elsewhere it hardly ever does."""
    still = longest_standstill(speed)
    length = still.stop - still.start
    if length < 10:
        return None
    repeats_elsewhere = sum(np.count_nonzero(steps == 0) for _, steps in pieces(changes(speed))) - (length - 1)
    is_fine = repeats_elsewhere < 0.05 * (len(speed) - length)
    return still if is_fine and value_at(speed, still.start) != 0 else None


def spike_at(signal: Signal) -> int | None:
    """The sample of a jump that is over a fifth of the signal's size and 50 times its usual step, as in a dropout."""
    steps, at, highest = changes(signal), 0, 0.0
    for first, some in pieces(steps):
        if (own := np.abs(some)).max() > highest:
            at, highest = first + int(own.argmax()), own.max()
    if highest <= 0.2 * statistics(signal).largest:
        return None
    return at + 1 if highest > 50 * np.quantile(np.abs(steps[:: 1 + len(steps) // 5000]), 0.99) else None
