import importlib.util
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array, diags_array, eye_array, kron
from threadpoolctl import threadpool_limits

import shellfem as sf
from benchmarks.verification.delft import cylinder
from shellfem.assembly.numbering import Numbering
from shellfem.sparse.backend import Precision
from shellfem.sparse.cholmod import Cholmod
from shellfem.sparse.multifrontal import Multifrontal
from shellfem.sparse.pattern import Pattern

needs_cholmod = pytest.mark.skipif(
    not (importlib.util.find_spec("sksparse") or os.getenv("SHELLFEM_TEST_EXTRAS")),
    reason="needs the cholmod extra",
)


def scalar_system(matrix):
    pattern = Pattern(csr_array(matrix), np.ones(matrix.shape[0], int))
    columns = np.repeat(np.arange(pattern.size), np.diff(pattern.starts))
    return pattern, csr_array(matrix)[pattern.rows.astype(int), columns].astype(float)


def shifted_laplacian(n, shift):
    """The five-point Laplacian less a shift, and its exact number of negative eigenvalues."""
    line = diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    matrix = kron(line, eye_array(n)) + kron(eye_array(n), line) - shift * eye_array(n * n)
    values = 2 - 2 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1))
    return csr_array(matrix), np.count_nonzero(values[:, None] + values < shift)


@given(st.integers(0, 10**6), st.integers(1, 60), st.floats(0.02, 0.5), st.floats(-3, 8))
def test_inertia_and_solution_match_dense_algebra(seed, groups, density, shift):
    rng = np.random.default_rng(seed)
    sizes = np.r_[1, rng.integers(0, 7, groups)]
    pattern = Pattern(csr_array(rng.random((groups + 1,) * 2) < density), sizes)
    values = rng.standard_normal(len(pattern))
    values[pattern.starts[:-1]] += shift
    dense, load = pattern.to_scipy(values).toarray(), rng.standard_normal(pattern.size)
    factor = Multifrontal(pattern).factorise(values)
    assert factor.negative_pivots == np.count_nonzero(np.linalg.eigvalsh(dense) < 0)
    assert np.allclose(factor.solve(load), np.linalg.solve(dense, load), rtol=1e-6, atol=1e-7)
    assert np.allclose(pattern.multiply(values, load), dense @ load)


@pytest.mark.parametrize("backend", [Multifrontal, pytest.param(Cholmod, marks=needs_cholmod)])
@pytest.mark.parametrize("shift", [0.0, 0.0501, 1.01])
def test_inertia_of_a_large_matrix(backend, shift):
    matrix, negative = shifted_laplacian(120, shift)
    pattern, values = scalar_system(matrix)
    factor, load = backend(pattern).factorise(values), np.ones(pattern.size)
    assert factor.negative_pivots == negative
    assert np.allclose(matrix @ factor.solve(load), load, atol=1e-6)


@pytest.mark.parametrize("size", [2, 400])
def test_zero_pivots(size):
    matrix = diags_array([1.0, 1.0], offsets=[-1, 1], shape=(size, size))
    pattern, values = scalar_system(matrix)
    factor, load = Multifrontal(pattern).factorise(values), np.arange(1.0, size + 1)
    assert factor.negative_pivots == size // 2
    assert np.allclose(matrix @ factor.solve(load), load)


@pytest.mark.parametrize("shift", [3.0, 5.0, 6.0])
def test_a_regular_matrix_with_singular_parts(shift):
    matrix, negative = shifted_laplacian(30, shift)
    pattern, values = scalar_system(matrix)
    factor, load = Multifrontal(pattern).factorise(values, Precision.MIXED), np.ones(900)
    assert factor.negative_pivots == negative
    assert np.allclose(matrix @ factor.solve(load), load, atol=1e-3)


@pytest.mark.parametrize("unit", [1e-90, 1.0, 1e90])
@pytest.mark.parametrize("precision", [Precision.MIXED, Precision.SINGLE])
def test_single_precision_works_in_any_units(unit, precision):
    matrix, negative = shifted_laplacian(30, 0.0)
    pattern, values = scalar_system(unit * matrix)
    factor, load = Multifrontal(pattern).factorise(values, precision), np.ones(900)
    assert factor.negative_pivots == negative
    assert np.allclose(unit * matrix @ factor.solve(load), load, atol=1e-3)


