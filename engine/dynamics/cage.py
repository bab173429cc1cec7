"""The cage in time: its pockets, and the outer ring's shoulders that guide it. Ma et al. (2024), Eq 12–23."""

import math

from engine.common.kernels import kernel
from engine.dynamics.records import GUIDE, HOT, POCKETS, Record

POCKET_SLICES = 6
FILM_LIMIT = 0.98
"""The eccentricity ratio at which the guide's film stops growing and the surfaces touch."""


@kernel(**HOT)
def _friction(limit: float, sliding: float, creep: float) -> float:
    """Coulomb's friction per sliding speed, rounded off below the speed `creep`."""
    return limit / math.sqrt(sliding * sliding + creep * creep)


@kernel(**HOT)
def touch_pocket(row: Record, element: Record, pocket: int, step: float) -> tuple[float, float, float, float]:
    """The pocket's push on an element, and its friction along and across the radius; loads the cage in turn.

    Returns the tangential, radial and axial force, and the place along the element at which they act.
    """
    element.pocket_load = 0.0
    lead = row.pitch_radius * (element.angle - row.cage_angle - 2.0 * math.pi * pocket / row.count)
    lead -= row.cage_z * element.cos - row.cage_y * element.sin
    if abs(lead) + abs(element.skew) * row.half_length <= row.pocket_play:
        return 0.0, 0.0, 0.0, 0.0
    side = 1.0 if lead > 0.0 else -1.0
    closing = row.pitch_radius * (element.tangential_speed / (row.pitch_radius + element.radial) - row.cage_speed)
    closing -= row.cage_speed_z * element.cos - row.cage_speed_y * element.sin
    load = moment = 0.0
    for index in range(POCKET_SLICES):
        place = row.half_length * ((2 * index + 1) / POCKET_SLICES - 1.0)
        overlap = side * (lead + place * element.skew) - row.pocket_play
        if overlap > 0.0:
            rate = side * (closing + place * element.skew_rate)
            elastic = row.pocket_stiffness * overlap / POCKET_SLICES
            pressing = max(elastic + row.pocket_damping * rate / POCKET_SLICES, 0.0)
            row.losses[POCKETS] += (pressing - elastic) * rate
            load += pressing
            moment += pressing * place
    if load == 0.0:
        return 0.0, 0.0, 0.0, 0.0

    reach = side * row.radius
    radial_slip = element.radial_speed - row.cage_speed_y * element.cos - row.cage_speed_z * element.sin
    radial_slip -= reach * (element.spin - row.cage_speed)
    axial_slip = element.axial_speed + reach * element.radial_spin
    limit = row.cage_friction * load
    # The second term keeps friction from reversing the slip within one step.
    creep = 0.01 * row.max_rolling_speed + 4.0 * limit * step / row.mass
    grip = _friction(limit, math.sqrt(radial_slip * radial_slip + axial_slip * axial_slip), creep)
    row.losses[POCKETS] += grip * (radial_slip * radial_slip + axial_slip * axial_slip)
    push, radial = -side * load, -grip * radial_slip
    row.cage_force_y -= radial * element.cos - push * element.sin
    row.cage_force_z -= radial * element.sin + push * element.cos
    row.cage_torque += reach * radial - push * row.pitch_radius
    element.pocket_load = side * load
    return push, radial, -grip * axial_slip, moment / load


@kernel(**HOT)
def advance_cage(row: Record, step: float) -> None:
    """Move the cage under its pockets' forces, its weight and its guide.

    The film is that of a short journal bearing, cavitated over half of its circumference (Ocvirk), with squeeze.
    Its damping grows without bound towards contact, so it is taken at the end of the step.
    """
    offset = math.sqrt(row.cage_y * row.cage_y + row.cage_z * row.cage_z)
    cos, sin = (row.cage_y / offset, row.cage_z / offset) if offset > 0.0 else (1.0, 0.0)
    outward = row.cage_speed_y * cos + row.cage_speed_z * sin
    around = row.cage_speed_z * cos - row.cage_speed_y * sin
    force_y, force_z = (
        row.cage_force_y + row.cage_mass * row.gravity_y,
        row.cage_force_z + row.cage_mass * row.gravity_z,
    )

    ratio = min(offset / row.guide_play, FILM_LIMIT)
    thinness = 1.0 / (1.0 - ratio * ratio)
    squeeze = 0.5 * math.pi * row.guide_film * (1.0 + 2.0 * ratio * ratio) * thinness**2 * math.sqrt(thinness)
    whirl = 0.5 * math.pi * row.guide_film * thinness * math.sqrt(thinness)
    coupling = 2.0 * row.guide_film * ratio * thinness**2
    wedge_speed = 0.5 * row.cage_speed * offset
    contact = row.guide_stiffness * max(offset - FILM_LIMIT * row.guide_play, 0.0)
    sliding = row.cage_speed * row.guide_radius + around
    rubbing = sliding * _friction(row.cage_friction * contact, sliding, 0.01 * row.max_rolling_speed)

    # With w = around − wedge_speed, the film's forces are −(squeeze·outward + turn·w) and −(turn·outward + whirl·w).
    turn = coupling if around > wedge_speed else -coupling
    inertia = row.cage_mass / step
    radial = inertia * outward + force_y * cos + force_z * sin - contact
    tangential = inertia * (around - wedge_speed) + force_z * cos - force_y * sin - rubbing
    determinant = (inertia + squeeze) * (inertia + whirl) - turn * turn
    outward = ((inertia + whirl) * radial - turn * tangential) / determinant
    lag = ((inertia + squeeze) * tangential - turn * radial) / determinant
    around = wedge_speed + lag
    film_radial, film_tangential = -squeeze * outward - turn * lag, -turn * outward - whirl * lag

    shear = row.guide_shear * math.sqrt(thinness)
    torque = -rubbing * row.guide_radius - 0.5 * offset * film_tangential
    row.cage_speed = (row.cage_inertia * row.cage_speed + step * (row.cage_torque + torque)) / (
        row.cage_inertia + step * shear
    )
    torque -= shear * row.cage_speed
    row.losses[GUIDE] -= film_radial * outward + (film_tangential - rubbing) * around + torque * row.cage_speed

    row.cage_speed_y, row.cage_speed_z = outward * cos - around * sin, outward * sin + around * cos
    row.cage_y += step * row.cage_speed_y
    row.cage_z += step * row.cage_speed_z
    row.cage_angle += step * row.cage_speed
    row.cage_force_y = row.cage_force_z = row.cage_torque = 0.0
