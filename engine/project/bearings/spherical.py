"""The double-row spherical roller bearing, from its inner geometry or from its catalogue page."""

import math
from typing import Any, ClassVar, Literal, NamedTuple

from engine.bearings import spherical, spherical_estimate
from engine.bearings.clearance import SPHERICAL_CLASSES, ClassTable
from engine.bearings.ratings import ElementSet
from engine.project.bearings.base import Bearing, check_elements_fit, scaled
from engine.project.fields import ELEMENT_LIMIT, FieldError, parameter

_INSIDE = "Inner geometry"
_CLOSEST_CONTOUR = 0.9995


class Inside(NamedTuple):
    """The inner geometry in use, entered or estimated."""

    pitch_diameter_mm: float
    roller_diameter_mm: float
    roller_length_mm: float
    rollers_per_row: int
    contact_angle_deg: float
    roller_contour_radius_mm: float
    inner_contour_radius_mm: float
    outer_contour_radius_mm: float


def _length(label: str, help: str, step: float | None = None) -> Any:
    return parameter(label, None, unit="mm", ge=0.5, le=1e5, step=step, group=_INSIDE, blank="estimated", help=help)


class SphericalRoller(Bearing):
    """A double-row spherical roller bearing. What is left blank of its inside is estimated from the catalogue page."""

    clearance_table: ClassVar[ClassTable] = SPHERICAL_CLASSES

    type: Literal["spherical-roller"] = "spherical-roller"
    e: float | None = parameter(
        "Limiting ratio e",
        None,
        ge=0.05,
        le=1.2,
        step=0.01,
        group="Catalogue",
        blank="from the contact angle",
        when={"contact_angle_deg": (None,)},
        help="The catalogue's limit of Fa/Fr, 1.5·tan α. A contact angle, if entered, is used in its place.",
    )
    pitch_diameter_mm: float | None = _length("Pitch diameter Dpw", "Through the rollers' centres.")
    roller_diameter_mm: float | None = _length("Roller diameter Dw", "At its thickest.")
    roller_length_mm: float | None = _length("Roller length Lwe", "The length that can carry load.")
    rollers_per_row: int | None = parameter(
        "Rollers per row Z", None, ge=3, le=ELEMENT_LIMIT, group=_INSIDE, blank="estimated"
    )
    contact_angle_deg: float | None = parameter(
        "Contact angle α", None, unit="°", ge=1, le=40, step=0.1, group=_INSIDE, blank="from e"
    )
    roller_contour_radius_mm: float | None = _length(
        "Roller contour radius", "Usually 0.96 to 0.98 of the raceways'. The life hangs on it more than on most.", 0.5
    )
    inner_contour_radius_mm: float | None = _length("Inner contour radius", "Of the inner raceway, across it.", 0.5)
    outer_contour_radius_mm: float | None = _length("Outer contour radius", "Of the outer raceway's sphere.", 0.5)

    @classmethod
    def starter(cls) -> dict[str, Any]:
        page = {"bore_mm": 750, "outer_diameter_mm": 1220, "width_mm": 365, "e": 0.28}
        return page | {"dynamic_rating_kn": 13800, "static_rating_kn": 29000, "clearance_mm": 0.4}

    def inside(self) -> Inside:
        """Each estimate builds on the values before it, entered or not."""
        pitch = self.pitch_diameter_mm or sum(self._rings("Pitch diameter", "pitch_diameter_mm")) / 2
        diameter = self.roller_diameter_mm or _rounded(
            spherical_estimate.roller_diameter(*self._rings("Roller diameter", "roller_diameter_mm")), 3
        )
        count = self.rollers_per_row or min(spherical_estimate.rollers_per_row(diameter, pitch), ELEMENT_LIMIT)
        check_elements_fit("rollers_per_row", "rollers", count, diameter, pitch)
        angle_deg = self.contact_angle_deg or _rounded(math.degrees(self._angle_from_e()), 4)
        rollers = ElementSet(1e-3 * diameter, 1e-3 * pitch, count, 2, math.radians(angle_deg))
        sphere = _rounded(spherical_estimate.raceway_radius(diameter, pitch, rollers.contact_angle), 4)
        outer = self.outer_contour_radius_mm or sphere
        inner = self.inner_contour_radius_mm or outer
        contour = self.roller_contour_radius_mm or _rounded(spherical_estimate.CONTOUR_RATIO * min(inner, outer), 4)
        length = self.roller_length_mm or _rounded(self._estimated_length_mm(rollers), 3)
        return Inside(pitch, diameter, length, count, angle_deg, contour, inner, outer)

    def estimates(self) -> dict[str, float]:
        return super().estimates() | self._of_blank_fields(self.inside()._asdict())

    def derived(self) -> dict[str, float]:
        return super().derived() | self._of_blank_fields({"e": 1.5 * math.tan(self.model().contact_angle)})

    def input_warnings(self) -> list[str]:
        warnings, in_use = super().input_warnings(), 1.5 * math.tan(self.model().contact_angle)
        if self.e is not None and abs(self.e / in_use - 1) > 0.05:  # catalogues round e to two figures
            warnings.append(
                f"The contact angle entered gives e = {in_use:.2f}, which is used in place of the {self.e:g} entered. "
                "Clear the angle to follow the catalogue."
            )
        return warnings

    def _model(self, clearance: float) -> spherical.SphericalRoller:
        inside = self.inside()
        return spherical.SphericalRoller(
            pitch_diameter=1e-3 * inside.pitch_diameter_mm,
            element_diameter=1e-3 * inside.roller_diameter_mm,
            roller_length=1e-3 * inside.roller_length_mm,
            elements=inside.rollers_per_row,
            contact_angle=math.radians(inside.contact_angle_deg),
            roller_contour_radius=1e-3 * inside.roller_contour_radius_mm,
            inner_contour_radius=1e-3 * inside.inner_contour_radius_mm,
            outer_contour_radius=1e-3 * inside.outer_contour_radius_mm,
            **self._common(clearance),
        )

    def _rings(self, wanted: str, key: str) -> tuple[float, float]:
        if self.bore_mm is None or self.outer_diameter_mm is None:
            raise FieldError(
                key, f"Enter the {wanted.lower()}, or the catalogue's bore and outer diameter to estimate it from."
            )
        if self.outer_diameter_mm <= self.bore_mm:
            raise FieldError("outer_diameter_mm", f"It must be larger than the bore, {self.bore_mm:g} mm.")
        return self.bore_mm, self.outer_diameter_mm

    def _angle_from_e(self) -> float:
        if self.e is None:
            raise FieldError("contact_angle_deg", "Enter the contact angle, or the catalogue's e, which gives it.")
        return spherical_estimate.contact_angle(self.e)

    def _estimated_length_mm(self, rollers: ElementSet) -> float:
        if self.width_mm is None:
            raise FieldError(
                "roller_length_mm", "Enter the roller length, or the catalogue's width to estimate it from."
            )
        ratings = scaled(self.static_rating_kn, 1e3), scaled(self.dynamic_rating_kn, 1e3)
        return 1e3 * spherical_estimate.roller_length(rollers, 1e-3 * self.width_mm, *ratings)

    def _check_geometry(self) -> None:
        inside = self.inside()
        contour, length = inside.roller_contour_radius_mm, inside.roller_length_mm
        raceway = min(inside.inner_contour_radius_mm, inside.outer_contour_radius_mm)
        if contour > _CLOSEST_CONTOUR * raceway:
            raise FieldError(
                "roller_contour_radius_mm",
                f"A roller contour of {contour:g} mm must be smaller than the raceways' {raceway:g} mm, or the roller "
                f"would rest on its ends. The usual is 0.97 of it, {0.97 * raceway:.4g} mm.",
            )
        if length**2 >= 4 * contour * inside.roller_diameter_mm or length >= 2 * contour:
            raise FieldError(
                "roller_contour_radius_mm",
                f"A contour radius of {contour:g} mm leaves nothing of a roller {length:g} mm long at its ends. "
                f"The usual is 0.97 of the raceways', {0.97 * raceway:.4g} mm.",
            )
        if self.width_mm is not None and 2 * length * math.cos(math.radians(inside.contact_angle_deg)) > self.width_mm:
            raise FieldError(
                "roller_length_mm",
                f"Two rows of rollers {length:g} mm long do not fit in a width of {self.width_mm:g} mm. "
                "Use shorter rollers, or a wider bearing.",
            )


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
