"""A `concurrent.futures` executor on a Dask cluster, which fails with a message where Dask would wait for ever."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from concurrent.futures import wait as wait_for
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

from engine.common.errors import InputError

_T = TypeVar("_T")
_WATCH_EVERY_S = 0.5


def connect(address: str, *, timeout_s: float = 3.0, patience_s: float = 30.0) -> Executor:
    """An executor on the scheduler at `address`, such as "tcp://node1:8786". Shut it down to disconnect.

    timeout_s: how long the scheduler, and then its first worker, may take to answer.
    patience_s: how long running work waits when every worker is gone, since a nanny may be restarting them.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'Running on a cluster needs Dask, which is not installed. Install it with: pip install "loadzone[cluster]"'
        ) from None
    address = address.strip()
    if not address:  # Dask would start a cluster of its own
        raise InputError("The cluster's address is empty. Give the one that `dask scheduler` prints when it starts.")
    # Made in two steps, so that one that fails to connect can be closed. Left to the garbage collector, it would
    # keep its thread, and its finaliser can deadlock the start of the next client.
    client = Client.__new__(Client)
    try:
        client.__init__(address, timeout=timeout_s, set_as_default=False, name="loadzone")
    except (OSError, ValueError, TypeError) as error:
        with suppress(AttributeError):  # it failed before it had anything to close
            client.close()
            client._loop_runner.stop()  # after a timeout it counts itself closed, with its thread still running
        raise InputError(
            f'No Dask scheduler answers at "{address}". Start one with `dask scheduler` and give the address that it '
            "prints, such as tcp://node1:8786; or leave the cluster out to compute on this machine."
        ) from error
    try:
        _check_workers(client, address, timeout_s)
    except BaseException:
        client.close()
        raise
    return _ClusterExecutor(client, address, patience_s)


def _check_workers(client: Any, address: str, timeout_s: float) -> None:
    """Results are the same as on this machine only if the workers run the same program."""

    def program_version() -> str:  # nested, so that it travels by value to a worker that lacks this module
        try:
            return str(import_module("engine").__version__)
        except (ImportError, AttributeError):
            return ""

    own_version = program_version()
    try:
        client.wait_for_workers(1, timeout=timeout_s)
    except TimeoutError:
        raise InputError(
            f'The Dask scheduler at "{address}" has no workers. Start some with `dask worker {address}`.'
        ) from None
    for worker, version in client.run(program_version, on_error="ignore").items():
        if version != own_version:
            found = f"has Loadzone {version}" if version else "cannot import Loadzone"
            raise InputError(
                f"The Dask worker {worker} {found}, and this machine has Loadzone {own_version}. "
                "Install the same version in the workers' environment, and start them again."
            )


class _ClusterExecutor(Executor):
    """Dask's own executor leaves futures pending when the workers are gone, and cancelled when the scheduler is."""

    def __init__(self, client: Any, address: str, patience_s: float) -> None:
        self._client = client
        self._address = address
        self._patience_s = patience_s
        self._pending: dict[Future[Any], Any] = {}
        self._lock = threading.Lock()
        self._closed = threading.Event()
        threading.Thread(target=self._watch, name="cluster watch", daemon=True).start()

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        if self._client.status != "running":
            raise self._lost_scheduler()
        # One opaque callable: Dask would search plain arguments for keys and tasks of its own.
        remote = self._client.submit(_Call(fn, args, kwargs), pure=False)
        local: Future[_T] = Future()
        with self._lock:
            self._pending[local] = remote
        local.add_done_callback(self._forget)
        remote.add_done_callback(lambda _: self._deliver(remote, local))
        return local

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if wait and not cancel_futures:
            wait_for(self._unfinished())
        for future in self._unfinished():
            future.cancel()
        self._closed.set()
        self._client.close()

    def _unfinished(self) -> list[Future[Any]]:
        with self._lock:
            return list(self._pending)

    def _forget(self, local: Future[Any]) -> None:
        with self._lock:
            remote = self._pending.pop(local)
        if local.cancelled():
            local.set_running_or_notify_cancel()  # wakes wait() and as_completed()
        remote.release()  # the scheduler drops a task that nobody wants

    def _deliver(self, remote: Any, local: Future[Any]) -> None:
        from distributed import KilledWorker

        if local.done():
            return
        with suppress(InvalidStateError):  # cancelled in the meantime
            try:
                succeeded, value = remote.result()
            except KilledWorker:
                succeeded, value = (
                    False,
                    InputError(
                        f'A task killed several workers of the cluster at "{self._address}", most likely by using up '
                        "their memory. Give the workers more, with `dask worker --memory-limit`."
                    ),
                )
            except BaseException as error:  # Dask's cancellation is no Exception
                lost = remote.cancelled() or self._client.status != "running"
                succeeded, value = False, self._lost_scheduler() if lost else error
            if succeeded:
                local.set_result(value)
            else:
                local.set_exception(value)

    def _watch(self) -> None:
        workers_seen_at = time.monotonic()
        while not self._closed.wait(_WATCH_EVERY_S):
            try:
                if not self._unfinished() or self._client.nthreads():
                    workers_seen_at = time.monotonic()
            except Exception:  # whatever the broken connection raises
                self._fail_all(self._lost_scheduler())
            if time.monotonic() - workers_seen_at > self._patience_s:
                self._fail_all(
                    InputError(
                        f'The cluster at "{self._address}" has had no workers for {self._patience_s:g} s. '
                        f"Start some with `dask worker {self._address}`, and run again."
                    )
                )

    def _fail_all(self, error: InputError) -> None:
        for future in self._unfinished():
            with suppress(InvalidStateError):
                future.set_exception(error)

    def _lost_scheduler(self) -> InputError:
        return InputError(
            f'The connection to the Dask scheduler at "{self._address}" is lost. Start it and connect again, '
            "or leave the cluster out to compute on this machine."
        )


class _Call:
    """A call whose exception comes back as a value, so that a worker's log does not fill with the user's typos."""

    def __init__(self, function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self._function, self._args, self._kwargs = function, args, kwargs
        self.__name__ = "loadzone"  # the task's name on Dask's dashboard

    def __call__(self) -> tuple[bool, Any]:
        try:
            return True, self._function(*self._args, **self._kwargs)
        except InputError as error:
            return False, error
