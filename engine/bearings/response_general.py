"""A bearing of any type under a series of loads, solved in five degrees of freedom. SI units.

Rings are round, so each sample is turned until its radial load points along +y. A long series may then be interpolated
among some hundreds of its samples. More are solved, drawn by their damage, until they show that the sum of the damage
is right; the highest loads and pressures are always those of solved samples.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.bearings.cylindrical_slices import cylindrical_force
from engine.bearings.equilibrium import solve
from engine.bearings.four_point import FourPointBall
from engine.bearings.four_point_balls import ball_loads
from engine.bearings.model import CYLINDRICAL_ROLLER, BearingModel
from engine.bearings.response_record import Loading
from engine.common.arrays import Floats, Ints
from engine.common.kernels import kernel
from engine.common.scattered import interpolate, spread_out

TOLERANCE = 0.004
"""Of the interpolated damage of a series: the mean miss at the drawn samples, and twice its standard error."""

_FEWEST_INTERPOLATED = 2000
_MOST_KNOWN = 1200  # beyond that, solving every sample is hardly slower
_FIRST_SAMPLES, _DRAWN_SAMPLES, _PEAK_SAMPLES = 64, 128, 24
_SAMPLES_A_CALL = 512


class _States(NamedTuple):
    """Views of one table (rows, samples), whose rows are about in proportion to the load."""

    displacements: Floats
    max_loads: Floats
    squared_pressure: Floats
    overrun: Floats
    is_loaded: Floats
    is_overrun: Floats
    has_many_contacts: Floats
    risk_roots: Floats
    """Fourth roots."""
    risk_loads: Floats

    @classmethod
    def of(cls, table: Floats, bearing: BearingModel) -> "_States":
        sets = len(bearing.set_names)
        *fixed, risks = np.split(table, np.cumsum([5, sets, 1, 1, sets, 1, 1]))
        return cls(*fixed, *np.split(risks, 2))

    def damage(self, bearing: BearingModel) -> Floats:
        squares = np.maximum(self.risk_roots, 0.0) ** 2
        return np.asarray(np.einsum("ij,ij->j", squares, squares) ** (1 / bearing.weibull_slope))


def general_loading(
    bearing: BearingModel,
    forces: Floats,
    speeds: Floats,
    angles: Floats,
    checkpoint: Callable[[], None] = lambda: None,
    may_interpolate: bool = False,
) -> Loading:
    direction = np.arctan2(forces[2], forces[1])

    def solved(samples: Ints) -> Floats:
        parts = []
        for part in np.array_split(samples, math.ceil(samples.size / _SAMPLES_A_CALL)):
            checkpoint()
            parts.append(_surveyed(bearing, solve(bearing, forces[:, part].T, speeds[part]), speeds[part]))
            parts[-1][:5] = _turned_back(parts[-1][:5], direction[part])
        return np.hstack(parts)

    table = None
    if may_interpolate and speeds.size >= _FEWEST_INTERPOLATED:
        table = _interpolated(bearing, _turned_back(forces, direction), speeds, solved)
    table = solved(np.arange(speeds.size)) if table is None else table
    return _loading(bearing, forces, speeds, angles - direction, table)


def displaced_loading(bearing: BearingModel, forces: Floats, speeds: Floats, displacements: Floats) -> Loading:
    """Where the displacements (samples, 5) that go with the forces are known already."""
    table = _surveyed(bearing, np.ascontiguousarray(displacements), speeds)
    return _loading(bearing, forces, speeds, np.empty((0, speeds.size)), table)


def _turned_back(vectors: Floats, angles: Floats) -> Floats:
    """Forces or displacements (5, samples), in axes whose y lies at these angles."""
    (x, y, z, about_y, about_z), cos, sin = vectors, np.cos(angles), np.sin(angles)
    turned = (y * cos + z * sin, z * cos - y * sin, about_y * cos + about_z * sin, about_z * cos - about_y * sin)
    return np.array([x, *turned])


def _surveyed(bearing: BearingModel, displacements: Floats, speeds: Floats) -> Floats:
    survey = bearing.survey(displacements, np.full(speeds.size, float(bearing.clearance)), speeds)
    return np.vstack(
        _States(
            displacements.T,
            survey.max_loads.T,
            np.maximum(survey.inner_pressure, survey.outer_pressure) ** 2,
            survey.overrun,
            np.where(survey.max_loads.T > 0, 1.0, 0.0),
            np.where(survey.overrun > 0, 1.0, 0.0),
            np.where(survey.contact_points > 2, 1.0, 0.0),
            np.sqrt(np.sqrt(survey.risks.T)),
            survey.risk_loads.T,
        )
    )


def _interpolated(
    bearing: BearingModel, aligned: Floats, speeds: Floats, solved: Callable[[Ints], Floats]
) -> Floats | None:
    """None if the damage does not come within the tolerance."""
    # A moment counts as the pair of forces that would tilt the rings about as much.
    arm = bearing.pitch_diameter / 2 if bearing.is_ball else bearing.element_diameter / 3
    flung = bearing.elements * bearing.centrifugal_force(1.0) * speeds**2
    places = np.vstack((aligned[:2], aligned[3:] / arm, flung))
    places -= places.mean(axis=1, keepdims=True)
    places /= max(float(np.abs(places).max()), 1e-6 * float(np.abs(aligned).max()), 1e-9)
    known = np.union1d(spread_out(places, _FIRST_SAMPLES), _drawn(np.ones(speeds.size), _DRAWN_SAMPLES, 0.5))
    values = solved(known)

    def add(samples: Ints) -> None:
        nonlocal known, values
        if (new := np.setdiff1d(samples, known)).size:
            known, values = np.append(known, new), np.hstack((values, solved(new)))

    table, is_close = interpolate(places, known, values), False
    while not is_close:
        guess = _States.of(table, bearing)
        if known.size > _MOST_KNOWN or not (damage := guess.damage(bearing)) @ np.abs(speeds) > 0:
            return None
        drawn = _drawn(damage * np.abs(speeds), max(_DRAWN_SAMPLES, known.size // 2), known.size * 0.618 % 1)
        add(np.concatenate((drawn, _highest(guess))))
        table = interpolate(places, known, values)
        misses = _States.of(table[:, drawn], bearing).damage(bearing) / damage[drawn] - 1
        is_close = abs(misses.mean()) + 2 * misses.std() / math.sqrt(drawn.size) <= TOLERANCE
    add(_highest(_States.of(table, bearing)))
    table[:, known] = values
    # Nothing but a displacement may leave the range of the solved samples.
    np.clip(table[5:], values[5:].min(axis=1, keepdims=True), values[5:].max(axis=1, keepdims=True), out=table[5:])
    return table


def _drawn(weights: Floats, count: int, offset: float) -> Ints:
    """Samples at even steps of the running sum of their weights."""
    running = np.cumsum(weights)
    return np.searchsorted(running, (np.arange(count) + offset) / count * running[-1], side="right")


def _highest(states: _States) -> Ints:
    peaks = np.vstack((states.max_loads, states.squared_pressure, states.overrun))
    return np.argpartition(-peaks, _PEAK_SAMPLES, axis=1)[:, :_PEAK_SAMPLES].ravel()


def _loading(bearing: BearingModel, forces: Floats, speeds: Floats, angles: Floats, table: Floats) -> Loading:
    states = _States.of(np.ascontiguousarray(table), bearing)
    axial, radial = forces[0], np.sqrt(forces[1] ** 2 + forces[2] ** 2)
    for_life, for_safety = bearing.moment_loads(np.hypot(forces[3], forces[4]))
    is_loaded, overrun = states.is_loaded > 0.5, states.overrun[0]
    element_loads = np.empty((len(is_loaded), *angles.shape))
    for element, own_angles in enumerate(angles):
        facing = np.ascontiguousarray(_turned_back(states.displacements, own_angles).T)
        element_loads[:, element] = _element_loads(bearing, facing, speeds)
    return Loading(
        radial=radial,
        equivalent_load=bearing.equivalent_load(radial, axial) + for_life,
        static_load=bearing.static_equivalent_load(radial, axial) + for_safety,
        max_loads=states.max_loads * is_loaded,
        pressure=np.sqrt(states.squared_pressure[0]),
        overrun=overrun * (states.is_overrun[0] > 0.5),
        contact_points=np.where(states.has_many_contacts[0] > 0.5, 3.0, 2.0 * is_loaded.any(axis=0)),
        risks=np.square(np.square(states.risk_roots)),
        risk_loads=states.risk_loads,
        element_loads=element_loads,
    )


def _element_loads(bearing: BearingModel, displacements: Floats, speeds: Floats) -> Floats:
    """(sets, samples) of an element at ψ = 0. A roller's is the load on the inner ring, free of centrifugal force."""
    if isinstance(bearing, FourPointBall):
        clearances = np.full(speeds.size, float(bearing.clearance))
        return np.asarray(
            ball_loads(bearing.constants, clearances, displacements, np.zeros(1))[0].max(axis=0)[..., 0].T
        )
    assert bearing.kind == CYLINDRICAL_ROLLER
    forces = np.empty((speeds.size, 5))
    _lone_roller(bearing.constants, float(bearing.clearance), speeds, displacements, forces, np.empty((5, 5)))
    return forces[np.newaxis, :, 1] / bearing.elements


@kernel
def _lone_roller(
    constants: Floats, clearance: float, speeds: Floats, displacements: Floats, forces: Floats, stiffness: Floats
) -> None:
    """The forces of a bearing all of whose rollers stand at ψ = 0."""
    stations = min(speeds.size, 1)  # a literal would have the force kernel compiled a second time
    for sample in range(speeds.size):
        state = displacements[sample]
        cylindrical_force(constants, clearance, speeds[sample], stations, 0.0, state, forces[sample], stiffness)
