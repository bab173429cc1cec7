"""A run: windows follow one another until the averages have settled, or the time is up."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.dynamics.integrator import Integrator, Means, Samples, chosen_step
from engine.dynamics.model import System
from engine.dynamics.row_results import RowResult, row_result
from engine.dynamics.rows import rolling_cage_speed

DEFAULT_WINDOWS = 150
"""The limit on a run's length, in turns of the cage, unless one is given."""
SLIP_TOLERANCE, RELATIVE_TOLERANCE = 0.001, 0.01
_NEGLIGIBLE = 1e-4
"""Of the highest loss so far. Without this floor a cage that coasts to rest would never count as settled."""
_FEWEST_WINDOWS = 6
_MOST_AVERAGED, _MOST_SAMPLED = 64, 4
_HISTORY_POINTS = 1000
_MOST_ELEMENT_STEPS = 3e10


@dataclass(frozen=True)
class Limits:
    longest: float | None = None
    """Simulated time [s]; the run ends with the window in which it is reached."""
    shortest: float = 0.0
    step: float | None = None
    """None chooses it from the stiffest contact."""


@dataclass
class History:
    """The cages' speeds through the whole run, thinned as it grows."""

    names: tuple[str, ...]
    rolling_cage_speeds: Floats
    time_limit: float
    times: list[float] = field(default_factory=list)
    cage_speeds: list[Floats] = field(default_factory=list)
    _offered: int = 0
    _every: int = 1

    def offer(self, time: float, cage_speeds: Floats) -> None:
        if self._offered % self._every == 0:
            self.times.append(time)
            self.cage_speeds.append(cage_speeds.copy())
        self._offered += 1
        if len(self.times) > _HISTORY_POINTS:
            self.times, self.cage_speeds, self._every = self.times[::2], self.cage_speeds[::2], 2 * self._every

    @property
    def slips(self) -> Floats:
        """(times, rows)"""
        return 1 - np.array(self.cage_speeds) / self.rolling_cage_speeds


@dataclass(frozen=True, eq=False)
class Run:
    system: System
    settled: bool
    duration: float
    averaged: float
    """The time at the end of the run over which `means` are taken."""
    step: float
    history: History
    means: Means
    rows: tuple[RowResult, ...]
    sample_step: float
    rotor_samples: Floats

    @property
    def slowest_row(self) -> RowResult:
        """The one whose cage slips most. Another's elements may slide faster."""
        return max(self.rows, key=lambda row: row.cage_slip)

    @property
    def sliding_speed(self) -> float:
        return max(row.sliding_speed for row in self.rows)

    @property
    def smearing(self) -> float:
        return max(row.smearing for row in self.rows)

    @property
    def drive_power(self) -> float:
        return float(self.means.drive_powers.sum() + self.means.unbalance_power)

    @property
    def lost_power(self) -> float:
        return float(self.means.losses.sum() + self.means.rotor_damping_power)

    def orbit(self, position: float) -> Floats:
        """(samples, 2): y and z of the nearest node through the last few windows."""
        rotor = self.system.rotor
        return self.rotor_samples @ rotor.shapes[np.argmin(np.abs(rotor.nodes - position))].T

    def node_motion(self) -> tuple[Floats, Floats]:
        """Each node's mean y and z (nodes, 2), and its largest distance from there."""
        paths = self.system.rotor.shapes @ self.rotor_samples.T
        means = paths.mean(axis=2)
        return means, np.linalg.norm(paths - means[..., None], axis=1).max(axis=1)

    def spectrum(self, position: float) -> tuple[Floats, Floats]:
        """Frequencies [Hz] and amplitudes [m/s] of the radial velocity at a node, both directions together."""
        velocity = np.diff(self.orbit(position), axis=0) / self.sample_step
        taper = np.hanning(len(velocity))
        amplitudes = 2 * np.abs(np.fft.rfft(velocity * taper[:, None], axis=0)) / taper.sum()
        frequencies = np.arange(1.0, len(amplitudes)) / (len(velocity) * self.sample_step)
        return frequencies, np.linalg.norm(amplitudes, axis=1)[1:]


