import os
import subprocess
import sys

from engine.common.kernels import source_hash
from tests.conftest import ROOT


def test_an_edit_to_a_kernels_callee_in_another_file_changes_its_cache_folder(tmp_path):
    def digest(folder, leaf, unrelated):
        package = tmp_path / folder / "engine"
        package.mkdir(parents=True)
        (package / "top.py").write_text("from engine import (\n    middle,\n)\n")
        (package / "middle.py").write_text("from engine.leaf import STIFFNESS\n")
        (package / "leaf.py").write_text(f"STIFFNESS = {leaf}\n")
        (package / "other.py").write_text(f"OTHER = {unrelated}\n")
        return source_hash("engine.top", package.parent)

    assert digest("a", 1, 1) == digest("b", 1, 2) != digest("c", 2, 1)


_COMPILE = """
from engine.common import compiler
compiler.use_children()
import numpy as np
from numba.core import dispatcher
from engine.fatigue.rainflow import count_cycles

def refuse(*arguments):
    raise SystemExit("compiled in the window's process")

dispatcher._FunctionCompiler.compile = refuse
print(count_cycles(np.array([0.0, 2.0, 0.0])).counts.sum())
"""


def test_a_child_process_does_the_compiling(tmp_path):
    environment = os.environ | {"LOADZONE_CACHE": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", _COMPILE], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "1.0\n"), run.stderr
    assert list(tmp_path.rglob("*.nbc"))


_TWO_TYPES = """
from engine.common.elementary import exact_difference
print(exact_difference(7.5, 2.0), exact_difference(7, 2), sum(exact_difference.stats.cache_hits.values()))
"""


def test_a_kernel_stored_under_another_types_name_is_compiled_again(tmp_path):
    def run():
        environment = os.environ | {"LOADZONE_CACHE": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", _TWO_TYPES], cwd=ROOT, env=environment, text=True)

    assert (run(), run()) == ("5.5 5 0\n", "5.5 5 2\n")
    for_floats, for_integers = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert (run(), run()) == ("5.5 5 1\n", "5.5 5 2\n")