@pytest.mark.parametrize("backend", [Multifrontal, pytest.param(Cholmod, marks=needs_cholmod)])
def test_several_right_hand_sides_of_any_size(backend):
    matrix, _ = shifted_laplacian(25, 0.3)
    pattern, values = scalar_system(matrix)
    sizes = np.array([[1.0], [1e-80], [1e80]])
    loads = np.random.default_rng(0).standard_normal((pattern.size, 3)).T
    factor = backend(pattern).factorise(values, Precision.MIXED)
    exact = np.linalg.solve(matrix.toarray(), loads.T).T
    assert np.allclose(factor.solve(sizes * loads) / sizes, exact, atol=1e-3 * np.abs(exact).max())
    assert not factor.solve(0 * loads).any()


@pytest.mark.parametrize("gap", [-1e-10, 1e-10])
@pytest.mark.parametrize("rank", [0, 7, 150])
def test_inertia_next_to_an_eigenvalue(rank, gap):
    matrix, _ = shifted_laplacian(20, 0.0)
    matrix += diags_array(np.random.default_rng(0).random(400))
    shift = np.linalg.eigvalsh(matrix.toarray())[rank] + gap
    pattern, values = scalar_system(matrix - shift * eye_array(400))
    factor = Multifrontal(pattern).factorise(values)
    assert factor.negative_pivots == rank + (gap > 0)
    x = factor.solve(np.ones(400))
    assert np.abs(pattern.multiply(values, x) - 1).max() < 1e-11 * np.abs(x).max()


def test_a_matrix_that_is_not_finite_leaves_no_trace():
    pattern, values = scalar_system(shifted_laplacian(40, 0.3)[0])
    backend, load = Multifrontal(pattern), np.ones(pattern.size)
    before = backend.factorise(values).solve(load)
    assert np.isnan(backend.factorise(np.nan * values).solve(load)).all()
    assert np.array_equal(backend.factorise(values).solve(load), before)


@pytest.mark.parametrize("precision", Precision)
def test_any_number_of_threads_gives_the_same_bits(precision):
    pattern = Pattern(shifted_laplacian(56, 0.0)[0], np.full(56**2, 6))
    rng = np.random.default_rng(0)
    values, load = rng.standard_normal(len(pattern)), rng.standard_normal(pattern.size)
    values[pattern.starts[:-1]] += 9
    backend = Multifrontal(pattern)
    with threadpool_limits(1):
        alone, product = backend.factorise(values, precision), pattern.multiply(values, load)
    assert alone.negative_pivots
    for count in (2, 3):
        with threadpool_limits(count):
            shared = backend.factorise(values, precision)
            assert max(parts for _, parts in backend._plan()[0].trunk_steps) == count
            assert shared.negative_pivots == alone.negative_pivots
            assert np.array_equal(shared.solve(load), alone.solve(load))
            assert np.allclose(pattern.multiply(values, load), product)


def test_two_threads_give_what_one_does():
    model = cylinder(n_around=90)
    alone = sf.linear_static(model).displacement
    with threadpool_limits(2):
        shared = sf.linear_static(model).displacement
        assert len(Numbering.of(model._structure).backend._plan()[0].branches) == 2
    assert np.allclose(shared, alone, rtol=0, atol=1e-11)


def test_imperfect_models_share_the_symbolic_analysis():
    model = cylinder(n_around=24)
    imperfect = model.with_imperfection(np.full(len(model.mesh.points), 0.01))
    assert Numbering.of(imperfect._structure).backend is Numbering.of(model._structure).backend


@needs_cholmod
def test_the_back_ends_agree_on_an_imperfect_cylinder():
    results = []
    for backend in ("multifrontal", "cholmod"):
        model = cylinder("ST", n_around=40, backend=backend)
        model = model.with_imperfection(
            sf.dimple(model.mesh, centre=(118, 0, 74), radius=50, depth=0.5)
        )
        results.append([sf.critical_point(model).factor, *sf.linear_buckling(model, 3).factors])
    assert results[0][0] == pytest.approx(results[1][0], rel=1e-3)
    assert results[0][1:] == pytest.approx(results[1][1:], rel=1e-8)
