"""How much room a drawing takes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.report.canvas import LINE_PT, TEXT_PT, Box, line_count
from engine.report.fonts import text_width_pt
from engine.report.marks import ANCHORS, arrow_text_place, dimension_line
from engine.report.scales import numbers
from engine.results.figures import Arrow, Dimension, Figure, Line, Scatter, Shape, Text


def drawing_extent(figure: Figure, width: float, height: float) -> tuple[Box, float]:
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
            for most in (np.nanmin, np.nanmax):
                yield (most(numbers(one.x)), most(numbers(one.y))), (0, 0)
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
    half = np.array([text_width_pt(text, TEXT_PT), line_count(text) * LINE_PT]) / 2
    for sign in (-1, 1):
        yield at, np.multiply(side, half + 3) + sign * half
