"""A cylindrical roller in time: radial, orbital, spin, tilt and skew motion. Ma et al. (2024), Eq 1–11, 24 and 25."""

import math

import numpy as np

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
from engine.dynamics.records import CRUSHED, DAMPING, HOT, INNER, PADDED_SLICES, POCKETS, SLIDING, Record, Records

# A power does not vectorise, and square roots do. So δ^(1/9) is a polynomial in δ^(1/8): within 0.01 % for δ from a
# millionth of the largest approach up to it.
_ROOTS = np.linspace(0.17, 1.0, 60)
_P5, _P4, _P3, _P2, _P1, _P0 = (float(term) for term in np.polyfit(_ROOTS, _ROOTS ** (8 / 9), 5, w=1 / _ROOTS))


@kernel(**HOT)
def slice_sums(row: Record, approach: float, slope: float) -> tuple[float, float, float, float, float, float]:
    """Σ δ^(10/9)·x^k and Σ δ^(1/9)·x^k over the slices for k = 0, 1, 2, with δ in units of the largest approach."""
    scale = 1.0 / row.max_approach
    load = moment = spread = stiffness = coupling = bending = 0.0
    positions, drops = row.position, row.drop
    for index in range(PADDED_SLICES):
        place = positions[index]
        depth = (approach + slope * place - drops[index]) * scale
        depth = depth if depth > 0.0 else 0.0
        root = math.sqrt(math.sqrt(math.sqrt(depth)))
        secant = _P0 + root * (_P1 + root * (_P2 + root * (_P3 + root * (_P4 + root * _P5))))
        secant = secant if depth > 0.0 else 0.0
        stiffness += secant
        coupling += secant * place
        bending += secant * place * place
        load += secant * depth
        moment += secant * place * depth
        spread += secant * place * place * depth
    return load, moment, spread, stiffness, coupling, bending


@kernel(**HOT)
def _press(row: Record, approach: float, slope: float, rate: float, slope_rate: float) -> tuple[Triple, Triple]:
    """Load, moment and stiffness of one raceway contact; its elastic load, and that load's centre and variance."""
    reach = approach + abs(slope) * row.half_length
    if reach <= 0.0:
        return (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    if not reach < row.max_approach:
        row.status = CRUSHED
    load, moment, spread, stiffness, coupling, bending = slice_sums(row, approach, slope)
    if load == 0.0:
        return (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    unit = row.stiffness[INNER]
    tangent = 10.0 / 9.0 * unit / row.max_approach
    damping = row.damping_time * tangent * (stiffness * rate + coupling * slope_rate)
    damping_moment = row.damping_time * tangent * (coupling * rate + bending * slope_rate)
    if damping < -unit * load:  # a contact cannot pull
        damping, damping_moment = -unit * load, -unit * moment
    row.losses[DAMPING] += damping * rate + damping_moment * slope_rate
    centre = moment / load
    return (
        (unit * load + damping, unit * moment + damping_moment, tangent * stiffness),
        (unit * load, centre, max(spread / load - centre * centre, 0.0)),
    )


@kernel(**HOT)
def advance_roller(
    row: Record, roller: Record, tables: Floats, patches: Records, outside: Triple, pocket: Triple, step: float
) -> float:
    """Advance a roller's speeds, tilt and skew, and return the stiffness of its contacts.

    outside: the axial, radial and tangential force of all but the raceways. pocket: the pocket's push, its radial
    friction, and their place along the roller.
    """
    orbit_radius = row.pitch_radius + roller.radial
    orbit = roller.tangential_speed / orbit_radius
    shift, side_shift, ring_tilt, ring_skew = seen_from(roller, row.displacement)
    shift_rate, side_rate, ring_tilt_rate, ring_skew_rate = seen_from(roller, row.velocity)
    radial, tangential = outside[1], outside[2]
    tilting, skewing = pocket[1] * pocket[2], pocket[0] * pocket[2] + _rib_moment(row, roller)
    stiffness, count = 0.0, 0
    for ring in range(2):
        inner = 1.0 if ring == INNER else 0.0
        side = 1.0 - 2.0 * inner
        approach = inner * shift + side * roller.radial - (1.0 - inner) * row.radial_play
        slope = inner * ring_tilt + side * roller.tilt
        skew = inner * ring_skew + side * roller.skew
        rate = inner * (shift_rate + orbit * side_shift) + side * roller.radial_speed
        slope_rate = inner * ring_tilt_rate + side * roller.tilt_rate + orbit * skew
        (load, moment, tangent), (elastic, centre, variance) = _press(row, approach, slope, rate, slope_rate)

        reach = side * row.radius
        track = orbit_radius + reach - inner * shift
        skew_slip = roller.skew_rate - inner * ring_skew_rate
        slip = roller.tangential_speed + reach * roller.spin + centre * skew_slip
        slip -= inner * (row.speed * track + side_rate)
        rolling = 0.5 * ((inner * row.speed - orbit) * track + (roller.spin - orbit) * reach)
        roller.approach[ring], roller.slope[ring], roller.load[ring] = approach, slope, elastic
        roller.sliding[ring], roller.rolling[ring] = abs(slip), abs(rolling)
        if elastic == 0.0:
            continue
        # An eccentric ring is a wedge, which holds back a roller on its way into the load zone.
        wedge = (inner * load * side_shift + moment * skew) / orbit_radius
        radial, tangential, tilting = radial - side * load, tangential - wedge, tilting - side * moment
        stiffness += tangent
        if ring == INNER:
            push_ring(row, roller, (0.0, -load, wedge), -moment, 0.0)
        film = film_at(row, tables[ring], elastic, abs(rolling))
        sliding = math.sqrt(slip * slip + variance * skew_slip * skew_slip)
        grip = elastic * traction_secant(row, film, sliding, abs(rolling))
        loss = float(SLIDING)
        set_patch(patches[count], loss, grip, slip, (1.0, reach, centre), (inner * track, inner, inner * centre))
        set_patch(patches[count + 1], loss, grip * variance, skew_slip, (0.0, 0.0, 1.0), (0.0, 0.0, inner))
        set_rolling_patch(patches[count + 2], film[0], rolling, inner, orbit_radius, reach, 0.0)
        count += 3

    gyroscopic = row.polar_inertia * roller.spin - row.transverse_inertia * orbit
    roller.radial_speed += step * radial / row.mass
    roller.tilt_rate += step * (tilting - gyroscopic * roller.skew_rate) / row.transverse_inertia
    spinning = math.copysign(row.radius, pocket[0]) * pocket[1]
    inertias = (row.mass, row.polar_inertia, row.transverse_inertia)
    change = rub(
        row, roller, patches, count, inertias, (tangential, spinning, skewing + gyroscopic * roller.tilt_rate), step
    )
    roller.tangential_speed += change[0]
    roller.spin += change[1]
    roller.skew_rate += change[2]
    roller.tilt += step * (roller.tilt_rate + orbit * roller.skew)
    roller.skew += step * (roller.skew_rate - orbit * roller.tilt)
    return stiffness


@kernel(**HOT)
def _rib_moment(row: Record, roller: Record) -> float:
    """The moment with which the ribs, or the pocket's ends, stop a roller from skewing further."""
    excess = abs(roller.skew) - row.max_skew
    if excess <= 0.0:
        return 0.0
    side, arm_squared = math.copysign(1.0, roller.skew), row.radius * row.radius
    elastic = row.pocket_stiffness * arm_squared * excess
    moment = max(elastic + row.pocket_damping * arm_squared * side * roller.skew_rate, 0.0)
    row.losses[POCKETS] += (moment - elastic) * side * roller.skew_rate
    return -side * moment
