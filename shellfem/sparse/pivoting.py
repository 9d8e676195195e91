"""The diagonal tile A of a panel: a matrix W for which W A Wᵀ has only ±1 on its diagonal.

W is the inverse Cholesky factor if A is positive definite, and comes from A's eigenvectors if not.
Both are found by combining the columns of A with an identity below it, which turns into Wᵀ.
"""

import numpy as np

from shellfem.runtime.jit import external, inlined, subroutine
from shellfem.runtime.simd import lanes, load, multiply_add, spread, store, zeros

PANEL = 16  # rows and columns of a tile: a vector in single precision
# Matrices are scaled to a largest diagonal entry near 4 to this power, whatever their units. That
# is high in single precision's range, so small products stay clear of the slow subnormal numbers.
MAGNITUDE = 45
_NEGLIGIBLE = 1e-13  # a diagonal entry this far below its row's largest is no measure of that row
_ZERO_PIVOT = 1e-14  # an eigenvalue of a scaled tile that is only rounding error
_PERTURBATION = 1e-8  # replaces it: √ε balances the change to the matrix against growth in G
_VECTORS, _LOWER = b"VL"
_dsyev = external("scipy.linalg.cython_lapack", "dsyev", 9)


@subroutine
def invert(tile: np.ndarray, signs: np.ndarray, perturbed: np.ndarray) -> None:
    """Overwrite the tile's first columns, one for each sign, by W's, and the others by their
    Schur complement. W's further rows eliminate the first columns from those others."""
    stacked = np.empty((PANEL, 2 * PANEL))
    for definite in (True, False):
        for j in range(PANEL):
            for i in range(PANEL):
                stacked[j, i] = tile[np.uint64(PANEL * min(i, j) + max(i, j))]
                stacked[j, PANEL + i] = i == j
        if not definite:
            _diagonalise(stacked, signs, perturbed)
        elif _cholesky(stacked, signs):
            break
    for j in range(PANEL):
        for i in range(PANEL):
            tile[PANEL * j + i] = stacked[i, PANEL + j] if j < len(signs) else stacked[j, i]


@inlined
def _cholesky(stacked: np.ndarray, signs: np.ndarray) -> bool:
    for k in range(len(signs)):
        if not stacked[k, k] > 0:
            return False
        scale, signs[k] = spread(1 / np.sqrt(stacked[k, k])), 1
        for p in range(2 * PANEL * k, 2 * PANEL * (k + 1), lanes(stacked)):
            store(stacked, p, multiply_add(load(stacked, p), scale, zeros(stacked)))
        for j in range(k + 1, PANEL):
            _add_column(stacked, j, -stacked[k, j], stacked, k)
    return True


@inlined
def _add_column(A: np.ndarray, j: int, multiple: float, B: np.ndarray, k: int) -> None:
    for i in range(0, 2 * PANEL, lanes(A)):
        p = 2 * PANEL * j + i
        store(A, p, multiply_add(load(B, 2 * PANEL * k + i), spread(multiple), load(A, p)))


@subroutine
def _diagonalise(stacked: np.ndarray, signs: np.ndarray, perturbed: np.ndarray) -> None:
    """For an indefinite tile. A singular one is perturbed, to be refined in solves."""
    n = len(signs)
    Q, before = np.empty((PANEL, PANEL)), np.empty((PANEL, 2 * PANEL))
    scale, values = np.empty(n), np.empty(n)
    for j in range(n):
        largest, diagonal = 0.0, abs(stacked[j, j])
        for i in range(PANEL):
            largest = max(largest, abs(stacked[j, i]))
        size = diagonal if diagonal > _NEGLIGIBLE * largest else largest
        scale[j] = 1 / np.sqrt(size if size > 0 else 4.0**MAGNITUDE)
        for i in range(j + 1):
            Q[i, j] = stacked[j, i] * scale[i] * scale[j]
        for i in range(2 * PANEL):
            before[j, i], stacked[j, i] = stacked[j, i], 0.0
    _eigenvectors(n, Q, values)
    for k in range(n):
        perturbed[k] = not abs(values[k]) > _ZERO_PIVOT
        value = _PERTURBATION if perturbed[k] else values[k]
        signs[k] = 1 if value > 0 else -1
        for j in range(n):
            _add_column(stacked, k, Q[k, j] * scale[j] / np.sqrt(abs(value)), before, j)
        for j in range(n, PANEL):
            _add_column(stacked, j, -signs[k] * stacked[k, j], stacked, k)


@subroutine
def _eigenvectors(n: int, Q: np.ndarray, values: np.ndarray) -> None:
    """LAPACK takes every argument by its address. Q's first rows become its eigenvectors."""
    letters, numbers, work = np.empty(2, np.uint8), np.empty(4, np.int32), np.empty(3 * PANEL)
    letters[0], letters[1] = _VECTORS, _LOWER
    numbers[0], numbers[1], numbers[2] = n, PANEL, len(work)
    _call(letters, numbers, Q, values, work)


@inlined
def _call(
    letters: np.ndarray, numbers: np.ndarray, Q: np.ndarray, values: np.ndarray, work: np.ndarray
) -> None:
    """A function of its own, so that the arrays outlive the use of their addresses."""
    c, i = np.intp(letters.ctypes.data), np.intp(numbers.ctypes.data)
    A, w, space = np.intp(Q.ctypes.data), np.intp(values.ctypes.data), np.intp(work.ctypes.data)
    _dsyev(c, c + 1, i, A, i + 4, w, space, i + 8, i + 12)
