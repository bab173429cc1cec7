"""One bearing on a test rig, in time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from engine.common.errors import Action, InputError
from engine.common.units import RPM_PER_RAD_S
from engine.dynamics.model import Simulated
from engine.dynamics.run import Run
from engine.dynamics.setups import Rig
from engine.project.bearings.base import Bearing
from engine.project.fields import parameter, reference
from engine.project.lubricant import Lubricant
from engine.project.project import Project
from engine.results.figures import Axis, Figure, Level, Line, Scatter, Series
from engine.results.result import Column, Result, Table
from engine.studies.context import Context, Study
from engine.studies.shared import dynamics_figures as figures
from engine.studies.shared import dynamics_runs as runs
from engine.studies.shared import dynamics_tables as tables
from engine.studies.shared.default_lubricant import default_lubricant_warnings
from engine.studies.shared.dynamics_settings import LIGHT_OIL, Simulation, cage_of

_HEADLINE = ("cage_speed_rpm", "cage_slip", "sliding_m_s", "smearing_mpa_m_s", "friction_power_w")
_CURVE_TAB = "Speed against load"
_CURVE_POINTS = 6


class BearingDynamicsStudy(Study):
    """Cage slip, sliding and friction of one bearing on a rig, and its cage speed against load."""

    method: ClassVar[str] = (
        "Every rolling element and the cage have their own equations of motion, after Ma et al. (2024), with traction "
        "from slip, rolling resistance, oil drag, pocket contact and a short journal film at the cage's guide. They "
        "are integrated by Newmark's method from the static solution until the averages settle. The life is after "
        "ISO/TS 16281, from the simulated loads."
    )

    type: Literal["bearing-dynamics"] = "bearing-dynamics"
    bearing: str = reference("Bearing", "bearings", types=("cylindrical-roller", "four-point-ball"))
    radial_kn: float = parameter(
        "Radial load Fr", unit="kN", ge=0, le=1e6, help="Downwards, the rig's weight included."
    )
    axial_kn: float = parameter("Axial load Fa", 0.0, unit="kN", ge=-1e6, le=1e6)
    speed_rpm: float = parameter("Speed n", unit="r/min", gt=0, le=2e5, help="Of the inner ring.")
    tilt_mrad: float = parameter(
        "Tilt",
        0.0,
        unit="mrad",
        ge=-20,
        le=20,
        step=0.1,
        help="Of the inner ring. Positive as if the radial load acted upwind of it.",
    )
    curve_radial_kn: tuple[Annotated[float, Field(gt=0, le=1e6)], ...] | None = parameter(
        "Radial loads",
        None,
        unit="kN",
        max_length=50,
        group="Speed against load",
        blank="six, up to about 2 % of C0",
        help="Each is a run of its own. An empty list leaves the curve out.",
    )
    curve_speeds_rpm: tuple[Annotated[float, Field(gt=0, le=2e5)], ...] = parameter(
        "Speeds", (), unit="r/min", max_length=8, group="Speed against load", blank="the speed above"
    )
    rig_mass_kg: float | None = parameter(
        "Rig mass", None, unit="kg", ge=1e-4, le=1e7, group="Advanced", blank="from the bore"
    )
    lubricant: Lubricant = parameter("Lubricant", Lubricant())
    simulation: Simulation = parameter("Simulation", Simulation())

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"radial_kn": 3, "speed_rpm": 2400, "lubricant": dict(LIGHT_OIL)}

    def is_live(self, project: Project) -> bool:
        return False

    def run(self, context: Context) -> Result:
        item = context.item("bearings", self.bearing, Bearing)
        rig = self._rig(context, item)
        points = [] if context.summary_only else self._curve_points(rig)
        with runs.offering_a_shorter_step(context, entered=self.simulation.step_us is not None):
            run = runs.watched_run(context, rig, "Simulating", until=1 / (1 + len(points)))
            result = self._result(rig, run, item)
            curve: list[tuple[Rig, Run]] = []
            context.publish(lambda: result)
            for point in zip(points, context.map(runs.run_of, points, "Speed against load"), strict=True):
                curve.append(point)
                context.publish(lambda: _with_curve(result, (rig, run), curve))
        return _with_curve(result, (rig, run), curve) if curve else result

    def _rig(self, context: Context, item: Bearing) -> Rig:
        bearing = item.model()
        if not isinstance(bearing, Simulated):
            raise InputError(
                f'Bearing "{self.bearing}" cannot be simulated in time. Choose a cylindrical roller or a four-point '
                "ball bearing."
            )
        if self.axial_kn and not bearing.carries_thrust:
            raise InputError(
                f'Bearing "{self.bearing}" carries no thrust, but the axial load is {self.axial_kn:g} kN. Remove it.',
                [Action("Remove the axial load", {(*context.key, "axial_kn"): None})],
            )
        bore = item.size()[0]
        return Rig(
            name=self.bearing,
            bearing=bearing,
            cage=cage_of(self.bearing, item, bearing),
            radial_load=1e3 * self.radial_kn,
            axial_load=1e3 * self.axial_kn,
            tilt=-1e-3 * self.tilt_mrad,
            mass=self.rig_mass_kg or bearing.steel.density * math.pi / 2 * bore**3,  # a shaft two bores long
            speed=self.speed_rpm / RPM_PER_RAD_S,
            lubrication=self.lubricant.in_operation(),
            assumptions=self.simulation.assumptions(self.lubricant),
            limits=self.simulation.limits(),
        )

    def _curve_points(self, rig: Rig) -> list[Rig]:
        loads_kn = self.curve_radial_kn
        if loads_kn is None:
            top_kn = float(f"{0.02 * rig.bearing.static_rating / 1e3:.1g}")
            loads_kn = tuple(top_kn * step / _CURVE_POINTS for step in range(1, _CURVE_POINTS + 1))
        return [
            replace(rig, speed=speed / RPM_PER_RAD_S, radial_load=1e3 * load)
            for speed in sorted(set(self.curve_speeds_rpm or (self.speed_rpm,)))
            for load in sorted(set(loads_kn), reverse=True)  # the heavier settle sooner
        ]

    def _result(self, rig: Rig, run: Run, item: Bearing) -> Result:
        mass = ("Mass of the rig's shaft", rig.mass, "kg", "entered" if self.rig_mass_kg else "assumed")
        values = tables.bearing_values(run)
        several = [tables.rows_table("rows", "Rows", run)] if len(run.rows) > 1 else []
        return Result(
            summary=[*(replace(value, headline=value.key in _HEADLINE) for value in values), *tables.run_values(run)],
            tables=[
                *several,
                tables.losses_table(run),
                tables.frequencies_table(run),
                tables.assumptions_table(run, self.simulation, mass),
            ],
            figures=[*figures.run_figures(run), figures.spectrum_figure(run, 0, 0.0), _orbit_figure(run)],
            warnings=[
                *runs.run_warnings(run),
                *runs.row_warnings(run),
                *item.warnings(),
                *default_lubricant_warnings(self.lubricant, self.speed_rpm, "slip and friction"),
            ],
            verdict=runs.verdict_of(run),
            animation=figures.animation_of(run),
        )


def _orbit_figure(run: Run) -> Figure:
    y, z = 1e6 * run.orbit(0.0).T
    path = [Line("inner ring", y, z, width=1.0)]
    title, tab = "Orbit of the inner ring", figures.VIBRATION_TAB
    return Figure("orbit", title, figures.SIDEWAYS, figures.UPWARDS, path, tab, equal_scales=True, wide=True)


def _with_curve(result: Result, own: tuple[Rig, Run], curve: Sequence[tuple[Rig, Run]]) -> Result:
    curve = sorted(curve, key=lambda point: (point[0].speed, point[0].radial_load))
    rows = [run.slowest_row for _, run in curve]
    speeds, loads = (
        RPM_PER_RAD_S * np.array([rig.speed for rig, _ in curve]),
        np.array([rig.radial_load for rig, _ in curve]) / 1e3,
    )
    cage, pure = RPM_PER_RAD_S * np.array([(row.cage_speed, row.rolling_cage_speed) for row in rows]).T
    slips, settled = 1 - cage / pure, np.array([run.settled for _, run in curve])
    by_speed: list[Series] = []
    by_slip: list[Series] = [Level("skidding", y=100 * runs.SKIDDING_SLIP, colour="bad")]
    for colour, speed in enumerate(np.unique(speeds)):
        at, label = speeds == speed, f"{speed:,.0f} r/min"
        by_speed.append(Line(label, loads[at], cage[at], colour, markers=True))
        by_speed.append(Line(f"{label}, pure rolling", loads[at], pure[at], colour, "dashed"))
        by_slip.append(Line(label, loads[at], 100 * slips[at], colour, markers=True))
    own_load, own_row = [own[0].radial_load / 1e3], own[1].slowest_row
    by_speed.append(Scatter("this study's load", own_load, [RPM_PER_RAD_S * own_row.cage_speed], "ink", "ring", 11))
    by_slip.append(Scatter("this study's load", own_load, [100 * own_row.cage_slip], "ink", "ring", 11))
    warnings = list(result.warnings)
    if not settled.all():
        by_speed.append(Scatter("not settled", loads[~settled], cage[~settled], "warning", "cross", 10))
        warnings.append(f"{np.sum(~settled)} of the curve's points had not settled. Allow a longer run.")
    load_axis = Axis("Radial load Fr", "kN")
    plots = [
        Figure("curve", "Cage speed against load", load_axis, Axis("Cage speed", "r/min"), by_speed, _CURVE_TAB),
        Figure("slip_curve", "Cage slip against load", load_axis, Axis("Cage slip", "%"), by_slip, _CURVE_TAB),
    ]
    columns = [
        Column("speed_rpm", "Speed", np.round(speeds, 9), "r/min"),
        Column("radial_kn", "Radial load", loads, "kN"),
        Column("cage_speed_rpm", "Cage speed", cage, "r/min"),
        Column("cage_slip", "Cage slip", slips, "%", 2),
        Column("sliding_m_s", "Peak sliding", [run.sliding_speed for _, run in curve], "m/s", 2),
        Column("smearing_mpa_m_s", "Smearing p·v", [run.smearing / 1e6 for _, run in curve], "MPa·m/s", 2),
        Column("friction_power_w", "Friction power", [run.means.losses.sum() for _, run in curve], "W", 3),
        Column("settled", "Settled", settled),
    ]
    table = Table("curve", "Cage speed against load", columns)
    return replace(
        result,
        figures=[*result.figures, *plots],
        tables=[table, *result.tables],
        warnings=warnings,
        tabs=(figures.SLIP_TAB, _CURVE_TAB),
    )
