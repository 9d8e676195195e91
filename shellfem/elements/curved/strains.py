"""The own strains of many elements, and the forces of their stresses.

Arrays have the elements last, so that BLAS and the innermost loops run over them.
"""

import numpy as np

from shellfem.runtime.jit import lean_kernel


@lean_kernel
def add_strains(
    strains: np.ndarray, products: np.ndarray, undeformed: np.ndarray, changes: np.ndarray
) -> None:
    """From the factors (f, 3, m) and their changes. Unlike the difference of two products, this
    keeps its digits however small the load."""
    for k in range(len(products)):
        strain, first, second = products[k, 0], products[k, 1], products[k, 2]
        for i in range(3):
            for e in range(strains.shape[1]):
                change, other = changes[first, i, e], changes[second, i, e]
                strains[strain, e] += (
                    change * (undeformed[second, i, e] + other) + undeformed[first, i, e] * other
                )


@lean_kernel
def add_duals(
    duals: np.ndarray, products: np.ndarray, factors: np.ndarray, stresses: np.ndarray
) -> None:
    """The work of the stresses for a unit change of each factor."""
    for k in range(len(products)):
        for side in range(2):
            strain, own, other = products[k, 0], products[k, 1 + side], products[k, 2 - side]
            for i in range(3):
                for e in range(stresses.shape[1]):
                    duals[own, i, e] += stresses[strain, e] * factors[other, i, e]
