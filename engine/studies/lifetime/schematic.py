"""The drivetrain in one row, from the rotor downwind, with each part's life beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.common.arrays import Floats
from engine.project.shafts import Shaft
from engine.results.figures import Figure, Line, Scatter, Series, Shape, Text, drawing
from engine.studies.context import Context
from engine.studies.lifetime.parts import Part
from engine.studies.shared.life_bars import life_colour, life_words
from engine.studies.shared.shaft_drawing import outline, radius_at, support_radius

# The drawing's own lengths, in which the tallest shaft reaches 100 from its axis.
_REACH = 100.0
_LONGEST = 480.0
_GAP = 70.0
_LABELS_AT = 122.0
_SECOND_LINE = 22.0  # room for it, kept by an empty text
_LABEL_OVERHANG = 0.22  # of the length, at each end: in a low window the drawing is small beside its words
_HUB_RADIUS = 62.0
_PITCH_AT = 72.0
_Place = tuple[float, float]


def schematic(context: Context, parts: Sequence[Part], design_life: float, tab: str) -> Figure:
    series: list[Series] = []
    places: dict[Part, _Place] = {}
    end = 0.0
    if pitch_parts := [part for part in parts if part.kind == "pitch"]:
        series += _rotor()
        places |= dict.fromkeys(pitch_parts, (0.0, _PITCH_AT))
        end = _HUB_RADIUS
    shafts = {part.shaft: context.item("shafts", part.shaft, Shaft) for part in parts if part.shaft}
    for name, shaft in sorted(
        shafts.items(), key=lambda entry: (entry[1].hub_position_mm is None, entry[1].speed_ratio)
    ):
        shapes = [one for one in outline(context, name, labels=False) if isinstance(one, Shape)]
        if shaft.hub_position_mm is not None:
            shapes.pop()  # the mark of the hub's centre
        tallest = max(float(np.nanmax(np.abs(one.y))) for one in shapes)
        scale = min(_REACH / tallest, _LONGEST / shaft.length_mm)
        start = end + (_GAP if end and shaft.hub_position_mm is None else 0.0)
        series += [replace(one, x=start + scale * np.asarray(one.x), y=scale * np.asarray(one.y)) for one in shapes]
        for part in (part for part in parts if part.shaft == name):
            places[part] = start + scale * part.position_mm, scale * _radius(context, shaft, part)
        end = start + scale * shaft.length_mm
    left = -1.6 * _HUB_RADIUS if pitch_parts else 0.0
    series.append(Line("", [left, end + 15], [0, 0], "muted", "dashed", 0.8))
    overhang = _LABEL_OVERHANG * (end - left)
    series += _labels(places, design_life, left - overhang, end + overhang)
    figure = drawing("drivetrain", "The parts and their lives", series, tab, wide=True)
    return replace(figure, note="Each shaft is drawn to its own scale." if len(shafts) > 1 else "")


def _radius(context: Context, shaft: Shaft, part: Part) -> float:
    if part.kind == "shaft":
        return min(radius_at(shaft, part.position_mm + side) for side in (-0.01, 0.01))
    support = min(shaft.supports.values(), key=lambda support: abs(support.position_mm - part.position_mm))
    return support_radius(context, shaft, support)


def _rotor() -> Iterator[Series]:
    """A symbol: the hub, with two blade roots on their bearings."""
    nose = np.linspace(np.pi / 2, 3 * np.pi / 2, 25)
    hub_x = np.r_[_HUB_RADIUS, -25 + 58 * np.cos(nose), _HUB_RADIUS]
    yield Shape(hub_x, _HUB_RADIUS * np.r_[1, np.sin(nose), -1])
    for side in (1, -1):
        yield Shape([-36, 36, 41, -38], side * np.array([_PITCH_AT + 6, _PITCH_AT + 6, 108, 108]), "paper")
        yield Shape(
            [-44, 44, 44, -44], side * np.array([_HUB_RADIUS, _HUB_RADIUS, _PITCH_AT + 6, _PITCH_AT + 6]), "element"
        )


def _labels(places: dict[Part, _Place], design_life: float, left: float, right: float) -> Iterator[Series]:
    """Above and below in turn."""
    in_order = sorted(places, key=lambda part: places[part][0])
    for side, row in ((1, in_order[0::2]), (-1, in_order[1::2])):
        yield from (Text("", end, side * (_LABELS_AT + _SECOND_LINE)) for end in (left, right))
        for part, at in zip(row, _spread([places[part][0] for part in row], left, right), strict=True):
            x, y = places[part]
            colour = life_colour(part.years, design_life)
            yield Line("", [x, x, at], side * np.array([y, 0.9 * _LABELS_AT, _LABELS_AT]), colour, width=1.2)
            yield Scatter("", [x], [side * y], colour, size=10)
            yield Text(
                f"{part.name}\n{life_words(part.years)}",
                at,
                side * _LABELS_AT,
                colour,
                "above" if side > 0 else "below",
            )


def _spread(wanted: list[float], left: float, right: float) -> Floats:
    """Rising places near those wanted, but far enough apart for a label each, however close the parts are."""
    room = (right - left) / max(len(wanted), 4.2)
    steps = room * np.arange(len(wanted))
    packed = np.array(wanted) - steps
    rising = (np.maximum.accumulate(packed) + np.minimum.accumulate(packed[::-1])[::-1]) / 2
    return np.clip(rising, left + 0.4 * room, right - room * (len(wanted) - 0.6)) + steps
