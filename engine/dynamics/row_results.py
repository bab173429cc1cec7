"""What the samples of a run say about one row: curves against the angle, peaks, film and life."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.bearings.cylindrical import CylindricalRoller
from engine.bearings.four_point import FourPointBall
from engine.bearings.hertz import LINE_EXPONENT
from engine.common.arrays import Floats
from engine.dynamics.film import Raceway
from engine.dynamics.integrator import Integrator, Means, Samples
from engine.dynamics.model import Row
from engine.dynamics.records import INNER, OUTER, Records

BINS = 180
BIN_ANGLES = (np.arange(BINS) + 0.5) * (2 * math.pi / BINS)
"""Clockwise from the top, looking downwind, which is the way the shaft turns."""
_TOP = math.pi / 2


@dataclass(frozen=True, eq=False)
class Profiles:
    """Means of all elements that passed through each bin of the angle; NaN where there were none."""

    loads: Floats
    """(contacts, bins): inner and outer, then those of a ball's second diagonal."""
    pressures: Floats
    """(rings, bins), as are the next three. Of a ball's two contacts with a ring, the worse counts."""
    sliding: Floats
    """A roller's is given also where it does not touch."""
    smearing: Floats
    """Peak pressure times sliding speed."""
    films: Floats
    orbital_speeds: Floats
    spins: Floats
    """Seen from the cage."""
    tilts: Floats
    skews: Floats
    pocket_loads: Floats
    """Positive where the element drives the cage."""


@dataclass(frozen=True, eq=False)
class Frames:
    """The elements through the last window, each (samples, elements)."""

    angles: Floats
    loads: Floats
    sliding: Floats


@dataclass(frozen=True, eq=False)
class RowResult:
    row: Row
    cage_speed: float
    rolling_cage_speed: float
    force: Floats
    losses: Floats
    drive_power: float
    profiles: Profiles
    max_load: float
    max_pressure: float
    reference_life: float
    """L10r in revolutions, of this row alone."""
    cage_path: Floats
    """(samples, 2): y and z of the cage's centre."""
    whirl_ratio: float
    """Turns of the cage's centre about the bearing's axis, for each turn of the cage: 0 if it stays on one side."""
    frames: Frames

    @property
    def cage_slip(self) -> float:
        return 1 - self.cage_speed / self.rolling_cage_speed

    @property
    def loaded_slip(self) -> float | None:
        """That of the elements under more than half the highest load. The pockets' play is no part of it."""
        loads = np.nan_to_num(self.profiles.loads[INNER::2]).sum(axis=0)
        speeds = self.profiles.orbital_speeds[loads > loads.max() / 2]
        return float(1 - speeds.mean() / self.rolling_cage_speed) if speeds.size else None

    @property
    def sliding_speed(self) -> float:
        return float(np.nan_to_num(self.profiles.sliding).max())

    @property
    def smearing(self) -> float:
        return float(np.nan_to_num(self.profiles.smearing).max())

    @property
    def min_film(self) -> float | None:
        return None if np.isnan(self.profiles.films).all() else float(np.nanmin(self.profiles.films))

    @property
    def touches_thrice(self) -> bool:
        """Whether somewhere a ball presses on three arcs, with more than its own centrifugal force could explain."""
        loads, bearing = np.nan_to_num(self.profiles.loads), self.row.bearing
        flung = bearing.element_mass * self.cage_speed**2 * bearing.pitch_diameter / 2
        return bool(((loads > 0.01 * loads.max() + flung).sum(axis=0) > 2).any())

    @property
    def whirl_radius(self) -> float:
        """The root mean square distance of the cage's centre from its mean place."""
        return float(np.sqrt(self.cage_path.var(axis=0).sum()))


def row_result(
    integrator: Integrator, index: int, rolling_cage_speed: float, means: Means, windows: Sequence[Samples]
) -> RowResult:
    row = integrator.system.rows[index]
    own = slice(integrator.firsts[index], integrator.firsts[index + 1])
    elements = np.concatenate([window.elements[:, own] for window in windows]).ravel()
    cage = np.concatenate([window.cages[:, index] for window in windows])
    if isinstance(row.bearing, FourPointBall):
        crests, risk = _by_ring(elements, "load"), _ball_risk(row.bearing, elements)
    else:
        crests, risk = _slice_crests_and_risk(row.bearing, elements)
    raceways = [Raceway(row.bearing, ring, integrator.system.lubrication) for ring in (INNER, OUTER)]
    pressures = np.array([raceway.peak_pressure(crest) for raceway, crest in zip(raceways, crests, strict=True)])
    whirl = np.unwrap(np.arctan2(cage[:, 2], cage[:, 1]))
    last = windows[-1].elements[:, own]
    return RowResult(
        row=row,
        cage_speed=float(means.cage_speeds[index]),
        rolling_cage_speed=float(rolling_cage_speed),
        force=means.forces[index],
        losses=means.losses[index],
        drive_power=float(means.drive_powers[index]),
        profiles=_profiles(elements, raceways, crests, pressures),
        max_load=float(elements["load"].max()),
        max_pressure=float(pressures.max()),
        reference_life=1e6 * risk ** (-1 / row.bearing.weibull_slope) if risk > 0 else math.inf,
        cage_path=cage[:, 1:].copy(),
        whirl_ratio=float((whirl[-1] - whirl[0]) / max(cage[-1, 0] - cage[0, 0], 2 * math.pi)),
        frames=Frames(
            last["angle"] - _TOP,
            last["load"].max(axis=2),
            np.where((last["load"] > 0) | (not row.bearing.is_ball), last["sliding"], 0.0).max(axis=2),
        ),
    )


