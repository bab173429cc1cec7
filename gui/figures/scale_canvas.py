"""Drawings to scale and polar plots, which have no rectangular axes."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from engine.common.errors import KeyPath
from engine.results.figures import Handle, Text
from engine.results.formatting import format_number
from gui.figures.annotations import DimensionMark, HandleMark
from gui.figures.frame import Frame, Range, round_ticks
from gui.figures.marks import pointer_words
from gui.figures.paint import draw_text, pen, text_box
from gui.figures.plot_canvas import wants_zoom
from gui.figures.scene import Scene
from gui.theme import THEME
from gui.widgets import scaled_font


class ScaleCanvas(QWidget):
    pointed = Signal(str)
    picked = Signal(int)
    dragged = Signal(object, float, object)
    """A Handle, its new x, and a token that is the same throughout one drag."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: Scene | None = None
        self._bounds: tuple[Range, Range] = ((-1, 1), (-1, 1))
        self._text_lines = 1
        self._zoom, self._shift = 1.0, QPointF()
        self._editing: KeyPath | None = None
        self._drag: tuple[Handle, Frame, object] | None = None
        self._last = QPointF()
        self._picture: QPixmap | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFont(scaled_font(self.font(), 0.9))
        THEME.changed.connect(self._redraw)

    def set_scene(self, scene: Scene, keep_zoom: bool = True) -> None:
        self.shown = scene
        texts = [series.text for series in scene.figure.series if isinstance(series, Text)]
        self._text_lines = max((len(text.splitlines()) for text in texts), default=1)
        self.refit(reset=not keep_zoom)

    def refit(self, reset: bool = False) -> None:
        if reset:
            self._zoom, self._shift = 1.0, QPointF()
        if self.shown and self.shown.figure.kind == "polar":
            reach = self._polar_reach(self.shown)
            self._bounds = ((-reach, reach), (-reach, reach))
        elif self.shown:
            x, y, _ = self.shown.ranges()
            self._bounds = (x or (-1, 1), y or (-1, 1))
        self._redraw()

    def highlight(self, field: KeyPath | None) -> None:
        if field != self._editing:
            self._editing = field
            self._redraw()

    @staticmethod
    def _polar_reach(scene: Scene) -> float:
        if limits := scene.figure.y.limits:
            return (limits[1] - limits[0]) or 1.0
        radii = [np.hypot(mark.x, mark.y).ravel() for mark in scene.shown() if mark.x.shape == mark.y.shape]
        return 1.05 * float(np.nanmax(np.concatenate([[0.0], *radii]))) or 1.0

    def frame(self) -> Frame:
        if self._drag:  # the drawing must not move under the pointer
            return self._drag[1]
        area = QRectF(self.rect())
        (x0, x1), (y0, y1) = self._bounds
        line = self.fontMetrics().height()
        across, up = max(area.width() - 3.4 * line, 1), max(area.height() - (0.6 + 2 * self._text_lines) * line, 1)
        unit = (max((x1 - x0) / across, (y1 - y0) / up) or 1.0) / self._zoom
        x, y = (x0 + x1) / 2 - self._shift.x() * unit, (y0 + y1) / 2 + self._shift.y() * unit
        half_x, half_y = area.width() * unit / 2, area.height() * unit / 2
        return Frame(area, (x - half_x, x + half_x), (y - half_y, y + half_y))

    def _redraw(self) -> None:
        self._picture = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """From a picture: Qt asks for a repaint whenever the form round it grows or scrolls."""
        if self.shown is None:
            return
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(THEME.colour("paper"))
            with QPainter(self._picture) as painter:
                self._paint_scene(painter, self.shown)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)

    def _paint_scene(self, painter: QPainter, scene: Scene) -> None:
        frame = self.frame()
        for mark in scene.marks:
            if isinstance(mark, DimensionMark):
                mark.editing = self._editing
        painter.setFont(self.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if scene.figure.kind == "polar":
            self._paint_polar_grid(painter, frame)
        scene.paint(painter, frame, frame)
        if scene.figure.kind == "polar":
            self._paint_polar_labels(painter, frame, scene)

    def _rings(self, scene: Scene) -> list[tuple[float, float]]:
        """Each ring's value and radius."""
        inner = (scene.figure.y.limits or (0.0,))[0]
        return [(tick, tick - inner) for tick in round_ticks(inner, inner + self._bounds[0][1], 4) if tick > inner]

    def _paint_polar_grid(self, painter: QPainter, frame: Frame) -> None:
        assert self.shown
        centre, reach = frame.point(0, 0), self._bounds[0][1]
        painter.setPen(pen(QColor(THEME.grounds.line)))
        for radius in (reach, *(radius for _, radius in self._rings(self.shown))):
            radius_px = frame.px(radius)[0] - centre.x()
            painter.drawEllipse(centre, radius_px, radius_px)
        for angle in np.radians(np.arange(0, 360, 45)):
            painter.drawLine(QLineF(centre, frame.point(reach * math.sin(angle), reach * math.cos(angle))))

    def _paint_polar_labels(self, painter: QPainter, frame: Frame, scene: Scene) -> None:
        quiet, reach = QColor(THEME.grounds.quiet_text), self._bounds[0][1]
        names = scene.figure.x.categories or [f"{angle}°" for angle in range(0, 360, 45)]
        for place, name in enumerate(names):
            east, north = (turn(2 * math.pi * place / len(names)) for turn in (math.sin, math.cos))
            at = frame.point(reach * east, reach * north) + QPointF(17 * east, -10 * north)
            draw_text(painter, name, text_box(painter, name, at), quiet)
        for value, radius in self._rings(scene):
            text = format_number(float(f"{value:.6g}"))
            draw_text(painter, text, text_box(painter, text, frame.point(0.38 * radius, 0.92 * radius)), quiet, True)
        painter.drawText(
            frame.area.adjusted(2, 0, -frame.area.width() * 0.66, 0), Qt.TextFlag.TextWordWrap, scene.figure.y.heading
        )

    def _handle_at(self, at: QPointF) -> Handle | None:
        marks = self.shown.marks if self.shown else []
        near = [mark for mark in marks if isinstance(mark, HandleMark) and mark.hit(self.frame(), at)]
        return min(near, key=lambda mark: abs(self.frame().px(mark.x)[0] - at.x())).handle if near else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last = event.position()
        if event.button() != Qt.MouseButton.LeftButton or self.shown is None:
            return
        if handle := self._handle_at(event.position()):
            self._drag = (handle, self.frame(), object())
        elif (hit := self.shown.hit(event.position(), self.frame(), self.frame(), True)) and hit.option is not None:
            self.picked.emit(hit.option)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, frame = event.position(), self.frame()
        if self._drag:
            handle, _, gesture = self._drag
            moved = frame.x_at(at.x())[0] - frame.x_at(self._last.x())[0]
            x = round((handle.x + moved) / handle.step) * handle.step
            self.dragged.emit(handle, float(f"{min(max(x, handle.limits[0]), handle.limits[1]):.10g}"), gesture)
        elif event.buttons() & Qt.MouseButton.LeftButton:
            self._shift += at - self._last
            self._last = at
            self._redraw()
        elif self.shown:
            hit = self.shown.hit(at, frame, frame)
            self.pointed.emit(hit.text if hit else pointer_words(self.shown.figure, frame, at))
            self.setCursor(Qt.CursorShape.SizeHorCursor if self._handle_at(at) else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None
        self._redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.refit(reset=True)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not wants_zoom(self, event):
            event.ignore()
            return
        zoom = min(max(self._zoom * 1.2 ** (event.angleDelta().y() / 120), 0.5), 200.0)
        pivot = event.position() - QRectF(self.rect()).center()
        self._shift = pivot - (pivot - self._shift) * (zoom / self._zoom)
        self._zoom = zoom
        self._redraw()
