import numpy as np
import pytest
from scipy import sparse, stats

import meshes
import shellfem as sf
import uq
from uq import designs

X = np.linspace(0, 1, 101)
INPUTS = {
    "left": stats.lognorm(0.3),
    "right": stats.lognorm(0.3, scale=2),
    "heat": stats.norm(8, 1),
}


def rod(left, right, heat):
    k = left + (right - left) * (X[1:] + X[:-1]) / 2
    matrix = sparse.diags_array([-k[1:-1], k[1:] + k[:-1], -k[1:-1]], offsets=[-1, 0, 1])
    return 100**2 * matrix, np.full(99, heat)


@pytest.mark.parametrize("preconditioner", ["mean", "nearest", None])
def test_the_error_follows_the_tolerance_with_few_full_solves(preconditioner):
    basis, errors = uq.ReducedBasis(rod, INPUTS, preconditioner=preconditioner), []
    for point in designs.random(INPUTS, samples=60):
        u, (matrix, load) = basis.solve(**dict(zip(INPUTS, point, strict=True)))
        exact = np.linalg.solve(matrix.toarray(), load)
        errors.append(np.linalg.norm(u - exact) / np.linalg.norm(exact))
    assert 1e-6 < max(errors) < 2e-3
    assert basis.full_solves == np.sum(basis.residuals > 1e-3) + (preconditioner == "mean") < 9


def test_a_solution_that_only_scales_needs_one_full_solve():
    basis = uq.ReducedBasis(rod, INPUTS, tolerance=1e-10, preconditioner="nearest")
    for heat in (0, 3, 5, -2):
        u, _ = basis.solve(left=2, right=2, heat=heat)
        np.testing.assert_allclose(u, heat / 4 * (X * (1 - X))[1:-1], atol=1e-12)
    assert basis.full_solves == 1


def test_a_shells_linear_system_gives_the_state_of_linear_static():
    mesh = meshes.rectangle(width=4, height=1, n_x=8, n_y=2)
    section = sf.Homogeneous(sf.Isotropic(E=1000, nu=0.3), thickness=0.1)
    loads = [sf.Pressure(0.01), sf.Displacement("right", ux=0.02, constant=True)]
    model = sf.Model(mesh, section, [sf.Support("left")], loads)
    u, system = uq.ReducedBasis(lambda a: sf.linear_system(model), {"a": stats.norm()}).solve(a=0)
    ours, direct = system.state(u), sf.linear_static(model)
    np.testing.assert_allclose(ours.displacement, direct.displacement, atol=1e-8)
    np.testing.assert_allclose(ours.von_mises, direct.von_mises, rtol=1e-7)


def test_impossible_systems_are_refused():
    with pytest.raises(uq.ParameterError, match='"mean", "nearest" or None'):
        uq.ReducedBasis(rod, INPUTS, preconditioner="median")
    with pytest.raises(uq.ParameterError, match=r"K \(n, n\) and F \(n,\)"):
        uq.ReducedBasis(lambda a: (np.eye(3), np.ones(2)), {"a": stats.norm()}).solve(a=1)
    growing = uq.ReducedBasis(
        lambda a: (np.eye(2 + int(a)), np.ones(2 + int(a))), {"a": stats.norm()}
    )
    with pytest.raises(uq.ParameterError, match="same unknowns"):
        growing.solve(a=1)
