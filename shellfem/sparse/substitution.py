"""Forward and backward substitution with the factors of `frontal`.

Their speed is that of reading the factor from memory, which each does in one stream for all
right-hand sides. No sum depends on how the fronts are shared among threads.
"""

from typing import NamedTuple

import numpy as np

from shellfem.runtime.jit import inlined, lean_kernel
from shellfem.runtime.simd import lanes, load, multiply_add, prefetch, spread, store, total, zeros
from shellfem.sparse.frontal import Factors, front_shape
from shellfem.sparse.pivoting import PANEL
from shellfem.sparse.symbolic import Fronts

_AHEAD = 4096  # entries between what is read and what is fetched: enough to hide memory's latency


class Sides(NamedTuple):
    """A row for each right-hand side."""

    values: np.ndarray  # those given, which the solutions replace
    x: np.ndarray  # the same in the order of elimination, and in the factor's precision
    stack: np.ndarray  # a front's vector waits here for its parent
    starts: np.ndarray  # of each front in the stack


@lean_kernel
def forward(
    fronts: Fronts, chosen: np.ndarray, factors: Factors, sides: Sides, work: np.ndarray
) -> None:
    """Strip by strip: y = W (x − G S (the earlier y)), and x becomes S y."""
    L, given = factors.columns, work[0]
    for f in chosen:
        width, height = front_shape(fronts, f)
        own, start = fronts.pivots[f], fronts.factor_starts[f]
        for k in range(len(work)):
            _collect(fronts, f, sides.values[k], sides.stack[k], sides.starts)
        for row in range(0, height, PANEL):
            earlier, n = min(row, width), max(0, min(PANEL, width - row))
            for k in range(len(work)):
                t = sides.stack[k][sides.starts[f] :]
                y = t[row:]
                _add_columns(y, L[start:], t, earlier)
                if n:
                    for j in range(n):
                        given[j], y[j] = y[j], 0.0
                    _add_columns(y, L[start + PANEL * row :], given, n)
                    for j in range(n):
                        i = np.uint64(own + row + j)
                        sides.x[k, i] = factors.signs[i] * y[j]
                        y[j] = -sides.x[k, i]
            start += PANEL * (earlier + n)


@inlined
def _collect(fronts: Fronts, f: int, rhs: np.ndarray, stack: np.ndarray, at: np.ndarray) -> None:
    """A front's vector: its own part of the right-hand side, and what its children pass on."""
    width, height = front_shape(fronts, f)
    t, order = stack[at[f] :], fronts.order[fronts.pivots[f] :]
    for i in range(0, -(-height // PANEL) * PANEL, lanes(t)):
        store(t, i, zeros(t))
    for i in range(width):
        t[i] = rhs[order[i]]
    child = fronts.first_child[f]
    while child >= 0:
        width, height = front_shape(fronts, child)
        rows = fronts.border_in_parent[fronts.border_starts[child] :]
        passed_on = stack[at[child] + width :]
        for i in range(height - width):
            t[rows[i]] += passed_on[i]
        child = fronts.next_sibling[child]


@lean_kernel
def backward(
    fronts: Fronts, chosen: np.ndarray, factors: Factors, sides: Sides, work: np.ndarray
) -> None:
    """Strip by strip, from the last: x becomes Wᵀ (x − S Gᵀ (the later x)).

    A row of `work` holds a vector of partial sums for each column, and then the front's x.
    """
    L, x = factors.columns, sides.x
    for number in range(len(chosen)):
        f = chosen[len(chosen) - 1 - number]
        width, height = front_shape(fronts, f)
        own, start = fronts.pivots[f], fronts.factor_starts[f + 1]
        border = fronts.border[fronts.border_starts[f] :]
        for k in range(len(work)):
            sums, later = work[k], work[k][(PANEL + 1) * width :]
            for p in range(0, PANEL * width + height + PANEL, lanes(sums)):
                store(sums, p, zeros(sums))
            for j in range(height - width):
                later[j] = x[k, border[j]]
        for row in range((height - 1) // PANEL * PANEL, -1, -PANEL):
            earlier, n = min(row, width), max(0, min(PANEL, width - row))
            start -= PANEL * (earlier + n)
            for k in range(len(work)):
                y, panel = work[k][PANEL * width + row :], work[k][PANEL * row :]
                if n:
                    for j in range(n):
                        i = np.uint64(own + row + j)
                        y[j] = x[k, i] - factors.signs[i] * total(load(panel, PANEL * j))
                        store(panel, PANEL * j, zeros(y))
                    _add_products(panel, L[start + PANEL * row :], y, n)
                    for j in range(n):
                        i = np.uint64(own + row + j)
                        y[j] = x[k, i] = total(load(panel, PANEL * j))
                        sides.values[k, fronts.order[i]] = y[j]
                _add_products(work[k], L[start:], y, earlier)


@inlined
def _add_columns(y: np.ndarray, strip: np.ndarray, x: np.ndarray, columns: int) -> None:
    """y ← y + strip x. Four sums take turns, so that none waits for its last term."""
    one = spread(y.dtype.type(1))
    for i in range(0, PANEL, lanes(y)):
        a, b, c, d = load(y, i), zeros(y), zeros(y), zeros(y)
        for k in range(columns):
            p = PANEL * k + i
            prefetch(strip, p + _AHEAD)
            a, b, c, d = b, c, d, multiply_add(load(strip, p), spread(x[np.uint64(k)]), a)
        store(y, i, multiply_add(multiply_add(a, one, b), one, multiply_add(c, one, d)))


@inlined
def _add_products(sums: np.ndarray, strip: np.ndarray, x: np.ndarray, columns: int) -> None:
    """Add the terms of stripᵀ x to the partial sums of each column."""
    upper, lower = load(x, 0), load(x, PANEL - lanes(x))
    for k in range(columns):
        p = PANEL * (columns - 1 - k)
        prefetch(strip, p - _AHEAD)
        partial = multiply_add(load(strip, p), upper, load(sums, p))
        if lanes(x) < PANEL:
            prefetch(strip, p + lanes(x) - _AHEAD)
            partial = multiply_add(load(strip, p + lanes(x)), lower, partial)
        store(sums, p, partial)
