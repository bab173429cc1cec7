"""Deflection, moments and nominal stress along a shaft in one state."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.fatigue.stress import RoundSection, von_mises
from engine.results.figures import Axis, Figure, Level, Line, Series
from engine.shafts.equilibrium import Equilibria
from engine.shafts.model import ShaftModel

POSITION = Axis("Position x", "mm")
_POINTS = 60


@dataclass(frozen=True)
class Profile:
    """Every shoulder, support and load has two entries, just upwind and just downwind of it."""

    positions: Floats
    sections: Ints
    deflections: Floats  # (m, 5)
    wrenches: Floats  # (m, 6)
    bending_stress: Floats
    axial_stress: Floats
    shear_stress: Floats

    @property
    def positions_mm(self) -> Floats:
        return 1e3 * self.positions

    @property
    def radial_deflection(self) -> Floats:
        return np.hypot(self.deflections[:, 1], self.deflections[:, 2])

    @property
    def moment(self) -> Floats:
        return np.hypot(self.wrenches[:, 3], self.wrenches[:, 4])

    @property
    def equivalent_stress(self) -> Floats:
        return von_mises(self.bending_stress + self.axial_stress, self.shear_stress)


def profile(states: Equilibria, state: int = 0) -> Profile:
    shaft = states.shaft
    positions, after = _places(shaft)
    wrenches = states.section_wrenches(positions, after)[state]
    sections = np.searchsorted(shaft.edges[1:-1], positions + np.where(after, 1e-9, -1e-9))
    shapes = [RoundSection(section.diameter, section.bore) for section in shaft.sections]
    areas, bending, torsion = np.array([(s.area, s.bending_modulus, s.torsion_modulus) for s in shapes])[sections].T
    return Profile(
        positions,
        sections,
        states.deflections(positions)[state],
        wrenches,
        bending_stress=np.hypot(wrenches[:, 3], wrenches[:, 4]) / bending,
        axial_stress=np.abs(wrenches[:, 0]) / areas,
        shear_stress=np.abs(wrenches[:, 5]) / torsion,
    )


def deflection_figure(shaft: ShaftModel, along: Profile, tab: str) -> Figure:
    lines = [
        Line("Up (z)", along.positions_mm, 1e6 * along.deflections[:, 2], 0),
        Line("To the left (y)", along.positions_mm, 1e6 * along.deflections[:, 1], 1),
        Line("Radial", along.positions_mm, 1e6 * along.radial_deflection, "ink", width=2.2),
    ]
    note = "The displacement of the axis: the bearings' play and compression, the housings and the shaft's bending."
    return along_shaft(shaft, "deflection", "Deflection", Axis("Deflection", "µm"), lines, tab, note)


def moment_figure(shaft: ShaftModel, along: Profile, tab: str) -> Figure:
    lines = [
        Line("About y", along.positions_mm, along.wrenches[:, 3] / 1e3, 0),
        Line("About z", along.positions_mm, along.wrenches[:, 4] / 1e3, 1),
        Line("Resultant", along.positions_mm, along.moment / 1e3, "ink", width=2.2),
        Line("Torque", along.positions_mm, np.abs(along.wrenches[:, 5]) / 1e3, 2, "dashed"),
    ]
    return along_shaft(shaft, "moment", "Bending moment and torque", Axis("Moment", "kN·m"), lines, tab)


def along_shaft(
    shaft: ShaftModel, key: str, title: str, axis: Axis, series: Sequence[Series], tab: str, note: str = ""
) -> Figure:
    """A plot against position, with the supports marked."""
    marks = [Level(support.name, x=1e3 * support.position) for support in shaft.supports]
    return Figure(key, title, POSITION, axis, [*marks, *series], tab, note=note)


def _places(shaft: ShaftModel) -> tuple[Floats, np.ndarray]:
    """The positions, and whether each is taken just downwind."""
    length = shaft.length
    others = [place for place in (shaft.hub_position, shaft.coupling_position) if place is not None]
    jumps = np.unique(np.clip([*shaft.edges, *shaft.stations, *others], 0.0, length).round(10))
    even = np.linspace(0.0, length, _POINTS + 1)
    even = even[np.abs(even[:, None] - jumps).min(axis=1) > 0.2 * length / _POINTS]
    positions = np.concatenate([jumps[1:], even, jumps[:-1]])
    after = np.arange(positions.size) >= jumps.size - 1
    order = np.lexsort((after, positions))
    return positions[order], after[order]
