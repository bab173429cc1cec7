"""The series that explain: levels, spans, outlines, text, arrows, dimensions and drag handles."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from engine.common.errors import KeyPath
from engine.results.figures import Arrow, Colour, Dimension, Figure, Handle, Level, Shape, Spans, Text
from gui.figures.frame import Frame, on_axis
from gui.figures.marks import Hit, Mark
from gui.figures.paint import draw_arrow, draw_text, kept_inside, path_through, pen, text_box
from gui.theme import THEME


class LevelMark(Mark):
    def __init__(self, figure: Figure, level: Level) -> None:
        super().__init__(figure, "", level.colour)
        self.level = level
        self.x = on_axis([] if level.x is None else level.x, figure.x)
        self.y = on_axis([] if level.y is None else level.y, figure.y)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        area, text = frame.area, self.level.label
        painter.setPen(pen(self.tint(), 1.2, "dashed"))
        if self.figure.kind == "polar" and self.level.y is not None:
            centre, rim = frame.point(0, 0), frame.point(0, self.placed(0, self.level.y)[1][0])
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(centre, centre.y() - rim.y(), centre.y() - rim.y())
            box = text_box(painter, text, rim, "above")
        elif self.x.size and area.left() <= (px := frame.px(self.x)[0]) <= area.right():
            painter.drawLine(QLineF(px, area.top(), px, area.bottom()))
            uprights = [one for one in self.figure.series if isinstance(one, Level) and one.x is not None]
            line = uprights.index(self.level) % 3  # neighbours' words do not collide
            box = text_box(painter, text, QPointF(px, area.top() + 9 + 15 * line), "right")
        elif self.y.size and area.top() <= (py := frame.py(self.y)[0]) <= area.bottom():
            painter.drawLine(QLineF(area.left(), py, area.right(), py))
            box = text_box(painter, text, QPointF(area.right(), py), "above")
        else:
            return
        if text:
            draw_text(painter, text, kept_inside(box, area), self.tint(), backed=True)


class SpansMark(Mark):
    def __init__(self, figure: Figure, spans: Spans, colour: Colour) -> None:
        super().__init__(figure, spans.label, colour)
        self._starts, self._ends = on_axis(spans.starts, figure.x), on_axis(spans.ends, figure.x)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        tint, area = self.tint(0.16), frame.area
        for start, end in zip(frame.px(self._starts).tolist(), frame.px(self._ends).tolist(), strict=True):
            painter.fillRect(QRectF(start, area.top(), end - start, area.height()), tint)

    def paint_key(self, painter: QPainter, box: QRectF) -> None:
        painter.fillRect(box, self.tint(0.3))


class ShapeMark(Mark):
    def __init__(self, figure: Figure, shape: Shape) -> None:
        super().__init__(figure, shape.label, shape.fill)
        self.x, self.y = self.placed(shape.x, shape.y)
        ends = np.flatnonzero(np.diff(np.r_[False, np.isfinite(self.x + self.y), False])).reshape(-1, 2)
        self._order = np.concatenate([np.r_[start:end, start, -1] for start, end in ends] or [[-1]])  # closed

    def paint(self, painter: QPainter, frame: Frame) -> None:
        px, py = (np.r_[pixels, np.nan][self._order] for pixels in (frame.px(self.x), frame.py(self.y)))
        path = path_through(px, py)
        if self.colour is not None and not self.ghost:
            painter.fillPath(path, self.tint(1.0 if self.figure.kind == "drawing" else 0.3))
        painter.strokePath(path, pen(THEME.colour("ink", 0.25 if self.ghost else 0.7)))


class TextMark(Mark):
    def __init__(self, figure: Figure, text: Text) -> None:
        super().__init__(figure, "", text.colour)
        self.text = text
        self.x, self.y = self.placed(text.x, text.y)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        at = frame.point(self.x[0], self.y[0])
        if frame.area.adjusted(-2, -2, 2, 2).contains(at):
            box = text_box(painter, self.text.text, at, self.text.anchor)
            draw_text(painter, self.text.text, kept_inside(box, frame.area), self.tint())


class ArrowMark(Mark):
    def __init__(self, figure: Figure, arrow: Arrow) -> None:
        super().__init__(figure, "", arrow.colour)
        self.arrow = arrow
        self.x, self.y = self.placed(*zip(arrow.start, arrow.end, strict=True))

    def paint(self, painter: QPainter, frame: Frame) -> None:
        start, end = map(frame.point, self.x, self.y)
        draw_arrow(painter, start, end, self.tint(), 1.8, 9.0)
        if text := self.arrow.text:
            upright = abs(end.y() - start.y()) > abs(end.x() - start.x())
            box = text_box(painter, text, (start + end) / 2, "right" if upright else "above")
            draw_text(painter, text, kept_inside(box, frame.area), self.tint(), backed=True)


class DimensionMark(Mark):
    def __init__(self, figure: Figure, dimension: Dimension) -> None:
        super().__init__(figure, "", "warning" if dimension.estimated else None)
        self.dimension = dimension
        self.editing: KeyPath | None = None
        (x0, y0), (x1, y1) = dimension.start, dimension.end
        share = dimension.offset / (math.hypot(x1 - x0, y1 - y0) or 1.0)
        left, up = -(y1 - y0) * share, (x1 - x0) * share
        self.x, self.y = self.placed([x0, x1, x0 + left, x1 + left], [y0, y1, y0 + up, y1 + up])

    @property
    def lit(self) -> bool:
        return bool(self.dimension.field) and self.editing == tuple(self.dimension.field)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self.dimension.minor and not self.lit:
            return
        colour = self.tint() if self.colour else QColor(THEME.grounds.quiet_text)
        colour = THEME.colour(1) if self.lit else colour
        from_start, from_end, start, end = map(frame.point, self.x, self.y)
        painter.save()
        painter.setPen(pen(colour, 0.6))
        painter.drawLines([QLineF(from_start, start), QLineF(from_end, end)])
        middle = (start + end) / 2
        for tip in (start, end):
            draw_arrow(painter, middle, tip, colour, 2.0 if self.lit else 1.0, 6.0)
        font = painter.font()
        font.setBold(self.lit)
        font.setItalic(self.dimension.estimated)
        painter.setFont(font)
        self._paint_text(painter, frame, QLineF(start, end), middle - (from_start + from_end) / 2, colour)
        painter.restore()

    def _paint_text(self, painter: QPainter, frame: Frame, line: QLineF, outward: QPointF, colour: QColor) -> None:
        text, middle = self.dimension.text, line.center()
        upright = abs(line.dy()) > abs(line.dx())
        fits = painter.fontMetrics().horizontalAdvance(text) < line.length() + 16
        if upright and fits:
            painter.translate(middle)
            painter.rotate(-90)
            box = text_box(painter, text, QPointF(), "below" if outward.x() > 0 else "above")
        elif upright:
            box = kept_inside(text_box(painter, text, middle, "left" if outward.x() < 0 else "right"), frame.area)
        else:
            box = kept_inside(text_box(painter, text, middle, "below" if outward.y() > 0 else "above"), frame.area)
        if fits or self.lit or frame.area.height() > 240:  # in a small drawing, long words would hide the parts
            draw_text(painter, text, box, colour, backed=True)


class HandleMark(Mark):
    def __init__(self, figure: Figure, handle: Handle) -> None:
        super().__init__(figure, "", None)
        self.handle = handle
        self.x, self.y = self.placed(handle.x, handle.y)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        centre = frame.point(self.x[0], self.y[0])
        painter.setPen(pen(THEME.colour("paper"), 1.5))
        painter.setBrush(QColor(THEME.grounds.accent))
        painter.drawRoundedRect(QRectF(centre.x() - 10, centre.y() - 7, 20, 14), 6, 6)
        for reach in (QPointF(-7, 0), QPointF(7, 0)):
            draw_arrow(painter, centre, centre + reach, THEME.colour("paper"), 1.0, 5.0)

    def hit(self, frame: Frame, at: QPointF) -> Hit | None:
        found = self.nearest(frame, at)
        return Hit(0.0, f"Drag to move {self.handle.label}") if found and found[1] < 12 else None
