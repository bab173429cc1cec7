"""The figures of a campaign's loops, after Hart (2020), Figs. 5, 7 and 8."""

import math

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import RPM_PER_RAD_S
from engine.loads.case import Case
from engine.loads.loops import FULL, PARTIAL
from engine.results.animation import Moment
from engine.results.figures import Arrow, Axis, Bars, Figure, Level, Line, Scatter, Series, Spans
from engine.results.result import Detail
from engine.studies.load_loops.census import KIND_NAMES, THRESHOLDS, Census
from engine.studies.shared.case_figures import case_axis
from engine.studies.shared.load_path import SIDEWAYS, TIME, UPWARDS, LoadedSupport, by_case
from engine.studies.shared.stretches import excerpt

SHARES_TAB, SIZES_TAB, LOOP_TAB = "Shares", "Size and speed", "Loops"
LOOP_CHOOSER = "loop"

_AREA = Axis("Loop area", "kN²", log=True)
_LOOP_SPEED = Axis("Loop speed", "r/min")
_SHARE = Axis("Share of the time", "%")


def column(censuses: list[Census], name: str) -> Floats:
    return np.array([getattr(census, name) for census in censuses], dtype=np.float64)


def share_figures(cases: tuple[Case, ...], censuses: list[Census], threshold: float) -> list[Figure]:
    full, partial = 100 * column(censuses, "full_share"), 100 * column(censuses, "partial_share")
    shares = [
        *by_case(cases, "Full loops", full, 0),
        *by_case(cases, "Partial loops", partial, 1),
        *by_case(cases, "No loop", 100 - full - partial, "muted"),
    ]
    all_full, all_partial = 100 * column(censuses, "share_curves").mean(axis=0)
    against_threshold: list[Series] = [
        Line("Full loops", THRESHOLDS, all_full, 0),
        Line("Partial loops", THRESHOLDS, all_partial, 1),
        Line("No loop", THRESHOLDS, 100 - all_full - all_partial, "muted"),
        Level("In use", x=threshold),
    ]
    correlations = [
        *by_case(cases, "Radial load", column(censuses, "radial_with_thrust"), 2),
        *by_case(cases, "Area of full loops", column(censuses, "area_with_thrust"), 3),
    ]
    axis, coefficient = case_axis(cases)[0], Axis("Correlation coefficient", limits=(-1.05, 1.05))
    return [
        Figure("shares", "Time spent in loops", axis, _SHARE, shares, SHARES_TAB),
        Figure(
            "threshold",
            "How the threshold moves the shares",
            Axis("Threshold η on both R²"),
            _SHARE,
            against_threshold,
            SHARES_TAB,
            note="The mean over the cases.",
        ),
        Figure("thrust", "Correlation with thrust", axis, coefficient, correlations, SHARES_TAB),
    ]


def size_figures(loops: dict[str, Floats]) -> list[Figure]:
    """Of the full loops. A click on one picks it."""
    full = np.flatnonzero(loops["kind"] == FULL)
    area, speed, ratio = loops["area"][full] / 1e6, RPM_PER_RAD_S * loops["speed"][full], loops["speed_ratio"][full]
    wind, rotor = loops["wind"][full], RPM_PER_RAD_S * loops["rotor_speed"][full]
    wind_speed, rotor_speed = Axis("Wind speed during the loop", "m/s"), Axis("Rotor speed", "r/min")

    def cloud(key: str, title: str, axes: tuple[Axis, Axis], x: Floats, y: Floats, *more: Series) -> list[Figure]:
        series: list[Series] = [Scatter("Full loop", x, y, 0, size=4, options=full), *more]
        return [Figure(key, title, *axes, series, SIZES_TAB, chooser=LOOP_CHOOSER)] if np.isfinite(x).any() else []

    span = np.array([np.nanmin(rotor), np.nanmax(rotor)]) if np.isfinite(rotor).any() else np.zeros(2)
    three_a_turn = Line("3 × rotor speed", span, 3 * span, 1, "dashed")
    figures = [
        *cloud("area_wind", "Loop area against wind", (wind_speed, _AREA), wind, area, *_trend(wind, area)),
        *cloud("area_rotor", "Loop area against rotor speed", (rotor_speed, _AREA), rotor, area),
        *cloud("speed_wind", "Loop speed against wind", (wind_speed, _LOOP_SPEED), wind, speed),
        *cloud("speed_rotor", "Loop speed against rotor speed", (rotor_speed, _LOOP_SPEED), rotor, speed, three_a_turn),
    ]
    if (ratio := ratio[np.isfinite(ratio)]).size:
        counts, edges = np.histogram(ratio, np.arange(-0.125, min(max(ratio.max(), 6.0), 15.0) + 0.5, 0.25))
        bars: list[Series] = [
            Bars("Full loops", edges[1:] - 0.125, counts, 0, width=0.23),
            Level("Three blades", x=3.0),
        ]
        axes = Axis("Loop speed over rotor speed"), Axis("Number of loops")
        figures.append(Figure("speed_ratio", "Loops per turn of the rotor", *axes, bars, SIZES_TAB))
    return figures


