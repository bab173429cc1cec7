"""The load on one support of a main shaft through a campaign: its path, its loops, and the rollers that carry it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from engine.bearings.model import BearingModel
from engine.bearings.response import cage_angles, is_quick, respond, turned_angles
from engine.common.arrays import Floats, Ints
from engine.common.cache import cached
from engine.loads.case import Case
from engine.loads.loops import Loops, find_loops_in
from engine.loads.signals import HUB_LOADS_BUT_TORQUE
from engine.results.animation import Animation, Clip, Ring, Wheel
from engine.results.figures import Axis, Colour, Figure, Line, Scatter, Series
from engine.studies.context import Context
from engine.studies.shared.campaign import Campaign, open_campaign
from engine.studies.shared.case_figures import WIND_SPEED, case_axis
from engine.studies.shared.main_shaft import DrivenShaft, chosen_support, open_driven_shaft
from engine.studies.shared.stretches import is_long, parts
from engine.wind.bins import bin_cases

SIDEWAYS = Axis("Sideways load Gy, positive to the left", "kN", reverse=True)
UPWARDS = Axis("Vertical load Gz", "kN")
TIME = Axis("Time", "s")
HART_THRESHOLD = 0.95

_MOST_CLIP_VALUES = 3_000_000
_MOST_SOLVED_FRAMES = 15_000


@dataclass(frozen=True)
class LoadedSupport:
    """Equal to another that has the same loads, whatever its bearing, so it can be part of a cache key."""

    shaft: DrivenShaft
    name: str

    @property
    def bearing(self) -> BearingModel | None:
        model = self.shaft.model
        return model.supports[model.support_index(self.name)].bearing

    @property
    def is_quick(self) -> bool:
        """Whether a step takes a fraction of a microsecond."""
        return self.shaft.closed_form and self.bearing is not None and is_quick(self.bearing)

    def motion(self, case: Case) -> tuple[Floats, Floats, Floats]:
        """The forces, the shaft's speed, and how far it has turned."""

        def compute() -> tuple[Floats, Floats, Floats]:
            if case.role != "extreme" and not case.is_part:
                case.signals("rotor_speed", *HUB_LOADS_BUT_TORQUE)  # in one reading of the file
            speeds = self.speeds(case)
            return self.forces(case), speeds, turned_angles(speeds, case.step_s)

        return cached(("support motion", self, case), compute)

    def motions(self, case: Case) -> Iterator[tuple[int, Floats, Floats, Floats]]:
        """The first step and the `motion` of each stretch of a case of any length."""
        if not is_long(case):
            yield 0, *self.motion(case)
            return
        start = 0.0  # but for half a step at the stretch's own first speed
        for first, loads, speeds in self.shaft.stretches(case, self.speeds):
            turned = turned_angles(speeds, case.step_s) + (start + 0.5 * case.step_s * speeds[0] if first else 0.0)
            start = turned[-1] + 0.5 * case.step_s * speeds[-1]
            yield first, loads.on(self.name), speeds, turned

    def forces(self, case: Case) -> Floats:
        """Fx, Gy, Gz, My and Mz (5, samples)."""
        return self.shaft.loads(case).on(self.name).copy()

    def speeds(self, case: Case) -> Floats:
        """An extreme case does no damage, so it need not have a speed."""
        if case.role == "extreme" and not case.has("rotor_speed"):
            return np.zeros(case.rows)
        return self.shaft.speed(case)

    def radial_paths(self, case: Case) -> Iterator[Floats]:
        """Gy and Gz (2, samples) of each stretch of a case of any length."""
        return (self.forces(part)[1:3] for _, part in parts(case))

    def loops(self, case: Case) -> Loops:
        return cached(("loops", self, case), lambda: find_loops_in(self.radial_paths(case)))


def open_support(
    context: Context, loads: str, shaft: str, support: str | None, needs_bearing: bool
) -> tuple[LoadedSupport, Campaign]:
    driven = open_driven_shaft(context, shaft, needs_hub=True)
    name = chosen_support(context, shaft, support, needs_bearing)
    return LoadedSupport(driven, name), open_campaign(context, loads, needs=HUB_LOADS_BUT_TORQUE)


