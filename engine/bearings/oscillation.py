"""Rating an oscillating four-point ball bearing after NREL's guideline DG03, as Rezaei and Nejad (2023) apply it.

A *swing* [rad] is the whole angle from one reversal to the next, so that a cycle with a swing of 180° travels as far
as one revolution.
"""

import math

import numpy as np

from engine.bearings.four_point import FourPointBall
from engine.common.arrays import Floats

FULL_HARDNESS_HRC = 58.0


def equivalent_thrust(radial: Floats, axial: Floats, moment: Floats, pitch_diameter: float, factor: float) -> Floats:
    """P_ea; Rezaei and Nejad, Eq 3."""
    return 0.75 * radial + np.abs(axial) + factor * moment / pitch_diameter


def critical_swing(model: FourPointBall) -> float:
    """The swing at which the tracks of neighbouring balls meet on the inner ring; on the outer it is a little more."""
    return 4 * math.pi / (model.elements * (1 + model.gamma))


def oscillation_rating(model: FourPointBall, swings: Floats) -> Floats:
    """C_a,osc, under which the bearing lasts a million cycles of a swing; Rezaei and Nejad, Eq 5."""
    turns = math.pi / swings
    factor = np.where(swings < critical_swing(model), turns**0.3 * model.elements**0.033, np.cbrt(turns))
    return model.dynamic_rating * factor


def equivalent_revolutions(model: FourPointBall, swings: Floats, counts: Floats) -> float:
    """The revolutions that do the same damage as these cycles under the same load."""
    return float(counts @ (model.dynamic_rating / oscillation_rating(model, swings)) ** 3)


def dither_swing(model: FourPointBall, ball_load: float) -> float:
    """The swing under which a contact never uncovers its own width, so that no grease returns to it."""
    half_width = model.point_contacts[0].half_width(ball_load)
    return 4 * half_width / (model.pitch_diameter * (1 - model.gamma))


def highest_ball_load(model: FourPointBall, radial: Floats, axial: Floats, moment: Floats) -> Floats:
    """DG03's estimate, in which one of two rows takes 55 %."""
    thrust = np.abs(axial) + 4 * moment / model.pitch_diameter
    one_row = (2 * radial / math.cos(model.contact_angle) + thrust / math.sin(model.contact_angle)) / model.elements
    return one_row * (0.55 if model.rows == 2 else 1.0)


def static_safety(model: FourPointBall, ball_load: float) -> float:
    """The factor on a ball load that takes the contact pressure to ISO 76's limit."""
    limit = min(contact.load_at_pressure(model.pressure_limit) for contact in model.point_contacts)
    return limit / ball_load if ball_load else math.inf


def hardness_factor(hardness_hrc: float) -> float:
    """a2, on the life: a raceway under 58 HRC has its rating scaled by (HRC/58)^3.6."""
    return min(1.0, hardness_hrc / FULL_HARDNESS_HRC) ** (3 * 3.6)
