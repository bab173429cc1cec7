"""What the forms of a panel share, and what each is given to show."""

import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from engine.common.errors import KeyPath
from engine.project.fields import FieldSpec, Model
from engine.project.keys import value_at
from engine.project.problems import Problem
from gui.document import Document

_BUILD_TURN_S = 0.005


class FormHost(QObject):
    """What all the forms of a panel share."""

    focused = Signal(object)
    """The place in the project of the field being edited."""
    sweep_wanted = Signal(object)
    item_wanted = Signal(object, object)
    """A Starter, and the place of the field that is to name its item."""

    def __init__(self, document: Document, suggest: Callable[[KeyPath], Mapping[Any, str] | None]) -> None:
        super().__init__(document)
        self.document = document
        self.suggest = suggest
        self.suggest_state = 0
        """Counts up whenever `suggest` may answer differently."""
        self.last_edited: KeyPath = ()
        self._steps: deque[tuple[QWidget, Callable[[], None]]] = deque()
        self._turns = QTimer(self, interval=1)
        self._turns.timeout.connect(self._build_some)

    @property
    def building(self) -> bool:
        return bool(self._steps)

    def later(self, form: QWidget, step: Callable[[], None]) -> None:
        """Build a part of a form in a later turn of the event loop. A whole form at once would stall the window."""
        self._steps.append((form, step))
        self._turns.start()

    def _build_some(self) -> None:
        deadline_s = time.monotonic() + _BUILD_TURN_S
        while self._steps and time.monotonic() < deadline_s:
            form, step = self._steps.popleft()
            if isValid(form):
                step()
        if not self._steps:
            self._turns.stop()


@dataclass(frozen=True)
class Contents:
    """What a form is to show."""

    path: KeyPath
    values: Mapping[str, Any]
    checked: Model | None
    problems: Sequence[Problem]
    """With places relative to this form."""
    worked_out: Mapping[str, float] = field(default_factory=dict)

    def inside(self, spec: FieldSpec, row: KeyPath) -> "Contents":
        """The contents of a nested model, or of one of its rows."""
        place = (spec.key, *row)
        values, checked = value_at(self.values, place), getattr(self.checked, spec.name, None)
        return Contents(
            (*self.path, *place),
            values if isinstance(values, Mapping) else {},
            value_at(list(checked) if isinstance(checked, tuple) else checked, row),
            [replace(one, path=one.path[len(place) :]) for one in self.problems if one.path[: len(place)] == place],
        )
