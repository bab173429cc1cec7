"""All that the study has found, and the choice that follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.common.errors import Action, KeyPath
from engine.results.formatting import format_quantity
from engine.results.result import LIFE_DIGITS, Verdict
from engine.studies.clearance.classes import AS_ENTERED, Combination
from engine.studies.clearance.faults import Judge
from engine.studies.clearance.grid import Grid
from engine.studies.clearance.sliding import Sliding
from engine.studies.clearance.trials import Setting, Trials

_SIMULATED_COMBINATIONS = 3


@dataclass(frozen=True)
class Findings:
    """Safe comes first, then the longest system life; of unsafe choices, the nearest to safe.

    Once anything has been simulated, only what has been simulated can be recommended.
    """

    setting: Setting
    grid: Grid
    judge: Judge
    points: Trials
    present: Trials
    combinations: Sequence[Combination] = ()
    sliding_at_points: Mapping[int, Sliding] = field(default_factory=dict)
    sliding_of_combinations: Mapping[int, Sliding] = field(default_factory=dict)
    required_life_h: float = 0.0
    """Of each bearing. It is reported on, and does not rank: the longest life comes first anyway."""

    @cached_property
    def faults(self) -> Bools:
        """[point, bearing, kind]"""
        return self.judge.faults(self.points)

    @cached_property
    def faults_anywhere(self) -> Bools:
        """[point, kind]"""
        return np.asarray(self.faults.any(axis=1))

    @cached_property
    def safe(self) -> Bools:
        safe = np.asarray(~self.faults_anywhere.any(axis=1))
        for point, sliding in self.sliding_at_points.items():
            safe[point] &= sliding.harmless
        return safe

    @cached_property
    def best(self) -> int:
        return _ranking(self.judge.shortfall(self.points), self.points.system_l10r_h, self.sliding_at_points)[0]

    @cached_property
    def ranked_combinations(self) -> list[int]:
        shortfalls = np.array([self.judge.shortfall(one.trials).max() for one in self.combinations])
        return _ranking(shortfalls, np.array([one.life_h for one in self.combinations]), self.sliding_of_combinations)

    def reasons_at(self, point: int) -> list[str]:
        """Why a point is unsafe; nothing if it is safe."""
        return self._reasons(self.points.take(slice(point, point + 1)), self.sliding_at_points.get(point))

    def reasons_against(self, combination: int) -> list[str]:
        return self._reasons(self.combinations[combination].trials, self.sliding_of_combinations.get(combination))

    def points_to_simulate(self, coarse_grid: bool) -> list[int]:
        """The best, the one least likely to skid, one between them, and the nearest to the present design."""
        margins = self.points.load_margin.min(axis=1)
        firmest = int(np.lexsort((-margins, ~self.safe))[0])
        between = np.sum(np.unravel_index([self.best, firmest], self.grid.shape), axis=1) // 2
        chosen = [
            self.best,
            firmest,
            int(np.ravel_multi_index(tuple(between), self.grid.shape)),
            self.grid.nearest_to_present,
        ]
        return list(dict.fromkeys([*chosen, *(self.grid.coarse().tolist() if coarse_grid else ())]))

    def combinations_to_simulate(self) -> list[int]:
        return self.ranked_combinations[:_SIMULATED_COMBINATIONS]

    @property
    def recommended(self) -> Trials:
        """The best classes over their bands, or without classes the best point."""
        if self.combinations:
            return self.combinations[self.ranked_combinations[0]].trials
        return self.points.take(slice(self.best, self.best + 1))

    def about_short_life(self) -> str:
        """Nothing if every bearing of the recommendation reaches the required life."""
        lives = self.recommended.l10r_h.min(axis=0)
        weakest = int(lives.argmin())
        if lives[weakest] >= self.required_life_h:
            return ""
        longest = self.points.l10r_h.min(axis=1).max()
        remedy = (
            "Some clearances reach it: see the maps."
            if longest >= self.required_life_h
            else "No clearances tried reach it: choose a larger bearing, or take load off it."
        )
        return (
            f'The bearing at "{self.judge.supports[weakest]}" may last only {hours_text(lives[weakest])}, under the '
            f"required {format_quantity(self.required_life_h, 'h', 4)}. {remedy}"
        )

    def verdict(self) -> Verdict:
        verdict, short = self._verdict_on_faults(), self.about_short_life()
        if not short:
            return verdict
        return Verdict(f"{verdict.text} {short}", "bad" if verdict.level == "bad" else "warning")

    def _verdict_on_faults(self) -> Verdict:
        sentences = [self._about_points()]
        if self.sliding_at_points:
            sentences.append(self.sliding_at_points[self.best].words(self.judge.supports))
        safe = bool(self.safe[self.best])
        if self.combinations:
            sentences.append(self._about_classes())
            orderable = not self.reasons_against(self.ranked_combinations[0])
            if any(axis.lacks_fits for axis in self.grid.axes):
                sentences.append("That is before fits and ring temperatures: enter them first.")
                orderable = False
            return Verdict(" ".join(sentences), "good" if orderable else "warning" if safe else "bad")
        return Verdict(" ".join(sentences), "good" if safe else "bad")

    def actions(self) -> list[Action]:
        """What is unsafe is not offered here; a chosen point or combination can still be applied."""
        actions = [self.apply_point(self.best)] if self.safe[self.best] else []
        if self.combinations and not self.reasons_against(best := self.ranked_combinations[0]):
            actions = [*self.apply_combination(best), *actions]
        return actions

    def apply_point(self, point: int) -> Action:
        changes: dict[KeyPath, object] = {}
        for axis, value_mm in zip(self.grid.axes, self.grid.points_mm[point].tolist(), strict=True):
            changes |= {("bearings", axis.name, *key): new for key, new in axis.item.with_clearance(value_mm).items()}
        return Action(f"Apply {self.grid.words(point)}", changes)

    def apply_combination(self, combination: int) -> list[Action]:
        changes: dict[KeyPath, object] = {}
        for axis, name in zip(self.grid.axes, self.combinations[combination].classes, strict=True):
            if name != AS_ENTERED:
                changes |= {("bearings", axis.name, *key): new for key, new in axis.item.with_class(name).items()}
        return [Action(f"Apply {self.combinations[combination].words(self.grid)}", changes)] if changes else []

    def _reasons(self, trials: Trials, sliding: Sliding | None) -> list[str]:
        return self.judge.reasons(trials) + (sliding.reasons(self.judge.supports) if sliding else [])

    def _about_points(self) -> str:
        words, life = self.grid.words(self.best), hours_text(self.points.system_l10r_h[self.best])
        among = "simulated" if self.sliding_at_points else "tried"
        if reasons := self.reasons_at(self.best):
            return f"None of the clearances {among} is safe. The nearest is {words}, where {'; '.join(reasons)}."
        return f"The best operating clearances are {words}: of the safe ones {among} they last longest ({life})."

    def _about_classes(self) -> str:
        best = self.combinations[self.ranked_combinations[0]]
        what = {1: "class", 2: "pair of classes"}.get(len(self.grid.axes), "set of classes")
        among = " that was simulated" if self.sliding_of_combinations else ""
        if reasons := self.reasons_against(self.ranked_combinations[0]):
            return (
                f"No {what}{among} is safe over its whole tolerance bands. The nearest is {best.words(self.grid)}: "
                f"at worst {'; '.join(reasons)}."
            )
        advice = f"The best {what} is" if self.about_short_life() else "Order"
        return (
            f"{advice} {best.words(self.grid)}: over the whole bands every bearing keeps its minimum load, two-point "
            f"contact and its pressure limit, and no safe {what}{among} lasts longer at its worst "
            f"({hours_text(best.life_h)})."
        )


def hours_text(life_h: float) -> str:
    return format_quantity(float(life_h), "h", LIFE_DIGITS)


def _ranking(shortfalls: Floats, lives: Floats, simulated: Mapping[int, Sliding]) -> list[int]:
    penalties, untested = np.zeros(len(lives)), np.ones(len(lives), dtype=bool)
    for index, sliding in simulated.items():
        penalties[index], untested[index] = sliding.penalty, False
    # Shortfalls that differ by rounding alone, as where a bearing carries nothing, are left to the life.
    total = shortfalls + penalties
    return np.lexsort((-lives, total.round(6), total > 0, untested)).tolist()
