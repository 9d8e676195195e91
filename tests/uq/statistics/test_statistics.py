from functools import partial

import meshio
import numpy as np
import pytest
from scipy import stats

import meshes
import uq
from uq import statistics

LAW = stats.gamma(9)
RUNS = LAW.rvs((400, 1000), random_state=0)  # 1000 studies of 400 samples each


@pytest.mark.parametrize(
    ("statistic", "exact", "least"),
    [
        (statistics.mean, 9, 0.93),
        (statistics.deviation, 3, 0.93),
        (statistics.cov, 1 / 3, 0.93),
        (statistics.skewness, 2 / 3, 0.85),
        (statistics.kurtosis, 2 / 3, 0.7),
        (lambda values: statistics.quantile(values, 0.05), LAW.ppf(0.05), 0.94),
        (lambda values: statistics.probability(values < 4), LAW.cdf(4), 0.95),
    ],
)
def test_intervals_cover_the_truth_and_errors_match_the_scatter(statistic, exact, least):
    found = statistic(RUNS)
    assert least < np.mean((found.interval[0] <= exact) & (exact <= found.interval[1])) < 0.99
    assert 0.85 < np.sqrt(np.mean(found.error**2)) / found.value.std() < 1.5
    assert statistic(RUNS[:, 3]).value == pytest.approx(found.value[3])


def test_values_and_intervals_match_scipy():
    x, y = RUNS[:100, 0], RUNS[:100, 0] + 2 * RUNS[:100, 1]
    assert statistics.skewness(x).value == pytest.approx(stats.skew(x))
    assert statistics.kurtosis(x).value == pytest.approx(stats.kurtosis(x))
    assert statistics.cov(x).value == pytest.approx(stats.variation(x, ddof=1))
    assert statistics.spearman(x, y).value == pytest.approx(stats.spearmanr(x, y).statistic)
    for ours, theirs in (
        (statistics.mean(x), stats.ttest_1samp(x, 0).confidence_interval()),
        (statistics.pearson(x, y), stats.pearsonr(x, y).confidence_interval()),
        (statistics.quantile(x, 0.2), stats.quantile_test(x, p=0.2).confidence_interval()),
        (statistics.probability(x < 6), stats.binomtest(np.sum(x < 6), 100).proportion_ci()),
    ):
        assert ours.interval == pytest.approx(tuple(theirs))


@pytest.mark.parametrize("count", [20, 48, 100])
@pytest.mark.parametrize("law", [stats.norm(), stats.weibull_min(10), stats.gumbel_l()])
def test_the_quantile_of_a_short_study_is_about_as_often_too_high_as_too_low(law, count):
    found = statistics.quantile(law.rvs((count, 4000), random_state=count), 0.05)
    exact, (low, high) = law.ppf(0.05), found.interval
    assert np.mean(found.value > exact) == pytest.approx(0.5, abs=0.06)
    assert np.mean((low <= exact) & (exact <= high)) > 0.95
    assert 0.7 < np.sqrt(np.mean(found.error**2) / np.mean((found.value - exact) ** 2)) < 1.35


@pytest.mark.parametrize("law", [stats.norm(), stats.lognorm(0.5), stats.gumbel_l()])
def test_the_error_of_a_quantile_tends_to_its_closed_form(law):
    errors = statistics.quantile(law.rvs((4000, 100), random_state=0), 0.05).error
    exact = np.sqrt(0.05 * 0.95 / 4000) / law.pdf(law.ppf(0.05))
    assert errors.mean() == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("count", [2, 30, 250])
def test_every_route_gives_the_same_quantile_of_the_same_draws(count):
    def model(rng, nothing=0.0):
        return rng.gumbel() + 0 * nothing

    here = uq.Campaign(workers=0, progress=False)
    result = uq.monte_carlo(model, samples=count, campaign=here)
    expected = statistics.quantile(result.values, 0.05)
    assert (result.quantile_05.value, result.quantile_05.error) == (expected.value, expected.error)
    assert result.quantile_05.interval == expected.interval
    fuzzy, levels = partial(model, nothing=uq.Interval(0, 1)), {"alpha": (0, 1), "campaign": here}
    for study in (
        uq.hdmr_analysis(fuzzy, samples_per_point=count, **levels),
        uq.fuzzy_realisations(fuzzy, samples=count, **levels),
    ):
        assert study.quantile(0.05).support == pytest.approx((expected.value,) * 2)


def test_spearmans_interval_covers_a_monotonic_relation():
    a, b = np.random.default_rng(1).standard_normal((2, 500, 50))
    found = [statistics.spearman(x, np.exp(0.8 * x + 0.6 * y)) for x, y in zip(a, b, strict=True)]
    low, high = np.array([each.interval for each in found]).T
    exact = 6 / np.pi * np.arcsin(0.8 / 2)
    assert np.mean((low < exact) & (exact < high)) > 0.92


