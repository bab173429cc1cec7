"""One case reduced to a few numbers, block by block, so that a case of any length takes little memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.ratings import MIN_VISCOSITY_RATIO
from engine.bearings.response import L10, L10MR, blocks, cage_angles, respond
from engine.common.arrays import Floats
from engine.common.kernels import kernel
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.studies.shared.load_path import LoadedSupport

REVOLUTIONS_PER_HOUR = 3600 / (2 * math.pi)
"""At 1 rad/s."""

# Places in the sums over the samples. Four damages and five forces come first.
_FORCES, _SPEED, _RADIAL, _RATIO, _THIN_FILM, _OVERRUNNING, _MANY_CONTACTS, _LIGHT, _SUMS = 4, *range(9, 17)
# Places in the highest values.
_TOP_RADIAL, _TOP_AXIAL, _TOP_PRESSURE, _TOP_STATIC, _TOP_OVERRUN, _TOP_LOAD, _WORST_SAMPLE, _TOPS = range(8)
# Rows of the values by set.
_HIGHEST, _TOTAL, _UNLOADED, _LOADINGS, _IS_FREE, _BY_SET = range(6)
# The correlations are among radial load, thrust, peak load and the rows' difference. Each has a row of its first value,
# which is taken off the others to keep the sums exact, then its sum, its squares, and its products with both causes.
_ORIGIN, _SUM, _SQUARES, _PRODUCTS = range(4)


@dataclass(frozen=True)
class CaseRating:
    """SI units. Arrays of the bearing's sets (its rows, or their diagonals) are marked."""

    damage_per_hour: Floats
    """Of the four lives, at 90 % reliability."""
    speed: float
    equivalent_load: float
    mean_radial: float
    max_radial: float
    mean_axial: float
    max_axial: float
    mean_forces: Floats
    worst_forces: Floats
    worst_time: float
    max_loads: Floats
    """By set."""
    mean_max_loads: Floats
    """By set."""
    max_pressure: float
    max_static_load: float
    overrun: float
    overrun_share: float
    many_contacts_share: float
    light_load_share: float
    thin_film_damage: float
    """The part of L10mr's damage per hour that is done under the lowest viscosity ratio of ISO 281."""
    viscosity_ratio: float
    unloaded_shares: Floats
    """By set."""
    loadings_per_hour: Floats
    """By set: how often one element comes under load."""
    correlations: Floats
    """Of radial load and of thrust with the downwind row's peak load, then with the difference of the rows' peaks."""
    nbytes = 2048
    """About what it takes in the cache."""


def rate_case(support: LoadedSupport, bearing: BearingModel, lubrication: Lubrication, case: Case) -> CaseRating:
    sums, tops, pairs = np.zeros(_SUMS), np.zeros(_TOPS), np.zeros((4, _PRODUCTS + 2))
    by_set, check = np.zeros((_BY_SET, len(bearing.set_names))), piece_job().check
    for first, forces, speeds, turned in _blocks(support, case):
        angles = cage_angles(bearing, turned)
        response = respond(bearing, forces, speeds, lubrication, angles, check, may_interpolate=True)
        _add_samples(
            first,
            forces,
            (speeds, response.radial, response.equivalent_load, bearing.minimum_load(speeds)),
            (response.pressure, response.static_load, response.overrun, response.contact_points),
            response.viscosity_ratio,
            response.damage,
            response.max_loads,
            response.element_loads,
            (sums, tops, by_set, pairs),
        )
        if tops[_WORST_SAMPLE] >= first:
            worst_forces = forces[:, int(tops[_WORST_SAMPLE]) - first].copy()
    means, top, worst = sums / case.rows, tops.tolist(), int(tops[_WORST_SAMPLE])
    mean, counted = means.tolist(), REVOLUTIONS_PER_HOUR * (case.role != "extreme")
    basic_damage = 1e6 * mean[L10] / mean[_SPEED] if mean[_SPEED] > 0 else 0.0
    return CaseRating(
        damage_per_hour=counted * means[:_FORCES],
        speed=mean[_SPEED],
        equivalent_load=bearing.dynamic_rating * basic_damage ** (1 / bearing.life_exponent),
        mean_radial=mean[_RADIAL],
        max_radial=top[_TOP_RADIAL],
        mean_axial=mean[_FORCES],
        max_axial=top[_TOP_AXIAL],
        mean_forces=means[_FORCES:_SPEED],
        worst_forces=worst_forces,
        worst_time=case.start_s + worst * case.step_s,
        max_loads=by_set[_HIGHEST],
        mean_max_loads=by_set[_TOTAL] / case.rows,
        max_pressure=top[_TOP_PRESSURE],
        max_static_load=top[_TOP_STATIC],
        overrun=top[_TOP_OVERRUN],
        overrun_share=mean[_OVERRUNNING],
        many_contacts_share=mean[_MANY_CONTACTS],
        light_load_share=mean[_LIGHT],
        thin_film_damage=counted * mean[_THIN_FILM],
        viscosity_ratio=mean[_RATIO],
        unloaded_shares=by_set[_UNLOADED] / case.rows,
        loadings_per_hour=3600 / case.duration_s * by_set[_LOADINGS],
        correlations=_correlations(pairs.tolist(), case.rows),
    )


