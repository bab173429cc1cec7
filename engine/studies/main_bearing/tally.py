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
from engine.common.elementary import exact_difference
from engine.common.kernels import kernel
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.studies.shared.load_path import LoadedSupport

REVOLUTIONS_PER_HOUR = 3600 / (2 * math.pi)
"""At 1 rad/s."""

# Places in the sums over the samples. Four damages and five forces come first.
_FORCES, _SPEED, _RADIAL, _RATIO, _THIN_FILM, _OVERRUNNING, _MANY_CONTACTS, _LIGHT, _SUMS = 4, *range(9, 17)
# Places in the highest values.
_TOP_RADIAL, _TOP_PRESSURE, _TOP_STATIC, _TOP_OVERRUN, _TOP_AXIAL, _TOP_LOAD, _WORST_SAMPLE, _TOPS = range(8)
# Rows of the values by set.
_HIGHEST, _TOTAL, _UNLOADED, _LOADINGS, _IS_FREE, _BY_SET = range(6)
# The correlations are among radial load, thrust, peak load and the rows' difference. Each has a row of its first value,
# which is taken off the others to keep the sums exact, then its sum, its squares, and its products with both causes.
_ORIGIN, _SUM, _SQUARES, _PRODUCTS = range(4)
_summing = kernel(fastmath={"reassoc"})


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
            _compared_peaks(response.max_loads),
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


def _compared_peaks(max_loads: Floats) -> tuple[Floats, Floats]:
    """Of the downwind and the upwind row. Any other number of sets has its highest twice, and so no difference."""
    if len(max_loads) == 2:
        return max_loads[1], max_loads[0]
    highest = max_loads.max(axis=0)
    return highest, highest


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


@_summing
def _add_samples(
    first: int,
    forces: Floats,
    loads: tuple[Floats, Floats, Floats, Floats],
    contacts: tuple[Floats, Floats, Floats, Floats],
    ratios: Floats,
    damage: Floats,
    max_loads: Floats,
    peaks: tuple[Floats, Floats],
    element_loads: Floats,
    tally: tuple[Floats, Floats, Floats, Floats],
) -> None:
    """Short loops that sum into local variables, so that all are vectorised."""
    (speeds, radial, equivalent, minimum), (pressure, static, overrun, points) = loads, contacts
    sums, tops, by_set, pairs = tally
    for place in range(_SPEED):
        total = 0.0
        for sample in range(speeds.size):
            total += abs(speeds[sample]) * damage[place, sample] if place < _FORCES else forces[place - _FORCES, sample]
        sums[place] += total
    speed_sum = radial_sum = ratio_sum = thin_film = overrunning = many_contacts = light = 0.0
    for sample in range(speeds.size):
        speed = abs(speeds[sample])
        speed_sum, radial_sum, ratio_sum = speed_sum + speed, radial_sum + radial[sample], ratio_sum + ratios[sample]
        thin_film += speed * damage[L10MR, sample] * (ratios[sample] < MIN_VISCOSITY_RATIO)
        overrunning += overrun[sample] > 0.0
        many_contacts += points[sample] > 2.0
        light += (equivalent[sample] < minimum[sample]) & (speed > 0.0)
    for place, total in enumerate((speed_sum, radial_sum, ratio_sum, thin_film, overrunning, many_contacts, light)):
        sums[_SPEED + place] += total
    for place, values in enumerate((radial, pressure, static, overrun)):
        tops[_TOP_RADIAL + place] = max(tops[_TOP_RADIAL + place], _highest(values, 1.0))
    for sign in (1.0, -1.0):
        thrust = _highest(forces[0], sign)
        if thrust > abs(tops[_TOP_AXIAL]):
            tops[_TOP_AXIAL] = sign * thrust
    for place in range(max_loads.shape[0]):
        _add_set(first, max_loads[place], element_loads[place, 0], place, by_set, tops)
    _add_pairs(first == 0, (radial, forces[0], *peaks), pairs)


@_summing
def _highest(values: Floats, sign: float) -> float:
    """The highest of sign·values, or zero. Positive floats sort as their bits do, and an integer maximum vectorises."""
    highest = np.int64(0)
    for sample in range(values.size):
        highest = max(highest, np.float64(sign * values[sample]).view(np.int64))
    return float(np.int64(highest).view(np.float64))


@_summing
def _add_set(first: int, max_loads: Floats, one_element: Floats, place: int, by_set: Floats, tops: Floats) -> None:
    total = unloaded = 0.0
    for sample in range(max_loads.size):
        total += max_loads[sample]
        unloaded += max_loads[sample] <= 0.0
    loadings = by_set[_IS_FREE, place] * (one_element[0] > 0.0)
    for sample in range(one_element.size - 1):
        loadings += (one_element[sample] <= 0.0) & (one_element[sample + 1] > 0.0)
    highest = _highest(max_loads, 1.0)
    by_set[_HIGHEST, place] = max(by_set[_HIGHEST, place], highest)
    by_set[_TOTAL, place] += total
    by_set[_UNLOADED, place] += unloaded
    by_set[_LOADINGS, place] += loadings
    by_set[_IS_FREE, place] = one_element[-1] <= 0.0
    if highest > tops[_TOP_LOAD]:
        worst = 0
        while max_loads[worst] < highest:
            worst += 1
        tops[_TOP_LOAD], tops[_WORST_SAMPLE] = highest, first + worst


@_summing
def _add_pairs(is_first: bool, series: tuple[Floats, Floats, Floats, Floats], pairs: Floats) -> None:
    radial, axial, peak, other_peak = series
    for place, values in enumerate((radial, axial, peak, peak)):
        less = 1.0 if place == 3 else 0.0
        if is_first:
            pairs[place, _ORIGIN] = values[0] - less * other_peak[0]
        origin, radial_origin, axial_origin = pairs[place, _ORIGIN], pairs[0, _ORIGIN], pairs[1, _ORIGIN]
        total = squares = by_radial = by_axial = 0.0
        for sample in range(values.size):
            shifted = exact_difference(exact_difference(values[sample], less * other_peak[sample]), origin)
            total, squares = total + shifted, squares + shifted * shifted
            by_radial += shifted * exact_difference(radial[sample], radial_origin)
            by_axial += shifted * exact_difference(axial[sample], axial_origin)
        for offset, part in enumerate((total, squares, by_radial, by_axial)):
            pairs[place, _SUM + offset] += part
