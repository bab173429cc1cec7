"""The figures and the animation of a simulation in time. Each row keeps one colour throughout."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import RPM_PER_RAD_S
from engine.dynamics.records import INNER, LOSSES, OUTER
from engine.dynamics.row_results import BIN_ANGLES, Profiles, RowResult
from engine.dynamics.rows import guide_clearance
from engine.dynamics.run import History, Run
from engine.results.animation import Animation, Clip, Ring, Wheel
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series, Spans

SLIP_TAB, LOADS_TAB, SLIDING_TAB, CAGE_TAB = "Slip", "Loads and film", "Sliding", "Cage and friction"
VIBRATION_TAB = "Vibration"
SIDEWAYS, UPWARDS = Axis("y, to the left", "µm", reverse=True), Axis("z, up", "µm")
LOSS_LABELS = dict(
    zip(LOSSES, ("Sliding", "Rolling", "Oil drag", "Pockets", "Cage guide", "Contact damping"), strict=True)
)
_RINGS = ("inner", "outer")
_SECONDS_PER_CAGE_TURN = 12.0


def angle_axis(run: Run) -> Axis:
    """It starts opposite the load, so that the load zone is drawn in one piece."""
    start = -180 if run.means.forces[:, 2].sum() > 0 else 0
    return Axis("Angle from the top, with the rotation", "°", limits=(start, start + 360))


def against_angle(
    run: Run, label: str, values: Floats, colour: int, style: Literal["solid", "dashed", "dotted"] = "solid"
) -> Line:
    start, _ = angle_axis(run).limits or (0, 360)
    degrees = (np.degrees(BIN_ANGLES) - start) % 360 + start
    order = np.argsort(degrees)
    return Line(label, degrees[order], values[order], colour, style)


def history_figure(history: History, averaged: float = 0.0) -> Figure:
    times = np.array(history.times)
    series: list[Series] = [
        Line(name, times, 100 * slips, colour)
        for colour, (name, slips) in enumerate(zip(history.names, history.slips.T, strict=True))
    ]
    if averaged:
        series.insert(0, Spans("averaged", [max(times[-1] - averaged, 0.0)], [times[-1]], "muted"))
    note = "The run starts in pure rolling. Slip is 1 − cage speed / cage speed in pure rolling."
    return Figure(
        "history", "Cage slip in time", Axis("Time", "s"), Axis("Cage slip", "%"), series, SLIP_TAB, note=note
    )


def run_figures(run: Run) -> list[Figure]:
    return [history_figure(run.history, run.averaged), *_speeds(run), *_loads(run), *_sliding(run), *_cage(run)]


def _by_row(run: Run, values: Callable[[Profiles], Floats]) -> list[Series]:
    return [against_angle(run, row.row.name, values(row.profiles), colour) for colour, row in enumerate(run.rows)]


def _by_ring(run: Run, values: Callable[[Profiles], Floats]) -> list[Series]:
    return [
        against_angle(
            run,
            f"{row.row.name}, {_RINGS[ring]}",
            values(row.profiles)[ring],
            colour,
            "dashed" if ring else "solid",
        )
        for colour, row in enumerate(run.rows)
        for ring in (INNER, OUTER)
    ]


def _speeds(run: Run) -> list[Figure]:
    orbital = _by_row(run, lambda profiles: RPM_PER_RAD_S * profiles.orbital_speeds)
    pure = {round(RPM_PER_RAD_S * row.rolling_cage_speed): (colour, row) for colour, row in enumerate(run.rows)}
    orbital += [
        Level("pure rolling", y=RPM_PER_RAD_S * row.rolling_cage_speed, colour=colour) for colour, row in pure.values()
    ]
    note = "Elements catch up in the load zone, push the cage there, and fall back through their pockets' play outside."
    return [
        Figure(
            "orbital_speed",
            "Orbital speed of the elements",
            angle_axis(run),
            Axis("Speed", "r/min"),
            orbital,
            SLIP_TAB,
            note=note,
        )
    ]


def _loads(run: Run) -> list[Figure]:
    loads = _by_ring(run, lambda profiles: profiles.loads / 1e3)
    for colour, row in enumerate(run.rows):
        for ring, second in enumerate(row.profiles.loads[2:]):
            if np.nanmax(second) > 0:
                label = f"{row.row.name}, {_RINGS[ring]}, −x diagonal"
                loads.append(against_angle(run, label, second / 1e3, colour, "dotted"))
    pressures = _by_ring(run, lambda profiles: profiles.pressures / 1e6)
    films = _by_ring(run, lambda profiles: 1e6 * profiles.films)
    film_note = "Fully flooded, with the inlet's heating, where the elements touch."
    return [
        Figure("loads", "Element loads", angle_axis(run), Axis("Contact load", "kN"), loads, LOADS_TAB, wide=True),
        Figure("pressures", "Contact pressure", angle_axis(run), Axis("Peak pressure", "MPa"), pressures, LOADS_TAB),
        Figure("film", "Minimum film thickness", angle_axis(run), Axis("Film", "µm"), films, LOADS_TAB, note=film_note),
    ]


def _sliding(run: Run) -> list[Figure]:
    sliding = _by_ring(run, lambda profiles: profiles.sliding)
    smearing = _by_ring(run, lambda profiles: profiles.smearing / 1e6)
    spins = _by_row(run, lambda profiles: RPM_PER_RAD_S * profiles.spins)
    notes = (
        "A roller's is drawn also where it does not touch: it enters the load zone with that speed.",
        "Pressure × sliding speed. Use it to compare designs: the level at which steel smears depends on the oil.",
    )
    figures = [
        Figure(
            "sliding", "Sliding speed", angle_axis(run), Axis("Sliding", "m/s"), sliding, SLIDING_TAB, note=notes[0]
        ),
        Figure(
            "smearing",
            "Smearing indicator",
            angle_axis(run),
            Axis("p·v", "MPa·m/s"),
            smearing,
            SLIDING_TAB,
            note=notes[1],
        ),
        Figure("spin", "Spin of the elements", angle_axis(run), Axis("Speed in the cage", "r/min"), spins, SLIDING_TAB),
    ]
    attitudes: list[Series] = []
    for colour, row in enumerate(run.rows):
        if not row.row.bearing.is_ball:
            attitudes.append(against_angle(run, f"{row.row.name}, tilt", 1e3 * row.profiles.tilts, colour))
            attitudes.append(against_angle(run, f"{row.row.name}, skew", 1e3 * row.profiles.skews, colour, "dashed"))
    if attitudes:
        figures.append(
            Figure(
                "skew", "Tilt and skew of the rollers", angle_axis(run), Axis("Angle", "mrad"), attitudes, SLIDING_TAB
            )
        )
    return figures


def _cage(run: Run) -> list[Figure]:
    turn = np.linspace(0, 2 * math.pi, 121)
    whirl: list[Series] = []
    for colour, row in enumerate(run.rows):
        play = 5e5 * guide_clearance(row.row, run.system.assumptions)
        whirl.append(Line("", play * np.cos(turn), play * np.sin(turn), colour, "dotted", 1.0))
        whirl.append(Line(row.row.name, 1e6 * row.cage_path[:, 0], 1e6 * row.cage_path[:, 1], colour))
    pockets = _by_row(run, lambda profiles: profiles.pocket_loads)
    losses = [Bars(row.row.name, np.arange(len(LOSSES)), row.losses, colour) for colour, row in enumerate(run.rows)]
    places = Axis("Where", categories=tuple(LOSS_LABELS.values()))
    notes = (
        "The path of its centre, seen looking downwind. On the dotted circle it touches its guide.",
        "Positive where the elements drive the cage, negative where it drives them.",
    )
    return [
        Figure("whirl", "Whirl of the cage", SIDEWAYS, UPWARDS, whirl, CAGE_TAB, equal_scales=True, note=notes[0]),
        Figure(
            "pockets",
            "Force in the pockets",
            angle_axis(run),
            Axis("Mean force", "N"),
            pockets,
            CAGE_TAB,
            note=notes[1],
        ),
        Figure("losses", "Friction power", places, Axis("Power", "W"), losses, CAGE_TAB, wide=True),
    ]


def bearing_frequencies(row: RowResult, speed: float) -> dict[str, float]:
    """In Hz, from the cage's simulated speed."""
    count, turn = row.row.bearing.elements, 2 * math.pi
    return {
        "cage": row.cage_speed / turn,
        "shaft": speed / turn,
        "element spin": float(np.nanmean(row.profiles.spins)) / turn,
        "outer pass": count * row.cage_speed / turn,
        "inner pass": count * (speed - row.cage_speed) / turn,
    }


