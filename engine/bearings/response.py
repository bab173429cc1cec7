"""A bearing of any type under a series of loads, each taken as static. SI units.

Forces are (5, samples): Fx, Fy, Fz, My and Mz, as the shaft puts them on the bearing.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from engine.bearings.equilibrium import solve
from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.spherical import SphericalRoller
from engine.common.arrays import Floats

L10, L10M, L10R, L10MR = range(4)
"""The rows of `Response.damage`: ISO 281 basic and modified, ISO/TS 16281 reference and modified."""

_SPHERICAL_BLOCK = 16384
_OTHER_BLOCK = 512


@dataclass(frozen=True)
class Response:
    """The last axis of each array is the sample."""

    max_loads: Floats
    """(sets, samples), of an element in the worst position."""
    pressure: Floats
    overrun: Floats
    contact_points: Floats
    equivalent_load: Floats
    static_load: Floats
    damage: Floats
    """(4, samples): the share of each life that a revolution uses up, at 90 % reliability."""
    element_loads: Floats
    """(sets, elements, samples), at the angles that were asked for."""


def is_quick(bearing: BearingModel) -> bool:
    """Whether a step takes a fraction of a microsecond, and not a solution in five degrees of freedom."""
    return isinstance(bearing, SphericalRoller)


def respond(
    bearing: BearingModel,
    forces: Floats,
    speeds: Floats,
    lubrication: Lubrication | None = None,
    angles: Floats | None = None,
    checkpoint: Callable[[], None] = lambda: None,
) -> Response:
    """Solve every sample. Without a lubricant the damage is left at zero.

    angles: (elements, samples), from +y towards +z, of elements whose loads are wanted.
    checkpoint: called often; it may raise to cancel.
    """
    size = _SPHERICAL_BLOCK if is_quick(bearing) else _OTHER_BLOCK
    angles = np.empty((0, speeds.size)) if angles is None else angles
    parts = []
    for first in range(0, speeds.size, size):
        checkpoint()
        block = slice(first, first + size)
        parts.append(_respond(bearing, forces[:, block], speeds[block], lubrication, angles[:, block]))
    if len(parts) == 1:
        return parts[0]
    return Response(*(np.concatenate([getattr(part, f.name) for part in parts], axis=-1) for f in fields(Response)))


def cage_angles(bearing: BearingModel, speeds: Floats, step: float) -> Floats:
    """Where an element stands that starts at the top and rolls without slip. Hart (2020), Eq 46–47."""
    turned = step * (np.cumsum(speeds) - 0.5 * (speeds[0] + speeds))
    return 0.5 * np.pi + bearing.cage_speed(1.0) * turned


def _respond(
    bearing: BearingModel, forces: Floats, speeds: Floats, lubrication: Lubrication | None, angles: Floats
) -> Response:
    axial, radial = forces[0], np.sqrt(forces[1] ** 2 + forces[2] ** 2)
    equivalent, static = bearing.equivalent_load(radial, axial), bearing.static_equivalent_load(radial, axial)
    if isinstance(bearing, SphericalRoller):
        approaches = bearing.approaches(radial, axial)
        max_loads = bearing.roller_load(approaches[:2])
        highest = np.maximum(*max_loads)
        pressure, overrun, points = bearing.max_pressure(highest), bearing.overrun(highest), 2.0 * (highest > 0)
        risks, risk_loads = bearing.laminae.condensed_risks(approaches)
        off_load = 1 - np.cos(angles - np.arctan2(forces[2], forces[1]))
        element_loads = bearing.roller_load(approaches[:2, np.newaxis] - approaches[2] * off_load)
    else:
        for_life, for_safety = bearing.moment_loads(np.hypot(forces[3], forces[4]))
        equivalent, static = equivalent + for_life, static + for_safety
        speeds = np.array(speeds)
        displacements = solve(bearing, np.ascontiguousarray(forces.T), speeds)
        survey = bearing.survey(displacements, np.full(speeds.size, bearing.clearance), speeds)
        max_loads, risks, risk_loads = survey.max_loads.T, survey.risks.T, survey.risk_loads.T
        pressure = np.maximum(survey.inner_pressure, survey.outer_pressure)
        overrun, points = survey.overrun, survey.contact_points.astype(np.float64)
        element_loads = np.empty((len(max_loads), *angles.shape))
        for sample in range(speeds.size if angles.size else 0):
            element_loads[..., sample] = bearing.contacts(
                displacements[sample], speeds[sample], angles[:, sample]
            ).loads
    damage = np.zeros((4, speeds.size))
    if lubrication is not None:
        loads = np.vstack((equivalent, risk_loads))
        factors = lubrication.life_factor(bearing.family, loads, speeds, bearing.fatigue_limit, bearing.pitch_diameter)
        slope = bearing.weibull_slope
        damage[L10] = 1e-6 * (equivalent / bearing.dynamic_rating) ** bearing.life_exponent
        damage[L10M] = damage[L10] / factors[0]
        damage[L10R] = 1e-6 * risks.sum(axis=0) ** (1 / slope)
        damage[L10MR] = 1e-6 * (risks * factors[1:] ** -slope).sum(axis=0) ** (1 / slope)
    return Response(max_loads, pressure, overrun, points, equivalent, static, damage, element_loads)
