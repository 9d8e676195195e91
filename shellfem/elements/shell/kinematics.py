"""The modes of a field over an element, and the products of modes that strains are made of."""

from typing import NamedTuple

import numpy as np

from shellfem.runtime.jit import inlined
from shellfem.runtime.vectors import Vector, blend, dot, minus, plus, row, times

Corners = tuple[Vector, Vector, Vector, Vector]
Modes = tuple[Vector, Vector, Vector]
Five = tuple[float, float, float, float, float]


class Elements(NamedTuple):
    nodes: np.ndarray  # (m, 4)
    directors: np.ndarray  # (m, 4): each corner's director among the vectors
    taper: np.ndarray  # (m, 2): the share of the ξ and η modes in the raw ξη mode
    stiffness: np.ndarray  # (m, 10, 10): membrane and bending, integrated over the element
    shear_stiffness: np.ndarray  # (m, 4, 4)


@inlined
def corners(field: np.ndarray, index: np.ndarray, e: int) -> Corners:
    i, j, k, n = index[e, 0], index[e, 1], index[e, 2], index[e, 3]
    return row(field, i), row(field, j), row(field, k), row(field, n)


@inlined
def modes(v: Corners, taper: tuple[float, float]) -> Modes:
    rising, falling = minus(v[2], v[0]), minus(v[1], v[3])
    a, b = times(0.25, plus(rising, falling)), times(0.25, minus(rising, falling))
    twist = plus(minus(v[0], v[1]), minus(v[2], v[3]))
    return a, b, blend((0.25, -taper[0], -taper[1]), (twist, a, b))


@inlined
def corner_weights(corner: int, taper: tuple[float, float]) -> Vector:
    """What a corner contributes to each mode."""
    xi = 0.25 if corner == 1 or corner == 2 else -0.25
    eta = 0.25 if corner >= 2 else -0.25
    return xi, eta, 4 * xi * eta - taper[0] * xi - taper[1] * eta


@inlined
def products(u: Modes, v: Modes) -> Five:
    """u,α · v,β as its mean over the element (ξξ, ηη, ξη + ηξ) and its two linear parts."""
    twist = dot(u[2], v[2]) / 3
    return (
        dot(u[0], v[0]) + twist,
        dot(u[1], v[1]) + twist,
        dot(u[0], v[1]) + dot(u[1], v[0]),
        dot(u[0], v[2]) + dot(u[2], v[0]),
        dot(u[1], v[2]) + dot(u[2], v[1]),
    )


@inlined
def product_rates(u: Modes, w: Vector, e: Vector) -> Five:
    """`products` of u with the modes of one corner, of weights w, moving along e."""
    a, b, c = dot(u[0], e), dot(u[1], e), dot(u[2], e)
    twist = c * w[2] / 3
    return (
        a * w[0] + twist,
        b * w[1] + twist,
        a * w[1] + b * w[0],
        a * w[2] + c * w[0],
        b * w[2] + c * w[1],
    )


@inlined
def stress_times(stresses: np.ndarray, e: int, first: int, w: Vector) -> Vector:
    """Five stresses, as the symmetric matrix that pairs modes in `products`, times w."""
    aa, bb, ab = stresses[e, first], stresses[e, first + 1], stresses[e, first + 2]
    ac, bc = stresses[e, first + 3], stresses[e, first + 4]
    return blend(w, ((aa, ab, ac), (ab, bb, bc), (ac, bc, (aa + bb) / 3)))
