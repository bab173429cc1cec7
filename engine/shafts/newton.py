"""Newton's method for a linear structure on rolling bearings.

It minimises ½·yᵀ·K·y + pᵀ·y + Σ U(d + B·y), with U a bearing's strain energy. That is convex, so a search along each
step makes every step go downhill, also from inside the clearance, where a bearing has no stiffness at all.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.bearings.forces import bearing_force
from engine.common.arrays import Floats, Ints
from engine.common.kernels import kernel

NOT_CONVERGED = -1

_TOLERANCE = 1e-9
_NOISE = 3e-11  # √J: a micronewton on a spring of 1 GN/m
_MOST_STEPS = 600  # a weightless shaft that a tiny load pushes across its clearances has taken over a hundred
_MOST_TRIALS = 60
_DAMPING = 0.05
_LEAST_DAMPING = 1e-12


class Problem(NamedTuple):
    """The coordinates y are scaled so that the structure on linear bearings of typical stiffness has unit stiffness."""

    stiffness: Floats  # K (m, m)
    motion: Floats  # B (5·bearings, m)
    kinds: Ints
    stations: Ints
    constants: Floats  # (bearings, longest)
    reach: float  # about how far y goes across the clearances


class Solutions(NamedTuple):
    coordinates: Floats  # (n, m)
    displacements: Floats  # (n, bearings, 5)
    forces: Floats  # (n, bearings, 5)
    stiffnesses: Floats  # (n, bearings, 5, 5)
    steps: Ints  # (n,), or NOT_CONVERGED


@kernel
def minimise(
    problem: Problem, loads: Floats, shifts: Floats, clearances: Floats, speeds: Floats, out: Solutions
) -> None:
    """Solve n states, each starting from the one before. loads: p (n, m); shifts: d (n, 5·bearings)."""
    size = loads.shape[1]
    start, step, gradient = np.zeros(size), np.zeros(size), np.zeros(size)
    hessian = np.zeros((size, size))
    for state in range(loads.shape[0]):
        y = out.coordinates[state]
        for i in range(size):
            y[i] = out.coordinates[state - 1, i] if state > 0 and out.steps[state - 1] >= 0 else 0.0
        if state > 0 and out.steps[state - 1] >= 0:
            # A first step on the stiffness of the state before needs no bearing to be evaluated.
            residual = _foresee(problem, loads, shifts, out.stiffnesses[state - 1], state, gradient)
            _assemble(problem, out.stiffnesses[state - 1], _DAMPING * residual / problem.reach, hessian)
            _solve_downhill(hessian, gradient, step)
            for i in range(size):
                y[i] += step[i]
        out.steps[state] = NOT_CONVERGED
        count, trials = 0, 0
        first_slope, length, low, low_slope, high, high_slope = 0.0, 0.0, 0.0, 0.0, math.inf, 0.0
        while count <= _MOST_STEPS:
            scale = _evaluate(
                problem, loads[state], shifts[state], clearances[state], speeds[state], out, state, gradient
            )
            residual, slope = 0.0, 0.0
            for i in range(size):
                residual += gradient[i] ** 2
                slope += gradient[i] * step[i]
            residual = math.sqrt(residual)
            if residual <= _TOLERANCE * scale + _NOISE:
                out.steps[state] = count
                break
            if count == 0 or abs(slope) <= -0.6 * first_slope or trials == _MOST_TRIALS:
                # Damping in proportion to the residual keeps a step within the gap, and fades near the solution.
                _assemble(problem, out.stiffnesses[state], _DAMPING * residual / problem.reach, hessian)
                _solve_downhill(hessian, gradient, step)
                first_slope = 0.0
                for i in range(size):
                    start[i] = y[i]
                    first_slope += gradient[i] * step[i]
                count, trials = count + 1, 0
                length, low, low_slope, high = 1.0, 0.0, first_slope, math.inf
            else:
                trials += 1
                if slope < 0.0:
                    low, low_slope = length, slope
                else:
                    high, high_slope = length, slope
                if high == math.inf:
                    length *= 3.0
                else:
                    share = low_slope / (low_slope - high_slope)
                    length = low + (high - low) * (min(share, 0.8) if share > 0.3 else 0.3)
            for i in range(size):
                y[i] = start[i] + length * step[i]


@kernel
def _foresee(
    problem: Problem, loads: Floats, shifts: Floats, stiffnesses: Floats, state: int, gradient: Floats
) -> float:
    """Fill in the gradient of a state's loads at the solution before, on linear bearings. Returns its size."""
    for i in range(gradient.size):
        gradient[i] = loads[state, i] - loads[state - 1, i]
    for b in range(stiffnesses.shape[0]):
        for k in range(5):
            force = 0.0
            for m in range(5):
                force += stiffnesses[b, k, m] * (shifts[state, 5 * b + m] - shifts[state - 1, 5 * b + m])
            for i in range(gradient.size):
                gradient[i] += problem.motion[5 * b + k, i] * force
    squares = 0.0
    for i in range(gradient.size):
        squares += gradient[i] ** 2
    return math.sqrt(squares)


