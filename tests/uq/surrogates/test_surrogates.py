"""Surrogates on functions with known answers, and each of them in every role."""

import warnings
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import uq
from uq import designs
from uq import surrogates as s

BOX = {"x": uq.Triangular(1, 2, 3), "y": uq.Interval(-1000, 1000)}
GRID = designs.chebyshev(BOX, levels=7)
TESTS = designs.sobol(BOX, samples=64)


def smooth(points):
    return np.exp(points[:, 0] / 2) + np.sin(points[:, 1] / 1000) * points[:, 0]


KINDS = [  # with the largest error that each may make, of a range of 7
    (s.Lagrange(), 1e-4),
    (s.Polynomial(4), 0.01),
    (s.Polynomial(3, box_cox=True), 0.15),
    (s.InverseDistance(), 0.8),
    (s.MovingLeastSquares(), 0.03),
    (s.RadialBasis(), 0.03),
    (s.Kriging(), 1e-3),
    (s.Kriging(1, smoothness=2.5, noisy=True), 0.01),
    (s.NeuralNetwork((8,), iterations=150), 0.15),
    (s.FieldSurrogate(s.Polynomial(4)), 0.01),
    (s.PolynomialChaos(BOX, 4), 0.01),
]


def cube(d):
    return {f"x{k}": uq.Interval(0, 1) for k in range(d)}


@pytest.mark.parametrize(
    "kind", [s.MovingLeastSquares(), s.InverseDistance(), s.RadialBasis(), s.Polynomial()], ids=str
)
def test_a_constant_added_to_the_values_is_added_to_the_fit(kind):
    points, others = np.random.default_rng(0).uniform(size=(2, 30, 2))
    values = np.sin(3 * points[:, 0]) + points[:, 1]
    plain, raised = (kind.fit(points, values + offset).estimate(others) for offset in (0, 1e6))
    np.testing.assert_allclose(raised - 1e6, plain, atol=1e-6)


@pytest.mark.parametrize(("kind", "limit"), KINDS, ids=lambda each: str(each)[:24])
def test_every_surrogate_serves_in_every_role(kind, limit):
    fit = kind.fit(GRID, smooth(GRID))
    assert s.accuracy(smooth(TESTS), fit(TESTS)).max_error < limit
    assert s.cross_validate(kind, GRID, smooth(GRID), folds=5).prognosis.value > 0.95

    found, exact = (uq.alpha_cuts(f, BOX, alpha=[0, 1]) for f in (fit, smooth))
    assert [*found.lower, *found.upper] == pytest.approx([*exact.lower, *exact.upper], abs=limit)
    assert 0 < found.error < 0.5

    found, exact = (uq.sobol_indices(f, BOX, samples=1024).total["y"] for f in (fit, smooth))
    assert found.value == pytest.approx(exact.value, abs=0.03)

    hdmr = s.CutHDMR(BOX, cuts=kind, points_per_axis=7)
    np.testing.assert_allclose(
        hdmr.fit(hdmr.points, smooth(hdmr.points))(TESTS), smooth(TESTS), atol=3 * limit
    )


@pytest.mark.parametrize("kind", [kind for kind, _ in KINDS], ids=lambda each: str(each)[:24])
def test_every_surrogate_serves_for_the_lines_and_planes_of_three_inputs(kind):
    def function(points):
        return 5 + points[:, 0] * points[:, 1] + points[:, 2] ** 2

    if isinstance(kind, s.PolynomialChaos):
        kind = s.PolynomialChaos(cube(3))
    hdmr, tests = (
        s.CutHDMR(cube(3), cuts=kind, points_per_axis=7),
        designs.sobol(cube(3), samples=32),
    )
    fit = hdmr.fit(hdmr.points, function(hdmr.points))
    assert s.accuracy(function(tests), fit(tests)).prognosis.value > 0.9


@pytest.mark.parametrize("kind", [kind for kind, _ in KINDS], ids=lambda each: str(each)[:24])
def test_bad_data_and_extrapolation_are_named(kind):
    with pytest.raises(uq.ParameterError, match="1 of 49 rows are not finite, first row 7"):
        kind.fit(GRID, np.where(np.arange(49) == 7, np.nan, 1))
    with pytest.raises(uq.ParameterError, match=r"needs at least \d+ points"):
        kind.fit(GRID[:1], [1.0])
    fit = kind.fit(GRID, np.full((49, 2), 3.0))
    with pytest.warns(uq.ExtrapolationWarning, match="input 1 was fitted from -1000 to 1000"):
        np.testing.assert_allclose(fit([2, 1300]), [[3, 3]], rtol=1e-3)
    with pytest.raises(uq.ParameterError, match="points need 2 columns"):
        fit([1, 2, 3])


