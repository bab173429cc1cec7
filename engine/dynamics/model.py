"""What is simulated, and what is assumed about it. SI units."""

import math
from dataclasses import dataclass

from engine.bearings.cylindrical import CylindricalRoller
from engine.bearings.four_point import FourPointBall
from engine.bearings.lubrication import Lubrication
from engine.common.arrays import Floats

Simulated = CylindricalRoller | FourPointBall
"""The bearing types whose elements have equations of motion."""

ROLLER_DRAG_COEFFICIENT, BALL_DRAG_COEFFICIENT = 1.0, 0.5
"""Of a cylinder and a sphere in cross flow at Reynolds numbers of some thousands."""
CONTACT_DAMPING_RATIO = 0.1
"""Of an element's vibration between its raceways, under the highest load."""
POCKET_DAMPING_RATIO = 0.3


@dataclass(frozen=True)
class TractionCurve:
    """μ = (A + B·s)·e^(−C·s) + D of the slide-to-roll ratio s, fixed by its peak and its plateau."""

    peak: float = 0.06
    slip_at_peak: float = 0.03
    plateau: float = 0.045

    @property
    def constants(self) -> tuple[float, float, float, float]:
        """A, B, C and D. With y = C·s at the peak, μ(0) = 0 and a level peak ask (peak − D)·e^y·(y − 1) = D."""
        from scipy.special import lambertw

        rise = self.peak - self.plateau
        exponent = 1 + float(lambertw(self.plateau / (math.e * rise)).real)
        decay = exponent / self.slip_at_peak
        return -self.plateau, decay * rise * math.exp(exponent), decay, self.plateau


@dataclass(frozen=True)
class EyringFluid:
    """τ = τ0·asinh(η(p)·Δu/(τ0·h)) at the mean pressure, with Roelands's η(p), up to a share of that pressure."""

    stress: float = 5e6
    pressure_index: float = 0.67
    limit: float = 0.06


@dataclass(frozen=True)
class Assumptions:
    traction: TractionCurve | EyringFluid = TractionCurve()
    oil_fraction: float = 0.03
    rolling_resistance: float = 0.5
    """As a share of a fully flooded inlet's."""
    cage_density: float = 8400.0
    cage_friction: float = 0.1
    guide_clearance: float | None = None
    """Diametral. This and the next are estimated from the bearing's size if None."""
    rib_clearance: float | None = None
    damping_ratio: float = 0.02
    """Of every mode of the rotor on its bearings."""


@dataclass(frozen=True)
class Cage:
    outer_diameter: float
    width: float
    pocket_diameter: float
    pocket_length: float


def estimated_cage(bearing: Simulated) -> Cage:
    """A machined cage of ordinary proportions."""
    diameter = bearing.element_diameter
    if isinstance(bearing, FourPointBall):
        return Cage(bearing.pitch_diameter + 0.35 * diameter, 1.35 * diameter, 1.03 * diameter, 1.03 * diameter)
    length = bearing.roller_length
    return Cage(bearing.pitch_diameter + 0.6 * diameter, length + 0.5 * diameter, 1.03 * diameter, 1.02 * length)


@dataclass(frozen=True, eq=False)
class Row:
    """One row of elements with its cage."""

    name: str
    support: str
    bearing: Simulated
    cage: Cage
    displacement: Floats
    """The static solution, at the row's centre."""


@dataclass(frozen=True, eq=False)
class Rotor:
    """All that moves linearly, in n coordinates of unit mass."""

    stiffness: Floats
    damping: Floats
    """With the gyroscopic terms."""
    loads: Floats
    """(3, n): steady, and the cosine and the sine part of unbalance."""
    coupling: Floats
    """(rows, 5, n): to each row's displacement, before `offsets` (rows, 5) are taken off."""
    offsets: Floats
    start: Floats
    nodes: Floats
    shapes: Floats
    """(nodes, 2, n): to each node's y and z."""


@dataclass(frozen=True, eq=False)
class System:
    rotor: Rotor
    rows: tuple[Row, ...]
    speed: float
    """Of the shaft about +x, positive and constant."""
    lubrication: Lubrication
    assumptions: Assumptions
    tilt: float = 0.0
    """Of the axis against the horizontal."""
