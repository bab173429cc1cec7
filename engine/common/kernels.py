"""The decorator for compiled kernels.

Numba's own cache misses an edit to a kernel or constant that comes from another file. So each module's kernels are
cached in a folder named by a hash of that module and of every engine module that it imports, directly or not.
"""

import hashlib
import re
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
from numba.core.runtime import rtsys
from numba.core.sigutils import normalize_signature

from engine.common import compiler
from engine.common.folders import ROOT, cache_folder

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^(?:from (engine[\w.]*) import (\([^)]*\)|.*)|import (engine[\w.]*))", re.MULTILINE)
_CHECKED_NUMBA_VERSIONS = ((0, 68),)
_config_lock = threading.Lock()


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(**options: Any) -> Callable[[_Function], _Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """Compile a serial function that releases the GIL. Division by zero gives inf or NaN, as in NumPy."""

    def compile_lazily(function: _Function) -> _Function:
        # Numba reads its cache folder when a function is decorated.
        with _config_lock:
            usual = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(_writable_cache() / source_hash(function.__module__))
            try:
                dispatcher = numba.njit(nogil=True, cache=True, error_model="numpy", **options)(function)
            finally:
                numba.config.CACHE_DIR = usual
        _adapt_loading(dispatcher)
        compiler.attach(dispatcher)
        return cast(_Function, dispatcher)

    return compile_lazily if function is None else compile_lazily(function)


def _adapt_loading(dispatcher: Any) -> None:
    """Make loading from Numba's cache quicker and safer. There is no public way to do either."""
    stored: Any = getattr(dispatcher, "_cache", None)
    if not hasattr(stored, "load_overload"):
        return

    def load_lightly(signature: Any, context: Any) -> Any:
        """Numba would first import its whole compiler and SciPy's linear algebra, for over half a second."""
        rtsys.initialize(context)
        with stored._guard_against_spurious_io_errors():
            return stored._load_overload(signature, context)

    load = load_lightly if numba.version_info.short in _CHECKED_NUMBA_VERSIONS else stored.load_overload

    def load_checked(signature: Any, context: Any) -> Any:
        """Two processes that store a kernel at once, for different types, can leave one under the other's name."""
        found = load(signature, context)
        return found if found and tuple(found.signature.args) == tuple(normalize_signature(signature)[0]) else None

    stored.load_overload = load_checked


def inlined(function: _Function) -> _Function:
    """A kernel for use in others' loops, where a call would keep the loop from being vectorised."""
    return kernel(forceinline=True, fastmath={"contract"})(function)


@cache
def source_hash(module: str, root: Path = ROOT) -> str:
    """A digest of a module's source and of all engine sources that it imports."""
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources:
            sources[name], imported = _read(name, root)
            waiting += imported
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()[:16]


@cache
def _read(module: str, root: Path) -> tuple[str, list[str]]:
    """A digest of one module, and the names that it imports, some of which are modules."""
    stem = root.joinpath(*module.split("."))
    path = next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()), None)
    if path is None:
        return "", []
    text = path.read_text(encoding="utf-8")
    imported = []
    for package, names, plain in _IMPORT.findall(text):
        imported += [plain] if plain else [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    return hashlib.sha256(text.encode()).hexdigest(), imported


@cache
def _writable_cache() -> Path:
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="loadzone-kernels-"))
    return folder
