"""What each column of a logger's table holds, judged from its name, the rows below the name and the preamble."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from engine.common.tabular import DataTable
from engine.common.units import M_PER_FOOT

Kind = Literal["speed", "deviation", "intensity", "direction", "temperature", "other"]
SPEED_UNITS_M_S = {"m/s": 1.0, "mph": 0.44704, "knots": 1852 / 3600, "km/h": 1 / 3.6, "ft/s": M_PER_FOOT}


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")


_UNITS = {
    "km/h": _words(r"km ?/ ?hr?|km ?h-1|km_?p?h|kph"),
    "mph": _words(r"mph|mi(les)? ?(/|per) ?h(ou)?r?"),
    "knots": _words(r"knots?|kts?|knoten|(?<=[(\[_])kn"),
    "ft/s": _words(r"f(ee)?t ?/ ?s(ec)?|fps"),
    "m/s": _words(r"m(et(re|er)s?)? ?(/|per) ?s(ec(ond)?)?(?![²^2])|m[ .·]?s\^?-1|mps|(?<=[_(\[])m_?s(?=[_)\] ]|$)"),
}
_OTHER_UNIT = _words(r"bft|beaufort|[cdm]m/s|hz|rpm|r/min|rad/s|deg\w*|°|hpa|mbar|volts?|kw|db|w/m\S*|w/sqm|m/s[²^2]+")
_SPEED = re.compile(
    r"speed|spd|anem|veloc|geschw|vitesse|snelheid|hastighe"
    r"|(?<![a-z])(w[sgv]|wsp|cup|vel|ff|vhm|dvh|sknt|wind(?=[\W_]*(\d|$)))(?![a-z])"
    r"|^ws(?=avg|mean|std|sd)|^[uv](?=[ _]?\d[\d_ .]*m(?![a-z]{2}))"
)
_NOT_MEAN_WIND = re.compile(
    r"gust|vert|peak|count|avail|quality|flag|status|dopp|cnr|rotor|generator|shaft|sound|shear|veer|frict|ustar"
    r"|component|radial|current|ship|notused|offset|ratio(?![a-z])|(max|min)(imum)?(?![a-z])"
    r"|(?<![a-z])(max|min)(?=speed|wind|ws|spd)|(?<![a-z])([xyz]|u[xyz]|v[xyz]|gen|rot|gst)(?![a-z])"
    r"|^[uvw](?![a-z]|[ _]?\d)|^w(?![a-z])"
)
_DEVIATION = re.compile(
    r"standard|st\.? ?dev\w*|std|deviation|dispersion|sigma|σ|d ?vh|(?<![a-z])dev(?![a-z])|sd(?![a-z])"
)
_INTENSITY = re.compile(r"turbulence([ _]?intensity)?|(?<![a-z])(ti|turb)(?![a-z])")
_DIRECTION = re.compile(
    r"direction|vane|azim|richtung|(?<![a-z])(w|wind)?dir(?!ect)|(?<![a-z])(wd|wr|dd|drct)(?![a-z])"
)
_TEMPERATURE = re.compile(r"temp(?!l|e(?!r))|^t[ _]?\d+ ?m(?![a-z])|air ?tc?(?![a-z])")
_INDOORS_OR_NOT_CELSIUS = _words(r"int|internal|panel|logger|p|pod|cpu|dew|f|k|degf|fahrenheit|kelvin")
_FILLER = re.compile(r"average|avg|mean|horizontal|wind|speed|spd|vhm|dev|(?<![a-z])ws|[\W_]")
_HEIGHT = re.compile(r"(\d+(?:[.,]\d+)?)[ _]?(ft|feet|m(?!/|ph|ps|ax|in|ean|s-1| s-1|m(?!ax|in|ean)))")
_BARE_HEIGHT = re.compile(r"^(?:ws|wspd|spd|(?:wind[ _]?)?speed)[ _@]*([1-9]\d\d?)(?![\d.]| ?min)")
_CHANNEL = re.compile(r"\W*ch(?:annel)?[\W_]*(\d+)")


@dataclass(frozen=True)
class Column:
    name: str
    index: int
    kind: Kind
    height_m: float | None = None
    unit: str | None = None
    """The unit of speed that the file states."""
    spread: str | None = None
    """For a speed: the column of its standard deviation or turbulence intensity."""
    height_guessed: bool = False
    """The name holds a number without a unit."""


def plain_name(name: str) -> str:
    """The form in which names are compared."""
    return " ".join(name.casefold().split())


def recognise_columns(table: DataTable) -> list[Column]:
    """One for each column of the table. Names that repeat are numbered."""
    blocks, settings = _read_preamble(table)
    columns, seen = [], dict[str, int]()
    for index, name in enumerate(table.names):
        seen[plain_name(name)] = count = seen.get(plain_name(name), 0) + 1
        channel = _CHANNEL.match(name.lower())
        block = blocks.get(int(channel[1]), {}) if channel else {}
        below = [row[index] for row in table.below_names]
        column = _recognise(name, index, below, block, settings)
        columns.append(replace(column, name=f"{name} ({count})") if count > 1 and name else column)
    columns = _from_preamble(columns, list(blocks.values()), settings)
    return [replace(one, spread=_spread_of(one, columns)) if one.kind == "speed" else one for one in columns]


def _speed_unit(text: str) -> str | None:
    return next((unit for unit, pattern in _UNITS.items() if pattern.search(text)), None)


def _read_preamble(table: DataTable) -> tuple[dict[int, dict[str, str]], dict[str, str]]:
    """The settings of each channel, and those before the first channel, in lower case."""
    blocks: dict[int, dict[str, str]] = {}
    settings = current = dict[str, str]()
    for line in table.preamble:
        line = line.lower().replace('"', "").strip(" \t,;")
        if channel := _CHANNEL.match(line):
            current = blocks[int(channel[1])] = {}
        else:
            key, *value = re.split(r"\s*[=:\t,;][\s,;]*", line, maxsplit=1)
            current.setdefault(key, "".join(value))
    return blocks, settings


def _block_height(block: dict[str, str], settings: dict[str, str]) -> float | None:
    match = re.match(r"(\d+(?:[.,]\d+)?)\s*(m|f)?", block.get("height", ""))
    if not match:
        return None
    feet = match[2] == "f" or (match[2] is None and settings.get("units") in ("english", "imperial"))
    return float(match[1].replace(",", ".")) * (M_PER_FOOT if feet else 1) or None


def _recognise(name: str, index: int, below: list[str], block: dict[str, str], settings: dict[str, str]) -> Column:
    plain = name.lower()
    spaced = re.sub(r"(?<![a-z\d_])10[ -]?min\w*", "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    stated = " ".join(f"({cell.lower()})" for cell in (*below, block.get("units", "")) if cell)
    unit = _speed_unit(plain) or _speed_unit(stated)
    kind = _kind(spaced, stated, block.get("description", ""), unit)
    if kind == "speed" and unit is None and block.get("units"):
        kind = "other"
    if height := _HEIGHT.search(plain) or _HEIGHT.search(stated):
        height_m = float(height[1].replace(",", ".")) * (M_PER_FOOT if height[2][0] == "f" else 1)
        return Column(name, index, kind, height_m or None, unit)
    if bare := _BARE_HEIGHT.match(plain):
        return Column(name, index, kind, float(bare[1]), unit, height_guessed=True)
    return Column(name, index, kind, _block_height(block, settings), unit)


def _kind(name: str, stated: str, description: str, unit: str | None) -> Kind:
    statistic = f"{name} {stated}"
    is_deviation = bool(_DEVIATION.search(statistic))
    if not name or _NOT_MEAN_WIND.search(name) or re.search(r"\((max|min)(imum)?\)", stated):
        return "other"
    if _TEMPERATURE.search(f"{name} {description}"):
        return "other" if is_deviation or _INDOORS_OR_NOT_CELSIUS.search(statistic) else "temperature"
    in_degrees = bool(_CHANNEL.match(name) and re.search(r"[_(]deg(rees)?\)?\s*$", statistic))
    if unit is None and (_DIRECTION.search(f"{name} {description}") or in_degrees):
        return "other" if is_deviation else "direction"
    if _INTENSITY.search(name):
        return "intensity"
    if unit is None and _OTHER_UNIT.search(statistic):
        return "other"
    if is_deviation:
        return "deviation"
    return "speed" if unit or _SPEED.search(f"{name} {description}".strip()) else "other"


def _from_preamble(columns: list[Column], blocks: list[dict[str, str]], settings: dict[str, str]) -> list[Column]:
    """Add the heights and the unit that only the preamble gives."""
    speeds = [column for column in columns if column.kind == "speed"]
    anemometers = [block for block in blocks if _speed_unit(block.get("units", ""))]
    units = {column.unit for column in speeds} - {None} or {_speed_unit(block["units"]) for block in anemometers}
    about_speed = (f"{key} ({value})" for key, value in settings.items() if re.search("calm|unit|speed", key))
    units = units or {_speed_unit(text) for text in about_speed} - {None}
    altitudes = re.findall(r"\d+(?:\.\d+)?", settings.get("altitudes(m)", settings.get("altitudes (m)", "")))
    lone_height = None
    if len(speeds) == 1:
        stated = next((value for key, value in settings.items() if re.fullmatch(r"(\w+ )?height( \(m\))?", key)), "")
        lone_height = _block_height(anemometers[0] if len(anemometers) == 1 else {"height": stated}, settings)

    def completed(column: Column) -> Column:
        height = column.height_m or (lone_height if column.kind == "speed" else None)
        level = re.fullmatch(r"(?:vhm|dvh|azim)(\d+)", column.name.lower())
        if level and 0 < int(level[1]) <= len(altitudes):
            height = float(altitudes[int(level[1]) - 1])
        shared_unit = next(iter(units)) if len(units) == 1 and column.kind == "speed" else None
        return replace(column, height_m=height, unit=column.unit or shared_unit)

    return [completed(column) for column in columns]


def _sensor(column: Column) -> str:
    """What is left of a name without its statistic, its quantity and its unit."""
    name = column.name.lower()
    for pattern in (*_UNITS.values(), _DEVIATION, _INTENSITY, _FILLER):
        name = pattern.sub("", name)
    return name


def _spread_of(speed: Column, columns: list[Column]) -> str | None:
    """A standard deviation before an intensity: of the same sensor, or else of the only anemometer at its height."""
    level = [column for column in columns if column.height_m in (speed.height_m, None)]
    spreads = [column for kind in ("deviation", "intensity") for column in level if column.kind == kind]
    sensor = _sensor(speed)
    if same := [column for column in spreads if _sensor(column) == sensor]:
        return same[0].name
    if sum(column.kind == "speed" and column.height_m == speed.height_m for column in columns) > 1:
        return None
    of_wind = (one for one in spreads if one.kind == "intensity" or one.unit or _SPEED.search(one.name.lower()))
    return next((column.name for column in of_wind if column.height_m == speed.height_m), None)
