"""The loops of each case, with the wind, the rotor's speed and the thrust during each."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.loads.case import Case
from engine.loads.loops import FULL, NONE, PARTIAL, Loops
from engine.studies.shared.load_path import LoadedSupport
from engine.studies.shared.stretches import parts

THRESHOLDS = np.linspace(0.8, 1.0, 41)
KIND_NAMES = {FULL: "full", PARTIAL: "partial", NONE: "none"}


@dataclass(frozen=True)
class Census:
    """One case at one threshold. SI units; NaN for what does not exist."""

    full_share: float
    partial_share: float
    full_count: int
    partial_count: int
    median_full_area: float
    median_speed_ratio: float
    """Of the full loops' speed to the rotor's."""
    radial_with_thrust: float
    area_with_thrust: float
    share_curves: Floats
    """Full and partial, at each of THRESHOLDS."""
    loops: dict[str, Floats]
    """Columns with an entry for each loop that is listed."""
    unlisted: int


def take_census(support: LoadedSupport, threshold: float, most_listed: int, case: Case) -> Census:
    """If there are too many loops to list, an even spread of them is; every loop counts in the other fields."""
    loops, (columns, radial_with_thrust) = support.loops(case), _circumstances(support, case)
    kinds = loops.kinds(threshold)
    full = kinds == FULL
    full_share, partial_share = loops.shares(np.array([threshold]))
    listed = slice(None, None, max(1, math.ceil(kinds.size / most_listed)))
    return Census(
        full_share=float(full_share[0]),
        partial_share=float(partial_share[0]),
        full_count=int(full.sum()),
        partial_count=int((kinds == PARTIAL).sum()),
        median_full_area=median(loops.area[full]),
        median_speed_ratio=median(columns["speed_ratio"][full]),
        radial_with_thrust=radial_with_thrust,
        area_with_thrust=correlation([(loops.area[full], columns["thrust"][full])]),
        share_curves=np.array(loops.shares(THRESHOLDS)),
        loops={
            name: np.array(values[listed], dtype=np.float64) for name, values in (columns | {"kind": kinds}).items()
        },
        unlisted=kinds.size - kinds[listed].size,
    )


def median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else math.nan


def correlation(stretches: Iterable[tuple[Floats, Floats]]) -> float:
    """Pearson's coefficient of two series that come in stretches; NaN if either does not vary."""
    count, origin, sums, products = 0, np.zeros(2), np.zeros(2), np.zeros((2, 2))
    for pair in (np.array(pair) for pair in stretches if pair[0].size):
        origin = origin if count else pair.mean(axis=1)  # taken off, to keep the sums exact
        pair -= origin[:, np.newaxis]
        count, sums, products = count + pair.shape[1], sums + pair.sum(axis=1), products + pair @ pair.T
    if count < 3:
        return math.nan
    covariance = products / count - np.outer(sums, sums) / count**2
    spreads = np.sqrt(np.maximum(covariance.diagonal(), 0.0))
    return float(covariance[0, 1] / spreads.prod()) if (spreads > 1e-9 * np.abs(origin)).all() else math.nan


def _circumstances(support: LoadedSupport, case: Case) -> tuple[dict[str, Floats], float]:
    def compute() -> tuple[dict[str, Floats], float]:
        loops, thrusts = support.loops(case), (part.signal("hub_fx") for _, part in parts(case))
        radial_loads = (np.hypot(*path) for path in support.radial_paths(case))
        radial_with_thrust = correlation(zip(radial_loads, thrusts, strict=True))
        duration = loops.samples * case.step_s
        rotor_speed = np.abs(_means(loops, case, "rotor_speed"))
        columns = {
            "number": np.arange(loops.first.size, dtype=np.float64),
            "start": case.start_s + case.step_s * loops.first,
            "duration": duration,
            "speed": 2 * math.pi / duration,
            "rotor_speed": rotor_speed,
            "speed_ratio": 2 * math.pi / duration / np.where(rotor_speed > 0, rotor_speed, np.nan),
            "wind": _means(loops, case, "rotor_wind", "wind"),
            "thrust": _means(loops, case, "hub_fx"),
        }
        shape = ("turn", "centre_y", "centre_z", "semi_major", "semi_minor", "inclination", "area", "eccentricity")
        columns |= {name: getattr(loops, name) for name in (*shape, "fit_of_data", "fit_of_ellipse")}
        return columns, radial_with_thrust

    return cached(("loop circumstances", support, case), compute)


def _means(loops: Loops, case: Case, *signals: str) -> Floats:
    """Over each loop, of the first of these signals that the case has in sound form."""
    for signal in signals:
        sums = np.zeros(loops.first.size)
        for first, part in parts(case):
            if (values := part.read_available(signal)[0].get(signal)) is None:
                break
            sums += loops.sums(values, first)
        else:
            return sums / loops.samples
    return np.full(loops.first.size, math.nan)
