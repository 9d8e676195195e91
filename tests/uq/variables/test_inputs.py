"""Inputs, problems, and calls at chosen points."""

import csv
import os

import numpy as np
import pytest
from scipy import stats

import uq
from uq import designs

HERE = uq.Campaign(workers=0, progress=False)
UNIT = {"a": uq.Interval(0, 1), "b": uq.Interval(0, 1)}


def test_nataf_meets_the_closed_forms_for_lognormal_and_uniform_variables():
    spread = np.expm1(0.8**2)
    for law, needed in (
        (stats.lognorm(0.8), np.log1p(0.6 * spread) / 0.8**2),
        (stats.uniform(2, 5), 2 * np.sin(np.pi * 0.6 / 6)),
    ):
        inputs = uq.Inputs({"a": law, "b": law}, correlation={("a", "b"): 0.6})
        normals = stats.norm.ppf(law.cdf(list(inputs.from_normals(np.eye(2)).values())))
        np.testing.assert_allclose(normals @ normals.T, [[1, needed], [needed, 1]], atol=1e-6)


def test_correlated_samples_keep_their_marginals():
    laws = {"a": stats.gumbel_r(10, 2), "b": stats.weibull_min(1.5), "c": stats.Normal()}
    inputs = uq.Inputs(laws, correlation={("b", "a"): -0.5, ("a", "c"): 0.3})
    points = designs.sobol(inputs, samples=2**14)
    wanted = [[1, -0.5, 0.3], [-0.5, 1, 0], [0.3, 0, 1]]
    np.testing.assert_allclose(np.corrcoef(points.T), wanted, atol=0.003)
    for law, column in zip(laws.values(), points.T, strict=True):
        assert stats.kstest(column, law.cdf).statistic < 0.005


def test_any_parameter_may_be_fuzzy():
    inputs = uq.Inputs(
        {"a": stats.lognorm(uq.Interval(0.1, 0.3), scale=2), "b": stats.norm(), "c": UNIT["a"]},
        correlation={("a", "b"): uq.Triangular(0, 0.2, 0.5)},
    )
    problem = uq.Problem(lambda a, b, c: a + b + c, inputs)
    assert list(uq.fuzzy_parameters(problem)) == ["a.s", "c", "a_b"]
    assert uq.fix(problem, {"a.s": 0.25}).inputs.variables["a"].ppf(0.9) == pytest.approx(
        stats.lognorm(0.25, scale=2).ppf(0.9)
    )
    with pytest.raises(uq.ParameterError, match=r"is fuzzy.*uq\.fix"):
        problem(np.random.default_rng(0))


def three(**pairs):
    laws = dict.fromkeys("abc", stats.lognorm(1))
    inputs = uq.Inputs(laws, correlation={tuple(pair): value for pair, value in pairs.items()})
    return designs.random(inputs, samples=2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: uq.Inputs({"a": stats.norm(0, -1)}), "'a' has impossible parameters"),
        (lambda: uq.Inputs({"a": stats.norm(0, uq.Interval(-1, 1))}), "impossible parameters"),
        (lambda: uq.Inputs({"a": stats.norm}), r"such as stats.norm\(0, 1\)"),
        (lambda: uq.Inputs({"a": "3"}), "must be a SciPy distribution"),
        (lambda: three(ab=1.2), "between -1 and 1"),
        (lambda: three(ax=0.2), "two of the names"),
        (lambda: three(ab=0.2, ba=0.3), "given twice"),
        (lambda: three(ab=-0.9), "allow only correlations from -0.368"),
        (lambda: three(ab=0.9, ac=0.9), "contradict"),
        (lambda: uq.Problem(lambda r, s: r - s, {"r": 1, "S": 2}), "do not match the inputs"),
    ],
)
def test_impossible_inputs_are_refused(make, message):
    with pytest.raises(uq.ParameterError, match=message):
        make()


def curve(a, b):
    print("called")
    return np.array([a, a * b, np.nan if a > 0.9 else 1])


def test_arrays_are_stored_and_points_are_run_again_only_as_a_check(tmp_path, capsys):
    campaign, points = uq.Campaign(tmp_path, workers=0), designs.sobol(UNIT, samples=16)
    with pytest.warns(uq.SamplingWarning, match="of 16 samples failed.*returned nan"):
        first = uq.evaluate(curve, UNIT, points, campaign=campaign)
    with uq.evaluator(curve, UNIT, campaign=campaign) as function:
        again = function(np.vstack([points[::-1], [[0.5, 0.5]] * 2]))
    assert capsys.readouterr().out.count("called") == 17 + 7  # six values and a failure are checked
    np.testing.assert_array_equal(again[15::-1], first.values)
    np.testing.assert_array_equal(first.failed, points[:, 0] > 0.9)
    np.testing.assert_array_equal(first.points, points)
    first.write_csv(tmp_path / "samples.csv")
    with open(tmp_path / "samples.csv", newline="") as file:
        assert float(next(csv.DictReader(file))["value_1"]) == first.values[0, 1]
    with pytest.raises(uq.StoreError, match="different study"):
        uq.evaluate(lambda a, b: a, UNIT, points, campaign=campaign)


def test_an_expensive_function_runs_on_workers_in_sobol_analysis():
    parent = os.getpid()

    def function(a, b):
        return (a + 2 * b) * (os.getpid() != parent)

    with (
        uq.evaluator(function, UNIT, campaign=uq.Campaign(workers=2)) as run,
        pytest.warns(uq.SamplingWarning, match="use more samples"),
    ):
        found = uq.sobol_indices(run, UNIT, samples=64)
    assert found.total["b"].value == pytest.approx(0.8, abs=0.05)


def test_only_sample_takes_a_model_that_returns_arrays():
    assert uq.sample(lambda rng: rng.random(3), samples=4, campaign=HERE).values.shape == (4, 3)
    with pytest.raises(uq.ParameterError, match="one number, not an array"):
        uq.monte_carlo(lambda rng: rng.random(3), samples=4, campaign=HERE)
    with pytest.raises(uq.CampaignError, match="must have one shape"):
        uq.sample(lambda rng: np.ones(rng.integers(1, 9)), samples=4, campaign=HERE)
    with pytest.raises(uq.CampaignError, match="returned None"):
        uq.sample(lambda rng: None, samples=4, campaign=HERE)
