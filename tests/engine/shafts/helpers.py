"""The shaft of Ma et al. (2024), and a check of balance that shares no code with the solver."""

import math

import numpy as np

from engine.bearings.cylindrical import CylindricalRoller, EndCrown
from engine.bearings.four_point import FourPointBall
from engine.project.bearings.spherical import SphericalRoller
from engine.shafts.model import GRAVITY, Gear, Section, ShaftModel, Support

NU215 = CylindricalRoller(
    pitch_diameter=0.1035,
    element_diameter=0.015,
    roller_length=0.017,
    elements=18,
    profile=EndCrown(0.0155, 5e-6),
    clearance=70e-6,
)
QJ215 = FourPointBall(
    pitch_diameter=0.1025, element_diameter=0.017462, elements=16, contact_angle=math.radians(35), clearance=70e-6
)
GEARBOX = ShaftModel(
    sections=tuple(
        Section(length / 1e3, diameter / 1e3)
        for length, diameter in ((132.5, 75), (97.5, 77), (40, 100), (97.5, 77), (72.5, 75))
    ),
    supports=(Support("left", 0.12, NU215), Support("right", 0.38, NU215), Support("ball", 0.405, QJ215, axial=True)),
    gears=(Gear(0.25, 0.105, math.radians(18)),),
)
SPEED = 3875 * math.pi / 30


def spherical(scale=1.0, clearance_mm=0.4):
    """The estimated 231/750, with all its lengths scaled."""
    lengths = {
        "pitch_diameter_mm": 985,
        "roller_diameter_mm": 110,
        "roller_length_mm": 140,
        "roller_contour_radius_mm": 539.3,
        "inner_contour_radius_mm": 556,
        "outer_contour_radius_mm": 556,
        "clearance_mm": clearance_mm,
    }
    scaled = {key: scale * length for key, length in lengths.items()}

    return SphericalRoller(rollers_per_row=23, contact_angle_deg=10.57, **scaled).model()


def imbalance(shaft, forces, torque=0.0):
    """The sum of all forces and moments about x = 0, and the sum of the forces' sizes, by cross products."""
    loads = []
    for gear in shaft.gears:
        tangential = gear.torque_share * torque / gear.radius
        outward = -np.array([0, math.cos(gear.mesh_angle), math.sin(gear.mesh_angle)])
        force = tangential * np.cross(outward, [1, 0, 0]) + [tangential * math.tan(gear.helix_angle), 0, 0]
        force -= outward * abs(tangential) * math.tan(gear.pressure_angle) / math.cos(gear.helix_angle)
        loads.append((np.array([gear.position, 0, 0]) + gear.radius * outward, force, np.zeros(3)))
    weight = GRAVITY * shaft.self_weight * np.array([math.sin(shaft.tilt), 0, -math.cos(shaft.tilt)])
    start = 0.0
    for section in shaft.sections:
        mass = shaft.density * math.pi / 4 * (section.diameter**2 - section.bore**2) * section.length
        loads.append(([start + section.length / 2, 0, 0], mass * weight, np.zeros(3)))
        start += section.length
    loads += [([part.position, 0, 0], part.mass * weight, np.zeros(3)) for part in (*shaft.gears, *shaft.point_loads)]
    loads += [([load.position, 0, 0], load.force[:3], [0, *load.force[3:]]) for load in shaft.point_loads]
    loads += [([at.position, 0, 0], -f[:3], [0, *-f[3:]]) for at, f in zip(shaft.supports, forces, strict=True)]
    force = sum(np.array(force) for _, force, _ in loads)
    moment = sum(np.cross(place, force) + moment for place, force, moment in loads)
    size = sum(np.linalg.norm(force) + np.linalg.norm(moment) / shaft.length for _, force, moment in loads)
    return force, moment[1:], size
