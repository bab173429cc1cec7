"""What every reader returns: a file's channels and time axis, and a way to decode some of the channels."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError, suggestion
from engine.common.files import reason

_BATCH_BYTES = 256 << 20


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str
    detail: str = ""
    """What tells it from others of its name: a description, a station or an output group."""

    @property
    def valid(self) -> bool:
        """OpenFAST writes zeros, under the unit INVALID, for a channel that the model cannot give."""
        return self.unit.upper() != "INVALID"


class Channels(tuple[Channel, ...]):
    """The channels of a file, time excluded. Files with the same header share one of these."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(self))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """A name for each channel that no other has: its own, else with its detail, else numbered."""
        names = Counter(folded(channel.name) for channel in self)
        full = [_full_name(channel) if names[folded(channel.name)] > 1 else channel.name for channel in self]
        repeats, seen = Counter(map(folded, full)), Counter[str]()
        labels = []
        for name in full:
            seen[folded(name)] += 1
            labels.append(f"{name} #{seen[folded(name)]}" if repeats[folded(name)] > 1 else name)
        return tuple(labels)

    def matching(self, name: str) -> list[int]:
        """The valid channels that answer to a label, a name or a description, in any letter case."""
        return self._by_name.get(folded(name), [])

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        details: dict[str, list[int]] = {}
        names: dict[str, list[int]] = {}
        for index, channel in enumerate(self):
            if channel.valid:
                details.setdefault(folded(channel.detail), []).append(index)
                for name in {folded(channel.name), folded(_full_name(channel)), folded(self.labels[index])}:
                    names.setdefault(name, []).append(index)
        details.pop("", None)
        return details | names


@dataclass(frozen=True)
class TimeAxis:
    """Equal steps. `gaps` holds the time and length, in seconds, of the few places where samples are missing."""

    rows: int
    start_s: float
    step_s: float
    gaps: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True, eq=False)
class LoadFile:
    path: Path
    format: str
    channels: Channels
    time: TimeAxis
    decode: Callable[[Sequence[int], slice], Floats]
    """From columns, and a run of rows whose start and stop lie within the file."""
    notes: tuple[str, ...] = ()
    """What was skipped, for whoever inspects the file."""
    warnings: tuple[str, ...] = ()
    """What casts doubt on results from this file."""
    started: datetime | None = None

    def __post_init__(self) -> None:
        name, time = self.path.name, self.time
        if time.rows < 2:
            raise InputError(f"{name} holds fewer than two time steps. Run the simulation or the export again.")
        if not (1e-9 < time.step_s < 1e9 and abs(time.start_s) < 1e15):
            raise damaged(self.path, f"its time starts at {time.start_s:g} s and has a step of {time.step_s:g} s")
        if not self.channels:
            raise InputError(f"{name} holds no channel but time. Export it again with the loads.")

    @property
    def nbytes(self) -> int:
        """For the cache."""
        return 1000 + 300 * len(self.channels)

    def read(self, columns: Sequence[int], rows: slice = slice(None)) -> Floats:
        """One row for each of these channels, in the file's own units, over all time steps or a run of them."""
        try:
            with np.errstate(all="ignore"):  # a damaged value becomes NaN or inf, which its user then names
                return self.decode(columns, slice(*rows.indices(self.time.rows)[:2]))
        except OSError as error:
            raise unreadable(self.path, error) from error

    def batches(self, columns: Sequence[int]) -> Iterator[Sequence[int]]:
        """These columns in groups that are small enough to read at once."""
        size = max(_BATCH_BYTES // (8 * self.time.rows), 1)
        return (columns[first : first + size] for first in range(0, len(columns), size))

    def find(self, name: str) -> int:
        """The one channel of this name. Several will do only if they hold the same values."""
        found = self.channels.matching(name)
        if not found:
            if any(folded(channel.name) == folded(name) for channel in self.channels):
                raise InputError(
                    f'{self.path.name}: the channel "{name}" is marked INVALID, so the model did not compute it. '
                    "Choose another channel, or run a model that gives this one."
                )
            hint = suggestion(name, self.channels.labels)
            raise InputError(f'{self.path.name} has no channel "{name}".{hint} Choose one from its channel list.')
        if len(found) > 1 and not all(self._same(found[0], other) for other in found[1:]):
            options = ", ".join(f'"{self.channels.labels[index]}"' for index in found[:6])
            raise InputError(
                f'{self.path.name} has {len(found)} different channels called "{name}". Choose one, such as {options}.'
            )
        return found[0]

    def _same(self, one: int, other: int) -> bool:
        if self.channels[one].unit != self.channels[other].unit:
            return False
        first, second = self.read([one, other])
        return bool(np.allclose(first, second, rtol=1e-6, atol=0.0, equal_nan=True))


def folded(name: str) -> str:
    """A name without its letter case and its padding."""
    return " ".join(name.split()).casefold()


def damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path.name} is cut off or damaged: {cause}. Copy it again, or run the simulation again.")


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path.name} cannot be read: {reason(error)}. Check that {path} exists and that you may open it."
    )


def _full_name(channel: Channel) -> str:
    return f"{channel.name} ({channel.detail})" if channel.detail else channel.name
