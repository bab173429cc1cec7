"""The displacement of one bearing of any type under a given load."""

import math

import numpy as np

from engine.bearings.forces import bearing_force
from engine.bearings.model import BearingModel
from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.kernels import kernel

_MOST_STEPS = 400
_TOLERANCE = 1e-9


def solve(
    model: BearingModel,
    loads: Floats,
    speeds: Floats | float = 0.0,
    *,
    tilts: Floats | None = None,
    phase: float | None = None,
) -> Floats:
    """Displacements [state, 5] under loads [state, 5]. Each state starts from the one before.

    tilts: [state, 2], rotations that are held, in place of the moments.
    phase: the angle of the first element, for the real elements in place of the mean over the cage's positions.
    """
    loads = np.array(loads, dtype=np.float64, order="C", ndmin=2)
    if not model.carries_thrust and loads[:, 0].any():
        raise InputError("This type of bearing carries no thrust. Set the axial load to 0, or choose another type.")
    if not model.carries_moment and loads[:, 3:].any():
        raise InputError("This type of bearing aligns itself and carries no moment. Set the moment to 0.")
    displacements = np.zeros_like(loads)
    if tilts is not None:
        displacements[:, 3:] = tilts
    # Rotations are measured by how far they move the pitch circle; a freedom that is held has the scale 0.
    turning = 2 / model.pitch_diameter if model.carries_moment and tilts is None else 0.0
    scales = np.array([model.carries_thrust, 1.0, 1.0, turning, turning])
    stations = model.stations if phase is None else model.elements
    reach = 0.01 * model.element_diameter + abs(model.clearance)
    failed = _solve_states(
        model.kind,
        model.constants,
        float(model.clearance),
        per_state(speeds, len(loads)),
        stations,
        float(phase or 0.0),
        scales,
        reach,
        loads,
        displacements,
    )
    if failed >= 0:
        force_kn, moment_knm = 1e-3 * np.linalg.norm(loads[failed, :3]), 1e-3 * np.linalg.norm(loads[failed, 3:])
        raise InputError(
            f"The bearing finds no equilibrium under {force_kn:.4g} kN and {moment_knm:.4g} kN·m. "
            "Check the loads and their units against the bearing's size, and its clearance."
        )
    return displacements


def stiffness_at(model: BearingModel, displacement: Floats, speed: float = 0.0) -> tuple[Floats, Floats]:
    """The force [5] and the tangent stiffness [5, 5], as means over the cage's positions."""
    force, stiffness = np.empty(5), np.empty((5, 5))
    state = np.array(displacement, dtype=np.float64)
    clearance = float(model.clearance)
    bearing_force(model.kind, model.constants, clearance, float(speed), model.stations, 0.0, state, force, stiffness)
    return force, stiffness


def per_state(values: Floats | float, states: int) -> Floats:
    """One value or many, as the array that kernels take."""
    return np.array(np.broadcast_to(values, states), dtype=np.float64)


@kernel
def _solve_states(
    kind: int,
    constants: Floats,
    clearance: float,
    speeds: Floats,
    stations: int,
    phase: float,
    scales: Floats,
    reach: float,
    loads: Floats,
    displacements: Floats,
) -> int:
    """Newton's method on the potential energy. Returns the first state that fails, or −1."""
    force, stiffness, step = np.empty(5), np.empty((5, 5)), np.empty(5)
    for state in range(speeds.size):
        load, position = loads[state], displacements[state]
        size = 0.0
        for freedom in range(5):
            size += abs(load[freedom]) * scales[freedom]
        for freedom in range(5):
            step[freedom] = 0.0
            if state > 0 and scales[freedom] > 0.0 and size > 0.0:
                position[freedom] = displacements[state - 1, freedom]
        least, balanced = math.inf, False
        for _ in range(_MOST_STEPS):
            energy = bearing_force(
                kind, constants, clearance, speeds[state], stations, phase, position, force, stiffness
            )
            potential, residual, firmness = energy, 0.0, 0.0
            for freedom in range(5):
                potential -= load[freedom] * position[freedom]
                force[freedom] = (load[freedom] - force[freedom]) * scales[freedom]
                residual += abs(force[freedom])
                firmness += stiffness[freedom, freedom] * scales[freedom] ** 2
            # The second term is what rounding the displacement does to the force.
            balanced = residual <= _TOLERANCE * size + 1e-12 * firmness * reach
            if balanced:
                break
            if potential <= least + 1e-10 * (energy + size * reach * 1e-3):
                least = potential
                _newton_step(stiffness, force, scales, residual / reach + 1e-14 * firmness, step)
                share = 1.0
            else:
                share = -1.0
            for freedom in range(5):
                step[freedom] *= 1.0 if share > 0.0 else 0.5
                position[freedom] += share * step[freedom]
        if not balanced:
            return state
    return -1


@kernel
def _newton_step(stiffness: Floats, residual: Floats, scales: Floats, spring: float, step: Floats) -> None:
    """Gauss's elimination, which spoils its inputs. The added spring bounds a step across the clearance gap."""
    for row in range(5):
        for column in range(5):
            stiffness[row, column] *= scales[row] * scales[column]
        stiffness[row, row] += spring
    for pivot in range(5):
        for row in range(5):
            if row != pivot:
                factor = stiffness[row, pivot] / stiffness[pivot, pivot]
                residual[row] -= factor * residual[pivot]
                for column in range(5):
                    stiffness[row, column] -= factor * stiffness[pivot, column]
    for row in range(5):
        step[row] = scales[row] * residual[row] / stiffness[row, row]
