"""CSV, TSV and workbook tables: a column of time and one for each channel, with units in the header or below it."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.files import Stamp, stamp
from engine.common.interruption import checkpoint
from engine.common.tabular import DataTable, parse_table, read_table
from engine.common.tabular.spool import Spool
from engine.common.text import find_encoding
from engine.loads.formats.time_axis import fit_time_axis
from engine.loads.load_file import Channel, Channels, LoadFile, damaged, folded
from engine.loads.units import parse_unit

_WHOLE_BYTES = 64 << 20
_PIECE_BYTES = 16 << 20
_SQUARE = re.compile(r"(.*?)[\s_]*\[([^\[\]]*)\]\s*", re.DOTALL)
_ROUND = re.compile(r"(.*?)[\s_]*\(([^()]*)\)\s*", re.DOTALL)
_TRAILING = re.compile(r"(.+?)\s*(?:,|\s/\s|\sin\s|_)\s*([^\s,_]+)", re.DOTALL)
_UNIT_LIKE = re.compile(r"-|%|[a-zA-Zµ°]{1,3}(?:[/·*-][a-zA-Z]{1,3})?(?:\^?[23²³])?")
_TIME_NAMES = {"time", "t", "timestamp", "time stamp", "datetime", "date time", "date/time", "zeit", "tid", "temps"}
_TIME_PREFIXES = ("time from start", "elapsed time", "simulation time")
_ISO_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?[T ]")


def open_table(path: Path) -> LoadFile:
    version = stamp(path)
    pieces = _pieces(version)
    table = next(pieces)
    columns = _named_columns(table)
    time_column = _time_column(path, columns)
    has_numbers = np.zeros(len(columns), dtype=bool)
    stamps, started = array("d"), None  # it grows in place, where joining pieces would take twice the room
    for piece in chain([table], pieces):
        if piece.cut_off:
            raise damaged(path, f"its last row, line {piece.lines[-1]:,}, is incomplete")
        seconds, started = _stamps(path, piece, time_column, columns[time_column], started)
        stamps.frombytes(seconds.tobytes())
        has_numbers |= ~np.isnan(piece.values).all(axis=1)
    time = fit_time_axis(path, np.frombuffer(stamps))
    others = [index for index in range(len(columns)) if index != time_column]
    kept = [index for index in others if has_numbers[index]]
    empty = [columns[index].name for index in others if not has_numbers[index] and table.names[index]]
    notes = [f'The column "{name}" holds no numbers and is skipped.' for name in empty]
    warnings = list(table.layout.notes)
    if started is None and not columns[time_column].unit:
        warnings.append('the time column has no unit, and is taken to be in seconds. Head it "Time [s]" to confirm.')

    # Text is parsed once, however many stretches of it are asked for.
    is_large = max(version.size_bytes, 8 * time.rows * len(columns)) > _WHOLE_BYTES

    def decode(wanted: Sequence[int], rows: slice) -> Floats:
        chosen = [kept[index] for index in wanted]
        if not is_large:
            return next(_pieces(version)).values[chosen, rows]
        spool = cached(("spooled table", version), lambda: Spool(piece.values for piece in _pieces(version)))
        return spool.read(rows, chosen)

    channels = Channels(columns[index] for index in kept)
    return LoadFile(path, "table", channels, time, decode, tuple(notes), tuple(warnings), started)


def has_time_in_seconds(path: Path) -> bool:
    """Whether the first rows are those of a load table, and not of a wind record with its dates."""
    table = read_table(path, head=True)
    columns = _named_columns(table)
    index = _time_column(path, columns)
    stamps, started = _stamps(path, table, index, columns[index], None)
    if started is None and stamps.size > 1 and not columns[index].unit:
        return bool(np.median(np.diff(stamps)) <= 1.0)
    return started is None or stamps.size < 2 or bool(np.median(np.diff(stamps)) < 1.0)


def _pieces(version: Stamp) -> Iterator[DataTable]:
    """The whole table, or for a large text file one table for each stretch of its rows."""
    path = Path(version.path)
    with path.open("rb") as stream:
        first = stream.read(_PIECE_BYTES) + stream.readline(_PIECE_BYTES) if version.size_bytes > _WHOLE_BYTES else b""
        encoding = find_encoding(first[:100_000])
        if not first.endswith(b"\n") or b"\0" in first:  # small, or packed, or in UTF-16
            yield cached(("load table", version), lambda: read_table(path))
            return
        table = parse_table(first.decode(encoding, errors="replace").encode(), path.name)
        yield table
        header = b"".join(first.splitlines(keepends=True)[: table.layout.data_index])
        lines_passed = first.count(b"\n") - table.layout.data_index
        while rows := stream.read(_PIECE_BYTES) + stream.readline(_PIECE_BYTES):
            checkpoint()
            if not rows.strip():
                continue
            piece = parse_table((header + rows).decode(encoding, errors="replace").encode(), path.name)
            if piece.names != table.names or piece.layout.data_index < table.layout.data_index:
                raise damaged(path, f"its rows change their form after line {lines_passed:,}")
            yield replace(piece, lines=piece.lines + lines_passed)
            lines_passed += rows.count(b"\n")


def _named_columns(table: DataTable) -> list[Channel]:
    def known_units(row: list[str]) -> int:
        return sum(parse_unit(cell) is not None or cell.strip().startswith(("(", "[")) for cell in row)

    unit_row = max(table.below_names, key=known_units, default=[])
    units = unit_row if known_units(unit_row) else [""] * len(table.names)
    channels = []
    for number, (header, unit) in enumerate(zip(table.names, units, strict=True), start=1):
        name, own_unit = _split_header(header.strip())
        unit = unit.strip()
        unit = unit[1:-1].strip() if unit[:1] in ("(", "[") and unit[-1] in ")]" else unit
        above, below = parse_unit(own_unit), parse_unit(unit)
        if above and below and above != below:
            unit = f"{own_unit} or {unit}"  # no known unit, so the designer is asked
        elif above or unit in ("", "-"):
            unit = own_unit or unit
        elif own_unit != unit:
            name = header.strip()
        channels.append(Channel(name or f"Column {number}", unit))
    return channels


def _split_header(header: str) -> tuple[str, str]:
    """Name and unit of "My [kNm]", "My (kNm)", "My_[kNm]", "My, kNm", "My / kNm" or "My_kNm"."""
    if match := _SQUARE.fullmatch(header):
        return match[1], match[2].strip()
    match = _ROUND.fullmatch(header)
    if match and (parse_unit(match[2]) or _UNIT_LIKE.fullmatch(match[2].strip()) or match[2] == "INVALID"):
        return match[1], match[2].strip()
    match = _TRAILING.fullmatch(re.sub(r"_(m|rad|deg)_s$", r"_\1/s", header))
    if match and (unit := parse_unit(match[2])):
        # The ends of "phase_a" and "load_min" are no units.
        fits = folded(match[1]) in _TIME_NAMES if unit.quantity == "time" else len(match[2]) > 1 or match[2] in "NW"
        if fits:
            return match[1], match[2]
    return header, ""


def _time_column(path: Path, columns: list[Channel]) -> int:
    for index, column in enumerate(columns):
        if folded(column.name) in _TIME_NAMES or folded(column.name).startswith(_TIME_PREFIXES):
            return index
    unit = parse_unit(columns[0].unit)
    if unit is not None and unit.quantity == "time":
        return 0
    names = ", ".join(f'"{column.name}"' for column in columns[:5])
    raise InputError(f'{path.name} has no column of time; its first are {names}. Head that column "Time [s]".')


def _stamps(
    path: Path, table: DataTable, index: int, column: Channel, started: datetime | None
) -> tuple[Floats, datetime | None]:
    """Seconds, and if the column holds dates, the date from which they count: `started`, or that of the first row."""
    text, unreadable = table.first_text(index), np.isnan(table.values[index])
    if text is not None and unreadable.all():
        return _dates(path, table, index, text[1], started)
    if unreadable.any():
        cause = f'"{text[1]}" is not a time' if text else "the time is missing"
        line = text[0] if text else table.lines[int(np.argmax(unreadable))]
        raise InputError(f"{path.name}, line {line:,}: {cause}. Mend or delete that row.")
    unit = parse_unit(column.unit or "s")
    if unit is None or unit.quantity != "time":
        raise InputError(
            f'{path.name}: the time column "{column.name}" has the unit "{column.unit}". Use s, ms, min or h.'
        )
    return table.values[index] * unit.to_si, None


def _dates(path: Path, table: DataTable, index: int, first: str, started: datetime | None) -> tuple[Floats, datetime]:
    import pandas as pd

    texts = pd.Series(np.char.decode(table.cells(index), "latin-1")).str.strip().str.replace(",", ".")
    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True).dt.tz_localize(None)
    if not _ISO_DATE.match(first.strip()) or dates.isna().any():
        row = int(np.argmax(dates.isna().to_numpy()))
        raise InputError(
            f'{path.name}, line {table.lines[row]:,}: the time "{texts[row]}" is neither seconds nor a date with the '
            "year first. Write it as 12.05 or as 2026-03-01 14:00:12.05."
        )
    origin: datetime = started or dates[0].floor("us").to_pydatetime()
    return (dates - origin).dt.total_seconds().to_numpy(np.float64), origin
