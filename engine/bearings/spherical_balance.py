"""How the two rows of a spherical roller bearing share a radial and an axial load, after Hart (2020), section 4.

A row's approach at the angle ψ from the load is  peak − swing·(1 − cos ψ),  with swing = δr·cos α and
peak = swing ± δa·sin α − gap. The row's force is Z·K·peak^1.5 times an integral (Eq 16–17) that depends on the shape
of the load zone alone, so one table serves every bearing. The shape runs from 0 (one point) through 1 (just the whole
circle) to 2 (even all round).
"""

import math

import numpy as np

from engine.common.arrays import Floats
from engine.common.kernels import kernel

_SHAPE_STEPS = 1024
_NEWTON_STEPS = 25
_BISECTIONS = 60
_LAST_STEP = 2e-3
"""Newton's method stops after a step this small, relative to the peak approach; the error left is near its square."""


def zone_quadrature(shapes: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Points over the loaded arc, for each shape: approach over the peak, cos ψ, and weight in a mean over the circle.

    With sin(ψ/2) = shape·sin θ the integrands are smooth and periodic in θ, where the midpoint rule is at its best.
    """
    angle = (np.arange(count) + 0.5) * (0.5 * math.pi / count)
    shape = shapes[:, np.newaxis]
    half_sine = np.minimum(shape, 1.0) * np.sin(angle)
    approach = 1 - np.minimum(2 - shape, 1.0) * np.sin(angle) ** 2
    weight = np.minimum(shape, 1.0) * np.cos(angle) / np.sqrt(1 - half_sine**2) / count
    return approach, 1 - 2 * half_sine**2, weight


def _zone_integrals() -> Floats:
    approach, cosine, weight = zone_quadrature(np.linspace(0, 2, _SHAPE_STEPS + 1), 32)
    load = weight * approach * np.sqrt(approach)
    return np.column_stack((load.sum(axis=1), (load * cosine).sum(axis=1)))


_INTEGRALS = _zone_integrals()


def balance(radial: Floats, axial: Floats, stiffnesses: tuple[float, float], gap: float) -> Floats:
    """Rows of (upwind peak, downwind peak, swing) [m]. A negative peak is the play left in an unloaded row.

    radial: not negative; stiffnesses: Z·K·cos α and Z·K·sin α; gap: half the clearance times cos α.
    Every finite load has a solution, and it is always found.
    """
    approaches = np.empty((3, radial.size))
    radial, axial = np.ascontiguousarray(radial), np.ascontiguousarray(axial)
    _balance_series(radial, axial, 1 / stiffnesses[0], 1 / stiffnesses[1], float(gap), approaches)
    return approaches


@kernel
def zone_shape(peak: float, swing: float) -> float:
    """The shape of the load zone of a row whose peak approach is positive."""
    return math.sqrt(0.5 * peak / swing) if peak < 2.0 * swing else 2.0 - 2.0 * swing / peak


@kernel(fastmath={"contract"})
def _row(peak: float, swing: float) -> tuple[float, float, float, float, float, float]:
    """A row's axial and radial force, each followed by its derivatives by peak and by swing."""
    if peak <= 0.0:
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    shape = zone_shape(peak, swing)
    # The derivatives of the shape, times the peak.
    by_peak, by_swing = (0.5 * shape, -shape * shape * shape) if shape < 1.0 else (2.0 - shape, -2.0)
    place = shape * (0.5 * _SHAPE_STEPS)
    cell = max(0, min(int(place), _SHAPE_STEPS - 1))
    axial_rise = _INTEGRALS[cell + 1, 0] - _INTEGRALS[cell, 0]
    radial_rise = _INTEGRALS[cell + 1, 1] - _INTEGRALS[cell, 1]
    root = math.sqrt(peak)
    axial = root * (_INTEGRALS[cell, 0] + (place - cell) * axial_rise)
    radial = root * (_INTEGRALS[cell, 1] + (place - cell) * radial_rise)
    axial_slope, radial_slope = root * axial_rise * (0.5 * _SHAPE_STEPS), root * radial_rise * (0.5 * _SHAPE_STEPS)
    return (
        peak * axial,
        1.5 * axial + axial_slope * by_peak,
        axial_slope * by_swing,
        peak * radial,
        1.5 * radial + radial_slope * by_peak,
        radial_slope * by_swing,
    )


@kernel(fastmath={"contract"})
def _balance_series(
    radial: Floats, axial: Floats, radial_scale: float, axial_scale: float, gap: float, approaches: Floats
) -> None:
    """Newton's method for the swing and the peak of the row that thrust loads.

    A sample's first step is taken from the solution before, with its Jacobian, so most need one evaluation only.
    """
    peak = swing = last_pull = last_push = 0.0
    a_peak = a_swing = r_peak = r_swing = inverse = 0.0
    for sample in range(radial.size):
        pull, push = radial_scale * radial[sample], axial_scale * abs(axial[sample])
        axial_error, radial_error, settled = push - last_push, pull - last_pull, False
        if pull == 0.0 and push == 0.0:
            peak, swing, inverse, settled = -gap, 0.0, 0.0, True
        elif not (peak > 0.0 and 0.0 < abs(inverse) < math.inf):
            peak = max(-gap, 0.0) + (2.0 * pull + push) ** (2.0 / 3.0)
            swing, inverse = max(0.0, peak + gap) * pull / (pull + push), 0.0
        for step in range(0 if settled else _NEWTON_STEPS):
            if step > 0:
                a, a_peak, a_swing, r, r_peak, r_swing = _row(peak, swing)
                b, b_peak, b_swing, s, s_peak, s_swing = _row(2.0 * (swing - gap) - peak, swing)
                axial_error, radial_error = push - a + b, pull - r - s
                a_peak, a_swing = a_peak + b_peak, a_swing - 2.0 * b_peak - b_swing
                r_peak, r_swing = r_peak - s_peak, r_swing + 2.0 * s_peak + s_swing
                inverse = 1.0 / (a_peak * r_swing - a_swing * r_peak)
            peak_step = (axial_error * r_swing - radial_error * a_swing) * inverse
            swing_step = (radial_error * a_peak - axial_error * r_peak) * inverse
            size = abs(peak_step) + abs(swing_step)
            if not size < math.inf:
                break
            if size > 0.7 * peak:  # keep the row in contact, and the swing short of where the other row would dig in
                part = min(1.0, 0.7 * peak / abs(peak_step))
                peak += part * peak_step
                swing = min(max(0.2 * swing, swing + part * swing_step), max(0.0, peak + gap))
                continue
            peak, swing = peak + peak_step, max(0.0, swing + swing_step)
            if step > 0 and size < _LAST_STEP * peak:
                settled = True
                break
        if not settled:
            peak, swing = _bisect(pull, push, gap)
            inverse = 0.0
        other = 2.0 * (swing - gap) - peak
        approaches[0, sample], approaches[1, sample] = (other, peak) if axial[sample] >= 0.0 else (peak, other)
        approaches[2, sample] = swing if pull > 0.0 else 0.0
        last_pull, last_push = pull, push


@kernel
def _bisect(radial: float, axial: float, gap: float) -> tuple[float, float]:
    """Slow but sure: the energy is convex, so the radial force under a fixed thrust rises with the swing."""
    reach = abs(gap) + (radial + axial) ** (2.0 / 3.0)
    low, high, peak, swing = 0.0, math.inf, 0.0, 0.0
    for _ in range(2 * _BISECTIONS):
        swing = min(0.5 * (low + high), max(reach, 2.0 * low))
        # With no thrust both rows are alike; the whole circle at `reach` carries more than any thrust asks.
        peak_low, peak_high = swing - gap, 2.0 * swing + 3.0 * reach
        for _ in range(_BISECTIONS):
            peak = 0.5 * (peak_low + peak_high)
            if _row(peak, swing)[0] - _row(2.0 * (swing - gap) - peak, swing)[0] < axial:
                peak_low = peak
            else:
                peak_high = peak
        if _row(peak, swing)[3] + _row(2.0 * (swing - gap) - peak, swing)[3] < radial:
            low = swing
        else:
            high = swing
        if high - low < 1e-13 * reach:
            break
    return peak, swing
