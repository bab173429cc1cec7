"""The figures of a shaft on its bearings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.results.figures import Axis, Bars, Figure, Line, Scatter, Series, drawing
from engine.studies.shaft_load.loaded import LoadedShaft
from engine.studies.shaft_load.tables import COMPARISON, SHAFT
from engine.studies.shared.bearing_results import (
    contact_angle_plot,
    load_polar,
    pressure_map,
    pressure_plot,
    pressure_profile,
)
from engine.studies.shared.shaft_drawing import deflection_lines
from engine.studies.shared.shaft_profile import along_shaft, deflection_figure, moment_figure

_LOADS, _CONTACTS = "Load distributions", "Pressures and angles"


def figures(shaft: LoadedShaft, other: LoadedShaft | None, outline: Sequence[Series]) -> Iterator[Figure]:
    model, along = shaft.state.shaft, shaft.along
    lines = deflection_lines(shaft.item, along.positions_mm, along.deflections)
    yield drawing("shaft", f"The {shaft.kind} shaft under load, seen from the side", [*outline, *lines], SHAFT)
    yield deflection_figure(model, along, SHAFT)
    yield moment_figure(model, along, SHAFT)
    yield _stress(shaft)
    for name, state in shaft.bearings.items():
        yield load_polar(state, f"loads_{name}", _LOADS)
        if state.model.is_ball:
            yield pressure_plot(state, f"pressure_{name}", _CONTACTS)
            yield contact_angle_plot(state, f"angles_{name}", _CONTACTS)
        else:
            yield pressure_map(state, f"inner_pressure_{name}", _CONTACTS)
            yield pressure_map(state, f"outer_pressure_{name}", _CONTACTS, "outer")
    yield _reactions(shaft)
    if other:
        yield from _comparison(*sorted((shaft, other), key=lambda one: one.kind))


def _stress(shaft: LoadedShaft) -> Figure:
    along = shaft.along
    series: list[Series] = [
        Line("Bending", along.positions_mm, along.bending_stress / 1e6, 0),
        Line("Torsion", along.positions_mm, along.shear_stress / 1e6, 2, "dashed"),
        Line("Von Mises", along.positions_mm, along.equivalent_stress / 1e6, "ink", width=2.2),
    ]
    if shaft.notches:
        places, stresses = np.array([(one.shoulder.position_mm, one.notched / 1e6) for one in shaft.notches]).T
        series.append(Scatter("With the notch", places, stresses, "bad", "triangle", 8))
    return along_shaft(
        shaft.state.shaft, "stress", "Nominal stress at the surface", Axis("Stress", "MPa"), series, SHAFT
    )


def _reactions(shaft: LoadedShaft) -> Figure:
    names, forces = list(shaft.item.supports), shaft.state.forces[0] / 1e3
    places = np.arange(len(names))
    series: list[Series] = [
        Bars("Radial", places, np.hypot(forces[:, 1], forces[:, 2])),
        Bars("Axial", places, np.abs(forces[:, 0])),
    ]
    if shaft.ratings and shaft.speed:
        least = [one.minimum_load[0] / 1e3 for one in shaft.ratings.values()]
        series.append(
            Scatter("Minimum equivalent load", [names.index(name) for name in shaft.ratings], least, "bad", "cross", 10)
        )
    return Figure(
        "reactions", "Loads on the supports", Axis("Support", categories=names), Axis("Load", "kN"), series, _LOADS
    )


def _comparison(flexible: LoadedShaft, rigid: LoadedShaft) -> Iterator[Figure]:
    lines = [
        Line("Flexible", flexible.along.positions_mm, 1e6 * flexible.along.radial_deflection, 0),
        Line("Rigid", rigid.along.positions_mm, 1e6 * rigid.along.radial_deflection, 0, "dashed"),
    ]
    yield along_shaft(
        flexible.state.shaft, "both_deflections", "Radial deflection", Axis("Deflection", "µm"), lines, COMPARISON
    )
    for name, state in flexible.bearings.items():
        draw = pressure_plot if state.model.is_ball else pressure_profile
        first, second = (draw(one.bearings[name], f"both_pressures_{name}", COMPARISON) for one in (flexible, rigid))
        series = [*_inner_raceway(first, "flexible", False), *_inner_raceway(second, "rigid", True)]
        yield replace(first, series=series, note="On the inner raceway.")


def _inner_raceway(figure: Figure, kind: str, dashed: bool) -> Iterator[Line]:
    """A pressure figure's lines alternate between the inner and the outer raceway."""
    lines = [line for line in figure.series[::2] if isinstance(line, Line)]
    for colour, line in enumerate(lines):
        label = f"{line.label}, {kind}" if len(lines) > 1 else kind.capitalize()
        yield replace(line, label=label, colour=colour, style="dashed" if dashed else "solid")
