"""Gauss's law of error propagation."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..campaign import Campaign
from ..errors import CampaignError
from ..statistics.estimates import Z_95, Estimate
from ..variables.distributions import moments
from ..variables.fuzzy import require_positive
from ..variables.inputs import Inputs
from ..variables.problem import Problem
from .limit_state import limit_state


@dataclass(frozen=True)
class Propagation:
    """First-order moments, and each input's share of the variance. The errors are what the second
    derivatives along the axes would add; interactions go unseen."""

    mean: Estimate
    variance: Estimate
    shares: Mapping[str, float]
    calls: int

    @property
    def probability(self) -> Estimate:
        """Of a value of zero or less, if the output were normal. A tail is rarely so."""
        deviation = np.sqrt(self.variance.value)
        beta = self.mean.value / deviation
        error = np.hypot(self.mean.error / deviation, beta * self.variance.error / deviation**2 / 2)
        interval = ndtr(-beta - Z_95 * error), ndtr(-beta + Z_95 * error)
        return Estimate(ndtr(-beta), (ndtr(error - beta) - ndtr(-error - beta)) / 2, interval)


def error_propagation(
    problem: Problem, *, step: float = 0.01, campaign: Campaign | None = None
) -> Propagation:
    """Linearise the function at the inputs' means, by central differences of `step` standard
    deviations. Only the means, variances and correlations of the distributions count."""
    from scipy.stats import norm  # slow to import, and workers never need it

    require_positive("step", step)
    with limit_state(problem, campaign) as g:
        normal = {name: norm(*moments(law)) for name, law in g.inputs.marginals.items()}
        g.inputs = Inputs({**g.inputs.variables, **normal}, correlation=g.inputs.correlation)
        axes = step * np.eye(g.dimension)
        centre, *others = g.exactly(np.vstack([0 * axes[0], axes, -axes]))
        ahead, behind = np.reshape(others, (2, -1))
        slopes, curvatures = (ahead - behind) / (2 * step), (ahead + behind - 2 * centre) / step**2
        if not (variance := float(slopes @ slopes)):
            raise CampaignError("the function is level at the means; use uq.monte_carlo")
        return Propagation(
            mean=Estimate(float(centre), float(abs(curvatures.sum()) / 2)),
            variance=Estimate(variance, float(curvatures @ curvatures / 2)),
            shares={name: part**2 / variance for name, part in g.by_input(slopes).items()},
            calls=len(g.reasons),
        )
