"""The parameters of the study, and its course."""

import math
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from engine.bearings.assessment import assess, life_modifier, lubrication_warnings, range_warnings
from engine.bearings.equilibrium import solve
from engine.bearings.model import BearingModel
from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.units import RAD_S_PER_RPM
from engine.project.bearings.base import Bearing
from engine.project.fields import FieldError, Model, parameter, reference
from engine.project.lubricant import Lubricant
from engine.results.result import Result
from engine.studies.bearing_load import figures, tables
from engine.studies.bearing_load.duty import SolvedDuty
from engine.studies.context import Context, Study
from engine.studies.shared.default_lubricant import default_lubricant_warnings

_FORCE: dict[str, Any] = {"unit": "kN", "ge": -1e6, "le": 1e6}
_RADIAL: dict[str, Any] = _FORCE | {"ge": 0, "help": "It acts downwards on the inner ring."}
_AXIAL: dict[str, Any] = _FORCE | {"help": "Positive downwind, along +x."}
_MOMENT: dict[str, Any] = _FORCE | {"unit": "kN·m", "help": "Positive as if the radial load acted upwind of it."}
_SPEED: dict[str, Any] = {"unit": "r/min", "ge": -2e5, "le": 2e5, "help": "Of the inner ring."}
_ONE_LOAD: dict[str, Any] = {"duty": ((), [])}


class DutyStep(Model):
    """One row of a duty table."""

    radial_kn: float = parameter("Radial load", 0.0, **_RADIAL)
    axial_kn: float = parameter("Axial load", 0.0, **_AXIAL)
    speed_rpm: float = parameter("Speed", **_SPEED)
    duration_h: float = parameter("Time", unit="h", ge=0)
    moment_knm: float = parameter("Moment", 0.0, **_MOMENT)


class BearingLoadStudy(Study):
    """Load distribution, stiffness, pressure and lives of one bearing under a given load or a duty table."""

    method: ClassVar[str] = (
        "The inner ring's equilibrium between rigid rings is solved in five degrees of freedom, as the mean over the "
        "cage's positions. Balls and spherical rollers make Hertz point contacts; cylindrical rollers are cut into "
        "slices. Basic and modified lives follow ISO 281, reference lives ISO/TS 16281 and static safety ISO 76. "
        "The steps of a duty table are rated one by one, and their damage is summed."
    )

    type: Literal["bearing-load"] = "bearing-load"
    bearing: str = reference("Bearing", "bearings")
    radial_kn: float = parameter("Radial load Fr", 0.0, when=_ONE_LOAD, **_RADIAL)
    axial_kn: float = parameter("Axial load Fa", 0.0, when=_ONE_LOAD, **_AXIAL)
    moment_knm: float = parameter("Tilting moment M", 0.0, when=_ONE_LOAD, **_MOMENT)
    speed_rpm: float = parameter("Speed n", 0.0, when=_ONE_LOAD, **_SPEED)
    tilt_mrad: float | None = parameter(
        "Held tilt",
        None,
        unit="mrad",
        ge=-50,
        le=50,
        step=0.05,
        blank="free, under the moment",
        help="A misalignment that shaft and housing impose, in place of the moment. 0 holds the rings parallel.",
    )
    duty: tuple[DutyStep, ...] = parameter(
        "Duty table",
        (),
        max_length=5000,
        group="Duty",
        help="Loads, speeds and hours, in place of the one load. Paste them from a spreadsheet.",
    )
    lubricant: Lubricant = parameter("Lubricant", Lubricant(), group="Modified life")
    reliability_percent: float = parameter("Reliability", 90.0, unit="%", ge=90, le=99.95, group="Modified life")
    moment_angle_deg: float = parameter(
        "Moment's plane",
        0.0,
        unit="°",
        ge=-360,
        le=360,
        step=5,
        group="Advanced",
        help="Of the moment or the tilt, clockwise from the plane of the radial load.",
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"radial_kn": 10, "speed_rpm": 100}

    @model_validator(mode="after")
    def _is_one_problem(self) -> Self:
        if self.duty and not any(step.duration_h for step in self.duty):
            raise FieldError("duty", "No step of the duty table lasts any time. Enter the hours of each.")
        if self.tilt_mrad is not None and any(step.moment_knm for step in self._steps()):
            raise FieldError("tilt_mrad", "A held tilt decides the moment. Clear the tilt, or set the moment to 0.")
        return self

    def run(self, context: Context) -> Result:
        bearing = context.item("bearings", self.bearing, Bearing)
        duty = self._solve(bearing.model())
        result = Result(tables.summary(duty), warnings=bearing.warnings() + self._warnings(duty))
        if context.summary_only:
            return result
        context.progress(0.5, "Drawing")
        return replace(
            figures.with_figures(result, duty, bearing.clearance_band()),
            tables=tables.tables(duty),
            verdict=tables.verdict(duty),
        )

    def _steps(self) -> tuple[DutyStep, ...]:
        loads = {key: getattr(self, key) for key in ("radial_kn", "axial_kn", "moment_knm", "speed_rpm")}
        return self.duty or (DutyStep(**loads, duration_h=1.0),)

    def _solve(self, model: BearingModel) -> SolvedDuty:
        radial, axial, moment, rpm, durations = np.array(
            [
                (step.radial_kn, step.axial_kn, step.moment_knm, step.speed_rpm, step.duration_h)
                for step in self._steps()
            ]
        ).T
        plane = math.radians(self.moment_angle_deg)
        axis = -np.array([math.cos(plane), math.sin(plane)])
        loads: Floats = 1e3 * np.column_stack((axial, np.zeros_like(axial), -radial, np.outer(moment, axis)))
        tilts = None if self.tilt_mrad is None else 1e-3 * self.tilt_mrad * axis
        speeds = rpm * RAD_S_PER_RPM
        try:
            displacements = solve(model, loads, speeds, tilts=tilts)
        except InputError as error:
            raise InputError(f'Bearing "{self.bearing}": {error}') from None
        lubrication = self.lubricant.in_operation()
        modifier = life_modifier(model, lubrication, self.reliability_percent / 100)
        assessment = assess(model, displacements, speeds, modifier=modifier)
        return SolvedDuty(model, loads, tilts, durations, bool(self.duty), displacements, assessment, lubrication)

    def _warnings(self, duty: SolvedDuty) -> list[str]:
        model, found = duty.model, duty.assessment
        warnings = range_warnings(model, found) + lubrication_warnings(model, duty.lubrication, found.speeds)
        fastest_rpm = max(abs(step.speed_rpm) for step in self._steps())
        warnings += default_lubricant_warnings(self.lubricant, fastest_rpm, "the modified lives")
        if self.duty and (self.radial_kn or self.axial_kn or self.moment_knm):
            warnings.append("The duty table is used, and the single load beside it is not.")
        if self.tilt_mrad and not model.carries_moment:
            warnings.append(
                "This bearing aligns itself, so the held tilt changes nothing. Ask its maker for the limit."
            )
        if not found.speeds.any():
            warnings.append("The bearing stands still, so its life in hours is unlimited. Enter a speed.")
        if duty.loads[:, 3:].any() and not model.moment_loads(found.moment)[0].any():
            warnings.append("ISO 281 and ISO 76 leave out the moment. Judge by the reference life and the pressure.")
        carrying = duty.state(duty.worst_step).contacts(model.element_angles(math.pi)).inner_loads.any(axis=0).sum()
        if 0 < carrying < 3:
            warnings.append(
                "Fewer than three rolling elements carry the load, so it changes much as the cage turns. "
                "The element loads here, which come from the mean over the cage's positions, are rough."
            )
        return warnings