def test_too_few_samples_leave_an_interval_open_and_no_event_is_no_certainty():
    assert statistics.quantile(RUNS[:71, 0], 0.05).interval[0] == -np.inf
    assert statistics.quantile(RUNS[:72, 0], 0.05).interval[0] == RUNS[:72, 0].min()
    assert statistics.probability(RUNS[:100, 0] < 0).interval == pytest.approx(
        (0, 0.0362), abs=1e-4
    )
    with pytest.raises(uq.ParameterError, match="1 of 3 samples are not finite, first sample 1"):
        statistics.mean([1, np.nan, 2])
    with pytest.raises(uq.ParameterError, match="true and false"):
        statistics.probability([0.3, 0.4])


def test_the_true_family_fits_best_and_a_wrong_one_fails_all_three_tests():
    values = stats.lognorm(0.5, scale=200).rvs(400, random_state=0)
    best, other = statistics.fit_distributions(values, ["norm", "lognorm"], resamples=99)
    assert best.name == "lognorm"
    assert best.distribution.median() == pytest.approx(np.exp(np.log(values).mean()))
    assert min(best.chi_square, best.kolmogorov_smirnov, best.anderson_darling) > 0.01
    assert max(other.chi_square, other.kolmogorov_smirnov, other.anderson_darling) <= 0.01
    signed = statistics.fit_distributions(values[:30] - 200, ["gumbel_r", "lognorm"], resamples=19)
    assert [fit.name for fit in signed] == ["gumbel_r"]
    with pytest.raises(uq.ParameterError, match="no continuous distribution 'weibull'"):
        statistics.fit_distributions(values, ["weibull"])


def test_statistics_at_each_node_go_to_paraview(tmp_path):
    mesh = meshes.rectangle(width=2, height=1, n_x=4, n_y=2)
    x, load = mesh.points[:, 0], np.random.default_rng(0).normal(1, 0.5, 4000)
    values = np.outer(load, x)
    statistics.write_vtu(tmp_path / "a.vtu", mesh, values, limit=1, inputs={"<load>": -load})
    arrays = meshio.read(tmp_path / "a.vtu").point_data
    np.testing.assert_allclose(arrays["mean"], x, atol=0.05)
    np.testing.assert_allclose(arrays["deviation"], x / 2, atol=0.05)
    np.testing.assert_allclose(arrays["mean_error"], x / 2 / np.sqrt(4000), rtol=0.05)
    np.testing.assert_allclose(
        arrays["exceedance"][x > 0], stats.norm.sf(2 / x[x > 0] - 2), atol=0.02
    )
    np.testing.assert_allclose(arrays["correlation__load_"], np.where(x > 0, -1, np.nan))
    statistics.write_vtu(tmp_path / "b.vtu", mesh, values[:, :8])
    assert meshio.read(tmp_path / "b.vtu").cell_data["mean"][0].shape == (8,)


def test_statistics_on_curved_elements_are_those_at_the_files_own_points(tmp_path):
    mesh = meshes.rectangle(width=2, height=1, n_x=1, n_y=1, order=5)
    values = np.outer([1, 2, 3, 4], mesh.points[:, 0] ** 3)
    statistics.write_vtu(tmp_path / "a.vtu", mesh, values, limit=1)
    file = meshio.read(tmp_path / "a.vtu")
    cubes = file.points[:, 0] ** 3
    np.testing.assert_allclose(file.point_data["mean"], 2.5 * cubes, atol=1e-11)
    exceeded = np.outer([1, 2, 3, 4], cubes) > 1
    np.testing.assert_allclose(file.point_data["exceedance"], exceeded.mean(axis=0))


@pytest.mark.parametrize("names", [("t/R", "t*R"), ("fit", "fit error")])
def test_inputs_whose_arrays_would_share_a_name_are_refused(tmp_path, names):
    mesh = meshes.rectangle(width=2, height=1, n_x=4, n_y=2)
    values = np.random.default_rng(0).normal(size=(10, len(mesh.points)))
    inputs = dict(zip(names, values.T, strict=False))
    with pytest.raises(uq.ParameterError, match="rename"):
        statistics.write_vtu(tmp_path / "a.vtu", mesh, values, inputs=inputs)
    assert not (tmp_path / "a.vtu").exists()


@pytest.mark.parametrize("families", ["norm", []])
def test_families_are_a_list_of_names(families):
    with pytest.raises(uq.ParameterError, match="families must be a list"):
        statistics.fit_distributions(RUNS[:, 0], families)
