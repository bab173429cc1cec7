"""Finding, stamping and writing files."""

import glob
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from engine.common.errors import InputError

DATA_FILE_LIMIT_BYTES = 4 * 10**9


class Stamp(NamedTuple):
    """Stands for a file's content in a cache key."""

    path: str
    size_bytes: int
    modified_ns: int


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {reason(error)}. Check the path, or relink the file.") from error
    return Stamp(str(path), status.st_size, status.st_mtime_ns)


def check_data_size(path: Path) -> None:
    """Refuse an empty data file, and one above the limit."""
    size = stamp(path).size_bytes
    if size == 0:
        raise InputError(f"{path.name} is empty. Write it again, or leave it out.")
    if size > DATA_FILE_LIMIT_BYTES:
        raise InputError(f"{path.name} has {size / 1e9:.1f} GB, and the limit for a data file is 4 GB. Split it.")


def matches(folder: Path, pattern: str) -> list[Path]:
    """The files or folders that a path or pattern names, relative to a folder, in sorted order."""
    pattern = os.path.expanduser(pattern.replace("\\", "/"))  # noqa: PTH111 (a pattern, not a path)
    literal = Path(os.path.normpath(folder / pattern))
    if os.path.lexists(literal):  # a real name may hold [ or *
        return [literal]
    found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (Path.glob refuses absolute patterns)
    return list(_sorted_paths(folder, tuple(found)))


@lru_cache(maxsize=16)
def _sorted_paths(folder: Path, names: tuple[str, ...]) -> tuple[Path, ...]:
    """Every edit lists a campaign again, and making its paths takes far longer than listing it."""
    return tuple(sorted(Path(os.path.normpath(folder / name)) for name in names))


def relative_name(path: Path, folder: Path) -> str:
    """How a project in a folder names a file: with forward slashes, and relative unless it lies elsewhere.

    A file that shares no folder with the project but the root will not be moved along with it.
    """
    try:
        if Path(os.path.commonpath([path, folder])) == Path(path.anchor) != folder:
            return path.as_posix()
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return path.as_posix()


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Give a scratch path to write to. It replaces the target in one step, or not at all."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.stem[:80]}.{uuid.uuid4().hex[:8]}.part{target.suffix}")
    try:
        if target.exists() and not target.stat().st_mode & 0o200:
            raise PermissionError(13, "It is read-only")
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {reason(error)}. What was there is unchanged. "
            "Close any program that has it open, free some space, or choose another place."
        ) from error
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()
