"""Some columns of a bare binary array, read in pieces so that the file's size does not matter."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.interruption import checkpoint
from engine.loads.load_file import damaged

_PIECE_BYTES = 1 << 20


@dataclass(frozen=True)
class BinaryArray:
    path: Path
    offset: int
    dtype: str
    rows: int
    width: int
    by_column: bool = False

    @property
    def end(self) -> int:
        return self.offset + self.rows * self.width * np.dtype(self.dtype).itemsize

    def check_size(self, exact: bool = False) -> None:
        """Refuse counts that the file cannot hold, before anything is allocated for them."""
        size = self.path.stat().st_size
        if self.rows < 0 or self.width < 1 or size < self.end or (exact and size != self.end):
            raise damaged(
                self.path,
                f"its header promises {self.rows:,} rows of {self.width:,} values, which take {self.end:,} bytes, "
                f"but it has {size:,}",
            )

    def read(self, columns: Sequence[int], rows: slice = slice(None)) -> Floats:
        start, stop, _ = rows.indices(self.rows)
        count = stop - start
        values = np.empty((len(columns), count))
        itemsize = np.dtype(self.dtype).itemsize
        # Not a memory map: a file that is cut short while it is mapped kills the process.
        with self.path.open("rb") as stream:

            def fill(piece: np.ndarray) -> np.ndarray:
                checkpoint()
                if stream.readinto(piece.data) != piece.nbytes:
                    raise damaged(self.path, "it ended while it was being read")
                return piece

            if self.by_column:
                for row, column in zip(values, columns, strict=True):
                    stream.seek(self.offset + (column * self.rows + start) * itemsize)
                    row[:] = fill(np.empty(count, self.dtype))
                return values
            stream.seek(self.offset + start * self.width * itemsize)
            piece_rows = max(min(_PIECE_BYTES // (self.width * itemsize), count), 1)
            buffer = np.empty((piece_rows, self.width), self.dtype)
            for first in range(0, count, piece_rows):
                values[:, first : first + piece_rows] = fill(buffer[: count - first]).T[list(columns)]
        return values


def label_text(raw: bytes) -> str:
    """A name or unit from a header. One file may mix UTF-8 and Latin-1, so each is decoded alone."""
    try:
        text = raw.decode("utf-8")
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    return text.replace("\0", " ").strip()
