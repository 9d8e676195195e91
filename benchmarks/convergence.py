"""How often the true error of a result is below its `.mesh_error`.

    python -m benchmarks.convergence [--only WORD]

Each problem starts from several meshes. Its truth is a closed form, or a much finer mesh whose
nodes lie on the true surface.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

import shellfem as sf
from benchmarks.convergence_problems import PROBLEMS, Meshing, Problem

METHODS = {
    "converged, 1 %": partial(sf.converged, tolerance=0.01),
    "converged, 3 %": partial(sf.converged, tolerance=0.03),
    "with_mesh_error": sf.with_mesh_error,
}


@dataclass(frozen=True)
class Run:
    """Both errors are NaN if it failed."""

    problem: Problem
    start: Meshing
    method: str
    analyses: int
    error: float
    estimate: float

    @property
    def ratio(self) -> float:
        return self.error / self.estimate


@dataclass
class Shared:
    """An analysis that counts its calls, and solves each mesh only once."""

    analysis: Callable
    calls: int = 0
    results: dict = field(default_factory=dict)

    def __call__(self, model: sf.Model):
        self.calls += 1
        if (key := (model.mesh.order, len(model.mesh.cells))) not in self.results:
            self.results[key] = self.analysis(model)
        return self.results[key]


def answers(result) -> np.ndarray:
    """What an engineer would read off."""
    if isinstance(result, sf.BucklingModes):
        return result.factors
    if isinstance(result, sf.VibrationModes):
        return result.frequencies
    if isinstance(result, sf.StabilityPoint):
        moved = [load.set for load in result.model.loads if isinstance(load, sf.Displacement)]
        return np.array([result.factor, *(np.linalg.norm(result.reaction(s)) for s in moved)])
    return np.linalg.norm(result.displacement, axis=1).max(keepdims=True)


def truth_of(problem: Problem) -> np.ndarray:
    if not isinstance(problem.truth, Meshing):
        return np.array([problem.truth])
    options = {"tolerance": 1e-5} if problem.analysis is sf.critical_point else {}
    return answers(problem.analysis(problem.model(problem.truth), **options))


def runs(problem: Problem, starts: list[Meshing], methods=tuple(METHODS)) -> Iterator[Run]:
    truth = truth_of(problem)
    for start in starts:
        model, analysis = problem.model(start), Shared(problem.analysis)
        for method in methods:
            analysis.calls = 0
            try:
                result = METHODS[method](analysis, model)
                errors = np.abs(answers(result) / truth - 1).max(), result.mesh_error
            except sf.AnalysisError:
                errors = np.nan, np.nan
            yield Run(problem, start, method, analysis.calls, *errors)


def summary(found: list[Run]) -> Iterator[str]:
    yield "| Method | Problems | Runs | Failed | Error below estimate | Worst ratio | Analyses |"
    yield "|---|---|--:|--:|--:|--:|--:|"
    for method in METHODS:
        for held_out, name in enumerate(["calibration", "held out"]):
            if own := [r for r in found if (r.method, r.problem.held_out) == (method, held_out)]:
                ratios = np.array([run.ratio for run in own])
                yield (
                    f"| {method} | {len({run.problem.name for run in own})}, {name} | {len(own)} | "
                    f"{np.isnan(ratios).sum()} | {(ratios <= 1).sum()} | {np.nanmax(ratios):.2f} | "
                    f"{np.mean([run.analyses for run in own]):.1f} |"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", default="", metavar="WORD", help="in the problem's name")
    word, found = parser.parse_args().only.lower(), []
    warnings.simplefilter("ignore", sf.CoarseMeshWarning)
    for problem in (each for each in PROBLEMS if word in each.name.lower()):
        for run in runs(problem, problem.starts):
            found.append(run)
            print(
                f"{problem.name:34} {run.start!s:24} {run.method:16} {run.analyses:2} analyses, "
                f"error {run.error:7.2%}, estimate {run.estimate:7.2%}",
                flush=True,
            )
    print("", *summary(found), sep="\n")


if __name__ == "__main__":
    main()
