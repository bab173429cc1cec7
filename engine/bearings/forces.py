"""The one compiled entry to every bearing type. The type is an integer, since Numba caches no function arguments."""

from engine.bearings.cylindrical_slices import cylindrical_force
from engine.bearings.four_point_balls import four_point_force
from engine.bearings.model import CYLINDRICAL_ROLLER, FOUR_POINT_BALL
from engine.bearings.spherical import spherical_force
from engine.common.arrays import Floats
from engine.common.kernels import kernel


@kernel
def bearing_force(
    kind: int,
    constants: Floats,
    clearance: float,
    speed: float,
    stations: int,
    phase: float,
    displacement: Floats,
    force: Floats,
    stiffness: Floats,
) -> float:
    """Overwrite force[5] and stiffness[5, 5], and return the strain energy, which is convex in the displacement.

    kind, constants: the model's. Elements stand at phase + 2π·j/stations, and each counts Z/stations times: the
    model's `elements` gives the real bearing at one cage angle, and its `stations` the mean over all cage angles.
    """
    if kind == CYLINDRICAL_ROLLER:
        return cylindrical_force(constants, clearance, speed, stations, phase, displacement, force, stiffness)
    if kind == FOUR_POINT_BALL:
        return four_point_force(constants, clearance, speed, stations, phase, displacement, force, stiffness)
    return spherical_force(constants, clearance, speed, stations, phase, displacement, force, stiffness)
