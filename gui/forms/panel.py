"""The right of the window: the forms of the selected item and of all that it uses."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from engine.common.errors import InputError, KeyPath
from engine.jobs import Job
from engine.project.fields import Item
from engine.project.keys import ItemKey, owner, texts
from engine.project.project import Project
from engine.results.figures import Figure
from engine.studies.context import Context
from engine.studies.runner import item_drawing
from gui.document import Document
from gui.figures.scale_canvas import ScaleCanvas
from gui.figures.scene import Scene
from gui.forms.fold import Fold
from gui.forms.form import FieldRow, Form
from gui.forms.host import Contents, FormHost
from gui.runs import Runs
from gui.tasks import Tasks
from gui.theme import THEME
from gui.widgets import caption, column, plain_label, push_button, scaled_font, styled

_ORDER = ("bearings", "shafts", "drivetrains", "sites", "loads", "studies")
_DRAWING_HEIGHT_PX = 170
_NOT_OF_A_BEARING = ("sweep", "load-loops", "shaft-life", "twin", "twin-scenarios")
_KEPT_SECTIONS = 24
_LEGEND = "Grey italics are defaults. Amber values are estimated or assumed."


class Section(Fold):
    """One item's drawing and form."""

    def __init__(self, host: FormHost, tasks: Tasks, key: ItemKey) -> None:
        super().__init__(str(key), "section", self._build_body)
        self._host, self._tasks, self.key = host, tasks, key
        self.model = host.document.project.model_of(key)
        self.form: Form | None = None
        self.drawing: ScaleCanvas | None = None
        self.with_drawing = True
        self._shown: object = None
        self.opened.connect(self.refresh)

    def _build_body(self) -> QWidget:
        self.form, self.drawing = Form(self._host, self.model, self.key.path), ScaleCanvas()
        self.drawing.setFixedHeight(_DRAWING_HEIGHT_PX)
        self.drawing.hide()
        self.drawing.dragged.connect(
            lambda handle, x, gesture: self._host.document.edit(
                f"Move {handle.label}", {(*self.key.path, *handle.field): x}, gesture
            )
        )
        self._drop_unknown = push_button("Remove the unknown keys", self._remove_unknown_keys)
        body = QWidget()
        body.setLayout(column(self.drawing, self.form, self._drop_unknown, margin=8))
        return body

    def _unknown_keys(self) -> list[KeyPath]:
        problems = self._host.document.project.problems(self.key)
        return [(*self.key.path, *problem.path) for problem in problems if problem.unknown_key]

    def _remove_unknown_keys(self) -> None:
        self._host.document.edit("Remove unknown keys", dict.fromkeys(self._unknown_keys()))

    def refresh(self) -> None:
        project, key = self._host.document.project, self.key
        problems = project.problems(key)
        self.heading.setText(caption(f"{key}   ⚠" if problems else str(key)))
        if not self.is_open or self.form is None or self.drawing is None:
            return
        shown = (project.fingerprint(key), project.item_keys(), self.with_drawing, THEME.dark, self._host.suggest_state)
        if shown == self._shown:
            return
        self._shown = shown
        checked = None if problems else project.item(key, Item)
        self.form.show_contents(Contents(key.path, project.values(key), checked, problems))
        self._drop_unknown.setVisible(bool(self._unknown_keys()))
        if not self.with_drawing:
            self._tasks.cancel(f"draw {key}")
            self.drawing.hide()
        elif checked and key.section in ("bearings", "shafts", "drivetrains"):
            self._tasks.submit(f"draw {key}", partial(_draw, project, key), self._show_drawing)

    def _show_drawing(self, figure: Figure | None) -> None:
        if figure and self.drawing and figure.kind == "drawing":
            self.drawing.set_scene(Scene(figure))
            self.drawing.show()

    def retire(self) -> None:
        self._tasks.cancel(f"draw {self.key}")
        self.hide()
        self.deleteLater()


def _draw(project: Project, key: ItemKey, job: Job) -> Figure | None:
    try:
        return item_drawing(Context(project, key, job))
    except InputError:  # the result's own message says what is wrong
        return None


