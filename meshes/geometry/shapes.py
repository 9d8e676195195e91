"""The reference quadrilateral and triangle of any order, and their shape functions.

Nodes lie at Gauss–Lobatto places. The corners come first, then the inner nodes of each edge in
turn, then those inside.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss, legvander

MOST_ORDER = 8  # beyond it, an element's dense matrix costs more than smaller elements do
_IMAGINARY = 1e-30  # a complex step, which differentiates a polynomial without cancellation


@cache
def lobatto(order: int) -> tuple[np.ndarray, np.ndarray]:
    """The order + 1 Gauss–Lobatto places on [−1, 1], and their weights."""
    highest = Legendre.basis(order)
    places = np.r_[-1.0, np.sort(highest.deriv().roots()), 1.0]
    places = (places - places[::-1]) / 2
    return places, 2 / (order * (order + 1) * highest(places) ** 2)


@dataclass(frozen=True)
class Shape:
    """The square [−1, 1]², or the triangle with the corners (0, 0), (1, 0) and (0, 1)."""

    corners: int
    order: int

    @cached_property
    def lattice(self) -> np.ndarray:
        """(n, 2): each node's whole steps along ξ and η from the first corner."""
        p, square = self.order, self.corners == 4
        corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)] if square else [(0, 0), (1, 0), (0, 1)])
        sides = np.roll(corners, -1, axis=0) - corners
        on_edges = [p * corners[c] + k * sides[c] for c in range(self.corners) for k in range(1, p)]
        inside = [(i, j) for j in range(1, p) for i in range(1, p if square else p - j)]
        return np.array([*(p * corners), *on_edges, *inside])

    @cached_property
    def nodes(self) -> np.ndarray:
        """(n, 2): ξ and η. Those of the triangle are Blyth and Pozrikidis' Lobatto grid."""
        places = lobatto(self.order)[0]
        if self.corners == 4:
            return places[self.lattice]
        shares = (1 + places[np.c_[self.lattice, self.order - self.lattice.sum(axis=1)]]) / 2
        return shares[:, :2] + (1 - shares.sum(axis=1, keepdims=True)) / 3

    @cached_property
    def edges(self) -> np.ndarray:
        """(corners, order + 1): the nodes along the edge that leaves each corner."""
        ends = np.arange(self.corners)
        inner = self.corners + np.arange(self.corners * (self.order - 1))
        return np.c_[ends, inner.reshape(self.corners, -1), np.roll(ends, -1)]

    @cached_property
    def reversed(self) -> np.ndarray:
        """The order of the nodes that gives the opposite normal."""
        return (self.lattice[:, None, ::-1] == self.lattice).all(axis=2).argmax(axis=1)

    def values(self, places: np.ndarray) -> np.ndarray:
        """(k, n): the shape functions at the places (k, 2)."""
        return self._polynomials(np.asarray(places, float)) @ self._coefficients

    def gradients(self, places: np.ndarray) -> np.ndarray:
        """(2, k, n): their derivatives along ξ and η."""
        steps = [self._polynomials(places + 1j * _IMAGINARY * axis).imag for axis in np.eye(2)]
        return np.array(steps) / _IMAGINARY @ self._coefficients

    def quadrature(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """count² places and their weights, exact up to the degree 2 count − 1."""
        xi, weights = leggauss(count)
        if self.corners == 4:
            return grid(xi, xi), np.outer(weights, weights).ravel()
        from scipy.special import roots_jacobi

        eta, tapered = roots_jacobi(count, 1, 0)
        along, up = (1 + grid(xi, eta).T) / 2
        return np.c_[along * (1 - up), up], np.outer(tapered, weights).ravel() / 8

    def _polynomials(self, places: np.ndarray) -> np.ndarray:
        """A well-conditioned basis: Legendre's on the square, Bernstein's on the triangle."""
        (xi, eta), (i, j), p = places.T, self.lattice.T, self.order
        if self.corners == 4:
            return legvander(xi, p)[:, i] * legvander(eta, p)[:, j]
        a, b, c = (np.vander(share, p + 1, increasing=True) for share in (xi, eta, 1 - xi - eta))
        return a[:, i] * b[:, j] * c[:, p - i - j]

    @cached_property
    def _coefficients(self) -> np.ndarray:
        return np.linalg.inv(self._polynomials(self.nodes))

    def __reduce__(self) -> tuple[object, ...]:
        return (quadrilateral if self.corners == 4 else triangle), (self.order,)


@cache
def quadrilateral(order: int) -> Shape:
    return Shape(4, order)


@cache
def triangle(order: int) -> Shape:
    return Shape(3, order)


def grid(xi: np.ndarray, eta: np.ndarray) -> np.ndarray:
    """(k, 2): every pair of the two, with ξ running fastest."""
    return np.stack(np.meshgrid(xi, eta), axis=-1).reshape(-1, 2)


def padded(rows: np.ndarray, width: int) -> np.ndarray:
    """Rows that repeat their last entry up to this width."""
    return rows[:, np.minimum(np.arange(width), rows.shape[1] - 1)]


def by_shape(
    element_nodes: np.ndarray, elements: np.ndarray | None = None
) -> Iterator[tuple[Shape, np.ndarray, np.ndarray]]:
    """The quadrilaterals among the elements and then the triangles, whose rows repeat their last
    node: each with its shape, its elements and their nodes."""
    order = round(element_nodes.shape[1] ** 0.5) - 1
    elements = np.arange(len(element_nodes)) if elements is None else np.asarray(elements)
    short = element_nodes[elements, -1] == element_nodes[elements, -2]
    for shape, own in (quadrilateral(order), elements[~short]), (triangle(order), elements[short]):
        if own.size:
            yield shape, own, element_nodes[own, : len(shape.nodes)]
