"""Adding, duplicating, renaming and deleting items, and making them from dropped files."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QFileDialog, QInputDialog, QMenu, QWidget

from engine.common.errors import InputError, KeyPath
from engine.jobs import Job
from engine.project import editing
from engine.project.catalogue import SECTIONS, SINGULAR, TYPES
from engine.project.dropping import hold_hub_loads, with_loads, with_wind_record
from engine.project.keys import ABOUT, ItemKey, dotted, owner
from engine.project.project import Project
from engine.project.starters import Starter, starters
from gui import settings
from gui.document import Document
from gui.forms.numbers import stepped, tidy
from gui.project_commands import finish_typing
from gui.tasks import Tasks
from gui.theme import THEME
from gui.tree import SECTION_ICONS
from gui.widgets import ask, caption, tell

if TYPE_CHECKING:
    from engine.studies.shared.recognise import Sorted

_SWEEP_POINTS = 11
_FIRST_OF_A_GROUP = ("Main-bearing life", "Pitch-bearing life", "Shaft on its bearings", "Drivetrain twin", "Sweep")


class ItemCommands:
    def __init__(self, window: QWidget, document: Document, tasks: Tasks, select: Callable[[ItemKey], None]) -> None:
        self._window, self._document, self._tasks, self._select = window, document, tasks, select
        self.selected: ItemKey | None = None
        self.started: Callable[[ItemKey, Mapping[str, Any]], None] = lambda key, values: None
        """Is told of each item that is added with example values."""
        document.replaced.connect(self._cancel_drops)

    def fill_add_menu(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction(THEME.icon(SECTION_ICONS["loads"]), "Load files or a wind record…", lambda: self.choose_files())
        menu.addAction("A folder of them…", self._choose_folder)
        menu.addSeparator()
        for section in list(SECTIONS)[1:]:
            offers, icon = starters(section), THEME.icon(SECTION_ICONS[section])
            if len(offers) == 1:
                menu.addAction(icon, offers[0].title, partial(self.add, offers[0]))
                continue
            inner = menu.addMenu(icon, SINGULAR[section])
            for starter in offers:
                if starter.title in _FIRST_OF_A_GROUP:
                    inner.addSeparator()
                inner.addAction(starter.title, partial(self.add, starter))
            if section == "bearings":
                inner.addSeparator()
                self.fill_preset_menu(inner.addMenu("From a preset"), self._add_preset)

    def fill_preset_menu(self, menu: QMenu, use: Callable[[str, dict[str, Any]], None], own: bool = False) -> None:
        from engine.project.presets import presets, user_presets

        try:
            for name, values in (user_presets if own else presets)().items():
                menu.addAction(caption(name), partial(use, name, values))
        except InputError as error:
            menu.addAction("The presets cannot be read…", partial(tell, self._window, str(error)))
        menu.setEnabled(not menu.isEmpty())

    def add(self, starter: Starter, named_at: KeyPath | None = None) -> None:
        """Add an item and what it needs. Show it, unless it is for a field, which then names it."""
        finish_typing()
        project, key = starter.add(self._document.project, self.selected)
        self._note_new(project)
        self._document.commit(f"Add {key}", project.edited({named_at: key.name}) if named_at else project)
        if not named_at:
            self._select(key)

    def _note_new(self, project: Project) -> None:
        for key in project.item_keys():
            if not self._document.project.has(key):
                self.started(key, project.values(key))

    def _add_preset(self, name: str, values: dict[str, Any]) -> None:
        self._add("bearings", name.replace('"', ""), values)

    def _add(self, section: str, name: str, values: Any) -> None:
        project, key = editing.added(self._document.project, section, name, values)
        self._document.commit(f"Add {key}", project)
        self._select(key)

    def duplicate(self) -> None:
        finish_typing()
        if (key := self.selected) and key != ABOUT:
            self._add(key.section, key.name, self._document.project.values(key))

    def rename(self, key: ItemKey, name: str) -> None:
        try:
            project = editing.renamed(self._document.project, key, name)
        except InputError as error:
            tell(self._window, str(error))
            return
        self._document.commit(f"Rename {key}", project, rename=(key, ItemKey(key.section, name)))

    def delete(self) -> None:
        if (key := self.selected) is None or key == ABOUT:
            return
        if users := self._document.project.users(key):
            question = f"{key} is used by {', '.join(map(str, users))}, which will need another."
            if ask(self._window, question, "Delete it", "Cancel") == "Cancel":
                return
        self._document.commit(f"Delete {key}", editing.deleted(self._document.project, key))

    def use_preset(self, name: str, values: dict[str, Any]) -> None:
        if self.selected:
            self._document.edit(f"Use {name}", {self.selected.path: values})

    def keep_as_preset(self) -> None:
        from engine.project.presets import save_preset, user_presets

        if (key := self.selected) is None:
            return
        name, given = QInputDialog.getText(self._window, "Keep as a preset", "Name", text=key.name)
        question = f'You have a preset "{name}" already.'
        try:
            if given and (
                name not in user_presets() or ask(self._window, question, "Replace it", "Cancel") != "Cancel"
            ):
                save_preset(name, dict(self._document.project.values(key)))
                self._tasks.announced.emit(f'"{name}" is now under Add › Bearing › From a preset, in every project.')
        except InputError as error:
            tell(self._window, str(error))

    def delete_preset(self, name: str, values: dict[str, Any]) -> None:
        from engine.project.presets import delete_preset

        if ask(self._window, f'Delete your preset "{name}"? This cannot be undone.', "Delete it", "Cancel") != "Cancel":
            delete_preset(name)

    def sweep(self, path: KeyPath) -> None:
        """Make a sweep of one number around its present value, on the study in view or one that uses it."""
        finish_typing()
        project, item = self._document.project, owner(path)
        studies = [key for key in (self.selected, *project.item_keys()) if key and key.section == "studies"]
        study = next((k for k in studies if item in project.uses(k) and project.values(k).get("type") != "sweep"), None)
        if study is None:
            tell(self._window, f"No study uses {item} yet. Add one, and then sweep this value.")
            return
        try:
            spec, present = project.spec_at(path), project.value_in_use(path) or 0
        except InputError as error:
            tell(self._window, f"Mend this first. {error}")
            return
        reach = 5 if spec.kind == "integer" else 25
        ends = [stepped(spec, present, steps) for steps in (-reach, reach)]
        if spec.key == "clearance_mm" and present > 0:  # the best is often near none, far outside a few steps
            ends = [0, 2 * present]
        points = [ends[0] + (ends[1] - ends[0]) * place / (_SWEEP_POINTS - 1) for place in range(_SWEEP_POINTS)]
        values = dict.fromkeys(round(at) if spec.kind == "integer" else tidy(float(f"{at:.6g}")) for at in points)
        self._add("studies", "sweep", {"type": "sweep", "study": study.name, "vary": {dotted(path): list(values)}})

    def choose_files(self, target: ItemKey | None = None) -> None:
        names = QFileDialog.getOpenFileNames(
            self._window, "Add load files or a wind record", str(settings.last_folder())
        )
        self.drop([Path(name) for name in names[0]], target)

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Add a folder", str(settings.last_folder())):
            self.drop([Path(name)], None)

    def drop(self, paths: list[Path], target: ItemKey | None) -> None:
        def work(job: Job) -> tuple["Sorted", bool]:
            from engine.studies.shared.recognise import sort_files

            found = sort_files(paths)
            return found, hold_hub_loads(found.loads)

        if paths:
            settings.set_last_folder(paths[0].parent)
            self._tasks.submit(f"drop {paths[0]}", work, partial(self._take, target), title="Looking at the files")

    def _cancel_drops(self) -> None:
        for slot in [slot for slot in self._tasks.running if slot.startswith("drop ")]:
            self._tasks.cancel(slot)

    def _take(self, target: ItemKey | None, looked: tuple["Sorted", bool]) -> None:
        finish_typing()
        found, of_a_hub = looked
        project, key = self._document.project, None
        target = target if target and project.has(target) else None
        if found.wind_records:
            project, key = with_wind_record(project, found.wind_records, target)
        if found.loads:
            project, key = with_loads(project, found.loads, target, of_a_hub)
        if key:
            self._note_new(project)
            self._document.commit("Add files", project)
            self._select(key)
        if found.unknown:
            names = ", ".join(path.name for path in found.unknown[:8]) + (" and more" if found.unknown[8:] else "")
            tell(
                self._window,
                f"Not added: {names}. Loadzone reads loads from OpenFAST, Bladed, HAWC2, FLEX and tables, and wind "
                "records with a time stamp and a mean speed. `loadzone inspect FILE` says what a file lacks.",
            )


def load_all_types(job: Job) -> None:
    """Import the code of every type ahead of need, so that adding an item does not stall the window."""
    for kind in TYPES:
        job.check()
        kind.load()
