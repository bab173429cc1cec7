import gc
import time
import weakref

import pytest

from gui import memory
from gui.tasks import Tasks


class Knot:
    def __init__(self):
        self.itself = self


@pytest.fixture
def tasks(qtbot):
    tasks, was_enabled = Tasks(), gc.isenabled()
    gc.disable()
    yield tasks
    tasks.shut_down()
    tasks.deleteLater()
    gc.unfreeze()
    if was_enabled:
        gc.enable()


def test_young_garbage_goes_at_once_and_old_garbage_in_a_pause(qtbot, tasks, monkeypatch):
    collector = memory.Collector(tasks)

    def full_round():
        for _ in range(memory._TURNS_TO_A_FULL_ONE):
            collector.collect()

    old = Knot()
    full_round()
    gone_early, gone_late = weakref.ref(Knot()), weakref.ref(old)
    del old
    full_round()
    assert (gone_early() is None, gone_late() is None) == (True, False)

    tasks.submit("work", lambda job: time.sleep(0.02), lambda _: None, title="Work")
    monkeypatch.setattr(memory, "_PAUSE_S", 0.02)
    full_round()
    assert gone_late() is not None  # the job still counts as running
    qtbot.waitUntil(lambda: "work" not in tasks.running)
    qtbot.wait(50)
    full_round()
    assert gone_late() is None
