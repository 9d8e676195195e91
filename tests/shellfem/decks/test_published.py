"""Other people's files, against their published answers."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import meshes
import shellfem as sf
from shellfem.decks import read_deck

MODELS = Path(__file__).parents[4] / "shared" / "data" / "models"
pytestmark = [
    pytest.mark.skipif(not MODELS.is_dir(), reason="needs ../shared/data"),
    pytest.mark.filterwarnings("ignore:.*unused nodes"),
]


def test_a_mesh_of_quadrilaterals_and_triangles():
    mesh = meshes.read(MODELS / "mixedtriquad_v41.msh")
    assert (len(mesh.quads), len(mesh.triangles)) == (36, 16)
    assert np.array_equal(mesh.node_sets["boundary"], mesh.select_nodes(free_edge=True))


def test_the_scordelis_lo_roof():
    """On 4 × 4 elements, within their mesh error of 0.3024."""
    mesh = meshes.read(MODELS / "scordelis_v41.msh")
    mesh = mesh.with_sets({"A": mesh.select_nodes(near=(16, 25, 19))})
    roof = sf.Homogeneous(sf.Isotropic(E=4.32e8, nu=0, density=360), 0.25)
    supports = [
        sf.Support("AD", "ux uz"),
        sf.Symmetry("BC", (0, 1, 0)),
        sf.Symmetry("CD", (1, 0, 0)),
    ]
    model = sf.Model(mesh, {"mi superficie": roof}, supports, [sf.Gravity(gz=-1)])
    assert sf.linear_static(model).displacement_of("A")[2] == pytest.approx(-0.3024, rel=0.06)


def test_the_z_section_of_nafems_le5():
    """A lies on a flange's free edge at x = 2.5. The stress is linear across flange and web."""
    model = read_deck(MODELS / "nafems_le5_s4r.inp")
    stress = sf.linear_static(model).membrane_forces[:, 0] / 0.1
    flange = stress[model.mesh.element_sets["PRINT"]].mean()
    web = stress[model.mesh.select_elements(x=(1.8, 3.2), y=0)].mean()
    assert 2 * flange - web == pytest.approx(-108e6, rel=0.02)


def test_the_raasch_hook():
    """The deck gives what a generated mesh of its size does, and finer ones approach 5.022."""
    deck = read_deck(MODELS / "raasch_s4_5x36.inp")

    def hook(u, v):
        small = np.pi / 3 * np.minimum(9 * u, 1)
        large = np.pi / 3 - 5 * np.pi / 6 * np.maximum(9 * u - 1, 0) / 8
        x = 14 * np.sin(small) + 46 * (np.sin(np.pi / 3) - np.sin(large))
        return x, 14 * (1 - np.cos(small)) + 46 * (np.cos(large) - 0.5), 20 * v

    def deflection(refinement):
        mesh = meshes.parametric(
            hook, 36 * refinement, 5 * refinement, edges=("WALL", "TIP", None, None)
        )
        model = replace(
            deck,
            mesh=mesh,
            section=sf.Homogeneous(sf.Isotropic(E=3300, nu=0.35), 2),
            loads=[sf.EdgeLoad("TIP", fz=0.05)],
        )
        return sf.linear_static(model).displacement_of("TIP")[2]

    ours = sf.linear_static(deck).displacement_of("TIP")[2]
    assert ours == pytest.approx(deflection(1), rel=1e-4)
    assert ours == pytest.approx(5.022, rel=0.03)
    assert deflection(4) == pytest.approx(5.022, rel=0.005)


def test_the_buckling_plate_of_tacs():
    factors = sf.linear_buckling(read_deck(MODELS / "tacs_ss_plate_buckle.bdf"), 3).factors
    assert factors == pytest.approx([20.0824, 43.0144, 80.3123], rel=0.005)


@pytest.mark.parametrize(("step", "compliance"), [("Tension", 15637.92), ("VertShear", 2.09617e-4)])
def test_the_composite_plate_of_tacs(step, compliance):
    """The work of the loads, as in the reference values of TACS's own test of this file."""
    model = read_deck(MODELS / "tacs_comp_plate.bdf", step=step)
    (load,) = model.loads
    moved = sf.linear_static(model).displacement[model.mesh.node_sets[load.set]]
    work = np.sum(load.fx * moved[:, 0] + load.fz * moved[:, 2])
    assert work == pytest.approx(compliance, rel=0.002)
