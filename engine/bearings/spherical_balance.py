"""How the two rows of a spherical roller bearing share a radial and an axial load, after Hart (2020), section 4.

A row's approach at the angle ψ from the load is  peak − swing·(1 − cos ψ),  with swing = δr·cos α and
peak = swing ± δa·sin α − gap. The row's force is Z·K·peak^1.5 times an integral (Eq 16–17) that depends on the shape
of the load zone alone, so one table serves every bearing. The shape runs from 0 (one point) through 1 (just the whole
circle) to 2 (even all round).
"""

import math

import numpy as np

from engine.common.arrays import Floats
from engine.common.kernels import inlined, kernel

Constants = tuple[float, float, float]
"""Z·K·cos α, Z·K·sin α, and the gap: half the clearance times cos α."""

_SHAPE_STEPS = 1024
_NEWTON_STEPS = 25
_BISECTIONS = 60
_LAST_STEP = 2e-3
"""Newton's method stops after a step this small, relative to the peak approach; the error left is near its square."""
_LANES = 64
# Where each row of the lanes' state starts. With fixed offsets in one array, the compiler sees that no two overlap.
_ROWS = tuple(np.uint64(_LANES * row) for row in range(11))
_PEAK, _SWING, _PULL, _PUSH, _LAST_PULL, _LAST_PUSH, _STEPS = _ROWS[:7]
_PEAK_BY_PUSH, _PEAK_BY_PULL, _SWING_BY_PUSH, _SWING_BY_PULL = _ROWS[7:]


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
    return np.array((load.sum(axis=1), (load * cosine).sum(axis=1)))


_AXIAL, _RADIAL = _zone_integrals()
_AXIAL_RISES, _RADIAL_RISES = (np.pad(np.diff(integrals), (0, 1), "edge") for integrals in (_AXIAL, _RADIAL))


def balance(radial: Floats, axial: Floats, constants: Constants) -> Floats:
    """Rows of (upwind peak, downwind peak, swing) [m]. A negative peak is the play left in an unloaded row.

    The radial loads are not negative. Every finite load has a solution, and it is always found.
    """
    approaches = np.empty((3, radial.size))
    radial, axial = np.ascontiguousarray(radial), np.ascontiguousarray(axial)
    balance_series(radial, axial, constants, approaches)
    return approaches


@inlined
def zone_shape(peak: float, swing: float) -> float:
    """The shape of the load zone of a row whose peak approach is positive."""
    ratio = min(peak, 2.0 * swing) / max(peak, 2.0 * swing)
    return math.sqrt(ratio) if peak < 2.0 * swing else 2.0 - ratio


@inlined
def _row(peak: float, swing: float) -> tuple[float, float, float, float, float, float]:
    """A row's axial and radial force, each followed by its derivatives by peak and by swing."""
    shape, root = zone_shape(peak if peak > 0.0 else 1.0, swing), math.sqrt(max(peak, 0.0))
    # The derivatives of the shape, times the peak.
    by_peak, by_swing = (0.5 * shape, -shape * shape * shape) if shape < 1.0 else (2.0 - shape, -2.0)
    place = (shape if 0.0 <= shape <= 2.0 else 0.0) * (0.5 * _SHAPE_STEPS)  # a NaN must not become an index
    cell = np.uint32(np.int32(place))
    axial_rise, radial_rise = _AXIAL_RISES[cell], _RADIAL_RISES[cell]
    axial = root * (_AXIAL[cell] + (place - cell) * axial_rise)
    radial = root * (_RADIAL[cell] + (place - cell) * radial_rise)
    axial_slope, radial_slope = root * axial_rise * (0.5 * _SHAPE_STEPS), root * radial_rise * (0.5 * _SHAPE_STEPS)
    return (
        peak * axial,
        1.5 * axial + axial_slope * by_peak,
        axial_slope * by_swing,
        peak * radial,
        1.5 * radial + radial_slope * by_peak,
        radial_slope * by_swing,
    )


@inlined
def _stepped(peak: float, swing: float, peak_step: float, swing_step: float, gap: float) -> tuple[float, float]:
    """A long step is cut, to keep the row in contact and the swing short of where the other row would dig in."""
    part = min(1.0, 0.7 * peak / abs(peak_step))
    peak_after, swing_after = peak + part * peak_step, swing + part * swing_step
    cut_swing = min(max(0.2 * swing, swing_after), max(0.0, peak_after + gap))
    return peak_after, cut_swing if abs(peak_step) + abs(swing_step) > 0.7 * peak else max(0.0, swing_after)


