"""A figure laid out on a sheet: its legend, axes and colour bar, with margins from the measured texts."""

import math
from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import PolyCollection

from engine.report.canvas import FRAME, GRID, LINE_PT, TEXT_PT, Box, Canvas, Sheet, circle, line_count
from engine.report.extent import drawing_extent
from engine.report.fonts import text_width_pt, wrapped
from engine.report.marks import colour_scale, draw_sample, draw_series
from engine.report.scales import Scale, scale_of
from engine.results.figures import (
    Bars,
    Colour,
    Figure,
    Heatmap,
    Line,
    Scatter,
    Series,
    Shape,
    Spans,
    Text,
)
from engine.results.palette import COLOUR_MAP, colours_of

_MOST_LEGEND_ENTRIES = 24
_SAMPLE_PT, _SAMPLE_GAP_PT, _ENTRY_GAP_PT = 12.0, 3.5, 9.0
_CATEGORY_SHARE = 0.42  # of a figure's width, for the names along its side
_TICK_TEXT = "#3E4C59"
_Ticks = tuple[list[float], list[str]]
_Entry = tuple[str, Series, Colour]


def words_of(figure: Figure) -> str:
    """Every text of a figure, for the choice of fonts."""
    axes = [figure.x, figure.y, figure.right, *(one.scale for one in figure.series if isinstance(one, Heatmap))]
    of_axes = (text for axis in axes if axis for text in (axis.heading, *axis.categories))
    of_series = (getattr(one, name, "") for one in figure.series for name in ("label", "text"))
    return " ".join([figure.title, figure.note, *of_axes, *of_series])


def natural_height(figure: Figure, width: float) -> float:
    """The height at which a figure looks best at a width."""
    legend = _legend_height(_legend_rows(figure, width))
    if figure.kind == "drawing":
        extent = drawing_extent(figure, width, 0.85 * width if width < 300 else 190)
        return extent[0].height * extent[1] + legend + 4
    if figure.kind == "polar" or figure.equal_scales:
        return min(0.82 * width, 260) + legend
    usual = 152 if width < 300 else 0.36 * width
    if figure.y.categories:
        lines = max(line_count(wrapped(name, _CATEGORY_SHARE * width, TEXT_PT)) for name in figure.y.categories)
        return min(max(40 + (5 + lines * LINE_PT) * len(figure.y.categories), 0.7 * usual), 520) + legend
    return usual + legend


def draw_figure(sheet: Sheet, figure: Figure, box: Box) -> Canvas:
    """Draw a figure, but for its title and note, within a box of the sheet."""
    rows = _legend_rows(figure, box.width)
    _draw_legend(sheet, rows, box)
    inner = box._replace(top=box.top - _legend_height(rows))
    left, right = {"plot": _plot, "polar": _polar, "drawing": _drawing}[figure.kind](sheet, figure, inner)
    coloured = zip(figure.series, colours_of(figure.series), strict=True)
    for one, colour in sorted(coloured, key=lambda entry: not isinstance(entry[0], Heatmap | Spans)):
        draw_series(right if getattr(one, "right_axis", False) else left, one, colour)
    return left


def _entry_width(label: str) -> float:
    return _SAMPLE_PT + _SAMPLE_GAP_PT + text_width_pt(label, TEXT_PT) + _ENTRY_GAP_PT


def _legend_rows(figure: Figure, width: float) -> list[list[_Entry]]:
    """The legend stands above the data, in as many columns as fit."""
    by_label: dict[str, _Entry] = {}
    for one, colour in zip(figure.series, colours_of(figure.series), strict=True):
        if isinstance(one, Line | Scatter | Bars | Spans | Shape) and one.label:
            by_label.setdefault(one.label, (wrapped(one.label, width - 20, TEXT_PT), one, colour))
    entries = list(by_label.values())
    if (more := len(entries) - _MOST_LEGEND_ENTRIES) > 1:
        entries[-more:] = [(f"and {more} more", Text("", 0, 0), None)]
    rows: list[list[_Entry]] = []
    for count in range(1, len(entries) + 1):
        columns = math.ceil(len(entries) / count)
        rows = [entries[first : first + columns] for first in range(0, len(entries), columns)]
        if sum(_column_widths(rows)) <= width + _ENTRY_GAP_PT:
            break
    return rows


def _column_widths(rows: list[list[_Entry]]) -> list[float]:
    return (
        [max(_entry_width(row[at][0]) for row in rows if at < len(row)) for at in range(len(rows[0]))] if rows else []
    )


def _legend_height(rows: list[list[_Entry]]) -> float:
    return sum(LINE_PT * max(line_count(label) for label, *_ in row) + 0.6 for row in rows) + 2 * bool(rows)


