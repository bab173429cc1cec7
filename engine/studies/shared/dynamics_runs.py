"""Running a simulation inside a job, and saying how far to trust it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from engine.bearings.assessment import assess, range_warnings
from engine.common.cache import cached
from engine.common.errors import Action, InputError
from engine.dynamics.film import thermal_loading
from engine.dynamics.integrator import Diverged, chosen_step
from engine.dynamics.model import estimated_cage
from engine.dynamics.row_results import RowResult
from engine.dynamics.run import History, Run, simulate
from engine.dynamics.setups import Setup
from engine.jobs import piece_job
from engine.results.result import Result, Verdict
from engine.studies.context import Context
from engine.studies.shared.dynamics_figures import history_figure

SKIDDING_SLIP = 0.1
"""The cage slip from which a bearing counts as skidding. The play in the pockets alone gives a few per cent."""
_NOTABLE_SLIP = 0.005
_SLIDING_SHARE = 0.25
_MUCH_HEATING = 2.0
"""The thermal loading at which the inlet's heat has taken a third off the rolling resistance."""
_PUBLISH_EVERY_S = 0.25


def run_of(setup: Setup, watch: Callable[[History], None] = lambda _: piece_job().check()) -> Run:
    """Cached. As it stands it suits `context.map`."""
    return cached(("dynamics", setup), lambda: simulate(setup.system(), setup.limits, watch))


def watched_run(
    context: Context, setup: Setup, text: str, until: float, publish: bool = True, since: float = 0.0
) -> Run:
    """A run that moves the progress bar from `since` towards `until`, and shows its cage slip as that grows."""
    shown_at = 0.0

    def watch(history: History) -> None:
        nonlocal shown_at
        now = history.times[-1]
        # Nobody knows beforehand when a run will settle: most do within a few times six turns of the cage.
        done = max(now / history.time_limit, now / (now + 40 / history.rolling_cage_speeds.min()))
        piece_job().check()
        context.progress(since + (until - since) * min(done, 1.0), f"{text}: {now:.3f} s simulated")
        if publish and time.monotonic() - shown_at > _PUBLISH_EVERY_S:
            shown_at = time.monotonic()
            verdict = Verdict(
                f"Simulating until the averages settle: {now:.3f} s of at most {history.time_limit:.3g} s."
            )
            context.publish(lambda: Result(figures=[history_figure(history)], verdict=verdict))

    context.progress(since, text)
    return run_of(setup, watch)


@contextmanager
def offering_a_shorter_step(context: Context, entered: bool) -> Iterator[None]:
    """Give a divergence its one-click remedy. entered: the designer has set the step."""
    try:
        yield
    except Diverged as error:
        key = (*context.key, "simulation", "step_us")
        halved = Action("Halve the step", {key: float(f"{5e5 * error.step:.2g}")})
        remedy = Action("Let Loadzone choose the step", {key: None}) if entered else halved
        raise InputError(str(error), [remedy] if error.step_too_long else []) from None


def skids(row: RowResult) -> bool:
    return row.cage_slip > SKIDDING_SLIP


def verdict_of(run: Run) -> Verdict:
    worst = run.slowest_row
    slip = f"{100 * worst.cage_slip:.1f} %"
    if not run.settled:
        return Verdict(
            f'Not settled after {run.duration:.3g} s. So far the cage of "{worst.row.name}" slips {slip}.', "warning"
        )
    if skids(worst):
        return Verdict(
            f'"{worst.row.name}" skids: its cage runs {slip} slow, and its elements slide at up to '
            f"{worst.sliding_speed:.1f} m/s. More load, less clearance or less oil would help it to roll.",
            "bad",
        )
    rolls = (
        f"Settled. The cage slips {slip}" if len(run.rows) == 1 else f'Settled. "{worst.row.name}" slips most, {slip}'
    )
    rolls += f", under the {100 * SKIDDING_SLIP:.0f} % that counts as skidding."
    if worst.cage_slip > _NOTABLE_SLIP and worst.loaded_slip is not None and worst.loaded_slip < worst.cage_slip / 3:
        rolls += " Its loaded elements roll: the cage lags them by the play in its pockets."
    if sliders := [row for row in run.rows if _balls_slide(row)]:
        fastest = max(sliders, key=lambda row: row.sliding_speed)
        return Verdict(
            f'{rolls} But the balls of "{fastest.row.name}" slide at up to {fastest.sliding_speed:.1f} m/s.', "warning"
        )
    return Verdict(rolls, "warning" if any(row.touches_thrice for row in run.rows) else "good")


