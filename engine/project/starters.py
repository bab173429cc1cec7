"""New items that work as they are: a shaft comes on bearings, and a study with the items that it needs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from engine.project.catalogue import ItemType, find_type, types_of
from engine.project.editing import added, starter_values
from engine.project.fields import FieldSpec, specs
from engine.project.keys import ItemKey
from engine.project.project import Project

_OF_THE_ROTOR = ("main-bearing", "load-loops")
_OF_A_GEARBOX = ("clearance", "shaft-dynamics")
_LEAST_PITCH_BEARING_MM = 500


@dataclass(frozen=True)
class Starter:
    title: str
    add: Callable[[Project, ItemKey | None], tuple[Project, ItemKey]]
    """Takes the item in view too, and gives the project with the new item, and its key."""


def starters(section: str) -> list[Starter]:
    """All that can be added to a section."""
    if section == "shafts":
        return [_MAIN_SHAFT, _GEARBOX_SHAFT, Starter("Plain shaft on two pins", starter_of(types_of(section)[0]).add)]
    return [*map(starter_of, types_of(section)), *[_PITCH_BEARING] * (section == "bearings")]


def starter_of(kind: ItemType) -> Starter:
    return Starter(kind.title, partial(_with_item, kind))


def starters_for(user_type: object, spec: FieldSpec) -> list[Starter]:
    """The new items that would serve in a field of an item of that type, the likeliest first."""
    if spec.refers_to == "shafts":
        if user_type in (*_OF_A_GEARBOX, "shaft-load"):
            return [_GEARBOX_SHAFT, _MAIN_SHAFT]
        return [_MAIN_SHAFT] if user_type in _OF_THE_ROTOR else [_MAIN_SHAFT, _GEARBOX_SHAFT]
    if (user_type, spec.refers_to) == ("pitch-bearing", "bearings"):
        return [_PITCH_BEARING]
    kinds = [] if spec.refers_to in ("studies", "loads") else types_of(spec.refers_to)
    return [starter_of(kind) for kind in kinds if not spec.types or kind.name in spec.types]


def _with_item(kind: ItemType, project: Project, near: ItemKey | None) -> tuple[Project, ItemKey]:
    values = starter_values(project, kind, near)
    for spec in specs(kind.load()):
        if spec.required and spec.kind == "reference" and (offers := starters_for(kind.name, spec)):
            name = _fitting(project, kind.name, spec, near)
            if name is None:
                project, (_, name) = offers[0].add(project, near)
            values[spec.key] = name
        elif spec.kind == "list" and spec.refers_to == "studies":
            values[spec.key] = project.names("studies", spec.types)
    if kind.name in ("shaft-dynamics", "shaft-load") and near and project.has(near):
        values |= _lightest_step(project.values(near), values["shaft"])
    return added(project, kind.section, kind.short_name, values)


def _fitting(project: Project, user_type: str | None, spec: FieldSpec, near: ItemKey | None) -> str | None:
    def suits(key: ItemKey) -> bool:
        values = project.values(key)
        if key.section == "shafts" and user_type in _OF_THE_ROTOR:
            return "hub_position_mm" in values
        if key.section == "shafts" and user_type in _OF_A_GEARBOX:
            return key == near or bool(values.get("gears"))
        if user_type == "pitch-bearing" and key != near:
            return _number(values.get("pitch_diameter_mm")) >= _LEAST_PITCH_BEARING_MM
        return True

    keys = [key for name in project.names(spec.refers_to, spec.types) if suits(key := ItemKey(spec.refers_to, name))]
    if near and spec.refers_to == "shafts" and project.values(near).get("type") == "spherical-roller":
        keys = [key for key in keys if near in project.uses(key) or user_type not in _OF_THE_ROTOR]
    nearby = project.uses(near) if near and project.has(near) else []
    return min(keys, key=lambda key: (key not in nearby, bool(project.users(key)))).name if keys else None


def _lightest_step(study: Mapping[str, Any], shaft: str) -> dict[str, Any]:
    """The torque, speed and oil of a study of the same shaft. Of a duty cycle, the step likeliest to skid."""
    given = [study.get(key) for key in ("torque_nm", "speed_rpm")]
    if study.get("shaft") != shaft or not all(given):
        return {}
    torques, speeds = ([_number(one) for one in (value if isinstance(value, list) else [value])] for value in given)
    step = min(range(len(torques)), key=lambda step: abs(torques[step]))
    oil = {key: study[key] for key in ("lubricant",) if key in study}
    return oil | {"torque_nm": torques[step], "speed_rpm": speeds[min(step, len(speeds) - 1)]}


def _number(value: object) -> float:
    return value if isinstance(value, int | float) else 0


def _with_main_shaft(project: Project, near: ItemKey | None) -> tuple[Project, ItemKey]:
    """A three-point suspension in about the NREL 5 MW's proportions, sized to its bearing's bore."""
    from engine.project.bearings.base import Bearing

    keys = [ItemKey("bearings", name) for name in project.names("bearings", ("spherical-roller",))]
    if near and near in keys:
        bearing = near
    elif keys:
        bearing = min(keys, key=lambda key: bool(project.users(key)))
    else:
        kind = find_type("bearings", "spherical-roller")
        assert kind
        project, bearing = added(project, "bearings", "main", starter_values(project, kind))
    bore_mm = 750 if project.problems(bearing) else round(1e3 * project.item(bearing, Bearing).size()[0], 1)

    def times(bores: float) -> int:
        return max(round(bores * bore_mm), 1)

    values = {
        "hub_position_mm": -times(4 / 3),
        "sections": [
            {"length_mm": times(2 / 3), "diameter_mm": times(4 / 3)},
            {"length_mm": times(4.8), "diameter_mm": bore_mm},
        ],
        "supports": {
            "main": {"position_mm": times(1.2), "bearing": bearing.name, "axial": True},
            "gearbox": {"position_mm": times(5.2)},
        },
    }
    return added(project, "shafts", "main", values)


def _with_gearbox_shaft(project: Project, near: ItemKey | None) -> tuple[Project, ItemKey]:
    """After Ma et al. (2024), Tables 2 and 3: a helical gear between two roller bearings, and a thrust bearing."""
    project, roller = _with_preset("NU 215 cylindrical roller", "roller", project, near)
    project, ball = _with_preset("QJ 215 four-point ball", "ball", project, near)
    steps_mm = ((132.5, 75), (97.5, 77), (40, 100), (97.5, 77), (72.5, 75))
    values = {
        "coupling_position_mm": 0,
        "sections": [{"length_mm": length, "diameter_mm": diameter} for length, diameter in steps_mm],
        "supports": {
            "front": {"position_mm": 120, "bearing": roller.name},
            "rear": {"position_mm": 380, "bearing": roller.name},
            "thrust": {"position_mm": 405, "bearing": ball.name, "axial": True, "radially_free": True},
        },
        "gears": [{"position_mm": 250, "pitch_radius_mm": 105, "helix_angle_deg": 18}],
    }
    return added(project, "shafts", "gearbox", values)


def _with_preset(preset: str, name: str, project: Project, near: ItemKey | None) -> tuple[Project, ItemKey]:
    from engine.project.presets import shipped_presets

    return added(project, "bearings", name, shipped_presets()[preset])


_MAIN_SHAFT = Starter("Main shaft", _with_main_shaft)
_GEARBOX_SHAFT = Starter("Gearbox shaft", _with_gearbox_shaft)
_PITCH_BEARING = Starter("Pitch bearing", partial(_with_preset, "NREL 5 MW pitch bearing", "pitch"))
