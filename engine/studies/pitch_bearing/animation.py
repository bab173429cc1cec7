"""The ball loads over one case, seen from the hub towards the blade's tip."""

import math
from functools import partial

import numpy as np

from engine.bearings import oscillation
from engine.bearings.equilibrium import solve
from engine.common.arrays import Floats
from engine.loads.case import Case
from engine.results.animation import Animation, Clip, Ring, Wheel
from engine.results.figures import Axis, Figure, Line
from engine.studies.pitch_bearing.blades import BladeRecord
from engine.studies.pitch_bearing.life import PitchCampaign
from engine.studies.pitch_bearing.movement import bearing_loads, magnitudes
from engine.studies.shared.stretches import parts

_MOST_BALL_LOADS = 1_600_000
"""In one clip; a longer case shows only every so many samples."""


def animation(loaded: PitchCampaign) -> Animation:
    """It opens on the case that pitches most."""
    names = [case.name for case in loaded.campaign.cases]
    return Animation(names, partial(_clip, loaded), default=int(loaded.by_case("travel").argmax()))


def _clip(loaded: PitchCampaign, index: int) -> Clip:
    model, case = loaded.model, loaded.campaign.cases[index]
    record = max(loaded.records[index].blades, key=lambda blade: blade.peak_ball_load)
    worst = _worst_step(case, record)
    stride = math.ceil(case.rows * model.elements * len(model.set_names) / _MOST_BALL_LOADS)
    time = case.start_s + case.step_s * np.arange(worst % stride, case.rows, stride)
    shown = [(part, slice((worst - first) % stride, None, stride)) for first, part in parts(case)]
    loads = np.concatenate([case.load_factor * bearing_loads(part, record.blade)[some] for part, some in shown])
    pitch = np.concatenate([part.signal(f"pitch{record.blade}")[some].copy() for part, some in shown])

    # Pitching turns the blade about −x, and the cage follows by its rolling ratio.
    cage = -model.cage_speed(1.0) * pitch
    ball_loads = model.element_loads(solve(model, _turned(loads, -pitch - cage), phase=0.0)) / 1e3
    angles = cage[:, None] + model.element_angles() - math.pi / 2
    on_hub, moment = _turned(loads, -pitch) / 1e3, Axis("Moment", "kN·m")
    wheels = [
        Wheel(
            ("Row on the hub's side", "Row on the blade's side")[row] if model.rows == 2 else "Balls",
            [Ring(name, angles, ball_loads[:, 2 * row + at]) for at, name in enumerate(("pulled", "pushed"))],
            -on_hub[:, 4],
            on_hub[:, 3],
            moment,
        )
        for row in range(model.rows)
    ]
    history = Figure(
        "pitch_history",
        f"Ball load and pitch of blade {record.blade}",
        Axis("Time", "s"),
        Axis("Highest ball load", "kN"),
        [
            Line("from equilibrium", time, ball_loads.max(axis=(1, 2))),
            Line("DG03's estimate", time, oscillation.highest_ball_load(model, *magnitudes(loads)) / 1e3, "muted"),
            Line("pitch angle", time, np.degrees(pitch), right_axis=True),
        ],
        right=Axis("Pitch angle", "°"),
        note="The arrow points to the side that the moment pulls.",
    )
    scale = Axis("Ball load", "kN", limits=(0.0, loaded.worst[1].peak_ball_load / 1e3 or 1.0))
    return Clip(time, wheels, scale, history, case.start_s + case.step_s * worst, looking="towards the blade's tip")


def _worst_step(case: Case, record: BladeRecord) -> int:
    nearest = []
    for first, part in parts(case):
        distances = np.abs(case.load_factor * bearing_loads(part, record.blade) - record.peak_load).sum(axis=1)
        nearest.append((distances.min(), first + int(distances.argmin())))
    return min(nearest)[1]


def _turned(loads: Floats, angles: Floats) -> Floats:
    """The loads turned about x."""
    cosine, sine, turned = np.cos(angles), np.sin(angles), loads.copy()
    for y, z in ((1, 2), (3, 4)):
        turned[:, y], turned[:, z] = (
            loads[:, y] * cosine - loads[:, z] * sine,
            loads[:, y] * sine + loads[:, z] * cosine,
        )
    return turned
