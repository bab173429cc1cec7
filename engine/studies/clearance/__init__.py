"""The study `clearance`: which operating clearances, and which classes, make a shaft's bearings share its load."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.common.errors import InputError
from engine.common.units import RAD_S_PER_RPM
from engine.project.fields import FieldError, parameter, reference
from engine.project.lubricant import Lubricant
from engine.project.project import Project
from engine.results.result import Result
from engine.studies.clearance import figures, tables
from engine.studies.clearance.classes import try_classes
from engine.studies.clearance.faults import Judge
from engine.studies.clearance.findings import Findings
from engine.studies.clearance.grid import make_grid
from engine.studies.clearance.sliding import Case, simulate
from engine.studies.clearance.trials import Setting, try_clearances
from engine.studies.context import Context, Study
from engine.studies.shared.default_lubricant import default_lubricant_warnings
from engine.studies.shared.dynamics_settings import Simulation
from engine.studies.shared.shaft import HubLoad, bearing_warnings, fit_warnings, open_shaft
from engine.studies.shared.shaft_lives import GEARBOX_OIL, slope_warnings, support_warnings

_MOST_STEPS = 200
_SIMULATED = {"simulate": ("chosen-points", "coarse-grid")}
_LIMIT_HELP = "On the steady peak pressure that does the duty's damage."


class ClearanceStudy(Study):
    """Maps of load, pressure and life over the bearings' clearances, and the classes to order."""

    type: Literal["clearance"] = "clearance"
    method = (
        "The shaft and its bearings are balanced at every point of a grid of operating clearances and every step of "
        "the duty cycle, after Ma et al. (2024). Lives follow ISO/TS 16281 from the element loads, and are combined "
        "by Miner's rule over the steps and by their Weibull slopes over the bearings. A point is safe if every "
        "bearing keeps its minimum load, two-point contact and its pressure limit, without preload. A combination of "
        "classes is judged at its worst, with every bearing at the ends and the middle of its own band."
    )

    shaft: str = reference("Shaft", "shafts")
    torque_nm: tuple[Annotated[float, Field(ge=-1e9, le=1e9)], ...] = parameter(
        "Torque", unit="N·m", min_length=1, max_length=_MOST_STEPS, help="One, or one for each step of a duty cycle."
    )
    speed_rpm: tuple[Annotated[float, Field(ge=0, le=1e5)], ...] = parameter(
        "Speed", unit="r/min", min_length=1, max_length=_MOST_STEPS, help="One for all steps, or one for each."
    )
    time_shares: tuple[Annotated[float, Field(ge=0)], ...] = parameter(
        "Time at each step", (), blank="equal", help="Shares, per cent or hours: only their ratios count."
    )
    clearances_mm: dict[str, tuple[float, ...]] = parameter(
        "Operating clearances",
        {},
        unit="mm",
        keys_refer_to="bearings",
        key_label="Bearing",
        blank="all, up to the loosest class",
        help="The total radial play to try, by bearing. A bearing with an empty list gets a range of its own.",
    )
    required_life_h: float = parameter(
        "Required life L10r",
        30_000.0,
        ge=0,
        unit="h",
        step=5000,
        assumed=True,
        help="Of each bearing, in operating hours. 30,000 is the least that is usual on a wind gearbox's fast shaft.",
    )
    roller_pressure_limit_mpa: float = parameter(
        "Limit for rollers",
        1300.0,
        gt=0,
        unit="MPa",
        step=50,
        group="Contact pressure",
        assumed=True,
        help=f"{_LIMIT_HELP} 1,300 is usual on a wind gearbox's fast shaft, and 1,650 on its intermediate ones.",
    )
    ball_pressure_limit_mpa: float = parameter(
        "Limit for balls",
        2000.0,
        gt=0,
        unit="MPa",
        step=50,
        group="Contact pressure",
        assumed=True,
        help=f"{_LIMIT_HELP} 2,000 leaves a ball the static safety that 1,300 leaves a roller.",
    )
    simulate: Literal["nothing", "chosen-points", "coarse-grid"] = parameter(
        "Simulate in time",
        "nothing",
        group="Sliding",
        choices={
            "nothing": "Nothing",
            "chosen-points": "The best candidates",
            "coarse-grid": "Those and a coarse grid",
        },
        help="Runs clearances through the dynamic model, and counts their cage slip in the recommendation.",
    )
    smearing_limit_mpa_m_s: float | None = parameter(
        "Smearing limit p·v",
        None,
        gt=0,
        unit="MPa·m/s",
        group="Sliding",
        when=_SIMULATED,
        blank="none",
        help="On pressure times sliding speed. No general limit is known: take it from the maker or from tests.",
    )
    lubricant: Lubricant = parameter("Lubricant", Lubricant(), group="Sliding", when=_SIMULATED)
    simulation: Simulation = parameter("Simulation", Simulation(), group="Sliding", when=_SIMULATED)
    hub_load: HubLoad = parameter(
        "Hub load", HubLoad(), group="Advanced", help="For a main shaft; the same at every step."
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"torque_nm": [1500], "speed_rpm": [1500], "lubricant": GEARBOX_OIL}

    def is_live(self, project: Project) -> bool:
        return self.simulate == "nothing"

    @model_validator(mode="after")
    def _is_a_duty_cycle(self) -> Self:
        steps = max(len(self.torque_nm), len(self.speed_rpm))
        for key, what, allowed in (
            ("torque_nm", "torques", (1, steps)),
            ("speed_rpm", "speeds", (1, steps)),
            ("time_shares", "shares of time", (0, steps)),
        ):
            if (count := len(getattr(self, key))) not in allowed:
                raise FieldError(key, f"There are {count} {what} for a duty cycle of {steps} steps. Give one for each.")
        if not np.any(np.multiply(self.speed_rpm, self.time_shares or 1.0)):
            raise FieldError("speed_rpm", "The shaft never turns. Give a step both a speed and a share of the time.")
        return self

    def run(self, context: Context) -> Result:
        setting = self._setting(context)
        grid = make_grid(context, setting, self.clearances_mm)
        limits = [
            self.ball_pressure_limit_mpa if bearing.is_ball else self.roller_pressure_limit_mpa
            for bearing in setting.bearings.values()
        ]
        trials = try_clearances(context, setting, np.vstack([grid.clearances, grid.present]), "Mapping the clearances")
        has_balls = np.array([bearing.is_ball for bearing in setting.bearings.values()])
        judge = Judge(tuple(setting.bearings), 1e6 * np.array(limits), has_balls)
        found = Findings(setting, grid, judge, trials.take(slice(-1)), trials.take(slice(-1, None)))
        combinations, warnings = try_classes(context, setting, grid)
        found = replace(found, combinations=combinations, required_life_h=self.required_life_h)
        if self.simulate != "nothing":
            context.publish(lambda: _result(context, found, ["The sliding is still being simulated.", *warnings]))
            found = self._with_sliding(context, found)
            warnings += default_lubricant_warnings(self.lubricant, max(self.speed_rpm), "slip and sliding")
        return _result(context, found, warnings)

    def _setting(self, context: Context) -> Setting:
        shaft = open_shaft(context, self.shaft)
        self.hub_load.check(self.shaft, shaft)
        if self.simulate != "nothing" and any(self.hub_load.force):
            raise InputError("The model in time takes no hub load. Simulate nothing, or enter it as a point load.")
        torques, speeds, shares = np.broadcast_arrays(self.torque_nm, self.speed_rpm, self.time_shares or (1.0,))
        steps = (torques, RAD_S_PER_RPM * speeds, shares / shares.sum())
        torque, speed, share = (tuple(values[shares > 0].tolist()) for values in steps)
        return Setting(self.shaft, shaft, torque, speed, share, self.hub_load.force)

    def _with_sliding(self, context: Context, found: Findings) -> Findings:
        points = found.points_to_simulate(self.simulate == "coarse-grid")
        combinations = found.combinations_to_simulate()
        cases = [Case.lightest(found.points, [point]) for point in points]
        cases += [Case.lightest(found.combinations[index].trials) for index in combinations]
        runs = simulate(context, found.setting, cases, self.lubricant, self.simulation)
        runs = [replace(run, smearing_limit_mpa_m_s=self.smearing_limit_mpa_m_s or np.inf) for run in runs]
        return replace(
            found,
            sliding_at_points=dict(zip(points, runs, strict=False)),
            sliding_of_combinations=dict(zip(combinations, runs[len(points) :], strict=True)),
        )


