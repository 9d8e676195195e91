"""Plain Monte Carlo, for a model without fuzzy parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..campaign import Campaign, Samples, Task, open_session
from ..errors import require_count
from ..statistics.estimates import Estimate, resamples
from ..statistics.failures import Failures, assess_failures, count_failures
from ..statistics.quantiles import quantile, sample_quantile
from ..statistics.summaries import mean
from ..surrogates.series import Scaling
from ..variables.parameters import Model, box, fuzzy_parameters, require_crisp


@dataclass(frozen=True, eq=False)
class MonteCarloResult:
    """The distribution of a model's output."""

    samples: Samples
    failures: Failures

    @cached_property
    def values(self) -> np.ndarray:
        """The outputs of the samples that succeeded."""
        return self.samples.values[~self.samples.failed]

    @property
    def mean(self) -> Estimate:
        found = mean(self.values)
        return Estimate(float(found.value), float(found.error))

    @property
    def cov(self) -> Estimate:
        """The coefficient of variation, as a fraction."""
        resampled = self.values[resamples(len(self.values))]
        replicas = resampled.std(axis=1, ddof=1) / np.abs(resampled.mean(axis=1))
        value = self.values.std(ddof=1) / np.abs(self.values.mean())
        return Estimate(float(value), float(replicas.std()))

    @property
    def quantile_05(self) -> Estimate:
        return self.quantile(0.05)

    def quantile(self, probability: float) -> Estimate:
        """The value that the output falls below with this probability; see `uq.statistics`."""
        found = quantile(self.values, probability)
        low, high = found.interval
        return Estimate(float(found.value), float(found.error), (float(low), float(high)))

    def _shared_error(self, values: np.ndarray) -> np.ndarray:
        """The error of such outputs that all samples share, and that more of them do not lessen."""
        return np.zeros_like(values)


def monte_carlo(
    model: Model, *, samples: int, campaign: Campaign | None = None
) -> MonteCarloResult:
    """Call `model(rng)` for `samples` independent random generators."""
    require_crisp(model, "model", instead="uq.fuzzy_analysis")
    finished = _run(model, samples, campaign or Campaign(), arrays=False)
    failures = assess_failures(
        finished, lambda values: (np.nanmean(values, axis=-1), sample_quantile(values, 0.05))
    )
    return MonteCarloResult(finished, failures)


def sample(model: Model, *, samples: int, campaign: Campaign | None = None) -> Samples:
    """The same calls as `monte_carlo`, for a model that returns arrays: a value for each node,
    say, or each time. `uq.statistics` evaluates them.

    With fuzzy parameters, each sample has its own values of them, spread over their supports. A
    surrogate that smooths, fitted to the samples' `points` and `values`, then gives the mean.
    """
    finished = _run(model, samples, campaign or Campaign(), arrays=True)
    count_failures(finished.failures, "Their values are NaN.")
    return finished


def _run(model: Model, samples: int, campaign: Campaign, *, arrays: bool) -> Samples:
    require_count("samples", samples, at_least=2)
    points = np.empty((samples, 0))
    if parameters := fuzzy_parameters(model):
        points = Scaling(*box(parameters, 0)).spread(samples, seed=campaign.seed)
    named = (dict(zip(parameters, row, strict=True)) for row in points.tolist())
    with open_session(model, campaign, method="Monte Carlo", arrays=arrays) as session:
        session.run(Task(index, index, point) for index, point in enumerate(named))
        return session.samples(samples)
