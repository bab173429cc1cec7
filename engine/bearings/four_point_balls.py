"""Kernels of the four-point ball bearing.

Each groove is two arcs. In a ball's plane, with the outer arcs' centres at (∓g_o, 0), the inner arcs' centres are at
(u ± g_i, h): u is the inner ring's axial shift there, and h grows with its radial shift. The upper signs belong to
diagonal 0, which thrust along +x loads. A ball touches an arc when its centre is further than the *slack*, arc radius
less ball radius, from the arc's centre.

When both rings have the same shim angle the ball stays on both diagonals, and each is a spring of its own. Otherwise
the ball finds its own place between the four arcs, and may touch three.
"""

import math

import numpy as np

from engine.bearings.elements import add_element, clear, ring_motion
from engine.common.arrays import Floats
from engine.common.kernels import kernel

BALLS, ROWS, ROW_SPACING, PITCH_RADIUS, HEIGHT, BALL_STIFFNESS, UNEQUAL_SHIMS = range(7)
OFFSET, SLACK, CONTACT_STIFFNESS = 7, 9, 11
"""Places in the constants. The last three hold the inner ring's value and then the outer's."""

_TOUCHING = 1e-10
"""A smaller approach, as a share of the slack, is rounding, or what is left when a free ball has been seated."""

_Arc = tuple[float, float, float]
"""Its centre's axial offset, its slack, and K of a contact with it."""
_Spring = tuple[float, float, float, float, float, float]
"""An energy, its derivatives by an axial and a radial shift, and the second ones: aa, ar, rr."""


@kernel
def _spring(axial: float, radial: float, slack: float, stiffness: float) -> _Spring:
    """Hertz's Q = K·δ^1.5 along the line between two points, δ being their distance less the slack."""
    distance = math.sqrt(axial * axial + radial * radial)
    approach = distance - slack
    if approach <= _TOUCHING * slack:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    secant = stiffness * math.sqrt(approach)
    load = secant * approach
    sine, cosine = axial / distance, radial / distance
    across = load / distance
    extra = 1.5 * secant - across
    aa, ar, rr = across + extra * sine * sine, extra * sine * cosine, across + extra * cosine * cosine
    return 0.4 * load * approach, load * sine, load * cosine, aa, ar, rr


@kernel
def _sum(one: _Spring, other: _Spring) -> _Spring:
    return (
        one[0] + other[0],
        one[1] + other[1],
        one[2] + other[2],
        one[3] + other[3],
        one[4] + other[4],
        one[5] + other[5],
    )


@kernel
def _diagonal(constants: Floats, side: float, shift: float, height: float) -> _Spring:
    axial = side * max(constants[OFFSET] + constants[OFFSET + 1] + side * shift, 0.0)
    return _spring(axial, height, constants[SLACK] + constants[SLACK + 1], constants[BALL_STIFFNESS])


@kernel
def _arcs(constants: Floats) -> tuple[_Arc, _Arc]:
    """Of the inner and the outer ring."""
    inner = (constants[OFFSET], constants[SLACK], constants[CONTACT_STIFFNESS])
    return inner, (constants[OFFSET + 1], constants[SLACK + 1], constants[CONTACT_STIFFNESS + 1])


@kernel
def _groove(arc: _Arc, axial: float, radial: float) -> _Spring:
    """Both arcs of one ring, whose mid-point is (axial, radial) from the ball's centre, or the reverse."""
    offset, slack, stiffness = arc
    return _sum(_spring(axial + offset, radial, slack, stiffness), _spring(axial - offset, radial, slack, stiffness))


@kernel
def _seat(constants: Floats, shift: float, height: float) -> tuple[float, float]:
    """Where a ball's centre comes to rest between the four arcs: the least of a convex energy, by Newton's method."""
    inner_arc, outer_arc = _arcs(constants)
    inner_slack, outer_slack = inner_arc[1], outer_arc[1]
    side = 1.0 if shift >= 0.0 else -1.0
    span = shift + side * (constants[OFFSET] + constants[OFFSET + 1])
    distance = math.hypot(span, height)
    outer_part = (constants[BALL_STIFFNESS] / constants[CONTACT_STIFFNESS + 1]) ** (2 / 3)
    along = (outer_slack + outer_part * (distance - inner_slack - outer_slack)) / distance
    axial, radial = along * span - side * constants[OFFSET + 1], along * height
    axial_step = radial_step = 0.0
    least = math.inf
    for _ in range(200):
        inner = _groove(inner_arc, shift - axial - axial_step, height - radial - radial_step)
        outer = _groove(outer_arc, axial + axial_step, radial + radial_step)
        energy = inner[0] + outer[0]
        if energy > least * (1 + 1e-9):
            axial_step, radial_step = 0.5 * axial_step, 0.5 * radial_step
            continue
        least, axial, radial = energy, axial + axial_step, radial + radial_step
        if energy == 0.0:
            break
        aa, ar, rr = inner[3] + outer[3], inner[4] + outer[4], inner[5] + outer[5]
        axial_push, radial_push = inner[1] - outer[1], inner[2] - outer[2]
        determinant = aa * rr - ar * ar + 1e-14 * (aa + rr) ** 2
        axial_step = (rr * axial_push - ar * radial_push) / determinant
        radial_step = (aa * radial_push - ar * axial_push) / determinant
        if abs(axial_step) + abs(radial_step) < 1e-12 * outer_slack:
            break
    return axial, radial


