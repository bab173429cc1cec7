"""Small widgets that the whole window uses. None of them reads a user's text as markup."""

import html
from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui.theme import THEME

_Box = TypeVar("_Box", bound=QBoxLayout)
_Widget = TypeVar("_Widget", bound=QWidget)
Button = tuple[str, Callable[[], object]]


def plain_label(text: str = "", tone: str = "", wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("tone", tone)
    return label


def tip(text: str) -> str:
    """A tooltip that shows the text as it is, wrapped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def caption(text: str) -> str:
    """Text for a button, tab or menu, where a single & would mark a shortcut."""
    return text.replace("&", "&&")


def set_tone(widget: QWidget, tone: str) -> None:
    """Choose one of the looks that the theme's style sheet defines."""
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def scaled_font(font: QFont, factor: float, bold: bool = False) -> QFont:
    scaled = QFont(font)
    scaled.setPointSizeF(font.pointSizeF() * factor)
    scaled.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return scaled


def _filled(box: _Box, parts: Sequence[QWidget | QLayout | None], margin: int, spacing: int) -> _Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def row(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    """Parts side by side; None takes the spare room."""
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: QWidget | QLayout | None, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def styled(widget: _Widget, look: str) -> _Widget:
    """The widget, under a name that the theme's style sheet knows."""
    widget.setObjectName(look)
    return widget


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def tool_button(icon: str, words: str, act: Callable[[], object]) -> QToolButton:
    button = QToolButton()
    button.setIcon(THEME.icon(icon))
    button.setToolTip(tip(words))
    button.setAccessibleName(words)
    button.clicked.connect(lambda: act())
    return button


def push_button(words: str, act: Callable[[], object]) -> QPushButton:
    button = QPushButton(caption(words))
    button.clicked.connect(lambda: act())
    return button


class ElidedLabel(QLabel):
    """One line that never widens its layout. The whole text is its tooltip."""

    def __init__(self, tone: str = "", bold: bool = False, scale: float = 1.0) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setFont(scaled_font(self.font(), scale, bold))

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), text)


class Combo(QComboBox):
    """A drop-down list that does not widen its layout, and does not catch the wheel while a form scrolls past."""

    def __init__(self, characters: int = 6) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setStyleSheet("combobox-popup: 0")  # a scrolling list, which stays quick with thousands of options
        self.setMaxVisibleItems(20)
        self._options: list[str] = []

    def set_options(self, options: Sequence[str], index: int) -> None:
        if list(options) != self._options:
            self._options = list(options)
            self.clear()
            self.addItems(self._options)
        self.setCurrentIndex(index)

    def showPopup(self) -> None:
        longest = max(self._options, key=len, default="")
        self.view().setMinimumWidth(min(self.fontMetrics().horizontalAdvance(longest) + 44, 640))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Banner(QFrame):
    """A message in its tone, with buttons that act on it."""

    _LINE_LIMIT = 5

    def __init__(self, buttons_in_a_row: bool = False) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._buttons = row(spacing=4) if buttons_in_a_row else column(spacing=3)
        self._acts: Sequence[Button] = ()
        layout = row(self.label, self._buttons, margin=6)
        if buttons_in_a_row:
            layout.setContentsMargins(6, 3, 3, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str, tone: str = "neutral", buttons: Sequence[Button] = ()) -> None:
        lines = text.splitlines()
        more = len(lines) - self._LINE_LIMIT
        self.label.setText("\n".join([*lines[: self._LINE_LIMIT], f"and {more} more"]) if more > 1 else text)
        self.label.setToolTip(tip(text) if more > 1 else "")
        set_tone(self, tone)
        if [words for words, _ in buttons] != [words for words, _ in self._acts]:
            clear(self._buttons)
            for place, (words, _) in enumerate(buttons):
                self._buttons.addWidget(self._button(words, place))
        self._acts = buttons
        self.setVisible(bool(text or buttons))

    def _button(self, words: str, place: int) -> QPushButton:
        short = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideMiddle, 320)
        button = push_button(short, lambda: self._acts[place][1]())
        button.setToolTip(tip(words))
        button.setMinimumWidth(40)  # a long name must not widen the window
        return button


def message_box(parent: QWidget | None, text: str, details: str = "") -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "Loadzone", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    if details:
        box.setDetailedText(details)
    return box


def tell(parent: QWidget | None, text: str, details: str = "") -> None:
    """Show a message, with details that can be copied. The program goes on meanwhile."""
    box = message_box(parent, text, details)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, *answers: str) -> str:
    """Wait for one of the answers. The first is the default, and Escape gives the last."""
    box = message_box(parent, text)
    box.setIcon(QMessageBox.Icon.Question)
    buttons = [box.addButton(caption(answer), QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return next((a for a, button in zip(answers, buttons, strict=True) if button is box.clickedButton()), answers[-1])
