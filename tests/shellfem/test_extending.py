"""A new element, section law or tie needs no change to the library: these are outside it."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.optimize import brentq

import meshes
import shellfem as sf
from benchmarks.verification.shapes import near
from shellfem.constraints.multi_point import MultiPoint
from shellfem.elements.block import DeformableBlock, Response
from shellfem.model import Restraint

LENGTH, THICKNESS, E = 100.0, 1.0, 120_000.0
BENDING = E * THICKNESS**3 / 12  # of a strip of width 1
EULER = np.pi**2 * BENDING / LENGTH**2
MATERIAL = sf.Isotropic(E, 0.0)
SIDEWAYS = sf.Support("bottom", "uy")
HINGES = [sf.Support("left", "ux uy uz"), sf.Support("right", "uz")]


class Springs(DeformableBlock):
    """Each resists the change of one vector along z."""

    grounded = True

    def __init__(self, nodes, vectors, stiffness):
        self.nodes, self.vectors = nodes[:, None], vectors[:, None]
        self.stiffness = np.full(len(nodes), stiffness)

    def respond(self, changes, history):
        stretch = changes[self.vectors[:, 0], 2]
        return Response(stretch, self.stiffness * stretch, self.stiffness)

    def add_forces(self, forces, vectors, stresses):
        forces[self.vectors[:, 0], 2] += stresses

    def add_tangent(self, matrix, vectors, stresses, moduli):
        if moduli is not None:
            matrix.add(self, moduli.reshape(-1, 1, 1, 1, 1) * np.diag([0.0, 0.0, 1.0]))


@dataclass(frozen=True)
class Spring(Restraint):
    """Against deflection or, on a director along x, against rotation about y."""

    set: str
    stiffness: float
    rotational: bool = False

    def _blocks(self, nodes, vectors):
        members = acted_on = nodes.of(self.set)
        if self.rotational:
            acted_on = vectors.add_directors(members, np.tile([1.0, 0, 0], (len(members), 1)))
        yield Springs(members, acted_on, self.stiffness / len(members))


@dataclass(frozen=True)
class SofteningLaw:
    """The stiffness falls linearly with the shortening ε11, and is gone at `limit`."""

    stiffness: np.ndarray
    limit: float

    def respond(self, strains, history):
        # The energy is that of the elastic law, plus ε11³ A11/(6 limit) + ε11 κ11² D11/(2 limit).
        A, D = (self.stiffness[:, None, k, k] / self.limit for k in (0, 3))
        strain, curvature = strains[..., 0], strains[..., 3]
        resultants, tangent = strains @ self.stiffness, np.repeat(self.stiffness[:, None], 4, 1)
        resultants[..., 0] += (A * strain**2 + D * curvature**2) / 2
        resultants[..., 3] += D * strain * curvature
        tangent[..., 0, 0] += A * strain
        tangent[..., 3, 3] += D * strain
        tangent[..., 0, 3] = tangent[..., 3, 0] = D * curvature
        return resultants, tangent, None


@dataclass(frozen=True)
class Softening(sf.Homogeneous):
    limit: float = 3e-4

    def _law(self, elastic):
        return SofteningLaw(elastic.stiffness, self.limit)


@dataclass(frozen=True)
class YieldingLaw:
    """n11 yields at `force`, with kinematic hardening as stiff as the section. Its history is the
    plastic strain."""

    stiffness: np.ndarray
    force: float

    def respond(self, strains, history):
        A = self.stiffness[:, None, 0, 0]
        old = np.zeros(strains.shape[:2]) if history is None else history
        relative = A * (strains[..., 0] - 2 * old)
        flow = np.sign(relative) * np.maximum(np.abs(relative) - self.force, 0) / (2 * A)
        resultants, tangent = strains @ self.stiffness, np.repeat(self.stiffness[:, None], 4, 1)
        resultants[..., 0] -= A * (old + flow)
        tangent[..., 0, 0] -= (flow != 0) * A / 2
        new = old + flow
        new.flags.writeable = False
        return resultants, tangent, new


@dataclass(frozen=True)
class Yielding(sf.Homogeneous):
    def _law(self, elastic):
        return YieldingLaw(elastic.stiffness, force=6.0)


def strip(supports, section=None, n=40, load=-1.0):
    mesh = meshes.rectangle(width=LENGTH, height=1, n_x=n, n_y=1)
    section = section or sf.Homogeneous(MATERIAL, THICKNESS)
    return sf.Model(mesh, section, [*supports, SIDEWAYS], [sf.EdgeLoad("right", fx=load)])


def test_a_hinged_bar_on_a_soft_spring_tips_over():
    model = strip([HINGES[0], Spring("right", 0.04)], n=8)
    assert sf.critical_point(model).factor == pytest.approx(0.04 * LENGTH, rel=2e-3)
    assert sf.linear_buckling(model).factors[0] == pytest.approx(0.04 * LENGTH, rel=1e-5)


def test_a_cantilever_on_a_rotational_spring():
    """Timoshenko and Gere: kL tan kL = c L / EI."""
    model = strip([HINGES[0], Spring("left", 2 * BENDING / LENGTH, rotational=True)])
    root = brentq(lambda x: x * np.tan(x) - 2, 0.1, 1.5)
    assert sf.critical_point(model).factor == pytest.approx(root**2 * EULER / np.pi**2, rel=2e-3)


def tangent_modulus_load(elastic_load, limit=3e-4):
    """Engesser: the load at a shortening ε equals the elastic buckling load times Et(ε) / E."""

    def load(strain):
        return E * THICKNESS * strain * (1 - strain / (2 * limit))

    return load(brentq(lambda strain: load(strain) - elastic_load * (1 - strain / limit), 0, limit))


def test_a_softening_column_buckles_at_the_tangent_modulus_load():
    point = sf.critical_point(strip(HINGES, Softening(MATERIAL, THICKNESS)), tolerance=1e-4)
    assert tangent_modulus_load(EULER) < 0.8 * EULER
    assert point.factor == pytest.approx(tangent_modulus_load(EULER), rel=1.5e-3)
    assert np.allclose(point.membrane_forces, [-point.factor, 0, 0], atol=2e-3)
    assert np.isnan(point.von_mises).all()  # the plies' elastic stresses would be wrong


def test_a_new_element_and_a_new_law_together():
    """A stiff spring in the middle forces two half waves."""
    model = strip(HINGES, Softening(MATERIAL, THICKNESS), n=80)
    mesh = model.mesh.with_sets({"middle": model.mesh.select_nodes(x=LENGTH / 2)})
    propped = replace(model, mesh=mesh, supports=[*HINGES, SIDEWAYS, Spring("middle", 100.0)])
    assert sf.critical_point(propped).factor == pytest.approx(
        tangent_modulus_load(4 * EULER), rel=2e-3
    )


def test_a_history_outlasts_unloading_on_the_elements_that_have_it():
    model = strip(HINGES, n=4, load=1.0)
    halves = {"near": lambda x, y, z: x < LENGTH / 2, "far": lambda x, y, z: x > LENGTH / 2}
    sections = {"near": model.section, "far": Yielding(MATERIAL, THICKNESS)}
    model = replace(model, mesh=model.mesh.with_sets(element_sets=halves), section=sections)
    loaded = sf.solve(model, 10.0)
    assert loaded.membrane_forces[:, 0] == pytest.approx(10, rel=1e-3)
    unloaded = sf.follow_path(model, 0.0, start=loaded, steps=2)[-1]
    permanent = (10 - 6) / (E * THICKNESS) * LENGTH / 2
    assert unloaded.displacement_of("right")[0] == pytest.approx(permanent, rel=1e-3)
    assert loaded.displacement_of("right")[0] == pytest.approx(
        permanent + 10 * LENGTH / (E * THICKNESS), rel=1e-3
    )


def test_a_history_is_carried_through_time():
    section = Yielding(sf.Isotropic(E, 0.0, density=1e-9), THICKNESS)
    model = strip([sf.Support("left")], section, n=2, load=10.0)
    motion = sf.follow_motion(model, duration=2, step=0.25, history=lambda t: 1 - abs(t - 1))
    permanent = (10 - 6) / (E * THICKNESS) * LENGTH
    assert motion[-1].displacement_of("right")[0] == pytest.approx(permanent, rel=1e-3)


@dataclass(frozen=True)
class Midway(Restraint):
    """Ties a node to the two ends of the edge on which it hangs."""

    node: str
    ends: str

    def _constraints(self, nodes):
        yield MultiPoint(
            "The tie", nodes.of(self.node), nodes.of(self.ends)[None], np.full((1, 2), 0.5)
        )


def test_a_tie_joins_meshes_that_do_not_match():
    coarse = meshes.rectangle(width=LENGTH / 2, height=1, n_x=20, n_y=1)
    fine = meshes.rectangle(width=LENGTH / 2, height=1, n_x=20, n_y=2)
    mesh = meshes.join(
        {"coarse": coarse, "fine": fine.with_points(fine.points + np.array([LENGTH / 2, 0, 0]))}
    )
    seam, hanging = mesh.select_nodes(x=LENGTH / 2), near(LENGTH / 2, 0.5, 0)
    sets = {
        "left": mesh.select_nodes(x=0),
        "right": mesh.select_nodes(x=LENGTH),
        "hanging": hanging,
        "bottom": mesh.select_nodes(y=0),
    }
    mesh = mesh.with_sets(sets | {"ends": seam[mesh.points[seam, 1] != 0.5]})
    model = replace(
        strip(HINGES), mesh=mesh, supports=[*HINGES, SIDEWAYS, Midway("hanging", "ends")]
    )
    point = sf.critical_point(model, tolerance=1e-5)
    assert np.allclose(point.membrane_forces, [-point.factor, 0, 0], atol=2e-3)
    assert point.factor == pytest.approx(
        sf.critical_point(strip(HINGES), tolerance=1e-5).factor, rel=1e-4
    )
