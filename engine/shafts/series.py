"""The loads on a shaft's supports at every step of a time series.

Where statics alone gives them, they follow in closed form. Otherwise the steps are sorted into cells of like load.
The shaft is solved at each cell's middle and linearised there, which keeps forces and moments in balance. The
linearisation is checked against full solutions at the cell's outermost steps and some others. A cell that misses is
halved, or solved step by step if its halves would have to become too small to be worth checking.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.shafts.beam import section_wrenches
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.model import FREEDOMS, ShaftModel
from engine.shafts.restraint import check_thrust, is_determinate, lever_rule

TOLERANCE = 0.002
"""At the checked steps, of the root-mean-square load on each support."""

_SMALLEST_CELL = 150  # steps; fewer cost less to solve than to check
_LEAST_SHARE = 0.05  # a support that is hardly loaded is judged against this share of the most loaded one's load
_SAMPLE = 32
_INNER_CHECKS = 8
_STEPS_A_CALL = 1000


@dataclass(frozen=True)
class SupportLoads:
    """`error` is the largest miss at a checked step, as a share of that support's root-mean-square load."""

    shaft: ShaftModel
    terms: Floats  # (8, steps)
    forces: Floats  # (supports, 5, steps): Fx, Fy, Fz, My and Mz that the shaft puts on each support
    error: float = 0.0

    def on(self, support: str) -> Floats:
        """Fx, Fy, Fz, My and Mz (5, steps) that the shaft puts on a support."""
        return self.forces[self.shaft.support_index(support)]

    def at(self, position: float, after: bool = False) -> Floats:
        """Fx, Fy, Fz, My, Mz and Mx (6, steps) that the shaft upwind of a position puts on the rest.

        after: just downwind of a support, gear or load that stands there, and not just upwind of it.
        """
        return section_wrenches(self.shaft, [position], after, self.terms, self.forces)[0]


def support_loads(
    shaft: ShaftModel, terms: Floats, speeds: Floats | float = 0.0, checkpoint: Callable[[], None] = lambda: None
) -> SupportLoads:
    """For load terms (8, steps) and speeds in rad/s. `checkpoint` is called often, and may raise to cancel."""
    if is_determinate(shaft):
        check_thrust(shaft, terms)
        return SupportLoads(shaft, terms, lever_rule(shaft) @ terms)
    return _Cells(SupportedShaft(shaft), terms, np.zeros(terms.shape[1]) + speeds).fill(checkpoint)


class _Cells:
    def __init__(self, system: SupportedShaft, terms: Floats, speeds: Floats) -> None:
        self._system, self._terms, self._speeds = system, terms, speeds
        self._forces = np.empty((len(system.shaft.supports), FREEDOMS, terms.shape[1]))
        self._unfilled = np.ones(terms.shape[1], dtype=bool)
        self._error = 0.0
        sample = np.unique(np.linspace(0, terms.shape[1] - 1, _SAMPLE).astype(int))
        states = system.solve(terms[:, sample], speeds[sample])
        # A moment counts as the pair of forces that would make it across the bearing's pitch circle.
        radii = [support.bearing.pitch_diameter / 2 if support.bearing else 1.0 for support in system.shaft.supports]
        as_force = np.array([[1.0, 1.0, 1.0, 1 / radius, 1 / radius] for radius in radii])
        sizes = np.sqrt(np.mean(np.sum((states.forces * as_force) ** 2, axis=2), axis=0))
        self._weights = as_force / np.maximum(sizes, max(_LEAST_SHARE * sizes.max(), 1.0))[:, None]
        slopes = system.force_slopes(states) * self._weights[:, :, None]
        self._places = terms * np.median(np.linalg.norm(slopes, axis=2).max(axis=1), axis=0)[:, None]

    def fill(self, checkpoint: Callable[[], None]) -> SupportLoads:
        waiting = [np.arange(self._terms.shape[1])]
        while waiting:
            checkpoint()
            waiting += self._fill_or_halve(waiting.pop())
        rest = np.flatnonzero(self._unfilled)
        for start in range(0, rest.size, _STEPS_A_CALL):
            checkpoint()
            steps = rest[start : start + _STEPS_A_CALL]
            states = self._system.solve(self._terms[:, steps], self._speeds[steps])
            self._forces[:, :, steps] = states.forces.transpose(1, 2, 0)
        return SupportLoads(self._system.shaft, self._terms, self._forces, self._error)

    def _fill_or_halve(self, steps: Ints) -> list[Ints]:
        if steps.size <= _SMALLEST_CELL:
            return []
        terms, speeds = self._terms[:, steps], self._speeds[steps]
        places = self._places[:, steps]
        places = places - places.mean(axis=1, keepdims=True)
        axes = np.argsort(-np.ptp(places, axis=1))[:4]
        distances = np.sum(places**2, axis=0)
        outermost = [distances.argmax(), *places[axes].argmin(axis=1), *places[axes].argmax(axis=1)]
        checked = np.unique([*outermost, *range(0, steps.size, steps.size // _INNER_CHECKS)])
        middle = terms.mean(axis=1, keepdims=True)
        states = self._system.solve(np.hstack([middle, terms[:, checked]]), [speeds.mean(), *speeds[checked]])
        forces = states.forces[0][:, :, None] + self._system.force_slopes(states)[0] @ (terms - middle)
        misses = (forces[:, :, checked].transpose(2, 0, 1) - states.forces[1:]) * self._weights
        error = float(np.linalg.norm(misses, axis=2).max())
        if error <= TOLERANCE:
            self._forces[:, :, steps] = forces
            self._unfilled[steps] = False
            self._error = max(self._error, error)
            return []
        if steps.size * np.sqrt(TOLERANCE / error) < _SMALLEST_CELL:  # the miss falls with the square of the width
            return []
        along = places[axes[0]]
        lower = along < (along.min() + along.max()) / 2
        if not lower.any():  # the loads are alike, and only the speeds differ
            lower = np.argsort(np.argsort(speeds)) < steps.size // 2
        return [steps[lower], steps[~lower]]
