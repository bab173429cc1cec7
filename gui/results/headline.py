"""The headline numbers, each with its change against the baseline."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from engine.results.formatting import format_cell, format_number, format_quantity
from engine.results.result import Result, Value
from gui.theme import THEME
from gui.widgets import scaled_font, tip

_GAP_PX = 6
_PADDING_PX = 9


def change(value: Value, baseline: Result | None) -> tuple[str, str]:
    """The change against the baseline in words, and its tone."""
    before = next((one.value for one in baseline.summary if one.key == value.key), None) if baseline else None
    now = value.value
    if before is None:
        return "", ""
    if before == now:
        return "no change", "muted"
    if isinstance(now, str | bool | None) or isinstance(before, str | bool) or not math.isfinite(now - before):
        return f"was {format_cell(before, value.unit, value.digits)}", "muted"
    if value.unit == "%":
        amount = f"{format_number(100 * abs(now - before), 2)} points"
    elif before > 0 and now >= 0:
        amount = f"{format_number(100 * abs(now / before - 1), 2)} %"
    else:
        amount = format_quantity(abs(now - before), value.unit, 2)
    tone = "muted" if not value.better else "good" if (now > before) == (value.better == "higher") else "bad"
    return f"{'▲' if now > before else '▼'} {amount}", tone


class Headline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.values: Sequence[Value] = ()
        self.baseline: Result | None = None
        self.stale = False
        self._large, self._small = scaled_font(self.font(), 1.6, bold=True), scaled_font(self.font(), 0.92)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_values(self, result: Result | None, baseline: Result | None, stale: bool) -> None:
        values = [value for value in result.summary if value.headline] if result else []
        if values and values == self.values and baseline is self.baseline and stale == self.stale:
            return
        self.values, self.baseline, self.stale = values, baseline, stale
        small = QFontMetrics(self._small).height()
        self.setFixedHeight(QFontMetrics(self._large).height() + small * (2 if baseline else 1) + 10)
        self.setAccessibleName("; ".join(self._words(value) for value in self.values))
        self.setVisible(bool(self.values))
        self.update()

    @staticmethod
    def _words(value: Value) -> str:
        return f"{value.label}: {format_quantity(value.value, value.unit, value.digits)}"

    def _cards(self) -> list[QRectF]:
        small, large = QFontMetrics(self._small), QFontMetrics(self._large)
        wanted = [
            2 * _PADDING_PX
            + max(
                small.horizontalAdvance(value.label),
                large.horizontalAdvance(format_cell(value.value, value.unit, value.digits))
                + small.horizontalAdvance(f" {value.unit}"),
            )
            for value in self.values
        ]
        room = self.width() - _GAP_PX * (len(wanted) - 1) - 1
        spare = (room - sum(wanted)) / max(len(wanted), 1)
        cards, left = [], 0.5
        for width in wanted:
            share = width + spare if spare >= 0 else width * room / sum(wanted)
            cards.append(QRectF(left, 0.5, share, self.height() - 1))
            left += share + _GAP_PX
        return cards

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for value, card in zip(self.values, self._cards(), strict=True):
                painter.setPen(QColor(THEME.grounds.line))
                painter.setBrush(THEME.colour("paper"))
                painter.drawRoundedRect(card, 6, 6)
                self._paint_value(painter, value, card.adjusted(_PADDING_PX, 5, -3, -5))

    def _paint_value(self, painter: QPainter, value: Value, area: QRectF) -> None:
        small, large = QFontMetrics(self._small), QFontMetrics(self._large)
        quiet, width = QColor(THEME.grounds.quiet_text), int(area.width())
        line = QPointF(area.left(), area.top() + small.height() + large.ascent())
        number = format_cell(value.value, value.unit, value.digits)
        unit = format_quantity(value.value, value.unit, value.digits).removeprefix(number)
        room = width - small.horizontalAdvance(unit)
        painter.setFont(self._large if large.horizontalAdvance(number) <= room else scaled_font(self.font(), 1.1, True))
        painter.setPen(THEME.colour("muted", 0.7) if self.stale else THEME.colour("ink"))
        number = painter.fontMetrics().elidedText(number, Qt.TextElideMode.ElideRight, room + 1)
        painter.drawText(line, number)
        after = QPointF(painter.fontMetrics().horizontalAdvance(number) + 1, 0)
        painter.setFont(self._small)
        painter.setPen(quiet)
        painter.drawText(line + after, unit)
        painter.drawText(area, small.elidedText(value.label, Qt.TextElideMode.ElideRight, width))
        words, tone = change(value, self.baseline)
        painter.setPen(THEME.colour("good" if tone == "good" else "bad" if tone == "bad" else "muted"))
        painter.drawText(area, Qt.AlignmentFlag.AlignBottom, words)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            for value, card in zip(self.values, self._cards(), strict=True):
                if card.contains(event.pos()):
                    QToolTip.showText(event.globalPos(), tip(f"{self._words(value)}\n{value.help}".strip()), self)
            return True
        return super().event(event)
