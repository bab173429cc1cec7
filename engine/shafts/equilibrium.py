"""The static equilibrium of a shaft on any number of supports.

The shaft and the housings are linear, so they are condensed once onto the supports. The unknowns are the shaft's
rigid motion at x = 0, the amplitudes of its elastic shapes, and the places of rings that float in their housings.
A pin is a constraint on them, and its load the constraint's multiplier.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Bools, Floats, Ints
from engine.common.errors import InputError
from engine.shafts.beam import bending, resultant, rigid_motion, section_wrenches
from engine.shafts.loading import STEADY, TERMS, applied_loads
from engine.shafts.model import FREEDOMS, ShaftModel, Support
from engine.shafts.newton import NOT_CONVERGED, Problem, Solutions, minimise
from engine.shafts.restraint import check_thrust, held_freedoms, held_modes

_TYPICAL_PIN_STIFFNESS = 1e9  # N/m; it scales the equations and has no part in the answer
_TYPICAL_APPROACH = 0.02  # of the element diameter, under the static rating at the typical stiffness


@dataclass(frozen=True)
class Equilibria:
    """n states of a shaft. Arrays by support are in the shaft's order, and a pin's displacement is zero."""

    shaft: ShaftModel
    terms: Floats  # (8, n)
    forces: Floats  # (n, supports, 5): what the shaft puts on each support
    displacements: Floats  # (n, supports, 5): the inner ring against the outer
    stiffnesses: Floats  # (n, supports, 5, 5): of the bearing alone
    rigid_motions: Floats  # (n, 5): the displacement at x = 0
    steps: Ints

    def deflections(self, positions: ArrayLike) -> Floats:
        """The displacements (n, positions, 5) of the shaft's axis, from the line on which it was drawn."""
        at = np.asarray(positions, dtype=float)
        supports = np.array([support.position for support in self.shaft.supports])
        by_loads = bending(self.shaft, at, *applied_loads(self.shaft, at)) @ self.terms
        by_supports = bending(self.shaft, at, supports, self.forces.transpose(1, 2, 0))
        return (rigid_motion(at) @ self.rigid_motions.T + by_loads - by_supports).transpose(2, 0, 1)

    def section_wrenches(self, positions: ArrayLike, after: ArrayLike = False) -> Floats:
        """Fx, Fy, Fz, My, Mz and Mx (n, positions, 6) that the shaft upwind of each position puts on the rest."""
        forces = self.forces.transpose(1, 2, 0)
        return section_wrenches(self.shaft, positions, after, self.terms, forces).transpose(2, 0, 1)


