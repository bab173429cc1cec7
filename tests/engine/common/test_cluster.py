"""The Dask executor, on a real cluster of processes that listen on the loopback interface only."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import wait
from pathlib import Path

import pytest

from engine.common.cluster import connect
from engine.common.errors import Action, InputError
from engine.common.folders import ROOT
from engine.jobs import Job, thread_pool
from engine.project.file import read_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.runner import run

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the cluster did not get there in time"
        time.sleep(0.05)


def dask_threads():
    return [thread for thread in threading.enumerate() if thread.name == "IO loop"]


class Cluster:
    """What a user starts by hand: `dask scheduler`, and a `dask worker` on each machine."""

    def __init__(self, folder: Path):
        self.folder, self.processes, self.workers = folder, [], []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, count):
        from distributed import Client

        self.workers += [self._start("worker", self.address, "--no-nanny", "--nthreads", "1") for _ in range(count)]
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)

    def _start(self, *arguments):
        environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        self.processes.append(subprocess.Popen(command, env=environment, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    cluster.stop()


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as closed:  # bound, so that nobody else takes the port, but not listening
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f'No Dask scheduler answers at "{address}".*dask scheduler') as raised:
            connect(address, timeout_s=0.5)
    assert not dask_threads(), raised


@pytest.mark.parametrize("address", ["", "  ", "nonsense://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address_gets_a_message(address):
    with pytest.raises(InputError, match="dask scheduler") as raised:
        connect(address, timeout_s=0.5)
    assert not dask_threads(), raised  # while the error, and so the failed client, is still alive


def test_a_cluster_from_its_start_to_its_end(cluster, tmp_path, example_folder):
    """One test, since starting the processes is most of its cost."""
    with pytest.raises(InputError, match="has no workers"):
        connect(cluster.address, timeout_s=2)
    cluster.add_workers(2)
    executor = connect(cluster.address, timeout_s=30, patience_s=1)
    try:
        input_errors_keep_their_actions(executor)
        results_are_those_of_threads(executor, example_folder)
        work_survives_a_killed_worker(executor, cluster, tmp_path)
        cluster.workers[1].kill()
        with pytest.raises(InputError, match="has had no workers"):
            executor.submit(time.sleep, 60).result(timeout=60)
        waiting = executor.submit(time.sleep, 60)
        cluster.scheduler.kill()
        with pytest.raises(InputError, match="is lost"):
            waiting.result(timeout=60)
    finally:
        executor.shutdown(cancel_futures=True)


def input_errors_keep_their_actions(executor):
    def refuse():
        raise InputError("Bad file.", [Action("Leave it out", {("loads", "a", "exclude"): ["x"]})])

    error = executor.submit(refuse).exception(timeout=60)
    assert str(error) == "Bad file."
    assert error.actions[0].label == "Leave it out"


def to_rounding(value):
    """A kernel that has just been compiled can round the last digit otherwise than when it is read from the cache."""
    if isinstance(value, dict):
        return {key: to_rounding(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [to_rounding(entry) for entry in value]
    return pytest.approx(value, rel=1e-11, abs=0) if isinstance(value, float) else value


def results_are_those_of_threads(executor, example_folder):
    project = read_project(example_folder / "nrel-5mw.toml")
    for name in ("lifetime", "clearance"):  # cases, and a sweep's points
        here, there = (
            run(Context(project, ItemKey("studies", name), Job(one))) for one in (thread_pool("long"), executor)
        )
        assert here.result, here.error
        assert there.as_json() == to_rounding(here.as_json())


def work_survives_a_killed_worker(executor, cluster, folder):
    def square_once_released(number):
        (folder / f"busy-{os.getpid()}").touch()
        while not (folder / "release").exists():
            time.sleep(0.02)
        return number**2, os.getpid()

    futures = [executor.submit(square_once_released, number) for number in range(12)]
    until(lambda: len(list(folder.glob("busy-*"))) == 2)
    assert futures[-1].cancel()
    cluster.workers[0].kill()  # in the middle of a task
    cluster.workers[0].wait()
    (folder / "release").touch()

    assert not wait(futures, timeout=60).not_done
    assert [future.result()[0] for future in futures[:-1]] == [number**2 for number in range(11)]
    assert len({future.result()[1] for future in futures[:-1]}) == 1
