"""What every reliability method returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..statistics.estimates import Z_95, Estimate
from ..statistics.failures import Failures


@dataclass(frozen=True)
class Reliability:
    """The failure `probability`, from so many `calls` of the function.

    Methods that search for it give the `design_point`, the most likely failure, and its direction
    `alpha` in standard normal space, whose squares are the inputs' shares. A field has the
    length of its part.
    """

    probability: Estimate
    calls: int
    failures: Failures
    design_point: Mapping[str, Any] | None = None
    alpha: Mapping[str, float] | None = None

    @property
    def beta(self) -> Estimate:
        """The reliability index, −Φ⁻¹(probability)."""
        beta, (low, high) = float(-ndtri(self.probability.value)), self.probability.interval
        density = np.exp(-(beta**2) / 2) / np.sqrt(2 * np.pi)
        error = float(self.probability.error / density) if density else np.inf
        return Estimate(beta, error, (float(-ndtri(high)), float(-ndtri(low))))


def relative(probability: float, cov: float | np.floating) -> Estimate:
    """A probability whose error is a factor, so that its interval stays above zero."""
    factor = float(np.exp(Z_95 * np.sqrt(np.log1p(cov**2))))
    probability = float(probability)
    interval = probability / factor, min(1.0, probability * factor)
    return Estimate(probability, float(probability * cov), interval)
