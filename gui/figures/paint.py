"""Strokes, symbols and text that the marks and the animation share."""

import math
from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap, QPolygonF

from engine.common.arrays import Floats
from engine.results.figures import Axis
from engine.results.formatting import format_number
from engine.results.palette import COLOUR_MAP
from gui.figures.frame import Range, logarithmic_ticks, off_axis, round_ticks
from gui.theme import THEME

_STYLES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_ANCHORS = {"centre": (0, 0), "left": (-1, 0), "right": (1, 0), "above": (0, -1), "below": (0, 1)}
COLOUR_BAR_WIDTH = 78


def pen(colour: QColor, width: float = 1.0, style: str = "solid") -> QPen:
    found = QPen(colour, width, _STYLES[style], Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)
    found.setCosmetic(width <= 1)
    return found


def path_through(px: Floats, py: Floats) -> QPainterPath:
    path: QPainterPath = pg.arrayToQPath(px, py, connect="finite")
    return path


def text_box(painter: QPainter, text: str, at: QPointF, anchor: str = "centre") -> QRectF:
    box = QRectF(painter.fontMetrics().boundingRect(0, 0, 2000, 2000, 0, text)).adjusted(-2, 0, 2, 0)
    right, down = _ANCHORS[anchor]
    box.moveCenter(at + QPointF(right * (box.width() / 2 + 3), down * (box.height() / 2 + 2)))
    return box


def kept_inside(box: QRectF, area: QRectF) -> QRectF:
    right = max(area.left() - box.left(), 0) + min(area.right() - box.right(), 0)
    down = max(area.top() - box.top(), 0) + min(area.bottom() - box.bottom(), 0)
    return box.translated(right, down)


def draw_text(painter: QPainter, text: str, box: QRectF, colour: QColor, backed: bool = False) -> None:
    if backed:
        painter.fillRect(box, THEME.colour("paper", 0.8))
    painter.setPen(colour)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def draw_arrow(painter: QPainter, start: QPointF, end: QPointF, colour: QColor, width: float, head: float) -> None:
    along = end - start
    length = math.hypot(along.x(), along.y())
    if length < 1:
        return
    back = along * (min(head, length) / length)
    across = QPointF(-back.y(), back.x()) * 0.36
    painter.setPen(pen(colour, width))
    painter.drawLine(start, end - back * 0.8)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([end, end - back + across, end - back - across]))


def symbol(marker: str, size_px: float, colour: QColor, pixel_ratio: float) -> QPixmap:
    """A scatter symbol, centred in a square that is 4 pixels wider than it."""
    side = math.ceil((size_px + 4) * pixel_ratio)
    pixmap = QPixmap(side, side)
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    radius = size_px / 2
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / pixel_ratio / 2, side / pixel_ratio / 2)
        hollow = marker in ("ring", "cross")
        painter.setPen(pen(colour, 1.6) if hollow else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(Qt.BrushStyle.NoBrush if hollow else colour)
        if marker == "cross":
            for side_sign in (-0.8, 0.8):
                painter.drawLine(QPointF(-0.8, side_sign) * radius, QPointF(0.8, -side_sign) * radius)
        elif marker in ("star", "square", "triangle"):
            radii = {"star": [1.25, 0.5] * 5, "square": [1.2] * 4, "triangle": [1.2] * 3}[marker]
            angles = np.arange(len(radii)) * 2 * np.pi / len(radii) + (np.pi / 4 if marker == "square" else 0)
            corners = [QPointF(math.sin(a), -math.cos(a)) * r * radius for a, r in zip(angles, radii, strict=True)]
            painter.drawPolygon(QPolygonF(corners))
        else:
            painter.drawEllipse(QPointF(), radius, radius)
    return pixmap


@cache
def colour_table() -> NDArray[np.uint32]:
    """256 opaque colours as ARGB, from low to high."""
    rgb = pg.colormap.get(COLOUR_MAP).getLookupTable(nPts=256, alpha=False).astype(np.uint32)
    table: NDArray[np.uint32] = np.uint32(0xFF000000) | rgb[:, 0] << 16 | rgb[:, 1] << 8 | rgb[:, 2]
    return table


def colour_places(values: Floats, limits: Range) -> NDArray[np.intp]:
    share = (values - limits[0]) / ((limits[1] - limits[0]) or 1.0)
    return np.clip(np.nan_to_num(share) * 255, 0, 255).astype(np.intp)


def draw_colour_bar(painter: QPainter, area: QRectF, scale: Axis, limits: Range) -> None:
    bar = QRectF(area.left() + 6, area.top() + 8, 10, max(area.height() - 16, 1))
    for place in range(0, 256, 4):
        top = bar.bottom() - bar.height() * (place + 4) / 256
        painter.fillRect(
            QRectF(bar.left(), top, bar.width(), bar.height() / 64 + 1), QColor(int(colour_table()[place]))
        )
    quiet = QColor(THEME.grounds.quiet_text)
    count = max(int(bar.height() / 36), 2)
    for tick in logarithmic_ticks(*limits, count) if scale.log else round_ticks(*limits, count).tolist():
        at = QPointF(bar.right(), bar.bottom() - bar.height() * (tick - limits[0]) / ((limits[1] - limits[0]) or 1.0))
        text = format_number(float(f"{off_axis(float(tick), scale):.6g}"))
        draw_text(painter, text, text_box(painter, text, at, "right"), quiet)
    painter.save()
    painter.translate(area.right() - 8, area.center().y())
    painter.rotate(-90)
    heading = painter.fontMetrics().elidedText(scale.heading, Qt.TextElideMode.ElideMiddle, int(area.height()))
    draw_text(painter, heading, text_box(painter, heading, QPointF()), quiet)
    painter.restore()
