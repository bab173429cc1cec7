"""How a bearing is ordered and mounted, which sets its operating clearance."""

from typing import Literal, Self

from pydantic import model_validator

from engine.project.fields import FieldError, Model, parameter

_BAND_HELP = "One value, or the least and the most."


class Mounting(Model):
    """The clearance as made, the fits and the ring temperatures."""

    clearance_class: Literal["C2", "CN", "C3", "C4"] | None = parameter(
        "Clearance class", None, choices={"CN": "CN (normal)"}, blank="none"
    )
    unmounted_clearance_mm: tuple[float, ...] = parameter(
        "Unmounted play",
        (),
        unit="mm",
        max_length=2,
        blank="from the class",
        help=f"Measured, or a maker's band, in place of a class. {_BAND_HELP} Axial for a four-point bearing.",
    )
    shaft_interference_mm: tuple[float, ...] = parameter(
        "Shaft fit Δ",
        (0.0,),
        unit="mm",
        min_length=1,
        max_length=2,
        help=f"The interference, on the diameter. {_BAND_HELP}",
    )
    shaft_bore_mm: float = parameter("Shaft's bore", 0.0, unit="mm", ge=0, help="A hollow shaft yields to the fit.")
    housing_interference_mm: tuple[float, ...] = parameter(
        "Housing fit Δ",
        (0.0,),
        unit="mm",
        min_length=1,
        max_length=2,
        help=f"The interference, on the diameter. {_BAND_HELP}",
    )
    housing_diameter_mm: float | None = parameter("Housing's outer diameter", None, unit="mm", gt=0, blank="massive")
    inner_ring_temperature_c: float = parameter(
        "Inner ring temperature",
        50.0,
        unit="°C",
        ge=-60,
        le=300,
        step=1,
        assumed=True,
        help="Only the difference between the rings counts. The inner is usually 5 to 10 K warmer.",
    )
    outer_ring_temperature_c: float = parameter(
        "Outer ring temperature", 50.0, unit="°C", ge=-60, le=300, step=1, assumed=True
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.clearance_class and self.unmounted_clearance_mm:
            raise FieldError(
                "unmounted_clearance_mm",
                f"Both the class {self.clearance_class} and an unmounted clearance are given. Clear one of them.",
            )
        return self

    @property
    def sets_clearance(self) -> bool:
        return bool(self.clearance_class or self.unmounted_clearance_mm)
