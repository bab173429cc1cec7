import errno
import tempfile

import numpy as np
import pytest

from engine.common.errors import InputError
from engine.common.tabular.spool import Spool


def test_any_run_of_rows_comes_back_as_it_was_written():
    table = np.random.default_rng(0).standard_normal((3, 50))
    table[1, :30], table[2, 7], table[0, 30:] = 4.0, np.nan, np.nan
    blocks = np.split(table, [10, 10, 11, 30], axis=1)
    spool = Spool(blocks)

    for rows in slice(None), slice(9, 12), slice(10, 11), slice(29, 70), slice(5, 5):
        np.testing.assert_array_equal(spool.read(rows, [2, 0, 1]), table[[2, 0, 1], rows])
    for found, written in zip(spool, blocks, strict=True):
        np.testing.assert_array_equal(found, written)


def test_a_full_disk_is_named_with_its_remedy(monkeypatch):
    def refuse(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    with pytest.raises(InputError, match=r"No space left on device\. Make room there"):
        Spool([np.ones((1, 3))])
