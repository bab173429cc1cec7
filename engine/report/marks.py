"""Each kind of series, drawn on Matplotlib axes whose ranges are already set."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from engine.common.arrays import Floats
from engine.report.fonts import printable
from engine.report.scales import Scale, bar_edges, cell_edges, numbers, scale_of
from engine.results.figures import (
    Arrow,
    Bars,
    Colour,
    Dimension,
    Heatmap,
    Level,
    Line,
    Scatter,
    Series,
    Shape,
    Spans,
    Text,
)
from engine.results.palette import COLOUR_MAP, shade

TEXT_PT = 7.5
ANCHORS = {"centre": (0, 0), "left": (-1, 0), "right": (1, 0), "above": (0, 1), "below": (0, -1)}
_PEN = 0.75  # widths and sizes are chosen for a screen
_FINEST = 1200  # columns across a plot: more than print resolves
_MOST_VECTOR_CELLS = 900
_MARKERS = {"dot": "o", "ring": "o", "cross": "x", "star": "*", "square": "s", "triangle": "^"}
_DASHES = {"solid": "-", "dashed": (0, (4, 2)), "dotted": (0, (1, 1.6))}
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.6}


@dataclass(frozen=True)
class Canvas:
    axes: Axes
    x: Scale
    y: Scale
    series: Sequence[Series]
    polar: bool = False

    def across(self, values: Any) -> Floats:
        return np.radians(numbers(values)) if self.polar else numbers(values, self.x.axis.log)


def draw_series(canvas: Canvas, one: Series, colour: Colour) -> None:
    """A drag handle, and a dimension that shows only while it is edited, belong to the window."""
    match one:
        case Line():
            _line(canvas, one, shade(colour))
        case Scatter():
            _scatter(canvas, one, shade(colour))
        case Bars():
            _bars(canvas, one, shade(colour))
        case Heatmap():
            _heatmap(canvas, one)
        case Level():
            _level(canvas, one)
        case Spans():
            _spans(canvas, one, shade(colour))
        case Shape():
            _shape(canvas, one)
        case Text():
            _text(canvas, one.text, (canvas.across(one.x)[0], one.y), ANCHORS[one.anchor], shade(one.colour or "ink"))
        case Arrow():
            _arrow(canvas, one)
        case Dimension(minor=False):
            _dimension(canvas, one)


def legend_sample(one: Series, colour: Colour) -> Artist | None:
    match one:
        case Line(width=0) | Spans():
            return Patch(facecolor=shade(colour), alpha=0.25, linewidth=0)
        case Line():
            return Line2D([], [], **_line_style(one, shade(colour)))
        case Scatter():
            return Line2D([], [], **_marker_style(one, shade(colour)) | {"markersize": min(max(one.size, 5), 8) * _PEN})
        case Bars():
            return Patch(facecolor=shade(colour), linewidth=0)
        case Shape():
            return Patch(**_shape_style(one))
    return None


def colour_scale(heatmap: Heatmap) -> Scale:
    return scale_of(heatmap.scale, [Line("", np.ravel(heatmap.z), ())], "x")


def colour_norm(scale: Scale) -> Normalize:
    return (LogNorm if scale.axis.log else Normalize)(scale.low, scale.high)


def _line_style(line: Line, colour: str) -> dict[str, Any]:
    marker = "o" if line.markers else ""
    return dict(color=colour, linewidth=line.width * _PEN, linestyle=_DASHES[line.style], marker=marker, markersize=2.6)  # noqa: C408


def _line(canvas: Canvas, line: Line, colour: str) -> None:
    x, y = canvas.across(line.x), numbers(line.y, canvas.y.axis.log)
    kept = _extremes(x, y, canvas.x) if not canvas.polar else np.arange(len(x))
    if line.fill_to is not None:
        floor = np.broadcast_to(numbers(line.fill_to), y.shape)
        floor = np.maximum(floor, canvas.y.low) if canvas.y.axis.log else floor
        canvas.axes.fill_between(x[kept], y[kept], floor[kept], color=colour, alpha=0.18, linewidth=0, zorder=2)
    canvas.axes.add_line(Line2D(x[kept], y[kept], zorder=2, **_line_style(line, colour)))


def _extremes(x: Floats, y: Floats, scale: Scale) -> Any:
    """The samples that draw the same picture as all do: the lowest and highest of each thin column, and the gaps."""
    if len(x) <= 4 * _FINEST or scale.axis.log or not np.all(np.diff(x) >= 0):
        return np.arange(len(x))
    columns = np.clip(np.floor((x - scale.low) / (scale.high - scale.low) * _FINEST), -1, _FINEST)
    gap = np.isnan(y)
    starts = np.flatnonzero(np.r_[True, (np.diff(columns) != 0) | (gap[1:] != gap[:-1])])
    ends = np.r_[starts[1:], len(x)] - 1
    by_height = np.lexsort((y, np.repeat(starts, ends - starts + 1)))
    return np.unique(np.concatenate([starts, ends, by_height[starts], by_height[ends]]))


def _marker_style(scatter: Scatter, colour: str) -> dict[str, Any]:
    return {
        "linestyle": "none",
        "marker": _MARKERS[scatter.marker],
        "markersize": scatter.size * _PEN,
        "markerfacecolor": "none" if scatter.marker == "ring" else colour,
        "markeredgecolor": colour,
        "markeredgewidth": 1.0 if scatter.marker in ("ring", "cross") else 0.0,
    }


def _scatter(canvas: Canvas, scatter: Scatter, colour: str) -> None:
    x, y = canvas.across(scatter.x), numbers(scatter.y, canvas.y.axis.log)
    points = np.column_stack([x, y])[np.isfinite(x + y)]
    if len(points) > 1000:  # of those that would lie on top of each other, one is enough
        spots = np.round(canvas.axes.transData.transform(points) / max(scatter.size * _PEN / 2, 0.5))
        points = points[np.unique(spots[:, 0] + 1j * spots[:, 1], return_index=True)[1]]
    alpha = 0.6 if len(points) > 150 else 1.0
    canvas.axes.add_line(Line2D(*points.T, alpha=alpha, zorder=3, **_marker_style(scatter, colour)))


def _bars(canvas: Canvas, bars: Bars, colour: str) -> None:
    along = canvas.x if bars.horizontal else canvas.y
    starts, ends = bar_edges(bars, canvas.series)
    tops = np.clip(np.asarray(bars.y, dtype=np.float64), along.low, along.high)
    bases = np.clip(np.broadcast_to(numbers(0.0 if bars.base is None else bars.base), tops.shape), *sorted(along.ends))
    if canvas.polar:
        starts, ends = np.radians(starts), np.radians(ends)
    sides = np.linspace(starts, ends, 8 if canvas.polar else 2, axis=1)
    across = np.hstack([sides, sides[:, ::-1]])
    lengths = np.repeat(np.column_stack([bases, tops]), sides.shape[1], axis=1)
    corners = np.stack([lengths, across] if bars.horizontal else [across, lengths], axis=2)
    corners = corners[np.isfinite(corners).all(axis=(1, 2)) & (tops != bases)]
    outlines = [Path(np.vstack([one, one[:1]]), closed=True) for one in corners]
    if outlines:
        patch = PathPatch(Path.make_compound_path(*outlines), facecolor=colour, edgecolor="white", zorder=2)
        patch.set_linewidth(0.3 if len(tops) < 80 else 0)
        canvas.axes.add_artist(patch)


def _heatmap(canvas: Canvas, heatmap: Heatmap) -> None:
    scale = colour_scale(heatmap)
    values = np.asarray(heatmap.z, dtype=np.float64)
    values = numbers(np.where(values == np.inf, scale.high, values), scale.axis.log)
    if values.size == 0:
        return
    edges = cell_edges(heatmap.x, canvas.x.axis.log), cell_edges(heatmap.y, canvas.y.axis.log)
    large = values.size > _MOST_VECTOR_CELLS
    # An edge in the cell's own colour hides the seams that PDF viewers draw between cells.
    seams: dict[str, Any] = {"rasterized": True} if large else {"edgecolors": "face", "linewidth": 0.25}
    canvas.axes.pcolormesh(*edges, values, cmap=COLOUR_MAP, norm=colour_norm(scale), zorder=1, **seams)


def _level(canvas: Canvas, level: Level) -> None:
    colour = shade(level.colour)
    style: dict[str, Any] = {"color": colour, "linewidth": 0.8, "linestyle": _DASHES["dashed"], "zorder": 2.5}
    note: dict[str, Any] = {"textcoords": "offset points", "color": colour, "bbox": _BACKING, "zorder": 4}
    axes, label = canvas.axes, printable(level.label)
    if level.y is not None and canvas.y.holds(level.y) and canvas.polar:
        axes.add_line(Line2D(np.linspace(0, 2 * np.pi, 121), np.full(121, level.y), **style))
        axes.annotate(label, (np.radians(200), level.y), (0, 0), ha="center", va="center", **note)
    elif level.y is not None and canvas.y.holds(level.y):
        axes.add_line(Line2D([0, 1], [level.y] * 2, transform=axes.get_yaxis_transform(), **style))
        high = canvas.y.share(level.y) > 0.9
        side = {"xytext": (-2, -2 if high else 2), "ha": "right", "va": "top" if high else "bottom"}
        axes.annotate(label, (1, level.y), xycoords=axes.get_yaxis_transform(), **side, **note)
    if level.x is not None and canvas.x.holds(level.x):
        at = canvas.across(level.x)[0]
        axes.add_line(Line2D([at] * 2, [0, 1], transform=axes.get_xaxis_transform(), **style))
        far = canvas.x.share(level.x) > 0.93
        side = {"xytext": (-2 if far else 2, -2), "ha": "right" if far else "left", "va": "top"}
        rotation = 90 if len(label) > 4 else 0
        axes.annotate(label, (at, 1), xycoords=axes.get_xaxis_transform(), rotation=rotation, **side, **note)


def _spans(canvas: Canvas, spans: Spans, colour: str) -> None:
    ends = zip(canvas.across(spans.starts), canvas.across(spans.ends), strict=True)
    boxes = [[(start, 0), (end, 0), (end, 1), (start, 1)] for start, end in ends]
    shading = PolyCollection(boxes, facecolor=colour, alpha=0.16, linewidth=0, zorder=1.2)
    shading.set_transform(canvas.axes.get_xaxis_transform())
    canvas.axes.add_collection(shading, autolim=False)


def _shape_style(shape: Shape) -> dict[str, Any]:
    return {"facecolor": "none" if shape.fill is None else shade(shape.fill), "edgecolor": shade("ink"), "lw": 0.5}


def _shape(canvas: Canvas, shape: Shape) -> None:
    points = np.column_stack([numbers(shape.x), numbers(shape.y)])
    pieces = (
        piece[np.isfinite(piece).all(axis=1)] for piece in np.split(points, np.flatnonzero(np.isnan(points[:, 0])))
    )
    outlines = [Path(np.vstack([piece, piece[:1]]), closed=True) for piece in pieces if len(piece) > 1]
    if not outlines:
        return
    # Matplotlib fills by winding: a hole must run against the outline that holds it.
    boxes = np.array([[*one.vertices.min(axis=0), *-one.vertices.max(axis=0)] for one in outlines])
    wound = []
    for outline, box in zip(outlines, boxes, strict=True):
        around = np.flatnonzero((boxes < box).all(axis=1))
        depth = sum(outlines[other].contains_point(outline.vertices[0]) for other in around)
        x, y = outline.vertices.T
        anticlockwise = np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) > 0
        wound.append(outline if anticlockwise == (depth % 2 == 0) else Path(outline.vertices[::-1], closed=True))
    canvas.axes.add_artist(PathPatch(Path.make_compound_path(*wound), zorder=2, **_shape_style(shape)))


def _text(canvas: Canvas, text: str, at: Any, side: Any, colour: str, **style: Any) -> None:
    canvas.axes.annotate(
        printable(text),
        at,
        (3 * side[0], 2.5 * side[1]),
        textcoords="offset points",
        ha=("center", "left", "right")[side[0]],
        va=("center", "bottom", "top")[side[1]],
        color=colour,
        zorder=5,
        **style,
    )


def arrow_text_place(arrow: Arrow) -> tuple[tuple[float, float], tuple[int, int]]:
    """An arrow's text stands behind its tail."""
    run, rise = np.subtract(arrow.start, arrow.end)
    return arrow.start, (int(np.sign(run)), 0) if abs(run) > abs(rise) else (0, int(np.sign(rise)))


