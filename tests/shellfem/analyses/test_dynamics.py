"""Frequencies and motion against closed forms, conservation laws and orders of accuracy."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
import scipy.linalg
from scipy.spatial.transform import Rotation
from scipy.special import ellipk

import meshes
import shellfem as sf

E, NU, RHO = 210e9, 0.3, 7850.0
STEEL = sf.Isotropic(E=E, nu=NU, density=RHO)
EDGES = ("left", "right", "bottom", "top")


def plate(n, thickness=0.001, loads=()):
    mesh = meshes.rectangle(width=1.5, height=1, n_x=3 * n // 2, n_y=n)
    supports = [sf.Support(edge, "uz rx") for edge in EDGES[:2]]
    supports += [sf.Support(edge, "uz ry") for edge in EDGES[2:]]
    supports += [sf.Support("left", "ux"), sf.Support("bottom", "uy")]
    return sf.Model(mesh, sf.Homogeneous(STEEL, thickness=thickness), supports, loads)


def strip(supports=(), loads=(), *, n=6, thickness=0.1, offset=0.0):
    mesh = meshes.rectangle(width=1, height=0.2, n_x=n, n_y=1)
    material = sf.Isotropic(E=1e4, nu=0, density=1)
    section = sf.Homogeneous(material, thickness=thickness, offset=offset)
    return sf.Model(mesh, section, supports, loads)


def test_plate_frequencies_converge_to_naviers():
    waves = np.array([(1, 1), (2, 1), (1, 2), (3, 1)]) / [1.5, 1]
    exact = np.pi / 2 * np.sum(waves**2, axis=1) * 0.001 * np.sqrt(E / 12 / (1 - NU**2) / RHO)
    coarse, fine = (sf.natural_frequencies(plate(n), 4).frequencies / exact - 1 for n in (10, 20))
    assert np.abs(fine).max() < 0.01
    assert np.linalg.norm(coarse) / np.linalg.norm(fine) == pytest.approx(4, rel=0.15)


def test_a_thick_plate_needs_rotary_inertia_as_mindlin_found():
    t, k2 = 0.2, np.pi**2 * (1 / 1.5**2 + 1)
    bending, shear = E * t**3 / 12 / (1 - NU**2), 5 / 6 * E / 2.6 * t
    stiffness = [[shear * k2, shear * k2**0.5], [shear * k2**0.5, bending * k2 + shear]]
    exact = scipy.linalg.eigvalsh(stiffness, np.diag([RHO * t, RHO * t**3 / 12]))[0] ** 0.5
    found = sf.natural_frequencies(plate(16, t)).frequencies[0]
    assert 2 * np.pi * found == pytest.approx(exact, rel=0.003)  # without it, 1.9 % more


def test_cylinder_frequencies_match_sanders_theory():
    radius, length, t = 1.0, 2.0, 0.02
    mesh = meshes.cylinder(radius=radius, length=length, n_around=96, n_along=14)
    ends = [sf.Support(edge, "ux uy") for edge in ("bottom", "top")]
    found = sf.natural_frequencies(sf.Model(mesh, sf.Homogeneous(STEEL, thickness=t), ends), 7)

    def lowest(n):
        """The energy of u cos cos, v sin sin, w sin cos, from Sanders' strains."""
        a, b = np.pi / length, n / radius
        stretch = np.array([[-a, 0, 0], [0, b, 1 / radius], [-b, a, 0]])
        twist = [b / 2 / radius, 1.5 * a / radius, 2 * a * b]
        bend = np.array([[0, 0, a**2], [0, b / radius, b**2], twist])
        law = E / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])
        energy = stretch.T @ law @ stretch + t**2 / 12 * bend.T @ law @ bend
        return np.sqrt(np.linalg.eigvalsh(energy)[0] / RHO) / (2 * np.pi)

    exact = np.sort([lowest(n) for n in range(2, 9)])[:3].repeat(2)
    assert found.frequencies[0] < 1e-3 * exact[0]  # it can slide along its axis
    np.testing.assert_allclose(found.frequencies[1:], exact, rtol=0.01)


