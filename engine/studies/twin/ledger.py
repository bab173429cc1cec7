"""What the twin keeps of each file, and the ledger that holds it between runs."""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter, ValidationError

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.files import atomic_write, reason
from engine.drivetrain.estimates import Estimates
from engine.drivetrain.long_signals import Signal, pieces
from engine.drivetrain.shaft_damage import PeriodStress

VERSION = 1
OPENING_ROWS = 199
Numbers = list[float | None]


@dataclass(frozen=True)
class LinkRecord:
    """The observed torque at rotor speed [N·m], and what it did to the link's shaft, if it names one."""

    mean_torque: float
    torque_std: float
    max_torque: float
    stress: PeriodStress | None


@dataclass(frozen=True)
class Period:
    """Estimates are in the units in which the drivetrain is entered.

    torque_error: the largest miss of the first link's torque, over the largest logged one.
    """

    start_s: float
    duration_s: float
    block_s: float
    values: Numbers
    errors: Numbers
    blocks: list[float]
    frequencies_hz: Numbers
    damping_ratios: Numbers
    links: list[LinkRecord]
    torque_error: float | None = None
    mean_aero_torque: float | None = None

    @property
    def estimates(self) -> Estimates:
        return Estimates(as_array(self.values), as_array(self.errors), np.array(self.blocks))


@dataclass(frozen=True)
class Identity:
    """How a file is known again: unchanged by its stamp, copied by its checksum, and grown by its samples.

    opening, content: digests of the rotor's first OPENING_ROWS speeds, and of the first `rows`.
    """

    stamp: str
    checksum: str
    opening: str
    content: str
    rows: int


@dataclass(frozen=True)
class Entry:
    """One file. settings: a digest of those that it was counted with. dated: the date is not just the file's time."""

    name: str
    identity: Identity
    settings: str
    started: datetime
    dated: bool
    periods: list[Period]
    notes: list[str]
    wind_speed_m_s: float | None = None

    def end_of(self, period: Period) -> datetime:
        return self.started + timedelta(seconds=period.start_s + period.duration_s)


def as_numbers(values: Floats) -> Numbers:
    return [value if np.isfinite(value) else None for value in values.tolist()]


def as_array(numbers: Numbers) -> Floats:
    return np.array(numbers, dtype=np.float64)


def digest(data: bytes | Signal) -> str:
    found = hashlib.sha256()
    for some in [data] if isinstance(data, bytes) else (values.tobytes() for _, values in pieces(data)):
        found.update(some)
    return found.hexdigest()[:24]


def read_ledger(path: Path, bodies: int) -> dict[str, Entry]:
    """By checksum. A ledger that cannot be understood is never replaced: it may be the only trace of deleted files."""
    remedy = "It is left as it is. Restore it from a backup, or name another ledger file to count again from nothing."
    try:
        content = json.loads(path.read_bytes())
        if content["version"] > VERSION:
            raise InputError(
                f"The ledger {path.name} was written by a newer Loadzone. Update this one to go on with it."
            )
        entries = _adapter().validate_python(content["files"])
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise InputError(f"The ledger {path} cannot be read: {reason(error)}. {remedy}") from error
    except InputError:
        raise
    except (ValueError, ValidationError, KeyError, TypeError) as error:
        raise InputError(f"{path.name} is damaged, or is no ledger of a twin. {remedy}") from error
    periods = [period for entry in entries.values() for period in entry.periods]
    if any(len(period.links) != bodies - 1 or len(period.values) != 3 * bodies - 1 for period in periods):
        raise InputError(f"The ledger {path.name} is of a drivetrain with another number of bodies. {remedy}")
    return entries


def write_ledger(path: Path, entries: dict[str, Entry]) -> None:
    with atomic_write(path) as scratch:
        scratch.write_bytes(b'{"version": %d, "files": %b}\n' % (VERSION, _adapter().dump_json(entries)))


@cache
def _adapter() -> TypeAdapter[dict[str, Entry]]:
    return TypeAdapter(dict[str, Entry])
