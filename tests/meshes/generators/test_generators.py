import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import meshes
import shellfem as sf
from meshes.geometry import area_vectors, edges


def area(mesh):
    return np.linalg.norm(area_vectors(mesh.points, mesh.cells), axis=1).sum()


def free_nodes(mesh):
    pairs, counts = edges(mesh.cells)
    return set(pairs[counts == 1].ravel())


def test_a_cone_and_a_panel_have_their_areas_and_edges():
    cone = meshes.cone(radius=3, top_radius=1.5, length=2, n_around=100, n_along=3)
    assert area(cone) == pytest.approx(np.pi * 4.5 * 2.5, rel=1e-3)
    np.testing.assert_allclose(cone.normals[:, 2], 0.6, atol=1e-3)
    panel = meshes.panel(radius=3, length=2, angle=90, n_around=20, n_along=3)
    assert area(panel) == pytest.approx(3 * np.pi, rel=1e-3)
    for name, column, value in (("left", 1, 0), ("right", 0, 0), ("bottom", 2, 0), ("top", 2, 2)):
        np.testing.assert_allclose(panel.points[panel.node_sets[name], column], value, atol=1e-12)


def test_a_plate_with_a_hole():
    plate = meshes.plate_with_hole(width=3, height=2, diameter=1, n_x=18, n_y=11, n_radial=5)
    assert area(plate) == pytest.approx(6 - np.pi / 4, rel=1e-3)
    np.testing.assert_allclose(plate.normals[:, 2], 1)
    sets = plate.node_sets
    np.testing.assert_allclose(
        np.linalg.norm(plate.points[sets["hole"]] - [1.5, 1, 0], axis=1), 0.5
    )
    assert [len(sets[name]) for name in ("left", "right", "bottom", "top")] == [12, 12, 19, 19]
    assert free_nodes(plate) == set(np.concatenate(list(sets.values())))


@given(
    angle=st.floats(-400, 400),
    z=st.floats(70, 130),
    width=st.floats(4, 110),
    height=st.floats(4, 110),
    roundness=st.floats(0, 1),
    top_radius=st.floats(60, 140),
    refinement=st.floats(1, 4),
)
def test_any_cutout_removes_its_area_and_leaves_sound_quadrilaterals(
    angle, z, width, height, roundness, top_radius, refinement
):
    corner = roundness * min(width, height) / 2
    hole = meshes.Cutout(
        angle=angle, z=z, width=width, height=height, corner_radius=corner, refinement=refinement
    )
    size = {"radius": 100, "top_radius": top_radius, "length": 200, "n_around": 80, "n_along": 24}
    closed, mesh = meshes.cone(**size), meshes.cone(**size, cutouts=[hole])
    removed = width * height - (4 - np.pi) * corner**2
    assert area(closed) - area(mesh) == pytest.approx(removed, rel=0.04, abs=5)
    x, y, height = mesh.points.T
    np.testing.assert_allclose(np.hypot(x, y), 100 + (top_radius - 100) * height / 200)
    assert np.all(mesh.normals[:, 0] * x + mesh.normals[:, 1] * y > 0)
    assert free_nodes(mesh) == set(np.concatenate(list(mesh.node_sets.values())))
    centre = (x + 1j * y)[mesh.node_sets["cutout_1"]].mean() / np.exp(1j * np.radians(angle))
    assert abs(np.angle(centre)) < 0.01
    assert len(mesh.points) - len(edges(mesh.cells)[0]) + len(mesh.quads) == -1  # Euler's formula


@pytest.mark.parametrize("refinement", [1, 3])
def test_the_elements_are_graded_from_a_hole_to_the_grid(refinement):
    hole = meshes.Cutout(angle=45, z=100, width=60, height=60, refinement=refinement)
    size = {"radius": 400 / np.pi, "length": 200, "angle": 90, "n_around": 40, "n_along": 39}
    mesh = meshes.panel(**size, cutouts=[hole])
    assert len(mesh.node_sets["cutout_1"]) == pytest.approx(np.pi * 60 / 5 * refinement, rel=0.1)
    assert {len(mesh.node_sets[name]) for name in ("left", "right", "bottom", "top")} == {41}
    assert {3, 5} <= set(np.bincount(mesh.quads.ravel()))  # not a mapped grid
    sides = np.diff(mesh.points[mesh.quads[:, [0, 1, 2, 3, 0]]], axis=1)
    sides /= np.linalg.norm(sides, axis=2, keepdims=True)
    assert np.abs(np.sum(sides * np.roll(sides, 1, axis=1), axis=2)).max() < np.cos(np.radians(35))


