"""The command line. It needs no display and never imports Qt."""

import argparse
import json
import os
import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine import __version__
from engine.common.errors import InputError

if TYPE_CHECKING:
    from engine.project.project import Project

FAILED = 1
BAD_INPUT = 2
_INTERRUPTED = 130


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="loadzone",
        description="Bearing and shaft lives from wind-turbine loads. `loadzone [PROJECT]` opens the window.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"Loadzone {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run a project's studies, with no display", allow_abbrev=False)
    run.set_defaults(command=_run)
    run.add_argument("project", metavar="PROJECT", type=Path, help="the project's .toml file")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    run.add_argument("--study", metavar="NAME", help="run only this study; may be repeated", **repeated)
    run.add_argument("--set", metavar="KEY=VALUE", help="override a value for this run; may be repeated", **repeated)
    run.add_argument("--json", action="store_true", help="print strict JSON in place of tables")
    run.add_argument(
        "--report",
        metavar="FILE",
        type=Path,
        help="write .pdf, .xlsx, .csv, .png, .svg or .gif; may be repeated",
        **repeated,
    )
    run.add_argument("--cluster", metavar="ADDRESS", help="spread cases and sweep points over this Dask scheduler")

    inspect = commands.add_parser("inspect", help="say what a load file or a wind record holds", allow_abbrev=False)
    inspect.set_defaults(command=_inspect)
    inspect.add_argument("file", metavar="FILE", type=Path, help="a load file, a Bladed folder or a wind record")
    inspect.add_argument("--json", action="store_true", help="print strict JSON in place of a table")

    examples = commands.add_parser("examples", help="copy the example projects to a folder", allow_abbrev=False)
    examples.set_defaults(command=_examples)
    examples.add_argument("folder", metavar="FOLDER", type=Path, help="where to put them; nothing is overwritten")
    return top


def is_command(arguments: Sequence[str]) -> bool:
    """False for no argument or a lone project, which open the window."""
    if len(arguments) != 1:
        return bool(arguments)
    word = arguments[0]
    return word in ("run", "inspect", "examples") or not (word.lower().endswith(".toml") or Path(word).exists())


def main(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console has no Greek letters
    options = parser().parse_args(arguments)
    try:
        return int(options.command(options))
    except InputError as error:
        from engine.terminal import say

        say(str(error), "red")
        return BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED


def _run(options: argparse.Namespace) -> int:
    from engine import terminal
    from engine.jobs import Job, thread_pool
    from engine.project.keys import ABOUT, ItemKey
    from engine.studies.context import Context
    from engine.studies.runner import run

    project, names = _project_to_run(options)
    if options.cluster:
        from engine.common.cluster import connect

    job = Job(connect(options.cluster) if options.cluster else thread_pool("long"))
    outcomes = {}
    try:
        for name in names:
            with terminal.progress_of(job, name):
                outcomes[name] = run(Context(project, ItemKey("studies", name), job))
            terminal.print_messages(name, outcomes[name])
            if not options.json:
                terminal.print_outcome(name, outcomes[name])
        if options.json:
            print(json.dumps({"studies": {name: one.as_json() for name, one in outcomes.items()}}, allow_nan=False))
        status = FAILED if any(outcome.error for outcome in outcomes.values()) else 0
        for path in options.report:
            from engine.report.writer import account_of, write_report

            try:
                with terminal.progress_of(job, path.name):
                    notes = write_report(project, outcomes, path, Context(project, ABOUT, job))
                terminal.say("\n".join(account_of(path, notes)))
            except InputError as error:
                terminal.say(str(error), "red")
                status = FAILED
        return status
    finally:
        job.cancelled.set()  # after Ctrl+C, stops the pieces that are under way
        if options.cluster and job.executor:
            job.executor.shutdown(wait=False)


def _project_to_run(options: argparse.Namespace) -> tuple["Project", list[str]]:
    """The project with its overrides, and the studies to run. All that can be refused early is refused here."""
    from engine.project.fields import Item
    from engine.project.file import read_project
    from engine.project.keys import ItemKey

    project = read_project(options.project)
    for assignment in options.set:
        project = _with_override(project, assignment)
    try:
        project.require_valid()
    except InputError as error:
        raise InputError(f"{options.project.name} is not valid:\n{error}") from error
    names = list(dict.fromkeys(options.study)) or project.names("studies")
    for name in names:
        project.item(ItemKey("studies", name), Item)
    if not names:
        raise InputError(f"{options.project.name} has no studies. Add one, under a line such as [studies.life].")
    for path in options.report:
        from engine.report.writer import check_target

        check_target(path)
    return project, names


def _with_override(project: "Project", assignment: str) -> "Project":
    from engine.project.keys import split_key

    key, equals, text = assignment.partition("=")
    try:
        if not equals:
            raise InputError("Write it as KEY=VALUE, such as bearings.main.clearance_mm=0.6.")
        path = split_key(key)
        spec = project.spec_at(path)
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            value = text.strip() or None
        if spec.kind in ("text", "reference", "path") and value is not None and not isinstance(value, str):
            value = text.strip()
        return project.edited({path: value})
    except InputError as error:
        raise InputError(f"--set {assignment}: {error}") from error


def _inspect(options: argparse.Namespace) -> int:
    from engine.studies.shared.recognise import describe
    from engine.terminal import print_description

    description = describe(options.file)
    if options.json:
        print(json.dumps(description, allow_nan=False))
    else:
        print_description(options.file.name, description)
    return 0


def _examples(options: argparse.Namespace) -> int:
    from engine.project.examples import copy_example, example_names

    for name in example_names():
        print(copy_example(name, options.folder))
    return 0