def test_preload_lowers_the_frequency_as_far_as_the_buckling_load():
    model = plate(8, loads=[sf.EdgeLoad("right", fx=-1)])
    free, buckling = sf.natural_frequencies(model), sf.linear_buckling(model, 2).factors[1]
    for share in (-2, 0.5):
        found = sf.natural_frequencies(model, preload=sf.solve(model, share * buckling))
        constant = plate(8, loads=[sf.EdgeLoad("right", fx=-share * buckling, constant=True)])
        assert (found.frequencies / free.frequencies) ** 2 == pytest.approx(1 - share, rel=0.003)
        assert sf.natural_frequencies(constant).frequencies == pytest.approx(found.frequencies)


def test_a_free_strip_has_six_rigid_motions_whichever_face_is_meshed():
    exact = 4.7300**2 / (2 * np.pi) * np.sqrt(1e4 * 0.01**2 / 12)
    middle, face = (
        sf.natural_frequencies(strip(n=40, thickness=0.01, offset=offset), 7).frequencies
        for offset in (0.0, 0.05)
    )
    assert middle[:6].max() < 1e-3 * exact
    assert middle[6] == pytest.approx(exact, rel=0.003)
    assert face[6] == pytest.approx(middle[6], rel=1e-4)


def test_mass_properties_of_a_box_beside_its_mesh():
    body = sf.mass_properties(strip(n=50, offset=0.3))
    assert (body.mass, *body.centre) == pytest.approx((0.02, 0.5, 0.1, 0.3))
    assert body.inertia[1, 1] == pytest.approx(0.02 * (1 + 0.1**2) / 12, rel=1e-3)


@pytest.mark.parametrize(
    ("scheme", "order"),
    [
        (sf.CentralDifferences(), 2),
        (sf.Newmark(), 2),
        (sf.Newmark(beta=0.36, gamma=0.7), 1),
        (sf.HHT(alpha=-0.3), 2),
        (sf.GeneralisedAlpha(spectral_radius=0.3), 2),
    ],
    ids=str,
)
def test_order_of_accuracy_on_a_forced_and_damped_spring(scheme, order):
    """One element along its axis is m ü + c m u̇ + k u = F sin Ωt."""
    supports = [sf.Support("left"), sf.Support("right", "uy uz rx ry")]
    model = strip(supports, [sf.Force("right", fx=1e-6)], n=1)
    k, m, c, forcing = 1e4 * 0.02, 0.01, 20.0, 60.0
    system = [[0, 1, 0, 0], [-k / m, -c, 2e-6 / m, 0], [0, 0, 0, forcing], [0, 0, -forcing, 0]]

    def error(steps):
        motion = sf.follow_motion(
            model,
            duration=0.03,
            step=0.03 / steps,
            history=lambda time: np.sin(forcing * time),
            scheme=scheme,
            damping=c,
            velocity=(1e-6, 0, 0),
        )
        exact = [
            scipy.linalg.expm(np.multiply(system, t))[0] @ [0, 1e-6, 0, 1] for t in motion.times
        ]
        return np.abs(motion.displacement_of("right")[:, 0] - exact).max()

    assert np.log2(error(30) / error(60)) == pytest.approx(order, abs=0.15)


