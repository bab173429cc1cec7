"""Statics of a stepped Timoshenko beam, in closed form: no mesh, so a support may stand anywhere."""

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.shafts.loading import TWIST, applied_loads
from engine.shafts.model import FREEDOMS, ShaftModel

_SAME_PLACE = 1e-9  # m; sums of section lengths miss a typed position by rounding


def rigid_motion(positions: ArrayLike) -> Floats:
    """The displacements (m, 5, 5) at the positions for each unit displacement of a rigid shaft at x = 0.

    Its transpose carries a force from a position to x = 0.
    """
    x = np.asarray(positions, dtype=float)
    motion = np.zeros((*x.shape, FREEDOMS, FREEDOMS)) + np.eye(FREEDOMS)
    motion[..., 1, 4] = x
    motion[..., 2, 3] = -x
    return motion


def resultant(positions: Floats, wrenches: Floats) -> Floats:
    """The force (5, k) at x = 0 that equals the wrenches (m, 5 or 6, k)."""
    return np.einsum("mji,mjk->ik", rigid_motion(positions), wrenches[:, :FREEDOMS])


def bending(shaft: ShaftModel, at: Floats, positions: Floats, wrenches: Floats) -> Floats:
    """The displacements (len(at), 5, k) under wrenches (m, 5 or 6, k), of the shaft clamped at x = 0.

    By the unit-load method: the deflection at x under a unit force at a is the integral, up to the nearer of the
    two, of (x − s)(a − s)/EI + 1/(κGA). Beyond its ends the shaft continues as a rigid arm.
    """
    if shaft.rigid:
        return np.zeros((at.size, FREEDOMS, wrenches.shape[2]))
    x, a = at[:, None], positions[None, :]
    integrals = _compliance_integrals(shaft, np.concatenate([at, positions]))
    zeroth, first, second, shear, stretch = np.where(
        x < a, integrals[:, : at.size, None], integrals[:, None, at.size :]
    )
    shift_by_force = x * a * zeroth - (x + a) * first + second + shear
    shift_by_moment = x * zeroth - first
    turn_by_force = a * zeroth - first
    fx, fy, fz, my, mz = (wrenches[:, freedom] for freedom in range(FREEDOMS))
    along_axes = (
        stretch @ fx,
        shift_by_force @ fy + shift_by_moment @ mz,
        shift_by_force @ fz - shift_by_moment @ my,
        zeroth @ my - turn_by_force @ fz,
        zeroth @ mz + turn_by_force @ fy,
    )
    return np.stack(along_axes, axis=1)


def _compliance_integrals(shaft: ShaftModel, upper: Floats) -> Floats:
    """The integrals (5, m) of 1/EI, s/EI, s²/EI, 1/κGA and 1/EA from 0 to each upper limit."""
    edges = shaft.edges
    start, end = edges[:-1], np.clip(upper[:, None], edges[:-1], edges[1:])
    flexural = np.array([1 / (shaft.youngs_modulus * part.second_moment) for part in shaft.sections])
    shear = np.array([1 / (shaft.shear_modulus * part.shear_area(shaft.poisson_ratio)) for part in shaft.sections])
    axial = np.array([1 / (shaft.youngs_modulus * part.area) for part in shaft.sections])
    moments = [(end**power - start**power) @ flexural / power for power in (1, 2, 3)]
    return np.array([*moments, (end - start) @ shear, (end - start) @ axial])


def section_wrenches(shaft: ShaftModel, at: ArrayLike, after: ArrayLike, terms: Floats, forces: Floats) -> Floats:
    """What the shaft upwind of each position puts on the rest: (len(at), 6, n) as Fx, Fy, Fz, My, Mz, Mx.

    after: whether a load that stands exactly there counts as upwind; one value, or one for each position.
    terms: the load terms (8, n). forces: what the shaft puts on its supports (supports, 5, n).
    """
    x = np.asarray(at, dtype=float)
    limit = x + np.where(after, _SAME_PLACE, -_SAME_PLACE)

    def carried(positions: Floats) -> tuple[Floats, Floats]:
        upwind = (positions < limit[:, None]).astype(float)
        return upwind, upwind[..., None, None] * rigid_motion(positions - x[:, None])

    positions, wrenches = applied_loads(shaft, x)
    upwind, arms = carried(positions)
    by_term = np.empty((x.size, 6, terms.shape[0]))
    by_term[:, :FREEDOMS] = np.tensordot(arms, wrenches[:, :FREEDOMS], axes=([1, 2], [0, 1]))
    by_term[:, TWIST] = upwind @ wrenches[:, TWIST]
    total = by_term @ terms
    _, arms = carried(np.array([support.position for support in shaft.supports]))
    total[:, :FREEDOMS] -= np.tensordot(arms, forces, axes=([1, 2], [0, 1]))
    return total
