"""Tables of results, as text cells for both the terminal and the report."""

from collections.abc import Mapping

import uq

from .formats import to_its_error, with_error
from .study import Study


def errors_are(study: Study) -> str:
    """What stands after the ± in a heading."""
    return "standard error" + (", mesh error included" if study.includes_mesh_error else "")


def results_table(study: Study, *, every_level: bool) -> list[list[str]]:
    """The header row, then the others."""
    if isinstance(study.result, uq.MonteCarloResult):
        return _monte_carlo(study.result)
    mean, quantile = study.result.mean, study.result.quantile_05
    count = len(mean.alpha)
    levels = range(count) if every_level else sorted({0, count // 2, count - 1})
    return [
        ["α", "mean, lower", "mean, upper", "5 % quantile, lower", "5 % quantile, upper"],
        *([f"{mean.alpha[k]:g}", *_ends(mean, k), *_ends(quantile, k)] for k in reversed(levels)),
    ]


def fuzzy_table(numbers: Mapping[str, uq.FuzzyEstimate]) -> list[list[str]]:
    """A row for each number at the highest, the middle and the lowest level."""
    return [["", "α", "lower", "upper"]] + [
        [
            name,
            f"{number.alpha[level]:g}",
            to_its_error(number.lower[level], number.lower_error[level]),
            to_its_error(number.upper[level], number.upper_error[level]),
        ]
        for name, number in numbers.items()
        for level in (-1, len(number.alpha) // 2, 0)
    ]


def _ends(number: uq.FuzzyEstimate, level: int) -> list[str]:
    return [
        with_error(number.lower[level], number.lower_error[level]),
        with_error(number.upper[level], number.upper_error[level]),
    ]


def _monte_carlo(result: uq.MonteCarloResult) -> list[list[str]]:
    estimates = result.mean, result.cov, result.quantile_05
    return [["mean", "CoV", "5 % quantile"], [with_error(e.value, e.error) for e in estimates]]
