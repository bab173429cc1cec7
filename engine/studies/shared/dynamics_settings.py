"""What a designer may set for a simulation in time, wherever one is run."""

from typing import Literal, Self

from pydantic import model_validator

from engine.common.errors import InputError
from engine.dynamics.model import Assumptions, Cage, EyringFluid, Simulated, TractionCurve, estimated_cage
from engine.dynamics.run import DEFAULT_WINDOWS, Limits
from engine.project.bearings.base import Bearing, scaled
from engine.project.bearings.cylindrical import CylindricalRoller
from engine.project.fields import FieldError, Model, parameter
from engine.project.lubricant import Lubricant

_CURVE, _EYRING = {"traction": ("curve",)}, {"traction": ("eyring",)}
_CURVES = {"mineral": TractionCurve(0.06, 0.03, 0.045), "pao": TractionCurve(0.035, 0.06, 0.03)}
_USUAL, _FLUID = Assumptions(), EyringFluid()
_BY_OIL, _BY_SIZE = "typical of the base oil", "from the bearing's size"

LIGHT_OIL = {"viscosity_40c_mm2_s": 32, "viscosity_100c_mm2_s": 5.4, "temperature_c": 50, "cleanliness": "oil-15/12"}
"""What a new study starts with: a grease does not suit a fast bearing."""


class Simulation(Model):
    """The assumptions behind slip, and the length and step of a run."""

    oil_fraction: float = parameter(
        "Oil fraction",
        _USUAL.oil_fraction,
        ge=0,
        le=1,
        step=0.005,
        assumed=True,
        help="The share of oil in the air that the elements plough through. It sets their drag, and is rarely known.",
    )
    rolling_resistance: float = parameter(
        "Rolling resistance",
        _USUAL.rolling_resistance,
        ge=0,
        le=1,
        step=0.05,
        assumed=True,
        help="Of the oil in front of each contact, as a share of a fully flooded inlet's. Ma et al. leave it out: 0.",
    )
    traction: Literal["curve", "eyring"] = parameter(
        "Traction law",
        "curve",
        choices={"curve": "Four-constant curve", "eyring": "Pressure-dependent (Eyring)"},
        assumed=True,
        help="The curve gives every contact the same grip. Eyring's law gives a lightly loaded one less.",
    )
    traction_peak: float | None = parameter("Peak traction μ", None, gt=0, le=0.3, when=_CURVE, blank=_BY_OIL)
    traction_peak_slip: float | None = parameter(
        "Slip at the peak", None, ge=1e-3, le=1, when=_CURVE, blank=_BY_OIL, help="Sliding over rolling speed."
    )
    traction_plateau: float | None = parameter("Traction at high slip", None, gt=0, le=0.3, when=_CURVE, blank=_BY_OIL)
    eyring_stress_mpa: float = parameter(
        "Eyring stress τ0", _FLUID.stress / 1e6, unit="MPa", ge=0.1, le=100, when=_EYRING, assumed=True
    )
    roelands_index: float = parameter(
        "Roelands's index z", _FLUID.pressure_index, ge=0.1, le=1, when=_EYRING, assumed=True
    )
    traction_limit: float = parameter(
        "Limiting traction μ", _FLUID.limit, gt=0, le=0.3, when=_EYRING, assumed=True, help="Shear over pressure."
    )
    cage_density_kg_m3: float = parameter(
        "Cage density",
        _USUAL.cage_density,
        unit="kg/m³",
        ge=500,
        le=20000,
        assumed=True,
        group="Cage",
        help="Brass has 8,400, steel 7,850 and polyamide about 1,350.",
    )
    cage_friction: float = parameter(
        "Cage friction μ",
        _USUAL.cage_friction,
        ge=0,
        le=0.5,
        assumed=True,
        group="Cage",
        help="In the pockets, and where the cage touches its guide.",
    )
    guide_clearance_mm: float | None = parameter(
        "Guide clearance", None, unit="mm", ge=0.01, le=20, group="Cage", blank=_BY_SIZE, help="On the diameter."
    )
    rib_clearance_mm: float | None = parameter(
        "Rollers' end play", None, unit="mm", gt=0, le=5, group="Cage", blank=_BY_SIZE, help="It limits their skew."
    )
    damping_ratio: float = parameter(
        "Damping ratio ζ",
        _USUAL.damping_ratio,
        ge=0,
        le=1,
        assumed=True,
        group="Advanced",
        help="Of each mode of the rotor on its bearings.",
    )
    min_duration_s: float = parameter(
        "Shortest run", 0.0, unit="s", ge=0, le=1e5, group="Advanced", help="Simulated time, even if settled sooner."
    )
    max_duration_s: float | None = parameter(
        "Longest run",
        None,
        unit="s",
        gt=0,
        le=1e5,
        group="Advanced",
        blank=f"{DEFAULT_WINDOWS} turns of the cage",
        help="Simulated time, rounded up to whole turns of the cage. The run ends sooner once it has settled.",
    )
    step_us: float | None = parameter(
        "Time step", None, unit="µs", ge=0.01, le=1e4, group="Advanced", blank="from the stiffest contact"
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.traction_peak and self.traction_plateau and self.traction_plateau >= self.traction_peak:
            raise FieldError("traction_plateau", f"It must be under the peak, {self.traction_peak:g}.")
        if self.max_duration_s is not None and self.max_duration_s < self.min_duration_s:
            raise FieldError("max_duration_s", f"It cannot be under the shortest run, {self.min_duration_s:g} s.")
        return self

    def limits(self) -> Limits:
        return Limits(self.max_duration_s, self.min_duration_s, scaled(self.step_us, 1e-6))

    def assumptions(self, lubricant: Lubricant) -> Assumptions:
        fluid = EyringFluid(1e6 * self.eyring_stress_mpa, self.roelands_index, self.traction_limit)
        return Assumptions(
            traction=fluid if self.traction == "eyring" else self._curve(_CURVES[lubricant.base_oil]),
            oil_fraction=self.oil_fraction,
            rolling_resistance=self.rolling_resistance,
            cage_density=self.cage_density_kg_m3,
            cage_friction=self.cage_friction,
            guide_clearance=scaled(self.guide_clearance_mm, 1e-3),
            rib_clearance=scaled(self.rib_clearance_mm, 1e-3),
            damping_ratio=self.damping_ratio,
        )

    def _curve(self, typical: TractionCurve) -> TractionCurve:
        """With only the peak or only the plateau given, the other keeps its typical proportion."""
        fall = typical.plateau / typical.peak
        peak = self.traction_peak or (self.traction_plateau or typical.plateau) / fall
        return TractionCurve(
            peak, self.traction_peak_slip or typical.slip_at_peak, self.traction_plateau or fall * peak
        )


def cage_of(name: str, item: Bearing, bearing: Simulated) -> Cage:
    """The cage as entered, or an estimate."""
    if not isinstance(item, CylindricalRoller) or (cage := item.cage) is None:
        return estimated_cage(bearing)
    if cage.width_mm <= cage.pocket_length_mm:
        raise InputError(
            f'Bearing "{name}": a cage {cage.width_mm:g} mm wide leaves no rims beside pockets of '
            f"{cage.pocket_length_mm:g} mm. Widen the cage, or shorten the pockets."
        )
    sizes = (cage.outer_diameter_mm, cage.width_mm, cage.pocket_diameter_mm, cage.pocket_length_mm)
    return Cage(*(size / 1e3 for size in sizes))
