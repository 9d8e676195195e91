"""Correlation functions, stochastic meshes, curved surfaces, and fields beyond the Gaussian."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import brentq
from sklearn.gaussian_process.kernels import Matern

import meshes
import uq
from meshes.geodesics import Geodesics

LINE = np.linspace(0, 1, 41)
GAPS = np.abs(LINE - LINE[:, None])
SMOOTH = uq.SquaredExponential(length=0.3)


def weights(field):
    """The change of the values with each normal variable, for a field that is linear in them."""
    mean = field.realisation(np.zeros(field.n_variables))
    return np.array([field.realisation(unit) - mean for unit in np.eye(field.n_variables)])


def field_on(axis):
    return uq.GaussianField([axis], variance=1)


def test_eigenvalues_converge_to_those_of_the_exponential_kernel():
    """Ghanem and Spanos: λ = 2ℓ / (1 + ℓ²ω²), where (ℓ²ω² − 1) sin ωL = 2ℓω cos ωL."""
    length, span = 0.7, 2.0

    def condition(w):
        return (length**2 * w**2 - 1) * np.sin(w * span) - 2 * length * w * np.cos(w * span)

    roots = [brentq(condition, (k + 1e-9) * np.pi / span, (k + 1) * np.pi / span) for k in range(8)]
    exact = 2 * length / (1 + length**2 * np.square(roots))

    def error(n):
        axis = uq.Axis((np.arange(n) + 0.5) * span / n, uq.Exponential(length=length))
        return np.abs(span * axis.eigenvalues[:8] / exact - 1).max()

    assert error(400) < 3e-4
    assert error(200) / error(400) == pytest.approx(4, abs=0.05)


@pytest.mark.parametrize("smoothness", [0.3, 0.5, 1.0, 1.5, 2.5, 7.3, 30])
def test_matern_matches_scikit_learn(smoothness):
    theirs = Matern(0.4, nu=smoothness)(LINE[:, None])
    np.testing.assert_allclose(uq.Matern(length=0.4, smoothness=smoothness)(GAPS), theirs, 1e-8)


@given(st.floats(0.01, 100), st.floats(0, 12))
def test_the_periodic_correlation_is_valid_on_a_ring(length, waves):
    correlation = uq.Periodic(length=length, circumference=7, waves=waves)
    axis = uq.Axis(np.arange(48) * 7 / 48, correlation, circumference=7)
    assert axis.eigenvalues.min() > -1e-12
    assert field_on(axis).expansion.variance_error < 1e-7
    if length > 5 and waves % 1 < 0.4:
        spectrum = np.abs(np.fft.rfft(weights(field_on(axis))[0]))
        assert spectrum.argmax() == int(waves)


@given(st.sampled_from([1e-9, 0.02, 0.3, 1e9]), st.sampled_from([1e-6, 0.5, 0.9, 0.999, 1]))
def test_truncation_reports_what_it_keeps_at_any_length(length, share):
    axis = uq.Axis(LINE, uq.Exponential(length=length), captured=share)
    field, kept = field_on(axis), axis.root.kept.sum()
    assert field.n_variables == field.expansion.modes_kept == kept >= 1
    assert field.expansion.captured >= share - 1e-7
    assert np.sum(weights(field) ** 2) / 41 == pytest.approx(field.expansion.captured)
    if 1e-9 < length < 1e9:
        assert axis.eigenvalues[: kept - 1].sum() < share


def test_truncation_keeps_the_pairs_of_a_ring_in_a_fixed_basis(monkeypatch):
    def sample():
        ring = uq.Axis(LINE[:-1], uq.Exponential(length=0.3), circumference=1, captured=0.7)
        assert field_on(ring).n_variables % 2 == 1
        return field_on(ring).sample(np.random.default_rng(0))

    first, eigh = sample(), np.linalg.eigh
    turned = lambda matrix: (lambda values, vectors: (values, -vectors[::-1]))(*eigh(matrix))  # noqa: E731
    monkeypatch.setattr(np.linalg, "eigh", turned)  # on a ring these are eigenvectors too
    np.testing.assert_allclose(sample(), first, atol=1e-9)


def test_the_variance_error_of_a_stochastic_mesh_has_its_closed_form():
    """Midway between nodes h apart, an exponential field loses tanh(h / 2ℓ) of its variance."""
    axis = uq.Axis(LINE, uq.Exponential(length=0.8), nodes=5)
    assert field_on(axis).expansion.variance_error == pytest.approx(np.tanh(0.25 / 1.6))


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_an_automatic_mesh_meets_its_error_at_every_fuzzy_length(dimension):
    points = np.random.default_rng(0).random((1500, dimension))
    correlation = uq.Matern(length=uq.Triangular(0.6, 1, 3))
    axis = uq.Axis(points, correlation, nodes="auto", variance_error=0.02)
    errors = [field_on(uq.fix(axis, {"length": at})).expansion.variance_error for at in (0.6, 3)]
    assert errors[1] < errors[0] <= 0.02
    fewer = uq.Axis(points, uq.Matern(length=0.6), nodes=int(0.7 * axis.nodes))
    assert field_on(fewer).expansion.variance_error > 0.02
    assert uq.Axis(points[:30], uq.Exponential(length=1e-3), nodes="auto").nodes is None


def test_distance_along_a_surface_is_exact_on_a_cylinder_and_converges_on_a_sphere():
    tube = meshes.cylinder(radius=1, length=3, n_around=24, n_along=7)
    x, y, z = tube.points.T
    arc = np.angle((x + 1j * y) / (x[30] + 1j * y[30])) * np.sinc(1 / 24)
    np.testing.assert_allclose(Geodesics(tube)(30), np.hypot(arc, z - z[30]), atol=1e-6)

    def error(n):
        def sphere(u, v):
            return np.cos(2 * u) * np.cos(v), np.sin(2 * u) * np.cos(v), np.sin(v)

        mesh = meshes.parametric(sphere, n, n)
        exact = np.arccos((mesh.points @ mesh.points[n // 2]).clip(-1, 1))
        return np.abs(Geodesics(mesh)(n // 2) - exact)[exact < 1].max()

    assert error(32) < error(8) / 3 < 0.005


def test_a_field_on_a_rolled_sheet_is_that_of_the_flat_one():
    def scroll(u, v):
        return np.cos(6 * u) / 6, np.sin(6 * u) / 6, v / 2

    mesh = meshes.parametric(scroll, 24, 8)  # its two free edges almost touch
    angle = np.arctan2(mesh.points[:, 1], mesh.points[:, 0]).round(12) % (2 * np.pi)
    flat = np.column_stack([angle / 6 * np.sinc(0.125 / np.pi), mesh.points[:, 2]])
    axis = uq.surface_axis(mesh, uq.SquaredExponential(length=uq.Interval(0.3, 0.5)))
    root = weights(field_on(uq.fix(axis, {"length": 0.3})))
    wanted = SMOOTH(np.linalg.norm(flat - flat[:, None], axis=-1))
    np.testing.assert_allclose(root.T @ root, wanted, atol=0.01)
    assert axis.nodes < 50


def test_a_non_gaussian_field_has_its_marginal_and_its_correlation():
    marginal = stats.lognorm(0.8, scale=2)
    axis = uq.Axis(LINE[::10], uq.Exponential(length=0.5), nodes=3)
    field, rng = uq.NonGaussianField([axis], marginal=marginal), np.random.default_rng(0)
    units = np.eye(field.n_variables)
    normal = np.log([field.realisation(unit) / 2 for unit in units]) / 0.8
    correlation = np.expm1(0.64 * normal.T @ normal) / np.expm1(0.64)
    np.testing.assert_allclose(correlation[0, ::2], np.exp([0, -1, -2]), atol=1e-5)
    between_nodes = [field.sample(rng)[1] for _ in range(1000)]
    assert stats.kstest(between_nodes, marginal.cdf).pvalue > 0.05


def test_cross_correlated_fields():
    axes = [uq.Axis(LINE, SMOOTH, nodes=12)]
    members = {"E": uq.GaussianField(axes, variance=4, mean=10), "t": field_on(axes[0])}
    root = weights(uq.CorrelatedFields(members, correlation={("E", "t"): -0.6})).reshape(24, -1)
    wanted = np.kron([[4, -1.2], [-1.2, 1]], SMOOTH(GAPS))
    np.testing.assert_allclose(root.T @ root, wanted, atol=1e-4)
    members["t"] = uq.NonGaussianField(axes, marginal=stats.expon())
    both, rng = (
        uq.CorrelatedFields(members, correlation={("E", "t"): 0.8}),
        np.random.default_rng(0),
    )
    at_one_point = np.array([both.sample(rng)[:, 7] for _ in range(2000)])
    assert np.corrcoef(at_one_point.T)[0, 1] == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_conditioned_field_is_the_kriging_posterior(noise):
    known, values = [3, 18, 29], np.array([1.0, 3.5, 2.0])
    prior = uq.GaussianField([uq.Axis(LINE, SMOOTH, nodes=14)], variance=2, mean=2)
    field, matrix = prior.conditioned(known, values, noise=noise), 2 * SMOOTH(GAPS)
    gain = matrix[:, known] @ np.linalg.inv(matrix[np.ix_(known, known)] + noise**2 * np.eye(3))
    np.testing.assert_allclose(field.realisation(np.zeros(14)), 2 + gain @ (values - 2), atol=1e-4)
    root = weights(field)
    np.testing.assert_allclose(root.T @ root, matrix - gain @ matrix[known], atol=1e-4)


def test_a_field_vanishes_on_the_edges_it_is_conditioned_on():
    mesh = meshes.rectangle(width=2, height=1, n_x=30, n_y=15)
    x, y, _ = mesh.points.T
    prior = uq.GaussianField([uq.Axis(each, SMOOTH, nodes="auto") for each in (x, y)], variance=1)
    edges = (x == 0) | (y == 0)
    variance = np.sum(weights(prior.conditioned(edges)) ** 2, axis=0)
    assert variance[edges].max() < 1e-10
    np.testing.assert_allclose(variance, (1 - SMOOTH(x) ** 2) * (1 - SMOOTH(y) ** 2), atol=0.03)
    rough = np.random.default_rng(0).standard_normal(edges.sum())
    with pytest.raises(uq.ParameterError, match=r"too rough.*noise="):
        prior.conditioned(edges, rough).sample(np.random.default_rng(0))
    with pytest.raises(uq.ParameterError, match="indices or a mask"):
        prior.conditioned([10_000])
