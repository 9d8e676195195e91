"""`with_order` and `refine` against the true surface, on meshes as untidy as a file's."""

import warnings

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import meshes
from benchmarks.verification.shapes import Elements, i_beam, triangulated
from meshes.refinement import refine

pytestmark = pytest.mark.filterwarnings("error::meshes.MeshWarning")
TURN, SHIFT = Rotation.from_rotvec([0.4, -1.1, 0.7]).as_matrix(), 50
QUADS, TRIANGLES, UNTIDY = Elements(), Elements(1, 1), Elements(1, 0.5, 0.2)
KINK = np.tan(np.radians(10))  # below the fold angle


def scrambled(mesh, decimals=15):
    """Turned, moved and renumbered, with any corner first and some cells flipped."""
    rng = np.random.default_rng(0)
    old = rng.permutation(len(mesh.points))
    new = np.argsort(old)
    quads, triangles = (
        [np.roll(new[row], rng.integers(4))[:: rng.choice([1, 1, 1, -1])] for row in cells]
        for cells in map(rng.permutation, (mesh.quads, mesh.triangles))
    )
    points = np.round(mesh.points[old] @ TURN.T + SHIFT, decimals)
    with warnings.catch_warnings(action="ignore"):
        return meshes.Mesh(points, quads, triangles=triangles, fold_angle=mesh.fold_angle)


def farthest(mesh, distance, order=4, splits=1, decimals=15):
    points = refine(scrambled(mesh, decimals), order=order, splits=splits).mesh.points
    return np.abs(distance(*((points - SHIFT) @ TURN).T)).max()


def revolved(profile, n_around, n_along, elements=QUADS):
    def surface(u, v):
        radius, z = profile(v)
        return radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), z

    return elements.on(surface, n_around, n_along)


def tube(n_around=24, n_along=4, elements=QUADS):
    return revolved(lambda v: (1, 2 * v), n_around, n_along, elements)


def off_tube(x, y, z):
    return np.hypot(x, y) - 1


def ball(count):
    """Triangles between points on a spiral."""
    k = np.arange(count) + 0.5
    z, angle = 1 - 2 * k / count, np.pi * (1 + 5**0.5) * k
    points = np.c_[np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]
    with warnings.catch_warnings(action="ignore"):
        return meshes.Mesh(points, triangles=ConvexHull(points).simplices)


def capsule(v):
    up = np.pi * (v - 0.5).clip(min=0)
    return np.cos(up), np.minimum(4 * v - 2, 0) + np.sin(up)


def can(v):
    return np.interp(3 * v, range(4), [0, 1, 1, 0]), np.interp(3 * v, range(4), [0, 0, 1, 1])


def hexagon(u, v):
    rim = np.interp(6 * u, range(7), np.exp(1j * np.pi / 3 * np.arange(7)))
    return rim.real, rim.imag, v


def off_hexagon(x, y, z):
    normals = np.exp(1j * np.pi / 3 * (np.arange(6) + 0.5))
    return np.outer(x + 1j * y, normals).real.max(axis=1) - 0.75**0.5


DOOR = meshes.Cutout(angle=0, z=1, width=0.8, height=0.6, corner_radius=0.2)
EXACT = {
    "one ring": (lambda: tube(16, 1), off_tube),
    "untidy tube": (lambda: tube(elements=UNTIDY), off_tube),
    "tube with a door": (
        lambda: meshes.cylinder(radius=1, length=2, n_around=24, n_along=8, cutouts=[DOOR]),
        off_tube,
    ),
    "ball": (lambda: ball(100), lambda x, y, z: np.hypot(np.hypot(x, y), z) - 1),
    "cone with its apex": (
        lambda: revolved(lambda v: (1 - v, v), 16, 4),
        lambda x, y, z: np.hypot(x, y) + z - 1,
    ),
    "tube with a dome": (
        lambda: revolved(capsule, 24, 12),
        lambda x, y, z: np.hypot(np.hypot(x, y), z.clip(min=0)) - 1,
    ),
    "tube with lids": (
        lambda: revolved(can, 20, 9),
        lambda x, y, z: np.maximum(off_tube(x, y, z), np.abs(z - 0.5) - 0.5),
    ),
    "tube with a kink": (
        lambda: revolved(lambda v: (1 - KINK * (2 * v - 1).clip(min=0), 2 * v - 1), 20, 10),
        lambda x, y, z: off_tube(x, y, z) + KINK * z.clip(min=0),
    ),
    "tube with a rib": (
        lambda: meshes.join({"wall": tube(), "rib": revolved(lambda v: (1 - v / 5, 1), 24, 1)}),
        lambda x, y, z: np.minimum(np.abs(off_tube(x, y, z)), np.abs(z - 1)),
    ),
    "hexagonal tube": (lambda: meshes.parametric(hexagon, 12, 3), off_hexagon),
    "I-beam": (
        lambda: i_beam(10, 2, 2, 5, Elements(1, 0.5)),
        lambda x, y, z: np.minimum(np.abs(y), np.abs(np.abs(z) - 1)),
    ),
}


