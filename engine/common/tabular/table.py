"""A table that has been read: its header, and its cells as numbers."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from engine.common.arrays import Bools, Floats, Ints
from engine.common.errors import InputError
from engine.common.tabular import scan
from engine.common.tabular.layout import BLANKS, MISSING_WORDS, Layout, find_layout, split_cells
from engine.common.tabular.source import HEAD_BYTES, read_content

_LAYOUT_LINES = 1200
_MOST_CELLS = 10**9
_MISSING = np.array([int.from_bytes(word.encode()) for word in MISSING_WORDS], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class DataTable:
    name: str
    """The file's name, for messages."""
    preamble: list[str]
    layout: Layout
    values: Floats
    """[column, row]. NaN stands for an empty cell, a word such as NaN or None, and for text."""
    text: Bools
    """[column, row]: cells that are neither numbers nor missing. A row of shifted cells is text throughout."""
    lines: Ints
    cut_off: bool
    """The last row is shorter than the one before it and has no line end."""
    _content: bytes
    _starts: Ints
    _stops: Ints

    @property
    def names(self) -> list[str]:
        return self.layout.names

    @property
    def below_names(self) -> list[list[str]]:
        return self.layout.below_names

    @property
    def names_line(self) -> int | None:
        return None if self.layout.names_index is None else self.layout.names_index + 1

    @property
    def rows(self) -> int:
        return len(self.lines)

    def cells(self, column: int, longest: int = 40) -> NDArray[np.bytes_]:
        """A column as it is written, in UTF-8."""
        cells = np.zeros((self.rows, longest), dtype=np.uint8)
        data = np.frombuffer(self._content, dtype=np.uint8)
        scan.copy_cells(data, self._starts, self._stops, ord(self.layout.separator), column, cells)
        return cells.view(f"S{longest}").ravel()

    def row_cells(self, row: int) -> list[str]:
        line = self._content[self._starts[row] : self._stops[row]].decode(errors="replace")
        return split_cells(line, self.layout.separator)

    def first_text(self, column: int) -> tuple[int, str] | None:
        """The line and content of the column's first cell that is neither a number nor missing."""
        if not self.text[column].any():
            return None
        row = int(self.text[column].argmax())
        cells = self.row_cells(row)
        too_few = self.layout.separator == BLANKS and len(cells) < len(self.names)
        shifted = (too_few or any(cells[len(self.names) :])) and not self.layout.ends_in_text
        content = (
            f"{len(cells)} cells under {len(self.names)} names" if shifted else "".join(cells[column : column + 1])
        )
        return int(self.lines[row]), content[:60]


def read_table(path: Path, head: bool = False) -> DataTable:
    """Read a text file, packed or not, or a workbook. With `head`, only the first rows are read."""
    return parse_table(read_content(path, head), path.name)


def parse_table(content: bytes, name: str) -> DataTable:
    """Recognise and read the table in UTF-8 text."""
    raw_lines = content[:HEAD_BYTES].splitlines(keepends=True)
    if len(content) > HEAD_BYTES and len(raw_lines) > 1:
        raw_lines.pop()
    first_lines = [line.decode(errors="replace").rstrip("\r\n").replace("\0", "") for line in raw_lines[:_LAYOUT_LINES]]
    layout = find_layout(first_lines, name)
    data = np.frombuffer(content, dtype=np.uint8)
    separator, width = ord(layout.separator), len(layout.names)

    places = np.empty((3, content.count(b"\n") + content.count(b"\r") + 1), dtype=np.int64)
    offset = sum(map(len, raw_lines[: layout.data_index]))
    count = scan.find_rows(data, offset, layout.data_index + 1, separator, places[0], places[1], places[2])
    while count and not any(48 <= byte <= 57 for byte in content[places[0, count - 1] : places[1, count - 1]]):
        count -= 1  # a closing remark
    if count * width > min(_MOST_CELLS, 10**6 + 50 * len(content)):
        raise InputError(f"{name} has {width:,} columns in {count:,} rows, which is too many. Keep fewer columns.")
    starts, stops, lines = (row[:count].copy() for row in places)

    values, text = np.empty((width, count)), np.zeros((width + 1, count), dtype=np.bool_)
    scan.read_cells(data, starts, stops, separator, ord(layout.decimal or "\0"), _MISSING, values, text)
    if not layout.ends_in_text and text[width].any():
        values[:, text[width]] = np.nan
        text[:, text[width].copy()] = True
    last_widths = [
        len(split_cells(content[start:stop].decode(errors="replace"), layout.separator))
        for start, stop in zip(starts[-2:], stops[-2:], strict=True)
    ]
    cut_off = count > 1 and bool(stops[-1] == len(content)) and last_widths[1] < last_widths[0]
    preamble = first_lines[: layout.data_index if layout.names_index is None else layout.names_index]
    return DataTable(name, preamble, layout, values, text[:width], lines, cut_off, content, starts, stops)
