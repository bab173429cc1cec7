"""The section of a four-point ball bearing, and how its play hangs together."""

import math

import numpy as np

from engine.bearings import four_point
from engine.project.bearings.four_point import FourPointBall
from engine.results.figures import Axis, Figure, Level, Line, Point, Series
from engine.studies.views.bearings.shapes import Outline, circle, filled, measure, ring


def section(item: FourPointBall) -> list[Series]:
    bore, outer_diameter, width = (1e3 * value for value in item.size())
    model, pitch, radius = item.model(), item.pitch_diameter_mm / 2, item.ball_diameter_mm / 2
    places = [1e3 * model.row_spacing * (row - (item.rows - 1) / 2) for row in range(item.rows)]
    series: list[Series] = [
        ring(_raceway(model, 0, places), bore / 2, width),
        ring(_raceway(model, 1, places), outer_diameter / 2, width),
        filled([circle((place, pitch), radius) for place in places], "element"),
    ]

    def on_ball(angle: float, place: float = places[-1]) -> Point:
        """Clockwise from the top."""
        return place + radius * math.sin(angle), pitch + radius * math.cos(angle)

    inner_angle, angle = model.shim_angles
    for place in places:
        for side in (-1, 1):
            ends = (on_ball(side * angle, place), (place, pitch), on_ball(math.pi + side * inner_angle, place))
            series.append(Line("", [x for x, _ in ends], [y for _, y in ends], "ink", "dotted", 1.0))
    last, (inner_edge, outer_edge) = places[-1], model.shoulder_angles
    inner, outer, centre = on_ball(math.pi - inner_edge), on_ball(outer_edge), (last, pitch)
    series += [
        measure(item, "ball_diameter_mm", "Dw", on_ball(math.pi), on_ball(0), -(0.62 * width - last)),
        measure(item, "contact_angle_deg", "α", centre, on_ball(angle), minor=True),
        measure(item, "outer_conformity", "f_e", centre, on_ball(-angle), minor=True),
        measure(item, "inner_conformity", "f_i", centre, on_ball(math.pi + inner_angle), minor=True),
        measure(item, "inner_shoulder_diameter_mm", "Ø", (inner[0], bore / 2), inner, minor=True),
        measure(item, "outer_shoulder_diameter_mm", "Ø", (outer[0], bore / 2), outer, minor=True),
        measure(item, "axial_clearance_mm", "axial play", on_ball(math.pi / 2), (width / 2, pitch), minor=True),
    ]
    if item.shim_angle_deg is not None:
        series.append(measure(item, "shim_angle_deg", "shim", centre, on_ball(math.pi - inner_angle), minor=True))
    if item.rows == 2:
        series.append(measure(item, "row_spacing_mm", "rows", (places[0], pitch), centre, -1.6 * radius))
    return series


def _raceway(model: four_point.FourPointBall, which: int, places: list[float]) -> Outline:
    """The pointed grooves of the inner (0) or the outer ring (1), from shoulder to shoulder."""
    slack, shim, ball = 1e3 * model.slacks[which], model.shim_angles[which], 500 * model.element_diameter
    radius = ball + slack
    offset, setback = slack * math.sin(shim), slack * math.cos(shim)
    edge = math.acos((ball * math.cos(model.shoulder_angles[which]) + setback) / radius)
    angles = np.linspace(math.asin(offset / radius), edge, 24)
    x, depth = radius * np.sin(angles) - offset, radius * np.cos(angles) - setback
    y = 500 * model.pitch_diameter + (1 if which else -1) * np.concatenate((depth[::-1], depth))
    return np.concatenate([place + np.concatenate((-x[::-1], x)) for place in places]), np.tile(y, len(places))


def details(item: FourPointBall) -> list[Figure]:
    model = item.model()
    radial = np.linspace(0, max(0.25 * model.centre_distance, 1.3 * item.clearance_band()[1]), 30)
    series: list[Series] = [
        Line("axial play", 1e3 * radial, [1e3 * model.axial_play(play) for play in radial]),
        Level("this bearing", x=1e3 * model.clearance),
    ]
    x, y = Axis("Radial clearance", "mm"), Axis("Axial clearance", "mm")
    return [Figure("play", "Axial against radial clearance", x, y, series, "Clearance")]