@kernel
def _evaluate(
    problem: Problem,
    load: Floats,
    shift: Floats,
    clearances: Floats,
    speed: float,
    out: Solutions,
    state: int,
    gradient: Floats,
) -> float:
    """Fill in the bearings' states and the gradient. Returns the size of the forces that it should balance."""
    y = out.coordinates[state]
    scale = 0.0
    for i in range(y.size):
        elastic = 0.0
        for j in range(y.size):
            elastic += problem.stiffness[i, j] * y[j]
        gradient[i] = elastic + load[i]
        scale += elastic**2 + load[i] ** 2
    for b in range(problem.kinds.size):
        displacement, force = out.displacements[state, b], out.forces[state, b]
        for k in range(5):
            displacement[k] = shift[5 * b + k]
            for j in range(y.size):
                displacement[k] += problem.motion[5 * b + k, j] * y[j]
        kind, constants, stations = problem.kinds[b], problem.constants[b], problem.stations[b]
        bearing_force(
            kind, constants, clearances[b], speed, stations, 0.0, displacement, force, out.stiffnesses[state, b]
        )
        for k in range(5):
            for j in range(y.size):
                gradient[j] += problem.motion[5 * b + k, j] * force[k]
    return math.sqrt(scale)


@kernel
def _assemble(problem: Problem, stiffnesses: Floats, damping: float, hessian: Floats) -> None:
    """Only the lower triangle."""
    size = hessian.shape[0]
    for i in range(size):
        for j in range(size):
            hessian[i, j] = problem.stiffness[i, j]
        hessian[i, i] += damping + _LEAST_DAMPING
        for b in range(stiffnesses.shape[0]):
            for k in range(5):
                force = 0.0
                for m in range(5):
                    force += stiffnesses[b, k, m] * problem.motion[5 * b + m, i]
                for j in range(i + 1 if force != 0.0 else 0):
                    hessian[i, j] += force * problem.motion[5 * b + k, j]


@kernel
def _solve_downhill(hessian: Floats, gradient: Floats, step: Floats) -> None:
    """Solve hessian·step = −gradient by Cholesky's method, in place. A pivot lost to rounding is kept positive."""
    size = step.size
    for i in range(size):
        for j in range(i + 1):
            rest = hessian[i, j]
            for k in range(j):
                rest -= hessian[i, k] * hessian[j, k]
            hessian[i, j] = rest / hessian[j, j] if j < i else math.sqrt(max(rest, _LEAST_DAMPING))
        step[i] = -gradient[i]
        for k in range(i):
            step[i] -= hessian[i, k] * step[k]
        step[i] /= hessian[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            step[i] -= hessian[k, i] * step[k]
        step[i] /= hessian[i, i]