def _trend(wind: Floats, area: Floats) -> list[Series]:
    known = np.isfinite(wind)
    if known.sum() < 10 or np.ptp(wind[known]) < 2:
        return []
    slope, level = np.polyfit(wind[known], np.log(area[known]), 1)
    span = np.linspace(wind[known].min(), wind[known].max(), 20)
    return [Line(f"Exponential fit, {100 * math.expm1(slope):+.0f} % per m/s", span, np.exp(level + slope * span), 1)]


def loop_detail(
    support: LoadedSupport, cases: tuple[Case, ...], clips: tuple[Case, ...], listed: dict[str, Floats], row: int
) -> Detail:
    """clips: what the animation shows of each case, which of a very long one is only a stretch."""
    clip, number, kind = (int(listed[name][row]) for name in ("case", "number", "kind"))
    case = cases[clip]
    loops, near = support.loops(case), excerpt(case, float(listed["start"][row]))
    (y, z), time, skipped = support.forces(near)[1:3] / 1e3, near.time_s, near.first_row - case.first_row
    first, last = loops.first[number] - skipped, min(loops.last[number] - skipped, near.rows - 1)
    inside, around = slice(first, last + 1), slice(max(0, 2 * first - last), 2 * last - first + 1)
    path: list[Series] = [
        Line("Before and after", y[around], z[around], "muted", width=1),
        Line("The loop's samples", y[inside], z[inside], 0, width=2, markers=True),
        Scatter("Start", y[first : first + 1], z[first : first + 1], 0, "square", 10),
        Arrow((y[last - 1], z[last - 1]), (y[last], z[last]), colour=0),
    ]
    text = "Too few samples, or all on a line: no ellipse fits."
    if np.isfinite(loops.fit_of_data[number]):
        rim_y, rim_z = loops.ellipse(number)
        path.append(Line("Fitted ellipse", rim_y / 1e3, rim_z / 1e3, 1, "dashed"))
        text = (
            f"{'No' if kind not in (FULL, PARTIAL) else KIND_NAMES[kind].capitalize()} loop: "
            f"R²A = {loops.fit_of_data[number]:.3f}, R²B = {loops.fit_of_ellipse[number]:.3f}."
        )
    history: list[Series] = [
        Spans("The loop", [time[first]], [time[last]], 1),
        Line("Radial load", time[around], np.hypot(y[around], z[around]), 0),
    ]
    title = f"The loop at {time[first]:.1f} s of {case.name}"
    figures = [
        Figure("loop", title, SIDEWAYS, UPWARDS, path, equal_scales=True, note="Seen looking downwind."),
        Figure("loop_history", "The radial load through the loop", TIME, Axis("Load", "kN"), history),
    ]
    is_in_clip = 0 <= loops.first[number] + case.first_row - clips[clip].first_row < clips[clip].rows
    return Detail(figures, text, moment=Moment(clip, float(time[first]), float(time[last])) if is_in_clip else None)
