"""What the force kernels of all bearing types share: from the rings' five freedoms to one element, and back."""

from engine.common.arrays import Floats
from engine.common.kernels import inlined, kernel


@inlined
def ring_motion(displacement: Floats, cosine: float, sine: float) -> tuple[float, float]:
    """The inner ring's radial shift r and tilt t in an element's plane.

    A point at the axial place s and the radius R moves r − s·t outwards and x + R·t along the axis.
    """
    return displacement[1] * cosine + displacement[2] * sine, displacement[3] * sine - displacement[4] * cosine


@kernel
def clear(force: Floats, stiffness: Floats) -> None:
    for row in range(5):
        force[row] = 0.0
        for column in range(5):
            stiffness[row, column] = 0.0


@kernel
def add_element(
    force: Floats,
    stiffness: Floats,
    cosine: float,
    sine: float,
    gradient: tuple[float, float, float],
    hessian: tuple[float, float, float, float, float, float],
) -> None:
    """Add the derivatives of an element's energy by (x, r, t); the second ones in the order xx, xr, xt, rr, rt, tt."""
    xx, xr, xt, rr, rt, tt = hessian
    local = (xx, xr, xt, xr, rr, rt, xt, rt, tt)
    freedoms = (0, 1, 1, 2, 2)
    factors = (1.0, cosine, sine, sine, -cosine)
    for row in range(5):
        force[row] += factors[row] * gradient[freedoms[row]]
        for column in range(5):
            stiffness[row, column] += factors[row] * factors[column] * local[3 * freedoms[row] + freedoms[column]]