def _result(context: Context, found: Findings, warnings: list[str]) -> Result:
    shaft, varied = found.setting.name, [axis.name for axis in found.grid.axes]
    warnings = [*_warnings(found), *warnings, *fit_warnings(context, shaft), *bearing_warnings(context, shaft, varied)]
    if context.summary_only:
        return Result(tables.summary(found), warnings=warnings)
    return Result(
        tables.summary(found),
        tables.tables(found),
        figures.figures(found),
        warnings,
        found.verdict(),
        found.actions(),
        figures.choosers(found),
        tabs=(tables.OVERVIEW, tables.CLASSES, tables.SLIDING),
    )


def _warnings(found: Findings) -> list[str]:
    """Where the recommended point leaves the models' range; the maps mark the other points' faults."""
    setting, best = found.setting, found.best
    states, assessments = setting.solve(found.points.clearances[[best]], range(len(setting.torques)))
    warnings = [
        f"With {found.grid.words(best)}, a{text[1:]}"
        for (name, bearing), assessment in zip(setting.bearings.items(), assessments, strict=True)
        for text in support_warnings(name, bearing, assessment, None)
    ]
    if words := found.about_short_life():
        warnings.append(words)
    if names := found.grid.on_edge(best):
        warnings.append(
            f"The best clearance of {' and '.join(names)} lies at the edge of the grid. "
            "Beyond it the life may be longer still, but too little play leaves no reserve for a warm inner ring."
        )
    if np.isinf(found.points.system_l10r_h).all():
        warnings.append("Nothing loads the bearings. Give the shaft a gear, a point load or its weight.")
    runs = [*found.sliding_at_points.values(), *found.sliding_of_combinations.values()]
    if unsettled := sum(not run.settled for run in runs):
        warnings.append(f"{unsettled} of {len(runs)} simulations had not settled. Allow them a longer duration.")
    if found.sliding_at_points:
        warnings += [f"Simulated at the best clearances: {text}" for text in found.sliding_at_points[best].warnings]
    return warnings + slope_warnings(states)