def _draw_legend(sheet: Sheet, rows: list[list[_Entry]], box: Box) -> None:
    widths = _column_widths(rows)
    lefts = box.centre[0] - (sum(widths) - _ENTRY_GAP_PT) / 2 + np.cumsum([0.0, *widths])
    for place, row in enumerate(rows):
        top = box.top - max(_legend_height(rows[:place]) - 2, 0.0) - 1
        for left, (label, one, colour) in zip(lefts, row, strict=False):
            draw_sample(sheet, one, colour, Box(left, top - 6.5, left + _SAMPLE_PT, top - 1.5))
            sheet.write(label, left + _SAMPLE_PT + _SAMPLE_GAP_PT, top - 6.2 - LINE_PT * label.count("\n"))


def _side_margin(sheet: Sheet, scale: Scale, box: Box, side: str, most_width: float) -> tuple[_Ticks, float]:
    """Write an upright axis's heading at one side of a box. Returns the ticks and the width that all this takes."""
    places, labels = scale.ticks(max(3, round(box.height / 24)))
    labels = [wrapped(label, most_width, TEXT_PT) for label in labels]
    heading = wrapped(scale.axis.heading, box.height + 16, TEXT_PT)
    x, align = (box.left + 1, "left") if side == "left" else (box.right - 1, "right")
    sheet.write(heading, x, (box.bottom + box.top) / 2, rotation=90, ha=align, va="center", ma="center")
    return (places, labels), line_count(heading) * LINE_PT + text_width_pt("\n".join(labels), TEXT_PT) + 8


def _bottom_ticks(scale: Scale, width: float) -> tuple[_Ticks, bool, float]:
    """The ticks of a level axis, whether their labels must slant, and the height that these take."""
    for most in range(max(3, round(width / 34)), 1, -1):
        places, labels = scale.ticks(most)
        room = width / max(len(places), 1) - 3
        if scale.axis.categories:
            broken = [wrapped(label, room, TEXT_PT) for label in labels]
            if text_width_pt("\n".join(broken), TEXT_PT) > room:
                return (places, labels), True, min(0.64 * text_width_pt("\n".join(labels), TEXT_PT), 70) + LINE_PT
            return (places, broken), False, max(map(line_count, broken), default=1) * LINE_PT
        if text_width_pt("\n".join(labels), TEXT_PT) < room - 5:
            break
    return (places, labels), False, LINE_PT


def _plot(sheet: Sheet, figure: Figure, box: Box) -> tuple[Canvas, Canvas]:
    x, y = scale_of(figure.x, figure.series, "x"), scale_of(figure.y, figure.series, "y")
    heading = wrapped(figure.x.heading, box.width - 50, TEXT_PT)
    below = _bottom_ticks(x, box.width - 60)[2] + line_count(heading) * LINE_PT + 6
    area = Box(box.left, box.bottom + below, box.right, box.top - 5)
    heatmap = next((one for one in figure.series if isinstance(one, Heatmap)), None)
    if heatmap:
        area = area._replace(right=area.right - draw_colour_bar(sheet, colour_scale(heatmap), area))
    second = scale_of(figure.right, figure.series, "right") if figure.right else None
    right_ticks, right_margin = _side_margin(sheet, second, area, "right", 60) if second else (([], []), 10.0)
    if figure.equal_scales:
        x, y = _to_equal_scales(x, y, area.width - right_margin - 36, area.height)
    y_ticks, left_margin = _side_margin(sheet, y, area, "left", _CATEGORY_SHARE * box.width)
    area = area._replace(left=area.left + left_margin, right=area.right - right_margin)
    area = area._replace(right=max(area.right, area.left + 20), top=max(area.top, area.bottom + 20))
    if figure.equal_scales:
        x = _spread(x, (y.high - y.low) * area.width / area.height)
    x_ticks, slanted, _ = _bottom_ticks(x, min(area.width, box.width - 60) if x.axis.categories else area.width)
    sheet.write(heading, (area.left + area.right) / 2, box.bottom + 1, ha="center", va="bottom")

    left = Canvas(sheet, area, x, y, figure.series)
    _draw_level_axis(left, x_ticks, slanted)
    _draw_upright_axis(left, y_ticks, -1)
    if second is None:
        return left, left
    right = replace(left, y=second)
    _draw_upright_axis(right, right_ticks, 1)
    return left, right


def _has_grid(canvas: Canvas, scale: Scale) -> bool:
    return not scale.axis.categories and not any(isinstance(one, Heatmap) for one in canvas.series)


def _draw_level_axis(canvas: Canvas, ticks: _Ticks, slanted: bool) -> None:
    sheet, area = canvas.sheet, canvas.area
    places = canvas.place(ticks[0], canvas.y.low)[:, 0]
    if _has_grid(canvas, canvas.x):
        sheet.strokes([[(x, area.bottom), (x, area.top)] for x in places], GRID, 0.45)
    sheet.strokes([area.corners[:2], *([(x, area.bottom), (x, area.bottom - 2)] for x in places)], FRAME, 0.5)
    look: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {"ha": "center"}
    for x, label in zip(places, ticks[1], strict=True):
        sheet.write(label, x, area.bottom - 4, va="top", color=_TICK_TEXT, **look)


