"""Hart's bearing and its ISO/TS 16281 life in plain SciPy, in N and mm: the independent answer and peer."""

import math

import numpy as np
from scipy.optimize import brentq, root
from scipy.special import ellipe, ellipk

from engine.bearings.spherical import SphericalRoller

PITCH, DIAMETER, LENGTH, ROLLERS, ANGLE = 985.0, 110.0, 140.0, 23, math.radians(10.57)
ROLLER_CONTOUR, RACEWAY_CONTOUR, RATING = 539.3, 556.0, 13.8e6
COS, SIN = math.cos(ANGLE), math.sin(ANGLE)
GAMMA = DIAMETER * COS / PITCH
COSINES = np.cos((np.arange(360) + 0.5) * math.pi / 180)


def our_model(clearance_mm=0.4, **changes):
    sizes = {
        "pitch_diameter": PITCH,
        "element_diameter": DIAMETER,
        "roller_length": LENGTH,
        "roller_contour_radius": ROLLER_CONTOUR,
        "inner_contour_radius": RACEWAY_CONTOUR,
        "outer_contour_radius": RACEWAY_CONTOUR,
        "clearance": clearance_mm,
    }
    others = {"elements": ROLLERS, "contact_angle": ANGLE, "given_dynamic_rating": RATING}
    return SphericalRoller(**{name: 1e-3 * size for name, size in sizes.items()} | others | changes)


def _contact_stiffness(raceway_curvature):
    rolling, transverse = 2 / DIAMETER + raceway_curvature, 1 / ROLLER_CONTOUR - 1 / RACEWAY_CONTOUR

    def difference(k):
        first, second = ellipk(1 - k**-2), ellipe(1 - k**-2)
        return ((k * k + 1) * second - 2 * first) / ((k * k - 1) * second) - (rolling - transverse) / (
            rolling + transverse
        )

    k = brentq(difference, 1.01, 1000)
    shape = ellipe(1 - k**-2) / (ellipk(1 - k**-2) ** 3 * (rolling + transverse))
    return math.sqrt(2) * math.pi * 207e3 / (3 * 0.91) * k * math.sqrt(shape)


_INNER = _contact_stiffness(1 / (PITCH / (2 * COS) - DIAMETER / 2))
_OUTER = _contact_stiffness(-1 / (PITCH / (2 * COS) + DIAMETER / 2))
STIFFNESS = (_INNER ** (-2 / 3) + _OUTER ** (-2 / 3)) ** -1.5


def roller_loads(displacement, clearance, cosines=COSINES):
    """Of the upwind and the downwind row, under a (radial, axial) displacement."""
    radial = (displacement[0] * cosines - clearance / 2) * COS
    return [STIFFNESS * np.maximum(radial + side * displacement[1] * SIN, 0) ** 1.5 for side in (-1, 1)]


def forces(displacement, clearance):
    upwind, downwind = roller_loads(displacement, clearance)
    return ROLLERS * COS * np.mean((upwind + downwind) * COSINES), ROLLERS * SIN * np.mean(downwind - upwind)


def solve(radial, axial, clearance, start=None):
    def error(displacement):
        found = forces(displacement, clearance)
        return [(found[0] - radial) / 1e6, (found[1] - axial) / 1e6]

    solution = root(error, [max(clearance, 0) / 2 + 0.2, math.copysign(0.3, axial)] if start is None else start)
    assert np.abs(solution.fun).max() < 1e-6
    return solution.x


def lamina_terms(displacement, clearance, count=40):
    """The risk and the load P_ks of every lamina of both rows."""
    gaps = (((np.arange(count) + 0.5) / count - 0.5) * LENGTH) ** 2 * (1 / ROLLER_CONTOUR - 1 / RACEWAY_CONTOUR)

    def spread(approach):
        return 35948 * LENGTH ** (8 / 9) / count * np.maximum(approach - gaps, 0) ** (10 / 9)

    def laminae(load):
        return spread(brentq(lambda approach: spread(approach).sum() - load, 0, 50) if load > 0 else 0)

    k = 1.038 * ((1 - GAMMA) / (1 + GAMMA)) ** (143 / 108)
    common = RATING / (0.83 * ROLLERS * COS * 2 ** (7 / 9)) * count ** (-7 / 9)
    inner_rating, outer_rating = common * (1 + k**4.5) ** (2 / 9) / 0.378, common * (1 + k**-4.5) ** (2 / 9) / 0.364
    ratio = 1.038 * inner_rating / outer_rating
    risks, loads = [], []
    for row in roller_loads(displacement, clearance, np.cos((np.arange(90) + 0.5) * math.pi / 90)):
        q = np.array([laminae(load) for load in row])
        inner, outer = np.mean(q**4, axis=0) ** (1 / 4), np.mean(q**4.5, axis=0) ** (1 / 4.5)
        risks += [(inner / inner_rating) ** 4.5 + (outer / outer_rating) ** 4.5]
        mean = ((inner**4.5 + (ratio * outer) ** 4.5) / (1 + ratio**4.5)) ** (2 / 9)
        loads += [0.323 * 2 * ROLLERS * COS * count * mean]
    return np.concatenate(risks), np.concatenate(loads)
