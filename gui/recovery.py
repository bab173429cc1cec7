"""A copy of unsaved work, from which it is restored after a crash."""

import json
import threading
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from engine.common.errors import InputError
from engine.common.files import atomic_write
from engine.common.folders import user_folder
from engine.project.file import parse_project, project_text
from engine.project.project import Project
from gui.document import Document
from gui.tasks import Tasks

_DELAY_MS = 1000


def _lock_for(copy: Path) -> QLockFile:
    """Held as long as the window that owns the copy lives."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


@dataclass(frozen=True)
class Orphan:
    """The copy of a window that is gone."""

    copy: Path
    project: Project


def find_orphan() -> Orphan | None:
    for copy in sorted((user_folder() / "recovery").glob("[!.]*.json"), key=lambda path: -path.stat().st_mtime):
        lock = _lock_for(copy)
        if lock.tryLock(0):
            lock.unlock()
            with suppress(OSError, ValueError, LookupError, TypeError):  # a copy that cannot be read is left in place
                kept = json.loads(copy.read_text(encoding="utf-8"))
                return Orphan(copy, parse_project(kept["text"], Path(kept["path"]) if kept["path"] else None))
    return None


class Recovery(QObject):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self.copy = user_folder() / "recovery" / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self.copy)
        self._writing = threading.Lock()
        self._wanted: Project | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self._follow)

    def adopt(self, orphan: Orphan) -> None:
        """Take over a restored copy, so that it is never gone before the work is saved."""
        self._claim()
        with suppress(OSError):
            orphan.copy.replace(self.copy)

    def close(self) -> None:
        self._timer.stop()
        self._wanted = None
        self._write()
        self._lock.unlock()

    def _claim(self) -> None:
        if not self._lock.isLocked():
            with suppress(OSError):
                self.copy.parent.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)

    def _follow(self) -> None:
        if not self._document.modified:
            self._keep()
        elif not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        self._wanted = self._document.project if self._document.modified else None
        if self._wanted:
            self._claim()
        self._tasks.submit(
            "recovery",
            lambda job: self._write(),
            lambda trouble: self._tasks.announced.emit(trouble) if trouble else None,
        )

    def _write(self) -> str:
        """Bring the copy to what is wanted by now, so that writers that overtake each other do no harm."""
        with self._writing:
            try:
                if (project := self._wanted) is None:
                    self.copy.unlink(missing_ok=True)
                    return ""
                kept = {"format": 1, "path": str(project.path or ""), "text": project_text(project)}
                with atomic_write(self.copy) as scratch:
                    scratch.write_text(json.dumps(kept), encoding="utf-8")
            except (InputError, OSError) as error:
                return f"Unsaved edits are not safe from a crash. {error}"
        return ""
