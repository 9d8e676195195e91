"""Normals, centres and Jacobians of elements above order 1, and their insides from their edges."""

from functools import cache

import numpy as np

from meshes.geometry.cells import NO_AREA, unit
from meshes.geometry.shapes import Shape, by_shape, lobatto

#: Of the largest Jacobian. Where two sides of an element lie on one smooth rim, that of the corner
#: between them is zero but for the error of interpolation.
_STRAIGHT_CORNER = 0.02
_PARALLEL = 0.05  # the sine below which the two tangents at a node do not give its normal


def area_densities(gradients: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(m, k, 3): ∂x/∂ξ × ∂x/∂η of elements with these points (m, n, 3)."""
    return np.cross(*(gradients[:, None] @ points))


def centres(points: np.ndarray, element_nodes: np.ndarray) -> np.ndarray:
    groups = by_shape(element_nodes)
    return np.vstack([s.values(s.nodes.mean(axis=0)[None])[0] @ points[n] for s, _, n in groups])


def node_normals(points: np.ndarray, element_nodes: np.ndarray) -> np.ndarray:
    """The unit normal of each element at each of its nodes; zero where a row repeats."""
    normals = np.zeros((*element_nodes.shape, 3))
    for shape, elements, nodes in by_shape(element_nodes):
        at_nodes, inside = _gradients(shape)
        own = np.cross(*unit(at_nodes[:, None] @ points[nodes]))
        element, node = np.nonzero(np.einsum("eni,eni->en", own, own) < _PARALLEL**2)
        tangents = np.einsum("dkn,kni->dki", inside[:, node], points[nodes[element]])
        own[element, node] = np.cross(*tangents)
        normals[elements, : nodes.shape[1]] = unit(own)
    return normals


def side_normals(points: np.ndarray, element_nodes: np.ndarray) -> np.ndarray:
    """(m, 4, 3): each element's unit normal in the middle of the side that leaves each corner."""
    return np.vstack([
        unit(area_densities(s.gradients(s.nodes[s.edges[[0, 1, 2, -1]]].mean(axis=1)), points[n]))
        for s, _, n in by_shape(element_nodes)
    ])  # fmt: skip


def inverted(shape: Shape, points: np.ndarray) -> np.ndarray:
    """Which elements with these points (m, n, 3) have no area, or a Jacobian that turns over."""
    points = points - points[:, :1]
    at_nodes, inside = (area_densities(each, points) for each in _gradients(shape))
    mean = unit(inside.sum(axis=1))[..., None]
    at_nodes, inside = (at_nodes @ mean)[..., 0], (inside @ mean)[..., 0]
    return (inside.min(axis=1) <= NO_AREA * np.einsum("eni,eni->e", points, points)) | (
        at_nodes.min(axis=1) < -_STRAIGHT_CORNER * inside.max(axis=1)
    )


@cache
def _gradients(shape: Shape) -> tuple[np.ndarray, np.ndarray]:
    """At the nodes, and at the nodes moved as far inside as the outermost Gauss points lie."""
    centre, gauss = shape.nodes.mean(axis=0), np.polynomial.legendre.leggauss(shape.order + 1)[0]
    inside = centre + gauss[-1] * (shape.nodes - centre)
    return shape.gradients(shape.nodes), shape.gradients(inside)


@cache
def blending(shape: Shape) -> np.ndarray:
    """(n, corners × order): values at all nodes from those on the edges, by Gordon and Hall's
    transfinite interpolation and, in the triangle, by Szabó and Babuška's blending."""
    shares = Shape(shape.corners, 1).values(shape.nodes)
    matrix = np.eye(len(shape.nodes), shape.corners * shape.order)
    inside = slice(matrix.shape[1], None)
    matrix[inside, : shape.corners] = shares[inside]
    knots = lobatto(shape.order)[0][1:-1]
    for first, *inner, last in shape.edges if shape.order > 1 else ():
        a, b = shares[inside, first], shares[inside, last]
        near = a + b if shape.corners == 4 else np.ones_like(a)
        # An edge's departure from its chord is (1 − s²) times a polynomial in s.
        weights = np.vander((b - a) / near, len(knots)) @ np.linalg.inv(np.vander(knots))
        weights *= (4 * a * b / near)[:, None] / (1 - knots**2)
        matrix[inside, inner] += weights
        matrix[inside, first] -= weights @ (1 - knots) / 2
        matrix[inside, last] -= weights @ (1 + knots) / 2
    return matrix
