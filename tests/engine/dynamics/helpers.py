"""The rig and the shaft of Ma et al. (2024), in SI units."""

import math
from dataclasses import replace
from functools import cache

from engine.bearings.cylindrical import CylindricalRoller, EndCrown
from engine.bearings.four_point import FourPointBall
from engine.dynamics.model import Cage
from engine.dynamics.run import simulate
from engine.dynamics.setups import LoadedShaft, Rig
from engine.project.lubricant import Lubricant
from engine.shafts.model import Gear, Section, ShaftModel, Support

RPM = math.pi / 30
OIL = Lubricant(viscosity_40c_mm2_s=32, viscosity_100c_mm2_s=5.4, temperature_c=50).in_operation()
NU215 = CylindricalRoller(
    pitch_diameter=0.1035,
    element_diameter=0.015,
    elements=18,
    roller_length=0.017,
    profile=EndCrown(0.0155, 5e-6),
    clearance=70e-6,
)
QJ215 = FourPointBall(
    pitch_diameter=0.1025, element_diameter=0.017462, elements=16, contact_angle=math.radians(35), clearance=70e-6
)
CAGE = Cage(0.1135, 0.0242, 0.0164, 0.0173)
SHAFT = ShaftModel(
    sections=tuple(
        Section(length / 1e3, diameter / 1e3)
        for length, diameter in ((132.5, 75), (97.5, 77), (40, 100), (97.5, 77), (72.5, 75))
    ),
    supports=(Support("left", 0.12, NU215), Support("right", 0.38, NU215), Support("ball", 0.405, QJ215, axial=True)),
    gears=(Gear(0.25, 0.105, helix_angle=math.radians(18)),),
)


def rig(**changes):
    usual = Rig(name="nu215", bearing=NU215, cage=CAGE, radial_load=3e3, speed=3600 * RPM, mass=5.0, lubrication=OIL)
    return replace(usual, **changes)


def gearbox(**changes):
    cages = (("left", CAGE), ("right", CAGE))
    return replace(LoadedShaft(shaft=SHAFT, torque=1500.0, speed=3875 * RPM, cages=cages, lubrication=OIL), **changes)


@cache
def run_of(setup):
    return simulate(setup.system(), setup.limits)
