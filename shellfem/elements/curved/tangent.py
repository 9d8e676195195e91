"""The tangent stiffness of curved elements, assembled straight into the sparse matrix.

Most strains depend on one row of nodes only, so Bᵀ D B is formed from the *entries* of B: one for
each vector and each strain that depends on it, with a value for each of the vector's freedoms.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from shellfem.elements.block import Target
from shellfem.elements.curved.forces import LANES
from shellfem.elements.curved.tying import Tying
from shellfem.runtime.jit import inlined, lean_kernel
from shellfem.runtime.simd import load, multiply_add, prefetch, spread, store

STRIP = 16  # columns at a time: with three rows, as many sums as the registers hold


class Entries(NamedTuple):
    """D has a square for each group of strains. Vector 2 i is node i's position, 2 i + 1 its
    director; its entries in group g start at starts[vector, g]. Three more follow the last group,
    for the geometric stiffness."""

    groups: np.ndarray  # the first strain of each, and the count of all
    starts: np.ndarray
    factors: np.ndarray  # (k, 2): an entry is a weighted sum of two factors
    weights: np.ndarray
    in_moduli: np.ndarray  # where the row of its strain starts in D
    in_strip: np.ndarray  # and in a strip of D B


@cache
def entries(tying: Tying, coupled: bool) -> Entries:
    """If `coupled`, membrane strains and curvatures are one group."""
    groups = np.array([0, *[tying.bending.start] * (not coupled), tying.shear.start, tying.count])
    sizes = np.diff(groups)
    widths = np.repeat(sizes, sizes)
    terms: dict[tuple[int, int], list[tuple[int, float]]] = {}
    for strain, *pair in tying.products.tolist():
        for own, other in (pair, pair[::-1]):
            for k in np.flatnonzero(row := tying.operator[own]).tolist():
                terms.setdefault((k, strain), []).append((other, row[k]))
    vectors = np.arange(tying.operator.shape[1])
    terms |= {(vector, tying.count + k): [] for vector in vectors.tolist() for k in range(3)}
    keys = sorted(terms)
    table = np.array([(terms[key] + [(0, 0.0)] * 2)[:2] for key in keys])
    vector, strain = np.array(keys).T
    span = tying.count + 3
    return Entries(
        groups,
        np.searchsorted(span * vector + strain, np.add.outer(span * vectors, groups)),
        table[..., 0].astype(np.uint32),
        table[..., 1].copy(),
        np.pad(np.cumsum(widths) - widths, (0, 3))[strain],
        STRIP * strain,
    )


class Elements(NamedTuple):
    vectors: np.ndarray  # (m, 2 n): each node's position and director in turn
    sequence: np.ndarray  # (m, n): the nodes in the order of their equations
    factors: np.ndarray  # (packs, f, 3, LANES)
    moduli: np.ndarray  # (m, ·): the squares of D and a strip to spare; empty for no material part
    stretching: np.ndarray  # (m, n, n): the geometric stiffness between two positions
    turning: np.ndarray  # and between a position and a director


class Work(NamedTuple):
    B: np.ndarray
    DB: np.ndarray  # a strip of it, and three rows for the geometric stiffness
    moves: np.ndarray  # (3, STRIP): how each column's vector moves
    columns: np.ndarray  # (2, STRIP): each column's vector in the element, and its equation
    tile: np.ndarray  # (6, STRIP)

    @classmethod
    def of(cls, own: Entries) -> "Work":
        rows = len(own.weights), own.groups[-1] + 3, 3, 2, 6
        B, DB, moves, columns, tile = map(np.zeros, zip(rows, [3] + [STRIP] * 4, strict=True))
        return cls(B, DB, moves, columns.astype(np.int64), tile)


@lean_kernel
def add_tangent(
    target: Target, own: Entries, elements: Elements, chosen: np.ndarray, work: Work
) -> None:
    """Add the chosen elements' Bᵀ D B and geometric stiffness, a strip of columns at a time."""
    count = elements.sequence.shape[1]
    for e in chosen:
        _fill_entries(work.B, own, elements, e, target.rates)
        first = 0
        while first < count:
            last, width = _fill_strip(work, target, own, elements, e, first)
            for place in range(first, count):
                node = elements.sequence[e, place]
                for kind in range(2):
                    _fill_rows(work, own, elements, e, node, kind, width)
                _scatter(target, work, elements, e, node, width)
            first = last


