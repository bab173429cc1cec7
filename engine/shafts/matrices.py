"""Finite-element matrices of the shaft, for motion in time: M·ü + Ω·G·u̇ + K·u = f, with Ω the speed about +x."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.common.arrays import Floats
from engine.shafts.beam import rigid_motion
from engine.shafts.loading import concentrated_loads
from engine.shafts.model import FREEDOMS, Section, ShaftModel

_SHORTEST = 1e-4  # of the shaft's length; a shorter element would spoil the stiffness matrix's condition
_XY, _XZ, _AXIAL = [1, 4, 6, 9], [2, 3, 7, 8], [0, 5]
_XZ_SIGNS = np.array([1.0, -1.0, 1.0, -1.0])  # a rotation about y lowers z


@dataclass(frozen=True)
class BeamMatrices:
    """Of the free shaft, with five freedoms a node: x, y, z and the rotations about y and z."""

    shaft: ShaftModel
    nodes: Floats
    stiffness: Floats
    mass: Floats
    gyroscopic: Floats

    def node(self, position: float) -> int:
        return int(np.argmin(np.abs(self.nodes - position)))

    def freedoms(self, position: float) -> slice:
        first = FREEDOMS * self.node(position)
        return slice(first, first + FREEDOMS)

    @property
    def rigid_modes(self) -> Floats:
        """The nodes' displacements (5·nodes, 5) for each unit displacement of the rigid shaft at x = 0."""
        return rigid_motion(self.nodes).reshape(-1, FREEDOMS)

    def loads(self, terms: Floats) -> Floats:
        """The nodal forces of gears, point loads, hub and weight, for one state's load terms."""
        terms = np.ravel(terms)
        forces = np.zeros(self.mass.shape[0])
        for position, wrench in zip(*concentrated_loads(self.shaft), strict=True):
            arm = position - self.nodes[self.node(position)]
            forces[self.freedoms(position)] += rigid_motion(arm).T @ wrench[:FREEDOMS] @ terms
        bare = self.mass - np.diag(_carried_masses(self.shaft, self.nodes))
        return forces + bare @ self.rigid_modes[:, :3] @ self.shaft.gravity


def beam_matrices(shaft: ShaftModel, elements: int = 24) -> BeamMatrices:
    """Timoshenko elements with consistent mass and rotary inertia (Nelson 1980), about so many along the shaft.

    Every support, gear and point load has a node. Their masses are points, with no rotary inertia.
    """
    nodes = _nodes(shaft, elements)
    size = FREEDOMS * nodes.size
    matrices = np.zeros((3, size, size))
    for index, length in enumerate(np.diff(nodes)):
        both = slice(FREEDOMS * index, FREEDOMS * (index + 2))
        matrices[:, both, both] += _element(shaft, shaft.section_at(nodes[index] + length / 2), length)
    stiffness, mass, gyroscopic = matrices
    return BeamMatrices(shaft, nodes, stiffness, mass + np.diag(_carried_masses(shaft, nodes)), gyroscopic)


def _nodes(shaft: ShaftModel, elements: int) -> Floats:
    fixed: list[float] = []
    for position in (*np.clip(shaft.stations, 0.0, shaft.length), *shaft.edges):
        if all(abs(position - other) > _SHORTEST * shaft.length for other in fixed):
            fixed.append(float(position))
    fixed.sort()
    spans = [
        np.linspace(start, end, math.ceil(elements * (end - start) / shaft.length), endpoint=False)
        for start, end in pairwise(fixed)
    ]
    return np.concatenate([*spans, fixed[-1:]])


def _carried_masses(shaft: ShaftModel, nodes: Floats) -> Floats:
    masses = np.zeros((nodes.size, FREEDOMS))
    for parts in (shaft.gears, shaft.point_loads):
        for part in parts:
            masses[np.argmin(np.abs(nodes - part.position)), :3] += part.mass
    return masses.ravel()


def _element(shaft: ShaftModel, section: Section, length: float) -> Floats:
    """Stiffness, mass and gyroscopic matrix (3, 10, 10), from the shapes that solve the static beam exactly."""
    flexural = shaft.youngs_modulus * section.second_moment
    shear = shaft.shear_modulus * section.shear_area(shaft.poisson_ratio)
    lag = 6 * flexural / (shear * length**2)
    # The deflection is a cubic in s = x/length; the section turns by its slope less the shear strain.
    deflections = np.eye(4)
    rotations = np.array([[0, 1, 0, lag], [0, 0, 2, 0], [0, 0, 0, 3], [0, 0, 0, 0]]) / length
    curvatures = np.array([[0, 0, 2, 0], [0, 0, 0, 6], [0, 0, 0, 0], [0, 0, 0, 0]]) / length**2
    strains = np.array([[0, 0, 0, lag], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]) / length
    by_node = np.linalg.inv([deflections[0], rotations[0], deflections.sum(axis=0), rotations.sum(axis=0)])
    products = length / (1.0 + np.add.outer(np.arange(4), np.arange(4)))

    def integral(polynomials: Floats) -> Floats:
        return (polynomials @ by_node).T @ products @ (polynomials @ by_node)

    rotary = shaft.density * section.second_moment * integral(rotations)
    in_plane = (
        flexural * integral(curvatures) + shear * integral(strains),
        shaft.density * section.area * integral(deflections) + rotary,
    )
    along = (
        shaft.youngs_modulus * section.area / length * np.array([[1, -1], [-1, 1]]),
        shaft.density * section.area * length / 6 * np.array([[2, 1], [1, 2]]),
    )
    matrices = np.zeros((3, 2 * FREEDOMS, 2 * FREEDOMS))
    for matrix, planar, axial in zip(matrices, in_plane, along, strict=False):
        matrix[np.ix_(_XY, _XY)] = planar
        matrix[np.ix_(_XZ, _XZ)] = planar * np.outer(_XZ_SIGNS, _XZ_SIGNS)
        matrix[np.ix_(_AXIAL, _AXIAL)] = axial
    # A spinning slice needs My = I·θ̈y + 2I·Ω·θ̇z and Mz = I·θ̈z − 2I·Ω·θ̇y.
    matrices[2][np.ix_(_XZ, _XY)] = -2 * _XZ_SIGNS[:, None] * rotary
    matrices[2] = matrices[2] - matrices[2].T
    return matrices
