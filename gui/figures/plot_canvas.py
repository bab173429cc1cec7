"""A plot with axes. pyqtgraph gives the axes, zooming and panning; the scene paints the data."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsWidget, QWidget

from engine.results.figures import Axis
from gui.figures.axis import AxisItem
from gui.figures.frame import Frame, Range, extent, on_axis
from gui.figures.marks import pointer_words
from gui.figures.paint import COLOUR_BAR_WIDTH, draw_colour_bar, pen
from gui.figures.scene import Scene
from gui.theme import THEME
from gui.widgets import scaled_font


class _Layer(QGraphicsWidget):
    """Paints the scene once into a picture, so that a moving cursor costs nothing."""

    def __init__(self, canvas: "PlotCanvas") -> None:
        super().__init__(canvas.box)
        self._canvas = canvas
        self._picture: QPixmap | None = None
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setZValue(-1)

    def repaint(self, *_: object) -> None:
        self._picture = None
        self.setGeometry(self._canvas.box.rect())
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._picture is None:
            ratio = self._canvas.devicePixelRatioF()
            self._picture = QPixmap((self.size() * ratio).toSize())
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(THEME.colour("paper"))
            if not self._picture.isNull():
                with QPainter(self._picture) as inner:
                    self._canvas.paint_scene(inner)
        painter.drawPixmap(0, 0, self._picture)


class _ColourBar(QGraphicsWidget):
    def __init__(self, canvas: "PlotCanvas") -> None:
        super().__init__()
        self._canvas = canvas

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self._canvas.shown and (mark := self._canvas.shown.heatmap):
            painter.setFont(self._canvas.small_font)
            draw_colour_bar(painter, self.rect(), mark.heatmap.scale, mark.limits)


class PlotCanvas(pg.GraphicsView):
    pointed = Signal(str)
    picked = Signal(int)
    clicked_at = Signal(float)
    """The x of a click."""
    shown: Scene | None = None

    def __init__(self) -> None:
        super().__init__(background=None)
        self.small_font = scaled_font(self.font(), 0.9)
        self._zoomed = False
        self._home: tuple[Range, Range, Range] = ((0, 1), (0, 1), (0, 1))
        self._pressed_at = QPointF()
        self._cursor: QWidget | None = None
        self.box = pg.ViewBox(enableMenu=False)
        self.box.disableAutoRange()
        self._axes = {side: AxisItem(side, maxTickLength=4) for side in ("bottom", "left", "right")}
        self._bar = _ColourBar(self)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 6, 8, 0)
        grid.setSpacing(0)
        for item, row, column in ((self._axes["left"], 0, 0), (self.box, 0, 1), (self._axes["right"], 0, 2)):
            grid.addItem(item, row, column)
        grid.addItem(self._axes["bottom"], 1, 1)
        grid.layout.addItem(self._bar, 0, 3)
        self.setCentralItem(grid)
        for side, axis in self._axes.items():
            axis.setStyle(tickFont=self.small_font)
            axis.label.setFont(self.small_font)
            if side != "right":
                axis.linkToView(self.box)
        self._layer = _Layer(self)
        self.box.sigRangeChanged.connect(self._follow_range)
        self.box.sigResized.connect(self._layer.repaint)
        self.box.sigRangeChangedManually.connect(self._note_zoom)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def set_scene(self, scene: Scene, keep_zoom: bool) -> None:
        self.shown, figure = scene, scene.figure
        self.setBackground(THEME.colour("paper"))
        self._axes["bottom"].describe(figure.x)
        self._axes["left"].describe(figure.y)
        if figure.right:
            self._axes["right"].describe(figure.right)
        self._axes["right"].setVisible(figure.right is not None)
        if figure.right is None:
            self._axes["right"].described = ()
            self._axes["right"].setWidth(0)
        self._bar.setMinimumWidth(COLOUR_BAR_WIDTH if scene.heatmap else 0)
        self._bar.setMaximumWidth(COLOUR_BAR_WIDTH if scene.heatmap else 0)
        self._bar.update()
        self.box.invertX(figure.x.reverse)
        self.box.invertY(figure.y.reverse)
        self.box.setAspectLocked(figure.equal_scales)
        self._zoomed = self._zoomed and keep_zoom
        self.refit()

    def refit(self, reset: bool = False) -> None:
        if self.shown is None:
            return
        self._zoomed = self._zoomed and not reset
        figure, (x, y, right) = self.shown.figure, self.shown.ranges()
        margin = 0.0 if self.shown.heatmap else 1.0
        self._home = (
            _padded(x, figure.x, 0.02 * margin),
            _padded(y, figure.y, 0.06 * margin),
            _padded(right, figure.right or figure.y, 0.06),
        )
        if not self._zoomed:
            self.box.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)
        self._follow_range()

    def frames(self) -> tuple[Frame, Frame]:
        """Of the left and the right axis. The right one zooms along with the left."""
        (x0, x1), (y0, y1) = self.box.viewRange()
        _, (low, high), (right_low, right_high) = self._home
        r0, r1 = (right_low + (y - low) / (high - low) * (right_high - right_low) for y in (y0, y1))
        x = (x1, x0) if self.box.xInverted() else (x0, x1)
        area = QRectF(0, 0, max(self.box.width(), 1), max(self.box.height(), 1))
        return Frame(area, x, (y1, y0) if self.box.yInverted() else (y0, y1)), Frame(area, x, (r0, r1))

    def paint_scene(self, painter: QPainter) -> None:
        if self.shown is None:
            return
        frame, right_frame = self.frames()
        width, height = frame.area.width(), frame.area.height()
        painter.setFont(self.small_font)
        painter.setPen(pen(QColor(THEME.grounds.grid)))
        for px in frame.px(self._grid("bottom", self.shown.figure.x, frame.x, width)):
            painter.drawLine(QLineF(px, 0, px, height))
        for py in frame.py(self._grid("left", self.shown.figure.y, frame.y, height)):
            painter.drawLine(QLineF(0, py, width, py))
        self.shown.paint(painter, frame, right_frame)

    def _grid(self, side: str, axis: Axis, shown: Range, size_px: float) -> list[float]:
        levels = [] if axis.categories else self._axes[side].tickValues(*shown, size_px)
        return list(levels[0][1]) if levels else []

    def show_cursor(self, x: float) -> None:
        """A line at one x, which moves without repainting the data."""
        if self._cursor is None:
            self._cursor = QFrame(self)
            self._cursor.setStyleSheet("background: #D55E00")
            self._cursor.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        frame, corner = self.frames()[0], self.box.scenePos()
        px = frame.px(x)[0]
        self._cursor.setGeometry(round(corner.x() + px) - 1, round(corner.y()), 2, round(frame.area.height()))
        self._cursor.setVisible(bool(0 <= px <= frame.area.width()))

    def _follow_range(self, *_: object) -> None:
        frame, right_frame = self.frames()
        height = self.height() - 40
        self._axes["left"].fit(frame.y, self.size(), height)
        self._axes["bottom"].fit(frame.x, self.size(), self.width() - self._axes["left"].fixedWidth - 10)
        if self._axes["right"].isVisible():
            self._axes["right"].setRange(*right_frame.y)
            self._axes["right"].fit(right_frame.y, self.size(), height)
        self._layer.repaint()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event and self.shown:
            self._follow_range()

    def _note_zoom(self, *_: object) -> None:
        self._zoomed = True

    def _in_box(self, event: QMouseEvent) -> QPointF | None:
        at: QPointF = event.position() - self.box.scenePos()
        return at if self.box.rect().contains(at) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at = self._in_box(event)
        if self.shown is None or at is None or event.buttons():
            self.pointed.emit("")
            return
        hit = self.shown.hit(at, *self.frames())
        self.pointed.emit(hit.text if hit else pointer_words(self.shown.figure, self.frames()[0], at))
        pickable = hit is not None and hit.option is not None
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if pickable else Qt.CursorShape.CrossCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        at = self._in_box(event)
        still = (event.position() - self._pressed_at).manhattanLength() < 4
        if self.shown and at is not None and still and event.button() == Qt.MouseButton.LeftButton:
            self.clicked_at.emit(float(self.frames()[0].x_at(at.x())[0]))
            hit = self.shown.hit(at, *self.frames(), pickable=True)
            if hit and hit.option is not None and hit.option >= 0:
                self.picked.emit(hit.option)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.refit(reset=True)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if wants_zoom(self, event):
            super().wheelEvent(event)
        else:
            event.ignore()


def wants_zoom(widget: QWidget, event: QWheelEvent) -> bool:
    """The wheel scrolls the page, unless the figure has been clicked or Ctrl is held."""
    return widget.hasFocus() or bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)


def _padded(data: Range | None, axis: Axis, share: float) -> Range:
    limits = extent(on_axis(axis.limits, axis)) if axis.limits else None
    if limits and limits[1] > limits[0]:
        return limits
    if axis.categories:
        return -0.6, len(axis.categories) - 0.4
    low, high = data or (0.0, 1.0)
    about_one_value = 0.3 if axis.log else abs(high) * 0.05 or 1.0
    margin = (high - low) * share if high - low > 1e-9 * abs(high) else about_one_value
    return (low if low == 0 and high > 0 and not axis.log else low - margin), high + margin
