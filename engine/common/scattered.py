"""Interpolation among scattered points in a few dimensions, by cubic radial basis functions with a linear part."""

import numpy as np

from engine.common.arrays import Floats, Ints

_RIDGE = 1e-10  # lets points coincide, or lie in a plane
_CHUNK = 256


def spread_out(places: Floats, count: int) -> Ints:
    """Up to `count` of the places (dimensions, n), each the farthest from those before: so the outermost are there."""
    chosen, nearest = [0], np.full(places.shape[1], np.inf)
    for _ in range(count - 1):
        offsets = places - places[:, chosen[-1], np.newaxis]
        np.minimum(nearest, np.einsum("ij,ij->j", offsets, offsets), out=nearest)
        chosen.append(int(nearest.argmax()))
    return np.unique(chosen)


def interpolate(places: Floats, known: Ints, values: Floats) -> Floats:
    """Values (k, n) at all places (dimensions, n), from those (k, known) at some. Places should be of order one."""
    linear = np.vstack((np.ones(places.shape[1]), places))
    squares = np.einsum("ij,ij->j", places, places)
    # One product of these two gives the squared distances.
    left = np.vstack((squares[known], -2 * places[:, known], np.ones(known.size))).T
    right = np.vstack((linear, squares))

    def cubed_distances(columns: Ints | slice) -> Floats:
        squared = np.abs(left @ right[:, columns])
        squared *= np.sqrt(squared)
        return np.asarray(squared)

    size = len(linear)
    system = np.block(
        [
            [cubed_distances(known) + _RIDGE * np.eye(known.size), linear[:, known].T],
            [linear[:, known], -_RIDGE * np.eye(size)],
        ]
    )
    weights = np.linalg.solve(system, np.vstack((values.T, np.zeros((size, len(values)))))).T.copy()
    found = weights[:, known.size :] @ linear
    for first in range(0, places.shape[1], _CHUNK):
        found[:, first : first + _CHUNK] += weights[:, : known.size] @ cubed_distances(slice(first, first + _CHUNK))
    found[:, known] = values
    return np.asarray(found)
