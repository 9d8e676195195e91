"""The elimination of fronts: the numerical part of the multifrontal LDLᵀ."""

from typing import NamedTuple

import numpy as np

from shellfem.runtime.jit import inlined, kernel
from shellfem.runtime.simd import lanes, load, multiply_add, prefetch, store, zeros
from shellfem.sparse import dense
from shellfem.sparse.dense import SWEEP, place
from shellfem.sparse.pivoting import PANEL
from shellfem.sparse.symbolic import Fronts

# The steps of a front: take the children's updates, add the matrix's entries, then for each sweep
# its own rows, the rows below and the columns to the right, and at last store the factor.
CHILDREN, ENTRIES, DIAGONAL, BELOW, RIGHT, STORE = range(6)
SWEEPING = DIAGONAL, BELOW, RIGHT
SERIAL = ENTRIES, DIAGONAL  # threads can share the others, strip by strip
WORK = PANEL * (PANEL + SWEEP)
_AHEAD = 8  # blocks between what is read and what is fetched


class Factors(NamedTuple):
    columns: np.ndarray
    signs: np.ndarray
    perturbed: np.ndarray


@inlined
def front_shape(fronts: Fronts, f: int) -> tuple[int, int]:
    width = fronts.pivots[f + 1] - fronts.pivots[f]
    return width, width + fronts.border_starts[f + 1] - fronts.border_starts[f]


@kernel
def factorise(
    fronts: Fronts,
    steps: np.ndarray,
    share: tuple[int, int],
    A: np.ndarray,
    scale: float,
    factors: Factors,
    stack: np.ndarray,
    starts: np.ndarray,
    work: np.ndarray,
) -> None:
    """Take steps (front, kind, first column) on scale × A, in the strips k, k + n, … for the
    `share` (k, n). Each front stays in the `stack` until its parent has taken its update."""
    top, stride = PANEL * share[0], PANEL * share[1]
    for step in range(len(steps)):
        f, kind, first = steps[step, 0], steps[step, 1], steps[step, 2]
        width, height = front_shape(fronts, f)
        F = stack[starts[f] :]
        if kind == CHILDREN:
            for row in range(top, height, stride):
                for p in range(place(row, 0), place(row + PANEL, 0), np.uint64(lanes(F))):
                    store(F, p, zeros(F))
            child = fronts.first_child[f]
            while child >= 0:
                _add_update(F, fronts, child, stack[starts[child] :], share, work)
                child = fronts.next_sibling[child]
        elif kind == ENTRIES:
            store(F, place(-(-height // PANEL) * PANEL, 0), zeros(F))  # the parent reads this far
            _add_entries(F, fronts, f, A, scale)
        elif kind == STORE:
            _store(factors.columns[fronts.factor_starts[f] :], F, width, height, share)
        else:
            own = slice(fronts.pivots[f], fronts.pivots[f + 1])
            front = dense.Front(F, height, factors.signs[own], factors.perturbed[own])
            last = -(-min(first + SWEEP, width) // PANEL) * PANEL
            columns = (last, height) if kind == RIGHT else (first, last)
            below = last + (top - last) % stride, height, stride
            rows = (first, last, PANEL) if kind == DIAGONAL else below
            dense.sweep(front, first, columns, rows, work)


@inlined
def _add_entries(F: np.ndarray, fronts: Fronts, f: int, A: np.ndarray, scale: float) -> None:
    blocks, one = fronts.blocks, np.uint64(1)
    for b in range(fronts.block_starts[f], fronts.block_starts[f + 1]):
        ahead = min(b + _AHEAD, len(blocks) - 1)
        for j in range(blocks[ahead, 3]):
            prefetch(A, blocks[ahead, 0] + j * (blocks[ahead, 1] - 2) + 2)
        source, length = np.uint64(blocks[b, 0]), np.uint64(blocks[b, 1])
        row, column = blocks[b, 4], blocks[b, 5]
        for j in range(np.uint64(blocks[b, 3])):
            for i in range(j if row == column else np.uint64(0), np.uint64(blocks[b, 2])):
                p = place(row + i, column + j) if row >= column else place(column + j, row + i)
                F[p] += scale * A[source + i]
            source += length - j - one


@inlined
def _add_update(
    F: np.ndarray,
    fronts: Fronts,
    child: int,
    U: np.ndarray,
    share: tuple[int, int],
    mask: np.ndarray,
) -> None:
    """Add a child's Schur complement, in runs of rows that lie within a vector of either front."""
    rows = fronts.border_in_parent[fronts.border_starts[child] : fronts.border_starts[child + 1]]
    width, end = front_shape(fronts, child)[0], 0
    while end < len(rows):
        start, lane = end, rows[end] % lanes(F)
        end += 1
        longest = min(lanes(F) - lane, PANEL - (width + start) % PANEL, len(rows) - start)
        while end < start + longest and rows[end] == rows[end - 1] + 1:
            end += 1
        if rows[start] // PANEL % share[1] == share[0]:
            for i in range(lanes(F)):
                mask[i] = lane <= i < lane + end - start
            run, source = load(mask, 0), np.intp(place(width + start, width)) - lane
            target = np.intp(place(rows[start], 0)) - lane
            for j in range(end):
                p = target + PANEL * rows[np.uint64(j)]
                store(F, p, multiply_add(load(U, source + PANEL * j), run, load(F, p)))


@inlined
def _store(L: np.ndarray, F: np.ndarray, width: int, height: int, share: tuple[int, int]) -> None:
    target = 0
    for row in range(0, height, PANEL):
        count = PANEL * min(row + PANEL, width)
        if row // PANEL % share[1] == share[0]:
            stored, strip = L[target : target + count], F[place(row, 0) :]
            for p in range(len(stored)):
                stored[p] = strip[p]
        target += count
