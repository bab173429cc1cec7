"""One load case: a run, the part of it that counts, its role in the campaign, and its signals in SI units."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache, partial
from pathlib import Path
from typing import Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import Action, InputError
from engine.loads.load_file import LoadFile
from engine.loads.mapping import SignalFinder, SignalMapping, Source, finder_for
from engine.loads.reading import RunStamp, open_stamped, run_stamp
from engine.loads.signals import BLADES, SIGNALS, known_signal, root_loads
from engine.loads.units import result_unit, units_of

Role = Literal["production", "idling", "event", "extreme"]
_PIECE_ROWS = 2**19


class FileChanged(InputError):
    """A file changed under a job. Running again mends that, so leaving it out is not offered."""


@dataclass(frozen=True)
class Case:
    """Holds no data, so it is cheap to keep, to pickle and to use in a cache key."""

    name: str
    path: Path
    stamp: RunStamp
    mapping: SignalMapping
    first_row: int
    rows: int
    start_s: float
    step_s: float
    wind_speed_m_s: float | None = None
    role: Role = "production"
    group: int = 0
    hours_per_year: float | None = None
    time_share: float = 0.0
    """Of an idling case's whole group."""
    events_per_year: float = 0.0
    """Of this case alone."""
    load_factor: float = 1.0
    leave_out: Action | None = field(default=None, compare=False, repr=False)
    is_part: bool = False

    @classmethod
    def open(cls, path: Path, mapping: SignalMapping, skip_s: float = 0.0, stamp: RunStamp | None = None) -> "Case":
        """The case of a run's main file, less its first `skip_s` seconds."""
        stamp = stamp or run_stamp(path)
        time = open_stamped(stamp).time
        first_row = int(min(max(np.ceil(skip_s / time.step_s - 0.01), 0), time.rows))  # steps carry float32 noise
        if time.rows - first_row < 2:
            raise InputError(
                f"{path.name} lasts {(time.rows - 1) * time.step_s:g} s, so nothing is left after the first "
                f"{skip_s:g} s. Shorten the start-up time to skip."
            )
        start_s = time.start_s + first_row * time.step_s
        return cls(path.name, path, stamp, mapping, first_row, time.rows - first_row, start_s, time.step_s)

    @property
    def file(self) -> LoadFile:
        return open_stamped(self.stamp)

    @property
    def finder(self) -> SignalFinder:
        return finder_for(self.file.channels, self.mapping)

    @property
    def duration_s(self) -> float:
        return (self.rows - 1) * self.step_s

    @property
    def time_s(self) -> Floats:
        return self.start_s + self.step_s * np.arange(self.rows)

    @property
    def gaps(self) -> tuple[tuple[float, float], ...]:
        """Time and length, in seconds, of each place where samples are missing."""
        return tuple(gap for gap in self.file.time.gaps if gap[0] >= self.start_s)

    @property
    def started(self) -> datetime | None:
        """The date of the first sample, if the file has dates."""
        started = self.file.started
        return started and started + timedelta(seconds=self.first_row * self.step_s)

    def part(self, start: int, stop: int) -> "Case":
        """These of its steps as a case, for which only they are read."""
        start, stop = max(start, 0), min(stop, self.rows)
        if stop - start == self.rows:
            return self
        start_s = self.start_s + start * self.step_s
        return replace(self, first_row=self.first_row + start, rows=stop - start, start_s=start_s, is_part=True)

    def has(self, name: str) -> bool:
        """Also true of a signal whose channel or unit is wrong, so that asking for it names the fault."""
        finder = self.finder
        try:
            return finder.optional(name) is not None
        except InputError:
            return True

    def blades(self) -> tuple[int, ...]:
        """The blades that have a pitch angle and the root loads that a pitch bearing carries (all but Mz)."""
        return tuple(k for k in BLADES if all(map(self.has, (f"pitch{k}", *root_loads(k)[:5]))))

    def source(self, name: str) -> Source:
        finder = self.finder
        with self.blamed(f"{self.name}: "):
            return finder.source(name)

    def signal(self, name: str) -> Floats:
        return self.signals(name)[0]

    def signals(self, *names: str) -> tuple[Floats, ...]:
        """Finite arrays in SI units. They are cached and shared: never write to them."""
        self.require_unchanged()

        @cache
        def together() -> dict[int, Floats]:
            return self._columns(sorted({column for name in names for column in self.source(name).columns}))

        def compute(name: str) -> Floats:
            source = self.source(name)
            if self.is_part or self.rows <= _PIECE_ROWS:
                return self._evaluate(source, together())
            return self._evaluated([source])[0]

        if self.is_part:  # the many parts of a long case would only crowd the cache
            return tuple(map(compute, names))
        key = ("signal", self.stamp, self.mapping, self.first_row)
        return tuple(cached((key, name), partial(compute, name)) for name in names)

    def read_available(self, *names: str) -> tuple[dict[str, Floats], dict[str, str]]:
        """Those of these signals that the file has, uncached, and the fault of each that it has but cannot give."""
        present = [name for name in names if self.has(name)]
        try:
            return dict(zip(present, self._evaluated([self.source(name) for name in present]), strict=True)), {}
        except FileChanged:
            raise
        except InputError as error:
            if len(present) == 1:
                return {}, {present[0]: str(error)}
        found: dict[str, Floats] = {}
        faults: dict[str, str] = {}
        for one_found, one_fault in map(self.read_available, present):
            found |= one_found
            faults |= one_fault
        return found, faults

    def traces(self, names: Sequence[str]) -> Iterator[tuple[Floats, str]]:
        """Values and unit of each channel or named signal, with loads in kN and kN·m. Nothing is kept."""
        file = self.file
        with self.blamed():
            columns = {name: file.find(name) for name in names if not self._means_signal(name)}
        # The signals of a long case are worked out one by one.
        signals = [name for name in names if name not in columns and self.rows <= _PIECE_ROWS]
        shared = self._columns(sorted({column for name in signals for column in self.source(name).columns}))
        for batch in file.batches(range(len(names))):
            values = self._columns([columns[names[place]] for place in batch if names[place] in columns])
            for name in (names[place] for place in batch):
                if name in columns:
                    unit, factor = result_unit(file.channels[columns[name]].unit)
                    # A batch of one is a very long channel, which has no room for a copy.
                    target = values[columns[name]] if len(batch) == 1 and self.rows > _PIECE_ROWS else None
                    yield np.multiply(values[columns[name]], factor, out=target), unit
                    del target
                else:
                    yield self.shown_signal(name, shared)
            del values  # before the next batch is read

    def shown_signal(self, name: str, columns: dict[int, Floats] | None = None) -> tuple[Floats, str]:
        """A signal in the unit that results use for it, and that unit. It is not cached. columns: if at hand."""
        source = self.source(name)
        unit = units_of(known_signal(name).quantity)[0]
        values = self._evaluate(source, columns) if columns else self._evaluated([source])[0]
        values /= unit.to_si
        return values, unit.symbol

    def require_unchanged(self) -> None:
        with self.blamed():
            now = run_stamp(self.path)
        if now != self.stamp:
            raise FileChanged(f"{self.name} changed on disk while it was in use. Run again once it is complete.")

    @contextmanager
    def blamed(self, prefix: str = "") -> Iterator[None]:
        """Errors raised inside get this case's name in front, and offer to leave it out."""
        try:
            yield
        except FileChanged:
            raise
        except InputError as error:
            message = prefix + str(error)
            if self.name not in message:
                message = f"{self.name}: {message}"
            raise InputError(message, error.actions or ((self.leave_out,) if self.leave_out else ())) from error

    def _means_signal(self, name: str) -> bool:
        is_chosen = any(name == signal for signal, _ in self.mapping.choices)
        return is_chosen or (name in SIGNALS and not self.file.channels.matching(name))

    def _columns(self, columns: Sequence[int]) -> dict[int, Floats]:
        if not columns:
            return {}
        with self.blamed():
            try:
                values = self.file.read(columns, slice(self.first_row, self.first_row + self.rows))
            finally:
                self.require_unchanged()
            if not _is_finite(values):
                for column, row in zip(columns, values, strict=True):
                    self._require_finite(column, row)
        return dict(zip(columns, values, strict=True))

    def _require_finite(self, column: int, values: Floats) -> None:
        if _is_finite(values):
            return
        if self.is_part:  # so that the later ones are counted too
            values = self.file.read([column], slice(self.first_row, None))[0]
        bad = ~(np.abs(values) < 1e30)
        raise InputError(
            f'{self.name}: the channel "{self.file.channels.labels[column]}" has {int(bad.sum()):,} values that are '
            f"NaN, missing or out of all range, the first at {self.start_s + self.step_s * int(bad.argmax()):g} s. "
            "Mend the file, run the simulation again, or leave the file out."
        )

    def _evaluated(self, sources: Sequence[Source]) -> list[Floats]:
        """New arrays. Those of a long case are filled in pieces: a turned load takes six times its size to work out."""
        columns = sorted({column for source in sources for column in source.columns})
        if self.rows <= _PIECE_ROWS:
            values = self._columns(columns)
            return [self._evaluate(source, values) for source in sources]
        signals = [np.empty(self.rows) for _ in sources]
        for first in range(0, self.rows, _PIECE_ROWS):
            for signal, piece in zip(signals, self.part(first, first + _PIECE_ROWS)._evaluated(sources), strict=True):
                signal[first : first + _PIECE_ROWS] = piece
        return signals

    def _evaluate(self, source: Source, columns: dict[int, Floats]) -> Floats:
        with self.blamed(f"{self.name}: "):
            return source.evaluate(columns)


def _is_finite(values: Floats) -> bool:
    return bool(values.min() > -1e30 and values.max() < 1e30)  # false for NaN too
