"""Estimates with their errors, and what failed samples could do to them."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass
from typing import Generic, TypeVar

import numpy as np
from scipy.special import ndtri

from ..campaign import Samples
from ..errors import ParameterError, SamplingWarning

REPLICAS = 256  # resamples behind every standard error, which is then itself good to 4 %
Z_95 = float(ndtri(0.975))


Value = TypeVar("Value", float, np.ndarray)


@dataclass(frozen=True)
class Estimate(Generic[Value]):
    """A value and its standard error, or arrays of both."""

    value: Value
    error: Value
    _ends: InitVar[tuple[Value, Value] | None] = None  # not a field, so not in stored summaries

    def __post_init__(self, _ends: tuple[Value, Value] | None) -> None:
        vars(self)["_interval"] = _ends

    @property
    def interval(self) -> tuple[Value, Value]:
        """The 95 % confidence interval. That of a probability, for one, is not symmetric."""
        reach = Z_95 * self.error
        return vars(self)["_interval"] or (self.value - reach, self.value + reach)

    def __str__(self) -> str:
        if np.ndim(self.value):
            return f"{self.value} ± {self.error}"
        return f"{self.value:.4g} ± {self.error:.2g}"


@dataclass(frozen=True)
class Failures:
    """The samples that have no value, and how much that could matter.

    Estimates use the other samples. The shifts are the most that the mean and the 5 % quantile
    move when all failed samples are given the lowest value seen, or all the highest. A method
    that deals with them otherwise says how in `effect`.
    """

    count: int
    total: int
    reasons: dict[str, int]
    mean_shift: float = 0.0
    quantile_shift: float = 0.0
    effect: str = ""

    def __str__(self) -> str:
        if not self.count:
            return f"None of the {self.total:,} samples failed."
        if self.effect:
            return (
                f"{self.count:,} of {self.total:,} samples failed. {self.effect} "
                f"Most common reason: {next(iter(self.reasons))}"
            )
        return (
            f"{self.count:,} of {self.total:,} samples failed and are left out. Had they given "
            f"the lowest or the highest value seen, the mean would move by up to "
            f"{self.mean_shift:.2g} and the 5 % quantile by up to {self.quantile_shift:.2g}. "
            f"Most common reason: {next(iter(self.reasons))}"
        )


def assess_failures(
    samples: Samples, statistics: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
) -> Failures:
    """Count the failures, and warn of them. `statistics` maps values to (mean, 5 % quantile)."""
    if not samples.failed.any():
        return Failures(0, len(samples), {})
    values = samples.values
    filled = [np.nan_to_num(values, nan=end(values)) for end in (np.nanmin, np.nanmax)]
    shifts = np.abs(np.array([statistics(each) for each in filled]) - np.array(statistics(values)))
    failures = Failures(
        count=int(samples.failed.sum()),
        total=len(samples),
        reasons=dict(Counter(filter(None, samples.failures)).most_common()),
        mean_shift=float(shifts[:, 0].max()),
        quantile_shift=float(shifts[:, 1].max()),
    )
    warnings.warn(str(failures), SamplingWarning, stacklevel=3)
    return failures


def count_failures(reasons: Sequence[str], effect: str) -> Failures:
    """From each sample's reason for failing, or "". It warns if there is any."""
    tally = Counter(filter(None, reasons))
    failures = Failures(tally.total(), len(reasons), dict(tally.most_common()), effect=effect)
    if failures.count:
        warnings.warn(str(failures), SamplingWarning, stacklevel=3)
    return failures


def sample_quantile(values: np.ndarray, probability: float) -> np.ndarray:
    """The median-unbiased quantile along the last axis, ignoring NaN."""
    if not 0 < probability < 1:
        raise ParameterError(f"a quantile's probability lies between 0 and 1, not {probability}")
    quantile = np.nanquantile if np.isnan(values).any() else np.quantile
    return quantile(values, probability, axis=-1, method="median_unbiased")


def normal_quantile_error(probability: float) -> float:
    """The standard error of a sample quantile of the standard normal distribution, times √n."""
    density = np.exp(-(ndtri(probability) ** 2) / 2) / np.sqrt(2 * np.pi)
    return float(np.sqrt(probability * (1 - probability)) / density)


def resamples(count: int) -> np.ndarray:
    """Bootstrap indices (REPLICAS, count), the same on every call."""
    return np.random.default_rng(count).integers(count, size=(REPLICAS, count), dtype=np.int32)
