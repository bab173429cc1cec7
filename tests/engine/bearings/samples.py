"""Bearings that several tests use."""

import math

from engine.bearings.cylindrical import CylindricalRoller
from engine.bearings.four_point import FourPointBall
from engine.bearings.spherical import SphericalRoller

NU215 = CylindricalRoller(pitch_diameter=0.1035, element_diameter=0.015, roller_length=0.0155, elements=18)
QJ215 = FourPointBall(pitch_diameter=0.1025, element_diameter=0.0174625, elements=16, contact_angle=math.radians(35))
PITCH = FourPointBall(
    pitch_diameter=3.558,
    element_diameter=0.075,
    elements=125,
    rows=2,
    row_spacing=0.0975,
    contact_angle=math.radians(45),
    inner_conformity=0.53,
    outer_conformity=0.53,
    thrust_rated=True,
)
MAIN = SphericalRoller(
    pitch_diameter=0.985,
    element_diameter=0.11,
    roller_length=0.14,
    elements=23,
    contact_angle=math.radians(10.57),
    roller_contour_radius=0.5393,
    inner_contour_radius=0.556,
    outer_contour_radius=0.556,
)
