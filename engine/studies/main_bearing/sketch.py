"""A campaign's loads in brief, for the load density and for ranking the inputs. No bearing comes into it."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.common.cache import cached
from engine.loads.case import Case
from engine.studies.context import Context
from engine.studies.main_bearing.density import Density
from engine.studies.shared.load_path import LoadedSupport

_MERGED_AT_ONCE = 32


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
        each = math.ceil(samples / counted.size)
        pieces = context.map(partial(_sketch_case, support, each), [cases[index] for index in counted], "Load density")
        densities: list[tuple[Density, float]] = []
        drawn = []
        for index, (density, columns) in zip(counted, pieces, strict=True):
            drawn.append(columns)
            densities.append((density, shares[index]))
            if len(densities) > _MERGED_AT_ONCE:
                densities = [(Density.merged(densities), 1.0)]
        table = np.hstack(drawn)
        return Sketch(Density.merged(densities), table[:-2], table[-2], np.repeat(counted, each), table[-1])

    return cached(("main-bearing sketch", support, cases, shares.tobytes(), samples), compute)


def case_density(forces: Floats) -> Density:
    return Density.of(forces[1], forces[2], np.full(forces.shape[1], 1 / forces.shape[1]))


def _sketch_case(support: LoadedSupport, count: int, case: Case) -> tuple[Density, Floats]:
    loads, speeds = support.shaft.loads(case), support.speeds(case)
    forces = loads.on(support.name)
    # Roughly the damage, whatever the bearing. Equal slices of it are taken in rising order, and each slice's middle.
    importance = (np.hypot(forces[1], forces[2]) + 3 * np.abs(forces[0]) + 1.0) ** 3 * (np.abs(speeds) + 1e-6)
    order = np.argsort(importance)
    running = np.cumsum(importance[order])
    chosen = order[np.searchsorted(running, (np.arange(count) + 0.5) / count * running[-1])]
    time_shares = running[-1] / (count * case.rows * importance[chosen])
    return case_density(forces), np.vstack((loads.terms[:, chosen], speeds[chosen], time_shares))
