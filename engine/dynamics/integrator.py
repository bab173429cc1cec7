"""The state of a system in time, advanced one window at a time. A window is one turn of the slowest cage, rolling."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.dynamics.model import System
from engine.dynamics.records import (
    CRUSHED,
    ELEMENT,
    LOSSES,
    MAX_PATCHES,
    PATCH,
    ROW,
    TABLE_LOADS,
    TABLE_SPEEDS,
    Records,
)
from engine.dynamics.rows import contact_stiffness, element_frequency, row_records
from engine.dynamics.stepping import DAMPING_POWER, SHAFT_ANGLE, SHAFT_SPEED, UNBALANCE_POWER, advance

_STEP_PHASE = 1.0
"""The chosen step times the highest natural frequency [rad]: six steps to that period, and 0.55 of the stable limit."""
_ELEMENT_STEPS_PER_CALL = 200_000
"""Some hundredths of a second of computing, after which the caller may cancel."""
_FEWEST_CALLS = 6


class Diverged(InputError):
    """The run has left the model's range, and has no results."""

    def __init__(self, message: str, step: float, step_too_long: bool) -> None:
        super().__init__(message)
        self.step, self.step_too_long = step, step_too_long

    def __reduce__(self) -> tuple[type["Diverged"], tuple[str, float, bool]]:
        return Diverged, (str(self), self.step, self.step_too_long)


@dataclass(frozen=True, eq=False)
class Means:
    """Over one window, or over several. Arrays are by row."""

    cage_speeds: Floats
    forces: Floats
    """(rows, 5): as the shaft puts them on the rows."""
    drive_powers: Floats
    """The friction torque on the inner ring times the shaft's speed."""
    losses: Floats
    """(rows, LOSSES)"""
    unbalance_power: float
    rotor_damping_power: float
    storing_powers: Floats
    """How fast the elements and the cage gain kinetic energy."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Evenly spaced through one window, or through several."""

    rotor: Floats
    """(samples, coordinates)"""
    cages: Floats
    """(samples, rows, 3): angle, y and z."""
    elements: Records
    """(fewer samples, elements)"""


def chosen_step(system: System) -> float:
    """From the stiffest contact: its element's natural frequency, and the rotor's on all its contacts together."""
    size = system.rotor.start.size
    on_contacts = np.zeros((size, size))
    for row, coupling in zip(system.rows, system.rotor.coupling, strict=True):
        bearing = row.bearing
        arm = bearing.pitch_diameter / 2 if bearing.is_ball else bearing.element_diameter / 2
        stiffness = bearing.elements / 2 * contact_stiffness(row, system.speed)
        on_contacts += stiffness * coupling.T @ np.diag([bearing.carries_thrust, 1, 1, arm**2, arm**2]) @ coupling
    highest = max(element_frequency(row, system.speed) for row in system.rows)
    return _STEP_PHASE / math.sqrt(highest**2 + np.linalg.eigvalsh(on_contacts)[-1])


