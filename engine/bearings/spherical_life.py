"""The reference life of a row of spherical rollers after ISO/TS 16281, with the inner ring turning against the load.

Each roller's point-contact load is spread over laminae by the line-contact law. A lamina's risk is
(q_ei/q_ci)^4.5 + (q_ee/q_ce)^4.5, and L10r = (Σ risk)^(−8/9) million revolutions. A roller is symmetric, so the arrays
here hold one half of it, each entry standing for two laminae.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.bearings.hertz import LINE_EXPONENT
from engine.bearings.ratings import ElementSet, roller_raceway_ratings
from engine.bearings.spherical_balance import zone_quadrature, zone_shape
from engine.common.arrays import Floats
from engine.common.elementary import power
from engine.common.kernels import kernel

LAMINAE = 40
_HALF = LAMINAE // 2
_ARC_POINTS = 12
_SHARE_STEPS = 256
_PEAK_STEPS = 48
_SHAPE_STEPS = 48
_TABLE_ZONES = zone_quadrature(np.linspace(0, 2, _SHAPE_STEPS + 1), _ARC_POINTS)[::2]


@dataclass(frozen=True)
class Laminae:
    """A row of rollers, sliced. SI units."""

    rollers: ElementSet
    length: float
    gap_curvature: float
    """2/r_roller − 1/r_inner − 1/r_outer."""
    point_stiffness: float
    line_stiffness: float
    rating: float
    """C of the whole bearing."""

    def risks(self, peaks: Floats, swings: Floats) -> tuple[Floats, Floats]:
        """Each lamina pair's risk, and the load P_ks at which its a_ISO is taken, for n states of a row: (n, pairs)."""
        loaded = peaks > 0
        with np.errstate(divide="ignore", invalid="ignore"):
            spread = np.where(loaded, 2 * swings / peaks, 0.0)
            shapes = np.where(spread > 1, spread**-0.5, 2 - spread)
        return self._risks(np.where(loaded, peaks, 0.0), *zone_quadrature(shapes, _ARC_POINTS)[::2])

    @property
    def table(self) -> tuple[Floats, float]:
        """For `condense_risks`."""
        return self._moments, self._top

    def _risks(self, peaks: Floats, approach: Floats, weight: Floats) -> tuple[Floats, Floats]:
        rollers = self.rollers
        inner, outer = (rating * LAMINAE ** (-7 / 9) for rating in roller_raceway_ratings(rollers, self.rating))
        # The rows' count makes P_ks a load on the whole bearing, as the fatigue limit that it is compared with is.
        to_bearing = 0.323 * rollers.rows * rollers.per_row * math.cos(rollers.contact_angle) * LAMINAE
        scale, ratio = self.point_stiffness**4.5, (1.038 * inner / outer) ** 4.5
        to_load = to_bearing * self.point_stiffness / (1 + ratio) ** (2 / 9)
        factors = (2 * scale / inner**4.5, 2 * scale / outer**4.5, ratio, to_load)
        risks, loads = np.zeros((2, peaks.size, _HALF))
        _mean_powers(peaks, approach, weight, self._shares, self._top, risks, loads)
        _to_risks(factors, risks.ravel(), loads.ravel())
        return risks, loads

    @cached_property
    def _top(self) -> float:
        """The approach at which the tables end: about four times the roller load of the static rating."""
        return (880e6 * self.length * self.rollers.diameter / self.point_stiffness) ** (2 / 3)

    @cached_property
    def _shares(self) -> Floats:
        """Each lamina's share of its roller's load, at even steps of the root of the roller's approach."""
        positions = (np.arange(_HALF) + 0.5) * self.length / LAMINAE
        gaps = 0.5 * self.gap_curvature * (positions**2 - positions[0] ** 2)
        steps = np.linspace(0, 1, _SHARE_STEPS + 1)
        loads = self.point_stiffness * (self._top * steps**2) ** 1.5
        trials = (gaps[-1] + (loads[-1] / self.line_stiffness) ** (1 / LINE_EXPONENT)) * steps**2

        def lamina_loads(approaches: Floats) -> Floats:
            return self.line_stiffness / LAMINAE * np.maximum(approaches[:, np.newaxis] - gaps, 0) ** LINE_EXPONENT

        carried = 2 * lamina_loads(trials).sum(axis=1)
        spread = lamina_loads(np.maximum(np.interp(loads ** (2 / 3), carried ** (2 / 3), trials), 1e-15))
        return spread / (2 * spread.sum(axis=1, keepdims=True))

    @cached_property
    def _moments(self) -> Floats:
        """Σ risk·P_ks^j for j = 0…3, over peak and shape. Each is divided by peak^(5 + j), so that it varies slowly."""
        peaks = self._top * np.maximum(np.linspace(0, 1, _PEAK_STEPS + 1), 0.1 / _PEAK_STEPS) ** 2
        peak = np.repeat(peaks, _SHAPE_STEPS + 1)
        risks, loads = self._risks(peak, *_TABLE_ZONES)
        once = risks * loads
        sums = (risks @ np.ones(_HALF), once @ np.ones(_HALF), np.einsum("ij,ij->i", once, loads))
        moments = np.column_stack((*sums, np.einsum("ij,ij,ij->i", once, loads, loads)))
        return np.asarray(moments / peak[:, np.newaxis] ** np.arange(5.0, 9.0))


