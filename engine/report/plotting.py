"""A figure laid out on a Matplotlib sheet. All lengths are in points.

The margins come from the measured texts: Matplotlib's own layout engines draw everything twice, at thrice the cost.
"""

import logging
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Sheet

from engine.report.fonts import Fonts, printable, text_width_pt, wrapped
from engine.report.marks import (
    ANCHORS,
    TEXT_PT,
    Canvas,
    arrow_text_place,
    colour_scale,
    dimension_line,
    draw_series,
    legend_sample,
)
from engine.report.scales import Scale, numbers, scale_of
from engine.results.figures import Arrow, Dimension, Figure, Heatmap, Line, Scatter, Shape, Text
from engine.results.palette import COLOUR_MAP, colours_of, shade

LINE_PT = 1.25 * TEXT_PT
_GRID = "#E4E8ED"
_MOST_LEGEND_ENTRIES = 24
_STYLE: dict[Any, Any] = {
    "font.size": TEXT_PT,
    "text.parse_math": False,  # a name such as $x_1$ comes out as typed
    "text.color": shade("ink"),
    "text.hinting": "no_hinting",
    "axes.labelcolor": shade("ink"),
    "axes.edgecolor": "#9AA5B1",
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": _GRID,
    "grid.linewidth": 0.45,
    "path.simplify_threshold": 0.08,
    "svg.hashsalt": "loadzone",  # the same figure gives the same file
}
_one_at_a_time = threading.RLock()  # Matplotlib's settings and font cache belong to the whole process

# Characters that no font has are reported by `Fonts.notes`; a fallback font need not have every weight.
warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from", UserWarning)
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom


@contextmanager
def styled(fonts: Fonts, settings: dict[Any, Any] | None = None) -> Iterator[None]:
    """Make and save sheets inside this. A user's matplotlibrc has no effect here."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith("backend")}
    with _one_at_a_time, matplotlib.rc_context(defaults | _STYLE | {"font.family": fonts.families} | (settings or {})):
        yield


def words_of(figure: Figure) -> str:
    """Every text of a figure, for the choice of fonts."""
    axes = [figure.x, figure.y, figure.right, *(one.scale for one in figure.series if isinstance(one, Heatmap))]
    of_axes = (text for axis in axes if axis for text in (axis.heading, *axis.categories))
    of_series = (getattr(one, name, "") for one in figure.series for name in ("label", "text"))
    return " ".join([figure.title, figure.note, *of_axes, *of_series])


def new_sheet(width: float, height: float) -> Sheet:
    return Sheet((width / 72, height / 72), dpi=72, facecolor="white")


def write(sheet: Sheet, text: str, x: float, y: float, **style: Any) -> None:
    width, height = sheet.get_size_inches() * 72
    sheet.text(x / width, y / height, printable(text), **style)


def add_axes(sheet: Sheet, box: Box, **options: Any) -> Axes:
    width, height = sheet.get_size_inches() * 72
    place = (box.left / width, box.bottom / height, max(box.width, 1) / width, max(box.height, 1) / height)
    return sheet.add_axes(place, autoscale_on=False, **options)


def natural_height(figure: Figure, width: float) -> float:
    """The height at which a figure looks best at a width."""
    legend = _legend_layout(figure, width - 30)[2]
    if figure.kind == "drawing":
        extent = _drawing_extent(figure, width, 0.85 * width if width < 300 else 230)
        return extent[0].height * extent[1] + legend + 4
    if figure.kind == "polar" or figure.equal_scales:
        return min(0.82 * width, 260) + legend
    usual = 152 if width < 300 else 0.36 * width
    if figure.y.categories:
        return min(max(40 + 15 * len(figure.y.categories), 0.7 * usual), 480) + legend
    return usual + legend


def draw_figure(sheet: Sheet, figure: Figure, box: Box) -> Axes:
    """Draw a figure, but for its title and note, within a box of the sheet."""
    entries, columns, legend_height = _legend_layout(figure, box.width - 30)
    inner = box._replace(top=box.top - legend_height)
    left, right = {"plot": _plot, "polar": _polar, "drawing": _drawing}[figure.kind](sheet, figure, inner)
    for one, colour in zip(figure.series, colours_of(figure.series), strict=True):
        draw_series(right if getattr(one, "right_axis", False) else left, one, colour)
    if entries:
        width, height = sheet.get_size_inches() * 72
        sheet.legend(
            list(entries.values()),
            list(entries),
            loc="upper center",
            bbox_to_anchor=((box.left + box.right) / 2 / width, (box.top - 1) / height),
            ncols=columns,
            **dict.fromkeys(("borderpad", "borderaxespad"), 0),
            frameon=False,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.2,
            labelspacing=0.25,
        )
    return left.axes


def _legend_layout(figure: Figure, width: float) -> tuple[dict[str, Any], int, float]:
    """The legend's samples by their labels, its number of columns and its height. It stands above the data."""
    entries: dict[str, Any] = {}
    for one, colour in zip(figure.series, colours_of(figure.series), strict=True):
        label = printable(getattr(one, "label", ""))
        if label and (sample := legend_sample(one, colour)):
            # Matplotlib hides a label that begins with an underscore.
            entries.setdefault(wrapped(" " * label.startswith("_") + label, width - 20, TEXT_PT), sample)
    if len(entries) > _MOST_LEGEND_ENTRIES:
        shown = list(entries.items())[: _MOST_LEGEND_ENTRIES - 1]
        entries = dict(shown) | {f"and {len(entries) - len(shown)} more": legend_sample(Line("", (), ()), "paper")}
    if not entries:
        return {}, 0, 0.0
    for rows in range(1, len(entries) + 1):
        columns = np.array_split(np.array(list(entries), dtype=object), math.ceil(len(entries) / rows))
        if sum(text_width_pt("\n".join(column), TEXT_PT) + 3.3 * TEXT_PT for column in columns) <= width + 30:
            break
    lines = max(sum(label.count("\n") + 1 for label in column) for column in columns)
    return entries, len(columns), lines * 1.45 * TEXT_PT + 2


