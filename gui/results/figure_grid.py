"""A tab's figures in a grid that scrolls when they do not fit."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from engine.common.errors import KeyPath
from engine.results.figures import Figure
from gui.figures.view import FigureView

_GAP_PX = 6
_LEAST_WIDTH_PX = 340
_LEAST_HEIGHT_PX = 220


class FigureGrid(QScrollArea):
    """The cards are reused, and redrawn one to a turn of the event loop, so the window stays quick to the hand."""

    picked = Signal(str, int)
    dragged = Signal(object, float, object)

    def __init__(self) -> None:
        super().__init__()
        self._views: list[FigureView] = []
        self._figures: Sequence[Figure] = ()
        self._ghosts: Mapping[str, Figure] = {}
        self._waiting: list[int] = []
        self._editing: KeyPath | None = None
        self._sheet = QWidget()
        self.setWidget(self._sheet)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._turns = QTimer(self, interval=1)
        self._turns.timeout.connect(self._draw_next)

    @property
    def views(self) -> list[FigureView]:
        return self._views[: len(self._figures)]

    @property
    def drawn(self) -> bool:
        return not self._waiting

    def set_figures(self, figures: Sequence[Figure], ghosts: Mapping[str, Figure]) -> None:
        other_page = [figure.key for figure in figures] != [figure.key for figure in self._figures]
        self._figures, self._ghosts = figures, ghosts
        if other_page:
            for view in self._views:
                view.hide()
            self._arrange()
            self.verticalScrollBar().setValue(0)
        # Those that were still waiting go first, or a quick drag would starve the last of them.
        still = [] if other_page else self._waiting
        self._waiting = [*still, *(place for place in range(len(figures)) if place not in still)]
        self._turns.start()

    def highlight(self, field: KeyPath | None) -> None:
        self._editing = field
        for view in self.views:
            view.highlight(field)

    def _draw_next(self) -> None:
        if not self._waiting:
            self._turns.stop()
            return
        place = self._waiting[0]
        while len(self._views) <= place:
            view = FigureView()
            view.setParent(self._sheet)
            view.picked.connect(self.picked)
            view.dragged.connect(self.dragged)
            self._views.append(view)
            self._arrange()
        view, figure = self._views[place], self._figures[place]
        if view.prepare_for(figure):  # that was enough for one turn
            return
        del self._waiting[0]
        view.set_figure(figure, self._ghosts.get(figure.key))
        view.highlight(self._editing)
        view.show()

    def _arrange(self) -> None:
        width, height = self.maximumViewportSize().width(), self.maximumViewportSize().height()
        narrow = sum(not figure.wide for figure in self._figures)
        columns = max(min(width // _LEAST_WIDTH_PX, 3 if narrow in (3, 5, 6) and width > 1300 else 2), 1)
        rows: list[list[int]] = []
        for place, figure in enumerate(self._figures):
            if rows and not figure.wide and len(rows[-1]) < columns and not self._figures[rows[-1][0]].wide:
                rows[-1].append(place)
            else:
                rows.append([place])
        pitch = (height + _GAP_PX) // max(len(rows), 1)
        if len(rows) > 1 and pitch < _LEAST_HEIGHT_PX:  # the next row peeps in, to show that there is more
            pitch = max(_LEAST_HEIGHT_PX + 30, int(height / 2.25))
            width -= self.verticalScrollBar().sizeHint().width()
        self._sheet.resize(width, max(pitch * len(rows) - _GAP_PX, 0))
        for down, places in enumerate(rows):
            step = (width + _GAP_PX) // len(places)
            for across, place in enumerate(places):
                if place < len(self._views):
                    self._views[place].setGeometry(across * step, down * pitch, step - _GAP_PX, pitch - _GAP_PX)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
