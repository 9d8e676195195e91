"""The partial LDLᵀ of a dense symmetric matrix, in the layout that its products read fastest.

The lower triangle is held in *strips* of 16 rows, each column by column up to the end of its
diagonal tile. Most fronts are so small that BLAS would spend longer on copying them into such a
layout than on multiplying.

Columns are eliminated in *panels* of 16. For a panel with the diagonal tile A and the rows B below
it, the factor holds W and G = B Wᵀ, where W A Wᵀ = S and S = ±1 on the diagonal. By Sylvester's law
the minus signs count the matrix's negative eigenvalues.
"""

from typing import Any, NamedTuple

import numpy as np

from shellfem.runtime.jit import inlined, subroutine
from shellfem.runtime.simd import (
    lanes,
    load,
    many_registers,
    multiply_add,
    prefetch,
    spread,
    store,
    zeros,
)
from shellfem.sparse import pivoting
from shellfem.sparse.pivoting import PANEL

SWEEP = 8 * PANEL  # columns eliminated in one pass: two strips of them fit in the fastest cache


class Front(NamedTuple):
    values: np.ndarray
    height: int
    signs: np.ndarray  # one for each column that is to be eliminated
    perturbed: np.ndarray


def size(height: Any, width: Any) -> Any:
    """The entries that the strips hold in the first columns of a matrix."""
    strips, whole = -(-height // PANEL), width // PANEL
    return PANEL * (PANEL * whole * (whole + 1) // 2 + (strips - whole) * width)


@inlined
def place(row: int, column: int) -> Any:
    lane = np.intp(row) & (PANEL - 1)
    top = np.intp(row) - lane
    return np.uint64((top * (top + PANEL) >> 1) + PANEL * np.intp(column) + lane)


@subroutine
def sweep(
    front: Front, first: int, columns: tuple[int, int], rows: tuple[int, int, int], work: np.ndarray
) -> None:
    """Eliminate the pivots of the sweep from `first` on, within these ranges of columns and rows.

    Each panel in turn is updated by the sweep's earlier ones. The rows start strips.
    """
    F, height, signs, perturbed = front
    last = min(first + SWEEP, len(signs))
    for j in range(columns[0], columns[1], PANEL):
        earlier, n, wide = min(j, last) - first, min(PANEL, last - j), min(PANEL, height - j)
        for k in range(earlier):
            sign = spread(F.dtype.type(-signs[first + k]))
            for i in range(0, PANEL, lanes(F)):
                entries = load(F, place(j, first + k) + np.uint64(i))
                store(work, PANEL * (PANEL + k) + i, multiply_add(entries, sign, zeros(F)))
        for i in range(rows[0], rows[1], rows[2]):
            if i >= j:
                tile = F[place(i, j) :]
                if earlier:
                    _add_product(tile, F[place(i, first) :], work[PANEL**2 :], wide, earlier)
                if n > 0 and i == j:
                    pivoting.invert(tile, signs[j : j + n], perturbed[j:])
                elif n > 0:
                    for p in range(0, PANEL * n, lanes(F)):
                        store(work, p, load(tile, p))
                        store(tile, p, zeros(F))
                    _add_product(tile, work, F[place(j, j) :], PANEL, n)


@inlined
def _add_product(C: np.ndarray, A: np.ndarray, B: np.ndarray, columns: int, depth: int) -> None:
    """C ← C + A Bᵀ for strips A and B of `depth` columns.

    It sums four or eight columns of C at a time: as many as keep the multipliers busy.
    """
    step = 8 if many_registers() else 4
    for j in range(0, columns, step):
        for i in range(0, PANEL, lanes(C)):
            left = right = zeros(C), zeros(C), zeros(C), zeros(C)
            for k in range(step):
                prefetch(C, PANEL * (j + k) + i)
            for k in range(depth):
                column, p = load(A, PANEL * k + i), PANEL * k + j
                left = _plus_multiples(left, column, B, p)
                if many_registers():
                    right = _plus_multiples(right, column, B, p + 4)
            _add_sums(C, PANEL * j + i, left)
            if many_registers():
                _add_sums(C, PANEL * (j + 4) + i, right)


@inlined
def _plus_multiples(sums: Any, column: Any, B: np.ndarray, p: int) -> Any:
    return (
        multiply_add(column, spread(B[np.uint64(p)]), sums[0]),
        multiply_add(column, spread(B[np.uint64(p + 1)]), sums[1]),
        multiply_add(column, spread(B[np.uint64(p + 2)]), sums[2]),
        multiply_add(column, spread(B[np.uint64(p + 3)]), sums[3]),
    )


@inlined
def _add_sums(C: np.ndarray, p: int, sums: Any) -> None:
    for part in sums:
        store(C, p, multiply_add(part, spread(C.dtype.type(1)), load(C, p)))
        p += PANEL
