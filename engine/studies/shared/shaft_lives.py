"""The bearings of a shaft under a duty cycle of torques and speeds: their loads, margins and lives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.bearings.assessment import (
    Assessment,
    assess,
    hours,
    life_modifier,
    lubrication_warnings,
    range_warnings,
)
from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.common.arrays import Floats
from engine.project.lubricant import Lubricant
from engine.shafts.equilibrium import Equilibria, SupportedShaft
from engine.shafts.loading import load_terms
from engine.studies.context import Context
from engine.studies.shared.shaft import about_shaft, bearing_warnings, fit_warnings, open_shaft

GEARBOX_OIL = {"viscosity_40c_mm2_s": 320, "temperature_c": 65, "base_oil": "pao", "cleanliness": "oil-17/14"}
"""A usual wind-gearbox oil, with which a new study of a shaft starts."""

_LARGEST_SLOPE = 0.026  # rad: 1.5°, about the least that spherical roller bearings' catalogues permit


@dataclass(frozen=True)
class BearingDuty:
    """Lives are operating hours; the rest is the worst of the steps that have a share of the time."""

    bearing: BearingModel
    l10_h: float
    l10r_h: float
    l10m_h: float | None
    l10mr_h: float | None
    damage_rates: Floats
    """For each step, 1/L10r in 1/h if it ran alone."""
    modified_damage_rates: Floats | None
    """Likewise 1/L10mr."""
    max_pressure: float
    max_element_load: float
    static_safety: float
    load_margin: float
    warnings: tuple[str, ...]


def bearing_lives(
    context: Context,
    shaft_name: str,
    torques: ArrayLike,
    speeds: ArrayLike,
    time_shares: ArrayLike,
    lubricant: Lubricant | None = None,
) -> dict[str, BearingDuty]:
    """By support, for steps of torque [N·m] and speed [rad/s]. The shares are scaled to sum to 1.

    Each step is rated alone and the damage summed. The modified lives need a lubricant.
    """
    torques, speeds, shares = np.broadcast_arrays(
        *(np.atleast_1d(a).astype(float) for a in (torques, speeds, time_shares))
    )
    shaft = open_shaft(context, shaft_name)
    lubrication = lubricant.in_operation() if lubricant else None
    with about_shaft(shaft_name):
        states = SupportedShaft(shaft).solve(load_terms(torques), speeds)

    def over_duty(revolutions: Floats) -> float:
        return float(duty_life(hours(revolutions, speeds), shares))

    used, duties = shares > 0, {}
    of_shaft = (*fit_warnings(context, shaft_name), *bearing_warnings(context, shaft_name))
    for index, support in enumerate(shaft.supports):
        if (bearing := support.bearing) is None:
            continue
        modifier = life_modifier(bearing, lubrication) if lubrication else None
        found = assess(bearing, states.displacements[used, index], speeds[used], modifier=modifier)
        every = found if used.all() else assess(bearing, states.displacements[:, index], speeds, modifier=modifier)
        duties[support.name] = BearingDuty(
            bearing,
            l10_h=over_duty(every.l10),
            l10r_h=over_duty(every.l10r),
            l10m_h=None if every.l10m is None else over_duty(every.l10m),
            l10mr_h=None if every.l10mr is None else over_duty(every.l10mr),
            damage_rates=1 / hours(every.l10r, speeds),
            modified_damage_rates=None if every.l10mr is None else 1 / hours(every.l10mr, speeds),
            max_pressure=float(found.max_pressure.max()),
            max_element_load=float(found.max_element_load.max()),
            static_safety=float(found.static_safety.min()),
            load_margin=float(found.load_margin.min()),
            warnings=(*support_warnings(support.name, bearing, found, lubrication), *of_shaft),
        )
    return duties


def duty_life(lives: Floats, shares: Floats) -> Floats:
    """Palmgren and Miner's sum over the last axis."""
    with np.errstate(divide="ignore"):
        return np.asarray(shares.sum() / ((1 / lives) @ shares))


def support_warnings(name: str, bearing: BearingModel, found: Assessment, lubrication: Lubrication | None) -> list[str]:
    texts = range_warnings(bearing, found)
    texts += lubrication_warnings(bearing, lubrication, found.speeds) if lubrication else []
    return [f'At "{name}": {text}' for text in texts]


def slope_warnings(states: Equilibria) -> list[str]:
    """The beam and the bearings' kinematics are linear in the rotations."""
    rotations = states.deflections([*states.shaft.edges, *states.shaft.stations])[..., 3:]
    slope = float(np.linalg.norm(rotations, axis=-1).max())
    if slope <= _LARGEST_SLOPE:
        return []
    return [
        f"The shaft tilts by up to {np.degrees(slope):.2g}°. The model holds for small angles only, and few bearings "
        "allow more than 1.5°: check the loads and the supports."
    ]
