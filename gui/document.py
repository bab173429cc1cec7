"""The open project, with undo and redo."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from engine.common.errors import Action, KeyPath
from engine.project.file import moved_to, write_project
from engine.project.keys import ItemKey
from engine.project.project import Project

_UNDO_LIMIT = 1000


@dataclass(frozen=True)
class _Step:
    words: str
    before: Project
    after: Project
    gesture: object
    rename: tuple[ItemKey, ItemKey] | None


class Document(QObject):
    """A project is never changed in place, so a step of the history is just the projects before and after it."""

    changed = Signal()
    replaced = Signal()
    """Another project was opened. `changed` follows."""
    renamed = Signal(object, object)
    """An item's old and new key, also on undo. `changed` follows."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self._saved: Project | None = self.project
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    @property
    def modified(self) -> bool:
        return self._saved is None or self.project.data != self._saved.data

    @property
    def saved_text(self) -> str | None:
        return self._saved.text if self._saved else None

    @property
    def undo_words(self) -> str:
        return self._done[-1].words if self._done else ""

    @property
    def redo_words(self) -> str:
        return self._undone[-1].words if self._undone else ""

    def open(self, project: Project, saved: bool = True) -> None:
        self.project, self._saved = project, project if saved else None
        self._done, self._undone = [], []
        self.replaced.emit()
        self.changed.emit()

    def save(self, path: Path) -> None:
        self.project = self._saved = write_project(self.project, path)
        self.changed.emit()

    def edit(self, words: str, changes: Mapping[KeyPath, object], gesture: object = None) -> None:
        """Set values. Edits in a row with the same gesture, such as one drag, are undone as one."""
        self.commit(words, self.project.edited(changes), gesture)

    def apply(self, action: Action) -> None:
        self.edit(action.label, action.changes)

    def commit(
        self, words: str, project: Project, gesture: object = None, rename: tuple[ItemKey, ItemKey] | None = None
    ) -> None:
        if project.data == self.project.data:
            return
        step = _Step(words, self.project, project, gesture, rename)
        if gesture is not None and self._done and not self._undone and self._done[-1].gesture is gesture:
            step = replace(step, before=self._done.pop().before)
        self._done = [*self._done[1 - _UNDO_LIMIT :], step]
        self._undone = []
        self._become(project, rename)

    def undo(self) -> None:
        if self._done:
            self._undone.append(step := self._done.pop())
            self._become(step.before, step.rename and (step.rename[1], step.rename[0]))

    def redo(self) -> None:
        if self._undone:
            self._done.append(step := self._undone.pop())
            self._become(step.after, step.rename)

    def _become(self, project: Project, rename: tuple[ItemKey, ItemKey] | None) -> None:
        path = self.project.path
        self.project = moved_to(project, path) if path and project.path != path else project  # it predates Save as
        if rename:
            self.renamed.emit(*rename)
        self.changed.emit()