def _by_ring(elements: Records, name: str) -> Floats:
    """(rings, samples): a field's value at the more loaded contact with each ring."""
    loads, values = elements["load"], elements[name]
    return np.where(loads[:, 2:] > loads[:, :2], values[:, 2:], values[:, :2]).T


def _profiles(elements: Records, raceways: Sequence[Raceway], crests: Floats, pressures: Floats) -> Profiles:
    bearing = raceways[INNER].bearing
    bins = np.floor((elements["angle"] - _TOP) * (BINS / (2 * math.pi))).astype(np.int64) % BINS
    counts = np.bincount(bins, minlength=BINS)

    def mean(values: Floats, counted: Floats | None = None) -> Floats:
        """Over the counted samples, in bins where they are at least half of all."""
        if values.ndim > 1:
            return np.array([mean(line, None if counted is None else counted[k]) for k, line in enumerate(values)])
        number = counts if counted is None else np.bincount(bins, counted, BINS)
        total = np.bincount(bins, values if counted is None else values * counted, BINS)
        return np.divide(total, number, out=np.full(BINS, np.nan), where=(number > 0) & (2 * number >= counts))

    touching = (crests > 0).astype(np.float64)
    sliding = elements["sliding"].T[:2]
    smearing = pressures * sliding
    if bearing.is_ball:
        # The lighter of a ring's two contacts is often the one that slides.
        loads = elements["load"].T.reshape(2, 2, -1)
        both = elements["sliding"].T.reshape(2, 2, -1) * (loads > 0)
        sliding = both.max(axis=0)
        smearing = np.array(
            [(way.peak_pressure(loads[:, way.ring]) * both[:, way.ring]).max(axis=0) for way in raceways]
        )
    films = mean(crests, touching)
    for raceway, film, rolling in zip(raceways, films, mean(_by_ring(elements, "rolling"), touching), strict=True):
        known = np.isfinite(film)
        film[known] = raceway.films(film[known], rolling[known])[1]
    orbit = elements["tangential_speed"] / (bearing.pitch_diameter / 2 + elements["radial"])
    return Profiles(
        loads=mean(elements["load"].T[: 4 if bearing.is_ball else 2]),
        pressures=mean(pressures),
        sliding=mean(sliding, touching if bearing.is_ball else None),
        smearing=mean(smearing),
        films=films,
        orbital_speeds=mean(orbit),
        spins=mean(np.hypot(np.hypot(elements["spin"] - orbit, elements["radial_spin"]), elements["tangential_spin"])),
        tilts=mean(elements["tilt"]),
        skews=mean(elements["skew"]),
        pocket_loads=mean(elements["pocket_load"]),
    )


def _slice_crests_and_risk(bearing: CylindricalRoller, rollers: Records) -> tuple[Floats, float]:
    """The even load (rings, samples) that would match each contact's most loaded slice, and ISO/TS 16281's risk."""
    crests, means = np.zeros((2, rollers.size)), np.zeros((2, 1, bearing.slices))
    for ring, exponent in ((INNER, 4.0), (OUTER, 4.5)):
        touching = np.flatnonzero(rollers["load"][:, ring] > 0)
        for part in np.array_split(touching, 1 + touching.size // 10_000):
            approach, slope = rollers["approach"][part, ring, None], rollers["slope"][part, ring, None]
            depths = 2 * np.maximum(approach + slope * bearing.positions - bearing.drops, 0.0)
            crests[ring, part] = bearing.slices * bearing.slice_stiffness * depths.max(axis=1) ** LINE_EXPONENT
            means[ring] += bearing.slice_stiffness**exponent * (depths ** (exponent * LINE_EXPONENT)).sum(axis=0)
    risks, _ = bearing.slice_risks(*means / rollers.size)
    return crests, float(risks.sum()) if crests[INNER].any() else 0.0


def _ball_risk(bearing: FourPointBall, balls: Records) -> float:
    loads = balls["load"].reshape(-1, 2, 2).T[:, None]  # ring, state, diagonal, sample
    return float(bearing.ball_risks(loads, np.cbrt(loads)).sum()) if loads[INNER].any() else 0.0
