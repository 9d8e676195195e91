"""One regression of a model's whole output distribution on its fuzzy parameters.

    output(s) = mean(s) + scatter(s) · Z(s)

The mean, the logarithm of the scatter and each quantile of Z are smooth series in s. No form is
assumed for the distribution of Z, and no two samples need share a point s.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtri

from ..statistics.estimates import resamples
from ..statistics.quantiles import is_thin, normal_quantile_error, sample_quantile
from .series import Scaling, Series, chebyshev_terms, fit_series
from .surface import Surface

SWEEPS = 4  # the mean needs the scatter for its weights, and the scatter needs the residuals
SCATTER_AMPLITUDE = 1.0  # guess: the scatter varies by factors of e
SHAPE_AMPLITUDE = 0.5  # guess: a quantile of Z varies by half the scatter
ENVELOPE_POWERS = (0.0, 0.75)  # of the scatter; the evidence chooses between them
NOISE_FLOOR = 1e-5  # share of the output's range; keeps a deterministic model well posed
LEAST_RESIDUAL_SHARE = 1e-3  # 1 − leverage, for a sample that the mean passes through
LEAST_SCATTER_NOISE = 0.5  # of |misfit| over its mean; a normal distribution has 0.76
LEAST_SPARSITY = 0.25  # of a normal distribution's, so that ties do not claim an exact quantile


@dataclass(frozen=True, eq=False)
class DistributionRegression:
    """A `Response` fitted to single samples at arbitrary points."""

    scaling: Scaling
    location: Series
    envelope: np.ndarray  # coefficients of the log of the factor on the terms of `location`
    log_scatter: Series
    residuals: np.ndarray  # samples of Z, whose mean absolute value is 1

    @classmethod
    def fit(
        cls, scaling: Scaling, points: np.ndarray, values: np.ndarray
    ) -> "DistributionRegression":
        """Fit to the samples whose value is not NaN."""
        points, values = points[~np.isnan(values)], values[~np.isnan(values)]
        terms = chebyshev_terms(scaling.to_unit(points))
        smooth = partial(fit_series, dimension=points.shape[1])
        spread = max(values.std(), 1e-9 * np.abs(values).max()) or 1e-9
        scatter, deviation = np.full(len(values), spread / 2), 1.0
        envelopes = [np.zeros(terms.shape[1])]
        for _ in range(SWEEPS):
            fits = [
                (smooth(_enveloped(terms, e), values, deviation * scatter, amplitude=2 * spread), e)
                for e in envelopes
            ]
            location, envelope = min(fits, key=lambda fit: fit[0].negative_log_evidence)
            residual_share = (1 - location.leverage).clip(min=LEAST_RESIDUAL_SHARE)
            misfit = (values - location.fitted) / np.sqrt(residual_share)
            size = np.maximum(np.abs(misfit), NOISE_FLOOR * spread)
            for _ in range(2):  # Fisher scoring for E|misfit| = exp(series)
                scatter = scatter * np.mean(size / scatter)
                excess = size / scatter - 1
                noise = np.full(len(values), max(excess.std(), LEAST_SCATTER_NOISE))
                log_scatter = smooth(
                    terms, np.log(scatter) + excess, noise, amplitude=SCATTER_AMPLITUDE
                )
                scatter = np.exp(log_scatter.fitted)
            deviation = np.sqrt(np.mean((size / scatter) ** 2))
            relative = log_scatter.coefficients.copy()
            relative[0] -= log_scatter.fitted.mean()
            envelopes = [power * relative for power in ENVELOPE_POWERS]
        influence = log_scatter.leverage * (size / scatter - 1)  # of each sample on its scatter
        residuals = misfit / scatter * np.exp(influence.clip(max=1))  # as if it were left out
        return cls(scaling, location, envelope, log_scatter, residuals)

    def mean(self) -> Surface:
        def combine(location: np.ndarray, points: np.ndarray) -> np.ndarray:
            return _enveloped(self._terms(points), self.envelope) @ location

        return Surface(
            partial(combine, self.location.coefficients), partial(combine, self._replicas()[0])
        )

    def quantile(self, probability: float) -> Surface:
        shape, shape_replicas = self._shape(probability)

        def combine(
            location: np.ndarray, log_scatter: np.ndarray, shape: np.ndarray, points: np.ndarray
        ) -> np.ndarray:
            terms = self._terms(points)
            mean = _enveloped(terms, self.envelope) @ location
            return mean + np.exp(terms @ log_scatter) * (terms @ shape)

        return Surface(
            partial(combine, self.location.coefficients, self.log_scatter.coefficients, shape),
            partial(combine, *self._replicas(), shape_replicas),
        )

    def _terms(self, points: np.ndarray) -> np.ndarray:
        return chebyshev_terms(self.scaling.to_unit(points))

    def _resampled(self, values: np.ndarray) -> np.ndarray:
        """Centred bootstrap copies (samples, r). All series share the choice of samples, because
        in a skewed distribution the errors of mean and scatter go together."""
        return (values - values.mean())[resamples(len(values)).T]

    def _replicas(self) -> tuple[np.ndarray, np.ndarray]:
        rng = np.random.default_rng(0)
        scatter = np.exp(self.log_scatter.fitted)[:, None]
        return (
            self.location.replicas(scatter * self._resampled(self.residuals), rng),
            self.log_scatter.replicas(self._resampled(np.abs(self.residuals)), rng),
        )

    def _shape(self, probability: float) -> tuple[np.ndarray, np.ndarray]:
        """Coefficients and replicas of a quantile of Z: one Newton step of quantile regression,
        starting from the quantile of all residuals together."""
        z = self.residuals
        pooled = sample_quantile(z, probability)
        step = (probability - (z < pooled)) * _sparsity(z, probability)
        noise = np.sqrt(probability * (1 - probability)) * _sparsity(z, probability)
        shape = fit_series(
            self.log_scatter.terms,
            pooled + step - step.mean(),
            np.full(len(z), noise),
            dimension=len(self.scaling.lower),
            amplitude=SHAPE_AMPLITUDE,
        )
        influence = step - z - pooled * np.abs(z)  # less what mean and scatter have taken up
        replicas = shape.replicas(self._resampled(influence), np.random.default_rng(1))
        return shape.coefficients, replicas


def _enveloped(terms: np.ndarray, envelope: np.ndarray) -> np.ndarray:
    """Let the mean bend more where the output scatters more.

    With the same prior everywhere, a quiet plateau would make a steep flank look smooth too, and
    the flank is where the bounds that matter lie.
    """
    return np.column_stack([terms[:, 0], terms[:, 1:] * np.exp(terms @ envelope)[:, None]])


def _sparsity(values: np.ndarray, probability: float) -> float:
    """One over the density at a quantile: from the spacing of its neighbours (with Bofinger's
    bandwidth), or from a normal distribution while the tail holds too few samples to tell."""
    tail = min(probability, 1 - probability)
    normal = normal_quantile_error(probability) / np.sqrt(tail * (1 - tail))
    bandwidth = (4.5 / normal**4 / (2 * ndtri(probability) ** 2 + 1) ** 2 / len(values)) ** 0.2
    bandwidth = min(bandwidth, 0.9 * tail)
    low, high = (sample_quantile(values, probability + side * bandwidth) for side in (-1, 1))
    floor = normal * values.std() * (1.0 if is_thin(len(values), probability) else LEAST_SPARSITY)
    return float(max((high - low) / (2 * bandwidth), floor, 1e-3))
