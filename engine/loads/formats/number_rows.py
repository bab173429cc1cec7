"""Rows of numbers between blanks, as solvers print them, read in pieces."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.interruption import checkpoint
from engine.common.tabular.spool import Spool
from engine.loads.load_file import damaged

_PIECE_BYTES = 4 << 20
_KEEP_WHOLE_BYTES = 64 << 20  # parsing costs the same for one column as for all, so a larger file waits on disk
_NO_E = re.compile(r"(?<=\d)([+-]\d{3})$")  # Fortran drops the E of a three-digit exponent
_SENTENCE = re.compile(r"\s*(?!nan|inf)[a-z]{2,} [a-z]+ ", re.IGNORECASE)


@dataclass(frozen=True)
class NumberRows:
    path: Path
    width: int
    header_lines: int = 0
    encoding: str = "latin-1"

    def read(self, columns: Sequence[int], rows: slice = slice(None)) -> Floats:
        """One row for each of these columns. What is no number, such as a field of asterisks, becomes NaN."""
        status = self.path.stat()
        key = ("number rows", self, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if status.st_size > _KEEP_WHOLE_BYTES:
            return cached((key, "spooled"), lambda: Spool(piece.T for piece in self._pieces())).read(rows, columns)
        return cached(key, self._parse)[list(columns), rows]

    def read_after_time(self, columns: Sequence[int], rows: slice) -> Floats:
        """With columns counted from the second, as a file's channels are."""
        return self.read([column + 1 for column in columns], rows)

    def _parse(self) -> Floats:
        return np.concatenate([np.empty((self.width, 0)), *(piece.T.copy() for piece in self._pieces())], axis=1)

    def _pieces(self) -> Iterator[Floats]:
        line_number, last_two = self.header_lines, ["", ""]
        with self.path.open(encoding=self.encoding, errors="replace") as stream:
            for _ in range(self.header_lines):
                stream.readline()
            while lines := stream.readlines(_PIECE_BYTES):
                checkpoint()
                last_two = (last_two + lines[-2:])[-2:]
                count = len(lines)
                while lines and (not lines[-1].strip() or _SENTENCE.match(lines[-1])):  # a closing remark
                    lines.pop()
                if lines:
                    yield self._numbers(lines, line_number)
                line_number += count
        self._check_last_number(*last_two)

    def _numbers(self, lines: list[str], lines_before: int) -> Floats:
        try:
            values = np.loadtxt(lines, ndmin=2, comments=None)
            if values.shape[1] == self.width:
                return values
        except ValueError:
            pass
        rows = []
        for number, line in enumerate(lines, start=lines_before + 1):
            fields = line.split()
            if len(fields) == self.width:
                rows.append([_number(field) for field in fields])
            elif fields:
                raise damaged(self.path, f"line {number:,} has {len(fields)} values in place of {self.width}")
        return np.array(rows, dtype=np.float64).reshape(-1, self.width)

    def _check_last_number(self, before: str, last: str) -> None:
        """A file cut inside its last number, 1.03 of 1.036E+03, would otherwise pass."""
        if not before.split() or not last.split() or last[-1].isspace() or _SENTENCE.match(last):
            return
        usual, final = before.split()[-1].upper(), last.split()[-1].upper()
        if len(final.partition("E")[2]) < len(usual.partition("E")[2]):
            raise damaged(self.path, f'it ends in the middle of the number "{final}"')


def _number(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        try:
            return float(_NO_E.sub(r"E\1", field.upper().replace("D", "E")))
        except ValueError:
            return np.nan
