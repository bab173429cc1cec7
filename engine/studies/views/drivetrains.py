"""A drivetrain's sketch, natural frequencies and mode shapes."""

import numpy as np

from engine.drivetrain.chain import Chain
from engine.project.drivetrains import Drivetrain
from engine.results import figures
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series, Shape, Text
from engine.results.formatting import format_number
from engine.results.result import Column, Result, Table, Value
from engine.studies.context import Context
from engine.studies.shared.drivetrain import Train

_TAB = "Modes"
_PITCH, _WIDTH = 100.0, 22.0
_MODES_DRAWN = 5


def drawing(context: Context) -> Figure:
    return figures.drawing("sketch", "Torsional model", _sketch(_train(context), with_values=False))


def view(context: Context) -> Result:
    train = _train(context)
    chain = train.chain
    modes = chain.modes()
    twists = modes.shapes @ chain.twisting.T
    energies = chain.stiffnesses * twists**2
    energies /= energies.sum(axis=1, keepdims=True)
    numbers = np.arange(1, chain.links + 1)
    columns = [
        Column("mode", "Mode", numbers),
        Column("frequency_hz", "Frequency", modes.frequencies_hz, "Hz"),
        Column("damping_ratio", "Damping ratio ζ", modes.damping_ratios, "%"),
        Column("link", "Twists most", [train.link_names[link] for link in energies.argmax(axis=1)]),
    ]
    shapes = [
        Column("mode", "Mode", np.repeat(numbers, chain.bodies)),
        Column("body", "Body", train.body_names * chain.links),
        Column("amplitude", "Amplitude at rotor speed", modes.shapes.ravel()),
    ]
    return Result(
        summary=_summary(chain),
        tables=[Table("modes", "Modes", columns, _TAB), Table("mode_shapes", "Mode shapes", shapes)],
        figures=[
            figures.drawing("chain", "Torsional model", _sketch(train, with_values=True), _TAB, wide=True),
            *_mode_figures(train, energies),
        ],
    )


def _train(context: Context) -> Train:
    return Train.of(context.key.name, context.item(*context.key, Drivetrain))


def _summary(chain: Chain) -> list[Value]:
    modes = chain.modes()
    rigid = "With a rigid rotor. Flexible blades lower it, often by a quarter."
    return [
        Value("first_frequency_hz", "First mode", modes.frequencies_hz[0], "Hz", headline=True, help=rigid),
        Value("first_damping_ratio", "Its damping ζ", modes.damping_ratios[0], "%", headline=True),
        Value("held_frequency_hz", "Generator held", chain.held_frequency_hz(), "Hz", headline=True, help=rigid),
        Value("total_inertia_kg_m2", "Inertia at rotor speed", chain.inertias.sum(), "kg·m²", headline=True),
    ]


def _mode_figures(train: Train, energies: np.ndarray) -> list[Figure]:
    modes = train.chain.modes()
    labels = [f"Mode {n}, {format_number(f, 3)} Hz" for n, f in enumerate(modes.frequencies_hz[:_MODES_DRAWN], 1)]
    bodies, links = np.arange(len(train.body_names)), np.arange(len(train.link_names))
    shapes = [Line(label, bodies, shape, markers=True) for label, shape in zip(labels, modes.shapes, strict=False)]
    shares = [Bars(label, links, 100 * row) for label, row in zip(labels, energies, strict=False)]
    return [
        Figure(
            "shapes",
            "Mode shapes",
            Axis("Body", categories=train.body_names),
            Axis("Amplitude at rotor speed", "–"),
            [Level("", y=0), *shapes],
            _TAB,
        ),
        Figure(
            "energies",
            "Where each mode twists",
            Axis("Link", categories=train.link_names),
            Axis("Share of the strain energy", "%"),
            shares,
            _TAB,
            note="A mode's frequency tells most about the link that holds most of its energy.",
        ),
    ]


def _sketch(train: Train, with_values: bool) -> list[Series]:
    """Discs as high as the fourth root of their inertia at rotor speed, joined by springs and dampers."""
    chain = train.chain
    heights = np.maximum(34 * (chain.inertias / chain.inertias.max()) ** 0.25, 12)
    series: list[Series] = []
    for body, (name, height) in enumerate(zip(train.body_names, heights, strict=True)):
        x = body * _PITCH
        series += [
            Shape(x + _WIDTH / 2 * np.array([-1, 1, 1, -1]), height * np.array([-1, -1, 1, 1]), "element"),
            Text(name, x, height + 2, anchor="above"),
        ]
        ratio = f"{train.ratios[body]:g} : 1" * (train.ratios[body] != 1)
        inertia = f"J {format_number(train.entered[body])} kg·m²" * with_values
        if below := ", ".join(filter(None, (inertia, ratio))):
            series.append(Text(below, x, -height - 2, "muted", "below"))
    for link, name in enumerate(train.link_names):
        start, middle, end = link * _PITCH + _WIDTH / 2, (link + 0.5) * _PITCH, (link + 1) * _PITCH - _WIDTH / 2
        spring_x = [start, middle - 18, *(middle + np.linspace(-15, 15, 6)), middle + 18, end]
        spring_y = 5 + np.array([0, 0, 3, -3, 3, -3, 3, -3, 0, 0])
        damper_x = middle + np.array([start - middle, -6, np.nan, 6, -6, -6, 6, np.nan, 0, 0, np.nan, 0, end - middle])
        damper_y = -6 + np.array([0, 0, np.nan, 3, 3, -3, -3, np.nan, 2, -2, np.nan, 0, 0])
        series += [Line("", spring_x, spring_y, "ink"), Line("", damper_x, damper_y, "muted")]
        if with_values:
            series.append(Text(name, middle, 10, anchor="above"))
            stiffness = format_number(train.entered[chain.bodies + link])
            series.append(Text(f"k {stiffness} N·m/rad", middle, -11, "muted", "below"))
    return series
