"""Lives against a design life, in words and as bars."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.common.arrays import Floats
from engine.project.fields import parameter
from engine.results.figures import Axis, Bars, Colour, Figure, Line, Series, Text
from engine.results.formatting import format_number
from engine.results.result import LIFE_DIGITS

FAR_BEYOND_YEARS = 10_000.0  # a life above this says only that fatigue is no concern
_NARROW_MARGIN = 1.25
_LONGEST_BAR = 15.0  # design lives; its text gives the rest
_MEANINGS: dict[Colour, str] = {"bad": "Too short", "warning": "Under 25 % to spare", "good": "Long enough"}


def design_life_parameter() -> Any:
    """The declaration of `design_life_years`, in every study that judges a life."""
    return parameter("Design life", 20.0, gt=0, le=200, unit="years", step=1)


def life_words(years: float) -> str:
    if math.isinf(years):
        return "unlimited"
    if years > FAR_BEYOND_YEARS:
        return f"over {format_number(FAR_BEYOND_YEARS)} years"
    return f"{format_number(years, LIFE_DIGITS)} years"


def life_colour(years: float, design_life: float) -> Colour:
    return "bad" if years < design_life else "warning" if years < _NARROW_MARGIN * design_life else "good"


def life_bars(
    key: str, title: str, names: Sequence[str], lives: Floats, design_life: float, label: str, tab: str
) -> Figure:
    """A bar for each life, coloured by whether it reaches the design life."""
    low = 10.0 ** math.floor(math.log10(max(min(lives.min(), design_life) / 2, 1e-12)))
    ends, rows = np.clip(lives, low, _LONGEST_BAR * design_life), np.arange(len(names))
    colours = np.array([life_colour(life, design_life) for life in lives])
    series: list[Series] = [
        Bars(words, rows[among], ends[among], colour, width=0.6, base=low, horizontal=True)
        for colour, words in _MEANINGS.items()
        if (among := colours == colour).any()
    ]
    series.append(
        Line(f"Design life, {design_life:g} years", [design_life] * 2, [-0.5, len(names) - 0.5], "ink", "dashed")
    )
    beyond = np.maximum(ends, design_life)
    series += [
        Text(life_words(life), at, row, anchor="right")
        for life, at, row in zip(lives, beyond, rows.tolist(), strict=True)
    ]
    high = beyond.max() * (beyond.max() / low) ** (0.9 if ends.max() < lives.max() < math.inf else 0.5)  # for the text
    if ends.max() < lives.max():
        label += f" (bars stop at {ends.max():g})"
    x = Axis(label, "years", log=True, limits=(low, high))
    return Figure(key, title, x, Axis("", reverse=True, categories=names), series, tab)
