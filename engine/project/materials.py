"""A shaft's steel: its elasticity, its strength and its S-N curve."""

import math
from typing import Self

from pydantic import model_validator

from engine.fatigue import stress
from engine.fatigue.damage import SNCurve
from engine.project.fields import FieldError, Model, parameter

# 42CrMo4 +QT: (largest diameter [mm], least tensile strength, least yield strength [MPa]).
# After EN 10083 up to 250 mm; the last two rows are usual figures for forgings.
_STRENGTHS = (
    (16, 1100, 900),
    (40, 1000, 750),
    (100, 900, 650),
    (160, 800, 550),
    (250, 750, 500),
    (330, 700, 460),
    (500, 600, 390),
)
_COEFFICIENT_PER_STRENGTH = 1.5


class ShaftMaterial(Model):
    """Steel. What is left blank is that of quenched and tempered 42CrMo4 at the diameter in question."""

    youngs_modulus_gpa: float = parameter("Young's modulus E", 207.0, unit="GPa", gt=0, le=1e6)
    poisson_ratio: float = parameter("Poisson's ratio ν", 0.3, ge=0, lt=0.5)
    density_kg_m3: float = parameter("Density ρ", 7850.0, unit="kg/m³", gt=0, le=3e4)
    tensile_strength_mpa: float | None = parameter(
        "Tensile strength Rm", None, unit="MPa", ge=100, le=3000, blank="by diameter", assumed=True,
        help="At the shaft's own size: a large forging is much weaker than a test bar.",
    )  # fmt: skip
    yield_strength_mpa: float | None = parameter(
        "Yield strength Rp0.2", None, unit="MPa", ge=50, le=3000, blank="by diameter", assumed=True
    )
    sn_coefficient_mpa: float | None = parameter(
        "S-N coefficient a", None, unit="MPa", ge=50, le=1e6, blank="1.5 Rm", assumed=True,
        help="In σ = a·(2N)^b, for the amplitude of fully reversed stress. "
        "If your curve allows for size and surface already, set both factors to 1.",
    )  # fmt: skip
    sn_exponent: float = parameter(
        "S-N exponent b", -0.087, ge=-0.5, le=-0.03, step=0.001, assumed=True,
        help="In σ = a·(2N)^b. The curve's slope m is −1/b.",
    )  # fmt: skip
    knee_cycles: float | None = parameter(
        "Knee of the S-N curve", None, unit="cycles", ge=1e4, blank="none",
        help="Past the knee the slope is 2m − 1, after Haibach. There is no endurance limit.",
    )  # fmt: skip
    roughness_rz_um: float = parameter("Roughness Rz", 6.3, unit="µm", gt=0, le=500, assumed=True)
    size_factor: float | None = parameter(
        "Size factor", None, ge=0.1, le=1, blank="by diameter", help="K2 after DIN 743: 0.8 from 150 mm up."
    )
    surface_factor: float | None = parameter(
        "Surface factor", None, ge=0.1, le=1, blank="from Rz", help="K_F after DIN 743."
    )

    @model_validator(mode="after")
    def _yields_before_it_breaks(self) -> Self:
        if (self.yield_strength_mpa or 0) > (self.tensile_strength_mpa or math.inf):
            raise FieldError(
                "yield_strength_mpa",
                f"A yield strength of {self.yield_strength_mpa:g} MPa is above the tensile strength of "
                f"{self.tensile_strength_mpa:g} MPa. Lower the one or raise the other.",
            )
        return self

    @property
    def youngs_modulus(self) -> float:
        return self.youngs_modulus_gpa * 1e9

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    def tensile_strength(self, diameter: float) -> float:
        return self._strengths(diameter)[0]

    def yield_strength(self, diameter: float) -> float:
        return self._strengths(diameter)[1]

    def curve(self, diameter: float) -> SNCurve:
        strength = self.tensile_strength(diameter)
        coefficient = self.sn_coefficient_mpa * 1e6 if self.sn_coefficient_mpa else _COEFFICIENT_PER_STRENGTH * strength
        return SNCurve(coefficient, self.sn_exponent, strength, self.knee_cycles or math.inf)

    def weakening(self, diameter: float, notch_bending: float = 1.0, notch_torsion: float = 1.0) -> stress.Weakening:
        return stress.Weakening(
            notch_bending,
            notch_torsion,
            self.size_factor or stress.size_factor(diameter),
            self.surface_factor or stress.surface_factor(self.roughness_rz_um * 1e-6, self.tensile_strength(diameter)),
        )

    def assumptions(self, diameter: float) -> list[str]:
        """What a life at this diameter [m] rests on that the designer has not entered."""
        assumed = []
        if self.tensile_strength_mpa is None and self.yield_strength_mpa is None:
            size = min(diameter * 1e3, _STRENGTHS[-1][0])
            assumed.append(f"Rm = {self.tensile_strength(diameter) / 1e6:.0f} MPa (42CrMo4 at Ø {size:.0f} mm)")
        if self.sn_coefficient_mpa is None:
            assumed.append("an S-N curve with a = 1.5 Rm")
        if not assumed:
            return []
        return [f"The shaft's life assumes {' and '.join(assumed)}. Enter the steel's own figures under its material."]

    def _strengths(self, diameter: float) -> tuple[float, float]:
        """Tensile and yield strength [Pa]. One that is entered alone sets the other, in the ratio of the table."""
        _, tensile, yielding = next((row for row in _STRENGTHS if diameter * 1e3 <= row[0] + 1e-6), _STRENGTHS[-1])
        ratio = yielding / tensile
        strength = self.tensile_strength_mpa or (self.yield_strength_mpa or yielding) / ratio
        return strength * 1e6, (self.yield_strength_mpa or ratio * strength) * 1e6
