"""The rotor and its housings, reduced to a few coordinates: a shaft on its supports, or a rig's loaded mass."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.bearings.four_point import FourPointBall
from engine.common.arrays import Floats
from engine.dynamics.model import Cage, Rotor, Row, Simulated, estimated_cage
from engine.shafts.beam import rigid_motion
from engine.shafts.equilibrium import Equilibria
from engine.shafts.matrices import BeamMatrices
from engine.shafts.model import FREEDOMS, Support

_MODES = 12
"""Kept whole. The higher ones follow the loads and the bearings' forces statically, so statics stays exact."""
_PIN_STIFFNESS = 100.0  # times the shaft's modulus and diameter


@dataclass(frozen=True)
class Unbalance:
    amount: float = 0.0
    """Mass times eccentricity [kg·m]."""
    position: float = 0.0


@dataclass
class _Assembly:
    """The beam's freedoms, followed by those of outer rings that can move."""

    mass: Floats
    stiffness: Floats
    gyroscopic: Floats
    loads: Floats
    start: Floats
    bearings: Floats
    """The simulated bearings' static stiffness, which shapes the modes but is no part of the rotor."""


def shaft_rotor(
    beam: BeamMatrices,
    static: Equilibria,
    speed: float,
    cages: Mapping[str, Cage],
    unbalance: Unbalance,
    damping_ratio: float,
) -> tuple[Rotor, tuple[Row, ...]]:
    """The shaft in the first of the static states. Pins and bearings that are not simulated become linear springs."""
    supports, size = beam.shaft.supports, beam.mass.shape[0]
    moving = [(index, axis) for index, support in enumerate(supports) for axis in _moving_freedoms(support)]
    parts = _free_shaft(beam, static, len(moving), speed, unbalance)
    rows: list[Row] = []
    couplings, offsets = [], []
    for index, support in enumerate(supports):
        relative = np.zeros((FREEDOMS, parts.start.size))
        relative[:, beam.freedoms(support.position)] = np.eye(FREEDOMS)
        offset = np.array([*support.offset, 0.0, 0.0])
        ring = relative @ parts.start - offset - static.displacements[0, index]
        for place, (owner, axis) in enumerate(moving, start=size):
            if owner == index:
                relative[axis, place], parts.start[place] = -1.0, ring[axis]
                parts.mass[place, place] = _ring_inertias(support)[axis]
                parts.stiffness[place, place] = support.housing_stiffness[axis] if support.held[axis] else 0.0
        stiffness = static.stiffnesses[0, index] if support.bearing else _pin_stiffness(beam, support)
        if isinstance(support.bearing, Simulated):
            parts.bearings += relative.T @ stiffness @ relative
            cage = cages.get(support.name) or estimated_cage(support.bearing)
            for row, to_row in _rows(support.name, support.bearing, cage, static.displacements[0, index]):
                rows.append(row)
                couplings.append(to_row @ relative)
                offsets.append(to_row @ offset)
        else:
            parts.stiffness += relative.T @ stiffness @ relative
            parts.loads[0] += relative.T @ (stiffness @ relative @ parts.start - static.forces[0, index])

    coupling = np.reshape(couplings, (len(rows), FREEDOMS, parts.start.size))
    if beam.shaft.rigid:
        freedoms = np.zeros((parts.start.size, FREEDOMS + len(moving)))
        freedoms[:size, :FREEDOMS], freedoms[size:, FREEDOMS:] = beam.rigid_modes, np.eye(len(moving))
    else:
        freedoms = np.eye(parts.start.size)
    modes, frequencies = _modes(parts, freedoms, _MODES + len(moving), coupling.reshape(-1, parts.start.size))
    rotor = Rotor(
        stiffness=modes.T @ parts.stiffness @ modes,
        damping=np.diag(2 * damping_ratio * frequencies) + speed * modes.T @ parts.gyroscopic @ modes,
        loads=parts.loads @ modes,
        coupling=coupling @ modes,
        offsets=np.reshape(offsets, (len(rows), FREEDOMS)),
        start=modes.T @ parts.mass @ parts.start,
        nodes=beam.nodes,
        shapes=modes[:size].reshape(beam.nodes.size, FREEDOMS, -1)[:, 1:3],
    )
    return rotor, tuple(rows)


