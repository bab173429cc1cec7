"""Opening a run of any format. Only its header is read until channels are asked for."""

from pathlib import Path

from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.files import Stamp, check_data_size, stamp
from engine.loads import runs
from engine.loads.formats import bladed, flex, gtsdf, hawc2, openfast, table
from engine.loads.load_file import LoadFile, unreadable

RunStamp = tuple[Stamp, ...]


def open_load_file(path: Path) -> LoadFile:
    """The run that a file belongs to, or the one run in a folder."""
    if path.is_dir():
        found, _ = runs.find_runs(path.parent, path.name)
        if len(found) != 1:
            raise InputError(f"The folder {path} holds {len(found)} runs. Name one of their files.")
        path = found[0]
    stamp(path)
    return open_stamped(run_stamp(runs.main_file(path)))


def run_stamp(main_file: Path) -> RunStamp:
    """Changes whenever one of the run's files changes, comes or goes."""
    return tuple(map(stamp, runs.run_files(main_file)))


def open_stamped(stamps: RunStamp) -> LoadFile:
    return cached(("load file", stamps), lambda: _open([Path(part.path) for part in stamps]))


def _open(parts: list[Path]) -> LoadFile:
    path, kind = parts[0], runs.kind_of(parts[0])
    for part in parts:
        if kind != "bladed" or stamp(part).size_bytes:  # Bladed leaves an unused group empty
            check_data_size(part)
    try:
        match kind:
            case "outb":
                return openfast.open_binary(path)
            case "out":
                return openfast.open_text(path)
            case "bladed":
                return bladed.open_run(path, parts)
            case "hawc2" if len(parts) == 1:
                raise InputError(f"{path.name} needs its data file {path.stem}.dat beside it. Copy that file there.")
            case "hawc2":
                return hawc2.open_pair(path, parts[1])
            case "gtsdf":
                return gtsdf.open_gtsdf(path)
            case "flex":
                return flex.open_results(path, parts[1] if len(parts) > 1 else None)
            case _:
                return _open_other(path)
    except OSError as error:
        raise unreadable(path, error) from error


def _open_other(path: Path) -> LoadFile:
    if flex.is_sensor_file(path):
        raise InputError(
            f"{path.name} is a FLEX sensor file, which names {len(flex.read_sensors(path))} channels but holds no "
            "time series. Choose the .int or .res file beside it."
        )
    try:
        return table.open_table(path)
    except InputError as error:
        if path.suffix.lower() != ".dat":
            raise
        raise InputError(
            f"{path.name} needs its HAWC2 header {path.stem}.sel beside it. Copy that file there. "
            f"If it is meant as a table instead: {error}"
        ) from error