def test_a_pendulum_swings_through_large_rotations_to_second_order():
    """Released level, it takes 2 K(½) / ω for half a swing, and pulls hardest halfway."""
    hinge = [sf.RigidBody("left", "pin"), sf.Support("pin", "ux uy uz rx rz")]
    model = sf.Model(
        meshes.rectangle(width=1, height=0.2, n_x=4, n_y=1),
        sf.Homogeneous(STEEL, thickness=0.1),
        hinge,
        [sf.Gravity(gz=-9.81)],
    )
    body = sf.mass_properties(model)
    squared = body.mass * 9.81 * 0.5 / (body.inertia[1, 1] + body.mass / 4)

    def swing(steps):
        half = 2 * ellipk(0.5) / np.sqrt(squared)
        scheme = sf.GeneralisedAlpha(spectral_radius=0.5)
        return sf.follow_motion(model, duration=half, step=half / steps, scheme=scheme)

    coarse, fine = swing(24), swing(48)
    errors = [abs(each[len(each) // 2].displacement_of("right")[0] + 1) for each in (coarse, fine)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.2)
    assert fine[-1].displacement_of("right") == pytest.approx([-2, 0, 0], abs=0.02)
    assert fine[24].reaction("pin")[2] == pytest.approx(body.mass * (9.81 + squared), rel=0.01)


@pytest.mark.parametrize("scheme", [sf.Newmark(), sf.CentralDifferences()], ids=str)
def test_a_folded_shell_tumbles_freely_and_keeps_its_energy_and_momentum(scheme):
    def angle(u, v):
        return u, np.minimum(v - 0.5, 0), np.maximum(v - 0.5, 0)

    mesh = meshes.parametric(angle, 2, 2)
    mesh = mesh.with_points(mesh.points @ Rotation.from_rotvec([0.3, 0.5, 0.1]).as_matrix())
    model = sf.Model(mesh, sf.Homogeneous(sf.Isotropic(E=30, nu=0.3, density=1), thickness=0.15))
    centre, drift = sf.mass_properties(model).centre, np.array([0.1, 0.2, 0])
    velocity = drift + np.cross([1.2, 0.4, 0.8], mesh.points - centre)
    motion = sf.follow_motion(model, duration=2.5, step=0.01, scheme=scheme, velocity=velocity)
    energy = [each.kinetic_energy + each.strain_energy for each in motion]
    np.testing.assert_allclose(energy, energy[0], rtol=3e-3)
    assert max(np.linalg.norm(each.rotation, axis=1).min() for each in motion) > 2.5
    moved = sf.mass_properties(model.with_imperfection(motion[-1].displacement)).centre
    np.testing.assert_allclose(moved, centre + 2.5 * drift, atol=2e-3)


def test_a_sudden_load_doubles_the_deflection_and_a_release_swings_back():
    model = strip([sf.Support("left")], [sf.Pressure(1e-5)], thickness=0.02)
    static, period = sf.solve(model), 1 / sf.natural_frequencies(model).frequencies[0]
    run = {"duration": period / 2, "step": period / 40, "scheme": sf.HHT()}
    sudden = sf.follow_motion(model, **run)
    released = sf.follow_motion(model, history=lambda time: 0, start=static, **run)
    for motion, ratio in ((sudden, 2), (released, -1)):
        tip = motion[-1].displacement_of("right")[2] / static.displacement_of("right")[2]
        assert tip == pytest.approx(ratio, abs=0.04)


def test_a_driven_support_carries_the_inertia_and_each_load_has_its_own_history():
    held = [sf.Support("left", "uy uz rx ry")]
    model = strip(held, [sf.Displacement("left", ux=1.0), sf.Force("right", fx=0.5)])
    histories = [lambda time: 0.01 * time**3, lambda time: 1e-3 * time**2]
    motion = sf.follow_motion(model, duration=2, step=0.1, history=histories)
    assert motion[-1].reaction("left")[0] == pytest.approx(0.02 * 0.12 - 4e-3, abs=1e-5)
    np.testing.assert_allclose(motion[-1].velocity[:, 0], 0.12, rtol=1e-3)


def test_a_driven_hinge_turns_past_a_full_circle():
    held = [sf.Support("left", "ux uy uz rx")]
    model = strip(held, [sf.Displacement("left", ry=2.5 * np.pi)], n=2)
    motion = sf.follow_motion(
        model, duration=40, step=1, history=lambda t: np.sin(np.pi * t / 80) ** 2
    )
    assert motion[-1].displacement_of("right") == pytest.approx([-1, 0, -1], abs=2e-3)


def test_a_roof_snaps_through_to_the_static_equilibrium_beyond():
    def arch(u, v):
        return u, 0.1 * v, 0.05 * np.sin(np.pi * u)

    ends = {"ends": lambda x, y, z: (x < 1e-9) | (x > 1 - 1e-9)}
    section = sf.Homogeneous(sf.Isotropic(E=1e4, nu=0, density=1), thickness=0.05)
    mesh = meshes.parametric(arch, 10, 1).with_sets(ends)
    model = sf.Model(mesh, section, [sf.Support("ends", "ux uy uz")], [sf.Gravity(gz=-1)])
    load = 1.1 * sf.critical_point(model).factor
    motion = sf.follow_motion(
        model, duration=4, step=0.08, history=lambda time: load * min(time, 1), damping=15
    )
    assert motion[-1].displacement[:, 2].min() < -0.09
    assert motion[-1].reaction("ends")[2] == pytest.approx(
        load * sf.mass_properties(model).mass, 1e-3
    )


def test_a_motion_and_its_modes_go_to_paraview(tmp_path):
    model = strip([sf.Support("left")], [sf.Force("right", fz=1e-3)])
    motion = sf.follow_motion(model, duration=0.5, step=0.11, every=2)
    sf.write_pvd(tmp_path / "motion.pvd", motion)
    entries = ElementTree.parse(tmp_path / "motion.pvd").findall(".//DataSet")
    assert [float(entry.get("timestep")) for entry in entries] == [0, 0.2, 0.4, 0.5]
    last = meshio.read(tmp_path / entries[-1].get("file")).point_data
    np.testing.assert_allclose(last["velocity"], motion[-1].velocity)
    sf.write_vtu(tmp_path / "modes.vtu", sf.natural_frequencies(model, 2))
    assert "mode_2" in meshio.read(tmp_path / "modes.vtu").point_data


CLAMPED = [sf.Support("left")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"step": None}, "Give a step"),
        ({"duration": -1}, "duration must be positive"),
        ({"scheme": sf.CentralDifferences()}, r"stable only for steps up to 0\.000"),
        ({"scheme": "HHT"}, r"for example, HHT\(\)"),
        ({"history": [np.sin, np.cos]}, "one for each of the 1 loads"),
        ({"history": np.cos}, "cannot jump: its history must start at 0, not at 1"),
        ({"history": lambda time: np.nan if time > 0.5 else 0}, "gives nan at the time 0.5"),
        ({"velocity": [1, 2]}, r"the shape \(3,\)"),
    ],
)
def test_impossible_motions_are_refused(options, message):
    model = strip(CLAMPED, [sf.Displacement("right", uz=0.01)])
    with pytest.raises(sf.ModelError, match=message):
        sf.follow_motion(model, **{"duration": 1, "step": 0.1, "history": np.sin} | options)


