"""AK-MCS with and without a reduced basis, beside plain Monte Carlo (after Menz et al. 2020)."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

import uq
from uq import reliability, statistics

from ..report import Chapter

VARIANTS: dict[str, Any] = {  # the preconditioners
    "plain residual": None,
    "mean point": "mean",
    "nearest point": "nearest",
}


def solve_in_full(system: Any) -> np.ndarray:
    """With the settings of a reduced basis's own full solves, so that the times compare."""
    matrix, load = system if isinstance(system, tuple) else (system.matrix, system.load)
    symmetric = {"diag_pivot_thresh": 1e-3, "options": {"SymmetricMode": True}}
    return splu(csc_array(matrix), permc_spec="MMD_AT_PLUS_A", **symmetric).solve(load)


@dataclass(frozen=True, eq=False)
class LinearProblem:
    """`system(**inputs)` gives K u = F, and `margin(u, system, inputs)` is negative at failure."""

    system: Callable[..., Any]
    margin: Callable[[np.ndarray, Any, Mapping[str, float]], float]
    inputs: Mapping[str, Any]
    tolerance: float = 1e-3  # of the reduced basis

    def in_full(self, **arguments: float) -> float:
        system = self.system(**arguments)
        return self.margin(solve_in_full(system), system, arguments)

    def reduced(self, basis: uq.ReducedBasis) -> Callable[..., float]:
        return lambda **arguments: self.margin(*basis.solve(**arguments), arguments)


def compare(
    problem: LinearProblem, *, samples: int, population: int, campaign: uq.Campaign
) -> tuple[uq.Samples, Chapter]:
    """Monte Carlo runs in the campaign. The runs of AK-MCS share their population and first
    points, and run afresh in this process, so that their times compare."""
    here = uq.Campaign(seed=campaign.seed, workers=0, progress=False)
    runs: dict[str, dict[str, float]] = {}

    def learn(name: str, function: Callable[..., float], basis: uq.ReducedBasis | None) -> None:
        print(f"AK-MCS with {name if basis else 'full solves'}", flush=True)
        start, each = time.perf_counter(), uq.Problem(function, problem.inputs)
        found = reliability.ak_mcs(each, samples=population, cov=None, campaign=here)
        runs[name] = _numbers(
            found.probability,
            calls=found.calls,
            full_solves=basis.full_solves if basis else found.calls,
            failed=found.failures.count,
            seconds=time.perf_counter() - start,
        )

    problem.in_full(**{name: law.mean() for name, law in problem.inputs.items()})  # compiles
    plain = uq.sample(
        uq.Problem(problem.in_full, problem.inputs), samples=samples, campaign=campaign
    )
    learn("AK-MCS", problem.in_full, None)
    for name, preconditioner in VARIANTS.items():
        basis = uq.ReducedBasis(
            problem.system,
            problem.inputs,
            tolerance=problem.tolerance,
            preconditioner=preconditioner,
        )
        learn(name, problem.reduced(basis), basis)
    found = statistics.probability(plain.failed | (plain.values <= 0))
    runs["Monte Carlo"] = _numbers(
        found,
        calls=samples,
        full_solves=samples,
        failed=plain.failed.sum(),
        seconds=plain.seconds.sum(),
    )
    return plain, Chapter(
        key="reliability",
        heading="Failure probability ± standard error",
        text="The middle rows use a reduced basis, with that residual or preconditioner. "
        f"AK-MCS classifies {population:,} samples, and Monte Carlo takes others. Its seconds "
        "are summed over the workers. A failed analysis counts as a failure of the structure.",
        table=[["", "probability", "calls", "failed", "solves", "fewer by", "seconds"]]
        + [[name, *_cells(run, runs["AK-MCS"])] for name, run in runs.items()],
        numbers=runs,
    )


def _numbers(found: uq.Estimate, **counts: float) -> dict[str, float]:
    return {"probability": found.value, "error": found.error, **counts}


def _cells(run: Mapping[str, float], plain: Mapping[str, float]) -> Sequence[str]:
    saving = plain["full_solves"] / run["full_solves"]
    counts = (f"{run[key]:,}" for key in ("calls", "failed", "full_solves"))
    probability = f"{run['probability']:.5f} ± {run['error']:.5f}"
    return [probability, *counts, f"{saving:.1f}" if saving > 1 else "", f"{run['seconds']:.1f}"]
