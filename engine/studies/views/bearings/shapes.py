"""Pieces of bearing drawings, in millimetres. In a section, x runs along the axis and y is the radius."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.project.bearings.base import Bearing
from engine.results.figures import Colour, Dimension, Point, Shape
from engine.results.formatting import format_number

Outline = tuple[Floats, Floats]


def rectangle(left: float, right: float, bottom: float, top: float) -> Outline:
    return np.array([left, right, right, left, left]), np.array([bottom, bottom, top, top, bottom])


def arc(centre: Point, radius: float, start: float, end: float, points: int = 40) -> Outline:
    """Between two angles [rad], anticlockwise from +x."""
    angles = np.linspace(start, end, points)
    return centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)


def circle(centre: Point, radius: float, points: int = 73) -> Outline:
    return arc(centre, radius, 0, 2 * math.pi, points)


def filled(outlines: list[Outline], fill: Colour = "steel") -> Shape:
    """Several outlines as one shape; one inside another is a hole."""
    x, y = (np.concatenate([np.append(outline[axis], np.nan) for outline in outlines])[:-1] for axis in (0, 1))
    return Shape(x, y, fill)


def ring(raceway: tuple[ArrayLike, ArrayLike], back_radius: float, width: float) -> Shape:
    """A ring's section from its raceway, given from left to right, which is carried on level to both faces."""
    x, y = np.clip(np.asarray(raceway[0]), -width / 2, width / 2), np.asarray(raceway[1])
    return Shape(
        np.array([-width / 2, *x, width / 2, width / 2, -width / 2, -width / 2]),
        np.array([y[0], *y, y[-1], back_radius, back_radius, y[0]]),
    )


def measure(
    item: Bearing, key: str, symbol: str, start: Point, end: Point, offset: float = 0.0, minor: bool = False
) -> Dimension:
    """The dimension of a field, with the value in use, whether that was entered, derived or estimated."""
    value = getattr(item, key)
    if value is None:
        value = (item.derived() | item.estimates())[key]
    text = f"{symbol} {format_number(value, 5 if getattr(item, key) is not None else 4)}{'°' * key.endswith('_deg')}"
    return Dimension(text, start, end, (key,), offset, minor, item.is_estimate(key))
