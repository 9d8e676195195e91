"""The mesh error of a study, from a few of its own samples on a finer mesh."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression

from ..campaign import Campaign
from ..errors import ParameterError, require_count
from ..propagation.fuzzy_result import FuzzyResult
from ..propagation.monte_carlo import MonteCarloResult
from ..statistics.failures import Failures, count_failures
from ..variables.parameters import fuzzy_parameters
from .reanalysis import PERFECT, Reanalysis, reanalyse
from .shell import ImperfectShell
from .widened import widened

SAFETY = 1.5  # times the change: enough if the finer mesh has at most a third of the error
LEAST_ERROR = 1e-3  # the search's tolerance, within which two loads may agree by chance
STRONGEST = 0.9  # the rank of the strongest checked sample, as a share of all


@dataclass(frozen=True, eq=False)
class MeshCheck:
    """The mesh error of a study, and its `result` with that error in the error bars.

    `sampled` is the result as it was given. The errors are sizes without a sign. Where the analyses
    that they need have failed, they are None and `failures` says why.
    """

    sampled: MonteCarloResult | FuzzyResult = field(repr=False)
    _shells: Mapping[int, Reanalysis]
    failures: Failures

    @cached_property
    def result(self) -> MonteCarloResult | FuzzyResult:
        """The study's estimates. Each standard error has the mesh error added, by squares."""
        return widened(self.sampled, self.factor_error) if self.factors else self.sampled

    @property
    def perfect_load(self) -> float | None:
        """On the finer mesh."""
        return self._shells[PERFECT].finer_load

    @property
    def perfect_error(self) -> float | None:
        """The relative mesh error of the perfect shell's load."""
        return _load_error([self._shells[PERFECT]])

    @property
    def load_error(self) -> float | None:
        """The largest relative mesh error among the loads of the checked samples."""
        return _load_error([own for index, own in self._shells.items() if index != PERFECT])

    @cached_property
    def factors(self) -> dict[int, tuple[float, float]]:
        """By a checked sample's index, its knock-down factor on the study's mesh and the finer."""
        return {
            index: (float(self.sampled.samples.values[index]), own.finer_load / self.perfect_load)
            for index, own in self._shells.items()
            if index != PERFECT and own.finer_load is not None and self.perfect_load
        }

    def factor_error(self, factors: ArrayLike) -> np.ndarray:
        """The root-mean-square mesh error of knock-down factors of these sizes; NaN if not known.

        Weak shells tend to have the larger errors. So the squared changes of the checked samples
        are fitted by a function that does not rise with the factor.
        """
        if not self.factors:
            return np.full(np.shape(factors), np.nan)
        own, finer = np.array(sorted(self.factors.values())).T
        squares = isotonic_regression((own - finer) ** 2, increasing=False).x
        errors = np.maximum(SAFETY * np.sqrt(squares), LEAST_ERROR)
        return np.interp(np.asarray(factors, dtype=float), own, errors)


def check_mesh(
    shell: ImperfectShell,
    result: MonteCarloResult | FuzzyResult,
    *,
    samples: int = 7,
    campaign: Campaign | None = None,
) -> MeshCheck:
    """Estimate the mesh error of a `result` of `shell.knockdown`.

    The perfect shell and so many of the study's `samples` are analysed again, at a higher order:
    the weakest, one at the least favourable fuzzy parameters, and others up to the strong ones.
    With the study's own `campaign`, its folder keeps them for the next run.
    """
    require_count("samples", samples, at_least=1)
    if not isinstance(shell, ImperfectShell):
        raise ParameterError("check_mesh needs the ImperfectShell itself, not its knockdown")
    if not isinstance(result, MonteCarloResult | FuzzyResult):
        raise ParameterError(
            "check_mesh needs the result of monte_carlo, fuzzy_analysis or hdmr_analysis"
        )
    if (own := set(fuzzy_parameters(shell))) != set(result.samples.names):
        raise ParameterError(
            f"the result is of another shell: its fuzzy parameters are "
            f"{sorted(result.samples.names)}, not {sorted(own)}"
        )
    shells = reanalyse(shell, result.samples, _chosen(result, samples), campaign or Campaign())
    effect = "That was on the finer mesh, so the mesh error is missing or may be too small."
    failures = count_failures([each.failure for each in shells.values()], effect)
    return MeshCheck(result, shells, failures)


def _load_error(shells: list[Reanalysis]) -> float | None:
    changes = [abs(own.load / own.finer_load - 1) for own in shells if own.finer_load]
    return max(SAFETY * max(changes), LEAST_ERROR) if changes else None


def _chosen(result: MonteCarloResult | FuzzyResult, count: int) -> list[int]:
    """The ranks crowd towards the weak end, which decides a design."""
    samples = result.samples
    usable = np.flatnonzero(~samples.failed)
    rising = usable[np.argsort(samples.values[usable], kind="stable")]
    shares = STRONGEST * np.linspace(0, 1, count) ** 2
    chosen = rising[np.ceil(shares * (len(rising) - 1)).astype(int)]
    if isinstance(result, FuzzyResult) and count > 1:
        worst = [result.quantile_05.lower_at[0][name] for name in samples.names]
        widths = [np.ptp(result.parameters[name].support) or 1.0 for name in samples.names]
        distances = np.linalg.norm((samples.points[rising] - worst) / widths, axis=1)
        if (nearest := rising[distances.argmin()]) not in chosen:
            chosen[1] = nearest
    return list(dict.fromkeys(chosen.tolist()))
