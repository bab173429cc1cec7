"""A shaft and its bearings in time."""

import math
from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np

from engine.bearings.assessment import assess, hours, system_life
from engine.common.errors import InputError
from engine.dynamics.model import Simulated
from engine.dynamics.records import INNER
from engine.dynamics.rotor import Unbalance
from engine.dynamics.run import Run
from engine.dynamics.setups import LoadedShaft
from engine.project.fields import parameter, reference
from engine.project.lubricant import Lubricant
from engine.project.project import Project
from engine.results.figures import Axis, Figure, Level, Line, Series
from engine.results.result import LIFE_DIGITS, Chooser, Column, Detail, Result, Table, Value
from engine.shafts.model import ShaftModel
from engine.studies.context import Context, Study
from engine.studies.shared import dynamics_figures as figures
from engine.studies.shared import dynamics_runs as runs
from engine.studies.shared import dynamics_tables as tables
from engine.studies.shared.default_lubricant import default_lubricant_warnings
from engine.studies.shared.dynamics_settings import LIGHT_OIL, Simulation
from engine.studies.shared.dynamics_shaft import loaded_shaft
from engine.studies.shared.shaft import about_shaft, bearing_warnings

_ORBITS_TAB, _COMPARISON_TAB = "Orbits", "Rigid and flexible"
_CLOSE_UP_SAMPLES = 160  # some four element passes; more would fill the orbit in
_POSITION = Axis("Position along the shaft", "mm")


