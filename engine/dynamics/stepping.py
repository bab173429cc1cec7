"""One time step of the rotor and all its rows, and the loop over steps.

The scheme is Newmark's, with γ = ½ throughout: β = ¼ for the rotor's own stiffness, which is stable however stiff the
beam, and β = 0 for the contacts, which needs no iteration. Traction and the cage's film are implicit.
"""

import math

from engine.common.arrays import Floats
from engine.common.kernels import kernel
from engine.dynamics.ball import advance_ball
from engine.dynamics.cage import advance_cage, touch_pocket
from engine.dynamics.records import DRAG, HOT, RUNNING, STEP_TOO_LONG, Record, Records
from engine.dynamics.roller import advance_roller

STABLE_PHASE = 1.8
"""The scheme's limit on step × natural frequency [rad]: 2 without damping, and this with the contacts' damping."""

SHAFT_ANGLE, SHAFT_SPEED, UNBALANCE_POWER, DAMPING_POWER = range(4)
"""The entries of `shaft`. The powers are summed over the steps of a window."""


@kernel(**HOT)
def advance(
    rows: Records,
    elements: Records,
    tables: Floats,
    patches: Records,
    matrices: Floats,
    coupling: Floats,
    offsets: Floats,
    loads: Floats,
    motion: Floats,
    shaft: Floats,
    step: float,
    start: int,
    stop: int,
    stride: int,
    rotor_samples: Floats,
    cage_samples: Floats,
    element_samples: Records,
) -> int:
    """Take the steps start…stop − 1 of a window, and return the first one not taken. A row's status may end it early.

    matrices: the rotor's stiffness, its damping with the gyroscopic terms, and the gain from force to change of speed.
    coupling, offsets: from the rotor's coordinates to each row's five displacements. loads: steady, and the cosine and
    sine part of unbalance. motion: the coordinates, their speeds, and room for the forces on them.
    Rotor and cages are sampled every `stride` steps, and the elements as often as `element_samples` has room for.
    """
    size = motion.shape[1]
    element_stride = stride * (rotor_samples.shape[0] // element_samples.shape[0])
    for index in range(start, stop):
        for mode in range(size):
            motion[2, mode] = 0.0
        for number in range(rows.size):
            row = rows[number]
            for axis in range(5):
                displacement = velocity = 0.0
                for mode in range(size):
                    displacement += coupling[number, axis, mode] * motion[0, mode]
                    velocity += coupling[number, axis, mode] * motion[1, mode]
                row.displacement[axis], row.velocity[axis] = displacement - offsets[number, axis], velocity
                row.force[axis] = 0.0
            _advance_row(row, elements, tables[number], patches, step)
            if row.status != RUNNING:
                return index
            for axis in range(5):
                force = row.force[axis]
                row.force_sum[axis] += force
                for mode in range(size):
                    motion[2, mode] += coupling[number, axis, mode] * force
        _advance_rotor(matrices, loads, motion, shaft, step)

        if (index + 1) % stride == 0:
            sample = index // stride
            for mode in range(size):
                rotor_samples[sample, mode] = motion[0, mode]
            for number in range(rows.size):
                cage_samples[sample, number, 0] = rows[number].cage_angle
                cage_samples[sample, number, 1] = rows[number].cage_y
                cage_samples[sample, number, 2] = rows[number].cage_z
        if (index + 1) % element_stride == 0:
            for number in range(elements.size):
                element = elements[number]
                element.cos, element.sin = math.cos(element.angle), math.sin(element.angle)
                element_samples[index // element_stride, number] = element
    return stop


@kernel(**HOT)
def _advance_row(row: Record, elements: Records, tables: Floats, patches: Records, step: float) -> None:
    for pocket in range(int(row.count)):
        element = elements[int(row.first) + pocket]
        push, radial_friction, axial_friction, place = touch_pocket(row, element, pocket, step)
        speed = element.tangential_speed
        orbit = speed / (row.pitch_radius + element.radial)
        drag = row.drag * speed * abs(speed)
        row.losses[DRAG] += drag * speed
        radial = speed * orbit + row.gravity_y * element.cos + row.gravity_z * element.sin
        tangential = -element.radial_speed * orbit + row.gravity_z * element.cos - row.gravity_y * element.sin
        outside = (axial_friction, row.mass * radial + radial_friction, row.mass * tangential + push - drag)
        if row.is_ball:
            stiffness = advance_ball(row, element, tables, patches, outside, (push, radial_friction, place), step)
        else:
            stiffness = advance_roller(row, element, tables, patches, outside, (push, radial_friction, place), step)
        # Past this limit the element would rattle without end, and its motion would still look plausible.
        if stiffness * step * step > STABLE_PHASE**2 * row.mass:
            row.status = STEP_TOO_LONG
        element.radial += step * element.radial_speed
        element.axial += step * element.axial_speed
        turn = step * element.tangential_speed / (row.pitch_radius + element.radial)
        element.angle += turn
        cos, sin = 1.0 - 0.5 * turn * turn, turn * (1.0 - turn * turn / 6.0)
        element.cos, element.sin = element.cos * cos - element.sin * sin, element.sin * cos + element.cos * sin
    advance_cage(row, step)


@kernel(**HOT)
def _advance_rotor(matrices: Floats, loads: Floats, motion: Floats, shaft: Floats, step: float) -> None:
    size = motion.shape[1]
    cos, sin = math.cos(shaft[SHAFT_ANGLE]), math.sin(shaft[SHAFT_ANGLE])
    for mode in range(size):
        elastic = viscous = 0.0
        for other in range(size):
            elastic += matrices[0, mode, other] * motion[0, other]
            viscous += matrices[1, mode, other] * motion[1, other]
        unbalance = loads[1, mode] * cos + loads[2, mode] * sin
        motion[2, mode] += loads[0, mode] + unbalance - elastic - viscous
        shaft[UNBALANCE_POWER] += unbalance * motion[1, mode]
        shaft[DAMPING_POWER] += viscous * motion[1, mode]
    for mode in range(size):
        change = 0.0
        for other in range(size):
            change += matrices[2, mode, other] * motion[2, other]
        motion[1, mode] += change
        motion[0, mode] += step * motion[1, mode]
    shaft[SHAFT_ANGLE] += step * shaft[SHAFT_SPEED]
