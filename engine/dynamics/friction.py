"""Traction and rolling resistance in time, and what an element feels of the inner ring.

Traction is far stiffer than any contact at a low rolling speed. So a step takes each rubbing place as a damper with
the secant of the traction curve, and solves for the new speeds implicitly. That is stable at any step, and exact in
the steady state.
"""

import math

from engine.common.arrays import Floats
from engine.common.kernels import kernel
from engine.dynamics.records import (
    FLUIDITY,
    HOT,
    RESISTANCE,
    ROLLING,
    SHEAR_RATIO,
    TABLE_LOADS,
    TABLE_SPEEDS,
    Record,
    Records,
)

Triple = tuple[float, float, float]


@kernel(**HOT)
def film_at(row: Record, table: Floats, load: float, rolling: float) -> Triple:
    """Rolling resistance, fluidity and shear ratio, interpolated in one raceway's table."""
    along = math.sqrt(math.sqrt(load / row.max_load)) * (TABLE_LOADS - 1)
    across = rolling / row.max_rolling_speed * (TABLE_SPEEDS - 1)
    # Written so that NaN also lands inside the table.
    along = along if along < TABLE_LOADS - 1.001 else TABLE_LOADS - 1.001
    across = across if across < TABLE_SPEEDS - 1.001 else TABLE_SPEEDS - 1.001
    i, j = int(along), int(across)
    resistance = fluidity = shear_ratio = 0.0
    for di in range(2):
        for dj in range(2):
            weight = (along - i if di else 1.0 - along + i) * (across - j if dj else 1.0 - across + j)
            resistance += weight * table[i + di, j + dj, RESISTANCE]
            fluidity += weight * table[i + di, j + dj, FLUIDITY]
            shear_ratio += weight * table[i + di, j + dj, SHEAR_RATIO]
    return resistance, fluidity, shear_ratio


@kernel(**HOT)
def traction_secant(row: Record, film: Triple, sliding: float, rolling: float) -> float:
    """The traction coefficient divided by the sliding speed [s/m]."""
    rolling = max(rolling, 1e-3 * row.max_rolling_speed)
    sliding = max(sliding, 1e-8 * rolling)
    if row.is_eyring:
        return min(film[SHEAR_RATIO] * math.asinh(film[FLUIDITY] * sliding), row.traction_d) / sliding
    # Ma et al. (2024), Eq 10, with a decaying exponential and A = −D.
    slip = sliding / rolling
    decay = math.exp(-min(row.traction_c * slip, 40.0))
    return ((row.traction_b * slip - row.traction_d) * decay + row.traction_d) / sliding


@kernel(**HOT)
def set_patch(patch: Record, loss: float, grip: float, slip: float, element: Triple, ring: Triple) -> None:
    """ring: the patch's turn, tangential and skew terms. Those of slip across the track are left at zero."""
    patch.loss, patch.grip, patch.slip = loss, grip, slip
    patch.first, patch.second, patch.third = element
    patch.ring_turn, patch.ring_tangential, patch.ring_skew = ring
    patch.ring_axial = patch.ring_radial = patch.ring_tilt = 0.0


@kernel(**HOT)
def set_rolling_patch(
    patch: Record, resistance: float, rolling: float, inner: float, orbit_radius: float, radial: float, axial: float
) -> None:
    """The film's inlet holds back both surfaces with the force `resistance`, and so takes 2·resistance·|rolling|.

    inner: 1 on the inner ring, else 0. radial, axial: from the element's centre to the contact.
    """
    ring_radius = orbit_radius + radial
    orbit = -0.5 * (ring_radius + radial) / orbit_radius
    grip = 2.0 * resistance / max(abs(rolling), 1e-12)
    ring = (-0.5 * ring_radius * inner, orbit * inner, 0.0)
    set_patch(patch, float(ROLLING), grip, rolling, (orbit, 0.5 * radial, -0.5 * axial), ring)


@kernel(**HOT)
def rub(
    row: Record, element: Record, patches: Records, count: int, inertias: Triple, forces: Triple, step: float
) -> Triple:
    """The change of three speeds of an element in one step. Books the reaction on the ring, the drive and the loss."""
    a, d, f = inertias[0] / step, inertias[1] / step, inertias[2] / step
    b = c = e = 0.0
    x, y, z = forces
    for index in range(count):
        patch = patches[index]
        first, second, third = patch.grip * patch.first, patch.grip * patch.second, patch.grip * patch.third
        a += first * patch.first
        b += first * patch.second
        c += first * patch.third
        d += second * patch.second
        e += second * patch.third
        f += third * patch.third
        x -= first * patch.slip
        y -= second * patch.slip
        z -= third * patch.slip
    # Gauss's elimination of the symmetric, positive definite system [[a, b, c], [b, d, e], [c, e, f]].
    over_a = 1.0 / a
    d, e, y = d - b * b * over_a, e - b * c * over_a, y - b * x * over_a
    over_d = 1.0 / d
    z = (z - c * x * over_a - e * y * over_d) / (f - c * c * over_a - e * e * over_d)
    y = (y - e * z) * over_d
    x = (x - b * y - c * z) * over_a

    turn = axial = radial = tangential = tilt = skew = 0.0
    for index in range(count):
        patch = patches[index]
        slip = patch.slip + patch.first * x + patch.second * y + patch.third * z
        force = patch.grip * slip
        row.losses[int(patch.loss)] += force * slip
        turn += force * patch.ring_turn
        axial += force * patch.ring_axial
        radial += force * patch.ring_radial
        tangential += force * patch.ring_tangential
        tilt += force * patch.ring_tilt
        skew += force * patch.ring_skew
    row.drive_power -= turn * row.speed
    push_ring(row, element, (axial, radial, tangential), tilt, skew)
    return x, y, z


@kernel(**HOT)
def push_ring(row: Record, element: Record, force: Triple, tilt: float, skew: float) -> None:
    """Add a force, and the moments that tilt and skew the ring's axis, from an element's frame to the inner ring."""
    row.force[0] += force[0]
    row.force[1] += force[1] * element.cos - force[2] * element.sin
    row.force[2] += force[1] * element.sin + force[2] * element.cos
    row.force[3] -= tilt * element.sin + skew * element.cos
    row.force[4] += tilt * element.cos - skew * element.sin


@kernel(**HOT)
def seen_from(element: Record, motion: Floats) -> tuple[float, float, float, float]:
    """The radial, tangential, tilt and skew parts of the ring's displacement or velocity at an element."""
    return (
        motion[1] * element.cos + motion[2] * element.sin,
        motion[2] * element.cos - motion[1] * element.sin,
        motion[4] * element.cos - motion[3] * element.sin,
        -motion[4] * element.sin - motion[3] * element.cos,
    )