class ShaftDynamicsStudy(Study):
    """Orbits, cage slip, sliding, friction and vibration of a shaft on its bearings, simulated in time."""

    method: ClassVar[str] = (
        "A Timoshenko rotor with gyroscopic terms, or a rigid one, is solved together with every roller, ball and cage "
        "of its bearings, after Ma et al. (2024). Traction follows from slip; rolling resistance, oil drag, pocket "
        "contact and the cage's guide hold the elements back. Newmark's method runs from the static solution until the "
        "averages settle. Lives are after ISO/TS 16281, from the simulated loads."
    )

    type: Literal["shaft-dynamics"] = "shaft-dynamics"
    shaft: str = reference("Shaft", "shafts")
    torque_nm: float = parameter("Torque T", unit="N·m", ge=-1e9, le=1e9)
    speed_rpm: float = parameter("Speed n", unit="r/min", gt=0, le=2e5)
    rigid: bool = parameter("Rigid shaft", False)
    compare: bool = parameter("Rigid beside flexible", True, help="Runs the other kind of shaft as well.")
    unbalance_g_mm: float = parameter("Unbalance", 0.0, unit="g·mm", ge=0, le=1e12, step=10)
    unbalance_position_mm: float | None = parameter(
        "Unbalance at", None, unit="mm", ge=0, blank="at the first gear, or mid-way"
    )
    lubricant: Lubricant = parameter("Lubricant", Lubricant())
    simulation: Simulation = parameter("Simulation", Simulation())

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"torque_nm": 1500, "speed_rpm": 1500, "lubricant": dict(LIGHT_OIL)}

    def is_live(self, project: Project) -> bool:
        return False

    def run(self, context: Context) -> Result:
        setup = loaded_shaft(context, self.shaft, self.torque_nm, self.speed_rpm, self.lubricant, self.simulation)
        setup = replace(setup, shaft=replace(setup.shaft, rigid=self.rigid), unbalance=self._unbalance(setup.shaft))
        compare = self.compare and not context.summary_only
        share = 0.5 if compare else 1.0
        with about_shaft(self.shaft), runs.offering_a_shorter_step(context, self.simulation.step_us is not None):
            run = runs.watched_run(context, setup, f"{_kind(self.rigid).capitalize()} shaft", until=share)
            result = self._result(context, setup, run)
        if not compare:
            return result
        context.publish(lambda: result)
        kind, other_setup = _kind(not self.rigid), replace(setup, shaft=replace(setup.shaft, rigid=not self.rigid))
        try:
            other = runs.watched_run(
                context, other_setup, f"{kind.capitalize()} shaft", 1.0, publish=False, since=share
            )
        except InputError as error:
            return replace(result, warnings=[*result.warnings, f"There is no {kind} shaft to compare with. {error}"])
        unsettled = [] if other.settled else [f"The {kind} shaft, run for comparison, had not settled."]
        flexible, rigid = (other, run) if self.rigid else (run, other)
        supports, *others = result.tables
        return replace(
            result,
            figures=[*result.figures, *_comparison(setup.shaft, flexible, rigid)],
            tables=[supports, tables.rows_table("compared_supports", f"Bearings of the {kind} shaft", other), *others],
            warnings=[*result.warnings, *unsettled],
        )

    def _unbalance(self, shaft: ShaftModel) -> Unbalance:
        position = shaft.gears[0].position if shaft.gears else shaft.length / 2
        if self.unbalance_position_mm is not None:
            position = self.unbalance_position_mm / 1e3
            if position > shaft.length * (1 + 1e-9):
                raise InputError(
                    f'The unbalance at {self.unbalance_position_mm:g} mm lies beyond the end of shaft "{self.shaft}", '
                    f"which is {1e3 * shaft.length:g} mm long. Move it onto the shaft."
                )
        return Unbalance(1e-6 * self.unbalance_g_mm, position) if self.unbalance_g_mm else Unbalance()

    def _result(self, context: Context, setup: LoadedShaft, run: Run) -> Result:
        shaft = setup.shaft
        positions = [shaft.supports[shaft.support_index(row.row.support)].position for row in run.rows]
        spectra = Chooser(
            "spectrum",
            "Bearing",
            [row.row.name for row in run.rows],
            lambda index: Detail([figures.spectrum_figure(run, index, positions[index])]),
            figures.VIBRATION_TAB,
        )
        return Result(
            summary=[*_summary(run), *tables.run_values(run)],
            tables=[
                tables.rows_table("supports", "Bearings", run, _static_columns(setup, run)),
                tables.losses_table(run),
                tables.frequencies_table(run),
                _nodes_table(run),
                tables.assumptions_table(run, self.simulation),
            ],
            figures=[*figures.run_figures(run), *_orbits(shaft, run)],
            warnings=[*runs.run_warnings(run), *runs.row_warnings(run), *self._shaft_warnings(context, shaft)],
            verdict=runs.verdict_of(run),
            choosers=[spectra],
            animation=figures.animation_of(run),
        )

    def _shaft_warnings(self, context: Context, shaft: ShaftModel) -> list[str]:
        warnings = [
            f'"{support.name}": this type of bearing is not simulated. It acts as a spring with its static stiffness, '
            "and is missing from the friction power and the life."
            for support in shaft.supports
            if support.bearing is not None and not isinstance(support.bearing, Simulated)
        ]
        if shaft.hub_position is not None:
            warnings.append("The hub carries only the torque here: give the rotor's weight and thrust as point loads.")
        warnings += bearing_warnings(context, self.shaft)
        return warnings + default_lubricant_warnings(self.lubricant, self.speed_rpm, "slip and friction")


def _kind(rigid: bool) -> str:
    return "rigid" if rigid else "flexible"


def _summary(run: Run) -> list[Value]:
    lives = [np.array(tables.life_hours(run, row)) for row in run.rows]
    life = float(system_life([row.row.bearing for row in run.rows], lives))
    return [
        Value("cage_slip", "Largest cage slip", run.slowest_row.cage_slip, "%", 2, True, "lower"),
        Value("sliding_m_s", "Peak sliding", run.sliding_speed, "m/s", 2, True, "lower"),
        Value("smearing_mpa_m_s", "Smearing p·v", run.smearing / 1e6, "MPa·m/s", 2, True, "lower"),
        Value("friction_power_w", "Friction power", run.means.losses.sum(), "W", 3, True, "lower"),
        Value("l10r_h", "Life L10r of the set", life, "h", LIFE_DIGITS, True, "higher", "From the simulated loads."),
    ]


def _static_columns(setup: LoadedShaft, run: Run) -> list[Column]:
    """What statics gives, for bearings of one row."""
    static = setup.static()
    loads, lives = np.full((2, len(run.rows)), math.nan)
    for index, row in enumerate(run.system.rows):
        if row.bearing.rows == 1:
            loads[index] = math.hypot(*static.forces[0, setup.shaft.support_index(row.support), 1:3]) / 1e3
            lives[index] = hours(assess(row.bearing, row.displacement, setup.speed).l10r, setup.speed)[0]
    return [
        Column("static_radial_kn", "Static radial load", loads, "kN"),
        Column("static_l10r_h", "Static life L10r", lives, "h", LIFE_DIGITS),
    ]


