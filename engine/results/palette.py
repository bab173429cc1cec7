"""Colours that the window and the report share."""

from collections.abc import Sequence

from engine.results.figures import Bars, Colour, Line, Scatter, Series, Spans

# Okabe and Ito's set for colour-blind readers; lightened for a dark ground.
_LIGHT = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6B5B95", "#7F7F2A", "#5F6B7A")
_DARK = ("#56B4E9", "#F28E4B", "#2FCB9F", "#E39BC4", "#F0C94A", "#3D8FD1", "#A99AD6", "#BDBD5E", "#A7B1BD")
_MEANINGS = {
    "ink": ("#1F2933", "#E4E8ED"),
    "muted": ("#7B8794", "#8995A3"),
    "good": ("#00805E", "#2FCB9F"),
    "warning": ("#A86800", "#F0B84A"),
    "bad": ("#C23B22", "#FF7A66"),
    "steel": ("#CBD3DC", "#4A5563"),
    "element": ("#8DB8DA", "#4683B3"),
    "paper": ("#FFFFFF", "#1B2129"),
}
COLOUR_MAP = "viridis"


def shade(colour: Colour, dark: bool = False) -> str:
    if isinstance(colour, str):
        return _MEANINGS[colour][dark]
    return (_DARK if dark else _LIGHT)[(colour or 0) % len(_LIGHT)]


def colours_of(series: Sequence[Series]) -> list[Colour]:
    """The colour of each series of a figure; those that name none take the free places in turn."""
    given = [getattr(one, "colour", None) for one in series]
    free = (place for place in range(len(series) + len(_LIGHT)) if place not in given)
    return [
        next(free) if colour is None and isinstance(one, Line | Scatter | Bars | Spans) else colour
        for one, colour in zip(series, given, strict=True)
    ]
