"""A shaft with its supports, gears and loads, drawn to scale in millimetres and seen from its right-hand side."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from engine.common.arrays import Floats
from engine.project.bearings.base import Bearing
from engine.project.shafts import Shaft, ShaftGear, ShaftPointLoad, ShaftSupport
from engine.results.figures import Arrow, Colour, Line, Series, Shape, Text
from engine.studies.context import Context

_GAP = [(math.nan, math.nan)]
_Outline = list[tuple[float, float]]


def outline(context: Context, name: str, labels: bool = True) -> list[Series]:
    """The series of the drawing, to which a study may add its own marks."""
    shaft = context.item("shafts", name, Shaft)
    unit = symbol_size(shaft)
    series: list[Series] = [_shape([_gear(shaft, gear)], "muted") for gear in shaft.gears]
    series += _body(shaft)
    for support in shaft.supports.values():
        series += _support(context, shaft, support)
    for load in shaft.point_loads:
        series += _point_load(shaft, load, labels)
    start, end = min(shaft.hub_position_mm or 0.0, 0.0), max(shaft.hub_position_mm or 0.0, shaft.length_mm)
    series.append(Line("", [start - unit, end + unit], [0, 0], "muted", "dashed", 0.8))
    if shaft.hub_position_mm is not None:
        series.append(_shape([_circle(shaft.hub_position_mm, 0.0, 0.8 * unit)], "muted"))
    return [*series, *(_labels(context, shaft) if labels else ())]


def deflection_lines(shaft: Shaft, positions_mm: Floats, deflections: Floats) -> list[Series]:
    """The axis's displacements (m, 5) upwards and to the left, magnified by a round factor."""
    largest_mm = 1e3 * np.abs(deflections[:, 1:3]).max()
    if largest_mm < 1e-6:
        return []
    height = max(0.45 * max(section.diameter_mm for section in shaft.sections), 0.05 * shaft.length_mm)
    factor = round_down(height / largest_mm)
    return [
        Line(
            f"Deflection {words} × {factor:g}", positions_mm, 1e3 * factor * deflections[:, freedom], colour, width=2.5
        )
        for words, freedom, colour in (("up (z)", 2, 0), ("to the left (y)", 1, 1))
        if 1e3 * np.abs(deflections[:, freedom]).max() > 1e-3 * largest_mm
    ]


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max((step for step in (2, 5) if step * power <= value), default=1)


def symbol_size(shaft: Shaft) -> float:
    """The size of what has no dimensions of its own: pins, arrows and margins."""
    return max(0.022 * shaft.length_mm, 0.1 * max(section.diameter_mm for section in shaft.sections))


def radius_at(shaft: Shaft, position_mm: float) -> float:
    return shaft.sections[int(np.searchsorted(shaft.edges_mm[1:-1], position_mm, side="right"))].diameter_mm / 2


def support_radius(context: Context, shaft: Shaft, support: ShaftSupport) -> float:
    """How far from the axis a support's symbol ends."""
    radius, unit = radius_at(shaft, support.position_mm), symbol_size(shaft)
    if support.bearing is None:
        return radius + 1.9 * unit
    return 500 * context.item("bearings", support.bearing, Bearing).size()[1] + 0.6 * unit


def _labels(context: Context, shaft: Shaft) -> Iterator[Series]:
    unit = symbol_size(shaft)
    previous, raised = -math.inf, False
    for name, support in sorted(shaft.supports.items(), key=lambda entry: entry[1].position_mm):
        raised = not raised and support.position_mm - previous < 0.14 * shaft.length_mm
        previous = support.position_mm
        height = support_radius(context, shaft, support) if support.bearing else radius_at(shaft, previous)
        yield Text(name, previous, height + (2.0 if raised else 0.2) * unit, anchor="above")
    for number, gear in enumerate(shaft.gears, 1):
        yield Text(f"gear {number}", gear.position_mm, gear.pitch_radius_mm + 0.2 * unit, anchor="above")
    if shaft.hub_position_mm is not None:
        yield Text("hub", shaft.hub_position_mm, unit, anchor="above")


