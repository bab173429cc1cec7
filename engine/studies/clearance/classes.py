"""Combinations of clearance classes, each judged over its whole tolerance bands.

Two bearings of one designation and class need not be alike, so every support takes its ends of the band on its own.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from engine.bearings.clearance import Band
from engine.common.arrays import Floats
from engine.project.shafts import Shaft
from engine.studies.clearance.grid import MOST_STATES, Grid, Varied
from engine.studies.clearance.trials import Setting, Trials, try_clearances
from engine.studies.context import Context
from engine.studies.shared.shaft import bearing_items

AS_ENTERED = "as entered"
_MOST_WITH_MIDDLES = 3  # supports; with more, only the bands' ends and their common middle are tried


@dataclass(frozen=True)
class Combination:
    classes: tuple[str, ...]
    """For each axis of the grid."""
    bands: tuple[Band, ...]
    trials: Trials

    @property
    def life_h(self) -> float:
        return float(self.trials.system_l10r_h.min())

    def words(self, grid: Grid) -> str:
        return ", ".join(f"{axis.name} {name}" for axis, name in zip(grid.axes, self.classes, strict=True))


def try_classes(context: Context, setting: Setting, grid: Grid) -> tuple[list[Combination], list[str]]:
    """Every combination, and warnings about what its bands rest on."""
    options = [_options(axis) for axis in grid.axes]
    warnings = [text for axis in grid.axes for text in _warnings(axis)]
    if all(low == high for option in options for low, high in option.values()):
        return [], warnings
    others = _present_bands(context, setting, grid)
    choices = list(product(*(option.items() for option in options))) if len(options) <= 4 else []
    if not choices or len(choices) * 2 ** len(others) * len(setting.torques) > MOST_STATES:
        return [], ["There are too many combinations of classes to judge. Vary fewer bearings, or use fewer steps."]
    samples = []
    for choice in choices:
        bands = list(others)
        for axis, (_, band) in zip(grid.axes, choice, strict=True):
            for place in axis.places:
                bands[place] = band
        samples.append(_samples(bands))
    trials = try_clearances(context, setting, np.concatenate(samples), "Judging the clearance classes")
    ends = np.cumsum([len(sample) for sample in samples])
    return [
        Combination(
            tuple(name for name, _ in choice),
            tuple(band for _, band in choice),
            trials.take(slice(end - len(sample), end)),
        )
        for choice, sample, end in zip(choices, samples, ends, strict=True)
    ], warnings


def _options(axis: Varied) -> dict[str, Band]:
    classes = axis.item.clearance_classes()
    return {name: axis.item.clearance_band(name) for name in classes} or {AS_ENTERED: axis.item.clearance_band()}


def _present_bands(context: Context, setting: Setting, grid: Grid) -> list[Band]:
    """A bearing that is not varied still scatters within its own band."""
    bearings = bearing_items(context, setting.name)
    supports = context.item("shafts", setting.name, Shaft).supports
    return [
        bearings[support.bearing].clearance_band()
        if (support := supports[name]).bearing and support.clearance_mm is None
        else (present, present)
        for name, present in zip(setting.bearings, grid.present, strict=True)
    ]


def _samples(bands: list[Band]) -> Floats:
    wide = sum(low < high for low, high in bands)
    shares = (0.0, 0.5, 1.0) if wide <= _MOST_WITH_MIDDLES else (0.0, 1.0)
    levels = [sorted({low + share * (high - low) for share in shares}) for low, high in bands]
    middle = [] if wide <= _MOST_WITH_MIDDLES else [tuple(math.fsum(band) / 2 for band in bands)]
    return np.array([*product(*levels), *middle])


def _warnings(axis: Varied) -> list[str]:
    item, about = axis.item, f'Bearing "{axis.name}":'
    bore_mm = 1e3 * item.size()[0]
    if not item.clearance_classes():
        return [
            f"{about} no class is tabulated for a bore of {bore_mm:g} mm, so it is judged as entered. "
            "To judge a maker's band, enter it as the unmounted clearance and leave the operating one blank."
        ]
    warnings = []
    if item.bore_mm is None:
        warnings.append(f"{about} the classes are looked up for an estimated bore of {bore_mm:g} mm. Enter it.")
    if axis.lacks_fits:
        warnings.append(
            f"{about} no fit or ring temperature is given, so each class keeps all its unmounted clearance. "
            "Enter them before you order: they often take a whole class."
        )
    return warnings
