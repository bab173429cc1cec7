"""Loadzone from Python: see docs/python.md. What this module does not export may change with any version."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.common.cluster import connect
    from engine.common.errors import InputError
    from engine.interface import Project, Results, open_project

__version__ = "1.0.0"
__all__ = ["InputError", "Project", "Results", "__version__", "connect", "open_project"]

# Imported on first use: every start of the program passes through here.
_HOMES = {
    "InputError": "engine.common.errors",
    "Project": "engine.interface",
    "Results": "engine.interface",
    "connect": "engine.common.cluster",
    "open_project": "engine.interface",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