def simulate(system: System, limits: Limits, watch: Callable[[History], None] = lambda _: None) -> Run:
    """Run from the static solution in pure rolling. `watch` is called many times a second, and may raise to cancel."""
    rolling = np.array([rolling_cage_speed(row, system.speed) for row in system.rows])
    integrator = Integrator(system, limits.step or chosen_step(system), 2 * math.pi / rolling.min())
    if _FEWEST_WINDOWS * integrator.window / integrator.step * integrator.elements.size > _MOST_ELEMENT_STEPS:
        raise InputError(
            f"One turn of the cage takes {integrator.window:.3g} s, in steps of {1e6 * integrator.step:.3g} µs: "
            "settling would take hours of computing. Raise the speed, or lengthen the step if you have set it."
        )
    longest = max(limits.longest or DEFAULT_WINDOWS * integrator.window, limits.shortest)
    history = History(tuple(row.name for row in system.rows), rolling, longest)
    history.offer(0.0, rolling)

    last_time, last_angles = 0.0, np.zeros_like(rolling)

    def record() -> None:
        nonlocal last_time, last_angles
        angles = integrator.rows["cage_angle"].copy()
        history.offer(integrator.time, (angles - last_angles) / (integrator.time - last_time))
        last_time, last_angles = integrator.time, angles
        watch(history)

    means: deque[Means] = deque(maxlen=_MOST_AVERAGED)
    samples: deque[Samples] = deque(maxlen=_MOST_SAMPLED)
    windows, negligible_power = 0, 0.0
    while True:
        window_means, window_samples = integrator.advance_window(record)
        means.append(window_means)
        samples.append(window_samples)
        windows += 1
        negligible_power = max(negligible_power, _NEGLIGIBLE * window_means.losses.sum())
        averaged = list(means)[-max(4, 2 * (windows // 6)) :]
        settled = windows >= _FEWEST_WINDOWS and has_settled(averaged, rolling, negligible_power)
        if (settled and integrator.time >= limits.shortest) or integrator.time >= longest * (1 - 1e-9):
            break

    mean = mean_of(averaged)
    return Run(
        system=system,
        settled=settled,
        duration=integrator.time,
        averaged=len(averaged) * integrator.window,
        step=integrator.step,
        history=history,
        means=mean,
        rows=tuple(row_result(integrator, index, rolling[index], mean, samples) for index in range(len(system.rows))),
        sample_step=integrator.window / integrator.sample_count,
        rotor_samples=np.concatenate([window.rotor for window in samples]),
    )


def mean_of(windows: Sequence[Means]) -> Means:
    return Means(*(np.mean([getattr(window, part.name) for window in windows], axis=0) for part in fields(Means)))


def has_settled(windows: Sequence[Means], rolling_cage_speeds: Floats, negligible_power: float) -> bool:
    """Whether the two halves of these windows agree in slip, load and loss, and no row still gains or loses speed."""
    early, late, whole = mean_of(windows[: len(windows) // 2]), mean_of(windows[len(windows) // 2 :]), mean_of(windows)
    slips = np.abs(1 - whole.cage_speeds / rolling_cage_speeds)
    slip_change = np.abs(late.cage_speeds - early.cage_speeds) / rolling_cage_speeds
    load_change = np.linalg.norm(late.forces[:, :3] - early.forces[:, :3], axis=1)
    losses = whole.losses.sum(axis=1)
    return bool(
        np.all(slip_change <= SLIP_TOLERANCE + RELATIVE_TOLERANCE * np.minimum(slips, 0.5))
        and load_change.max() <= RELATIVE_TOLERANCE * np.linalg.norm(whole.forces[:, :3], axis=1).max() + 0.1
        and abs(late.losses.sum() - early.losses.sum()) <= 2 * RELATIVE_TOLERANCE * losses.sum() + negligible_power
        and np.all(np.abs(whole.storing_powers) <= 2 * RELATIVE_TOLERANCE * losses + negligible_power)
    )
