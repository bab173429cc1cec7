"""Each kind of series, drawn on a canvas, and its sample in a legend."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm, Normalize

from engine.common.arrays import Floats
from engine.report.canvas import Box, Canvas, Sheet, circle, closed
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

ANCHORS = {"centre": (0, 0), "left": (-1, 0), "right": (1, 0), "above": (0, 1), "below": (0, -1)}
_PEN = 0.75  # widths and sizes are chosen for a screen
_FINEST_PT = 0.35  # about what print resolves
_MOST_VECTOR_CELLS = 900
_MARKERS = {"dot": "o", "ring": "o", "cross": "x", "star": "*", "square": "s", "triangle": "^"}
_DASHES = {"solid": "-", "dashed": (0, (4, 2)), "dotted": (0, (1, 1.6))}
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.6}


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
            _text(canvas, one.text, (one.x, one.y), ANCHORS[one.anchor], shade(one.colour or "ink"))
        case Arrow():
            tail, tip = canvas.place(*np.transpose([one.start, one.end]))
            _pointer(canvas.sheet, tail, tip, shade(one.colour), 1.0)
            _text(canvas, one.text, *arrow_text_place(one), shade(one.colour))
        case Dimension(minor=False):
            _dimension(canvas, one)


def draw_sample(sheet: Sheet, one: Series, colour: Colour, box: Box) -> None:
    x, y = box.centre
    match one:
        case Line(width=0) | Spans():
            sheet.fill([box.corners], facecolor=shade(colour), alpha=0.25)
        case Line():
            sheet.line([(box.left, y), (x, y), (box.right, y)], markevery=[1], **_line_style(one, shade(colour)))
        case Scatter():
            sheet.line([(x, y)], **_marker_style(replace(one, size=min(max(one.size, 5), 8)), shade(colour)))
        case Bars():
            sheet.fill([box.corners], facecolor=shade(colour))
        case Shape():
            sheet.fill([box.corners], **_shape_style(one))


def colour_scale(heatmap: Heatmap) -> Scale:
    return scale_of(heatmap.scale, [Line("", np.ravel(heatmap.z), ())], "x")


def colour_norm(scale: Scale) -> Normalize:
    return (LogNorm if scale.axis.log else Normalize)(scale.low, scale.high)


def _runs(points: Floats) -> list[Floats]:
    """The stretches between gaps."""
    gaps = np.isnan(points.sum(axis=1))
    pieces = np.split(points, np.flatnonzero(gaps[1:] != gaps[:-1]) + 1)
    return [piece for piece in pieces if len(piece) > 1 and not np.isnan(piece[0]).any()]


def _line_style(line: Line, colour: str) -> dict[str, Any]:
    style = {
        "color": colour,
        "linewidth": line.width * _PEN,
        "linestyle": _DASHES[line.style] if line.width else "none",
    }
    return style | ({"marker": "o", "markersize": 2.6} if line.markers else {})


def _line(canvas: Canvas, line: Line, colour: str) -> None:
    points = canvas.place(line.x, line.y)
    kept = _extremes(points, canvas.area)
    if line.fill_to is not None:
        floors = canvas.place(line.x, np.clip(np.asarray(line.fill_to), canvas.y.low, canvas.y.high))
        bands = [np.vstack([run[:, :2], run[::-1, 2:]]) for run in _runs(np.hstack([points, floors])[kept])]
        canvas.sheet.fill(bands, canvas.clip, facecolor=colour, alpha=0.18)
    canvas.sheet.line(points[kept], canvas.clip, **_line_style(line, colour))


def _extremes(points: Floats, area: Box) -> Any:
    """The samples that draw the same picture as all do: the lowest and highest of each thin column, and the gaps."""
    x, y = points.T
    if len(x) <= 4 * area.width / _FINEST_PT or not np.all(np.diff(x) >= 0):
        return slice(None)
    columns, gap = np.floor(np.clip(x, area.left - 1, area.right + 1) / _FINEST_PT), np.isnan(y)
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
    points, area = canvas.place(scatter.x, scatter.y), canvas.area
    points = points[np.all(np.abs(points - area.centre) <= (area.width / 2 + 0.01, area.height / 2 + 0.01), axis=1)]
    if len(points) > 500:  # of those that would lie on top of each other, one is enough
        spots = np.round(points / max(scatter.size * _PEN / 2, 2 * _FINEST_PT))
        points = points[np.unique(spots[:, 0] + 1j * spots[:, 1], return_index=True)[1]]
    if any(isinstance(one, Heatmap) for one in canvas.series):  # a white rim shows on a map's dark end too
        rim = _marker_style(scatter, "white")
        canvas.sheet.line(points, **rim | {"markeredgewidth": rim["markeredgewidth"] + scatter.size / 9})
    canvas.sheet.line(points, alpha=0.6 if len(points) > 150 else 1.0, **_marker_style(scatter, colour))


def _bars(canvas: Canvas, bars: Bars, colour: str) -> None:
    along = canvas.x if bars.horizontal else canvas.y
    tops = np.clip(np.atleast_1d(np.asarray(bars.y, dtype=np.float64)), along.low, along.high)
    bases = np.broadcast_to(
        np.clip(numbers(0.0 if bars.base is None else bars.base), along.low, along.high), tops.shape
    )
    sides = np.linspace(*bar_edges(bars, canvas.series), 8 if canvas.polar else 2, axis=1)
    across = np.hstack([sides, sides[:, ::-1]])
    lengths = np.repeat(np.column_stack([bases, tops]), sides.shape[1], axis=1)
    corners = canvas.place(lengths, across) if bars.horizontal else canvas.place(across, lengths)
    corners = corners[np.isfinite(corners).all(axis=(1, 2)) & (tops != bases)]
    parted = {"edgecolor": "white", "linewidth": 0.3} if len(tops) < 80 else {}
    canvas.sheet.fill(list(corners), canvas.clip, facecolor=colour, **parted)


def _heatmap(canvas: Canvas, heatmap: Heatmap) -> None:
    scale = colour_scale(heatmap)
    values = np.asarray(heatmap.z, dtype=np.float64)
    values = numbers(np.where(values == np.inf, scale.high, values), scale.axis.log)
    if values.size == 0:
        return
    corners = canvas.place(cell_edges(heatmap.x, canvas.x.axis.log), cell_edges(heatmap.y, canvas.y.axis.log)[:, None])
    # An edge in the cell's own colour hides the seams that PDF viewers draw between cells.
    look: dict[str, Any] = {"edgecolors": "face", "linewidth": 0.5}
    if values.size > _MOST_VECTOR_CELLS:
        look = {"edgecolors": "none", "rasterized": True, "antialiased": False}
    mesh = QuadMesh(corners, array=np.ma.masked_invalid(values), cmap=COLOUR_MAP, norm=colour_norm(scale), **look)
    canvas.sheet.add(mesh, canvas.clip)


def _level(canvas: Canvas, level: Level) -> None:
    sheet, area, colour = canvas.sheet, canvas.area, shade(level.colour)
    pen: dict[str, Any] = {"color": colour, "linewidth": 0.8, "linestyle": _DASHES["dashed"]}
    note: dict[str, Any] = {"color": colour, "bbox": _BACKING}
    if level.y is not None and canvas.y.holds(level.y) and canvas.polar:
        sheet.line(circle(area.centre, canvas.y.shares(level.y)[0] * area.width / 2), **pen)
        sheet.write(level.label, *canvas.place(200, level.y)[0], ha="center", va="center", **note)
    elif level.y is not None and canvas.y.holds(level.y):
        y = canvas.place(canvas.x.low, level.y)[0, 1]
        sheet.line([(area.left, y), (area.right, y)], **pen)
        above = y < area.top - 10
        sheet.write(
            level.label, area.right - 2, y + (2 if above else -2), ha="right", va="bottom" if above else "top", **note
        )
    if level.x is not None and canvas.x.holds(level.x):
        ends = canvas.place(level.x, canvas.y.ends)
        sheet.line(ends, **pen)
        x, y = ends[1]
        side, turned = (2, "left") if x < area.right - 14 else (-2, "right"), 90 if len(level.label) > 4 else 0
        sheet.write(level.label, x + side[0], y - 2, ha=side[1], va="top", rotation=turned, **note)


def _spans(canvas: Canvas, spans: Spans, colour: str) -> None:
    starts, ends = numbers(spans.starts), numbers(spans.ends)
    boxes = canvas.place(np.column_stack([starts, ends, ends, starts]), np.repeat(canvas.y.ends, 2))
    canvas.sheet.fill(list(boxes[np.isfinite(boxes).all(axis=(1, 2))]), canvas.clip, facecolor=colour, alpha=0.16)


def _shape_style(shape: Shape) -> dict[str, Any]:
    return {
        "facecolor": "none" if shape.fill is None else shade(shape.fill),
        "edgecolor": shade("ink"),
        "linewidth": 0.5,
    }


def _shape(canvas: Canvas, shape: Shape) -> None:
    outlines = _runs(canvas.place(shape.x, shape.y))
    boxes = np.array([[*one.min(axis=0), *-one.max(axis=0)] for one in outlines])
    wound = []
    for outline, box in zip(outlines, boxes, strict=True):
        around = np.flatnonzero((boxes < box).all(axis=1))
        is_hole = sum(closed(outlines[other]).contains_point(outline[0]) for other in around) % 2 == 1
        x, y = outline.T
        clockwise = np.sum(x * np.roll(y, -1) - np.roll(x, -1) * y) < 0
        wound.append(outline if clockwise == is_hole else outline[::-1])
    canvas.sheet.fill(wound, canvas.clip, **_shape_style(shape))


def _text(canvas: Canvas, text: str, at: tuple[float, float], side: tuple[int, int], colour: str) -> None:
    x, y = canvas.place(*at)[0]
    area = canvas.area
    if area.left - 1 <= x <= area.right + 1 and area.bottom - 1 <= y <= area.top + 1:
        across, up = ("center", "left", "right")[side[0]], ("center", "bottom", "top")[side[1]]
        canvas.sheet.write(text, x + 3 * side[0], y + 2.5 * side[1], ha=across, va=up, color=colour)


def arrow_text_place(arrow: Arrow) -> tuple[tuple[float, float], tuple[int, int]]:
    """An arrow's text stands behind its tail."""
    run, rise = np.subtract(arrow.start, arrow.end)
    return arrow.start, (int(np.sign(run)), 0) if abs(run) > abs(rise) else (0, int(np.sign(rise)))


