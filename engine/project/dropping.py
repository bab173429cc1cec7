"""What becomes of data files that are dropped on a project."""

import re
from collections.abc import Sequence
from pathlib import Path

from engine.common.errors import InputError
from engine.project.catalogue import find_type
from engine.project.editing import added, name_for_file, starter_values
from engine.project.fields import specs
from engine.project.keys import ItemKey
from engine.project.project import Project


def with_loads(
    project: Project, paths: Sequence[Path], target: ItemKey | None, of_a_hub: bool
) -> tuple[Project, ItemKey]:
    """The project with the files in it, and the item to show next.

    On a campaign they join it. On a study they replace its campaign. Anywhere else they go to a study that has none.
    Failing that, and if they hold a hub's loads, they get a copy of the main-bearing study.
    """
    if target and target.section == "loads":
        return _extended(project, paths, target), target
    project, loads = added(project, "loads", _name_for(paths), {"files": _names(project, paths)})
    studies = [ItemKey("studies", name) for name in project.names("studies")]
    waiting = [key for key in studies if any(one.path == ("loads",) for one in project.problems(key))]
    target = target if target and _field_for(project, target, "loads") else next(iter(waiting), None)
    if target and (field := _field_for(project, target, "loads")):
        return project.edited({(*target.path, field): loads.name}), target
    for name in project.names("studies", ("main-bearing",))[:1] if of_a_hub else ():
        model = project.values(ItemKey("studies", name))
        return added(project, "studies", f"{name}_{loads.name}", {**model, "loads": loads.name})
    return project, loads


def hold_hub_loads(paths: Sequence[Path]) -> bool:
    """Whether the first run among the files gives the hub's moments with no mapping. It reads the disk."""
    from engine.loads.case import Case
    from engine.loads.mapping import SignalMapping
    from engine.loads.runs import find_runs

    try:
        runs, _ = find_runs(paths[0].parent, paths[0].name)
        return any(map(Case.open(runs[0], SignalMapping()).has, ("hub_my", "gauge_my", "gauge_my_rotating")))
    except (InputError, OSError, IndexError):
        return False


def with_wind_record(project: Project, paths: Sequence[Path], target: ItemKey | None) -> tuple[Project, ItemKey]:
    """On a measured site the files join it. Otherwise they make a site, which a study that they fell on then uses."""
    if target and target.section == "sites" and project.values(target).get("type") == "measured":
        return _extended(project, paths, target), target
    measured = find_type("sites", "measured")
    assert measured
    values = starter_values(project, measured) | {"files": _names(project, paths)}
    project, site = added(project, "sites", _name_for(paths), values)
    if target and (field := _field_for(project, target, "sites")):
        return project.edited({(*target.path, field): site.name}), target
    return project, site


def _field_for(project: Project, key: ItemKey, section: str) -> str | None:
    fields = specs(project.model_of(key))
    return next((spec.key for spec in fields if spec.refers_to == section and spec.kind == "reference"), None)


def _names(project: Project, paths: Sequence[Path]) -> list[str]:
    return [name_for_file(project, path) for path in paths]


def _extended(project: Project, paths: Sequence[Path], key: ItemKey) -> Project:
    before = [text for place, text in project.patterns(key) if place[0] == "files"]
    return project.edited({(*key.path, "files"): list(dict.fromkeys([*before, *_names(project, paths)]))})


def _name_for(paths: Sequence[Path]) -> str:
    name = paths[0].name.partition(".")[0] if len(paths) == 1 else paths[0].parent.name
    return re.sub(r"\W+", "_", name).strip("_")[:24].rstrip("_") or "files"
