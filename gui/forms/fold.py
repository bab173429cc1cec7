"""A heading that opens and closes."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from gui.theme import THEME
from gui.widgets import caption, column, styled


class Fold(QWidget):
    """A heading that opens and closes. What is under it is built when it is first opened."""

    opened = Signal(bool)

    def __init__(self, title: str, look: str, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build
        self.body: QWidget | None = None
        self.heading = styled(QPushButton(caption(title)), look)
        self.heading.setCheckable(True)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.heading.setIcon(THEME.icon("chevron-right"))
        self.heading.toggled.connect(self._toggle)
        self._layout = column(self.heading, spacing=2)
        self.setLayout(self._layout)

    @property
    def is_open(self) -> bool:
        return self.heading.isChecked()

    def set_open(self, is_open: bool) -> None:
        self.heading.setChecked(is_open)

    def _toggle(self, is_open: bool) -> None:
        self.heading.setIcon(THEME.icon("chevron-down" if is_open else "chevron-right"))
        if self.body is None:
            self.body = self._build()
            self._layout.addWidget(self.body)
        self.opened.emit(is_open)
        self.body.setVisible(is_open)
