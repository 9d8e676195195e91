from math import factorial

import numpy as np
import pytest

from meshes.geometry import MOST_ORDER, quadrilateral, triangle

SHAPES = [make(p) for make in (quadrilateral, triangle) for p in range(1, MOST_ORDER + 1)]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_shape_functions_reproduce_a_polynomial_of_their_order(shape):
    places, slope = np.random.default_rng(0).random((7, 2)) / 2, np.array([0.3, -0.4])
    at_nodes, base = (0.5 + shape.nodes @ slope) ** shape.order, 0.5 + places @ slope
    assert shape.values(shape.nodes) == pytest.approx(np.eye(len(at_nodes)), abs=1e-12)
    assert shape.values(places) @ at_nodes == pytest.approx(base**shape.order, abs=1e-13)
    gradient = np.outer(slope, shape.order * base ** (shape.order - 1))
    assert shape.gradients(places) @ at_nodes == pytest.approx(gradient, abs=1e-12)
    assert shape.nodes[shape.reversed] == pytest.approx(shape.nodes[:, ::-1])


@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_triangles_quadrature_has_its_degree(count):
    places, weights = triangle(1).quadrature(count)
    for i in range(2 * count):
        j = 2 * count - 1 - i
        exact = factorial(i) * factorial(j) / factorial(i + j + 2)
        assert weights @ np.prod(places ** [i, j], axis=1) == pytest.approx(exact)
