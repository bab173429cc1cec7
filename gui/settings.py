"""What the window remembers between runs."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings

from engine.common.folders import user_folder

_RECENT_LIMIT = 8


def _store() -> QSettings:
    return QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)


def get(name: str, default: Any) -> Any:
    """A value of the default's type; the default if there is none, or if the file is damaged."""
    value = _store().value(name, default)
    if isinstance(default, list) and isinstance(value, str):  # the file does not tell one entry from a list of one
        return [value]
    return value if isinstance(value, type(default)) else default


def put(name: str, value: object) -> None:
    _store().setValue(name, value)


def recent_projects() -> list[Path]:
    return [Path(name) for name in get("recent", []) if name]


def note_recent(path: Path) -> None:
    others = [other for other in recent_projects() if other != path]
    store = _store()  # one for both values: each is written to disk as it goes
    store.setValue("recent", [str(one) for one in (path, *others)][:_RECENT_LIMIT])
    store.setValue("folder", str(path.parent))


def last_folder() -> Path:
    return Path(get("folder", str(Path.home())))


def set_last_folder(folder: Path) -> None:
    put("folder", str(folder))
