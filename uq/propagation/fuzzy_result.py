"""What a fuzzy-stochastic analysis returns, whichever scheme placed its samples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..campaign import Samples
from ..sensitivity.sobol import sobol_indices
from ..statistics.failures import Failures
from ..statistics.indices import SobolIndices
from ..surrogates.hdmr import HDMRResponse
from ..surrogates.surface import Response
from ..variables.fuzzy import FuzzyNumber
from .alpha_levels import FuzzyEstimate, alpha_cuts


@dataclass(frozen=True, eq=False)
class FuzzyResult:
    """The fuzzy distribution of a model's output.

    `response.mean()` and `response.quantile(p)` are the surrogates behind it: functions of
    points (n, d), whose columns follow `parameters`, that also know their `.error(points)`.
    """

    parameters: Mapping[str, FuzzyNumber]
    alpha: Sequence[float]
    response: Response
    samples: Samples
    failures: Failures

    @property
    def adaptive(self) -> bool:
        """Whether this is from `fuzzy_analysis`, whose errors include those of the surrogate."""
        return not isinstance(self.response, HDMRResponse)

    @cached_property
    def mean(self) -> FuzzyEstimate:
        return alpha_cuts(self.response.mean(), self.parameters, alpha=self.alpha)

    @cached_property
    def quantile_05(self) -> FuzzyEstimate:
        return self.quantile(0.05)

    def quantile(self, probability: float) -> FuzzyEstimate:
        """The fuzzy value that the output falls below with this probability."""
        return alpha_cuts(self.response.quantile(probability), self.parameters, alpha=self.alpha)

    @cached_property
    def sensitivity(self) -> dict[str, SobolIndices]:
        """Sobol' indices of the "mean" and of the "quantile_05" over the support."""
        return {
            "mean": sobol_indices(self.response.mean(), self.parameters),
            "quantile_05": sobol_indices(self.response.quantile(0.05), self.parameters),
        }


def all_bounds(
    fit: Callable[[np.ndarray], Response],
    parameters: Mapping[str, FuzzyNumber],
    alpha: Sequence[float],
    values: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Every bound of the mean and of the 5 % quantile, had the samples given `values`."""
    response = fit(values)
    mean, quantile = (
        alpha_cuts(surface.estimate, parameters, alpha=alpha)
        for surface in (response.mean(), response.quantile(0.05))
    )
    return np.array([mean.lower, mean.upper]), np.array([quantile.lower, quantile.upper])
