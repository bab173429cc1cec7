"""A bearing solved at each step of a duty. One load is a duty of one step."""

from dataclasses import dataclass

import numpy as np

from engine.bearings.assessment import Assessment, hours
from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.common.arrays import Floats
from engine.studies.shared.bearing_results import BearingState

LIVES = {
    "l10r": "Reference life L10r",
    "l10mr": "Modified reference life Lnmr",
    "l10": "Basic life L10",
    "l10m": "Modified life Lnm",
}


@dataclass(frozen=True, eq=False)
class SolvedDuty:
    model: BearingModel
    loads: Floats
    tilts: Floats | None
    durations_h: Floats
    is_table: bool
    displacements: Floats
    assessment: Assessment
    lubrication: Lubrication

    @property
    def worst_step(self) -> int:
        """The step with the highest contact pressure."""
        return int(self.assessment.max_pressure.argmax())

    def state(self, step: int) -> BearingState:
        return BearingState(self.model, self.displacements[step], float(self.assessment.speeds[step]))

    def step_lives_h(self, life: str) -> Floats:
        return hours(getattr(self.assessment, life), self.assessment.speeds)

    def damages(self, life: str) -> Floats:
        """The share of a life that each step uses up."""
        return self.durations_h / self.step_lives_h(life)

    def life_h(self, life: str) -> float:
        """With the duty repeated, by Miner's sum."""
        damage = self.damages(life).sum()
        return float(self.durations_h.sum() / damage) if damage else np.inf

    def equivalent_load(self) -> float:
        """The steady load that does the same damage in the same revolutions; by time, if nothing turns."""
        weights = self.durations_h * np.abs(self.assessment.speeds)
        exponent = self.model.life_exponent
        powers = self.assessment.equivalent_load**exponent
        return float(np.average(powers, weights=weights if weights.any() else self.durations_h) ** (1 / exponent))