@kernel
def _seated_ball(constants: Floats, shift: float, height: float) -> _Spring:
    """The two grooves in series: K = K_i·(K_i + K_o)⁻¹·K_o."""
    inner_arc, outer_arc = _arcs(constants)
    axial, radial = _seat(constants, shift, height)
    inner = _groove(inner_arc, shift - axial, height - radial)
    outer = _groove(outer_arc, axial, radial)
    inner_determinant, outer_determinant = inner[3] * inner[5] - inner[4] ** 2, outer[3] * outer[5] - outer[4] ** 2
    determinant = (inner[3] + outer[3]) * (inner[5] + outer[5]) - (inner[4] + outer[4]) ** 2
    if inner[0] == 0.0 or outer[0] == 0.0 or determinant <= 0.0:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    of_inner, of_outer = outer_determinant / determinant, inner_determinant / determinant
    return (
        inner[0] + outer[0],
        inner[1],
        inner[2],
        of_inner * inner[3] + of_outer * outer[3],
        of_inner * inner[4] + of_outer * outer[4],
        of_inner * inner[5] + of_outer * outer[5],
    )


@kernel
def four_point_force(
    constants: Floats,
    clearance: float,
    speed: float,
    stations: int,
    phase: float,
    displacement: Floats,
    force: Floats,
    stiffness: Floats,
) -> float:
    """See `engine.bearings.forces.bearing_force`. Centrifugal force is left out, so the speed has no effect."""
    clear(force, stiffness)
    radius, rows = constants[PITCH_RADIUS], int(constants[ROWS])
    energy = 0.0
    for station in range(stations):
        angle = phase + 2 * math.pi * station / stations
        cosine, sine = math.cos(angle), math.sin(angle)
        radial, tilt = ring_motion(displacement, cosine, sine)
        shift = displacement[0] + radius * tilt
        for row in range(rows):
            place = (row - 0.5 * (rows - 1)) * constants[ROW_SPACING]
            height = max(constants[HEIGHT] - 0.5 * clearance + radial - place * tilt, 0.0)
            if constants[UNEQUAL_SHIMS]:
                ball = _seated_ball(constants, shift, height)
            else:
                ball = _sum(_diagonal(constants, 1.0, shift, height), _diagonal(constants, -1.0, shift, height))
            stored, thrust, load, aa, ar, rr = ball
            if height == 0.0:  # the contact has reached 90°, where the arcs end
                load = ar = rr = 0.0
            if stored > 0.0:
                energy += stored
                at, rt = radius * aa - place * ar, radius * ar - place * rr
                gradient = (thrust, load, radius * thrust - place * load)
                add_element(force, stiffness, cosine, sine, gradient, (aa, ar, at, rr, rt, radius * at - place * rt))
    weight = constants[BALLS] / stations
    for row in range(5):
        force[row] *= weight
        for column in range(5):
            stiffness[row, column] *= weight
    return weight * energy


@kernel
def ball_loads(constants: Floats, clearances: Floats, displacements: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """The load and the sine of the contact angle, each as [ring, state, set, angle]; a set is 2·row + diagonal."""
    rows = int(constants[ROWS])
    loads = np.empty((2, clearances.size, 2 * rows, angles.size))
    sines = np.empty((2, clearances.size, 2 * rows, angles.size))
    for index in range(angles.size):
        cosine, sine = math.cos(angles[index]), math.sin(angles[index])
        for state in range(clearances.size):
            radial, tilt = ring_motion(displacements[state], cosine, sine)
            shift = displacements[state, 0] + constants[PITCH_RADIUS] * tilt
            for row in range(rows):
                place = (row - 0.5 * (rows - 1)) * constants[ROW_SPACING]
                height = max(constants[HEIGHT] - 0.5 * clearances[state] + radial - place * tilt, 0.0)
                centre = _seat(constants, shift, height) if constants[UNEQUAL_SHIMS] else (0.0, 0.0)
                for contact in range(4):
                    ring, diagonal = contact // 2, contact % 2
                    load, slant = _contact(constants, ring, 1.0 - 2 * diagonal, shift, height, centre)
                    loads[ring, state, 2 * row + diagonal, index] = load
                    sines[ring, state, 2 * row + diagonal, index] = slant
    return loads, sines


@kernel
def _contact(
    constants: Floats, ring: int, side: float, shift: float, height: float, centre: tuple[float, float]
) -> tuple[float, float]:
    if constants[UNEQUAL_SHIMS]:
        axial = constants[OFFSET + ring] + side * (centre[0] if ring else shift - centre[0])
        radial = centre[1] if ring else height - centre[1]
        slack, stiffness = constants[SLACK + ring], constants[CONTACT_STIFFNESS + ring]
    else:
        axial, radial = max(constants[OFFSET] + constants[OFFSET + 1] + side * shift, 0.0), height
        slack, stiffness = constants[SLACK] + constants[SLACK + 1], constants[BALL_STIFFNESS]
    distance = math.sqrt(axial * axial + radial * radial)
    approach = distance - slack if distance - slack > _TOUCHING * slack else 0.0
    return stiffness * approach * math.sqrt(approach), axial / max(distance, 1e-30)
