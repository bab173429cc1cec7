"""Finds how a table is written: its separator, its decimal mark, its row of names and its first record."""

import re
from dataclasses import dataclass
from functools import cache

from engine.common.errors import InputError

BLANKS = " "
"""The separator of a table whose columns are parted by any number of blanks."""
MISSING_WORDS = ("nan", "-nan", "na", "n/a", "#n/a", "none", "null", "-", "--", "---", "----", "missing", "#nv")
_SEPARATORS = ("\t", ";", ",", "|")
_NUMBER = re.compile(r"[-+]?(\d{1,3}([.,' ]\d{3})+[.,]\d+|\d+([.,]\d+|\.)?|[.,]\d+)([eEdD][-+]?\d+)?")
_DATE = r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,4}[-/. ]+[^\W\d]{3,9}[-/., ]+\d{1,4}|[^\W\d]{3,9}\.? \d\d?,? \d{4})"
_CLOCK = r"\d{1,2}(:\d\d){1,2}([.,]\d+)?( ?[AaPp]\.?[Mm]\.?)?( ?(Z|UTC|GMT)?([-+]\d\d?(:?\d\d)?)?)"
_STAMP = re.compile(rf"{_DATE}(,?[ T_-]+({_CLOCK}|\d\d?\.\d\d(\.\d\d)?|\d{{4}}))?|{_CLOCK}|\d{{8}}[ T_][\d:]{{4,8}}Z?")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-%°1]|(deg|°) ?[cf]?|degrees?|rad|rpm|m?s|sec|min|h|hz|[ckm]?m|ft|[km]?(n|w|pa|v|a)|[km]?n[-·* .]?m"
    r"|\S{1,6}/\S{1,6}|mph|kts?|knots|hpa|mbar|volts|c|k|ts|rn|avg|mean|std|sd|max|smp|tot|wvc",
    re.IGNORECASE,
)
_TIME_WORD = re.compile(r"time|date|datum|zeit|stamp", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal: str
    """"." or ",", or "" where the first rows hold whole numbers only."""
    names: list[str]
    names_index: int | None
    below_names: list[list[str]]
    data_index: int
    """Index of the first line after the header."""
    ends_in_text: bool
    """The last column is free text, which may hold the separator."""
    notes: tuple[str, ...] = ()


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    if separator == BLANKS:
        return re.compile(r'"([^"]*)"|(\S+)')
    mark = re.escape(separator)
    return re.compile(rf'(?:^|{mark})(?: *"((?:[^"]|"")*)" *(?={mark}|$)|([^{mark}]*))')


def split_cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == BLANKS else [cell.strip() for cell in line.split(separator)]
    padded = " " + line  # so that an empty first cell is a match of its own
    return [(quoted.replace('""', '"') or plain).strip() for quoted, plain in _cell_pattern(separator).findall(padded)]


def _is_value(cell: str) -> bool:
    return len(cell) < 50 and bool(_NUMBER.fullmatch(cell) or _STAMP.fullmatch(cell))


def _is_text(cell: str) -> bool:
    return bool(cell) and not _is_value(cell) and cell.lower() not in MISSING_WORDS


def _filled_width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _choose_separator(lines: list[str]) -> str:
    """The separator that leaves the least text that is no number and no time."""
    last = [line for line in lines if line.strip() and not line.startswith("#")][-12:]

    def unexplained(separator: str) -> int:
        cells = [cell for line in last for cell in split_cells(line, separator)]
        return sum(len(cell.replace(" ", "")) for cell in cells if _is_text(cell))

    present = [separator for separator in _SEPARATORS if any(separator in line for line in last)]
    if not present:
        return BLANKS
    best = min(present, key=unexplained)
    return BLANKS if unexplained(BLANKS) < unexplained(best) / 2 else best


def _model_record(rows: list[list[str]]) -> list[str] | None:
    """A full record of the usual width, from a spread of rows: it shows which columns hold values."""
    candidates = [(sum(map(_is_value, row)), row) for row in rows[:: max(len(rows) // 12, 1)] + rows[-6:]]
    most = max(count for count, _ in candidates)
    rich = [(count, row) for count, row in reversed(candidates) if 3 * count >= 2 * most]
    widths = [len(row) for _, row in rich]
    count, model = max(rich, key=lambda entry: (widths.count(len(entry[1])), entry[0]))
    return model if count > 1 or (count == 1 and _STAMP.fullmatch(model[0])) else None


def _is_record(row: list[str], value_columns: list[int]) -> bool:
    cells = [row[column] for column in value_columns if column < len(row)]
    values = sum(map(_is_value, cells))
    return values > 0 and not _is_text(cells[0]) and sum(map(_is_text, cells)) <= values


def _first_record(rows: list[list[str]], value_columns: list[int]) -> int | None:
    """The first row of the first run of records that is not just a few numbers in a preamble."""
    for index, row in enumerate(rows):
        if _is_record(row, value_columns):
            following = rows[index + 1 : index + 9]
            others = [other for other in following if not _is_record(other, value_columns)]
            wide = 2 * len(row) > value_columns[-1]
            if (wide or not others) and not any(
                _is_later_header(other, rows[:index], value_columns) for other in others
            ):
                return index
    return None


def _is_later_header(row: list[str], above: list[list[str]], value_columns: list[int]) -> bool:
    """Whether the row names the columns, and does so better than any row above."""
    named = sum(_is_text(row[column]) for column in value_columns if column < len(row))
    return named >= 0.8 * len(value_columns) and not any(sum(map(_is_text, other)) >= named for other in above[-4:])


def _names_row(rows: list[list[str]], width: int) -> int:
    """Which of the rows above the records holds the names. Rows of units or processing may follow it."""
    if rows[0][0] == "TOA5" and len(rows) > 1:
        return 1

    def merit(index: int) -> tuple[bool, bool, bool, int, int, int]:
        cells = [cell for cell in rows[index] if cell]
        units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
        wide, worded = len(cells) > width / 2, units <= len(cells) / 2
        timed = wide and any(_TIME_WORD.search(cell) for cell in cells)
        return wide, worded, timed, min(len(cells), width), -units, index if worded else -index

    return max(range(max(len(rows) - 5, 0), len(rows)), key=merit)


def _decimal_mark(records: list[list[str]], name: str) -> tuple[str, tuple[str, ...]]:
    numbers = [cell for row in records for cell in row if ("," in cell or "." in cell) and _NUMBER.fullmatch(cell)]
    commas = [cell for cell in numbers if cell.rfind(",") > cell.rfind(".")]
    if len(commas) <= len(numbers) / 2:
        return ("." if numbers else ""), ()
    if all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell) for cell in commas):
        return ",", (f'{name}: the comma in "{commas[0]}" was read as a decimal mark, not as a mark of thousands.',)
    return ",", ()


def _fit_names(names: list[str], model: list[str], separator: str, where: str) -> list[str]:
    """Names for every cell of a record. A mismatch would shift values under the wrong names, so it is refused."""
    if separator == BLANKS:
        joined = re.sub(r"\s+(?=[(\[])", "\0", " ".join(name.replace(" ", "\0") for name in names))
        names = [name.replace("\0", " ") for name in joined.split()]
        if len(names) == len(model) - 1 and all(_STAMP.fullmatch(cell) for cell in model[:2]):
            names = [names[0], "", *names[1:]]
    too_few = _filled_width(model) > len(names) and not _is_text(model[-1]) and not _is_text(model[len(names) - 1])
    if too_few or (separator == BLANKS and len(names) > len(model)):
        raise InputError(
            f"{where} has {len(names)} column names, but the records have {_filled_width(model)} cells. Give every "
            "column one name, and use a separator that occurs in no name or number, such as a tab."
        )
    return names


def _rows(lines: list[str], separator: str) -> tuple[list[int], list[list[str]]]:
    """The lines that hold something, and their cells. A header may be marked as a comment."""
    indices, rows = [], []
    for index, line in enumerate(lines):
        cells = split_cells(line.lstrip("#%! "), separator)
        commented_out = line.startswith("#") and cells and _is_value(cells[0])
        if any(cells) and not commented_out:
            indices.append(index)
            rows.append(cells)
    return indices, rows


def _find_records(rows: list[list[str]], name: str) -> tuple[int, list[str]]:
    """The index of the first record, and a model of one. A header alone gives the end, and empty cells."""
    model = _model_record(rows) or []
    value_columns = [column for column, cell in enumerate(model) if _is_value(cell)]
    first = _first_record(rows, value_columns) if model else None
    if first is None:
        widest = max(map(_filled_width, rows[-5:]))
        if widest < 2:
            raise InputError(f"{name} holds no table. It needs a row of column names, and rows of numbers below it.")
        return len(rows), [""] * widest
    # Damaged records just below the names are still records.
    while first > 1 and len(rows[first - 1]) == len(model) and _is_value(rows[first - 1][value_columns[0]]):
        first -= 1
    return first, model


def find_layout(lines: list[str], name: str) -> Layout:
    """Recognise the table in a file's first lines. `name` is the file's, for messages."""
    separator = _choose_separator(lines)
    indices, rows = _rows(lines, separator)
    if not rows:
        raise InputError(f"{name} is empty. Export or copy it again.")
    first, model = _find_records(rows, name)
    decimal, notes = _decimal_mark(rows[first : first + 30] + rows[first + 30 :: 20], name)
    if first == 0:
        return Layout(separator, decimal, [""] * max(map(len, rows)), None, [], indices[0], _is_text(model[-1]), notes)
    at = _names_row(rows[:first], _filled_width(model) or len(model))
    names = rows[at]
    if first < len(rows):
        names = _fit_names(names, model, separator, f"{name}, line {indices[at] + 1},")
    first = next((row for row in range(at + 1, first) if 2 * sum(map(_is_value, rows[row])) >= len(names)), first)
    below = [(row + [""] * len(names))[: len(names)] for row in rows[at + 1 : first]]
    ends_in_text = len(model) >= len(names) and _is_text(model[len(names) - 1])
    return Layout(separator, decimal, names, indices[at], below, indices[first - 1] + 1, ends_in_text, notes)
