"""Whether the kernels that the examples spend their time in are vectorised, and whether their loops allocate.

Finding vector instructions in a kernel would not show that its hot loop has them. So every study of the examples is
run twice, with kernels compiled afresh: as usual, and with the compiler's vectoriser switched off.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter

from tests.benchmarks.harness import EXAMPLE, GEARBOX, ROOT, Row

_REPEATS = 3
_HOT = {
    "spherical rollers' Newton steps, loads and risks": ("spherical_series._load",),
    "a case's sums": ("tally._add_samples",),
    "damage": ("response_damage._damage",),
    "a pitch bearing's equilibrium": ("equilibrium._solve_states",),
    "a shaft's equilibrium": ("newton.minimise", "assessment._forces"),
    "cylindrical rollers' slices": ("cylindrical_slices.survey_slices",),
    "loop fits": ("loops._fit_all",),
    "the twin's residuals": ("residuals._weigh",),
    "dynamics": ("stepping.advance",),
}


def rows():
    with tempfile.TemporaryDirectory() as folder:
        children = [  # side by side, so that both meet the same machine
            subprocess.Popen(
                [sys.executable, "-m", __spec__.name],
                cwd=ROOT,
                env=os.environ
                | {"LOADZONE_CACHE": f"{folder}/{on}", "NUMBA_LOOP_VECTORIZE": on, "NUMBA_NRT_STATS": "1"},
                stdout=subprocess.PIPE,
            )
            for on in "10"
        ]
        usual, scalar = (json.loads(child.communicate()[0]) for child in children)
    pairs = zip(usual["answers"], scalar["answers"], strict=True)
    miss = max(abs(ours - theirs) / max(abs(theirs), 1e-300) for ours, theirs in pairs)
    assert miss < 1e-4
    for work, kernels in _HOT.items():
        ours, theirs = (sum(side["seconds"][name] for name in kernels) for side in (usual, scalar))
        yield Row(f"vectorising: {work}", ours, 1.2, None, "not vectorised", theirs)
    most = max(usual["allocations"].values())
    agreement = f"with and without vectorising, the examples' headlines to {miss:.0e}"
    yield Row(
        "most allocations in one call of a kernel, its arguments' included", most, 25, unit="", agreement=agreement
    )


def _main():
    from numba.core.dispatcher import Dispatcher
    from numba.core.runtime import rtsys

    from engine.common.cache import STAGES
    from engine.project.file import read_project
    from engine.project.keys import ItemKey
    from engine.studies.context import Context
    from engine.studies.runner import run

    projects = [*map(read_project, (EXAMPLE, GEARBOX))]
    studies = [Context(one, ItemKey("studies", name)) for one in projects for name in one.names("studies")]
    seconds, allocations = [], Counter()

    def run_all():
        seconds.append(Counter())
        STAGES.clear()
        return [run(context).result for context in studies]

    def watched(kernel):
        name = f"{kernel.py_func.__module__.rpartition('.')[2]}.{kernel.py_func.__name__}"

        def call(*arguments):
            before, start = rtsys.get_allocation_stats().alloc, time.thread_time()
            answer = kernel(*arguments)
            seconds[-1][name] += time.thread_time() - start
            allocations[name] = max(allocations[name], rtsys.get_allocation_stats().alloc - before)
            return answer

        return call

    run_all()  # a kernel must be compiled before its callees are wrapped
    for module in [module for name, module in sys.modules.items() if name.startswith("engine.")]:
        vars(module).update({key: watched(one) for key, one in vars(module).items() if isinstance(one, Dispatcher)})
    for _ in range(_REPEATS):
        results = run_all()
    # Slip scatters with the last digit, so the dynamic studies' answers are not compared.
    steady = [
        result
        for result, context in zip(results, studies, strict=True)
        if "dynamics" not in context.project.values(context.key)["type"]
    ]
    answers = [
        one.value for result in steady for one in result.summary if one.headline and isinstance(one.value, float)
    ]
    best = {name: min(turn[name] for turn in seconds[1:]) for name in seconds[-1]}
    print(
        json.dumps(
            {"seconds": best, "allocations": allocations, "answers": [one for one in answers if math.isfinite(one)]}
        )
    )


if __name__ == "__main__":
    _main()