def _body(shaft: Shaft) -> list[Series]:
    """In section, so a hollow shaft shows its two walls."""
    x = np.repeat(shaft.edges_mm, 2)[1:-1]
    outer = np.repeat([section.diameter_mm / 2 for section in shaft.sections], 2)
    inner = np.repeat([section.bore_mm / 2 for section in shaft.sections], 2)
    there_and_back = np.concatenate([x, x[::-1]])
    series: list[Series] = [Shape(there_and_back, np.concatenate([outer, -outer[::-1]]))]
    if inner.any():
        series.append(Shape(there_and_back, np.concatenate([inner, -inner[::-1]]), "paper"))
    return series


def _gear(shaft: Shaft, gear: ShaftGear) -> _Outline:
    """To its pitch radius. The face width is not known."""
    return _box(gear.position_mm, 1.8 * symbol_size(shaft), -gear.pitch_radius_mm, gear.pitch_radius_mm)


def _support(context: Context, shaft: Shaft, support: ShaftSupport) -> list[Series]:
    x, unit = support.position_mm, symbol_size(shaft)
    if support.bearing is None:
        tip = -radius_at(shaft, x)
        base = tip - 1.3 * unit
        ground = base if support.axial else base - 0.3 * unit  # a gap under a pin that slides
        triangle = [(x, tip), (x - 0.8 * unit, base), (x + 0.8 * unit, base)]
        return [_shape([triangle], "element"), _shape([_box(x, 2.4 * unit, ground - 0.3 * unit, ground)], "muted")]
    bearing = context.item("bearings", support.bearing, Bearing)
    model = bearing.model()
    bore, outside, width = (1e3 * length for length in bearing.size())
    pitch, diameter = 500 * model.pitch_diameter, 1e3 * model.element_diameter
    rings = [_box(x, width, bore / 2, pitch - 0.4 * diameter), _box(x, width, pitch + 0.4 * diameter, outside / 2)]
    rows = x + width * ((np.arange(model.rows) + 0.5) / model.rows - 0.5)
    length = 1e3 * getattr(model, "roller_length", 0.0)
    elements = [
        _circle(row, pitch, diameter / 2)
        if model.is_ball
        else _box(row, length, pitch - diameter / 2, pitch + diameter / 2)
        for row in rows
    ]
    seat = outside / 2 + (0.25 * unit if support.radially_free else 0.0)
    housing = [_box(x, width, seat, outside / 2 + 0.6 * unit)]
    if support.axial:
        lips = (x - (width + 0.3 * unit) / 2, x + (width + 0.3 * unit) / 2)
        housing += [_box(lip, 0.3 * unit, pitch + 0.55 * diameter, outside / 2 + 0.6 * unit) for lip in lips]
    parts: Sequence[tuple[list[_Outline], Colour]] = ((housing, "muted"), (rings, "steel"), (elements, "element"))
    return [_shape(outlines + [[(a, -b) for a, b in one] for one in outlines], fill) for outlines, fill in parts]


def _point_load(shaft: Shaft, load: ShaftPointLoad, labelled: bool) -> list[Series]:
    x, surface, unit = load.position_mm, radius_at(shaft, load.position_mm), symbol_size(shaft)
    force = math.hypot(load.fx_kn, load.fy_kn, load.fz_kn)
    sizes = ((force, "kN"), (math.hypot(load.my_knm, load.mz_knm), "kN·m"), (load.mass_kg, "kg"))
    text = ", ".join(f"{size:.4g} {name}" for size, name in sizes if size and labelled)
    near, far = (x, surface), (x, surface + 3 * unit)
    arrow = Arrow(near, far, colour="bad") if load.fz_kn > 0 else Arrow(far, near, colour="bad")
    return [arrow, Text(text, *far, colour="bad", anchor="above")] if text else [arrow]


def _box(centre: float, width: float, low: float, high: float) -> _Outline:
    left, right = centre - width / 2, centre + width / 2
    return [(left, low), (right, low), (right, high), (left, high)]


def _circle(x: float, y: float, radius: float) -> _Outline:
    return [
        (x + radius * math.cos(a), y + radius * math.sin(a)) for a in np.linspace(0, 2 * math.pi, 32, endpoint=False)
    ]


def _shape(outlines: Sequence[_Outline], fill: Colour) -> Shape:
    x, y = np.array([point for one in outlines for point in one + _GAP][:-1]).T
    return Shape(x, y, fill)