def _nodes_table(run: Run) -> Table:
    means, swings = run.node_motion()
    columns = [
        Column("position_mm", "Position", 1e3 * run.system.rotor.nodes, "mm"),
        Column("y_um", "Mean y", 1e6 * means[:, 0], "µm", 3),
        Column("z_um", "Mean z", 1e6 * means[:, 1], "µm", 3),
        Column("orbit_radius_um", "Orbit radius", 1e6 * swings, "µm", 3),
    ]
    return Table("nodes", "Nodes", columns, note="The orbit's radius is the largest distance from the mean place.")


def _support_marks(shaft: ShaftModel) -> list[Series]:
    return [Level(support.name, x=1e3 * support.position) for support in shaft.supports]


def _orbits(shaft: ShaftModel, run: Run) -> list[Figure]:
    colours = {row.row.support: colour for colour, row in enumerate(run.rows)}
    places = {support.name: support.position for support in shaft.supports}
    places |= {f"gear at {1e3 * gear.position:g} mm": gear.position for gear in shaft.gears}
    absolute: list[Series] = []
    centred: list[Series] = []
    for name, position in places.items():
        path = 1e6 * run.orbit(position)
        absolute.append(Line(name, path[:, 0], path[:, 1], colours.get(name), width=1.0))
        path = (path - path.mean(axis=0))[-_CLOSE_UP_SAMPLES:]
        centred.append(Line(name, path[:, 0], path[:, 1], colours.get(name), width=1.0))
    means, swings = run.node_motion()
    nodes = 1e3 * run.system.rotor.nodes
    along: list[Series] = [Line("y", nodes, 1e6 * means[:, 0], "muted"), Line("z", nodes, 1e6 * means[:, 1], "ink")]
    along += [Line("orbit radius", nodes, 1e6 * swings, "warning", "dashed", right_axis=True), *_support_marks(shaft)]
    axes, tab, right = (figures.SIDEWAYS, figures.UPWARDS), _ORBITS_TAB, Axis("Orbit radius", "µm")
    return [
        Figure("orbits", "Orbits of the nodes", *axes, absolute, tab, equal_scales=True, note="Seen looking downwind."),
        Figure("centred_orbits", "Last loops, about the mean places", *axes, centred, tab, equal_scales=True),
        Figure("line", "Mean deflection", _POSITION, Axis("Displacement", "µm"), along, tab, right=right, wide=True),
    ]


def _comparison(shaft: ShaftModel, flexible: Run, rigid: Run) -> list[Figure]:
    lines, loads, pressures, sliding = _support_marks(shaft), list[Series](), list[Series](), list[Series]()
    for run in (flexible, rigid):
        kind = _kind(run is rigid)
        style: Literal["solid", "dashed"] = "dashed" if run is rigid else "solid"
        displacements = 1e6 * np.linalg.norm(run.node_motion()[0], axis=1)
        lines.append(Line(kind, 1e3 * run.system.rotor.nodes, displacements, "ink", style))
        for colour, row in enumerate(run.rows):
            label, profiles = f"{row.row.name}, {kind}", row.profiles
            loads.append(
                figures.against_angle(flexible, label, profiles.loads[INNER::2].max(axis=0) / 1e3, colour, style)
            )
            pressures.append(figures.against_angle(flexible, label, profiles.pressures[INNER] / 1e6, colour, style))
            sliding.append(figures.against_angle(flexible, label, profiles.sliding[INNER], colour, style))
    angle, tab = figures.angle_axis(flexible), _COMPARISON_TAB
    return [
        Figure("compared_line", "Radial displacement", _POSITION, Axis("Displacement", "µm"), lines, tab),
        Figure("compared_loads", "Load on the inner raceway", angle, Axis("Contact load", "kN"), loads, tab),
        Figure(
            "compared_pressures", "Pressure on the inner raceway", angle, Axis("Peak pressure", "MPa"), pressures, tab
        ),
        Figure("compared_sliding", "Sliding on the inner raceway", angle, Axis("Sliding", "m/s"), sliding, tab),
    ]
