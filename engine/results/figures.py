"""Figures as plain data. Values are in the units that the axes name; NaN leaves a gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from engine.common.errors import KeyPath

Colour = int | Literal["ink", "muted", "good", "warning", "bad", "steel", "element", "paper"] | None
"""A place in the palette or a meaning; None takes the next place. The theme decides the shade."""
Point = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    label: str
    unit: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None
    reverse: bool = False
    categories: Sequence[str] = ()
    """Names for the positions 0, 1, 2…"""

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    """For the legend; empty leaves it out."""
    x: ArrayLike
    y: ArrayLike
    colour: Colour = None
    style: Literal["solid", "dashed", "dotted"] = "solid"
    width: float = 1.5
    markers: bool = False
    fill_to: ArrayLike | None = None
    """Shades the band between y and this number or array."""
    right_axis: bool = False


@dataclass(frozen=True, eq=False)
class Scatter:
    label: str
    x: ArrayLike
    y: ArrayLike
    colour: Colour = None
    marker: Literal["dot", "ring", "cross", "star", "square", "triangle"] = "dot"
    size: float = 6.0
    """In points."""
    right_axis: bool = False
    options: ArrayLike | None = None
    """For each point, the option of the figure's chooser that a click picks."""


@dataclass(frozen=True, eq=False)
class Bars:
    """Bars centred on x. Several in a figure stand side by side, unless they give `width` or `base`."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: Colour = None
    width: ArrayLike | None = None
    base: ArrayLike | None = None
    """Where each bar starts, for stacks; y is where it ends."""
    horizontal: bool = False
    """Then x is the place on the vertical axis, and y the value along the horizontal one."""
    right_axis: bool = False


@dataclass(frozen=True, eq=False)
class Heatmap:
    """Cells centred on x and y, which rise but need not be evenly spaced. z has shape (len(y), len(x))."""

    x: ArrayLike
    y: ArrayLike
    z: ArrayLike
    scale: Axis
    """The colour bar; `log` and `limits` apply."""
    options: ArrayLike | None = None
    """For each cell, the option of the figure's chooser that a click picks."""


@dataclass(frozen=True)
class Level:
    """A line across the whole plot at one x or one y: a limit, a harmonic, the design life."""

    label: str
    x: float | None = None
    y: float | None = None
    colour: Colour = "muted"


@dataclass(frozen=True, eq=False)
class Spans:
    """Shaded stretches of the x axis, over the plot's whole height."""

    label: str
    starts: ArrayLike
    ends: ArrayLike
    colour: Colour = None


@dataclass(frozen=True, eq=False)
class Shape:
    """A filled outline in a drawing. NaN separates several outlines; one inside another is a hole."""

    x: ArrayLike
    y: ArrayLike
    fill: Colour = "steel"
    """None leaves it unfilled."""
    label: str = ""


@dataclass(frozen=True)
class Text:
    text: str
    x: float
    y: float
    colour: Colour = "ink"
    anchor: Literal["centre", "left", "right", "above", "below"] = "centre"
    """Where the text stands, seen from the point."""


@dataclass(frozen=True)
class Arrow:
    start: Point
    end: Point
    text: str = ""
    colour: Colour = "ink"


@dataclass(frozen=True)
class Dimension:
    """A measured length in a drawing. It lights up while its field is being edited."""

    text: str
    start: Point
    end: Point
    field: KeyPath = ()
    """Within the item: ("roller_length_mm",) or ("sections", 0, "length_mm")."""
    offset: float = 0.0
    """How far the dimension line lies from the two points, to the left of start → end."""
    minor: bool = False
    """Shown only while its field is being edited, to keep the drawing clear."""
    estimated: bool = False


@dataclass(frozen=True)
class Handle:
    """A point that can be dragged along x. Its x is written to a field of the item."""

    label: str
    x: float
    y: float
    field: KeyPath
    limits: tuple[float, float]
    step: float = 1.0


Series = Line | Scatter | Bars | Heatmap | Level | Spans | Shape | Text | Arrow | Dimension | Handle


@dataclass(frozen=True, eq=False)
class Figure:
    """kind "polar": x is an angle in degrees, clockwise from the top, and y the radius; takes lines, scatter and bars.
    kind "drawing": to scale, with no axes.
    """

    key: str
    """Unique within a result, and the same from run to run: the baseline's ghost is matched by it."""
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    tab: str = "Figures"
    """Figures of one tab share a page. Two to four look best."""
    kind: Literal["plot", "polar", "drawing"] = "plot"
    right: Axis | None = None
    equal_scales: bool = False
    wide: bool = False
    """Takes a whole row of its page."""
    note: str = ""
    """A sentence under the figure that says how to read it."""
    chooser: str = ""
    """The key of the chooser that a click on a point or cell sets."""


def drawing(key: str, title: str, series: Sequence[Series], tab: str = "Drawing", wide: bool = False) -> Figure:
    """A drawing to scale, in millimetres."""
    return Figure(key, title, Axis("x", "mm"), Axis("y", "mm"), series, tab, "drawing", equal_scales=True, wide=wide)