class Integrator:
    def __init__(self, system: System, longest_step: float, window: float) -> None:
        """The step is shortened until a whole number of them lies between two samples."""
        self.system, self.window, self.time = system, window, 0.0
        counts = [row.bearing.elements for row in system.rows]
        self.firsts = np.cumsum([0, *counts])
        self.rows, self.elements = np.zeros(len(counts), ROW), np.zeros(sum(counts), ELEMENT)
        self._tables = np.zeros((len(counts), 2, TABLE_LOADS, TABLE_SPEEDS, 3))
        for index, row in enumerate(system.rows):
            first, end = self.firsts[index : index + 2]
            self.rows[index], self.elements[first:end], self._tables[index] = row_records(system, row, first)

        # Twenty samples to an element's pass, within a bound on memory.
        self.sample_count = 360 * min(max(math.ceil(max(counts, default=0) / 18), 2), 16)
        self._element_sample_count = 360 if sum(counts) <= 120 else 72 if sum(counts) <= 600 else 12
        self._stride = math.ceil(window / (self.sample_count * longest_step))
        self.step = window / (self.sample_count * self._stride)

        rotor = system.rotor
        inertia = np.eye(rotor.start.size) + self.step / 2 * rotor.damping + self.step**2 / 4 * rotor.stiffness
        self._matrices = np.array([rotor.stiffness, rotor.damping, self.step * np.linalg.inv(inertia)])
        self._links = [
            np.array(array, dtype=float, order="C") for array in (rotor.coupling, rotor.offsets, rotor.loads)
        ]
        self._motion = np.array([rotor.start, 0 * rotor.start, 0 * rotor.start])
        self._shaft = np.zeros(4)
        self._shaft[SHAFT_SPEED] = system.speed
        self._patches = np.zeros(MAX_PATCHES, PATCH)

    def advance_window(self, watch: Callable[[], None]) -> tuple[Means, Samples]:
        """`watch` is called often, and may raise to end the run."""
        samples = Samples(
            np.zeros((self.sample_count, self._motion.shape[1])),
            np.zeros((self.sample_count, self.rows.size, 3)),
            np.zeros((self._element_sample_count, self.elements.size), ELEMENT),
        )
        steps, began = self.sample_count * self._stride, self.time
        angles, energies = self.rows["cage_angle"].copy(), self._kinetic_energies()
        self.rows["force_sum"] = self.rows["losses"] = self.rows["drive_power"] = 0.0
        self._shaft[[UNBALANCE_POWER, DAMPING_POWER]] = 0.0
        self._shaft[SHAFT_ANGLE] %= 2 * math.pi
        calls = max(steps * (self.elements.size + 10) // _ELEMENT_STEPS_PER_CALL, _FEWEST_CALLS)
        per_call = math.ceil(steps / calls)
        coupling, offsets, loads = self._links
        for start in range(0, steps, per_call):
            reached = advance(
                self.rows, self.elements, self._tables, self._patches,
                self._matrices, coupling, offsets, loads, self._motion, self._shaft,
                self.step, start, min(start + per_call, steps), self._stride,
                samples.rotor, samples.cages, samples.elements,
            )  # fmt: skip
            self.time = began + reached * self.step
            self._check()
            watch()
        means = Means(
            cage_speeds=(self.rows["cage_angle"] - angles) / self.window,
            forces=-self.rows["force_sum"] / steps,
            drive_powers=self.rows["drive_power"] / steps,
            losses=self.rows["losses"].reshape(-1, len(LOSSES)) / steps,
            unbalance_power=self._shaft[UNBALANCE_POWER] / steps,
            rotor_damping_power=self._shaft[DAMPING_POWER] / steps,
            storing_powers=(self._kinetic_energies() - energies) / self.window,
        )
        return means, samples

    def _kinetic_energies(self) -> Floats:
        energies = 0.5 * self.rows["cage_inertia"] * self.rows["cage_speed"] ** 2
        for index, row in enumerate(self.rows):
            own = self.elements[self.firsts[index] : self.firsts[index + 1]]
            spins = own["spin"] ** 2 + own["radial_spin"] ** 2 + own["tangential_spin"] ** 2
            energies[index] += 0.5 * np.sum(row["mass"] * own["tangential_speed"] ** 2 + row["polar_inertia"] * spins)
        return energies

    def _check(self) -> None:
        finite = np.isfinite(self._motion).all() and np.isfinite(self.rows["losses"]).all()
        if finite and not self.rows["status"].any():
            return
        worst = int(np.argmax(self.rows["status"]))
        name = self.system.rows[worst].name
        when = f"The run diverged after {1e3 * self.time:.3g} ms" if self.time else "The run diverged at its first step"
        if self.rows["status"][worst] == CRUSHED and self.step <= 1.01 * chosen_step(self.system):
            raise Diverged(
                f'{when}: a contact in "{name}" was pressed far beyond what steel bears. Reduce the load, the preload '
                "or the unbalance; lower the speed or move it off a resonance; or raise the damping.",
                self.step,
                step_too_long=False,
            )
        raise Diverged(
            f'{when}: a step of {1e6 * self.step:.3g} µs is too long for the contacts in "{name}". '
            "Shorten the time step.",
            self.step,
            step_too_long=True,
        )
