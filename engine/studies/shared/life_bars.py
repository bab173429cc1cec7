"""Lives against a design life, in words and as bars."""

import math
from collections.abc import Sequence

import numpy as np

from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Colour, Figure, Level, Scatter, Series, Text
from engine.results.formatting import format_number
from engine.results.result import LIFE_DIGITS

FAR_BEYOND_YEARS = 10_000.0  # a life above this says only that fatigue is no concern
_NARROW_MARGIN = 1.25
_MEANINGS: dict[Colour, str] = {"bad": "Too short", "warning": "Under 25 % to spare", "good": "Long enough"}


def years_of(damage_per_year: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / damage_per_year


def life_words(years: float) -> str:
    if math.isinf(years):
        return "unlimited"
    if years > FAR_BEYOND_YEARS:
        return f"over {format_number(FAR_BEYOND_YEARS)} years"
    return f"{format_number(years, LIFE_DIGITS)} years"


def life_colour(years: float, design_life: float) -> Colour:
    return "bad" if years < design_life else "warning" if years < _NARROW_MARGIN * design_life else "good"


def life_bars(
    key: str,
    title: str,
    names: Sequence[str],
    lives: Floats,
    design_life: float,
    label: str,
    tab: str,
    others: tuple[str, Floats] | None = None,
) -> Figure:
    """A bar for each life, coloured by whether it reaches the design life. `others` are marks on the same rows."""
    every = np.concatenate([lives, others[1] if others else [], [design_life]])
    every = np.minimum(every[every > 0], FAR_BEYOND_YEARS)
    low = 10.0 ** math.floor(math.log10(max(every.min() / 2, 1e-12)))
    ends, rows = np.clip(lives, low, FAR_BEYOND_YEARS), np.arange(len(names))
    colours = np.array([life_colour(life, design_life) for life in lives])
    series: list[Series] = [
        Bars(words, rows[among], ends[among], colour, width=0.56, base=low, horizontal=True)
        for colour, words in _MEANINGS.items()
        if (among := colours == colour).any()
    ]
    series.append(Level("", x=design_life, colour="ink"))
    beyond = np.maximum(ends, design_life)
    if others and np.isfinite(marks := np.clip(others[1], low, FAR_BEYOND_YEARS)).any():
        series.append(Scatter(others[0], marks, rows, "ink", "ring", 8))
        beyond = np.fmax(beyond, marks)
    series += [
        Text(life_words(life), 1.1 * at, row, anchor="right") for life, at, row in zip(lives, beyond, rows, strict=True)
    ]
    series.append(Text(f"Design life, {design_life:g} years", design_life, -0.72, anchor="right"))
    high = beyond.max() * (beyond.max() / low) ** 0.6  # room for the longest bar's text
    x = Axis(label, "years", log=True, limits=(low, high))
    y = Axis("", limits=(-1.05, len(names) - 0.5), reverse=True, categories=names)
    return Figure(key, title, x, y, series, tab)
