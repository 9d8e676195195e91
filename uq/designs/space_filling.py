"""Designs that follow the inputs' distributions. A fuzzy number is uniform on its support."""

import numpy as np
from scipy.stats import qmc

from ..errors import ParameterError, require_count
from ..variables.inputs import Inputs, InputsLike
from .classical import grid

SWEEPS = 10  # of decorrelation, which need not converge: the best one is kept


def random(inputs: InputsLike, *, samples: int, seed: int = 0) -> np.ndarray:
    """Independent random points."""
    inputs, d = _checked(inputs, samples)
    return inputs.from_unit(np.random.default_rng(seed).random((samples, d)))


def stratified(inputs: InputsLike, *, strata: int, seed: int = 0) -> np.ndarray:
    """One random point in each cell of a grid of `strata` equally probable slices per input."""
    require_count("strata", strata, at_least=1)
    inputs = Inputs.of(inputs)
    cells = grid([np.arange(strata)] * len(inputs.variables))
    return inputs.from_unit((cells + np.random.default_rng(seed).random(cells.shape)) / strata)


def latin_hypercube(
    inputs: InputsLike,
    *,
    samples: int,
    seed: int = 0,
    centred: bool = False,
    decorrelated: bool = True,
) -> np.ndarray:
    """One point in each of `samples` equally probable slices of every input: anywhere in it, or
    `centred`. `decorrelated` reorders the columns to remove their chance correlation."""
    inputs, d = _checked(inputs, samples)
    unit = qmc.LatinHypercube(d, scramble=not centred, rng=seed).random(samples)
    return inputs.from_unit(_decorrelated(unit) if decorrelated and samples > d > 1 else unit)


def sobol(inputs: InputsLike, *, samples: int, seed: int = 0) -> np.ndarray:
    """A scrambled Sobol' sequence. More samples extend it; a power of two is most even."""
    inputs, d = _checked(inputs, samples)
    if d > qmc.Sobol.MAXDIM:
        raise ParameterError(f"a Sobol' sequence has at most {qmc.Sobol.MAXDIM} dimensions")
    unit = qmc.Sobol(d, rng=seed).random_base2(int(samples - 1).bit_length())
    return inputs.from_unit(unit[:samples])


def _checked(inputs: InputsLike, samples: int) -> tuple[Inputs, int]:
    require_count("samples", samples, at_least=1)
    inputs = Inputs.of(inputs)
    return inputs, len(inputs.variables)


def _decorrelated(unit: np.ndarray) -> np.ndarray:
    """Owen's ranked Gram–Schmidt: each column in turn is put in the order of what is left of it
    after regression on the others."""
    ordered, versions = np.sort(unit, axis=0), [unit]
    for _ in range(SWEEPS):
        unit = unit.copy()
        for column in range(unit.shape[1]):
            others = np.delete(unit - unit.mean(axis=0), column, axis=1)
            rest = unit[:, column] - others @ np.linalg.lstsq(others, unit[:, column])[0]
            unit[np.argsort(rest), column] = ordered[:, column]
        versions.append(unit)
    return min(versions, key=lambda each: np.sum(np.corrcoef(each.T) ** 2))
