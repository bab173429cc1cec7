"""What the views of all bearing types share: outer dimensions, end view, ratings and clearance."""

import math
from dataclasses import replace
from importlib import import_module
from types import ModuleType

import numpy as np

from engine.project.bearings.base import Bearing
from engine.results import figures
from engine.results.figures import Axis, Bars, Dimension, Figure, Level, Line, Series, Text
from engine.results.result import Column, Result, Table, Value
from engine.studies.context import Context
from engine.studies.views.bearings.shapes import circle, filled, measure

_CLEARANCE = "Clearance"


def drawing(context: Context) -> Figure:
    return _section(context.item(*context.key, Bearing))


def view(context: Context) -> Result:
    item = context.item(*context.key, Bearing)
    module = _module_of(item)
    details = module.details(item) if hasattr(module, "details") else []
    return Result(
        _ratings(item),
        _clearance_tables(item),
        [_section(item), _end_view(item), *_class_figures(item), *details],
        item.warnings(),
    )


def _module_of(item: Bearing) -> ModuleType:
    return import_module(f"{__package__}.{type(item).__module__.rpartition('.')[2]}")


def _section(item: Bearing) -> Figure:
    """The upper half. A diameter's dimension line runs towards the axis, and breaks off below the ring."""
    bore, outer_diameter, width = (1e3 * value for value in item.size())
    model, height = item.model(), (outer_diameter - bore) / 2
    pitch, left, foot = 500 * model.pitch_diameter, -width / 2, bore / 2 - 0.4 * height
    gap = 0.2 * max(height, width)
    outer_raceway = pitch + 500 * model.element_diameter
    series: list[Series] = [
        *_module_of(item).section(item),
        Line("", [left - gap, -1.1 * left], [pitch, pitch], "muted", "dashed", 1.0),
        measure(item, "width_mm", "B", (left, outer_diameter / 2), (-left, outer_diameter / 2), gap / 2),
        measure(item, "bore_mm", "Ø d", (0, foot), (0, bore / 2)),
        measure(item, "pitch_diameter_mm", "Ø Dpw", (left, foot), (left, pitch), gap),
        measure(item, "outer_diameter_mm", "Ø D", (left, foot), (left, outer_diameter / 2), 2 * gap),
        measure(item, "clearance_mm", "clearance", (0, outer_raceway), (0, outer_raceway + gap / 10), minor=True),
    ]
    return replace(figures.drawing("section", "Section", series), note="In mm, to scale; the axis lies below.")


def _end_view(item: Bearing) -> Figure:
    bore, outer_diameter, _ = (1e3 * value for value in item.size())
    model, centre = item.model(), (0.0, 0.0)
    pitch, radius = 500 * model.pitch_diameter, 500 * model.element_diameter
    points = 33 if model.elements < 200 else 13
    elements = [
        circle((pitch * math.cos(angle), pitch * math.sin(angle)), radius, points)
        for angle in model.element_angles(math.pi / 2)
    ]
    name = "balls" if model.is_ball else "rollers"
    count = f"{model.elements} {name}" if model.rows == 1 else f"{model.rows} rows of {model.elements} {name}"
    slant = (pitch * math.cos(0.5), pitch * math.sin(0.5))
    series: list[Series] = [
        filled([circle(centre, outer_diameter / 2, 181), circle(centre, pitch + radius, 181)]),
        filled([circle(centre, pitch - radius, 181), circle(centre, bore / 2, 181)]),
        filled(elements, "element"),
        Line("", *circle(centre, pitch, 181), "muted", "dashed", 1.0),
        Text(count, 0, -0.25 * bore),
        measure(item, "pitch_diameter_mm", "Ø Dpw", (-slant[0], -slant[1]), slant),
        measure(item, "bore_mm", "Ø d", (-bore / 2, 0), (bore / 2, 0), minor=True),
        measure(
            item, "outer_diameter_mm", "Ø D", (-outer_diameter / 2, 0), (outer_diameter / 2, 0), -0.56 * outer_diameter
        ),
        Dimension(
            f"Z {model.elements}", (0, pitch), _next_element(pitch, model.elements), (f"{name}_per_row",), minor=True
        ),
    ]
    return figures.drawing("end_view", "End view", series)


def _next_element(pitch_radius: float, count: int) -> tuple[float, float]:
    return pitch_radius * math.sin(2 * math.pi / count), pitch_radius * math.cos(2 * math.pi / count)


def _ratings(item: Bearing) -> list[Value]:
    model, (least, most) = item.model(), item.clearance_band()
    axial = getattr(model, "thrust_rated", False)
    dynamic, static = ("Axial rating C_a", "Static rating C₀a") if axial else ("Dynamic rating C", "Static rating C₀")
    gap = model.pitch_diameter * math.sin(math.pi / model.elements) - model.element_diameter
    return [
        Value("dynamic_rating_kn", dynamic, model.dynamic_rating / 1e3, "kN", headline=True, better="higher"),
        Value("static_rating_kn", static, model.static_rating / 1e3, "kN", headline=True, better="higher"),
        Value("fatigue_limit_kn", "Fatigue limit C_u", model.fatigue_limit / 1e3, "kN", 3, True, "higher"),
        Value("clearance_mm", "Operating clearance", 1e3 * model.clearance, "mm", 3, headline=True),
        Value("min_clearance_mm", "Least operating clearance", 1e3 * least, "mm", 3),
        Value("max_clearance_mm", "Most operating clearance", 1e3 * most, "mm", 3),
        Value("geometric_dynamic_rating_kn", "C from the geometry", model.geometric_dynamic_rating / 1e3, "kN"),
        Value("geometric_static_rating_kn", "C₀ from the geometry", model.geometric_static_rating / 1e3, "kN"),
        Value("element_gap_mm", "Room between elements", 1e3 * gap, "mm", 3),
        Value("element_mass_kg", "Mass of an element", model.element_mass, "kg", 3),
        Value("cage_speed_ratio", "Cage speed over shaft speed", model.cage_speed(1.0)),
    ]


def _clearance_tables(item: Bearing) -> list[Table]:
    unmounted = item.unmounted_band()
    if unmounted is None:
        return []
    losses = item.clearance_losses()
    steps = np.array([unmounted, *((-most, -least) for least, most in losses.values())])
    steps = 1e6 * np.vstack((steps, steps.sum(axis=0))) + 0.0
    columns = [
        Column("step", "Radial clearance", ["Unmounted", *losses, "In operation"]),
        Column("tightest_um", "Tightest case", steps[:, 0], "µm", 3),
        Column("loosest_um", "Loosest case", steps[:, 1], "µm", 3),
    ]
    return [Table("clearance", "From the box to operation", columns, _CLEARANCE)]


def _class_figures(item: Bearing) -> list[Figure]:
    classes = item.clearance_classes()
    if not classes:
        return []
    places = np.arange(len(classes))
    series: list[Series] = []
    for label, band_of, shift in (
        ("unmounted", item.unmounted_band, -0.18),
        ("in operation", item.clearance_band, 0.18),
    ):
        bands = 1e6 * np.array([band_of(name) for name in classes])
        series.append(Bars(label, places + shift, bands[:, 1], width=0.32, base=bands[:, 0]))
    series.append(Level("this bearing", y=1e6 * item.model().clearance, colour="ink"))
    x, y = Axis("Clearance class", categories=classes), Axis("Radial clearance", "µm")
    note = f"For a bore of {1e3 * item.size()[0]:g} mm, with this bearing's fits and ring temperatures."
    return [Figure("classes", "What each class leaves in operation", x, y, series, _CLEARANCE, note=note)]
