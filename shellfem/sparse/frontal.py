"""The elimination of fronts: the numerical part of the multifrontal LDLᵀ.

A front's pivot columns are one column-major block, eliminated in panels. For a panel with diagonal
block A and the rows B below it, the factor holds W and G = B Wᵀ, where A⁻¹ = Wᵀ S W and S = ±1.
W is the inverse Cholesky factor if A is positive definite, and comes from A's eigenvectors if not.
By Sylvester's law the minus signs count the matrix's negative eigenvalues.
"""

from typing import NamedTuple

import numpy as np

from shellfem.runtime.jit import inlined, kernel, subroutine
from shellfem.sparse import blas
from shellfem.sparse.blas import address
from shellfem.sparse.symbolic import Fronts

PANEL = 48  # columns: wide enough for BLAS to run at speed, narrow enough to invert cheaply
# Matrices are scaled to a largest diagonal entry near 4 to this power, whatever their units. That
# is high in single precision's range, so small products stay clear of the slow subnormal numbers.
MAGNITUDE = 45
CHOLESKY, SPECTRAL, PERTURBED = 0, 1, 2  # how a pivot was eliminated
_STRIP = 4 * PANEL  # columns updated in one product: wider ones waste work above the diagonal
_NEGLIGIBLE = 1e-13  # a diagonal entry this far below its row's largest is no measure of that row
_ZERO_PIVOT = 1e-14  # an eigenvalue of a scaled panel that is only rounding error
_PERTURBATION = 1e-8  # replaces it: √ε balances the change to the matrix against growth in G
_EIGEN_WORK = 40  # LAPACK's workspace for each column, enough for its blocked algorithm


class Factors(NamedTuple):
    columns: np.ndarray
    signs: np.ndarray
    methods: np.ndarray


@inlined
def front_shape(fronts: Fronts, f: int) -> tuple[int, int]:
    width = fronts.pivots[f + 1] - fronts.pivots[f]
    return width, width + fronts.border_starts[f + 1] - fronts.border_starts[f]


@kernel
def factorise(
    fronts: Fronts,
    chosen: np.ndarray,
    A: np.ndarray,
    scale: float,
    factors: Factors,
    updates: np.ndarray,
    update_starts: np.ndarray,
    work: np.ndarray,
    s: np.ndarray,
) -> None:
    """Eliminate the chosen fronts of scale × A. Each leaves its Schur complement in `updates`."""
    for f in chosen:
        width, height = front_shape(fronts, f)
        depth = height - width
        P = work[: width * height]
        for p in range(len(P)):
            P[p] = 0.0
        source = fronts.entry_source[fronts.entry_starts[f] : fronts.entry_starts[f + 1]]
        target = fronts.entry_target[fronts.entry_starts[f] : fronts.entry_starts[f + 1]]
        for p in range(len(source)):
            P[target[p]] = scale * A[source[p]]
        _add_children(fronts, f, updates, update_starts, P, 0, width, height)

        signs = factors.signs[fronts.pivots[f] : fronts.pivots[f + 1]]
        _eliminate(P, width, height, signs, factors.methods[fronts.pivots[f] :], s)
        stored = factors.columns[fronts.factor_starts[f] : fronts.factor_starts[f + 1]]
        for p in range(len(stored)):
            stored[p] = P[p]

        if depth:
            U = updates[update_starts[f] :]
            blas.negative_square(s, depth, width, address(P, width), height, address(U, 0))
            for j in range(width):
                if signs[j] < 0:
                    _add_twice_square(P[j * height + width : (j + 1) * height], U, depth, depth)
            _add_children(fronts, f, updates, update_starts, U, width, height, depth)


