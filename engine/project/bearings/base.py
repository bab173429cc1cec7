"""What the items of all bearing types share: size, ratings, steel and clearance."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, ClassVar, Self

from pydantic import model_validator

from engine.bearings.clearance import WIDEST_CLEARANCE, Band, ClassTable, inner_fit_loss, outer_fit_loss, thermal_loss
from engine.bearings.model import BearingModel, Steel
from engine.common.errors import InputError
from engine.project.bearings.mounting import Mounting
from engine.project.fields import FieldError, Item, parameter

_KNOWN_FROM_OUTSIDE = (
    "type",
    "rows",
    "e",
    "rated_as",
    "axial_clearance_mm",
    "minimum_load_factor",
    "reference_speed_rpm",
)

_PLAUSIBLE_RATING, _PLAUSIBLE_FATIGUE_LIMIT = (0.75, 1.45), (0.5, 2.0)
"""Entered over computed. Catalogues give 0.9 to 1.3 times the standards' formulas."""

Changes = dict[tuple[str, ...], object]
"""New values by their keys inside the item; None returns a key to its default."""


class Bearing(Item):
    """A type adds its inner geometry, `_model` and its table of clearance classes."""

    clearance_table: ClassVar[ClassTable]

    clearance_mm: float | None = parameter(
        "Operating clearance",
        None,
        unit="mm",
        step=0.005,
        group="Clearance",
        blank="from the mounting, or 0",
        help="The total radial play in operation; negative is preload. If given, it overrides the mounting.",
    )
    mounting: Mounting = parameter("Class, fits and temperatures", Mounting(), group="Clearance")
    bore_mm: float | None = parameter("Bore d", None, unit="mm", gt=0, group="Catalogue", blank="estimated")
    outer_diameter_mm: float | None = parameter(
        "Outer diameter D", None, unit="mm", gt=0, group="Catalogue", blank="estimated"
    )
    width_mm: float | None = parameter("Width B", None, unit="mm", gt=0, group="Catalogue", blank="estimated")
    dynamic_rating_kn: float | None = parameter(
        "Dynamic rating C",
        None,
        unit="kN",
        gt=0,
        group="Catalogue",
        blank="from the geometry, after ISO 281",
        help="Lives follow an entered rating, whatever the elements' size and number. Empty it to design the inside.",
    )
    static_rating_kn: float | None = parameter(
        "Static rating C₀", None, unit="kN", gt=0, group="Catalogue", blank="from the geometry, after ISO 76"
    )
    fatigue_limit_kn: float | None = parameter(
        "Fatigue load limit C_u", None, unit="kN", gt=0, group="Catalogue", blank="from C₀, after ISO 281"
    )
    inside_estimated: bool = parameter(
        "Inside is estimated",
        False,
        group="Catalogue",
        help="The inner geometry entered here is an estimate, not the maker's. Drawings and rankings mark it so.",
    )
    youngs_modulus_gpa: float = parameter("Young's modulus E", 207.0, unit="GPa", ge=50, le=700, group="Advanced")
    poisson_ratio: float = parameter("Poisson's ratio ν", 0.3, ge=0, lt=0.5, group="Advanced")
    density_kg_m3: float = parameter("Density ρ", 7850.0, unit="kg/m³", ge=1000, le=20000, group="Advanced")

    def _model(self, clearance: float) -> BearingModel:
        """The physics at a clearance [m]. It must not call `size` or `model`, which build on it."""
        raise NotImplementedError

    def _common(self, clearance: float) -> dict[str, Any]:
        """The arguments that the models of all types take."""
        return {
            "clearance": clearance,
            "steel": Steel(1e9 * self.youngs_modulus_gpa, self.poisson_ratio, self.density_kg_m3),
            "given_dynamic_rating": scaled(self.dynamic_rating_kn, 1e3),
            "given_static_rating": scaled(self.static_rating_kn, 1e3),
            "given_fatigue_limit": scaled(self.fatigue_limit_kn, 1e3),
        }

    def _proportions(self) -> tuple[float, float]:
        """The usual section height, (D − d)/2, and width [m], for a bearing whose size is not given."""
        model = self._model(0.0)
        length = getattr(model, "roller_length", model.element_diameter)
        return 2 * model.element_diameter, 1.3 * model.rows * length

    def _entered_clearance(self) -> float | None:
        return scaled(self.clearance_mm, 1e-3)

    def _as_radial(self, unmounted: float) -> float:
        """An unmounted clearance in the direction that the type's catalogues give, as a radial one."""
        return unmounted

    def model(self) -> BearingModel:
        """The physics, at the middle of the band of operating clearance."""
        return _model_of(self)

    def size(self) -> tuple[float, float, float]:
        """Bore, outer diameter and width [m]; estimated where they are not given."""
        model = self._model(0.0)
        height, width = self._proportions()
        grid = 0.005 if model.element_diameter >= 0.012 else model.element_diameter / 10
        bore = max(grid * round((model.pitch_diameter - height) / grid), 0.5 * self._raceway_diameters()[0])
        return (
            scaled(self.bore_mm, 1e-3) or bore,
            scaled(self.outer_diameter_mm, 1e-3) or grid * round((model.pitch_diameter + height) / grid),
            scaled(self.width_mm, 1e-3) or float(f"{width:.2g}"),
        )

    def clearance_classes(self) -> tuple[str, ...]:
        """The classes that are tabulated for its bore."""
        return tuple(self.clearance_table.bands(self.size()[0]))

    def unmounted_band(self, clearance_class: str | None = None) -> Band | None:
        """Radial [m], of a class or as the mounting has it; None if that gives neither a class nor a value."""
        name = clearance_class or self.mounting.clearance_class
        limits: tuple[float, ...] = tuple(1e-3 * value for value in self.mounting.unmounted_clearance_mm)
        if name:
            if name not in self.clearance_classes():
                raise InputError(self._untabulated(name))
            limits = self.clearance_table.bands(self.size()[0])[name]
        return (self._as_radial(min(limits)), self._as_radial(max(limits))) if limits else None

    def clearance_losses(self) -> dict[str, Band]:
        """The radial clearance [m] that mounting and running take away, by cause."""
        mounting, (bore, outer_diameter, _) = self.mounting, self.size()
        inner_raceway, outer_raceway = self._raceway_diameters()
        on_shaft = [
            inner_fit_loss(1e-3 * interference, bore, inner_raceway, 1e-3 * mounting.shaft_bore_mm)
            for interference in mounting.shaft_interference_mm
        ]
        housing = scaled(mounting.housing_diameter_mm, 1e-3)
        in_housing = [
            outer_fit_loss(1e-3 * interference, outer_diameter, outer_raceway, housing)
            for interference in mounting.housing_interference_mm
        ]
        thermal = thermal_loss(mounting.inner_ring_temperature_c - mounting.outer_ring_temperature_c, outer_raceway)
        return {
            "Fit on the shaft": (min(on_shaft), max(on_shaft)),
            "Fit in the housing": (min(in_housing), max(in_housing)),
            "Ring temperatures": (thermal, thermal),
        }

    def clearance_band(self, clearance_class: str | None = None) -> Band:
        """The least and the most radial clearance in operation [m]: the bearing's own, or with another class."""
        if clearance_class is None and (entered := self._entered_clearance()) is not None:
            return entered, entered
        if (unmounted := self.unmounted_band(clearance_class)) is None:
            return 0.0, 0.0
        losses = self.clearance_losses().values()
        return unmounted[0] - sum(most for _, most in losses), unmounted[1] - sum(least for least, _ in losses)

    def with_clearance(self, clearance_mm: float | None) -> Changes:
        """The edit that sets the radial operating clearance."""
        return {("clearance_mm",): clearance_mm}

    def with_class(self, name: str) -> Changes:
        """The edit that makes a class set the clearance."""
        mounting: Changes = {("mounting", "clearance_class"): name, ("mounting", "unmounted_clearance_mm"): None}
        return self.with_clearance(None) | mounting

    def warnings(self) -> list[str]:
        """Doubts about what was entered, which every result for this bearing passes on."""
        return self.clearance_warnings() + self.input_warnings()

    def input_warnings(self) -> list[str]:
        """Those that hold whatever the clearance: entered values that disagree with each other, or are not used."""
        model = self.model()
        by_formula = replace(model, given_fatigue_limit=None).fatigue_limit
        compared = (
            ("dynamic rating", model.dynamic_rating, model.geometric_dynamic_rating, _PLAUSIBLE_RATING),
            ("static rating", model.static_rating, model.geometric_static_rating, _PLAUSIBLE_RATING),
            ("fatigue load limit", model.fatigue_limit, by_formula, _PLAUSIBLE_FATIGUE_LIMIT),
        )
        return [
            f"The {name} entered is {entered / computed:,.2f} times the {computed / 1e3:,.1f} kN that the standard's "
            "formula gives for this bearing. The results follow the entered value. Check it and the geometry, or "
            "leave it blank."
            for name, entered, computed, (low, high) in compared
            if not low < entered / computed < high
        ]

    def clearance_warnings(self) -> list[str]:
        """What a designer should know about where the operating clearance comes from."""
        entered, mounting = self._entered_clearance() is not None, self.mounting
        if not mounting.sets_clearance:
            return [] if entered else ["No clearance is given, so 0 is used. Enter the operating clearance or a class."]
        if entered:
            return ["The operating clearance is entered, so the class or unmounted clearance is not used."]
        warnings = []
        if mounting.clearance_class and self.bore_mm is None:
            warnings.append(f"The class is looked up for an estimated bore of {1e3 * self.size()[0]:g} mm. Enter it.")
        if not any(most for _, most in self.clearance_losses().values()):
            warnings.append("No fit or ring temperature is given, so the bearing keeps all its unmounted clearance.")
        if (least := self.clearance_band()[0]) < 0:
            warnings.append(f"At the tight end of its tolerances the bearing runs with {-1e6 * least:.0f} µm preload.")
        return warnings

    def estimates(self) -> dict[str, float]:
        sizes = zip(("bore_mm", "outer_diameter_mm", "width_mm"), self.size(), strict=True)
        values = {key: round(1e3 * value, 3) for key, value in sizes}
        if self._entered_clearance() is None and not self.mounting.sets_clearance:
            values["clearance_mm"] = 0.0
        return self._of_blank_fields(values)

    def is_estimate(self, name: str) -> bool:
        is_inside = name not in Bearing.model_fields and name not in _KNOWN_FROM_OUTSIDE
        return super().is_estimate(name) or (self.inside_estimated and is_inside and getattr(self, name) is not None)

    def derived(self) -> dict[str, float]:
        model = self.model()
        values = {
            "dynamic_rating_kn": model.dynamic_rating / 1e3,
            "static_rating_kn": model.static_rating / 1e3,
            "fatigue_limit_kn": model.fatigue_limit / 1e3,
        }
        if self._entered_clearance() is not None or self.mounting.sets_clearance:
            values["clearance_mm"] = 1e3 * model.clearance
        return self._of_blank_fields(values)

    def _of_blank_fields(self, values: dict[str, float]) -> dict[str, float]:
        return {key: value for key, value in values.items() if getattr(self, key) is None}

    def _raceway_diameters(self) -> tuple[float, float]:
        model = self._model(0.0)
        reach = model.element_diameter * (1.0 if model.is_ball else math.cos(model.contact_angle))
        return model.pitch_diameter - reach, model.pitch_diameter + reach

    def _untabulated(self, name: str) -> str:
        return (
            f"The class {name} is not tabulated for a bore of {1e3 * self.size()[0]:g} mm, only for bores "
            f"{self.clearance_table.bores()}. Enter the maker's band as the unmounted clearance, in place of the class."
        )

    def _check_geometry(self) -> None:
        """A type's own checks, which run before the shared ones."""

    @model_validator(mode="after")
    def _is_a_bearing(self) -> Self:
        self._check_geometry()
        self._check_size()
        name = self.mounting.clearance_class
        if name and name not in self.clearance_classes():
            raise FieldError("mounting", self._untabulated(name))
        limit, widest = WIDEST_CLEARANCE * self._model(0.0).element_diameter, max(self.clearance_band(), key=abs)
        if abs(widest) > limit:
            raise FieldError(
                "clearance_mm",
                f"An operating clearance of {1e3 * widest:.4g} mm is more than {100 * WIDEST_CLEARANCE:g} % of the "
                "rolling elements' diameter. Clearances and interferences are in mm: 70 µm is 0.07.",
            )
        return self

    def _check_size(self) -> None:
        bore, outer_diameter, _ = (1e3 * value for value in self.size())
        inner_raceway, outer_raceway = (1e3 * value for value in self._raceway_diameters())
        if bore >= inner_raceway:
            raise FieldError(
                "bore_mm",
                f"A bore of {bore:g} mm leaves no inner ring under a raceway of {inner_raceway:.5g} mm. "
                "Use a smaller bore, smaller rolling elements or a larger pitch diameter.",
            )
        if outer_diameter <= outer_raceway:
            raise FieldError(
                "outer_diameter_mm",
                f"An outer diameter of {outer_diameter:g} mm leaves no outer ring over a raceway of "
                f"{outer_raceway:.5g} mm. Use a larger one, smaller rolling elements or a smaller pitch diameter.",
            )
        if self.mounting.shaft_bore_mm >= bore:
            raise FieldError("mounting", f"The shaft's bore must be smaller than the bearing's, {bore:g} mm.")
        if (self.mounting.housing_diameter_mm or math.inf) <= outer_diameter:
            raise FieldError("mounting", f"The housing must be larger than the bearing, {outer_diameter:g} mm.")


@lru_cache(maxsize=64)
def _model_of(bearing: Bearing) -> BearingModel:
    return bearing._model(sum(bearing.clearance_band()) / 2)


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else factor * value


def check_elements_fit(key: str, name: str, count: int, diameter_mm: float, pitch_diameter_mm: float) -> None:
    """Raise if neighbouring elements would overlap. `name` is "rollers" or "balls"."""
    centre_distance = pitch_diameter_mm * math.sin(math.pi / count)
    if diameter_mm > centre_distance:
        raise FieldError(
            key,
            f"{count} {name} of {diameter_mm:g} mm do not fit on a pitch diameter of {pitch_diameter_mm:g} mm: their "
            f"centres are {centre_distance:.1f} mm apart. Use fewer or smaller {name}, or a larger pitch diameter, "
            "and leave room for the cage.",
        )
