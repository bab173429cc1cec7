"""From a row's description to the kernels' records: its constants, and its elements in pure rolling."""

import math

import numpy as np

from engine.bearings.cylindrical import CylindricalRoller
from engine.bearings.four_point import FourPointBall
from engine.bearings.hertz import LINE_EXPONENT, POINT_EXPONENT
from engine.common.arrays import Floats
from engine.dynamics.film import Raceway
from engine.dynamics.model import (
    BALL_DRAG_COEFFICIENT,
    CONTACT_DAMPING_RATIO,
    POCKET_DAMPING_RATIO,
    ROLLER_DRAG_COEFFICIENT,
    Assumptions,
    EyringFluid,
    Row,
    Simulated,
    System,
)
from engine.dynamics.records import ELEMENT, INNER, OUTER, ROW, Record, Records
from engine.shafts.model import GRAVITY

MAX_APPROACH = 0.01
"""Of the element's diameter, at one contact: about twice the pressure of the static rating."""
_POCKET_MODULUS = 1e9
"""A cage bar's stiffness per length of the element [N/m²]. The bar bends: it is some 30 times softer than a raceway."""
_LOAD_ALLOWANCE = 2.0
"""The step allows for this multiple of the highest static element load."""


def row_records(system: System, row: Row, first: int) -> tuple[Record, Records, Floats]:
    """The row's constants and cage, its elements, and its two film tables."""
    bearing, assumptions = row.bearing, system.assumptions
    record = np.zeros(1, ROW).view(np.recarray)[0]
    record.is_ball, record.first, record.count, record.speed = bearing.is_ball, first, bearing.elements, system.speed
    record.pitch_radius, record.radius = bearing.pitch_diameter / 2, bearing.element_diameter / 2
    record.mass, record.radial_play = bearing.element_mass, bearing.clearance / 2
    record.max_approach = MAX_APPROACH * bearing.element_diameter
    record.max_rolling_speed = 0.75 * system.speed * record.pitch_radius
    record.gravity_z = -GRAVITY * math.cos(system.tilt)
    record.damping_time = 2 * CONTACT_DAMPING_RATIO / element_frequency(row, system.speed)
    if isinstance(bearing, FourPointBall):
        drag_area = BALL_DRAG_COEFFICIENT * math.pi * record.radius**2
        _set_ball(record, bearing)
    else:
        drag_area = ROLLER_DRAG_COEFFICIENT * bearing.element_diameter * bearing.roller_length
        _set_roller(record, bearing)
    record.drag = 0.5 * drag_area * assumptions.oil_fraction * system.lubrication.density
    if isinstance(assumptions.traction, EyringFluid):
        record.is_eyring, record.traction_d = True, assumptions.traction.limit
    else:
        _, record.traction_b, record.traction_c, record.traction_d = assumptions.traction.constants
    _set_cage(record, row, system)
    tables = [
        Raceway(bearing, ring, system.lubrication).table(assumptions, record.max_load, record.max_rolling_speed)
        for ring in (INNER, OUTER)
    ]
    return record, _rolling_elements(record, row), np.array(tables)


def contact_stiffness(row: Row, speed: float) -> float:
    """Of the row's stiffest raceway contact, with an allowance for dynamic load."""
    bearing = row.bearing
    static = bearing.contacts(row.displacement, speed, np.linspace(0, 2 * math.pi, 72, endpoint=False)).loads.max()
    load = _LOAD_ALLOWANCE * max(static, 0.05 * bearing.static_rating / bearing.elements)
    if isinstance(bearing, FourPointBall):
        constant, exponent = max(contact.stiffness for contact in bearing.point_contacts), POINT_EXPONENT
    else:
        constant, exponent = bearing.slice_stiffness * bearing.slices * 2**LINE_EXPONENT, LINE_EXPONENT
    return float(exponent * load / (load / constant) ** (1 / exponent))


def element_frequency(row: Row, speed: float) -> float:
    """The highest natural frequency [rad/s] of an element between its raceways."""
    return math.sqrt((3 if row.bearing.is_ball else 2) * contact_stiffness(row, speed) / row.bearing.element_mass)


def rolling_cage_speed(row: Row, speed: float) -> float:
    """In pure rolling. Balls roll at their working contact angle, taken as the mean weighted by load."""
    bearing = row.bearing
    contacts = bearing.contacts(row.displacement, 0.0, np.linspace(0, 2 * math.pi, 72, endpoint=False))
    if not (bearing.is_ball and contacts.loads.any()):
        return bearing.cage_speed(speed)
    cosine = np.average(np.cos(contacts.contact_angles), weights=contacts.loads)
    return float(0.5 * speed * (1 - bearing.element_diameter * cosine / bearing.pitch_diameter))


def guide_clearance(row: Row, assumptions: Assumptions) -> float:
    return assumptions.guide_clearance or min(0.004 * row.cage.outer_diameter, 0.03 * row.bearing.element_diameter)


def rib_clearance(bearing: Simulated, assumptions: Assumptions) -> float:
    return assumptions.rib_clearance or 0.002 * bearing.element_diameter


def cage_mass(row: Row, assumptions: Assumptions) -> float:
    """A ring with its pockets cut out, as thick as a machined cage."""
    bearing, cage = row.bearing, row.cage
    opening = cage.pocket_diameter * cage.pocket_length * (math.pi / 4 if bearing.is_ball else 1.0)
    rims = math.pi * bearing.pitch_diameter * (cage.width - cage.pocket_length)
    area = max(math.pi * bearing.pitch_diameter * cage.width - bearing.elements * opening, rims)
    return assumptions.cage_density * area * (0.35 if bearing.is_ball else 0.5) * bearing.element_diameter


