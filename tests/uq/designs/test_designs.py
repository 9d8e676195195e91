from functools import reduce
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import qmc

import uq
from uq import designs


def cube(d, low=-1):
    return {f"x{k}": uq.Interval(low, 1) for k in range(d)}


@pytest.mark.parametrize(
    ("d", "resolution", "runs"),
    [(7, 3, 8), (15, 3, 16), (4, 4, 8), (8, 4, 16), (5, 5, 16), (8, 5, 64), (2, 5, 4)],
)
def test_fractions_have_the_tabulated_size_and_their_resolution(d, resolution, runs):
    points = designs.fractional_factorial(cube(d), resolution=resolution)
    assert points.shape == (runs, d)
    for size in range(1, resolution):
        assert not any(reduce(np.multiply, word).sum() for word in combinations(points.T, size))


@pytest.mark.parametrize(
    ("design", "d", "runs"),
    [
        (designs.central_composite, 1, 3),
        (designs.central_composite, 3, 15),
        (designs.central_composite, 5, 27),
        (designs.box_behnken, 3, 13),
        (designs.box_behnken, 5, 41),
    ],
)
def test_quadratic_designs_fix_a_quadratic(design, d, runs):
    points = design(cube(d))
    assert points.shape == (runs, d)
    fit = uq.surrogates.Polynomial(2).fit(points, points.sum(axis=1) ** 2)
    assert fit(np.full(d, 0.3)) == pytest.approx((0.3 * d) ** 2)


def test_a_rotatable_design_has_the_fourth_moments_of_a_sphere():
    x, y, _ = designs.central_composite(cube(3), rotatable=True).T
    assert np.sum(x**4) == pytest.approx(3 * np.sum(x**2 * y**2))


def test_grids():
    inputs = {"a": uq.Triangular(0, 1, 4), "b": uq.Interval(-1, 1)}
    assert designs.full_factorial(inputs, levels=[3, 2]).tolist() == [
        [a, b] for a in (0, 2, 4) for b in (-1, 1)
    ]
    np.testing.assert_allclose(
        designs.chebyshev(cube(1), levels=6)[:, 0], np.polynomial.chebyshev.chebpts2(6)
    )


@given(st.integers(1, 40), st.integers(1, 6), st.booleans(), st.booleans(), st.integers(0, 99))
def test_a_latin_hypercube_has_one_point_in_each_slice(n, d, centred, decorrelated, seed):
    law = stats.gumbel_r(5, 2)
    points = designs.latin_hypercube(
        dict.fromkeys(cube(d), law),
        samples=n,
        centred=centred,
        decorrelated=decorrelated,
        seed=seed,
    )
    slices = np.sort(law.cdf(points) * n, axis=0).T - np.arange(n)
    assert np.all(np.abs(slices - 0.5) <= (1e-9 if centred else 0.5))


def test_decorrelation_removes_chance_correlation():
    plain, tidy = (
        np.abs(np.corrcoef(designs.latin_hypercube(cube(6), samples=40, decorrelated=d).T))
        for d in (False, True)
    )
    assert np.max(tidy - np.eye(6)) < 0.03 < 0.2 < np.max(plain - np.eye(6))


def test_stratified_and_sobol_points_are_more_even_than_random_ones():
    cells = designs.stratified(cube(2, low=0), strata=8)
    assert len(np.unique(np.floor(8 * cells), axis=0)) == len(cells) == 64
    sobol, plain = (d(cube(2, low=0), samples=64) for d in (designs.sobol, designs.random))
    assert qmc.discrepancy(sobol) < qmc.discrepancy(cells) < qmc.discrepancy(plain)
    np.testing.assert_array_equal(designs.sobol(cube(2, low=0), samples=10), sobol[:10])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: designs.full_factorial({"a": stats.norm()}), "range of 'a'.*uq.Interval"),
        (lambda: designs.full_factorial(cube(30)), "1,073,741,824 points"),
        (lambda: designs.full_factorial(cube(2), levels=[3]), "each of the 2 inputs"),
        (lambda: designs.box_behnken(cube(2)), "three or more"),
        (lambda: designs.sobol({"a": 3.0}, samples=4), "'a' is neither"),
        (lambda: designs.random(cube(1), samples=0), "samples must be"),
    ],
)
def test_impossible_designs_are_refused(make, message):
    with pytest.raises(uq.ParameterError, match=message):
        make()