def _draw_upright_axis(canvas: Canvas, ticks: _Ticks, outward: int) -> None:
    sheet, area = canvas.sheet, canvas.area
    x, places = area.left if outward < 0 else area.right, canvas.place(canvas.x.low, ticks[0])[:, 1]
    if outward < 0 and _has_grid(canvas, canvas.y):
        sheet.strokes([[(area.left, y), (area.right, y)] for y in places if y > area.bottom + 0.1], GRID, 0.45)
    sheet.strokes([[(x, area.bottom), (x, area.top)], *([(x, y), (x + 2 * outward, y)] for y in places)], FRAME, 0.5)
    for y, label in zip(places, ticks[1], strict=True):
        sheet.write(label, x + 4 * outward, y, ha="right" if outward < 0 else "left", va="center", color=_TICK_TEXT)


def _spread(scale: Scale, size: float) -> Scale:
    middle = (scale.low + scale.high) / 2
    return replace(scale, low=middle - size / 2, high=middle + size / 2)


def _to_equal_scales(x: Scale, y: Scale, width: float, height: float) -> tuple[Scale, Scale]:
    per_point = 1.04 * max((x.high - x.low) / width, (y.high - y.low) / height)
    return _spread(x, per_point * width), _spread(y, per_point * height)


def draw_colour_bar(sheet: Sheet, scale: Scale, box: Box) -> float:
    """Draw a colour bar at the right of a box, and return the width that it takes."""
    (places, labels), margin = _side_margin(sheet, scale, box, "right", 60)
    right = box.right - margin
    # Each band runs to the top and the next covers it, so that no seam shows.
    bands = [Box(right - 7, low, right, box.top).corners for low in np.linspace(box.bottom, box.top, 49)[:-1]]
    colours = matplotlib.colormaps[COLOUR_MAP](np.linspace(0, 1, len(bands)))
    sheet.add(PolyCollection(bands, facecolors=colours, linewidth=0))
    upright = replace(scale, axis=replace(scale.axis, reverse=False))
    for share, label in zip(upright.shares(places), labels, strict=True):
        sheet.write(label, right + 3, box.bottom + share * box.height, va="center", color=_TICK_TEXT)
    return margin + 5


def _polar(sheet: Sheet, figure: Figure, box: Box) -> tuple[Canvas, Canvas]:
    scale = scale_of(figure.y, figure.series, "y")
    if not figure.y.limits and not figure.y.log:
        scale = replace(scale, low=min(scale.low, 0.0))
    heading = f"Radius: {figure.y.heading}.   {figure.x.heading}"
    if text_width_pt(heading, TEXT_PT) > box.width:
        heading = wrapped(f"Radius: {figure.y.heading}\n{figure.x.heading}", box.width, TEXT_PT)
    sheet.write(heading, box.centre[0], box.bottom + 1, ha="center", va="bottom")
    room = Box(box.left + 25, box.bottom + line_count(heading) * LINE_PT + 15, box.right - 25, box.top - 13)
    centre, radius = np.array(room.centre), max(min(room.width, room.height) / 2, 10.0)
    area = Box(*(centre - radius), *(centre + radius))
    canvas = Canvas(sheet, area, Scale(figure.x, -720.0, 720.0), scale, figure.series, polar=True)
    angles = np.arange(0, 360, 45)
    spokes = np.column_stack([np.sin(np.radians(angles)), np.cos(np.radians(angles))])
    places, labels = scale.ticks(4)
    rings = [circle(centre, share * radius) for share in scale.shares(places)]
    sheet.strokes([*rings, *([centre, centre + radius * spoke] for spoke in spokes)], GRID, 0.45)
    sheet.strokes([circle(centre, radius)], FRAME, 0.5)
    for angle, spoke in zip(angles, spokes, strict=True):
        sheet.write(
            f"{angle}°", *(centre + spoke * (radius + 10, radius + 6)), ha="center", va="center", color=_TICK_TEXT
        )
    for at, label in zip(places, labels, strict=True):
        sheet.write(label, *canvas.place(67.5, at)[0], ha="center", va="center", size=6.5, color=_TICK_TEXT)
    return canvas, canvas


def _drawing(sheet: Sheet, figure: Figure, box: Box) -> tuple[Canvas, Canvas]:
    extent, points_per_unit = drawing_extent(figure, box.width, box.height)
    x = _spread(Scale(figure.x, extent.left, extent.right), box.width / points_per_unit)
    y = _spread(Scale(figure.y, extent.bottom, extent.top), box.height / points_per_unit)
    canvas = Canvas(sheet, box, x, y, figure.series)
    return canvas, canvas
