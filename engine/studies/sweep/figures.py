"""One result of a sweep as curves or as a map."""

import numpy as np

from engine.common.arrays import Bools, Floats, Ints
from engine.results.figures import Axis, Figure, Heatmap, Line, Scatter, Series
from engine.results.result import Value
from engine.studies.sweep.points import Grid, Varied

_MOST_CURVES = 7
_MOST_MARKERS = 40


def _is_wide(values: Floats) -> bool:
    """Whether the values need a logarithmic axis."""
    finite = values[np.isfinite(values)]
    return bool(len(finite) and finite.min() > 0 and finite.max() > 50 * finite.min())


def _axis(varied: Varied) -> Axis:
    values = np.sort(np.array(varied.values, dtype=np.float64))
    geometric = len(values) > 2 and _is_wide(values) and np.median(values) < 0.25 * values[-1]
    log = bool(geometric) and (varied.present is None or varied.present > 0)
    return Axis(f"{varied.item}: {varied.label}", varied.unit, log=log)


def _sorted(grid: Grid, kind: Value) -> tuple[Floats, Floats, Floats, Ints]:
    """Both parameters in rising order; the result, as shown; and the number of each point, by first and second."""
    first = np.array(grid.varied[0].values, dtype=np.float64)
    second = np.array(grid.varied[1].values if len(grid.varied) > 1 else [0.0], dtype=np.float64)
    points = np.arange(len(grid.places)).reshape(len(first), len(second))[np.ix_(first.argsort(), second.argsort())]
    return np.sort(first), np.sort(second), _as_shown(kind) * np.array(grid.numbers(kind.key))[points], points


def _as_shown(kind: Value) -> float:
    return 100.0 if kind.unit == "%" else 1.0


def _invalid(grid: Grid) -> Bools:
    return np.array([*map(bool, grid.errors), *[False] * (len(grid.places) - len(grid.errors))])


def curves(grid: Grid, kind: Value, tab: str, prefix: str = "") -> Figure:
    x, second, values, points = _sorted(grid, kind)
    shown = np.unique(np.linspace(0, len(second) - 1, min(len(second), _MOST_CURVES)).round().astype(int))
    values, points = values[:, shown], points[:, shown]
    finite = np.isfinite(values)
    series: list[Series] = []
    for colour, column in enumerate(shown):
        label = grid.varied[1].words(second[column]) if len(grid.varied) > 1 else "Swept points"
        y = np.where(finite[:, colour], values[:, colour], np.nan)
        size = 6.0 if len(x) <= _MOST_MARKERS else 3.0
        series += [Line(label, x, y, colour), Scatter("", x, y, colour, size=size, options=points[:, colour])]
    # A point with no number stands at the edge of the others' range.
    low, high = (values[finite].min(), values[finite].max()) if finite.any() else (0.0, 1.0)
    across = np.broadcast_to(x[:, None], values.shape)
    if (bad := _invalid(grid)[points]).any():
        series.append(Scatter("Invalid", across[bad], np.full(bad.sum(), low), "bad", "cross", 9, options=points[bad]))
    if (endless := np.isposinf(values)).any():
        y = np.full(endless.sum(), high)
        series.append(Scatter("Unlimited", across[endless], y, "good", "triangle", 9, options=points[endless]))
    present = grid.at_present(kind.key)
    if grid.varied[0].present is not None and isinstance(present, int | float):
        y = np.array([_as_shown(kind) * present if np.isfinite(present) else high])
        series.append(Scatter("Present design", [grid.varied[0].present], y, "ink", "ring", 13))
    note = ""
    if len(grid.varied) > 1:
        some = f" ({len(shown)} of {len(second)})" if len(shown) < len(second) else ""
        note = f"A curve for each value{some} of {_axis(grid.varied[1]).label}."
    y_axis = Axis(kind.label, kind.unit, log=_is_wide(values))
    return Figure(
        f"{prefix}curve_{kind.key}", kind.label, _axis(grid.varied[0]), y_axis, series, tab, note=note, chooser="point"
    )


def heat_map(grid: Grid, kind: Value, tab: str, prefix: str = "") -> Figure:
    x, y, values, points = _sorted(grid, kind)
    scale = Axis(kind.label, kind.unit, log=_is_wide(values))
    series: list[Series] = [Heatmap(x, y, np.where(np.isfinite(values), values, np.nan).T, scale, options=points.T)]
    across, up = np.meshgrid(x, y, indexing="ij")
    if (bad := _invalid(grid)[points]).any():
        series.append(Scatter("Invalid", across[bad], up[bad], "bad", "cross", 8, options=points[bad]))
    if (endless := np.isposinf(values)).any():
        series.append(
            Scatter("Unlimited", across[endless], up[endless], "good", "triangle", 8, options=points[endless])
        )
    first, second = grid.varied
    if first.present is not None and second.present is not None:
        series.append(Scatter("Present design", [first.present], [second.present], "bad", "ring", 13))
    return Figure(f"{prefix}map_{kind.key}", kind.label, _axis(first), _axis(second), series, tab, chooser="point")