@kernel(fastmath={"contract", "arcp"})
def _mean_powers(
    peaks: Floats,
    approach: Floats,
    weight: Floats,
    shares: Floats,
    top: float,
    fourth: Floats,
    further: Floats,
) -> None:
    """Add up each lamina's load over K, to the powers 4 and 4.5, round the row. The states take the zones in turn."""
    for state in range(peaks.size):
        zone = state % approach.shape[0]
        for point in range(_ARC_POINTS):
            pressed = peaks[state] * approach[zone, point]
            root = math.sqrt(pressed)
            place = min(1.0, root / math.sqrt(top)) * _SHARE_STEPS
            cell = min(int(place), _SHARE_STEPS - 1)
            part, mean_weight = place - cell, weight[zone, point]
            for lamina in range(shares.shape[1]):
                own = pressed * root * (shares[cell, lamina] + part * (shares[cell + 1, lamina] - shares[cell, lamina]))
                term = mean_weight * (own * own) * (own * own)
                fourth[state, lamina] += term
                further[state, lamina] += term * math.sqrt(own)


@kernel(fastmath={"contract"})
def _to_risks(factors: tuple[float, float, float, float], risks: Floats, loads: Floats) -> None:
    """In place, from the two means of `_mean_powers`."""
    inner, outer, ratio, to_load = factors
    for place in range(risks.size):
        rotating, stationary = power(risks[place], 4.5 / 4), loads[place]
        risks[place] = inner * rotating + outer * stationary
        loads[place] = to_load * power(rotating + ratio * stationary, 2 / 9)


@kernel(fastmath={"contract", "arcp"})
def condense_risks(approaches: Floats, table: Floats, top: float, risks: Floats, loads: Floats) -> None:
    """For a long series from `balance`: both rows' laminae condensed into two, as risks and loads (2, n).

    The two keep the sum of the risks, and the first three moments of P_ks weighted by risk (a Gauss rule).
    """
    for row in range(2):  # the places in the table wait in the results' arrays
        for sample in range(approaches.shape[1]):
            peak = approaches[row, sample]
            risks[row, sample] = math.sqrt(peak / top)
            loads[row, sample] = zone_shape(peak, approaches[2, sample]) * (0.5 * _SHAPE_STEPS)
    for sample in range(approaches.shape[1]):
        total = first = second = third = 0.0
        for row in range(2):
            peak = approaches[row, sample]
            if not peak > 0.0:
                continue
            root, shape = risks[row, sample], loads[row, sample]
            place = min(1.0, root) * _PEAK_STEPS
            cell, column = min(int(place), _PEAK_STEPS - 1), min(int(shape), _SHAPE_STEPS - 1)
            square = peak * peak
            # Past the table's end a roller is loaded evenly, and the risk grows as its load to the power 4.5.
            scale = square * square * peak * (root * root * root * math.sqrt(root) if root > 1.0 else 1.0)
            up, across = place - cell, shape - column
            plain = once = twice = thrice = 0.0
            for corner in range(4):
                weight = (up if corner > 1 else 1.0 - up) * (across if corner & 1 else 1.0 - across)
                entry = np.uint64((cell + (corner >> 1)) * (_SHAPE_STEPS + 1) + column + (corner & 1))
                plain, once = plain + weight * table[entry, 0], once + weight * table[entry, 1]
                twice, thrice = twice + weight * table[entry, 2], thrice + weight * table[entry, 3]
            total, first = total + scale * plain, first + scale * peak * once
            second, third = second + scale * square * twice, third + scale * square * peak * thrice
        risks[0, sample], risks[1, sample], loads[0, sample], loads[1, sample] = total, first, second, third
    for sample in range(approaches.shape[1]):  # apart from the look-ups, so that it is vectorised
        total = risks[0, sample]
        mean, second, third = risks[1, sample] / total, loads[0, sample] / total, loads[1, sample] / total
        variance = max(second - mean * mean, 1e-8 * mean * mean)
        lean = 0.5 * (third - 3.0 * mean * variance - mean * mean * mean) / variance
        reach = math.sqrt(lean * lean + variance)
        loaded = total > 1e-280
        lower = total * 0.5 * (1.0 + lean / reach) if loaded else 0.0
        risks[0, sample], risks[1, sample] = lower, total - lower
        loads[0, sample] = max(0.0, mean + lean - reach) if loaded else 0.0
        loads[1, sample] = mean + lean + reach if loaded else 0.0