def test_points_that_cannot_fix_a_polynomial_are_refused():
    corners = np.vstack([designs.full_factorial(BOX)] * 3)
    with pytest.raises(uq.ParameterError, match="fix only 4 of the 6 coefficients"):
        s.Polynomial(2).fit(corners, smooth(corners))
    with pytest.raises(uq.ParameterError, match="needs a grid"):
        s.Lagrange().fit(TESTS, smooth(TESTS))


def test_lagrange_shows_runges_effect_on_an_even_grid_only():
    line, x = {"x": uq.Interval(-1, 1)}, np.linspace(-1, 1, 2001)

    def worst(points):
        fit = s.Lagrange().fit(points, 1 / (1 + 25 * points[:, 0] ** 2))
        return np.abs(fit(x) - 1 / (1 + 25 * x**2)).max()

    assert worst(designs.full_factorial(line, levels=11)) == pytest.approx(1.9156, abs=1e-3)
    assert worst(designs.chebyshev(line, levels=41)) < 1e-3


@pytest.mark.parametrize("power", [-1.0, 0.0, 0.5])
def test_box_cox_finds_the_power_that_makes_the_data_linear(power):
    linear = 3 + GRID[:, 0] + GRID[:, 1] / 1000
    values = linear ** (1 / power) if power else np.exp(linear)
    np.testing.assert_allclose(s.Polynomial(1, box_cox=True).fit(GRID, values)(GRID), values, 1e-5)


@pytest.mark.parametrize(("trend", "smoothness"), [(0, 2.5), (1, 1.5)])
def test_kriging_matches_openturns(trend, smoothness):
    ot = pytest.importorskip("openturns")
    points = designs.latin_hypercube(cube(2), samples=25)
    values, tests = np.sin(7 * points[:, 0]) * np.cos(4 * points[:, 1]), points[:9] * 0.9 + 0.03
    ours = s.Kriging(trend, smoothness=smoothness).fit(points, values)
    basis = [ot.ConstantBasisFactory, ot.LinearBasisFactory][trend](2).build()
    kernel = ot.MaternModel(ours.lengths, smoothness)
    fitter = ot.GaussianProcessFitter(points, values[:, None], kernel, basis)
    fitter.setOptimizeParameters(False)
    fitter.run()
    regression = ot.GaussianProcessRegression(fitter.getResult())
    regression.run()
    result = regression.getResult()
    np.testing.assert_allclose(ours(tests), np.ravel(result.getMetaModel()(tests)), atol=1e-6)
    variance = ot.GaussianProcessConditionalCovariance(result).getConditionalMarginalVariance
    ratio = ours.deviation(tests) ** 2 / np.ravel(variance(ot.Sample(tests)))
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-4)  # each estimates the amplitude its way


def test_kriging_recovers_the_lengths_amplitude_and_noise_of_a_random_field():
    rng = np.random.default_rng(0)
    points = rng.random((260, 2))
    lengths = np.array([0.1, 0.3])
    axes = [
        uq.Axis(x, uq.SquaredExponential(length=np.sqrt(2) * length))
        for x, length in zip(points.T, lengths, strict=True)
    ]
    truth = uq.GaussianField(axes, variance=4, mean=10).sample(rng)
    fit = s.Kriging(noisy=True).fit(points[:130], truth[:130] + rng.normal(0, 0.1, 130))
    np.testing.assert_allclose(fit.lengths, lengths, rtol=0.2)
    assert np.std((fit(points) - truth)[130:] / fit.deviation(points[130:])) == pytest.approx(
        1, 0.3
    )


def test_polynomial_chaos_is_orthonormal_for_any_distribution():
    inputs = {"a": stats.gumbel_r(3, 2), "b": stats.beta(2, 5), "c": stats.lognorm(0.3)}
    points = designs.sobol(inputs, samples=64)
    fit = s.PolynomialChaos(inputs).fit(points, points[:, 0] * points[:, 1] + points[:, 2] ** 2)
    a, b, c = inputs.values()
    product = a.moment(2) * b.moment(2) - (a.mean() * b.mean()) ** 2
    assert fit.mean.value == pytest.approx(a.mean() * b.mean() + c.moment(2))
    assert fit.variance.value == pytest.approx(product + c.moment(4) - c.moment(2) ** 2)


def test_a_field_surrogate_predicts_a_whole_curve():
    times = np.linspace(0, 1, 200)

    def curves(points):
        return np.sin(points[:, :1] * times) * np.exp(points[:, 1:] * times / 1000)

    points = designs.latin_hypercube(BOX, samples=30)
    assert (
        np.abs(s.FieldSurrogate().fit(points, curves(points))(TESTS) - curves(TESTS)).max() < 0.03
    )
    by_time = s.split_validate(s.FieldSurrogate(), points, curves(points)).prognosis_by_output
    assert np.isnan(by_time[0])
    assert by_time[20:].min() > 0.98