class SupportedShaft:
    """A shaft condensed onto its supports, ready for any loads, speeds and clearances.

    Each `_x` below is a matrix that gives x from the load terms followed by the solver's coordinates.
    """

    def __init__(self, shaft: ShaftModel) -> None:
        self.shaft = shaft
        self._with_bearing = [index for index, support in enumerate(shaft.supports) if support.bearing is not None]
        modes, held = held_modes(shaft), held_freedoms(shaft)
        self._in_bearing = np.repeat([support.bearing is not None for support in shaft.supports], FREEDOMS)
        self._pinned = held & ~self._in_bearing
        floating = np.ravel([support.resisted for support in shaft.supports]) & ~held
        typical = np.ravel([_typical_stiffness(support) for support in shaft.supports]) * (held | floating)
        shift, motion, stiffness, load = _condense(shaft, modes, held, floating)

        to_unknowns = np.linalg.inv(np.linalg.cholesky(stiffness + motion.T @ (typical[:, None] * motion))).T
        root = np.sqrt(typical[self._pinned])[:, None]
        inverse, free = _invert_constraints(root * motion[self._pinned] @ to_unknowns)
        free = to_unknowns @ free
        base = -to_unknowns @ inverse @ (root * shift[self._pinned])
        # Coordinates of zero are to mean the solution on linear bearings, where Newton's method then starts.
        base -= free @ free.T @ (stiffness @ base + load + motion.T @ (typical[:, None] * (shift + motion @ base)))
        unknowns = np.hstack([base, free])

        self._displacements = (motion @ unknowns)[self._in_bearing]
        self._displacements[:, :TERMS] += shift[self._in_bearing]
        self._rigid_motions = np.zeros((FREEDOMS, unknowns.shape[1]))
        self._rigid_motions[modes] = unknowns[: FREEDOMS - modes.start]
        unbalanced = stiffness @ unknowns
        unbalanced[:, :TERMS] += load
        self._gradient = free.T @ unbalanced
        to_pins = -root * inverse.T @ to_unknowns.T
        self._pin_forces = to_pins @ unbalanced
        self._pin_forces_by_bearing = to_pins @ motion[self._in_bearing].T
        self._held = held.reshape(-1, FREEDOMS)
        self._problem = self._pose()

    @property
    def clearances(self) -> Floats:
        """The operating clearance at each support."""
        return np.array([support.bearing.clearance if support.bearing else 0.0 for support in self.shaft.supports])

    def solve(self, terms: Floats, speeds: ArrayLike = 0.0, clearances: ArrayLike | None = None) -> Equilibria:
        """Balance states given by load terms (8, n), speeds (n,) in rad/s and clearances (n, supports).

        One value stands for all states. It is fastest when each state is close to the one before.
        """
        check_thrust(self.shaft, terms)
        gaps = np.atleast_2d(self.clearances if clearances is None else np.asarray(clearances, dtype=float))
        count, bearings = max(terms.shape[1], gaps.shape[0], np.size(speeds)), len(self._with_bearing)
        terms = np.broadcast_to(terms, (TERMS, count))
        found = Solutions(
            np.zeros((count, self._gradient.shape[0])),
            np.zeros((count, bearings, FREEDOMS)),
            np.zeros((count, bearings, FREEDOMS)),
            np.zeros((count, bearings, FREEDOMS, FREEDOMS)),
            np.zeros(count, dtype=np.int64),
        )
        if bearings:
            minimise(
                self._problem,
                np.ascontiguousarray(terms.T @ self._gradient[:, :TERMS].T),
                np.ascontiguousarray(terms.T @ self._displacements[:, :TERMS].T),
                np.zeros((count, bearings)) + np.ascontiguousarray(gaps[:, self._with_bearing]),
                np.zeros(count) + np.abs(speeds),
                found,
            )
        if np.any(found.steps == NOT_CONVERGED):
            raise InputError(
                "No position was found in which the bearings balance the loads on the shaft. "
                "Check the loads' units, the offsets and the clearances, and that the supports are far enough apart."
            )
        return self._equilibria(terms, found)

    def force_slopes(self, states: Equilibria) -> Floats:
        """How the forces on the supports change with each load term near each state: (n, supports, 5, 8)."""
        count, size = states.forces.shape[0], self._gradient.shape[0]
        by_bearing = self._displacements.reshape(len(self._with_bearing), FREEDOMS, TERMS + size)
        forces = (states.stiffnesses[:, self._with_bearing] @ by_bearing).reshape(count, -1, TERMS + size)
        gradient = self._gradient + self._problem.motion.T @ forces
        coordinates = -np.linalg.solve(gradient[:, :, TERMS:] + 1e-12 * np.eye(size), gradient[:, :, :TERMS])
        both = np.concatenate([np.broadcast_to(np.eye(TERMS), (count, TERMS, TERMS)), coordinates], axis=1)
        slopes = np.zeros((count, self._pinned.size, TERMS))
        slopes[:, self._in_bearing] = forces @ both
        slopes[:, self._pinned] = self._pin_forces @ both + self._pin_forces_by_bearing @ forces @ both
        return slopes.reshape(count, -1, FREEDOMS, TERMS) * self._held[:, :, None]

    def _equilibria(self, terms: Floats, found: Solutions) -> Equilibria:
        count, supports = terms.shape[1], len(self.shaft.supports)
        both = np.hstack([terms.T, found.coordinates])
        on_bearings = found.forces.reshape(count, -1)
        forces = np.zeros((count, self._pinned.size))
        forces[:, self._in_bearing] = on_bearings
        forces[:, self._pinned] = both @ self._pin_forces.T + on_bearings @ self._pin_forces_by_bearing.T
        displacements = np.zeros((count, supports, FREEDOMS))
        displacements[:, self._with_bearing] = found.displacements
        stiffnesses = np.zeros((count, supports, FREEDOMS, FREEDOMS))
        stiffnesses[:, self._with_bearing] = found.stiffnesses
        held_forces = np.where(self._held, forces.reshape(count, supports, FREEDOMS), 0.0)
        rigid_motions = both @ self._rigid_motions.T
        return Equilibria(self.shaft, terms, held_forces, displacements, stiffnesses, rigid_motions, found.steps)

    def _pose(self) -> Problem:
        bearings = [(support, support.bearing) for support in self.shaft.supports if support.bearing is not None]
        constants = np.zeros((len(bearings), max((bearing.constants.size for _, bearing in bearings), default=0)))
        reach = 0.0
        for row, (support, bearing) in zip(constants, bearings, strict=True):
            row[: bearing.constants.size] = bearing.constants
            travel = abs(bearing.clearance) + 0.1 * _TYPICAL_APPROACH * bearing.element_diameter
            reach += _typical_stiffness(support)[0] * travel**2
        return Problem(
            np.ascontiguousarray(self._gradient[:, TERMS:]),
            np.ascontiguousarray(self._displacements[:, TERMS:]),
            np.array([bearing.kind for _, bearing in bearings], dtype=np.int64),
            np.array([bearing.stations for _, bearing in bearings], dtype=np.int64),
            constants,
            float(np.sqrt(reach)),
        )


