"""A table of numbers that waits in a temporary file, since it is too long for memory."""

import tempfile
import threading
import weakref
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.common.errors import InputError
from engine.common.interruption import checkpoint

_LEAST_CHARGE_BYTES, _MOST_CHARGE_BYTES = 8 << 20, 64 << 20


class Spool:
    """Blocks (columns, rows) of one width, joined end to end. The file goes when the spool does."""

    def __init__(self, blocks: Iterable[Floats] = ()) -> None:
        self.width = 0
        self._edges = [0]
        self._offsets: list[Ints] = []  # by block and column; −1 where a column keeps one value, which takes no room
        self._openings: list[Floats] = []
        self._size_bytes = 0
        self._lock = threading.Lock()
        try:
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        except OSError as error:
            raise _no_room(error) from error
        weakref.finalize(self, self._file.close)
        for block in blocks:
            self.append(block)

    @property
    def rows(self) -> int:
        return self._edges[-1]

    @property
    def nbytes(self) -> int:
        """What the cache is charged, so that its budget also bounds the open files and the room that they take."""
        return min(max(self._size_bytes // 16, _LEAST_CHARGE_BYTES), _MOST_CHARGE_BYTES)

    def append(self, block: Floats) -> None:
        checkpoint()
        self.width, rows = block.shape
        offsets = np.full(self.width, -1)
        with self._lock:
            for place, column in enumerate(np.ascontiguousarray(block, dtype=np.float64)):
                if rows and (column[-1] != column[0] or (column != column[0]).any()):
                    offsets[place] = self._size_bytes
                    self._write(column.data.cast("B"))
            self._offsets.append(offsets)
            self._openings.append(block[:, 0].copy() if rows else np.zeros(self.width))
            self._edges.append(self.rows + rows)

    def read(self, rows: slice = slice(None), columns: Sequence[int] | None = None) -> Floats:
        """A run of rows, whatever blocks it lies in."""
        columns = range(self.width) if columns is None else columns
        start, stop, _ = rows.indices(self.rows)
        values, at = np.empty((len(columns), max(stop - start, 0))), start
        while at < stop:
            checkpoint()
            block = bisect_right(self._edges, at) - 1
            end = min(self._edges[block + 1], stop)
            for target, column in zip(values[:, at - start : end - start], columns, strict=True):
                if (offset := int(self._offsets[block][column])) < 0:
                    target[:] = self._openings[block][column]
                else:
                    self._fill(target.data.cast("B"), offset + target.itemsize * (at - self._edges[block]))
            at = end
        return values

    def __iter__(self) -> Iterator[Floats]:
        """The blocks as they were appended, as often as they are asked for."""
        return (self.read(slice(*self._edges[block : block + 2])) for block in range(len(self._offsets)))

    def _write(self, data: memoryview) -> None:
        try:
            self._file.seek(self._size_bytes)
            while data:
                written = self._file.write(data)
                data, self._size_bytes = data[written:], self._size_bytes + written
        except OSError as error:
            raise _no_room(error) from error

    def _fill(self, target: memoryview, offset: int) -> None:
        with self._lock:
            self._file.seek(offset)
            while target:
                if not (count := self._file.readinto(target)):
                    raise OSError("a temporary file was cut short")
                target = target[count:]


def _no_room(error: OSError) -> InputError:
    return InputError(
        f"A record is too long to hold in memory, and cannot be written to {tempfile.gettempdir()}: "
        f"{error.strerror}. Make room there, or cut the file into shorter ones."
    )
