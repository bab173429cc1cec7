"""Loads, pressures, safeties and lives of a bearing of any type at given displacements, and its range warnings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.bearings.equilibrium import per_state
from engine.bearings.forces import bearing_force
from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.ratings import MIN_VISCOSITY_RATIO, THRUST_BALL, reliability_factor
from engine.common.arrays import Bools, Floats, Ints
from engine.common.kernels import kernel

LifeModifier = Callable[[Floats, Floats], Floats]
"""a1·a_ISO from bearing loads and speeds, which broadcast against each other."""

_ROUNDING = 1e-9
"""A force under this share of the static rating is what a solver left over."""


@dataclass(frozen=True)
class Assessment:
    """The first axis of every array is the state. Lives are in revolutions, and infinite without load."""

    speeds: Floats
    forces: Floats
    radial: Floats
    axial: Floats
    moment: Floats
    equivalent_load: Floats
    max_loads: Floats
    """[state, set]"""
    inner_pressure: Floats
    outer_pressure: Floats
    static_safety: Floats
    """C0/P0 of ISO 76, which knows nothing of clearance or tilt."""
    pressure_safety: Floats
    """The factor on the highest element load that would reach ISO 76's contact pressure."""
    minimum_load: Floats
    overrun: Floats
    contact_points: Ints
    l10: Floats
    l10r: Floats
    l10m: Floats | None
    l10mr: Floats | None

    @property
    def max_element_load(self) -> Floats:
        return self.max_loads.max(axis=1)

    @property
    def max_pressure(self) -> Floats:
        return np.maximum(self.inner_pressure, self.outer_pressure)

    @property
    def load_margin(self) -> Floats:
        """The equivalent load over the minimum load; under 1 the elements may skid. Infinite at rest."""
        return _ratio(self.equivalent_load, np.where(self.speeds == 0, 0.0, self.minimum_load))


def life_modifier(model: BearingModel, lubrication: Lubrication, reliability: float = 0.9) -> LifeModifier:
    a_1, limit = reliability_factor(reliability), model.fatigue_limit
    return lambda loads, speeds: a_1 * lubrication.life_factor(model.family, loads, speeds, limit, model.pitch_diameter)


def assess(
    model: BearingModel,
    displacements: Floats,
    speeds: Floats | float,
    clearances: Floats | float | None = None,
    modifier: LifeModifier | None = None,
) -> Assessment:
    """Many states at once. Without clearances the model's own holds; without a modifier there are no modified lives."""
    displacements = np.array(displacements, dtype=np.float64, order="C", ndmin=2)
    speeds = per_state(speeds, len(displacements))
    clearances = per_state(model.clearance if clearances is None else clearances, len(displacements))
    forces = _forces(model.kind, model.constants, clearances, speeds, model.stations, displacements)
    levers = np.array([1, 1, 1, model.pitch_diameter, model.pitch_diameter])
    forces[np.abs(forces) < _ROUNDING * model.static_rating * levers] = 0.0
    radial, axial, moment = np.hypot(forces[:, 1], forces[:, 2]), forces[:, 0], np.hypot(forces[:, 3], forces[:, 4])
    dynamic_term, static_term = model.moment_loads(moment)
    load = model.equivalent_load(radial, axial) + dynamic_term
    survey = model.survey(displacements, clearances, speeds)
    l10 = 1e6 * _ratio(model.dynamic_rating, load) ** model.life_exponent
    l10m = l10mr = None
    if modifier is not None:
        l10m = l10 * modifier(load, speeds)
        factors = modifier(survey.risk_loads, speeds[:, None])
        l10mr = _reference_life(model, survey.risks * factors**-model.weibull_slope)
    pressure_ratio = _ratio(model.pressure_limit, np.maximum(survey.inner_pressure, survey.outer_pressure))
    return Assessment(
        speeds=speeds,
        forces=forces,
        radial=radial,
        axial=axial,
        moment=moment,
        equivalent_load=load,
        max_loads=survey.max_loads,
        inner_pressure=survey.inner_pressure,
        outer_pressure=survey.outer_pressure,
        static_safety=_ratio(model.static_rating, model.static_equivalent_load(radial, axial) + static_term),
        pressure_safety=pressure_ratio ** (3 if model.is_ball else 2),
        minimum_load=model.minimum_load(speeds),
        overrun=survey.overrun,
        contact_points=survey.contact_points,
        l10=l10,
        l10r=_reference_life(model, survey.risks),
        l10m=l10m,
        l10mr=l10mr,
    )


def hours(revolutions: Floats, speeds: Floats | float) -> Floats:
    """How long a life lasts at a speed [rad/s]; for ever at rest."""
    return _ratio(revolutions, np.abs(speeds) * (1800 / math.pi))