def _lines(text: str) -> int:
    return text.count("\n") + 1 if text else 0


def _side_margin(sheet: Sheet, scale: Scale, box: Box, side: str, most_width: float) -> tuple[Any, float]:
    """Write an upright axis's heading at one side of a box. Returns the ticks and the width that all this takes."""
    places, labels = scale.ticks(max(3, round(box.height / 24)))
    labels = [wrapped(label, most_width, TEXT_PT) for label in labels]
    heading = wrapped(scale.axis.heading, box.height + 16, TEXT_PT)
    x, align = (box.left + 1, "left") if side == "left" else (box.right - 1, "right")
    write(sheet, heading, x, (box.bottom + box.top) / 2, rotation=90, ha=align, va="center", ma="center")
    return (places, labels), _lines(heading) * LINE_PT + text_width_pt("\n".join(labels), TEXT_PT) + 8


def _bottom_ticks(scale: Scale, width: float) -> tuple[Any, bool, float]:
    """The ticks of a level axis, whether their labels must slant, and the height that these take."""
    for most in range(max(3, round(width / 34)), 1, -1):
        places, labels = scale.ticks(most)
        room = width / max(len(places), 1) - 3
        if scale.axis.categories:
            broken = [wrapped(label, room, TEXT_PT) for label in labels]
            if text_width_pt("\n".join(broken), TEXT_PT) > room:
                return (places, labels), True, min(0.64 * text_width_pt("\n".join(labels), TEXT_PT), 70) + LINE_PT
            return (places, broken), False, max(map(_lines, broken), default=1) * LINE_PT
        if text_width_pt("\n".join(labels), TEXT_PT) < room - 5:
            break
    return (places, labels), False, LINE_PT