def spectrum_figure(run: Run, index: int, position: float) -> Figure:
    row = run.rows[index]
    marks = bearing_frequencies(row, run.system.speed)
    marks |= {f"{times} × outer": times * marks["outer pass"] for times in (2, 3)}
    frequencies, amplitudes = run.spectrum(position)
    shown = frequencies <= frequencies[-1] / 2
    floor = 1e-5 * amplitudes.max() + 1e-15
    series: list[Series] = [
        Line(row.row.name, frequencies[shown], 1e3 * np.maximum(amplitudes[shown], floor), index, width=1.0)
    ]
    series += [Level(name, x=frequency) for name, frequency in marks.items() if frequency >= frequencies[0]]
    return Figure(
        f"spectrum_{row.row.name}",
        f"Vibration of the shaft at {row.row.name}",
        Axis("Frequency", "Hz", log=True),
        Axis("Radial velocity", "mm/s", log=True),
        series,
        VIBRATION_TAB,
        wide=True,
    )


def animation_of(run: Run) -> Animation:
    """The last turn of the cage."""

    def clip(choice: int) -> Clip:
        values = [row.frames.sliding if choice else row.frames.loads / 1e3 for row in run.rows]
        top = max(float(value.max()) for value in values) or 1.0
        window = 2 * math.pi / min(row.rolling_cage_speed for row in run.rows)
        times = run.duration - window + window * np.arange(1, len(values[0]) + 1) / len(values[0])
        scale = Axis("Sliding speed", "m/s", limits=(0, top)) if choice else Axis("Element load", "kN", limits=(0, top))
        pairs = list(zip(run.rows, values, strict=True))
        lines = [Line(row.row.name, times, value[:, 0], colour) for colour, (row, value) in enumerate(pairs)]
        return Clip(
            times,
            [Wheel(row.row.name, [Ring("", row.frames.angles, value)]) for row, value in pairs],
            scale,
            history=Figure(
                "element", "One element of each row", Axis("Time", "s"), Axis(scale.label, scale.unit), lines
            ),
            speed=window / _SECONDS_PER_CAGE_TURN,
        )

    return Animation(("Load", "Sliding speed"), clip, label="Colour by")
