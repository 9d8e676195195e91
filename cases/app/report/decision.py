"""A fuzzy 5 % quantile boiled down to single numbers (Fina 2020, section 8.3.5)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import uq


@dataclass(frozen=True)
class Decision:
    """The quantile's centroid, and the share of its area that is unacceptable."""

    centroid: uq.Estimate
    risk: uq.Estimate | None


def decide(result: uq.FuzzyResult, unacceptable: uq.FuzzyNumber | None) -> Decision:
    """The errors are on the safe side: they are what moving every bound of the quantile by its
    standard error, all in one direction, does to each number."""
    quantile = result.quantile_05
    shifted = [_shifted(quantile, sign) for sign in (-1, 1)]

    def estimate(measure: Callable[[uq.FuzzyNumber], float]) -> uq.Estimate:
        return uq.Estimate(measure(quantile), abs(measure(shifted[1]) - measure(shifted[0])) / 2)

    return Decision(
        estimate(lambda number: number.centroid),
        None if unacceptable is None else estimate(lambda number: number.overlap(unacceptable)),
    )


def _shifted(number: uq.FuzzyEstimate, sign: int) -> uq.FuzzyNumber:
    bounds, errors = [*number.lower, *number.upper], [*number.lower_error, *number.upper_error]
    lower, upper = np.split(np.sort(np.add(bounds, np.multiply(sign, errors))), 2)
    return uq.FuzzyNumber(number.alpha, lower.tolist(), upper[::-1].tolist())
