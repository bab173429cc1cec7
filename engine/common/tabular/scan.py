"""Kernels that walk over the bytes of a table. They hold no lock, so the window stays alive while a file is read."""

import math

import numpy as np
from numpy.typing import NDArray

from engine.common.arrays import Bools, Floats, Ints
from engine.common.kernels import kernel

Bytes = NDArray[np.uint8]

_TAB, _LF, _CR, _BLANK, _QUOTE, _HASH, _APOSTROPHE = 9, 10, 13, 32, 34, 35, 39
_PLUS, _COMMA, _MINUS, _POINT, _ZERO, _NINE = 43, 44, 45, 46, 48, 57
_LOWER_CASE, _D, _E = 32, 100, 101
_EXCLAMATION, _QUESTION, _A, _N, _Z = 33, 63, 65, 78, 90
_POWERS_OF_TEN = 10.0 ** np.arange(309)


@kernel
def _is_comment(data: Bytes, start: int, stop: int, separator: int) -> bool:
    """A line that begins with #, unless its first cell is a spreadsheet's error: #DIV/0!, #NAME?, #N/A and the like."""
    if data[start] != _HASH:
        return False
    end = start
    while end < stop and data[end] != separator and data[end] > _BLANK:
        end += 1
    if end - start < 3 or end == stop or data[end] != separator or not _A <= data[start + 1] <= _Z:
        return True
    not_available = end - start <= 4 and data[start + 1] == _N and data[end - 1] <= _Z
    return not (not_available or data[end - 1] == _EXCLAMATION or data[end - 1] == _QUESTION)


@kernel
def find_rows(data: Bytes, start: int, line: int, separator: int, starts: Ints, stops: Ints, lines: Ints) -> int:
    """Note where each row lies, and its line number; return their count. Blank lines and # comments are no rows."""
    count = 0
    while start < len(data):
        stop = start
        while stop < len(data) and data[stop] != _LF and data[stop] != _CR:
            stop += 1
        first = start
        while first < stop and (data[first] <= _BLANK or data[first] == separator or data[first] == _QUOTE):
            first += 1
        if first < stop and not _is_comment(data, start, stop, separator):
            starts[count], stops[count], lines[count] = start, stop, line
            count += 1
        start = stop + (2 if stop + 1 < len(data) and data[stop] == _CR and data[stop + 1] == _LF else 1)
        line += 1
    return count


@kernel
def _next_cell(data: Bytes, at: int, stop: int, separator: int) -> tuple[int, int, int]:
    """Where the cell's content begins and ends, without quotes and blanks, and where the next cell begins."""
    blanks = separator == _BLANK
    while at < stop and data[at] <= _BLANK and (blanks or data[at] != separator):
        at += 1
    after = at
    if at < stop and data[at] == _QUOTE:
        after += 1
        quoted = True
        while after < stop and (quoted or data[after] == _QUOTE):
            quoted = quoted != (data[after] == _QUOTE)
            after += 1
        if quoted:
            after = at
    while after < stop and data[after] != separator and not (blanks and data[after] == _TAB):
        after += 1
    end = after
    while end > at and (data[end - 1] <= _BLANK or data[end - 1] == _QUOTE):
        end -= 1
    while at < end and (data[at] <= _BLANK or data[at] == _QUOTE):
        at += 1
    return at, end, after + 1


@kernel
def _number(data: Bytes, at: int, end: int, decimal: int) -> float:
    """The cell's number, or NaN. `decimal` is the decimal mark, or 0 for either."""
    sign = -1.0 if data[at] == _MINUS else 1.0
    if data[at] == _MINUS or data[at] == _PLUS:
        at += 1
    mantissa, exponent, digits, group = 0, 0, 0, 0
    fraction, grouped = False, False
    while at < end:
        byte = data[at]
        if _ZERO <= byte <= _NINE:
            if mantissa < 10**17:
                mantissa = 10 * mantissa + (int(byte) - _ZERO)
                exponent -= 1 if fraction else 0
            elif not fraction:
                exponent += 1
            digits += 1
            group += 1
        elif fraction or (grouped and group != 3):
            break
        elif byte == decimal or (decimal == 0 and (byte == _POINT or byte == _COMMA)):  # noqa: SIM109
            fraction = True
        elif 0 < group <= 3 and (byte == _POINT or byte == _COMMA or byte == _APOSTROPHE or byte == _BLANK):  # noqa: SIM109
            grouped, group = True, 0
        else:
            break
        at += 1
    # Only a decimal mark after them proves that marks of thousands are what they seem.
    if digits == 0 or (grouped and not fraction):
        return math.nan
    if at < end:
        letter = data[at] | _LOWER_CASE
        at += 1
        negative = at < end and data[at] == _MINUS
        if negative or (at < end and data[at] == _PLUS):
            at += 1
        if not _D <= letter <= _E or at == end or end - at > 4:
            return math.nan
        written = 0
        for index in range(at, end):
            if not _ZERO <= data[index] <= _NINE:
                return math.nan
            written = 10 * written + (int(data[index]) - _ZERO)
        exponent += -written if negative else written
    if exponent < 0:
        return sign * mantissa / _POWERS_OF_TEN[min(-exponent, 308)] if exponent > -309 else 0.0
    return sign * mantissa * _POWERS_OF_TEN[exponent] if exponent < 290 else math.nan


@kernel
def read_cells(
    data: Bytes, starts: Ints, stops: Ints, separator: int, decimal: int, missing: Ints, values: Floats, text: Bools
) -> None:
    """Fill `values[column, row]`, and mark in `text` what is neither a number nor one of the `missing` words.

    `text` has one more column, which marks rows whose cells may stand under the wrong names: those with too many, and
    between blanks, where an empty cell cannot be seen, those with too few. Words are packed into integers.
    """
    width = values.shape[0]
    for row in range(len(starts)):
        at, stop = starts[row], stops[row]
        for column in range(width):
            value, begin = math.nan, stop
            if at <= stop:
                begin, end, at = _next_cell(data, at, stop, separator)
                if end > begin:
                    value = _number(data, begin, end, decimal)
                    if math.isnan(value):
                        word = 0
                        for index in range(begin, min(end, begin + 8)):
                            word = 256 * word + int(data[index] | _LOWER_CASE)
                        known = False
                        for other in missing:
                            known = known or word == other
                        text[column, row] = not known
            values[column, row] = value
            if separator == _BLANK and begin >= stop:
                text[width, row] = True
        while at < stop:
            begin, end, at = _next_cell(data, at, stop, separator)
            if end > begin:
                text[width, row] = True


@kernel
def copy_cells(data: Bytes, starts: Ints, stops: Ints, separator: int, column: int, cells: Bytes) -> None:
    """Copy one column's cells into the rows of `cells`, as far as they fit."""
    for row in range(len(starts)):
        at, begin, end = starts[row], starts[row], starts[row]
        for _ in range(column + 1):
            begin, end, at = _next_cell(data, at, stops[row], separator)
        for index in range(min(end - begin, cells.shape[1])):
            cells[row, index] = data[begin + index]
