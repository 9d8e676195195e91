import pickle
from dataclasses import replace

import numpy as np
import pytest

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import STEEL, square_plate
from benchmarks.verification.shapes import arch, i_beam, near, triangulated

E = 1000.0
SHEET = sf.Homogeneous(sf.Isotropic(E, 0.0, density=2.0), 0.1)
STRIP = meshes.rectangle(width=10, height=1, n_x=20, n_y=1)
TUBE = meshes.cylinder(radius=10, length=20, n_around=120, n_along=4)
BENDING = E * 0.1**3 / 12


def cantilever(*loads):
    return sf.Model(STRIP, SHEET, [sf.Support("left")], loads)


@pytest.mark.parametrize("triangles", [0, 1])
def test_edge_loads_give_uniform_stress_on_a_graded_mesh(triangles):
    mesh = meshes.parametric(lambda u, v: (u**2 + u, v**3 + 0.1 * v, 0), 5, 6).with_sets(
        {"pin": [0]}
    )
    supports = [sf.Support("left", "ux uz ry"), sf.Support("pin", "uy")]
    mesh = triangulated(mesh) if triangles else mesh
    state = sf.linear_static(
        sf.Model(mesh, sf.Homogeneous(STEEL, 1), supports, [sf.EdgeLoad("right", fx=3)])
    )
    assert np.allclose(state.membrane_forces, [3, 0, 0])


def test_weight_and_its_reactions():
    state = sf.linear_static(cantilever(sf.Gravity(gz=-5)))
    assert state.reaction("left") == pytest.approx([0, 0, 10])
    assert state.reaction_moment("left", about=(0, 0.5, 0)) == pytest.approx([0, -50, 0], abs=1e-6)
    assert state.displacement_of("right")[2] == pytest.approx(-1e4 / (8 * BENDING), rel=1e-3)
    assert state.shear_forces[:, 0] == pytest.approx(STRIP.centres[:, 0] - 10)


def test_the_weight_of_an_offset_section_acts_at_its_middle():
    model = replace(cantilever(sf.Gravity(gx=5)), section=replace(SHEET, offset=0.3))
    assert sf.linear_static(model).reaction_moment("left")[1] == pytest.approx(-10 * 0.3)


def test_a_moment_on_a_folded_section():
    mesh = i_beam(100, 4, 4, 10)
    model = sf.Model(
        mesh, SHEET, [sf.Support("root"), sf.RigidBody("tip", "end")], [sf.Moment("end", my=1)]
    )
    inertia = 0.1 * 4**3 / 12 + 2 * (0.4 * 2**2 + 4 * 0.1**3 / 12)
    state = sf.linear_static(model)
    assert state.rotation_of("end")[1] == pytest.approx(100 / (E * inertia), rel=1e-6)
    assert state.reaction_moment("root") == pytest.approx([0, -1, 0], abs=1e-8)


def test_a_prescribed_rotation_rolls_a_strip_into_a_circle():
    state = sf.solve(cantilever(sf.Displacement("right", uy=0, rx=0, ry=-2 * np.pi, rz=0)))
    assert state.displacement_of("right") == pytest.approx([-10, 0, 0], abs=1e-5)
    assert -state.reaction_moment("right")[1] == pytest.approx(2 * np.pi * BENDING / 10, rel=0.02)


def test_follower_pressure_inflates_a_tube_by_the_exact_amount():
    supports = [sf.Support("bottom", "uy uz", frame=sf.Cylindrical())]
    state = sf.solve(sf.Model(TUBE, SHEET, supports, [sf.Pressure(-1)]))
    stretch = np.sqrt(1 + 2 * 10 / (E * 0.1))  # the Green strain is p R/(E t)
    assert np.allclose(np.linalg.norm(state.displacement, axis=1), 10 * (stretch - 1), rtol=1e-3)


