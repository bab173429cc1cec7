"""Rolling elements in motion, as plain data. Seen looking downwind; angles run clockwise from the top."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.common.arrays import Floats
from engine.results.figures import Axis, Figure


@dataclass(frozen=True, eq=False)
class Ring:
    """One row of elements, or one diagonal of a row of balls."""

    label: str
    angles_rad: Floats
    """(steps, elements), unwrapped in time, so that frames between steps can be interpolated."""
    values: Floats
    """(steps, elements): what colours each element."""


@dataclass(frozen=True, eq=False)
class Wheel:
    """One bearing. Its rings are drawn one inside the other, the first outermost."""

    label: str
    rings: Sequence[Ring]
    load_y: Floats | None = None
    """(steps,): the load vector, drawn from the centre with its trail. y points left, z up."""
    load_z: Floats | None = None
    load: Axis | None = None
    """The name and unit of the load vector."""


@dataclass(frozen=True, eq=False)
class Clip:
    time_s: Floats
    wheels: Sequence[Wheel]
    scale: Axis
    """The colour bar. Its `limits` are required, so that a colour means the same in every frame."""
    history: Figure | None = None
    """Against time in seconds; a cursor runs along it."""
    worst_time_s: float | None = None
    speed: float = 1.0
    """Seconds of the clip to play in a second, at first."""
    trail_s: float = 2.4
    looking: str = "downwind"


@dataclass(frozen=True, eq=False)
class Animation:
    """Clips to choose from, such as the cases of a campaign. One is made only when it is wanted, on a worker thread."""

    names: Sequence[str]
    load: Callable[[int], Clip]
    label: str = "Case"
    default: int = 0
    tab: str = "Animation"


@dataclass(frozen=True)
class Moment:
    """A stretch of one clip. The animation goes to its start."""

    clip: int
    start_s: float
    end_s: float
