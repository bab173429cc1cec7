"""The menus, the tool bar and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox, QToolButton

from engine import __version__
from engine.project.examples import example_names
from engine.project.keys import ABOUT
from gui import settings
from gui.theme import THEME
from gui.widgets import caption, tip

if TYPE_CHECKING:
    from gui.window import Window

_Keys = QKeySequence.StandardKey
_ABOUT = (
    f"Loadzone {__version__}\n\nRoller loads, load loops, clearances and lives of wind-turbine bearings and shafts.\n\n"
    "Lives are rating lives after ISO 281, ISO/TS 16281 and NREL DG03. They know nothing of wear or micropitting."
)


class Menus:
    def __init__(self, window: "Window") -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}
        bar = window.menuBar()
        self._fill_file_menu(bar.addMenu("&File"))
        self._fill_edit_menu(bar.addMenu("&Edit"))
        self.add_menu = bar.addMenu("&Add")
        self.add_menu.aboutToShow.connect(partial(window.items.fill_add_menu, self.add_menu))
        self._fill_study_menu(bar.addMenu("&Study"))
        self._fill_view_menu(bar.addMenu("&View"))
        menu = bar.addMenu("&Help")
        self._add(menu, "help", "Help on this item", window.show_help, "F1", "help-circle-outline", "Help")
        self._add(menu, "manual", "&Manual", partial(window.show_help, False))
        self._add(menu, "about", "&About Loadzone", lambda: QMessageBox.about(window, "Loadzone", _ABOUT))
        self._fill_tool_bar()
        window.tree.customContextMenuRequested.connect(self._open_tree_menu)

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        act: Callable[[], object],
        keys: str | _Keys = "",
        icon: str = "",
        short: str = "",
    ) -> QAction:
        action = self.actions[name] = menu.addAction(text)
        action.triggered.connect(lambda: act())
        action.setShortcut(QKeySequence(keys))
        if icon:
            action.setIcon(THEME.icon(icon))
        if short:
            action.setIconText(short)
        return action

    def _fill_file_menu(self, menu: QMenu) -> None:
        window, projects = self._window, self._window.projects
        self._add(menu, "new", "&New", projects.new, _Keys.New)
        self._add(menu, "open", "&Open…", projects.choose_and_open, _Keys.Open, "folder-open-outline")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        examples = menu.addMenu("Open e&xample")
        for name in example_names():
            examples.addAction(name, partial(projects.open_example, name))
        menu.addSeparator()
        self._add(menu, "save", "&Save", projects.save, _Keys.Save, "content-save-outline")
        self._add(menu, "save_as", "Save &as…", projects.save_as, "Ctrl+Shift+S")
        self._add(menu, "relink", "Re&link files…", projects.relink)
        self._add(
            menu, "report", "&Export a report…", window.export_report, "Ctrl+E", "file-document-outline", "Report"
        )
        menu.addSeparator()
        self._add(menu, "quit", "&Quit", window.close, "Ctrl+Q")

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in settings.recent_projects():
            menu.addAction(caption(str(path)), partial(self._window.projects.open, path))

    def _fill_edit_menu(self, menu: QMenu) -> None:
        window, tree = self._window, self._window.tree
        self._add(menu, "undo", "&Undo", window.undo, _Keys.Undo, "undo", "Undo")
        redo = self._add(menu, "redo", "&Redo", window.document.redo, "", "redo", "Redo")
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        menu.addSeparator()
        self._add(menu, "duplicate", "D&uplicate", window.items.duplicate, "Ctrl+D")
        self._add(menu, "rename", "Re&name", tree.begin_rename, "F2")
        self._add(menu, "delete", "&Delete", window.items.delete, _Keys.Delete)
        for name in ("rename", "delete"):  # in a form or a table these keys mean something else
            self.actions[name].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            tree.addAction(self.actions[name])
        self._add(menu, "preset", "Keep this bearing as a &preset…", window.items.keep_as_preset)

    def _fill_study_menu(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "run", "&Run", window.run_selected, "F5", "play")
        self._add(menu, "run_all", "Run &all that are stale", window.run_all, "Ctrl+F5")
        self._add(menu, "cancel", "&Cancel", window.cancel_selected, "Shift+F5", "stop")
        menu.addSeparator()
        keep = self._add(
            menu, "baseline", "Keep as &baseline", partial(window.set_baseline, True), "Ctrl+B", "pin-outline"
        )
        keep.setToolTip(tip("Freeze this result. Later curves draw over its ghost, and the numbers show their change."))
        self._add(
            menu,
            "no_baseline",
            "C&lear baseline",
            partial(window.set_baseline, False),
            "Ctrl+Shift+B",
            "pin-off-outline",
        )
        menu.addSeparator()
        self._add(menu, "cluster", "Use a cl&uster…", window.choose_cluster)

    def _fill_view_menu(self, menu: QMenu) -> None:
        themes, chosen = QActionGroup(menu), settings.get("theme", "system")
        for choice, text in (("light", "&Light"), ("dark", "&Dark"), ("system", "As the &system")):
            action = self._add(menu, choice, text, partial(_use_theme, choice))
            action.setCheckable(True)
            action.setChecked(choice == chosen)
            themes.addAction(action)
        menu.addSeparator()
        tabs = self._window.results.tabs
        for name, text, keys, step in (
            ("next", "&Next tab", "Ctrl+Tab", 1),
            ("back", "&Previous tab", "Ctrl+Shift+Tab", -1),
        ):
            self._add(menu, name, text, partial(self._step_tab, step), keys)
        self._add(menu, "to_tree", "Go to the &tree", self._window.tree.setFocus, "Ctrl+1")
        self._add(menu, "to_tabs", "Go to the &results", tabs.setFocus, "Ctrl+2")
        self._add(menu, "to_forms", "Go to the p&arameters", self._window.forms.setFocus, "Ctrl+3")

    def _step_tab(self, step: int) -> None:
        tabs = self._window.results.tabs
        tabs.setCurrentIndex((tabs.currentIndex() + step) % max(tabs.count(), 1))

    def _fill_tool_bar(self) -> None:
        bar = self._window.addToolBar("Tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        add = QToolButton(toolButtonStyle=bar.toolButtonStyle())
        add.setText("Add")
        add.setIcon(THEME.icon("plus"))
        add.setMenu(self.add_menu)
        add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        bar.addWidget(add)
        for names in (
            ("open", "save"),
            ("undo", "redo"),
            ("run", "cancel"),
            ("baseline", "no_baseline"),
            ("report", "help"),
        ):
            bar.addSeparator()
            bar.addActions([self.actions[name] for name in names])

    def _open_tree_menu(self, at: QPoint) -> None:
        window, items = self._window, self._window.items
        menu = QMenu(window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        key = window.tree.key_of(window.tree.itemAt(at))
        if key is None or key == ABOUT:
            items.fill_add_menu(menu)
        else:
            menu.addActions([self.actions[name] for name in ("run", "duplicate", "rename", "delete", "help")])
            if key.section == "bearings":
                menu.addSeparator()
                items.fill_preset_menu(menu.addMenu("Replace by a preset"), items.use_preset)
                menu.addAction(self.actions["preset"])
                items.fill_preset_menu(menu.addMenu("Delete one of your presets"), items.delete_preset, own=True)
        menu.popup(window.tree.viewport().mapToGlobal(at))

    def refresh(self) -> None:
        window, document = self._window, self._window.document
        key = window.selected if window.selected != ABOUT else None
        run, state = (window.runs.of(key), window.runs.state(key)) if key else (None, "")
        live = key is not None and window.runs.is_live(key)
        enabled = {
            "undo": bool(document.undo_words),
            "redo": bool(document.redo_words),
            "preset": key is not None and key.section == "bearings" and not document.project.problems(key),
            "report": bool(document.project.names("studies")),
            "cancel": state == "running" and not live,
            "baseline": run is not None and run.result is not None and (run.complete or live),
            "no_baseline": run is not None and run.baseline is not None,
        } | dict.fromkeys(("duplicate", "rename", "delete", "run"), key is not None)
        for name, is_enabled in enabled.items():
            self.actions[name].setEnabled(is_enabled)
        for name, text, words in (("undo", "&Undo", document.undo_words), ("redo", "&Redo", document.redo_words)):
            self.actions[name].setText(f"{text} {caption(words[:1].lower() + words[1:])}".strip())
            self.actions[name].setToolTip(tip(words))


def _use_theme(choice: str) -> None:
    settings.put("theme", choice)
    THEME.apply(choice)
