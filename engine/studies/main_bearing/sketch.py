"""A campaign's loads in brief, for the load density and for ranking the inputs. No bearing comes into it."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.common.cache import cached
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.shafts.series import SupportLoads
from engine.studies.context import Context
from engine.studies.main_bearing.density import Density
from engine.studies.shared.load_path import LoadedSupport

_MERGED_AT_ONCE = 32
_CANDIDATES = 8
"""For each sample. They are drawn evenly from the cases, and then thinned by the cases' shares of the damage."""


@dataclass(frozen=True)
class Sketch:
    """Some samples of every case, drawn more densely where the load is high."""

    density: Density
    terms: Floats
    """(8, samples): the loads on the shaft."""
    speeds: Floats
    cases: Ints
    time_shares: Floats
    """Of its case's time, that each sample stands for."""


def sketch(context: Context, support: LoadedSupport, cases: tuple[Case, ...], shares: Floats, samples: int) -> Sketch:
    def compute() -> Sketch:
        counted = np.flatnonzero(shares > 0)
        each = math.ceil(_CANDIDATES * samples / counted.size)
        pieces = context.map(partial(_sketch_case, support, each), [cases[index] for index in counted], "Load density")
        densities: list[tuple[Density, float]] = []
        drawn = []
        for index, (density, columns) in zip(counted, pieces, strict=True):
            drawn.append(columns)
            densities.append((density, shares[index]))
            if len(densities) > _MERGED_AT_ONCE:
                densities = [(Density.merged(densities), 1.0)]
        table, of_case = np.hstack(drawn), np.repeat(counted, each)
        chosen, stands_for = _draw(table[-2], shares[of_case] * table[-1], samples)
        table, of_case = np.ascontiguousarray(table[:, chosen]), of_case[chosen]
        return Sketch(Density.merged(densities), table[:-3], table[-3], of_case, stands_for / shares[of_case])

    return cached(("main-bearing sketch", support, cases, shares.tobytes(), samples), compute)


def case_density(forces: Floats) -> Density:
    return Density.of(forces[1], forces[2], np.full(forces.shape[1], 1 / forces.shape[1]))


def _sketch_case(support: LoadedSupport, count: int, case: Case) -> tuple[Density, Floats]:
    densities, drawn = [], []
    for _, loads, speeds in support.shaft.stretches(case, support.speeds):
        piece_job().check()
        densities.append((case_density(loads.on(support.name)), speeds.size / case.rows))
        drawn.append(_draw_steps(support, loads, speeds, count, 1 / case.rows))
    if len(drawn) == 1:
        return densities[0][0], drawn[0]
    table = np.hstack(drawn)
    chosen, time_shares = _draw(table[-2], table[-1], count)
    return Density.merged(densities), np.vstack((table[:-1, chosen], time_shares))


def _draw_steps(support: LoadedSupport, loads: SupportLoads, speeds: Floats, count: int, share: float) -> Floats:
    """Rows of the load terms, the speed, the importance and the share of the case's time."""
    forces = loads.on(support.name)
    # Roughly the damage, whatever the bearing's inside. A moment counts as a pair of forces across the pitch circle.
    load = np.sqrt(forces[1] ** 2 + forces[2] ** 2) + 3 * np.abs(forces[0]) + 1.0
    if not support.shaft.closed_form and support.bearing is not None:
        load += 4 / support.bearing.pitch_diameter * np.sqrt(forces[3] ** 2 + forces[4] ** 2)
    importance = load * load * load * (np.abs(speeds) + 1e-6)
    chosen, time_shares = _draw(importance, np.full(speeds.size, share), count)
    return np.vstack((loads.terms[:, chosen], speeds[chosen], importance[chosen], time_shares))


def _draw(importance: Floats, shares: Floats, count: int) -> tuple[Ints, Floats]:
    """Cut the sum of importance times share, in rising order, into equal slices: their middles, and their shares."""
    order = np.argsort(importance)
    running = np.cumsum((importance * shares)[order])
    chosen = order[np.searchsorted(running, (np.arange(count) + 0.5) / count * running[-1])]
    return chosen, running[-1] / (count * importance[chosen])
