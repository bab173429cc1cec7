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
from engine.common.elementary import cosine
from engine.common.kernels import inlined, kernel

BALLS, ROWS, ROW_SPACING, PITCH_RADIUS, HEIGHT, BALL_STIFFNESS, UNEQUAL_SHIMS = range(7)
OFFSET, SLACK, CONTACT_STIFFNESS = 7, 9, 11
"""Places in the constants. The last three hold the inner ring's value and then the outer's."""

_TOUCHING = 1e-10
"""A smaller approach, as a share of the slack, is rounding, or what is left when a free ball has been seated."""

_Arc = tuple[float, float, float]
"""Its centre's axial offset, its slack, and K of a contact with it."""
_Spring = tuple[float, float, float, float, float, float]
"""An energy, its derivatives by an axial and a radial shift, and the second ones: aa, ar, rr."""
_Ring = tuple[float, float, float]
"""Of one row: the pitch radius, its axial place, and the height between the arcs' centres at rest."""


@inlined
def _spring(axial: float, radial: float, slack: float, stiffness: float) -> _Spring:
    """Hertz's Q = K·δ^1.5 along the line between two points, δ being their distance less the slack."""
    distance = math.sqrt(axial * axial + radial * radial)
    approach = distance - slack if distance - slack > _TOUCHING * slack else 0.0
    secant, per_distance = stiffness * math.sqrt(approach), 1.0 / max(distance, slack)
    load = secant * approach
    sin, cos, across = axial * per_distance, radial * per_distance, load * per_distance
    extra = 1.5 * secant - across
    aa, ar, rr = across + extra * sin * sin, extra * sin * cos, across + extra * cos * cos
    return 0.4 * load * approach, load * sin, load * cos, aa, ar, rr


@inlined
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


@inlined
def _pressed(ring: _Ring, displacement: Floats, cos: float, sin: float) -> tuple[float, float]:
    """The axial shift and the height between the arcs' centres, at one ball."""
    radius, place, free_height = ring
    radial, tilt = ring_motion(displacement, cos, sin)
    return displacement[0] + radius * tilt, max(free_height + radial - place * tilt, 0.0)


@inlined
def _on_ring(ring: _Ring, ball: _Spring, height: float) -> tuple[tuple[float, float, float], _Spring]:
    """The derivatives of a ball's energy by the ring's (x, r, t), as `add_element` takes them."""
    (radius, place, _), (_, thrust, load, aa, ar, rr) = ring, ball
    if height == 0.0:  # the contact has reached 90°, where the arcs end
        load = ar = rr = 0.0
    at, rt = radius * aa - place * ar, radius * ar - place * rr
    return (thrust, load, radius * thrust - place * load), (aa, ar, at, rr, rt, radius * at - place * rt)


@kernel
def _add_seated_balls(
    constants: Floats, ring: _Ring, stations: int, phase: float, displacement: Floats, force: Floats, stiffness: Floats
) -> float:
    energy = 0.0
    for station in range(stations):
        angle = phase + 2 * math.pi * station / stations
        cos, sin = math.cos(angle), math.sin(angle)
        shift, height = _pressed(ring, displacement, cos, sin)
        ball = _seated_ball(constants, shift, height)
        if ball[0] > 0.0:
            energy += ball[0]
            gradient, hessian = _on_ring(ring, ball, height)
            add_element(force, stiffness, cos, sin, gradient, hessian)
    return energy


@kernel(fastmath={"reassoc", "contract", "nsz"})
def _add_diagonals(
    constants: Floats, ring: _Ring, stations: int, phase: float, displacement: Floats, force: Floats, stiffness: Floats
) -> float:
    """The sums of `add_element`, kept in local variables so that the loop is vectorised.

    Their names end in the factors that they carry: c for the cosine of the ball's angle, s for its sine.
    """
    offset, slack = constants[OFFSET] + constants[OFFSET + 1], constants[SLACK] + constants[SLACK + 1]
    energy = x = r_c = r_s = t_c = t_s = xx = xr_c = xr_s = xt_c = xt_s = 0.0
    rr_cc = rr_cs = rr_ss = rt_cc = rt_cs = rt_ss = tt_cc = tt_cs = tt_ss = 0.0
    for station in range(stations):
        angle = phase + 2 * math.pi / stations * station
        c, s = cosine(angle), cosine(angle - 0.5 * math.pi)
        shift, height = _pressed(ring, displacement, c, s)
        ball = _sum(
            _spring(max(offset + shift, 0.0), height, slack, constants[BALL_STIFFNESS]),
            _spring(-max(offset - shift, 0.0), height, slack, constants[BALL_STIFFNESS]),
        )
        (thrust, r, t), (aa, xr, xt, rr, rt, tt) = _on_ring(ring, ball, height)
        energy, x, xx = energy + ball[0], x + thrust, xx + aa
        r_c, r_s, t_c, t_s = r_c + r * c, r_s + r * s, t_c + t * c, t_s + t * s
        xr_c, xr_s, xt_c, xt_s = xr_c + xr * c, xr_s + xr * s, xt_c + xt * c, xt_s + xt * s
        rr_cc, rr_cs, rr_ss = rr_cc + rr * c * c, rr_cs + rr * c * s, rr_ss + rr * s * s
        rt_cc, rt_cs, rt_ss = rt_cc + rt * c * c, rt_cs + rt * c * s, rt_ss + rt * s * s
        tt_cc, tt_cs, tt_ss = tt_cc + tt * c * c, tt_cs + tt * c * s, tt_ss + tt * s * s
    slopes = (
        (xx, xr_c, xr_s, xt_s, -xt_c),
        (xr_c, rr_cc, rr_cs, rt_cs, -rt_cc),
        (xr_s, rr_cs, rr_ss, rt_ss, -rt_cs),
        (xt_s, rt_cs, rt_ss, tt_ss, -tt_cs),
        (-xt_c, -rt_cc, -rt_cs, -tt_cs, tt_cc),
    )
    for row, total in enumerate((x, r_c, r_s, t_s, -t_c)):
        force[row] += total
        for column in range(5):
            stiffness[row, column] += slopes[row][column]
    return energy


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
    energy = 0.0
    for row in range(int(constants[ROWS])):
        place = (row - 0.5 * (constants[ROWS] - 1)) * constants[ROW_SPACING]
        ring = (constants[PITCH_RADIUS], place, constants[HEIGHT] - 0.5 * clearance)
        if constants[UNEQUAL_SHIMS]:
            energy += _add_seated_balls(constants, ring, stations, phase, displacement, force, stiffness)
        else:
            energy += _add_diagonals(constants, ring, stations, phase, displacement, force, stiffness)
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
        cos, sin = math.cos(angles[index]), math.sin(angles[index])
        for state in range(clearances.size):
            for row in range(rows):
                place = (row - 0.5 * (rows - 1)) * constants[ROW_SPACING]
                own = (constants[PITCH_RADIUS], place, constants[HEIGHT] - 0.5 * clearances[state])
                shift, height = _pressed(own, displacements[state], cos, sin)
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
