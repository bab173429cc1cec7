"""Notices data files that change, appear or vanish on disk."""

from PySide6.QtCore import QObject, QTimer, Signal

from engine.jobs import Job
from engine.project.disk import FileState, Place, places_of, state_of
from engine.project.keys import ItemKey
from engine.project.project import Project
from gui.document import Document
from gui.tasks import Tasks

_POLL_MS = 2000


class Watcher(QObject):
    """It polls, since the system's notices miss network drives, where load sets often lie."""

    files_changed = Signal(object)
    """The key of an item whose paths now lead to other content."""
    looked = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self._document, self._tasks = document, tasks
        self._states: dict[Place, FileState] = {}
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    def lost(self, key: ItemKey) -> list[str]:
        """The paths that an item's result needs and that lead to no file."""
        project = self._document.project
        places = (place for used in project.uses(key) for place in places_of(project, used))
        return [place[1] for place in places if place in self._states and not self._states[place].found]

    def note(self, project: Project, key: ItemKey) -> None:
        """Learn the files of an item before they are read, or a change before the first poll would go unseen."""
        for place in {place for used in project.uses(key) for place in places_of(project, used)}:
            if place not in self._states:
                self._states.setdefault(place, state_of(*place))

    def look(self) -> None:
        project = self._document.project
        places = {place for key in project.item_keys() for place in places_of(project, key)}

        def work(job: Job) -> dict[Place, FileState]:
            return {place: state_of(*place) for place in places}

        if "watch" not in self._tasks.running:
            self._tasks.submit("watch", work, self._compare)

    def _compare(self, states: dict[Place, FileState]) -> None:
        before = self._states.copy()  # `note` adds to it on other threads
        self._states.update(states)
        project = self._document.project
        changed = {place for place, state in states.items() if before.get(place, state) != state}
        for key in project.item_keys() if changed else ():
            if changed.intersection(places_of(project, key)):
                self.files_changed.emit(key)
        if changed or not states.keys() <= before.keys():
            self.looked.emit()
