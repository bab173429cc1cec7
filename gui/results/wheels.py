"""One frame of a clip: the elements coloured by their value, and the load vector with its trail."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from engine.common.arrays import Floats
from engine.results.animation import Clip, Wheel
from engine.results.formatting import format_number
from gui.figures import paint
from gui.theme import THEME
from gui.widgets import scaled_font

_CAPTION_LINES = 3


class Wheels(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.clip: Clip | None = None
        self.time_s = 0.0
        self._greatest_load = 1.0
        self._backdrop: tuple[object, QPixmap] | None = None
        self._colours = [QColor(int(colour)) for colour in paint.colour_table()]
        self.setFont(scaled_font(self.font(), 0.9))
        self.setMinimumSize(240, 200)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def set_clip(self, clip: Clip) -> None:
        self.clip, self._backdrop = clip, None
        loads = [
            np.hypot(w.load_y, w.load_z).max() for w in clip.wheels if w.load_y is not None and w.load_z is not None
        ]
        self._greatest_load = float(max(loads, default=0.0)) or 1.0
        self.update()

    def show_time(self, time_s: float) -> None:
        self.time_s = time_s
        self.update()

    def _places(self, clip: Clip) -> list[tuple[QPointF, float]]:
        """Each wheel's centre and radius, in the grid that makes them largest."""
        count, caption = len(clip.wheels), _CAPTION_LINES * self.fontMetrics().height()
        width, height = self.width() - paint.COLOUR_BAR_WIDTH, self.height() - self.fontMetrics().height()

        def radius(columns: int) -> float:
            return min(width / columns, height / math.ceil(count / columns) - caption) / 2 - 6

        columns = max(range(1, count + 1), key=radius)
        cell_x, cell_y = width / columns, height / math.ceil(count / columns)
        return [
            (
                QPointF((place % columns + 0.5) * cell_x, (place // columns + 0.5) * cell_y - caption / 2),
                radius(columns),
            )
            for place in range(count)
        ]

    @staticmethod
    def _orbits(wheel: Wheel, radius: float) -> tuple[list[float], float]:
        """The radius of each ring's orbit, and that of an element."""
        rings, count = len(wheel.rings), max(ring.values.shape[1] for ring in wheel.rings)
        spacing = math.sin(math.pi / max(count, 3)) * 0.92
        size = min(0.085 * radius, radius * 0.2 / rings, radius * spacing / (1 + spacing * 2.5 * rings))
        step = max(2.5 * size, 7.0)
        return [radius - step * (place + 0.5) for place in range(rings)], size

    def _backdrop_of(self, clip: Clip) -> QPixmap:
        look = (self.size(), THEME.dark, self.devicePixelRatioF())
        if self._backdrop is None or self._backdrop[0] != look:
            picture = QPixmap(self.size() * self.devicePixelRatioF())
            picture.setDevicePixelRatio(self.devicePixelRatioF())
            picture.fill(THEME.colour("paper"))
            with QPainter(picture) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setFont(self.font())
                self._paint_backdrop(painter, clip)
            self._backdrop = (look, picture)
        return self._backdrop[1]

    def _paint_backdrop(self, painter: QPainter, clip: Clip) -> None:
        quiet, line = QColor(THEME.grounds.quiet_text), self.fontMetrics().height()
        tall = min(self.height() * 0.8, 320)
        bar = QRectF(self.width() - paint.COLOUR_BAR_WIDTH, (self.height() - tall) / 2, paint.COLOUR_BAR_WIDTH, tall)
        paint.draw_colour_bar(painter, bar, clip.scale, clip.scale.limits or (0.0, 1.0))
        painter.drawText(
            self.rect(), Qt.AlignmentFlag.AlignBottom, f"Looking {clip.looking}. A hollow element is at zero."
        )
        for wheel, (centre, radius) in zip(clip.wheels, self._places(clip), strict=True):
            orbits, size = self._orbits(wheel, radius)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(paint.pen(THEME.colour("steel", 0.55), max(2.3 * size, 6.0)))
            for orbit in orbits:
                painter.drawEllipse(centre, orbit, orbit)
            names = [ring.label for ring in wheel.rings if ring.label]
            order = f"From the outside: {', '.join(names)}" if len(names) > 1 else "".join(names)
            for place, (text, colour) in enumerate(((wheel.label, THEME.colour("ink")), (order, quiet))):
                room = (self.width() - 8) // len(clip.wheels) if len(clip.wheels) > 1 else int(2 * centre.x())
                text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, max(room, int(2 * radius)))
                at = centre + QPointF(0, radius + line * (0.7 + 2 * place))
                paint.draw_text(painter, text, paint.text_box(painter, text, at), colour)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.clip is None or not self.clip.wheels:
                painter.fillRect(self.rect(), THEME.colour("paper"))
                return
            painter.drawPixmap(0, 0, self._backdrop_of(self.clip))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for wheel, (centre, radius) in zip(self.clip.wheels, self._places(self.clip), strict=True):
                self._paint_wheel(painter, self.clip, wheel, centre, radius)

    def _now(self, series: Floats) -> Floats:
        assert self.clip
        times = self.clip.time_s
        after = min(max(int(np.searchsorted(times, self.time_s)), 1), times.size - 1)
        before = max(after - 1, 0)
        share = min(max((self.time_s - times[before]) / ((times[after] - times[before]) or 1.0), 0.0), 1.0)
        return np.asarray(series[before] * (1 - share) + series[after] * share)

    def _paint_wheel(self, painter: QPainter, clip: Clip, wheel: Wheel, centre: QPointF, radius: float) -> None:
        orbits, size = self._orbits(wheel, radius)
        hollow, no_pen, paper = paint.pen(THEME.colour("muted", 0.8)), Qt.PenStyle.NoPen, THEME.colour("paper")
        for ring, orbit in zip(wheel.rings, orbits, strict=True):
            angles, values = self._now(ring.angles_rad), self._now(ring.values)
            places = paint.colour_places(values, clip.scale.limits or (0.0, 1.0)).tolist()
            xs, ys = (centre.x() + orbit * np.sin(angles)).tolist(), (centre.y() - orbit * np.cos(angles)).tolist()
            for x, y, place, loaded in zip(xs, ys, places, (values != 0).tolist(), strict=True):
                painter.setPen(no_pen if loaded else hollow)
                painter.setBrush(self._colours[place] if loaded else paper)
                painter.drawEllipse(QPointF(x, y), size, size)
            painter.setPen(paint.pen(THEME.colour(1), 1.8))  # one element is ringed, for the eye to follow
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(xs[0], ys[0]), size + 1, size + 1)
        if wheel.load_y is None or wheel.load_z is None:
            return
        scale = (orbits[-1] - 1.6 * size - 3) / self._greatest_load
        y, z = float(self._now(wheel.load_y)), float(self._now(wheel.load_z))
        first, last = np.searchsorted(clip.time_s, (self.time_s - clip.trail_s, self.time_s))
        trail = slice(first, last, max((last - first) // 300, 1))
        px, py = centre.x() - scale * np.r_[wheel.load_y[trail], y], centre.y() - scale * np.r_[wheel.load_z[trail], z]
        painter.strokePath(paint.path_through(px, py), paint.pen(THEME.colour(0), 1.6))
        paint.draw_arrow(painter, centre, QPointF(px[-1], py[-1]), THEME.colour("ink"), 2.0, 10.0)
        if wheel.load:
            text = f"{wheel.load.label} {format_number(math.hypot(y, z), 3)} {wheel.load.unit}"
            at = centre + QPointF(0, radius + 1.7 * self.fontMetrics().height())
            paint.draw_text(painter, text, paint.text_box(painter, text, at), THEME.colour("ink"))
