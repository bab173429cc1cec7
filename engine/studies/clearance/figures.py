"""Maps and curves over the grid, and the load distributions at a chosen point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.results.figures import Axis, Bars, Colour, Figure, Heatmap, Level, Line, Scatter, Series
from engine.results.result import Chooser, Detail
from engine.studies.clearance.faults import LABELS
from engine.studies.clearance.findings import Findings, hours_text
from engine.studies.clearance.tables import CLASSES, OVERVIEW, SLIDING
from engine.studies.shared.bearing_results import BearingState, load_polar

LOADS, PRESSURES, LIVES, DISPLACEMENT = "Loads", "Pressures", "Lives", "Displacement"
_SYSTEM = "All together"
_MOST_BARS = 8  # more would not all be named in a low window
_MARKS: tuple[tuple[Literal["cross", "triangle", "square", "dot", "ring"], Colour], ...] = (
    ("cross", "bad"),
    ("triangle", "warning"),
    ("square", 3),
    ("dot", "muted"),
    ("ring", "bad"),
)
_CORNERS = ((-1, 1), (1, -1), (1, 1), (-1, -1), (0, 0))
_LONGEST_SHOWN = 1e3  # times the shortest life: a bearing that carries next to nothing would flatten the scale


@dataclass(frozen=True)
class _Plane:
    """The one or two axes that the maps show; any others are held at the best point's values."""

    found: Findings

    @property
    def axes(self) -> list[int]:
        return [index for index, size in enumerate(self.found.grid.shape) if size > 1]

    def axis(self, index: int) -> Axis:
        return Axis(f"Clearance of {self.found.grid.axes[index].name}", "mm")

    def map(self, key: str, title: str, values: Floats, scale: Axis, faults: Bools, tab: str) -> Iterator[Figure]:
        """faults: [point, kind]"""
        if len(self.axes) < 2:
            return
        found, (first, second) = self.found, self.axes[:2]
        grid, points = found.grid, found.grid.through(found.best, (first, second)).T
        x, y = grid.points_mm[:, first], grid.points_mm[:, second]
        series: list[Series] = [Heatmap(x[points[0]], y[points[:, 0]], _shown(values, scale)[points], scale, points)]
        series += self._marks(points.ravel(), x, y, faults, 4.5 if points.size > 150 else 7.0)
        present = (grid.axes[first].present_mm, grid.axes[second].present_mm)
        if x.min() <= present[0] <= x.max() and y.min() <= present[1] <= y.max():
            series.append(Scatter("Now", present[:1], present[1:], "ink", "ring", 12))
        held = grid.words(found.best, without=(first, second))
        title = f"{title}, at {held}" if held else title
        yield Figure(key, title, self.axis(first), self.axis(second), series, tab, chooser="point")

    def curves(
        self, key: str, title: str, values: dict[str, Floats], scale: Axis, faults: Bools, tab: str
    ) -> Iterator[Figure]:
        """Along each axis, through the point nearest to the present design. faults: [point, curve, kind]"""
        grid = self.found.grid
        shown = _shown(np.array(list(values.values())), scale)
        for axis in self.axes:
            points, x = grid.through(grid.nearest_to_present, (axis,)), grid.points_mm[:, axis]
            series: list[Series] = [Level("now", x=grid.axes[axis].present_mm)]
            for colour, (label, y) in enumerate(zip(values, shown, strict=True)):
                series.append(Line(label, x[points], y[points], colour, "dashed" if label == _SYSTEM else "solid"))
                series.append(Scatter("", x[points], y[points], colour, size=4, options=points))
            for kind, (marker, meaning) in enumerate(_MARKS):
                at, curve = np.nonzero(faults[points, :, kind])
                if at.size:
                    place = (x[points[at]], shown[curve, points[at]])
                    series.append(Scatter(LABELS[kind], *place, meaning, marker, 9, options=points[at]))
            held = grid.words(grid.nearest_to_present, without=(axis,))
            words = f"{title}, at {held}" if held else title
            yield Figure(
                f"{key}_along_{grid.axes[axis].name}", words, self.axis(axis), scale, series, tab, chooser="point"
            )

    def _marks(self, points: np.ndarray, x: Floats, y: Floats, faults: Bools, size: float) -> Iterator[Series]:
        # Each kind of mark has its own corner of a cell, so that none hides another.
        across, up = (0.22 * np.diff(np.unique(values)).min() for values in (x, y))
        for kind, ((marker, colour), (right, above)) in enumerate(zip(_MARKS, _CORNERS, strict=True)):
            if (marked := points[faults[points, kind]]).size:
                place = (x[marked] + right * across, y[marked] + above * up)
                yield Scatter(LABELS[kind], *place, colour, marker, size, options=marked)
        skidding = [at for at, run in self.found.sliding_at_points.items() if not run.harmless and at in points]
        if skidding:
            yield Scatter("Slides in the simulation", x[skidding], y[skidding], "bad", "ring", 14, options=skidding)
        best = [self.found.best]
        label = "Best" if self.found.safe[best[0]] else "Nearest to safe"
        yield Scatter(label, x[best], y[best], "ink", "star", 15, options=best)


