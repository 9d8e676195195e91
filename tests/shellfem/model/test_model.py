import pickle
from dataclasses import replace

import numpy as np
import pytest

import meshes
import shellfem as sf
from benchmarks.verification.closed_forms import STEEL

MESH = meshes.cylinder(radius=10, length=20, n_around=12, n_along=4)
W = 0.2 * np.sin(MESH.points[:, 0]) * np.sin(MESH.points[:, 2])
PERFECT = sf.Model(MESH, sf.Homogeneous(STEEL, 0.5), [sf.Support("bottom")], [sf.Pressure(1)])
CHANGES = {
    "nothing": {},
    "loads": {"loads": [sf.Force("top", fz=lambda x, y, z: x, frame=sf.Cylindrical())]},
    "section": {"section": sf.Homogeneous(STEEL, lambda x, y, z: 1 + x / 20)},
    "supports": {"supports": [sf.Support("bottom"), sf.RigidBody("top", "cap")]},
}


@pytest.mark.parametrize("name", CHANGES)
def test_replacing_and_adding_an_imperfection_commute(name):
    one = replace(PERFECT.with_imperfection(W), **CHANGES[name])
    other = replace(PERFECT, **CHANGES[name]).with_imperfection(W)
    for model in (one, pickle.loads(pickle.dumps(one)) if name == "supports" else one):
        assert np.allclose(model.imperfection, W[:, None] * MESH.normals)
        assert np.allclose(model.with_imperfection(-W).mesh.points, MESH.points)
        assert np.array_equal(*(sf.linear_static(m).displacement for m in (model, other)))


def test_more_sets_keep_the_imperfection_and_another_mesh_has_none():
    imperfect = PERFECT.with_imperfection(W)
    marked = replace(
        imperfect, mesh=imperfect.mesh.with_sets({"one": [20]}), loads=[sf.Force("one", fx=1)]
    )
    assert np.array_equal(marked.imperfection, imperfect.imperfection)
    finer = meshes.cylinder(radius=10, length=20, n_around=24, n_along=4)
    for mesh in (MESH, finer, MESH.with_points(2 * MESH.points)):
        assert not replace(imperfect, mesh=mesh).imperfection.any()


def waves(x, y, z):
    return 0.2 * np.sin(x) * np.sin(z)


def test_an_imperfection_may_be_a_function_with_one_or_three_components():
    assert np.allclose(PERFECT.with_imperfection(waves).imperfection, W[:, None] * MESH.normals)
    leaning = PERFECT.with_imperfection(lambda x, y, z: (z / 100, 0, 0))
    assert np.allclose(leaning.imperfection, MESH.points[:, 2:] * [0.01, 0, 0])
    with pytest.raises(sf.ModelError, match="The imperfection has the shape"):
        PERFECT.with_imperfection(lambda x, y, z: x[:5])
