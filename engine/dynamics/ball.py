"""A ball of a four-point bearing in time: three translations and three spins, against four raceway arcs.

Each contact ellipse is cut into strips across the track, so that the ball's spin about the contact's normal and the
groove's curvature give sliding and friction of their own (Harris and Kotzalas, Advanced Concepts of Bearing
Technology, chapters 2 and 5).
"""

import math

from engine.common.arrays import Floats
from engine.common.kernels import kernel
from engine.dynamics.friction import (
    Triple,
    film_at,
    push_ring,
    rub,
    seen_from,
    set_patch,
    set_rolling_patch,
    traction_secant,
)
from engine.dynamics.records import CRUSHED, DAMPING, HOT, INNER, SLIDING, Record, Records

# Gauss's points and weights for Hertz's load along the major axis, which falls as 1 − t².
_STRIP_PLACES = (-0.7650553239, -0.2852315165, 0.2852315165, 0.7650553239)
_STRIP_SHARES = (0.1177110177, 0.3822889823, 0.3822889823, 0.1177110177)
_PER_CONTACT = len(_STRIP_PLACES) + 1
_ACROSS = 4 * _PER_CONTACT
"""Patches from this one on are for slip across the track."""


@kernel(**HOT)
def advance_ball(
    row: Record, ball: Record, tables: Floats, patches: Records, outside: Triple, pocket: Triple, step: float
) -> float:
    """Advance a ball's speeds, and return the stiffness of its contacts. Arguments as in `advance_roller`."""
    orbit_radius = row.pitch_radius + ball.radial
    orbit = ball.tangential_speed / orbit_radius
    shift, side_shift, tilt, skew = seen_from(ball, row.displacement)
    shift_rate, _, tilt_rate, _ = seen_from(ball, row.velocity)
    axial, radial, tangential = outside
    stiffness, touching = 0.0, 0
    for contact in range(4):
        ring = contact % 2
        inner = 1.0 if ring == INNER else 0.0
        arc_axial = row.arc_axial[ring] if contact < 2 else -row.arc_axial[ring]
        arc_track = row.pitch_radius + row.arc_radial[ring]
        along = ball.axial - arc_axial - inner * (row.displacement[0] - arc_track * tilt)
        out = ball.radial - row.arc_radial[ring] - inner * (shift + arc_axial * tilt) - (1.0 - inner) * row.radial_play
        distance = math.sqrt(along * along + out * out)
        depth = (distance - row.arc_radius[ring]) / row.max_approach
        ball.load[contact] = 0.0
        if depth <= 0.0 or (out > 0.0) == (ring == INNER):
            continue
        if not depth < 1.0:
            row.status = CRUSHED
        along, out = along / distance, out / distance
        lever = inner * (out * arc_axial - along * arc_track)
        wedge = inner * out * side_shift + lever * skew
        rate = along * (ball.axial_speed - inner * row.velocity[0]) + out * (ball.radial_speed - inner * shift_rate)
        rate -= lever * tilt_rate + orbit * wedge
        elastic = row.stiffness[ring] * depth * math.sqrt(depth)
        tangent = 1.5 * row.stiffness[ring] * math.sqrt(depth) / row.max_approach
        load = max(elastic + row.damping_time * tangent * rate, 0.0)
        row.losses[DAMPING] += (load - elastic) * rate
        axial, radial, tangential = axial - load * along, radial - load * out, tangential + load * wedge / orbit_radius
        if ring == INNER:
            push_ring(row, ball, (load * along, load * out, -load * wedge / orbit_radius), load * lever, 0.0)
        ball.load[contact] = elastic
        _set_strips(row, ball, tables[ring], patches, contact, touching, (along, out, depth))
        stiffness += tangent
        touching += 1

    # The pocket rubs at the ball's front or back. The frame's own turning gives the gyroscopic terms.
    reach, inertia = -math.copysign(row.radius, pocket[0]), row.polar_inertia
    forces = (tangential, -reach * pocket[1], reach * outside[0] + inertia * orbit * ball.tangential_spin)
    change = rub(row, ball, patches, _PER_CONTACT * touching, (row.mass, inertia, inertia), forces, step)
    ball.tangential_speed += change[0]
    ball.spin += change[1]
    ball.radial_spin += change[2]
    forces = (axial, radial, -inertia * orbit * ball.radial_spin)
    change = rub(row, ball, patches[_ACROSS:], touching, (row.mass, row.mass, inertia), forces, step)
    ball.axial_speed += change[0]
    ball.radial_speed += change[1]
    ball.tangential_spin += change[2]
    return stiffness


@kernel(**HOT)
def _set_strips(
    row: Record, ball: Record, table: Floats, patches: Records, contact: int, slot: int, normal: Triple
) -> None:
    """Fill in the patches of one contact. normal: its axial and radial part, from the ball's centre, and the depth."""
    along, out, depth = normal
    ring, load = contact % 2, ball.load[contact]
    inner = 1.0 if ring == INNER else 0.0
    orbit_radius = row.pitch_radius + ball.radial
    orbit = ball.tangential_speed / orbit_radius
    shift, side_shift, tilt, skew = seen_from(ball, row.displacement)
    shift_rate, side_rate, tilt_rate, skew_rate = seen_from(ball, row.velocity)
    axial, radial = row.radius * along, row.radius * out
    place, track = ball.axial + axial, orbit_radius + radial
    rolling = 0.5 * ((inner * row.speed - orbit) * track + (ball.spin - orbit) * radial - ball.radial_spin * axial)
    film = film_at(row, table, load, abs(rolling))
    set_rolling_patch(patches[_PER_CONTACT * slot], film[0], rolling, inner, orbit_radius, radial, axial)

    lever = -inner * (out * track + along * place)
    turn = lever * skew - inner * along * side_shift
    across = out * (ball.axial_speed - inner * row.velocity[0]) - along * (ball.radial_speed - inner * shift_rate)
    across -= row.radius * ball.tangential_spin + lever * tilt_rate + turn * row.speed
    half_length = row.max_half_length[ring] * math.sqrt(depth)
    total_grip = mean_sliding = 0.0
    for strip in range(len(_STRIP_PLACES)):
        offset = half_length * _STRIP_PLACES[strip]
        height = row.radius - 0.5 * offset * offset * row.surface_curvature[ring]
        axial, radial = height * along + offset * out, height * out - offset * along
        place = ball.axial + axial
        track = orbit_radius + radial - shift - place * tilt
        slip = ball.tangential_speed + ball.spin * radial - ball.radial_spin * axial
        slip -= inner * (row.speed * track + side_rate + place * skew_rate)
        sliding = math.sqrt(slip * slip + across * across)
        grip = load * _STRIP_SHARES[strip] * traction_secant(row, film, sliding, abs(rolling))
        patch = patches[_PER_CONTACT * slot + 1 + strip]
        set_patch(patch, float(SLIDING), grip, slip, (1.0, radial, -axial), (inner * track, inner, inner * place))
        total_grip += grip
        mean_sliding += _STRIP_SHARES[strip] * sliding
    patch = patches[_ACROSS + slot]
    set_patch(patch, float(SLIDING), total_grip, across, (out, -along, -row.radius), (turn, 0.0, 0.0))
    patch.ring_axial, patch.ring_radial, patch.ring_tilt = inner * out, -inner * along, lever
    ball.sliding[contact], ball.rolling[contact] = mean_sliding, abs(rolling)