def test_torsion_in_a_cylindrical_frame_and_through_a_rigid_ring():
    twist = 20 / (E / 2 * 2 * np.pi * 10**3 * 0.1)
    flow = sf.EdgeLoad("top", fy=1 / (2 * np.pi * 100), frame=sf.Cylindrical())
    state = sf.linear_static(sf.Model(TUBE, SHEET, [sf.Support("bottom")], [flow]))
    assert state.displacement[-120, 1] == pytest.approx(10 * twist, rel=2e-3)
    ring = sf.Model(
        TUBE, SHEET, [sf.Support("bottom"), sf.RigidBody("top", "hub")], [sf.Moment("hub", mz=1)]
    )
    assert sf.linear_static(ring).rotation_of("hub")[2] == pytest.approx(twist, rel=2e-3)


@pytest.mark.parametrize("pinned", [False, True])
def test_a_rigid_ring_stays_rigid_through_a_large_rotation(pinned):
    mesh = meshes.cylinder(radius=1, length=2, n_around=16, n_along=2)
    supports = [
        sf.RigidBody("bottom", "hub", at=(0, 0, 0), pinned=pinned),
        sf.Support("hub", "ux uy uz rx rz"),
    ]
    state = sf.solve(sf.Model(mesh, SHEET, supports, [sf.Displacement("hub", ry=np.pi)]))
    assert np.allclose(mesh.points + state.displacement, mesh.points * [-1, 1, -1], atol=1e-8)


def test_a_pinned_ring_is_a_hinged_edge():
    def end_force(supports, load, name):
        state = sf.linear_static(
            sf.Model(TUBE, sf.Homogeneous(STEEL, 1), [sf.Support("bottom"), *supports], [load])
        )
        return state.reaction(name)[2]

    hinged = end_force([sf.Support("top", "ux uy")], sf.Displacement("top", uz=-1), "top")
    ring = end_force(
        [sf.RigidBody("top", "hub", pinned=True)], sf.Displacement("hub", uz=-1), "hub"
    )
    assert ring == pytest.approx(hinged)


def test_symmetry_planes_reproduce_the_whole_shell():
    whole = meshes.parametric(
        lambda u, v: (5 * np.sin(u - 0.5), 6 * v - 3, 5 * np.cos(u - 0.5)), 8, 8
    )
    section, loads = sf.Homogeneous(STEEL, 0.05), [sf.Pressure(1)]
    full = sf.solve(sf.Model(whole, section, [sf.Support("left"), sf.Support("right")], loads))
    planes = [sf.Symmetry("crown", (1, 0, 0)), sf.Symmetry("middle", (0, 1, 0))]
    quarter = sf.solve(
        sf.Model(arch(5, 3, 0.5, 4, 4), section, [*planes, sf.Support("side")], loads)
    )
    assert np.allclose(
        quarter.displacement, full.displacement.reshape(9, 9, 3)[4:, 4:].reshape(-1, 3), atol=1e-9
    )


def test_constant_loads_and_displacements_stay_while_others_grow():
    loads = [sf.Displacement("right", ux=1e-3, constant=True), sf.Displacement("right", ux=2e-3)]
    path = sf.follow_path(cantilever(*loads), 2.0, steps=2)
    assert path.displacement_of("right")[[0, -1], 0] == pytest.approx([1e-3, 5e-3])

    sideways = [
        sf.EdgeLoad("bottom", fy=2, constant=True),
        sf.EdgeLoad("top", fy=-2, constant=True),
    ]
    alone = square_plate(10)
    both = replace(alone, loads=[*alone.loads, *sideways])
    expected = sf.linear_buckling(alone).factors[0] - 2
    assert sf.linear_buckling(both).factors[0] == pytest.approx(expected, rel=1e-4)
    assert sf.critical_point(both).factor == pytest.approx(expected, rel=1e-3)


