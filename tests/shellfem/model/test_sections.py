import numpy as np
import pytest

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import CARBON, STEEL
from benchmarks.verification.shapes import near, triangulated

PLAIN = sf.Isotropic(1000.0, 0.0)
STRIP = meshes.rectangle(width=10, height=1, n_x=20, n_y=2).with_sets({"pin": near(0, 0, 0)})
PULL = [sf.EdgeLoad("right", fx=1)]


def pulled(section, mesh=STRIP):
    """Statically determinate, so that the resultants are uniform."""
    supports = [sf.Support("pin", "ux uy uz rx ry"), sf.Support("far", "uy")]
    mesh = mesh.with_sets({"far": near(10, 0, 0)})
    return sf.linear_static(sf.Model(mesh, section, supports, [*PULL, sf.EdgeLoad("left", fx=-1)]))


def test_a_cross_ply_strip_in_tension_curls_towards_its_stiff_ply():
    fibre = sf.Orthotropic(E1=100, E2=10, nu12=0, G12=5, G13=5, G23=5)
    state = pulled(sf.Laminate([sf.Ply(fibre, 0.1, 0), sf.Ply(fibre, 0.1, 90)], (1, 0, 0)))
    strain, curvature = np.linalg.solve([[11, -0.45], [-0.45, 0.11 / 3]], [1, 0])
    assert curvature > 0  # the soft upper ply stretches more
    assert state.displacement_of("right") == pytest.approx(
        [10 * strain, 0, -50 * curvature], abs=1e-6
    )
    assert np.allclose(state.ply_stresses[:, 0, 0, 0], 100 * (strain - 0.1 * curvature))
    assert np.allclose(state.ply_stresses[:, 1, 1, 1], 10 * (strain + 0.1 * curvature))


def test_an_offset_section_bends_under_a_pull_at_the_mesh():
    state = pulled(sf.Homogeneous(PLAIN, 0.2, offset=0.1))
    assert np.allclose(state.ply_stresses[:, 0, :, 0], [4 / 0.2, -2 / 0.2])
    assert np.allclose(state.von_mises, 4 / 0.2)


def test_off_axis_stresses_and_tsai_hill():
    strength = sf.Strength(Xt=1500, Xc=1000, Yt=40, Yc=200, S=70)
    material = sf.Orthotropic(**vars(CARBON) | {"strength": strength})
    state = pulled(sf.Laminate([sf.Ply(material, 0.1, 30)], (1, 0, 0)))
    along, across, shear = 7.5, 2.5, -10 * np.sqrt(3) / 4
    assert np.allclose(state.ply_stresses, [along, across, shear])
    index = (along / 1500) ** 2 - along * across / 1500**2 + (across / 40) ** 2 + (shear / 70) ** 2
    assert np.allclose(state.tsai_hill, index)
    assert np.allclose(state.fibre_directions, [np.sqrt(0.75), 0.5, 0])
    with pytest.raises(sf.ModelError, match="strength"):
        _ = pulled(sf.Homogeneous(PLAIN, 1)).tsai_hill


@pytest.mark.parametrize(
    "section",
    [
        sf.Homogeneous(PLAIN, lambda x, y, z: 1 + x / 10),
        sf.Homogeneous(PLAIN, 1 + STRIP.points[:, 0] / 10),
        sf.Homogeneous(sf.Isotropic(1000 + 100 * STRIP.centres[:, 0], 0), 1),
    ],
)
def test_a_tapered_bar(section):
    assert pulled(section).displacement_of("right")[0] == pytest.approx(np.log(2) / 100, rel=2e-4)


def test_a_ply_angle_that_varies():
    fibre = sf.Orthotropic(E1=100, E2=10, nu12=0, G12=5, G13=5, G23=5)
    ply = sf.Ply(fibre, 1, angle=lambda x, y, z: np.where(x < 4, 0, 90))
    assert pulled(sf.Laminate([ply], (1, 0, 0))).displacement_of("right")[0] == pytest.approx(0.64)


def test_sections_by_element_set():
    mesh = STRIP.with_sets(element_sets={"a": lambda x, y, z: x < 4, "b": lambda x, y, z: x > 4})
    thin, thick = sf.Homogeneous(PLAIN, 1), sf.Laminate([sf.Ply(PLAIN, 1)] * 2)
    state = pulled({"a": thin, "b": thick}, mesh)
    assert state.displacement_of("right")[0] == pytest.approx(0.007)
    assert np.isnan(state.ply_stresses[mesh.element_sets["a"], 1]).all()
    with pytest.raises(sf.ModelError, match="no section on elements 8, 9"):
        sf.Model(mesh, {"a": thin})


@pytest.mark.parametrize("triangles", [0, 0.5])
def test_node_order_and_flipped_elements_change_nothing(triangles):
    mesh = meshes.cylinder(radius=10, length=10, n_around=24, n_along=4)
    mesh = triangulated(mesh, triangles) if triangles else mesh
    rng = np.random.default_rng(0)
    quads = np.array([np.roll(quad, rng.integers(4)) for quad in mesh.quads])
    quads[[0, 17]] = quads[[0, 17], ::-1]
    with pytest.warns(meshes.MeshWarning):
        shuffled = meshes.Mesh(
            mesh.points, quads, triangles=np.roll(mesh.triangles, 1, 1), node_sets=mesh.node_sets
        )
    section = sf.Laminate([sf.Ply(CARBON, 0.1, 30), sf.Ply(CARBON, 0.1, 90)], (0, 0, 1))
    bumps = 0.05 * rng.standard_normal(len(mesh.points))
    first, second = (
        sf.linear_static(
            sf.Model(m, section, [sf.Support("bottom")], [sf.Pressure(1)]).with_imperfection(bumps)
        )
        for m in (mesh, shuffled)
    )
    assert np.allclose(first.displacement, second.displacement, atol=1e-10)
    assert np.allclose(first.ply_stresses, second.ply_stresses, atol=1e-6)
    assert np.allclose(first.fibre_directions, second.fibre_directions)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sf.Homogeneous(STEEL, thickness=-0.1), "thickness must be positive, not -0.1"),
        (lambda: sf.Homogeneous(STEEL, "thin"), "thickness must be a number"),
        (lambda: sf.Homogeneous(STEEL, lambda x, y, z: 9 - x), "not positive on elements 18, 19"),
        (lambda: sf.Homogeneous(STEEL, np.ones(7)), "63 nodes and 40 elements"),
        (lambda: sf.Isotropic(E=0, nu=0.3), "E must be positive"),
        (lambda: sf.Isotropic(E=np.nan, nu=0.3), "E must be finite"),
        (lambda: sf.Isotropic(E=1, nu=0.7), "nu must be above"),
        (lambda: sf.Orthotropic(**vars(CARBON) | {"nu12": 4}), "nu12 must be smaller"),
        (lambda: sf.Laminate([sf.Ply(CARBON, 1)]), "needs a direction"),
        (lambda: sf.Laminate([sf.Ply(CARBON, 1)], (0, 0, 1)), "within 1° of the normal"),
        (lambda: sf.Laminate([]), "one or more"),
        (lambda: STEEL, "A section is a Homogeneous or a Laminate"),
    ],
)
def test_bad_sections_are_named(make, message):
    with pytest.raises(sf.ModelError, match=message):
        sf.Model(STRIP, make())