def test_a_missing_density_and_a_failed_integration_are_named():
    mesh = meshes.rectangle(width=1, height=1, n_x=2, n_y=2)
    light = sf.Model(mesh, sf.Homogeneous(sf.Isotropic(E=1, nu=0), thickness=0.1), CLAMPED)
    with pytest.raises(sf.ModelError, match="dynamics need the material's density"):
        sf.natural_frequencies(light)
    torn = strip(CLAMPED, [sf.Force("right", fx=1e6)], n=1)
    with pytest.raises(sf.AnalysisError, match="grows without bound after the time") as failure:
        sf.follow_motion(torn, duration=1, scheme=sf.CentralDifferences())
    assert 0 < failure.value.path[-1].time < 1


@pytest.mark.parametrize("load", [sf.Pressure, lambda size: sf.Moment("right", my=size)])
def test_loads_that_cancel_each_other_still_act_with_their_own_histories(load):
    mesh = meshes.rectangle(width=100, height=10, n_x=4, n_y=1)
    section = sf.Homogeneous(sf.Isotropic(210_000, 0.3, density=7.85e-9), 2)

    def tip(loads, history):
        model = sf.Model(mesh, section, [sf.Support("left")], loads)
        motion = sf.follow_motion(model, duration=1e-3, step=2.5e-4, history=history)
        return motion[-1].displacement_of("right")[2]

    both = tip([load(0.01), load(-0.01)], [lambda time: 3.0, lambda time: 1.0])
    assert both == pytest.approx(tip([load(0.01)], lambda time: 2.0), rel=1e-6)
    assert abs(both) > 1e-6
