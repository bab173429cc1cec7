"""The gearbox shaft in plain NumPy and SciPy: textbook finite elements, and each bearing by vector algebra.

It shares only the ball's Hertz constant with the product. There is no centrifugal load.
"""

import numpy as np
from scipy.optimize import root

from tests.engine.shafts.helpers import QJ215

NODES = np.array([0, 120, 132.5, 230, 250, 270, 367.5, 380, 405, 440])  # mm, as all here
DIAMETERS = [75, 75, 77, 100, 100, 77, 75, 75, 75]
GEAR, SUPPORTS = 4, (1, 7, 8)
E, G = 207e3, 207e3 / 2.6
ANGLES = np.arange(72) * 2 * np.pi / 72
OUTWARD = np.column_stack([0 * ANGLES, np.cos(ANGLES), np.sin(ANGLES)])
AXIS = np.array([1.0, 0, 0])


def beam_stiffness():
    stiffness = np.zeros((5 * NODES.size, 5 * NODES.size))
    for node, (size, diameter) in enumerate(zip(np.diff(NODES), DIAMETERS, strict=True)):
        area, inertia = np.pi * diameter**2 / 4, np.pi * diameter**4 / 64
        phi = 12 * E * inertia / (7.8 / 8.8 * G * area * size**2)
        for freedoms, s in (([1, 4, 6, 9], size), ([2, 3, 7, 8], -size)):
            block = [
                [12, 6 * s, -12, 6 * s],
                [6 * s, (4 + phi) * s * s, -6 * s, (2 - phi) * s * s],
                [-12, -6 * s, 12, -6 * s],
                [6 * s, (2 - phi) * s * s, -6 * s, (4 + phi) * s * s],
            ]
            at = 5 * node + np.array(freedoms)
            stiffness[np.ix_(at, at)] += E * inertia / (size**3 * (1 + phi)) * np.array(block)
        at = 5 * node + np.array([0, 5])
        stiffness[np.ix_(at, at)] += E * area / size * np.array([[1, -1], [-1, 1]])
    return stiffness


def rollers(moved, clearance):
    along = ((np.arange(41) + 0.5) / 41 - 0.5) * 17
    drop = 0.005 * np.maximum(4 * along**2 - 15.5**2, 0) / (17**2 - 15.5**2)
    shifts = moved[:3] + np.cross([0, *moved[3:]], np.outer(along, AXIS))
    approach = np.maximum(shifts @ OUTWARD.T - clearance / 2 - 2 * drop[:, None], 0)
    forces = 35948 * 17 ** (8 / 9) / 41 * approach ** (10 / 9) @ OUTWARD * 18 / 72
    return np.concatenate([forces.sum(axis=0), np.cross(np.outer(along, AXIS), forces).sum(axis=0)[1:]])


def balls(moved, clearance):
    reach, angle, places = 0.04 * 17.462, np.radians(35), 102.5 / 2 * OUTWARD
    shifts = moved[:3] + np.cross([0, *moved[3:]], places)
    total = np.zeros(5)
    for side in (1, -1):
        radial = reach * np.cos(angle) - clearance / 2 + np.sum(shifts * OUTWARD, axis=1)
        lines = radial[:, None] * OUTWARD + np.outer(side * reach * np.sin(angle) + shifts[:, 0], AXIS)
        lengths = np.linalg.norm(lines, axis=1)
        loads = QJ215.ball_stiffness * (1e-3 * np.maximum(lengths - reach, 0)) ** 1.5 * 16 / 72
        forces = lines * (loads / lengths)[:, None]
        total += np.concatenate([forces.sum(axis=0), np.cross(places, forces).sum(axis=0)[1:]])
    return total


def support_forces(torque_nm, roller_clearance, ball_clearance):
    """(3, 5) in N and N·m, for clearances in mm."""
    tangential, helix = torque_nm / 0.105, np.radians(18)
    mesh = tangential * np.array([np.tan(helix), np.tan(np.radians(20)) / np.cos(helix), 1])
    loads = np.zeros(5 * NODES.size)
    loads[5 * GEAR : 5 * GEAR + 5] = [*mesh, *np.cross([0, -105, 0], mesh)[1:]]
    kept = (5 * np.array(SUPPORTS)[:, None] + np.arange(5)).ravel()
    rest, stiffness = np.setdiff1d(np.arange(loads.size), kept), beam_stiffness()
    carried = np.linalg.solve(stiffness[np.ix_(rest, rest)], stiffness[np.ix_(rest, kept)]).T
    condensed = stiffness[np.ix_(kept, kept)] - carried @ stiffness[np.ix_(rest, kept)]
    scale = np.tile([1, 1, 1, 0.01, 0.01], 3)

    def forces(moved):
        left, right, ball = (moved * scale).reshape(3, 5)
        return np.array(
            [rollers(left, roller_clearance), rollers(right, roller_clearance), balls(ball, ball_clearance)]
        )

    def residual(moved):
        return (condensed @ (moved * scale) + forces(moved).ravel() - loads[kept] + carried @ loads[rest]) * scale

    play = roller_clearance / 2 + 0.01
    found = root(residual, np.tile([0.04, 0.4 * play, 0.9 * play, 0.001, 0.001], 3), tol=1e-10)
    assert np.abs(found.fun).max() < 1e-2
    return forces(found.x) * [1, 1, 1, 1e-3, 1e-3]