def _plot(sheet: Sheet, figure: Figure, box: Box) -> tuple[Canvas, Canvas]:
    x, y = scale_of(figure.x, figure.series, "x"), scale_of(figure.y, figure.series, "y")
    heading = wrapped(figure.x.heading, box.width - 50, TEXT_PT)
    below = _bottom_ticks(x, box.width - 60)[2] + _lines(heading) * LINE_PT + 6
    area = Box(box.left, box.bottom + below, box.right, box.top - 5)
    heatmap = next((one for one in figure.series if isinstance(one, Heatmap)), None)
    if heatmap:
        area = area._replace(right=area.right - draw_colour_bar(sheet, colour_scale(heatmap), area))
    second = scale_of(figure.right, figure.series, "right") if figure.right else None
    right_ticks, right_margin = _side_margin(sheet, second, area, "right", 60) if second else (None, 10.0)
    if figure.equal_scales:
        x, y = _to_equal_scales(x, y, area.width - right_margin - 36, area.height)
    y_ticks, left_margin = _side_margin(sheet, y, area, "left", 0.36 * box.width)
    area = area._replace(left=area.left + left_margin, right=area.right - right_margin)
    if figure.equal_scales:
        x = _spread(x, (y.high - y.low) * area.width / area.height)
    x_ticks, slanted, _ = _bottom_ticks(x, min(area.width, box.width - 60) if x.axis.categories else area.width)
    write(sheet, heading, (area.left + area.right) / 2, box.bottom + 1, ha="center", va="bottom")

    axes = add_axes(sheet, area, axisbelow=True)
    _set_scale(axes, "x", x, x_ticks, {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {})
    _set_scale(axes, "y", y, y_ticks, {})
    for scale, axis in ((x, axes.xaxis), (y, axes.yaxis)):
        axis.grid(not scale.axis.categories and heatmap is None)
    left = Canvas(axes, x, y, figure.series)
    if second is None:
        return left, left
    twin = add_axes(sheet, area, facecolor="none")
    twin.yaxis.tick_right()
    twin.spines["right"].set_visible(True)
    _set_scale(twin, "x", x, ([], []), {})
    _set_scale(twin, "y", second, right_ticks, {})
    return left, Canvas(twin, x, second, figure.series)


def _set_scale(axes: Axes, name: str, scale: Scale, ticks: Any, style: dict[str, Any]) -> None:
    axis = getattr(axes, f"{name}axis")
    if scale.axis.log:
        axes.set(**{f"{name}scale": "log"})
        axis.minorticks_off()
    axis.set_tick_params(length=2, width=0.5, pad=2, color="#9AA5B1", labelcolor="#3E4C59")
    axis.set_ticks(*ticks, **style)
    axes.set(**{f"{name}lim": scale.ends})
    # With their places given, Matplotlib does not measure every tick again to find them.
    axis.set_label_coords(0, 0)
    axes.set_title("", y=1)


def _spread(scale: Scale, size: float) -> Scale:
    middle = (scale.low + scale.high) / 2
    return replace(scale, low=middle - size / 2, high=middle + size / 2)


def _to_equal_scales(x: Scale, y: Scale, width: float, height: float) -> tuple[Scale, Scale]:
    per_point = 1.04 * max((x.high - x.low) / width, (y.high - y.low) / height)
    return _spread(x, per_point * width), _spread(y, per_point * height)


def draw_colour_bar(sheet: Sheet, scale: Scale, box: Box) -> float:
    """Draw a colour bar at the right of a box, and return the width that it takes."""
    (places, labels), margin = _side_margin(sheet, scale, box, "right", 60)
    width, height = sheet.get_size_inches() * 72
    steps = np.linspace(box.bottom, box.top, 49)
    # Each band runs to the top and the next covers it, so that no seam shows.
    bands = [
        [(box.right - margin + dx, y) for dx, y in ((-7, low), (0, low), (0, box.top), (-7, box.top))]
        for low in steps[:-1]
    ]
    colours = matplotlib.colormaps[COLOUR_MAP](np.linspace(0, 1, len(bands)))
    sheet.add_artist(
        PolyCollection(np.array(bands) / (width, height), facecolors=colours, linewidth=0, transform=sheet.transFigure)
    )
    upright = replace(scale, axis=replace(scale.axis, reverse=False))
    for at, label in zip(places, labels, strict=True):
        write(sheet, label, box.right - margin + 3, box.bottom + upright.share(at) * box.height, va="center")
    return margin + 5


def _polar(sheet: Sheet, figure: Figure, box: Box) -> tuple[Canvas, Canvas]:
    radius = scale_of(figure.y, figure.series, "y")
    if not figure.y.limits and not figure.y.log:
        radius = replace(radius, low=min(radius.low, 0.0))
    heading = wrapped(f"Radius: {figure.y.heading}.  Angle: {figure.x.heading}", box.width, TEXT_PT)
    middle = (box.left + box.right) / 2
    write(sheet, heading, middle, box.bottom + 1, ha="center", va="bottom")
    bottom = box.bottom + _lines(heading) * LINE_PT + 15
    size = min(box.width - 50, box.top - 13 - bottom)
    axes: Any = add_axes(sheet, Box(middle - size / 2, bottom, middle + size / 2, bottom + size), projection="polar")
    axes.set(theta_zero_location="N", theta_direction=-1, axisbelow=True, rlabel_position=67.5)
    axes.set_thetagrids(range(0, 360, 45))
    axes.tick_params(pad=-2, labelcolor="#3E4C59")
    _set_scale(axes, "y", radius, radius.ticks(4), {"zorder": 6})
    axes.xaxis.set_label_coords(0, 0)
    canvas = Canvas(axes, Scale(figure.x, -720.0, 720.0), radius, figure.series, polar=True)
    return canvas, canvas


def _drawing(sheet: Sheet, figure: Figure, box: Box) -> tuple[Canvas, Canvas]:
    extent, points_per_unit = _drawing_extent(figure, box.width, box.height)
    x = _spread(Scale(figure.x, extent.left, extent.right), box.width / points_per_unit)
    y = _spread(Scale(figure.y, extent.bottom, extent.top), box.height / points_per_unit)
    axes = add_axes(sheet, box, xlim=x.ends, ylim=y.ends)
    axes.set_axis_off()
    axes.set_title("", y=1)
    canvas = Canvas(axes, x, y, figure.series)
    return canvas, canvas


def _drawing_extent(figure: Figure, width: float, height: float) -> tuple[Box, float]:
    """What a drawing covers with its texts, whose size does not scale, and the largest scale at which that fits."""
    places, reaches = np.array(list(_drawing_corners(figure)) or [((0, 0), (0, 0))], dtype=np.float64).swapaxes(0, 1)
    room = np.array([width, height]) - 6
    points_per_unit = 1 / (float(np.max(np.ptp(places, axis=0) / room)) or 1.0)
    for _ in range(8):
        corners = places + reaches / points_per_unit
        points_per_unit = 1 / (float(np.max(np.ptp(corners, axis=0) / room)) or 1.0)
    return Box(*corners.min(axis=0), *corners.max(axis=0)), points_per_unit


def _drawing_corners(figure: Figure) -> Iterator[tuple[Any, Any]]:
    """Places in a drawing, each with how many points beyond it something reaches."""
    for one in figure.series:
        if isinstance(one, Shape | Line | Scatter) and np.isfinite(numbers(one.x) + numbers(one.y)).any():
            for end in (np.nanmin, np.nanmax):
                yield (end(numbers(one.x)), end(numbers(one.y))), (0, 0)
        elif isinstance(one, Text):
            yield from _text_corners(one.text, (one.x, one.y), ANCHORS[one.anchor])
        elif isinstance(one, Arrow):
            yield one.end, (0, 0)
            yield from _text_corners(one.text, *arrow_text_place(one))
        elif isinstance(one, Dimension) and not one.minor:
            start, end, angle = dimension_line(one)
            yield from ((start, (0, 0)), (end, (0, 0)))
            for along in (-0.5, 0.5):
                reach = (along * text_width_pt(one.text, TEXT_PT) + 1.3j * LINE_PT) * np.exp(1j * np.radians(angle))
                yield (start + end) / 2, (reach.real, reach.imag)


def _text_corners(text: str, at: Any, side: tuple[int, int]) -> Iterator[tuple[Any, Any]]:
    half = np.array([text_width_pt(text, TEXT_PT), _lines(text) * LINE_PT]) / 2
    for sign in (-1, 1):
        yield at, np.multiply(side, half + 3) + sign * half