def rig_rotor(
    name: str,
    bearing: Simulated,
    cage: Cage,
    static: tuple[Floats, Floats, Floats],
    mass: float,
    damping_ratio: float,
) -> tuple[Rotor, tuple[Row, ...]]:
    """A mass in the inner ring, which keeps its static tilt. static: the bearing's load, displacement and stiffness."""
    load, displacement, stiffness = static
    free = np.eye(FREEDOMS)[:, 0 if bearing.carries_thrust else 1 : 3] / np.sqrt(mass)
    squares, directions = np.linalg.eigh(free.T @ stiffness @ free)
    modes = free @ directions
    start = mass * modes.T @ displacement
    rows, to_rows = zip(*_rows(name, bearing, cage, displacement), strict=True)
    rotor = Rotor(
        stiffness=np.zeros((start.size, start.size)),
        damping=np.diag(2 * damping_ratio * np.sqrt(np.maximum(squares, 0.0))),
        loads=np.array([load @ modes, 0 * start, 0 * start]),
        coupling=np.array(to_rows) @ modes,
        offsets=np.array(to_rows) @ (modes @ start - displacement),
        start=start,
        nodes=np.zeros(1),
        shapes=modes[None, 1:3],
    )
    return rotor, rows


def _rows(name: str, bearing: Simulated, cage: Cage, displacement: Floats) -> list[tuple[Row, Floats]]:
    """Each row, and the matrix from the bearing's displacement to the row's."""
    spacing = bearing.row_spacing if isinstance(bearing, FourPointBall) else 0.0
    to_rows = rigid_motion((np.arange(bearing.rows) - (bearing.rows - 1) / 2) * spacing)
    return [
        (Row(f"{name}, row {index}" if bearing.rows > 1 else name, name, bearing, cage, to_row @ displacement), to_row)
        for index, to_row in enumerate(to_rows)
    ]


def _free_shaft(beam: BeamMatrices, static: Equilibria, rings: int, speed: float, unbalance: Unbalance) -> _Assembly:
    loads = np.zeros((3, beam.mass.shape[0] + rings))
    loads[0, : beam.mass.shape[0]] = beam.loads(static.terms[:, 0])
    node = beam.node(unbalance.position)
    to_place = rigid_motion(unbalance.position - beam.nodes[node])
    loads[1:, beam.freedoms(unbalance.position)] = unbalance.amount * speed**2 * to_place[1:3]
    # A rigid shaft's stiffness would cancel only to rounding.
    stiffness = 0 * beam.stiffness if beam.shaft.rigid else beam.stiffness
    mass, stiffness, gyroscopic = (np.pad(matrix, (0, rings)) for matrix in (beam.mass, stiffness, beam.gyroscopic))
    start = np.pad(static.deflections(beam.nodes)[0].ravel(), (0, rings))
    return _Assembly(mass, stiffness, gyroscopic, loads, start, np.zeros_like(mass))


def _moving_freedoms(support: Support) -> list[int]:
    """Those in which the outer ring floats, or sits on a soft housing."""
    fixed = np.isinf(support.housing_stiffness) & np.array(support.held)
    return [axis for axis in range(FREEDOMS) if support.resisted[axis] and not fixed[axis]]


def _ring_inertias(support: Support) -> tuple[float, ...]:
    """Of an outer ring with the part of the housing that moves with it: four times the mass of the elements."""
    assert support.bearing is not None
    bearing = support.bearing
    mass = 4 * bearing.rows * bearing.elements * bearing.element_mass
    tilting = mass * (bearing.pitch_diameter + bearing.element_diameter) ** 2 / 8
    return mass, mass, mass, tilting, tilting


def _pin_stiffness(beam: BeamMatrices, support: Support) -> Floats:
    stiff = _PIN_STIFFNESS * beam.shaft.youngs_modulus * beam.shaft.section_at(support.position).diameter
    return np.diag(np.minimum(support.housing_stiffness, stiff) * support.held)


def _modes(parts: _Assembly, freedoms: Floats, kept: int, coupling: Floats) -> tuple[Floats, Floats]:
    """The lowest modes on the bearings and the static shapes that they miss, of unit mass; and their frequencies."""
    from scipy.linalg import eigh

    stiffness = freedoms.T @ (parts.stiffness + parts.bearings) @ freedoms
    squares, modes = eigh(stiffness, freedoms.T @ parts.mass @ freedoms)
    modes = freedoms @ modes
    if squares.size > kept:
        # Two bending modes of one frequency stay together, or the reduced shaft would not be round.
        kept += bool(squares[kept] < 1.001 * squares[kept - 1])
        missed = modes[:, kept:].T @ np.vstack([coupling, parts.loads]).T / squares[kept:, None]
        sizes = np.linalg.norm(missed, axis=0)
        shapes, weights, _ = np.linalg.svd(missed / np.where(sizes > 0, sizes, 1.0), full_matrices=False)
        shapes = shapes[:, weights > 1e-7]
        high_squares, turn = np.linalg.eigh(shapes.T @ (squares[kept:, None] * shapes))
        squares = np.concatenate([squares[:kept], high_squares])
        modes = np.hstack([modes[:, :kept], modes[:, kept:] @ shapes @ turn])
    return modes, np.sqrt(np.maximum(squares, 0.0))
