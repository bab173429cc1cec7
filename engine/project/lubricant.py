"""The oil, or a grease's base oil, and how clean it is kept."""

from typing import Literal, Self

from pydantic import model_validator

from engine.bearings.lubrication import ZERO_CELSIUS, Lubrication, pressure_coefficient, walther_viscosity
from engine.project.fields import FieldError, Model, parameter

_DENSITY_AT_15C = {"mineral": 902.0, "pao": 859.0}
_THERMAL_EXPANSION = 7e-4
_CLEANLINESS_WORDS = {
    "grease-high": "Grease, high cleanliness",
    "grease-normal": "Grease, normal cleanliness",
    "grease-typical": "Grease, typical contamination",
    "grease-severe": "Grease, severe contamination",
    "grease-very-severe": "Grease, very severe contamination",
    "oil-13/10": "Filtered oil, ISO 4406 –/13/10",
    "oil-15/12": "Filtered oil, ISO 4406 –/15/12",
    "oil-17/14": "Filtered oil, ISO 4406 –/17/14",
    "oil-19/16": "Filtered oil, ISO 4406 –/19/16",
}


class Lubricant(Model):
    """The default is a main-bearing grease on a mineral base oil of ISO VG 460."""

    viscosity_40c_mm2_s: float = parameter(
        "Viscosity at 40 °C", 460.0, unit="mm²/s", ge=2, le=5000, assumed=True, help="Of a grease: its base oil's."
    )
    viscosity_100c_mm2_s: float | None = parameter(
        "Viscosity at 100 °C", None, unit="mm²/s", ge=1, le=1000, blank="typical of the base oil"
    )
    temperature_c: float = parameter(
        "Temperature", 50.0, unit="°C", ge=-50, le=200, step=1, assumed=True, help="Of the lubricant in the bearing."
    )
    base_oil: Literal["mineral", "pao"] = parameter(
        "Base oil",
        "mineral",
        choices={"mineral": "Mineral", "pao": "Synthetic (PAO)"},
        assumed=True,
        help="It sets the density and how the viscosity rises with pressure.",
    )
    cleanliness: Literal[
        "grease-high", "grease-normal", "grease-typical", "grease-severe", "grease-very-severe",
        "oil-13/10", "oil-15/12", "oil-17/14", "oil-19/16",
    ] = parameter(
        "Cleanliness",
        "grease-normal",
        choices=_CLEANLINESS_WORDS,
        assumed=True,
        when={"contamination_factor": (None,)},
        help="It gives the contamination factor after ISO 281, Annex A.",
    )  # fmt: skip
    contamination_factor: float | None = parameter(
        "Contamination factor e_C", None, ge=0, le=1, step=0.05, blank="from the cleanliness"
    )
    ep_additives: bool = parameter(
        "Proven EP additives",
        False,
        help="With e_C of 0.2 or more, a thin film is rated at a viscosity ratio of 1, up to a life factor of 3.",
    )

    @model_validator(mode="after")
    def _thins_when_warm(self) -> Self:
        cold, hot = self.viscosity_40c_mm2_s, self.viscosity_100c_mm2_s
        if hot is not None and not cold / 100 < hot < cold:
            raise FieldError(
                "viscosity_100c_mm2_s",
                f"No oil has {cold:g} mm²/s at 40 °C and {hot:g} mm²/s at 100 °C: it thins as it warms, to between "
                "a third and a fortieth or so. Enter both values from its data sheet.",
            )
        return self

    def estimates(self) -> dict[str, float]:
        return {} if self.viscosity_100c_mm2_s is not None else {"viscosity_100c_mm2_s": self._hot_viscosity_mm2_s()}

    def in_operation(self) -> Lubrication:
        """Its properties at its temperature, in SI units."""
        viscosity = walther_viscosity(
            1e-6 * self.viscosity_40c_mm2_s, 1e-6 * self._hot_viscosity_mm2_s(), ZERO_CELSIUS + self.temperature_c
        )
        return Lubrication(
            viscosity=viscosity,
            density=_DENSITY_AT_15C[self.base_oil] * (1 - _THERMAL_EXPANSION * (self.temperature_c - 15)),
            pressure_coefficient=pressure_coefficient(viscosity, synthetic=self.base_oil == "pao"),
            cleanliness=self.cleanliness,
            fixed_contamination_factor=self.contamination_factor,
            ep_additives=self.ep_additives,
        )

    def _hot_viscosity_mm2_s(self) -> float:
        """If it is not given: a power law through typical oils of ISO VG 32 and 320."""
        if self.viscosity_100c_mm2_s is not None:
            return self.viscosity_100c_mm2_s
        at_320, exponent = (22.4, 0.618) if self.base_oil == "mineral" else (33.8, 0.75)
        return float(f"{max(1.0, at_320 * (self.viscosity_40c_mm2_s / 320) ** exponent):.3g}")
