"""Generators above order 1 against the areas and surfaces that they stand for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import meshes


def area(mesh):
    total = 0.0
    for shape, _, nodes in mesh.by_shape():
        places, weights = shape.quadrature(mesh.order + 2)
        normals = np.cross(*shape.gradients(places)[:, None] @ mesh.points[nodes])
        total += np.sum(weights * np.linalg.norm(normals, axis=2))
    return total


def ball(u, v):
    ring = np.sin(np.pi * v) * np.exp(2j * np.pi * u)
    return ring.real, ring.imag, -np.cos(np.pi * v)


def assert_smooth_with_named_rims(mesh):
    assert len(mesh.patches[1]) == len(mesh.points)
    assert set(mesh.select_nodes(free_edge=True)) == set(np.concatenate([*mesh.node_sets.values()]))


@pytest.mark.parametrize("order", range(2, 9))
def test_coarse_shapes_are_smooth_and_gain_a_digit_of_their_area_with_each_order(order):
    size = {"radius": 3, "length": 2, "n_around": 6, "n_along": 2, "order": order}
    plate = {"width": 3, "height": 2, "n_x": 3, "n_y": 2, "order": order}
    for mesh, exact in (
        (meshes.rectangle(**plate), 6),
        (meshes.plate_with_hole(**plate, diameter=1, n_radial=2), 6 - np.pi / 4),
        (meshes.cylinder(**size), 12 * np.pi),
        (meshes.cone(**size, top_radius=1.5), 11.25 * np.pi),
        (meshes.panel(**size, angle=270), 9 * np.pi),
    ):
        assert mesh.order == order
        assert area(mesh) == pytest.approx(exact, rel=0.1**order)
        assert_smooth_with_named_rims(mesh)


@pytest.mark.parametrize("order", [2, 3, 6])
def test_poles_get_triangles_on_the_true_surface(order):
    mesh = meshes.parametric(ball, 12, 6, order=order)
    assert len(mesh.triangles) == 24
    assert np.linalg.norm(mesh.points, axis=1) == pytest.approx(1)
    assert np.allclose(mesh.normals, mesh.points, atol=0.25**order)
    assert area(mesh) == pytest.approx(4 * np.pi, rel=0.1**order)


@given(
    angle=st.floats(-400, 400),
    width=st.floats(8, 110),
    height=st.floats(8, 110),
    roundness=st.floats(0, 1, allow_subnormal=False),
    top_radius=st.floats(60, 140),
    order=st.integers(3, 5),
)
def test_any_cutout_removes_its_area(angle, width, height, roundness, top_radius, order):
    corner = roundness * min(width, height) / 2
    hole = meshes.Cutout(angle=angle, z=90, width=width, height=height, corner_radius=corner)
    size = {"radius": 100, "top_radius": top_radius, "length": 200, "n_around": 18, "n_along": 6}
    mesh = meshes.cone(**size, cutouts=[hole], order=order)
    closed = np.pi * (100 + top_radius) * np.hypot(200, top_radius - 100)
    assert closed - area(mesh) == pytest.approx(width * height - (4 - np.pi) * corner**2, rel=0.01)
    x, y, z = mesh.points.T
    np.testing.assert_allclose(np.hypot(x, y), 100 + (top_radius - 100) * z / 200)
    assert_smooth_with_named_rims(mesh)


def test_parts_of_different_orders_are_joined_at_the_highest():
    def lid(u, v):
        return u * np.cos(2 * np.pi * v), u * np.sin(2 * np.pi * v), 1

    wall = meshes.cylinder(radius=1, length=1, n_around=16, n_along=2, order=4)
    mesh = meshes.join({"wall": wall, "lid": meshes.parametric(lid, 2, 16)})
    assert set(mesh.select_nodes(free_edge=True)) == set(mesh.select_nodes(z=0))
    assert (mesh.order, area(mesh)) == (4, pytest.approx(3 * np.pi))


@pytest.mark.parametrize("order", [0, 9, 2.5, "4"])
def test_an_impossible_order_is_named(order):
    with pytest.raises(meshes.MeshError, match="order"):
        meshes.rectangle(width=1, height=1, n_x=1, n_y=1, order=order)