@inlined
def _fill_entries(
    B: np.ndarray, own: Entries, elements: Elements, e: int, rates: np.ndarray
) -> None:
    Z, lane = elements.factors[e // LANES], np.uint64(e % LANES)
    for vector in range(len(own.starts)):
        q, end = elements.vectors[e, vector], own.starts[vector, -1]
        for k in range(np.uint64(own.starts[vector, 0]), np.uint64(end)):
            f, g, a, b = own.factors[k, 0], own.factors[k, 1], own.weights[k, 0], own.weights[k, 1]
            x = a * Z[f, 0, lane] + b * Z[g, 0, lane]
            y = a * Z[f, 1, lane] + b * Z[g, 1, lane]
            z = a * Z[f, 2, lane] + b * Z[g, 2, lane]
            for i in range(3):
                B[k, i] = rates[q, i, 0] * x + rates[q, i, 1] * y + rates[q, i, 2] * z
        for i in range(3):
            for j in range(3):
                B[end + j, i] = rates[q, i, j]


@inlined
def _fill_strip(
    work: Work, target: Target, own: Entries, elements: Elements, e: int, first: int
) -> tuple[int, int]:
    """D B for the freedoms of as many nodes as fit. Returns the next node's place and the width.

    Meanwhile their columns of the matrix, and a share of the next element's D, come into the cache.
    """
    width, size = 0, elements.moduli.shape[1]
    share = size // len(own.starts)
    for place in range(first, elements.sequence.shape[1]):
        node = elements.sequence[e, place]
        equations = target.equations[elements.vectors[e, 2 * node]]
        if width + 5 + (equations[5] >= 0) > STRIP:
            return place, width
        for kind in range(2):
            vector, start = 2 * node + kind, width
            for k in range(3):
                column = equations[3 * kind + k]
                if column >= 0:
                    work.columns[0, width], work.columns[1, width] = vector, column
                    _fetch(target.values, target.starts[column], target.starts[column + 1])
                    for i in range(3):
                        work.moves[i, width] = target.rates[elements.vectors[e, vector], k, i]
                    width += 1
            if size:
                ahead = (e + 1) * size + vector * share
                _fetch(elements.moduli, ahead, ahead + share)
                _stress_rates(work, own, elements.moduli[e], vector, start, width - start)
    return elements.sequence.shape[1], width


@inlined
def _fetch(array: np.ndarray, start: int, end: int) -> None:
    for position in range(start, end, LANES):
        prefetch(array, position)


@inlined
def _stress_rates(
    work: Work, own: Entries, D: np.ndarray, vector: int, column: int, count: int
) -> None:
    """The columns of D B for the first so many freedoms of a vector: its free ones come first."""
    for g in range(len(own.groups) - 1):
        start, end = own.groups[g], own.groups[g + 1]
        first, last = own.starts[vector, g], own.starts[vector, g + 1]
        for row in range(start, end, STRIP):
            _three_rows(work.tile, 0, work.B, first, last, D, own.in_moduli, row - start)
            for k in range(np.uint64(count)):
                for i in range(np.uint64(min(STRIP, end - row))):
                    work.DB[np.uint64(row) + i, np.uint64(column) + k] = work.tile[k, i]


@inlined
def _fill_rows(
    work: Work, own: Entries, elements: Elements, e: int, node: int, kind: int, width: int
) -> None:
    """The tile's three rows for a node's position or director."""
    extra = own.groups[-1]
    for c in range(np.uint64(width)):
        other, turns = np.uint64(work.columns[0, c] >> 1), work.columns[0, c] & 1
        if kind:
            G = 0.0 if turns else elements.turning[e, other, node]
        else:
            G = elements.turning[e, node, other] if turns else elements.stretching[e, node, other]
        for i in range(3):
            work.DB[extra + i, c] = G * work.moves[i, c]
    end = own.starts[2 * node + kind, -1]
    first = own.starts[2 * node + kind, 0] if elements.moduli.size else end
    _three_rows(work.tile, 3 * kind, work.B, first, end + 3, work.DB, own.in_strip, 0)


@inlined
def _three_rows(
    tile: np.ndarray,
    row: int,
    B: np.ndarray,
    first: int,
    last: int,
    M: np.ndarray,
    starts: np.ndarray,
    shift: int,
) -> None:
    """tile[row + i] = Σ B[k, i] × (the strip of M at starts[k] + shift), over first ≤ k < last."""
    a = b = c = d = e = f = spread(0.0)
    for k in range(np.uint64(first), np.uint64(last)):
        left, right = load(M, starts[k] + shift), load(M, starts[k] + shift + 8)
        x, y, z = spread(B[k, 0]), spread(B[k, 1]), spread(B[k, 2])
        a, b = multiply_add(x, left, a), multiply_add(x, right, b)
        c, d = multiply_add(y, left, c), multiply_add(y, right, d)
        e, f = multiply_add(z, left, e), multiply_add(z, right, f)
    for i, part in enumerate((a, b, c, d, e, f)):
        store(tile, STRIP * row + 8 * i, part)


@inlined
def _scatter(target: Target, work: Work, elements: Elements, e: int, node: int, width: int) -> None:
    """Add the part of a node's tile that is in the lower triangle."""
    rows = target.equations[elements.vectors[e, 2 * node]]
    rows = rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]
    for c in range(np.uint64(width)):
        column = work.columns[1, c]
        offset = target.offsets[e, node, np.uint64(work.columns[0, c] >> 1)]
        base = target.starts[np.uint64(column)] - column + offset
        for k in range(6):
            if rows[k] >= column:
                target.values[np.uint64(base + rows[k])] += work.tile[k, c]
