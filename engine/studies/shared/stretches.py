"""Going through a case of any length, a stretch at a time."""

from collections.abc import Iterable, Iterator

from engine.common.arrays import Floats
from engine.common.interruption import checkpoint
from engine.common.tabular.spool import Spool
from engine.loads.case import Case

STRETCH_ROWS = 2**19
"""A case of more steps is not held in memory at once: over seven hours at 20 Hz."""


def is_long(case: Case) -> bool:
    return case.rows > STRETCH_ROWS


def parts(case: Case) -> Iterator[tuple[int, Case]]:
    """Each stretch of a case as a case, after its first step. A short case is its only stretch."""
    for first in range(0, case.rows, STRETCH_ROWS):
        checkpoint()
        yield first, case.part(first, first + STRETCH_ROWS)


def kept(case: Case, blocks: Iterable[Floats]) -> Iterable[Floats]:
    """A block for each stretch, to be gone through more than once. Those of a long case wait on disk."""
    return Spool(blocks) if is_long(case) else list(blocks)


def excerpt(case: Case, time_s: float) -> Case:
    """The case itself or, of a long one, a stretch round that time."""
    if not is_long(case):
        return case
    first = min(max(round((time_s - case.start_s) / case.step_s) - STRETCH_ROWS // 2, 0), case.rows - STRETCH_ROWS)
    return case.part(first, first + STRETCH_ROWS)
