"""WAsP's frequency table (.tab): shares of the time by sector and speed, with no time series."""

import re
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.wind.sample import Sample, make_sample
from engine.wind.shear import HIGHEST_SPEED_M_S

LAYOUT = (
    "A WAsP table has a title; a line of two coordinates and the height; a line of the sector count, a speed factor "
    "and a direction offset; a line with one share for each sector; and then a line for each bin."
)
_POINTS_IN_BIN = 20
_NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@dataclass(frozen=True, eq=False)
class FrequencyTable:
    name: str
    height_m: float
    directions_deg: Floats
    edges_m_s: Floats
    shares: Floats
    """[sector, bin]; they sum to 1."""

    @property
    def mean_m_s(self) -> float:
        return float(self.shares.sum(axis=0) @ (self.edges_m_s[1:] + self.edges_m_s[:-1]) / 2)

    def sample(self, factor: float) -> Sample:
        """Each bin's share spread evenly over it, with the speeds multiplied by a factor."""
        widths, shares = factor * np.diff(self.edges_m_s), self.shares.sum(axis=0)
        places = (np.arange(_POINTS_IN_BIN) + 0.5) / _POINTS_IN_BIN
        speeds = factor * self.edges_m_s[:-1, None] + widths[:, None] * places
        return make_sample(speeds.ravel(), np.repeat(shares, _POINTS_IN_BIN), float(widths @ shares))


def _numbers(line: bytes) -> list[float] | None:
    """The numbers that begin a line, as WAsP or a spreadsheet saved it. Words may follow them, but no more numbers."""
    cells = re.sub(rb"[\s;]+", b" ", line.replace(b'","', b" ").replace(b'"', b"")).strip(b" ,")
    commas_part_cells = b" " not in cells or b", " in cells or b"." in cells
    words = cells.replace(b",", b" " if commas_part_cells else b".").split()
    numbers = [float(word) for word in takewhile(_NUMBER.fullmatch, words)]
    if not numbers or any(map(_NUMBER.fullmatch, words[len(numbers) :])) or not np.isfinite(numbers).all():
        return None
    return numbers


def _is_blank(line: bytes) -> bool:
    return not line.strip(b' \t",;')


def _title_lines(content: bytes) -> int | None:
    """After the title come a position with a height, the sector count with two settings, and the sectors' shares."""
    head = enumerate(content[:8000].splitlines()[:12])
    lines = [(index, _numbers(line) or []) for index, line in head if not _is_blank(line)]
    for (index, position), (_, settings), (_, sectors) in zip(lines, lines[1:], lines[2:], strict=False):
        if len(position) == 3 and len(settings) in (3, 4) and 0 < settings[0] == len(sectors):
            return index
        if position and index:
            break
    return None


def is_frequency_table(content: bytes) -> bool:
    return _title_lines(content) is not None


def parse_frequency_table(content: bytes, name: str) -> FrequencyTable:
    numbered = list(enumerate(content.splitlines(), 1))[_title_lines(content) :]
    lines = [(number, line) for number, line in numbered if not _is_blank(line)]
    position, settings, sector_shares = (np.array(_numbers(line)) for _, line in lines[:3])
    sectors, factor, offset = len(sector_shares), settings[1], settings[2]
    rows = []
    for number, line in lines[3:]:
        row = _numbers(line)
        if row is None or len(row) != sectors + 1 or min(row) < 0:
            raise InputError(
                f"{name}, line {number}: a bin needs its upper speed and {sectors} shares, none negative. "
                "The file may be cut off, or have a column too many; export it again."
            )
        rows.append(row)
    table = np.array(rows).reshape(-1, sectors + 1)
    edges, within = np.concatenate(([0.0], factor * table[:, 0])), table[:, 1:].T
    totals = within.sum(axis=1, keepdims=True)
    if not (np.diff(edges) > 0).all() or edges[-1] > 2 * HIGHEST_SPEED_M_S or not 0 < position[2] <= 2000:
        raise InputError(f"{name} needs a height above 0 in line 2, and speeds in m/s that rise from bin to bin.")
    # Shares are per mille in each sector, or counts; a sum a little short of 1000 means that the tail is lost.
    short = (totals[:, 0] < 980) & (sector_shares > 0)
    if (
        sector_shares.min() < 0
        or not (totals[:, 0] @ sector_shares) > 0
        or (short.all() and abs(totals.mean() - 100) > 2)
    ):
        raise InputError(f"{name}: the shares of each sector should add up to 1000, and do not. Export the file again.")
    shares = within / np.where(totals > 0, totals, 1) * sector_shares[:, None]
    return FrequencyTable(
        name, float(position[2]), offset + np.arange(sectors) * 360 / sectors, edges, shares / shares.sum()
    )
