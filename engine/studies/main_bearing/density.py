"""Where the radial load spends its time, gathered case by case in a grid of fixed size."""

import math
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.results.figures import Arrow, Axis, Figure, Heatmap
from engine.studies.shared.load_path import SIDEWAYS, UPWARDS

_MOST_CELLS = 96


@dataclass(frozen=True)
class Density:
    """Square cells whose side is a power of two, so that a finer grid merges exactly into a coarser one."""

    side: float
    first_y: int
    first_z: int
    shares: Floats
    """(z, y)"""

    @classmethod
    def of(cls, y: Floats, z: Floats, shares: Floats, least_side: float = 1.0) -> "Density":
        extent = max(float(np.ptp(y)), float(np.ptp(z)), 1e-3 * float(np.abs(y).max() + np.abs(z).max()), 1.0)
        side = max(2.0 ** math.ceil(math.log2(extent / _MOST_CELLS)), least_side)
        columns, rows = np.floor(y / side).astype(np.int64), np.floor(z / side).astype(np.int64)
        # An empty cell on every side keeps even a constant load a map.
        first_y, first_z = int(columns.min()) - 1, int(rows.min()) - 1
        width, height = int(columns.max()) - first_y + 2, int(rows.max()) - first_z + 2
        grid = np.bincount((rows - first_z) * width + columns - first_y, shares, width * height)
        return cls(side, first_y, first_z, grid.astype(np.float64).reshape(height, width))

    @classmethod
    def merged(cls, parts: list[tuple["Density", float]]) -> "Density":
        """The sum of several, each times its weight."""
        cells = np.hstack([density._cells(weight) for density, weight in parts])
        return cls.of(cells[0], cells[1], cells[2], max(density.side for density, _ in parts))

    def _cells(self, weight: float) -> Floats:
        rows, columns = np.nonzero(self.shares)
        y, z = self._centres()
        return np.array([y[columns], z[rows], weight * self.shares[rows, columns]])

    def _centres(self) -> tuple[Floats, Floats]:
        height, width = self.shares.shape
        return (self.first_y + 0.5 + np.arange(width)) * self.side, (self.first_z + 0.5 + np.arange(height)) * self.side

    def figure(self, key: str, title: str, tab: str) -> Figure:
        y, z = (centres / 1e3 for centres in self._centres())
        shares = self.shares / self.shares.sum()
        mean = (float(shares.sum(axis=0) @ y), float(shares.sum(axis=1) @ z))
        scale = Axis("Share of the time in a cell", "%", log=True)
        return Figure(
            key,
            title,
            SIDEWAYS,
            UPWARDS,
            [Heatmap(y, z, np.where(shares > 0, 100 * shares, np.nan), scale), Arrow((0.0, 0.0), mean, "Mean load")],
            tab,
            equal_scales=True,
            note="Where the tip of the radial load vector dwells, seen looking downwind.",
        )
