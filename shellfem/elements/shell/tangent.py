"""The tangent stiffness of all elements, assembled straight into the sparse matrix."""

import numpy as np

from shellfem.elements.block import Target
from shellfem.elements.shell.kinematics import (
    Elements,
    corner_weights,
    corners,
    modes,
    product_rates,
    stress_times,
)
from shellfem.runtime.jit import inlined, kernel
from shellfem.runtime.simd import load, multiply_add, spread, store
from shellfem.runtime.vectors import dot, minus, plus


@kernel
def add_tangent(
    target: Target,
    elements: Elements,
    vectors: np.ndarray,
    stresses: np.ndarray,
    material: bool,
    chosen: np.ndarray,
) -> None:
    """Add the chosen elements' stiffness of the stresses and, with `material`, Bᵀ D B.

    Of the 24 columns, 6 i to 6 i + 2 move corner i along its node's axes; the next three turn it.
    """
    values, starts, equations, offsets, rates = target
    B, DB = np.zeros((14, 24)), np.zeros((14, 24))
    V = np.empty((3, 24))  # how the point or the director of a column moves
    G = np.zeros((8, 24))  # couples a corner's point (2 i) or director (2 i + 1) to each column
    K = np.empty((24, 24))
    for e in chosen:
        taper = elements.taper[e, 0], elements.taper[e, 1]
        x, d = corners(vectors, elements.nodes, e), corners(vectors, elements.directors, e)
        x_modes, d_modes = modes(x, taper), modes(d, taper)
        for i in range(4):
            after, before = (i + 1) % 4, (i + 3) % 4
            node, director, w = (
                elements.nodes[e, i],
                elements.directors[e, i],
                corner_weights(i, taper),
            )
            for k in range(3):
                move = rates[node, k, 0], rates[node, k, 1], rates[node, k, 2]
                turn = rates[director, k, 0], rates[director, k, 1], rates[director, k, 2]
                p, q = 6 * i + k, 6 * i + 3 + k
                stretch, moving = product_rates(x_modes, w, move), product_rates(d_modes, w, move)
                turning = product_rates(x_modes, w, turn)
                for s in range(5):
                    B[s, p], B[5 + s, p], B[5 + s, q] = stretch[s], moving[s], turning[s]
                B[10 + i, p] = -0.5 * dot(move, plus(d[i], d[after]))
                B[10 + before, p] = 0.5 * dot(move, plus(d[before], d[i]))
                B[10 + i, q] = 0.5 * dot(turn, minus(x[after], x[i]))
                B[10 + before, q] = 0.5 * dot(turn, minus(x[i], x[before]))
                for s in range(3):
                    V[s, p], V[s, q] = move[s], turn[s]

            n, m = stress_times(stresses, e, 0, w), stress_times(stresses, e, 5, w)
            for j in range(4):
                stretching, bending = (
                    dot(n, corner_weights(j, taper)),
                    dot(m, corner_weights(j, taper)),
                )
                if j in (i, before):
                    bending += 0.5 * stresses[e, 10 + before]
                if j in (i, after):
                    bending -= 0.5 * stresses[e, 10 + i]
                for k in range(3):
                    G[2 * i, 6 * j + k] = stretching
                    G[2 * i, 6 * j + 3 + k] = G[2 * j + 1, 6 * i + k] = bending

        if material:
            _stress_rates(DB, 0, elements.stiffness, e, 10, B)
            _stress_rates(DB, 10, elements.shear_stiffness, e, 4, B)
        _element_matrix(K, B, DB, V, G)
        _scatter(values, starts, equations, offsets, elements.nodes, e, K)


@inlined
def _stress_rates(
    DB: np.ndarray, first: int, D: np.ndarray, e: int, count: int, B: np.ndarray
) -> None:
    """Rows `first` onward of D B."""
    for s in range(count):
        left = middle = right = spread(0.0)
        for t in range(count):
            entry, start = spread(D[e, s, t]), 24 * (first + t)
            left = multiply_add(entry, load(B, start), left)
            middle = multiply_add(entry, load(B, start + 8), middle)
            right = multiply_add(entry, load(B, start + 16), right)
        store(DB, 24 * (first + s), left)
        store(DB, 24 * (first + s) + 8, middle)
        store(DB, 24 * (first + s) + 16, right)


@inlined
def _element_matrix(
    K: np.ndarray, B: np.ndarray, DB: np.ndarray, V: np.ndarray, G: np.ndarray
) -> None:
    """K = Bᵀ DB + G ∘ Vᵀ V, three rows and eight columns at a time."""
    for block in range(8):
        q = 3 * block
        for p in range(0, 24, 8):
            first = second = third = spread(0.0)
            for s in range(3):
                lanes = multiply_add(load(G, 24 * block + p), load(V, 24 * s + p), spread(0.0))
                first = multiply_add(spread(V[s, q]), lanes, first)
                second = multiply_add(spread(V[s, q + 1]), lanes, second)
                third = multiply_add(spread(V[s, q + 2]), lanes, third)
            for s in range(14):
                lanes = load(DB, 24 * s + p)
                first = multiply_add(spread(B[s, q]), lanes, first)
                second = multiply_add(spread(B[s, q + 1]), lanes, second)
                third = multiply_add(spread(B[s, q + 2]), lanes, third)
            store(K, 24 * q + p, first)
            store(K, 24 * q + 24 + p, second)
            store(K, 24 * q + 48 + p, third)


@inlined
def _scatter(
    values: np.ndarray,
    starts: np.ndarray,
    equations: np.ndarray,
    offsets: np.ndarray,
    nodes: np.ndarray,
    e: int,
    K: np.ndarray,
) -> None:
    """Add the part of an element's matrix that is in the lower triangle."""
    for j in range(4):
        for i in range(4):
            row_node, column_node, offset = nodes[e, i], nodes[e, j], offsets[e, i, j]
            if offset <= 0:
                rows = _six(equations, row_node)
                for n in range(6):
                    column = equations[column_node, n]
                    if column >= 0:
                        base = starts[np.uint64(column)] - column + offset
                        for k in range(6):
                            if rows[k] >= column:
                                values[np.uint64(base + rows[k])] += K[6 * j + n, 6 * i + k]


@inlined
def _six(array: np.ndarray, i: int) -> tuple[int, ...]:
    return array[i, 0], array[i, 1], array[i, 2], array[i, 3], array[i, 4], array[i, 5]