def test_an_imperfect_model_is_free_of_stress_and_survives_pickling():
    model = sf.Model(TUBE, SHEET, [sf.Support("bottom")], [sf.Pressure(1)])
    bumps = 0.05 * np.random.default_rng(0).standard_normal(len(TUBE.points))
    imperfect = model.with_imperfection(bumps)
    assert np.allclose(np.hypot(*imperfect.mesh.points.T[:2]), 10 + bumps)
    assert not sf.solve(imperfect, 0.0).membrane_forces.any()
    state = sf.linear_static(imperfect)
    assert np.array_equal(
        sf.linear_static(pickle.loads(pickle.dumps(imperfect))).displacement, state.displacement
    )
    assert np.array_equal(
        pickle.loads(pickle.dumps(state)).reaction("bottom"), state.reaction("bottom")
    )
    with pytest.raises(sf.ModelError, match=r"needs \(600,\) or \(600, 3\)"):
        model.with_imperfection(bumps[1:])


CLAMP = sf.Support("left")
SKEW = sf.Cartesian(x=(1, 1, 0), y=(0, 1, 0))


@pytest.mark.parametrize(
    ("supports", "loads", "message"),
    [
        ([], [], "under-supported: it can move along x, y, z and turn about x, y, z"),
        ([sf.Support("left", "ux uy uz")], [], "under-supported: it can turn about y as"),
        ([sf.Support("left", "ux uz rx ry rz")], [], "under-supported: it can move along y as"),
        ([sf.Support("corner")], [], "under-supported: it can turn about z as"),
        ([sf.Support("Left")], [], "Unknown node set 'Left'.*Did you mean 'left'"),
        ([CLAMP], [sf.Force("tip", fz=1)], "Unknown node set 'tip'"),
        ([CLAMP], [sf.Pressure(1, "skin")], "Unknown element set 'skin'"),
        ([CLAMP], [sf.Force("right", fz=[1, 2, 3])], "give one value or 2"),
        ([CLAMP], [sf.Force("right", fz=np.inf)], "must be finite"),
        ([CLAMP], [sf.Moment("right", mz=1)], "about the normal at nodes 20, 41"),
        ([CLAMP], [sf.Displacement("right", rz=1)], "about the normal"),
        ([CLAMP], [sf.Displacement("left", ux=1)], "contradicts another support"),
        (
            [CLAMP],
            [
                sf.Displacement("right", ux=1, constant=True),
                sf.Displacement("right", ux=1, frame=SKEW),
            ],
            "neither parallel",
        ),
        ([CLAMP], [sf.EdgeLoad("corner", fz=1)], "Use Force for single nodes"),
        ([CLAMP, sf.RigidBody("left", "hub")], [], "of a rigid body"),
        ([CLAMP, sf.Symmetry("top", (1, 0, 0))], [], "do not lie in one plane"),
        ([CLAMP, sf.RigidBody("right", "hub", pinned=True)], [], "mechanism: node 42"),
        ([CLAMP, sf.Force("right")], [], "supports takes Support"),
    ],
)
def test_bad_models_are_named(supports, loads, message):
    with pytest.raises(sf.ModelError, match=message):
        sf.linear_static(
            sf.Model(STRIP.with_sets({"corner": near(0, 0, 0)}), SHEET, supports, loads)
        )


def test_loose_and_barely_attached_parts_are_named():
    def beside(shift):
        other = meshes.Mesh(STRIP.points + shift, STRIP.quads)
        return sf.Model(meshes.join({"held": STRIP, "other": other}), SHEET, [CLAMP])

    with pytest.raises(sf.ModelError, match="the loose piece with node 42"):
        sf.linear_static(beside([0, 5, 0]))
    with pytest.raises(sf.ModelError, match="mechanism"):
        sf.linear_static(beside([10, 1, 0]))


def test_bad_names_of_freedoms():
    with pytest.raises(sf.ModelError, match="ux uy uz rx ry rz"):
        sf.Support("left", "x y")
    with pytest.raises(sf.ModelError, match="prescribes nothing"):
        sf.Displacement("left")


def test_a_model_too_large_for_the_machine_is_refused(monkeypatch):
    model = cantilever(sf.Gravity(gz=1))
    small = type("Memory", (), {"total": sf.memory_needed(model) - 1})
    monkeypatch.setattr("psutil.virtual_memory", lambda: small)
    with pytest.raises(sf.ModelError, match=r"takes about 0\.3 GB"):
        sf.critical_point(model)
