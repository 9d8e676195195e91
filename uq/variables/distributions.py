"""SciPy distributions as functions of standard normal variables, alone and correlated (Nataf)."""

from collections.abc import Callable, Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.polynomial import hermite_e, polynomial
from scipy.special import factorial, ndtr

from ..errors import ParameterError
from .fuzzy import FuzzyNumber, Parameter, crisp

Distribution = Any
"""A frozen SciPy distribution such as `stats.norm(350, 35)`, or one like `stats.Normal()`."""
Pairs = Mapping[tuple[str, str], Parameter]

HERMITE_TERMS = 40  # of Mehler's series; a marginal with a long tail needs dozens
CORRELATION_SLACK = 1e-3  # a correlation this far beyond the attainable range is taken as its end


def is_distribution(thing: object) -> bool:
    has_quantiles = is_frozen(thing) or hasattr(thing, "iccdf")
    return has_quantiles and not isinstance(thing, type)


def is_frozen(thing: object) -> bool:
    """Whether this is SciPy's classic kind, which keeps its arguments, fuzzy ones too."""
    return all(hasattr(thing, name) for name in ("dist", "args", "kwds", "ppf"))


def arguments(frozen: Distribution) -> dict[str, Any]:
    """The parameters of a frozen distribution by name, however they were given."""
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return {**dict(zip(names, frozen.args, strict=False)), **frozen.kwds}


def require_distribution(name: str, thing: object) -> None:
    """Raise `ParameterError` unless this is a distribution at both ends of any fuzzy argument."""
    if not is_distribution(thing):
        raise ParameterError(
            f"{name} must be a SciPy distribution with its parameters, such as stats.norm(0, 1), "
            f"not {thing!r}"
        )
    for end in (0, 1):
        law: Any = thing
        if is_frozen(law):
            given = arguments(law).items()
            law = law.dist(
                **{k: v.support[end] if isinstance(v, FuzzyNumber) else v for k, v in given}
            )
        if np.shape(median := law.median()) != () or not np.isfinite(median):
            shown = f" {arguments(law)}" if is_frozen(law) else ""
            raise ParameterError(f"the distribution of {name} has impossible parameters{shown}")


def from_normal(law: Distribution, normals: np.ndarray) -> np.ndarray:
    """The values as probable as `normals`. Each tail is taken from its own end, to keep digits."""
    if is_frozen(law):
        for name, value in arguments(law).items():
            crisp(f"the distribution's {name}", value)
    below, above = (law.ppf, law.isf) if is_frozen(law) else (law.icdf, law.iccdf)
    tail, upper = ndtr(-np.abs(normals)).clip(min=1e-300), normals > 0
    values = np.empty(np.shape(normals))
    for side, quantiles in ((upper, above), (~upper, below)):
        if side.any():
            values[side] = quantiles(tail[side])
    return values


def moments(law: Distribution) -> tuple[float, float]:
    """The mean and the standard deviation."""
    mean, deviation = law.mean(), law.std() if is_frozen(law) else law.standard_deviation()
    if not np.isfinite(deviation):
        raise ParameterError("this needs distributions with a finite variance")
    return float(mean), float(deviation)


def normal_grid() -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights for expectations over a standard normal variable. The trapezoidal rule
    reaches far enough out for the high Hermite polynomials."""
    nodes = np.linspace(-14, 14, 1401)
    weights = np.exp(-(nodes**2) / 2)
    return nodes, weights / weights.sum()


def normal_correlation(
    first: Distribution | None, second: Distribution | None
) -> Callable[[np.ndarray], np.ndarray]:
    """The correlation that two normal variables need, as a function of the one that is wanted
    after they are mapped to these distributions (None for a normal one).

    By Mehler's formula the second is a power series in the first, whose coefficients are products
    of the two mappings' Hermite coefficients.
    """
    normal = np.linspace(-1, 1, 4001)
    mapped = polynomial.polyval(normal, _hermite(first) * _hermite(second))
    least, most = mapped[0], mapped[-1]

    def needed(wanted: np.ndarray) -> np.ndarray:
        if np.min(wanted) < least - CORRELATION_SLACK or np.max(wanted) > most + CORRELATION_SLACK:
            raise ParameterError(
                f"these distributions allow only correlations from {least:.3f} to {most:.3f}"
            )
        return np.interp(wanted, mapped, normal)

    return needed


def require_pairs(correlation: Pairs, names: Collection[str]) -> None:
    if not isinstance(correlation, Mapping):
        raise ParameterError('correlation must be a dict such as {("a", "b"): 0.5}')
    for pair, value in correlation.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or len(set(pair) & set(names)) != 2:
            raise ParameterError(f"a correlation needs two of the names {[*names]}, not {pair!r}")
        if pair[::-1] in correlation:
            raise ParameterError(f"the correlation of {pair} is given twice")
        ends = value.support if isinstance(value, FuzzyNumber) else [value]
        if not all(isinstance(end, Real) and abs(end) < 1 for end in ends):
            raise ParameterError(f"the correlation of {pair} must lie between -1 and 1: {value}")


def correlation_root(marginals: Mapping[str, Distribution | None], pairs: Pairs) -> np.ndarray:
    """The matrix that mixes independent normal variables so that, once mapped to the marginals,
    they have these Pearson correlations. It is the symmetric root, which favours no variable."""
    names, matrix = list(marginals), np.eye(len(marginals))
    for pair, value in pairs.items():
        i, j = map(names.index, pair)
        wanted = np.array(crisp(f"the correlation of {pair}", value))
        try:
            matrix[i, j] = matrix[j, i] = normal_correlation(*map(marginals.get, pair))(wanted)
        except ParameterError as error:
            raise ParameterError(f"the correlation of {pair} is {wanted}, but {error}") from None
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if np.any(eigenvalues <= 0):
        raise ParameterError(
            f"the correlations {dict(pairs)} contradict each other: their matrix has the "
            f"eigenvalue {eigenvalues[0]:.2g}. Pairs that are not named count as 0"
        )
    return vectors * np.sqrt(eigenvalues) @ vectors.T


def _hermite(law: Distribution | None) -> np.ndarray:
    """The coefficients of the standardised variable in orthonormal Hermite polynomials."""
    if law is None:
        return np.eye(HERMITE_TERMS + 1)[1]
    nodes, weights = normal_grid()
    terms = hermite_e.hermevander(nodes, HERMITE_TERMS) / factorial(range(HERMITE_TERMS + 1)) ** 0.5
    coefficients = (weights * (from_normal(law, nodes) - moments(law)[0])) @ terms
    coefficients[0] = 0
    return coefficients / np.linalg.norm(coefficients)