@pytest.mark.parametrize(("order", "splits"), [(4, 1), pytest.param(3, 2, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", EXACT)
def test_planes_and_quadrics_are_recovered_exactly(name, order, splits):
    make, distance = EXACT[name]
    assert farthest(make(), distance, order, splits) < 1e-8


def test_rounded_coordinates_are_not_amplified():
    assert farthest(tube(elements=UNTIDY), off_tube, decimals=4) < 2e-4


def test_a_round_hole_gets_round_and_the_corners_stay():
    plate = meshes.plate_with_hole(width=3, height=3, diameter=1, n_x=3, n_y=3, n_radial=3)
    mesh = triangulated(plate, 0.5).with_order(3)
    x, y, _ = (mesh.points - 1.5).T
    hole, rim = mesh.node_sets["hole"], mesh.select_nodes(free_edge=True, near=(0, 0, 0))
    assert np.hypot(x, y)[hole] == pytest.approx([0.5] * 36)
    assert np.maximum(np.abs(x), np.abs(y))[rim] == pytest.approx([1.5] * 36)


@pytest.mark.parametrize("elements", [QUADS, UNTIDY], ids=str)
def test_another_surface_converges_faster_than_the_fourth_power(elements):
    def height(x, y):
        return 0.2 * np.sin(3 * x) * np.cos(2 * y)

    def error(n):
        mesh = elements.on(lambda u, v: (u, v, height(u, v)), n, n)
        return farthest(mesh, lambda x, y, z: z - height(x, y))

    with warnings.catch_warnings(action="ignore"):  # so coarse a mesh may have folds
        assert error(3) < 0.015  # flat elements are off by 0.03
    assert error(12) < error(6) / 2**4


def test_a_narrow_twisted_strip_does_not_bulge():
    def twisted(u, v):
        return 12 * u, (v - 0.5) * np.cos(np.pi / 2 * u), (v - 0.5) * np.sin(np.pi / 2 * u)

    def distance(x, y, z):
        return z * np.cos(np.pi * x / 24) - y * np.sin(np.pi * x / 24)

    assert farthest(meshes.parametric(twisted, 12, 2), distance) < 2e-6


@pytest.mark.slow
def test_poor_fits_on_a_coarse_torus_turn_no_element_over():
    def circle(v):
        return 3 + np.cos(2 * np.pi * v), np.sin(2 * np.pi * v)

    def distance(x, y, z):
        return np.hypot(np.hypot(x, y) - 3, z) - 1

    assert farthest(revolved(circle, 32, 16, TRIANGLES), distance, 3, 2) < 0.04


def test_a_sliver_stays_flat_with_a_warning():
    with pytest.warns(meshes.MeshWarning) as caught:
        tube(16, 5, Elements(1, 0.5, 0.3)).with_order(4)
    assert "element 102: too thin for curved edges" in str(caught[-1].message)


@pytest.mark.parametrize("make", [lambda: tube(12), lambda: tube(6), lambda: ball(20)])
def test_facets_that_stay_folds_are_named(make):
    with pytest.warns(meshes.MeshWarning) as caught:
        make().with_order(2)
    assert "above the fold_angle of 25°" in str(caught[0].message)


def test_a_larger_fold_angle_makes_a_coarse_tube_round():
    coarse = tube(8)
    assert farthest(meshes.Mesh(coarse.points, coarse.quads, fold_angle=50), off_tube) < 1e-8


def test_a_curved_mesh_is_raised_and_split_on_its_true_surface():
    mesh = tube(8, 2, Elements(2, 0.5))
    for order, splits in (5, 1), (2, 3), (1, 4):
        finer = refine(mesh, order=order, splits=splits).mesh
        assert np.abs(off_tube(*finer.points.T)).max() < 1e-8


@pytest.mark.parametrize(("start", "order", "splits"), [(1, 3, 1), (2, 4, 2), (3, 3, 3), (4, 2, 1)])
def test_a_refinement_carries_fields_sets_and_folds(start, order, splits):
    mesh = i_beam(4, 2, 2, 2, Elements(start, 0.5))
    found = refine(mesh, order=order, splits=splits)
    (x, y, z), new = mesh.points.T, found.mesh
    at_x, at_y, at_z = new.points.T
    field = found.interpolation @ (x**start + y + z)
    assert field == pytest.approx(at_x**start + at_y + at_z)
    assert np.array_equal(new.points[found.kept[found.kept >= 0]], mesh.points[found.kept >= 0])
    assert set(new.node_sets["tip"]) == set(np.flatnonzero(at_x > 4 - 1e-9))
    assert set(new.element_sets["web"]) == set(new.select_elements(y=0))
    assert len(new.patches[1]) - len(new.points) == 2 * (2 * order * splits + 1)
    assert np.bincount(found.parents).tolist() == [splits**2] * len(mesh.cells)
