"""The coefficient of importance: how much less a polynomial explains without an input."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ParameterError
from ..statistics.estimates import Estimate
from ..surrogates.polynomial import Polynomial
from ..surrogates.selection import Reduced
from ..surrogates.surrogate import checked
from ..surrogates.validation import cross_validate
from ..variables.inputs import Inputs, InputsLike


def importance(
    inputs: InputsLike, points: ArrayLike, values: ArrayLike, *, degree: int = 2, mixed: bool = True
) -> dict[str, Estimate]:
    """For each input, R² of a polynomial in all inputs, less R² of one without this input.

    Inputs may be correlated: each gets only what the others cannot explain. A fit's own residuals
    are too small and cross-validated ones too large, so R² is taken from their product, which is
    unbiased. A useless input then comes out near zero, on either side.
    """
    names, (points, values) = list(Inputs.of(inputs).variables), checked(points, values)
    if points.shape[1] != len(names) or values.ndim != 1 or not np.ptp(values):
        raise ParameterError(f"this needs a column for each of {names}, and one output that varies")

    def unexplained(columns: set[int]) -> np.ndarray:
        kind = Reduced(Polynomial(degree, mixed=mixed), tuple(sorted(columns)))
        unseen = cross_validate(kind, points, values).predictions
        return (values - kind.fit(points, values).estimate(points)) * (values - unseen)

    every, varied = set(range(len(names))), (values - values.mean()) ** 2
    with_all, found = unexplained(every), {}
    for column, name in enumerate(names):
        loss = unexplained(every - {column}) - with_all
        share = loss.sum() / varied.sum()
        error = np.std(loss - share * varied, ddof=1) / varied.mean() / np.sqrt(len(loss))
        found[name] = Estimate(float(share), float(error))
    return found
