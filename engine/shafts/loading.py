"""Everything that loads a shaft, as point loads that are linear in eight load terms.

The terms are 1 (weight and steady loads), the torque, its magnitude (gears push apart whichever way they drive),
and Fx, Fy, Fz, My and Mz at the hub. A wrench is (Fx, Fy, Fz, My, Mz, Mx).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.shafts.model import FREEDOMS, Gear, ShaftModel

STEADY, TORQUE, TORQUE_MAGNITUDE, HUB = 0, 1, 2, 3
TERMS = HUB + FREEDOMS
TWIST = FREEDOMS
"""The place of Mx in a wrench."""

_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


def load_terms(torque: ArrayLike = 0.0, hub: ArrayLike | None = None) -> Floats:
    """The terms (8, n) of n states, from their torques (n,) and hub loads (5, n). Single values are repeated."""
    at_hub = np.zeros((FREEDOMS, 1)) if hub is None else np.asarray(hub, dtype=float).reshape(FREEDOMS, -1)
    terms = np.empty((TERMS, max(np.size(torque), at_hub.shape[1])))
    terms[STEADY] = 1.0
    terms[TORQUE] = torque
    terms[TORQUE_MAGNITUDE] = np.abs(terms[TORQUE])
    terms[HUB:] = at_hub
    return terms


def applied_loads(shaft: ShaftModel, breaks: ArrayLike = ()) -> tuple[Floats, Floats]:
    """The positions (m,) of the loads on the shaft, and their wrenches for a unit of each term (m, 6, 8).

    The shaft's weight stands at two Gauss points between any two section ends or `breaks`. That is exact for the
    moments and the deflections at those places, which are at most cubic in a load's position.
    """
    positions, wrenches = concentrated_loads(shaft)
    if not shaft.self_weight:
        return positions, wrenches
    edges = shaft.edges
    ends = np.unique(np.concatenate([edges, np.clip(breaks, 0.0, edges[-1])]))
    lengths = np.diff(ends)
    areas = np.array([section.area for section in shaft.sections])[np.searchsorted(edges[1:-1], ends[:-1], "right")]
    points = (ends[:-1, None] + lengths[:, None] * _GAUSS_POINTS).ravel()
    weights = np.zeros((points.size, 6, TERMS))
    weights[:, :3, STEADY] = np.outer(np.repeat(shaft.density * areas * lengths / 2, 2), shaft.gravity)
    return np.concatenate([positions, points]), np.concatenate([wrenches, weights])


def concentrated_loads(shaft: ShaftModel) -> tuple[Floats, Floats]:
    """As `applied_loads`, without the weight of the shaft itself."""
    positions, wrenches = [], []
    for gear in shaft.gears:
        wrench = mesh_wrench(gear)
        wrench[:3, STEADY] = gear.mass * shaft.gravity
        positions.append(gear.position)
        wrenches.append(wrench)
    for load in shaft.point_loads:
        wrench = np.zeros((6, TERMS))
        wrench[:FREEDOMS, STEADY] = load.force
        wrench[:3, STEADY] += load.mass * shaft.gravity
        positions.append(load.position)
        wrenches.append(wrench)
    if shaft.hub_position is not None:
        wrench = np.zeros((6, TERMS))
        wrench[:FREEDOMS, HUB:] = np.eye(FREEDOMS)
        wrench[TWIST, TORQUE] = 1.0
        positions.append(shaft.hub_position)
        wrenches.append(wrench)
    coupling = np.zeros((6, TERMS))
    coupling[TWIST, TORQUE] = -sum(wrench[TWIST, TORQUE] for wrench in wrenches)
    positions.append(shaft.length if shaft.coupling_position is None else shaft.coupling_position)
    return np.array(positions), np.array([*wrenches, coupling])


def mesh_wrench(gear: Gear) -> Floats:
    """What the mesh puts on the shaft's axis for a unit of each term (6, 8)."""
    cosine, sine = math.cos(gear.mesh_angle), math.sin(gear.mesh_angle)
    tangential = gear.torque_share / gear.radius
    radial = abs(tangential) * math.tan(gear.pressure_angle) / math.cos(gear.helix_angle)
    axial = tangential * math.tan(gear.helix_angle)
    bending = axial * gear.radius
    wrench = np.zeros((6, TERMS))
    wrench[:, TORQUE] = axial, -tangential * sine, tangential * cosine, -bending * sine, bending * cosine, 0.0
    wrench[TWIST, TORQUE] = -gear.torque_share
    wrench[1:3, TORQUE_MAGNITUDE] = radial * cosine, radial * sine
    return wrench
