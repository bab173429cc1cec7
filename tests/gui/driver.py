"""Works the real window as a designer does: by mouse and keyboard, on its widgets."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

from engine.project.keys import ItemKey, owner, split_key
from gui.forms.fold import Fold
from gui.load_browser.mapping_page import MappingPage

LEFT = Qt.MouseButton.LeftButton
CTRL = Qt.KeyboardModifier.ControlModifier
_PATIENCE_MS = 240_000  # the kernels may still have to be compiled


class Driver:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot

    @property
    def project(self):
        return self.window.document.project

    @property
    def result(self):
        """The selected item's result, once it is up to date."""
        self.settle()
        outcome = self.window.runs.current_outcome(self.window.selected)
        assert outcome and outcome.result, outcome and (outcome.error, outcome.details)
        return outcome.result

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=_PATIENCE_MS)

    def settle(self):
        window = self.window

        def quiet():
            runs = {slot for slot in window.tasks.running if slot.startswith("run ")}
            own = f"run {window.selected.section} {window.selected.name}"
            busy = window.tasks.running.keys() - {"watch", "types"} - (runs - {own})
            return not busy and window.results.page.figures.drawn and not window.forms.opening

        for _ in range(2):
            QTest.qWait(5)
            self.wait_until(quiet)

    def open(self, path):
        self.window.projects.open(path)
        self.settle()

    def press(self, key, modifiers=Qt.KeyboardModifier.NoModifier):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifiers)

    def select(self, dotted, wait=True):
        tree = self.window.tree
        line = tree.lines[ItemKey(*split_key(dotted))]
        tree.scrollToItem(line)
        tree.setFocus()
        QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(line).center())
        if wait:
            self.settle()

    def tab(self, name):
        tabs = self.window.results.tabs
        tabs.setCurrentIndex(self.window.results.tab_names.index(name))
        self.settle()

    def menu(self, *titles):
        """Choose an entry of the menu bar by its words."""
        actions = self.window.menuBar().actions()
        for title in titles:
            (action,) = [one for one in actions if one.text().replace("&", "").startswith(title)][:1]
            if inner := action.menu():
                inner.aboutToShow.emit()
                actions = inner.actions()
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def field(self, dotted):
        """The row of a form that edits a key, with the headings above it opened."""
        path, forms = split_key(dotted), self.window.forms
        self.wait_until(lambda: not forms.opening)
        section = forms.sections[owner(path)]
        while (row := forms.field(path)) is None or not row.isVisible():
            closed = [fold for fold in (section, *section.findChildren(Fold)) if not fold.is_open and fold.isVisible()]
            assert closed, f"the form has no field {dotted}"
            QTest.mouseClick(closed[0].heading, LEFT)
            self.wait_until(lambda: not forms.opening)
        forms.ensureWidgetVisible(row)
        return row

    def type(self, dotted, text, wait=True):
        line = self.field(dotted).editor.line
        line.setFocus()
        line.selectAll()
        QTest.keyClick(line, Qt.Key.Key_Delete)
        QTest.keyClicks(line, text)
        QTest.keyClick(line, Qt.Key.Key_Return)
        if wait:
            self.settle()

    def choose(self, dotted, words):
        self.pick(self.field(dotted).editor.combo, words)

    def pick(self, combo, words):
        place = combo.findText(words, Qt.MatchFlag.MatchStartsWith)
        assert place >= 0, [combo.itemText(at) for at in range(combo.count())]
        combo.setCurrentIndex(place)
        combo.activated.emit(place)
        self.settle()

    def type_cells(self, dotted, row, column, *texts):
        """Click a cell of a table, and type into it and the next ones, with Tab between them."""
        grid = self.field(dotted).editor.grid
        self.press(Qt.Key.Key_Shift)
        grid.setFocus()
        QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualItemRect(grid.item(row, column)).center())
        for place, text in enumerate(texts, 1):
            for letter in text:
                QTest.keyClicks(QApplication.focusWidget(), letter)
            self.press(Qt.Key.Key_Tab if place < len(texts) else Qt.Key.Key_Return)
            QTest.qWait(5)
        self.settle()

    def sweep(self, dotted):
        self.field(dotted).customContextMenuRequested.emit(QPoint())
        menu = QApplication.activePopupWidget()
        menu.actions()[0].trigger()
        menu.close()
        self.settle()

    def map_signal(self, signal, channel):
        """On the Mapping tab of the loads in view."""
        page = self.window.findChild(MappingPage)
        page.tree.scrollToItem(page.items[signal])
        QTest.mouseClick(page.tree.viewport(), LEFT, pos=page.tree.visualItemRect(page.items[signal]).center())
        self.pick(page.channel, channel)

    def paste_rows(self, dotted, text):
        QApplication.clipboard().setText(text)
        self.click("Replace all rows", self.field(dotted))

    def drag(self, widget, start, steps):
        QTest.mousePress(widget, LEFT, pos=start)
        for step in steps:
            QTest.mouseMove(widget, start + QPoint(step, 0))
            QTest.qWait(5)
        QTest.mouseRelease(widget, LEFT, pos=start + QPoint(steps[-1], 0))
        self.settle()

    def button(self, words, inside=None):
        buttons = [one for one in (inside or self.window).findChildren(QAbstractButton) if one.isVisible()]
        return next((one for one in buttons if (one.accessibleName() or one.text()).startswith(words)), None)

    def click(self, words, inside=None, wait=True):
        self.wait_until(lambda: self.button(words, inside))
        QTest.mouseClick(self.button(words, inside), LEFT)
        if wait:
            self.settle()

    def drop(self, paths, on=None):
        tree, data = self.window.tree, QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        at = tree.visualItemRect(tree.lines[ItemKey(*split_key(on))]).center() if on else QPoint(20, tree.height() - 9)
        rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(tree.viewport(), QDragEnterEvent(at, *rest))
        QApplication.sendEvent(tree.viewport(), QDropEvent(QPointF(at), *rest))
        self.settle()

    def box(self):
        return next((box for box in self.window.findChildren(QMessageBox) if box.isVisible()), None)

    def message(self):
        """The text of the message on show, which is then dismissed."""
        self.wait_until(self.box)
        box = self.box()
        text = box.text()
        box.reject()
        return text

    def answer_next(self, words):
        """Press a button of the question that the next step will ask."""

        def answer():
            if box := self.box():
                self.button(words, box).click()
            else:
                QTimer.singleShot(10, self.window, answer)

        QTimer.singleShot(0, self.window, answer)

    def headline(self):
        """The numbers above the figures, by key."""
        return {value.key: value.value for value in self.window.results.headline.values}
