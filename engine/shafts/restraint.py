"""Whether the supports hold a shaft, and whether statics alone gives their loads."""

from dataclasses import replace

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.common.errors import InputError
from engine.shafts.beam import resultant, rigid_motion
from engine.shafts.loading import TERMS, applied_loads
from engine.shafts.model import FREEDOMS, ShaftModel

_NEGLIGIBLE = 1e-9


def held_freedoms(shaft: ShaftModel) -> Bools:
    """Which of the supports' freedoms (5·supports,) hold the shaft."""
    return np.array([support.held for support in shaft.supports], dtype=bool).ravel()


def held_modes(shaft: ShaftModel) -> slice:
    """The rigid motions that the supports resist: all five, or all but sliding along the axis."""
    radial = [support for support in shaft.supports if support.radial]
    if not radial:
        raise InputError(
            "Nothing holds the shaft radially: it has no support, or every support is radially free. "
            "Add a support, or let one carry radial load."
        )
    span = np.ptp([support.position for support in radial])
    if span < 1e-6 * shaft.length and not any(support.held[3] for support in shaft.supports):
        raise InputError(
            f'Nothing keeps the shaft from tipping about "{radial[0].name}": a pin or a spherical roller bearing takes '
            "no moment, and no other support carries radial load at another position. Add one, or move one."
        )
    return slice(0 if any(support.held[0] for support in shaft.supports) else 1, FREEDOMS)


def check_thrust(shaft: ShaftModel, terms: Floats) -> None:
    """Refuse states (8, n) that push the shaft along its axis if no support takes thrust."""
    if held_modes(shaft).start == 0:
        return
    by_load = applied_loads(shaft)[1][:, 0]
    thrust = np.abs(by_load.sum(axis=0) @ terms)
    if np.any(thrust > _NEGLIGIBLE * np.abs(by_load).sum(axis=0) @ np.abs(terms)):
        raise InputError(
            f"Nothing holds the shaft along its axis, and the loads push it with up to {thrust.max() / 1e3:.3g} kN. "
            "Let a support take thrust: a four-point or spherical roller bearing, or a pin."
        )


def is_determinate(shaft: ShaftModel) -> bool:
    """Two supports that take no moment, at most one of which takes thrust."""
    if any(support.held[3] for support in shaft.supports):
        return False
    return int(held_freedoms(shaft).sum()) == FREEDOMS - held_modes(shaft).start


def without_indifferent_parts(shaft: ShaftModel) -> ShaftModel:
    """A shaft with the same support loads: where statics alone gives them, its bearings make no difference."""
    if not is_determinate(shaft):
        return shaft
    pins = tuple(replace(support, bearing=None, axial=support.held[0]) for support in shaft.supports)
    return replace(shaft, supports=pins)


def lever_rule(shaft: ShaftModel) -> Floats:
    """The forces (supports, 5, 8) on the supports of a determinate shaft for a unit of each load term."""
    held, modes = held_freedoms(shaft), held_modes(shaft)
    motion = rigid_motion([support.position for support in shaft.supports]).reshape(-1, FREEDOMS)
    forces = np.zeros((held.size, TERMS))
    forces[held] = np.linalg.solve(motion[held, modes].T, resultant(*applied_loads(shaft))[modes])
    return forces.reshape(-1, FREEDOMS, TERMS)
