import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import uq

RING = 2 * np.pi * 101.6
ARC = np.arange(200) * RING / 200


def covariance(field):
    """Exactly, since a realisation is linear in its standard normal variables."""
    root = np.array([field.realisation(unit) for unit in np.eye(field.n_variables)])
    return root.T @ root


def ring_field(length, period, arc=ARC):
    correlation = uq.LinearCosine(length=length, period=period)
    return uq.GaussianField([uq.Axis(arc, correlation, nodes=48, circumference=RING)], variance=1)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(0, 1000), st.floats(0.05, 5), st.sampled_from([1e-6, 1, 1e6]))
def test_karhunen_loeve_gives_the_covariance_on_scattered_points(seed, length, unit):
    points = np.random.default_rng(seed).random((25, 3))
    correlation = uq.SquaredExponential(length=length * unit)
    field = uq.GaussianField([uq.Axis(points * unit, correlation)], variance=4)
    squares = np.sum((points[:, None] - points) ** 2, axis=-1)
    np.testing.assert_allclose(covariance(field), 4 * np.exp(-squares / length**2), atol=1e-6)


def test_eole_gives_the_product_covariance_off_its_nodes():
    x, y, z = np.random.default_rng(1).random((3, 40))
    axes = [
        uq.Axis(x, uq.SquaredExponential(length=0.4), nodes=10),
        uq.Axis(y, uq.SquaredExponential(length_squared=0.5), nodes=np.linspace(0, 1, 8)),
        uq.Axis(z, uq.SquaredExponential(length=2), nodes=4),
    ]
    dx, dy, dz = (np.subtract.outer(each, each) for each in (x, y, z))
    wanted = 3 * np.exp(-(dx**2) / 0.16 - dy**2 / 0.5 - dz**2 / 4)
    np.testing.assert_allclose(covariance(uq.GaussianField(axes, variance=3)), wanted, atol=1e-4)


def test_statistics_of_samples():
    x = np.array([0.0, 0.3, 1.0, 2.0])
    field = uq.GaussianField([uq.Axis(x, lambda d: np.exp(-d))], variance=0.25, mean=2)
    rng = np.random.default_rng(0)
    samples = np.array([field.sample(rng) for _ in range(10_000)])
    np.testing.assert_allclose(samples.mean(axis=0), 2, atol=4 * 0.5 / 100)
    wanted = 0.25 * np.exp(-np.abs(np.subtract.outer(x, x)))
    np.testing.assert_allclose(np.cov(samples.T), wanted, atol=4 * 0.25 * np.sqrt(2) / 100)
    assert np.mean(samples < 2 - 1.6449 * 0.5) == pytest.approx(0.05, abs=0.007)


def test_a_ring_has_no_seam():
    matrix = covariance(ring_field(307, 217, arc=np.arange(48) * RING / 48))
    np.testing.assert_allclose(matrix, np.roll(matrix, (5, 5), axis=(0, 1)), atol=1e-10)
    here, once_round = (ring_field(307, 217, ARC + turn) for turn in (0, -RING))
    np.testing.assert_allclose(*(f.sample(np.random.default_rng(0)) for f in (here, once_round)))


@pytest.mark.parametrize(("length", "period", "share"), [(180, 217, 0.04), (170, 199, 0.13)])
def test_negative_modes_are_dropped_and_reported(length, period, share):
    lags = np.minimum(np.arange(48), 48 - np.arange(48)) * RING / 48
    spectrum = np.fft.fft((1 - lags / length) * np.cos(2 * np.pi * lags / period)).real
    expansion = ring_field(length, period).expansion
    assert (expansion.modes_kept, expansion.modes_total) == (np.sum(spectrum > 0), 48)
    assert expansion.dropped_share == pytest.approx(-spectrum[spectrum < 0].sum() / 48)
    assert expansion.dropped_share == pytest.approx(share, abs=0.005)
    assert expansion.variance_ratio[1] == pytest.approx(1 + expansion.dropped_share, abs=1e-3)


