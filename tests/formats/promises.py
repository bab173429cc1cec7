"""What a release offers, as data. `python -m tests.formats.promises FOLDER` freezes it for the project in a folder."""

import argparse
import inspect
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import engine
from engine import cli
from engine.project.catalogue import TYPES
from engine.project.fields import specs
from engine.project.keys import plain

ROOT = Path(__file__).resolve().parents[2]
_DATA = ("dlc12/dlc12_10ms.outb", "dlc12/dlc12_12ms.outb", "dlc12/dlc12_24ms.outb", "drivetrain/1_healthy.outb")
_MAST = "mast/simulated_mast.csv.gz"


def lay_out(frozen, folder):
    """A copy of a frozen folder, with the example's data files that its project names."""
    shutil.copytree(frozen, folder, dirs_exist_ok=True)
    (folder / "data").mkdir()
    for name in (*_DATA, _MAST):
        shutil.copy(ROOT / "projects" / "nrel-5mw" / name, folder / "data")
    return folder / "project.toml"


def _loadzone(*arguments):
    run = subprocess.run([sys.executable, "main.py", *arguments, "--json"], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def results(project):
    """Each study's summary, and the columns of its tables."""
    return {
        name: {
            "type": study["type"],
            "summary": study["summary"],
            "columns": {table: " ".join(rows[0]) for table, rows in study["tables"].items() if rows},
        }
        for name, study in _loadzone("run", project)["studies"].items()
    }


def _keys(prefix, model):
    for spec in specs(model):
        default = "" if spec.required or spec.model else f" = {json.dumps(plain(spec.default))}"
        yield f"{prefix}.{spec.key}: {spec.kind}{default}"
        yield from (f"{prefix}.{spec.key} may be {choice}" for choice in spec.choices if spec.key != "type")
        if spec.model:
            yield from _keys(f"{prefix}.{spec.key}", spec.model)


def _python(name, member):
    yield name
    if inspect.isfunction(member):
        for place, parameter in enumerate(inspect.signature(member).parameters.values()):
            yield f"{name} takes {parameter.name} at {place}{', optional' * (parameter.default is not parameter.empty)}"
    elif inspect.isclass(member) and not issubclass(member, Exception):
        for inner in sorted({*vars(member), *inspect.get_annotations(member)}):
            yield from () if inner.startswith("_") else _python(f"{name}.{inner}", getattr(member, inner, None))


def offered(folder):
    """Every key with its default and choices, every flag, every public name, and the keys of `inspect`."""
    lines = [line for kind in TYPES for line in _keys(f"{kind.section}[{kind.name or ''}]", kind.load())]
    (commands,) = [action for action in cli.parser()._actions if isinstance(action, argparse._SubParsersAction)]
    for name, command in {"": cli.parser(), **commands.choices}.items():
        lines += [f"loadzone {name} {flag}" for action in command._actions for flag in action.option_strings]
    lines += [line for name in engine.__all__ for line in _python(f"engine.{name}", getattr(engine, name))]
    for name, rows in ((_DATA[0], "channels"), (_MAST, "speeds")):
        described = _loadzone("inspect", folder / "data" / Path(name).name)
        lines += [f"inspect {rows}: {key}" for key in (*described, *(f"{rows}.{key}" for key in described[rows][0]))]
    return lines


def freeze(frozen):
    with tempfile.TemporaryDirectory() as scratch:
        project = lay_out(frozen, Path(scratch))
        (frozen / "results.json").write_text(json.dumps(results(project), indent=1) + "\n")
        (frozen / "offered.txt").write_text("\n".join(offered(project.parent)) + "\n", encoding="utf-8")
        shutil.copy(project.with_name("twin.ledger.json"), frozen / "stored_ledger.json")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]))
