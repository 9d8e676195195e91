import numpy as np
import pytest
from scipy import stats

import uq
from uq import optimisation as o

HERE = uq.Campaign(workers=0, progress=False)
BOTH = pytest.mark.parametrize("method", [o.adaptive_response_surface, o.expected_improvement])
SQUARE = {"x": uq.Interval(-2, 2), "y": uq.Interval(-2, 2)}


def branin(x, y):
    valley = y - 5.1 / (4 * np.pi**2) * x**2 + 5 / np.pi * x - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10


@BOTH
def test_the_minimum_of_branins_function(method):
    found = method(branin, {"x": uq.Interval(-5, 10), "y": uq.Interval(0, 15)}, campaign=HERE)
    assert found.value == pytest.approx(0.397887, abs=0.01)
    assert found.value == branin(**found.point)
    assert found.converged
    assert found.designs < 130


def test_expected_improvement_leaves_a_local_minimum():
    """The function of Forrester, Sóbester and Keane (2008)."""

    def function(x):
        return (6 * x - 2) ** 2 * np.sin(12 * x - 4)

    found = o.expected_improvement(function, {"x": uq.Interval(0, 1)}, batch=2, campaign=HERE)
    assert (found.point["x"], found.value) == pytest.approx((0.7572, -6.0207), abs=2e-3)


@BOTH
def test_a_constraint_and_resuming(method, tmp_path, capsys):
    def cost(x, y):
        print("called")
        return x + y

    def run():
        campaign = uq.Campaign(tmp_path, workers=0, progress=False)
        return method(cost, SQUARE, constraints=[lambda x, y: 1 - x**2 - y**2], campaign=campaign)

    found = run()
    assert found.value == pytest.approx(-np.sqrt(2), abs=5e-3)
    assert capsys.readouterr().out.count("called") <= found.designs
    assert run() == found
    assert capsys.readouterr().out.count("called") == 6  # the check of the store


@BOTH
def test_the_lightest_bar_that_is_reliable_enough(method):
    """R·A − S is linear in R and S, so β = 3 is a quadratic equation for the area."""
    area = uq.Interval(4, 15)
    inputs = {"R": stats.norm(350, 35), "A": area, "S": stats.norm(1500, 300)}
    problem = uq.Problem(lambda R, A, S: R * A - S, inputs, vectorised=True)
    demand = o.ReliabilityConstraint(problem, beta=3)
    found = method(lambda A: 7.85 * A, {"A": area}, constraints=[demand], campaign=HERE)
    exact = np.roots([350**2 - 9 * 35**2, -2 * 350 * 1500, 1500**2 - 9 * 300**2]).max()
    assert found.point["A"] == pytest.approx(exact, rel=2e-3)
    assert found.reliability[0].beta.value == pytest.approx(3, abs=0.01)
    with pytest.raises(uq.ParameterError, match="must be among the design variables"):
        method(lambda a: a, {"a": area}, constraints=[demand], campaign=HERE)


@BOTH
def test_failed_and_infeasible_designs_are_reported(method):
    def bowl(x, y):
        return np.nan if x > 1.2 else (x + 1) ** 2 + y**2

    with pytest.warns(uq.SamplingWarning, match="passed over"):
        assert method(bowl, SQUARE, campaign=HERE).value < 0.01
    limit = {"designs": 14} if method is o.expected_improvement else {"iterations": 2}
    with pytest.warns(uq.ConvergenceWarning, match="no design is feasible"):
        found = method(branin, SQUARE, constraints=[lambda x, y: x - 3], campaign=HERE, **limit)
    assert not found.converged
