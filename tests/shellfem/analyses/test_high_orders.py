"""Every analysis on elements of high order, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve
from scipy.spatial.transform import Rotation
from scipy.special import ellipk

import meshes
import shellfem as sf
from benchmarks.verification.nonlinear import hinged_roof
from benchmarks.verification.shapes import Elements

SHEET = sf.Homogeneous(sf.Isotropic(1.2e6, 0, density=1), 0.1)  # EI = 100
EULER = np.pi**2 * 100 / 20**2
CLAMP = [sf.Support("left")]
OTHERS = [pytest.param(each, marks=pytest.mark.slow) for each in (Elements(5), Elements(6, 1))]


@pytest.fixture(params=[Elements(4, 0.5), *OTHERS], ids=str)
def elements(request):
    return request.param


def strip(elements, supports=CLAMP, loads=(), section=SHEET, n=3):
    return sf.Model(elements.on(lambda u, v: (10 * u, v, 0), n, 1), section, supports, loads)


def column(elements):
    return strip(elements, loads=[sf.EdgeLoad("right", fx=-EULER)])


def test_the_bifurcations_of_a_column(elements):
    model = column(elements)
    found = [point.factor for point in sf.follow_path(model, 12, steps=1).stability_points]
    assert found == pytest.approx([1, 9], rel=2e-3)
    for shape in False, True:
        linear = sf.linear_buckling(model, 2, initial_displacement=shape)
        assert linear.factors == pytest.approx([1, 9], rel=1e-3)


def test_the_secondary_branch_of_a_column_is_the_elastica(elements):
    model = column(elements)
    start = sf.switch_branch(sf.critical_point(model), amplitude=0.1)
    path = sf.follow_path(model, 2.0, start=start, steps=5)
    modulus = np.array([np.sin(abs(state.rotation_of("right")[1]) / 2) for state in path])
    assert path.factors == pytest.approx((2 / np.pi * ellipk(modulus**2)) ** 2, rel=1e-3)
    tip = 20 * modulus[-1] / ellipk(modulus[-1] ** 2)
    assert path[-1].displacement_of("right")[2] == pytest.approx(tip, rel=1e-3)


def test_a_roof_snaps_through_and_back(elements):
    points = sf.follow_path(hinged_roof(6.35, 3, elements), steps=5).stability_points
    assert [point.kind for point in points] == ["limit", "limit"]
    assert [point.factor for point in points] == pytest.approx([0.195, -0.129], abs=0.004)


def test_the_linear_system_is_that_of_linear_statics(elements):
    model = strip(elements, loads=[sf.Pressure(1), sf.Displacement("right", ux=0.01)])
    system, expected = sf.linear_system(model), sf.linear_static(model)
    state = system.state(spsolve(system.matrix, system.load))
    assert state.displacement_of("right") == pytest.approx([0.01, 0, -12.501], abs=1e-6)
    assert np.allclose(state.von_mises, expected.von_mises)


def test_both_back_ends_agree(elements):
    pytest.importorskip("sksparse.cholmod")
    model = hinged_roof(12.7, 2, elements)
    ours, theirs = (sf.critical_point(each) for each in (model, replace(model, backend="cholmod")))
    assert theirs.factor == pytest.approx(ours.factor, rel=1e-6)


@pytest.mark.parametrize("offset", [0.0, 0.05])
def test_a_free_strip_has_six_rigid_motions_and_then_bends(elements, offset):
    model = strip(elements, (), section=replace(SHEET, thickness=0.01, offset=offset), n=4)
    found = sf.natural_frequencies(model, 8).frequencies
    exact = np.array([4.730041, 7.853205]) ** 2 / (200 * np.pi) * np.sqrt(10)
    assert found[:6].max() < 1e-2 * exact[0]
    assert found[6:] == pytest.approx(exact, rel=3e-4)


def test_a_free_sphere_vibrates_as_lamb_found(elements):
    """An octant has the modes with two waves; Ω² = ω² ρ R² (1 − ν²)/E solves a quadratic."""

    def face(shift):
        def surface(u, v):
            rays = np.roll([u, v, np.ones_like(u)], shift, axis=0)
            return rays / np.linalg.norm(rays, axis=0)

        return elements.on(surface, 3, 3, ("xyz"[shift], None, "yzx"[shift], None))

    mesh = meshes.join({f"face {shift}": face(shift) for shift in range(3)})
    planes = [sf.Symmetry(name, axis) for name, axis in zip("xyz", np.eye(3), strict=True)]
    section = sf.Homogeneous(sf.Isotropic(0.91, 0.3, density=1), 0.005)
    found = 2 * np.pi * sf.natural_frequencies(sf.Model(mesh, section, planes), 2).frequencies
    assert found**2 == pytest.approx(np.roots([1, -(7 + 3 * 0.3), 4 * 0.91]).min(), rel=2e-4)

    pressed = sf.Model(mesh, replace(section, thickness=0.01), planes, [sf.Pressure(1)])
    classical = 2 * 0.91 * 0.01**2 / np.sqrt(3 * 0.91)  # of thin shells: too high by about t/R
    assert sf.linear_buckling(pressed).factors[0] == pytest.approx(classical, rel=0.015)


def test_preload_lowers_the_frequency_as_far_as_the_buckling_load(elements):
    hinges = [sf.Support("left", "ux uy uz"), sf.Support("right", "uy uz")]
    model = strip(elements, hinges, [sf.EdgeLoad("right", fx=-4 * EULER)])
    found = sf.natural_frequencies(model, preload=sf.solve(model, 0.75)).frequencies[0]
    assert found == pytest.approx(np.pi / 200 * np.sqrt(1000) / 2, rel=1e-3)


@pytest.mark.parametrize("scheme", [sf.Newmark(), sf.CentralDifferences()], ids=str)
def test_a_bar_that_starts_in_its_first_mode_stays_in_it(elements, scheme):
    model = strip(elements, section=replace(SHEET, thickness=1.0), n=2)
    omega, shape = np.pi / 20 * np.sqrt(1.2e6), np.sin(np.pi / 20 * model.mesh.points[:, 0])
    quarter = np.pi / 2 / omega
    step = quarter / 30 if scheme == sf.Newmark() else None
    velocity = 1e-4 * omega * np.outer(shape, [1, 0, 0])
    end = sf.follow_motion(model, duration=quarter, step=step, scheme=scheme, velocity=velocity)[-1]
    assert end.displacement[:, 0] == pytest.approx(1e-4 * shape, abs=2e-8)
    assert end.strain_energy == pytest.approx(2.5 * (1e-4 * omega) ** 2, rel=1e-3)


@pytest.mark.parametrize("scheme", [sf.Newmark(), sf.CentralDifferences()], ids=str)
def test_a_folded_shell_tumbles_freely_and_keeps_its_energy_and_momentum(scheme):
    def angle(u, v):
        return u, np.minimum(v - 0.5, 0), np.maximum(v - 0.5, 0)

    mesh = Elements(2, 0.5).on(angle, 2, 2)
    mesh = mesh.with_points(mesh.points @ Rotation.from_rotvec([0.3, 0.5, 0.1]).as_matrix())
    model = sf.Model(mesh, sf.Homogeneous(sf.Isotropic(E=10, nu=0.3, density=1), thickness=0.2))
    centre, drift = sf.mass_properties(model).centre, np.array([0.1, 0.2, 0])
    velocity = drift + np.cross([0.6, 0.2, 0.4], mesh.points - centre)
    step = 0.04 if scheme == sf.Newmark() else 0.0125  # the explicit energy swings with step²
    motion = sf.follow_motion(model, duration=1.5, step=step, scheme=scheme, velocity=velocity)
    energy = [each.kinetic_energy + each.strain_energy for each in motion]
    np.testing.assert_allclose(energy, energy[0], rtol=1e-3)
    assert np.linalg.norm(motion[-1].rotation, axis=1).min() > np.pi / 4
    moved = sf.mass_properties(model.with_imperfection(motion[-1].displacement)).centre
    np.testing.assert_allclose(moved, centre + 1.5 * drift, atol=1e-3)
