"""A figure of every kind, with every kind of series, and a clip."""

import numpy as np

from engine.results.animation import Clip, Ring, Wheel
from engine.results.figures import (
    Arrow,
    Axis,
    Bars,
    Dimension,
    Figure,
    Handle,
    Heatmap,
    Level,
    Line,
    Scatter,
    Shape,
    Spans,
    Text,
    drawing,
)

TIME = np.linspace(0, 600, 12001)
LOAD = 1500 + 400 * np.sin(TIME / 9) + 200 * np.sin(TIME * 3.7)
WIND = np.arange(4.0, 25.0, 2.0)
TURN = np.linspace(0, 2 * np.pi, 73)

HISTORY = Figure(
    "history",
    "Load against time",
    Axis("Time", "s"),
    Axis("Radial load", "kN"),
    [
        Spans("Loops", [50, 300], [90, 420]),
        Line("Radial", TIME, LOAD, width=0.8),
        Line("Speed", TIME, 12 + np.cos(TIME / 50), style="dashed", right_axis=True),
        Level("Limit", y=2200, colour="bad"),
        Level("3P", x=500),
    ],
    right=Axis("Rotor speed", "r/min"),
    note="A sentence that says how to read it.",
    wide=True,
)
FIGURES = [
    HISTORY,
    Figure(
        "log",
        "Logarithmic axes",
        Axis("Cycles", log=True),
        Axis("Life", "years", log=True),
        [
            Line("Band", [1e3, 1e6, 1e9], [10, 100, np.inf], fill_to=[5, 50, 80], markers=True),
            *(Scatter(kind, [1e4 * 9**n], [30], marker=kind) for n, kind in enumerate(("ring", "cross", "star"))),
        ],
    ),
    Figure(
        "beside",
        "Bars side by side",
        Axis("Wind speed", "m/s"),
        Axis("Share", "%"),
        [Bars("Time", WIND, 30 - WIND), Bars("Damage", WIND, WIND - 8)],
    ),
    Figure(
        "level",
        "Level bars",
        Axis("Life", "years", log=True),
        Axis("", categories=["Main bearing", "A part with a rather long name, to wrap", "Shaft"], reverse=True),
        [Bars("", [0, 1, 2], [52, 13, 4e4], horizontal=True), Level("Design life", x=20, colour="ink")],
    ),
    Figure(
        "stack",
        "Stacked bars",
        Axis("Distribution", categories=["Inverse Gaussian", "Generalised extreme value", "Weibull"] * 3),
        Axis("Share", "%"),
        [Bars("Full", range(9), [20] * 9, base=0), Bars("Partial", range(9), [45] * 9, base=20)],
    ),
    Figure(
        "map",
        "A map",
        Axis("Clearance", "mm"),
        Axis("Wind speed", "m/s"),
        [
            Heatmap([0, 0.1, 0.3, 0.4], WIND, np.outer(WIND, [1, 2, np.nan, 4]), Axis("Life", "years", log=True)),
            Scatter("Present design", [0.1], [12], "bad", "star", 12),
        ],
    ),
    Figure(
        "density",
        "A fine map, to scale",
        Axis("y", "kN", reverse=True),
        Axis("z", "kN"),
        [Heatmap(TURN, TURN, np.outer(np.sin(TURN), np.cos(TURN)), Axis("Time", "%"))],
        equal_scales=True,
    ),
    Figure(
        "polar",
        "A polar plot",
        Axis("Angle from the top", "°"),
        Axis("Roller load", "kN"),
        [
            Line("Row", np.degrees(TURN), 300 * np.maximum(np.sin(TURN), 0), fill_to=0),
            Bars("Sectors", [180, 210], [100, 200], width=25),
            Scatter("Roller", [90], [300]),
        ],
        kind="polar",
    ),
    drawing(
        "ring",
        "A drawing",
        [
            Shape(
                np.r_[50 * np.cos(TURN), np.nan, 30 * np.cos(TURN)],
                np.r_[50 * np.sin(TURN), np.nan, 30 * np.sin(TURN)],
                label="Ring",
            ),
            Dimension("Ø 100", (0, -50), (0, 50), offset=65),
            Dimension("Ø 60", (-30, 0), (30, 0), estimated=True),
            Dimension("only while edited", (0, 0), (9, 0), minor=True),
            Arrow((0, 75), (0, 50), "Load", "bad"),
            Text("Outer ring", 50, 0, anchor="right"),
            Handle("Drag", 0, 0, ("x",), (0, 1)),
        ],
    ),
    Figure("empty", "Nothing to show", Axis("x", log=True), Axis("y"), [Line("None", [], []), Bars("No bars", [], [])]),
]


def clip(steps=12001):
    time = TIME[:steps]
    angles = 0.55 * time[:, None] + 2 * np.pi * np.arange(23) / 23
    loads = LOAD[:steps, None] / 4 * np.maximum(-np.cos(angles), 0)
    rings = [Ring("upwind row", angles, loads / 3), Ring("downwind row", angles, loads)]
    wheel = Wheel("Main bearing", rings, 400 * np.cos(time * 3.7), -LOAD[:steps], Axis("Radial load", "kN"))
    return Clip(time, [wheel], Axis("Roller load", "kN", limits=(0, 550)), HISTORY, worst_time_s=time[steps // 2])
