import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import STEEL
from shellfem.elements.shell.membrane import fully_integrated_share, smooth_faces

WEB = meshes.rectangle(width=400, height=40, n_x=8, n_y=2)
X, Y = WEB.points[:, 0] / 400, WEB.points[:, 1] / 40
WARPS = {
    "twisted": X * Y,
    "twisted about its middle": (2 * X - 1) * (2 * Y - 1),
    "bulged": np.sin(np.pi * X) * np.sin(np.pi * Y),
    "bowed": np.sin(np.pi * X),
    "wavy": np.sin(4 * np.pi * X) * (2 * Y - 1),
}


def share(mesh):
    return fully_integrated_share(mesh, smooth_faces(mesh))


def web(mesh, **options):
    loads = [sf.Force("right", fy=1)]
    return sf.Model(mesh, sf.Homogeneous(STEEL, 4), [sf.Support("left")], loads, **options)


def deflection(model):
    return sf.linear_static(model).displacement_of("right")[1]


@pytest.mark.parametrize("name", WARPS)
def test_a_warped_web_has_one_answer_and_does_not_lock(name):
    imperfect = web(WEB).with_imperfection(0.7 * WARPS[name])
    plain = meshes.Mesh(imperfect.mesh.points, WEB.quads, node_sets=WEB.node_sets)
    assert deflection(web(plain)) == pytest.approx(deflection(imperfect), rel=1e-9)
    assert deflection(imperfect) == pytest.approx(deflection(web(plain, membrane="enhanced")))
    assert deflection(imperfect) > 0.98 * 3 * 400**3 / (3 * 210_000 * 4 * 40**3 / 12)


def test_hinges_follow_the_imperfect_normals():
    def tip(mesh, w):
        supports = [sf.Support("left", "ux uy uz rx"), sf.Support("right", "uz rx")]
        model = sf.Model(mesh, sf.Homogeneous(STEEL, 4), supports, [sf.Pressure(1)])
        return sf.linear_static(model.with_imperfection(w)).displacement

    w = np.outer(8 * X * Y + 20 * X**2, [0, 0, 1])
    assert np.allclose(tip(WEB, w), tip(WEB.with_points(WEB.points + w), 0 * w), rtol=1e-8)


def tube(aspect_ratio):
    length = 4 * aspect_ratio * 20 * np.sin(np.pi / 24)
    return meshes.cylinder(radius=10, length=length, n_around=24, n_along=4)


@pytest.mark.parametrize(
    ("mesh_of", "values"),
    [
        (tube, np.linspace(2, 4, 81)),
        (
            lambda a: WEB.with_points(WEB.points + np.outer(a * WARPS["bowed"], [0, 0, 1])),
            np.linspace(0, 5, 81),
        ),
    ],
    ids=["slenderness", "curvature"],
)
def test_one_membrane_fades_into_the_other(mesh_of, values):
    shares = np.array([share(mesh_of(value)) for value in values])
    assert (shares.min(), shares.max()) == (0, 1)
    assert np.abs(np.diff(shares, axis=0)).max() < 0.07


@pytest.mark.parametrize(("radius", "length"), [(101.6, 202.29), (101.6, 155.89), (118.16, 148.62)])
def test_the_published_cylinders_keep_the_dissertations_element(radius, length):
    mesh = meshes.cylinder(radius=radius, length=length, n_around=200, n_along=100)
    x, y, z = mesh.points.T
    w = 0.3 * np.cos(3 * np.arctan2(y, x)) + 0.1 * np.cos(12 * np.arctan2(y, x)) * np.cos(z / 20)
    assert np.all(share(mesh) == 1)
    assert np.all(share(mesh.with_points(mesh.points + w[:, None] * mesh.normals)) == 1)


def test_the_flats_between_rounded_corners_are_enhanced_even_if_imperfect():
    def channel(u, v):
        s = 40 * u - 20  # along the section: a web of 20 between two arcs of radius 6
        angle = (s - np.clip(s, -10, 10)) / 6
        bulge = 0.1 * np.cos(np.pi * np.clip(s, -10, 10) / 20) * np.sin(2 * np.pi * v)
        return np.clip(s, -10, 10) + 6 * np.sin(angle), 40 * v, 6 * np.cos(angle) + bulge

    mesh = meshes.parametric(channel, 40, 30)
    across, shares = np.abs(mesh.centres[:, 0]), share(mesh)
    assert np.all(shares[across < 9] == 0)
    assert np.all(shares[across > 11] == 1)


def test_the_share_knows_neither_axes_nor_units():
    mesh = WEB.with_points(WEB.points + np.outer(2.5 * WARPS["bowed"], [0, 0, 1]))
    moved = mesh.with_points(1e-3 * mesh.points @ Rotation.from_rotvec([1, 2, 3]).as_matrix() + 5)
    assert 0.1 < share(mesh).max() < 0.9
    assert share(moved) == pytest.approx(share(mesh), abs=1e-8)
