"""The damage that each sample of a long series does to the four rating lives.

It is `Lubrication.life_factor` in compiled form, worked in logarithms, with each sample at its own speed.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.ratings import MAX_VISCOSITY_RATIO, MIN_VISCOSITY_RATIO, RADIAL_ROLLER, THRUST_BALL
from engine.bearings.response_record import Loading
from engine.common.arrays import Floats
from engine.common.elementary import exp2, log2, power
from engine.common.kernels import inlined, kernel
from engine.common.units import RPM_PER_RAD_S

L10, L10M, L10R, L10MR = range(4)
"""ISO 281 basic and modified, ISO/TS 16281 reference and modified."""

_TINY = 1e-100
_FILM_EXPONENT = 0.68
"""Of the viscosity ratio in e_C."""
_LOG_TENTH, _LOG_3, _LOG_5, _LOG_50 = (math.log2(value) for value in (0.1, 3.0, 5.0, 50.0))


class _Rules(NamedTuple):
    """a_ISO = 0.1·(1 − (film_top − film_drop/κ^c)^film_exponent·scale·(e_C·C_u/P)^load_exponent)^exponent."""

    film_top: float
    thin_film_drop: float
    film_drop: float
    film_exponent: float
    load_exponent: float
    exponent: float
    scale: float
    ratio_at_1_rpm: float
    ratio_at_1000_rpm: float
    contamination_slope: float
    most_contamination: float
    least_contamination_for_additives: float
    fatigue_limit: float
    rating: float
    life_exponent: float
    weibull_slope: float


def damage_per_revolution(
    bearing: BearingModel, lubrication: Lubrication, speeds: Floats, loading: Loading
) -> tuple[Floats, Floats]:
    """The share of each life that a revolution uses up (4, samples) at 90 % reliability, and the viscosity ratios."""
    damage, work = np.empty((4, speeds.size)), np.empty((6, speeds.size))
    rules = _rules(bearing, lubrication)
    _damage(rules, speeds, loading.equivalent_load, loading.risks, loading.risk_loads, work, damage)
    return damage, work[0]


@lru_cache(maxsize=16)
def _rules(bearing: BearingModel, lubrication: Lubrication) -> _Rules:
    roller = bearing.family == RADIAL_ROLLER
    formula = (1.5859, 1.3993, 1.2348, 1.0, 0.4, -9.185) if roller else (2.5671, 2.2649, 1.9987, 0.83, 1 / 3, -9.3)
    return _Rules(
        *formula,
        3 ** (-1 / 3) if bearing.family == THRUST_BALL else 1.0,
        *_film_rules(lubrication, bearing.pitch_diameter),
        0.2 if lubrication.ep_additives else math.inf,
        float(bearing.fatigue_limit),
        float(bearing.dynamic_rating),
        bearing.life_exponent,
        bearing.weibull_slope,
    )


@lru_cache(maxsize=16)
def _film_rules(lubrication: Lubrication, pitch_diameter: float) -> tuple[float, float, float, float]:
    """The viscosity ratio and e_C are power laws, e_C with a ceiling, so a few values fix them."""
    slow, fast = lubrication.viscosity_ratio(np.array([1.0, 4000.0]) / RPM_PER_RAD_S, pitch_diameter).tolist()
    thin, thick = lubrication.contamination_factor(np.array([_TINY, MAX_VISCOSITY_RATIO]), pitch_diameter).tolist()
    return slow, fast / 2, thin / _TINY**_FILM_EXPONENT, thick


@inlined
def _log_life_factor(exponent: float, relief: float) -> float:
    return _LOG_TENTH + exponent * log2(max(1.0 - relief, 0.1))


@kernel(fastmath={"contract"})
def _damage(
    rules: _Rules, speeds: Floats, equivalent: Floats, risks: Floats, risk_loads: Floats, work: Floats, damage: Floats
) -> None:
    """Short loops with few arrays each, so that all are vectorised."""
    ratios, films, log_limits, helped_films = work[0], work[1], work[2], work[3]
    limits, log_factors = work[4], work[5]
    basic, modified, reference, modified_reference = damage[L10], damage[L10M], damage[L10R], damage[L10MR]
    for sample in range(speeds.size):
        rpm = abs(speeds[sample]) * RPM_PER_RAD_S
        slow, fast = rules.ratio_at_1_rpm * power(rpm, 0.83), rules.ratio_at_1000_rpm * math.sqrt(1e-3 * rpm)
        ratios[sample] = slow if rpm < 1000.0 else fast
    film_at_1 = rules.scale * (rules.film_top - rules.film_drop) ** rules.film_exponent
    for sample in range(speeds.size):
        ratio = ratios[sample]
        log_ratio = log2(max(ratio, _TINY))
        contamination = min(rules.most_contamination, rules.contamination_slope * exp2(_FILM_EXPONENT * log_ratio))
        log_kappa = min(max(log_ratio, math.log2(MIN_VISCOSITY_RATIO)), math.log2(MAX_VISCOSITY_RATIO))
        thinness = exp2(-log_kappa * (0.054381 if ratio < 0.4 else 0.19087 if ratio < 1.0 else 0.071739))
        film = rules.film_top - (rules.thin_film_drop if ratio < 0.4 else rules.film_drop) * thinness
        films[sample] = rules.scale * power(film, rules.film_exponent)
        log_limits[sample] = log2(contamination * rules.fatigue_limit)
        helped = (contamination >= rules.least_contamination_for_additives) & (ratio >= MIN_VISCOSITY_RATIO)
        helped_films[sample] = film_at_1 if helped & (ratio < 1.0) else 0.0
    for sample in range(speeds.size):
        basic[sample] = 1e-6 * power(equivalent[sample] / rules.rating, rules.life_exponent)
        modified[sample] = reference[sample] = modified_reference[sample] = 0.0
    for term in range(-1, risks.shape[0]):  # the first is the equivalent load's
        loads, weights, total = (
            (equivalent, basic, modified) if term < 0 else (risk_loads[term], risks[term], modified_reference)
        )
        slope = 1.0 if term < 0 else rules.weibull_slope
        for sample in range(speeds.size):
            limits[sample] = exp2(
                rules.load_exponent * min(log_limits[sample] - log2(max(loads[sample], 1e-30)), _LOG_5)
            )
        for sample in range(speeds.size):
            log_factors[sample] = min(_log_life_factor(rules.exponent, films[sample] * limits[sample]), _LOG_50)
        for sample in range(speeds.size if rules.least_contamination_for_additives < math.inf else 0):
            helped = min(_log_life_factor(rules.exponent, helped_films[sample] * limits[sample]), _LOG_3)
            log_factors[sample] = max(log_factors[sample], helped)
        for sample in range(speeds.size):
            total[sample] += weights[sample] * exp2(-slope * log_factors[sample])
        for sample in range(speeds.size if term >= 0 else 0):
            reference[sample] += weights[sample]
    for life in range(L10R, L10MR + 1):
        total = damage[life]
        for sample in range(speeds.size):
            total[sample] = 1e-6 * power(total[sample], 1.0 / rules.weibull_slope)
