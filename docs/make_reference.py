"""Writes reference.md from the models and the argument parser: python -m docs.make_reference"""

import argparse
import inspect
from collections.abc import Iterator
from pathlib import Path

from engine import cli
from engine.project.catalogue import SECTIONS, TYPES, ItemType
from engine.project.fields import FieldSpec, Model, specs
from engine.project.keys import plain
from engine.project.toml_text import inline_text

PAGE = Path(__file__).with_name("reference.md")
_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
_KINDS = {"integer": "whole number", "flag": "true or false", "path": "path", "other": "see meaning"}
_INTRODUCTION = """# The command line and the project file

`python -m docs.make_reference` writes this page from the program's own declarations.

## Command line

`loadzone` when installed; `python main.py` or `python installer/start.py` in a checkout. `loadzone [PROJECT]` opens
the window: on the last project, or the first time on the example.

{commands}

- `--set bearings.main.clearance_mm=0.6` takes any key below. A list's entry is `sections[0]`, a name that holds a dot
  goes in double quotes, and an empty value returns a key to its default.
- Results go to standard output; progress, warnings and errors go to standard error.
- The exit status is 0; 1 if a study or a report failed (the others still run); 2 for bad arguments or an invalid
  project.
- `run --json` prints `{{"studies": {{NAME: STUDY}}}}`, where a study is
  `{{"type", "summary": {{KEY: value}}, "tables": {{NAME: [{{COLUMN: value}}]}}, "warnings"}}`.
  A failed study has `"error"` in place of its results. `null` is an unlimited life, or a value that does not exist.
  A key ends in its unit, and a share is a fraction of 1. `_h` are operating hours, and `_years` calendar years of
  8766 h.
- `inspect --json` prints `{{"format", "rows", "step_s"}}`, with
  `"channels": [{{"name", "unit", "min", "max", "mean"}}]`
  for loads, in the file's units, or `"speeds": [{{"name", "height_m", "valid", "mean_m_s"}}]` for a wind record,
  uncleaned.

## Project file

TOML with `format = 1`, and named items under {sections}.
Paths and patterns are relative to the file. Results are never stored in it. Saving keeps your comments and order, and
replaces the file in one step. A file of a newer format is refused untouched, and one of an older format is migrated as
it is read.

Limits: 5 MB for a project file, 4 GB for a data file, 2,000 elements in a row, and 100,000 points in a sweep.

**Axes.** x runs along the shaft, downwind, from its upwind end; z is up; y is to the left, looking downwind.
Row 0 is the upwind row. Clearance is the total radial play in operation, and negative for preload.
"""


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|").replace("<", "&lt;").replace("*", "\\*")


def _commands() -> Iterator[str]:
    yield "| command or argument | meaning |\n|---|---|"
    (choice,) = [action for action in cli.parser()._actions if isinstance(action, argparse._SubParsersAction)]
    for entry in choice._choices_actions:
        yield f"| **`{entry.dest}`** | {entry.help} |"
        for action in choice.choices[entry.dest]._actions[1:]:
            yield f"| `{' '.join([*action.option_strings, str(action.metavar or '')]).strip()}` | {action.help} |"


def _values(spec: FieldSpec) -> str:
    kind = spec.element or spec.kind
    if spec.model:
        return {"group": "table", "rows": "list of tables", "named_rows": "tables by name"}[
            spec.kind
        ] + f": {_link(spec.model)}"
    if spec.choices:
        one = ", ".join(f"`{inline_text(value)}`" for value in spec.choices)
    elif spec.refers_to:
        one = f"name under `{spec.refers_to}`" + (f" ({', '.join(spec.types)})" if spec.types else "")
    else:
        bounds = ", ".join(f"{_BOUNDS[name]} {bound:g}" for name, bound in spec.bounds.items())
        one = _cell(f"{spec.unit or _KINDS.get(kind, kind)} {bounds}")
    return {"list": f"list: {one}", "mapping": f"by {spec.key_label.lower()}: {one}"}.get(spec.kind, one)


def _default(spec: FieldSpec) -> str:
    if spec.required:
        return "**needed**"
    value = plain(spec.default)
    if value is None or value in ("", [], {}):
        return _cell(spec.blank)
    return f"`{inline_text(value)}`" + (" (assumed)" if spec.assumed else "")


def _link(model: type[Model]) -> str:
    return f"[{model.__name__}](#{model.__name__.lower()})"


def _table(model: type[Model], nested: list[type[Model]]) -> Iterator[str]:
    yield f"{inspect.cleandoc(model.__doc__ or '').partition(chr(10) * 2)[0]}\n"
    yield "| key | values | default | meaning |\n|---|---|---|---|"
    for spec in specs(model):
        if spec.key != "type":
            yield f"| `{spec.key}` | {_values(spec)} | {_default(spec)} | {_cell(f'{spec.label}. {spec.help}')} |"
        if spec.model and spec.model not in nested:
            nested.append(spec.model)
    yield ""


def _heading(kind: ItemType) -> str:
    if kind.section == "project":
        return "### [project]\n"
    typed = f', type = "{kind.name}"' if kind.name else ""
    return f"### [{kind.section}.NAME]{typed}\n\nSee [{kind.title}]({kind.help_page})."


def text() -> str:
    sections = ", ".join(f"`{section}`" for section in SECTIONS)
    lines = [_INTRODUCTION.format(commands="\n".join(_commands()), sections=sections)]
    nested: list[type[Model]] = []
    for kind in TYPES:
        lines += [_heading(kind), *_table(kind.load(), nested)]
    lines.append("## Tables inside items\n")
    for model in nested:
        lines += [f"### {model.__name__}\n", *_table(model, nested)]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
