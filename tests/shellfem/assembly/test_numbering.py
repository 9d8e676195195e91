import weakref
from dataclasses import replace

import numpy as np
import pytest

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import STEEL
from shellfem.assembly.numbering import Numbering


def capped(n_along=4, **options):
    mesh = meshes.cylinder(radius=10, length=20, n_around=12, n_along=n_along)
    supports = [sf.Support("bottom"), sf.RigidBody("top", "cap", **options)]
    return sf.Model(mesh, sf.Homogeneous(STEEL, 0.5), supports, [sf.Force("cap", fx=100)])


def test_the_same_freedoms_with_other_connections_get_their_own_numbering():
    model = capped()
    ring = model.mesh.node_sets["top"]

    def halved(first):
        sets = {"one": ring[first], "other": np.delete(ring, first)}
        vars(model.mesh)["node_sets"] |= sets  # one mesh object, which is what models share by
        bodies = [sf.RigidBody("one", "cap", at=(0, 0, 20)), sf.RigidBody("other", "rest")]
        return replace(model, supports=[model.supports[0], *bodies])

    first, second = halved(slice(6)), halved(slice(None, None, 2))
    assert np.array_equal(first._layout.constraints.free, second._layout.constraints.free)
    assert Numbering.of(first._structure) is not Numbering.of(second._structure)
    alone = replace(second, mesh=second.mesh.with_sets())
    assert sf.linear_static(second).displacement == pytest.approx(
        sf.linear_static(alone).displacement
    )


@pytest.mark.parametrize("pinned", [False, True])
def test_a_rigid_ring_adds_entries_only_around_itself(pinned):
    short, long = (Numbering.of(capped(n, pinned=pinned)._structure) for n in (4, 40))
    assert len(short.extended) - len(short.pattern) == len(long.extended) - len(long.pattern) > 0


def test_a_numbering_goes_with_its_model_at_once():
    """A cycle of references would keep the arrays of many samples until a full collection."""
    model = capped()
    sf.solve(model)
    numbering = weakref.ref(Numbering.of(model._structure))
    assert numbering() is Numbering.of(model.with_imperfection(np.ones(60))._structure)
    del model
    assert numbering() is None
