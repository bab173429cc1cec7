"""A stepped shaft with its supports, gears and loads."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Self

from pydantic import model_validator

from engine.project.fields import FieldError, Item, Model, parameter, reference
from engine.project.materials import ShaftMaterial

_ASSUMED_FILLET = 0.02  # of the smaller diameter: about the largest that fits under a bearing ring's chamfer
_MOST_SECTIONS, _MOST_PARTS = 200, 20
_POSITION_HELP = "From the shaft's upwind end."


class ShaftSection(Model):
    """A length of round shaft."""

    length_mm: float = parameter("Length", gt=0, le=1e5, unit="mm")
    diameter_mm: float = parameter("Diameter", ge=1, le=2e4, unit="mm")
    bore_mm: float = parameter("Bore", 0.0, ge=0, unit="mm", help="Zero for a solid shaft.")
    fillet_radius_mm: float | None = parameter(
        "Fillet radius",
        None,
        gt=0,
        unit="mm",
        blank="2 % of the diameter",
        help="In the corner where this section meets a thicker one, at either end.",
    )
    roughness_rz_um: float | None = parameter(
        "Roughness Rz", None, gt=0, le=200, unit="µm", blank="the material's", help="This section's surface finish."
    )

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        if self.bore_mm >= self.diameter_mm:
            raise FieldError(
                "bore_mm",
                f"A bore of {self.bore_mm:g} mm leaves no wall in a section of {self.diameter_mm:g} mm. "
                "Use a smaller bore or a larger diameter.",
            )
        return self


class ShaftSupport(Model):
    """A bearing in its housing, or a pin."""

    position_mm: float = parameter("Position", ge=0, unit="mm", help="Of its centre, from the upwind end.")
    bearing: str | None = reference(
        "Bearing", "bearings", None, blank="a pin", help="A pin has no play and takes no moment, like a gearbox mount."
    )
    axial: bool = parameter("Takes thrust", False, help="Otherwise its outer ring slides along the housing.")
    radially_free: bool = parameter(
        "Radially free", False, help="The outer ring is clamped with a radial gap, so it takes thrust and moment only."
    )
    clearance_mm: float | None = parameter(
        "Own clearance",
        None,
        unit="mm",
        step=0.005,
        blank="the bearing's",
        help="The total radial play in operation at this support. Negative is preload.",
    )
    radial_stiffness_kn_mm: float | None = parameter(
        "Housing, radial", None, ge=1e-3, unit="kN/mm", blank="rigid", help="The housing's radial stiffness."
    )
    axial_stiffness_kn_mm: float | None = parameter(
        "Housing, axial", None, ge=1e-3, unit="kN/mm", blank="rigid", help="The housing's axial stiffness."
    )
    tilt_stiffness_knm_mrad: float | None = parameter(
        "Housing, tilt", None, ge=1e-6, unit="kN·m/mrad", blank="rigid", help="The housing's stiffness against tilting."
    )
    offset_x_mm: float = parameter(
        "Offset x", 0.0, unit="mm", step=0.005, help="Moves the housing downwind, as a shim between two bearings does."
    )
    offset_y_mm: float = parameter("Offset y", 0.0, unit="mm", step=0.005, help="Moves the housing to the left.")
    offset_z_mm: float = parameter("Offset z", 0.0, unit="mm", step=0.005, help="Moves the housing up.")

    @model_validator(mode="after")
    def _pin_has_no_clearance(self) -> Self:
        if self.bearing is None and self.clearance_mm is not None:
            raise FieldError("clearance_mm", "A pin has no clearance. Choose a bearing, or leave the clearance blank.")
        return self


class ShaftGear(Model):
    """A spur or helical gear."""

    position_mm: float = parameter("Position", ge=0, unit="mm", help="Of mid-face, from the upwind end.")
    pitch_radius_mm: float = parameter("Pitch radius r", ge=1, unit="mm")
    helix_angle_deg: float = parameter(
        "Helix angle β", 0.0, ge=-60, le=60, unit="°", step=0.5, help="Positive: a positive torque pushes downwind."
    )
    pressure_angle_deg: float = parameter("Pressure angle αn", 20.0, ge=0, le=45, unit="°", help="In the normal plane.")
    mesh_angle_deg: float = parameter(
        "Mesh angle",
        0.0,
        ge=-360,
        le=360,
        unit="°",
        step=5,
        help="At 0 the mesh is on the right, looking downwind; at 90 below, at 180 on the left.",
    )
    torque_share: float = parameter(
        "Torque share",
        1.0,
        ge=-10,
        le=10,
        step=0.05,
        help="Of the shaft's torque. The two gears of an intermediate shaft have 1 and −1.",
    )
    mass_kg: float = parameter("Mass", 0.0, ge=0, unit="kg", help="Beyond that of the shaft's sections.")


class ShaftPointLoad(Model):
    """A steady load that stands still while the shaft turns, or a mass."""

    position_mm: float = parameter("Position", ge=0, unit="mm", help=_POSITION_HELP)
    fx_kn: float = parameter("Force Fx", 0.0, unit="kN", help="Downwind.")
    fy_kn: float = parameter("Force Fy", 0.0, unit="kN", help="To the left, looking downwind.")
    fz_kn: float = parameter("Force Fz", 0.0, unit="kN", help="Upwards.")
    my_knm: float = parameter("Moment My", 0.0, unit="kN·m")
    mz_knm: float = parameter("Moment Mz", 0.0, unit="kN·m")
    mass_kg: float = parameter("Mass", 0.0, ge=0, unit="kg", help="Of a brake disc or a coupling, say.")


@dataclass(frozen=True)
class Shoulder:
    """A step in diameter. `section` is the number of the thinner side, which has the fillet."""

    position_mm: float
    section: int
    small_diameter_mm: float
    large_diameter_mm: float
    fillet_radius_mm: float
    fillet_assumed: bool


class Shaft(Item):
    """A stepped shaft, solid or hollow, on bearings or pins."""

    hub_position_mm: float | None = parameter(
        "Hub centre",
        None,
        unit="mm",
        step=10,
        blank="no rotor",
        help="Where a campaign's hub loads act, from the shaft's upwind end: negative upwind of it.",
    )
    coupling_position_mm: float | None = parameter(
        "Coupling",
        None,
        ge=0,
        unit="mm",
        blank="the downwind end",
        help="Where the torque that the hub and the gears leave over enters or leaves the shaft.",
    )
    speed_ratio: float = parameter(
        "Speed ratio", 1.0, gt=0, help="Turns of this shaft for one of the rotor. The rotor's torque is divided by it."
    )
    self_weight: bool = parameter(
        "Own weight", True, help="Of the shaft and the masses on it. The rotor's is a hub load."
    )
    tilt_deg: float = parameter(
        "Tilt", 0.0, ge=-90, le=90, unit="°", step=0.5, when={"self_weight": (True,)}, help="Lifts the upwind end."
    )
    sections: tuple[ShaftSection, ...] = parameter(
        "Sections", min_length=1, max_length=_MOST_SECTIONS, help="From the upwind end."
    )
    supports: dict[str, ShaftSupport] = parameter("Supports", {}, max_length=_MOST_PARTS, key_label="Support")
    gears: tuple[ShaftGear, ...] = parameter("Gears", (), max_length=_MOST_PARTS)
    point_loads: tuple[ShaftPointLoad, ...] = parameter("Point loads", (), max_length=_MOST_PARTS)
    material: ShaftMaterial = parameter("Material", ShaftMaterial())

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {
            "sections": [{"length_mm": 600, "diameter_mm": 100}],
            "supports": {"front": {"position_mm": 100, "axial": True}, "rear": {"position_mm": 500}},
        }

    @property
    def edges_mm(self) -> list[float]:
        """Where the sections begin and end."""
        return [0.0, *accumulate(section.length_mm for section in self.sections)]

    @property
    def length_mm(self) -> float:
        return self.edges_mm[-1]

    def shoulders(self) -> list[Shoulder]:
        found = []
        for index, (before, after) in enumerate(pairwise(self.sections)):
            if before.diameter_mm != after.diameter_mm:
                thin = index + (after.diameter_mm < before.diameter_mm)
                small, large = sorted((before.diameter_mm, after.diameter_mm))
                given = self.sections[thin].fillet_radius_mm
                fillet = given or _ASSUMED_FILLET * small
                found.append(Shoulder(self.edges_mm[index + 1], thin, small, large, fillet, given is None))
        return found

    def material_of(self, section: int) -> ShaftMaterial:
        """The material with that section's surface finish."""
        roughness = self.sections[section].roughness_rz_um
        return self.material if roughness is None else self.material.changed(roughness_rz_um=roughness)

    @model_validator(mode="after")
    def _all_is_on_the_shaft(self) -> Self:
        places = [
            *(("supports", f'Support "{name}"', support.position_mm) for name, support in self.supports.items()),
            *(("gears", f"Gear {number}", gear.position_mm) for number, gear in enumerate(self.gears, 1)),
            *(("point_loads", f"Load {number}", load.position_mm) for number, load in enumerate(self.point_loads, 1)),
            ("coupling_position_mm", "The coupling", self.coupling_position_mm or 0.0),
        ]
        for key, what, position_mm in places:
            if position_mm > self.length_mm * (1 + 1e-12):
                raise FieldError(
                    key,
                    f"{what} at {position_mm:g} mm lies beyond the shaft, which ends at {self.length_mm:g} mm. "
                    "Move it, or lengthen a section.",
                )
        return self

    @model_validator(mode="after")
    def _rotor_turns_with_it(self) -> Self:
        if self.hub_position_mm is not None and self.speed_ratio != 1:
            raise FieldError(
                "speed_ratio",
                "A shaft that carries the hub turns with the rotor. Use 1, or leave the hub centre blank.",
            )
        return self
