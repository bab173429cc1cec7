"""The File menu: opening, saving and restoring projects."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from engine.common.errors import InputError
from engine.common.folders import EXAMPLES, user_folder
from engine.common.text import decode_text
from engine.jobs import Job
from engine.project.editing import relinked_patterns
from engine.project.examples import FIRST_EXAMPLE, copy_example
from engine.project.file import read_project
from engine.project.keys import ABOUT
from engine.project.project import Project
from gui import settings
from gui.document import Document
from gui.export import choose_target
from gui.recovery import Recovery, find_orphan
from gui.tasks import Tasks
from gui.widgets import ask, tell


class ProjectCommands:
    def __init__(self, window: QWidget, document: Document, tasks: Tasks) -> None:
        self._window, self._document, self._tasks = window, document, tasks
        self.recovery = Recovery(document, tasks)

    def open_at_start(self, named: Path | None) -> None:
        """Unsaved work from a crash, or else the project named, the last one, or the example."""
        if orphan := find_orphan():
            question = f'Loadzone stopped while "{orphan.project.title}" had unsaved edits.'
            answer = ask(self._window, question, "Restore them", "Discard them", "Decide next time")
            if answer == "Restore them":
                self._load(lambda: orphan.project, saved=False, then=lambda: self.recovery.adopt(orphan))
                return
            if answer == "Discard them":
                orphan.copy.unlink(missing_ok=True)
        last = next((path for path in settings.recent_projects()[:1] if path.is_file()), None)
        if path := named or last:
            self.open(path)
        else:
            self.open_example(FIRST_EXAMPLE)
            for lost in settings.recent_projects()[:1]:
                self._tasks.announced.emit(f"{lost} has been moved or deleted. Use File › Open to find it.")

    def new(self) -> None:
        if self.may_leave():
            self._tasks.cancel("open")
            self._document.open(Project())

    def choose_and_open(self) -> None:
        start = str(settings.last_folder())
        if name := QFileDialog.getOpenFileName(self._window, "Open a project", start, "Loadzone project (*.toml)")[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if path.resolve().parent.parent == EXAMPLES and path.stem == path.resolve().parent.name:
            self.open_example(path.stem)
        elif self.may_leave():
            self._load(lambda: read_project(path))

    def open_example(self, name: str) -> None:
        if self.may_leave():
            self._load(lambda: read_project(copy_example(name, user_folder() / "examples")))

    def _load(self, read: Callable[[], Project], saved: bool = True, then: Callable[[], None] | None = None) -> None:
        before = self._document.project

        def work(job: Job) -> Project:
            project = read()
            for key in (ABOUT, *project.item_keys()):  # imports each type's code here, not on the window's thread
                project.problems(key)
                project.fingerprint(key)
            return project

        def show(project: Project) -> None:
            if self._document.project is before or self.may_leave():
                if project.path:  # first: once the jobs start, each access to the disk means a wait for the GIL
                    settings.note_recent(project.path)
                self._document.open(project, saved)
                if then:
                    then()

        self._tasks.submit("open", work, show, title="Opening the project")

    def may_leave(self) -> bool:
        """Whether the project can be closed, after asking about unsaved work."""
        finish_typing()
        if not self._document.modified:
            return True
        answer = ask(self._window, f'"{self._document.project.title}" has unsaved edits.', "Save", "Discard", "Cancel")
        return self.save() if answer == "Save" else answer == "Discard"

    def save(self) -> bool:
        path = self._document.project.path
        if path is None:
            return self.save_as()
        if self._changed_on_disk(path):
            question = f"{path.name} was changed by another program since it was opened."
            answer = ask(self._window, question, "Save as…", "Overwrite it", "Cancel")
            if answer != "Overwrite it":
                return answer != "Cancel" and self.save_as()
        return self.save_to(path)

    def _changed_on_disk(self, path: Path) -> bool:
        with suppress(OSError):
            return self._document.saved_text not in (None, decode_text(path.read_bytes()))
        return False

    def save_as(self) -> bool:
        project = self._document.project
        name = project.path.stem if project.path else project.title
        path = choose_target(self._window, "Save the project", name, {".toml": "Loadzone project"})
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        finish_typing()
        try:
            self._document.save(path)
        except InputError as error:
            tell(self._window, f"{error} Your edits are still here.")
            return False
        settings.note_recent(path.resolve())
        self._tasks.announced.emit(f"Saved {path}")
        return True

    def relink(self) -> None:
        project = self._document.project
        name = QFileDialog.getExistingDirectory(self._window, "Where are the files now?", str(project.folder))
        if not name:
            return
        if changes := relinked_patterns(project, Path(name)):
            self._document.edit("Relink files", changes)
        else:
            tell(self._window, f"None of the lost files is in {name}. Choose the folder that holds them.")


def finish_typing() -> None:
    """Take in a value that has been typed and not yet entered."""
    if widget := QApplication.focusWidget():
        widget.clearFocus()
        (widget if widget.isVisible() else widget.parentWidget() or widget).setFocus()  # a cell's editor has closed