def _set_roller(record: Record, bearing: CylindricalRoller) -> None:
    length = bearing.roller_length
    record.half_length = length / 2
    record.polar_inertia = record.mass * record.radius**2 / 2
    record.transverse_inertia = record.mass * (3 * record.radius**2 + length**2) / 12
    # The static law is for both raceways together, so each takes half of the approach.
    record.stiffness[:] = bearing.slice_stiffness * (2 * record.max_approach) ** LINE_EXPONENT
    record.max_load = record.stiffness[INNER] * bearing.slices
    record.position[: bearing.slices] = bearing.positions
    record.drop[:] = length
    record.drop[: bearing.slices] = bearing.drops


def _set_ball(record: Record, bearing: FourPointBall) -> None:
    record.polar_inertia = record.transverse_inertia = 0.4 * record.mass * record.radius**2
    conformities = (bearing.inner_conformity, bearing.outer_conformity)
    for ring, side in ((INNER, 1), (OUTER, -1)):
        contact, slack, angle = bearing.point_contacts[ring], bearing.slacks[ring], bearing.shim_angles[ring]
        record.stiffness[ring] = contact.stiffness * record.max_approach**POINT_EXPONENT
        record.max_half_length[ring] = contact.half_length(record.stiffness[ring])
        record.arc_radius[ring] = slack
        record.arc_axial[ring], record.arc_radial[ring] = side * slack * math.sin(angle), side * slack * math.cos(angle)
        record.surface_curvature[ring] = (1 + 0.5 / conformities[ring]) / bearing.element_diameter
    record.max_load = record.stiffness.max()


def _set_cage(record: Record, row: Row, system: System) -> None:
    bearing, cage, assumptions = row.bearing, row.cage, system.assumptions
    record.pocket_play = (cage.pocket_diameter - bearing.element_diameter) / 2
    record.pocket_stiffness = _POCKET_MODULUS * (2 * record.half_length or record.radius)
    record.pocket_damping = 2 * POCKET_DAMPING_RATIO * math.sqrt(record.pocket_stiffness * record.mass)
    record.cage_friction = assumptions.cage_friction
    end_play = min(rib_clearance(bearing, assumptions), cage.pocket_length - 2 * record.half_length)
    record.max_skew = end_play / bearing.element_diameter
    record.cage_mass = cage_mass(row, assumptions)
    record.cage_inertia = record.cage_mass * record.pitch_radius**2
    record.guide_radius, record.guide_play = cage.outer_diameter / 2, guide_clearance(row, assumptions) / 2
    record.guide_stiffness = 2 * record.pocket_stiffness
    # Only the two rims beside the pockets run on the shoulders.
    rim = (cage.width - cage.pocket_length) / 2
    viscosity = system.lubrication.dynamic_viscosity
    record.guide_film = 2 * viscosity * record.guide_radius * (rim / record.guide_play) ** 3
    record.guide_shear = 2 * viscosity * 2 * math.pi * record.guide_radius**3 * rim / record.guide_play
    record.cage_speed = rolling_cage_speed(row, system.speed)


def _rolling_elements(record: Record, row: Row) -> Records:
    """Each element where the static solution has it, rolling on the outer ring at the cage's speed."""
    elements = np.zeros(row.bearing.elements, ELEMENT).view(np.recarray)
    elements.angle = row.bearing.element_angles()
    elements.cos, elements.sin = np.cos(elements.angle), np.sin(elements.angle)
    axial, y, z, about_y, about_z = row.displacement
    shift, tilt = y * elements.cos + z * elements.sin, about_z * elements.cos - about_y * elements.sin
    if row.bearing.is_ball:
        along, out = _seat_balls(record, elements, axial - record.pitch_radius * tilt, shift)
    else:
        along, out = np.zeros_like(shift), np.ones_like(shift)
        overlap = shift - record.radial_play
        elements.radial = record.radial_play + np.maximum(overlap, 0.0) / 2
        elements.tilt = np.where(overlap > 0, tilt / 2, 0.0)
    elements.tangential_speed = record.cage_speed * (record.pitch_radius + elements.radial)
    # Seen from the cage the element turns about an axis square to its contact line, and does not slide outside.
    turning = record.cage_speed * (record.pitch_radius + elements.radial + record.radius * out) / record.radius
    elements.spin, elements.radial_spin = record.cage_speed - turning * out, turning * along
    return np.asarray(elements).view(ELEMENT)


def _seat_balls(record: Record, balls: Record, axial: Floats, shift: Floats) -> tuple[Floats, Floats]:
    """Put each ball on its more loaded diagonal, or a loose one into the outer groove. Returns the direction."""
    side = np.where(axial >= 0, 1.0, -1.0)
    along = axial + side * (record.arc_axial[INNER] - record.arc_axial[OUTER])
    out = shift + record.arc_radial[INNER] - record.arc_radial[OUTER] - record.radial_play
    distance = np.hypot(along, out)
    overlap = distance - record.arc_radius.sum()
    seat = np.array([-record.arc_axial[OUTER], -record.arc_radial[OUTER]]) / record.arc_radius[OUTER]
    on_diagonal = (overlap > 0) & (np.abs(along) >= seat[0] * distance)
    along, out = np.where(on_diagonal, along / distance, side * seat[0]), np.where(on_diagonal, out / distance, seat[1])
    reach = record.arc_radius[OUTER] + np.maximum(overlap, 0.0) / 2
    balls.axial = side * record.arc_axial[OUTER] + reach * along
    balls.radial = record.arc_radial[OUTER] + record.radial_play + reach * out
    return along, out
