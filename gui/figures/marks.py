"""The series that hold data, ready to paint. Painting them directly keeps a redraw to a few milliseconds."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF

from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Colour, Figure, Heatmap, Line, Scatter
from engine.results.formatting import format_number
from gui.figures.frame import Frame, Range, extent, floats, off_axis, on_axis
from gui.figures.paint import colour_places, colour_table, path_through, pen, symbol
from gui.theme import THEME

_POINTS_TO_PX = 1.25
_THICK_LINE_LIMIT_PX = 6000  # Qt strokes a long, thick line a hundred times slower than a thin one
_SEARCH_LIMIT = 200_000


@dataclass(frozen=True)
class Hit:
    """The datum nearest to the pointer."""

    distance_px: float
    text: str
    option: int | None = None


class Mark:
    """One series of one figure. `x` and `y` hold its places along the axes."""

    def __init__(self, figure: Figure, label: str, colour: Colour, right_axis: bool = False) -> None:
        self.figure, self.label, self.colour = figure, label, colour
        self.right_axis = right_axis and figure.right is not None
        self.y_axis: Axis = figure.right if right_axis and figure.right else figure.y
        self.ghost = False
        self.x = self.y = floats([])

    def placed(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        if self.figure.kind == "polar":
            angle = np.radians(floats(x))
            radius = np.maximum(on_axis(y, self.y_axis) - (self.y_axis.limits or (0.0,))[0], 0.0)
            return radius * np.sin(angle), radius * np.cos(angle)
        return on_axis(x, self.figure.x), on_axis(y, self.y_axis)

    def tint(self, alpha: float = 1.0) -> QColor:
        return THEME.colour(self.colour, alpha * (0.35 if self.ghost else 1.0))

    def ranges(self) -> tuple[Range | None, Range | None]:
        return extent(self.x), extent(self.y)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        raise NotImplementedError

    def paint_key(self, painter: QPainter, box: QRectF) -> None:
        """Its sample in the legend."""
        painter.fillRect(box.adjusted(3, 1, -3, -1), self.tint())

    def hit(self, frame: Frame, at: QPointF) -> Hit | None:
        return None

    def nearest(self, frame: Frame, at: QPointF, among: slice = slice(None)) -> tuple[int, float] | None:
        distances = np.hypot(frame.px(self.x[among]) - at.x(), frame.py(self.y[among]) - at.y())
        if np.isnan(distances).all():
            return None
        place = int(np.nanargmin(distances))
        return range(self.x.size)[among][place], float(distances[place])

    def words(self, x: float, y: float) -> str:
        return f"{self.label + ': ' if self.label else ''}{reading(x, self.figure.x)}, {reading(y, self.y_axis)}"

    def stamp(self, painter: QPainter, px: Floats, py: Floats, marker: str, size_px: float, alpha: float = 1.0) -> None:
        pixmap = symbol(marker, size_px, self.tint(alpha), painter.device().devicePixelRatioF())
        half = pixmap.deviceIndependentSize().width() / 2
        for x, y in zip((px - half).tolist(), (py - half).tolist(), strict=True):
            painter.drawPixmap(QPointF(x, y), pixmap)


def reading(value: float, axis: Axis) -> str:
    if axis.categories and 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    return "–" if math.isnan(value) else f"{format_number(value)} {axis.unit}".strip()


def _in_view(frame: Frame, px: Floats, py: Floats, grain_px: float) -> tuple[Floats, Floats]:
    """The points that can be seen, one for each grain."""
    area = frame.area.adjusted(-8, -8, 8, 8)
    inside = (px >= area.left()) & (px <= area.right()) & (py >= area.top()) & (py <= area.bottom())
    px, py = px[inside], py[inside]
    _, first = np.unique(np.round(px / grain_px) * 1e5 + np.round(py / grain_px), return_index=True)
    return px[first], py[first]


class LineMark(Mark):
    def __init__(self, figure: Figure, line: Line, colour: Colour) -> None:
        super().__init__(figure, line.label, colour, line.right_axis)
        self.line = line
        self.x, self.y = self.placed(line.x, line.y)
        self._rising = self.x.size > 2 and bool((self.x[1:] >= self.x[:-1]).all())
        self._base = None
        if line.fill_to is not None:
            self._base = self.placed(line.x, np.broadcast_to(floats(line.fill_to), self.x.shape))

    def ranges(self) -> tuple[Range | None, Range | None]:
        x_range = (float(self.x[0]), float(self.x[-1])) if self._rising else extent(self.x)
        return x_range, extent(self.y, *(self._base[1:] if self._base else ()))

    def _between(self, low: float, high: float) -> slice:
        if not self._rising:
            return slice(None)
        first, last = np.searchsorted(self.x, sorted((low, high)))
        return slice(max(int(first) - 1, 0), int(last) + 1)

    def _pixels(self, frame: Frame) -> tuple[Floats, Floats]:
        shown = self._between(*frame.x)
        x, y = self.x[shown], self.y[shown]
        columns = int(frame.area.width()) + 1
        if self._rising and x.size > 3 * columns:  # the least and the greatest of each pixel column: no peak is lost
            starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], columns)))
            y = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)]).ravel()
            x = np.repeat(x[starts], 2)
        return frame.px(x), frame.py(y)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._base and not self.ghost:
            self._paint_band(painter, frame, *self._base)
        px, py = self._pixels(frame)
        length_px = np.nansum(abs(px[1:] - px[:-1]) + abs(py[1:] - py[:-1]))
        long = length_px > _THICK_LINE_LIMIT_PX or px.size > 1500
        width = self.line.width * 1.15 + self.ghost
        if self.line.width > 0:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(length_px < 60_000))
            painter.strokePath(path_through(px, py), pen(self.tint(), 1.0 if long else width, self.line.style))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.line.markers and px.size < 2000:
            self.stamp(painter, *_in_view(frame, px, py, 1.0), "dot", 6.0)

    def _paint_band(self, painter: QPainter, frame: Frame, base_x: Floats, base_y: Floats) -> None:
        every = slice(None, None, max(self.x.size // 2000, 1))
        known = np.isfinite(self.x[every] + self.y[every])
        floor = np.nan_to_num(frame.py(base_y[every]), nan=frame.area.bottom())
        edges = (frame.px(self.x[every]), frame.py(self.y[every]), frame.px(base_x[every]), floor)
        for start, end in np.flatnonzero(np.diff(np.r_[False, known, False])).reshape(-1, 2):
            x, y, x_back, y_back = (edge[start:end] for edge in edges)
            painter.fillPath(path_through(np.r_[x, x_back[::-1]], np.r_[y, y_back[::-1]]), self.tint(0.18))

    def paint_key(self, painter: QPainter, box: QRectF) -> None:
        if self._base:
            painter.fillRect(box, self.tint(0.18))
        painter.setPen(pen(self.tint(), 2.0, self.line.style))
        painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))

    def hit(self, frame: Frame, at: QPointF) -> Hit | None:
        among = self._between(*frame.x_at([at.x() - 12, at.x() + 12]))
        count = len(range(self.x.size)[among])
        found = self.nearest(frame, at, slice(among.start, among.stop, max(count // _SEARCH_LIMIT, 1)))
        if found is None:
            return None
        return Hit(found[1], self.words(floats(self.line.x)[found[0]], floats(self.line.y)[found[0]]))


class ScatterMark(Mark):
    def __init__(self, figure: Figure, scatter: Scatter, colour: Colour) -> None:
        super().__init__(figure, scatter.label, colour, scatter.right_axis)
        self.scatter = scatter
        self.x, self.y = self.placed(scatter.x, scatter.y)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        crowded = self.x.size > 300
        px, py = _in_view(frame, frame.px(self.x), frame.py(self.y), 3.0 if self.x.size > 3000 else 1.0)
        self.stamp(painter, px, py, self.scatter.marker, self.scatter.size * _POINTS_TO_PX, 0.6 if crowded else 1.0)

    def paint_key(self, painter: QPainter, box: QRectF) -> None:
        self.stamp(painter, floats(box.center().x()), floats(box.center().y()), self.scatter.marker, 8.0)

    def hit(self, frame: Frame, at: QPointF) -> Hit | None:
        if (found := self.nearest(frame, at)) is None:
            return None
        place, scatter = found[0], self.scatter
        option = None if scatter.options is None else int(floats(scatter.options)[place])
        return Hit(found[1] - 2, self.words(floats(scatter.x)[place], floats(scatter.y)[place]), option)


class BarsMark(Mark):
    def __init__(self, figure: Figure, bars: Bars, colour: Colour) -> None:
        super().__init__(figure, bars.label, colour, bars.right_axis)
        self.bars = bars
        centres, self._values = floats(bars.x), floats(bars.y)
        spacing = float(np.diff(np.unique(centres)).min()) if np.unique(centres).size > 1 else 1.0
        width = floats(0.8 * spacing if bars.width is None else bars.width)
        beside = [one for one in figure.series if isinstance(one, Bars) and one.width is None and one.base is None]
        if bars in beside and any(np.isin(floats(one.x), centres).any() for one in beside if one is not bars):
            width = width / len(beside)
            centres = centres + (beside.index(bars) - (len(beside) - 1) / 2) * width
        self._sides = np.stack([centres - width / 2, centres + width / 2])
        base = np.broadcast_to(floats(0.0 if bars.base is None else bars.base), self._values.shape)
        self._ends = np.stack([base, self._values])
        self.x, self.y = self.placed(*((self._ends, self._sides) if bars.horizontal else (self._sides, self._ends)))

    def ranges(self) -> tuple[Range | None, Range | None]:
        x_range, y_range = super().ranges()
        if self.bars.horizontal and self.figure.x.log and x_range:
            x_range = (x_range[0] - 0.4, x_range[1])  # so that the shortest bar has a length
        elif not self.bars.horizontal and self.y_axis.log and y_range:
            y_range = (y_range[0] - 0.4, y_range[1])
        return x_range, y_range

    def _boxes(self, frame: Frame) -> list[tuple[int, QRectF]]:
        px, py = frame.px(self.x), frame.py(self.y)
        start, end = (px if self.bars.horizontal else py)[:2]
        area = frame.area
        start[np.isnan(start)] = area.left() if self.bars.horizontal else area.bottom()  # zero on a logarithmic axis
        end[self._values == np.inf] = area.right() if self.bars.horizontal else area.top()
        return [
            (place, QRectF(QPointF(px[0, place], py[0, place]), QPointF(px[1, place], py[1, place])).normalized())
            for place in np.flatnonzero(np.isfinite(px + py).all(axis=0)).tolist()
        ]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(pen(THEME.colour("muted"), 1.0, "dashed") if self.ghost else Qt.PenStyle.NoPen)
        painter.setBrush(Qt.BrushStyle.NoBrush if self.ghost else self.tint(0.8))
        if self.figure.kind != "polar":
            painter.drawRects([box for _, box in self._boxes(frame)])
            return
        for sides, ends in zip(self._sides.T, self._ends.T, strict=True):
            arc = np.linspace(sides[0], sides[1], 6)
            x, y = self.placed(np.r_[arc, arc[::-1]], np.repeat(ends, 6))
            if np.isfinite(x).all():
                painter.drawPolygon(QPolygonF(list(map(QPointF, frame.px(x), frame.py(y)))))

    def hit(self, frame: Frame, at: QPointF) -> Hit | None:
        for place, box in self._boxes(frame) if self.figure.kind == "plot" else ():
            if box.adjusted(-1, -2, 1, 2).contains(at):
                pair = floats(self.bars.x)[place], self._values[place] - self._ends[0, place]
                return Hit(6.0, self.words(*(pair[::-1] if self.bars.horizontal else pair)))
        return None


class HeatmapMark(Mark):
    def __init__(self, figure: Figure, heatmap: Heatmap) -> None:
        super().__init__(figure, "", None)
        self.heatmap = heatmap
        self.x, self.y = (_cell_edges(centres) for centres in self.placed(heatmap.x, heatmap.y))
        scale, given = heatmap.scale, floats(heatmap.z)
        values = on_axis(given, scale)
        self.limits = extent(on_axis(scale.limits, scale) if scale.limits else values) or (0.0, 1.0)
        values = np.where(given == np.inf, self.limits[1], values)
        colours = np.where(np.isnan(values), np.uint32(0), colour_table()[colour_places(values, self.limits)])
        self._colours = np.pad(colours, 1)  # transparent all round

    def paint(self, painter: QPainter, frame: Frame) -> None:
        area = frame.area
        columns = np.searchsorted(self.x, frame.x_at(area.left() + 0.5 + np.arange(int(area.width()))))
        rows = np.searchsorted(self.y, frame.y_at(area.top() + 0.5 + np.arange(int(area.height()))))
        pixels = np.ascontiguousarray(self._colours[:, columns][rows])
        painter.drawImage(area, QImage(pixels.data, columns.size, rows.size, QImage.Format.Format_ARGB32))

    def hit(self, frame: Frame, at: QPointF) -> Hit | None:
        column = int(np.searchsorted(self.x, frame.x_at(at.x())[0])) - 1
        row = int(np.searchsorted(self.y, frame.y_at(at.y())[0])) - 1
        if not (0 <= column < self.x.size - 1 and 0 <= row < self.y.size - 1):
            return None
        heatmap = self.heatmap
        place = self.words(floats(heatmap.x)[column], floats(heatmap.y)[row])
        option = None if heatmap.options is None else int(floats(heatmap.options)[row, column])
        return Hit(8.0, f"{place}: {reading(floats(heatmap.z)[row, column], heatmap.scale)}", option)


def _cell_edges(centres: Floats) -> Floats:
    if centres.size < 2:
        half = float(np.abs(centres).sum()) * 0.05 or 0.5
        return floats(np.r_[centres - half, centres + half])
    middles = (centres[1:] + centres[:-1]) / 2
    return floats(np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]])


def pointer_words(figure: Figure, frame: Frame, at: QPointF) -> str:
    """Where the pointer is, in the figure's units."""
    x, y = float(frame.x_at(at.x())[0]), float(frame.y_at(at.y())[0])
    if figure.kind == "polar":
        x, y = math.degrees(math.atan2(x, y)) % 360, math.hypot(x, y) + (figure.y.limits or (0.0,))[0]
    return f"{reading(off_axis(x, figure.x), figure.x)}, {reading(off_axis(y, figure.y), figure.y)}"
