"""Compiling kernels in child processes.

Compiling holds the GIL for seconds, which would freeze a window. Once `use_children` is called, a kernel that is not
in the disk cache is compiled into it by a child, while the thread that wants it sleeps. If the child fails in any way,
the kernel is compiled here as usual.
"""

import multiprocessing
import pickle
import threading
from importlib import import_module
from typing import Any

_CHILD_LIMIT = 2
_CHILD_IDLE_S = 60.0
_state = threading.local()
_slots = threading.Semaphore(_CHILD_LIMIT)
_idle: list[tuple[Any, Any]] = []
_busy: list[str] = []
_enabled = threading.Event()


class _NotCached(Exception):
    """Leaves Numba's compiler, and its lock, before any work is done."""


def use_children() -> None:
    _enabled.set()


def is_compiling() -> bool:
    return bool(_busy)


def attach(dispatcher: Any) -> None:
    """Send a Numba dispatcher's cache misses to a child. Numba has no public hook for this."""
    cache = getattr(dispatcher, "_cache", None)
    if not _enabled.is_set() or not hasattr(cache, "load_overload"):
        return
    compile_here, load = dispatcher.compile, dispatcher._cache.load_overload

    def load_or_leave(signature: Any, context: Any) -> Any:
        found = load(signature, context)
        if found is None and getattr(_state, "mode", "") == "load":
            raise _NotCached
        return found

    def compile_anywhere(signature: Any) -> Any:
        if getattr(_state, "mode", ""):  # a callee of a kernel that is being compiled here
            return compile_here(signature)
        try:
            _state.mode = "load"
            return compile_here(signature)
        except _NotCached:
            _state.mode = "compile"
            _ask_child(dispatcher.py_func.__module__, dispatcher.py_func.__qualname__, signature)
            return compile_here(signature)
        finally:
            _state.mode = ""

    dispatcher._cache.load_overload = load_or_leave
    dispatcher.compile = compile_anywhere


def _ask_child(module: str, name: str, signature: Any) -> None:
    with _slots:
        _busy.append(name)
        try:
            process, pipe = _child()
            pipe.send((module, name, signature))
            pipe.recv()
            _idle.append((process, pipe))
        except (OSError, EOFError, pickle.PicklingError):
            pass
        finally:
            _busy.remove(name)


def _child() -> tuple[Any, Any]:
    while True:
        try:
            process, pipe = _idle.pop()
        except IndexError:
            break
        if process.is_alive():
            return process, pipe
    context = multiprocessing.get_context("spawn")
    pipe, far_end = context.Pipe()
    process = context.Process(target=_serve, args=(far_end,), daemon=True)
    process.start()
    far_end.close()
    return process, pipe


def _serve(pipe: Any) -> None:
    try:
        while pipe.poll(_CHILD_IDLE_S):
            module, name, signature = pipe.recv()
            getattr(import_module(module), name).compile(signature)
            pipe.send(True)
    except (Exception, KeyboardInterrupt):  # the parent compiles it again, and reports whatever is wrong
        return
