"""The weighted residuals of a fit in every band at once.

The matrices are too small to vectorise, so the innermost loop of every step runs over the bands.
"""

import numpy as np

from engine.common.arrays import Floats
from engine.common.kernels import kernel


def weigh_residuals(rows: Floats, products: Floats, noise: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """weight·trace(C⁻¹·R) with R = A·products·Aᵀ and C = A·noise·Aᵀ, and its slope in each entry of A.

    rows: A, (trial, block, equation, term). products: (block, band, term, term). noise: (band, term, term).
    The costs are (trial, block, band), and the slopes (trial, block, equation, term, band).
    """
    trials, blocks, equations, terms = rows.shape
    costs, slopes = np.zeros((trials, blocks, weights.size)), np.zeros((*rows.shape, weights.size))
    moments = np.empty((terms, 2 * terms, weights.size))
    moments[:, terms:] = noise.transpose(1, 2, 0)
    work, factors = np.empty((equations, 2 * (equations + terms), weights.size)), np.empty((2, weights.size))
    _weigh(rows, np.ascontiguousarray(products), weights, (moments, work, factors), costs, slopes)
    return costs, slopes


@kernel(fastmath={"contract"})
def _weigh(
    rows: Floats,
    products: Floats,
    weights: Floats,
    scratch: tuple[Floats, Floats, Floats],
    costs: Floats,
    slopes: Floats,
) -> None:
    # The rows of [C, R, A·products, A·noise], which elimination turns into [I, C⁻¹·R, C⁻¹·A·products, C⁻¹·A·noise].
    moments, work, factors = scratch
    trials, blocks, equations, terms = rows.shape
    first, second, bands = 2 * equations, 2 * equations + terms, weights.size
    for block in range(blocks):
        for band in range(bands):
            for p in range(terms):
                for q in range(terms):
                    moments[p, q, band] = products[block, band, p, q]
        for trial in range(trials):
            work[:] = 0.0
            for i in range(equations):
                for p in range(terms):
                    coefficient = rows[trial, block, i, p]
                    for q in range(2 * terms if coefficient != 0.0 else 0):
                        for band in range(bands):
                            work[i, first + q, band] += coefficient * moments[p, q, band]
                for j in range(equations):
                    for q in range(terms):
                        coefficient = rows[trial, block, j, q]
                        for band in range(bands if coefficient != 0.0 else 0):
                            work[i, j, band] += coefficient * work[i, second + q, band]
                            work[i, equations + j, band] += coefficient * work[i, first + q, band]
                for band in range(bands):
                    work[i, i, band] *= 1 + 1e-12
            for i in range(equations):
                for band in range(bands):  # a band that does not count may be singular
                    factors[0, band] = 1.0 / work[i, i, band] if weights[band] != 0.0 else 0.0
                for column in range(i, second + terms):
                    for band in range(bands):
                        work[i, column, band] *= factors[0, band]
                for j in range(equations):
                    for column in range(i + 1, second + terms if j != i else 0):
                        for band in range(bands):
                            work[j, column, band] -= work[j, i, band] * work[i, column, band]
            for i in range(equations):
                for band in range(bands):
                    costs[trial, block, band] += weights[band] * work[i, equations + i, band]
                for q in range(terms):
                    for band in range(bands):
                        factors[1, band] = work[i, first + q, band]
                    for j in range(equations):
                        for band in range(bands):
                            factors[1, band] -= work[i, equations + j, band] * work[j, second + q, band]
                    for band in range(bands):
                        slopes[trial, block, i, q, band] = 2.0 * weights[band] * factors[1, band]
