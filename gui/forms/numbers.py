"""Numbers in fields: shown with the system's decimal mark, and read with either."""

import math
import re

from PySide6.QtCore import QLocale

from engine.common.errors import InputError
from engine.common.text import parse_number
from engine.project.fields import FieldSpec

_RANGE = re.compile(r"(\S+?)\s*(?:\.\.\.?|…|\bto\b)\s*(\S+)\s+(?:in|x|×)\s*(\d+)(?:\s*points)?")
_POINT_LIMIT = 100_000
_LEAST_SPREAD = 6


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def number_text(value: object, digits: int = 12) -> str:
    """A value as it is typed; text that could not be read as a number stays as it was."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    text = f"{float(f'{value:.{digits}g}'):.15g}"
    if abs(value) >= 1e7 and math.isfinite(value):
        text = re.sub(r"\.?0*e\+0?", "e", f"{value:.{digits - 1}e}")
    return text.replace(".", decimal_mark())


def read_number(text: str) -> float | int | str | None:
    """None for nothing. Text that is no number is kept, so that the model's check explains it and nothing is lost."""
    if not text.strip():
        return None
    try:
        return tidy(parse_number(text, decimal_mark()))
    except InputError:
        return text.strip()


def tidy(value: float) -> float | int:
    return int(value) if value == int(value) and abs(value) < 1e7 else value


def list_text(values: object) -> str:
    if not isinstance(values, list | tuple):
        return number_text(values)
    if len(values) >= _LEAST_SPREAD:
        spread = f"{number_text(values[0])} to {number_text(values[-1])} in {len(values)}"
        if read_numbers(spread) == list(values):
            return spread
    return "; ".join(map(number_text, values))


def read_numbers(text: str) -> list[float | int | str] | None:
    """ "1; 2; 3", "1 2 3", "1, 2, 3", or evenly spaced points as "0 to 1 in 11"."""
    if spread := _RANGE.fullmatch(text.strip()):
        low, high, count = read_number(spread[1]), read_number(spread[2]), int(spread[3])
        if isinstance(low, int | float) and isinstance(high, int | float) and 2 <= count <= _POINT_LIMIT:
            return [tidy(float(f"{low + (high - low) * place / (count - 1):.10g}")) for place in range(count)]
    between = r"[;\t\n]" if re.search(r"[;\t\n]", text.strip()) else r",?\s+"
    if decimal_mark() == "." and not re.search(r"[;\s]", text.strip()):
        between = ","
    found = [read_number(part) for part in re.split(between, text.strip())]
    return [number for number in found if number is not None] or None


def stepped(spec: FieldSpec, value: float, steps: float) -> float | int:
    """A value moved by so many of the field's steps, and kept within its bounds."""
    step = spec.step or (10.0 ** math.floor(math.log10(abs(value)) - 1.5) if value else 0.01)
    if spec.kind == "integer":
        step, steps = max(round(step), 1), math.copysign(math.ceil(abs(steps)), steps)
    bounds = spec.bounds
    low = bounds.get("ge", bounds["gt"] + min(step, abs(value - bounds["gt"])) if "gt" in bounds else -math.inf)
    high = bounds.get("le", bounds["lt"] - min(step, abs(bounds["lt"] - value)) if "lt" in bounds else math.inf)
    moved = round(value + steps * step, 9 - math.floor(math.log10(step)))
    return tidy(min(max(moved, low), high))
