"""The cylindrical roller bearing, as the designer enters it."""

import math
from typing import Any, ClassVar, Literal, cast

from engine.bearings import cylindrical
from engine.bearings.clearance import CYLINDRICAL_CLASSES, ClassTable
from engine.common.units import RAD_S_PER_RPM, RPM_PER_RAD_S
from engine.project.bearings.base import Bearing, check_elements_fit, scaled
from engine.project.fields import ELEMENT_LIMIT, FieldError, Model, parameter

_END_CROWN = {"profile": ("end-crown",)}


class Cage(Model):
    """A cage that the outer ring guides. Only the dynamic studies use it."""

    outer_diameter_mm: float = parameter("Outer diameter", unit="mm", gt=0)
    width_mm: float = parameter("Width", unit="mm", gt=0)
    pocket_diameter_mm: float = parameter("Pocket diameter", unit="mm", gt=0)
    pocket_length_mm: float = parameter("Pocket length", unit="mm", gt=0)


class CylindricalRoller(Bearing):
    """One row of cylindrical rollers that carries no thrust (NU or N)."""

    clearance_table: ClassVar[ClassTable] = CYLINDRICAL_CLASSES

    type: Literal["cylindrical-roller"] = "cylindrical-roller"
    pitch_diameter_mm: float = parameter("Pitch diameter Dpw", unit="mm", ge=1, le=20000)
    roller_diameter_mm: float = parameter("Roller diameter Dw", unit="mm", ge=0.1, le=1000)
    roller_length_mm: float = parameter(
        "Roller length Lwe", unit="mm", ge=0.1, le=2000, help="All that can carry load, the crowned ends included."
    )
    rollers_per_row: int = parameter("Rollers Z", ge=3, le=ELEMENT_LIMIT)
    profile: Literal["logarithmic", "end-crown"] = parameter(
        "Roller profile",
        "logarithmic",
        choices={"logarithmic": "Logarithmic", "end-crown": "Crowned ends"},
        assumed=True,
    )
    profile_factor: float = parameter(
        "Depth of the profile",
        1.0,
        ge=0,
        le=20,
        step=0.1,
        assumed=True,
        when={"profile": ("logarithmic",)},
        help="1 is the standard's profile, which suits about 3,000 MPa. A deeper one bears more tilt.",
    )
    flat_length_mm: float | None = parameter(
        "Straight length", None, unit="mm", ge=0, when=_END_CROWN, blank="70 % of the length"
    )
    crown_drop_mm: float | None = parameter(
        "Crown drop",
        None,
        unit="mm",
        ge=0,
        step=0.0005,
        when=_END_CROWN,
        blank="Dw / 3000",
        help="On the radius, at the roller's end.",
    )
    cage: Cage | None = parameter("Cage", None, group="Advanced", blank="estimated")
    minimum_load_factor: float = parameter(
        "Minimum-load factor k_r", 0.15, ge=0, le=2, assumed=True, group="Catalogue", help="Of SKF's rule on skidding."
    )
    reference_speed_rpm: float | None = parameter(
        "Reference speed", None, unit="r/min", gt=0, group="Catalogue", blank="estimated", help="For the minimum load."
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        sizes = {"pitch_diameter_mm": 103.5, "roller_diameter_mm": 15, "roller_length_mm": 15.5}
        return sizes | {"rollers_per_row": 18, "clearance_mm": 0.04}

    def model(self) -> cylindrical.CylindricalRoller:
        return cast(cylindrical.CylindricalRoller, super().model())

    def _model(self, clearance: float) -> cylindrical.CylindricalRoller:
        crown = self._crown_mm()
        return cylindrical.CylindricalRoller(
            pitch_diameter=1e-3 * self.pitch_diameter_mm,
            element_diameter=1e-3 * self.roller_diameter_mm,
            roller_length=1e-3 * self.roller_length_mm,
            elements=self.rollers_per_row,
            profile=cylindrical.LogarithmicProfile(self.profile_factor)
            if self.profile == "logarithmic"
            else cylindrical.EndCrown(1e-3 * crown["flat_length_mm"], 1e-3 * crown["crown_drop_mm"]),
            minimum_load_factor=self.minimum_load_factor,
            reference_speed=scaled(self.reference_speed_rpm, RAD_S_PER_RPM),
            **self._common(clearance),
        )

    def _crown_mm(self) -> dict[str, float]:
        return {
            "flat_length_mm": 0.7 * self.roller_length_mm if self.flat_length_mm is None else self.flat_length_mm,
            "crown_drop_mm": self.roller_diameter_mm / 3000 if self.crown_drop_mm is None else self.crown_drop_mm,
        }

    def _proportions(self) -> tuple[float, float]:
        return 1.85e-3 * self.roller_diameter_mm, 1e-3 * (1.05 * self.roller_length_mm + 0.5 * self.roller_diameter_mm)

    def estimates(self) -> dict[str, float]:
        speed = cylindrical.estimated_reference_speed(1e-3 * self.pitch_diameter_mm) * RPM_PER_RAD_S
        crown = self._crown_mm() if self.profile == "end-crown" else {}
        return super().estimates() | self._of_blank_fields(crown | {"reference_speed_rpm": round(speed)})

    def input_warnings(self) -> list[str]:
        warnings = super().input_warnings()
        if "profile" not in self.model_fields_set and (self.flat_length_mm, self.crown_drop_mm) != (None, None):
            warnings.append(
                "A straight length or a crown drop is entered, but the profile is left at its default, the "
                'logarithmic, which uses neither. Choose crowned ends (profile = "end-crown").'
            )
        return warnings

    def _check_geometry(self) -> None:
        diameter, length = self.roller_diameter_mm, self.roller_length_mm
        check_elements_fit("rollers_per_row", "rollers", self.rollers_per_row, diameter, self.pitch_diameter_mm)
        if (self.width_mm or math.inf) < length:
            raise FieldError("width_mm", f"Rollers of {length:g} mm do not fit in a width of {self.width_mm:g} mm.")
        if self.profile == "end-crown":
            crown = self._crown_mm()
            if crown["flat_length_mm"] > length:
                raise FieldError("flat_length_mm", f"It cannot be longer than the roller, {length:g} mm.")
            if crown["crown_drop_mm"] > 0.02 * diameter:
                raise FieldError("crown_drop_mm", "That is over 2 % of the diameter. It is in mm: 5 µm is 0.005.")
        if self.cage is None:
            return
        if self.cage.pocket_diameter_mm <= diameter or self.cage.pocket_length_mm < length:
            raise FieldError(
                "cage", f"Rollers of {diameter:g} × {length:g} mm do not fit in the cage's pockets. Enlarge them."
            )
        if not self.pitch_diameter_mm < self.cage.outer_diameter_mm < self.pitch_diameter_mm + diameter:
            raise FieldError(
                "cage",
                f"The cage's outer diameter must lie between the pitch diameter, {self.pitch_diameter_mm:g} mm, and "
                f"the outer raceway's, {self.pitch_diameter_mm + diameter:g} mm.",
            )
