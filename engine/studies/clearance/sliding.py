"""Chosen clearances run through the model in time, which alone can tell how much the elements slide."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.common.units import RAD_S_PER_RPM
from engine.jobs import piece_job
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.project.project import Project
from engine.results.formatting import format_quantity
from engine.studies.clearance.trials import Setting, Trials
from engine.studies.context import Context
from engine.studies.shared.dynamics_settings import Simulation
from engine.studies.shared.dynamics_shaft import shaft_sliding


@dataclass(frozen=True)
class Case:
    """Clearances by bearing, in m, under one step of the duty."""

    clearances: tuple[float, ...]
    step: int

    @classmethod
    def lightest(cls, trials: Trials, rows: Sequence[int] | None = None) -> "Case":
        """The trial and the step in which a bearing comes closest to skidding."""
        among = np.arange(len(trials)) if rows is None else np.array(rows)
        row, bearing = np.unravel_index(trials.load_margin[among].argmin(), (among.size, trials.clearances.shape[1]))
        return cls(tuple(trials.clearances[among[row]].tolist()), int(trials.lightest_step[among[row], bearing]))


@dataclass(frozen=True)
class Sliding:
    """By bearing; NaN for one that is not simulated."""

    case: Case
    cage_slip: Floats
    sliding_m_s: Floats
    smearing_mpa_m_s: Floats
    skids: tuple[bool, ...]
    settled: bool
    warnings: tuple[str, ...]
    smearing_limit_mpa_m_s: float = math.inf

    @property
    def smears(self) -> Bools:
        return self.smearing_mpa_m_s > self.smearing_limit_mpa_m_s

    @property
    def harmless(self) -> bool:
        return not any(self.skids) and not self.smears.any()

    @property
    def penalty(self) -> float:
        """On the scale of `Judge.shortfall`: the cage slip plus a half where it skids, and the excess of smearing."""
        excess = self.smearing_mpa_m_s[self.smears] / self.smearing_limit_mpa_m_s - 1
        return float(np.sum((0.5 + self.cage_slip)[list(self.skids)]) + excess.sum())

    def reasons(self, supports: Sequence[str]) -> list[str]:
        places = list(enumerate(supports))
        skidding = [f'"{name}" skids in the simulation, with {self._slip(at)}' for at, name in places if self.skids[at]]
        return skidding + [f'"{name}" slides with {self._smearing(at)}' for at, name in places if self.smears[at]]

    def words(self, supports: Sequence[str]) -> str:
        slips, smears = int(np.nanargmax(self.cage_slip)), int(np.nanargmax(self.smearing_mpa_m_s))
        return (
            f'There the simulation finds at most {self._slip(slips)} at "{supports[slips]}", '
            f'and {self._smearing(smears)} at "{supports[smears]}".'
        )

    def _slip(self, bearing: int) -> str:
        return f"{format_quantity(float(self.cage_slip[bearing]), '%', 2)} cage slip"

    def _smearing(self, bearing: int) -> str:
        return f"a p·v of {format_quantity(float(self.smearing_mpa_m_s[bearing]), 'MPa·m/s', 3)}"


def simulate(
    context: Context, setting: Setting, cases: Sequence[Case], lubricant: Lubricant, simulation: Simulation
) -> list[Sliding]:
    run = partial(_simulate, context.project, context.key, setting, lubricant, simulation)
    return list(context.map(run, cases, "Simulating sliding"))


def _simulate(
    project: Project, key: ItemKey, setting: Setting, lubricant: Lubricant, simulation: Simulation, case: Case
) -> Sliding:
    run = shaft_sliding(
        Context(project, key, piece_job()),
        setting.name,
        setting.torques[case.step],
        setting.speeds[case.step] / RAD_S_PER_RPM,
        dict(zip(setting.bearings, case.clearances, strict=True)),
        lubricant,
        simulation,
    )
    found = [run.supports.get(name) for name in setting.bearings]
    slip, sliding, smearing = np.array(
        [(one.cage_slip, one.sliding_m_s, one.smearing_mpa_m_s) if one else (np.nan,) * 3 for one in found]
    ).T
    skids = tuple(bool(one and one.skids) for one in found)
    return Sliding(case, slip, sliding, smearing, skids, run.settled, tuple(run.warnings))
