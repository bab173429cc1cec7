"""The light and the dark theme."""

from dataclasses import dataclass
from functools import cache

import qtawesome
from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from engine.results.figures import Colour
from engine.results.palette import shade


@dataclass(frozen=True)
class _Grounds:
    window: str
    line: str
    grid: str
    accent: str
    selected: str
    quiet_text: str


_LIGHT = _Grounds("#F2F4F7", "#D5DBE2", "#E9EDF1", "#0B66A8", "#DCEBF7", "#5C6875")
_DARK = _Grounds("#141920", "#333D49", "#262E38", "#56B4E9", "#21405A", "#9AA6B3")


@cache
def _icon(name: str, tint: str) -> QIcon:
    """Drawn once: a font icon would call into Python at every repaint."""
    drawn = qtawesome.icon(f"mdi6.{name}", color=tint)
    icon = QIcon()
    for side in (16, 18, 32, 36):
        icon.addPixmap(drawn.pixmap(QSize(side, side), 1.0))
    return icon


class Theme(QObject):
    changed = Signal()
    dark = False

    @property
    def grounds(self) -> _Grounds:
        return _DARK if self.dark else _LIGHT

    def colour(self, colour: Colour, alpha: float = 1.0) -> QColor:
        found = QColor(shade(colour, self.dark))
        found.setAlphaF(alpha)
        return found

    def icon(self, name: str, colour: Colour = None) -> QIcon:
        """A Material Design icon. With no colour given, it has one that suits both themes."""
        tint = "#748292" if colour is None else shade(colour, self.dark)
        return _icon(name, tint)

    def apply(self, choice: str) -> None:
        """choice: "light", "dark" or "system"."""
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        system_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = choice == "dark" or (choice == "system" and system_dark)
        if app.styleSheet() and dark == self.dark:
            return
        if not app.styleSheet():
            app.setStyle("Fusion")
        self.dark = dark
        app.setPalette(self._palette())
        app.setStyleSheet(self._style_sheet())
        self.changed.emit()

    def _palette(self) -> QPalette:
        role, grounds = QPalette.ColorRole, self.grounds
        palette = QPalette(self.colour("paper"), QColor(grounds.window))
        for roles, colour in (
            ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), self.colour("ink")),
            ((role.Base, role.Button, role.ToolTipBase), self.colour("paper")),
            ((role.AlternateBase,), QColor(grounds.window)),
            ((role.Highlight,), QColor(grounds.selected)),
            ((role.Link, role.Accent), QColor(grounds.accent)),
            ((role.PlaceholderText,), self.colour("muted")),
        ):
            for one in roles:
                palette.setColor(one, colour)
        for one in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, one, self.colour("muted", 0.7))
        return palette

    def _style_sheet(self) -> str:
        g = self.grounds
        ink, paper, muted, good, warning, bad = (
            shade(name, self.dark) for name in ("ink", "paper", "muted", "good", "warning", "bad")
        )
        levels = "".join(
            f"""QLabel[tone="{level}"] {{ color: {colour}; }}
            QFrame#banner[tone="{level}"] {{ border-left: 3px solid {colour}; background: #1C{colour[1:]}; }}"""
            for level, colour in (("good", good), ("warning", warning), ("bad", bad), ("neutral", g.accent))
        )
        return f"""{levels}
        QLabel[tone="quiet"] {{ color: {g.quiet_text}; }}
        QToolTip {{ color: {ink}; background: {paper}; border: 1px solid {g.line}; padding: 4px; }}
        QToolBar {{ border: none; border-bottom: 1px solid {g.line}; background: {paper}; spacing: 2px; padding: 2px; }}
        QMenuBar {{ background: {paper}; }}
        QToolButton {{ border: none; border-radius: 4px; padding: 3px; }}
        QToolButton:hover, QToolButton:checked, QToolButton:focus {{ background: {g.selected}; }}
        QToolButton::menu-indicator {{ image: none; }}
        QPushButton {{ border: 1px solid {g.line}; border-radius: 4px; padding: 4px 12px; background: {paper}; }}
        QPushButton:hover, QPushButton:focus {{ border-color: {g.accent}; }}
        QPushButton#primary:enabled {{ background: {g.accent}; border-color: {g.accent}; color: {paper}; }}
        QPushButton#section, QPushButton#group {{ border: none; border-radius: 0; text-align: left; font-weight: 600; }}
        QPushButton#section {{ border-top: 1px solid {g.line}; padding: 6px 4px; background: {g.window}; }}
        QPushButton#group {{ padding: 7px 0 2px 0; color: {g.quiet_text}; background: transparent; }}
        QPushButton#count {{ border: none; padding: 0; color: {warning}; background: transparent; }}
        QPushButton#count:hover, QPushButton#count:focus {{ text-decoration: underline; }}
        QPushButton#section:focus, QPushButton#group:focus {{ color: {g.accent}; }}
        QFrame#card {{ background: {paper}; border: 1px solid {g.line}; border-radius: 6px; }}
        QWidget#paper {{ background: {paper}; }}
        QLineEdit {{ border: 1px solid {g.line}; border-radius: 3px; padding: 2px 3px; background: {paper};
                     placeholder-text-color: {muted}; }}
        QLineEdit:focus {{ border-color: {g.accent}; }}
        QLineEdit[tone="default"], QLineEdit[tone="estimate"] {{ font-style: italic; }}
        QLineEdit[tone="estimate"] {{ placeholder-text-color: {warning}; }}
        QLineEdit[tone="assumed"] {{ color: {warning}; }}
        QLineEdit[tone="bad"] {{ border-color: {bad}; }}
        QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
            border: 1px solid {muted}; border-radius: 2px; background: {paper}; width: 12px; height: 12px; }}
        QComboBox[tone="default"] {{ font-style: italic; }}
        QTreeWidget#project {{ border: none; outline: none; }}
        QTreeWidget#project::item {{ padding: 2px 0; }}
        QTableView {{ border: 1px solid {g.line}; gridline-color: {g.grid}; }}
        QHeaderView::section {{ background: {g.window}; color: {g.quiet_text}; border: none; padding: 3px 4px;
                                border-right: 1px solid {g.line}; border-bottom: 1px solid {g.line}; }}
        QTabBar::tab {{ padding: 6px 9px; border: none; border-bottom: 2px solid transparent; color: {g.quiet_text}; }}
        QTabBar::tab:selected {{ color: {g.accent}; border-bottom-color: {g.accent}; }}
        QTabBar::tab:hover {{ color: {ink}; }}
        QTabBar QToolButton {{ background: {g.window}; }}
        QSplitter::handle {{ background: {g.line}; }}
        QSplitter#soft::handle {{ background: transparent; }}
        QScrollArea {{ border: none; }}
        QScrollBar {{ background: transparent; }}
        QScrollBar:vertical {{ width: 10px; }}
        QScrollBar:horizontal {{ height: 10px; }}
        QScrollBar::handle {{ background: {g.line}; border-radius: 3px; margin: 2px; min-width: 6px; min-height: 6px; }}
        QScrollBar::handle:vertical {{ min-height: 24px; }}
        QScrollBar::handle:horizontal {{ min-width: 24px; }}
        QScrollBar::handle:hover {{ background: {muted}; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
        QProgressBar {{ border: none; border-radius: 3px; background: {g.line}; max-height: 6px; }}
        QProgressBar::chunk {{ background: {g.accent}; border-radius: 3px; }}
        """


THEME = Theme()
