"""From covariant components to those in other axes, for many points at once."""

import numpy as np


def inverse(jacobians: np.ndarray) -> np.ndarray:
    """(…, 2, 2): the map of vectors, where jacobians[…, a, i] is tangent a along axis i."""
    (a, b), (c, d) = np.moveaxis(jacobians, (-2, -1), (0, 1))
    return np.moveaxis(np.array([[d, -b], [-c, a]]) / (a * d - b * c), (0, 1), (-2, -1))


def tensor_maps(vector_maps: np.ndarray) -> np.ndarray:
    """(…, 3, 3): for strains with the engineering shear."""
    (a, b), (c, d) = np.moveaxis(vector_maps, (-2, -1), (0, 1))
    rows = [[a * a, b * b, a * b], [c * c, d * d, c * d], [2 * a * c, 2 * b * d, a * d + b * c]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))
