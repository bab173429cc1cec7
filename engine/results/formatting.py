"""Numbers as they are shown, the same in the window, the terminal and the report."""

import math

from engine.results.result import Cell

_THOUSANDS = "\u202f"  # a narrow space, which no locale reads as a decimal mark


def format_number(value: float, digits: int = 4) -> str:
    """A number to so many significant figures."""
    if math.isinf(value):
        return "unlimited" if value > 0 else "−∞"
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    power = math.floor(math.log10(abs(rounded)))
    if not -4 <= power <= 6:
        return f"{rounded / 10.0**power:.{digits - 1}f}".rstrip("0").rstrip(".") + f"e{power}"
    text = f"{rounded:,.{max(digits - 1 - power, 0)}f}"
    if rounded == value and "." in text:  # an exact number, such as an input, needs no padding
        text = text.rstrip("0").rstrip(".")
    return text.replace(",", _THOUSANDS if power > 3 else "")


def format_cell(cell: Cell, unit: str = "", digits: int = 4) -> str:
    """A cell without its unit. A fraction whose unit is "%" is shown times 100."""
    if cell is None:
        return "–"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return cell
    if unit == "%":
        return format_number(100 * cell, min(digits, 3))
    if isinstance(cell, int):
        return f"{cell:,}".replace(",", _THOUSANDS if abs(cell) > 9999 else "")
    return format_number(cell, digits)


def format_quantity(cell: Cell, unit: str = "", digits: int = 4) -> str:
    """A cell with its unit, if it is a finite number."""
    text = format_cell(cell, unit, digits)
    has_unit = unit and isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell)
    return f"{text}{'' if unit == '°' else ' '}{unit}" if has_unit else text
