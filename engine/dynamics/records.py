"""The records that the time-stepping kernels share. SI units.

An element is described in the frame that orbits with it: axial, radial and tangential, right-handed in that order.
Its angle runs from +y towards +z. Positions are at whole steps, and speeds half a step behind.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.bearings.cylindrical_slices import SLICES

Record = Any
"""One entry of a structured array, whose fields a kernel reads as attributes."""
Records = NDArray[Any]

HOT: dict[str, Any] = {"fastmath": {"reassoc", "contract", "arcp", "nsz", "afn"}, "_nrt": False}
"""Kernel options: sums may be vectorised, NaN keeps its meaning, and nothing is allocated or reference-counted."""

PADDED_SLICES = 8 * -(-SLICES // 8)
"""The static model's slices, and dummies that fill the last vector register."""
INNER, OUTER = 0, 1
"""A contact's number is its ring's, plus 2 on the second diagonal of a four-point bearing."""

LOSSES = ("sliding", "rolling", "drag", "pockets", "guide", "damping")
SLIDING, ROLLING, DRAG, POCKETS, GUIDE, DAMPING = range(len(LOSSES))

RUNNING, STEP_TOO_LONG, CRUSHED = range(3)
"""The status of a row."""

RESISTANCE, FLUIDITY, SHEAR_RATIO = range(3)
"""The last index of the film tables, which run over row, ring, load and rolling speed."""
TABLE_LOADS, TABLE_SPEEDS = 96, 16


def _record(scalars: str, **arrays: int) -> np.dtype[Any]:
    fields: list[Any] = [(name, np.float64) for name in scalars.split()]
    return np.dtype(fields + [(name, np.float64, (size,)) for name, size in arrays.items()], align=True)


ELEMENT = _record(
    "angle cos sin radial axial radial_speed axial_speed tangential_speed"
    " spin radial_spin tangential_spin"  # absolute, about the three axes
    " tilt skew tilt_rate skew_rate"  # radial and tangential slope of a roller's axis, and their absolute rates
    " pocket_load",
    load=4,
    sliding=4,  # of a ball: the mean over its ellipse, weighted by pressure
    rolling=4,
    approach=2,  # of a roller, at its middle
    slope=2,  # of that approach along the roller
)

ROW = _record(
    "is_ball first count status speed pitch_radius radius half_length mass polar_inertia transverse_inertia"
    " radial_play"  # half the clearance, all of it given to the outer ring
    " max_approach max_load damping_time drag gravity_y gravity_z"
    " is_eyring traction_b traction_c traction_d max_rolling_speed"
    " pocket_play pocket_stiffness pocket_damping cage_friction max_skew"
    " cage_mass cage_inertia guide_radius guide_play guide_stiffness guide_film guide_shear"
    " cage_angle cage_speed cage_y cage_z cage_speed_y cage_speed_z cage_force_y cage_force_z cage_torque"
    " drive_power",
    stiffness=2,  # by ring: load at max_approach, of one slice or of a ball
    arc_radius=2,  # of the circle on which a ball's centre touches an arc
    arc_axial=2,  # the centre of the first diagonal's arc, from the ball's nominal place
    arc_radial=2,
    max_half_length=2,  # of the contact ellipse at max_approach
    surface_curvature=2,  # of the pressed surface, across the track
    position=PADDED_SLICES,
    drop=PADDED_SLICES,
    displacement=5,  # of the inner ring against the outer: x, y, z, rot y, rot z
    velocity=5,
    force=5,  # on the inner ring
    force_sum=5,  # this, `losses` and `drive_power` are summed over the steps of a window
    losses=len(LOSSES),
)

PATCH = _record(
    "grip slip loss"  # force = −grip · slip; `loss` indexes LOSSES
    " first second third"  # change of the slip with each of three speeds of the element
    " ring_turn ring_axial ring_radial ring_tangential ring_tilt ring_skew"  # its fall with each speed of the ring
)
"""A place where an element rubs."""
MAX_PATCHES = 32
