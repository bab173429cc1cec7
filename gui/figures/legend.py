"""A legend above the plot, where it hides no data. A click on an entry switches its series off and on."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.figures.marks import Mark
from gui.figures.scene import Scene
from gui.theme import THEME
from gui.widgets import scaled_font

_KEY_PX = 18
_BASELINE = "Baseline"


class Legend(QWidget):
    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._scene: Scene | None = None
        self._entries: list[tuple[str, Mark, QRectF]] = []
        self.setFont(scaled_font(self.font(), 0.9))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_scene(self, scene: Scene) -> None:
        self._scene = scene
        self._arrange()

    def _arrange(self) -> None:
        named: dict[str, Mark] = {}
        for mark in self._scene.marks if self._scene else ():
            if mark.label:
                named.setdefault(mark.label, mark)
        if self._scene and self._scene.ghosts:
            named[_BASELINE] = self._scene.ghosts[0]
        metrics = self.fontMetrics()
        left = top = 0
        self._entries = []
        for label, mark in named.items():
            width = _KEY_PX + metrics.horizontalAdvance(label) + 14
            if left and left + width > self.width():
                left, top = 0, top + metrics.height() + 1
            self._entries.append((label, mark, QRectF(left, top, width, metrics.height())))
            left += width
        self.setFixedHeight(top + metrics.height() if named else 0)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for label, mark, box in self._entries:
                painter.setOpacity(0.3 if self._scene and label in self._scene.hidden else 1.0)
                mark.paint_key(painter, QRectF(box.left(), box.center().y() - 5, _KEY_PX - 2, 10))
                painter.setPen(THEME.colour("ink"))
                painter.drawText(box.adjusted(_KEY_PX + 2, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, label)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for label, mark, box in self._entries:
            if self._scene and not mark.ghost and box.contains(event.position()):
                self._scene.hidden ^= {label}
                self.update()
                self.toggled.emit()
