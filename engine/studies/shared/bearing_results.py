"""Figures, tables and an animation of loaded bearings of any type."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.bearings.equilibrium import stiffness_at
from engine.bearings.model import BearingModel, Contacts
from engine.common.arrays import Floats
from engine.results.animation import Clip, Ring, Wheel
from engine.results.figures import Axis, Figure, Heatmap, Line, Scatter, Series
from engine.results.result import Column, Table

_DEGREES = np.linspace(0, 360, 361)
_AROUND = Axis("Angle, clockwise from the top", "°", limits=(0, 360))
_ALONG = Axis("Position along the roller", "mm")
_PRESSURE = Axis("Contact pressure", "MPa")
_CLIP_STEPS = 181


@dataclass(frozen=True, eq=False)
class BearingState:
    """A bearing at one displacement and speed [rad/s]. The name, if any, starts the titles of its figures."""

    model: BearingModel
    displacement: Floats
    speed: float = 0.0
    name: str = ""
    looking: str = "downwind"
    """Where its x axis points."""

    def contacts(self, from_top: Floats) -> Contacts:
        """At angles [rad] that run clockwise from the top, looking downwind, as figures have them."""
        return self.model.contacts(self.displacement, self.speed, from_top + math.pi / 2)

    def title(self, text: str) -> str:
        return f"{self.name}: {text}" if self.name else text[0].upper() + text[1:]

    @property
    def element(self) -> str:
        return "ball" if self.model.is_ball else "roller"


def state_figures(state: BearingState, key: str, tab: str) -> list[Figure]:
    """All four figures that describe a state: loads, pressure round the bearing, and two that suit its type."""
    figures = [load_polar(state, f"{key}_loads", tab), pressure_plot(state, f"{key}_pressure", tab)]
    if state.model.is_ball:
        return [*figures, contact_angle_plot(state, f"{key}_angles", tab), ellipse_plot(state, f"{key}_ellipse", tab)]
    return [*figures, pressure_map(state, f"{key}_map", tab), pressure_profile(state, f"{key}_profile", tab)]


def load_polar(state: BearingState, key: str, tab: str) -> Figure:
    loads = state.contacts(np.radians(_DEGREES)).loads / 1e3
    series: list[Series] = [
        Line(name, _DEGREES, load, colour=index)
        for index, (name, load) in enumerate(zip(state.model.set_names, loads, strict=True))
    ]
    note = f"Looking {state.looking}."
    if state.model.elements <= 60:
        places = np.radians(_DEGREES[loads.max(axis=0).argmax()]) + state.model.element_angles()
        for index, load in enumerate(state.contacts(places).loads / 1e3):
            series.append(Scatter("", np.degrees(places[load > 0]) % 360, load[load > 0], colour=index, size=5))
        note += f" Dots are {state.element}s."
    load_axis = Axis(f"{state.element.capitalize()} load Q", "kN")
    return Figure(key, state.title("load distribution"), _AROUND, load_axis, series, tab, "polar", note=note)


def pressure_plot(state: BearingState, key: str, tab: str) -> Figure:
    """The highest pressure of each contact round the bearing, on both raceways."""
    contacts, names = state.contacts(np.radians(_DEGREES)), state.model.set_names
    series: list[Series] = []
    for index, name in enumerate(names):
        inner, outer = contacts.inner_pressures[index] / 1e6, contacts.outer_pressures[index] / 1e6
        series.append(Line(name if len(names) > 1 else "inner raceway", _DEGREES, inner, colour=index))
        series.append(Line("" if len(names) > 1 else "outer raceway", _DEGREES, outer, colour=index, style="dashed"))
    note = "Solid on the inner raceway, dashed on the outer." if len(names) > 1 else ""
    return Figure(key, state.title("pressure round the bearing"), _AROUND, _PRESSURE, series, tab, note=note)


def pressure_map(state: BearingState, key: str, tab: str, raceway: str = "inner") -> Figure:
    """Over angle and roller length, in the most loaded row. Only for rollers."""
    contacts = state.contacts(np.radians(_DEGREES[::2]))
    row = int(contacts.loads.max(axis=1).argmax())
    pressures = (contacts.inner_pressure_map if raceway == "inner" else contacts.outer_pressure_map)[row]
    degrees, around, loads = _DEGREES[::2], _AROUND, contacts.loads[row, :-1]
    if loads @ np.cos(np.radians(degrees[:-1])) > 0.01 * loads.sum():  # a load zone at the top would be cut in two
        half = len(degrees) // 2
        pressures = np.concatenate((pressures[half:-1], pressures[: half + 1]))
        degrees, around = degrees - 180, replace(_AROUND, limits=(-180, 180))
    series = [Heatmap(degrees, 1e3 * contacts.positions, pressures.T / 1e6, _PRESSURE)]
    of_row = f", {state.model.set_names[row]}" if len(state.model.set_names) > 1 else ""
    return Figure(key, state.title(f"pressure on the {raceway} raceway{of_row}"), around, _ALONG, series, tab)


def pressure_profile(state: BearingState, key: str, tab: str) -> Figure:
    """Along the roller with the highest pressure, on both raceways."""
    contacts = state.contacts(np.radians(_DEGREES))
    worst = np.unravel_index(contacts.inner_pressures.argmax(), contacts.inner_pressures.shape)
    series = [
        Line("inner raceway", 1e3 * contacts.positions, contacts.inner_pressure_map[worst] / 1e6),
        Line("outer raceway", 1e3 * contacts.positions, contacts.outer_pressure_map[worst] / 1e6),
    ]
    return Figure(key, state.title("pressure along the most pressed roller"), _ALONG, _PRESSURE, series, tab)


def contact_angle_plot(state: BearingState, key: str, tab: str) -> Figure:
    contacts = state.contacts(np.radians(_DEGREES))
    return _where_loaded(
        state,
        contacts,
        np.degrees(contacts.contact_angles),
        Figure(key, state.title("working contact angles"), _AROUND, Axis("Contact angle α", "°"), (), tab),
    )


def ellipse_plot(state: BearingState, key: str, tab: str) -> Figure:
    contacts = state.contacts(np.radians(_DEGREES))
    title = state.title("contact ellipse on the inner raceway")
    return _where_loaded(
        state, contacts, 2e3 * contacts.semi_lengths, Figure(key, title, _AROUND, Axis("Length 2a", "mm"), (), tab)
    )


def _where_loaded(state: BearingState, contacts: Contacts, values: Floats, frame: Figure) -> Figure:
    shown = np.where(contacts.loads > 0, values, np.nan)
    series = [Line(name, _DEGREES, shown[index], colour=index) for index, name in enumerate(state.model.set_names)]
    note = "A line ends where its contact opens."
    return Figure(frame.key, frame.title, frame.x, frame.y, series, frame.tab, note=note)


def stiffness_table(states: Sequence[BearingState], key: str = "stiffness", tab: str = "Tables") -> Table:
    """The tangent stiffness matrices, five rows each. Named states get a `support` column."""
    matrices = np.concatenate([stiffness_at(state.model, state.displacement, state.speed)[1] for state in states])
    for matrix in matrices.reshape(-1, 5, 5):
        diagonal = np.sqrt(np.diag(matrix))
        matrix[np.abs(matrix) < 1e-7 * np.outer(diagonal, diagonal)] = 0.0
    matrices /= 1e6
    loads = ["Fx [kN]", "Fy [kN]", "Fz [kN]", "My [kN·m]", "Mz [kN·m]"]
    columns = [
        Column("load", "Load", loads * len(states)),
        *(Column(f"per_{axis}_mm", f"Per mm along {axis}", matrices[:, at]) for at, axis in enumerate("xyz")),
        *(Column(f"per_{axis}_mrad", f"Per mrad about {axis}", matrices[:, at + 3]) for at, axis in enumerate("yz")),
    ]
    if any(state.name for state in states):
        columns.insert(0, Column("support", "Support", [state.name for state in states for _ in loads]))
    note = "How each load on the bearing grows with each movement of the inner ring, at this load."
    return Table(key, "Stiffness matrix", columns, tab, note)


def turning_clip(states: Sequence[BearingState]) -> Clip:
    """The elements of bearings under steady loads, while the slowest cage turns once."""
    cage_speeds = [state.model.cage_speed(state.speed or 1.0) for state in states]
    time = np.linspace(0, 2 * math.pi / min(map(abs, cage_speeds)), _CLIP_STEPS)
    wheels, lines = [], []
    for state, cage_speed in zip(states, cage_speeds, strict=True):
        angles = cage_speed * time[:, None] + state.model.element_angles()
        loads = np.array([state.contacts(step).loads for step in angles]) / 1e3
        names = state.model.set_names
        force = stiffness_at(state.model, state.displacement, state.speed)[0] / 1e3
        load_y, load_z = np.full_like(time, force[1]), np.full_like(time, force[2])
        rings = [Ring(name, angles, loads[:, index]) for index, name in enumerate(names)]
        wheels.append(Wheel(state.name, rings, load_y, load_z, Axis("Radial load", "kN")))
        for index, name in enumerate(names):
            label = ", ".join(filter(None, (state.name, name if len(names) > 1 or not state.name else "")))
            lines.append(Line(label, time, loads[:, index, 0]))
    highest = max(float(ring.values.max()) for wheel in wheels for ring in wheel.rings)
    history = Figure("one_element", "One element's load on its orbit", Axis("Time", "s"), Axis("Load", "kN"), lines)
    return Clip(time, wheels, Axis("Element load", "kN", limits=(0, highest or 1.0)), history, speed=time[-1] / 8)
