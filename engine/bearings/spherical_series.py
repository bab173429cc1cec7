"""A spherical roller bearing under a long series of loads, in one compiled call."""

import math

import numpy as np

from engine.bearings.response_record import Loading
from engine.bearings.spherical import AXIAL_FACTORS, SphericalRoller
from engine.bearings.spherical_balance import Constants, balance_series
from engine.bearings.spherical_life import condense_risks
from engine.common.arrays import Floats
from engine.common.elementary import cosine
from engine.common.kernels import kernel


def spherical_loading(bearing: SphericalRoller, forces: Floats, angles: Floats) -> Loading:
    """For C-contiguous forces (5, samples) and angles (elements, samples)."""
    values, element_loads = np.empty((15, forces.shape[1])), np.empty((2, *angles.shape))
    contact = (bearing.balance_constants, bearing.unit_contact, 1 / math.tan(bearing.contact_angle))
    _load(contact, bearing.laminae.table, forces, angles, values, element_loads)
    radial, equivalent, static, pressure, overrun, points = values[:6]
    max_loads, risks, risk_loads = values[6:8], values[8:10], values[10:12]
    return Loading(radial, equivalent, static, max_loads, pressure, overrun, points, risks, risk_loads, element_loads)


@kernel
def _load(
    contact: tuple[Constants, tuple[float, float, float], float],
    table: tuple[Floats, float],
    forces: Floats,
    angles: Floats,
    values: Floats,
    element_loads: Floats,
) -> None:
    """All passes in one call: after each call a thread may have to wait for the GIL."""
    (constants, unit_contact, cotangent), approaches = contact, values[12:]
    _bearing_loads(forces, cotangent, values[0], values[1], values[2])
    balance_series(values[0], forces[0], constants, approaches)
    _roller_loads(unit_contact, forces, angles, approaches, values, element_loads)
    condense_risks(approaches, table[0], table[1], values[8:10], values[10:12])


@kernel
def _bearing_loads(forces: Floats, cotangent: float, radial: Floats, equivalent: Floats, static: Floats) -> None:
    limit, light, heavy, at_rest = AXIAL_FACTORS
    for sample in range(radial.size):
        load, thrust = math.sqrt(forces[1, sample] ** 2 + forces[2, sample] ** 2), abs(forces[0, sample]) * cotangent
        radial[sample], static[sample] = load, load + at_rest * thrust
        equivalent[sample] = load + light * thrust if thrust <= limit * load else heavy * (load + thrust)


@kernel(fastmath={"contract"})
def _roller_loads(
    unit_contact: tuple[float, float, float],
    forces: Floats,
    angles: Floats,
    approaches: Floats,
    values: Floats,
    element_loads: Floats,
) -> None:
    """Fill rows 3 to 7 of `values`, and the loads of the rollers at the angles."""
    stiffness, pressure, length = unit_contact
    for sample in range(values.shape[1]):
        upwind, downwind = max(approaches[0, sample], 0.0), max(approaches[1, sample], 0.0)
        upwind_root, downwind_root = math.sqrt(upwind), math.sqrt(downwind)
        root = max(upwind_root, downwind_root)
        values[3, sample], values[4, sample] = pressure * root, 1.0 - 1.0 / max(length * root, 1e-3)
        values[5, sample] = 2.0 if root > 0.0 else 0.0
        values[6, sample], values[7, sample] = stiffness * upwind * upwind_root, stiffness * downwind * downwind_root
    for element in range(angles.shape[0]):
        for sample in range(values.shape[1]):
            angle = angles[element, sample]
            along = forces[1, sample] * cosine(angle) + forces[2, sample] * cosine(angle - 0.5 * math.pi)
            eased = approaches[2, sample] * (1.0 - along / max(values[0, sample], 1e-300))
            upwind, downwind = max(approaches[0, sample] - eased, 0.0), max(approaches[1, sample] - eased, 0.0)
            element_loads[0, element, sample] = stiffness * upwind * math.sqrt(upwind)
            element_loads[1, element, sample] = stiffness * downwind * math.sqrt(downwind)