def figures(found: Findings) -> list[Figure]:
    plane, points, names = _Plane(found), found.points, found.judge.supports
    anywhere = found.faults_anywhere
    life, system = Axis("L10r", "h", log=True), points.system_l10r_h
    made = [*plane.map("system_life", "System life", system, life, anywhere, OVERVIEW)]
    made = made or [*plane.curves("system_life", "System life", {"System": system}, life, anywhere[:, None], OVERVIEW)]
    quantities = (
        ("load", "Radial load", points.radial / 1e3, Axis("Radial load Fr", "kN"), LOADS),
        ("pressure", "Peak pressure", points.max_pressure / 1e6, Axis("Contact pressure", "MPa"), PRESSURES),
        ("life", "Life", points.l10r_h, life, LIVES),
    )
    for key, title, values, scale, tab in quantities:
        curves, faults = dict(zip(names, values.T, strict=True)), found.faults
        if tab == LIVES:
            curves[_SYSTEM], faults = system, np.hstack([faults, np.zeros_like(faults[:, :1])])
        made += plane.curves(key, title, curves, scale, faults, tab)
        for index, name in enumerate(names):
            made += plane.map(f"{key}_{name}", f'{title} at "{name}"', values[:, index], scale, faults[:, index], tab)
    title, scale, moved = "Largest displacement of the shaft", Axis("Displacement", "µm"), 1e6 * points.displacement
    made += plane.curves("displacement", title, {"Shaft": moved}, scale, anywhere[:, None], DISPLACEMENT)
    made += plane.map("displacement", title, moved, scale, anywhere, DISPLACEMENT)
    return [*made, *_class_figures(found), *_sliding_figures(found)]


def choosers(found: Findings) -> list[Chooser]:
    options = [found.grid.words(point) for point in range(len(found.points))]
    made = [Chooser("point", "Clearances", options, partial(_at_point, found), OVERVIEW, found.best)]
    if found.combinations:
        options = [found.combinations[index].words(found.grid) for index in found.ranked_combinations]
        made.append(Chooser("classes", "Classes", options, partial(_of_combination, found), CLASSES))
    return made


def _at_point(found: Findings, point: int) -> Detail:
    setting, clearances = found.setting, found.points.clearances[point]
    step = int(np.abs(setting.torques).argmax())
    states, _ = setting.solve(clearances[None], [step])
    shaft = setting.shaft.with_clearances(dict(zip(setting.bearings, clearances.tolist(), strict=True)))
    polars = [
        load_polar(
            BearingState(support.bearing, moved, setting.speeds[step], support.name), f"polar_{support.name}", OVERVIEW
        )
        for support, moved in zip(shaft.supports, states.displacements[0], strict=True)
        if support.bearing is not None
    ]
    reasons = found.reasons_at(point)
    text = f"System L10r {hours_text(found.points.system_l10r_h[point])}. "
    text += f"Not safe: {'; '.join(reasons)}." if reasons else "Safe."
    text += f" The load distributions are at {setting.torques[step]:g} N·m." if len(setting.torques) > 1 else ""
    return Detail(polars, text, [found.apply_point(point)])