def _pointer(canvas: Canvas, start: Any, end: Any, style: str, colour: str, width: float) -> None:
    pen = {"arrowstyle": style, "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    canvas.axes.annotate("", end, start, arrowprops=pen, zorder=4, annotation_clip=False)


def _arrow(canvas: Canvas, arrow: Arrow) -> None:
    _pointer(canvas, arrow.start, arrow.end, "-|>", shade(arrow.colour), 1.0)
    _text(canvas, arrow.text, *arrow_text_place(arrow), shade(arrow.colour))


def dimension_line(dimension: Dimension) -> tuple[Floats, Floats, float]:
    """The ends of the dimension line, and the angle in degrees at which its text reads from below or the right."""
    start, end = np.array(dimension.start, dtype=np.float64), np.array(dimension.end, dtype=np.float64)
    run, rise = (end - start) / (np.hypot(*(end - start)) or 1.0)
    shift = dimension.offset * np.array([-rise, run])
    return start + shift, end + shift, 90 - (90 - float(np.degrees(np.arctan2(rise, run)))) % 180


def _dimension(canvas: Canvas, dimension: Dimension) -> None:
    start, end, angle = dimension_line(dimension)
    colour = shade("warning" if dimension.estimated else "ink")
    for point, foot in ((dimension.start, start), (dimension.end, end)):
        canvas.axes.add_line(Line2D(*np.array([point, foot]).T, color=shade("muted"), linewidth=0.35, zorder=3))
    _pointer(canvas, start, end, "<|-|>,head_length=0.45,head_width=0.13", colour, 0.45)
    canvas.axes.annotate(
        printable(dimension.text),
        tuple((start + end) / 2),
        (-1.5 * np.sin(np.radians(angle)), 1.5 * np.cos(np.radians(angle))),
        textcoords="offset points",
        ha="center",
        va="bottom",
        rotation=angle,
        rotation_mode="anchor",
        color=colour,
        style="italic" if dimension.estimated else "normal",
        bbox=_BACKING,
        zorder=5,
    )
