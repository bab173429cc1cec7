"""The shaft editor: a drawing whose supports, gears and loads can be dragged, with the deflection that follows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError, KeyPath
from engine.common.units import RAD_S_PER_RPM
from engine.project.keys import ItemKey
from engine.project.shafts import Shaft
from engine.results import figures
from engine.results.figures import Dimension, Figure, Handle, Series
from engine.results.formatting import format_quantity
from engine.results.result import Column, Result, Table, Value, Verdict
from engine.shafts.equilibrium import Equilibria, SupportedShaft
from engine.shafts.loading import load_terms
from engine.shafts.model import ShaftModel
from engine.studies.context import Context
from engine.studies.shaft_load import ShaftLoadStudy
from engine.studies.shared.shaft import about_shaft, fit_warnings, open_shaft, shaft_as_drawn
from engine.studies.shared.shaft_drawing import (
    deflection_lines,
    outline,
    radius_at,
    round_down,
    support_radius,
    symbol_size,
)
from engine.studies.shared.shaft_profile import deflection_figure, moment_figure, profile

_TAB = "Shaft"
# Nominal stresses in the thinnest section that set a trial load of a plausible size.
_TRIAL_TORSION, _TRIAL_SHEAR = 20e6, 2.5e6


@dataclass(frozen=True)
class _Load:
    terms: Floats
    speed: float
    words: str
    trial: bool = False


def drawing(context: Context) -> Figure:
    shaft = context.item(*context.key, Shaft)
    minor = [replace(dimension, minor=True) for dimension in _dimensions(context, shaft)]
    return figures.drawing("shaft", "Shaft", [*outline(context, context.key.name, labels=False), *minor])


def view(context: Context) -> Result:
    name, shaft = context.key.name, context.item(*context.key, Shaft)
    model = shaft_as_drawn(context, name)
    series = [*outline(context, name), *_dimensions(context, shaft), *_handles(context, shaft)]
    summary = [
        Value("length_mm", "Length", shaft.length_mm, "mm", 5, headline=True),
        Value("mass_kg", "Mass", model.mass, "kg", 3, headline=True),
    ]
    drawn = Result(summary, figures=[_editor(series, "")], warnings=fit_warnings(context, name))
    load = _load(context, model)
    try:
        model = open_shaft(context, name)
        with about_shaft(name):
            state = SupportedShaft(model).solve(load.terms, load.speed)
    except InputError as error:
        return replace(drawn, verdict=Verdict(str(error), "bad"), actions=error.actions)
    along = profile(state)
    trial = " (trial load)" if load.trial else ""
    lines = deflection_lines(shaft, along.positions_mm, along.deflections)
    return replace(
        drawn,
        summary=[
            *summary,
            Value(
                "max_deflection_mm", f"Deflection{trial}", 1e3 * along.radial_deflection.max(), "mm", 3, True, "lower"
            ),
            Value(
                "max_stress_mpa", f"Nominal stress{trial}", along.equivalent_stress.max() / 1e6, "MPa", 3, True, "lower"
            ),
        ],
        figures=[
            _editor([*series, *lines], f" Deflection under {load.words}."),
            deflection_figure(model, along, "Along the shaft"),
            moment_figure(model, along, "Along the shaft"),
        ],
        tables=[_reactions(state, load.words)],
    )


def _editor(series: list[Series], note: str) -> Figure:
    figure = figures.drawing("shaft", "Shaft, seen from the side", series, _TAB, wide=True)
    return replace(figure, note=f"Drag a handle to move a support, a gear or a load.{note}")


def _load(context: Context, shaft: ShaftModel) -> _Load:
    """That of the first study of this shaft on its bearings, or else a trial load."""
    for name in context.project.names("studies", ("shaft-load",)):
        key = ItemKey("studies", name)
        if context.project.values(key).get("shaft") == context.key.name and not context.project.problems(key):
            study = context.item(*key, ShaftLoadStudy)
            if shaft.hub_position is not None or not any(study.hub_load.force):
                return _Load(study.terms, RAD_S_PER_RPM * study.speed_rpm, f'{_words(study)}, from study "{name}"')
    torque, hub, parts = 0.0, np.zeros(5), []
    if shaft.gears:
        torque = round_down(_TRIAL_TORSION * min(4 * part.second_moment / part.diameter for part in shaft.sections))
        parts.append(f"a trial torque of {format_quantity(torque, 'N·m')}")
    if shaft.hub_position is not None:
        hub[2] = -round_down(_TRIAL_SHEAR * min(section.area for section in shaft.sections))
        parts.append(f"a trial weight of {format_quantity(-hub[2] / 1e3, 'kN')} at the hub")
    return _Load(load_terms(torque, hub), 0.0, " and ".join(parts) or "the shaft's own loads", bool(parts))


def _words(study: ShaftLoadStudy) -> str:
    hub = study.hub_load
    loads = (
        ("T", study.torque_nm, "N·m"),
        *(("Fx", hub.fx_kn, "kN"), ("Fy", hub.fy_kn, "kN"), ("Fz", hub.fz_kn, "kN")),
        *(("My", hub.my_knm, "kN·m"), ("Mz", hub.mz_knm, "kN·m")),
    )
    return ", ".join(f"{name} = {format_quantity(size, unit)}" for name, size, unit in loads if size) or "no torque"


def _reactions(state: Equilibria, words: str) -> Table:
    forces = state.forces[0] / 1e3
    columns = [
        Column("support", "Support", [support.name for support in state.shaft.supports]),
        Column("radial_kn", "Radial load Fr", np.hypot(forces[:, 1], forces[:, 2]).round(6), "kN"),
        Column("axial_kn", "Axial load Fa", forces[:, 0].round(6), "kN"),
        Column("moment_knm", "Moment M", np.hypot(forces[:, 3], forces[:, 4]).round(8), "kN·m", 3),
    ]
    return Table("supports", "Loads on the supports", columns, "Along the shaft", f"Under {words}.")


def _handles(context: Context, shaft: Shaft) -> Iterator[Handle]:
    unit, limits = symbol_size(shaft), (0.0, shaft.length_mm)
    step = round_down(shaft.length_mm / 400)
    for name, support in shaft.supports.items():
        below = -support_radius(context, shaft, support) - 0.6 * unit
        yield Handle(name, support.position_mm, below, ("supports", name, "position_mm"), limits, step)
    for index, gear in enumerate(shaft.gears):
        below = -gear.pitch_radius_mm - 0.6 * unit
        yield Handle(f"gear {index + 1}", gear.position_mm, below, ("gears", index, "position_mm"), limits, step)
    for index, load in enumerate(shaft.point_loads):
        below = -radius_at(shaft, load.position_mm) - 0.6 * unit
        yield Handle(f"load {index + 1}", load.position_mm, below, ("point_loads", index, "position_mm"), limits, step)
    if shaft.hub_position_mm is not None:
        wide = (min(-shaft.length_mm, shaft.hub_position_mm), max(shaft.length_mm, shaft.hub_position_mm))
        yield Handle("hub", shaft.hub_position_mm, -1.6 * unit, ("hub_position_mm",), wide, step)


def _dimensions(context: Context, shaft: Shaft) -> Iterator[Dimension]:
    """The sections' lengths stand in a row below the shaft; the rest show while they are edited."""
    unit, edges = symbol_size(shaft), shaft.edges_mm
    reaches = [
        *(section.diameter_mm / 2 for section in shaft.sections),
        *(support_radius(context, shaft, support) for support in shaft.supports.values()),
        *(gear.pitch_radius_mm for gear in shaft.gears),
    ]
    low = -max(reaches) - 2.6 * unit
    for index, section in enumerate(shaft.sections):
        start, end, radius = edges[index], edges[index + 1], section.diameter_mm / 2
        field, crowded = ("sections", index), section.length_mm < 0.06 * shaft.length_mm
        length = f"{section.length_mm:g}"
        yield Dimension(length, (start, -radius), (end, -radius), (*field, "length_mm"), low + radius, minor=crowded)
        middle = (start + end) / 2
        for key, size in (("diameter_mm", section.diameter_mm), ("bore_mm", section.bore_mm)):
            if size:
                yield Dimension(f"Ø {size:g}", (middle, -size / 2), (middle, size / 2), (*field, key), minor=True)
    places: list[tuple[KeyPath, float | None]] = [
        *((("supports", name, "position_mm"), support.position_mm) for name, support in shaft.supports.items()),
        *((("gears", index, "position_mm"), gear.position_mm) for index, gear in enumerate(shaft.gears)),
        *((("point_loads", index, "position_mm"), load.position_mm) for index, load in enumerate(shaft.point_loads)),
        (("hub_position_mm",), shaft.hub_position_mm),
        (("coupling_position_mm",), shaft.coupling_position_mm),
    ]
    for path, x in places:
        if x:
            yield Dimension(f"{x:g}", (0.0, 0.0), (x, 0.0), path, math.copysign(1, x) * (low + 1.3 * unit), minor=True)
    for index, gear in enumerate(shaft.gears):
        x, radius = gear.position_mm, gear.pitch_radius_mm
        yield Dimension(
            f"r {radius:g}", (x, 0.0), (x, radius), ("gears", index, "pitch_radius_mm"), 2 * unit, minor=True
        )
