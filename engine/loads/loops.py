"""Loops in the path of a radial load: detection, ellipse fit and classification, after Hart (2020), section 3."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.common.kernels import kernel

NONE, PARTIAL, FULL = 0, 1, 2
MIN_SAMPLES = 6
"""Some conic passes through any five points, so fewer than six say nothing of the fit."""

_BATCH = 64
_COS = np.cos(np.radians(np.arange(360.0)))
_SIN = np.sin(np.radians(np.arange(360.0)))


@dataclass(frozen=True)
class Loops:
    """The potential loops of one record, an entry each. Where no ellipse fits, its values and both R² are NaN."""

    sample_count: int
    """Of the whole record. The samples after the last full turn belong to no loop."""
    first: Ints
    last: Ints
    turn: Ints
    """+1 where the path turns from the first coordinate towards the second, else −1."""
    centre_y: Floats
    centre_z: Floats
    semi_major: Floats
    semi_minor: Floats
    inclination: Floats
    """Of the major axis, from y towards z, within ±π/2."""
    fit_of_data: Floats
    """R²_A: how near the samples lie to the ellipse."""
    fit_of_ellipse: Floats
    """R²_B: how near the whole ellipse lies to the samples."""

    @property
    def samples(self) -> Ints:
        return self.last - self.first + 1

    @property
    def area(self) -> Floats:
        return math.pi * self.semi_major * self.semi_minor

    @property
    def eccentricity(self) -> Floats:
        return np.sqrt(1 - (self.semi_minor / self.semi_major) ** 2)

    def kinds(self, threshold: float) -> Ints:
        """FULL, PARTIAL or NONE for each, by Hart's Algorithm 1."""
        fits = self.fit_of_data > threshold
        return fits.astype(np.int64) + (fits & (self.fit_of_ellipse > threshold))

    def shares(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """The shares of the record's time in full and in partial loops, at each threshold."""
        time = self.samples / self.sample_count
        limits = thresholds[:, np.newaxis]
        fits, closes = self.fit_of_data > limits, self.fit_of_ellipse > limits
        return np.einsum("ij,j", fits & closes, time), np.einsum("ij,j", fits & ~closes, time)  # with no float copy

    def sums(self, signal: Floats, start: int = 0) -> Floats:
        """The sum over each loop of a stretch of another signal of the same record, which begins at sample `start`."""
        first, stop = (np.clip(ends - start, 0, signal.size) for ends in (self.first, self.last + 1))
        sums, touched = np.zeros(first.size), first < stop
        if touched.any():  # each loop starts where one ends
            sums[touched] = np.add.reduceat(signal[: stop[-1]], first[touched])
        return sums

    def ellipse(self, index: int) -> tuple[Floats, Floats]:
        """The closed outline of one fitted ellipse."""
        angle = np.linspace(0, 2 * math.pi, 121)
        outline = self.semi_major[index] * np.cos(angle) + 1j * self.semi_minor[index] * np.sin(angle)
        outline = outline * np.exp(1j * self.inclination[index])
        return self.centre_y[index] + outline.real, self.centre_z[index] + outline.imag


def find_loops(y: Floats, z: Floats) -> Loops:
    """Cut the path (y, z), sampled evenly in time, wherever its tangent has made a full turn, and fit each piece."""
    y, z = (np.require(values, np.float64, ["C", "W"]) for values in (y, z))
    cuts = np.empty((y.size // 2 + 1, 3), dtype=np.int64)
    cuts = cuts[: _cut(y, z, np.arctan2(np.diff(z), np.diff(y)), cuts)]
    fits = np.full((len(cuts), 7), np.nan)
    _fit_all(y, z, cuts, fits, np.empty((3, _COS.size)), np.empty((4, _BATCH)))
    first, last, turn = cuts.T.copy()
    return Loops(y.size, first, last, turn, *fits.T.copy())


def find_loops_in(stretches: Iterable[Floats]) -> Loops:
    """The same loops, of a path that comes in stretches (2, samples). Each unfinished turn goes on into the next."""
    parts, rest, start = [], np.empty((2, 0)), 0
    for stretch in stretches:
        path = np.hstack((rest, stretch))
        found = find_loops(path[0], path[1])
        parts.append(replace(found, first=found.first + start, last=found.last + start))
        used = int(found.last[-1]) + 1 if found.last.size else 0
        rest, start = path[:, used:], start + used
    joined = (np.concatenate([getattr(part, one.name) for part in parts]) for one in fields(Loops)[1:])
    return Loops(start + rest.shape[1], *joined)


@kernel
def _cut(y: Floats, z: Floats, tangent: Floats, cuts: Ints) -> int:
    """Hart's Eq 1–4. Fills rows of (first, last, turn) and returns their number."""
    count, first, turned, previous = 0, 0, 0.0, math.nan
    for sample in range(tangent.size):
        if y[sample + 1] == y[sample] and z[sample + 1] == z[sample]:
            continue  # a repeated point has no tangent
        if not math.isnan(previous):
            change = tangent[sample] - previous
            if abs(change) > math.pi:
                change -= math.copysign(2.0 * math.pi, change)
            turned += change
            if abs(turned) > 2.0 * math.pi:
                cuts[count, 0], cuts[count, 1], cuts[count, 2] = first, sample - 1, 1 if turned > 0.0 else -1
                count, first, turned = count + 1, sample, 0.0
        previous = tangent[sample]
    return count


@kernel(fastmath={"contract"})
def _fit_all(y: Floats, z: Floats, cuts: Ints, fits: Floats, rim: Floats, batch: Floats) -> None:
    rim_u, rim_v, nearest = rim[0], rim[1], rim[2]
    for loop in range(cuts.shape[0]):
        first, end = cuts[loop, 0], cuts[loop, 1] + 1
        if end - first < MIN_SAMPLES:
            continue
        centre_y, centre_z, major, minor, inclination, spread = _fit_ellipse(y, z, first, end)
        if not 0.0 < minor <= major < math.inf:
            continue
        for point in range(nearest.size):
            rim_u[point], rim_v[point], nearest[point] = major * _COS[point], minor * _SIN[point], math.inf
        cos, sin = math.cos(inclination), math.sin(inclination)
        off_ellipse = 0.0
        for start in range(first, end, _BATCH):
            count = min(_BATCH, end - start)
            padded = (count + 7) // 8 * 8  # the last sample is repeated, so that no loop has a scalar tail
            for place in range(padded):
                sample = start + min(place, count - 1)
                batch[0, place] = (y[sample] - centre_y) * cos + (z[sample] - centre_z) * sin
                batch[1, place] = (z[sample] - centre_z) * cos - (y[sample] - centre_y) * sin
            off_ellipse += _squared_distances(batch, count, padded, major, minor)
            for place in range(0, count, 2):
                u, v, next_u, next_v = batch[0, place], batch[1, place], batch[0, place + 1], batch[1, place + 1]
                for point in range(nearest.size):
                    one = (rim_u[point] - u) ** 2 + (rim_v[point] - v) ** 2
                    other = (rim_u[point] - next_u) ** 2 + (rim_v[point] - next_v) ** 2
                    one = other if other < one else one
                    nearest[point] = one if one < nearest[point] else nearest[point]
        off_data = 0.0
        for point in range(nearest.size):
            off_data += nearest[point]
        fits[loop, 0], fits[loop, 1], fits[loop, 2], fits[loop, 3] = centre_y, centre_z, major, minor
        fits[loop, 4], fits[loop, 5] = inclination, 1.0 - off_ellipse / spread
        fits[loop, 6] = 1.0 - off_data / (0.5 * nearest.size * (major * major + minor * minor))


@kernel(fastmath={"arcp", "contract"})
def _fit_ellipse(y: Floats, z: Floats, first: int, end: int) -> tuple[float, float, float, float, float, float]:
    """Centre, semi-axes and inclination of Fitzgibbon's ellipse, and the points' total sum of squares.

    The fit does not change under an affine map, so it is made on points of zero mean and unit covariance, where it
    is well conditioned. Points on a line give NaN.
    """
    count = end - first
    mean_y = mean_z = yy = yz = zz = 0.0
    for sample in range(first, end):
        mean_y += y[sample] / count
        mean_z += z[sample] / count
    for sample in range(first, end):
        dy, dz = y[sample] - mean_y, z[sample] - mean_z
        yy, yz, zz = yy + dy * dy / count, yz + dy * dz / count, zz + dz * dz / count
    if not yy * zz - yz * yz > 1e-13 * (yy + zz) ** 2:
        return math.nan, math.nan, math.nan, math.nan, math.nan, math.nan
    scale_y, shear, scale_z = math.sqrt(yy), yz / math.sqrt(yy), math.sqrt(zz - yz * yz / yy)
    m30 = m21 = m12 = m03 = m40 = m31 = m22 = m13 = m04 = 0.0
    for sample in range(first, end):
        u = (y[sample] - mean_y) / scale_y
        v = (z[sample] - mean_z - shear * u) / scale_z
        uu, uv, vv = u * u / count, u * v / count, v * v / count
        m30, m21, m12, m03 = m30 + uu * u, m21 + uu * v, m12 + vv * u, m03 + vv * v
        m40, m31, m22 = m40 + uu * u * u, m31 + uu * u * v, m22 + uu * v * v
        m13, m04 = m13 + uv * v * v, m04 + vv * v * v
    # Halír and Flusser (1998): the linear terms are eliminated, which leaves a 3 × 3 problem.
    a, b, c = _quadratic_terms(
        m40 - m30 * m30 - m21 * m21 - 1.0,
        m31 - m30 * m21 - m21 * m12,
        m22 - m30 * m12 - m21 * m03 - 1.0,
        m22 - m21 * m21 - m12 * m12,
        m13 - m21 * m12 - m12 * m03,
        m04 - m12 * m12 - m03 * m03 - 1.0,
    )
    d, e = -(a * m30 + b * m21 + c * m12), -(a * m21 + b * m12 + c * m03)
    discriminant = 4.0 * a * c - b * b
    centre_u, centre_v = (b * e - 2.0 * c * d) / discriminant, (b * d - 2.0 * a * e) / discriminant
    size = 4.0 * (a + c - 0.5 * (d * centre_u + e * centre_v)) / discriminant
    # The matrix whose eigenvalues are the squared semi-axes, first in (u, v) and then in (y, z).
    uu, uv, vv = size * c, -0.5 * size * b, size * a
    shape_y, shape_yz = yy * uu, scale_y * (shear * uu + scale_z * uv)
    shape_z = shear * shear * uu + 2.0 * shear * scale_z * uv + scale_z * scale_z * vv
    major = math.sqrt(0.5 * (shape_y + shape_z) + math.hypot(0.5 * (shape_y - shape_z), shape_yz))
    minor = min(major, scale_y * scale_z * math.sqrt(uu * vv - uv * uv) / major) if discriminant > 0.0 else math.nan
    inclination = 0.5 * math.atan2(2.0 * shape_yz, shape_y - shape_z)
    centre_z = mean_z + shear * centre_u + scale_z * centre_v
    return mean_y + scale_y * centre_u, centre_z, major, minor, inclination, count * (yy + zz)


@kernel
def _quadratic_terms(aa: float, ab: float, ac: float, bb: float, bc: float, cc: float) -> tuple[float, float, float]:
    """The (a, b, c) that minimises the quadratic form with these entries, for a fixed positive 4ac − b².

    It belongs to the largest root of a cubic whose roots are all real. A circle's value lies above that root, and
    Newton's method descends from there without overshooting.
    """
    root = 0.25 * (aa + 2.0 * ac + cc)
    for _ in range(60):
        corner, middle = ac - 2.0 * root, bb + root
        value = middle * (aa * cc - corner * corner) + 2.0 * ab * bc * corner - aa * bc * bc - cc * ab * ab
        step = value / (aa * cc - corner * corner + 4.0 * corner * middle - 4.0 * ab * bc)
        if not step > 1e-14:
            break
        root -= step
    corner, middle = ac - 2.0 * root, bb + root
    # A column of the adjugate; neither a nor c of an ellipse is zero, so the first will do.
    return middle * cc - bc * bc, corner * bc - ab * cc, ab * bc - corner * middle


@kernel(fastmath={"arcp", "contract"})
def _squared_distances(batch: Floats, count: int, padded: int, major: float, minor: float) -> float:
    """Their sum, from the points in the first two rows to the ellipse, by stepping along its circles of curvature.

    All points step together, so that the steps are vectorised. The other two rows hold their places on the ellipse.
    """
    focus, cosines, sines = major * major - minor * minor, batch[2], batch[3]
    for place in range(padded):
        cosines[place] = sines[place] = math.sqrt(0.5)
    for _ in range(12):
        moving = 0
        for place in range(padded):
            u, v, cos, sin = abs(batch[0, place]), abs(batch[1, place]), cosines[place], sines[place]
            centre_u, centre_v = focus * cos * cos * cos / major, -focus * sin * sin * sin / minor
            radius = (major * cos - centre_u) ** 2 + (minor * sin - centre_v) ** 2
            reach = math.sqrt(radius / max((u - centre_u) ** 2 + (v - centre_v) ** 2, 1e-30 * radius))
            new_cos = min(1.0, max(0.0, (centre_u + (u - centre_u) * reach) / major))
            new_sin = min(1.0, max(0.0, (centre_v + (v - centre_v) * reach) / minor))
            length = math.sqrt(new_cos * new_cos + new_sin * new_sin)
            new_cos, new_sin = (new_cos / length, new_sin / length) if length > 0.0 else (cos, sin)
            cosines[place], sines[place] = new_cos, new_sin
            # The distance is stationary at the end, and the next step would be far smaller.
            moving += abs(new_cos - cos) + abs(new_sin - sin) >= 3e-3
        if moving == 0:
            break
    total = 0.0
    for place in range(count):
        total += (major * cosines[place] - abs(batch[0, place])) ** 2 + (
            minor * sines[place] - abs(batch[1, place])
        ) ** 2
    return total
