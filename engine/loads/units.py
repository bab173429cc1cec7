"""The units of load files, in their many spellings."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from engine.common.units import M_PER_FOOT, RAD_S_PER_RPM


@dataclass(frozen=True)
class Unit:
    symbol: str
    quantity: str
    to_si: float


_DEGREE = math.pi / 180.0
_POUND_FORCE_N = 4.4482216152605

# Each unit with its other spellings, in lower case and without blanks, dashes or signs of multiplication.
_SPELLINGS = (
    (Unit("kN", "force", 1e3), "kn"),
    (Unit("N", "force", 1.0), "n"),
    (Unit("MN", "force", 1e6), "mn"),
    (Unit("lbf", "force", _POUND_FORCE_N), "lbf"),
    (Unit("kN·m", "moment", 1e3), "knm"),
    (Unit("N·m", "moment", 1.0), "nm"),
    (Unit("MN·m", "moment", 1e6), "mnm"),
    (Unit("N·mm", "moment", 1e-3), "nmm"),
    (Unit("lbf·ft", "moment", _POUND_FORCE_N * M_PER_FOOT), "lbfft ftlbf"),
    (Unit("deg", "angle", _DEGREE), "deg ° º degree degrees"),
    (Unit("rad", "angle", 1.0), "rad radian radians"),
    (Unit("rev", "angle", 2.0 * math.pi), "rev revs"),
    (Unit("rpm", "rotational speed", RAD_S_PER_RPM), "rpm 1/min r/min rev/min u/min min1 min^1"),
    (Unit("rad/s", "rotational speed", 1.0), "rad/s rad/sec"),
    (Unit("deg/s", "rotational speed", _DEGREE), "deg/s deg/sec °/s"),
    (Unit("rev/s", "rotational speed", 2.0 * math.pi), "rev/s rps"),
    (Unit("m/s", "speed", 1.0), "m/s m/sec ms^1 ms1"),
    (Unit("km/h", "speed", 1.0 / 3.6), "km/h"),
    (Unit("mph", "speed", 0.44704), "mph"),
    (Unit("kW", "power", 1e3), "kw"),
    (Unit("W", "power", 1.0), "w"),
    (Unit("MW", "power", 1e6), "mw"),
    (Unit("A", "current", 1.0), "a amp amps"),
    (Unit("kA", "current", 1e3), "ka"),
    (Unit("s", "time", 1.0), "s sec secs second seconds"),
    (Unit("ms", "time", 1e-3), "ms msec"),
    (Unit("min", "time", 60.0), "min"),
    (Unit("h", "time", 3600.0), "h"),
)
_BY_SPELLING = {spelling: unit for unit, spellings in _SPELLINGS for spelling in spellings.split()}


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """The unit that a text names, or None. Nothing is guessed: "kN?" is no unit, and neither is "mN"."""
    bare = re.sub(r"[\s\-−*·⋅∙•._×]", "", text.strip().strip("()[]"))
    if bare.startswith(("mN", "mW")):  # milli, or the French for N·m: never mega
        return None
    return _BY_SPELLING.get(bare.casefold())


def units_of(quantity: str) -> list[Unit]:
    """The units of a quantity, the one that results use first."""
    return [unit for unit, _ in _SPELLINGS if unit.quantity == quantity]


def result_unit(text: str) -> tuple[str, float]:
    """The unit in which a channel is reported, and the factor to it: kN, kN·m, or else its own."""
    unit = parse_unit(text)
    if unit is None:
        return text, 1.0
    if unit.quantity not in ("force", "moment"):
        return unit.symbol, 1.0
    shown = units_of(unit.quantity)[0]
    return shown.symbol, unit.to_si / shown.to_si
