"""One figure on its card: title, legend, plot, cursor readout and note."""

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QSizePolicy, QStackedLayout

from engine.common.errors import KeyPath
from engine.results.figures import Figure
from gui.export import save_figure
from gui.figures.legend import Legend
from gui.figures.plot_canvas import PlotCanvas
from gui.figures.scale_canvas import ScaleCanvas
from gui.figures.scene import Scene
from gui.theme import THEME
from gui.widgets import ElidedLabel, column, plain_label, row, scaled_font, tip, tool_button

_HOW = "Drag to pan. Click, then turn the wheel to zoom. Double-click to see it all."


class FigureView(QFrame):
    picked = Signal(str, int)
    """A chooser's key, and the option that was clicked."""
    dragged = Signal(object, float, object)
    clicked_at = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.figure: Figure | None = None
        self._baseline: Figure | None = None
        self._scene: Scene | None = None
        self.plot: PlotCanvas | None = None
        self.drawing: ScaleCanvas | None = None
        self._title = ElidedLabel(bold=True)
        self._readout = ElidedLabel("quiet", scale=0.9)
        self._readout.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._readout.setStyleSheet("background: palette(base); padding: 0 2px")
        self._readout.setParent(self)
        self._readout.hide()
        self._note = plain_label(tone="quiet", wrap=True)
        self._note.setFont(scaled_font(self.font(), 0.9))
        self._note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._legend = Legend()
        self._legend.toggled.connect(self._refit)
        self._more = tool_button("dots-horizontal", f"Copy or save this figure.\n{_HOW}", self._open_menu_at_button)
        self._canvases = QStackedLayout()
        layout = column(row(self._title, None, self._more), self._legend, self._canvases, self._note, spacing=1)
        layout.setContentsMargins(10, 4, 4, 6)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        THEME.changed.connect(self._redraw)

    def set_figure(self, figure: Figure, baseline: Figure | None = None) -> None:
        before = self.figure
        if figure is before and baseline is self._baseline:
            return
        same = before is not None and (before.key, before.x.heading, before.y.heading) == (
            figure.key,
            figure.x.heading,
            figure.y.heading,
        )
        scene = Scene(figure, baseline)
        if same and self._scene:
            scene.hidden = self._scene.hidden
        self.figure, self._baseline, self._scene = figure, baseline, scene
        self._title.setText(figure.title)
        self._note.setText(figure.note)
        self._note.setToolTip(tip(figure.note))
        self._note.setVisible(bool(figure.note))
        self._legend.set_scene(scene)
        canvas = self._canvas()
        canvas.set_scene(scene, same)
        self._canvases.setCurrentWidget(canvas)

    def highlight(self, field: KeyPath | None) -> None:
        if self.drawing:
            self.drawing.highlight(field)

    def prepare_for(self, figure: Figure) -> bool:
        """Build the canvas that a figure needs, and say whether that had to be done."""
        lacking = (self.plot if figure.kind == "plot" else self.drawing) is None
        self._canvas(figure)
        return lacking

    def _canvas(self, figure: Figure | None = None) -> PlotCanvas | ScaleCanvas:
        if (figure := figure or self.figure) and figure.kind == "plot":
            if self.plot is None:
                self.plot = PlotCanvas()
                self.plot.clicked_at.connect(self.clicked_at)
                self._adopt(self.plot)
            return self.plot
        if self.drawing is None:
            self.drawing = ScaleCanvas()
            self.drawing.dragged.connect(self.dragged)
            self._adopt(self.drawing)
        return self.drawing

    def _adopt(self, canvas: PlotCanvas | ScaleCanvas) -> None:
        canvas.pointed.connect(self._show_readout)
        canvas.picked.connect(self._pick)
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        canvas.setMinimumSize(140, 110)
        self._canvases.addWidget(canvas)

    def _pick(self, option: int) -> None:
        if self.figure and self.figure.chooser:
            self.picked.emit(self.figure.chooser, option)

    def _refit(self, reset: bool = False) -> None:
        self._canvas().refit(reset)

    def _redraw(self) -> None:
        if self._scene:
            self._canvas().set_scene(self._scene, True)

    def _show_readout(self, text: str) -> None:
        """It floats over the title's right end, so that it moves nothing."""
        self._readout.setText(text)
        width = min(self._readout.sizeHint().width(), self._more.x() - 10)
        self._readout.setGeometry(self._more.x() - width, self._more.y(), width, self._more.height())
        self._readout.setVisible(bool(text))
        self._readout.raise_()

    def leaveEvent(self, event: QEvent) -> None:
        self._readout.hide()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._open_menu(event.globalPos())

    def _open_menu_at_button(self) -> None:
        self._open_menu(self._more.mapToGlobal(self._more.rect().bottomLeft()))

    def _open_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy picture", self.copy)
        if figure := self.figure:
            menu.addAction("Save as PNG or SVG…", lambda: save_figure(self, figure))
        menu.addAction("See it all", lambda: self._refit(reset=True))
        menu.popup(at)

    def copy(self) -> None:
        self._readout.hide()
        QApplication.clipboard().setPixmap(self.grab())
