"""What the loads of a series do inside a bearing, whatever its lubricant. SI units."""

from dataclasses import dataclass

from engine.common.arrays import Floats


@dataclass(frozen=True)
class Loading:
    """The last axis of each array is the sample. All are C-contiguous."""

    radial: Floats
    equivalent_load: Floats
    static_load: Floats
    max_loads: Floats
    """(sets, samples), of an element in the worst position."""
    pressure: Floats
    overrun: Floats
    contact_points: Floats
    """Over 2 where an element touches at more than two points."""
    risks: Floats
    """(terms, samples), as in `Survey`."""
    risk_loads: Floats
    element_loads: Floats
    """(sets, elements, samples), at the angles that were asked for."""