def system_life(models: Sequence[BearingModel], lives: Sequence[Floats]) -> Floats:
    """The life that 90 % of sets of these bearings reach: Σ (L/L_i)^e_i = 1, each with its own Weibull slope."""
    stacked = np.array(lives, dtype=np.float64)
    slopes = np.array([model.weibull_slope for model in models]).reshape(-1, *[1] * (stacked.ndim - 1))
    shortest = stacked.min(axis=0)
    limited = np.isfinite(shortest) & (shortest > 0)
    shares = np.divide(shortest, stacked, out=np.ones_like(stacked), where=limited)
    factor = np.ones_like(shortest)
    for _ in range(6):  # the slopes differ by 1 %, so each pass gains two digits
        factor = factor * ((factor * shares) ** slopes).sum(axis=0) ** (-1 / slopes.mean())
    return np.asarray(shortest * factor)


def range_warnings(model: BearingModel, assessment: Assessment, *, skidding: bool = True) -> list[str]:
    """Where the worst of the states leaves the model's range, or the bearing's."""
    warnings = []
    if (overrun := assessment.overrun.max()) > 0:
        warnings.append(model.overrun_warning.format(share=f"{math.ceil(100 * overrun)} %"))
    if (pressure := assessment.max_pressure.max()) > model.pressure_limit:
        warnings.append(
            f"The contact pressure reaches {pressure / 1e6:,.0f} MPa, above ISO 76's static limit of "
            f"{model.pressure_limit / 1e6:,.0f} MPa: the raceways would be dented, and the lives do not hold."
        )
    elif (safety := assessment.static_safety.min()) < 1:
        warnings.append(f"The static safety after ISO 76 falls to {safety:.2f}: the raceways may be dented.")
    if not skidding:
        return warnings
    turning = assessment.speeds != 0
    if (turning & (assessment.equivalent_load > 0.5 * model.dynamic_rating)).any():
        warnings.append("The equivalent load exceeds half the dynamic rating, where ISO 281's life formula ends.")
    if model.family == THRUST_BALL and (turning & _is_mostly_radial(model, assessment)).any():
        warnings.append(
            "The load is mostly radial, and this bearing's ratings and equivalent load are axial ones, made for "
            "thrust and moment. L10 is then too long: judge by the reference life."
        )
    margins = assessment.load_margin
    if margins[lightest := margins.argmin()] < 1:
        warnings.append(
            f"The load of {assessment.equivalent_load[lightest] / 1e3:.3g} kN is under the minimum of "
            f"{assessment.minimum_load[lightest] / 1e3:.3g} kN: the rolling elements may skid and smear."
        )
    if (points := assessment.contact_points[turning].max(initial=0)) > 2:
        warnings.append(
            f"Balls touch the raceways at {points} points. They then slide, which heats a fast bearing and wears it; "
            "no life here allows for that. More thrust, less radial load or more clearance restores two-point contact."
        )
    thrown = model.centrifugal_force(1.0) * assessment.speeds**2
    if model.is_ball and ((thrown > 0.1 * assessment.max_element_load) & (assessment.contact_points > 0)).any():
        warnings.append("A ball's centrifugal force, which is left out, exceeds a tenth of the highest ball load.")
    return warnings


def _is_mostly_radial(model: BearingModel, assessment: Assessment) -> Bools:
    """Under Fa/Fr = 1.25·tan α, the thrust no longer keeps one diagonal loaded all round."""
    thrust = np.abs(assessment.axial) + model.moment_loads(assessment.moment)[0]
    return thrust < 1.25 * math.tan(model.contact_angle) * assessment.radial


def lubrication_warnings(model: BearingModel, lubrication: Lubrication, speeds: Floats) -> list[str]:
    ratio = lubrication.viscosity_ratio(speeds[speeds != 0], model.pitch_diameter).min(initial=math.inf)
    if ratio >= MIN_VISCOSITY_RATIO:
        return []
    return [
        f"The viscosity ratio falls to {ratio:.2g}. ISO 281's life factor ends at {MIN_VISCOSITY_RATIO}, "
        "and its value there, 0.1, is used."
    ]


def _reference_life(model: BearingModel, risks: Floats) -> Floats:
    return 1e6 * _ratio(1.0, risks.sum(axis=1)) ** (1 / model.weibull_slope)


def _ratio(above: Floats | float, below: Floats | float) -> Floats:
    """Infinite where the divisor is zero."""
    return np.divide(above, below, out=np.full(np.broadcast(above, below).shape, np.inf), where=np.asarray(below) > 0)


@kernel
def _forces(
    kind: int, constants: Floats, clearances: Floats, speeds: Floats, stations: int, displacements: Floats
) -> Floats:
    forces, stiffness = np.empty((speeds.size, 5)), np.empty((5, 5))
    for state in range(speeds.size):
        displacement, force = displacements[state], forces[state]
        bearing_force(kind, constants, clearances[state], speeds[state], stations, 0.0, displacement, force, stiffness)
    return forces
