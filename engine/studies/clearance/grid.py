"""The grid of operating clearances: one axis for each bearing that is varied."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from engine.bearings.clearance import WIDEST_CLEARANCE
from engine.common.arrays import Floats, Ints
from engine.common.errors import InputError
from engine.project.bearings.base import Bearing
from engine.project.shafts import Shaft
from engine.studies.clearance.trials import Setting
from engine.studies.context import Context
from engine.studies.shared.shaft import bearing_items, check_clearance

MOST_STATES = 100_000
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15)
_AUTOMATIC_POINTS = (21, 21, 9, 5)  # along each axis, for one, two, three and four bearings; 3 for more


@dataclass(frozen=True)
class Varied:
    """A bearing, and the places (among the shaft's bearings) that take its clearance."""

    name: str
    item: Bearing
    places: tuple[int, ...]
    values_mm: tuple[float, ...]

    @cached_property
    def present_mm(self) -> float:
        return 1e3 * self.item.model().clearance

    @cached_property
    def lacks_fits(self) -> bool:
        """Its classes are judged with nothing taken off for fits or temperatures."""
        losses = self.item.clearance_losses().values()
        return bool(self.item.clearance_classes()) and not any(most for _, most in losses)


@dataclass(frozen=True)
class Grid:
    axes: tuple[Varied, ...]
    present: Floats
    """The clearance at each bearing as the project has it, in m."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values_mm) for axis in self.axes)

    @cached_property
    def points_mm(self) -> Floats:
        """[point, axis]; the last axis runs fastest."""
        return np.array(list(product(*(axis.values_mm for axis in self.axes))))

    @property
    def clearances(self) -> Floats:
        """[point, bearing], in m."""
        clearances = np.tile(self.present, (len(self.points_mm), 1))
        for axis, values_mm in zip(self.axes, self.points_mm.T, strict=True):
            clearances[:, axis.places] = values_mm[:, None] / 1e3
        return clearances

    @cached_property
    def nearest_to_present(self) -> int:
        return int(np.abs(self.points_mm - [axis.present_mm for axis in self.axes]).sum(axis=1).argmin())

    def words(self, point: int, without: Sequence[int] = ()) -> str:
        values = enumerate(zip(self.axes, self.points_mm[point], strict=True))
        return ", ".join(f"{axis.name} {value:g} mm" for index, (axis, value) in values if index not in without)

    def through(self, point: int, along: Sequence[int]) -> Ints:
        """The points on the line or plane through one of them, with a dimension for each of those axes."""
        at = np.unravel_index(point, self.shape)
        numbers = np.arange(math.prod(self.shape)).reshape(self.shape)
        return numbers[tuple(slice(None) if axis in along else int(index) for axis, index in enumerate(at))]

    def coarse(self) -> Ints:
        """The points at the ends and the middle of every axis."""
        thirds = [sorted({0, size // 2, size - 1}) for size in self.shape]
        return np.ravel_multi_index(tuple(np.array(list(product(*thirds))).T), self.shape)

    def on_edge(self, point: int) -> list[str]:
        """The bearings for which a point has the least or the most clearance that was tried."""
        at = np.unravel_index(point, self.shape)
        return [
            axis.name
            for axis, index, size in zip(self.axes, at, self.shape, strict=True)
            if size > 1 and index in (0, size - 1)
        ]


def make_grid(context: Context, setting: Setting, given_mm: Mapping[str, Sequence[float]]) -> Grid:
    bearings, supports = bearing_items(context, setting.name), context.item("shafts", setting.name, Shaft).supports
    if not bearings:
        raise InputError(
            f'Shaft "{setting.name}" has no clearance to vary: its supports are pins, or have clearances of their own. '
            "Choose a bearing for a support, and leave its own clearance blank."
        )
    wanted = dict(given_mm) or dict.fromkeys(bearings, ())
    count = _AUTOMATIC_POINTS[len(wanted) - 1] if len(wanted) <= len(_AUTOMATIC_POINTS) else 3
    axes = []
    for name, values_mm in wanted.items():
        if name not in bearings:
            raise InputError(
                f'No support of shaft "{setting.name}" takes its clearance from bearing "{name}". '
                f"The clearances that can be varied are those of: {', '.join(bearings)}."
            )
        places = tuple(
            place
            for place, key in enumerate(setting.bearings)
            if supports[key].bearing == name and supports[key].clearance_mm is None
        )
        axes.append(Varied(name, bearings[name], places, _axis(name, bearings[name], values_mm, count)))
    grid = Grid(tuple(axes), np.array([bearing.clearance for bearing in setting.bearings.values()]))
    if (states := math.prod(grid.shape) * len(setting.torques)) > MOST_STATES:
        raise InputError(
            f"The grid and the duty cycle make {states:,} states, and the limit is {MOST_STATES:,}. "
            "Use fewer clearances or fewer steps."
        )
    return grid


def _axis(name: str, bearing: Bearing, given_mm: Sequence[float], count: int) -> tuple[float, ...]:
    model = bearing.model()
    widest_mm = 1e3 * WIDEST_CLEARANCE * model.element_diameter
    if given_mm:
        check_clearance(f'In the grid, bearing "{name}"', model, max(given_mm, key=abs) / 1e3)
        return tuple(sorted(set(given_mm)))
    # From next to none to the loosest class; where no class is tabulated, to about where it would lie.
    tops = [bearing.clearance_band(option)[1] for option in bearing.clearance_classes()]
    top_mm = 1e3 * max(*(tops or [1.2e-3 * model.pitch_diameter]), 1.25 * model.clearance, 1e-4 * model.pitch_diameter)
    power = 10.0 ** math.floor(math.log10(top_mm / count))
    step = min(next(size * power for size in _ROUND_STEPS if size * power * count >= top_mm), widest_mm / count)
    return tuple(round(step * index, 9) for index in range(1, count + 1))