@inlined
def _step_lanes(state: Floats, lanes: int, gap: float) -> None:
    """One step of Newton's method in each lane. A new sample first gets a step with the Jacobian of the one before."""
    for lane in range(np.uint64(lanes)):
        pull, push = state[_PULL + lane], state[_PUSH + lane]
        pulled, pushed = pull - state[_LAST_PULL + lane], push - state[_LAST_PUSH + lane]
        peak_step = pushed * state[_PEAK_BY_PUSH + lane] + pulled * state[_PEAK_BY_PULL + lane]
        swing_step = pushed * state[_SWING_BY_PUSH + lane] + pulled * state[_SWING_BY_PULL + lane]
        peak, swing = _stepped(state[_PEAK + lane], state[_SWING + lane], peak_step, swing_step, gap)
        a, a_peak, a_swing, r, r_peak, r_swing = _row(peak, swing)
        b, b_peak, b_swing, s, s_peak, s_swing = _row(2.0 * (swing - gap) - peak, swing)
        axial_error, radial_error = push - a + b, pull - r - s
        a_peak, a_swing = a_peak + b_peak, a_swing - 2.0 * b_peak - b_swing
        r_peak, r_swing = r_peak - s_peak, r_swing + 2.0 * s_peak + s_swing
        inverse = 1.0 / (a_peak * r_swing - a_swing * r_peak)
        peak_step = (axial_error * r_swing - radial_error * a_swing) * inverse
        swing_step = (radial_error * a_peak - axial_error * r_peak) * inverse
        size = abs(peak_step) + abs(swing_step)
        state[_PEAK + lane], state[_SWING + lane] = _stepped(peak, swing, peak_step, swing_step, gap)
        state[_PEAK_BY_PUSH + lane], state[_PEAK_BY_PULL + lane] = r_swing * inverse, -a_swing * inverse
        state[_SWING_BY_PUSH + lane], state[_SWING_BY_PULL + lane] = -r_peak * inverse, a_peak * inverse
        state[_LAST_PULL + lane], state[_LAST_PUSH + lane] = pull, push
        steps = state[_STEPS + lane] + 1.0 if size < math.inf else math.inf
        state[_STEPS + lane] = 0.0 if size < _LAST_STEP * peak else steps


@kernel(fastmath={"contract"})
def balance_series(radial: Floats, axial: Floats, constants: Constants, approaches: Floats) -> None:
    """Newton's method for the swing and the peak of the row that thrust loads.

    A sample starts from the one before, so most need one evaluation only. That chain cannot be vectorised, so the
    series is cut into lanes, which step side by side.
    """
    radial_scale, axial_scale, gap = 1 / constants[0], 1 / constants[1], constants[2]
    state, places = np.empty(len(_ROWS) * _LANES), np.empty((2, _LANES), np.int64)
    length = radial.size // _LANES // 16 * 16 + 24  # an odd number of cache lines, or the lanes would evict each other
    lanes = -(-radial.size // length)
    for lane in range(lanes):
        places[0, lane], places[1, lane] = lane * length, min((lane + 1) * length, radial.size)
        first = lane * length
        _begin(state, np.uint64(lane), radial_scale * radial[first], axial_scale * abs(axial[first]), gap)
    while lanes:
        _step_lanes(state, lanes, gap)
        for lane in range(lanes - 1, -1, -1):
            at = np.uint64(lane)
            sample, pull, push = np.uint64(places[0, at]), state[_PULL + at], state[_PUSH + at]
            peak, swing, steps = state[_PEAK + at], state[_SWING + at], state[_STEPS + at]
            is_lost = (steps >= _NEWTON_STEPS) | (pull + push == 0.0)
            if is_lost:
                peak, swing = (-gap, 0.0) if pull + push == 0.0 else _bisect(pull, push, gap)
            # An unsettled sample is written too, and again later: that is cheaper than a branch.
            other = 2.0 * (swing - gap) - peak
            approaches[0, sample], approaches[1, sample] = (other, peak) if axial[sample] >= 0.0 else (peak, other)
            approaches[2, sample] = swing if pull > 0.0 else 0.0
            sample += np.uint64(is_lost | (steps == 0.0))
            if sample == np.uint64(places[1, at]):
                lanes -= 1
                places[0, at], places[1, at] = places[0, lanes], places[1, lanes]
                for row in range(0, state.size, _LANES):
                    state[row + lane] = state[row + lanes]
                continue
            places[0, at] = sample
            state[_PULL + at], state[_PUSH + at] = radial_scale * radial[sample], axial_scale * abs(axial[sample])
            if is_lost:
                _begin(state, at, state[_PULL + at], state[_PUSH + at], gap)


@inlined
def _begin(state: Floats, lane: np.uint64, pull: float, push: float, gap: float) -> None:
    """Start a lane from a guess."""
    peak = max(-gap, 0.0) + (2.0 * pull + push) ** (2.0 / 3.0)
    state[_PEAK + lane], state[_SWING + lane] = peak, max(0.0, peak + gap) * pull / (pull + push)
    state[_PULL + lane] = state[_LAST_PULL + lane] = pull
    state[_PUSH + lane] = state[_LAST_PUSH + lane] = push
    for row in (_PEAK_BY_PUSH, _PEAK_BY_PULL, _SWING_BY_PUSH, _SWING_BY_PULL, _STEPS):
        state[row + lane] = 0.0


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
