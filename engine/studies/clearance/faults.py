"""What makes a set of clearances unsafe, and the words for it."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.results.formatting import format_quantity
from engine.studies.clearance.trials import Trials

SKIDDING, MULTI_POINT, PRESSURE, PRELOAD, SHOULDER = range(5)
LABELS = ("Under the minimum load", "Multi-point contact", "Over the pressure limit", "Preloaded", "Over a shoulder")


@dataclass(frozen=True)
class Judge:
    supports: tuple[str, ...]
    pressure_limits: Floats
    """For each bearing, on the pressure that is equivalent to the duty."""
    has_balls: Bools

    def _over_shoulder(self, trials: Trials) -> Bools:
        """A cut-off ellipse has a higher pressure and a shorter life than those computed."""
        return np.asarray((trials.overrun > 0) & self.has_balls)

    def faults(self, trials: Trials) -> Bools:
        """[trial, bearing, kind]"""
        pressed = (trials.equivalent_pressure > self.pressure_limits) | (trials.pressure_safety < 1)
        skids, preloaded = trials.load_margin < 1, trials.clearances < 0
        return np.stack([skids, trials.contact_points > 2, pressed, preloaded, self._over_shoulder(trials)], axis=2)

    def shortfall(self, trials: Trials) -> Floats:
        """How far each trial is from safe: zero if it is, and about 1 for each bearing that is wholly unloaded.

        It ranks the unsafe ones. A fault that has no measure counts as a half.
        """
        unloaded = np.maximum(1 - trials.load_margin, 0.0)
        excess = np.maximum(trials.equivalent_pressure / self.pressure_limits - 1, 0.0)
        others = 0.5 * (trials.contact_points > 2) + 0.5 * (trials.clearances < 0) + (trials.pressure_safety < 1)
        cut_off = self._over_shoulder(trials) * trials.overrun
        return np.asarray((unloaded + excess + cut_off + others).sum(axis=1))

    def reasons(self, trials: Trials) -> list[str]:
        """A clause for each fault that any of the trials has, with its worst value."""
        clauses = []
        for index, kind in zip(*np.nonzero(self.faults(trials).any(axis=0)), strict=True):
            clauses.append(f'"{self.supports[index]}" {self._words(trials, int(index), int(kind))}')
        return clauses

    def _words(self, trials: Trials, index: int, kind: int) -> str:
        if kind == SKIDDING:
            margin = trials.load_margin[:, index].min()
            return f"carries {np.floor(100 * margin):.0f} % of its minimum load and may skid"
        if kind == MULTI_POINT:
            return f"makes {trials.contact_points[:, index].max():.0f}-point contact"
        if kind == SHOULDER:
            return f"has {np.ceil(100 * trials.overrun[:, index].max()):.0f} % of a contact ellipse over a shoulder"
        if kind == PRELOAD:
            return f"runs with {format_quantity(-1e6 * trials.clearances[:, index].min(), 'µm', 2)} of preload"
        if trials.pressure_safety[:, index].min() < 1:
            return f"reaches {trials.max_pressure[:, index].max() / 1e6:.0f} MPa, above the static limit"
        pressure = np.ceil(trials.equivalent_pressure[:, index].max() / 1e6)
        return f"reaches {pressure:.0f} MPa against a limit of {self.pressure_limits[index] / 1e6:.0f}"