def _of_combination(found: Findings, rank: int) -> Detail:
    index = found.ranked_combinations[rank]
    combination, reasons, plane = found.combinations[index], found.reasons_against(index), _Plane(found)
    life, anywhere = Axis("L10r", "h", log=True), found.faults_anywhere
    shown = []
    for figure in plane.map(
        "bands", "The bands on the map of system life", found.points.system_l10r_h, life, anywhere, CLASSES
    ):
        (left, right), (low, high) = (1e3 * np.array(combination.bands[axis]) for axis in plane.axes[:2])
        box = Line(
            combination.words(found.grid), [left, right, right, left, left], [low, low, high, high, low], "ink", width=3
        )
        unnamed = [replace(one, label="") if isinstance(one, Scatter) else one for one in figure.series]
        shown.append(replace(figure, series=[*unnamed, box], chooser=""))
    text = f"At worst {'; '.join(reasons)}." if reasons else "Safe over the whole bands."
    return Detail(
        shown, f"System L10r at least {hours_text(combination.life_h)}. {text}", found.apply_combination(index)
    )


def _class_figures(found: Findings) -> Iterator[Figure]:
    if not found.combinations:
        return
    ranked = found.ranked_combinations[:_MOST_BARS]
    names = [" / ".join(found.combinations[index].classes) for index in ranked]
    lives = np.array([found.combinations[index].life_h for index in ranked])
    lives = np.where(np.isfinite(lives), lives, np.nan)
    safe = np.array([not found.reasons_against(index) for index in ranked])
    series = [
        Bars(label, np.flatnonzero(chosen), lives[chosen], "good" if chosen is safe else "bad", 0.7, horizontal=True)
        for label, chosen in (("Safe", safe), ("Not safe", ~safe))
        if chosen.any()
    ]
    axis = Axis(" / ".join(axis.name for axis in found.grid.axes), categories=names, reverse=True)
    yield Figure("classes", "Least system life of the best classes", Axis("L10r", "h"), axis, series, CLASSES)


def _sliding_figures(found: Findings) -> Iterator[Figure]:
    if not found.sliding_at_points:
        return
    names = [" / ".join(f"{value:g}" for value in found.grid.points_mm[point]) for point in found.sliding_at_points]
    names += [" / ".join(found.combinations[index].classes) for index in found.sliding_of_combinations]
    runs = [*found.sliding_at_points.values(), *found.sliding_of_combinations.values()]
    cases = Axis(" / ".join(axis.name for axis in found.grid.axes), "mm or class", categories=names, reverse=True)
    for key, scale, values in (
        ("cage_slip", Axis("Cage slip", "%"), 100 * np.array([run.cage_slip for run in runs])),
        ("smearing", Axis("Smearing p·v", "MPa·m/s"), np.array([run.smearing_mpa_m_s for run in runs])),
    ):
        bars = [
            Bars(name, np.arange(len(runs)), column, horizontal=True)
            for name, column in zip(found.judge.supports, values.T, strict=True)
        ]
        yield Figure(key, f"{scale.label} in the simulated cases", scale, cases, bars, SLIDING)


def _shown(values: Floats, scale: Axis) -> Floats:
    """On a scale of lives, one that is unlimited or nearly so is left blank."""
    return (
        np.where(np.isfinite(values) & (values <= _LONGEST_SHOWN * values.min()), values, np.nan)
        if scale.log
        else values
    )
