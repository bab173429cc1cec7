"""The four-point ball bearing, as the designer enters it."""

import math
from typing import Any, ClassVar, Literal, cast

from engine.bearings import four_point
from engine.bearings.clearance import FOUR_POINT_CLASSES, ClassTable
from engine.project.bearings.base import Bearing, Changes, check_elements_fit, scaled
from engine.project.fields import ELEMENT_LIMIT, FieldError, parameter

_CONFORMITY: dict[str, Any] = {
    "ge": 0.505,
    "le": 0.7,
    "step": 0.001,
    "assumed": True,
    "help": "The groove's radius over the ball's diameter.",
}
_SHOULDER: dict[str, Any] = {
    "unit": "mm",
    "gt": 0,
    "blank": "estimated",
    "help": "Where the groove ends. It decides whether a contact ellipse overruns.",
}


class FourPointBall(Bearing):
    """One or two rows of balls in pointed grooves: a gearbox's thrust bearing (QJ), or a pitch bearing."""

    clearance_table: ClassVar[ClassTable] = FOUR_POINT_CLASSES

    type: Literal["four-point-ball"] = "four-point-ball"
    pitch_diameter_mm: float = parameter("Pitch diameter Dpw", unit="mm", ge=1, le=20000)
    ball_diameter_mm: float = parameter("Ball diameter Dw", unit="mm", ge=0.1, le=1000)
    balls_per_row: int = parameter("Balls per row Z", ge=3, le=ELEMENT_LIMIT)
    rows: int = parameter("Rows i", 1, ge=1, le=2)
    row_spacing_mm: float | None = parameter(
        "Row spacing", None, unit="mm", gt=0, when={"rows": (2,)}, blank="1.3 ball diameters"
    )
    contact_angle_deg: float = parameter(
        "Contact angle α", 35.0, unit="°", ge=15, le=70, step=0.5, assumed=True, help="At zero clearance and no load."
    )
    inner_conformity: float = parameter("Inner conformity f_i", 0.52, **_CONFORMITY)
    outer_conformity: float = parameter("Outer conformity f_e", 0.52, **_CONFORMITY)
    shim_angle_deg: float | None = parameter(
        "Inner shim angle",
        None,
        unit="°",
        ge=5,
        le=70,
        step=0.5,
        blank="equals α",
        help="Where a ball touches the split inner ring at zero clearance, if that differs from the outer ring.",
    )
    inner_shoulder_diameter_mm: float | None = parameter("Inner shoulder diameter", None, **_SHOULDER)
    outer_shoulder_diameter_mm: float | None = parameter("Outer shoulder diameter", None, **_SHOULDER)
    axial_clearance_mm: float | None = parameter(
        "Or axial clearance",
        None,
        unit="mm",
        step=0.005,
        group="Clearance",
        blank="from the radial",
        help="The total axial play in operation, in place of the radial.",
    )
    rated_as: Literal["radial", "thrust"] | None = parameter(
        "Ratings are",
        None,
        choices={"radial": "Radial", "thrust": "Axial (slewing bearing)"},
        group="Catalogue",
        blank="axial from 45°",
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"pitch_diameter_mm": 102.5, "ball_diameter_mm": 17.462, "balls_per_row": 16, "clearance_mm": 0.07}

    @property
    def thrust_rated(self) -> bool:
        return self.rated_as == "thrust" if self.rated_as else self.contact_angle_deg >= 45

    def model(self) -> four_point.FourPointBall:
        return cast(four_point.FourPointBall, super().model())

    def _model(self, clearance: float) -> four_point.FourPointBall:
        return four_point.FourPointBall(
            pitch_diameter=1e-3 * self.pitch_diameter_mm,
            element_diameter=1e-3 * self.ball_diameter_mm,
            elements=self.balls_per_row,
            rows=self.rows,
            row_spacing=1e-3 * self._row_spacing_mm(),
            contact_angle=math.radians(self.contact_angle_deg),
            inner_conformity=self.inner_conformity,
            outer_conformity=self.outer_conformity,
            shim_angle=None if self.shim_angle_deg is None else math.radians(self.shim_angle_deg),
            inner_shoulder_diameter=scaled(self.inner_shoulder_diameter_mm, 1e-3),
            outer_shoulder_diameter=scaled(self.outer_shoulder_diameter_mm, 1e-3),
            thrust_rated=self.thrust_rated,
            **self._common(clearance),
        )

    def _row_spacing_mm(self) -> float:
        return 0.0 if self.rows == 1 else self.row_spacing_mm or 1.3 * self.ball_diameter_mm

    def _proportions(self) -> tuple[float, float]:
        """A slewing bearing's rings are thick, to hold its bolts."""
        height, width = (3.2, 1.6) if self.thrust_rated else (1.6, 1.43)
        return 1e-3 * height * self.ball_diameter_mm, 1e-3 * (width * self.ball_diameter_mm + self._row_spacing_mm())

    def _entered_clearance(self) -> float | None:
        if self.axial_clearance_mm is None:
            return super()._entered_clearance()
        return self._as_radial(1e-3 * self.axial_clearance_mm)

    def _as_radial(self, unmounted: float) -> float:
        return self._model(0.0).radial_play(unmounted)

    def with_clearance(self, clearance_mm: float | None) -> Changes:
        return super().with_clearance(clearance_mm) | {("axial_clearance_mm",): None}

    def clearance_warnings(self) -> list[str]:
        warnings = super().clearance_warnings()
        if self.mounting.clearance_class and self.contact_angle_deg != 35:
            warnings.append("The clearance classes are those of bearings with a contact angle of 35°.")
        return warnings

    def estimates(self) -> dict[str, float]:
        inner, outer = (self.ball_diameter_mm * math.cos(angle) for angle in self._model(0.0).shoulder_angles)
        values = {
            "inner_shoulder_diameter_mm": round(self.pitch_diameter_mm - inner, 2),
            "outer_shoulder_diameter_mm": round(self.pitch_diameter_mm + outer, 2),
        }
        if self.rows == 2:
            values["row_spacing_mm"] = self._row_spacing_mm()
        return super().estimates() | self._of_blank_fields(values)

    def derived(self) -> dict[str, float]:
        model = self.model()
        return super().derived() | self._of_blank_fields(
            {"axial_clearance_mm": 1e3 * model.axial_play(model.clearance)}
        )

    def _check_geometry(self) -> None:
        diameter = self.ball_diameter_mm
        check_elements_fit("balls_per_row", "balls", self.balls_per_row, diameter, self.pitch_diameter_mm)
        if self.rows == 2 and self._row_spacing_mm() < diameter:
            raise FieldError("row_spacing_mm", f"The rows must be at least a ball's diameter, {diameter:g} mm, apart.")
        if (self.width_mm or math.inf) < diameter + self._row_spacing_mm():
            raise FieldError("width_mm", f"The balls need a width of {diameter + self._row_spacing_mm():g} mm or more.")
        if self.rated_as == "radial" and self.contact_angle_deg > 45:
            raise FieldError("rated_as", "ISO 281 rates a bearing as radial only up to 45°. Choose axial ratings.")
        self._check_shoulders()
        self._check_play()

    def _check_shoulders(self) -> None:
        angles = (self.shim_angle_deg or self.contact_angle_deg, self.contact_angle_deg)
        for ring, side, angle in zip(("inner", "outer"), (-1, 1), angles, strict=True):
            key = f"{ring}_shoulder_diameter_mm"
            contact = self.pitch_diameter_mm + side * self.ball_diameter_mm * math.cos(math.radians(angle))
            low, high = sorted((contact, self.pitch_diameter_mm))
            if getattr(self, key) is not None and not low < getattr(self, key) < high:
                raise FieldError(
                    key,
                    f"The shoulder must lie between the pitch circle and the ball's contact: {low:.5g} to "
                    f"{high:.5g} mm.",
                )

    def _check_play(self) -> None:
        if self.axial_clearance_mm is not None and self.clearance_mm is not None:
            raise FieldError("axial_clearance_mm", "Both a radial and an axial clearance are given. Clear one of them.")
        model = self._model(0.0)
        # Beyond these a ball would touch at over 80°, or be pressed past the bottom of its arc.
        most = 2 * model.centre_distance * (math.cos(model.contact_angle) - math.cos(math.radians(80)))
        least = -2 * model.centre_distance * (1 - math.cos(model.contact_angle))
        plays = [("mounting", self._as_radial(1e-3 * play)) for play in self.mounting.unmounted_clearance_mm]
        if (entered := self._entered_clearance()) is not None:
            plays.append(("clearance_mm" if self.axial_clearance_mm is None else "axial_clearance_mm", entered))
        if wrong := [key for key, play in plays if not least <= play <= most]:
            raise FieldError(
                wrong[0],
                f"These grooves allow a radial clearance from {1e3 * least:.3g} to {1e3 * most:.3g} mm. "
                "Check the clearance, which is in mm, and the conformities.",
            )
