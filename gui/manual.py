"""The manual, in a window of its own."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from engine.common.folders import DOCS
from gui.theme import THEME
from gui.widgets import column, push_button, row, tool_button

CONTENTS = "README.md"


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        image = QImage(str(Path(self.source().toLocalFile()).parent / QUrl(name).toString()))
        image.setDevicePixelRatio(max(image.width() / 800, 1.0))  # a screenshot fits the page
        return image

    def give_room(self) -> None:
        """Qt's Markdown has no space between paragraphs or inside cells."""
        block = self.document().begin()
        while block.isValid():
            cursor, form = QTextCursor(block), block.blockFormat()
            if not cursor.currentTable() and not form.nonBreakableLines():
                form.setTopMargin(14 if form.headingLevel() else 4)
                form.setBottomMargin(4)
                cursor.setBlockFormat(form)
            block = block.next()
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(4)
                look.setBorderCollapse(True)
                look.setBorderBrush(THEME.colour("steel"))
                table.setFormat(look)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Loadzone manual")
        self.browser = _Browser(openExternalLinks=True)
        self.browser.document().setDocumentMargin(20)
        self.browser.sourceChanged.connect(self.browser.give_room)
        back = tool_button("arrow-left", "Back", self.browser.backward)
        contents = push_button("Contents", lambda: self.show_page(CONTENTS))
        self.setLayout(column(row(back, contents, None), self.browser, margin=6))
        self.resize(900, 700)

    def show_page(self, page: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(DOCS / page), QTextDocument.ResourceType.MarkdownResource)
        self.show()
        self.raise_()