def _pointer(sheet: Sheet, start: Floats, end: Floats, colour: str, width: float) -> None:
    length = float(np.hypot(*(end - start)))
    if not length > 0:
        return
    back = (start - end) * min((3 + 2 * width) / length, 0.8)
    aside = 0.3 * np.array([-back[1], back[0]])
    sheet.strokes([[start, end + back]], colour, width)
    sheet.fill([np.array([end, end + back + aside, end + back - aside])], facecolor=colour)


def dimension_line(dimension: Dimension) -> tuple[Floats, Floats, float]:
    """The ends of the dimension line, and the angle in degrees at which its text reads from below or the right."""
    start, end = np.array(dimension.start, dtype=np.float64), np.array(dimension.end, dtype=np.float64)
    run, rise = (end - start) / (np.hypot(*(end - start)) or 1.0)
    shift = dimension.offset * np.array([-rise, run])
    return start + shift, end + shift, 90 - (90 - float(np.degrees(np.arctan2(rise, run)))) % 180


def _dimension(canvas: Canvas, dimension: Dimension) -> None:
    *line, angle = dimension_line(dimension)
    start, end, first, second = canvas.place(*np.transpose([*line, dimension.start, dimension.end]))
    middle, colour = (start + end) / 2, shade("warning" if dimension.estimated else "ink")
    canvas.sheet.strokes([[first, start], [second, end]], shade("muted"), 0.35)
    for tip in (start, end):
        _pointer(canvas.sheet, middle, tip, colour, 0.45)
    x, y = middle + 1.5 * np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    look: dict[str, Any] = {"color": colour, "style": "italic" if dimension.estimated else "normal", "bbox": _BACKING}
    canvas.sheet.write(dimension.text, x, y, ha="center", va="bottom", rotation=angle, rotation_mode="anchor", **look)
