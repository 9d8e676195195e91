"""Moving points onto fitted surfaces: onto their intersection at a fold, else onto their mean."""

from collections.abc import Sequence

import numpy as np

from meshes.recovery.fits import Fits

_STEPS = 4  # of Newton's method, which starts within a twentieth of an element
# Surfaces are averaged if they meet at a smaller angle than their own errors explain, since their
# intersection may then lie anywhere. That angle stays within these bounds.
_TANGENT = np.radians([4, 25])
_TILT = 100  # radians by which two fits may disagree, per error relative to their size
_AS_GOOD = 10  # the last step heeds only fits whose errors are within this factor of the best


def onto(points: np.ndarray, targets: Sequence[tuple[Fits, np.ndarray, np.ndarray]]) -> np.ndarray:
    """Each target is m fits, the indices (m, k) of the points that belong on each, and the
    distances from it at which they belong, since a fit need not pass through the old nodes."""
    points, best, tilt = points.copy(), np.full(len(points), np.inf), np.zeros(len(points))
    for fits, nodes, _ in targets:
        np.minimum.at(best, nodes, fits.error[:, None])
        np.maximum.at(tilt, nodes, fits.error[:, None] * np.linalg.norm(fits.axes[:, :1], axis=2))
    moving = np.isfinite(best)
    cutoff = np.tan((_TILT * tilt[moving]).clip(*_TANGENT) / 2) ** 2
    row = np.cumsum(moving) - 1
    for step in range(1 - _STEPS, 1) if moving.any() else ():
        equations = np.zeros((12, row[-1] + 1))
        for fits, nodes, misfit in targets:
            distance, normal = fits.distances(points[nodes])
            if step == 0:
                normal *= (fits.error[:, None] <= _AS_GOOD * best[nodes])[..., None]
            terms = normal[..., None] * np.dstack([normal, misfit - distance])[..., None, :]
            for total, term in zip(equations, terms.reshape(-1, 12).T, strict=True):
                total += np.bincount(row[nodes].ravel(), term, len(total))
        matrix, right = np.split(equations.T.reshape(-1, 3, 4), [3], axis=2)
        points[moving] += (np.linalg.pinv(matrix, cutoff, hermitian=True) @ right)[..., 0]
    return points
