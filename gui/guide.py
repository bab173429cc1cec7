"""What to do next: the questions that a new item can answer, and the values that are not yet the designer's."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from engine.project.catalogue import find_type
from engine.project.keys import ABOUT, ItemKey
from engine.project.starters import starter_of, starters
from gui.document import Document
from gui.item_commands import ItemCommands
from gui.widgets import Banner, Button

_NEXT_STUDIES = {
    "loads": ("main-bearing", "pitch-bearing", "fatigue", "twin"),
    "sites": ("pitch-bearing", "main-bearing", "site"),
    "spherical-roller": ("main-bearing", "bearing-load"),
    "cylindrical-roller": ("bearing-load", "bearing-dynamics"),
    "four-point-ball": ("pitch-bearing", "bearing-load"),
    "main shaft": ("main-bearing", "load-loops", "shaft-life"),
    "shafts": ("clearance", "shaft-load", "shaft-dynamics"),
    "drivetrains": ("twin", "twin-scenarios"),
}
_OWN_KEYS = {
    "sites": ("hub_height_m", "class", "scale_m_s"),
    "bearings": ("bore_mm", "pitch_diameter_mm", "dynamic_rating_kn"),
    "shafts": ("hub_position_mm", "supports", "gears"),
    "drivetrains": ("bodies", "links"),
}
"""An item counts as the designer's once one of these is changed."""


class Guide(Banner):
    def __init__(self, document: Document, items: ItemCommands, select: Callable[[ItemKey], None]) -> None:
        super().__init__(buttons_in_a_row=True)
        self._document, self._items, self._select = document, items, select
        self._key: ItemKey | None = None
        self._started: dict[ItemKey, Mapping[str, Any]] = {}
        items.started = self._note_started
        document.replaced.connect(self._started.clear)
        document.renamed.connect(self._follow_rename)
        document.changed.connect(self._refresh)

    def show_item(self, key: ItemKey | None) -> None:
        self._key = key
        self._refresh()

    def _note_started(self, key: ItemKey, values: Mapping[str, Any]) -> None:
        if key.section in _OWN_KEYS:
            self._started[key] = values

    def _follow_rename(self, old: ItemKey, new: ItemKey) -> None:
        if old in self._started:
            self._started[new] = self._started.pop(old)

    def _refresh(self) -> None:
        project, key = self._document.project, self._key
        if key is None or not project.has(key) or (key == ABOUT and project.item_keys()):
            self.say("")
        elif key == ABOUT:
            first: list[Button] = [
                ("Load files…", self._items.choose_files),
                ("A wind record…", self._items.choose_files),
                *((one.title, partial(self._items.add, one)) for one in starters("shafts")[:2]),
            ]
            self.say("Start with:", "neutral", first)
        elif key.section == "studies":
            self._guide_study(key)
        elif any(key in project.uses(ItemKey("studies", name)) for name in project.names("studies")):
            self.say("")
        else:
            self.say("Next, a study:", "neutral", self._next_studies(key))

    def _guide_study(self, key: ItemKey) -> None:
        project, in_time = self._document.project, find_type("studies", "shaft-dynamics")
        values = project.values(key)
        simulated = [project.values(ItemKey("studies", name)) for name in project.names("studies", ("shaft-dynamics",))]
        unchecked = "simulate" not in values and values.get("shaft") not in [one.get("shaft") for one in simulated]
        if examples := [used for used in project.uses(key) if self._is_as_started(used)]:
            self._point_at(examples)
        elif in_time and values.get("type") == "clearance" and unchecked:
            check = partial(self._items.add, starter_of(in_time))
            self.say("Next, once you have applied a choice:", "neutral", [("Check it for skidding", check)])
        else:
            self.say("")

    def _next_studies(self, key: ItemKey) -> list[Button]:
        values = self._document.project.values(key)
        subject = "main shaft" if "hub_position_mm" in values else str(values.get("type"))
        kinds = (find_type("studies", name) for name in _NEXT_STUDIES.get(subject, _NEXT_STUDIES.get(key.section, ())))
        return [(kind.title, partial(self._items.add, starter_of(kind))) for kind in kinds if kind]

    @property
    def examples(self) -> list[ItemKey]:
        """The items that still have the values that they were added with."""
        return [key for key in self._document.project.item_keys() if self._is_as_started(key)]

    def _is_as_started(self, key: ItemKey) -> bool:
        first, now = self._started.get(key), self._document.project.values(key)
        return first is not None and all(first.get(name) == now.get(name) for name in _OWN_KEYS[key.section])

    def _point_at(self, keys: list[ItemKey]) -> None:
        def accept() -> None:
            for key in keys:
                del self._started[key]
            self._refresh()

        project = self._document.project
        buttons: list[Button] = [
            ("Hub height" if "hub_height_m" in project.values(key) else str(key), partial(self._select, key))
            for key in keys[:3]
        ]
        self.say("Example values are in use. Enter yours:", "warning", [*buttons, ("Keep them", accept)])