def _condense(shaft: ShaftModel, modes: slice, held: Bools, floating: Bools) -> tuple[Floats, Floats, Floats, Floats]:
    """With unknowns u and load terms w, the supports move by shift·w + motion·u, and the shaft and its housings
    have the energy ½·uᵀ·stiffness·u + uᵀ·load·w. Returns shift, motion, stiffness and load."""
    positions = np.array([support.position for support in shaft.supports])
    loads = applied_loads(shaft, positions)
    shift = bending(shaft, positions, *loads)
    shift[:, :3, STEADY] -= [support.offset for support in shaft.supports]

    unit_forces = np.eye(held.size).reshape(positions.size, FREEDOMS, -1)
    flexibility = bending(shaft, positions, positions, unit_forces).reshape(held.size, -1)
    flexibility += np.diag(1 / np.ravel([support.housing_stiffness for support in shaft.supports]))
    as_length = np.tile([1.0, 1.0, 1.0, shaft.length, shaft.length], positions.size)[held]
    compliances, shapes = np.linalg.eigh(flexibility[np.ix_(held, held)] * np.outer(as_length, as_length))
    kept = compliances > 1e-14 * compliances[-1]
    elastic = np.zeros((held.size, int(kept.sum())))
    elastic[held] = shapes[:, kept] * np.sqrt(compliances[kept]) / as_length[:, None]

    rigid = rigid_motion(positions).reshape(-1, FREEDOMS)[:, modes] * held[:, None]
    motion = np.hstack([rigid, elastic, np.eye(held.size)[:, floating]])
    stiffness = np.diag(np.repeat([0.0, 1.0, 0.0], [rigid.shape[1], elastic.shape[1], floating.sum()]))
    load = np.zeros((motion.shape[1], TERMS))
    load[: rigid.shape[1]] = -resultant(*loads)[modes]
    return shift.reshape(-1, TERMS) * held[:, None], motion, stiffness, load


def _invert_constraints(constraints: Floats) -> tuple[Floats, Floats]:
    """The pseudo-inverse of the pins' constraints, and the motions that they leave free."""
    count, size = constraints.shape
    if count == 0:
        return np.zeros((size, 0)), np.eye(size)
    left, values, right = np.linalg.svd(constraints)
    if count > size or values[-1] < 1e-7:
        raise InputError(
            "The pins hold the shaft more than once with nothing elastic between them, so their shares of the load "
            "are undetermined. Give them a housing stiffness, move them apart, or let the shaft be flexible."
        )
    return right[:count].T / values @ left.T, right[count:].T


def _typical_stiffness(support: Support) -> tuple[float, ...]:
    if support.bearing is None:
        return (_TYPICAL_PIN_STIFFNESS,) * FREEDOMS
    diameter = support.bearing.element_diameter
    linear = support.bearing.geometric_static_rating / (_TYPICAL_APPROACH * diameter)
    return linear, linear, linear, linear * diameter**2, linear * diameter**2