def test_the_stresses_around_a_small_hole_are_kirschs():
    """The nearly flat panel is twenty holes wide."""
    hole = meshes.Cutout(angle=0.005, z=100, width=10, height=10, refinement=20)
    size = {"radius": 200 / np.radians(0.01), "length": 200, "angle": 0.01}
    mesh = meshes.panel(**size, n_around=40, n_along=40, cutouts=[hole])
    mesh = mesh.with_sets({"all": np.arange(len(mesh.points)), "one": mesh.node_sets["bottom"][:1]})
    model = sf.Model(
        mesh,
        sf.Homogeneous(sf.Isotropic(E=1000, nu=0.3), thickness=1),
        [sf.Support("all", "ux ry rz"), sf.Support("bottom", "uz"), sf.Support("one", "uy")],
        [sf.EdgeLoad("top", fz=1.0)],
    )
    _, y, z = (mesh.points[mesh.quads].mean(axis=1) - 100).T
    a, turn = 25 / (y**2 + z**2), np.exp(2j * np.arctan2(y, z))
    radial = (1 - a + (1 - 4 * a + 3 * a**2) * turn.real) / 2
    hoop = (1 + a - (1 + 3 * a**2) * turn.real) / 2
    shear = (1 + 2 * a - 3 * a**2) * turn.imag / 2
    exact = np.sqrt(radial**2 - radial * hoop + hoop**2 + 3 * shear**2)
    assert exact.max() > 2.7
    np.testing.assert_allclose(sf.linear_static(model).von_mises, exact, atol=0.05)


def test_a_ring_too_coarse_for_cutouts_is_named():
    hole = meshes.Cutout(angle=10, z=200, width=5, height=5)
    with pytest.raises(meshes.MeshError, match="raise n_around from 6"):
        meshes.cylinder(radius=10, length=400, n_around=6, n_along=20, cutouts=[hole])


@pytest.mark.parametrize(
    ("holes", "message"),
    [
        ([{"z": 10}], "must lie on the shell"),
        ([{"angle": 200}], "must lie on the shell"),
        ([{}, {"angle": 68}], "'cutout_1' and 'cutout_2' are too close"),
        ([{"name": "top"}], "already a node set 'top'"),
        ([{"corner_radius": 20}], "half the smaller side"),
        ([{"width": 0}], "positive sides"),
        ([{"width": 0.02}], "too narrow"),
        ([{"refinement": 0.5}], "between 1 and 20"),
    ],
)
def test_an_impossible_cutout_is_named(holes, message):
    usual = {"angle": 50, "z": 100, "width": 30, "height": 30}
    size = {"radius": 100, "length": 200, "angle": 120, "n_around": 20, "n_along": 20}
    with pytest.raises(meshes.MeshError, match=message):
        meshes.panel(**size, cutouts=[meshes.Cutout(**usual | hole) for hole in holes])


def test_edges_of_one_name_make_one_set():
    mesh = meshes.parametric(lambda u, v: (u, v, 0), 2, 2, edges=["rim"] * 4)
    assert mesh.node_sets["rim"].tolist() == [0, 1, 2, 3, 5, 6, 7, 8]
    with pytest.raises(meshes.MeshError, match="edges must be four names"):
        meshes.parametric(lambda u, v: (u, v, 0), 2, 2, edges=["rim"])


@pytest.mark.parametrize("tolerance", [-1e-6, np.nan])
def test_join_refuses_a_tolerance_that_is_no_distance(tolerance):
    plate = meshes.rectangle(width=1, height=1, n_x=1, n_y=1)
    with pytest.raises(meshes.MeshError, match="tolerance must be a distance"):
        meshes.join({"plate": plate}, tolerance=tolerance)
