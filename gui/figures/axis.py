"""An axis whose ticks are plain numbers or whole names."""

import html
import math
import re
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontMetrics

from engine.results.figures import Axis
from engine.results.formatting import format_number
from gui.figures.frame import Range, logarithmic_ticks, round_ticks
from gui.theme import THEME

_NAMES_SHARE = 0.48
_NUMBER_PITCH_PX = 56


def _wrapped(name: str, metrics: QFontMetrics, width_px: int, line_limit: int) -> str:
    lines = [""]
    for word in name.split():
        if lines[-1] and len(lines) < line_limit and metrics.horizontalAdvance(f"{lines[-1]} {word}") > width_px:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return "\n".join(metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, width_px) for line in lines)


class AxisItem(pg.AxisItem):
    """Plain numbers, with no SI prefix and no common factor to overlook."""

    described: tuple[object, ...] = ()
    names: Sequence[str] = ()
    _heading = _shown_heading = ""
    _logarithmic = False

    def describe(self, axis: Axis) -> None:
        described = (axis.heading, axis.log, tuple(axis.categories), THEME.dark)
        if described == self.described:
            return
        self.described, self.names, self._logarithmic = described, axis.categories, axis.log
        quiet = THEME.grounds.quiet_text
        self.enableAutoSIPrefix(False)
        self.setPen(THEME.grounds.line)
        self.setTextPen(quiet)
        self._heading, self._shown_heading = "" if axis.categories else axis.heading, "\0"  # names speak for themselves
        self.setStyle(maxTickLevel=0, maxTextLevel=0, hideOverlappingLabels=False)

    def _show_heading(self, metrics: QFontMetrics, room_px: float) -> None:
        heading = metrics.elidedText(self._heading, Qt.TextElideMode.ElideMiddle, int(room_px))  # the unit stays
        if heading != self._shown_heading:
            self._shown_heading = heading
            self.setLabel(html.escape(heading), color=THEME.grounds.quiet_text)
            self.showLabel(bool(heading))
            self.resizeEvent()  # centres it

    def fit(self, shown: Range, canvas: QSize, length_px: float) -> None:
        """Take the room that the ticks' words need. pyqtgraph would drop those that do not fit."""
        metrics, upright = QFontMetrics(self.style["tickFont"]), self.orientation != "bottom"
        self._show_heading(metrics, length_px + 16)
        heading_px = metrics.height() + 4 if self._heading else 0
        if self.names:
            pitch = length_px / len(self.names)
            width = int(canvas.width() * _NAMES_SHARE if upright else pitch - 4)
            lines = min(max(int(pitch // metrics.height()), 1), 2) if upright else 3
            every = math.ceil((metrics.height() if upright else 26) / max(pitch, 1e-3))
            width *= 1 if upright else every
            ticks = [(at, _wrapped(name, metrics, width, lines)) for at, name in enumerate(self.names)][::every]
        else:
            levels = self.tickValues(*shown, max(length_px, 50))
            ticks = [(0, text) for spacing, values in levels for text in self.tickStrings(values, 1.0, spacing)]
        if (fixed := [ticks] if self.names else None) != self._tickLevels:
            self.setTicks(fixed)
        sizes = [metrics.size(0, text) for _, text in ticks]
        if upright:
            width = max([size.width() for size in sizes] + [metrics.horizontalAdvance("0000")]) + heading_px + 10
            if width != self.fixedWidth:
                self.setWidth(width)
        elif (height := max([size.height() for size in sizes] + [0]) + heading_px + 6) != self.fixedHeight:
            self.setHeight(height)

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        """One level of ticks, each with its number."""
        low, high = sorted((minVal, maxVal))
        count = size / (_NUMBER_PITCH_PX if self.orientation == "bottom" else _NUMBER_PITCH_PX / 2.4)
        if self._logarithmic:
            return [(1.0, logarithmic_ticks(low, high, count))]
        ticks = round_ticks(low, high, max(round(count), 3)).tolist()
        return [(ticks[1] - ticks[0] if len(ticks) > 1 else (high - low) * 1e-6 or 1.0, ticks)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self._logarithmic:
            ticks = [float(f"{10 ** min(value, 300):.6g}") for value in values]
        else:
            ticks = [float(f"{value:.10g}") if abs(value) > spacing * 1e-6 else 0.0 for value in values]
        texts = [format_number(tick, 10) for tick in ticks]
        if any("e" in text for text in texts):  # one way of writing along one axis
            return [re.sub(r"\.?0*e\+?(-?)0?", r"e\1", f"{tick:.9e}") if tick else "0" for tick in ticks]
        return texts
