"""A problem as a function of standard normal variables, with its calls counted."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from ..campaign import Campaign
from ..errors import CampaignError, ParameterError
from ..propagation.evaluation import Calls, open_calls
from ..statistics.estimates import Estimate
from ..statistics.failures import count_failures
from ..variables.parameters import fix, require_crisp
from ..variables.problem import Problem
from .result import Reliability

AS_COLLAPSE = "They count as failures of the structure, which raises the probability."
ROWS = 2**10  # evaluated at a time, since each may hold whole fields
SCALAR_ROWS = 2**16  # the same for a vectorised function without fields


class LimitState:
    """g(u) for points u (n, dimension), with the fuzzy parameters at `point`."""

    def __init__(self, calls: Calls, point: Mapping[str, float], *, stream: int = 0) -> None:
        self.inputs = fix(calls.problem, point).inputs
        self.dimension = self.inputs.n_variables
        if not self.dimension:
            raise ParameterError("the problem has no random input")
        self.rng = np.random.default_rng([calls.seed, stream])
        self.reasons: list[str] = []  # for each call: why it failed, or ""
        self._calls, self._point = calls, point

    def __call__(self, normals: np.ndarray) -> np.ndarray:
        """Minus infinity where the function fails: a model that breaks is not taken as safe."""
        plain = self._calls.problem.vectorised and self.dimension == len(self.inputs.marginals)
        rows, parts = SCALAR_ROWS if plain else ROWS, []
        for start in range(0, len(normals), rows):
            columns = self.inputs.from_normals(normals[start : start + rows])
            values, reasons = self._calls.values(columns, self._point)
            parts.append(np.where(np.isnan(values), -np.inf, values))
            self.reasons += reasons
        return np.concatenate(parts)

    def exactly(self, normals: np.ndarray) -> np.ndarray:
        """For methods that cannot do without any one value."""
        values = self(normals)
        if np.isinf(values).any():
            row = int(np.isinf(values).argmax())
            place = {
                name: f"{v:.6g}" for name, v in self.at(normals[row]).items() if not np.ndim(v)
            }
            raise CampaignError(
                f"the function failed at {place} ({self.reasons[row - len(values)]}), and this "
                "method needs every value; subset simulation and Monte Carlo do not"
            )
        return values

    def at(self, normals: np.ndarray) -> dict[str, np.ndarray]:
        """The function's arguments at one point."""
        return {name: each[0] for name, each in self.inputs.from_normals(normals[None]).items()}

    def by_input(self, direction: np.ndarray) -> dict[str, float]:
        """A direction's component for each distribution, and its length for each field."""
        parts = self.inputs.split(direction).items()
        scalars = self.inputs.marginals
        return {name: float(p[0] if name in scalars else np.linalg.norm(p)) for name, p in parts}

    def result(self, probability: Estimate, **design: Mapping) -> Reliability:
        failures = count_failures(self.reasons, AS_COLLAPSE)
        return Reliability(probability, len(self.reasons), failures, **design)


@contextmanager
def limit_state(problem: Problem | LimitState, campaign: Campaign | None) -> Iterator[LimitState]:
    """Open the campaign, unless an outer method has, and hands in its own limit state."""
    if isinstance(problem, LimitState):
        yield problem
        return
    require_crisp(problem, "problem", instead="uq.reliability.fuzzy_probability")
    with open_calls(problem, campaign) as calls:
        yield LimitState(calls, {})