def _balls_slide(row: RowResult) -> bool:
    """Balls can slide hard while their cage keeps its speed."""
    rolling_speed = row.rolling_cage_speed * row.row.bearing.pitch_diameter / 2
    return row.row.bearing.is_ball and row.sliding_speed > _SLIDING_SHARE * rolling_speed


def run_warnings(run: Run) -> list[str]:
    """Those about the run as a whole."""
    warnings = []
    if not run.settled:
        warnings.append(
            f"The averages had not settled after {run.duration:.3g} s, and may still change. Allow a longer run."
        )
    if run.step > 1.01 * (usual := chosen_step(run.system)):
        warnings.append(
            f"The step of {1e6 * run.step:.3g} µs is longer than the {1e6 * usual:.3g} µs that the stiffest contact "
            "asks for. Check the results with a shorter one."
        )
    if run.settled and abs(run.drive_power - run.lost_power) > 0.05 * abs(run.drive_power):
        warnings.append(
            f"The drive puts in {run.drive_power:.3g} W, but the losses come to {run.lost_power:.3g} W. "
            "They should agree: shorten the time step."
        )
    rolling_speed = max(row.rolling_cage_speed * row.row.bearing.pitch_diameter / 2 for row in run.rows)
    if thermal_loading(run.system.lubrication, np.array(rolling_speed)) > _MUCH_HEATING:
        warnings.append(
            "This lubricant is thick for the speed. It may not flow back between two elements, and the bearing may "
            "warm it. Neither is modelled, so film, friction and slip may be overstated."
        )
    return warnings


def row_warnings(run: Run) -> list[str]:
    warnings = []
    for result in run.rows:
        row, found = result.row, []
        if skids(result):
            found.append(
                f"The cage slips {100 * result.cage_slip:.0f} %. Skidding may smear the raceways long before "
                "fatigue, which is all that the life counts."
            )
        if _balls_slide(result):
            found.append(
                f"The balls slide at up to {result.sliding_speed:.1f} m/s, with a p·v of {result.smearing / 1e6:,.0f} "
                "MPa·m/s. They roll best under thrust alone: free the bearing radially, or give it more thrust."
            )
        if result.touches_thrice:
            found.append(
                "Loaded balls touch the raceways at more than two points, where they cannot roll without sliding."
            )
        if result.max_pressure > row.bearing.pressure_limit:
            found.append(
                f"The contact pressure reaches {result.max_pressure / 1e6:,.0f} MPa, above ISO 76's static limit: "
                "the raceways would be dented, and the life does not hold."
            )
        if row.cage == estimated_cage(row.bearing) and not row.bearing.is_ball:
            found.append(
                "The cage is estimated. The play in its pockets sets the slip of a loaded bearing: enter its sizes."
            )
        if np.isnan(result.profiles.orbital_speeds).any():
            found.append("The cage hardly turns, so the curves against the angle have gaps.")
        warnings += [f'"{row.name}": {text}' for text in found]
    return warnings + _static_warnings(run)


def _static_warnings(run: Run) -> list[str]:
    """Of each whole bearing at the static solution, unless the simulated pressure already condemns it."""
    warnings = []
    for support in dict.fromkeys(row.support for row in run.system.rows):
        rows = [result for result in run.rows if result.row.support == support]
        bearing = rows[0].row.bearing
        if max(result.max_pressure for result in rows) <= bearing.pressure_limit:
            centre = np.mean([result.row.displacement for result in rows], axis=0)  # the rows lie evenly about it
            static = assess(bearing, centre, run.system.speed)
            warnings += [f'"{support}": {text}' for text in range_warnings(bearing, static, skidding=False)]
    return warnings
