"""Use an installed Loadzone as a designer would, from a folder that has nothing to do with it."""

import json
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path


def run(*command: str | Path, folder: Path, environment: dict[str, str] | None = None) -> str:
    """What a command prints. If it fails, so does the trial."""
    done = subprocess.run(
        command, cwd=folder, env=os.environ | (environment or {}), capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed with {done.returncode}:\n{done.stdout}\n{done.stderr}")
    return done.stdout


def try_example(loadzone: Sequence[str | Path], folder: Path, environment: dict[str, str]) -> str:
    """Write the example's report, then see that a second run compiles nothing. Returns a sentence on the result."""
    run(*loadzone, "examples", "examples", folder=folder, environment=environment)
    study = (*loadzone, "run", folder / "examples" / "nrel-5mw" / "nrel-5mw.toml", "--study", "life", "--json")
    reports = ("--report", "report.pdf", "--report", "report.xlsx")
    results = json.loads(run(*study, *reports, folder=folder, environment=environment))
    if not (folder / "report.pdf").read_bytes().startswith(b"%PDF"):
        raise SystemExit(f"{folder / 'report.pdf'} is not a PDF.")
    require_cached(run(*study, folder=folder / "examples", environment=environment | {"NUMBA_DEBUG_CACHE": "1"}))
    life_years = results["studies"]["life"]["summary"]["l10r_years"]
    return f"It writes the example's report and caches its kernels. The main bearing lasts {life_years:.1f} years."


def require_cached(cache_log: str) -> None:
    if "[cache] data saved" in cache_log or "[cache] data loaded" not in cache_log:
        lines = [line for line in cache_log.splitlines() if line.startswith("[cache]")]
        raise SystemExit("\n".join(["A second run did not take all its kernels from the cache.", *lines]))
