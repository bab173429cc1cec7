"""Hart's section 3 in plain NumPy, one loop at a time: the independent answer, and the benchmark's peer."""

import numpy as np

ANGLES = np.radians(np.arange(360))


def plain_cuts(y, z):
    tangent = np.unwrap(np.arctan2(np.diff(z), np.diff(y)))
    cuts, first = [], 0
    while (beyond := np.flatnonzero(np.abs(tangent[first:] - tangent[first]) > 2 * np.pi)).size:
        cuts.append((first, first + beyond[0] - 1))
        first += beyond[0]
    return cuts


def plain_ellipse(points):
    """Centre, semi-axes (major first) and their directions as columns, by Halír and Flusser's eigenproblem."""
    mean = points.mean(axis=0)
    scale = np.sqrt(((points - mean) ** 2).mean())
    u, v = ((points - mean) / scale).T
    quadratic, linear = np.column_stack((u * u, u * v, v * v)), np.column_stack((u, v, np.ones_like(u)))
    to_linear = -np.linalg.solve(linear.T @ linear, linear.T @ quadratic)
    scatter = quadratic.T @ quadratic + quadratic.T @ linear @ to_linear
    vectors = np.linalg.eig(np.array([scatter[2] / 2, -scatter[1], scatter[0] / 2]))[1].real
    a, b, c = conic = vectors[:, np.argmax(4 * vectors[0] * vectors[2] - vectors[1] ** 2)]
    d, e, f = to_linear @ conic
    form = np.array([[a, b / 2], [b / 2, c]])
    centre = np.linalg.solve(form, [-d / 2, -e / 2])
    values, directions = np.linalg.eigh(form / (centre @ form @ centre - f))
    return mean + scale * centre, scale / np.sqrt(values), directions


def plain_loops(y, z, angles_for_nearest=ANGLES):
    """Rows of first, last, centre y, centre z, semi-major, semi-minor, R²_A and R²_B."""
    rows = []
    for first, last in plain_cuts(y, z):
        points = np.column_stack((y[first : last + 1], z[first : last + 1]))
        if len(points) < 6:
            rows.append([first, last, *[np.nan] * 6])
            continue
        centre, axes, directions = plain_ellipse(points)

        def distances(angles, points=points, centre=centre, axes=axes, directions=directions):
            rim = centre + (np.column_stack((np.cos(angles), np.sin(angles))) * axes) @ directions.T
            return rim, ((points[:, np.newaxis] - rim) ** 2).sum(axis=2)

        rim, squared = distances(ANGLES)
        to_rim = squared if angles_for_nearest is ANGLES else distances(angles_for_nearest)[1]
        of_data = 1 - to_rim.min(axis=1).sum() / ((points - points.mean(axis=0)) ** 2).sum()
        of_ellipse = 1 - squared.min(axis=0).sum() / ((rim - rim.mean(axis=0)) ** 2).sum()
        rows.append([first, last, *centre, *axes, of_data, of_ellipse])
    return np.array(rows)
