"""Richardson extrapolation over meshes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shellfem import values
from shellfem.errors import ModelError

_ELEMENT_ORDER = 2.0
_ORDERS = 0.3, 8.0  # an observed order outside these is chance, not convergence


@dataclass(frozen=True)
class Convergence:
    """The result on an infinitely fine mesh is `value` ± `uncertainty`."""

    value: float
    uncertainty: float
    order: float
    mesh_error: float  #: of the finest mesh, relative to `value`; positive if it is too high


def mesh_convergence(divisions: ArrayLike, results: ArrayLike) -> Convergence:
    """Extrapolate the results of two or three similar meshes, with so many elements along a side.

    Two meshes are assumed to converge with the element's order, 2, and the uncertainty is the whole
    correction. Three give the order, and the uncertainty is how much that changes the answer.
    """
    counts, found = values.numbers("divisions", divisions), values.numbers("results", results)
    values.require_positive(divisions=counts)
    if counts.shape != found.shape or counts.shape not in [(2,), (3,)]:
        raise ModelError("Give the divisions and the results of two or three meshes.")
    if len(set(counts)) < len(counts):
        raise ModelError(f"The meshes must differ, but their divisions are {counts.tolist()}.")
    sizes, found = counts.max() / np.sort(counts), found[np.argsort(counts)]

    def limit(order: float) -> float:
        return float(found[-1] + (found[-1] - found[-2]) / (sizes[-2] ** order - 1))

    if len(found) == 2 or not np.ptp(found):
        order, other = _ELEMENT_ORDER, float(found[-1])
    else:
        order, other = _observed_order(sizes, found), limit(_ELEMENT_ORDER)
    value = limit(order)
    return Convergence(value, abs(value - other), order, float(found[-1] - value) / (value or 1.0))


def _observed_order(sizes: np.ndarray, found: np.ndarray) -> float:
    from scipy.optimize import brentq

    def misfit(order: float) -> float:
        expected, seen = np.diff(sizes**order), np.diff(found)
        return float(expected[0] * seen[1] - expected[1] * seen[0])

    if misfit(_ORDERS[0]) * misfit(_ORDERS[1]) >= 0:
        raise ModelError(
            f"The results {found.tolist()} do not converge steadily, so they cannot be "
            "extrapolated. Drop the coarsest mesh and add a finer one."
        )
    return float(brentq(misfit, *_ORDERS))
