"""Sobol' indices and the coefficient of importance."""

import numpy as np
import pytest
from scipy import stats

import uq
from uq import designs, surrogates


def ishigami(points):
    x, y, z = points.T
    return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)


CUBE = {name: uq.Interval(-np.pi, np.pi) for name in "xyz"}
FIRST = {"x": 0.3139, "y": 0.4424, "z": 0}
TOTAL = {"x": 0.3139 + 0.2437, "y": 0.4424, "z": 0.2437}


def test_sobol_indices_of_the_ishigami_function():
    indices = uq.sobol_indices(ishigami, CUBE)
    for found, exact in ((indices.first, FIRST), (indices.total, TOTAL)):
        for name, estimate in found.items():
            assert estimate.value == pytest.approx(exact[name], abs=0.005)
            assert estimate.interval[0] < exact[name] < estimate.interval[1]


def test_few_samples_give_wide_intervals_and_a_warning_but_no_clipping():
    with pytest.warns(uq.SamplingWarning, match="some may be negative"):
        rough = uq.sobol_indices(ishigami, CUBE, samples=16).first["z"]
    assert rough.interval[0] < rough.value < 0 < rough.interval[1]


def test_second_order_indices_and_variance_of_the_ishigami_function():
    indices = uq.sobol_indices(ishigami, CUBE, samples=2**15, second_order=True)
    exact = {("x", "y"): 0, ("x", "z"): 0.2437, ("y", "z"): 0}
    assert {k: v.value for k, v in indices.second.items()} == pytest.approx(exact, abs=0.002)
    assert indices.variance.value == pytest.approx(13.8446, abs=0.005)


def test_polynomial_chaos_gives_the_ishigami_values_from_its_coefficients():
    points = designs.sobol(CUBE, samples=256)
    fit = surrogates.PolynomialChaos(CUBE, 12, sparse=True).fit(points, ishigami(points))
    found = fit.sensitivity
    assert (fit.mean.value, found.variance.value) == pytest.approx((3.5, 13.8446), abs=1e-3)
    assert {k: v.value for k, v in found.first.items()} == pytest.approx(FIRST, abs=1e-4)
    assert {k: v.value for k, v in found.total.items()} == pytest.approx(TOTAL, abs=2e-4)
    assert found.second["x", "z"].value == pytest.approx(0.2437, abs=1e-4)
    assert 0 < found.first["x"].error < 1e-3


def test_indices_match_salib():
    analyse = pytest.importorskip("SALib.analyze.sobol").analyze
    sample = pytest.importorskip("SALib.sample.sobol").sample

    def function(points):
        return points[:, 0] * points[:, 1] + np.exp(points[:, 2] / 2) * points[:, 0]

    spec = {"num_vars": 3, "names": list("abc"), "bounds": [[1, 1], [0, 2], [0.5, 0.8]]}
    spec["dists"] = ["norm", "unif", "norm"]
    theirs = analyse(spec, function(sample(spec, 2**13, seed=1)), num_resamples=50, seed=1)
    inputs = {"a": stats.norm(1, 1), "b": uq.Interval(0, 2), "c": stats.Normal(mu=0.5, sigma=0.8)}
    ours = uq.sobol_indices(function, inputs, second_order=True)
    assert [each.value for each in ours.first.values()] == pytest.approx(theirs["S1"], abs=0.004)
    assert [each.value for each in ours.total.values()] == pytest.approx(theirs["ST"], abs=0.004)
    assert ours.second["a", "b"].value == pytest.approx(theirs["S2"][0, 1], abs=0.006)
    assert 1.96 * ours.total["a"].error == pytest.approx(theirs["ST_conf"][0], rel=0.3)


def test_indices_on_an_alpha_level_and_over_time():
    inputs, times = {"a": uq.Triangular(-1, 0, 1), "b": uq.Interval(0, 1)}, np.array([0.0, 1, 2])
    for alpha, width in ((0, 2), (0.5, 1), (1, 0)):
        found = uq.sobol_indices(lambda p: p[:, :1] * times + p[:, 1:], inputs, alpha=alpha)
        exact = (width * times) ** 2 / ((width * times) ** 2 + 1)
        np.testing.assert_allclose(found.first["a"].value, exact, atol=1e-3)


def test_failed_calls_are_counted_and_their_effect_stated():
    def flaky(points):
        return np.where(np.sin(1e4 * points.sum(axis=1)) > 0.9877, np.nan, ishigami(points))

    with pytest.warns(uq.SamplingWarning, match="failed.*left out.*an index would move by up to"):
        indices = uq.sobol_indices(flaky, CUBE)
    assert indices.failures.count / indices.failures.total == pytest.approx(0.05, abs=0.005)
    for name, estimate in indices.total.items():
        assert abs(estimate.value - TOTAL[name]) < 3 * estimate.error


def test_correlated_inputs_are_refused():
    inputs = uq.Inputs({"a": stats.norm(), "b": stats.norm()}, correlation={("a", "b"): 0.5})
    with pytest.raises(uq.ParameterError, match="independent inputs"):
        uq.sobol_indices(lambda p: p[:, 0], inputs)


def test_importance_is_the_share_that_only_an_input_explains():
    inputs = dict.fromkeys("abc", stats.norm())
    points = designs.latin_hypercube(inputs, samples=2000)
    found = uq.importance(inputs, points, 2 * points[:, 0] + points[:, 1] ** 2)
    for name, exact in {"a": 4 / 6, "b": 2 / 6, "c": 0}.items():
        assert found[name].value == pytest.approx(exact, abs=3 * found[name].error + 1e-9)
        assert found[name].error < 0.04


def test_importance_is_not_inflated_when_the_points_are_few():
    inputs = dict.fromkeys("abcdefgh", stats.norm())
    runs = (designs.random(inputs, samples=100, seed=seed) for seed in range(12))
    shares = [
        uq.importance(inputs, points, points[:, :2].sum(axis=1))["a"].value for points in runs
    ]
    assert np.mean(shares) == pytest.approx(0.5, abs=0.07)
