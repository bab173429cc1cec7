"""A Matplotlib figure as a plain sheet, on which everything is placed in points from its lower left corner.

Matplotlib's own axes, ticks and legends take three quarters of the time of a plot, and a report has a hundred plots.
"""

import logging
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeVar

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.report.fonts import Fonts, printable
from engine.report.scales import Scale, numbers
from engine.results.figures import Series
from engine.results.palette import shade

TEXT_PT = 7.5
LINE_PT = 1.25 * TEXT_PT
FRAME = "#9AA5B1"
GRID = "#E4E8ED"
_Artist = TypeVar("_Artist", bound=Artist)
_STYLE: dict[Any, Any] = {
    "font.size": TEXT_PT,
    "text.parse_math": False,  # a name such as $x_1$ comes out as typed
    "text.color": shade("ink"),
    "text.hinting": "no_hinting",
    "lines.solid_capstyle": "butt",
    "path.simplify_threshold": 0.08,
    "svg.hashsalt": "loadzone",  # the same figure gives the same file
}
_one_at_a_time = threading.RLock()  # Matplotlib's settings and font cache belong to the whole process

# Characters that no font has are reported by `Fonts.notes`; a fallback font need not have every weight.
warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from", UserWarning)
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


@contextmanager
def styled(fonts: Fonts, settings: dict[Any, Any] | None = None) -> Iterator[None]:
    """Make and save sheets inside this. A user's own Matplotlib settings have no effect here."""
    with _one_at_a_time:
        now = dict.items(matplotlib.rcParams)  # as stored: asking for the backend would load one
        defaults = {key: _defaults()[key] for key, value in now if _defaults().get(key, value) != value}
        chosen: Any = defaults | _STYLE | {"font.family": fonts.families} | (settings or {})
        with matplotlib.rc_context(chosen):
            yield


@cache
def _defaults() -> dict[Any, Any]:
    return {key: value for key, value in dict.items(matplotlib.rcParamsDefault) if not key.startswith("backend")}


def line_count(text: str) -> int:
    return text.count("\n") + 1 if text else 0


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def corners(self) -> Floats:
        left, bottom, right, top = self
        return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def circle(centre: ArrayLike, radius: float) -> Floats:
    turn = np.linspace(0, 2 * np.pi, 97)
    return np.asarray(centre) + radius * np.column_stack([np.sin(turn), np.cos(turn)])


class Sheet:
    """What is added later lies on top, but for texts, which lie over all else."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure((width / 72, height / 72), dpi=72, facecolor="white")
        self.points = Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans

    def add(self, artist: _Artist, clip: Path | None = None) -> _Artist:
        artist.set_transform(self.points)
        artist.set_zorder(2 if isinstance(artist, Text) else 1)
        artist.set_snap(False)
        if clip is not None:
            artist.set_clip_path(clip, self.points)
        self.figure.add_artist(artist)
        return artist

    def write(self, text: str, x: float, y: float, **style: Any) -> None:
        self.add(Text(x, y, printable(text), **style))

    def line(self, points: ArrayLike, clip: Path | None = None, **style: Any) -> Line2D:
        x, y = np.reshape(points, (-1, 2)).T
        return self.add(Line2D(x, y, **style), clip)

    def strokes(self, pieces: Sequence[ArrayLike], colour: str, width: float) -> None:
        if pieces:
            path = Path.make_compound_path(*(Path(np.asarray(piece, dtype=np.float64)) for piece in pieces))
            self.add(PathPatch(path, fill=False, edgecolor=colour, linewidth=width))

    def fill(self, outlines: Sequence[Floats], clip: Path | None = None, **style: Any) -> None:
        """A hole runs the other way round than the outline that holds it."""
        if len(outlines):
            path = Path.make_compound_path(*(closed(outline) for outline in outlines))
            self.add(PathPatch(path, **{"linewidth": 0.0, "edgecolor": "none"} | style), clip)


def closed(outline: Floats) -> Path:
    return Path(np.vstack([outline, outline[:1]]), closed=True)


@dataclass(frozen=True)
class Canvas:
    """The part of a sheet on which a figure's series lie, and how their values map to it."""

    sheet: Sheet
    area: Box
    x: Scale
    y: Scale
    series: Sequence[Series]
    polar: bool = False

    @property
    def clip(self) -> Path:
        return closed(circle(self.area.centre, self.area.width / 2) if self.polar else self.area.corners)

    def place(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Points (..., 2) on the sheet; NaN for a value that its axis cannot show."""
        up = self.y.shares(y)
        if self.polar:
            angles, radii = np.broadcast_arrays(np.radians(numbers(x)), np.maximum(up, 0.0) * self.area.width / 2)
            return self.area.centre + np.stack([radii * np.sin(angles), radii * np.cos(angles)], axis=-1)
        across, up = np.broadcast_arrays(self.x.shares(x), up)
        return self.area[:2] + np.stack([across * self.area.width, up * self.area.height], axis=-1)
