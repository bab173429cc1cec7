"""The figures of the study."""

from dataclasses import replace

import numpy as np

from engine.bearings.assessment import assess
from engine.bearings.clearance import Band
from engine.bearings.equilibrium import solve
from engine.common.arrays import Floats
from engine.results.animation import Animation
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series, Spans
from engine.results.result import Chooser, Detail, Result
from engine.studies.bearing_load.duty import SolvedDuty
from engine.studies.shared.bearing_results import state_figures, turning_clip

_DISTRIBUTION, _CURVES = "Load distribution", "Stiffness and clearance"


def with_figures(result: Result, duty: SolvedDuty, band: Band) -> Result:
    def show(step: int) -> Detail:
        return Detail(state_figures(duty.state(step), "bearing", _DISTRIBUTION))

    names = [f"Step {step + 1}" for step in range(len(duty.loads))] if duty.is_table else ["This load"]
    animation = Animation(names, lambda step: turning_clip([duty.state(step)]), "Load", duty.worst_step)
    figures = [*_deflections(duty), *_against_clearance(duty, band)] if duty.loads[duty.worst_step].any() else []
    result = replace(result, animation=animation, tabs=(_DISTRIBUTION, "Duty", _CURVES, "Animation", "Tables"))
    if not duty.is_table:
        return replace(result, figures=[*show(0).figures, *figures])
    chooser = Chooser("step", "Step", names, show, _DISTRIBUTION, duty.worst_step)
    return replace(result, figures=[_shares(duty), *figures], choosers=[chooser])


def _shares(duty: SolvedDuty) -> Figure:
    steps, damages = np.arange(1, len(duty.loads) + 1), duty.damages("l10r")
    x = Axis("Step")
    if len(steps) <= 20:
        steps, x = steps - 1, Axis("Step", categories=[str(step) for step in steps])
    series = [
        Bars("of the time", steps, 100 * duty.durations_h / duty.durations_h.sum()),
        Bars("of the damage", steps, 100 * damages / (damages.sum() or 1.0)),
    ]
    return Figure("shares", "Which steps do the damage", x, Axis("Share", "%"), series, "Duty", wide=True)


def _deflections(duty: SolvedDuty) -> list[Figure]:
    model, step = duty.model, duty.worst_step
    shares = np.linspace(0.1, 1.2, 23) ** 2
    found = 1e3 * solve(model, np.outer(shares, duty.loads[step]), duty.assessment.speeds[step], tilts=duty.tilts)
    series: list[Series] = [Line("radial", 100 * shares, np.hypot(found[:, 1], found[:, 2]).round(9))]
    if model.carries_thrust:
        series.append(Line("axial", 100 * shares, found[:, 0].round(9)))
    tilt = np.hypot(found[:, 3], found[:, 4]).round(9) * (duty.tilts is None)
    if tilt.any():
        series.append(Line("tilt", 100 * shares, tilt, right_axis=True))
    series.append(Level("this load", x=100))
    x, y = Axis("All loads together, share of this load", "%"), Axis("Displacement", "mm")
    right = Axis("Tilt", "mrad") if tilt.any() else None
    return [Figure("deflection", "How the inner ring yields", x, y, series, _CURVES, right=right, wide=True)]


def _against_clearance(duty: SolvedDuty, band: Band) -> list[Figure]:
    model, step = duty.model, duty.worst_step
    speed, clearances = duty.assessment.speeds[step], _clearances(duty, band)
    displacements = np.concatenate(
        [solve(replace(model, clearance=value), duty.loads[step], speed, tilts=duty.tilts) for value in clearances]
    )
    found = assess(model, displacements, speed, clearances)
    marks: list[Series] = [Level("this bearing", x=1e3 * model.clearance)]
    if band[1] > band[0]:
        marks.append(Spans("its tolerance band", [1e3 * band[0]], [1e3 * band[1]], "muted"))
    x = Axis("Operating radial clearance", "mm")
    life = Line("reference life L10r", 1e3 * clearances, 100 * found.l10r / duty.assessment.l10r[step])
    pressure = Line("peak pressure", 1e3 * clearances, found.max_pressure / 1e6)
    return [
        Figure("life_clearance", "Life against clearance", x, Axis("Share of this life", "%"), [life, *marks], _CURVES),
        Figure(
            "pressure_clearance", "Pressure against clearance", x, Axis("Pressure", "MPa"), [pressure, *marks], _CURVES
        ),
    ]


def _clearances(duty: SolvedDuty, band: Band) -> Floats:
    """From a preload like the load's own approach, which shows the best life, to well past the bearing's band."""
    model = duty.model
    tight = solve(replace(model, clearance=0.0), duty.loads[duty.worst_step], tilts=duty.tilts)[0]
    approach = np.hypot(tight[1], tight[2]) + np.sin(model.contact_angle) * (
        abs(tight[0]) + 0.5 * model.pitch_diameter * np.hypot(tight[3], tight[4])
    )
    approach = np.clip(approach, 1e-4 * model.element_diameter, 4e-3 * model.element_diameter)
    low, high = min(-approach, 1.2 * band[0]), max(2 * approach, 1.5 * band[1])
    return np.union1d(np.linspace(low, high, 24), [model.clearance])