def case_label(case: Case) -> str:
    notes = [f"{case.wind_speed_m_s:.1f} m/s"] if case.wind_speed_m_s is not None else []
    notes += [case.role] if case.role != "production" else []
    return f"{case.name} ({', '.join(notes)})" if notes else case.name


def by_case(cases: tuple[Case, ...], label: str, values: Floats, colour: Colour, faint: bool = False) -> list[Series]:
    """Production cases as a line through their bins' means, with each seed if there are several; others as crosses."""
    axis, places = case_axis(cases)
    producing = np.array([case.role == "production" for case in cases])
    x, y = places[producing], values[producing]
    series: list[Series] = []
    if x.size:
        of_case = _bin_of_each(x.tobytes()) if axis is WIND_SPEED else np.arange(x.size)
        sizes = np.bincount(of_case)
        means = np.bincount(of_case, x) / sizes, np.bincount(of_case, y) / sizes
        series.append(Line(label, *means, colour, "dashed" if faint else "solid", markers=not faint or sizes.size == 1))
        if sizes.max() > 1 and not faint:
            series.append(Scatter("", x, y, colour, "ring", 4))
    if not producing.all() and not faint and np.isfinite(values[~producing]).any():
        series.append(Scatter(f"{label} (not production)", places[~producing], values[~producing], colour, "cross", 8))
    return series


@lru_cache(maxsize=8)
def _bin_of_each(wind_speeds: bytes) -> Ints:
    """Every line of every figure asks for the same bins, at every edit."""
    return bin_cases(np.frombuffer(wind_speeds)).of_case


def element_word(bearing: BearingModel) -> str:
    return "ball" if bearing.is_ball else "roller"


def animation(
    support: LoadedSupport, cases: tuple[Case, ...], default: int, top_load: float | None = None
) -> Animation:
    """A clip for each case. With `top_load` [N] all have the same colour scale."""
    return Animation([case_label(case) for case in cases], partial(_clip, support, cases, top_load), default=default)


def _clip(support: LoadedSupport, cases: tuple[Case, ...], top_load: float | None, index: int) -> Clip:
    case, bearing = cases[index], support.bearing
    forces = support.motion(case)[0] if bearing else support.forces(case)
    values_per_frame = bearing.elements * len(bearing.set_names) if bearing else 1
    most_frames = _MOST_CLIP_VALUES // values_per_frame
    if bearing and not is_quick(bearing):
        most_frames = min(most_frames, _MOST_SOLVED_FRAMES)
    frames = slice(None, None, math.ceil(case.rows / most_frames))
    time, shown = case.time_s[frames], forces[:, frames]
    worst = np.hypot(shown[1], shown[2])
    lines = [Line("Radial load", time, worst / 1e3, "muted"), Line("Thrust", time, shown[0] / 1e3, 2)]
    rings, scale = [], Axis("Radial load", "kN", limits=(0.0, max(float(worst.max()) / 1e3, 1e-3)))
    if bearing:
        _, speeds, turned = support.motion(case)
        angles = cage_angles(bearing, turned[frames]) + bearing.element_angles()[:, np.newaxis]
        response = respond(bearing, shown, speeds[frames], angles=angles)
        from_top, word = np.ascontiguousarray(angles.T) - 0.5 * math.pi, element_word(bearing)
        for place, name in enumerate(bearing.set_names):
            rings.append(Ring(name.capitalize(), from_top, np.ascontiguousarray(response.element_loads[place].T) / 1e3))
        worst = response.max_loads.max(axis=0)
        lines.append(Line(f"Highest {word} load", time, worst / 1e3, 1))
        top_kn = max(top_load or float(worst.max()), 1.0) / 1e3
        scale = Axis(f"{word.capitalize()} load", "kN", limits=(0.0, top_kn))
    wheel = Wheel(support.name.replace("_", " "), rings, shown[1] / 1e3, shown[2] / 1e3, Axis("Radial load", "kN"))
    history = Figure("clip_history", f"Loads in {case.name}", TIME, Axis("Load", "kN"), lines)
    return Clip(time, [wheel], scale, history, float(time[worst.argmax()]))
