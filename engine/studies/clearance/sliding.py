"""Chosen clearances run through the model in time, which alone can tell how much the elements slide."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.common.arrays import Floats
from engine.jobs import piece_job
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.project.project import Project
from engine.results.formatting import format_quantity
from engine.studies.clearance.trials import Setting, Trials
from engine.studies.context import Context
from engine.studies.shared.dynamics_settings import Simulation
from engine.studies.shared.dynamics_shaft import shaft_sliding
from engine.studies.shared.shaft import RAD_S_PER_RPM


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

    @property
    def penalty(self) -> float:
        """On the scale of `Judge.shortfall`: a half for each bearing that skids, plus its cage slip."""
        return float(np.sum((0.5 + self.cage_slip)[list(self.skids)]))

    def reasons(self, supports: Sequence[str]) -> list[str]:
        return [
            f'"{name}" skids in the simulation, with {format_quantity(float(slip), "%", 2)} cage slip'
            for name, slip, skids in zip(supports, self.cage_slip, self.skids, strict=True)
            if skids
        ]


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