@inlined
def _add_children(
    fronts: Fronts,
    f: int,
    updates: np.ndarray,
    update_starts: np.ndarray,
    block: np.ndarray,
    first: int,
    last: int,
    ld: int,
) -> None:
    """Add the children's updates to the front's columns first to last, held from (first, first)."""
    child = fronts.first_child[f]
    while child >= 0:
        rows = fronts.border_in_parent[
            fronts.border_starts[child] : fronts.border_starts[child + 1]
        ]
        n = len(rows)
        for j in range(n):
            if first <= rows[j] < last:
                source = np.uint64(update_starts[child] + j * n)
                target = np.uint64((rows[j] - first) * ld - first)
                for i in range(np.uint64(j), np.uint64(n)):
                    block[target + rows[i]] += updates[source + i]
        child = fronts.next_sibling[child]


@subroutine
def _add_twice_square(g: np.ndarray, C: np.ndarray, columns: int, ld: int) -> None:
    """C ← C + 2 g gᵀ, which turns the update by a pivot of sign +1 into that by one of −1."""
    for j in range(columns):
        column, below, scale = C[j * ld + j :], g[j:], 2 * g[j]
        for i in range(len(below)):
            column[i] += scale * below[i]


@subroutine
def _eliminate(
    P: np.ndarray, width: int, height: int, signs: np.ndarray, methods: np.ndarray, s: np.ndarray
) -> None:
    buffer = np.empty(PANEL * PANEL, P.dtype)
    for first in range(0, width, PANEL):
        last = min(first + PANEL, width)
        n = last - first
        panel = P[first * height + first :]
        W = buffer[: n * n]
        for j in range(n):
            signs[first + j], methods[first + j] = 1, CHOLESKY
            for i in range(n):
                W[j * n + i] = panel[j * height + i] if i >= j else 0.0
        G = address(panel, n)
        if not blas.invert_cholesky(s, n, address(W, 0)):
            _spectral_panel(panel, n, height - last, height, W, signs[first:], methods[first:], s)
        elif last < height:
            blas.times_lower_transposed(s, height - last, n, G, height, address(W, 0))
        for j in range(n):
            for i in range(n):
                panel[j * height + i] = W[j * n + i]

        for start in range(last, width, _STRIP):  # in strips, to skip the upper triangle
            strip, rows = min(_STRIP, width - start), address(panel, start - first)
            corner = address(P, start * height + start)
            blas.subtract_product(s, height - start, strip, n, rows, rows, corner, height)
        for j in range(first, last):
            if signs[j] < 0:
                below = P[j * height + last : (j + 1) * height]
                _add_twice_square(below, P[last * height + last :], width - last, height)


@subroutine
def _spectral_panel(
    panel: np.ndarray,
    n: int,
    depth: int,
    ld: int,
    W: np.ndarray,
    signs: np.ndarray,
    methods: np.ndarray,
    s: np.ndarray,
) -> None:
    """W, S and G of an indefinite panel. A singular one is perturbed, to be refined in solves."""
    scale, values, row = np.empty(n), np.empty(n), np.empty(n)
    for j in range(n):
        largest = 0.0
        for i in range(n + depth):
            largest = max(largest, abs(panel[min(i, j) * ld + max(i, j)]))
        diagonal = abs(panel[j * ld + j])
        size = diagonal if diagonal > _NEGLIGIBLE * largest else largest
        scale[j] = 1 / np.sqrt(size if size > 0 else 4.0**MAGNITUDE)
    Q = np.empty(n * n)
    for j in range(n):
        for i in range(j, n):
            Q[j * n + i] = panel[j * ld + i] * scale[i] * scale[j]
    blas.eigenvectors(s, n, address(Q, 0), address(values, 0), np.empty(_EIGEN_WORK * n))

    for k in range(n):
        singular = not abs(values[k]) > _ZERO_PIVOT
        value = _PERTURBATION if singular else values[k]
        signs[k] = 1 if value > 0 else -1
        methods[k] = PERTURBED if singular else SPECTRAL
        for j in range(n):
            W[j * n + k] = Q[k * n + j] * scale[j] / np.sqrt(abs(value))
    for i in range(n, n + depth):
        for k in range(n):
            row[k] = 0.0
        for j in range(n):
            entry, column = panel[j * ld + i], W[j * n :]
            for k in range(n):
                row[k] += entry * column[k]
        for k in range(n):
            panel[k * ld + i] = row[k]