class FormPanel(QScrollArea):
    def __init__(self, document: Document, tasks: Tasks, runs: Runs) -> None:
        super().__init__()
        self._document, self._tasks, self._runs = document, tasks, runs
        self.host = FormHost(document, self._suggest)
        self.key: ItemKey | None = None
        self.sections: dict[ItemKey, Section] = {}
        self._listed: list[ItemKey] = []
        self._refreshes_due = 0
        self._open: dict[tuple[ItemKey, ItemKey], bool] = {}
        self._legend = plain_label(_LEGEND, "quiet", wrap=True)
        self._legend.setFont(scaled_font(self.font(), 0.88))
        self._legend.setMargin(8)
        self._layout = column(None, self._legend, spacing=0)
        sheet = styled(QWidget(), "paper")
        sheet.setLayout(self._layout)
        self.setWidget(sheet)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(290)
        self._later = QTimer(self, singleShot=True, interval=1)
        self._later.timeout.connect(self._open_sections)
        document.replaced.connect(self._forget)
        document.changed.connect(self.refresh)
        THEME.changed.connect(self.refresh)
        runs.changed.connect(self._follow_results)
        self.host.focused.connect(self._highlight)
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow_focus)

    def show_item(self, key: ItemKey | None) -> None:
        self.key, self._listed = key, []
        self.refresh()
        self.verticalScrollBar().setValue(0)

    @property
    def opening(self) -> bool:
        """Whether some forms are still to be built."""
        return self._later.isActive() or self.host.building

    def field(self, path: KeyPath) -> FieldRow | None:
        """The row that edits a place, if it has been built."""
        section = self.sections.get(owner(path))
        return next((row for row in section.findChildren(FieldRow) if row.path == path), None) if section else None

    def refresh(self) -> None:
        """Hiding a field takes in what was typed there. That edit's refresh waits until this one is through."""
        self._refreshes_due += 1
        if self._refreshes_due > 1:
            return
        try:
            while self._refreshes_due:
                self._refresh()
                self._refreshes_due -= 1
        finally:
            self._refreshes_due = 0

    def _refresh(self) -> None:
        project = self._document.project
        for key, section in list(self.sections.items()):
            if not project.has(key) or project.model_of(key) is not section.model:
                self.sections.pop(key).retire()
                self._listed = []
        used = project.uses(self.key) if self.key and project.has(self.key) else []
        others = [key for key in project.item_keys() if key in used[1:]]
        listed = [*used[:1], *sorted(others, key=lambda key: _ORDER.index(key.section))]
        if listed != self._listed:
            self._arrange(listed)
        for key in listed:
            self.sections[key].refresh()

    def _arrange(self, listed: list[ItemKey]) -> None:
        self._listed = listed
        for key, section in list(self.sections.items()):
            if key not in listed:
                section.hide()
                if len(self.sections) > _KEPT_SECTIONS:
                    self.sections.pop(key).retire()
        for place, key in enumerate(listed):
            if key not in self.sections:
                self.sections[key] = Section(self.host, self._tasks, key)
                self.sections[key].heading.clicked.connect(partial(self._remember, key))
            section = self.sections[key]
            section.with_drawing = key != self.key  # the item's own view has the large one
            if not self._should_open(key):
                section.set_open(False)
            self._layout.insertWidget(place, section)
            section.show()
        self._legend.setVisible(bool(listed))
        self._later.start()

    def _open_sections(self) -> None:
        """One to a turn of the event loop: building a form takes a while."""
        closed = [key for key in self._listed if not self.sections[key].is_open and self._should_open(key)]
        if closed:
            self.sections[closed[0]].set_open(True)
            self._later.start()

    def _should_open(self, key: ItemKey) -> bool:
        """At first, what is likeliest to be dragged: the bearing of a campaign's study, or else the item itself."""
        assert self.key
        project = self._document.project
        if (self.key, key) in self._open:
            return self._open[self.key, key]
        bearing = next((one for one in self._listed if one.section == "bearings"), None)
        own_bearing = self.key.section == "studies" and project.values(self.key).get("type") not in _NOT_OF_A_BEARING
        if project.problems(key) or (key == bearing and own_bearing):
            return True
        if key.section != "loads" and self._listed[1:] == [key] and self.key.section == "studies":
            return True
        campaign = any(one.section == "loads" for one in self._listed)
        return key == self.key and not (bearing and campaign and own_bearing)

    def _remember(self, key: ItemKey, *_: object) -> None:
        if self.key:
            self._open[self.key, key] = self.sections[key].is_open

    def _forget(self) -> None:
        for section in self.sections.values():
            section.retire()
        self.key, self.sections, self._listed, self._open = None, {}, [], {}

    def _suggest(self, path: KeyPath) -> Mapping[Any, str] | None:
        """A sweep's results are chosen among those of the study that it sweeps."""
        key = owner(path)
        values = self._document.project.values(key)
        if values.get("type") != "sweep" or path[2:] != ("results",):
            return None
        result = self._runs.of(ItemKey("studies", str(values.get("study")))).result
        numbers = [value for value in result.summary if isinstance(value.value, int | float)] if result else []
        named = [text for _, text in texts((), values.get("results"))]  # a table's cell can be named in the file
        return {text: text for text in named} | {value.key: value.label for value in numbers}

    def _follow_results(self, key: ItemKey) -> None:
        if self.key and key != self.key and key in self._listed and key.section == "studies":
            self.host.suggest_state += 1
            self.refresh()

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        while new is not None and not isinstance(new, FieldRow):
            new = new.parentWidget()
        if new is not None and self.isAncestorOf(new):
            self.host.focused.emit(new.path)

    def _highlight(self, path: KeyPath) -> None:
        for key, section in self.sections.items():
            if section.drawing:
                section.drawing.highlight(path[len(key.path) :] if owner(path) == key else None)
