"""Fuzzy-stochastic analysis that places its samples where the α-cut bounds are least certain."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..campaign import Campaign, Samples, Task, open_session
from ..errors import ParameterError, SamplingWarning, require_count
from ..statistics.failures import assess_failures
from ..surrogates.regression import DistributionRegression
from ..surrogates.series import Scaling
from ..variables.fuzzy import FuzzyNumber, require_levels, require_positive
from ..variables.parameters import Model, box, require_fuzzy
from .alpha_levels import LEVELS, bounds
from .fuzzy_result import FuzzyResult, all_bounds

QUANTILE_SLACK = 3.0  # the 5 % quantile may have this many times the error of the mean
FIRST_ROUND = 48  # spread evenly: about the fewest from which mean and scatter can be fitted
SMALLEST_ROUND = 24  # keeps the workers busy, and the refits few
GROWTH = 0.125  # each later round adds this share to the samples
FOCUS = 4  # a bound draws new samples in proportion to this power of its error
EXPLORE_EVERY = 6  # every sixth sample keeps filling the whole support
TRUSTED = 96  # with fewer samples the errors are too rough to stop on
SAMPLE_LIMIT = 20_000  # where a run with a tolerance alone gives up


def fuzzy_analysis(
    model: Model,
    *,
    samples: int | None = None,
    tolerance: float | None = None,
    alpha: Sequence[float] = LEVELS,
    campaign: Campaign | None = None,
) -> FuzzyResult:
    """The fuzzy distribution of `model(rng)`, whose parameters include fuzzy numbers.

    It calls the model `samples` times, or until every α-cut bound has a standard error of at most
    `tolerance` for the mean and three times that for the 5 % quantile, whichever comes first.
    The errors cover both sampling and the surrogate.
    """
    if samples is None and tolerance is None:
        raise ParameterError("give the number of samples, a tolerance, or both")
    limit = SAMPLE_LIMIT if samples is None else samples
    require_count("samples", limit, at_least=2)
    if tolerance is not None:
        require_positive("tolerance", tolerance)
    require_levels(alpha)
    campaign = campaign or Campaign()
    parameters = require_fuzzy(model)
    planner = Planner(parameters, alpha, Scaling(*box(parameters, 0)), campaign.seed)

    count = 0
    with open_session(model, campaign, method="adaptive regression") as session:
        while count < limit:
            end = min(round_end(count), limit)
            if not session.has(end):
                plan = planner.plan(session.samples(count) if count else None)
                if tolerance is not None and count >= TRUSTED and plan.error <= tolerance:
                    break
                needed = count * (plan.error / tolerance) ** 2 if tolerance and count else limit
                session.run(plan.tasks[: end - count], expected=int(min(needed, limit)))
            count = end
        finished = session.samples(count)
        fit = partial(DistributionRegression.fit, planner.scaling, finished.points)
        failures = assess_failures(finished, partial(all_bounds, fit, parameters, alpha))
        result = FuzzyResult(parameters, alpha, fit(finished.values), finished, failures)
        if message := caveat(result, tolerance):
            warnings.warn(message, SamplingWarning, stacklevel=2)
    return result


def round_end(count: int) -> int:
    """Where the round that starts at `count` ends. Rounds do not depend on the budget or on the
    workers, so a run that is extended equals one that was long from the start."""
    return count + max(SMALLEST_ROUND, int(GROWTH * count)) if count else FIRST_ROUND


@dataclass(frozen=True)
class Plan:
    """The next round, and the error (in terms of the mean's) that calls for it."""

    tasks: list[Task]
    error: float


@dataclass(frozen=True)
class Planner:
    parameters: Mapping[str, FuzzyNumber]
    alpha: Sequence[float]
    scaling: Scaling
    seed: int

    def plan(self, samples: Samples | None) -> Plan:
        """Thompson sampling: pick a bound, the more likely the larger its error, and sample where
        a random replica of the surface has that bound."""
        if samples is None:
            return Plan(self._tasks(0, self.scaling.spread(FIRST_ROUND, seed=self.seed)), np.inf)
        response = DistributionRegression.fit(self.scaling, samples.points, samples.values)
        candidates = [
            (bound.error / slack, bound.replica_points)
            for surface, slack in ((response.mean(), 1), (response.quantile(0.05), QUANTILE_SLACK))
            for sign in (1, -1)
            for bound in bounds(surface, self.parameters, self.alpha, sign)
        ]
        errors = np.array([error for error, _ in candidates])
        start, size = len(samples), round_end(len(samples)) - len(samples)
        rng = np.random.default_rng([self.seed, start])
        weights = (errors / errors.max()) ** FOCUS
        chosen = rng.choice(len(candidates), size, p=weights / weights.sum())
        points = np.array([rng.choice(candidates[which][1]) for which in chosen])
        space_filling = points[::EXPLORE_EVERY]
        space_filling[:] = self.scaling.spread(len(space_filling), start=start, seed=self.seed)
        return Plan(self._tasks(start, points), float(errors.max()))

    def _tasks(self, start: int, points: np.ndarray) -> list[Task]:
        return [
            Task(index, index, dict(zip(self.parameters, point, strict=True)))
            for index, point in enumerate(points.tolist(), start)
        ]


def caveat(result: FuzzyResult, tolerance: float | None) -> str:
    """Why the result is rougher than it looks or than was asked for; empty if it is not."""
    count = len(result.samples) - result.failures.count
    if count < FIRST_ROUND:
        return f"With only {count} samples the errors are themselves unreliable; use more."
    if tolerance and max(result.mean.error, result.quantile_05.error / QUANTILE_SLACK) > tolerance:
        return f"The tolerance {tolerance:g} was not reached; allow more samples to go on."
    return ""