def test_an_eigenvalue_that_changes_sign_does_not_blow_up_the_field():
    lags = np.minimum(np.arange(48), 48 - np.arange(48)) * RING / 48
    wave = np.cos(2 * np.pi * lags / 199)
    zeros = np.fft.rfft(lags * wave).real / np.fft.rfft(wave).real  # the spectrum is a − b / length
    crossings = zeros[(zeros > 170) & (zeros < 230)]
    assert len(crossings) > 0
    for length in crossings:
        near = [ring_field(length * (1 + step), 199) for step in (-1e-6, 1e-6)]
        for field in near:
            assert field.expansion.variance_ratio[1] < 1.001 + field.expansion.dropped_share
        before, after = (field.sample(np.random.default_rng(0)) for field in near)
        np.testing.assert_allclose(before, after, atol=1e-3)


def test_samples_do_not_depend_on_the_eigenvectors_chosen(monkeypatch):
    wanted = ring_field(180, 217).sample(np.random.default_rng(0))
    eigh, order = np.linalg.eigh, np.random.default_rng(1).permutation(48)

    def shuffled_eigh(matrix):
        values, vectors = eigh(matrix[np.ix_(order, order)])
        return values, vectors[np.argsort(order)]

    monkeypatch.setattr(np.linalg, "eigh", shuffled_eigh)
    np.testing.assert_allclose(
        ring_field(180, 217).sample(np.random.default_rng(0)), wanted, atol=1e-9
    )


@pytest.mark.parametrize(("length", "modes"), [(1e9, 1), (1e-9, 30)])
def test_extreme_correlation_lengths_keep_the_variance(length, modes):
    axis = uq.Axis(np.linspace(0, 1, 30), uq.SquaredExponential(length=length))
    expansion = uq.GaussianField([axis], variance=1).expansion
    assert (expansion.modes_kept, expansion.dropped_share) == (modes, 0)
    assert expansion.variance_ratio == pytest.approx((1, 1))


def test_a_stochastic_mesh_that_is_too_coarse_shows_its_loss():
    axis = uq.Axis(np.linspace(0, 1, 41), uq.SquaredExponential(length=0.05), nodes=3)
    assert uq.GaussianField([axis], variance=1).expansion.variance_ratio[0] < 0.01


def test_a_fuzzy_field_is_sampled_after_fixing_it():
    axis = uq.Axis(np.arange(5.0), uq.SquaredExponential(length=uq.Interval(1, 3)))
    field = uq.GaussianField([axis], variance=uq.Triangular(1, 4, 9))
    with pytest.raises(uq.ParameterError, match=r"length is fuzzy.*uq\.fix"):
        field.sample(np.random.default_rng(0))
    matrix = covariance(uq.fix(field, {"length": 3}))
    assert matrix[0, :2] == pytest.approx([4, 4 * np.exp(-1 / 9)])


SMOOTH = uq.SquaredExponential(length=1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: uq.SquaredExponential(), "either length or"),
        (lambda: uq.SquaredExponential(length=uq.Interval(-1, 2)), "reaches down to -1"),
        (lambda: uq.LinearCosine(length=1, period=0), "period must be positive"),
        (lambda: uq.Axis([0, np.nan], SMOOTH), "finite"),
        (lambda: uq.Axis([0, 1], SMOOTH, nodes=1), "nodes must be a whole number"),
        (lambda: uq.Axis(np.eye(2), SMOOTH, nodes=[0, 1]), "nodes need 2 coordinate"),
        (lambda: uq.Axis(np.arange(20_000), SMOOTH).root, "coarser stochastic mesh"),
        (lambda: uq.GaussianField([uq.Axis([0, 1], SMOOTH)], variance=-1), "variance must be"),
        (lambda: uq.GaussianField(uq.Axis([0, 1], SMOOTH), variance=1), "list of uq.Axis"),
        (
            lambda: uq.GaussianField([uq.Axis([0, 1], SMOOTH), uq.Axis([0], SMOOTH)], variance=1),
            r"they have \[2, 1\]",
        ),
    ],
)
def test_impossible_fields_are_refused(make, message):
    with pytest.raises(uq.ParameterError, match=message):
        make()


@pytest.mark.parametrize("mean", [np.nan, np.zeros(3)])
def test_a_mean_that_is_no_number_is_refused(mean):
    with pytest.raises(uq.ParameterError, match="mean must be one finite number"):
        uq.GaussianField([uq.Axis([0, 1, 2], uq.Exponential(length=1))], variance=1, mean=mean)