def test_leave_one_out_equals_the_closed_form_of_least_squares():
    values, terms = smooth(TESTS), np.column_stack([np.ones(64), TESTS])
    hat = terms @ np.linalg.pinv(terms)
    misses = (values - hat @ values) / (1 - np.diag(hat))
    found = s.cross_validate(s.Polynomial(1), TESTS, values, folds=64)
    assert found.prognosis.value == pytest.approx(1 - np.mean(misses**2) / values.var())
    assert found.rmse == pytest.approx(np.sqrt(np.mean(misses**2)))
    assert found.mean_error == pytest.approx(np.abs(misses).mean())
    assert found.max_relative_error == pytest.approx(np.abs(misses / values).max())


def test_the_best_surrogate_is_the_simplest_that_predicts_and_drops_idle_inputs():
    points = designs.latin_hypercube(cube(3), samples=30)
    best = s.best_surrogate(points, points[:, 0] * points[:, 2], folds=4)
    assert (best.fit.surrogate.surrogate, best.columns) == (s.Polynomial(2), (0, 2))
    wavy = s.best_surrogate(points, np.sin(12 * points[:, 1]), folds=4)
    assert wavy.accuracy.prognosis.value > 0.99
    assert wavy.columns == (1,)
    assert "positive values" in dict(wavy.tried)[s.Polynomial(2, box_cox=True)]


@pytest.mark.parametrize(
    ("inputs", "order", "count"), [(1, 2, 5), (2, 2, 25), (3, 2, 61), (7, 2, 365), (7, 1, 29)]
)
def test_size_of_the_hdmr_design(inputs, order, count):
    points = s.CutHDMR(cube(inputs), order=order).points
    assert len(np.unique(points, axis=0)) == len(points) == count


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.integers(1, 4), st.sampled_from([1, 2]), st.integers(0, 1000))
def test_hdmr_reproduces_cubics_with_interactions_up_to_its_order(inputs, order, seed):
    rng = np.random.default_rng(seed)
    a, b = rng.standard_normal((2, inputs, inputs)) * (1 if order == 2 else np.eye(inputs))

    def cubic(x):
        return 3 + np.sum((x @ a) * x + (x @ b) * x**2 + x, axis=1)

    box = {str(k): uq.Interval(low, low + 2) for k, low in enumerate(rng.uniform(-2, 0, inputs))}
    design, points = s.CutHDMR(box, order=order), designs.random(box, samples=20)
    fit = design.fit(design.points, cubic(design.points))
    np.testing.assert_allclose(fit(points), cubic(points), atol=1e-9)
    left_out = s.cross_validate(design, design.points, cubic(design.points), folds=200)
    assert left_out.max_error < 1e-8


def test_hdmr_refuses_too_few_points_and_points_off_its_cuts():
    with pytest.raises(uq.ParameterError, match="needs at least 4 points"):
        s.CutHDMR(cube(1), points_per_axis=3)
    with pytest.raises(uq.ParameterError, match="point 0 lies on no cut"):
        s.CutHDMR(BOX, order=1).fit(TESTS, smooth(TESTS))


def test_a_fuzzy_study_takes_any_surrogate_for_its_cuts():
    model = partial(lambda rng, a, b: a**4 + b + rng.random(), a=BOX["x"], b=uq.Interval(0, 1))
    here = uq.Campaign(workers=0, progress=False)
    mean = uq.hdmr_analysis(
        model, samples_per_point=9, order=1, cuts=s.Lagrange(), campaign=here
    ).mean
    assert np.diff(mean.cut(0.5)) == pytest.approx(2.5**4 - 1.5**4 + 1)


def test_an_input_that_never_varied_cannot_be_changed_unnoticed():
    x = np.linspace(0, 1, 5)
    fit = s.Polynomial(1).fit(np.column_stack([x, np.full(5, 0.3)]), x)
    with warnings.catch_warnings(action="error"):
        assert fit([0.5, 0.1 + 0.2]) == pytest.approx(0.5)
    with pytest.warns(uq.ExtrapolationWarning, match="input 1 was fitted from 0.3 to 0.3"):
        fit([0.5, 0.4])


@pytest.mark.parametrize(
    ("judge", "message"),
    [
        (lambda x: s.accuracy(x, x * np.nan), "predictions must be finite"),
        (lambda x: s.best_surrogate(x, x, candidates=[]), "list of surrogates"),
        (lambda x: s.best_surrogate(x, x, candidates=[s.Kriging]), "list of surrogates"),
        (lambda x: s.best_surrogate(x, x, folds=1), "^folds must be"),
    ],
)
def test_what_cannot_be_judged_is_refused(judge, message):
    with pytest.raises(uq.ParameterError, match=message):
        judge(np.arange(9.0))