def _blocks(support: LoadedSupport, case: Case) -> Iterator[tuple[int, Floats, Floats, Floats]]:
    for first, forces, speeds, turned in support.motions(case):
        for block in blocks(speeds.size):
            yield first + block.start, np.ascontiguousarray(forces[:, block]), speeds[block], turned[np.newaxis, block]


def _correlations(pairs: list[list[float]], count: int) -> Floats:
    """Pearson's coefficients; NaN where either side does not vary."""
    means = [row[_SUM] / count for row in pairs]
    spreads = [math.sqrt(max(row[_SQUARES] / count - mean**2, 0.0)) for row, mean in zip(pairs, means, strict=True)]
    for place, row in enumerate(pairs):
        if count < 3 or not spreads[place] > 1e-9 * abs(row[_ORIGIN]):
            spreads[place] = math.nan
    return np.array(
        [
            (pairs[effect][_PRODUCTS + cause] / count - means[cause] * means[effect]) / spreads[cause] / spreads[effect]
            for effect in (2, 3)
            for cause in (0, 1)
        ]
    )


@kernel
def _add_samples(
    first: int,
    forces: Floats,
    loads: tuple[Floats, Floats, Floats, Floats],
    contacts: tuple[Floats, Floats, Floats, Floats],
    ratios: Floats,
    damage: Floats,
    max_loads: Floats,
    element_loads: Floats,
    tally: tuple[Floats, Floats, Floats, Floats],
) -> None:
    (speeds, radial, equivalent, minimum), (pressure, static, overrun, points) = loads, contacts
    sums, tops, by_set, pairs = tally
    sets = max_loads.shape[0]
    for sample in range(speeds.size):
        speed, axial = abs(speeds[sample]), forces[0, sample]
        for life in range(_FORCES):
            sums[life] += speed * damage[life, sample]
        for freedom in range(5):
            sums[_FORCES + freedom] += forces[freedom, sample]
        sums[_SPEED] += speed
        sums[_RADIAL] += radial[sample]
        sums[_RATIO] += ratios[sample]
        sums[_THIN_FILM] += speed * damage[L10MR, sample] * (ratios[sample] < MIN_VISCOSITY_RATIO)
        sums[_OVERRUNNING] += overrun[sample] > 0.0
        sums[_MANY_CONTACTS] += points[sample] > 2.0
        sums[_LIGHT] += (equivalent[sample] < minimum[sample]) & (speed > 0.0)
        highest = 0.0
        for place in range(sets):
            load, is_free = max_loads[place, sample], element_loads[place, 0, sample] <= 0.0
            highest = max(highest, load)
            by_set[_HIGHEST, place] = max(by_set[_HIGHEST, place], load)
            by_set[_TOTAL, place] += load
            by_set[_UNLOADED, place] += load <= 0.0
            by_set[_LOADINGS, place] += by_set[_IS_FREE, place] > is_free
            by_set[_IS_FREE, place] = is_free
        for place, value in enumerate((radial[sample], 0.0, pressure[sample], static[sample], overrun[sample])):
            if value > tops[place] and place != _TOP_AXIAL:
                tops[place] = value
        if abs(axial) > abs(tops[_TOP_AXIAL]):
            tops[_TOP_AXIAL] = axial
        if highest > tops[_TOP_LOAD]:
            tops[_TOP_LOAD], tops[_WORST_SAMPLE] = highest, first + sample
        peak = max_loads[1, sample] if sets == 2 else highest
        compared = (radial[sample], axial, peak, peak - max_loads[0, sample] if sets == 2 else 0.0)
        for place, value in enumerate(compared):
            if first + sample == 0:
                pairs[place, _ORIGIN] = value
            shifted = value - pairs[place, _ORIGIN]
            pairs[place, _SUM] += shifted
            pairs[place, _SQUARES] += shifted * shifted
            pairs[place, _PRODUCTS] += shifted * (radial[sample] - pairs[0, _ORIGIN])
            pairs[place, _PRODUCTS + 1] += shifted * (axial - pairs[1, _ORIGIN])
